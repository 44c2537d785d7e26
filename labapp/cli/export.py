"""``labapp export``: a test's samples, cycles or scans for another program."""

from pathlib import Path
from typing import Annotated

import typer

from labapp.api.exporting import TableName, export_file
from labapp.cli import data_options as options
from labapp.cli.output import JsonOption, SpecimenOption, print_json, say, warn
from labapp.wording import _


def command(
    file: options.FileArgument,
    out: Annotated[Path, typer.Option("--out", help="Ends in .csv, .xlsx, .mat or .parquet.")],
    table: Annotated[
        TableName | None,
        typer.Option("--table", help="Left out: the samples, or every table in a workbook."),
    ] = None,
    deformation: options.DeformationOption = None,
    force: options.ForceOption = None,
    import_file: options.ImportOption = None,
    specimen: SpecimenOption = None,
    gate: options.GateOption = None,
    load_drop: options.LoadDropOption = None,
    sheet: options.SheetOption = None,
    deformation_unit: options.DeformationUnitOption = None,
    force_unit: options.ForceUnitOption = None,
    force_file: options.ForceFileOption = None,
    as_json: JsonOption = False,
) -> None:
    """Write a table of a record or a data file."""
    settings = options.settings_from(
        deformation=deformation,
        force=force,
        import_file=import_file,
        specimen=specimen,
        gate=gate,
        load_drop=load_drop,
        sheet=sheet,
        deformation_unit=deformation_unit,
        force_unit=force_unit,
        force_file=force_file,
    )
    with options.progress_line() as progress:
        warnings = export_file(file, settings, out, table, progress)
    warn(warnings)
    if as_json:
        print_json({"out": str(out), "warnings": [str(warning) for warning in warnings]})
    else:
        say(_("Wrote {file}.").format(file=out))
