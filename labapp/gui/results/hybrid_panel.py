"""The views of a hybrid step: its rehearsal in Design, and its response in Run and Review."""

from collections.abc import Sequence
from itertools import count
from operator import itemgetter

import numpy as np
from PySide6.QtWidgets import QWidget

from labapp.domain.dataset import Dataset
from labapp.domain.earthquake import hybrid_response as columns
from labapp.domain.earthquake.hybrid import HOLDING_ERROR, WARNING_ERROR
from labapp.domain.earthquake.hybrid_response import HybridRun
from labapp.domain.plan import Hybrid
from labapp.gui.plots.line import LinePlot
from labapp.gui.plots.plot import NO_POINTS, Plot, draw, place_level
from labapp.gui.plots.traces.thinning import thinned
from labapp.gui.widgets.basic import card, choices, column, fill, row
from labapp.gui.widgets.numbers import UNKNOWN, fixed
from labapp.gui.widgets.readout import Readout
from labapp.gui.widgets.tables import Field, table_of
from labapp.gui.widgets.theme import Tone
from labapp.live.hybrid import HybridState
from labapp.planning.hybrid.summary import HybridSummary
from labapp.report.hybrid_text import rehearsal_rows, step_titles
from labapp.wording import NC_, _


class HybridPanel(QWidget):
    """The earthquake's time and the energy error, the ground motion, and the response."""

    def __init__(self) -> None:
        super().__init__()
        self.time = Readout(_("Time in the earthquake"), widest="000.00")
        self.peak = Readout(_("Peak deformation"), widest="000.00")
        tip = _("The work on the rig's misses of its targets, over the energy put in.")
        self.error = Readout(_("Energy error"), tip, "00.00")
        self.ground = LinePlot(_("Ground motion [m/s²]"), colour="muted")
        self.response = Plot(_("Deformation [mm]"), _("Time in the earthquake [s]"))
        self.cursor_line = self.ground.level("accent", dashed=False, upright=True)
        self.rehearsed = self.response.curve("second", dashed=True)
        self.measured = self.response.curve("accent")
        self._state: HybridState | None = None
        self._item: Hybrid | None = None
        self._run_number = 0
        self._expected = NO_POINTS
        readouts = (self.time, self.peak, self.error)
        for readout in readouts:
            readout.setFixedHeight(readout.minimumSizeHint().height())
        for plot in (self.ground, self.response):
            plot.item.getAxis("left").setWidth(self.fontMetrics().horizontalAdvance("−0000"))
        top = row(*((readout, 1) for readout in readouts), gap=6)
        self.setLayout(column(top, (self.ground, 2), (self.response, 3), gap=6))

    def show_state(self, state: HybridState) -> None:
        """Draw the step as it stands, if that has changed."""
        if state is self._state:
            return
        self._state, run = state, state.run
        self.response.say("" if run else str(state.notice))
        self.ground.setVisible(run is not None and run.shaking is not None)
        if run is None:
            for readout in (self.time, self.peak, self.error):
                readout.show_value(UNKNOWN)
            return
        if run.item is not self._item or run.response.run != self._run_number:
            self._show_item(run)
        time, deformation = run.response_history()
        points = thinned(time, deformation)
        draw(self.measured, points)
        self.response.fit(points, self._expected)
        place_level(self.cursor_line, time[-1])
        self._show_readouts(run, time[-1], float(np.nanmax(np.abs(deformation))))

    def _show_item(self, run: HybridRun) -> None:
        self._item, self._run_number = run.item, run.response.run
        self._expected = thinned(*run.rehearsed_history())
        draw(self.rehearsed, self._expected)
        self.response.reset_view()
        self.response.key.setText(_("– – rehearsal") if len(self._expected) else "")
        if shaking := run.shaking:
            times = np.arange(len(shaking.ground)) * shaking.dt
            self.ground.show_points(thinned(times, shaking.ground))

    def _show_readouts(self, run: HybridRun, time: float, peak: float) -> None:
        whole = expected = ""
        if seconds := run.item.leader.seconds:
            whole = _("of {seconds:.4g} s").format(seconds=seconds)
            expected = _("rehearsal {peak:.2f} mm").format(peak=np.abs(self._expected[:, 1]).max())
        self.time.show_value(fixed(time, 2), "s", whole)
        self.peak.show_value(fixed(peak, 2), "mm", expected)
        error = float(run.response.rows[-1, columns.ERROR])
        tone: Tone = "warning" if error >= WARNING_ERROR else "plain"
        note = _("holds at {percent:g} %").format(percent=100 * HOLDING_ERROR)
        self.error.show_value(fixed(100 * error, 2), "%", note, tone)


class RecordedHybrids(QWidget):
    """The hybrid steps of a record, one at a time, each up to its end."""

    def __init__(self) -> None:
        super().__init__()
        self.choice, self.panel = choices("hybrid-step", title=_("Hybrid test")), HybridPanel()
        self._runs: list[HybridRun] = []
        self.choice.currentIndexChanged.connect(self._show_chosen)
        self.setLayout(column(row(self.choice, None), (self.panel, 1), gap=4))

    def show_dataset(self, dataset: Dataset) -> None:
        """Offer this record's hybrid steps, and show the last."""
        self._runs = dataset.hybrid_runs
        fill(self.choice, zip(step_titles([run.item for run in self._runs]), count()))
        self.choice.setCurrentIndex(len(self._runs) - 1)
        self.choice.setVisible(len(self._runs) > 1)
        self._show_chosen()

    def _show_chosen(self) -> None:
        if 0 <= (index := self.choice.currentIndex()) < len(self._runs):
            self.panel.show_state(HybridState(self._runs[index]))


class RehearsalView(QWidget):
    """The figures of a protocol's hybrid steps, and the rehearsed response of one of them."""

    def __init__(self) -> None:
        super().__init__()
        self.choice = choices("rehearsed-step", title=_("Hybrid test"))
        self.figures = table_of(
            _("Figures"),
            Field(_(NC_("quantity", "Figure")), itemgetter(0), words=True),
            Field(_("Value"), itemgetter(1), words=True),
        )
        self.response = LinePlot(_("Rehearsal: deformation [mm]"), _("Time in the earthquake [s]"))
        self._summaries: Sequence[HybridSummary] = ()
        self.choice.currentIndexChanged.connect(self._show_chosen)
        figures = card(column(self.figures, edge=6))
        self.setLayout(column(row(self.choice, None), (figures, 1), (self.response, 1), gap=6))

    def show_summaries(self, summaries: Sequence[HybridSummary]) -> None:
        """Offer these steps."""
        self._summaries = summaries
        fill(self.choice, zip(step_titles([one.item for one in summaries]), count()))
        self.choice.setVisible(len(summaries) > 1)
        self._show_chosen()

    def _show_chosen(self) -> None:
        if 0 <= (index := self.choice.currentIndex()) < len(self._summaries):
            summary = self._summaries[index]
            self.figures.show_rows([*rehearsal_rows(summary)])
            points = thinned(summary.item.rehearsal.times, summary.item.rehearsal.deformation)
            self.response.show_points(points, _("OpenSees leads"))
