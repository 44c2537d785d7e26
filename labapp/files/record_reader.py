"""Reading a record: whole, or bit by bit while it is being written."""

import json
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from labapp.domain.dataset import Column, Dataset, Event, RecordHeader, Scan
from labapp.domain.faults import Place, refusal
from labapp.domain.plan import Plan
from labapp.domain.specimen import Specimen
from labapp.files import record_blocks as blocks
from labapp.files.record_blocks import CONTENT, LEADING
from labapp.files.record_rows import Rows, SampleBlocks, sample_blocks
from labapp.files.record_scanning import Offsets, at_every_byte, sound_spans
from labapp.files.record_values import event_from_json, header_from_json, scan_from_json
from labapp.files.record_wide import wide_rest
from labapp.files.specimen_file import parse_specimen
from labapp.files.text import unreadable
from labapp.wording import Message

SUFFIX = ".labrec"
_PIECE = 8_000_000  # bytes in one ``read_new``
_STRETCH = 4_000_000  # bytes in memory at a time
_BULK_FROM = 16_000_000  # bytes yet to be read, for which the compiled loops are worth loading
_REST = {blocks.SAMPLES: blocks.samples_rest, blocks.WIDE: wide_rest}
_PathLike = str | os.PathLike[str]


def is_record(path: _PathLike) -> bool:
    """Whether a file is a record, by its content; by its name if too little of it is left."""
    try:
        with Path(path).open("rb") as file:
            head = file.read(len(blocks.FIRST_LINE) + len(blocks.MARKER))
    except OSError:
        return False
    if head.startswith(blocks.FIRST_LINE[:-2]) or head.endswith(blocks.MARKER):
        return True
    return blocks.FIRST_LINE.startswith(head) and (len(head) > 5 or Path(path).suffix == SUFFIX)


def read_record(
    path: _PathLike, progress: Callable[[float], None] | None = None, others: bool = True
) -> Dataset:
    """Everything sound in a record. What is damaged or missing is named in its warnings."""
    tail = RecordTail(path, others)
    dataset = tail.read_new(None, progress)
    if dataset is None:
        if not is_record(path):
            raise refusal(Message("record-not-one"), Place(str(path)))
        deformation, force = (Column(*name, np.empty(0, np.float32)) for name in _FIRST_COLUMNS)
        warning = Message("record-headless")
        return Dataset(str(path), deformation, force, np.empty(0), warnings=(warning,))
    if dataset.verdict is None:
        return replace(dataset, warnings=(*dataset.warnings, Message("record-unfinished")))
    return dataset


def read_raw(path: _PathLike) -> dict[str, tuple[NDArray[np.float64], NDArray[np.float64]]]:
    """Each measured channel's times and raw readings, as its device gave them."""
    tail = RecordTail(path)
    pieces = [(kind, content) for kind, content in tail.blocks(None) if kind in _REST]
    if tail.header is None or not pieces:
        return {}
    tables = [_REST[kind](content, len(tail.header.columns))[0] for kind, content in pieces]
    scanned = dict(tail.header.scan_columns)
    devices: dict[str, list[str]] = {}
    for sensor in tail.header.sensors:
        if sensor["channel"] not in scanned:
            devices.setdefault(sensor["device"], []).append(sensor["channel"])
    raw: dict[str, tuple[NDArray[np.float64], NDArray[np.float64]]] = {}
    for number, names in enumerate(devices.values()):
        rows = np.concatenate([table[number] for table in tables])
        raw |= {name: (rows[:, 0], rows[:, 1 + n]) for n, name in enumerate(names)}
    return raw


def read_attachments(path: _PathLike) -> dict[str, bytes]:
    """The photos kept in a record, by the key that their events give."""
    kept = (content for kind, content in RecordTail(path).blocks(None) if kind == blocks.ATTACHMENT)
    return {key.decode(): data for key, _, data in (item.partition(b"\n") for item in kept)}


_FIRST_COLUMNS = (("deformation", "mm"), ("force", "kN"))


@dataclass
class _News:
    rows: Rows | None = None
    missing: int = 0
    events: list[Event] = field(default_factory=list)
    scans: list[Scan] = field(default_factory=list)


class RecordTail:
    """Follows a record. ``progress`` and ``simulator`` are what a resumed test starts from.

    Without ``others``, only time, deformation and force are read, which is quicker.
    """

    def __init__(self, path: _PathLike, others: bool = True) -> None:
        self.path = Path(path)
        self.header: RecordHeader | None = None
        self.progress: dict[str, Any] = {}
        self.samples = 0
        self.behind = False
        """Whether the last read stopped at its limit rather than at the end of the file."""
        self._offset = len(blocks.FIRST_LINE)
        self._specimen: Specimen | None = None
        self._plan: Plan | None = None
        self._verdict: dict[str, Any] | None = None
        self._others = others
        self._size, self._in_bulk = 0, False
        self._last_samples = (blocks.SAMPLES, b"")
        self._warnings: list[Message] = []

    @property
    def simulator(self) -> list[float]:
        """The simulator's state after the last samples read."""
        kind, content = self._last_samples
        if self.header is None or not content:
            return []
        return _REST[kind](content, len(self.header.columns))[1]

    def read_new(
        self, most: int | None = _PIECE, progress: Callable[[float], None] | None = None
    ) -> Dataset | None:
        """What was added since the last call, in about ``most`` bytes. None before the header."""
        news, began = _News(), self._offset
        if most is not None and not self.path.exists():
            return None
        for data, starts, ends in self._stretches(most):
            if self.header is not None and news.rows is None:
                more = self.behind and most is None
                news.rows = self._no_rows(self.header, self._size - began if more else 0)
            self._take_all(data, starts, ends, news)
            if progress is not None:
                progress(min(self._offset / self._size, 1.0))
        if news.missing:
            self._warnings.append(Message("record-gap", count=news.missing))
        return None if self.header is None else self._dataset(self.header, news)

    def skip_to(self, offset: int) -> None:
        """Pass over what the file held before this byte; for ``new_events``."""
        self._offset = max(self._offset, offset)

    def new_events(self) -> list[Event]:
        """Only the events added since the last call."""
        found = (content for kind, content in self.blocks(None) if kind == blocks.EVENT)
        return [event_from_json(json.loads(content)) for content in found]

    def blocks(self, most: int | None) -> Iterator[tuple[int, bytes]]:
        """The kind and content of each sound block not yet seen."""
        for data, starts, ends in self._stretches(most):
            for start, end in zip(starts.tolist(), ends.tolist(), strict=True):
                yield data[start + CONTENT - 1], bytes(data[start + CONTENT : end])

    def _stretches(self, most: int | None) -> Iterator[tuple[bytearray, Offsets, Offsets]]:
        """Bytes not yet seen, with the starts and ends of their sound blocks.

        Each stretch stays as it is until the next is asked for.
        """
        wanted, data = most or _STRETCH, bytearray()
        while True:
            base, data = self._offset, self._read(wanted, data)
            self.behind = len(data) == wanted
            starts, ends = sound_spans(data, self._in_bulk)
            if len(starts):
                self._pass(data, starts, ends)
                yield data, starts, ends
            if not self.behind or (most is not None and self._offset > base):
                return
            if self._offset == base:  # a block, or a damaged stretch, longer than the piece
                wanted *= 2

    def _read(self, size: int, used: bytearray) -> bytearray:
        """The next bytes; into the buffer that was ``used`` before, if that is of their size."""
        try:
            with self.path.open("rb") as file:
                self._size = os.fstat(file.fileno()).st_size
                self._in_bulk |= self._size - self._offset >= _BULK_FROM
                size = min(size, max(self._size - self._offset, 0))
                data = used if len(used) == size else bytearray(size)
                file.seek(self._offset)
                count = file.readinto(data)
        except OSError as error:
            raise unreadable(self.path, error) from None
        return data if count == size else data[:count]

    def _pass(self, data: bytearray, starts: Offsets, ends: Offsets) -> None:
        """Move on past these blocks, noting the header and whatever lies between them."""
        expected = np.concatenate([[0], ends[:-1]])
        for index in np.flatnonzero(starts > expected).tolist():
            at, size = int(expected[index]), int(starts[index] - expected[index])
            self._warnings.append(Message("record-damaged", offset=self._offset + at, size=size))
        self._offset += int(ends[-1])
        if self.header is None:
            for index in np.flatnonzero(_kinds(data, starts) == blocks.HEADER)[:1]:
                self._take_header(json.loads(data[starts[index] + CONTENT : ends[index]]))

    def _take_all(self, data: bytearray, starts: Offsets, ends: Offsets, news: _News) -> None:
        kinds, last = _kinds(data, starts), 0
        if self.header is not None and news.rows is not None:
            found = sample_blocks(data, starts, ends, len(self.header.columns))
            if len(found.places):
                news.rows.add(found, self._in_bulk)
                self._count_samples(found, news)
                last = int(found.places[-1])
        told = (kinds != blocks.SAMPLES) & (kinds != blocks.WIDE)
        told[:last] &= kinds[:last] != blocks.VERDICT  # samples cancel it
        told[np.flatnonzero(kinds == blocks.PROGRESS)[:-1]] = False  # only the last counts
        for index in np.flatnonzero(told).tolist():
            self._take(int(kinds[index]), data[starts[index] + CONTENT : ends[index]], news)

    def _count_samples(self, found: SampleBlocks, news: _News) -> None:
        expected = np.concatenate([[self.samples], found.first_samples + found.counts])
        news.missing += int(np.maximum(found.first_samples - expected[:-1], 0).sum())
        self.samples, self._verdict = int(expected[-1]), None
        content = bytes(found.data[found.starts[-1] + CONTENT : found.ends[-1]])
        self._last_samples = (blocks.WIDE if found.wide[-1] else blocks.SAMPLES, content)

    def _no_rows(self, header: RecordHeader, ahead: int) -> Rows:
        columns = len(header.columns)
        return Rows(columns, columns if self._others else LEADING, ahead)

    def _take_header(self, stored: dict[str, Any]) -> None:
        if stored["format"] > blocks.FORMAT:
            too_new = Message("record-too-new", found=stored["format"], known=blocks.FORMAT)
            raise refusal(too_new, Place(str(self.path)))
        self.header = header_from_json(stored)
        if self.header.specimen_text:
            self._specimen = parse_specimen(self.header.specimen_text, str(self.path))

    def _take(self, kind: int, content: bytearray, news: _News) -> None:
        if kind == blocks.EVENT:
            news.events.append(event_from_json(json.loads(content)))
        elif kind == blocks.SCAN:
            news.scans.append(scan_from_json(json.loads(content)))
        elif kind == blocks.PROGRESS:
            self.progress = json.loads(content)
        elif kind == blocks.PLAN:
            self._plan = Plan.from_json(json.loads(content))
        elif kind == blocks.VERDICT:
            self._verdict = json.loads(content)

    def _dataset(self, header: RecordHeader, news: _News) -> Dataset:
        rows = news.rows or self._no_rows(header, 0)
        deformation, force, *others = (
            Column(name, unit or None, values)
            for (name, unit), values in zip(header.columns, rows.values, strict=False)
        )
        warnings, self._warnings = tuple(self._warnings), []
        return Dataset(
            file=str(self.path),
            deformation_column=deformation,
            force_column=force,
            time=rows.time,
            others=tuple(others),
            specimen=self._specimen,
            gate=header.gate,
            load_drop=header.load_drop,
            warnings=warnings,
            events=tuple(news.events),
            scans=tuple(news.scans),
            header=header,
            changed_plan=self._plan,
            verdict=self._verdict,
        )


def _kinds(data: bytearray, starts: Offsets) -> NDArray[np.uint8]:
    return at_every_byte(data, "u1")[starts + blocks.FRAME.size]
