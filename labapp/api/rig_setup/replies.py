"""Notes when a device was asked, and when and what it answered."""

import time
from collections import deque
from collections.abc import Sequence
from typing import Any, NamedTuple

from labapp_drivers.interfaces import DeviceError, Instrument, Reading

MOST_REPLIES = 20_000  # of one device; older ones are dropped


class Reply(NamedTuple):
    """The newest raw values of one request, or None if it failed. Times are in s.

    ``age`` is how old the values were on arrival, as far as the PC can know.
    """

    arrived: float
    age: float
    values: Sequence[float] | None


class ReplyLog:
    """The replies of one device. They are kept only while ``replies`` is not None."""

    def __init__(self) -> None:
        self.replies: deque[Reply] | None = None
        self.asked = 0.0

    def add(self, age: float | None, values: Sequence[float] | None) -> None:
        """Keep a reply that has just come. With no ``age``, it is as old as its request."""
        now, replies = time.perf_counter(), self.replies
        if replies is not None:
            replies.append(Reply(now, now - self.asked if age is None else age, values))


class TimedInstrument:
    """An instrument whose replies go into a log too."""

    def __init__(self, instrument: Instrument, log: ReplyLog) -> None:
        self._instrument, self._log = instrument, log

    def __getattr__(self, name: str) -> Any:
        return getattr(self._instrument, name)

    def read(self) -> Sequence[Reading]:
        """Read the instrument."""
        self._log.asked = time.perf_counter()
        try:
            readings = self._instrument.read()
        except DeviceError:
            self._log.add(None, None)
            raise
        if readings:
            streamed = readings[-1].age or len(readings) > 1
            self._log.add(readings[-1].age if streamed else None, readings[-1].values)
        return readings
