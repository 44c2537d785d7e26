"""Chooses the stroke of the next step, so that the goal is approached from one side."""

import math
from collections.abc import Mapping

from labapp.control.approach import Approach
from labapp.control.guards.limits import LimitGuards
from labapp.control.tuning import Tuning
from labapp.domain.rig import Rig

_SHARE = 0.9  # of the stroke that would reach the goal in a rigid frame
_SHORTEST = 0.005  # mm
_AT_LIMIT = 0.05  # mm of a step that may pass a limit on the force
_FORCE_TOLERANCE = 0.1  # of the quiet force


class StepSize:
    """Sizes the steps of an approach. The frame's flexing can only make a step fall short.

    A specimen that softens is pushed on by the frame. So if a step has gone further than the
    rig's ``lever`` says, the next one allows for the same.
    """

    def __init__(self, rig: Rig, tuning: Tuning, limits: LimitGuards) -> None:
        self._rig, self._tuning, self._limits = rig, tuning, limits
        self._last: tuple[Approach, float, float] | None = None  # the distance left, the command
        self._gain = rig.lever

    def next(
        self, approach: Approach, values: Mapping[str, float], command: float, stop_within: float
    ) -> float:
        """The stroke of the next step, in mm; zero once the goal is reached.

        ``stop_within`` is the distance to a stop on the way. The caller bounds the result.
        """
        rig, force = self._rig, values[self._rig.force]
        left = self._left(approach, values[rig.control], force, command)
        if left <= 0:
            return 0.0
        last, self._last = self._last, (approach, left, command)
        if last is None or last[0] is not approach:
            self._gain = rig.lever
        elif command != last[2]:
            self._gain = max(rig.lever, (last[1] - left) / abs(command - last[2]))
        step = max(_SHARE * min(left, stop_within) / self._gain, _SHORTEST)
        if approach.by == "stroke":
            whole = abs(approach.goal - command)
            step = whole if left >= whole - 1e-9 else min(step, whole)
        return min(step, max(self._to_force_limit(force, approach.direction), _AT_LIMIT))

    def _left(self, approach: Approach, control: float, force: float, command: float) -> float:
        if approach.by != "force":
            return approach.remaining(control, force, command)
        # One scan must decide, where a rig that is read all the time takes a mean.
        left, tuning = approach.direction * (approach.goal - force), self._tuning
        return left / tuning.stiffness if left > _FORCE_TOLERANCE * tuning.quiet_force else 0.0

    def _to_force_limit(self, force: float, direction: int) -> float:
        """The stroke in which an elastic specimen could reach a limit on its force."""
        rig = self._rig
        rooms = (
            watch.limit.high - force if direction > 0 else force - watch.limit.low
            for watch in self._limits.watches
            if watch.channel == rig.force and watch.limit.action != "warn"
        )
        return min(rooms, default=math.inf) / self._tuning.stiffness / rig.lever
