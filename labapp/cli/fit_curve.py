"""``labapp fit-curve``: fit a fatigue curve."""

from pathlib import Path
from typing import Annotated

import typer

from labapp.analysis.fatigue_fit import PUBLISHED, life
from labapp.api.review.fatigue_curve import FatigueCurveFit, fit_results, fit_table, save_curve
from labapp.api.review.long_records import analyse_file
from labapp.api.review.reading import import_settings
from labapp.cli.data_options import EncodingOption
from labapp.cli.output import JsonOption, SpecimenOption, print_json, say, warn
from labapp.files.record.reader import is_record
from labapp.wording import _


def command(
    files: Annotated[
        list[Path],
        typer.Argument(
            help="A table with the columns strain_range and cycles, or several tests.",
            readable=False,
        ),
    ],
    method: Annotated[str, typer.Option("--method", help="logarithmic or direct.")] = "logarithmic",
    sheet: Annotated[str | None, typer.Option("--sheet", help="The sheet of a workbook.")] = None,
    encoding: EncodingOption = None,
    specimen: SpecimenOption = None,
    save: Annotated[
        Path | None, typer.Option("--save", help="Write the curve into this specimen file.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Fit a fatigue curve to constant-amplitude tests."""
    if len(files) == 1 and not is_record(files[0]):
        fitted = fit_table(files[0], method, sheet, encoding)
    else:
        settings = import_settings(specimen=specimen, sheet=sheet, encoding=encoding)
        fitted = fit_results((analyse_file(file, settings) for file in files), method)
    if save is not None:
        save_curve(fitted.fit.curve, save)
    warn(fitted.warnings)
    if as_json:
        print_json(fitted.to_dict())
        return
    _describe(fitted)
    if save is not None:
        say(_("The curve is saved in {file}.").format(file=save))


def _describe(fitted: FatigueCurveFit) -> None:
    fit = fitted.fit
    heading = {
        "logarithmic": _("Fitted to {count} tests, by least squares on the logarithm of life:"),
        "direct": _("Fitted to {count} tests, by least squares on the strain range:"),
    }[fit.method]
    censored = fit.method == "logarithmic" and any(fit.runouts)
    if censored:
        heading = _("Fitted to {count} tests, with each unbroken one as a lower bound on life:")
    say(heading.format(count=len(fit.cycles) if censored else fit.runouts.count(False)))
    say(f"  fatigue: {{c: {fit.curve.c:.5g}, m: {fit.curve.m:.5g}}}")
    for part, formula in (
        (fit, _("Strain range = {coefficient:.4g} Nf^-{exponent:.4g}")),
        (fitted.elastic, _("Elastic part (Basquin) = {coefficient:.4g} Nf^-{exponent:.4g}")),
        (fitted.plastic, _("Plastic part (Manson-Coffin) = {coefficient:.4g} Nf^-{exponent:.4g}")),
    ):
        if part:
            say("  " + formula.format(coefficient=part.coefficient, exponent=part.exponent))
    if fit.scatter is not None:
        text = _("Scatter: one standard deviation is a factor of {factor:.2f} on life.")
        say(text.format(factor=10**fit.scatter))
    if design := fit.design_curve:
        text = _("Design curve (95 % survive, with 75 % confidence): c {c:.5g}, m {m:.5g}")
        say(text.format(c=design.c, m=design.m))
    say()
    failed = _("Strain range {strain:.4g}: {cycles:g} cycles; the curve gives {fitted:.1f}")
    unbroken = _(
        "Strain range {strain:.4g}: unbroken after {cycles:g} cycles; the curve gives {fitted:.1f}"
    )
    lives = life(fit.curve, fit.strain_ranges)
    for strain, cycles, runout, expected in zip(
        fit.strain_ranges, fit.cycles, fit.runouts, lives, strict=True
    ):
        say((unbroken if runout else failed).format(strain=strain, cycles=cycles, fitted=expected))
    say()
    say(_("Published curves:"))
    for known in PUBLISHED:
        say(f"  c {known.curve.c:<5g} m {known.curve.m:.2f}  {known.source}: {known.subject}")
