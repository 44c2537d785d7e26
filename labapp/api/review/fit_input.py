"""Reads the tests to which a model is fitted, and checks that they belong together."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from labapp.api.review.reading import FilePath, analyse, read
from labapp.domain.dataset import Dataset
from labapp.domain.input_errors import InputError, InputProblem, Place, refusal
from labapp.domain.specimen import EarlierTests, Specimen
from labapp.files.tables.settings import ImportSettings
from labapp.mechanics.specimen.measured_loops import MeasuredLoops, thinned
from labapp.mechanics.specimen.model_fit import (
    MOST_EXCURSIONS,
    LoopsToFit,
    Progress,
)
from labapp.wording import Message

if TYPE_CHECKING:
    from labapp.analysis.result import Result

MOST_TESTS = 50
_SIZES = ("kind", "length", "area", "yield_force", "yield_deformation")
_NO_HISTORY = ("analysis-sorted", "analysis-backwards")
_LEAST_STRENGTH = 0.8  # of Py, for a test that went past twice δy
_STIFFNESS_FACTOR = 1.5  # by which a brace may be softer or stiffer than Py/δy


@dataclass(frozen=True, eq=False)
class ThinnedTest:
    """What a fit keeps of a test, so that only one test's samples are in memory at a time."""

    file: str
    specimen: Specimen | None
    units: tuple[str | None, str | None]
    samples: int
    to_fit: LoopsToFit
    warnings: list[Message]


def thinned_tests(
    tests: Sequence[Dataset | FilePath], settings: ImportSettings | None, progress: Progress
) -> list[ThinnedTest]:
    """Read each file with ``settings``, and keep each test's loops up to its load drop."""
    if not 1 <= len(tests) <= MOST_TESTS:
        raise refusal(Message("model-fit-count", most=MOST_TESTS))
    if len(tests) > 1 and settings and settings.force_file:
        raise refusal(Message("model-fit-one-force-file"), Place(str(settings.force_file)))
    found, problems = list[ThinnedTest](), list[InputProblem]()
    for number, test in enumerate(tests):

        def report(done: float, before: int = number) -> None:
            progress((before + done) / len(tests))

        try:
            if isinstance(test, Dataset):
                found.append(_thinned(test))
            else:
                found.append(_thinned(read(test, import_file=settings, progress=report)))
        except InputError as error:
            problems += error.faults
    for other in found[1:]:
        if other.units != found[0].units:
            ours, theirs = ([unit or "?" for unit in one.units] for one in (other, found[0]))
            differ = Message(
                "model-fit-units-differ", units=ours, file=found[0].file, others=theirs
            )
            problems.append(InputProblem(differ, Place(other.file)))
    if problems:
        raise InputError(*problems)
    return found


def _thinned(dataset: Dataset) -> ThinnedTest:
    try:
        loops, samples, warnings = _loops_before_drop(dataset)
    except InputError as error:
        raise error.at(Place(dataset.file)) from None
    if len(loops.tips) < 3:
        warnings.append(Message("model-fit-no-cycle"))
    if len(loops.tips) > MOST_EXCURSIONS:
        warnings.append(Message("model-fit-first-cycles", cycles=MOST_EXCURSIONS // 2))
    specimen, force = dataset.specimen, dataset.force_column
    return ThinnedTest(
        file=dataset.file,
        specimen=specimen,
        units=(dataset.deformation_column.unit, force.unit if force else None),
        samples=samples,
        to_fit=LoopsToFit(loops, specimen.earlier if specimen else EarlierTests()),
        warnings=[*dataset.warnings, *warnings],
    )


def common_specimen(tests: Sequence[ThinnedTest]) -> Specimen | None:
    """The first specimen that a test has. One of another size is refused."""
    known = [test for test in tests if test.specimen]
    for other in known[1:]:
        sizes = [[getattr(test.specimen, key) for key in _SIZES] for test in (known[0], other)]
        if keys := [key for key, a, b in zip(_SIZES, *sizes, strict=True) if a != b]:
            differ = Message("model-fit-specimens-differ", key=keys[0], file=known[0].file)
            raise refusal(differ, Place(other.file))
    return known[0].specimen if known else None


def specimen_mismatch(loops: MeasuredLoops, specimen: Specimen) -> list[Message]:
    """Warn if loops in mm and kN cannot be those of the specimen's yield point.

    A model has a yield point of its own, so it fits such loops as well as any.
    """
    force, deformation = specimen.yield_force, specimen.yield_deformation
    if not (force and deformation):
        return []
    if np.abs(loops.deformation).max() > 2 * deformation and loops.peak < _LEAST_STRENGTH * force:
        return [Message("model-fit-weaker", peak=loops.peak, force=force)]
    measured, stated = loops.stiffness(), force / deformation
    if specimen.kind == "brace" and max(measured / stated, stated / measured) > _STIFFNESS_FACTOR:
        return [Message("model-fit-stiffness", measured=measured, stated=stated)]
    return []


def _loops_before_drop(dataset: Dataset) -> tuple[MeasuredLoops, int, list[Message]]:
    """The loops before the load began its drop, the samples in them, and what was left out."""
    if dataset.force is None:
        raise refusal(Message("model-fit-no-force"))
    result = analyse(dataset)
    for warning in result.warnings:
        if warning.code in _NO_HISTORY:
            raise refusal(warning)
    end = _samples_before_drop(dataset, result)
    reversals = [sample for sample in result.reversals if sample < end]
    cycles = [
        (cycle.first_sample, cycle.last_sample, cycle.beta)
        for cycle in result.cycles
        if cycle.beta is not None and cycle.last_sample < end
    ]
    loops = thinned(dataset.deformation[:end], dataset.force[:end], reversals, cycles)
    if loops is None or not loops.peak:
        raise refusal(Message("model-fit-still"))
    drop = result.load_drop
    return loops, end, [Message("model-fit-to-drop", cycle=drop.cycle)] if drop else []


def _samples_before_drop(dataset: Dataset, result: "Result") -> int:
    drop = result.load_drop
    if drop is None or dataset.force is None:
        return len(dataset.deformation)
    start = max((sample for sample in result.reversals if sample < drop.sample), default=0)
    carried = dataset.force[start : drop.sample + 1] * (1 if drop.direction == "positive" else -1)
    return start + int(np.nan_to_num(carried, nan=-np.inf).argmax()) + 1
