"""Assembles the test report from its sections, and numbers its tables, figures and photos."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date
from itertools import count
from pathlib import Path

from labapp.files.tables.settings import ImportSettings
from labapp.report.analysed_test import AnalysedTest
from labapp.report.documents.content import (
    Block,
    Document,
    KeyResults,
    Letterhead,
    NameValueTable,
    Photo,
    Picture,
    PictureRow,
    Section,
    Table,
)
from labapp.report.options import OPTIONAL_SECTIONS, ReportOptions
from labapp.report.sections import (
    acceptance,
    hybrid,
    loading,
    methods,
    observations,
    pier_checks,
    profiles,
    remarks,
    results,
    scans,
    setup,
    summary,
)
from labapp.version import __version__
from labapp.wording import NC_, Message, _, of_file


def assemble(
    test: AnalysedTest,
    analysis: summary.Summary,
    attachments: Mapping[str, bytes],
    settings: ImportSettings | None,
    options: ReportOptions,
    logo: Photo | None,
) -> tuple[Document, list[Message]]:
    """Build a test's report. Also returns a warning for each photo that could not be shown.

    ``analysis`` is the JSON of ``labapp analyze``. ``attachments`` are the record's photos by their
    keys. A section with no content is left out.
    """

    def optional(name: str, blocks: Iterable[Block]) -> Section:
        return Section(_(OPTIONAL_SECTIONS[name]), [] if name in options.leave_out else [*blocks])

    photos, unreadable = list[PictureRow](), list[Message]()
    if "photos" not in options.leave_out:
        photos, unreadable = observations.photo_blocks(test, attachments)
    qualifying = [
        Section(_("Remarks on the results"), [*remarks.remark_blocks(test, analysis, unreadable)]),
        Section(_("Notes after the test"), [*remarks.note_blocks(test)]),
        Section(_("Corrections"), [*remarks.correction_blocks(test)]),
    ]
    sections = [
        Section(_(NC_("heading", "Acceptance")), [*acceptance.requirement_blocks(test)]),
        *qualifying,
        optional("specimen", setup.specimen_blocks(test)),
        optional("setup", setup.rig_blocks(test)),
        optional("loading", loading.loading_blocks(test)),
        optional("results", results.result_blocks(test)),
        optional("hybrid", hybrid.hybrid_blocks(test)),
        optional("cycles", results.cycle_blocks(test)),
        optional("scans", scans.scan_blocks(test)),
        optional("profiles", profiles.profile_blocks(test, options.peaks)),
        optional("cracks", observations.crack_blocks(test)),
        optional("buckling", pier_checks.buckling_blocks(test)),
        optional("log", observations.event_blocks(test)),
        optional("photos", photos),
        optional("data", setup.source_blocks(test, settings)),
        optional("methods", methods.method_blocks(test)),
    ]
    sections = [section for section in sections if section.blocks]
    read_also = [
        f"{number}\xa0{section.heading}"
        for number, section in enumerate(sections, 1)
        if section in qualifying
    ]
    title, subtitle, today = _("Cyclic loading test report"), _subtitle(test), date.today()
    document = Document(
        title=title,
        subtitle=subtitle,
        letterhead=Letterhead(options.lab.name, logo, _issue_lines(options.number, today)),
        header=" · ".join(filter(None, [options.number or title, subtitle])),
        footer=f"{Path(test.dataset.file).name} · labapp {__version__} · {today.isoformat()}",
        banner=_("SIMULATED TEST") if test.simulated else "",
        front=[*summary.summary_blocks(test, analysis, read_also)],
        sections=sections,
    )
    return with_numbers(document), unreadable


def _subtitle(test: AnalysedTest) -> str:
    specimen, number = test.dataset.specimen, test.dataset.test_fields.get("id")
    return " · ".join(
        filter(None, [number or test.name, of_file(specimen.name) if specimen else ""])
    )


def _issue_lines(number: str, today: date) -> list[str]:
    numbered = [_("Report No. {number}").format(number=number)] if number else []
    return [*numbered, _("Issued on {date}").format(date=today.isoformat())]


def with_numbers(document: Document) -> Document:
    """Give each table, figure and photo the next number of its kind."""
    numbers: dict[type, Iterator[int]] = defaultdict(lambda: count(1))

    def picture(part: Picture) -> Picture:
        return replace(part, number=next(numbers[type(part.image)]))

    def numbered(block: Block) -> Block:
        if isinstance(block, Table | NameValueTable) and block.caption:
            return replace(block, number=next(numbers[Table]))
        if isinstance(block, PictureRow):
            return PictureRow([*map(picture, block.pictures)])
        if isinstance(block, KeyResults) and block.picture:
            return replace(block, picture=picture(block.picture))
        return block

    front = [*map(numbered, document.front)]
    sections = [replace(part, blocks=[*map(numbered, part.blocks)]) for part in document.sections]
    return replace(document, front=front, sections=sections)
