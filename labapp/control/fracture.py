"""Tells a broken specimen from a failed load cell, once the rig has stood."""

import math

from labapp.control.axis import Axis
from labapp.control.guards.trip import TripKind

_SPRING_BACK = 0.1  # mm


class FractureDetector:
    """Decides whether a load that has vanished means a fracture.

    A frame springs back when its specimen breaks, but not when a load cell fails.
    """

    def __init__(self, axis: Axis) -> None:
        self._axis = axis
        self._force = self._gap = 0.0  # before the trip; the gap is control channel less stroke
        self._eased = 0.0  # mm by which one step of an unloading lets the frame spring back

    def is_broken(self) -> bool:
        """Follow one period. True once, if the trip that has just ended was a fracture."""
        axis, force, trip = self._axis, self._force, self._axis.tripped_by
        gap = axis.control - axis.stroke
        if trip is None and axis.is_read:
            unloading = axis.approach is not None and axis.approach.direction * force < 0
            if unloading or abs(axis.force) > 0.9 * abs(force):
                self._force, self._gap = axis.force, gap
        if trip is None and axis.approach is not None:
            self._eased = axis.tuning.step * (axis.approach.direction * self._force < 0)
        if trip is None or axis.state != "tripped" or not force:
            return False
        self._force = 0.0
        spring_back = math.copysign(1, force) * (gap - self._gap)
        sprang = spring_back > _SPRING_BACK + axis.last_rate * axis.tuning.delay + self._eased
        if axis.tuning.step and axis.guards.gauges.parting(axis.frame):
            return False  # a gauge came off in a step that happened to end at zero force
        lost = abs(axis.force) < axis.tuning.quiet_force < abs(force) / 3
        return trip.kind in (TripKind.LOAD_LOST, TripKind.GAUGE_JUMP) and sprang and lost
