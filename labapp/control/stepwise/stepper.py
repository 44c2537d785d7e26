"""Keeps the order of step-wise loading: move, stand, scan, decide."""

import math

from labapp.control.approach import Approach
from labapp.control.guards.guard_set import GuardSet
from labapp.control.guards.trip import Trip
from labapp.control.measuring import ReadingFrame
from labapp.control.stepwise.second_scan import SecondScan
from labapp.control.stepwise.step_size import StepSize
from labapp.control.tuning import Tuning
from labapp.domain.rig import Rig, Stepwise, noise_band

_STANDSTILL = 0.02  # mm within which the stroke must stay, if its noise is no more
_RESTLESS = 2.0  # s after the last move, from which a creeping piston no longer delays a scan
_RETRY = 1.0  # s between the starts of two scans of one place
_FIRST_STEPS = 0.2  # mm


class Stepper:
    """Says when the logger is to be scanned, and how far the rig may move before the next scan.

    The readings are ``current`` if the logger was scanned since the rig last moved. ``fresh`` is
    true in the one period in which they become so. Channels that are stale are not waited for:
    they have tripped, and the rig can then be unloaded without a failed gauge.
    ``outdated`` is the trip for a logger that a second scan has just shown to give old values.
    """

    def __init__(self, rig: Rig, stepwise: Stepwise, tuning: Tuning, guards: GuardSet) -> None:
        self.current, self.fresh = True, False
        self._stepwise, self._freshness = stepwise, guards.freshness
        self._size = StepSize(rig, tuning, guards.limits)
        self._vital = [
            c.name for c in rig.channels if c.device == stepwise.logger and c.kind != "record"
        ]
        self._stroke_channel = rig.stroke or rig.control
        self._band = max(_STANDSTILL, noise_band(rig, self._stroke_channel))
        self._settle = max(stepwise.settle, 2 * tuning.delay)
        self._goal: float | None = None  # the command at which the step under way ends
        self._command = self._stroke = 0.0
        self._moved_at = self._still_since = self._asked_at = self._answered_at = -math.inf
        self._stood_at = -math.inf  # a scan must be as new as this; infinite until the rig stands
        self._scanning = False
        self._second = SecondScan(rig, stepwise.logger, tuning, self._band)
        self._full_step = 0.0  # the last step, if it was as long as it might be
        self.outdated: Trip | None = None

    def begin(self, now: float, from_standstill: bool) -> None:
        """Prepare for a new approach. After a standstill, it begins with a scan."""
        self._goal, self._full_step = None, 0.0
        if from_standstill:
            self._stood_at, self.current = max(self._stood_at, now), False

    def watch(self, now: float, frame: ReadingFrame, command: float, approaching: bool) -> bool:
        """Follow one period. True if a scan is to start now."""
        if not approaching or (self._goal is not None and abs(self._goal - command) < 1e-9):
            self._goal = None
        self._follow_motion(now, command, frame.values[self._stroke_channel])
        needed = [name for name in self._vital if name not in self._freshness.stale]
        oldest = min((frame.scanned_at[name] for name in needed), default=now)
        current = oldest >= self._stood_at
        self.current, self.fresh = current, current and not self.current
        self.outdated = self._second.compare(frame.values) if self.fresh else None
        if frame.scanning or self._answered_at == -math.inf:
            self._answered_at = now
        if frame.scanning or self._stood_at == math.inf:
            due = False
        elif current:
            due = not approaching and now - self._answered_at >= self._stepwise.idle
        else:
            due = self._asked_at < self._stood_at or now - self._asked_at >= _RETRY
        self._asked_at = now if due else self._asked_at
        self._scanning = bool(needed) and (due or frame.scanning)
        return due

    def remaining(
        self,
        now: float,
        approach: Approach,
        frame: ReadingFrame,
        stop_within: float,
        unproven: bool,
    ) -> float | None:
        """The stroke left in this step, or in a new one, in mm; zero once the goal is reached.

        It is None while the rig must wait for a scan. Steps are short while the gauges and the
        load cell are ``unproven``. Where a run of full steps ends, the place is scanned twice.
        """
        if self._goal is not None:
            return abs(self._goal - self._command)
        if self._scanning or not self.current:
            return None
        longest = min(self._stepwise.step, _FIRST_STEPS if unproven else math.inf)
        step = min(self._size.next(approach, frame.values, self._command, stop_within), longest)
        if self._full_step and step != self._full_step:
            self._second.expect(frame.values, approach.direction)
            self.begin(now, from_standstill=True)
            return None
        self._goal = self._command + approach.direction * step if step else None
        # A person may handle the gauges during a jog.
        self._full_step = step if step == longest and approach.by != "stroke" else 0.0
        return step

    def _follow_motion(self, now: float, command: float, stroke: float) -> None:
        if self._goal is not None or command != self._command:
            self._command, self._stroke = command, stroke
            self._moved_at, self._still_since, self._stood_at = now, now, math.inf
        elif self._stood_at == math.inf:
            if abs(stroke - self._stroke) > self._band and now - self._moved_at < _RESTLESS:
                self._stroke, self._still_since = stroke, now
            if now - self._still_since >= self._settle - 1e-9:
                self._stood_at = now
