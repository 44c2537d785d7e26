"""The window's hold on a station: the heartbeat, the commands, and the record as it grows."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from labapp.domain.faults import InputError
from labapp.domain.rig import Rig
from labapp.domain.status import Status
from labapp.gui.jobs import Job
from labapp.gui.log import LOG
from labapp.gui.readying import import_the_rest
from labapp.gui.spare_core import SpareCore

if TYPE_CHECKING:
    from labapp.api.running import StationClient
    from labapp.gui.stations import Reached
    from labapp.gui.traces.follower import Follower
    from labapp.gui.traces.picture import Picture

FRAME_MS = 50
WIND_UP_SECONDS = 10.0
SILENT_SECONDS = 3.0


class RunningTest(QObject):
    """The test of this window, or the last one. ``changed`` comes with every frame.

    ``active`` lasts from the wish to start until the record is closed or the station is lost.
    ``refused`` carries an InputError: the test did not start. ``declined`` carries the Message
    with which the station turned a command down.
    """

    began = Signal()
    changed = Signal()
    active_changed = Signal(bool)
    refused = Signal(object)
    declined = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.active = False
        self.title = ""
        self.rig: Rig | None = None
        self.simulated = False
        self.monitor_only = False
        self.worth_resuming = False
        self.record: Path | None = None
        self.status = Status()
        self.picture: Picture | None = None
        self.failure: InputError | None = None
        self.client: StationClient | None = None
        self._follower: Follower | None = None
        self._heard_at: float | None = None
        self._hold_wanted = False
        self._spare_core = SpareCore()
        self._wind_up_by: float | None = None
        self._starting = Job(self)
        self._starting.refused.connect(self.refused)
        self._starting.busy_changed.connect(self._starting_changed)
        self._timer = QTimer(self, interval=FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)

    def start(self, reach: Callable[[], "Reached"]) -> None:
        """Take hold of the station that ``reach`` starts or joins; it runs in a thread."""
        if not self.active:
            self.forget()
            import_the_rest()
            self._starting.start(lambda report: reach(), self._take_hold)

    def send(self, name: str, /, **values: Any) -> None:
        """Give the station a command. A hold that comes before the station does is kept for it."""
        LOG.info("Command %s %s", name, values or "")
        if self.client is not None:
            self.client.send(name, **values)
        elif name == "hold":
            self._hold_wanted = True

    def wind_up(self) -> None:
        """Stop the test and close its record; let go of a station that will not."""
        self._starting.cancel()
        self.send("hold")
        self._wind_up_by = time.monotonic() + WIND_UP_SECONDS

    def let_go(self) -> None:
        """Leave the station to itself. Unless it runs unattended, it holds."""
        self._timer.stop()
        self._starting.cancel()
        if self._follower is not None:
            self._follower.stop()
            self._follower = None
        self._release()

    def forget(self) -> None:
        """Put the last test away."""
        self.let_go()
        self.record = self.picture = self.failure = self._wind_up_by = None
        self.title, self.status = "", Status()
        self._heard_at, self._hold_wanted = None, False
        self.changed.emit()

    def _starting_changed(self, busy: bool) -> None:
        if busy:
            self._set_active(True)
        else:
            # Once the job's result has been handed over.
            QTimer.singleShot(0, self, self._settle)

    def _settle(self) -> None:
        self._set_active(self.client is not None or self._starting.busy)

    def _take_hold(self, reached: "Reached") -> None:
        from labapp.gui.traces.follower import Follower

        self.client = client = reached.connect(held=self._hold_wanted)
        self.record, self.title = client.record, reached.title
        self.rig, self.monitor_only = reached.rig, reached.monitor_only
        self.worth_resuming = not reached.monitor_only and not reached.demo
        self.simulated = reached.rig is not None and reached.rig.simulated
        LOG.info("Station %s records to %s", client.pid, self.record)
        self._follower = Follower(self.record)
        self._timer.start()
        self.began.emit()

    def _tick(self) -> None:
        if self.client is not None:
            self._listen(self.client)
        if (follower := self._follower) is not None:
            finished = follower.finished
            follower.wants_result = self.status.end is not None
            self.picture = follower.picture
            if finished:
                self._follower = None
                if isinstance(follower.error, InputError):
                    self.failure = self.failure or follower.error
                elif follower.error is not None:
                    raise follower.error
        if self.client is None and self._follower is None:
            self._timer.stop()
        self.changed.emit()

    def _listen(self, client: "StationClient") -> None:
        status = client.poll()
        if status is not None and status is not self.status:
            self.status, self._heard_at = status, time.monotonic()
            self._spare_core.leave(status.speed <= 1)
        for refusal in client.take_refusals():
            self.declined.emit(refusal)
        overdue = self._wind_up_by is not None and time.monotonic() > self._wind_up_by
        if self.status.closed or not client.alive or overdue:
            self.failure = None if self.status.closed else client.failure
            LOG.info("Station ended: %s", self.failure or self.status.end)
            self._release()
            if (failure := self.failure) is not None and self._heard_at is None:
                self.forget()
                self.refused.emit(failure)
        elif self._wind_up_by is not None and client.up_to_date:
            for name in ("stop", "close"):
                if name in self.status.allowed and (name == "close" or self.status.end is None):
                    client.send(name)
                    break

    def _release(self) -> None:
        self._spare_core.leave(False)
        if self.client is not None:
            self.client.detach()
            self.client = None
        if self._follower is not None:
            self._follower.finish()
        self._set_active(False)

    def _set_active(self, active: bool) -> None:
        if active != self.active:
            self.active = active
            self.active_changed.emit(active)

    @property
    def starting(self) -> bool:
        """Whether a test is wanted whose station has not been heard yet."""
        return self.active and self._heard_at is None

    @property
    def silent(self) -> bool:
        """Whether the station is alive but has stopped sending, so that ``status`` is old."""
        if self.client is None or self._heard_at is None:
            return False
        return time.monotonic() - self._heard_at > SILENT_SECONDS

    @property
    def allowed(self) -> tuple[str, ...]:
        """The commands that the station would take now."""
        return self.status.allowed if self.client is not None else ()
