"""The tabs that only a running test has."""

from collections.abc import Callable

from PySide6.QtWidgets import QPushButton

from labapp.gui.connection.running_test import RunningTest
from labapp.gui.observations.scan_panel import ScanPanel
from labapp.gui.observations.view import Observations
from labapp.gui.plots.traces.snapshot import Snapshot
from labapp.gui.results.hybrid_panel import HybridPanel
from labapp.gui.results.panels import Panels, single_widget_tab
from labapp.gui.run.actions.drop_scanned import drop_scanned_button
from labapp.gui.run.gauge_table import GaugeTable
from labapp.gui.run.limits_panel import LimitsPanel
from labapp.gui.widgets.basic import (
    card,
    column,
    row,
)
from labapp.live.models import LiveResults
from labapp.live.step_scans import step_columns
from labapp.wording import _


class LiveTabs:
    """Adds Gauges, Limits and Observations to the panels; and Scans and Earthquake, where due.

    ``task_button`` makes a button from its text, its task, and the command that the task needs.
    """

    def __init__(
        self,
        test: RunningTest,
        panels: Panels,
        limits: LimitsPanel,
        task_button: Callable[[str, str, str], QPushButton],
    ) -> None:
        self._test, self._panels = test, panels
        # Run has up to twelve tabs, and all must fit on a small screen.
        narrow = "QTabBar::tab { padding-left: 6px; padding-right: 6px; }"
        panels.tabs.tabBar().setStyleSheet(narrow)
        self.gauges = GaugeTable()
        self.scans: ScanPanel | None = None
        self.earthquake: HybridPanel | None = None
        self._drop: QPushButton | None = None
        reseat = task_button(_("Re-seat or drop a gauge…"), "reseat", "drop-gauge")
        gauges = card(column(self.gauges, row(None, reseat), edge=6))
        panels.add_tab(_("Gauges"), single_widget_tab(gauges))
        panels.add_tab(_("Limits"), single_widget_tab(limits))
        self.observations = observations = Observations(
            task_button(_("Photo… (F3)"), "photo", "photo"),
            task_button(_("Crack… (F4)"), "crack", "crack"),
        )
        observations.record = test.record
        panels.add_tab(
            _("Observations"), single_widget_tab(observations, observations.show_snapshot)
        )
        if (rig := test.rig) and any(device.scanned for device in rig.devices):
            self._drop = drop_scanned_button(test, rig)
            self.scans = ScanPanel(self._drop, task_button(_("Scan now"), "scan", "scan"))
        elif step_columns(rig):
            self.scans = ScanPanel()
        if self.scans is not None:
            panels.add_tab(_("Scans"), single_widget_tab(self.scans))

    def show_test(self, results: LiveResults, snapshot: Snapshot) -> None:
        """Draw one frame. The Earthquake tab comes, and is chosen, as a hybrid step begins."""
        test, panels = self._test, self._panels
        if self._drop is not None:
            self._drop.setEnabled("drop-gauge" in test.allowed)
        if self.scans is not None and self.scans.isVisible():
            shown = (results.scans, results.scan_columns, results.positions)
            self.scans.show_scans(*shown, snapshot.specimen)
        if results.hybrid is not None:
            if self.earthquake is None:
                self.earthquake = HybridPanel()
                panels.add_tab(_("Earthquake"), single_widget_tab(self.earthquake))
                panels.tabs.setCurrentIndex(panels.tabs.count() - 1)
            self.earthquake.show_state(results.hybrid)
        self.observations.show_prediction(results.crack)
        if self.gauges.isVisible():
            self.gauges.show_status(test.status, test.rig, test.stale)
