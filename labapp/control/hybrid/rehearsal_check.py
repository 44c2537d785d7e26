"""Compares the targets of OpenSees with the step's rehearsal, above all before the first yield."""

import math

from labapp.control.hybrid.doubts import Doubts
from labapp.control.hybrid.exchange import TargetRequested
from labapp.domain.earthquake.hybrid import NEAR_YIELD, UNLIKE, Serving, unchecked_units
from labapp.domain.plan import Hybrid
from labapp.wording import Message

# A specimen that is a little stiffer or softer than the spring falls behind with each swing.
_APART, _MOST_APART = 0.1, 0.4  # δy, at first and for each swing; and at most
_SWING = 0.2  # δy


class RehearsalCheck:
    """Follows the requests, and adds what it finds to ``doubts``.

    Many wrong units give no sign, since the requests are then those of some other, sound model. So
    the first target near yield needs a rehearsal that the analysis has followed so far. Otherwise
    there is a warning, which with ``hold_before_yield`` holds the rig. A target near yield where
    the rehearsal had none always holds it.
    """

    def __init__(
        self, item: Hybrid, serving: Serving, doubts: Doubts, hold_before_yield: bool
    ) -> None:
        self._item, self._serving, self._doubts = item, serving, doubts
        self._hold_before_yield = hold_before_yield
        history = item.rehearsal.deformation
        self._expected = [value - history[0] for value in history]
        self._expected_peak = max(map(abs, self._expected), default=0.0)
        self._time = self._departure = self._peak = self._side = 0.0
        self._swings = 0
        self._came_near_yield = self._went_further = self._went_longer = False

    def take_request(self, request: TargetRequested) -> None:
        """Judge a target, before the rig goes there."""
        serving, time, target = self._serving, request.time, request.deformation
        if not self._came_near_yield:
            self._follow(time, target)
            if abs(target) > NEAR_YIELD * self._item.yield_deformation:
                self._came_near_yield = True
                self._judge_first_yield(time, target)
        if not serving.steps:
            return
        self._peak = max(self._peak, abs(target))
        if self._peak > UNLIKE * self._expected_peak and not self._went_further:
            self._went_further = True
            self._doubts.add(Message("hybrid-beyond-rehearsal", time=time, target=target))
        if serving.is_outlasted(time) and not (self._went_longer or request.is_static):
            self._went_longer = True
            self._doubts.add(Message("hybrid-after-rehearsal", seconds=serving.seconds))

    def end(self) -> None:
        """Judge an analysis that has finished."""
        if self._peak < self._expected_peak / 2:
            peaks = {"peak": self._peak, "expected": self._expected_peak}
            self._doubts.add(Message("hybrid-below-rehearsal", **peaks))

    def _follow(self, time: float, target: float) -> None:
        """Keep the greatest departure from the rehearsal, and count the rehearsal's swings."""
        if time < self._time:  # the earthquake begins, after a gravity analysis
            self._departure, self._side, self._swings = 0.0, 0.0, 0
        self._time = time
        if (expected := self._expected_at(time)) is None:
            return
        self._departure = max(self._departure, abs(target - expected))
        if abs(expected) > _SWING * self._item.yield_deformation:
            self._swings += expected * self._side < 0
            self._side = expected

    def _expected_at(self, time: float) -> float | None:
        """The rehearsal's deformation. None far from its values, since a long one keeps few."""
        interval, values = self._item.rehearsal.interval, self._expected
        if not (interval > 0 and 0 <= (place := time / interval) <= len(values) - 1):
            return None
        if abs(place - round(place)) * interval > 0.51 * self._serving.time_step:
            return None
        before, after = values[math.floor(place)], values[math.ceil(place)]
        return before + place % 1 * (after - before)

    def _judge_first_yield(self, time: float, target: float) -> None:
        serving, at_yield = self._serving, self._item.yield_deformation
        found = {"time": time, "target": target, "at_yield": at_yield}
        if not serving.steps:
            units = unchecked_units(serving, self._item.stiffness, at_yield)
            unchecked = Message("hybrid-yield-unchecked", units=units, **found)
            self._doubts.add(unchecked, self._hold_before_yield)
        elif not serving.foresees_yield(time):
            self._doubts.add(Message("hybrid-yield-unforeseen", **found), holds=True)
        elif self._departure > min(_APART * (1 + self._swings), _MOST_APART) * at_yield:
            departed = Message("hybrid-yield-departed", departure=self._departure, **found)
            self._doubts.add(departed, self._hold_before_yield)
