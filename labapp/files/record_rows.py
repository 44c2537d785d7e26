"""The rows of many blocks of samples, gathered into a column for each channel."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from labapp.files import record_blocks as blocks
from labapp.files.record_blocks import CONTENT, LEADING
from labapp.files.record_scanning import Offsets, address, at_every_byte, record_kernel
from labapp.files.record_wide import wide_rows

_HEAD = np.dtype([("kind", "u1"), ("first", "<i8"), ("count", "<u4")])
_AT_ONCE = 300_000  # bytes of rows turned into columns; they fit the processor's cache


@dataclass(frozen=True)
class SampleBlocks:
    """The blocks of samples in some ``data``. ``places`` number them among all its blocks."""

    data: bytearray
    places: Offsets
    starts: Offsets
    ends: Offsets
    first_samples: Offsets
    counts: Offsets
    wide: NDArray[np.bool_]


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

    def add(self, found: SampleBlocks, in_bulk: bool) -> None:
        """Take the rows of these blocks."""
        data, starts, ends = found.data, found.starts, found.ends
        counts, wide = found.counts, found.wide
        self._make_room(int(counts.sum()), int((ends - starts).sum()))
        if in_bulk and not (len(self._values) > LEADING and wide.any()):
            self._add_in_bulk(data, starts, counts)
            return
        batch = np.cumsum(counts) * 4 * self._columns // _AT_ONCE
        changes = np.flatnonzero((wide[1:] != wide[:-1]) | (batch[1:] != batch[:-1])) + 1
        for first, last in pairwise([0, *changes.tolist(), len(starts)]):
            part = slice(first, last)
            self._add_alike(data, starts[part], ends[part], counts[part], wide[first])

    def _add_in_bulk(self, data: bytearray, starts: Offsets, counts: Offsets) -> None:
        found = (address(data), starts.ctypes.data, counts.ctypes.data, len(starts), self._columns)
        into = (self._time[self._count :].ctypes.data, self._values[:, self._count :].ctypes.data)
        self._count += record_kernel("gather")(*found, len(self._values), *into, len(self._time))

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


def sample_blocks(data: bytearray, starts: Offsets, ends: Offsets, columns: int) -> SampleBlocks:
    """Of these blocks, those of samples. One that is shorter than its rows is left out."""
    places = np.flatnonzero(ends - starts >= blocks.FRAME.size + _HEAD.itemsize)
    starts, ends = starts[places], ends[places]
    heads = at_every_byte(data, f"V{_HEAD.itemsize}")[starts + blocks.FRAME.size].view(_HEAD)
    counts, wide = heads["count"].astype(np.int64), heads["kind"] == blocks.WIDE
    size = _HEAD.itemsize + counts * np.where(wide, 8 + 4 * LEADING, 8 + 4 * max(columns, LEADING))
    kept = (wide | (heads["kind"] == blocks.SAMPLES)) & (starts + blocks.FRAME.size + size <= ends)
    found = (places, starts, ends, heads["first"], counts, wide)
    return SampleBlocks(data, *(column[kept] for column in found))


def _gathered(data: bytearray, starts: Offsets, counts: Offsets, size: int) -> NDArray[np.uint8]:
    """The bytes of ``counts`` items of ``size`` from each start, one after another."""
    places = np.repeat(starts - size * (np.cumsum(counts) - counts), counts)
    places += np.arange(0, size * len(places), size)
    return at_every_byte(data, f"V{size}")[places].view(np.uint8)
