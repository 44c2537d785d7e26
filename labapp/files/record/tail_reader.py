"""Reads a record incrementally, so that a test can be followed while it is being written."""

import copy
import json
import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from labapp.domain.amendment import Amendment
from labapp.domain.dataset import DOUBTS_OF_ROWS, Column, Dataset, Event, RecordHeader, Scan
from labapp.domain.earthquake.hybrid_response import HybridResponse
from labapp.domain.input_errors import Place, refusal
from labapp.domain.plan import Plan
from labapp.domain.specimen import Specimen
from labapp.files.protocol.acceptance import recorded_acceptance, recorded_specimen
from labapp.files.record import blocks
from labapp.files.record.blocks import CONTENT, LEADING, kind_at
from labapp.files.record.bulk_reader import take_in_bulk
from labapp.files.record.cursor import Cursor
from labapp.files.record.json_values import (
    amendment_from_json,
    event_from_json,
    header_from_json,
    scan_from_json,
)
from labapp.files.record.response_blocks import response_of_block
from labapp.files.record.rows import Rows, Span, StretchSummary
from labapp.files.record.wide_blocks import raw_of_wide_block
from labapp.files.specimen.reader import parse_specimen
from labapp.wording import Message

RAW_READERS = {blocks.SAMPLES: blocks.raw_of_samples_block, blocks.WIDE: raw_of_wide_block}
"""What gives the raw rows and the simulator's state, for each kind of block of samples."""

_PIECE = 8_000_000  # bytes in one ``read_new``
_LEAST_ROW = 8 + 4 * LEADING  # bytes
_HEAD = 10_000  # bytes read first, or as many more as the header takes
_BULK_FROM = 16_000_000  # bytes yet to be read, for which the compiled loop is worth loading


@dataclass
class _NewData:
    """What one call of ``read_new`` has read, from the offset ``began`` on.

    Clearing ``wanted`` stops the thread that reads into it.
    """

    began: int
    rows: Rows | None = None
    missing: int = 0
    events: list[Event] = field(default_factory=list)
    scans: list[Scan] = field(default_factory=list)
    responses: list[HybridResponse] = field(default_factory=list)
    wanted: bool = True


class RecordTail:
    """Reads the part of a record that is new since the last read.

    ``progress`` and ``simulator`` are what a resumed test starts from. Without ``others``, only
    time, deformation and force are read, which is quicker.

    Every part has the specimen that the test runs with, even if an amendment has corrected it.
    """

    def __init__(self, path: str | os.PathLike[str], others: bool = True) -> None:
        self.path = Path(path)
        self.header: RecordHeader | None = None
        self.progress: dict[str, Any] = {}
        self.samples = 0
        self._cursor = Cursor(self.path)
        self._specimen: Specimen | None = None
        self._plan: Plan | None = None
        self._verdict: dict[str, Any] | None = None
        self._amendments: tuple[Amendment, ...] = ()
        self._others, self._in_bulk = others, False
        self._last_samples = (blocks.SAMPLES, b"")

    @property
    def behind(self) -> bool:
        """Whether the last read stopped at its limit rather than at the end of the file."""
        return self._cursor.behind

    @property
    def unread(self) -> int:
        """The number of bytes after the last intact block that was read."""
        return max(self._cursor.size - self._cursor.offset, 0)

    @property
    def simulator(self) -> list[float]:
        """The simulator's state after the last samples read."""
        kind, content = self._last_samples
        if self.header is None or not content:
            return []
        return RAW_READERS[kind](content, len(self.header.columns))[1]

    def read_new(
        self, most: int | None = _PIECE, progress: Callable[[float], None] | None = None
    ) -> Dataset | None:
        """Read about ``most`` bytes of what is new, or with None all of it.

        Returns None until the header has been read.
        """
        cursor, new = self._cursor, _NewData(self._cursor.offset)
        if most is not None and not self.path.exists():
            return None
        if most is None:
            self._read_all(new, progress or (lambda fraction: None))
        else:
            for data in cursor.stretches(most):
                self._take_stretch(data, new)
        if new.missing:
            cursor.damage.append(Message("record-gap", count=new.missing))
        return None if self.header is None else self._dataset(self.header, new)

    def parts(self, most: int = _PIECE) -> Iterator[Dataset]:
        """Read on to the end of the file, about ``most`` bytes at a time."""
        while (part := self.read_new(most)) is not None:
            yield part
            if not self.behind:
                return

    def follow(self, path: Path) -> None:
        """Read on from the same offset in a copy of the record."""
        self.path = self._cursor.path = path

    def skip_to(self, offset: int) -> None:
        """Skip the content before this byte, so that ``new_events`` gives only later ones."""
        self._cursor.offset = max(self._cursor.offset, offset)

    def new_events(self) -> list[Event]:
        """Read only the events added since the last call."""
        found = (content for kind, content in self.blocks(None) if kind == blocks.EVENT)
        return [event_from_json(json.loads(content)) for content in found]

    def blocks(self, most: int | None) -> Iterator[tuple[int, bytes]]:
        """Yield the kind and content of each intact block not yet read."""
        for data in self._cursor.stretches(most):
            for start, end in self._pass_blocks(data):
                yield kind_at(data, start), bytes(data[start + CONTENT : end])

    def _read_all(self, new: _NewData, progress: Callable[[float], None]) -> None:
        """Read to the end of the file. A second thread reads the later half of a long record."""
        for data in self._cursor.stretches(_HEAD):
            self._take_stretch(data, new)
        if (
            self._in_bulk
            and self.header is not None
            and (middle_block := self._cursor.middle_block())
        ):
            self._read_in_halves(new, *middle_block, progress)
        for fraction in self._take_stretches(new):
            progress(fraction)

    def _read_in_halves(
        self, new: _NewData, offset: int, sample: int, progress: Callable[[float], None]
    ) -> None:
        later, later_new = copy.copy(self), _NewData(offset)
        later._cursor, later.samples = Cursor(self.path, offset), sample
        later._plan, later.progress, later._amendments = None, {}, ()
        with ThreadPoolExecutor(1) as second_core:
            reading = second_core.submit(list, later._take_stretches(later_new))
            try:
                for fraction in self._take_stretches(new, offset):
                    progress(min(2 * fraction, 1.0))
                # Else the block was one inside another, or follows damage: read on as usual.
                if self._cursor.offset == offset:
                    reading.result()
                    new.missing += max(sample - self.samples, 0)
                    self._join(new, later, later_new)
            finally:
                later_new.wanted = False

    def _join(self, new: _NewData, later: "RecordTail", later_new: _NewData) -> None:
        """Go on from where the reader of the later half has ended."""
        if self.header is not None and (rows := later_new.rows) is not None:
            self._rows(self.header, new).extend(rows.time, rows.values)
        new.missing += later_new.missing
        new.events += later_new.events
        new.scans += later_new.scans
        new.responses += later_new.responses
        self._cursor.offset = later._cursor.offset
        self._cursor.damage += later._cursor.damage
        self._plan, self.progress = later._plan or self._plan, later.progress or self.progress
        self.samples, self._last_samples = later.samples, later._last_samples
        self._verdict = later._verdict
        self._amendments += later._amendments

    def _take_stretches(self, new: _NewData, end: int | None = None) -> Iterator[float]:
        """Read on to an offset or the end, yielding the fraction of the file that has been read."""
        cursor = self._cursor
        for data in cursor.stretches(None, end):
            if not new.wanted:
                return
            if new.rows is not None and cursor.offset > new.began:
                # Room for all the rest at this density, made while there is little to move.
                ahead = (cursor.size - cursor.offset) / (cursor.offset - new.began)
                new.rows.with_room(int(ahead * new.rows.count) + len(data) // _LEAST_ROW)
            self._take_stretch(data, new)
            yield min(cursor.offset / cursor.size, 1.0)

    def _take_stretch(self, data: bytearray, new: _NewData) -> None:
        cursor = self._cursor
        self._in_bulk |= cursor.size - cursor.offset >= _BULK_FROM
        if self._in_bulk and self.header is not None:
            if taken := take_in_bulk(data, self._rows(self.header, new), self.samples):
                cursor.offset += taken.size
                self._take_other_blocks(data, taken, new)
            data = data[taken.size :] if taken else cursor.read(len(data), data)
        if (spans := self._pass_blocks(data)) and self.header is not None:
            self._take_other_blocks(
                data, self._rows(self.header, new).take(data, spans, self.samples), new
            )

    def _pass_blocks(self, data: bytearray) -> list[Span]:
        spans = self._cursor.pass_blocks(data)
        for start, end in spans if self.header is None else ():
            if kind_at(data, start) == blocks.HEADER:
                self._take_header(json.loads(data[start + CONTENT : end]))
                break
        return spans

    def _take_other_blocks(self, data: bytearray, taken: StretchSummary, new: _NewData) -> None:
        """Take all but the rows of a stretch: events, scans, plan, progress and so on."""
        new.missing, self.samples, sampled = new.missing + taken.missing, taken.next_sample, 0
        if taken.last is not None:
            (start, sampled), self._verdict = taken.last, None  # samples cancel a verdict
            self._last_samples = (kind_at(data, start), bytes(data[start + CONTENT : sampled]))
        progress = None
        for start, end in taken.others:
            kind = kind_at(data, start)
            if kind == blocks.PROGRESS:
                progress = start + CONTENT, end  # only the last counts
            elif kind != blocks.VERDICT or start >= sampled:
                self._take(kind, data[start + CONTENT : end], new)
        if progress is not None:
            self.progress = json.loads(data[slice(*progress)])

    def _rows(self, header: RecordHeader, new: _NewData) -> Rows:
        if new.rows is None:
            columns = len(header.columns)
            new.rows = Rows(columns, columns if self._others else LEADING)
        return new.rows

    def _take_header(self, stored: dict[str, Any]) -> None:
        if stored["format"] > blocks.FORMAT:
            too_new = Message("record-too-new", found=stored["format"], known=blocks.FORMAT)
            raise refusal(too_new, Place(str(self.path)))
        self.header = header_from_json(stored)
        if self.header.specimen_text:
            written = parse_specimen(self.header.specimen_text, str(self.path))
            self._specimen = recorded_specimen(written, self.header)

    def _take(self, kind: int, content: bytearray, new: _NewData) -> None:
        if kind == blocks.EVENT:
            new.events.append(event_from_json(json.loads(content)))
        elif kind == blocks.SCAN:
            new.scans.append(scan_from_json(json.loads(content)))
        elif kind == blocks.RESPONSE:
            new.responses.append(response_of_block(bytes(content)))
        elif kind == blocks.PLAN:
            self._plan = Plan.from_json(json.loads(content))
        elif kind == blocks.VERDICT:
            self._verdict = json.loads(content)
        elif kind == blocks.AMENDMENT:
            self._amendments += (amendment_from_json(json.loads(content)),)

    def _dataset(self, header: RecordHeader, new: _NewData) -> Dataset:
        rows = self._rows(header, new)
        deformation, force, *others = (
            Column(name, unit or None, values)
            for (name, unit), values in zip(header.columns, rows.values, strict=False)
        )
        warnings, self._cursor.damage = tuple(self._cursor.damage), []
        warnings += tuple(e.message for e in new.events if e.message.code in DOUBTS_OF_ROWS)
        return Dataset(
            file=str(self.path),
            deformation_column=deformation,
            force_column=force,
            time=rows.time,
            others=tuple(others),
            specimen=self._specimen,
            gate=header.gate,
            acceptance=recorded_acceptance(header),
            load_drop=header.load_drop,
            warnings=warnings,
            events=tuple(new.events),
            scans=tuple(new.scans),
            responses=tuple(new.responses),
            positions=header.positions,
            header=header,
            changed_plan=self._plan,
            verdict=self._verdict,
            amendments=self._amendments,
        )
