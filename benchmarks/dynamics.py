"""Times the oscillator, frame and fibre pier against OpenSees, with the same model and step.

The OpenSees models are those against which the tests check labapp's answers.
"""

import itertools
import math
import os
from collections.abc import Callable, Iterator
from dataclasses import astuple, replace
from functools import partial
from typing import Any

import openseespy.opensees as ops

from benchmarks.rows import Part, Row, Setting, faster
from labapp.api.design.response_study import respond_to_many
from labapp.domain.earthquake.ground_motion import Motion, Scaling
from labapp.files.ground_motion.reader import load_motion
from labapp.files.structure import load_structure
from labapp.mechanics.dynamics.oscillator import advance_oscillator, respond_oscillator
from labapp.mechanics.dynamics.shear_frame import respond_frame
from labapp.mechanics.pier.response import respond_pier, substeps_of
from tests.mechanics import opensees_pier, opensees_shaking

_SUBSTEPS = 10


def rows(setting: Setting) -> Iterator[Row | Part]:
    """The rows of this benchmark."""
    motion = load_motion("artificial:3").scaled(Scaling(pgv=0.75))
    if setting.quick:
        motion = replace(motion, acceleration=motion.acceleration[: motion.samples // 4])
    yield partial(_oscillator, setting, motion)
    yield partial(_frame, setting, motion)
    yield partial(_pier, setting, motion)
    yield partial(_many, setting)


def _many(setting: Setting) -> Row:
    """A table on all cores, against the same runs one after another. No run is in the cache."""
    names = [f"artificial:{seed}" for seed in range(setting.size(10))]
    frame, fresh = load_structure("katayama-panel-frame"), itertools.count()

    def levels() -> list[Scaling]:
        return [Scaling(0.1 * step + 1e-9 * next(fresh)) for step in range(1, 21)]

    def ours() -> None:
        respond_to_many("katayama-panel-frame", [[name] for name in names], levels())

    def in_turn() -> None:
        for name, level in itertools.product(names, levels()):
            respond_frame(frame, load_motion(name).scaled(level))

    cores = os.cpu_count() or 1
    work = f"Table of {20 * len(names)} responses of a frame, on {cores} cores"
    one = setting.best(in_turn, 2)
    return faster(work, setting.best(ours, 2), "One after another", one, None)


def _oscillator(setting: Setting, motion: Motion) -> Row:
    advance_oscillator.workload.add(math.inf)  # as in a process that has computed many
    model = load_structure("oscillator")
    stiffness = model.circular_frequency**2
    spring = ["Steel01", stiffness * model.yield_deformation, stiffness, model.hardening]

    def ours() -> float:
        return respond_oscillator(model, motion, substeps=_SUBSTEPS).members[0].deformation[-1]

    storeys = [{"mass": 1.0, "springs": [spring]}]
    return _shear_row(setting, "Oscillator", ours, storeys, model.damping, motion, 50)


def _frame(setting: Setting, motion: Motion) -> Row:
    def steel(spring: Any, count: int = 1) -> list[Any]:
        return ["Steel01", count * spring.yield_force, count * spring.stiffness, spring.hardening]

    def ours() -> float:
        return respond_frame(frame, motion, substeps=_SUBSTEPS).members[0].deformation[-1]

    frame = load_structure("katayama-frame")
    storeys = [
        {
            "mass": s.mass / 1000,
            "springs": [steel(s.frame), steel(s.dampers.spring, s.dampers.count)],
        }
        for s in frame.storeys
    ]
    return _shear_row(setting, "Frame of four storeys", ours, storeys, frame.damping, motion, 20)


def _shear_row(
    setting: Setting,
    name: str,
    ours: Callable[[], float],
    storeys: list[Any],
    damping: float,
    motion: Motion,
    times: float,
) -> Row:
    ground = (1000 * motion.acceleration).tolist()
    case = {"storeys": storeys, "damping": damping, "dt": motion.dt, "ground": ground}

    def build() -> None:
        opensees_shaking.build(ops, case)

    steps = (motion.samples - 1) * _SUBSTEPS
    return _row(setting, name, ours, build, (steps, motion.dt / _SUBSTEPS), 1, times)


def _pier(setting: Setting, motion: Motion) -> Row:
    structure = load_structure("ge-pier")
    pier, damping = structure.pier, structure.damping

    def ours() -> float:
        return respond_pier(pier, damping, motion.acceleration, motion.dt).displacement[-1]

    def build() -> None:
        sizes = [*astuple(pier.section), pier.height, *astuple(pier.steel), pier.axial_ratio]
        weight = opensees_pier.build(*map(float, sizes))
        ground = motion.acceleration.tolist()
        opensees_pier.prepare_shaking(ground, motion.dt, damping, pier.period, weight)

    parts = substeps_of(pier, motion.dt)
    steps = ((motion.samples - 1) * parts, motion.dt / parts)
    return _row(setting, "Fibre pier", ours, build, steps, opensees_pier.TOP, 5)


def _row(
    setting: Setting,
    name: str,
    ours: Callable[[], float],
    build: Callable[[], None],
    steps: tuple[int, float],
    node: int,
    times: float,
) -> Row:
    """OpenSees makes all its steps in one call and records nothing, which is its quickest."""

    def theirs() -> None:
        ops.wipe()
        build()
        if ops.analyze(*steps):
            raise AssertionError(f"{name}: OpenSees did not converge")

    their_time, last = setting.best(theirs, 2), ours()
    if not math.isclose(last, ops.nodeDisp(node, 1), rel_tol=0.05, abs_tol=0.5):
        raise AssertionError(
            f"{name}: ends at {last} mm, and in OpenSees at {ops.nodeDisp(node, 1)}"
        )
    work = f"{name}, {steps[0]:,} steps"
    return faster(work, setting.best(ours, 5), "`openseespy`", their_time, times)
