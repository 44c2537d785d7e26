"""Assembles the report of a series: its tables of results, its fatigue curve and its figures."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

from labapp.analysis.fatigue_fit import Fit
from labapp.analysis.result import Extent
from labapp.domain.specimen import FatigueCurve
from labapp.files.series.series import Series
from labapp.report.analysed_test import AnalysedTest
from labapp.report.check_text import result_text
from labapp.report.documents.content import (
    Block,
    Document,
    Letterhead,
    Photo,
    Picture,
    PictureRow,
    Section,
    Table,
    Text,
    in_pairs,
)
from labapp.report.documents.page import WIDTH_MM
from labapp.report.figures.fatigue_curve import Parts
from labapp.report.numbers import UNKNOWN, fixed, significant
from labapp.report.report_document import with_numbers
from labapp.report.series.amplitudes import AmplitudeRun, life_text
from labapp.version import __version__
from labapp.wording import NC_, _, of_file

_MOST_RUNS = 12
_SHARE_OF_A_DIGIT = 0.17  # with less, a long number would be broken over two lines


def series_document(
    series: Series,
    letterhead: Letterhead,
    tests: Sequence[tuple[AnalysedTest, Sequence[AmplitudeRun]]],
    unread: Sequence[str],
    curves: tuple[Fit, Parts] | None,
    pictures: Sequence[Picture],
    remarks: Sequence[str],
) -> Document:
    """Build the report. ``unread`` are the labels of the tests that are left out.

    It has no date, so that the same series gives the same report.
    """
    analysed = [test for test, _runs in tests]
    front: list[Block] = []
    if unread:
        text = _("These tests could not be read, and are left out: {labels}")
        front.append(Text(text.format(labels=", ".join(unread)), "warning"))
    front += [*_strain_blocks(tests), *_result_blocks(analysed), *_curve_blocks(curves)]
    sections = [
        Section(_(NC_("heading", "Figures")), list(_picture_rows(pictures))),
        Section(_("Remarks on the results"), [Text(remark) for remark in remarks]),
        Section(_("Data and settings"), [_source_table(analysed)] if tests else []),
    ]
    document = Document(
        title=_("Report of a series of tests"),
        subtitle=series.title,
        letterhead=letterhead,
        header=series.title,
        footer=f"{Path(series.file).name} · labapp {__version__}",
        banner=_("SIMULATED TEST") if any(test.simulated for test in analysed) else "",
        front=front,
        sections=[section for section in sections if section.blocks],
    )
    return with_numbers(document)


def _strain_blocks(tests: Sequence[tuple[AnalysedTest, Sequence[AmplitudeRun]]]) -> Iterator[Block]:
    """The table of Usami and Sato, with a row for each amplitude of each test."""
    rows, abridged = [], False
    for test, runs in tests:
        result, constant = test.result, bool(test.result.constant_range)
        totals = [fixed(result.cumulative_plastic_strain, 2), fixed(result.miner, 2)]
        if len(runs) > _MOST_RUNS:
            runs, abridged = [max(runs, key=lambda run: run.strain_range)], True
            name = f"{test.name} *"
        else:
            name = test.name
        for index, run in enumerate(runs):
            ranges = run.strain_range / 2, run.strain_range, run.elastic_range, run.plastic_range
            rows.append(
                [
                    "" if index else name,
                    *(fixed(value, 4) for value in ranges),
                    "" if index else life_text(test),
                    UNKNOWN if constant else str(run.cycles),
                    *(["", ""] if index else totals),
                ]
            )
    if not rows:
        return
    head = [_("Test"), "Δε/2", "Δε", "Δεe", "Δεp", "Nf", "ni", "CID", "D"]
    yield Table(head, rows, [2.2, *[1] * 8], range(1, 9), _("Strain ranges and lives"))
    notes = [
        _(
            "Δε: strain range. Δεp: its plastic part, between the two zero-force crossings. Δεe: "
            "its elastic part. Nf: cycles to failure; “>” marks a test that was stopped unbroken. "
            "ni: cycles at this range before the load drop. CID: cumulative plastic strain. D: "
            "Miner sum, by the specimen's own fatigue curve."
        ),
        _("*: a test with many amplitudes, of which only the greatest is given.") * abridged,
    ]
    yield Text(" ".join(notes).strip(), "note")


def _result_blocks(tests: Sequence[AnalysedTest]) -> Iterator[Block]:
    """A table of the main results for each set of units that the tests have."""
    by_units: dict[tuple[str | None, ...], list[AnalysedTest]] = {}
    for test in tests:
        by_units.setdefault((test.length_unit, test.force_unit, test.energy_unit), []).append(test)
    for (length, force, energy), alike in by_units.items():
        symbol = alike[0].force_symbol
        titles = [
            *((_("Test"), None), ("δ max", length), ("δ min", length)),
            *((f"{symbol} max", force), (f"{symbol} min", force)),
            *((_(NC_("count", "Cycles")), None), (_("Drop in"), None), (_("Energy"), energy)),
            *(("β max", None), ("η", None), (_("Verdict"), None)),
        ]
        head = [f"{name}\n[{unit}]" if unit else name for name, unit in titles]
        rows, shares = list(map(_result_row, alike)), [1.7, *[1] * 4, 1.3, 1.1, 1.3, 1, 0.9, 1.4]
        for column in (numbers := range(1, 10)):
            longest = max(len(row[column]) for row in rows)
            shares[column] = max(shares[column], _SHARE_OF_A_DIGIT * longest)
        yield Table(head, rows, shares, numbers, _("Results"))
    if tests:
        text = _(
            "Drop in: the cycle of the load drop. β: compression over tension. η: cumulative "
            "ductility."
        )
        yield Text(text, "note")


def _result_row(test: AnalysedTest) -> list[str]:
    result, force = test.result, test.result.force or Extent(None, None)
    ends = result.deformation.max, result.deformation.min, force.max, force.min
    return [
        test.name,
        *map(significant, ends),
        str(len(result.columns["number"])),
        fixed(result.load_drop.cycle if result.load_drop else None, 0),
        significant(result.energy),
        fixed(result.beta_max if test.is_axial else None, 3),
        fixed(result.cumulative_ductility, 0),
        UNKNOWN if result.verdict.result == "none" else result_text(result.verdict),
    ]


def _curve_blocks(curves: tuple[Fit, Parts] | None) -> Iterator[Block]:
    if curves is None:
        return
    fit, (elastic, plastic) = curves
    whole = (_("Strain range Δε"), fit.curve), (_("Design curve"), fit.design_curve)
    rows = [[name, *_constants(curve)] for name, curve in whole if curve]
    parts = (_("Elastic part (Basquin)"), elastic), (_("Plastic part (Manson-Coffin)"), plastic)
    rows += [[name, *_constants(part.curve)[:2], UNKNOWN, UNKNOWN] for name, part in parts if part]
    yield Table(["", "C", "k", "c", "m"], rows, [3, 1, 1, 1, 1], range(1, 5), _("Fatigue curve"))
    method = {
        "logarithmic": _(
            "Fitted on the logarithm of life. Failures: {failures}. Unbroken tests, as lower "
            "bounds: {runouts}."
        ),
        "direct": _("Fitted by least squares on the strain range. Failures: {failures}."),
    }[fit.method]
    notes = [
        _("Δε = C Nf^−k. One cycle adds c Δε^m to the Miner sum."),
        method.format(failures=fit.runouts.count(False), runouts=sum(fit.runouts)),
    ]
    if fit.scatter is not None:
        notes.append(
            _("The standard deviation of log10 Nf is {value:.2g}.").format(value=fit.scatter)
        )
    if fit.design_curve is not None:
        notes.append(_("95 % of specimens outlive the design curve, with 75 % confidence."))
    yield Text(" ".join(notes), "note")


def _constants(curve: FatigueCurve) -> list[str]:
    return [
        significant(value) for value in (curve.c ** (-1 / curve.m), 1 / curve.m, curve.c, curve.m)
    ]


def _picture_rows(pictures: Sequence[Picture]) -> Iterator[PictureRow]:
    def is_narrow(picture: Picture) -> bool:
        image = picture.image
        return isinstance(image, Photo) or image.get_figwidth() * 25.4 < WIDTH_MM / 2 + 0.1

    for narrow, group in groupby(pictures, is_narrow):
        alike = list(group)
        yield from in_pairs(alike) if narrow else (PictureRow([one]) for one in alike)


def _source_table(tests: Sequence[AnalysedTest]) -> Table:
    rows = [
        [
            _("{name} (simulated)").format(name=test.name) if test.simulated else test.name,
            Path(test.dataset.file).name,
            of_file(test.dataset.specimen.name) if test.dataset.specimen else UNKNOWN,
            str(test.result.samples),
            f"{100 * test.dataset.load_drop:g}\xa0%",
        ]
        for test in tests
    ]
    head = [_("Test"), _("File"), _("Specimen"), _("Samples"), _("Load drop")]
    return Table(head, rows, [2.2, 2, 3.5, 1, 1.2], [3, 4], _("The tests' files"))
