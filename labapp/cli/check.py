"""``labapp check``: reports every problem in the given files."""

from typing import Annotated

import typer

from labapp.api.design.check import check_file
from labapp.cli.output import JsonOption, SpecimenOption, print_json, say, warn
from labapp.domain.input_errors import InputError, InputProblem
from labapp.files.rig.reader import load_rig
from labapp.wording import _, of_keyword


def command(
    files: Annotated[list[str], typer.Argument(help="YAML files, or bundled names.")],
    specimen: SpecimenOption = None,
    rig: Annotated[
        str | None, typer.Option("--rig", help="Check protocols against this rig too.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Check protocol, specimen, structure, rig, import and series files, and sensor libraries."""
    problems: list[InputProblem] = []
    against = None
    try:
        against = load_rig(rig) if rig else None
    except InputError as error:
        problems += error.faults
    verdicts = [check_file(file, against, specimen) for file in files]
    for verdict in verdicts:
        problems += verdict.problems
        warn(verdict.warnings)
        if not verdict.problems and not as_json:
            say(
                _("{file}: no problems ({type})").format(
                    file=verdict.file, type=of_keyword(str(verdict.type))
                )
            )
    if problems:
        raise InputError(*dict.fromkeys(problems))
    if as_json:
        rows = [
            {"file": v.file, "type": v.type, "warnings": [str(w) for w in v.warnings]}
            for v in verdicts
        ]
        print_json({"files": rows, "faults": []})
