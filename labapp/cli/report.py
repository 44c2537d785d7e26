"""``labapp report``: a test report to sign."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from labapp.api.review.report import report_file
from labapp.cli import data_options as options
from labapp.cli.output import JsonOption, LanguageOption, print_written
from labapp.files.lab_details import remember_lab, remembered_lab
from labapp.files.languages import use_language
from labapp.files.tables.settings import ImportSettings
from labapp.report.options import ReportOptions


@options.with_import_options
def command(
    file: options.FileArgument,
    settings: ImportSettings,
    out: Annotated[Path, typer.Option("--out", help="Ends in .pdf, .docx or .html.")],
    language: LanguageOption = None,
    lab: Annotated[
        str | None, typer.Option(metavar="NAME", help="The lab's name. Left out: as remembered.")
    ] = None,
    logo: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="The lab's logo, or none. Left out: as remembered."),
    ] = None,
    remember: Annotated[
        bool, typer.Option("--remember", help="Use this name and logo for later reports too.")
    ] = False,
    number: Annotated[str, typer.Option(metavar="TEXT", help="The report's number.")] = "",
    leave_out: Annotated[
        list[str] | None,
        typer.Option(metavar="SECTION", help="Sections to leave out, such as log,methods."),
    ] = None,
    peaks: Annotated[
        str, typer.Option(metavar="CYCLES", help="The peaks of the profiles, such as 2,5+,last-.")
    ] = "",
    as_json: JsonOption = False,
) -> None:
    """Write the report of a record or a data file."""
    use_language(language)
    details = remembered_lab()
    if lab is not None:
        details = replace(details, name=lab.strip())
    if logo is not None:
        details = replace(details, logo=None if logo in ("", "none") else Path(logo))
    sections = ",".join(leave_out or ()).replace(",", " ").lower().split()
    chosen = ReportOptions(details, number.strip(), sections, peaks=peaks)
    with options.progress_line() as progress:
        warnings = report_file(file, settings, out, progress, chosen)
    if remember:
        remember_lab(details)
    print_written(out, warnings, as_json)
