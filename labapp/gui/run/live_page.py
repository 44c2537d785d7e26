"""The page of a running test."""

import time
from collections.abc import Callable
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QPushButton, QWidget

from labapp.domain.status import Status
from labapp.gui.plots.traces.snapshot import Snapshot
from labapp.gui.results.cycles_and_events import event_text
from labapp.gui.results.panels import Panels
from labapp.gui.run.actions.hand_jack import HandJack
from labapp.gui.run.actions.mounting_switch import MountingSwitch
from labapp.gui.run.actions.options import OptionsPanel
from labapp.gui.run.actions.task_dialogs import TaskDialogs
from labapp.gui.run.alerts import Alerts, Beeper
from labapp.gui.run.banner import Banner
from labapp.gui.run.control_card import ControlCard
from labapp.gui.run.forecast_line import ForecastLine
from labapp.gui.run.handshake_bar import HandshakeBar
from labapp.gui.run.limits_panel import LimitsPanel
from labapp.gui.run.live_marks import LiveMarks
from labapp.gui.run.live_tabs import LiveTabs
from labapp.gui.run.questions import QuestionCard
from labapp.gui.run.readout_row import ReadoutRow
from labapp.gui.run.stage_bar import StageBar
from labapp.gui.shell.app_context import AppContext
from labapp.gui.widgets.basic import (
    button,
    column,
    keep_space_when_hidden,
    label,
    row,
    steady_size_widget,
)
from labapp.gui.widgets.error_display import ErrorDisplay
from labapp.gui.widgets.jobs import THREAD_NAME
from labapp.gui.widgets.numbers import clock
from labapp.live.model_thread import LiveMonitor
from labapp.live.time_of_day import logged_at
from labapp.report.check_text import life_explanation
from labapp.wording import Message, _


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
        self.readouts = ReadoutRow(context)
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
        self.tabs = LiveTabs(context.test, self.panels, self.limits, self._task_button)
        self._reseat = self._task_button(_("Re-seat or drop a gauge…"), "reseat", "drop-gauge")
        self.forecast = ForecastLine(context.test, self._reseat)
        self.stage_bar = StageBar(context.test, self.tasks.replan)
        self.marks = LiveMarks(self.panels)
        self.handshake = HandshakeBar(context.test)
        self.options = OptionsPanel(context.test)
        self.mounting = MountingSwitch(context.test, self.panels)
        if context.test.rig and context.test.rig.followed:  # its logger does the zeroing
            self.mounting.hide()
        self._events_announced = 0
        bars = (self.banner, self.handshake, self.stage_bar)
        parts = (*bars, (self.readouts, 1), (self.hand_jack, 2), (self.panels, 5))
        replan = self._task_button(_("Chan&ge the protocol…"), "replan", "replan")
        tasks = row((self.forecast, 1), self.mounting, replan, gap=6)
        below = ((self.mounting.panel, 5), tasks, self.options)
        self.setLayout(column(*parts, *below, gap=6, edge=(10, 8, 10, 0)))
        if context.test.jog_only:
            replan.hide()
            keep_space_when_hidden(self.forecast)
            self.forecast.hide()
        self._last_frame = QTimer(self, singleShot=True, interval=100)
        self._last_frame.timeout.connect(self.show_test)
        context.test.changed.connect(self.show_test)

    def show_test(self) -> None:
        """Draw one frame. A hand jack's beep and the latest event come in any workspace."""
        status, snapshot = self._test.status, self._test.snapshot
        self._update_monitor()
        self.marks.take_reading(status)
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
        results = self.monitor.results
        self.readouts.show_test(results)
        if snapshot is None:
            return
        self.panels.show_snapshot(snapshot)
        self.marks.show_marks(status, snapshot, results.loop, self._test.stale)
        self.forecast.show_forecast(results.forecast)
        self.tabs.show_test(results, snapshot)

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
