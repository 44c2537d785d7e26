"""The α operator-splitting method (Nakashima et al. 1990; Combescure and Pegon 1997).

Each time step asks for one deformation of the specimen, and takes one measured force. It never
iterates, and is stable while no member is stiffer than its initial stiffness.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from labapp.domain.earthquake.hybrid import Shaking
from labapp.mechanics.dynamics.newmark import Array
from labapp.mechanics.hybrid.members import MemberState

ALPHA = -0.05  # damps only vibrations that are too quick for the time step
_BETA, _GAMMA = (1 - ALPHA) ** 2 / 4, 0.5 - ALPHA
_LOOK_AHEAD = 48  # time steps


class OperatorSplitting:
    """Steps a structure through its earthquake. ``steps`` counts those that are done.

    The specimen is seen together with its support: ``stiffness`` (kN/mm) is that of both in
    series, and ``target`` the deformation of both that the next step needs, in the specimen's mm.
    """

    def __init__(self, shaking: Shaking, stiffness: float) -> None:
        storeys, count = shaking.storeys, len(shaking.storeys)
        self.steps = 0
        self._shaking, self._stiffness, self._h = shaking, stiffness, shaking.time_step
        self._members = [(n, MemberState(m)) for n, s in enumerate(storeys) for m in s.members]
        self._to_drifts = drifts = np.eye(count) - np.eye(count, k=-1)
        springs = np.array([sum(m.stiffness for m in s.members) for s in storeys], dtype=float)
        springs[shaking.storey] += stiffness * shaking.along * shaking.shear
        self._to_specimen = shaking.along * drifts[shaking.storey]
        self._masses = np.array([storey.mass for storey in storeys], dtype=float)
        self._k = drifts.T @ np.diag(springs) @ drifts
        self._c = drifts.T @ np.diag([storey.storey_dashpot for storey in storeys]) @ drifts
        self._c += np.diag([storey.floor_dashpot for storey in storeys])
        resisting = _GAMMA * self._h * self._c + _BETA * self._h**2 * self._k
        self._solver = np.linalg.inv(np.diag(self._masses) + (1 + ALPHA) * resisting)
        instants = np.arange(shaking.steps + _LOOK_AHEAD + 1) / shaking.substeps
        self._ground = 1000 * np.interp(instants, np.arange(len(shaking.ground)), shaking.ground)
        # Rows: the floors' displacement, velocity, acceleration and restoring force.
        self._motion = np.zeros((4, count))
        self._motion[2] = -self._ground[0]
        self._force = 0.0  # on the specimen, as corrected
        self._work = [0.0] * 4  # of the ground, the dashpots, the specimen and the other members
        own = springs[shaking.storey] * np.outer(drifts[shaking.storey], drifts[shaking.storey])
        self._influences = np.array([self._influence(self._k), self._influence(own)])
        self._predict()

    @property
    def energy_put_in(self) -> float:
        """The work of the ground so far, scaled to the specimen, in kN·mm."""
        return self._work[0] * self._shaking.along / self._shaking.shear

    @property
    def drifts(self) -> list[float]:
        """Each storey's drift, in the structure's mm."""
        drifts: list[float] = (self._to_drifts @ self._motion[0]).tolist()
        return drifts

    def take(self, deformation: float, force: float) -> None:
        """Make one step, with the deformation and the force that were measured for ``target``."""
        shaking, before = self._shaking, self._motion
        drifts = (self._to_drifts @ self._predicted[0]).tolist()
        shears = [0.0] * len(drifts)
        for storey, member in self._members:
            shears[storey] += member.deform(drifts[storey])
        # Without this correction, a rig that stops short pumps energy into the structure.
        shears[shaking.storey] += shaking.shear * (
            force + self._stiffness * (self.target - deformation)
        )
        ground = self._ground[self.steps : self.steps + 2]
        loads = -ground[:, None] * self._masses
        self._motion = after = self._corrected(
            before, self._predicted, np.dot(shears, self._to_drifts), loads
        )
        force += self._stiffness * (float(self._to_specimen @ after[0]) - deformation)
        moved, mean = after[0] - before[0], (after + before) / 2
        on_specimen = (force + self._force) / 2 * float(self._to_specimen @ moved)
        on_specimen *= shaking.shear / shaking.along
        self._work[0] += float((loads[0] + loads[1]) @ moved) / 2
        self._work[1] += float(mean[1] @ self._c @ moved)
        self._work[2] += on_specimen
        self._work[3] += float(mean[3] @ moved) - on_specimen
        self._force, self.steps = force, self.steps + 1
        self._predict()

    def row(self) -> list[float]:
        """The last step's ground (m/s²), energies and drifts, as ``HybridResponse`` has them."""
        kinetic = float(self._masses @ self._motion[1] ** 2) / 2
        ground = float(self._ground[self.steps]) / 1000
        return [ground, self._work[0], kinetic, *self._work[1:], *self.drifts]

    def coming_targets(self) -> Array:
        """A row of the next targets if nothing yields. The specimen's own yielding goes further.

        Another storey's yielding may turn it back sooner. While that can happen, a second row has
        the targets if the other storeys resist no further.
        """
        own = self._shaking.storey
        rows = 1 + any(member.may_yield for storey, member in self._members if storey != own)
        ground = self._ground[self.steps : self.steps + _LOOK_AHEAD + 1]
        targets: Array = self._influences[:rows] @ np.append(self._motion, ground)
        return targets[:, : self._shaking.steps - self.steps]

    def state(self) -> dict[str, Any]:
        """The place in the earthquake as plain values, for resuming."""
        return {
            "steps": self.steps,
            "motion": self._motion.tolist(),
            "force": self._force,
            "work": [*self._work],
            "members": [member.state() for _storey, member in self._members],
        }

    def restore(self, state: Mapping[str, Any]) -> None:
        """The inverse of ``state``."""
        self.steps, self._force, self._work = state["steps"], state["force"], [*state["work"]]
        self._motion = np.array(state["motion"], dtype=float)
        for (_storey, member), kept in zip(self._members, state["members"], strict=True):
            member.restore(kept)
        self._predict()

    def _influence(self, stiffness: Array) -> Array:
        """How each coming target depends on the present motion and on the coming ground.

        A linear structure of this stiffness is stepped for a unit of each, all at once.
        """
        count = len(self._masses)
        units = np.eye(4 * count + _LOOK_AHEAD + 1)
        motion = units[:, : 4 * count].reshape(-1, 4, count).transpose(1, 0, 2)
        loads = -units[4 * count :, :, None] * self._masses
        rows = []
        for step in range(_LOOK_AHEAD):
            predicted = self._predictor(motion)
            rows.append(predicted[0] @ self._to_specimen)
            resisting = motion[3] + (predicted[0] - motion[0]) @ stiffness
            motion = self._corrected(motion, predicted, resisting, loads[step : step + 2])
            motion[3] = resisting + (motion[0] - predicted[0]) @ stiffness
        return np.array(rows)

    def _predict(self) -> None:
        self._predicted = self._predictor(self._motion)
        self.target = float(self._to_specimen @ self._predicted[0])

    def _predictor(self, motion: Array) -> tuple[Array, Array]:
        h, (d, v, a, _r) = self._h, motion
        return d + h * v + h * h * (0.5 - _BETA) * a, v + h * (1 - _GAMMA) * a

    def _corrected(
        self, motion: Array, predicted: tuple[Array, Array], resisting: Array, loads: Array
    ) -> Array:
        """The motion at the step's end. ``loads`` are those at its start and its end."""
        h, (d, v) = self._h, predicted
        unbalance = (1 + ALPHA) * (loads[1] - v @ self._c - resisting)
        a = (unbalance - ALPHA * (loads[0] - motion[1] @ self._c - motion[3])) @ self._solver
        further = _BETA * h * h * a
        return np.array([d + further, v + _GAMMA * h * a, a, resisting + further @ self._k])
