"""``labapp series``: the results, tables, figures and report of a series of tests."""

import sys
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from labapp.api.review.fatigue_curve import FatigueCurveFit
from labapp.api.review.report import FIGURE_OR_NUMBERS
from labapp.api.series import writing
from labapp.api.series.figures import figure_named
from labapp.api.series.opening import OpenedSeries, open_series
from labapp.cli.data_options import progress_line
from labapp.cli.output import BAD_INPUT, JsonOption, LanguageOption, json_text, say, warn
from labapp.cli.summary_text import aligned_lines
from labapp.domain.input_errors import InputError, refusal
from labapp.files.exports.formats import WRITERS, check_target
from labapp.files.lab_details import remembered_lab
from labapp.files.languages import use_language
from labapp.files.series.reader import load_series
from labapp.report.options import REPORT_ENDINGS
from labapp.report.series.amplitudes import life_text
from labapp.wording import NC_, Message, _


def command(
    file: Annotated[Path, typer.Argument(help="A series file.", readable=False)],
    out: Annotated[
        Path | None,
        typer.Option("--out", help="A report: .pdf, .docx, .html. A table: .csv, .xlsx, ..."),
    ] = None,
    table: Annotated[
        writing.SeriesTable | None,
        typer.Option("--table", help="Left out: the tests, or every table in a workbook."),
    ] = None,
    figure: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Write this figure to --out, or its numbers as a table."),
    ] = None,
    figures: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Write every figure here, with its numbers as CSV."),
    ] = None,
    picture_format: Annotated[
        Literal["pdf", "svg", "png"], typer.Option("--format", help="The format of --figures.")
    ] = "pdf",
    language: LanguageOption = None,
    as_json: JsonOption = False,
) -> None:
    """Analyse a series of tests, and write its report, tables or figures."""
    use_language(language)
    series = load_series(file)
    is_table = out is not None and figure is None and out.suffix.lower() in WRITERS
    if (figure and out is None) or (table and not is_table):
        raise refusal(
            Message("series-figure-needs-out" if figure and not table else "series-table")
        )
    if out is not None:
        endings = FIGURE_OR_NUMBERS if figure else (*REPORT_ENDINGS, *WRITERS)
        check_target(out, series.input_files(), endings)
    written, notes = [out] if out else [], list[Message]()
    with progress_line() as progress:
        opened = open_series(series, progress)
        if opened.problems and not opened.tests:
            raise InputError(*opened.problems)
        if out is not None and figure:
            notes += writing.write_figure(opened, figure_named(opened, figure), out)
        elif out is not None and is_table:
            writing.write_table(opened, out, table)
        elif out is not None:
            notes += writing.write_report(opened, out, remembered_lab(), progress)
        if figures is not None:
            files, more = writing.write_figures(
                opened, figures, (f".{picture_format}", ".csv"), progress
            )
            written, notes = written + files, notes + more
    fitted, reasons = opened.curve()
    notes = [note for note in notes if note.values.get("why") not in reasons]
    warnings = list(dict.fromkeys([*opened.warnings(), *map(str, [*reasons, *notes])]))
    warn(warnings)
    if as_json:
        _print_json(opened, fitted, written, warnings)
    else:
        say("\n".join(_lines(opened, fitted, written)))
    if opened.problems:
        say(str(InputError(*opened.problems)), sys.stderr)
        raise typer.Exit(BAD_INPUT)


def _print_json(
    opened: OpenedSeries, fitted: FatigueCurveFit | None, written: list[Path], warnings: list[str]
) -> None:
    """Print one test at a time, as their tables of cycles together may be very large."""
    head: dict[str, Any] = {
        "name": opened.series.title,
        "curve": fitted and fitted.to_dict(),
        "unread": [{"label": entry.label, "file": str(entry.file)} for entry in opened.unread],
        "written": list(map(str, written)),
        "warnings": warnings,
    }
    sys.stdout.write(json_text(head)[:-1] + ', "tests": [')
    for index, test in enumerate(opened.tests):
        sys.stdout.write(", " * bool(index) + test.summary_json())
    say("]}")


def _lines(opened: OpenedSeries, fitted: FatigueCurveFit | None, written: list[Path]) -> list[str]:
    head = [_("Test"), _(NC_("count", "Cycles")), "Δε", "Nf", "CID", _("Miner sum"), "β max", "η"]
    rows = [
        [
            test.label,
            len(test.result.columns["number"]),
            getattr(test.point(), "strain_range", None),
            life_text(test) if test.result.constant_range else None,
            test.result.cumulative_plastic_strain,
            test.result.miner,
            test.result.beta_max,
            test.result.cumulative_ductility,
        ]
        for test in opened.tests
    ]
    lines = [opened.series.title, *aligned_lines([head, *rows], 1)]
    if fitted is not None:
        fit, formula = fitted.fit, _("Strain range = {coefficient:.4g} Nf^-{exponent:.4g}")
        lines += ["", formula.format(coefficient=fit.coefficient, exponent=fit.exponent)]
        lines += [f"fatigue: {{c: {fit.curve.c:.5g}, m: {fit.curve.m:.5g}}}"]
    return [*lines, *(_("Wrote {file}.").format(file=file) for file in written)]
