"""The report's section on hybrid steps: the structure's response, and its energy balance."""

from collections.abc import Iterator

import numpy as np

from labapp.domain.earthquake import hybrid_response as columns
from labapp.domain.earthquake.hybrid import WARNING_ERROR, Shaking
from labapp.domain.earthquake.hybrid_response import HybridRun
from labapp.report.analysed_test import AnalysedTest
from labapp.report.documents.content import Block, NameValueTable, Picture, PictureRow, Table, Text
from labapp.report.documents.page import WIDTH_MM
from labapp.report.figures.hybrid import energies_of, energy_figure, response_figure
from labapp.report.hybrid_text import Row, leader_rows, step_titles
from labapp.report.numbers import decimals_for, fixed, significant, titled
from labapp.wording import _


def hybrid_blocks(test: AnalysedTest) -> Iterator[Block]:
    """The blocks of the section "Hybrid test"; none for a test that had no hybrid step."""
    runs = test.dataset.hybrid_runs
    for run, title in zip(runs, step_titles([run.item for run in runs]), strict=True):
        yield Text(title, "subheading")
        yield from _run_blocks(run)
    if any(run.shaking for run in runs):
        text = _(
            "The structure was computed by the α operator-splitting method (Nakashima et al. "
            "1990‡), with the specimen's measured force. The rehearsal used the specimen's model "
            "instead. Drifts and energies are at the structure's scale, and relative to the "
            "ground. The replaced members include their supports."
        )
        yield Text(text, "note")
    if runs:
        text = _(
            "The energy error is the work of the measured force on the rig's misses of its "
            "targets, over the energy put in. The test was slow, so it shows no effect of the "
            "strain rate."
        )
        yield Text(text, "note")


def _run_blocks(run: HybridRun) -> Iterator[Block]:
    shaking, last = run.shaking, run.response.rows[-1].tolist()
    error = f"{fixed(100 * last[columns.ERROR], 2)}\xa0%"
    leader, reached = run.item.leader, f"{fixed(last[columns.TIME], 2)}\xa0s"
    if leader.steps:
        whole = f"{fixed(leader.seconds, 2)}\xa0s"
        reached = _("{reached} of {whole}").format(reached=reached, whole=whole)
    rows = [
        *leader_rows(leader),
        *(_scale_rows(shaking) if shaking else ()),
        (_("Time reached in the earthquake"), reached),
        (_("Peak deformation"), significant(_peak(run, columns.DEFORMATION), "mm")),
        (_("Peak force"), significant(_peak(run, columns.FORCE), "kN")),
        (_("Energy error"), error),
    ]
    yield NameValueTable(rows)
    if run.is_cut_short:
        text = _(
            "This step ended before its earthquake did. The measured peaks are those up to then, "
            "and the rehearsal's are those of the whole earthquake."
        )
        yield Text(text, "warning")
    if _peak(run, columns.ERROR) >= WARNING_ERROR:
        text = _("The energy error reached {percent:.1f} %, so the response is less certain.")
        yield Text(text.format(percent=100 * _peak(run, columns.ERROR)), "warning")
    figure = response_figure(run, (WIDTH_MM, 85.0 if shaking else 55.0))
    yield PictureRow([Picture(figure, _("The response to the earthquake"))])
    if shaking:
        yield _drift_table(run, shaking)
        yield _balance_table(run)
        figure = energy_figure(run, (WIDTH_MM, 60.0))
        yield PictureRow([Picture(figure, _("The energies through the earthquake"))])


def _scale_rows(shaking: Shaking) -> Iterator[Row]:
    """What a reader needs to go from the specimen's figures to the structure's."""
    masses = ", ".join(significant(1000 * storey.mass) for storey in shaking.storeys)
    yield _("Mass of each storey"), f"{masses}\xa0t"
    yield _("Specimen and support, for 1 mm of drift"), significant(shaking.along, "mm")
    yield _("Storey's shear, for 1 kN on the specimen"), significant(shaking.shear, "kN")


def _peak(run: HybridRun, index: int) -> float:
    return float(np.nanmax(np.abs(run.column(index))))


def _drift_table(run: HybridRun, shaking: Shaking) -> Table:
    decimals = decimals_for(run.item.rehearsal.drifts)
    rows = [
        (
            str(storey + 1),
            fixed(_peak(run, columns.DRIFTS + storey), decimals),
            fixed(rehearsed, decimals),
            fixed(run.column(columns.DRIFTS + storey)[-1], decimals),
        )
        for storey, rehearsed in enumerate(run.item.rehearsal.drifts[: len(shaking.storeys)])
    ]
    names = (_("Peak drift"), _("In the rehearsal"), _("Last drift"))
    head = (_("Storey"), *(titled(name, "mm") for name in names))
    return Table(head, rows, (1, 2, 2, 2), (1, 2, 3), _("The drift of each storey"))


def _balance_table(run: HybridRun) -> Table:
    last = run.response.rows[-1].tolist()
    energies = [(_(name), last[index] / 1000) for index, name in energies_of(run).items()]
    put_in = energies[0][1]
    energies.append((_("Not accounted for"), put_in - sum(value for _name, value in energies[1:])))
    decimals = decimals_for([put_in])
    rows = [
        (name, fixed(value, decimals), fixed(100 * value / put_in if put_in else None, 1))
        for name, value in energies
    ]
    head = (_("Part"), titled(_("Energy"), "kJ"), titled(_("Share"), "%"))
    return Table(head, rows, (3, 2, 2), (1, 2), _("The energy balance at the last time step"))
