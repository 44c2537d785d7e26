"""Fit a specimen model to one or more tests, and save it as a specimen file."""

import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from labapp.api.review.fit_errors import FitErrors, FittedTest, compared
from labapp.api.review.reading import FilePath, analyse, read
from labapp.domain.dataset import Dataset
from labapp.domain.hysteresis import LAWS, Hysteresis
from labapp.domain.input_errors import InputError, InputProblem, Place, refusal
from labapp.domain.specimen import EarlierTests, Specimen
from labapp.files.exports.formats import check_target
from labapp.files.file_io import write_text
from labapp.files.saving import is_bundled
from labapp.files.specimen.model import written_hysteresis
from labapp.files.specimen.reader import load_specimen, parse_specimen
from labapp.files.tables.settings import ImportSettings
from labapp.files.tables.table import ignore_progress
from labapp.files.yaml import edit
from labapp.mechanics.specimen.measured_loops import MeasuredLoops, thinned
from labapp.mechanics.specimen.model_fit import (
    MOST_EXCURSIONS,
    LoopsToFit,
    Progress,
    fit_hysteresis,
    with_model,
)
from labapp.mechanics.specimen.opensees_material import Material, opensees_material
from labapp.wording import Message

if TYPE_CHECKING:
    from labapp.analysis.result import Result

MOST_TESTS = 50
_SIZES = ("kind", "length", "area", "yield_force", "yield_deformation")
_READING_SHARE = 0.25  # of the progress
_NO_HISTORY = ("analysis-sorted", "analysis-backwards")
_NOT_SCALED = ("deformation-not-mm", "force-not-kn")


@dataclass(frozen=True, eq=False)
class ModelFit:
    """A specimen model fitted to one or more tests, and how far it is from each.

    Values are in the data's ``units`` (deformation, force; None if unknown). ``on_bounds`` names
    the parameters that ended on a bound. ``unsavable`` says why the model cannot be saved as a
    specimen file, if it cannot.
    """

    specimen: Specimen
    units: tuple[str | None, str | None]
    tests: tuple[FittedTest, ...]
    on_bounds: tuple[str, ...]
    material: Material
    warnings: tuple[Message, ...]
    unsavable: Message | None

    @property
    def file(self) -> str:
        """The first test's file."""
        return self.tests[0].file

    @property
    def model(self) -> Hysteresis:
        """The fitted parameters. Their yield point is the model's, not the specimen's nominal."""
        return self.specimen.model

    @property
    def errors(self) -> FitErrors:
        """Each error of the test in which it is greatest."""
        return FitErrors.worst([test.errors for test in self.tests])

    def to_dict(self) -> dict[str, Any]:
        """The JSON of ``labapp fit-model``."""
        given = asdict(self.model).items()
        return {
            "model": self.model.law,
            "parameters": {k: v for k, v in given if v is not None and k not in ("law", "scatter")},
            "units": {"deformation": self.units[0], "force": self.units[1]},
            "samples": sum(test.samples for test in self.tests),
            "error": asdict(self.errors),
            "poor": bool(self.errors.too_great),
            "on_bounds": list(self.on_bounds),
            "tests": [test.to_dict() for test in self.tests],
            "opensees": {
                "tcl": self.material.tcl,
                "python": self.material.python,
                "omissions": [str(omission) for omission in self.material.omissions],
            },
            "warnings": [str(warning) for warning in self.warnings],
        }


@dataclass(frozen=True, eq=False)
class _ThinnedTest:
    """What a fit keeps of a test, so that only one test's samples are in memory at a time."""

    file: str
    specimen: Specimen | None
    units: tuple[str | None, str | None]
    samples: int
    to_fit: LoopsToFit
    warnings: list[Message]


def fit_model(dataset: Dataset, model: str = "brace", progress: Progress | None = None) -> ModelFit:
    """Fit one of ``LAWS`` to a test, up to its load drop.

    ``progress`` is called often with the fraction done, and may raise to cancel.
    """
    return fit_tests([dataset], None, model, progress)


def fit_tests(
    tests: Sequence[Dataset | FilePath],
    settings: ImportSettings | None = None,
    model: str = "brace",
    progress: Progress | None = None,
) -> ModelFit:
    """Fit one model to several tests of one design. Files are read with ``settings``.

    Every test that cannot be used is named in one ``InputError``.
    """
    law = next((law for law in LAWS if law == model.strip().lower().replace("_", "-")), None)
    if law is None:
        raise refusal(Message("model-fit-unknown", model=model, models=LAWS))
    report = progress or ignore_progress
    found = _thinned_tests(tests, settings, lambda done: report(_READING_SHARE * done))
    first = found[0]
    name = Path(first.file).stem.strip() or law
    specimen = _common_specimen(found) or Specimen(name, "brace" if law == "brace" else "generic")
    try:
        solution = fit_hysteresis(
            [test.to_fit for test in found],
            law,
            specimen,
            lambda done: report(_READING_SHARE + (1 - _READING_SHARE) * done),
        )
    except InputError as error:
        raise error.at(Place(first.file)) from None
    results, warnings = [], []
    for test in found:
        force = test.to_fit.force(solution.model, specimen)
        results.append(result := compared(test.file, test.samples, test.to_fit.loops, force))
        for warning in (*result.warnings(), *test.warnings):
            named = Message("model-fit-of-test", name=result.name, warning=warning)
            warnings.append(named if len(found) > 1 else warning)
    if solution.on_bounds:
        warnings.append(Message("model-fit-on-bounds", keys=list(solution.on_bounds)))
    fitted = with_model(specimen, solution.model)
    return ModelFit(
        specimen=fitted,
        units=first.units,
        tests=tuple(results),
        on_bounds=solution.on_bounds,
        material=opensees_material(fitted),
        warnings=tuple(warnings),
        unsavable=next(filter(None, map(_unsavable, found)), None),
    )


def specimen_text(fit: ModelFit) -> str:
    """The text of the specimen file with the fitted model. Other keys and comments stay."""
    if fit.unsavable:
        raise refusal(fit.unsavable, Place(fit.file))
    specimen, model = fit.specimen, fit.model
    name = "".join(c if c.isprintable() else "?" for c in specimen.name)
    text = specimen.text or edit.block({"name": name, "kind": specimen.kind})
    text = edit.put(text, ("type",), "specimen", before=["format", "name"])
    text = edit.put(text, ("format",), "1", before=["name"])
    given = parse_specimen(text, fit.file)
    if given.yield_force is None:
        text = edit.put(text, ("yield_force",), f"{model.yield_force:.5g} kN")
        model = replace(model, yield_force=None)
    if given.yield_deformation is None:
        text = edit.put(text, ("yield_deformation",), f"{model.yield_deformation:.5g} mm")
        model = replace(model, yield_deformation=None)
    text = edit.put(text, ("model",), written_hysteresis(model))
    parse_specimen(text, fit.file)
    return text


def save_specimen(
    fit: ModelFit, out: str | os.PathLike[str], *, overwrite: bool = False
) -> tuple[Message, ...]:
    """Write the specimen file; return a warning if the units had to be assumed.

    Without ``overwrite``, a file is replaced only if it is this same specimen's.
    """
    path, text = Path(out), specimen_text(fit)
    check_target(path, [test.file for test in fit.tests], (".yaml", ".yml"))
    if is_bundled(path):
        raise refusal(Message("model-fit-bundled"), Place(str(path)))
    if not overwrite and path.is_file() and path.stat().st_size and not _same_specimen(path, fit):
        raise refusal(Message("model-fit-over-other"), Place(str(path)))
    assumed = None in fit.units
    if assumed and (comment := f"# {Message('model-fit-units-assumed')}\n") not in text:
        text = comment + text
    write_text(path, text)
    return (Message("model-fit-units-assumed"),) if assumed else ()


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


def _thinned_tests(
    tests: Sequence[Dataset | FilePath], settings: ImportSettings | None, progress: Progress
) -> list[_ThinnedTest]:
    if not 1 <= len(tests) <= MOST_TESTS:
        raise refusal(Message("model-fit-count", most=MOST_TESTS))
    found, problems = [], []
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
            differ = Message("model-fit-units-differ", units=ours, file=found[0].file, others=theirs)
            problems.append(InputProblem(differ, Place(other.file)))
    if problems:
        raise InputError(*problems)
    return found


def _thinned(dataset: Dataset) -> _ThinnedTest:
    try:
        loops, samples, warnings = _loops_before_drop(dataset)
    except InputError as error:
        raise error.at(Place(dataset.file)) from None
    if len(loops.tips) < 3:
        warnings.append(Message("model-fit-no-cycle"))
    if len(loops.tips) > MOST_EXCURSIONS:
        warnings.append(Message("model-fit-first-cycles", cycles=MOST_EXCURSIONS // 2))
    specimen, force = dataset.specimen, dataset.force_column
    return _ThinnedTest(
        file=dataset.file,
        specimen=specimen,
        units=(dataset.deformation_column.unit, force.unit if force else None),
        samples=samples,
        to_fit=LoopsToFit(loops, specimen.earlier if specimen else EarlierTests()),
        warnings=[*dataset.warnings, *warnings],
    )


def _common_specimen(tests: Sequence[_ThinnedTest]) -> Specimen | None:
    """The first specimen that a test has. One of another size is refused."""
    known = [test for test in tests if test.specimen]
    for other in known[1:]:
        sizes = [[getattr(test.specimen, key) for key in _SIZES] for test in (known[0], other)]
        if keys := [key for key, a, b in zip(_SIZES, *sizes, strict=True) if a != b]:
            differ = Message("model-fit-specimens-differ", keys=keys, file=known[0].file)
            raise refusal(differ, Place(other.file))
    return known[0].specimen if known else None


def _unsavable(test: _ThinnedTest) -> Message | None:
    unscaled = any(warning.code in _NOT_SCALED for warning in test.warnings)
    if unscaled or test.units[0] not in ("mm", None) or test.units[1] not in ("kN", None):
        return Message("model-fit-units")
    return None


def _same_specimen(path: Path, fit: ModelFit) -> bool:
    """Whether the file holds the specimen that was fitted, or an earlier fit of it."""
    try:
        there = load_specimen(path)
    except InputError:
        return False
    given = parse_specimen(fit.specimen.text, fit.file) if fit.specimen.text else None
    own = replace(fit.specimen, model=there.model)
    if given is None or given.stiffness is None:
        own = replace(own, yield_force=there.yield_force, yield_deformation=there.yield_deformation)
    return there == (own if given else replace(own, kind=there.kind))
