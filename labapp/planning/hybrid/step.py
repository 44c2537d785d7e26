"""Adds a hybrid step to a plan, with its rehearsal."""

import math
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from labapp.domain.earthquake.hybrid import Rehearsal, Shaking, unchecked_units
from labapp.domain.input_errors import refusal
from labapp.domain.plan import Hybrid
from labapp.domain.protocol import Step
from labapp.domain.specimen import Specimen
from labapp.mechanics.hybrid.rehearsal import RehearsedResponse, rehearse
from labapp.mechanics.hybrid.substructure import initial_stiffness
from labapp.planning.plan_builder import SETTLING, PlanBuilder
from labapp.planning.response_peaks import PeakThreshold
from labapp.planning.turning_points import turning_indices
from labapp.wording import Message

_SMALLEST_TURN = 0.02  # mm; the rig does not follow a smaller reversal
_STEP_SECONDS = 0.004  # the least that a time step takes
_MOST_SHOWN = 4000  # values of the rehearsal's history


@dataclass(frozen=True)
class _Request:
    """The arguments of a rehearsal, as a key for its cache. A specimen has no hash of its own."""

    shaking: Shaking
    history: tuple[float, ...]
    specimen: Specimen = field(hash=False)


def add_hybrid(builder: PlanBuilder, step: Step) -> None:
    """Add the step. Where OpenSees leads, the rehearsal is its own, or there is none."""
    leader, specimen, loading = step["leader"], builder.specimen, step.loading
    if specimen is None or specimen.yield_deformation is None:
        raise refusal(Message("hybrid-needs-yield"))
    stiffness, rehearsal = initial_stiffness(specimen), Rehearsal()
    at_yield = specimen.yield_deformation
    if isinstance(leader, Shaking):
        found = _rehearsed(_Request(leader, tuple(builder.history), specimen))
        rehearsal = _summary(found, leader.time_step, step["gate"], builder.scale, loading.rate)
    elif (found := step["recorded"]) is not None:
        start = builder.unloaded_position / builder.scale
        found = replace(found, deformation=start + found.deformation)
        rehearsal = _summary(found, leader.time_step, PeakThreshold(), builder.scale, loading.rate)
    else:
        builder.warn(unchecked_units(leader, stiffness, at_yield))
        builder.warn(Message("hybrid-unrehearsed"))
    if loading.peak_hold or loading.inspect.half_cycles:
        builder.warn(Message("hybrid-no-stops"))
    for warning in step["warnings"]:
        builder.warn(warning)
    builder.hybrid(
        Hybrid(leader, rehearsal, stiffness, at_yield, loading.rate, builder.step_number)
    )


@lru_cache(maxsize=16)
def _rehearsed(request: _Request) -> RehearsedResponse:
    return rehearse(request.shaking, request.specimen, request.history)


def _summary(
    found: RehearsedResponse, time_step: float, gate: PeakThreshold, scale: float, rate: float
) -> Rehearsal:
    """The turning points beyond the gate. The time for the smaller ones goes into their speeds."""
    path = found.deformation * scale
    values, start = path.tolist(), float(path[0])
    if np.ptp(path) < _SMALLEST_TURN:
        raise refusal(Message("response-no-peaks"))
    size = gate.size * (float(np.ptp(path)) if gate.relative else scale)
    if not (steps := turning_indices(values, start, size)):
        raise refusal(Message("response-no-peaks"))
    seconds = np.maximum(np.abs(np.diff(path, prepend=start)) / rate, _STEP_SECONDS)
    seconds[turning_indices(values, start, _SMALLEST_TURN)] += SETTLING
    clock = np.cumsum(seconds)
    clock[steps[-1]] = clock[-1]
    speeds = (
        abs(path[end] - path[begin]) / max(clock[end] - clock[begin] - SETTLING, 1e-9)
        for begin, end in pairwise([0, *steps])
    )
    every = math.ceil(len(path) / _MOST_SHOWN)
    return Rehearsal(
        peaks=tuple(round(values[step], 6) for step in steps),
        peak_steps=tuple(steps),
        speeds=tuple(min(float(f"{speed:.4g}"), rate) for speed in speeds),
        deformation=tuple(found.deformation[::every].round(3).tolist()),
        interval=every * time_step,
        force=float(np.abs(found.force).max()),
        drifts=tuple(np.abs(found.drifts).max(axis=0).tolist()),
    )
