"""The law of a simulated specimen: steel, friction, loss of strength, damage and crack.

Deformation is in δy and force in Py. A law (the constants) and a state are flat arrays, indexed by
the names below, so that a call of the compiled kernel costs about a microsecond.
"""

import math

import numpy as np
from numpy.typing import NDArray

from labapp.compiling import Kernel, compilable
from labapp.domain.hysteresis import MOST_TERMS
from labapp.mechanics.dynamics.springs import SPRING_RECORD, commit, trial

Array = NDArray[np.float64]

SLIDERS = 64

# The law. Hardening terms are (gain, rate) pairs; sliders are (slack, damage per slip) pairs.
FRICTION_BASE, FRICTION_GROWTH, FRICTION_RATE = range(3)
PEAK_DUCTILITY, LOSS_SPAN, CAN_CRACK, LINEAR, IS_SPRING = range(3, 8)
KINEMATIC = IS_SPRING + 1
ISOTROPIC = KINEMATIC + 2 * MOST_TERMS
SLIDER_LAW = ISOTROPIC + 2 * MOST_TERMS
LAW_SIZE = SLIDER_LAW + 2 * SLIDERS

# The state.
(
    DEFORMATION,
    STEEL_FORCE,
    PLASTIC_SUM,
    DUCTILITY,  # the greatest deformation so far, either way
    WAVINESS,  # the plastic shortening that presses a core against its restrainer
    STRETCH,  # plastic deformation in the latest run of yielding in tension
    SHORTENING,  # and in compression
    FLOW,  # the direction of the latest yielding
    DAMAGE,
    LIFE,  # the damage at which this specimen cracks
    TEARING_FORCE,  # the steel's force when the crack began to run; zero until then
    TEARING_DAMAGE,  # and the damage then
    CRACK,  # the greatest opening so far
    OPENING,
    SEVERED,
    BACK_FORCE,
) = range(16)
SPRING = BACK_FORCE + MOST_TERMS  # the record of a bilinear or Menegotto-Pinto spring
PLASTIC = SPRING  # the brace law has no spring, and keeps its plastic deformation in that place
SLIDER_ENDS = SPRING + SPRING_RECORD.itemsize // 8
STATE_SIZE = SLIDER_ENDS + 2 * SLIDERS

_TEAR_TRAVEL = 3.0  # δy of opening that take all the tension away
_TEAR_LIFE = 0.1  # or this much more of its life, in cycles too small to open the crack
_EARLY_LOSS = 0.03  # of the tension, by the end of life
_OVERDUE = (
    1.1  # of its life, after which a specimen tears wherever it carries much of its usual load
)
_LONG_OVERDUE = 1.5  # and after which half its yield force will do
_RESIDUAL_STRENGTH = 0.2
_LOSS_AT_95 = -math.log(1 - 0.05 / (1 - _RESIDUAL_STRENGTH))
_SUBSTEP = 0.1
_MOST_SUBSTEPS = 10_000
_PROBE = 1e-6


@compilable
def _resistance(law: Array, state: Array, sign: float, flow: float) -> tuple[float, float]:
    """The force that resists yielding after a further plastic ``flow``, and its slope.

    Linear and Armstrong-Frederick back forces and Voce hardening, integrated exactly along one
    direction.
    """
    force, slope = 1 + law[LINEAR] * (sign * state[PLASTIC] + flow), law[LINEAR]
    for term in range(MOST_TERMS):
        gain, rate = law[KINEMATIC + 2 * term], law[KINEMATIC + 2 * term + 1]
        if gain:
            to_come = (gain - sign * state[BACK_FORCE + term]) * math.exp(-rate * flow)
            force += gain - to_come
            slope += rate * to_come
        gain, rate = law[ISOTROPIC + 2 * term], law[ISOTROPIC + 2 * term + 1]
        if gain:
            to_come = gain * math.exp(-rate * (state[PLASTIC_SUM] + flow))
            force += gain - to_come
            slope += rate * to_come
    return force, slope


@compilable
def _flow_of_spring(state: Array, step: float) -> float:
    """Move a spring, and return its plastic deformation."""
    spring = np.asarray(state)[SPRING:SLIDER_ENDS].view(SPRING_RECORD)[0]
    before = state[STEEL_FORCE]
    if spring.force != before:  # it was pulled elastically, in series with a crack
        spring.deformation += before - spring.force
        spring.force, spring.heading = before, 0.0
    force = trial(spring, spring.deformation + step)[0]
    commit(spring, spring.deformation + step, force)
    state[STEEL_FORCE] = force
    flow: float = abs(step - (force - before))
    return flow if flow > 1e-12 else 0.0


@compilable
def _flow_of_steel(law: Array, state: Array, step: float) -> float:
    """Move the steel, and return its plastic deformation."""
    sign = 1.0 if step > 0 else -1.0
    elastic = sign * (state[STEEL_FORCE] + step)
    flow = 0.0
    for _ in range(50):  # the resistance is concave, so Newton's method closes in from below
        force, slope = _resistance(law, state, sign, flow)
        more = (elastic - flow - force) / (1 + slope)
        flow += max(more, 0.0)
        if more < 1e-7:
            break
    state[STEEL_FORCE] = sign * (elastic - flow)
    if flow == 0:
        return 0.0
    state[PLASTIC] += sign * flow
    for term in range(MOST_TERMS):
        gain, rate = sign * law[KINEMATIC + 2 * term], law[KINEMATIC + 2 * term + 1]
        state[BACK_FORCE + term] = gain - (gain - state[BACK_FORCE + term]) * math.exp(-rate * flow)
    return flow


@compilable
def _strain_steel(law: Array, state: Array, step: float) -> None:
    sign = 1.0 if step > 0 else -1.0
    flow = _flow_of_spring(state, step) if law[IS_SPRING] else _flow_of_steel(law, state, step)
    if flow == 0:
        return
    state[PLASTIC_SUM] += flow
    run = STRETCH if sign > 0 else SHORTENING
    state[run] = flow + (state[run] if state[FLOW] == sign else 0.0)
    state[FLOW] = sign
    state[WAVINESS] = state[WAVINESS] * math.exp(-flow / 2) if sign > 0 else state[WAVINESS] + flow


@compilable
def _add_damage(law: Array, state: Array, deformation: float) -> None:
    """Add the fatigue damage of a move to ``deformation``, without counting cycles.

    A slider with slack r is dragged by every range beyond r, however the ranges are nested. A
    weighted row of sliders therefore sums any function of the range as rainflow counting would.
    """
    for slider in range(SLIDERS):
        slack, low = law[SLIDER_LAW + 2 * slider], SLIDER_ENDS + 2 * slider
        if deformation > state[low + 1]:
            slip = max(deformation - state[low] - slack, 0.0)
            state[low] += slip
            state[low + 1] = deformation
        elif deformation < state[low]:
            slip = max(state[low + 1] - deformation - slack, 0.0)
            state[low + 1] -= slip
            state[low] = deformation
        else:
            continue
        state[DAMAGE] += slip * law[SLIDER_LAW + 2 * slider + 1]


@compilable
def _starts_tearing(state: Array) -> bool:
    """Whether the crack starts to run now: in mid-excursion, as in Usami and Sato (2010)."""
    if state[DAMAGE] < state[LIFE] or state[STEEL_FORCE] < 0.5:
        return False
    midway = state[FLOW] > 0 and 0.35 < state[STRETCH] / max(state[SHORTENING], 1e-9) < 0.7
    overdue = _OVERDUE if state[STEEL_FORCE] > min(0.95, 0.7 * state[DUCTILITY]) else _LONG_OVERDUE
    return bool(midway or state[DAMAGE] > overdue * state[LIFE])


@compilable
def _strain_cracked(law: Array, state: Array, step: float) -> None:
    """Move the steel in series with a crack, which is slack at zero force and grows under load."""
    sign = 1.0 if step > 0 else -1.0
    unloading = min(abs(step), max(-sign * state[STEEL_FORCE], 0.0))
    room = state[CRACK] - state[OPENING] if sign > 0 else state[OPENING]
    slack = min(abs(step) - unloading, room)
    state[OPENING] += sign * slack
    rest = abs(step) - slack
    if sign < 0:
        _strain_steel(law, state, -rest)
        return
    loading = min(rest, max(state[TEARING_FORCE] - state[STEEL_FORCE], 0.0))
    state[STEEL_FORCE] += loading
    state[OPENING] += rest - loading
    state[CRACK] += rest - loading


@compilable
def _move(law: Array, state: Array, deformation: float) -> None:
    step = deformation - state[DEFORMATION]
    if step > 0 and not state[TEARING_FORCE] and _starts_tearing(state):
        state[TEARING_FORCE], state[TEARING_DAMAGE] = state[STEEL_FORCE], state[DAMAGE]
    if state[TEARING_FORCE]:
        _strain_cracked(law, state, step)
    elif step:
        _strain_steel(law, state, step)
    if law[CAN_CRACK]:
        _add_damage(law, state, deformation)
    state[DEFORMATION] = deformation
    state[DUCTILITY] = max(state[DUCTILITY], abs(deformation))


@compilable
def _strength(law: Array, state: Array) -> float:
    """Return the share of the strength that is left after local buckling."""
    if not law[LOSS_SPAN]:
        return 1.0
    # Cycles at 1, 2, ... n δy sum about 2 (n - 1)² of plastic deformation, so many small cycles
    # count as the step of that protocol which has done as much.
    ductility = max(state[DUCTILITY], 1 + math.sqrt(state[PLASTIC_SUM] / 2))
    beyond = max(ductility - law[PEAK_DUCTILITY], 0.0) / law[LOSS_SPAN]
    return _RESIDUAL_STRENGTH + (1 - _RESIDUAL_STRENGTH) * math.exp(
        -_LOSS_AT_95 * (beyond * beyond)
    )


@compilable
def _force(law: Array, state: Array) -> float:
    if state[SEVERED]:
        return 0.0
    force: float = state[STEEL_FORCE] * _strength(law, state)
    if force < 0:
        waviness = state[WAVINESS]
        built_up = -math.expm1(-waviness * law[FRICTION_RATE])
        friction = law[FRICTION_GROWTH] * waviness + law[FRICTION_BASE] * built_up
        return force * float(1 + friction)
    torn = 0.0
    if state[TEARING_FORCE]:
        since = (state[DAMAGE] - state[TEARING_DAMAGE]) / state[LIFE]
        torn = min(state[CRACK] / _TEAR_TRAVEL + since / _TEAR_LIFE, 1.0)
    spent = min(state[DAMAGE] / state[LIFE], 1.0)
    square = spent * spent
    worn = _EARLY_LOSS * (square * (square * square))
    return force * float((1 - worn) * (1 - torn * torn * (3 - 2 * torn)))


@Kernel
def try_deformation(law: Array, start: Array, end: Array, to: float) -> tuple[float, float]:
    """Fill ``end`` with the state at deformation ``to``; return its force and onward tangent."""
    onward = math.copysign(1.0, to - start[DEFORMATION])
    for index in range(STATE_SIZE):
        end[index] = start[index]
    if law[CAN_CRACK]:  # where the crack starts depends on the way there
        substep = max(_SUBSTEP, abs(to - start[DEFORMATION]) / _MOST_SUBSTEPS)
        while abs(to - end[DEFORMATION]) > substep:
            _move(law, end, end[DEFORMATION] + onward * substep)
    _move(law, end, to)
    force = _force(law, end)
    probe = np.asarray(end)[:SLIDER_ENDS].copy()
    if probe[TEARING_FORCE]:
        _strain_cracked(law, probe, onward * _PROBE)
    else:
        _strain_steel(law, probe, onward * _PROBE)
    probe[DUCTILITY] = max(probe[DUCTILITY], abs(to + onward * _PROBE))
    return force, (_force(law, probe) - force) / (onward * _PROBE)


@compilable
def try_uncracked(law: Array, start: Array, end: Array, to: float) -> tuple[float, float]:
    """``try_deformation`` for a law that cannot crack. Other kernels may call it."""
    step = math.copysign(_PROBE, to - start[DEFORMATION])
    force = beyond = 0.0
    for deformation in (to + step, to):
        for index in range(SLIDER_ENDS):
            end[index] = start[index]
        _move(law, end, deformation)
        beyond, force = force, _force(law, end)
    return force, (beyond - force) / step


@Kernel
def follow(law: Array, state: Array, deformations: Array) -> Array:
    """Return the force at each deformation in turn, and leave ``state`` at the last."""
    forces = np.empty(len(deformations))
    for index in range(len(deformations)):
        _move(law, state, deformations[index])
        forces[index] = _force(law, state)
    return forces
