"""The options of every command that reads a record or a data file.

A command names them as parameters, under the names of ``settings_from``, and passes them on.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from time import monotonic
from typing import Annotated

import typer

from labapp.api.reading import import_settings
from labapp.files.import_file import parse_load_drop
from labapp.files.tables.settings import ImportSettings
from labapp.files.tables.table import Progress, quietly

_COLUMN = "a name, a number from 1, or a formula."

FileArgument = Annotated[Path, typer.Argument(help="A record or a data file.", readable=False)]
DeformationOption = Annotated[
    str | None, typer.Option("--deformation", metavar="COL", help=f"The deformation: {_COLUMN}")
]
ForceOption = Annotated[
    str | None, typer.Option("--force", metavar="COL", help=f"The force: {_COLUMN}")
]
ImportOption = Annotated[
    Path | None, typer.Option("--import", help="An import file. Other options override it.")
]
GateOption = Annotated[
    str | None,
    typer.Option("--gate", metavar="SIZE", help="The least return that is a reversal: 0.05mm."),
]
LoadDropOption = Annotated[
    str | None,
    typer.Option("--load-drop", metavar="PERCENT", help="The fall in load that is a failure."),
]
SheetOption = Annotated[
    str | None, typer.Option("--sheet", help="The sheet, TDMS group or MAT variable.")
]
DeformationUnitOption = Annotated[
    str | None, typer.Option("--deformation-unit", help="The deformation's unit in the file.")
]
ForceUnitOption = Annotated[
    str | None, typer.Option("--force-unit", help="The force's unit in the file.")
]
ForceFileOption = Annotated[
    Path | None, typer.Option("--force-file", help="A second file that holds the force.")
]


def settings_from(
    *,
    deformation: str | None = None,
    force: str | None = None,
    import_file: Path | None = None,
    specimen: str | None = None,
    gate: str | None = None,
    load_drop: str | None = None,
    sheet: str | None = None,
    deformation_unit: str | None = None,
    force_unit: str | None = None,
    force_file: Path | None = None,
) -> ImportSettings:
    """The options as typed, checked. Pass the result to ``read`` as its ``import_file``."""
    return import_settings(
        deformation=deformation,
        force=force,
        import_file=import_file,
        specimen=specimen,
        gate=gate,
        load_drop=None if load_drop is None else parse_load_drop(load_drop),
        sheet=sheet,
        deformation_unit=deformation_unit,
        force_unit=force_unit,
        force_file=force_file,
    )


@contextmanager
def progress_line() -> Iterator[Progress]:
    """A percentage on a terminal's standard error, once the work has lasted a second."""
    if not sys.stderr.isatty():
        yield quietly
        return
    started = monotonic()

    def show(fraction: float) -> None:
        if monotonic() - started > 1:
            print(f"\r{fraction:4.0%}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        print("\r    \r", end="", file=sys.stderr, flush=True)
