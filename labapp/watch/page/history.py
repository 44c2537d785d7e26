"""Reads a growing record for the page: its loops, its log, β and the results of the live models."""

from collections import deque
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from labapp.domain.dataset import Dataset, Event, RecordHeader
from labapp.domain.specimen import Specimen
from labapp.domain.status import Status
from labapp.files.record.tail_reader import RecordTail
from labapp.live.loops import Loops, Rows
from labapp.live.models import LiveModels, LiveResults

LOG_LENGTH = 200  # events; the page shows the latest
_PIECE = 1_000_000  # bytes of the record at a time


@dataclass(frozen=True, eq=False)
class Recorded:
    """What the record has given so far. While it is ``behind``, more is yet to be read.

    ``finished`` holds the loops of the finished ``cycles``, and ``live`` the one under way, both
    as thinned rows of (deformation, force).
    """

    header: RecordHeader | None = None
    specimen: Specimen | None = None
    finished: Rows = field(default_factory=lambda: np.empty((0, 2)))
    live: Rows = field(default_factory=lambda: np.empty((0, 2)))
    cycles: int = 0
    events: tuple[Event, ...] = ()
    event_count: int = 0
    beta: float | None = None
    miner: float | None = None
    results: LiveResults = field(default_factory=LiveResults)
    behind: bool = True


class History:
    """Keeps a bounded picture of a record of any length."""

    def __init__(self, record: Path) -> None:
        self._tail = RecordTail(record, others=False)
        self._models: LiveModels | None = None
        self._loops = Loops(2)
        self._events: deque[Event] = deque(maxlen=LOG_LENGTH)
        self._samples = self._cycles = self._event_count = 0

    def read(self, record: Path, status: Status) -> Recorded:
        """Read the next piece of the record, which the station may have moved."""
        self._tail.follow(record)
        if (part := self._tail.read_new(_PIECE)) is None:
            return Recorded(behind=self._tail.behind)
        models = self._models = self._models or LiveModels(part, None)
        models.feed(part)
        self._add_loops(part, [cycle.last_sample for cycle in models.analyzer.cycles(self._cycles)])
        self._events += part.events
        self._event_count += len(part.events)
        progress, behind = models.analyzer.progress(), self._tail.behind
        return Recorded(
            part.header,
            part.specimen,
            self._loops.history,
            self._loops.live,
            self._cycles,
            tuple(self._events),
            self._event_count,
            None if behind else progress.beta,
            None if behind else progress.miner,
            LiveResults() if behind else models.results(status),
            behind,
        )

    def _add_loops(self, part: Dataset, ends: list[int]) -> None:
        """``ends`` are the last samples of the cycles that this part finishes."""
        if part.force is None:
            return
        rows = np.column_stack([part.deformation, part.force]).astype(float)
        *whole, rest = np.split(rows, [max(end + 1 - self._samples, 0) for end in ends])
        for cycle in whole:
            self._loops.extend(cycle)
            self._loops.finish_cycle()
        self._loops.extend(rest)
        self._samples, self._cycles = self._samples + len(rows), self._cycles + len(ends)
