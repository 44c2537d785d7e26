"""The two sources of a hybrid step's targets: labapp's own computation, and OpenSees.

A target is the deformation of the specimen and its support together, in mm from where the specimen
stood unloaded when the step began.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from labapp.control.hybrid.doubts import Doubts
from labapp.control.hybrid.exchange import TargetRequested
from labapp.control.hybrid.rehearsal_check import RehearsalCheck
from labapp.control.hybrid.units_check import UnitsCheck
from labapp.domain.earthquake.hybrid import Serving, Shaking
from labapp.domain.plan import Hybrid
from labapp.mechanics.hybrid.integrator import OperatorSplitting
from labapp.mechanics.hybrid.rehearsal import collapsed_storey
from labapp.wording import Message

_MOST_STEPS_AT_ONCE = 8
_MOST_WORK = 60  # plain springs that may be computed in one control period
_MODEL_WORK = 8  # plain springs that take as long as one specimen's model

_STEPS_AHEAD = 4  # that the rig may expect OpenSees to go on in the same direction
_AT_REST = TargetRequested(0.0, 0.0, 0.0, 0.0)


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
    def place(self) -> int:
        """The time step that has been reached."""
        return self._structure.steps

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
        turned = np.maximum.accumulate(onward, axis=1) - onward > band
        onward[np.logical_or.accumulate(turned, axis=1)] = -np.inf
        return direction * float(onward.max(axis=1).min())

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

    ``doubts`` has what the checks of the requests have found.
    """

    steps_at_once = 1

    def __init__(self, item: Hybrid, serving: Serving, hold_before_yield: bool) -> None:
        self._serving, self.doubts, self.finished = serving, Doubts(), False
        self._units = UnitsCheck(
            item.stiffness, item.yield_deformation, self.doubts, serving.steps > 0
        )
        self._rehearsal = RehearsalCheck(item, serving, self.doubts, hold_before_yield)
        self.target: float | None = None
        self.answer = self.time = self.energy_put_in = 0.0
        self._request = self._last = _AT_REST

    def request(self, request: TargetRequested) -> None:
        """Take the next target."""
        self._request, self.target = request, request.deformation
        self._units.take_request(request)
        self._rehearsal.take_request(request)

    @property
    def place(self) -> int:
        """The time step of the rehearsal that has been reached; zero if there is none."""
        serving = self._serving
        return serving.steps and round(min(max(self.time / serving.time_step, 0), serving.steps))

    def end(self) -> Message | None:
        """Note that the script has ended. If that is too early, say so."""
        serving = self._serving
        if self._last is _AT_REST:
            return Message("hybrid-no-steps")
        if serving.is_cut_short(self.time):
            return Message("hybrid-ended-early", time=self.time, whole=serving.seconds)
        self.finished = True
        self._units.end()
        self._rehearsal.end()
        return None

    def objection(self) -> Message | None:
        """Why the rig must not go to the next target."""
        return self._units.objection(self._request)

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
        self.energy_put_in += (corrected + self.answer) / 2 * moved
        self._last, self.time, self.target, self.answer = request, request.time, None, corrected
        self._units.take_answer(request, corrected)
        return []

    def state(self) -> dict[str, Any] | None:
        """Nothing: the structure's state is in OpenSees, which cannot resume."""
        return None
