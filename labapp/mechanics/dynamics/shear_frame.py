"""The response of a shear frame with dampers, by Newmark's average acceleration.

Each floor moves sideways only, so the equations are tridiagonal. Masses are in kN·s²/mm here.
"""

import math

import numpy as np

from labapp.compiling import Kernel
from labapp.domain.earthquake.ground_motion import Motion
from labapp.domain.earthquake.response import History, Progress, Response, StoreyResponse
from labapp.domain.earthquake.structure import ShearFrame, Storey
from labapp.mechanics.dynamics.dampers import own_ductility, sideways, sideways_support, try_drift
from labapp.mechanics.dynamics.newmark import (
    DIVERGED,
    MOST_ITERATIONS,
    STANDING,
    TOLERANCE,
    Array,
    MemberHistories,
    integrate,
    substeps_for,
)
from labapp.mechanics.dynamics.springs import Records, at_rest, commit, cumulative_ductility, trial
from labapp.mechanics.specimen.kernel import LAW_SIZE, SLIDER_ENDS, STATE_SIZE
from labapp.mechanics.specimen.models import uncracked_law

# Rows of the storeys' constants, and of the floors' motion.
_MASS, _FLOOR_DASHPOT, _STOREY_DASHPOT, _COLLAPSE, _HAS_DAMPERS, _SUPPORT, _HAS_MODEL = range(7)
_U, _V, _A, _PEAK_DRIFT = range(4)


def periods(frame: ShearFrame) -> tuple[float, ...]:
    """Return the frame's elastic periods in s, longest first."""
    count = len(frame.storeys)
    drifts = np.eye(count) - np.eye(count, k=-1)
    roots = np.sqrt([storey.stiffness for storey in frame.storeys])[:, None] * drifts
    roots /= np.sqrt([storey.mass / 1000 for storey in frame.storeys])
    omegas = np.linalg.svd(roots, compute_uv=False)[::-1]
    return tuple(2 * math.pi / max(float(omega), 1e-300) for omega in omegas)


def respond_frame(
    frame: ShearFrame, motion: Motion, progress: Progress | None = None, substeps: int | None = None
) -> Response:
    """Compute the response from rest, with Rayleigh damping on the initial stiffness."""
    modes, count = periods(frame), len(frame.storeys)
    steps = substeps or max(substeps_for(motion, period, frame.damping) for period in modes[:2])
    table = _storey_table(frame, modes)
    beside = [sideways(s.dampers) if s.dampers else s.frame for s in frame.storeys]
    springs = at_rest([s.frame for s in frame.storeys] + beside)  # a bare storey's second is unused
    laws, states = _specimen_models(frame)
    floors = np.zeros((4, count))
    floors[_A] = -1000 * motion.acceleration[0]

    def advance(ground: Array, moves: Array, forces: Array) -> tuple[int, int]:
        return _advance.compiled(
            table, springs, laws, states, floors, ground, motion.dt / steps, steps, moves, forces
        )

    histories = integrate(advance, motion, steps, count, progress)
    storeys = []
    for index, storey in enumerate(frame.storeys):
        if storey.dampers:
            worked = own_ductility(storey.dampers, springs[index + count], states[index])
        else:
            worked = cumulative_ductility(springs[index])
        drift = float(floors[_PEAK_DRIFT, index])
        member = _member(storey, histories, index, *worked)
        storeys.append(StoreyResponse(drift, drift / storey.height, member, bool(storey.dampers)))
    return Response(modes, motion.dt, tuple(storey.member for storey in storeys), tuple(storeys))


def _specimen_models(frame: ShearFrame) -> tuple[Array | None, Array]:
    """A law and a state for each storey whose dampers are specimens.

    If there is none, the laws are None, so that numba need not compile the specimens' kernel.
    """
    specimens = [storey.dampers and storey.dampers.specimen for storey in frame.storeys]
    laws, states = np.zeros((len(specimens), LAW_SIZE)), np.zeros((len(specimens), STATE_SIZE))
    for index, specimen in enumerate(specimens):
        if specimen:
            laws[index], states[index] = uncracked_law(specimen)
    return laws if any(specimens) else None, states


def rayleigh(damping: float, modes: tuple[float, ...]) -> tuple[float, float]:
    """Return the factors on mass and on stiffness that give the first two modes this damping."""
    first, second = 2 * math.pi / modes[0], 2 * math.pi / modes[:2][-1]
    per_stiffness = 2 * damping / (first + second)
    return per_stiffness * first * second, per_stiffness


def _storey_table(frame: ShearFrame, modes: tuple[float, ...]) -> Array:
    per_mass, per_stiffness = rayleigh(frame.damping, modes)
    rows = [
        (
            storey.mass / 1000,
            per_mass * storey.mass / 1000,
            per_stiffness * storey.stiffness,
            frame.collapse_drift * storey.height,
            storey.dampers is not None,
            sideways_support(storey.dampers) if storey.dampers else 0.0,
            bool(storey.dampers and storey.dampers.specimen),
        )
        for storey in frame.storeys
    ]
    return np.ascontiguousarray(np.array(rows, dtype=np.float64).T)


def _member(
    storey: Storey, histories: MemberHistories, index: int, eta: float, energy_eta: float
) -> History:
    dampers = storey.dampers
    along, count = (math.cos(dampers.angle), dampers.count) if dampers else (1.0, 1)
    return History(
        deformation=histories.deformation[index] * along,
        force=histories.force[index] / (along * count),
        turning_points=histories.turning_points[index] * along,
        yield_deformation=(dampers or storey.frame).yield_deformation,
        eta=eta,
        energy_eta=energy_eta,
    )


@Kernel
def _advance(
    table: Array,
    springs: Records,
    laws: Array | None,
    states: Array,
    floors: Array,
    ground: Array,
    h: float,
    steps: int,
    moves: Array,
    forces: Array,
) -> tuple[int, int]:
    """Fills the sideways deformation and the shear of each storey's dampers, or else its frame.

    The iteration is written out in place: handing the arrays to smaller kernels at every step
    would cost more than the arithmetic.
    """
    n, per_h, made = floors.shape[1], 2 / h, 0
    move, drift, residual, pivot = np.zeros(n), np.zeros(n), np.zeros(n), np.zeros(n)
    link, force, own, tried = np.zeros(n + 1), np.zeros(2 * n), np.zeros(n), states.copy()
    for sample in range(len(ground) - 1):
        slope = (ground[sample + 1] - ground[sample]) / steps
        for step in range(1, steps + 1):
            ground_now = ground[sample] + slope * step
            for i in range(n):
                move[i] = h * (floors[_V, i] + h / 2 * floors[_A, i])
            for _iteration in range(MOST_ITERATIONS):
                # From the roof down: each floor's unbalance, with those above eliminated.
                shear_above, error, size = 0.0, 0.0, 1e-100
                for i in range(n - 1, -1, -1):
                    speed = per_h * move[i] - floors[_V, i]
                    drift[i], rate = floors[_U, i] + move[i], speed
                    size += abs(drift[i]) * springs[i].stiffness
                    if i > 0:
                        drift[i] -= floors[_U, i - 1] + move[i - 1]
                        rate -= per_h * move[i - 1] - floors[_V, i - 1]
                    force[i], tangent = trial(springs[i], drift[i])
                    damper, support, added = springs[n + i], table[_SUPPORT, i], 0.0
                    if laws is not None and table[_HAS_MODEL, i]:
                        model = (laws[i], states[i], tried[i])
                        force[n + i], added, own[i] = try_drift(damper, model, support, drift[i])
                    elif table[_HAS_DAMPERS, i]:
                        force[n + i], added, own[i] = try_drift(damper, None, support, drift[i])
                    tangent += added
                    shear = force[i] + force[n + i] + table[_STOREY_DASHPOT, i] * rate
                    link[i] = tangent + table[_STOREY_DASHPOT, i] * per_h
                    mass, dashpot = table[_MASS, i], table[_FLOOR_DASHPOT, i]
                    total = per_h * (speed - floors[_V, i]) - floors[_A, i] + ground_now
                    residual[i] = shear_above - shear - mass * total - dashpot * speed
                    error += abs(residual[i])
                    size += abs(shear) + mass * (abs(ground_now) + per_h * abs(speed))
                    diagonal = per_h * (per_h * mass + dashpot) + link[i] + link[i + 1]
                    if i < n - 1:
                        carried = link[i + 1] * pivot[i + 1]
                        diagonal -= carried * link[i + 1]
                        residual[i] += carried * residual[i + 1]
                    pivot[i], shear_above = 1 / diagonal, shear
                if error <= TOLERANCE * size:
                    break
                correction = 0.0
                for i in range(n):
                    correction = (residual[i] + link[i] * correction) * pivot[i]
                    move[i] += correction
            else:
                return made, DIVERGED
            for i in range(n):
                speed = per_h * move[i] - floors[_V, i]
                floors[_A, i] = per_h * (speed - floors[_V, i]) - floors[_A, i]
                floors[_U, i], floors[_V, i] = floors[_U, i] + move[i], speed
                commit(springs[i], drift[i], force[i])
                moves[made, i], forces[made, i] = drift[i], force[i]
                if table[_HAS_DAMPERS, i]:
                    commit(springs[n + i], own[i], force[n + i])
                    moves[made, i], forces[made, i] = own[i], force[n + i]
                if table[_HAS_MODEL, i]:
                    for index in range(SLIDER_ENDS):
                        states[i, index] = tried[i, index]
                floors[_PEAK_DRIFT, i] = max(floors[_PEAK_DRIFT, i], abs(drift[i]))
                if abs(drift[i]) > table[_COLLAPSE, i]:
                    return made + 1, i + 1
            made += 1
    return made, STANDING
