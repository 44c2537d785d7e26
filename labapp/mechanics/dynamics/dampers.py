"""A storey's dampers as one horizontal member: a spring or a specimen's model, on a support.

The dampers' own state is a spring's record. With a specimen's model, the record holds that model's
yield point, and a ``law`` and ``state`` of ``specimen/kernel.py`` give the force.
"""

import math
from dataclasses import replace

import numpy as np

from labapp.compiling import compilable
from labapp.domain.earthquake.structure import Dampers, Spring
from labapp.mechanics.dynamics.newmark import Array
from labapp.mechanics.dynamics.springs import Record, cumulative_ductility, trial
from labapp.mechanics.specimen.kernel import PLASTIC_SUM, try_uncracked
from labapp.mechanics.specimen.models import yield_point

_MOST_ITERATIONS = 100
_TOLERANCE = 1e-13  # of the elastic forces in play


def sideways(dampers: Dampers) -> Spring:
    """Return the dampers, without their supports, as one horizontal spring."""
    spring, cos = dampers.spring, math.cos(dampers.angle)
    strength = yield_point(dampers.specimen)[0] if dampers.specimen else spring.yield_force
    return replace(
        spring,
        stiffness=dampers.count * spring.stiffness * cos**2,
        yield_force=dampers.count * strength * cos,
    )


def sideways_support(dampers: Dampers) -> float:
    """Return the horizontal stiffness of all the supports in kN/mm, or zero if they are rigid."""
    return dampers.count * (dampers.support or 0.0) * math.cos(dampers.angle) ** 2


def own_ductility(dampers: Dampers, spring: Record, state: Array) -> tuple[float, float]:
    """Return η and Eη of one damper without its support, in its nominal Py and δy."""
    eta, energy_eta = cumulative_ductility(spring)
    if dampers.specimen is None:
        return eta, energy_eta
    force, deformation = yield_point(dampers.specimen)
    per_deformation = deformation / dampers.yield_deformation
    per_work = per_deformation * force / dampers.spring.yield_force
    return float(state[PLASTIC_SUM]) * per_deformation, energy_eta * per_work


@compilable
def _own_force(
    spring: Record, model: tuple[Array, Array, Array] | None, deformation: float
) -> tuple[float, float]:
    if model is None:
        return trial(spring, deformation)
    law, state, tried = model
    ductility = deformation * spring.stiffness / spring.strength
    force, tangent = try_uncracked(law, state, tried, ductility)
    return force * spring.strength, tangent * spring.stiffness


@compilable
def try_drift(
    spring: Record, model: tuple[Array, Array, Array] | None, support: float, drift: float
) -> tuple[float, float, float]:
    """Return the dampers' force, the tangent with their support, and their own deformation.

    ``model`` is a specimen's law, its committed state, and room for the state that is tried.
    A ``support`` of zero is rigid. The force is NaN if the two cannot be brought to equilibrium.
    """
    if support == 0:
        force, tangent = _own_force(spring, model, drift)
        return force, tangent, drift
    both = support + spring.stiffness
    own = spring.deformation + (support * (drift - spring.deformation) - spring.force) / both
    low, high = -np.inf, np.inf
    for _iteration in range(_MOST_ITERATIONS):
        force, tangent = _own_force(spring, model, own)
        excess, slope = force - support * (drift - own), max(tangent + support, support / 10)
        if abs(excess) <= _TOLERANCE * (both * (abs(own) + abs(drift)) + spring.strength):
            return force, tangent * support / slope, own
        low, high = (low, own) if excess > 0 else (own, high)
        own -= excess / slope
        if not low < own < high:  # Newton's method can jump to and fro across the elastic range
            own = (low + high) / 2
    return np.nan, 0.0, own
