"""The hysteresis of a structure's springs, as kernels over plain arrays.

A spring is a row of constants and a row of state. A trial starts from the committed state and
leaves it alone, so equilibrium iterations may try any number of deformations.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from labapp.domain.structure import Spring
from labapp.mechanics.compiling import compiled

Array = NDArray[np.float64]

# Columns of the constants.
STIFFNESS, YIELD_FORCE, HARDENING, CAP, ROUNDNESS = range(5)
# Columns of the state. From HEADING on they are the Menegotto-Pinto branch and its memory.
DEFORMATION, FORCE, PLASTIC_PATH, PLASTIC_WORK = range(4)
HEADING, FROM_D, FROM_F, CORNER_D, EXPONENT, HIGHEST, LOWEST = range(4, 11)
STATE_SIZE = 11

# R falls with the plastic excursion ξ as R0 (1 − a ξ / (b + ξ)). Filippou et al. (1983) give
# 20 − 18.5 ξ / (0.15 + ξ).
_ROUNDING_LOSS, _ROUNDING_RATE = 0.925, 0.15


def constants_of(springs: Sequence[Spring]) -> Array:
    """A row for each spring. A roundness of zero marks straight lines."""
    return np.array(
        [
            [
                spring.stiffness,
                spring.yield_force,
                spring.hardening,
                spring.cap * spring.yield_force if spring.model == "trilinear" else math.inf,
                spring.roundness if spring.model == "menegotto-pinto" else 0.0,
            ]
            for spring in springs
        ],
        dtype=np.float64,
    )


@compiled
def bilinear(
    deformation: float, elastic_force: float, stiffness: float, strength: float, hardening: float
) -> tuple[float, float]:
    """Force and tangent: the elastic trial, kept between the two hardening lines."""
    centre = hardening * stiffness * deformation
    half_band = (1 - hardening) * strength
    if elastic_force > centre + half_band:
        return centre + half_band, hardening * stiffness
    if elastic_force < centre - half_band:
        return centre - half_band, hardening * stiffness
    return elastic_force, stiffness


@compiled
def _branch(
    constants: Array, state: Array, i: int, heading: float
) -> tuple[float, float, float, float]:
    """A curve's start (deformation, force), its asymptotes' corner, and its exponent."""
    if heading == state[i, HEADING]:
        return state[i, FROM_D], state[i, FROM_F], state[i, CORNER_D], state[i, EXPONENT]
    k, strength, b = constants[i, STIFFNESS], constants[i, YIELD_FORCE], constants[i, HARDENING]
    start, force, at_yield = state[i, DEFORMATION], state[i, FORCE], strength / k
    corner = (heading * strength * (1 - b) + k * start - force) / (k * (1 - b))
    furthest = state[i, HIGHEST] if heading > 0 else -state[i, LOWEST]
    excursion = abs(heading * max(furthest, at_yield) - corner) / at_yield
    loss = _ROUNDING_LOSS * excursion / (_ROUNDING_RATE + excursion)
    return start, force, corner, constants[i, ROUNDNESS] * (1 - loss)


@compiled
def _curved(constants: Array, state: Array, i: int, deformation: float) -> tuple[float, float]:
    """Menegotto and Pinto (1973), with kinematic hardening only."""
    k, b = constants[i, STIFFNESS], constants[i, HARDENING]
    moved = deformation - state[i, DEFORMATION]
    if moved == 0:
        return state[i, FORCE], k
    start, force, corner, exponent = _branch(constants, state, i, math.copysign(1.0, moved))
    along = deformation - start
    if abs(corner - start) <= 1e-5 * abs(along):  # it starts on the asymptote
        return force + b * k * along, b * k
    bend = 1 + abs(along / (corner - start)) ** exponent
    share = (1 - b) * bend ** (-1 / exponent)
    return force + k * along * (b + share), k * (b + share / bend)


@compiled
def trial(constants: Array, state: Array, i: int, deformation: float) -> tuple[float, float]:
    """The force and tangent of spring ``i`` at a deformation."""
    if constants[i, ROUNDNESS] > 0:
        return _curved(constants, state, i, deformation)
    k, cap = constants[i, STIFFNESS], constants[i, CAP]
    elastic = state[i, FORCE] + k * (deformation - state[i, DEFORMATION])
    force, tangent = bilinear(
        deformation, elastic, k, constants[i, YIELD_FORCE], constants[i, HARDENING]
    )
    if abs(force) > cap:
        return math.copysign(cap, force), 0.0
    return force, tangent


@compiled
def commit(constants: Array, state: Array, i: int, deformation: float, force: float) -> None:
    """Make a trial the state of spring ``i``."""
    moved = deformation - state[i, DEFORMATION]
    if constants[i, ROUNDNESS] > 0 and moved != 0:
        heading = math.copysign(1.0, moved)
        branch = _branch(constants, state, i, heading)
        state[i, FROM_D], state[i, FROM_F], state[i, CORNER_D], state[i, EXPONENT] = branch
        state[i, HEADING] = heading
        state[i, HIGHEST] = max(state[i, HIGHEST], deformation)
        state[i, LOWEST] = min(state[i, LOWEST], deformation)
    plastic = moved - (force - state[i, FORCE]) / constants[i, STIFFNESS]
    state[i, PLASTIC_PATH] += abs(plastic)
    state[i, PLASTIC_WORK] += plastic * (force + state[i, FORCE]) / 2
    state[i, DEFORMATION], state[i, FORCE] = deformation, force


def cumulative_ductility(spring: Spring, state: Array) -> tuple[float, float]:
    """η and Eη so far, from one row of state (Katayama et al. 2003, section 6)."""
    eta = state[PLASTIC_PATH] / spring.yield_deformation
    return float(eta), float(state[PLASTIC_WORK] / (spring.yield_force * spring.yield_deformation))
