"""Writes a test's report and its figures. Each function returns its warnings."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from labapp.api.review.reading import FilePath, analyse, load, summary
from labapp.domain.dataset import Dataset
from labapp.domain.input_errors import Place, refusal
from labapp.files.exports.formats import WRITERS, check_target, write_sheets
from labapp.files.file_io import MEGABYTE, read_bytes, write_bytes
from labapp.files.languages import in_language
from labapp.files.record.reader import is_record, read_attachments
from labapp.files.series.print_style import PrintStyle
from labapp.files.tables.settings import ImportSettings
from labapp.files.tables.table import Progress, ignore_progress
from labapp.report.figures.choice import FIGURE_ENDINGS, FIGURE_KINDS, FigureChoice, Size
from labapp.report.options import REPORT_ENDINGS, ReportOptions
from labapp.wording import Message

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from labapp.analysis.fatigue_fit import Fit
    from labapp.analysis.result import Result
    from labapp.report.documents.content import Document, Photo

FIGURE_OR_NUMBERS = (*FIGURE_ENDINGS, *WRITERS)
"""The endings under which a figure is written: as a picture, or as a table of its numbers."""
_LARGEST_LOGO = 20 * MEGABYTE
_LOGO_QUALITY = 97  # lettering shows a JPEG's faults sooner than a photo does


def write_report(
    dataset: Dataset,
    out: FilePath,
    *,
    result: "Result | None" = None,
    settings: ImportSettings | None = None,
    progress: Progress | None = None,
    options: ReportOptions | None = None,
) -> tuple[Message, ...]:
    """Write a report as a PDF, a Word file or one HTML file, by the ending of ``out``.

    ``result`` saves analysing again. The ``settings`` that the dataset was read with are stated in
    the report. ``progress`` may raise to cancel, which leaves ``out`` as it was.
    """
    out, progress, options = Path(out), progress or ignore_progress, options or ReportOptions()
    check_target(out, (settings or ImportSettings()).input_files(dataset.file), REPORT_ENDINGS)
    options.check()
    logo, ending = read_logo(options.lab.logo), out.suffix.lower()
    from labapp.report.analysed_test import AnalysedTest
    from labapp.report.documents.content import texts_in
    from labapp.report.fonts import font_warnings
    from labapp.report.report_document import assemble

    test = AnalysedTest(dataset, result or analyse(dataset))
    progress(0.2)
    kept = (test.events("photo") or dataset.added_photos) and is_record(dataset.file)
    photos = read_attachments(dataset.file) if kept else {}
    with in_language(options.language):
        found = summary(dataset, test.result)
        document, warnings = assemble(test, found, photos, settings, options, logo)
        progress(0.5)
        content = document_bytes(document, ending)
    if found.get("live"):
        code = "verdict-amended" if dataset.corrected_specimen_text else "verdict-differs"
        warnings.append(Message(code, keys=list(found["live"])))
    # Word and a browser have their own fonts for all but the figures.
    texts = list(texts_in(document, figures_only=ending != ".pdf"))
    progress(1.0)
    write_bytes(out, content)
    return (*warnings, *font_warnings(texts))


def report_file(
    path: Path,
    settings: ImportSettings,
    out: Path,
    progress: Progress | None = None,
    options: ReportOptions | None = None,
) -> tuple[Message, ...]:
    """Read a file and report on it. The warnings include those of reading and analysing."""
    check_target(out, settings.input_files(path), REPORT_ENDINGS)
    (options or ReportOptions()).check()
    report = progress or ignore_progress
    dataset = load(path, settings, lambda fraction: report(0.4 * fraction)).dataset(settings)
    result = analyse(dataset)
    own = write_report(
        dataset,
        out,
        result=result,
        settings=settings,
        progress=lambda fraction: report(0.4 + 0.6 * fraction),
        options=options,
    )
    return tuple(dict.fromkeys((*dataset.warnings, *result.warnings, *own)))


def read_logo(path: Path | None) -> "Photo | None":
    """Read the lab's logo, if it has one. A file that is missing or is no picture is refused."""
    if path is None:
        return None
    from labapp.report.documents.photos import photo_for_print

    if not os.path.isfile(path):  # noqa: PTH113 - Path.is_file raises for a name that is too long
        raise refusal(Message("report-logo-missing"), Place(str(path)))
    if (logo := photo_for_print(read_bytes(path, _LARGEST_LOGO), _LOGO_QUALITY)) is None:
        raise refusal(Message("report-logo-unreadable"), Place(str(path)))
    return logo


def write_figure(
    datasets: Sequence[Dataset],
    out: FilePath,
    choice: FigureChoice | None = None,
    *,
    results: "Sequence[Result] | None" = None,
    labels: Sequence[str] | None = None,
) -> tuple[Message, ...]:
    """Write a PNG, SVG or PDF figure of one test, or of several overlaid with ``labels``.

    If ``out`` has the ending of a table, the figure's numbers are written.
    """
    out, choice = Path(out), choice or FigureChoice()
    check_target(out, [dataset.file for dataset in datasets], FIGURE_OR_NUMBERS)
    if choice.kind not in FIGURE_KINDS:
        raise refusal(Message("figure-unknown", kind=choice.kind, kinds=FIGURE_KINDS))
    if not datasets:
        raise refusal(Message("figure-no-tests"))
    if empty := [dataset.file for dataset in datasets if not len(dataset.deformation)]:
        raise refusal(Message("figure-no-samples"), Place(empty[0]))
    from labapp.api.review.fatigue_curve import fit_results
    from labapp.report.analysed_test import AnalysedTest
    from labapp.report.figures.fatigue_curve import draw_fatigue
    from labapp.report.figures.measured import draw

    results = results or [analyse(dataset) for dataset in datasets]
    tests = list(map(AnalysedTest, datasets, results, labels or _labels(datasets)))
    if choice.kind != "fatigue":
        return save_figure(draw(tests, choice), out, choice.style)
    fitted = fit_results(zip(datasets, results, strict=True))
    figure = draw_fatigue(
        fitted.fit, choice, any(test.simulated for test in tests), (fitted.elastic, fitted.plastic)
    )
    return (*fitted.warnings, *save_figure(figure, out, choice.style))


def write_fatigue_figure(
    fit: "Fit", out: FilePath, size: Size | None = None, simulated: bool = False
) -> tuple[Message, ...]:
    """Write the figure of a fitted fatigue curve with its scatter and the published curves."""
    check_target(Path(out), [], FIGURE_OR_NUMBERS)
    from labapp.report.figures.fatigue_curve import draw_fatigue

    return save_figure(draw_fatigue(fit, FigureChoice("fatigue", size=size), simulated), Path(out))


def figure_file(
    paths: Sequence[Path],
    settings: ImportSettings,
    out: Path,
    choice: FigureChoice,
    progress: Progress | None = None,
) -> tuple[Message, ...]:
    """Read files and draw them. For ``fatigue``, one file is a table of strain ranges and lives."""
    check_target(out, settings.input_files(*paths), FIGURE_OR_NUMBERS)
    if choice.kind == "fatigue" and len(paths) == 1 and not is_record(paths[0]):
        from labapp.api.review.fatigue_curve import fit_table

        fitted = fit_table(paths[0], sheet=settings.sheet, encoding=settings.encoding)
        return (*fitted.warnings, *write_fatigue_figure(fitted.fit, out, choice.size))
    datasets = [load(path, settings, progress).dataset(settings) for path in paths]
    read = (warning for dataset in datasets for warning in dataset.warnings)
    return (*read, *write_figure(datasets, out, choice))


def document_bytes(document: "Document", ending: str) -> bytes:
    """The content of a document's file, in the format of one of ``REPORT_ENDINGS``."""
    if ending == ".pdf":
        from labapp.report.documents.pdf import pdf_of

        return pdf_of(document)
    if ending == ".docx":
        from labapp.report.documents.word import word_of

        return word_of(document)
    from labapp.report.documents.html import html_of

    return html_of(document)


def _labels(datasets: Sequence[Dataset]) -> list[str]:
    """Files' names; with their folders where two are alike, as in FE-1/data and FE-2/data."""
    paths = [Path(dataset.file).absolute() for dataset in datasets]
    for names in ([p.stem for p in paths], [f"{p.parent.name}/{p.stem}" for p in paths]):
        if len(set(names)) == len(names):
            return names
    return [f"{number}: {path.name}" for number, path in enumerate(paths, 1)]


def save_figure(
    figure: "Figure", out: Path, style: PrintStyle | None = None
) -> tuple[Message, ...]:
    """Write any figure as a picture, or its numbers as a table, by the ending of ``out``."""
    from labapp.report.figures.chart import figure_bytes
    from labapp.report.figures.plotted_numbers import figure_sheet

    if out.suffix.lower() in WRITERS:
        write_sheets(out, [figure_sheet(figure)])
        return ()
    write_bytes(out, figure_bytes(figure, out.suffix.lower()))
    return figure_warnings(figure, style)


def figure_warnings(figure: "Figure", style: PrintStyle | None) -> tuple[Message, ...]:
    """Warn of a font or characters that this PC lacks, crowded texts, and ranges with no curve."""
    from labapp.report.figures.chart import figure_texts, is_crowded, shows_no_curve
    from labapp.report.fonts import font_warnings, missing_font

    crowded = [Message("figure-crowded")] if is_crowded(figure) else []
    style = style or PrintStyle()
    missed = (style.x_range or style.y_range) and shows_no_curve(figure.axes[0])
    empty = [Message("figure-range-empty")] if missed else []
    return (*missing_font(style.font), *font_warnings(figure_texts(figure)), *crowded, *empty)
