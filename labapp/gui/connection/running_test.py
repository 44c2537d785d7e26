"""The window's client of a station. It sends the heartbeat and commands, and follows the record."""

import math
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from labapp.domain.input_errors import InputError
from labapp.domain.rig import Rig
from labapp.domain.status import Status
from labapp.gui.shell.log_file import LOG
from labapp.gui.shell.preload import import_all_modules
from labapp.gui.widgets.jobs import Job
from labapp.live.status_age import ALARM_SECONDS, STALE_SECONDS, StatusAge
from labapp.wording import _

if TYPE_CHECKING:
    from labapp.gui.connection.connecting import StationConnection
    from labapp.gui.plots.traces.record_follower import RecordFollower
    from labapp.gui.plots.traces.snapshot import Snapshot
    from labapp.station.link.client import StationClient

FRAME_MS = 50
_CLOSING_SECONDS = 10.0
# A silent station would obey these when it wakes, and that may be minutes later.
_NOT_WHILE_SILENT = (
    *("start", "continue", "unload", "return", "release"),
    *("jog", "check", "clear", "confirm"),
)


class RunningTest(QObject):
    """The test that this window runs or watches, or else the last one.

    The signal ``changed`` comes with every frame. ``active`` is true from the request to start
    until the record is closed or the station is lost. ``refused`` carries an InputError: the test
    did not start. ``declined`` carries the reason for which a command was turned down.

    ``failure`` says why the station is lost, and ``record_error`` why its record cannot be read.
    Events up to the test time ``joined_at`` happened before this window connected.
    """

    began = Signal()
    changed = Signal()
    active_changed = Signal(bool)
    control_changed = Signal()
    refused = Signal(object)
    declined = Signal(object)

    def __init__(self, parent: QObject, clock: Callable[[], float] = time.monotonic) -> None:
        super().__init__(parent)
        self.clock = clock
        self.active = False
        self.title = ""
        self.rig: Rig | None = None
        self.simulated = False
        self.monitor_only = self.jog_only = False
        self.resumable = False
        self.record: Path | None = None
        self.status = Status()
        self.snapshot: Snapshot | None = None
        self.failure: InputError | None = None
        self.record_error: InputError | None = None
        self.lost_control = False
        self.joined_at = -math.inf
        self.client: StationClient | None = None
        self.station_pid: int | None = None
        self._follower: RecordFollower | None = None
        self._has_status, self._age = False, StatusAge()
        self._hold_wanted = False
        self._close_by: float | None = None
        self._starting = Job(self)
        self._starting.refused.connect(self.refused)
        self._starting.busy_changed.connect(self._starting_changed)
        self._timer = QTimer(self, interval=FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)

    def start(
        self, make_connection: Callable[[], "StationConnection"], watching: bool = False
    ) -> None:
        """Call ``make_connection`` in a job, and then start or join the station that it names.

        With ``watching``, the window does not get control. Nothing happens if it has control of a
        test already. A test that it only watches is left.
        """
        if not self.in_control:
            self.forget()
            self.status = Status(in_control=not watching)
            import_all_modules()
            self._starting.start(lambda report: make_connection(), self._connect)

    def send(self, name: str, /, **values: Any) -> None:
        """Give the station a command. A hold before the station has started is sent when it has."""
        LOG.info("Command %s %s", name, values or "")
        if self.silent and name in _NOT_WHILE_SILENT:
            self.declined.emit(_("The station does not answer, so the command was not sent."))
        elif self.client is not None:
            self.client.send(name, **values)
        elif name == "hold":
            self._hold_wanted = True

    def stop_and_close(self) -> None:
        """Stop the test and close its record. Detach from a station that has not closed in 10 s."""
        self._starting.cancel()
        self.send("hold")
        self._close_by = self.clock() + _CLOSING_SECONDS

    def detach(self) -> None:
        """Disconnect from the station. Unless the test runs unattended, the rig then holds."""
        self._timer.stop()
        self._starting.cancel()
        if self._follower is not None:
            self._follower.stop()
            self._follower = None
        self._drop_client()

    def forget(self) -> None:
        """Detach, and clear all that is known of the last test."""
        self.detach()
        self.record = self.snapshot = self.failure = self.record_error = self._close_by = None
        self.title, self.status = "", Status()
        self._has_status = self._hold_wanted = self.lost_control = False
        self._age, self.joined_at = StatusAge(), -math.inf
        self.changed.emit()

    def _starting_changed(self, busy: bool) -> None:
        if busy:
            self._set_active(True)
        else:
            # Once the job's result has been handed over.
            QTimer.singleShot(0, self, self._update_active)

    def _update_active(self) -> None:
        self._set_active(self.client is not None or self._starting.busy)

    def _connect(self, connection: "StationConnection") -> None:
        from labapp.gui.plots.traces.record_follower import RecordFollower

        self.client = client = connection.connect(held=self._hold_wanted)
        self.record, self.title = client.record, connection.title
        self.rig, self.monitor_only = connection.rig, connection.monitor_only
        self.jog_only = connection.jog_only
        self.resumable = not (connection.monitor_only or connection.demo or connection.jog_only)
        self.simulated = connection.rig is not None and connection.rig.simulated
        LOG.info("Station %s records to %s", client.pid, self.record)
        self._follower = RecordFollower(self.record)
        self._timer.start()
        self.began.emit()

    def _tick(self) -> None:
        if self.client is not None:
            self._poll_station(self.client)
        if (follower := self._follower) is not None:
            finished = follower.finished
            follower.wants_result = self.status.end is not None
            self.snapshot = follower.snapshot
            if finished:
                self._follower = None
                if isinstance(follower.error, InputError):
                    self.record_error = follower.error
                elif follower.error is not None:
                    raise follower.error
        if self.client is None and self._follower is None:
            self._timer.stop()
        self.changed.emit()

    def _poll_station(self, client: "StationClient") -> None:
        status = client.poll()
        self._age.update(status is not None and status is not self.status, self.clock())
        if status is not None and status is not self.status:
            self._take_status(status)
        for refusal in client.take_refusals():
            if refusal.code != "control-displaced":  # ``lost_control`` tells of that
                self.declined.emit(refusal)
        overdue = self._close_by is not None and self.clock() > self._close_by
        if self.status.closed or not client.alive or overdue:
            self.failure = None if self.status.closed else client.failure
            LOG.info("Station ended: %s", self.failure or self.status.end)
            self._drop_client()
            if (failure := self.failure) is not None and not self._has_status:
                self.forget()
                self.refused.emit(failure)
        elif self._close_by is not None and client.up_to_date:
            for name in ("stop", "close"):
                if name in self.status.allowed and (name == "close" or self.status.end is None):
                    client.send(name)
                    break

    def _take_status(self, status: Status) -> None:
        before, self.status = self.status, status
        if not self._has_status and (status.time > 0 or not status.in_control):
            self.joined_at = status.time
        self._has_status = True
        if status.in_control != before.in_control and not status.closed:
            self.lost_control = not status.in_control
            LOG.info("Control %s", "lost" if self.lost_control else "taken")
            self.control_changed.emit()

    def _drop_client(self) -> None:
        if self.client is not None:
            self.station_pid = self.client.pid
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
    def in_control(self) -> bool:
        """Whether this window runs a test, or is starting one. If not, it may still watch one."""
        return self.active and self.status.in_control

    @property
    def starting(self) -> bool:
        """Whether this window is starting a station that has sent no status yet."""
        return self.in_control and not self._has_status

    @property
    def silent(self) -> bool:
        """Whether the station is alive but sends nothing, so that ``status`` is old."""
        return self.client is not None and not self.starting and self._age.seconds > STALE_SECONDS

    @property
    def station_lost(self) -> bool:
        """Whether the station has died, or has been silent for long enough to sound the alarm."""
        return self.failure is not None or (self.silent and self._age.seconds > ALARM_SECONDS)

    @property
    def stale(self) -> bool:
        """Whether ``status`` is old: the station is silent, or has gone without closing."""
        return self.silent or (self._has_status and self.client is None and not self.status.closed)

    @property
    def allowed(self) -> tuple[str, ...]:
        """The commands that the station would take now."""
        if self.silent:
            return tuple(name for name in self.status.allowed if name not in _NOT_WHILE_SILENT)
        return self.status.allowed if self.client is not None else ()
