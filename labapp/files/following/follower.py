"""Follows the file that a logger's program writes, and gives each of its rows once."""

import math
import os
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from labapp.domain.dataset import DOUBTS_OF_ROWS, Level
from labapp.domain.input_errors import InputError, Place, refusal
from labapp.files.encoding import ENCODING_NAMES
from labapp.files.file_io import check_file, unreadable
from labapp.files.following.recorded_rows import RecordedRows, marks_of
from labapp.files.following.row_times import FileClock, RecordTime, Times
from labapp.files.following.shared_read import read_part
from labapp.files.following.table_tail import Piece, TableTail, has_headings
from labapp.files.tables.headings import heading, internal_unit
from labapp.files.tables.signals import without_overflows
from labapp.files.tables.table import Table
from labapp.files.tables.text.lines import HEAD
from labapp.wording import Message

_ANY_SIZE = 2**62
_LOOK_ANYWAY = 5.0  # s; a network drive may report an old size for a file that has grown
_AT_REST = 1.0  # s for which a last line with no line end must stay, to count as whole


@dataclass(frozen=True)
class Input:
    """A column by its name or number, and the unit to convert it to; None keeps its numbers."""

    column: str
    unit: str | None = None


@dataclass(frozen=True)
class NewRows:
    """Rows of the file: the test time in s, a value for each input, and the line of each row.

    The last of them was written about ``age`` seconds before it was read.
    """

    time: Times
    values: NDArray[np.float64]
    lines: NDArray[np.intp]
    age: float = 0.0


@dataclass
class _OneFile:
    """What is known of the file that is at the path now."""

    tail: TableTail
    inode: int = 0
    clock: FileClock | None = None
    headings: list[tuple[str, str | None]] = field(default_factory=list)
    columns: list[tuple[int, float]] = field(default_factory=list)  # index, and factor


class FileFollower:
    """Reads what a file has gained, whenever it is asked. It keeps the file open for no longer.

    The file may not exist yet, and may be cut short or replaced at any time. ``events`` collects
    what the operator should be told. ``behind`` is True if ``read`` has more to give at once.
    """

    def __init__(self, path: Path, inputs: Sequence[Input], encoding: str | None = None) -> None:
        self.path = path
        self.events: list[tuple[Level, Message]] = []
        self.behind = False
        self._inputs, self._encoding = inputs, encoding
        self._file = self._new_file()
        self._named: Table | None = None
        self._recorded, self._time = RecordedRows(), RecordTime()
        self._state: object = None
        self._first_state: object = None
        self._cut_line = 0  # the unfinished line of a file that has been replaced
        self._looked = self._changed = self._written = -math.inf
        self._arrived: float | None = None
        self._largest = np.zeros(len(inputs))
        self._told: set[str] = set()

    def read(self, now: float, ended: bool = False) -> NewRows | None:
        """The new rows, if there are any. ``now`` is in s, on any steady clock.

        With ``ended``, nothing more is waited for. A file that cannot be followed is refused with
        ``InputError``, and may be tried again.
        """
        behind, self.behind = self.behind, False
        check_file(self.path, _ANY_SIZE)
        try:
            status = self.path.stat()
            state = (status.st_size, status.st_mtime_ns, status.st_ino)
            self._first_state = self._first_state or state
            if state != self._state:
                self._changed, self._written = now, status.st_mtime
            elif not (behind or ended or now - self._looked >= _LOOK_ANYWAY):
                return None
            self._state = None  # so that a failure is tried again
            piece = self._rest_of_renamed(status.st_ino) or self._next_piece(ended)
        except OSError as error:
            raise unreadable(self.path, error) from None
        rows = self._rows(piece, now) if piece else None
        self._state, self._looked = state, now
        if rows and state == self._first_state:  # these rows were there from the start
            return replace(rows, age=max(time.time() - self._written, 0.0))
        return rows

    def last_row(self, now: float) -> NewRows | None:
        """At the end: the row of a last line that has no line end, if it seems whole."""
        tail = self._file.tail
        resting = now - self._changed >= _AT_REST or time.time() - self._written >= _AT_REST
        piece = tail.last_line() if resting else None
        if tail.rest and self._named:
            self.events.append(("warning", Message("follow-cut-line", line=tail.next_line)))
        return self._rows(piece, now) if piece else None

    def _new_file(self) -> _OneFile:
        return _OneFile(TableTail(str(self.path), self._encoding))

    def _rest_of_renamed(self, inode: int) -> Piece | None:
        """The unread rows of a file that the logger has renamed in its folder, to begin another."""
        file = self._file
        if file.clock is not None and file.inode not in (0, inode):
            with suppress(OSError), os.scandir(self.path.parent) as entries:
                for entry in (entry for entry in entries if entry.inode() == file.inode):
                    tail = file.tail
                    content = read_part(Path(entry), tail.start, len(tail.anchor) + HEAD)
                    if content.startswith(tail.anchor) and (piece := tail.take(content, True)):
                        self.behind = True
                        return piece
        file.inode = inode
        return None

    def _next_piece(self, ended: bool) -> Piece | None:
        tail = self._file.tail
        size = len(tail.anchor) + HEAD
        content = read_part(self.path, tail.start, size)
        if not content.startswith(tail.anchor):
            self._cut_line = tail.next_line if tail.rest else self._cut_line
            self._file, self.behind = self._new_file(), True
            self._recorded.start_again()
            return None
        before = tail.start + len(tail.anchor)
        piece = tail.take(content, ended)
        self.behind = len(content) == size and tail.start + len(tail.anchor) > before
        return piece

    def _rows(self, piece: Piece, now: float) -> NewRows | None:
        table, file = piece.table, self._file
        headings = [(column.name, column.unit) for column in table.columns]
        if file.clock is None or headings != file.headings:
            file.clock, file.headings = self._recognise(piece), headings
        for warning in table.warnings:
            if warning.code in DOUBTS_OF_ROWS:
                self._tell_once("warning", warning)
        is_data = np.any([np.isfinite(column.values) for column in table.columns], axis=0)
        if not is_data.any():
            return None
        own, values = file.clock.times(piece)[is_data], self._values(table)[is_data]
        if (first := self._recorded.first_new(marks_of(own, values), own)) is None:
            self.events.append(("warning", Message("follow-fresh-file", name=self.path.name)))
            if self._cut_line:
                self.events.append(("warning", Message("follow-cut-line", line=self._cut_line)))
            self._recorded.forget()
            self._file, self.behind = self._new_file(), True
        if first is None or first == len(own):
            return None
        self._cut_line = 0
        lines = table.line(0) + np.flatnonzero(is_data)[first:]
        times = self._times(own[first:], file.clock, now)
        return NewRows(times, self._without_overflows(values[first:]), lines)

    def _recognise(self, piece: Piece) -> FileClock:
        """Find the inputs and the time among the columns of a file's first rows."""
        table, earlier = piece.table, self._named
        if earlier and not has_headings(table) and len(earlier.columns) == len(table.columns):
            # The file was emptied, and its logger goes on without writing the header again.
            pairs = zip(earlier.columns, table.columns, strict=True)
            named = tuple(replace(old, values=new.values) for old, new in pairs)
            table = replace(table, columns=named, channels=earlier.channels)
        try:
            self._file.columns = [self._column(table, wanted) for wanted in self._inputs]
        except InputError:
            self._file = self._new_file()  # its rows are read again, once its columns are right
            raise
        self._named = table
        if not (self._encoding or str(table.encoding).startswith("utf")):
            guessed = ENCODING_NAMES[str(table.encoding)]
            self._tell_once(
                "info", Message("follow-encoding", name=self.path.name, encoding=guessed)
            )
        clock = FileClock(replace(piece, table=table))
        if not clock.exists:
            self._tell_once("info", Message("follow-no-time", name=self.path.name))
        return clock

    def _column(self, table: Table, wanted: Input) -> tuple[int, float]:
        """A column may have no number yet, as that of a gauge which is not plugged in."""
        found = table.matches(wanted.column)
        index = found[0] if len(found) == 1 else table.find(wanted.column)
        column = table.columns[index]
        if wanted.unit is None or column.unit is None:
            return index, 1.0
        (unit, size), (wanted_unit, wanted_size) = map(internal_unit, (column.unit, wanted.unit))
        if unit != wanted_unit and {unit, wanted_unit} & {"mm", "kN"}:
            name = heading(column.name, column.unit)
            other = Message("follow-unit-differs", name=name, unit=wanted.unit)
            raise refusal(other, Place(str(self.path)))
        return index, size / wanted_size

    def _values(self, table: Table) -> NDArray[np.float64]:
        return np.column_stack([table.columns[index].values for index, _ in self._file.columns])

    def _without_overflows(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        """Blank out marks such as 99999, judged by all the rows so far, and convert the units."""
        with_largest = np.vstack([self._largest, values]).T
        sound = np.column_stack([without_overflows(column) for column in with_largest])
        self._largest = np.fmax.reduce(np.abs(sound), initial=0.0)
        return np.asarray(sound[1:] * [factor for _, factor in self._file.columns], np.float64)

    def _times(self, own: Times, clock: FileClock, now: float) -> Times:
        before, self._arrived = self._arrived, now
        if not clock.exists:
            return self._time.of_arrivals(len(own), 0.0 if before is None else now - before)
        times = self._time.of_rows(own, clock.has_dates)
        if self._time.went_back:
            self._tell_once("warning", Message("follow-time-went-back", name=self.path.name))
        return times

    def _tell_once(self, level: Level, message: Message) -> None:
        if message.code not in self._told:
            self._told.add(message.code)
            self.events.append((level, message))


def first_rows(path: Path, encoding: str | None = None) -> Table | None:
    """The table at the start of a file that is to be followed; None while it has no rows."""
    check_file(path, _ANY_SIZE)
    try:
        piece = TableTail(str(path), encoding).take(read_part(path, 0, HEAD))
    except OSError as error:
        raise unreadable(path, error) from None
    return piece.table if piece else None
