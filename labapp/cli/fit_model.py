"""``labapp fit-model``: fit a specimen model to one or more tests."""

import textwrap
from pathlib import Path
from typing import Annotated

import typer

from labapp.api.review.fit_errors import FittedTest
from labapp.api.review.model_fit import ModelFit, fit_tests, save_specimen
from labapp.cli import data_options as options
from labapp.cli.output import JsonOption, print_json, say, warn
from labapp.cli.summary_text import aligned_lines
from labapp.files.folders import with_wildcards
from labapp.files.specimen.model import written_hysteresis
from labapp.files.tables.settings import ImportSettings
from labapp.wording import _


@options.with_import_options
def command(
    files: Annotated[list[Path], typer.Argument(help="Records or data files.", readable=False)],
    settings: ImportSettings,
    out: Annotated[
        Path | None, typer.Option("--out", help="Write the specimen with its model: .yaml")
    ] = None,
    model: Annotated[
        str, typer.Option("--model", help="brace, menegotto-pinto or bilinear.")
    ] = "brace",
    as_json: JsonOption = False,
) -> None:
    """Fit one specimen model to records or data files."""
    with options.progress_line() as progress:
        fit = fit_tests(with_wildcards(files), settings, model, progress)
    warnings = [*fit.warnings, *(() if out is None else save_specimen(fit, out))]
    warn(warnings)
    if as_json:
        print_json(fit.to_dict() | {"warnings": [str(warning) for warning in warnings]})
        return
    _describe(fit)
    if out is not None:
        say()
        say(_("The specimen is saved in {file}.").format(file=out))


def _describe(fit: ModelFit) -> None:
    length, force = (unit or "" for unit in fit.units)
    say(_("The fit is poor.") if fit.errors.too_great else _("The fit is within labapp's limits."))
    for test in fit.tests:
        say()
        say(_("{name}, {samples} samples:").format(name=test.name, samples=test.samples))
        say(textwrap.indent("\n".join(aligned_lines(_rows(test, force), 1)), "  "))
    say()
    say(_("The model:"))
    say(textwrap.indent(written_hysteresis(fit.model, length, force), "  "))
    say()
    if length and force:
        say(_("For OpenSees, in {force} and {length}:").format(force=force, length=length))
    else:
        say(_("For OpenSees, in the file's own units:"))
    say(f"  {fit.material.tcl}")
    for omission in fit.material.omissions:
        say(str(omission))


def _rows(test: FittedTest, unit: str) -> list[list[str]]:
    measured, fitted, errors = test.measured, test.fitted, test.errors
    peaks = [f"{one.peak_force:.4g} {unit}".strip() for one in (measured, fitted)]
    rows = {"peak_force": [_("Peak force"), *peaks, _percent(errors.peak_force)]}
    if errors.energy is not None:
        rows["energy"] = [_("Energy"), "", "", _percent(errors.energy)]
    if errors.beta is not None:
        betas = [f"{one.beta:.3f}" for one in (measured, fitted)]
        rows["beta"] = [_("Greatest β"), *betas, f"{errors.beta:+z.3f}"]
    rows["force"] = [_("Force along the loops (RMS)"), "", "", f"{100 * errors.force:.1f} %"]
    marked = [
        [*row, _("too great") if key in errors.too_great else ""] for key, row in rows.items()
    ]
    return [["", _("measured"), _("model"), _("difference"), ""], *marked]


def _percent(error: float) -> str:
    return f"{100 * error:+z.1f} %"
