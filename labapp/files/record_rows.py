"""The rows of many blocks of samples, gathered into a column for each channel."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from labapp.files import record_blocks as blocks
from labapp.files.record_scanning import Offsets, at_every_byte
from labapp.files.record_wide import LEADING, wide_rows

CONTENT = blocks.FRAME.size + 1  # from a block's start
_AT_ONCE = 300_000  # bytes of rows turned into columns; they fit the processor's cache


class Rows:
    """Collects the first ``kept`` of a record's ``columns``, out of about ``size`` bytes."""

    def __init__(self, columns: int, kept: int, size: int) -> None:
        self._columns, self._size = columns, size
        self._time = np.empty(0)
        self._values = np.empty((kept, 0), np.float32)
        self._count = self._bytes = 0

    @property
    def time(self) -> NDArray[np.float64]:
        """The time of each row, in s."""
        return self._time[: self._count]

    @property
    def values(self) -> NDArray[np.float32]:
        """An array for each column."""
        return self._values[:, : self._count]

    def add(self, data: bytearray, starts: Offsets, ends: Offsets) -> None:
        """Take the rows of the blocks of samples that lie at these places."""
        counts = numbers(data, starts)[1]
        self._make_room(int(counts.sum()), int((ends - starts).sum()))
        wide = at_every_byte(data, "u1")[starts + blocks.FRAME.size] == blocks.WIDE
        batch = np.cumsum(counts) * 4 * self._columns // _AT_ONCE
        changes = np.flatnonzero((wide[1:] != wide[:-1]) | (batch[1:] != batch[:-1])) + 1
        for first, last in pairwise([0, *changes.tolist(), len(starts)]):
            part = slice(first, last)
            self._add_alike(data, starts[part], ends[part], counts[part], wide[first])

    def _add_alike(
        self, data: bytearray, starts: Offsets, ends: Offsets, counts: Offsets, wide: bool
    ) -> None:
        times_at = starts + CONTENT + blocks.SAMPLES_HEAD.size
        time = _gathered(data, times_at, counts, 8).view("<f8")
        if wide and len(self._values) > LEADING:
            spans = zip((starts + CONTENT).tolist(), ends.tolist(), strict=True)
            view = memoryview(data)
            rows = wide_rows([bytes(view[start:end]) for start, end in spans], self._columns)
        else:
            width = LEADING if wide else self._columns
            rows = _gathered(data, times_at + 8 * counts, counts, 4 * width).view("<f4")
            rows = rows.reshape(-1, width)
        span = slice(self._count, self._count + len(time))
        self._time[span], self._values[:, span] = time, rows.T[: len(self._values)]
        self._count = span.stop

    def _make_room(self, rows: int, size: int) -> None:
        self._bytes += size
        needed = self._count + rows
        if needed > len(self._time):
            # Room for the whole file at this density; pages never written cost nothing.
            room = (
                needed if self._size <= 0 else int(1.1 * needed * max(self._size / self._bytes, 1))
            )
            time, values = self.time, self.values
            self._time = np.empty(room)
            self._values = np.empty((len(values), room), np.float32)
            self._time[: self._count], self._values[:, : self._count] = time, values


def numbers(data: bytearray, starts: Offsets) -> tuple[Offsets, Offsets]:
    """The number of each block's first sample, and its count of rows."""
    first = at_every_byte(data, "<i8")[starts + CONTENT]
    return first, at_every_byte(data, "<u4")[starts + CONTENT + 8].astype(np.int64)


def _gathered(data: bytearray, starts: Offsets, counts: Offsets, size: int) -> NDArray[np.uint8]:
    """The bytes of ``counts`` items of ``size`` from each start, one after another."""
    most = int(counts.max())
    if most and most * len(counts) < 2 * counts.sum() and starts[-1] + size * most <= len(data):
        # Nearly all blocks are of one length: copy that much of each, then drop the surplus.
        items = at_every_byte(data, f"V{size * most}")[starts].view(f"V{size}")
        return items[(np.arange(most) < counts[:, None]).reshape(-1)].view(np.uint8)
    places = np.repeat(starts - size * (np.cumsum(counts) - counts), counts)
    places += np.arange(0, size * len(places), size)
    return at_every_byte(data, f"V{size}")[places].view(np.uint8)
