"""Finds where the data rows of a text file or a sheet begin, and tells them from header rows."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from labapp.domain.dataset import Samples
from labapp.files.tables.cells import Cell, is_number
from labapp.files.tables.headings import bare_unit, is_unit, measure_of, split_heading

Row = Sequence[Cell]

_SHORT_RUN = 10  # fewer rows of numbers than this, above a header, are part of the title
_SHEET_ROWS = 2**20  # a longer table never went through a spreadsheet
_LONGEST_SUMMARY = 50  # rows of a table of results that may stand above the readings
_TIMESTAMP = re.compile(r"\d[-/.年]\d+[-/.月]\d|\d[:時]\d\d")
_UNITS_THAT_ARE_NAMES = {"strain", "cycles", "count", "counts", "segments", "t", "u", "v", "h", "g"}
_SETTING = re.compile(
    r"(gain|offset|range|(scale|cal\w*|gau?ge)? ?factor|coef\w*|ratio|samples|x0|delta_x"
    r"|(校正|較正)?係数|レンジ|オフセット|ゲージ率)\W*",
    re.IGNORECASE,
)
_TOTAL = re.compile(
    r"(max(imum)?|min(imum)?|(grand |sub)?totals?|sum|average|avg|mean|peak|std\w*"
    r"|総?[合総小]計|最[大小]値?|平均値?)( values?)?\W*",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class RowShape:
    """What a normal data row looks like: its number of cells, and which are numbers or text."""

    width: int
    numeric: tuple[int, ...]
    """The columns that mostly hold numbers. One with only a few stray numbers is not included."""
    text: frozenset[int]
    timestamps: frozenset[int]
    """The columns of text that hold a date or a time of day."""
    least_cells: int
    """A row with fewer cells is skipped, since nothing tells which cell is missing."""
    setting_labels: frozenset[str] = frozenset()
    """The words, such as ``Delta_X``, that open a header's row of numbers."""

    def numbers(self, row: Row) -> list[float] | None:
        """A row's value for each column, with NaN for a gap; None if it is not a data row."""
        if len(row) < self.least_cells or row[0] in self.setting_labels:
            return None
        if len(row) > self.width and any(map(is_number, row[self.width :])):
            return None
        words = [i for i in self.numeric if i < len(row) and isinstance(row[i], str)]
        if words and (2 * len(words) > len(self.numeric) or _is_label(row, words[0])):
            return None
        if self.timestamps and self._is_total(row):
            return None
        found = [cell if isinstance(cell, float) else math.nan for cell in row[: self.width]]
        return found + [math.nan] * (self.width - len(found))

    def _is_total(self, row: Row) -> bool:
        """Whether a word such as ``Total`` replaces a timestamp, or opens a row that has none."""
        stamps = [row[i] for i in self.timestamps if i < len(row) and row[i] is not None]
        return any(isinstance(cell, str) and _TOTAL.fullmatch(cell) for cell in stamps or row[:1])

    def can_start_data(self, row: Row) -> bool:
        """Whether this can be the first data row. The test is stricter than for later rows."""
        numbers = self.numbers(row)
        if numbers is None or not any(is_number(numbers[i]) for i in self.numeric):
            return False
        cells = [*row, *[None] * self.width]
        if any(isinstance(cells[i], str) for i in self.numeric):
            return False
        return self.has_timestamps(row) and not self.is_named_setting(row)

    def has_timestamps(self, row: Row) -> bool:
        """Whether the timestamp columns of this row have timestamps, not labels like ``Gain``."""
        stamps = [row[i] for i in self.timestamps if i < len(row)]
        return all(_TIMESTAMP.search(stamp) for stamp in stamps if isinstance(stamp, str))

    def is_named_setting(self, row: Row) -> bool:
        """Whether a word such as ``Gain`` stands before the numbers of this row."""
        labels = [cell for cell in row[: self.numeric[0]] if isinstance(cell, str)]
        return any(map(_SETTING.fullmatch, labels))

    def is_header(self, row: Row) -> bool:
        """Whether this is a header row: it has words in most of the numeric columns."""
        words = sum(i < len(row) and isinstance(row[i], str) for i in self.numeric)
        unnamed_index = bool(row) and row[0] is None and 0 in self.numeric
        return words > 0 and 2 * words > len(self.numeric) - unnamed_index


def _is_label(row: Row, index: int) -> bool:
    """Whether the word at ``index`` is the row's first cell, as in ``Max, 12.5, 300``."""
    return all(cell is None for cell in row[:index])


def find_row_shape(rows: Sequence[Row]) -> RowShape | None:
    """Find the shape that most rows with numbers have; None if there are no numbers."""
    counted = [row for row in rows if any(map(is_number, row))]
    if not counted:
        return None
    late = counted[len(counted) // 3 :]  # titles hold numbers too
    widths = _usual_widths(late)
    width = max(widths)
    late = [row for row in late if len(row) in widths]
    numeric, text, timestamps = [], set(), set()
    for index in range(width):
        cells = [row[index] for row in late if index < len(row)]
        words = [cell for cell in cells if isinstance(cell, str)]
        numbers = sum(map(is_number, cells))
        if len(words) > numbers:
            text.add(index)
            stamps = [word for word in words if not _TOTAL.fullmatch(word)]
            if stamps and all(map(_TIMESTAMP.search, stamps)):
                timestamps.add(index)
        elif numbers and 10 * sum(cell is not None for cell in cells) >= len(late):
            numeric.append(index)
    if not numeric:
        return None
    least_cells = min(*widths, numeric[-1] + 1)
    return RowShape(width, tuple(numeric), frozenset(text), frozenset(timestamps), least_cells)


def _usual_widths(rows: Sequence[Row]) -> set[int]:
    """The width with most numbers, and other common ones whose rows open in the same way."""
    numbers = Counter(len(row) for row in rows for cell in row if is_number(cell))
    usual = max(numbers, key=lambda width: (numbers[width], width))
    worded = any(isinstance(row[0], str) for row in rows if len(row) == usual)
    alike = Counter(len(row) for row in rows if worded or not isinstance(row[0], str))
    return {usual} | {width for width in alike if alike[width] > max(2, len(rows) // 20)}


def find_start(rows: Sequence[Row], shape: RowShape) -> int | None:
    """The index of the first row of data. Numbers among the settings above it are passed over."""
    data = [index for index, row in enumerate(rows) if shape.can_start_data(row)]
    if not data:
        return None
    start = data[0]
    for count, (before, after) in enumerate(pairwise(data[: _LONGEST_SUMMARY + 1]), 1):
        if 2 * count >= len(data):
            break
        between = [row for row in rows[before + 1 : after] if shape.is_header(row)]
        run = sum(start <= index <= before for index in data[:count])
        if between and _begins_table(rows[:start], between, rows[after:], run, shape):
            start = after
    headed = any(map(shape.is_header, rows[:start]))
    while start and _is_damaged_data(rows[start - 1], shape, headed):
        start -= 1
    return start


def with_setting_labels(shape: RowShape, above: Sequence[Row], first: Row) -> RowShape:
    """The shape, knowing the labels of the header's rows of numbers, in case the header repeats.

    ``first`` is the first row of data. If it opens with a word too, a word is no sign of a setting.
    """
    if not shape.numeric[0] or (isinstance(first[0], str) and 0 not in shape.timestamps):
        return shape
    labels = {row[0] for row in above if any(map(is_number, row)) and isinstance(row[0], str)}
    return replace(shape, setting_labels=frozenset(labels - {first[0]}))


def _is_damaged_data(row: Row, shape: RowShape, headed: bool) -> bool:
    """Whether a row just above the data is data with a bad cell, to be counted if skipped."""
    if shape.is_header(row) or not shape.has_timestamps(row) or len(row) != shape.width:
        return False
    if shape.is_named_setting(row):
        return False
    filled = 2 * sum(isinstance(row[i], float) for i in shape.numeric) >= len(shape.numeric)
    return filled and not is_units(row, shape) and (headed or shape.numbers(row) is None)


def _begins_table(
    above: Sequence[Row], between: Sequence[Row], below: Sequence[Row], run: int, shape: RowShape
) -> bool:
    """Whether the header rows ``between`` show that the ``run`` of numbers above them is no data.

    Such numbers are settings, or a table of results. They are data if their own header comes again,
    or if only a note interrupts them.
    """
    own = [row for row in above if says_what_is_measured(row, shape)]
    names = [row for row in own if not is_units(row, shape)][-1:] or own[-1:]
    if any(row in between or row in below for row in names):
        return False
    if any(says_what_is_measured(row, shape) and not is_units(row, shape) for row in between):
        return bool(own) or run < _SHORT_RUN
    if run >= _SHORT_RUN:
        return False
    if any(is_units(row, shape) for row in between):
        return not any(is_units(row, shape) for row in own)
    if own:
        return any(is_settings(row, shape) for row in above)
    return between[-1] not in above


def says_what_is_measured(row: Row, shape: RowShape) -> bool:
    """Whether this is a header row with units, or with names of known quantities."""
    named = count_recognised(row) >= 2 and not is_settings(row, shape)
    return shape.is_header(row) and (named or is_units(row, shape))


def rows_under_other_headers(
    headers: Sequence[tuple[int, Row]], above: Sequence[Row], shape: RowShape, rows: int
) -> list[range]:
    """The ranges of rows that stand under a header different from the file's first one.

    Their columns may mean something else, so they are skipped. A range ends where the first header
    appears again. ``headers`` are the header rows among the data, with their indices.
    """
    above = [row for row in above if shape.is_header(row) and not is_settings(row, shape)]
    first = [_filled(row) for row in above if not any(map(is_number, row))]
    names = [row for row in first if not is_units(row, shape)][-3:]
    spans: list[range] = []
    for index, row in headers:
        if _filled(row) not in first and is_settings(row, shape):
            continue
        inside = bool(spans) and spans[-1].stop == rows
        cells = _filled(row)
        if inside and cells in names:
            spans[-1] = range(spans[-1].start, index)
        elif not inside and names and cells not in first and not any(map(is_number, row)):
            renamed = any(isinstance(c, str) and c in known for known in names for c in row)
            with_units = sum(bool(split_heading(cell_text(row, i))[1]) for i in shape.numeric) > 1
            if renamed or with_units or is_units(row, shape) or _names_others(row, names[-1]):
                spans.append(range(index, rows))
    return spans


def _names_others(row: Row, names: Row) -> bool:
    """Whether one name stands under another, as where a list of forces follows the deformations."""
    words = _filled(row)
    if len(words) != 1 or len(names) != 1:
        return False
    measures = {measure_of(*split_heading(str(name))) for name in (words[0], names[0])}
    return len(measures - {None}) == 2


def _filled(row: Row) -> list[Cell]:
    return [cell.lstrip("\ufeff#% ") if isinstance(cell, str) else cell for cell in row if cell]


def ends_with_sums(values: Sequence[Samples]) -> bool:
    """Whether the last row, without a label, holds the sums of the columns above it."""
    ends = [
        column for column in values if 5 < len(column) < _SHEET_ROWS and np.isfinite(column[-1])
    ]
    summed = (c for c in ends if c[-1] and np.isclose(c[-1], np.nansum(c[:-1]), 1e-9, 0))
    # One column may hit its sum by chance, above all in a short list of peaks.
    return sum(1 for _ in summed) >= 2


def default_name(index: int) -> str:
    """The name ``c1``, ``c2``, ... of a column without a heading. Formulas can use it."""
    return f"c{index + 1}"


def is_settings(row: Row, shape: RowShape) -> bool:
    """Whether the row gives a setting of each channel: the same word, or ``key = value``."""
    cells = [row[i] for i in shape.numeric if i < len(row)]
    words = [cell for cell in cells if isinstance(cell, str)]
    if len(words) < 2 or not shape.is_header(row) or any(map(_is_only_unit, words)):
        return False
    keys = {re.split("[=:]", word)[0] for word in words}
    # Names may share a prefix too, as in "Specimen 1: Load" and "Specimen 1: Stroke".
    return len(set(words)) == 1 or (
        len(keys) == 1 and ("=" in words[0] or count_recognised(row) < 2)
    )


def is_units(row: Row, shape: RowShape) -> bool:
    """Whether this is a row of units."""
    if any(i < len(row) and is_number(row[i]) for i in shape.numeric):
        return False
    cells = [(i, bare_unit(cell_text(row, i))) for i in shape.numeric]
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
    """Whether the text can only be a unit. ``t`` and ``u`` are also usual names of columns."""
    return is_unit(text) and text.lower() not in _UNITS_THAT_ARE_NAMES


def count_recognised(row: Row) -> int:
    """The number of cells that name a quantity which labapp knows."""
    words = [cell for cell in row if isinstance(cell, str) and not _is_only_unit(cell)]
    return sum(measure_of(*split_heading(word)) is not None for word in words)


def cell_text(row: Row, index: int) -> str:
    """A header cell as text; empty if the row has no such cell."""
    cell = row[index] if index < len(row) else None
    if isinstance(cell, float):
        return "" if math.isnan(cell) else f"{cell:g}"
    return (cell or "")[:200]
