"""The places in a loop at which a logger is scanned or a camera fired."""

import math

from labapp.control.tuning import Tuning
from labapp.domain.rig import ScanRule


class Waypoints:
    """Says when a rule's next place is reached, and how far off it is."""

    def __init__(self, rule: ScanRule, tuning: Tuning) -> None:
        self.rule = rule
        self._tuning = tuning
        self._zero_force = "zero-force" in rule.at
        self._side = 0  # the sign of the load that must fall to zero
        self._mark = 0  # the multiple of ``every`` last passed

    @property
    def at_peaks(self) -> bool:
        """Whether each peak is a waypoint."""
        return "peak" in self.rule.at

    def distance(self, control: float, force: float, direction: int) -> float:
        """Millimetres to the next waypoint, at the least."""
        left = math.inf
        if self._zero_force and self._side == -direction:
            left = abs(force) / self._tuning.stiffness
        if self.rule.every:
            left = min(left, abs((self._mark + direction) * self.rule.every - control))
        return left

    def passed(self, control: float, force: float) -> bool:
        """Whether a waypoint was reached since the last call."""
        reached = False
        if self._zero_force:
            if abs(force) > 2 * self._tuning.quiet_force:
                self._side = 1 if force > 0 else -1
            elif self._side and self._side * force <= 0.05 * self._tuning.quiet_force:
                reached, self._side = True, 0
        if every := self.rule.every:
            steps = (control - self._mark * every) / every
            whole = int(abs(steps) + self._tuning.tolerance / every) if math.isfinite(steps) else 0
            if whole:
                reached, self._mark = True, self._mark + (whole if steps > 0 else -whole)
        return reached
