"""The beeps that announce a warning, a pause or a trip to an operator who is not at the screen."""

from collections.abc import Hashable, Iterable

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication

from labapp.domain.status import Status
from labapp.gui.widgets.jobs import timer
from labapp.live.new_warnings import NewWarnings
from labapp.live.state_names import WAITS
from labapp.wording import Message

WARNING, PAUSE, TRIP = 1, 2, 3  # beeps
_BETWEEN_WARNINGS = 5.0  # s
_BETWEEN_BEEPS = 450  # ms


class Alerts:
    """Decides when to beep, and how many times. Each warning and each standstill sounds once."""

    def __init__(self) -> None:
        self._new_warnings = NewWarnings()
        self._warned_at = -_BETWEEN_WARNINGS
        self._warning_due = False
        self._standstill: Hashable = None

    def beeps(self, status: Status, warnings: Iterable[Message], lost: bool, now: float) -> int:
        """How many beeps to sound now. ``lost`` means the station; ``now`` is wall time, in s."""
        self._warning_due |= bool(self._new_warnings.among(warnings, now))
        beeps, standstill = _standstill(status, lost)
        before, self._standstill = self._standstill, standstill
        if beeps and standstill != before:
            self._warning_due = False
            return beeps
        if self._warning_due and now - self._warned_at >= _BETWEEN_WARNINGS:
            self._warned_at, self._warning_due = now, False
            return WARNING
        return 0


def _standstill(status: Status, lost: bool) -> tuple[int, Hashable]:
    """The beeps for the reason why the rig stands, and a key that tells it from the next one."""
    if lost:
        return TRIP, "lost"
    if status.state == "tripped" or status.end in ("load-drop", "limit", "fault"):
        return TRIP, "ended"
    if status.questions:
        return PAUSE, "questions"
    waits = status.cause is not None and status.cause.code in WAITS
    if status.end == "completed" or (waits and status.state == "holding"):
        return PAUSE, status.done
    return 0, None


class Beeper(QObject):
    """Sounds the system's beep a given number of times."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._left = 0
        self._timer = timer(self, _BETWEEN_BEEPS, self._next, once=True)

    def sound(self, beeps: int) -> None:
        """Begin a signal, unless a longer one is under way."""
        self._left = max(self._left, beeps)
        if not self._timer.isActive():
            self._next()

    def _next(self) -> None:
        if self._left:
            self._left -= 1
            QApplication.beep()
            self._timer.start()
