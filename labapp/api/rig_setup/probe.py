"""Reads a rig's devices outside a test, to set it up. No real actuator is ever commanded."""

import math
from collections import deque
from dataclasses import dataclass, field
from statistics import fmean

import numpy as np

from labapp.api.rig_setup.device_readers import DeviceFeed, Practice, ReaderThread, work_for
from labapp.api.rig_setup.partial_rig import PartialRig
from labapp.api.rig_setup.replies import MOST_REPLIES, Reply
from labapp.control.measuring import SETTLING
from labapp.wording import Message


@dataclass(frozen=True)
class Capture:
    """The mean of a channel's raw readings over the last half second, and their range."""

    raw: float
    scatter: float = 0.0


@dataclass(frozen=True)
class Readings:
    """The latest readings. A channel with no fresh, good one is not in ``raw`` or ``values``.

    ``errors`` are by device and ``faults`` by channel. Values are calibrated, but not zeroed.
    """

    answering: frozenset[str] = frozenset()
    errors: dict[str, Message] = field(default_factory=dict)
    faults: dict[str, Message] = field(default_factory=dict)
    raw: dict[str, float] = field(default_factory=dict)
    values: dict[str, float] = field(default_factory=dict)


class Probe:
    """Reads the devices of a partial rig in the background. Only ``close`` ever waits.

    Each real device has a thread, and is locked as a station would lock it. A simulated or emulated
    rig is read in one thread, while its simulated actuator moves a little.
    """

    def __init__(self) -> None:
        self.practice = Practice()
        self._partial_rig = PartialRig()
        self._threads: dict[str, ReaderThread] = {}
        self._stopping: list[ReaderThread] = []

    @property
    def released(self) -> bool:
        """Whether every device has been closed."""
        return not any(thread.is_alive() for thread in (*self._threads.values(), *self._stopping))

    @property
    def devices(self) -> set[str]:
        """The names of the devices that are being read."""
        return {feed.device.name for feed in self._feeds()}

    def watch(self, partial_rig: PartialRig) -> None:
        """Read this rig from now on. A device whose settings and inputs stay is not reopened."""
        self._partial_rig, wanted = partial_rig, work_for(partial_rig, self.practice)
        self._stopping = [thread for thread in self._stopping if thread.is_alive()]
        for key in self._threads.keys() - wanted.keys():
            self._stopping.append(self._threads.pop(key))
            self._stopping[-1].ending.set()
        for key in wanted.keys() - self._threads.keys():
            self._threads[key] = ReaderThread(*wanted[key], after=list(self._stopping))

    def stop(self) -> None:
        """Close every device as soon as its present call returns, without waiting for that."""
        self.watch(PartialRig())

    def close(self) -> None:
        """Stop, and wait until every device has been closed."""
        self.stop()
        for thread in self._stopping:
            thread.join()

    def read(self) -> Readings:
        """Return the latest reading of every channel, with calibrations and formulas applied."""
        answers = {feed.device.name: (feed, feed.latest()) for feed in self._feeds()}
        found = Readings(
            answering=frozenset(n for n, (feed, a) in answers.items() if a and a.error is None),
            errors={n: a.error for n, (feed, a) in answers.items() if a and a.error},
        )
        for channel in self._partial_rig.wired.channels:
            feed, answer = answers.get(channel.device or "", (None, None))
            name, value = channel.name, math.nan
            if channel.formula and found.values.keys() >= set(channel.formula.names):
                with np.errstate(all="ignore"):
                    value = float(channel.formula(found.values))
            elif feed and answer and answer.values is not None:
                at = feed.inputs.index(channel.input)
                if math.isfinite(raw := answer.values[at]):
                    found.raw[name], value = raw, float(channel.calibration(raw))
                    if not math.isfinite(value):
                        found.faults[name] = Message("outside-calibration", channel=name, raw=raw)
                elif answer.faults and at in answer.faults:
                    found.faults[name] = answer.faults[at]
            if math.isfinite(value) and name in self._partial_rig.usable_channels:
                found.values[name] = value
        return found

    def capture(self, name: str) -> Capture | None:
        """Average a measured channel's recent raw readings; None while it has no fresh one."""
        if name not in self.read().raw:
            return None
        channel = self._partial_rig.wired.channel(name)
        feed = next(feed for feed in self._feeds() if feed.device.name == channel.device)
        answers, at = feed.answers.copy(), feed.inputs.index(channel.input)
        since = answers[-1].stamp - SETTLING
        recent = [a.values[at] for a in answers if a.values is not None and a.stamp >= since]
        recent = [raw for raw in recent if math.isfinite(raw)]
        return Capture(fmean(recent), max(recent) - min(recent)) if recent else None

    def begin_timing(self) -> None:
        """Keep every reply from now on."""
        for feed in self._feeds():
            feed.log.replies = deque(maxlen=MOST_REPLIES)

    def end_timing(self) -> dict[str, list[Reply]]:
        """Return each device's replies since ``begin_timing``, and keep no more."""
        kept = {}
        for feed in self._feeds():
            replies, feed.log.replies = feed.log.replies, None
            kept[feed.device.name] = list(replies.copy() if replies else ())
        return kept

    def _feeds(self) -> list[DeviceFeed]:
        return [feed for thread in self._threads.values() for feed in thread.feeds]
