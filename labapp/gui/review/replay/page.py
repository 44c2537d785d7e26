"""The Replay page of Review, which shows one test as it stood at any sample."""

from bisect import bisect_left

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QWidget

from labapp.gui.observations.scan_panel import ScanPanel
from labapp.gui.plots.plot import Plot
from labapp.gui.plots.traces.snapshot import Snapshot
from labapp.gui.results.panels import Drawing, Panels, single_widget_tab
from labapp.gui.results.verdict import VerdictBar
from labapp.gui.review.amending.record_tab import RecordTab
from labapp.gui.review.importing.opening import OpenedTest
from labapp.gui.review.importing.window_wording import word_messages
from labapp.gui.review.replay.drop_button import DropButton
from labapp.gui.review.replay.live_verdict import Difference, LiveVerdict, differences
from labapp.gui.review.replay.loop import ReviewLoop
from labapp.gui.review.replay.observations import ReplayObservations
from labapp.gui.review.replay.playback_bar import PlaybackBar
from labapp.gui.review.replay.readouts import ReplayReadouts
from labapp.gui.shell.app_context import AppContext
from labapp.gui.widgets.basic import column, row
from labapp.gui.widgets.error_display import ErrorDisplay
from labapp.gui.widgets.jobs import Job
from labapp.wording import _


class ReplayPage(QWidget):
    """Holds the read-outs, the plots, the tables and the playback bar, and keeps them in step."""

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._context = context
        self._opened: OpenedTest | None = None
        self.warnings, self.summary, self.loop = ErrorDisplay(2), ReplayReadouts(), ReviewLoop()
        self.panels = Panels(live=False, loop=self.loop)
        self.panels.restoreState(context.layout("review/panels"))
        self.observed, self.scans, self.verdict = ReplayObservations(), ScanPanel(), LiveVerdict()
        self._observed_tab = self._add_tab(
            _("Observations"), self.observed, self.observed.show_snapshot
        )
        self._scans_tab = self._add_tab(_("Scans"), self.scans, self._show_scans)
        self.record = RecordTab()
        self._record_tab = self._add_tab(_("Record"), self.record, lambda snapshot: None)
        self._verdict_tab = self._add_tab(_("Live verdict"), self.verdict, lambda snapshot: None)
        self.playback = PlaybackBar()
        self.drop = DropButton(self.playback)
        self._comparing, self.preparing = Job(self), Job(self)
        bar = row((self.playback, 1), self.drop)
        self.criteria = VerdictBar()
        above = (self.warnings, (self.summary, 1), self.criteria)
        self.setLayout(column(*above, (self.panels, 7), bar))
        self.criteria.details.clicked.connect(self.panels.show_checks)
        self.playback.moved.connect(self._show_sample)
        self.panels.cycles.selectionModel().selectionChanged.connect(self._highlight_selected_cycle)
        self.panels.events.activated.connect(self._go_to_event)
        self.panels.cycles.activated.connect(self._go_to_cycle)

    def show_test(self, opened: OpenedTest, grown: bool) -> None:
        """Show a test at its end. If it has only ``grown``, the position and zoom are kept."""
        self._opened = opened
        if not grown:
            self.panels.cycles.show_rows(())
            self.panels.events.show_rows(())
            for plot in self.findChildren(Plot):
                plot.reset_view()
        self.criteria.show_result(opened.result, opened.reading.settings.acceptance)
        noted = any(event.level == "note" for event in opened.dataset.events)
        self.panels.tabs.setTabVisible(self._observed_tab, noted or opened.has_crack_index)
        self.panels.tabs.setTabVisible(self._scans_tab, bool(opened.dataset.scans))
        self.panels.tabs.setTabVisible(self._record_tab, opened.dataset.header is not None)
        self.record.show_record(opened.dataset)
        self.observed.show_test(opened, grown)
        self.loop.show_replay(opened.replay, grown)
        self.playback.show_replay(opened.replay, grown)
        self.drop.show_test(opened)
        self.preparing.start(opened.replay.prepare_jumps, lambda nothing: None)
        self._comparing.cancel()
        known = self.verdict.table.content.rows if grown and opened.dataset.verdict else ()
        self._show_differences(list(known))
        if opened.dataset.verdict is not None:
            self._comparing.start(lambda report: differences(opened), self._show_differences)

    def show_record_tab(self) -> None:
        """Bring the tab with the record's fields and amendments to the front."""
        self.panels.tabs.setCurrentIndex(self._record_tab)

    def on_close(self) -> None:
        """Save the layout of the panels."""
        self._context.settings.setValue("review/panels", self.panels.saveState())

    def _add_tab(self, title: str, view: QWidget, drawing: Drawing) -> int:
        self.panels.add_tab(title, single_widget_tab(view, drawing))
        return self.panels.tabs.count() - 1

    def _show_scans(self, snapshot: Snapshot) -> None:
        if self._opened is not None and (header := self._opened.dataset.header) is not None:
            dataset, count = self._opened.dataset, None
            if snapshot is not self._opened.replay.whole:
                count = bisect_left(dataset.scans, snapshot.samples, key=lambda scan: scan.sample)
            shown = (dataset.scans, header.scan_columns, dataset.positions)
            self.scans.show_scans(*shown, snapshot.specimen, count)

    def _show_sample(self, sample: int) -> None:
        if self._opened is not None:
            snapshot = self._opened.replay.at(sample)
            self.summary.show_snapshot(snapshot, self._opened.replay)
            self.panels.show_snapshot(snapshot)

    def _show_differences(self, rows: list[Difference]) -> None:
        assert self._opened is not None
        self.verdict.table.show_rows(rows)
        self.panels.tabs.setTabVisible(self._verdict_tab, bool(rows))
        differs = _("These results differ from those recorded live: see the tab “Live verdict”.")
        self.warnings.show_lines([differs] * bool(rows) + word_messages(self._opened.warnings))

    def _highlight_selected_cycle(self) -> None:
        table = self.panels.cycles
        current = table.currentIndex()
        chosen = table.selectionModel().selection().indexes()[:1]
        if table.selectionModel().isSelected(current):
            chosen = [current]
        self.loop.highlight(chosen[0].row() if chosen else None)

    def _go_to_event(self, index: QModelIndex) -> None:
        self.playback.slider.setValue(self.panels.events.content.rows[index.row()].sample)

    def _go_to_cycle(self, index: QModelIndex) -> None:
        self.playback.slider.setValue(self.panels.cycles.content.rows[index.row()].last_sample)
