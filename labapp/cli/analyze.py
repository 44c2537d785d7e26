"""``labapp analyze``: the measures of one test, or a comparison of several."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from labapp.api.review.comparison import analyse_files
from labapp.api.review.export import export_comparison
from labapp.cli import data_options as options
from labapp.cli.output import BAD_INPUT, JsonOption, print_json, say, warn
from labapp.cli.summary_text import comparison_lines, summary_lines
from labapp.domain.input_errors import InputError
from labapp.files.exports.formats import check_target
from labapp.files.folders import with_wildcards
from labapp.files.tables.settings import ImportSettings


@options.with_import_options
def command(
    files: Annotated[list[Path], typer.Argument(help="Records or data files.", readable=False)],
    settings: ImportSettings,
    out: Annotated[
        Path | None, typer.Option("--out", help="Write a row for each file: .csv, .xlsx, ...")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Analyse records or data files. Several give one comparison table."""
    paths = [Path(name) for name in with_wildcards(files)]
    if out is not None:
        check_target(out, settings.input_files(*paths))
    with options.progress_line() as progress:
        summaries, problems = analyse_files(paths, settings, progress)
    if not summaries:
        raise InputError(*problems)
    if out is not None:
        export_comparison(summaries, out)
    several = len(paths) > 1
    for found in summaries:
        warn(f"{found['file']}: {text}" if several else text for text in found["warnings"])
    if as_json:
        unread = [problem.place.file for problem in problems if problem.place]
        single = {key: value for key, value in summaries[0].items() if key != "file"}
        print_json({"files": summaries, "unread": unread} if several else single)
    else:
        say("\n".join(comparison_lines(summaries) if several else summary_lines(summaries[0])))
    if problems:
        say(str(InputError(*problems)), sys.stderr)
        raise typer.Exit(BAD_INPUT)
