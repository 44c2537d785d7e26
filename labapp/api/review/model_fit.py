"""Fit a specimen model to one or more tests, and save it as a specimen file."""

import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from labapp.api.review.fit_errors import FitErrors, FittedTest, compared
from labapp.api.review.fit_input import (
    ThinnedTest,
    common_specimen,
    specimen_mismatch,
    thinned_tests,
)
from labapp.api.review.reading import FilePath
from labapp.domain.dataset import Dataset
from labapp.domain.hysteresis import LAWS, Hysteresis
from labapp.domain.input_errors import InputError, Place, refusal
from labapp.domain.specimen import Specimen
from labapp.files.exports.formats import check_target
from labapp.files.file_io import write_text
from labapp.files.saving import is_bundled
from labapp.files.specimen.model import written_hysteresis
from labapp.files.specimen.reader import load_specimen, parse_specimen
from labapp.files.tables.settings import ImportSettings
from labapp.files.tables.table import ignore_progress
from labapp.files.yaml import edit
from labapp.mechanics.specimen.model_fit import (
    Progress,
    fit_hysteresis,
    with_model,
)
from labapp.mechanics.specimen.opensees_material import Material, opensees_material
from labapp.wording import Message

_READING_SHARE = 0.25  # of the progress
_NOT_SCALED = ("deformation-not-mm", "force-not-kn")
_NO_PARAMETERS = ("law", "scatter", "poor_fit")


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
            "parameters": {k: v for k, v in given if v is not None and k not in _NO_PARAMETERS},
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


def fit_tests(
    tests: Sequence[Dataset | FilePath],
    settings: ImportSettings | None = None,
    model: str = "brace",
    progress: Progress | None = None,
) -> ModelFit:
    """Fit one of ``LAWS`` to tests of one design, each up to its load drop.

    Files are read with ``settings``. Every test that cannot be used is named in one ``InputError``.
    ``progress`` is called often with the fraction done, and may raise to cancel.
    """
    law = next((law for law in LAWS if law == model.strip().lower().replace("_", "-")), None)
    if law is None:
        raise refusal(Message("model-fit-unknown", model=model, models=LAWS))
    report = progress or ignore_progress
    found = thinned_tests(tests, settings, lambda done: report(_READING_SHARE * done))
    first = found[0]
    name = Path(first.file).stem.strip() or law
    specimen = common_specimen(found) or Specimen(name, "brace" if law == "brace" else "generic")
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
        unlike = [] if _unsavable(test) else specimen_mismatch(test.to_fit.loops, specimen)
        for warning in (*result.warnings(), *unlike, *test.warnings):
            named = Message("model-fit-of-test", name=result.name, warning=warning)
            warnings.append(named if len(found) > 1 else warning)
    if solution.on_bounds:
        warnings.append(Message("model-fit-on-bounds", names=list(solution.on_bounds)))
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
    specimen, model = fit.specimen, replace(fit.model, poor_fit=bool(fit.errors.too_great))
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


def _unsavable(test: ThinnedTest) -> Message | None:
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
