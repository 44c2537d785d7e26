"""``labapp report``: a test report to sign."""

from pathlib import Path
from typing import Annotated

import typer

from labapp.api.reporting import report_file
from labapp.cli import data_options as options
from labapp.cli.output import JsonOption, LanguageOption, SpecimenOption, print_json, say, warn
from labapp.files.languages import speak
from labapp.wording import _


def command(
    file: options.FileArgument,
    out: Annotated[Path, typer.Option("--out", help="Ends in .pdf or .html.")],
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
    language: LanguageOption = None,
    as_json: JsonOption = False,
) -> None:
    """Write the report of a record or a data file."""
    speak(language)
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
        warnings = report_file(file, settings, out, progress)
    warn(warnings)
    if as_json:
        print_json({"out": str(out), "warnings": [str(warning) for warning in warnings]})
    else:
        say(_("Wrote {file}.").format(file=out))
