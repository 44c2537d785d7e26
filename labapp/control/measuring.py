"""Turns raw readings into the channels' latest values: calibration, zeros and formulas."""

import math
from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean
from typing import Any, NamedTuple

from labapp.domain.dataset import Mark
from labapp.domain.rig import Rig
from labapp.wording import Message

SETTLING = 0.5  # s of readings that a zero is the mean of


class ReadBack(NamedTuple):
    """The position (mm) that an actuator's controller says it holds, and when it said so.

    It is not ``independent`` where the controller only repeats its measured position. ``step``
    is its smallest move, and ``tolerance`` the error of an analogue read-back, both in mm.
    """

    position: float = math.nan
    stamp: float = -math.inf
    independent: bool = True
    step: float = 0.0
    tolerance: float = 0.0


def read_back_key(device: str) -> str:
    """The name under which a frame keeps the time and the fault of a device's read-back."""
    return f"{device}: command"


def handshake_key(device: str) -> str:
    """The name under which a frame keeps the time and the fault of a device's digital lines."""
    return f"{device}: handshake"


class ReadingFrame:
    """The latest good value of every channel, and when each measured one was taken.

    ``unzeroed`` is a channel's place in its sensor's range. ``faults`` says why a channel or a
    device last gave no value. ``aside`` names the gauges that are out of use. ``origins`` are
    the first readings of gauges that were not zeroed, and ``zeroed`` names the channels that
    were. ``zeroings`` counts the changes to all these, after which a reading may rightly differ
    from the one before.

    A scanned channel has its value of the last scan. If that gave none, it is NaN, and ``marks``
    says why. ``marks`` is replaced, and never changed in place.
    """

    def __init__(self, names: Iterable[str]) -> None:
        self.values = dict.fromkeys(names, math.nan)
        self.raw = dict(self.values)
        self.unzeroed = dict(self.values)
        self.stamps = dict.fromkeys(self.values, -math.inf)
        # In step-wise loading: when each value's scan began, and whether one is under way.
        self.scanned_at, self.scanning = dict(self.stamps), False
        self.faults: dict[str, Message] = {}
        self.read_backs: dict[str, ReadBack] = {}
        self.inputs: dict[str, bool] = {}  # whether each input of the handshake is on
        self.aside: frozenset[str] = frozenset()
        self.origins: dict[str, float] = {}
        self.zeroed: set[str] = set()
        self.zeroings = 0
        self.marks: Mapping[str, Mark] = {}


class Measurement:
    """Calibrates each reading and keeps ``frame``, the latest values of a rig, up to date."""

    def __init__(self, rig: Rig) -> None:
        self.frame = ReadingFrame(channel.name for channel in rig.channels)
        self.zeros = {channel.name: 0.0 for channel in rig.channels if channel.device}
        self.stand_ins: dict[str, tuple[str | None, float]] = {}
        """For a gauge that is out of use: the partner that it copies, and their difference."""
        self.without_zero: set[str] = set()
        """The scanned gauges that no scan has zeroed yet."""
        self.dropped_scanned: list[str] = []
        self._inputs = {
            device.name: [(c.name, c.calibration) for c in rig.channels if c.device == device.name]
            for device in rig.devices
        }
        self._formulas = [
            (c.name, c.formula, rig.is_scanned(c.name)) for c in rig.channels if c.formula
        ]
        self._recent: dict[str, deque[float]] = {
            c.name: deque(maxlen=max(round(SETTLING / rig.device(c.device).poll), 1))
            for c in rig.channels
            if c.device
        }
        # Two scans show whether a gauge is steady, but the rig may have moved between them.
        self._stepped = {name for name in self._recent if rig.is_stepped(name)}
        self._recent |= {name: deque(maxlen=2) for name in self._stepped}

    def take(self, device: str, stamp: float, raw: Sequence[float]) -> list[float]:
        """Take one reading of a device, and return its calibrated values. NaN is no reading."""
        frame, taken = self.frame, []
        for (name, calibration), number in zip(self._inputs[device], raw, strict=True):
            value = float(calibration(number))
            frame.raw[name] = number
            if math.isfinite(value):
                self._recent[name].append(value)
                frame.unzeroed[name] = value
                value -= self.zeros[name]
            elif math.isfinite(number):
                frame.faults[name] = Message("outside-calibration", channel=name, raw=number)
            if name in self.stand_ins:
                value = self._copied(name)
            if math.isfinite(value):
                frame.values[name], frame.stamps[name] = value, stamp
            taken.append(value)
        for at, (name, _) in enumerate(self._inputs[device] if self.stand_ins else ()):
            if name in self.stand_ins and math.isfinite(taken[at]):  # its partner may come later
                taken[at] = frame.values[name] = self._copied(name)
        return taken

    def take_read_back(self, device: str, read: ReadBack) -> None:
        """Take what an actuator's controller says that it holds."""
        if math.isfinite(read.position):
            self.frame.read_backs[device] = read
            self.frame.stamps[read_back_key(device)] = read.stamp
            self.frame.faults.pop(read_back_key(device), None)

    def derive(self, values: dict[str, Any], keep_scanned: bool = False) -> None:
        """Add the derived channels to measured values, be they numbers or arrays.

        With ``keep_scanned``, those that need a scan keep their values of that scan's instant.
        """
        for name, formula, needs_scan in self._formulas:
            if not needs_scan or not (keep_scanned or {*formula.names} - values.keys()):
                values[name] = formula(values)

    def settled(self, name: str) -> float:
        """A measured channel's mean over the last half second, or its last scan, before zeroing."""
        if name in self._stepped:
            return self.frame.unzeroed[name]
        return fmean(self._recent[name]) if self._recent[name] else math.nan

    def set_zeros(self, zeros: Mapping[str, float]) -> None:
        """Set new zero offsets for these channels."""
        for name, zero in zeros.items():
            if math.isfinite(zero):
                self.frame.values[name] += self.zeros[name] - zero
                self.zeros[name] = zero
                self.frame.origins.pop(name, None)
                (self.frame.zeroed.add if zero else self.frame.zeroed.discard)(name)
        self.derive(self.frame.values, keep_scanned=True)
        self.frame.zeroings += 1

    def set_stand_ins(self, stand_ins: Mapping[str, tuple[str | None, float]]) -> None:
        """Set these gauges aside, with substitute values, and use all others."""
        self.stand_ins = dict(stand_ins)
        for name in self._stepped.intersection(stand_ins) - self.frame.aside:
            self.frame.values[name] = self._copied(name)  # the next scan may be seconds away
            self._recent[name].clear()
        self.derive(self.frame.values, keep_scanned=True)
        self.frame.aside = frozenset(stand_ins)
        self.frame.zeroings += 1

    def stand_in(self, name: str, partner: str | None, wrong: bool = False) -> None:
        """Set a gauge aside. Its value then follows its partner's changes, or stays fixed.

        If its value is ``wrong``, it takes its partner's instead.
        """
        value = self.settled(name) - self.zeros[name]
        if not math.isfinite(value):
            value = self.frame.values[name]
        base = self.settled(partner) - self.zeros[partner] if partner else 0.0
        self.set_stand_ins({**self.stand_ins, name: (partner, 0.0 if wrong else value - base)})

    def reinstate(self, name: str) -> None:
        """Use a gauge again, zeroed so that it continues from its substitute value."""
        partner, difference = self.stand_ins.pop(name)
        base = self.settled(partner) - self.zeros[partner] if partner else 0.0
        self.zeros[name] = self.settled(name) - (base + difference)
        self.set_stand_ins(self.stand_ins)

    def spread(self, name: str) -> float:
        """The range of a measured channel's readings in the last half second."""
        return max(self._recent[name], default=0.0) - min(self._recent[name], default=0.0)

    def is_steady(self, name: str, band: float) -> bool:
        """Whether a channel has stayed within a band for the last half second."""
        recent = self._recent[name]
        return len(recent) == recent.maxlen and self.spread(name) <= band

    def _copied(self, name: str) -> float:
        partner, difference = self.stand_ins[name]
        return difference + (self.frame.values[partner] if partner else 0.0)
