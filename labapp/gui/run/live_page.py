"""The page of a running test."""

import math
import time
from collections import deque
from collections.abc import Callable
from datetime import datetime
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QPushButton, QWidget

from labapp.domain.status import Status
from labapp.gui.observations.cracks import INDEX_TIP
from labapp.gui.observations.scan_panel import ScanPanel
from labapp.gui.observations.view import Observations
from labapp.gui.plots.plot import NO_POINTS, draw
from labapp.gui.plots.traces.snapshot import Snapshot
from labapp.gui.plots.traces.thinning import Rows
from labapp.gui.results.cycles_and_events import event_text
from labapp.gui.results.end_readout import EndReadout
from labapp.gui.results.hybrid_panel import HybridPanel
from labapp.gui.results.live_readouts import LiveReadouts
from labapp.gui.results.panels import Panels, single_widget_tab
from labapp.gui.results.pier_readouts import PierRatios
from labapp.gui.run.actions.drop_scanned import drop_scanned_button
from labapp.gui.run.actions.hand_jack import HandJack
from labapp.gui.run.actions.mounting_switch import MountingSwitch
from labapp.gui.run.actions.options import OptionsPanel
from labapp.gui.run.actions.task_dialogs import TaskDialogs
from labapp.gui.run.alerts import Alerts, Beeper
from labapp.gui.run.banner import Banner
from labapp.gui.run.control_card import ControlCard
from labapp.gui.run.forecast_line import ForecastLine
from labapp.gui.run.gauge_table import GaugeTable
from labapp.gui.run.handshake_bar import HandshakeBar
from labapp.gui.run.limits_panel import LimitsPanel
from labapp.gui.run.questions import QuestionCard
from labapp.gui.run.stage_bar import StageBar
from labapp.gui.shell.app_context import AppContext
from labapp.gui.widgets.basic import (
    button,
    card,
    column,
    keep_space_when_hidden,
    label,
    row,
    steady_size_widget,
)
from labapp.gui.widgets.error_display import ErrorDisplay
from labapp.gui.widgets.jobs import THREAD_NAME
from labapp.gui.widgets.numbers import clock, fixed
from labapp.gui.widgets.readout import Readout
from labapp.gui.widgets.theme import Tone
from labapp.live.end_time import estimate_end
from labapp.live.model_thread import LiveMonitor
from labapp.live.models import LiveResults
from labapp.live.step_scans import step_columns
from labapp.live.time_of_day import logged_at
from labapp.report.check_text import life_explanation
from labapp.wording import Message, _

_RECENT_READINGS = 60
_LONGEST_STEP = 0.15  # of the loop's width


class LivePage(QWidget):
    """The state, the numbers and the plots of one test.

    Notices that come and go take their room from the loop plot, so that no control moves.
    """

    def __init__(self, context: AppContext, record: Path) -> None:
        super().__init__()
        self._context, self._test = context, context.test
        self.banner = Banner(context.test)
        self.warnings = ErrorDisplay(5)
        self.control, self.questions = ControlCard(context.test), QuestionCard(context.test)
        self.numbers = numbers = LiveReadouts(context.settings, "run/readouts")
        self.end = EndReadout()
        numbers.set_rig(context.test.rig)
        self.hand_jack = HandJack()
        self.hand_jack.hide()
        self.panels = Panels(live=True)
        self.life_note = label(role="muted", wrap=True)
        self.life_note.hide()
        notices = (self.control, self.warnings, self.life_note, (self.questions, 1))
        self.limits = LimitsPanel(context.test)
        beside_tabs = column(*notices, (self.panels.loop, 1), self.limits.nearest, gap=6)
        self.panels.insertWidget(0, steady_size_widget(beside_tabs))
        self.panels.setSizes([4400, 5600])
        self.panels.restoreState(context.layout("run/panels"))
        self.monitor = LiveMonitor(record, context.test.rig, THREAD_NAME)
        self._alerts, self._beeper = Alerts(), Beeper(self)
        self.tasks = TaskDialogs(self, context, self.monitor)
        self._task_buttons: list[tuple[QPushButton, str]] = []
        self._add_tabs()
        self._reseat = self._task_button(_("Re-seat or drop a gauge…"), "reseat", "drop-gauge")
        self.forecast = ForecastLine(context.test, self._reseat)
        self.crack_index = Readout(_("Crack index"), _(INDEX_TIP), "0.000")
        self.crack_index.hide()
        self.stage_bar, self.ratios = StageBar(context.test, self.tasks.replan), PierRatios()
        self.ratios.hide()
        self.handshake = HandshakeBar(context.test)
        self.predicted = self.panels.loop.curve("second", dashed=True)
        self.predicted.setZValue(0.5)
        for item in (self.panels.loop.live, self.panels.loop.head, self.panels.loop.dot):
            item.setZValue(1)
        self._predicted_loop: Rows | None = None
        self.options = OptionsPanel(context.test)
        self.mounting = MountingSwitch(context.test, self.panels)
        if context.test.rig and context.test.rig.followed:  # its logger does the zeroing
            self.mounting.hide()
        self._readings: deque[tuple[float, float, float]] = deque(maxlen=_RECENT_READINGS)
        self._events_announced = 0
        readouts = row(
            (numbers.deformation, 24),
            (numbers.force, 24),
            (numbers.third, 24),
            (self.ratios, 17),
            (numbers.axial, 20),
            (numbers.cycle, 14),
            (numbers.target, 18),
            (numbers.row_age, 22),
            (self.end, 18),
            (numbers.beta, 18),
            (self.crack_index, 18),
            (numbers.miner, 18),
        )
        numbers.deformation.setMinimumHeight(round(self.fontMetrics().height() * 6.4))
        bars = (self.banner, self.handshake, self.stage_bar)
        parts = (*bars, (readouts, 1), (self.hand_jack, 2), (self.panels, 5))
        replan = self._task_button(_("Chan&ge the protocol…"), "replan", "replan")
        tasks = row((self.forecast, 1), self.mounting, replan, gap=6)
        below = ((self.mounting.panel, 5), tasks, self.options)
        self.setLayout(column(*parts, *below, gap=6, edge=(10, 8, 10, 0)))
        if context.test.jog_only:
            of_a_test = (numbers.cycle, numbers.target, self.end, numbers.beta)
            for part in (*of_a_test, numbers.miner, replan):
                part.hide()
            keep_space_when_hidden(self.forecast)
            self.forecast.hide()
        self._last_frame = QTimer(self, singleShot=True, interval=100)
        self._last_frame.timeout.connect(self.show_test)
        context.test.changed.connect(self.show_test)

    def show_test(self) -> None:
        """Draw one frame. A hand jack's beep and the latest event come in any workspace."""
        status, snapshot = self._test.status, self._test.snapshot
        self._update_monitor()
        known = math.isfinite(status.deformation + status.force)
        if known and (not self._readings or status.time > self._readings[-1][0]):
            self._readings.append((status.time, status.deformation, status.force))
        if self._by_hand:
            self.hand_jack.show_status(status, time.monotonic(), self._test.stale)
        if (
            snapshot is not None
            and status.state != "disconnected"
            and snapshot.event_count > self._events_announced
        ):
            self._events_announced = snapshot.event_count
            event = snapshot.events[snapshot.event_count - 1]
            # The station's words for a change of control are meant for the record. Here, they
            # would name this very window as "another".
            if event.time > self._test.joined_at and event.message.code != "control-taken":
                when = f"{logged_at(event.when, datetime.now())}   {clock(event.time)}".strip()
                self._context.status_message.emit(f"{when}   {event_text(event)}")
        if status.closed and self.monitor.running:  # the last of the record is still to come
            self._last_frame.start()
        if self.isVisible():
            self._draw(status, snapshot)

    def start_task(self, task: str) -> None:
        """Begin one of the tasks of the Test menu."""
        tasks: dict[str, Callable[[], None]] = {
            "replan": self.tasks.replan,
            "reseat": self.tasks.reseat,
            "note": self.options.begin_note,
            "photo": self.tasks.photo,
            "crack": self.tasks.crack,
            "scan": partial(self._test.send, "scan"),
        }
        tasks[task]()

    def on_close(self) -> None:
        """Save the layout, and stop the live models."""
        self.monitor.stop()
        self._context.settings.setValue("run/panels", self.panels.saveState())

    def showEvent(self, event: QShowEvent) -> None:
        self.show_test()

    @property
    def _by_hand(self) -> bool:
        test = self._test
        manual = test.status.manual or (test.rig is not None and test.rig.manual)
        return manual and not test.monitor_only

    def _update_monitor(self) -> None:
        """Give the live models the status, and beep for whatever is new."""
        test, monitor = self._test, self.monitor
        monitor.update(test.status, test.send)
        warnings = [*self._standing_warnings(), *monitor.results.failure_warnings]
        beeps = self._alerts.beeps(test.status, warnings, test.station_lost, time.monotonic())
        if beeps and not self._context.silenced:
            self._beeper.sound(beeps)
        if (error := monitor.error) is not None:
            monitor.error = None
            raise error

    def _standing_warnings(self) -> list[Message]:
        """The station's warnings, those of the live models, and any about reading the record."""
        test, results = self._test, self.monitor.results
        if not test.active:
            return []
        unreadable = [p.message for p in test.record_error.faults] if test.record_error else []
        own = (*results.short_gauges.values(), *results.departures)
        return [*test.status.warnings, *own, *unreadable, *self._context.away.problems]

    def _task_button(self, text: str, task: str, command: str) -> QPushButton:
        push_button = button(text, f"task-{task}", partial(self.start_task, task))
        self._task_buttons.append((push_button, command))
        return push_button

    def _add_tabs(self) -> None:
        # Run has up to twelve tabs, and all must fit on a small screen.
        narrow = "QTabBar::tab { padding-left: 6px; padding-right: 6px; }"
        self.panels.tabs.tabBar().setStyleSheet(narrow)
        self.gauges = GaugeTable()
        self.scans: ScanPanel | None = None
        self.earthquake: HybridPanel | None = None
        reseat = self._task_button(_("Re-seat or drop a gauge…"), "reseat", "drop-gauge")
        gauges = card(column(self.gauges, row(None, reseat), edge=6))
        self.panels.add_tab(_("Gauges"), single_widget_tab(gauges))
        self.panels.add_tab(_("Limits"), single_widget_tab(self.limits))
        self.observations = observations = Observations(
            self._task_button(_("Photo… (F3)"), "photo", "photo"),
            self._task_button(_("Crack… (F4)"), "crack", "crack"),
        )
        observations.record = self._test.record
        self.panels.add_tab(
            _("Observations"), single_widget_tab(observations, observations.show_snapshot)
        )
        if (rig := self._test.rig) and any(device.scanned for device in rig.devices):
            scan = self._task_button(_("Scan now"), "scan", "scan")
            drop = drop_scanned_button(self._test, rig)
            self._task_buttons.append((drop, "drop-gauge"))
            self.scans = ScanPanel(drop, scan)
        elif step_columns(rig):
            self.scans = ScanPanel()
        if self.scans is not None:
            self.panels.add_tab(_("Scans"), single_widget_tab(self.scans))

    def _draw_results(self, results: LiveResults, snapshot: Snapshot) -> None:
        self.forecast.show_forecast(results.forecast)
        if results.loop is not self._predicted_loop:
            self._predicted_loop = results.loop
            draw(self.predicted, NO_POINTS if results.loop is None else results.loop)
        if results.loop is not None and not self.panels.loop.key.text():
            self.panels.loop.key.setText(_("– – predicted"))
        if self.scans is not None and self.scans.isVisible():
            shown = (results.scans, results.scan_columns, results.positions)
            self.scans.show_scans(*shown, snapshot.specimen)
        if results.hybrid is not None:
            if self.earthquake is None:
                self.earthquake = HybridPanel()
                self.panels.add_tab(_("Earthquake"), single_widget_tab(self.earthquake))
                self.panels.tabs.setCurrentIndex(self.panels.tabs.count() - 1)
            self.earthquake.show_state(results.hybrid)
        self.observations.show_prediction(crack := results.crack)
        if crack is not None:
            self.crack_index.show()
            cracked = crack.index >= 1
            note = crack.warning or (_("crack predicted") if cracked else _("crack at 1"))
            tone: Tone = "warning" if cracked or crack.warning else "plain"
            self.crack_index.show_value(fixed(crack.index, 3), "", note, tone, crack.index)

    def _draw(self, status: Status, snapshot: Snapshot | None) -> None:
        self.banner.show_test()
        self.stage_bar.show_test()
        self.handshake.show_test()
        self.options.show_test()
        self.limits.show_test()
        self.mounting.show_test()
        self._draw_notices()
        for push_button, command in self._task_buttons:
            push_button.setEnabled(command in self._test.allowed)
        short_gauges = self.monitor.results.short_gauges
        gauge_trouble = status.state == "tripped" or status.reseating or short_gauges
        self._reseat.setVisible(bool(gauge_trouble) and "drop-gauge" in self._test.allowed)
        self.hand_jack.setVisible(self._by_hand)
        stale = self._test.stale
        self.numbers.show_status(status, snapshot, stale)
        self._draw_end(status, stale)
        self.crack_index.mark_stale(stale)
        self.numbers.axial.setVisible(status.axial_target is not None)
        if snapshot is None:
            return
        if (pier := snapshot.specimen) is not None and pier.kind == "pier":
            self.numbers.beta.hide()
            self.numbers.miner.setVisible(pier.fatigue is not None)
            self.crack_index.setVisible(pier.pier is not None)
            self.ratios.show()
            self.ratios.show_status(status, pier, stale)
        self.panels.show_snapshot(snapshot)
        self.panels.loop.show_head(readings_after_record(self._readings, snapshot, status.speed))
        self.panels.overview.protocol.show_position(status.done, status.control)
        # A dot says where the rig is now.
        if stale or not math.isfinite(status.deformation + status.force):
            self.panels.loop.dot.hide()
        if stale or not math.isfinite(status.control):
            self.panels.overview.protocol.dot.hide()
        self._draw_results(self.monitor.results, snapshot)
        if self.gauges.isVisible():
            self.gauges.show_status(status, self._test.rig, stale)

    def _draw_end(self, status: Status, stale: bool) -> None:
        """A test that is only monitored or jogged has no target and no known end."""
        results = self.monitor.results
        end = estimate_end(status, results.open_steps, results.forecast)
        self.end.show_end(None if stale else end, datetime.now())
        self.end.mark_stale(stale)
        for readout in (self.numbers.target, self.end):
            readout.setVisible(not (self._test.monitor_only or self._test.jog_only))

    def _draw_notices(self) -> None:
        self.control.show_test()
        self.questions.show_test()
        self.panels.loop.setVisible(not self.questions.waiting)
        result = self._test.snapshot.result if self._test.snapshot else None
        self.life_note.setText(
            (result and self._test.status.end and life_explanation(result)) or ""
        )
        self.life_note.setVisible(bool(self.life_note.text()))
        detail = self.banner.detail
        lines = [*([detail.text()] if detail.is_cut else []), *self._standing_warnings()]
        for display in (self.warnings, self.mounting.panel.warnings):
            display.show_lines(lines)


def readings_after_record(
    readings: deque[tuple[float, float, float]], snapshot: Snapshot, speed: float
) -> Rows:
    """The (deformation, force) read since the record's last sample.

    It ends before any step so long that a straight line would cut across the loop.
    """
    newer = np.array([reading[1:] for reading in readings if reading[0] > snapshot.time])
    if math.isinf(speed) or not len(newer) or not len(snapshot.live):
        return np.empty((0, 2))
    steps = np.abs(np.diff(newer[:, 0], prepend=snapshot.live[-1, 0]))
    longest = max(_LONGEST_STEP * (snapshot.greatest[0] - snapshot.least[0]), 0.5)
    return newer[np.logical_and.accumulate(steps <= longest)]
