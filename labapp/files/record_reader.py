"""Reading a record: whole, or bit by bit while it is being written."""

import json
import os
from collections.abc import Iterator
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
from labapp.files.record_values import event_from_json, header_from_json, scan_from_json
from labapp.files.specimen_file import parse_specimen
from labapp.files.text import unreadable
from labapp.wording import Message

SUFFIX = ".labrec"
_PIECE = 8_000_000  # bytes read at a time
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


def read_record(path: _PathLike) -> Dataset:
    """Everything sound in a record. What is damaged or missing is named in its warnings."""
    tail = RecordTail(path)
    dataset = tail.read_new(most=None)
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
    pieces = [content for kind, content in tail.blocks(None) if kind == blocks.SAMPLES]
    if tail.header is None or not pieces:
        return {}
    tables = [blocks.samples_rest(piece, len(tail.header.columns))[0] for piece in pieces]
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
    time: bytearray = field(default_factory=bytearray)
    values: bytearray = field(default_factory=bytearray)
    events: list[Event] = field(default_factory=list)
    scans: list[Scan] = field(default_factory=list)


class RecordTail:
    """Follows a record. ``progress`` and ``simulator`` are what a resumed test starts from."""

    def __init__(self, path: _PathLike) -> None:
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
        self._last_samples = b""
        self._warnings: list[Message] = []

    @property
    def simulator(self) -> list[float]:
        """The simulator's state after the last samples read."""
        if self.header is None or not self._last_samples:
            return []
        return blocks.samples_rest(self._last_samples, len(self.header.columns))[1]

    def read_new(self, most: int | None = _PIECE) -> Dataset | None:
        """What was added since the last call, in about ``most`` bytes. None before the header."""
        news, missing = _News(), 0
        if most is not None and not self.path.exists():
            return None
        for kind, content in self.blocks(most):
            if kind != blocks.SAMPLES:
                self._take(kind, content, news)
            elif self.header is not None:
                first, count = blocks.SAMPLES_HEAD.unpack_from(content)
                split = blocks.SAMPLES_HEAD.size + 8 * count
                news.time += content[blocks.SAMPLES_HEAD.size : split]
                news.values += content[split : split + 4 * count * len(self.header.columns)]
                missing += max(first - self.samples, 0)
                self.samples, self._last_samples, self._verdict = first + count, content, None
        if missing:
            self._warnings.append(Message("record-gap", count=missing))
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
        wanted = most or _PIECE
        while True:
            base, data = self._offset, self._read(wanted)
            self.behind = len(data) == wanted
            for start, end in blocks.sound_blocks(data):
                if (skipped := base + start - self._offset) > 0:
                    damaged = Message("record-damaged", offset=self._offset, size=skipped)
                    self._warnings.append(damaged)
                self._offset = base + end
                kind_at = start + blocks.FRAME.size
                if data[kind_at] == blocks.HEADER and self.header is None:
                    self._take_header(json.loads(data[kind_at + 1 : end]))
                yield data[kind_at], data[kind_at + 1 : end]
            if not self.behind or (most is not None and self._offset > base):
                return
            if self._offset == base:  # a block, or a damaged stretch, longer than the piece
                wanted *= 2

    def _read(self, size: int) -> bytes:
        try:
            with self.path.open("rb") as file:
                file.seek(self._offset)
                return file.read(min(size, max(os.fstat(file.fileno()).st_size - self._offset, 0)))
        except OSError as error:
            raise unreadable(self.path, error) from None

    def _take_header(self, stored: dict[str, Any]) -> None:
        if stored["format"] > blocks.FORMAT:
            too_new = Message("record-too-new", found=stored["format"], known=blocks.FORMAT)
            raise refusal(too_new, Place(str(self.path)))
        self.header = header_from_json(stored)
        if self.header.specimen_text:
            self._specimen = parse_specimen(self.header.specimen_text, str(self.path))

    def _take(self, kind: int, content: bytes, news: _News) -> None:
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
        rows = np.frombuffer(news.values, "<f4").reshape(-1, len(header.columns))
        by_channel = np.ascontiguousarray(rows.T)
        deformation, force, *others = (
            Column(name, unit or None, values)
            for (name, unit), values in zip(header.columns, by_channel, strict=True)
        )
        warnings, self._warnings = tuple(self._warnings), []
        return Dataset(
            file=str(self.path),
            deformation_column=deformation,
            force_column=force,
            time=np.frombuffer(news.time, "<f8"),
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
