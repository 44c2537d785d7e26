"""Readings from devices of different rates, brought onto one even time base."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

Table = NDArray[np.float64]


class DeviceReadings:
    """Buffers one device's readings. A gap over ``bridge`` seconds is not interpolated."""

    def __init__(self, names: Sequence[str], bridge: float) -> None:
        self.names = names
        self.bridge = bridge
        self.latest = -math.inf
        self._rows: list[list[float]] = []
        self._raw: list[list[float]] = []
        self._taken = 0

    def add(self, time: float, values: Sequence[float], raw: Sequence[float] | None = None) -> None:
        """Take one reading, at a test time in s."""
        self.latest = time = max(time, self.latest + 1e-9)
        self._rows.append([time, *values])
        if raw is not None:
            self._raw.append([time, *raw])

    def time_after(self, time: float) -> float:
        """When the next reading after this time was taken; infinite if there is none yet."""
        return next((row[0] for row in self._rows if row[0] > time), math.inf)

    def take_raw(self, times: Table) -> tuple[Table, int]:
        """The raw readings since the last call, with time as their first column.

        Above them stand those earlier ones that rows at these times rest on; their count follows.
        """
        raw, taken, stamp = self._raw, self._taken, itemgetter(0)
        repeated = min(taken, bisect_left(raw, times[-1], key=stamp) + 1)
        table = np.array(raw[:repeated] + raw[taken:], np.float64).reshape(-1, 1 + len(self.names))
        self._raw = raw[max(bisect_right(raw, times[-1], key=stamp) - 1, 0) :]
        self._taken = len(self._raw)
        return table, repeated

    def at(self, times: Table) -> dict[str, Table]:
        """Each channel at these times, linear between readings; NaN where there were none."""
        table = np.array(self._rows, dtype=np.float64).reshape(-1, 1 + len(self.names))
        stamps = table[:, 0]
        self._rows = self._rows[max(int(stamps.searchsorted(times[-1], "right")) - 1, 0) :]
        columns = list(zip(self.names, table.T[1:], strict=True))
        covered = len(stamps) > 1 and stamps[0] <= times[0] and stamps[-1] >= times[-1] - 1e-6
        if covered and (stamps[1:] - stamps[:-1]).max() <= self.bridge and np.isfinite(table.sum()):
            return {name: np.interp(times, stamps, values) for name, values in columns}
        return {name: self._patchy(times, stamps, values) for name, values in columns}

    def _patchy(self, times: Table, stamps: Table, values: Table) -> Table:
        good = np.isfinite(values)
        if not good.any():
            return np.full(len(times), math.nan)
        stamps = stamps[good]
        bounds = np.concatenate([[-math.inf], stamps, [math.inf]])
        after = bounds[stamps.searchsorted(times - 1e-6) + 1]
        before = bounds[stamps.searchsorted(times + 1e-6)]
        return np.where(
            after - before <= self.bridge, np.interp(times, stamps, values[good]), np.nan
        )


@dataclass(frozen=True)
class Rows:
    """Aligned samples: a time and a value of each column."""

    time: Table
    values: NDArray[np.float32]


class Aligner:
    """Makes a row every ``interval`` seconds, as soon as every live device has read past it.

    Given a ``scanned`` stream, it makes a row at each of its readings instead, and no others.
    """

    def __init__(
        self,
        streams: Sequence[DeviceReadings],
        columns: Sequence[str],
        derive: Callable[[dict[str, Any]], None],
        interval: float,
        first: int = 0,
        scanned: DeviceReadings | None = None,
    ) -> None:
        self._streams = streams
        self._columns = columns
        self._derive = derive
        self._interval = interval
        self._next = first
        self._scanned, self._last = scanned, -math.inf

    def rows(self, now: float, longest: float) -> Rows | None:
        """The next rows that are ready at this test time, spanning ``longest`` seconds at most."""
        ready = min(max(stream.latest, now - stream.bridge) for stream in self._streams)
        times = self._times(min(ready, now), longest)
        if not len(times):
            return None
        channels: dict[str, Any] = {}
        for stream in self._streams:
            channels |= stream.at(times)
        values = np.empty((len(times), len(self._columns)), np.float32)
        with np.errstate(all="ignore"):
            self._derive(channels)
            for number, name in enumerate(self._columns):
                values[:, number] = channels[name]
        return Rows(times, values)

    def _times(self, ready: float, longest: float) -> Table:
        if self._scanned is not None:
            if (time := self._scanned.time_after(self._last)) > ready:
                return np.empty(0)
            self._last = time
            return np.array([time])
        first, end = self._next, math.floor(ready / self._interval + 1e-6) + 1
        self._next = max(min(end, first + max(int(longest / self._interval), 1)), first)
        return np.arange(first, self._next, dtype=np.float64) * self._interval
