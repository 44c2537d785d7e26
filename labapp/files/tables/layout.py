"""Where the numbers of a text file or a sheet start, and what stands above them."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from labapp.domain.dataset import Samples
from labapp.files.tables.cells import Cell, is_number
from labapp.files.tables.headings import bare_unit, is_unit, measure_of, split_heading

Row = Sequence[Cell]

_SHORT_RUN = 10  # fewer rows of numbers than this, above a header, are part of the title
_SHEET_ROWS = 2**20  # a longer table never went through a spreadsheet
_HEADER_DEPTH = 30
_STAMP = re.compile(r"\d[-/.年]\d+[-/.月]\d|\d:\d\d")
_NAMES_TOO = {"strain", "cycles", "count", "counts", "segments", "t", "u", "v", "h", "g"}
_TOTAL = re.compile(
    r"(max(imum)?|min(imum)?|total|sum|average|avg|mean|peak|std\w*|[合総小]計|最[大小]値?|平均値?)\W*",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Body:
    """The shape of the rows of data: their cells, and which of those are text, such as dates."""

    width: int
    numeric: tuple[int, ...]
    """The columns that mostly hold numbers; not the odd figure jotted beside the data."""
    text: frozenset[int]
    stamped: frozenset[int]
    """The columns of text that hold a date or a time of day."""
    least: int
    """A row with fewer cells has lost one, and nothing tells which."""

    def numbers(self, row: Row) -> list[float] | None:
        """A row's number for each column, NaN for a gap; None if it is no row of data."""
        if len(row) < self.least:
            return None
        if len(row) > self.width and any(map(is_number, row[self.width :])):
            return None
        words = [i for i in self.numeric if i < len(row) and isinstance(row[i], str)]
        if words and (2 * len(words) > len(self.numeric) or _is_label(row, words[0])):
            return None
        if 0 in self.stamped and row and isinstance(row[0], str) and _TOTAL.fullmatch(row[0]):
            return None
        found = [cell if isinstance(cell, float) else math.nan for cell in row[: self.width]]
        return found + [math.nan] * (self.width - len(found))

    def starts(self, row: Row) -> bool:
        """Whether the data may start with this row, which is stricter than going on with it."""
        numbers = self.numbers(row)
        if numbers is None or not any(is_number(numbers[i]) for i in self.numeric):
            return False
        cells = [*row, *[None] * self.width]
        if any(isinstance(cells[i], str) for i in self.numeric):
            return False
        return self.is_stamped(row)

    def is_stamped(self, row: Row) -> bool:
        """Whether a row has no label, such as ``Gain``, where the data have a date."""
        stamps = [row[i] for i in self.stamped if i < len(row) and row[i] is not None]
        return all(re.search(r"\d", str(stamp)) for stamp in stamps)

    def is_header(self, row: Row) -> bool:
        """Whether most columns of numbers have a word in this row."""
        words = sum(i < len(row) and isinstance(row[i], str) for i in self.numeric)
        unnamed_index = bool(row) and row[0] is None and 0 in self.numeric
        return words > 0 and 2 * words > len(self.numeric) - unnamed_index


def _is_label(row: Row, index: int) -> bool:
    """A word that opens a row, as in ``Max, 12.5, 300``."""
    return all(cell is None for cell in row[:index])


def find_body(rows: Sequence[Row]) -> Body | None:
    """The shape that most rows with numbers have; None if there are no numbers."""
    counted = [row for row in rows if any(map(is_number, row))]
    if not counted:
        return None
    late = counted[len(counted) // 3 :]  # titles hold numbers too
    widths = _usual_widths(late)
    width = max(widths)
    late = [row for row in late if len(row) in widths]
    numeric, text, stamped = [], set(), set()
    for index in range(width):
        cells = [row[index] for row in late if index < len(row)]
        words = [cell for cell in cells if isinstance(cell, str)]
        numbers = sum(map(is_number, cells))
        if len(words) > numbers:
            text.add(index)
            if all(_STAMP.search(word) for word in words):
                stamped.add(index)
        elif numbers and 10 * sum(cell is not None for cell in cells) >= len(late):
            numeric.append(index)
    if not numeric:
        return None
    least = min(*widths, numeric[-1] + 1)
    return Body(width, tuple(numeric), frozenset(text), frozenset(stamped), least)


def _usual_widths(rows: Sequence[Row]) -> set[int]:
    """The width with most numbers, and other common ones whose rows open in the same way."""
    numbers = Counter(len(row) for row in rows for cell in row if is_number(cell))
    usual = max(numbers, key=lambda width: (numbers[width], width))
    worded = any(isinstance(row[0], str) for row in rows if len(row) == usual)
    alike = Counter(len(row) for row in rows if worded or not isinstance(row[0], str))
    return {usual} | {width for width in alike if alike[width] > max(2, len(rows) // 20)}


def find_start(rows: Sequence[Row], body: Body) -> int | None:
    """The index of the first row of data."""
    data = [index for index, row in enumerate(rows) if body.starts(row)]
    if not data:
        return None
    start = data[0]
    for index in range(start, data[min(_SHORT_RUN, len(data) - 1)]):
        if body.is_header(rows[index]) and not _repeats(rows, index, start, body):
            later = [row for row in data if row > index]
            if 2 * len(later) > len(data):
                start = later[0]
    headed = any(map(body.is_header, rows[:start]))
    while start and _is_spoilt(rows[start - 1], body, headed):
        start -= 1
    return start


def _is_spoilt(row: Row, body: Body, headed: bool) -> bool:
    """Whether a row just above the data is data with a bad cell, to be counted if skipped."""
    if body.is_header(row) or not body.is_stamped(row) or len(row) != body.width:
        return False
    filled = 2 * sum(isinstance(row[i], float) for i in body.numeric) >= len(body.numeric)
    return filled and not _is_units(row, body) and (headed or body.numbers(row) is None)


def _repeats(rows: Sequence[Row], index: int, start: int, body: Body) -> bool:
    """Whether the data above this row already have a header that says what they measure."""
    above = [row for row in rows[:start] if body.is_header(row)]
    if _is_units(rows[index], body):
        return any(_is_units(row, body) for row in above)
    return rows[index] in above or any(_recognised(row) >= 2 for row in above)


def find_headings(above: Sequence[Row], body: Body) -> list[tuple[str, str | None]]:
    """Each column's name and unit, from the rows above the data."""
    rows = [row for row in above if any(cell is not None for cell in row)][-_HEADER_DEPTH:]
    rows.reverse()
    units = next((row for row in rows if _is_units(row, body)), ())
    named = [row for row in rows if row is not units and body.is_header(row)]
    names = max(named, key=lambda row: min(_recognised(row), 2), default=())
    if units and names and abs(rows.index(units) - rows.index(names)) > 6:
        units = ()
    headings = []
    for index in range(body.width):
        name, unit = split_heading(_text(names, index))
        unit = unit or bare_unit(_text(units, index))
        headings.append((name or unnamed(index), unit))
    return headings


def foreign_rows(
    headers: Sequence[tuple[int, Row]], above: Sequence[Row], body: Body, rows: int
) -> list[range]:
    """The rows under a later header that is not the first one, up to where that comes again."""
    first = [_filled(row) for row in above if body.is_header(row) and not any(map(is_number, row))]
    names = [row for row in first if not _is_units(row, body)][-3:]
    spans: list[range] = []
    for index, row in headers:
        inside = bool(spans) and spans[-1].stop == rows
        cells = _filled(row)
        if inside and cells in names:
            spans[-1] = range(spans[-1].start, index)
        elif not inside and names and cells not in first and not any(map(is_number, row)):
            renamed = any(isinstance(c, str) and c in known for known in names for c in row)
            with_units = sum(bool(split_heading(_text(row, i))[1]) for i in body.numeric) > 1
            if renamed or with_units or _is_units(row, body):
                spans.append(range(index, rows))
    return spans


def _filled(row: Row) -> list[Cell]:
    return [cell.lstrip("\ufeff#% ") if isinstance(cell, str) else cell for cell in row if cell]


def is_total(values: Sequence[Samples]) -> bool:
    """Whether the last row, without a label, holds the sums of the columns above it."""
    ends = [
        column for column in values if 5 < len(column) < _SHEET_ROWS and np.isfinite(column[-1])
    ]
    summed = (c for c in ends if c[-1] and np.isclose(c[-1], np.nansum(c[:-1]), 1e-9, 0))
    # One column may hit its sum by chance, above all in a short list of peaks.
    return sum(1 for _ in summed) >= 2


def unnamed(index: int) -> str:
    """The name of a column that has none. Formulas can use it as it is."""
    return f"c{index + 1}"


def _is_units(row: Row, body: Body) -> bool:
    if any(i < len(row) and is_number(row[i]) for i in body.numeric):
        return False
    cells = [(i, bare_unit(_text(row, i))) for i in body.numeric]
    known = [unit for _, unit in cells if unit and is_unit(unit)]
    others = [unit for i, unit in cells if unit and i and not is_unit(unit)]
    return (
        any(map(_is_only_unit, known))
        and len(known) >= len(others)
        and not any(map(_is_name, others))
    )


def _is_name(text: str) -> bool:
    return measure_of(text, None) not in (None, "time")


def _is_only_unit(text: str) -> bool:
    """``t, u, P`` are names, although a tonne and a microstrain are written so."""
    return is_unit(text) and text.lower() not in _NAMES_TOO


def _recognised(row: Row) -> int:
    words = [cell for cell in row if isinstance(cell, str) and not _is_only_unit(cell)]
    return sum(measure_of(*split_heading(word)) is not None for word in words)


def _text(row: Row, index: int) -> str:
    cell = row[index] if index < len(row) else None
    if isinstance(cell, float):
        return "" if math.isnan(cell) else f"{cell:g}"
    return (cell or "")[:200]
