"""The page of a running test."""

import math
import time
from collections import deque

import numpy as np
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from labapp.domain.status import Status
from labapp.gui.desk import Desk
from labapp.gui.run.banner import Banner
from labapp.gui.run.gauges import GaugeTable
from labapp.gui.run.hand_jack import HandJack
from labapp.gui.run.options import Options
from labapp.gui.traces.picture import Picture
from labapp.gui.traces.thinning import Rows
from labapp.gui.views.faults import FaultDisplay
from labapp.gui.views.live_readouts import LiveReadouts
from labapp.gui.views.logs import event_text
from labapp.gui.views.numbers import clock
from labapp.gui.views.panels import Panels, showing
from labapp.gui.views.parts import card, column, row
from labapp.wording import _

_HEAD_READINGS = 60
_LONGEST_STEP = 0.15  # of the loop's width


class Live(QWidget):
    """The state, the numbers and the plots of one test."""

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk, self._test = desk, desk.test
        self.banner = Banner(desk.test)
        self.warnings = FaultDisplay(2)
        self.numbers = numbers = LiveReadouts()
        self.hand_jack = HandJack()
        self.hand_jack.hide()
        self.panels = Panels(live=True)
        self.panels.restoreState(desk.layout("run/panels"))
        self.gauges = GaugeTable()
        self.panels.add_tab(_("Gauges"), showing(card(column(self.gauges, edge=6))))
        self.options = Options(desk.test)
        self._readings: deque[tuple[float, float, float]] = deque(maxlen=_HEAD_READINGS)
        self._events_told = 0
        readouts = row(
            (numbers.deformation, 24),
            (numbers.force, 24),
            (numbers.cycle, 10),
            (numbers.target, 18),
            (numbers.time_left, 16),
            (numbers.beta, 18),
            (numbers.miner, 18),
        )
        numbers.deformation.setMinimumHeight(round(self.fontMetrics().height() * 6.4))
        parts = (self.banner, self.warnings, (readouts, 1), (self.hand_jack, 2), (self.panels, 5))
        layout = column(*parts, self.options)
        layout.setContentsMargins(10, 8, 10, 0)
        self.setLayout(layout)
        desk.test.changed.connect(self.show_test)

    def show_test(self) -> None:
        """Draw one frame. A hand jack's beep and the latest event come in any workspace."""
        status, picture = self._test.status, self._test.picture
        if not self._readings or status.time > self._readings[-1][0]:
            self._readings.append((status.time, status.deformation, status.force))
        if status.manual and self._test.active:
            self.hand_jack.show_status(status, time.monotonic())
        if picture is not None and picture.event_count > self._events_told:
            self._events_told = picture.event_count
            event = picture.events[picture.event_count - 1]
            self._desk.said.emit(f"{clock(event.time)}   {event_text(event)}")
        if self.isVisible():
            self._draw(status, picture)

    def put_away(self) -> None:
        """Remember the layout."""
        self._desk.settings.setValue("run/panels", self.panels.saveState())

    def showEvent(self, event: QShowEvent) -> None:
        self.show_test()

    def _draw(self, status: Status, picture: Picture | None) -> None:
        self.banner.show_test()
        self.options.show_test()
        self.warnings.show_lines(status.warnings if self._test.active else ())
        self.hand_jack.setVisible(status.manual and self._test.active)
        self.numbers.show_status(status, picture)
        if picture is None:
            return
        self.panels.show_picture(picture)
        self.panels.loop.show_head(head(self._readings, picture, status.speed))
        self.panels.overview.protocol.show_position(status.done, status.control)
        if self.gauges.isVisible():
            self.gauges.show_status(status, self._test.rig)


def head(readings: deque[tuple[float, float, float]], picture: Picture, speed: float) -> Rows:
    """The (deformation, force) read since the record's last sample.

    It ends before any step so long that a straight line would cut across the loop.
    """
    newer = np.array([reading[1:] for reading in readings if reading[0] > picture.time])
    if math.isinf(speed) or not len(newer) or not len(picture.live):
        return np.empty((0, 2))
    steps = np.abs(np.diff(newer[:, 0], prepend=picture.live[-1, 0]))
    longest = max(_LONGEST_STEP * (picture.greatest[0] - picture.least[0]), 0.5)
    return newer[np.logical_and.accumulate(steps <= longest)]
