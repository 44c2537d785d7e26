"""``labapp export``: a test's samples, cycles or scans for another program, or a figure."""

from pathlib import Path
from typing import Annotated

import typer

from labapp.api.review.export import ENDINGS, TableName, export_file
from labapp.api.review.report import figure_file
from labapp.cli import data_options as options
from labapp.cli.output import JsonOption, print_written
from labapp.domain.input_errors import refusal
from labapp.files.exports.formats import check_target
from labapp.files.tables.settings import ImportSettings
from labapp.report.figures.choice import FIGURE_ENDINGS, AxesKind, FigureChoice, FigureKind
from labapp.wording import Message

_SCALED = ("hysteresis", "envelope", "skeleton", "history", "peak-force")


@options.with_import_options
def command(
    file: options.FileArgument,
    settings: ImportSettings,
    out: Annotated[
        Path,
        typer.Option(
            "--out", help="A table: .csv, .xlsx, .mat, .parquet. A figure: .png, .svg, .pdf."
        ),
    ],
    table: Annotated[
        TableName | None,
        typer.Option("--table", help="Left out: the samples, or every table in a workbook."),
    ] = None,
    figure: Annotated[
        FigureKind | None, typer.Option(help="Left out: the hysteresis loops.")
    ] = None,
    axes: Annotated[AxesKind | None, typer.Option(help="Left out: force and deformation.")] = None,
    x: Annotated[
        str | None, typer.Option(metavar="CHANNEL", help="Draw against this channel, or time.")
    ] = None,
    y: Annotated[
        list[str] | None,
        typer.Option(metavar="CHANNEL", help="Draw this channel or formula. May be repeated."),
    ] = None,
    profile: Annotated[
        str, typer.Option(metavar="NAME", help="The profile to draw. Left out: the first.")
    ] = "",
    peaks: Annotated[
        str, typer.Option(metavar="CYCLES", help="The peaks of the profiles, such as 2,5+,last-.")
    ] = "",
    numbers: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the figure's numbers too: .csv, ...")
    ] = None,
    overlay: Annotated[
        list[Path] | None,
        typer.Option(help="Another test for the figure. May be repeated.", readable=False),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Write a table or a figure of a record or a data file."""
    check_target(out, [file], (*ENDINGS, *FIGURE_ENDINGS))
    with options.progress_line() as progress:
        if out.suffix.lower() in FIGURE_ENDINGS:
            _refuse_options(table=table)
            choice = _choice_from(figure, axes, x, y, profile, peaks)
            files = [file, *(overlay or ())]
            if numbers is not None:
                check_target(numbers, settings.input_files(*files))
            warnings = figure_file(files, settings, out, choice, progress)
            if numbers is not None:
                figure_file(files, settings, numbers, choice, progress)
        else:
            _refuse_options(figure=figure, axes=axes, x=x, y=y, overlay=overlay)
            _refuse_options(profile=profile, peaks=peaks, numbers=numbers)
            warnings = export_file(file, settings, out, table, progress)
    print_written(out, warnings, as_json)


def _choice_from(
    figure: FigureKind | None,
    axes: AxesKind | None,
    x: str | None,
    y: list[str] | None,
    profile: str,
    peaks: str,
) -> FigureChoice:
    """Check the options and make a figure choice. An option of one kind implies that kind."""
    kind = figure or ("channels" if x or y else "profile" if profile or peaks else "hysteresis")
    if (profile or peaks) and kind != "profile":
        raise refusal(Message("figure-not-profile"))
    if (x or y) and kind != "channels":
        raise refusal(Message("figure-not-channels"))
    if axes and kind not in _SCALED:
        raise refusal(Message("figure-no-axes", kind=kind))
    return FigureChoice(
        kind,
        axes or "force-deformation",
        x or "deformation",
        tuple(y or ["force"]),
        profile=profile,
        peaks=peaks,
    )


def _refuse_options(**options: object) -> None:
    """Refuse any of these options that was given: a table's for a figure, or the reverse."""
    for name, value in options.items():
        if value:
            raise refusal(Message("figure-or-table", option=f"--{name}"))
