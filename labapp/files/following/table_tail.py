"""Turns the bytes that a growing text file gains into new rows of its table."""

import codecs
import io
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from labapp.domain.dataset import Column
from labapp.domain.input_errors import InputError, Place, refusal
from labapp.files.encoding import data_encoding
from labapp.files.tables.column_choice import time_column
from labapp.files.tables.headings import measure_of
from labapp.files.tables.layout import (
    Row,
    default_name,
    find_row_shape,
    rows_under_other_headers,
    says_what_is_measured,
)
from labapp.files.tables.table import Table
from labapp.files.tables.text import labview
from labapp.files.tables.text.body import BodyReader
from labapp.files.tables.text.dialect import split
from labapp.files.tables.text.lines import HEAD, check_is_text, line_blocks
from labapp.files.tables.text.reader import HEAD_LINES, Layout, is_cut, read_head
from labapp.wording import Message

_SURE_ROWS = 12  # of numbers; fewer may still turn out to be settings above the real header
_SETTLED_ROWS = 100  # until a file has these, its format is judged anew whenever it grows
_LONGEST_HEADER = 1000  # rows of numbers
_ANCHOR = 4096  # bytes
_HEADER_DEPTH = 50  # rows of a repeated header that belong together
_BYTE_ORDERS = {"utf-16": codecs.BOM_UTF16_BE, "utf-32": codecs.BOM_UTF32_BE}


@dataclass(frozen=True)
class Piece:
    """New lines of a file, as a table with a row for each. A line that is no data is all NaN.

    ``stamps`` has each line's date and time of day as text, if the file has such columns.
    """

    table: Table
    stamps: list[str] | None = None


class TableTail:
    """Parses one file's content as it grows, by the rules for a finished file. It does no I/O.

    Give ``take`` the file's bytes from ``start`` on. They must begin with ``anchor``, which are
    bytes that were taken before; if they do not, the file is another one now.
    """

    def __init__(self, file: str, encoding: str | None) -> None:
        self.start = 0
        self.anchor = b""
        self.rest = b""
        """The bytes after the last line end."""
        self._file, self._given = file, encoding
        self._encoding, self._line_end = "utf-8", b"\n"
        self._found: tuple[Layout, Table] | None = None
        self._settled = False
        self._lines = 0  # of the file, that have been given out or are its header
        self._headers: list[tuple[int, Row]] = []
        self._last_rows: list[str] = []

    def take(self, content: bytes, ended: bool = False) -> Piece | None:
        """The rows that are new and whole. With ``ended``, no more are waited for."""
        if not self._settled:
            self._judge_encoding(content)
        known = len(self.anchor)
        end = max(self._after_last_line(content), known)
        self.rest = content[end:].lstrip(b"\0\x1a") and content[end:]
        if self.rest and len(content) - end >= HEAD:
            raise refusal(Message("table-line-too-long", limit=HEAD), Place(self._file))
        if self._settled:
            piece = self._body(self._plain(content[known:end])) if end > known else None
        else:
            piece = self._head(self._plain(content[:end]), len(content) >= HEAD, ended)
        if self._found is not None:
            dropped = max(end - _ANCHOR, 0) if self._settled else 0
            self.start, self.anchor = self.start + dropped, content[dropped:end]
        return piece

    def last_line(self) -> Piece | None:
        """The row of a last line that has no line end; None if that line seems cut off."""
        if self._found is None or not self.rest:
            return None
        layout, line = self._found[0], self._plain(self.rest).removesuffix(b"\n")
        text = line.decode(layout.encoding, "replace")
        if is_cut(text, self._last_rows, layout.dialect, layout.shape):
            return None
        self.rest = b""
        return self._body(line + b"\n")

    @property
    def next_line(self) -> int:
        """The number of the first line that has not been given out, from 1."""
        return self._lines + 1

    def _judge_encoding(self, content: bytes) -> None:
        """Only whole lines are judged, as half a character fits no encoding."""
        end = max(content.rfind(b"\n"), content.rfind(b"\r")) + 1
        end += -end % 2 if b"\0" in content[:end] else 0
        lines = content[:end] if end <= len(content) else content[: end - 2]
        encoding = data_encoding(lines, self._given, self._file)[0]
        if encoding in _BYTE_ORDERS:  # only the first piece has the byte-order mark
            encoding += "-be" if content.startswith(_BYTE_ORDERS[encoding]) else "-le"
        self._encoding = encoding.removesuffix("-sig")
        try:
            check_is_text(lines, self._encoding, self._file)
        except InputError:
            raise refusal(Message("follow-not-text"), Place(self._file)) from None
        feed, back = ("\n".encode(self._encoding), "\r".encode(self._encoding))
        self._line_end = back if lines.count(back) > 3 * lines.count(feed) else feed

    def _after_last_line(self, content: bytes) -> int:
        size, at = len(self._line_end), len(content)
        while (at := content.rfind(self._line_end, 0, at)) > 0 and at % size:
            at += size - 1  # these bytes belong to two characters
        return 0 if at < 0 else at + size

    def _plain(self, lines: bytes) -> bytes:
        """The lines with ASCII digits and ``\\n``, as the readers of tables take them."""
        return b"".join(line_blocks(io.BytesIO(lines), self._encoding, self._file))

    def _head(self, lines: bytes, full: bool, ended: bool) -> Piece | None:
        found = read_head(lines, self._encoding, self._file) if lines.strip() else None
        if found is None:
            if full or lines.count(b"\n") > HEAD_LINES:
                raise refusal(Message("follow-no-numbers"), Place(self._file))
            return None
        layout, table, self._headers = found
        texts = lines.decode(layout.encoding, "replace").split("\n")[len(layout.above) : -1]
        rows = np.flatnonzero(np.any([np.isfinite(c.values) for c in table.columns], axis=0))
        sure = self._found or full or ended or _are_samples(layout, table, rows, texts)
        if not (sure and len(rows)):
            return None
        self._settled = full or len(rows) >= _SETTLED_ROWS
        table = replace(table, encoding=self._encoding)
        self._found = layout, table
        self._keep_last_rows(texts, layout)
        first = max(self._lines - len(layout.above), 0)
        # The last row of a short file may look like totals, until another one follows it.
        last = max(len(texts) if self._settled else int(rows[-1]) + 1, first)
        self._lines = len(layout.above) + last
        columns = tuple(replace(c, values=c.values[first:last]) for c in table.columns)
        new = replace(table, columns=columns, first_line=table.line(first))
        return Piece(new, _stamps(texts[first : first + new.rows], layout)) if new.rows else None

    def _body(self, lines: bytes) -> Piece:
        assert self._found is not None
        layout, head = self._found
        reader = BodyReader(layout.dialect, layout.shape, layout.encoding, len(lines), self._file)
        reader.add([lines])
        first = self._lines - len(layout.above)
        skipped = self._under_other_headers(reader, first, layout)
        found = zip(head.columns, reader.parsed_columns(skipped), strict=True)
        columns = tuple(Column(column.name, column.unit, values) for column, values in found)
        others = [Message("follow-other-header")] if skipped else []
        new = replace(head, columns=columns, first_line=self.next_line, warnings=tuple(others))
        self._lines += reader.rows
        texts = lines.decode(layout.encoding, "replace").split("\n")[:-1]
        self._keep_last_rows(texts, layout)
        return Piece(new, _stamps(texts, layout))

    def _under_other_headers(self, reader: BodyReader, first: int, layout: Layout) -> list[range]:
        """The reader's rows whose header is not the file's first. It may have come earlier."""
        headers = self._headers + [(first + row, cells) for row, cells in reader.headers]
        end = first + reader.rows
        if layout.is_labview:
            spans = labview.other_segments(headers, layout.above, end)
        else:
            spans = rows_under_other_headers(headers, layout.above, layout.shape, end)
        still_open = spans[-1].start if spans and spans[-1].stop == end else end
        self._headers = [header for header in headers if header[0] >= still_open - _HEADER_DEPTH]
        return [range(max(s.start - first, 0), s.stop - first) for s in spans if s.stop > first]

    def _keep_last_rows(self, texts: list[str], layout: Layout) -> None:
        rows = [t for t in texts[-20:] if layout.shape.can_start_data(layout.dialect.cells(t))]
        self._last_rows = [*(self._last_rows if self._settled else ()), *rows][-20:]


def has_headings(table: Table) -> bool:
    """Whether most columns of numbers have a name from the file."""
    numeric = table.numeric()
    return 2 * sum(table.columns[i].name != default_name(i) for i in numeric) > len(numeric)


def _are_samples(layout: Layout, table: Table, rows: NDArray[np.intp], texts: list[str]) -> bool:
    """Whether the first rows of numbers are readings, and no settings in a header still to end.

    Few rows must stand under names, with nothing missing and no time that runs backwards.
    """
    shape, timed = layout.shape, time_column(table) is not None
    if len(rows) >= _LONGEST_HEADER:
        return True
    latest = find_row_shape([layout.dialect.cells(texts[row]) for row in rows[-3:]])
    if len(rows) < 2 or latest is None or latest.timestamps - shape.timestamps:
        return False
    if 0 in shape.text and not (timed or shape.timestamps):
        labels = {layout.dialect.cells(texts[row])[0] for row in rows}
        if len(labels) == len(rows):  # each setting has a name of its own
            return False
    if any(text.strip() for text in texts[rows[-1] + 1 :]):  # the header may go on
        return len(rows) >= (_SURE_ROWS if timed or shape.timestamps else _SETTLED_ROWS)
    if len(rows) >= _SURE_ROWS:
        return True
    columns = [table.columns[index] for index in shape.numeric]
    if len(columns) < 2 or not np.isfinite([column.values[rows] for column in columns]).all():
        return False
    if any(measure_of(column.name, column.unit) == "time" for column in columns):
        return timed
    named = any(says_what_is_measured(row, shape) for row in layout.above)
    return named or (has_headings(table) and bool(shape.timestamps))


def _stamps(texts: list[str], layout: Layout) -> list[str] | None:
    if not (stamps := layout.shape.timestamps):
        return None
    # Between spaces, "PM" is a column of its own.
    places = sorted(stamps | ({max(stamps) + 1} & layout.shape.text))
    rows = (split(text, layout.dialect.delimiter) for text in texts)
    return [" ".join(cells[place] for place in places if place < len(cells)) for cells in rows]
