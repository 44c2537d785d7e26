"""The two sources of a hybrid step's targets: labapp's own computation, and OpenSees.

A target is the deformation of the specimen and its support together, in mm from where the specimen
stood unloaded when the step began.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from labapp.control.hybrid.exchange import TargetRequested
from labapp.domain.earthquake.hybrid import Shaking
from labapp.domain.quantities import GRAVITY
from labapp.mechanics.hybrid.integrator import OperatorSplitting
from labapp.mechanics.hybrid.rehearsal import collapsed_storey
from labapp.wording import Message

_MOST_STEPS_AT_ONCE = 8
_MOST_WORK = 60  # plain springs that may be computed in one control period
_MODEL_WORK = 8  # plain springs that take as long as one specimen's model

_STEPS_AHEAD = 4  # that the rig may expect OpenSees to go on in the same direction
_JUMP = 2.0  # δy in one step
_VIOLENT = 20.0  # g
_FAINT, _FAINT_FOR = 0.01, 5.0  # of δy; s


class ComputedLeader:
    """Leads by labapp's own structure. ``steps_at_once`` bounds the work of one control period."""

    def __init__(self, shaking: Shaking, stiffness: float) -> None:
        members = [member for storey in shaking.storeys for member in storey.members]
        work = sum(_MODEL_WORK if member.law else 1 for member in members)
        self.steps_at_once = max(min(_MOST_WORK // max(work, 1), _MOST_STEPS_AT_ONCE), 1)
        self._shaking, self._structure = shaking, OperatorSplitting(shaking, stiffness)

    @property
    def finished(self) -> bool:
        """Whether the earthquake is over."""
        return self._structure.steps >= self._shaking.steps

    @property
    def target(self) -> float | None:
        """The next target."""
        return self._structure.target

    @property
    def time(self) -> float:
        """The earthquake's time at the last step, in s."""
        return self._structure.steps * self._shaking.time_step

    @property
    def energy_put_in(self) -> float:
        """The work of the ground so far, in the specimen's kN·mm."""
        return self._structure.energy_put_in

    def objection(self) -> Message | None:
        """Why the rig must not go to the next target."""
        storey = collapsed_storey(self._shaking, self._structure.drifts)
        return Message("hybrid-collapsed", storey=storey, time=self.time) if storey else None

    def reach(self, direction: int, band: float) -> float:
        """How far the targets go in this direction at least, before they turn back by ``band``."""
        onward = direction * self._structure.coming_targets()
        furthest = np.maximum.accumulate(onward)
        turned = np.flatnonzero(furthest - onward > band)
        return direction * float(furthest[turned[0] if len(turned) else -1])

    def take(self, deformation: float, force: float, corrected: float) -> list[float]:
        """Make a time step with what was measured, and return the rest of its row."""
        self._structure.take(deformation, force)
        return self._structure.row()

    def state(self) -> dict[str, Any] | None:
        """The structure's state, for resuming."""
        return self._structure.state()

    def restore(self, state: Mapping[str, Any]) -> None:
        """The inverse of ``state``."""
        self._structure.restore(state)


class ServedLeader:
    """Leads by the requests of OpenSees. ``answer`` is the force (kN) for the last of them.

    ``warnings`` are signs of wrong units, each given once.
    """

    steps_at_once = 1

    def __init__(self, yield_deformation: float) -> None:
        self.finished = False
        self.target: float | None = None
        self.answer: float | None = None
        self.time = self.energy_put_in = 0.0
        self.warnings: list[Message] = []
        self._yield_deformation = yield_deformation
        self._request = self._last = TargetRequested(0.0, 0.0, 0.0, 0.0)
        self._force = self._peak = 0.0
        self._began: float | None = None
        self._warned = False

    def request(self, request: TargetRequested) -> None:
        """Take the next target."""
        self._request, self.target, at_yield = request, request.deformation, self._yield_deformation
        self._began = request.time if self._began is None else self._began
        jump, peak = abs(self.target - self._last.deformation), max(self._peak, abs(self.target))
        if self._warned or self._peak > at_yield:
            return
        if jump > _JUMP * at_yield:
            self.warnings.append(Message("hybrid-units-jump", jump=jump, at_yield=at_yield))
        elif peak < _FAINT * at_yield and request.time - self._began >= _FAINT_FOR:
            self.warnings.append(Message("hybrid-units-faint", peak=peak, seconds=_FAINT_FOR))
        self._warned = bool(self.warnings)

    def end(self) -> None:
        """Note that the analysis has finished."""
        self.finished = True
        if self._peak < 5 * _FAINT * self._yield_deformation and not self._warned:
            seconds = self.time - (self._began or 0.0)
            self.warnings.append(Message("hybrid-units-faint", peak=self._peak, seconds=seconds))

    def objection(self) -> Message | None:
        """Why the rig must not go to the next target."""
        in_g = abs(self._request.acceleration) / (1000 * GRAVITY)
        violent = in_g > _VIOLENT and self._peak <= self._yield_deformation
        return Message("hybrid-units-violent", acceleration=in_g) if violent else None

    def reach(self, direction: int, band: float) -> float:
        """The target, and half the way in which its velocity could stop. That may be nothing."""
        request, last = self._request, self._last
        speed = direction * request.velocity
        stride = direction * (request.deformation - last.deformation)
        stride = min(stride, speed * (request.time - last.time))
        if not (speed > 0 and stride > 0):
            return request.deformation
        braking = abs(request.acceleration)
        stopping = speed * speed / (2 * braking) if braking else math.inf
        return request.deformation + direction * min(stopping / 2, _STEPS_AHEAD * stride)

    def take(self, deformation: float, force: float, corrected: float) -> list[float]:
        """Answer the request with the ``corrected`` force. Only the specimen's work is known."""
        request = self._request
        moved = request.deformation - self._last.deformation
        self.energy_put_in += (corrected + self._force) / 2 * moved
        self._last, self._force, self.time = request, corrected, request.time
        self._peak = max(self._peak, abs(request.deformation))
        self.target, self.answer = None, corrected
        return []

    def state(self) -> dict[str, Any] | None:
        """Nothing: the structure's state is in OpenSees, which cannot resume."""
        return None
