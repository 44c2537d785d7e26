"""Writes the tables, the figures and the report of a series. Each function returns its warnings."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from labapp.api.review.comparison import comparison_sheet
from labapp.api.review.fatigue_curve import FatigueCurveFit
from labapp.api.review.report import (
    FIGURE_OR_NUMBERS,
    document_bytes,
    figure_warnings,
    read_logo,
    save_figure,
)
from labapp.api.series.figures import draw_figure, figures_of
from labapp.api.series.opening import OpenedSeries, SeriesTest
from labapp.domain.input_errors import InputError, Place, refusal
from labapp.files.exports.formats import check_target, write_sheets
from labapp.files.exports.sheet import Sheet, SheetColumn
from labapp.files.file_io import write_bytes
from labapp.files.lab_details import LabDetails
from labapp.files.series.series import SeriesFigure
from labapp.files.tables.table import Progress, ignore_progress
from labapp.report.figures.choice import FIGURE_TITLES
from labapp.report.options import REPORT_ENDINGS
from labapp.report.series.amplitudes import AmplitudeRun, amplitude_runs
from labapp.report.statements import statement
from labapp.wording import Message, _

if TYPE_CHECKING:
    from labapp.report.documents.content import Picture

SeriesTable = Literal["tests", "amplitudes", "curves"]
_TALLEST_IN_REPORT = 220.0  # mm
_NOT_PRINTED = (
    *("figure-crowded", "figure-range-empty", "font-missing", "font-lacks", "font-unusable"),
    *("series-test-left-out", "series-fit-lacks"),
)
"""Warnings for the author of a report alone, and those that its first line sums up."""


def write_table(opened: OpenedSeries, out: Path, table: SeriesTable | None = None) -> None:
    """Write one table. If none is named, a workbook gets all, and any other format ``tests``."""
    check_target(out, opened.series.input_files())
    if not opened.tests:
        raise refusal(Message("series-no-tests"), Place(opened.series.file))
    rows = {
        "amplitudes": [row for test in opened.tests for row in _amplitude_rows(test)],
        "curves": list(_curve_rows(opened.curve()[0])),
    }
    if table in rows and not rows[table]:
        raise refusal(Message("series-table-empty", table=table), Place(opened.series.file))
    sheets = [_tests_sheet(opened), *(_sheet(name, own) for name, own in rows.items() if own)]
    write_sheets(out, [sheet for sheet in sheets if table in (None, sheet.name)])


def write_figure(opened: OpenedSeries, figure: SeriesFigure, out: Path) -> list[Message]:
    """Write a figure as a picture, or its numbers as a table, by the ending of ``out``."""
    check_target(out, opened.series.input_files(), FIGURE_OR_NUMBERS)
    drawing, warnings = draw_figure(opened, figure)
    return [*warnings, *save_figure(drawing, out, figure.style)]


def write_figures(
    opened: OpenedSeries, folder: Path, endings: Sequence[str], progress: Progress = ignore_progress
) -> tuple[list[Path], list[Message]]:
    """Write every figure into a folder, under its name with each ending. Also returns the files."""
    figures, written, warnings = figures_of(opened), [], list[Message]()
    files = [[folder / f"{figure.name}{ending}" for ending in endings] for figure in figures]
    for out in chain(*files):
        check_target(out, opened.series.input_files(), FIGURE_OR_NUMBERS)
    for done, figure in enumerate(figures):
        progress(done / len(figures))
        try:
            drawing, found = draw_figure(opened, figure)
        except InputError as error:
            old = [Message("series-figure-old", file=str(f)) for f in files[done] if f.exists()]
            warnings += [*_not_drawn(figure, error), *_about(figure, old)]
            continue
        for out in files[done]:
            found += save_figure(drawing, out, figure.style)
            written.append(out)
        warnings += _about(figure, found)
    return written, warnings


def write_report(
    opened: OpenedSeries, out: Path, lab: LabDetails, progress: Progress = ignore_progress
) -> list[Message]:
    """Write the report as a PDF, a Word file or one HTML file, by the ending of ``out``."""
    from labapp.report.documents.content import Letterhead, texts_in
    from labapp.report.fonts import font_warnings
    from labapp.report.series.document import series_document

    check_target(out, opened.series.input_files(), REPORT_ENDINGS)
    letterhead, (fitted, unfitted) = Letterhead(lab.name, read_logo(lab.logo), []), opened.curve()
    pictures, warnings = _pictures(opened, progress)
    warnings = [warning for warning in warnings if warning.values["why"] not in unfitted]
    reasons = [p for p in opened.problems if p.message.code not in _NOT_PRINTED]
    remarks = [
        *(f"{Path(p.place.file).name}: {statement(p.message)}" for p in reasons if p.place),
        *opened.warnings(statement),
        *(statement(own) for own in unfitted if own.code not in _NOT_PRINTED),
        *(statement(own) for own in warnings if own.values["why"].code not in _NOT_PRINTED),
    ]
    document = series_document(
        opened.series,
        letterhead,
        [(test, _runs(test)) for test in opened.tests],
        [entry.label for entry in opened.unread],
        (fitted.fit, (fitted.elastic, fitted.plastic)) if fitted else None,
        pictures,
        remarks,
    )
    content = document_bytes(document, ending := out.suffix.lower())
    progress(1.0)
    write_bytes(out, content)
    return [*warnings, *font_warnings(texts_in(document, figures_only=ending != ".pdf"))]


def _pictures(opened: OpenedSeries, progress: Progress) -> tuple["list[Picture]", list[Message]]:
    from labapp.report.documents.content import Picture
    from labapp.report.documents.page import WIDTH_MM, fitted

    figures, pictures, warnings = figures_of(opened), [], []
    for done, figure in enumerate(figures):
        progress(0.7 * done / len(figures))
        page = WIDTH_MM, _TALLEST_IN_REPORT
        if figure.size and (figure.size[0] > page[0] or figure.size[1] > page[1]):
            figure = replace(figure, size=fitted(*figure.size, page))
        try:
            drawing, found = draw_figure(opened, figure)
        except InputError as error:
            warnings += _not_drawn(figure, error)
            continue
        drawing.set_figheight(min(drawing.get_figheight(), page[1] / 25.4))
        plot, caption = drawing.axes[0], _(FIGURE_TITLES[figure.kind])
        if figure.kind == "channels":
            caption = f"{plot.get_ylabel()} – {plot.get_xlabel()}"
        pictures.append(Picture(drawing, figure.caption or caption))
        warnings += _about(figure, [*found, *figure_warnings(drawing, figure.style)])
    return pictures, warnings


def _about(figure: SeriesFigure, warnings: Sequence[Message]) -> list[Message]:
    return [Message("series-figure", name=figure.name, why=why) for why in dict.fromkeys(warnings)]


def _not_drawn(figure: SeriesFigure, error: InputError) -> list[Message]:
    reasons = [fault.message for fault in error.faults]
    return _about(figure, [Message("series-figure-left-out"), *reasons])


def _runs(test: SeriesTest) -> list[AmplitudeRun]:
    return amplitude_runs(test, test.point())


def _tests_sheet(opened: OpenedSeries) -> Sheet:
    """A row for each test. One that could not be read has only its label, its file and why."""
    read = {test.label: test for test in opened.tests}
    rows = []
    for entry in opened.series.tests:
        row: dict[str, Any] = {"label": entry.label, "file": entry.file.name}
        if test := read.get(entry.label):
            runs = _runs(test) if test.result.constant_range else []
            row |= _ranges(runs[0] if runs else None) | {"simulated": test.simulated}
            row |= {"cycles_survived": test.result.cycles_survived}
            rows.append(row | test.measures | {"warnings": test.warnings()})
        else:
            rows.append(
                row | {"warnings": [str(Message("series-test-left-out", label=entry.label))]}
            )
    return replace(comparison_sheet(rows), name="tests")


def _ranges(run: AmplitudeRun | None) -> dict[str, float | None]:
    return {
        key: getattr(run, key, None) for key in ("strain_range", "elastic_range", "plastic_range")
    }


def _amplitude_rows(test: SeriesTest) -> Iterator[dict[str, Any]]:
    result = test.result
    for run in _runs(test):
        yield {
            "label": test.label,
            "strain_amplitude": run.strain_range / 2,
            **_ranges(run),
            "cycles_at_range": run.cycles,
            "cycles_to_failure": result.cycles_to_failure,
            "runout": bool(result.cycles_survived),
            "cumulative_plastic_strain": result.cumulative_plastic_strain,
            "miner": result.miner,
        }


def _curve_rows(fitted: FatigueCurveFit | None) -> Iterator[dict[str, Any]]:
    if fitted is None:
        return
    curves = {"total": fitted.fit, "elastic": fitted.elastic, "plastic": fitted.plastic}
    if design := fitted.fit.design_curve:
        curves["design"] = replace(fitted.fit, curve=design)
    for name, fit in curves.items():
        if fit is not None:
            yield {"curve": name, **fit.constants(), "scatter": fit.scatter, "method": fit.method}


def _sheet(name: str, rows: Sequence[Mapping[str, Any]]) -> Sheet:
    return Sheet(name, tuple(SheetColumn(key, None, [r[key] for r in rows]) for key in rows[0]))
