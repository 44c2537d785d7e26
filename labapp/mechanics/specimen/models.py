"""Specimens for the simulated rig and for predicted loops, in mm and kN, tension positive."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from labapp.domain.earthquake.structure import Spring
from labapp.domain.hysteresis import Friction
from labapp.domain.input_errors import refusal
from labapp.domain.specimen import FatigueCurve, Specimen
from labapp.mechanics.dynamics.springs import at_rest
from labapp.mechanics.specimen import kernel
from labapp.mechanics.specimen.default_models import USUAL_YIELD_STRAIN, hysteresis_of
from labapp.mechanics.specimen.kernel import Array, try_deformation
from labapp.wording import Message

_KNEE = 6.0  # δy after a reversal, within which a loop does most of its bending
_TRIAL_SECONDS, _POINT_SECONDS = 5e-5, 6e-6  # as plain Python


class SpecimenModel:
    """The simulated rig's specimen, which yields, fatigues and cracks.

    ``trial`` gives the force at any deformation without changing it, and ``commit`` accepts the
    last trial.

    ``tangent`` (kN/mm) is that of the last trial, for going on in the same direction. It is zero
    while a crack opens or closes, and negative while the specimen tears or loses strength.
    """

    def __init__(self, specimen: Specimen, life: float = 1.0) -> None:
        """``life`` is the Miner sum at which the specimen cracks."""
        self._yield_force, self._yield_deformation = yield_point(specimen)
        self._stiffness = self._yield_force / self._yield_deformation
        self._law = _law(specimen, can_crack=True)
        self._committed = _new_state(specimen, life)
        self._tried = self._committed.copy()
        self._pending = False
        self.tangent = self._stiffness
        self.trial(0.0)  # after ``expect_trials``, this loads the kernel before the rig moves

    def trial(self, deformation: float) -> float:
        """Return the force on going straight to ``deformation`` from the committed state."""
        run = (
            try_deformation.compiled if try_deformation.workload.is_long else try_deformation.plain
        )
        force, tangent = run(
            self._law, self._committed, self._tried, deformation / self._yield_deformation
        )
        self._pending = True
        self.tangent = float(tangent) * self._stiffness
        return float(force) * self._yield_force

    def commit(self) -> None:
        """Make the last trial the committed state."""
        if self._pending:
            self._committed, self._tried = self._tried, self._committed
            self._pending = False

    def fracture(self) -> None:
        """Break the specimen right through: it carries no force from now on."""
        self._committed[kernel.SEVERED] = self._tried[kernel.SEVERED] = 1.0
        self.tangent = 0.0

    def state(self) -> list[float]:
        """Return the committed state, including the fatigue life, for storing in a record."""
        return [float(value) for value in self._committed]

    def restore(self, state: Sequence[float]) -> None:
        """Go back to what ``state()`` returned for the same specimen."""
        if len(state) != kernel.STATE_SIZE:
            raise refusal(Message("model-state-unknown"))
        self._committed[:] = state
        self.trial(state[kernel.DEFORMATION] * self._yield_deformation)
        self._pending = False


class UncrackedModel:
    """A specimen model that never cracks, for predicting loops. It takes a history in pieces."""

    def __init__(self, specimen: Specimen) -> None:
        self.yield_force, self.yield_deformation = yield_point(specimen)
        self._start = specimen.earlier.deformation
        self._law, self._state = uncracked_law(specimen)

    def follow(self, deformation: Array) -> Array:
        """Return the force at each deformation in turn, going on from the last call."""
        ductility = (deformation - self._start) / self.yield_deformation
        follow = kernel.follow.for_work(len(ductility) * _POINT_SECONDS)
        return follow(self._law, self._state, ductility) * self.yield_force


def expect_trials(count: float) -> None:
    """Have every ``SpecimenModel`` use the compiled kernel, if so many trials are worth it.

    A trial never decides this by itself, since numba must not load while the rig moves.
    """
    try_deformation.workload.add(count * _TRIAL_SECONDS)


def specimen_model(specimen: Specimen, seed: int | None = None) -> SpecimenModel:
    """Return an unloaded specimen. ``seed`` draws its fatigue life; None gives the curve's own."""
    if seed is None:
        return SpecimenModel(specimen)
    # The second word keeps the life apart from the noise that a rig draws from the same seed.
    deviate = np.random.default_rng([abs(seed), 2010]).standard_normal()
    return SpecimenModel(specimen, math.exp((hysteresis_of(specimen).scatter or 0.0) * deviate))


def predict(specimen: Specimen, turning_points: ArrayLike, points: int = 24) -> tuple[Array, Array]:
    """Predict deformation and force through the turning points, for a specimen with no crack.

    Each excursion has ``points`` samples, so turning point i is sample ``(i + 1) * points``.
    """
    yield_deformation = yield_point(specimen)[1]
    start = specimen.earlier.deformation
    ends = np.concatenate([[start], np.asarray(turning_points, dtype=float)])
    travel = np.diff(ends)[:, None]
    # Long excursions spend two thirds of their samples on the knee.
    knee = _KNEE * yield_deformation / np.maximum(np.abs(travel), 1.5 * _KNEE * yield_deformation)
    even = np.arange(1, points + 1) / points
    share = np.where(even < 2 / 3, 1.5 * even * knee, 1 - 3 * (1 - even) * (1 - knee))
    deformation = np.concatenate([[start], (ends[1:, None] - (1 - share) * travel).ravel()])
    return deformation, UncrackedModel(specimen).follow(deformation)


def yield_point(specimen: Specimen) -> tuple[float, float]:
    """Return the model's yield force and deformation: its own if given, or else the specimen's."""
    force, deformation = specimen.yield_force, specimen.yield_deformation
    if force is None or deformation is None:
        keys = [k for k in ("yield_force", "yield_deformation") if getattr(specimen, k) is None]
        raise refusal(Message("model-lacks", name=specimen.name, keys=keys))
    return specimen.model.yield_force or force, specimen.model.yield_deformation or deformation


def uncracked_law(specimen: Specimen) -> tuple[Array, Array]:
    """Return the kernel's law for a specimen that never cracks, and its state when unloaded."""
    return _law(specimen, can_crack=False), _new_state(specimen, 1.0)


def _new_state(specimen: Specimen, life: float) -> Array:
    state = np.zeros(kernel.STATE_SIZE)
    state[kernel.LIFE] = life
    state[kernel.DAMAGE] = specimen.earlier.miner
    if specimen.model.law != "brace":
        model = hysteresis_of(specimen)
        spring = Spring(
            1.0, 1.0, model.hardening or 0.0, specimen.model.law, roundness=model.roundness or 0.0
        )
        # Records keep the state as JSON, which has no infinity.
        state[kernel.SPRING : kernel.SLIDER_ENDS] = np.nan_to_num(at_rest([spring])[0].tolist())
    return state


def _law(specimen: Specimen, *, can_crack: bool) -> Array:
    model = hysteresis_of(specimen)
    length, yield_deformation = specimen.length, yield_point(specimen)[1]
    yield_strain = yield_deformation / length if length else USUAL_YIELD_STRAIN
    law = np.zeros(kernel.LAW_SIZE)
    law[kernel.IS_SPRING] = model.law != "brace"
    slope = model.linear or 0.0
    law[kernel.LINEAR] = slope / (1 - slope)
    for start, terms in ((kernel.KINEMATIC, model.kinematic), (kernel.ISOTROPIC, model.isotropic)):
        pairs = [value for term in terms or () for value in (term.gain, term.rate)]
        law[start : start + len(pairs)] = pairs
    friction = model.friction or Friction()
    law[kernel.FRICTION_BASE], law[kernel.FRICTION_RATE] = friction.base, friction.rate
    law[kernel.FRICTION_GROWTH] = friction.growth * yield_strain
    if loss := model.strength_loss:
        scale = (specimen.yield_deformation or yield_deformation) / yield_deformation
        law[kernel.PEAK_DUCTILITY] = loss.peak * scale
        law[kernel.LOSS_SPAN] = (loss.at_95 - loss.peak) * scale
    if can_crack and specimen.fatigue and length:
        law[kernel.CAN_CRACK] = 1.0
        law[kernel.SLIDER_LAW :] = _sliders(specimen.fatigue, yield_strain).ravel()
    return law


def _sliders(curve: FatigueCurve, yield_strain: float) -> Array:
    """Slack and weight of each slider: the kinks of a polygon on the damage of a half cycle."""
    strain_ranges = np.concatenate([[0.0], np.geomspace(2e-4, 0.6, kernel.SLIDERS)])
    slack = strain_ranges / yield_strain
    slopes = np.diff(0.5 * curve.c * strain_ranges**curve.m) / np.diff(slack)
    return np.column_stack([slack[:-1], np.diff(slopes, prepend=0.0)])
