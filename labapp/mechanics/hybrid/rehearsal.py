"""Runs a hybrid test with the specimen's model in place of the specimen."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from labapp.domain.earthquake.hybrid import Shaking
from labapp.domain.earthquake.structure import Spring
from labapp.domain.input_errors import refusal
from labapp.domain.specimen import Specimen
from labapp.mechanics.dynamics.newmark import Array
from labapp.mechanics.hybrid.integrator import OperatorSplitting
from labapp.mechanics.hybrid.members import MemberState
from labapp.mechanics.hybrid.substructure import initial_stiffness, modelled
from labapp.mechanics.specimen.models import yield_point
from labapp.wording import Message

_UNLOADING_TRIES = 30


@dataclass(frozen=True)
class RehearsedResponse:
    """The specimen's deformation (mm) and force (kN), and each storey's drift (mm).

    Each has a row for the start, and one for every time step.
    """

    deformation: Array
    force: Array
    drifts: Array


def in_series(stiffness: float, flexibility: float) -> float:
    """The stiffness of a specimen together with its support, in kN/mm."""
    return stiffness / (1 + stiffness * flexibility)


def collapsed_storey(shaking: Shaking, drifts: Sequence[float]) -> int | None:
    """The first storey, from 1, whose drift is beyond that at which it collapses."""
    pairs = enumerate(zip(shaking.storeys, drifts, strict=True), 1)
    return next((n for n, (s, drift) in pairs if s.collapse and abs(drift) > s.collapse), None)


def rehearse(
    shaking: Shaking, specimen: Specimen, history: Sequence[float] = ()
) -> RehearsedResponse:
    """Compute the response of a specimen that never cracks. Refused if the structure collapses.

    The model first passes through the turning points of ``history`` (mm), and is then unloaded.
    """
    force, deformation = yield_point(specimen)
    spring, offset = Spring(force / deformation, force), specimen.earlier.deformation
    alone, force = MemberState(modelled(specimen, spring, 0.0)), 0.0
    for point in history:
        force = alone.deform(point - offset)
    for _try in range(_UNLOADING_TRIES):
        force = alone.deform(alone.deformation - 0.8 * force / spring.stiffness)
    support = 1 / shaking.flexibility if shaking.flexibility else 0.0
    model, origin = MemberState(modelled(specimen, spring, support)), alone.deformation
    model.restore(alone.state())
    stiffness = in_series(initial_stiffness(specimen), shaking.flexibility)
    structure = OperatorSplitting(shaking, stiffness)
    rows = [[origin, 0.0, *structure.drifts]]
    for step in range(shaking.steps):
        force = model.deform(origin + structure.target)
        structure.take(structure.target, force)
        rows.append([model.deformation, force, *structure.drifts])
        time = (step + 1) * shaking.time_step
        if storey := collapsed_storey(shaking, rows[-1][2:]):
            raise refusal(Message("response-storey-collapsed", time=time, storey=storey))
        if not abs(structure.target) < 1e4 * deformation:
            raise refusal(Message("response-collapsed", time=time))
    table = np.array(rows)
    return RehearsedResponse(table[:, 0] + offset, table[:, 1], table[:, 2:])
