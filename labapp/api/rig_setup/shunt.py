"""The shunt check: three readings of a channel, compared with its certificate's shunt value."""

import math
from datetime import date

from labapp.api.rig_setup.probe import Capture
from labapp.api.rig_setup.typed import with_unit
from labapp.domain.calibration import ShuntCheck
from labapp.domain.input_errors import refusal
from labapp.domain.quantities import RATIO, parse_quantity
from labapp.domain.rig import Channel
from labapp.files.rig.channels import dimension_of
from labapp.wording import Message

_WIDEST = 0.1  # tolerance


class ShuntSteps:
    """Takes a reading without the shunt, one with it, and one without it again.

    ``expected`` and ``tolerance`` are as typed. ``values`` are the readings so far, in the
    channel's unit. Nothing is zeroed: only their differences count, and not the sign of those.
    """

    def __init__(self, channel: Channel, expected: str, tolerance: str) -> None:
        self._channel, unit = channel, channel.unit
        self.expected = abs(parse_quantity(with_unit(expected, unit), dimension_of(unit)))
        self.tolerance = parse_quantity(with_unit(tolerance, "%"), RATIO)
        if not self.expected:
            raise refusal(Message("shunt-value-zero"))
        if not 0 < self.tolerance <= _WIDEST:
            raise refusal(Message("shunt-tolerance", most=100 * _WIDEST))
        self.values: list[float] = []

    @property
    def shunt_may_be_on(self) -> bool:
        """Whether the shunt has been asked for, and has not yet been seen to be off."""
        return len(self.values) in (1, 2)

    def take(self, capture: Capture) -> None:
        """Take the next reading. One that cannot belong to this step is refused."""
        band, calibrated = self.tolerance * self.expected, self._channel.calibration
        low, value, high = (
            float(calibrated(capture.raw + side * capture.scatter / 2)) for side in (-1, 0, 1)
        )
        if not math.isfinite(low + high):
            name = self._channel.name
            raise refusal(Message("outside-calibration", channel=name, raw=capture.raw))
        if (spread := abs(high - low)) > 2 * band:
            raise refusal(Message("shunt-unsettled", spread=spread, unit=self._channel.unit))
        apart = [abs(value - earlier) for earlier in self.values]
        if len(apart) == 1 and apart[0] <= 2 * band:
            raise refusal(Message("shunt-unseen"))
        if len(apart) == 2 and apart[1] < apart[0]:
            raise refusal(Message("shunt-still-on"))
        self.values.append(value)

    def result(self, day: date) -> ShuntCheck:
        """The result, once all three readings are taken."""
        before, shunted, after = self.values
        reading, shift = abs(shunted - before), after - before
        passed = max(abs(reading - self.expected), abs(shift)) <= self.tolerance * self.expected
        return ShuntCheck(day, passed, reading, self.expected, self.tolerance, shift)


def verdict(check: ShuntCheck, unit: str) -> list[Message]:
    """What a shunt check found, and what to do if it failed."""
    sizes = {"reading": check.reading, "expected": check.expected, "unit": unit}
    percent = {"deviation": 100 * check.deviation, "tolerance": 100 * check.tolerance}
    found = Message("shunt-found", **sizes, **percent)
    lines = [Message("shunt-passed" if check.passed else "shunt-failed", found=found)]
    if abs(check.deviation) > check.tolerance:
        lines.append(Message("shunt-gain-wrong"))
    if abs(check.zero_shift) > check.tolerance * check.expected:
        lines.append(Message("shunt-zero-shifted", shift=check.zero_shift, unit=unit))
    return lines
