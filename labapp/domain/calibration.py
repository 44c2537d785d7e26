"""Calibration: the conversion of a raw number to a value, and the sensor that it is for."""

import math
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from labapp.wording import Message

SENSORS_FOLLOW = "\n--- # the sensors that were taken from the library\n"
"""What stands between a rig file and its sensors, in the text that a record keeps."""


@dataclass(frozen=True)
class Calibration:
    """A linear calibration, or a ``table`` of (raw, value) pairs with rising raw numbers.

    Outside its table a reading is no number: a guess there could hide an overload.
    """

    slope: float = 1.0
    offset: float = 0.0
    table: tuple[tuple[float, float], ...] = ()

    def __call__(self, raw: Any) -> Any:
        """The value of one raw reading, or of an array of them."""
        if not self.table:
            return raw * self.slope + self.offset
        raws, values = zip(*self.table, strict=True)
        return np.interp(raw, raws, values, left=math.nan, right=math.nan)

    def raw(self, value: float) -> float:
        """The raw reading that would give ``value``; emulators send it."""
        if not self.table:
            return (value - self.offset) / self.slope
        values, raws = zip(*sorted((v, r) for r, v in self.table), strict=True)
        return float(np.interp(value, values, raws))

    def through(self, gain: float, sign: float) -> "Calibration":
        """This calibration for a device that reads ``gain`` times the sensor's output."""
        if self.table:
            return Calibration(table=tuple((raw * gain, sign * value) for raw, value in self.table))
        return Calibration(sign * self.slope / gain, sign * self.offset)

    def __str__(self) -> str:
        if self.table:
            return "; ".join(f"{raw:g} → {value:g}" for raw, value in self.table)
        return f"× {self.slope:.8g}" + (f" {self.offset:+.8g}" if self.offset else "")


@dataclass(frozen=True)
class ShuntCheck:
    """The result of a shunt check, in the sensor's unit.

    The shunt changed the value by ``reading``, and should have by ``expected``, within the fraction
    ``tolerance``. Without it again, the value was ``zero_shift`` from where it had been.
    """

    day: date
    passed: bool
    reading: float
    expected: float
    tolerance: float
    zero_shift: float

    @property
    def deviation(self) -> float:
        """By what fraction the reading is above the expected one."""
        return self.reading / self.expected - 1


@dataclass(frozen=True)
class Sensor:
    """A sensor of the lab's library. Its calibration is valid up to and including ``due``.

    Lengths are in mm and forces in kN. ``shunt_checks`` are in the order of their days.
    """

    serial: str
    unit: str
    calibration: Calibration
    kind: str = "other"
    model: str = ""
    calibrated: date | None = None
    due: date | None = None
    certificate: str = ""
    shunt: float | None = None
    shunt_tolerance: float = 0.005
    shunt_checks: tuple[ShuntCheck, ...] = ()

    @property
    def last_check(self) -> ShuntCheck | None:
        """The last shunt check, unless the sensor has been calibrated since."""
        since = [check for check in self.shunt_checks if check.day >= (self.calibrated or date.min)]
        return since[-1] if since else None

    def is_overdue(self, day: date) -> bool:
        """Whether the calibration is no longer valid on that day."""
        return self.due is not None and self.due < day

    def warnings(self, day: date, channel: str = "") -> list[Message]:
        """What speaks against using the sensor on that day."""
        name = Message("sensor-on-channel", serial=self.serial, channel=channel)
        name = name if channel else Message("sensor-alone", serial=self.serial)
        found = []
        if self.is_overdue(day):
            found.append(Message("sensor-overdue", sensor=name, due=str(self.due)))
        if (check := self.last_check) and not check.passed:
            found.append(Message("sensor-shunt-failed", sensor=name, day=str(check.day)))
        return found
