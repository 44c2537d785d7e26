"""Looks for signs that an OpenSees model has other units than its step says, before it yields."""

import math
from collections import deque

from labapp.control.hybrid.doubts import Doubts
from labapp.control.hybrid.exchange import TargetRequested
from labapp.domain.quantities import GRAVITY
from labapp.wording import Message

_JUMP = 2.0  # δy in one step
_VIOLENT = 20.0  # g
_FAINT, _FAINT_FOR = 0.01, 5.0  # of δy; s
_MOVING = 0.1  # δy; under this, any model may only be answering the load cell's noise
_FEWEST_STEPS = 6
_LIGHT = 0.5  # (ω Δt)² of a mass that would swing on the specimen in about nine time steps
_SURE = 4.0  # standard errors
_ROUGH = 0.3  # of the targets' size


class UnitsCheck:
    """Follows requests and answers. Signs of wrong units are added to ``doubts``.

    The first that may harm the specimen holds the rig. A ``rehearsed`` analysis is compared with
    its rehearsal, which tells better whether its targets are too small or too rough.
    """

    def __init__(
        self, stiffness: float, yield_deformation: float, doubts: Doubts, rehearsed: bool
    ) -> None:
        self._doubts, self._rehearsed = doubts, rehearsed
        self._stiffness, self._yield_deformation = stiffness, yield_deformation
        self._targets = deque([0.0] * 3, maxlen=3)
        self._began: float | None = None
        self._peak = self._seconds = self._noise = self._noise_change = 0.0
        self._warned = self._doubted = False
        self._was_static = True
        self._steps = 0
        self._sums = [0.0] * 4  # of noise², noise × jerk, jerk² and target²

    def take_request(self, request: TargetRequested) -> None:
        """Judge a target, before the rig goes there."""
        if self._doubted or self._peak > self._yield_deformation:
            return
        target, at_yield = request.deformation, self._yield_deformation
        jump = abs(target - self._targets[-1])
        static, self._was_static = request.is_static or self._was_static, request.is_static
        if self._began is None or request.time < self._began + self._seconds:
            self._began = request.time
        if static:  # a dead load, and the first step after it, say nothing of the mass
            self._targets.extend([target] * 3)
        self._seconds = request.time - self._began
        if jump > _JUMP * at_yield:
            self._raise_doubt(Message("hybrid-units-jump", jump=jump, at_yield=at_yield))
        elif self._rehearsed:
            return
        elif not static and self._has_no_mass(target) and abs(target) > _MOVING * at_yield:
            self._raise_doubt(Message("hybrid-units-light"))
        elif max(self._peak, abs(target)) < _FAINT * at_yield and self._seconds >= _FAINT_FOR:
            self._warn_of_faintness()

    def take_answer(self, request: TargetRequested, force: float) -> None:
        """Note the force (kN) that was measured for a request."""
        noise = force / self._stiffness - request.deformation
        self._noise, self._noise_change = noise, noise - self._noise
        self._targets.append(request.deformation)
        self._peak = max(self._peak, abs(request.deformation))

    def objection(self, request: TargetRequested) -> Message | None:
        """Why this request is too unlikely to be followed."""
        in_g = abs(request.acceleration) / (1000 * GRAVITY)
        violent = in_g > _VIOLENT and self._peak <= self._yield_deformation
        return Message("hybrid-units-violent", acceleration=in_g) if violent else None

    def end(self) -> None:
        """Judge an analysis that has finished."""
        if self._peak < 5 * _FAINT * self._yield_deformation and not self._rehearsed:
            self._warn_of_faintness()

    def _warn_of_faintness(self) -> None:
        if not self._warned:
            self._doubts.add(Message("hybrid-units-faint", peak=self._peak, seconds=self._seconds))
        self._warned = True

    def _raise_doubt(self, doubt: Message) -> None:
        self._doubts.add(doubt, holds=True)
        self._warned = self._doubted = True

    def _has_no_mass(self, target: float) -> bool:
        """Whether the specimen seems far too stiff for the model's mass, as by a factor of 1000.

        A mass smooths its targets. Without one, their third difference (the jerk) is as large as
        they are under a jagged motion, and under a smooth one it answers the load cell's noise.
        """
        third, second, last = self._targets
        jerk, noise = target - 3 * last + 3 * second - third, self._noise_change
        terms = (noise * noise, noise * jerk, jerk * jerk, target * target)
        self._sums = [total + term for total, term in zip(self._sums, terms, strict=True)]
        self._steps += 1
        noises, both, jerks, targets = self._sums
        if self._steps < _FEWEST_STEPS or not noises > 0:
            return False
        slope = -both / noises
        error = math.sqrt(max(jerks / noises - slope * slope, 0.0) / (self._steps - 1))
        rough = self._steps >= 2 * _FEWEST_STEPS and jerks > _ROUGH**2 * targets
        return rough or slope > max(_LIGHT, _SURE * error)
