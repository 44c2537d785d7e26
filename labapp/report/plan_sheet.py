"""Writes the test plan: a one-page A4 PDF of a protocol's steps, targets and predictions."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from reportlab.platypus import KeepInFrame, Spacer

from labapp.analysis.analyzer import analyze
from labapp.domain.specimen import Specimen
from labapp.planning.preview import Preview
from labapp.planning.steps.general_kinds import STEPS
from labapp.planning.steps.kind import SURENESS
from labapp.report.check_text import required_text
from labapp.report.documents.page import ACCENT, BAD
from labapp.report.documents.pdf_figure import FigureDrawing
from labapp.report.documents.pdf_style import (
    WIDTH,
    Flowable,
    HeaderFooter,
    pages,
    paragraph,
    table,
)
from labapp.report.fonts import figure_style, font_warnings
from labapp.report.hybrid_text import margin_row
from labapp.report.numbers import UNKNOWN, clock
from labapp.report.pier_text import buckling_verdict, percent, recalled_note
from labapp.report.plan_summary import (
    cycle_runs,
    design_value,
    design_verdict,
    identifying_rows,
    key_values,
)
from labapp.report.protocol_basis import basis_rows
from labapp.version import __version__
from labapp.wording import N_, Message, _, of_file

_MOST_ROWS, _MOST_RUNS, _RUNS_ACROSS, _MOST_WARNINGS, _LONGEST_TEXT = 10, 30, 3, 6, 300
_MOST_POINTS, _MOST_CHECKS = 20_000, 12
_AFTER_LOAD_DROP = {
    "hold": N_("At a load drop of {drop:g} %, the rig holds."),
    "unload": N_("At a load drop of {drop:g} %, the rig unloads."),
    "continue": N_("A load drop of {drop:g} % does not stop the test."),
}
_END = {
    "zero-force": N_("The test ends at zero force."),
    "zero-deformation": N_("The test ends at zero deformation."),
}


def plan_sheet(preview: Preview) -> tuple[bytes, tuple[Message, ...]]:
    """The test plan's PDF, and warnings about characters that the fonts lack.

    Long lists are cut short, with a note of how many rows are left out. If the content still does
    not fit on the page, it is scaled down.
    """
    parts = (_heading, _key_values, _plots, _steps, _targets, _checks, _notes, _signatures)
    story = [flowable for part in parts for flowable in part(preview)]
    source = f"{Path(preview.definition.file).name} · labapp {__version__}"
    banner = _("SIMULATED RIG") if preview.rig and preview.rig.simulated else ""
    header_footer = HeaderFooter(_("Test plan"), source, banner)
    texts = [
        preview.definition.text,
        preview.specimen.text if preview.specimen else "",
        header_footer.title,
    ]
    return pages([KeepInFrame(0, 0, story, mode="shrink")], header_footer), font_warnings(texts)


def _heading(preview: Preview) -> Iterator[Flowable]:
    yield paragraph(_shortened(of_file(preview.plan.name)), "title")
    if preview.definition.source:
        yield paragraph(_shortened(of_file(preview.definition.source)), "note")
    rig = of_file(preview.rig.name) if preview.rig else _("None was checked.")
    if preview.rig and preview.rig.steers_by_sway:
        steering = _("Targets are those of the channel “{name}”.").format(name=preview.rig.control)
        rig = _("{first}. {second}").format(first=rig, second=steering)
    ending = _(_AFTER_LOAD_DROP[preview.plan.then]).format(drop=100 * preview.plan.load_drop)
    facts = [
        *identifying_rows(preview.plan.test)[:_MOST_ROWS],
        (_("Specimen"), _specimen(preview.specimen)),
        *basis_rows(preview.definition.text, preview.specimen)[:_MOST_ROWS],
        *_motion_factors(preview),
        *filter(None, map(margin_row, preview.hybrids[:1])),
        (_("Rig"), rig),
        (_("Ending"), f"{ending} {_(_END[preview.plan.end])}"),
    ]
    rows = [[paragraph(_shortened(name), "label"), _shortened(value)] for name, value in facts]
    rows.append([paragraph(_("Acceptance criteria"), "label"), _criteria(preview)])
    yield table(rows, (1, 4), head=False)


def _motion_factors(preview: Preview) -> Iterator[tuple[str, str]]:
    """The factor that each ground motion's scaling comes to, in the order of the motions."""
    steps = (step for step in preview.definition.all_steps() if step.kind == "response")
    if factors := [" → ".join(f"×\xa0{f:.4g}" for f in step["scales"]) for step in steps]:
        yield _("Resulting factor on the motion"), "; ".join(factors)


def _criteria(preview: Preview) -> str:
    """The name of the acceptance criteria, and under it each requirement with its limit."""
    verdict = analyze([], [], preview.specimen, acceptance=preview.definition.acceptance).verdict
    limits = (
        str(row.title) if row.limit is None else f"{row.title}: {required_text(row)}"
        for row in verdict.rows
    )
    return "\n".join(filter(None, [str(verdict.title), "; ".join(limits)]))


def _specimen(specimen: Specimen | None) -> str:
    if specimen is None:
        return UNKNOWN
    sizes = (
        ("L", specimen.length, "mm"),
        ({"pier": "Hy", "shear-panel": "Qy"}.get(specimen.kind, "Py"), specimen.yield_force, "kN"),
        ("δy", specimen.yield_deformation, "mm"),
    )
    known = [f"{symbol} = {value:.5g} {unit}" for symbol, value, unit in sizes if value]
    return "; ".join([of_file(specimen.name), *known])


def _key_values(preview: Preview) -> Iterator[Flowable]:
    figures = key_values(preview).values()
    rows = [
        [figure.title for figure in figures],
        [paragraph(figure.value, "subheading") for figure in figures],
        [paragraph(figure.note, "label") for figure in figures],
    ]
    yield Spacer(0, 3)
    yield table(rows, [1] * len(figures))


def _plots(preview: Preview) -> Iterator[Flowable]:
    if not preview.targets:
        return
    time, position = preview.history()
    loops = preview.loops()
    with figure_style():
        figure = Figure((WIDTH / 72, 2.2), layout="constrained")
        grid = figure.add_gridspec(1, 5)
        history = figure.add_subplot(grid[:, : 3 if loops else 5])
        history.plot(time / 60, position, color=ACCENT, linewidth=0.6)
        history.set(xlabel=_("Time [min]"), ylabel=_("Target [mm]"))
        if failure := preview.failure:
            history.axvline(failure.time / 60, color=BAD, linestyle="--")
            history.set_title(_("Dashed: predicted failure"), loc="right", color=BAD)
        if loops:
            axes = figure.add_subplot(grid[:, 3:])
            axes.plot(*_without_overdrawn_segments(*loops), color=ACCENT, linewidth=0.5)
            if preview.specimen and preview.specimen.kind == "pier":
                axes.set_xlabel(_("Lateral displacement [mm]"))
                axes.set_ylabel(_("Predicted lateral force [kN]"))
            else:
                axes.set(xlabel=_("Deformation [mm]"), ylabel=_("Predicted force [kN]"))
        for plot in figure.axes:
            plot.grid()
    yield FigureDrawing(figure)
    yield Spacer(0, 5)


def _without_overdrawn_segments(deformation: np.ndarray, force: np.ndarray) -> np.ndarray:
    """Drop the segments of a long test's loops that would be printed on top of earlier ones."""
    points = np.column_stack([deformation, force])
    if len(points) <= _MOST_POINTS:
        return points.T
    cells = np.rint(points / (np.ptp(points, axis=0) + 1e-12) * 500).astype(np.int16)
    first = np.unique(np.hstack([cells[:-1], cells[1:]]), axis=0, return_index=True)[1]
    gaps = np.full((len(first), 2), np.nan)
    return np.stack([points[first], points[first + 1], gaps], axis=1).reshape(-1, 2).T


def _steps(preview: Preview) -> Iterator[Flowable]:
    head = [_("Step"), "", _("Targets"), _("Range [mm]"), _("Rate [mm/s]"), _("Duration")]
    rows = []
    for summary, step in zip(preview.steps[:_MOST_ROWS], preview.definition.steps, strict=False):
        kind, span = STEPS[step.kind], ""
        if summary.least is not None and summary.greatest is not None:
            span = f"{_signed(summary.least)} … {_signed(summary.greatest)}"
        title = ": ".join(filter(None, [_(kind.title), step.values.get("message")]))
        if step.values.get("count") == "until-failure":
            title = _("{step}, until failure").format(step=title)
        rate = f"{step.loading.rate:.4g}" if kind.moves else ""
        cells = (_shortened(title), str(summary.targets or ""), span, rate, clock(summary.duration))
        rows.append([str(summary.step + 1), *cells])
    yield table([head, *rows], (3, 12, 3, 6, 4, 4), right=range(2, 6))
    yield from _omitted_rows_note(len(preview.steps) - _MOST_ROWS)


def _targets(preview: Preview) -> Iterator[Flowable]:
    runs = cycle_runs(preview.targets)
    cells = [[cycles, "   ".join(map(_signed, pair))] for cycles, pair in islice(runs, _MOST_RUNS)]
    height = -(-len(cells) // _RUNS_ACROSS)
    cells += [["", ""]] * (height * _RUNS_ACROSS - len(cells))
    rows = [[cell for run in cells[line::height] for cell in run] for line in range(height)]
    head = [_("Cycles"), _("Targets [mm]")] * _RUNS_ACROSS
    yield table([head, *rows], (2, 3) * _RUNS_ACROSS, right=range(len(head)))
    yield from _omitted_rows_note(sum(1 for run in runs))


def _checks(preview: Preview) -> Iterator[Flowable]:
    rows = [
        [
            _shortened(str(check.name)),
            design_value(check),
            paragraph(design_verdict(check), "good" if check.passed else "bad"),
            check.source,
        ]
        for check in preview.design_checks[:_MOST_CHECKS]
    ]
    if crack := preview.crack:
        cracks = _("crack in half cycle {number}").format(number=crack.crack_half_cycle)
        verdict = cracks if crack.crack_half_cycle else _("below 1")
        rows.append([_("Crack index"), f"{crack.index[-1]:.2f}", verdict, "Ge et al. 2010"])
        strain, verdict = percent(crack.buckling.strain), buckling_verdict(crack.buckling.to_dict())
        rows.append([_("Mean compressive strain over Le"), strain, verdict, "Ge et al. 2010"])
    if rows:
        head = [_("Design check"), _("Value"), "", _("Source")]
        yield table([head, *rows], (9, 3, 5, 4), right=[1])
    if any("‡" in check.source for check in preview.design_checks):
        yield paragraph(recalled_note(), "note")
    yield from _omitted_rows_note(len(preview.design_checks) - _MOST_CHECKS)


def _notes(preview: Preview) -> Iterator[Flowable]:
    warnings = [*preview.warnings, *(preview.crack.warnings if preview.crack else ())]
    for problem in preview.faults[:_MOST_WARNINGS]:
        yield paragraph(f"✕ {_shortened(str(problem.message))}", "warning")
    for warning in warnings[:_MOST_WARNINGS]:
        yield paragraph(f"▲ {_shortened(str(warning))}", "cell")
    yield from _omitted_rows_note(len(warnings) - _MOST_WARNINGS)
    for kind in preview.standards:
        if source := kind.source:
            sureness = _(SURENESS[source.sureness])
            yield paragraph(f"{source.reference} ({sureness}). {_(source.note)}", "note")
    if preview.standards:
        words = _(
            "No sequence was taken from a standard's own text. Check it against your edition."
        )
        yield paragraph(words, "note")
    yield paragraph(
        _(
            "Force, stroke and failure are predicted by a model. The rig's own limits and its "
            "emergency stop stay in charge."
        ),
        "note",
    )


def _signatures(preview: Preview) -> Iterator[Flowable]:
    names = (_("Planned by"), _("Checked by"), _("Date"))
    yield Spacer(0, 18)
    yield table([[paragraph(name, "label") for name in names]], (1, 1, 1), head=False)


def _omitted_rows_note(count: int) -> Iterator[Flowable]:
    if count > 0:
        yield paragraph(_("Further rows, left out here: {count}").format(count=count), "note")


def _signed(value: float) -> str:
    return f"{value:+.2f}".replace("-", "−") if round(value, 2) else "0.00"


def _shortened(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "…"
