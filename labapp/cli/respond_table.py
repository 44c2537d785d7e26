"""``labapp respond`` with many motions or levels: a table of peak drift and damage."""

import sys
from collections.abc import Sequence
from pathlib import Path

import typer

from labapp.api.design.response_study import respond_to_many, separate_motions
from labapp.cli.output import BAD_INPUT, print_json, say, warn
from labapp.cli.summary_text import aligned_lines
from labapp.domain.earthquake.ground_motion import MotionOptions, Scaling
from labapp.domain.input_errors import InputError
from labapp.files.exports.formats import check_target
from labapp.wording import _, of_file


def print_many(
    structure: str,
    motions: Sequence[str],
    each: bool,
    levels: Sequence[Scaling],
    options: MotionOptions,
    gap: float,
    out: Path | None,
    as_json: bool,
) -> None:
    """Compute and print the table. Without ``each``, the motions are one shock and aftershocks."""
    from rich.console import Console
    from rich.progress import Progress

    earthquakes = separate_motions(motions) if each else [list(motions)]
    if out is not None:
        check_target(out, [structure, *(name for names in earthquakes for name in names)])
    with Progress(
        console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()
    ) as bar:
        task = bar.add_task(_("Computing…"), total=1)
        table = respond_to_many(
            structure,
            earthquakes,
            levels,
            options,
            gap,
            lambda done: bar.update(task, completed=done),
        )
    if all(run.result == "failed" for run in table.runs):
        raise InputError(*table.problems)
    if not as_json:
        say(_("Structure: {name}").format(name=of_file(table.structure)))
        say("\n".join(aligned_lines(table.summary(), 1)))
        if any(len(run.members) > 1 for run in table.runs):
            say(_("Each value is the greatest of all storeys, with its storey in brackets."))
    warn(table.warnings)
    if table.problems:
        say(str(InputError(*table.problems)), sys.stderr)
    if out is not None:
        table.write(out)
    if as_json:
        print_json(table.to_dict())
    elif out is not None:
        say(_("Written: {file}").format(file=out))
    if table.problems:
        raise typer.Exit(BAD_INPUT)
