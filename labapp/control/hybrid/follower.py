"""Moves the rig through the targets of a hybrid step, without stopping at each.

A whole excursion is one approach, whose goal moves on with the targets. So the guards judge it as
they judge any other, and the rig slows down only where the motion turns.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from labapp.control.approach import Approach
from labapp.control.axis import Axis
from labapp.control.hybrid.readings import SimultaneousReadings
from labapp.domain.plan import Hybrid
from labapp.wording import Message

_UNRECORDED = 1.0  # s for which the rig may move on after the last step that was kept

Reach = Callable[[int, float], float]
"""Gives the place up to which the targets go in a direction, before they turn by some mm."""


class Point(NamedTuple):
    """A deformation of the specimen and its support (mm from the start), and the force (kN)."""

    place: float
    force: float


class Follower:
    """Steers the axis towards a target, and says what the specimen carried there.

    ``scale`` is the control channel's mm for one of the specimen's. ``turned`` is told of each
    excursion that ends. A reversal within ``band`` mm is within the gauges' noise, and not made.
    """

    def __init__(
        self, axis: Axis, item: Hybrid, scale: float, turned: Callable[[Approach], None]
    ) -> None:
        tuning, rig = axis.tuning, axis.rig
        self._axis, self._rate, self._scale, self._turned = axis, item.rate, scale, turned
        self._flexibility = item.flexibility
        self._share = 1 / (1 + item.stiffness * item.flexibility)  # the specimen's, while elastic
        noise = max(2 * tuning.tolerance, tuning.gauge_band / 2)
        noise += tuning.force_ripple / tuning.stiffness
        self._tolerance = 2 * tuning.tolerance / scale + 3 * tuning.force_noise * item.flexibility
        self.band = max(self._tolerance, noise / scale / self._share)
        self._readings = SimultaneousReadings(rig)
        self._origin = self._deformation - axis.force / item.stiffness
        self._here = self._anchor = Point(0.0, 0.0)
        self._direction = 1
        self._approach: Approach | None = None
        self._moved_at = self._furthest = -math.inf
        self._limits = [
            watch
            for watch in axis.guards.limits.watches
            if watch.channel in (rig.control, rig.deformation) and watch.limit.action != "warn"
        ]

    def read(self) -> None:
        """Take this period's readings."""
        deformation, force = self._readings.read(self._axis.frame)
        self._here = Point(deformation - self._origin + force * self._flexibility, force)

    def go_on(self) -> None:
        """Start again after a hold, in which the operator may have moved the rig."""
        self._approach, self._readings = None, SimultaneousReadings(self._axis.rig)
        self.read()
        coasting = self._rate * (_UNRECORDED + 2 * self._axis.tuning.delay) / self._share
        if abs(self._here.place - self._anchor.place) > coasting:
            self._anchor = self._here

    def measured_at(self, target: float, reach: Reach) -> Point | None:
        """What was measured at this target; None if the rig has yet to go there.

        For a target that was passed between two readings, that lies on the line between them.
        The rig may stop short only of a turning point, and only by a count of the gauges.
        """
        here, anchor, direction = self._here, self._anchor, self._direction
        ahead = direction * (target - here.place)
        if ahead < 0 <= direction * (target - anchor.place):
            share = (target - anchor.place) / (here.place - anchor.place)
            self._anchor = Point(target, anchor.force + share * (here.force - anchor.force))
        else:
            self._anchor = here
            if not -self.band <= ahead <= self._tolerance:
                return None
            if (
                ahead > 0
                and direction * (reach(direction, self.band) - here.place) > self._tolerance
            ):
                return None
        self._furthest = max(self._furthest, direction * self._control_at(target))
        return self._anchor

    def deformation_at(self, point: Point) -> float:
        """The specimen's own deformation at a point, in mm."""
        return self._origin + point.place - point.force * self._flexibility

    def refusal(self, target: float) -> Message | None:
        """The limit that the specimen or the stroke would pass on the way to this target."""
        axis, control = self._axis, self._control_at(target)
        if not math.isfinite(control):
            return Message("hybrid-target-not-number")
        travel = control - axis.control
        direction = 1 if travel > 0 else -1
        for watch in self._limits:
            value = axis.frame.values[watch.channel] + travel * self._per_control(watch.channel)
            level = watch.limit.high if direction > 0 else watch.limit.low
            if direction * (value - level) > 0:
                return Message("hybrid-target-beyond", value=value, level=level, owner=watch.owner)
        stroke = axis.commanded_stroke + travel / axis.rig.lever
        return axis.guards.limits.stroke_barrier(stroke, direction)

    def steer(self, target: float | None, reach: Reach) -> bool:
        """Aim the axis for this period. True if it is to move; it stands without a ``target``."""
        axis = self._axis
        if target is None:
            if axis.approach is not None and axis.now - self._moved_at > 2 * axis.tuning.delay:
                self.stand()  # so that the guards of a standing rig apply
            return False
        if self._direction * (target - self._here.place) < 0:
            self.end_excursion()
            self._direction = -self._direction
            if axis.state != "loading":
                return False
        direction, control = self._direction, axis.control
        left = direction * (self._control_at(reach(direction, self.band)) - control)
        for watch in self._limits:
            level = watch.limit.high if direction > 0 else watch.limit.low
            room = direction * (level - axis.frame.values[watch.channel])
            left = min(left, room / self._per_control(watch.channel))
        goal = control + direction * max(left, 2 * axis.tuning.tolerance)
        anew = self._approach is None
        self._approach = self._approach or Approach(
            "control", control, goal, self._rate, axis.tuning
        )
        self._approach.goal, self._moved_at = goal, axis.now
        if axis.approach is not self._approach:
            axis.go("loading", self._approach, lambda: None, anew)
        return axis.state == "loading"

    def stand(self) -> None:
        """End the axis's approach where it is. The excursion may go on later."""
        if (approach := self._axis.approach) is not None:
            approach.goal = self._axis.control
            self._axis.advance()

    def end_excursion(self) -> None:
        """Stop, and tell of the excursion with its furthest target as its goal."""
        approach, furthest = self._approach, self._furthest
        self.stand()
        self._approach, self._furthest = None, -math.inf
        if approach is not None and math.isfinite(furthest):
            goal = approach.direction * furthest
            if approach.direction * (goal - approach.start) > 0:
                self._turned(Approach("control", approach.start, goal, 0.0, self._axis.tuning))

    def state(self) -> list[float]:
        """What a resumed test needs."""
        return [self._origin, self._direction, *self._anchor]

    def restore(self, state: Mapping[str, Any]) -> None:
        """Take the ``state`` that is kept under "follower"."""
        self._origin, self._direction, *anchor = state["follower"]
        self._anchor = Point(*anchor)

    @property
    def _deformation(self) -> float:
        return self._axis.frame.values[self._axis.rig.deformation]

    def _per_control(self, channel: str) -> float:
        return 1.0 if channel == self._axis.rig.control else 1 / self._scale

    def _control_at(self, place: float) -> float:
        """The control channel at a place, if the specimen stays elastic. Else it goes further."""
        deformation = self.deformation_at(self._here) + (place - self._here.place) * self._share
        return self._axis.control + (deformation - self._deformation) * self._scale
