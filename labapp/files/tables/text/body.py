"""Converts the data rows of a text file to columns of numbers.

pyarrow parses the blocks of clean rows, and the rows that it refuses are parsed cell by cell. Every
line becomes one row, so that the line of a row is known without counting.
"""

import os
import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

import numpy as np

from labapp.domain.dataset import Samples
from labapp.domain.input_errors import Place
from labapp.files.tables.acquisitions import Title, block_title
from labapp.files.tables.layout import Row, RowShape, ends_with_sums
from labapp.files.tables.table import check_numbers, has_numbers, nan_column
from labapp.files.tables.text.dialect import SPACES, Dialect

PYARROW_FROM_BYTES = 200_000  # bytes; below this, loading pyarrow takes longer than it saves
_SMALLEST_PIECE = 8000
_MOST_CORES = 8
_MISSING_VALUE_MARKS = ["", " ", "NA", "N/A", "#N/A", "null", "-", "OVER", "+OVER", "-OVER"]
_MISSING_VALUE_MARKS += [mark * count for mark in "*-" for count in range(2, 11)]
_Chunks = list[list[Samples]]  # the parts of each column
_Piece = tuple[bytes, _Chunks | None]  # lines, and their numbers unless they were refused
_Parsed = tuple[list[_Piece], dict[int, bytes]]  # and the lines that were taken out, by their row
_WORDED_LINE = re.compile(rb'\n("?[A-Za-z\x80-\xff][^\n]*)')
_MOST_REMEMBERED = 1000  # lines that are no data


class BodyReader:
    """Parses the lines below a file's header, block by block, and collects their columns."""

    def __init__(
        self, dialect: Dialect, shape: RowShape, encoding: str, size: int, file: str
    ) -> None:
        self._place = Place(file)
        self._labels = [label.encode(encoding, "replace") for label in shape.setting_labels]
        self._dialect = dialect
        self._shape = shape
        self._encoding = encoding
        self._size = size
        self._kept = [index for index in range(shape.width) if index not in shape.text]
        self._columns = [np.empty(0) for _ in self._kept]
        # A head of whole numbers, as of a rig at rest, leaves the decimal mark open.
        settled = dialect.number_format.thousands or dialect.delimiter == ","
        self._decimals = [dialect.number_format.decimal] if settled else [".", ","]
        self._bytes = 0
        self._rows_with_content = 0
        self.rows = 0
        self.headers: list[tuple[int, Row]] = []
        """The header rows found among the data rows, as pairs of row index and cells."""
        self.titles: list[Title] = []
        self._not_data: dict[str, tuple[Row | None, str | None]] = {}

    def add(self, blocks: Iterable[bytes]) -> None:
        """Parse blocks of whole lines. Worker threads parse ahead while this one stores."""
        if (
            self._size < PYARROW_FROM_BYTES
            or not self._dialect.delimiter.isascii()
            or self._dialect.units
        ):
            for block in blocks:
                self.add_cell_by_cell(block)
            return
        cores = min(os.cpu_count() or 1, _MOST_CORES)
        ahead: deque[Future[_Parsed]] = deque()
        with ThreadPoolExecutor(cores) as pool:
            for block in blocks:
                ahead.append(pool.submit(self._parse_block, block))
                if len(ahead) > cores + 1:
                    self._store(*ahead.popleft().result())
            for parsing in ahead:
                self._store(*parsing.result())

    def add_cell_by_cell(self, block: bytes) -> None:
        """Parse lines in Python, which is slow but accepts every number format and bad row."""
        lines = str(block, self._encoding, "replace").split("\n")[:-1]
        check_numbers(self.rows + len(lines), self._shape.width, self._place)
        gap = [np.nan] * self._shape.width
        found = [self._numbers(row, line) or gap for row, line in enumerate(lines, self.rows)]
        rows = np.array(found).reshape(-1, len(gap))
        self._append([[rows[:, index]] for index in self._kept], len(rows), len(block))

    def has_numbers_in(self, span: range) -> bool:
        """Whether any of these rows holds a number."""
        return any(has_numbers(column[span.start : span.stop]) for column in self._columns)

    def columns(self, skipped: Sequence[range]) -> list[Samples]:
        """Every column, with gaps in the ``skipped`` rows and without empty rows at the end."""
        whole, rows = self.parsed_columns(skipped), self.rows
        while rows > self._rows_with_content and not any(
            np.isfinite(column[rows - 1]) for column in self._columns
        ):
            rows -= 1
        if ends_with_sums([column[:rows] for column in self._columns]):
            for column in self._columns:
                column[rows - 1] = np.nan
        return [column[:rows] for column in whole]

    def parsed_columns(self, skipped: Sequence[range]) -> list[Samples]:
        """Every column with a row for each line, and with gaps in the ``skipped`` rows."""
        for span in skipped:
            for column in self._columns:
                column[span.start : span.stop] = np.nan
        kept, rows = dict(zip(self._kept, self._columns, strict=True)), self.rows
        return [kept[i][:rows] if i in kept else nan_column(rows) for i in range(self._shape.width)]

    def _numbers(self, row: int, line: str) -> list[float] | None:
        """A line's numbers. If it is no data, note the header row or the title that it may be."""
        if (known := self._not_data.get(line)) is None:
            cells = self._dialect.cells(line)
            if all(cell is None for cell in cells):
                return None
            # Between spaces, nothing tells which cell is missing.
            short = self._dialect.delimiter == SPACES and len(cells) <= self._shape.numeric[-1]
            if not short and (numbers := self._shape.numbers(cells)) is not None:
                self._rows_with_content = max(self._rows_with_content, row + 1)
                return numbers
            words = self._dialect.header_cells(line, self._shape.width)
            known = (words if self._shape.is_header(words) else None, block_title(cells))
            if len(self._not_data) >= _MOST_REMEMBERED:
                self._not_data.clear()
            self._not_data[line] = known
        self._rows_with_content = max(self._rows_with_content, row + 1)
        header, title = known
        if header is not None:
            self.headers.append((row, header))
        if title is not None:
            self.titles.append((row, title))
        return None

    def _parse_block(self, block: bytes) -> _Parsed:
        """Parse a block. Lines that open with a word are taken out if they stop pyarrow.

        A header that repeats every few rows would otherwise leave no piece that pyarrow accepts.
        """
        if not block or 0 in self._shape.text:
            return self._parse(block), {}
        if (chunks := self._chunks(block, self._decimals[0])) is not None:
            return [(block, chunks)], {}
        parts, worded, row = _WORDED_LINE.split(b"\n" + block), {}, -1
        for before, line in zip(parts[::2], parts[1::2], strict=False):
            row += before.count(b"\n") + 1
            worded[row] = line
        return self._parse(b"\n".join(parts[::2])[1:]), worded

    def _parse(self, block: bytes) -> list[_Piece]:
        """Parse a block with pyarrow, or else its parts, so that a bad row slows only a few."""
        if not block:
            return []
        for decimal in self._decimals:
            if (chunks := self._chunks(block, decimal)) is not None:
                return [(block, chunks)]
        if len(block) <= _SMALLEST_PIECE or len(parts := list(_split_lines(block))) < 2:
            return [(block, None)]
        return [piece for part in parts for piece in self._parse(part)]

    def _store(self, pieces: Sequence[_Piece], worded: dict[int, bytes]) -> None:
        first, headers, titles = self.rows, len(self.headers), len(self.titles)
        for block, chunks in pieces:
            if chunks is None:
                self.add_cell_by_cell(block)
            else:
                self._append(chunks, sum(map(len, chunks[0])), len(block))
        for row, line in worded.items():
            if numbers := self._numbers(first + row, str(line, self._encoding, "replace")):
                for column, index in zip(self._columns, self._kept, strict=True):
                    column[first + row] = numbers[index]
        self.headers[headers:] = sorted(self.headers[headers:], key=lambda header: header[0])
        self.titles[titles:] = sorted(self.titles[titles:])

    def _chunks(self, block: bytes, decimal: str) -> _Chunks | None:
        if any(label in block for label in self._labels):  # pyarrow skips the column of labels
            return None
        if 0 in self._shape.timestamps and _has_stray_words(block):  # and that of timestamps
            return None
        block = _single_spaced(block) if self._dialect.delimiter == SPACES else block
        if (table := self._read_with_pyarrow(block, decimal)) is None:
            return None
        return [[_to_numpy(chunk) for chunk in column.chunks] for column in table.columns]

    def _read_with_pyarrow(self, block: bytes, decimal: str) -> Any:
        import pyarrow as pa
        from pyarrow import csv

        names = [str(index) for index in range(self._shape.width)]
        kept = [names[index] for index in self._kept]
        try:
            table = csv.read_csv(
                pa.BufferReader(pa.py_buffer(block)),
                csv.ReadOptions(column_names=names, use_threads=False, block_size=2 * len(block)),
                csv.ParseOptions(
                    delimiter=self._dialect.delimiter,
                    quote_char='"' if b'"' in block else False,  # quicker without quotes
                    ignore_empty_lines=False,
                ),
                csv.ConvertOptions(
                    column_types=dict.fromkeys(kept, pa.float64()),
                    include_columns=kept,
                    null_values=[*_MISSING_VALUE_MARKS, *self._dialect.marks],
                    decimal_point=decimal,
                ),
            )
        except pa.ArrowInvalid:
            return None
        # A stray quote in a remark would swallow lines.
        return None if self._shape.text and table.num_rows != block.count(b"\n") else table

    def _append(self, chunks: Sequence[Sequence[Samples]], rows: int, size: int) -> None:
        self._bytes += size
        end = self.rows + rows
        check_numbers(end, len(self._kept), self._place)
        for index, parts in enumerate(chunks):
            if end > len(self._columns[index]):
                # Room for the whole file at this density; pages never written cost nothing.
                expected = min(end * self._size // self._bytes, 64 * end)
                grown = np.empty(int(1.25 * max(end, expected)))
                grown[: self.rows] = self._columns[index][: self.rows]
                self._columns[index] = grown
            if rows:
                np.concatenate(parts, out=self._columns[index][self.rows : end])
        self.rows = end


def _to_numpy(chunk: Any) -> Samples:
    """View an Arrow array as NumPy. Its ``to_numpy`` would import pandas if that is installed."""
    valid, content = chunk.buffers()
    values = np.frombuffer(content, np.float64, len(chunk), 8 * chunk.offset)
    if not chunk.null_count:
        return values
    bits = np.unpackbits(np.frombuffer(valid, np.uint8), bitorder="little")
    return np.where(bits[chunk.offset : chunk.offset + len(chunk)], values, np.nan)


def _has_stray_words(block: bytes) -> bool:
    """Whether a few of the lines open with a letter, as a row of totals does among dates."""
    text = np.frombuffer(block, np.uint8)
    starts = np.append(0, np.flatnonzero(text[:-1] == ord("\n")) + 1)
    firsts = text.take(starts + (text[starts] == ord('"')), mode="clip")
    worded = np.count_nonzero(firsts >= ord("A"))
    return bool(0 < worded <= (len(starts) + 1) // 2)


def _split_lines(block: bytes, parts: int = 16) -> Iterator[bytes]:
    start = 0
    while start < len(block):
        end = block.find(b"\n", start + len(block) // parts) + 1 or len(block)
        yield block[start:end]
        start = end


def _single_spaced(block: bytes) -> bytes:
    """Leave one space between cells and none at either end of a line, as pyarrow needs."""
    text = np.frombuffer(block.translate(bytes.maketrans(b"\t\r", b"  ")), np.uint8)
    after_blank = np.concatenate([[True], (text[:-1] == ord(" ")) | (text[:-1] == ord("\n"))])
    return bytes(text[~(after_blank & (text == ord(" ")))]).replace(b" \n", b"\n")
