"""Fits a specimen model to the loops of one or more tests. Any consistent units will do.

The fit is by least squares on the force along the loops. That alone would give up the few points at
the tips, so the peak forces, the energy and β count as well.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from labapp.domain.hysteresis import Hysteresis, Law
from labapp.domain.input_errors import refusal
from labapp.domain.specimen import EarlierTests, Specimen
from labapp.mechanics.specimen import fit_parameters as parameters
from labapp.mechanics.specimen.fit_parameters import Reach, Unknown, Unknowns
from labapp.mechanics.specimen.measured_loops import Array, MeasuredLoops
from labapp.mechanics.specimen.models import UncrackedModel
from labapp.wording import Message

Progress = Callable[[float], object]

MOST_EXCURSIONS = 2000
"""A fit's time grows with these, so later ones are only checked against it."""

_MOST_STEPS = 40
# What the record does not settle stays near its first guess: a unit of a parameter costs as much
# as this RMS error.
_REGULARISATION = 2e-4
# What an error counts beside the same RMS error in the force: in the excursions' peaks (RMS), in
# the test's greatest tension and compression, in the energy, in the cycles' β (RMS), and in the
# greatest β.
_PEAKS, _EXTREMES, _ENERGY, _BETAS, _GREATEST_BETA = 0.5, 1.0, 0.5, 2.0, 2.0
_BETA_SCALE = 0.01
_NOISE = 0.005  # by which the greatest of many measured values may be too great
# Loops are elastic if a straight line is this near (RMS over peak), or fairly near while a
# bilinear model does little better, or leaves less than this part of the reach as a permanent set.
_STRAIGHT, _FAIRLY_STRAIGHT, _LEAST_SET = 0.02, 0.10, 0.12


@dataclass(frozen=True, eq=False)
class LoopsToFit:
    """One test's loops, and what earlier tests had done to its specimen."""

    loops: MeasuredLoops
    earlier: EarlierTests

    def force(self, model: Hysteresis, specimen: Specimen) -> Array:
        """Return the model's force at each point. The first is taken to be reached elastically."""
        loops = self.loops
        uncracked = UncrackedModel(with_model(replace(specimen, earlier=self.earlier), model))
        elastic = loops.force[0] * uncracked.yield_deformation / uncracked.yield_force
        start = self.earlier.deformation + elastic
        return uncracked.follow(loops.deformation - loops.deformation[0] + start)


@dataclass(frozen=True)
class Solution:
    """A fitted model, the parameters that ended on a bound, and its summed squared errors."""

    model: Hysteresis
    on_bounds: tuple[str, ...]
    cost: float


def fit_hysteresis(
    tests: Sequence[LoopsToFit], law: Law, specimen: Specimen, progress: Progress
) -> Solution:
    """Return the model nearest the tests, with its own yield point. Each test counts equally.

    Tests that are all elastic are refused. Only the specimen's kind, length and δy count: they say
    whether there is friction or a loss of strength, and what those are measured in. ``progress``
    may raise to cancel.
    """
    tests = [replace(test, loops=test.loops.first(MOST_EXCURSIONS)) for test in tests]
    reach = Reach(
        peak=max(test.loops.peak for test in tests),
        span=max(float(np.ptp(test.loops.deformation)) for test in tests),
        path=max(float(np.abs(np.diff(test.loops.deformation)).sum()) for test in tests),
    )
    stiffness = float(np.median([test.loops.stiffness() for test in tests]))
    starts = [
        parameters.yielding(reach, stiffness, share * reach.peak) | parameters.sloping(0.03)
        for share in (0.8, 0.4)
    ]
    outline = _Problem(tests, "bilinear", specimen, reach.peak, force_only=True)
    bilinear = outline.best(starts, lambda done: progress(0.1 * done)).model
    if all(_is_elastic(test, bilinear, specimen) for test in tests):
        raise refusal(Message("model-fit-elastic"))
    strength = bilinear.yield_force or reach.peak
    stiffness = max(stiffness, strength / (bilinear.yield_deformation or math.inf))
    plain = parameters.yielding(reach, stiffness, strength)
    plain |= parameters.sloping(bilinear.hardening or 0.0)
    if law == "bilinear":
        starts = [plain]
    elif law == "menegotto-pinto":
        starts = [plain | {"roundness": Unknown(guess, 5, 50)} for guess in (20, 8)]
    else:
        starts = [parameters.brace(reach, specimen, stiffness, x * strength) for x in (0.8, 0.5)]
    problem = _Problem(tests, law, specimen, reach.peak)
    return problem.best(starts, lambda done: progress(0.1 + 0.9 * done))


def with_model(specimen: Specimen, model: Hysteresis) -> Specimen:
    """Return the specimen with this model, and with the model's yield point if it has none."""
    return replace(
        specimen,
        yield_force=specimen.yield_force or model.yield_force,
        yield_deformation=specimen.yield_deformation or model.yield_deformation,
        model=model,
    )


@dataclass(frozen=True)
class _Problem:
    """The least-squares problem of fitting one law. ``peak`` is the tests' greatest force."""

    tests: Sequence[LoopsToFit]
    law: Law
    specimen: Specimen
    peak: float
    force_only: bool = False

    def best(self, starts: list[Unknowns], progress: Progress) -> Solution:
        """Solve from each start, and return the best solution."""
        solutions = []
        for number, unknowns in enumerate(starts):

            def report(done: float, before: int = number) -> None:
                progress((before + done) / len(starts))

            solutions.append(self._solved(unknowns, report))
        return min(solutions, key=lambda solution: solution.cost)

    def _solved(self, unknowns: Unknowns, progress: Progress) -> Solution:
        from scipy.optimize import least_squares
        from threadpoolctl import threadpool_limits

        guess, least, most = np.array([unknown.coded() for unknown in unknowns.values()]).T
        calls = 0

        def values(shift: Array) -> dict[str, float]:
            pairs = zip(unknowns.items(), (guess + shift).tolist(), strict=True)
            return {name: unknown.decoded(x) for (name, unknown), x in pairs}

        def residuals(shift: Array) -> Array:
            nonlocal calls
            calls += 1
            progress(min(calls / (_MOST_STEPS * (len(guess) + 1)), 1.0))
            model = parameters.model_of(self.law, values(shift), self.specimen)
            missed = np.concatenate([self._missed(test, model) for test in self.tests])
            return np.concatenate([missed / math.sqrt(len(self.tests)), _REGULARISATION * shift])

        # The solver works on the shift from the guess, so that the units do not matter.
        bounds = (least - guess - 1e-9, most - guess + 1e-9)
        with threadpool_limits(1):  # on a busy PC, BLAS's threads make a fit several times slower
            solution = least_squares(
                residuals,
                np.zeros(len(guess)),
                bounds=bounds,
                ftol=1e-4,
                gtol=1e-12,
                max_nfev=_MOST_STEPS,
            )
        found = values(solution.x)
        model = parameters.model_of(self.law, found, self.specimen)
        return Solution(model, parameters.on_bounds(unknowns, found), float(solution.cost))

    def _missed(self, test: LoopsToFit, model: Hysteresis) -> Array:
        loops, force = test.loops, test.force(model, self.specimen)
        parts = [_for_rms(force - loops.force) / self.peak]
        if self.force_only:
            return parts[0]
        peaks = loops.peaks_of(force)
        extremes = loops.extremes(peaks) - loops.extremes(loops.peaks)
        # A test that is nearly elastic has no energy to take a share of.
        energy = loops.energy(loops.force)
        usual = max(energy, 0.1 * self.peak * loops.travel)
        parts += [
            _PEAKS * _for_rms(peaks - loops.peaks) / self.peak,
            _EXTREMES * _beyond_noise(extremes / self.peak),
            np.array([_ENERGY * (loops.energy(force) - energy) / usual]),
        ]
        if model.friction and len(loops.cycles):  # without friction, no parameter is meant for β
            betas = loops.betas_of(peaks)
            greatest = np.array([betas.max() - loops.betas.max()])
            parts += [
                _BETAS * _for_rms(_tempered(betas - loops.betas)),
                _GREATEST_BETA * _tempered(_beyond_noise(greatest)),
            ]
        return np.concatenate(parts)


def _for_rms(errors: Array) -> Array:
    """Scale errors so that their sum of squares is their mean square."""
    return errors / math.sqrt(len(errors))


def _beyond_noise(errors: Array) -> Array:
    """Take from errors in a greatest value what noise may have added to that value."""
    return errors - np.clip(errors, -_NOISE, 0.0)


def _tempered(errors: Array) -> Array:
    """Shrink great errors in β (Cauchy's loss), so that a β out of reach spoils nothing else."""
    return np.asarray(np.sign(errors) * _BETA_SCALE * np.log1p((errors / _BETA_SCALE) ** 2) ** 0.5)


def _is_elastic(test: LoopsToFit, bilinear: Hysteresis, specimen: Specimen) -> bool:
    loops = test.loops
    moved = loops.deformation - loops.deformation.mean()
    line = loops.error(loops.force.mean() + moved * (moved @ loops.force) / (moved @ moved))
    left = loops.error(test.force(bilinear, specimen)) / max(line, _STRAIGHT)
    reach = float(np.abs(loops.deformation - loops.deformation[0]).max())
    kept = (1 - (bilinear.hardening or 0.0)) * (1 - (bilinear.yield_deformation or 0.0) / reach)
    return line < _STRAIGHT or (line < _FAIRLY_STRAIGHT and (left > 0.9 or kept < _LEAST_SET))
