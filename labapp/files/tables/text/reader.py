"""Reads CSV, TSV and space-separated text, as loggers, spreadsheets and OpenSees write it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from labapp.domain.dataset import Column
from labapp.domain.input_errors import Place, refusal
from labapp.files.encoding import data_encoding
from labapp.files.tables.acquisitions import one_acquisition
from labapp.files.tables.cells import is_number
from labapp.files.tables.column_names import find_headings
from labapp.files.tables.continuity import header_warnings
from labapp.files.tables.first_rows import without_setting_rows
from labapp.files.tables.headings import measure_of, split_heading
from labapp.files.tables.layout import (
    Row,
    RowShape,
    find_row_shape,
    find_start,
    rows_under_other_headers,
    with_setting_labels,
)
from labapp.files.tables.table import Progress, Table, check_width, nan_column
from labapp.files.tables.text import labview
from labapp.files.tables.text.body import BodyReader
from labapp.files.tables.text.dialect import SPACES, Dialect, find_dialect, split
from labapp.files.tables.text.lines import HEAD, check_is_text, line_blocks
from labapp.wording import Message

HEAD_LINES = 3000
_SAMPLED_LINES = 300
_TAIL_LINES = 20


@dataclass(frozen=True)
class Layout:
    """The format of a file, as found from its start. ``above`` has the rows before the data."""

    encoding: str
    dialect: Dialect
    shape: RowShape
    above: Sequence[Row]
    is_labview: bool = False


def read_text_table(path: Path, encoding: str | None, progress: Progress) -> Table:
    """Read the table in a text file. The encoding is guessed if it is None."""
    with path.open("rb") as stream:
        head = stream.read(HEAD)
    encoding, warnings = data_encoding(head, encoding, str(path))
    check_is_text(head, encoding, str(path))
    table = _read(path, encoding, progress)
    return replace(table, encoding=encoding, warnings=warnings + table.warnings)


def read_head(
    lines: bytes, encoding: str, file: str
) -> tuple[Layout, Table, list[tuple[int, Row]]] | None:
    """Read the first block of ``line_blocks`` as a whole file; None if it has no rows of numbers.

    Returns its format, its table, and the header rows among its data with their indices.
    """
    encoding = _block_encoding(encoding)
    if (layout := _find_layout(*_head_and_sample(lines, encoding), encoding, file)) is None:
        return None
    reader = BodyReader(layout.dialect, layout.shape, encoding, len(lines), file)
    reader.add([lines.split(b"\n", len(layout.above))[-1]])
    return layout, _table(file, layout, reader, cut=False), reader.headers


def _block_encoding(encoding: str) -> str:
    return "utf-8" if encoding.startswith(("utf-8", "utf-16", "utf-32")) else encoding


def _read(path: Path, encoding: str, progress: Progress) -> Table:
    file, size = str(path), path.stat().st_size
    with path.open("rb") as stream:
        blocks = line_blocks(stream, encoding, file)
        encoding = _block_encoding(encoding)
        head = b"".join(blocks) if size <= HEAD else next(blocks, b"")
        lines, sample = _head_and_sample(head, encoding)
        if (layout := _find_layout(lines, sample, encoding, file)) is None:
            return _without_rows(file, lines)
        last = head.split(b"\n", len(layout.above))[-1]

        def all_but_last() -> Iterator[bytes]:
            nonlocal last
            for block in blocks:
                progress(min(stream.tell() / size, 1.0))
                if block.endswith(b"\n"):
                    yield last
                    last = b""
                last += block

        reader = BodyReader(layout.dialect, layout.shape, encoding, size, file)
        reader.add(all_but_last())
    return _table(file, layout, reader, cut=_read_last_block(reader, last, layout))


def _find_layout(
    lines: Sequence[str], sample: Sequence[str], encoding: str, file: str
) -> Layout | None:
    below_names = labview.first_sample_line(lines)
    if below_names and (samples := labview.sample_lines(lines[below_names:])):
        sample = samples[:: len(samples) // _SAMPLED_LINES + 1]
    dialect = find_dialect(sample, labview.delimiter(lines[below_names - 1]) if below_names else "")
    check_width(len(split(sample[len(sample) // 2], dialect.delimiter)), Place(file))
    shape = find_row_shape([dialect.cells(line) for line in sample])
    if shape and below_names:
        shape = replace(shape, setting_labels=labview.SEGMENT_KEYS)
        above = [dialect.header_cells(line, shape.width) for line in lines[:below_names]]
        above[-1] = dialect.cells(lines[below_names - 1])
        return Layout(encoding, dialect, shape, above, is_labview=True)
    if shape is None or (start := _first_data_line(lines, dialect, shape)) is None:
        return None
    if _is_prose(sample, dialect, shape):
        return None
    above = dialect.header_rows(lines[:start], shape.width)
    shape = with_setting_labels(shape, above, dialect.cells(lines[start]))
    return Layout(encoding, dialect, shape, above)


def _is_prose(sample: Sequence[str], dialect: Dialect, shape: RowShape) -> bool:
    """Whether the file is running text with some numbers in it, rather than a table."""
    worded = shape.text - shape.timestamps
    if dialect.delimiter != SPACES or len(worded) <= len(shape.numeric):
        return False
    rows = [row for row in map(dialect.cells, sample) if shape.can_start_data(row)]
    wordings = {re.sub(r"\d", "", str([c for c in row if isinstance(c, str)])) for row in rows}
    return len(rows) < sum(map(bool, sample)) / 4 or len(wordings) > 0.9 * len(rows)


def _table(file: str, layout: Layout, reader: BodyReader, cut: bool) -> Table:
    above, shape, first_line = layout.above, layout.shape, len(layout.above) + 1
    if layout.is_labview:
        headings = find_headings(labview.heading_rows(above), shape)
        other_rows = labview.other_segments(reader.headers, above, reader.rows)
    else:
        headings = find_headings(above, shape)
        other_rows = rows_under_other_headers(reader.headers, above, shape, reader.rows)
    warnings = _check_header_width(above, shape, layout.dialect, Place(file, first_line - 1))
    if other_rows := list(filter(reader.has_numbers_in, other_rows)):
        count, line = sum(map(len, other_rows)), first_line + other_rows[0].start
        warnings.append(Message("table-other-header", count=count, line=line))
    if cut:
        warnings.append(Message("table-cut-off", line=first_line + reader.rows))
    if doubtful := layout.dialect.number_format.doubtful:
        warnings.append(Message("table-comma-doubtful", text=doubtful))
    found = zip(headings, reader.columns(other_rows), strict=True)
    columns = [
        Column(heading.name, layout.dialect.units.get(index, heading.unit), values)
        for index, (heading, values) in enumerate(found)
    ]
    if layout.is_labview:
        columns = labview.with_times(columns, above, segmented=bool(reader.headers))
    channels = tuple(heading.channel for heading in headings)
    table = Table(file, tuple(columns), first_line, warnings=tuple(warnings), channels=channels)
    table = one_acquisition(table, above, reader.titles, other_rows)
    warnings = header_warnings(columns, above, reader.headers, shape, first_line)
    return without_setting_rows(replace(table, warnings=(*table.warnings, *warnings)))


def _check_header_width(
    above: Sequence[Row], shape: RowShape, dialect: Dialect, place: Place
) -> list[Message]:
    """Warn or refuse if rows have more numbers than the header has names.

    Commas within numbers can cause this, by splitting them into false columns.
    """
    names = max((len(row) for row in above if shape.is_header(row)), default=shape.width)
    if names > shape.numeric[-1]:
        return []
    if dialect.delimiter == "," and shape.least_cells <= shape.numeric[-1]:
        raise refusal(Message("table-ragged", names=names, cells=shape.width), place)
    return [Message("table-header-short", names=names, cells=shape.width)]


def _head_and_sample(head: bytes, encoding: str) -> tuple[list[str], list[str]]:
    """The first lines, and a sample of all those that were read."""
    lines = head.decode(encoding, "replace").removesuffix("\n").split("\n")
    count = max(20, min(_SAMPLED_LINES, 40_000 * len(lines) // (len(head) + 1)))
    step = max(1, len(lines) // count) | 1  # odd, for files with every other line blank
    return [line.rstrip("\r") for line in lines[:HEAD_LINES]], [
        line.rstrip("\r") for line in lines[::step]
    ]


def _first_data_line(lines: Sequence[str], dialect: Dialect, shape: RowShape) -> int | None:
    for count in (160, 400, HEAD_LINES):
        start = find_start([dialect.cells(line) for line in lines[:count]], shape)
        if start is not None and (start + 110 < count or len(lines) <= count):
            break
    return start


def _read_last_block(reader: BodyReader, block: bytes, layout: Layout) -> bool:
    """Read the last block, whose last lines may be totals or cut off. True if it is cut off."""
    encoding, dialect, shape = layout.encoding, layout.dialect, layout.shape
    *whole, last = block.rsplit(b"\n", _TAIL_LINES)
    if len(whole) == _TAIL_LINES:
        reader.add([whole.pop(0) + b"\n"])
    reader.add_cell_by_cell(b"".join(line + b"\n" for line in whole))
    before = [line.decode(encoding, "replace") for line in whole]
    before = [line for line in before if shape.can_start_data(dialect.cells(line))]
    if is_cut(last.decode(encoding, "replace"), before, dialect, shape):
        return True
    reader.add_cell_by_cell(last + b"\n")
    return False


def is_cut(last: str, before: Sequence[str], dialect: Dialect, shape: RowShape) -> bool:
    """Whether the last line, which has no line end, was cut off. Many whole files end so too."""
    if not before or not re.match(r"[\s\"]*[-+.\d]", last) or last.endswith("\r"):
        return False
    texts, column = split(last, dialect.delimiter), shape.numeric[-1]
    if len(texts) != column + 1:
        return len(texts) <= column
    rows = [split(line, dialect.delimiter) for line in before]
    above = [row[column] for row in rows if len(row) > column]
    value = dialect.cells(last)[column]
    if not is_number(value):
        return all(is_number(dialect.number_format.cell(text)) for text in above)
    places, usual = _decimal_places(texts[column]), {_decimal_places(text) for text in above}
    if len(above) < 3 or places >= min(usual):
        return False
    if len(usual) == 1 and len(above) >= 10:
        return True
    # Without a fixed format, a short number is suspect only if its neighbour is not short too.
    return places <= 1 and column > 0 and _decimal_places(texts[column - 1]) > 1 and value != 0


def _decimal_places(text: str) -> int:
    """The number of characters from the decimal mark on."""
    found = re.search(r"[.,][^.,]*$", text.strip())
    return len(found.group()) if found else 0


def _without_rows(file: str, lines: Sequence[str]) -> Table:
    """The empty table of a file that has only a header. Any other file is refused."""
    filled = [(number, line) for number, line in enumerate(lines, 1) if line.strip()]
    if not filled:
        raise refusal(Message("table-empty"), Place(file, 1))
    if len(filled) == 1:
        for delimiter in ",;\t":
            headings = [split_heading(text) for text in split(filled[0][1], delimiter)]
            if {"length", "force"} <= {measure_of(*heading) for heading in headings}:
                columns = tuple(Column(*heading, nan_column(0)) for heading in headings)
                return Table(file, columns, warnings=(Message("table-no-rows"),))
    number, line = filled[min(1, len(filled) - 1)]
    raise refusal(Message("table-no-numbers", text=line.strip()[:60]), Place(file, number))
