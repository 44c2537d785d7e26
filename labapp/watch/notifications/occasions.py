"""Decides what is worth a notification, and words it. This module has no I/O and no clock."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from labapp.domain.dataset import Event
from labapp.domain.status import Status
from labapp.live.new_warnings import NewWarnings
from labapp.live.state_names import ENDS, WAITS
from labapp.report.numbers import clock, fixed
from labapp.wording import Message, _

Severity = Literal["info", "success", "warning", "failure"]
SILENT_SECONDS = 10.0  # after which a station that lives but sends nothing counts as lost
_RECORD_LAG = 2.0  # s within which the record has the event for a standstill, if it ever does
_NO_ROWS = ("follow-silent", "follow-missing", "follow-unreadable")
_SEVERITIES: dict[str, Severity] = {"completed": "success", "limit": "failure", "fault": "failure"}


@dataclass(frozen=True)
class Notice:
    """One notification, in the user's language. The sender adds the test's name."""

    title: str
    body: str
    severity: Severity


class Occasions:
    """Finds the trips, pauses, load drops and endings of one test, each once.

    The record's events miss nothing, however short a state lasts. The status adds the standstills
    that the record lacks, as when the disk is full.
    """

    def __init__(self, monitored: bool) -> None:
        self._monitored = monitored
        self._told: set[str] = set()
        self._monitor_alarms = NewWarnings()
        self._standing: tuple[Message | None, float] = (None, 0.0)
        self._end_told: str | None = None
        self._loss_told = self._no_rows_told = False

    def notices(
        self, status: Status, events: Sequence[Event], silent: float, lost: bool, now: float
    ) -> list[Notice]:
        """What to send, given the latest status and the record's new events.

        The station has sent nothing for ``silent`` seconds, or is ``lost``. ``now`` is in s.
        """
        if status.state == "loading":
            self._told.clear()
            self._end_told = None
        return [
            *self._of_events(events, now),
            *self._of_standstill(status, now),
            *self._of_followed_file(status),
            *self._of_ending(status),
            *self._of_station(status, silent, lost),
        ]

    def _of_events(self, events: Sequence[Event], now: float) -> Iterator[Notice]:
        alarms, monitored = [], self._monitored
        for event in events:
            if event.level == "alarm" or event.message.code == "paused":
                self._told.add(str(event.message))
            if event.message.code == "load-drop-found":
                yield _notice(_("Load drop"), [event.message], event, "warning")
            elif event.message.code == "paused":
                yield _notice(_("Paused"), [event.message], event, "info")
            elif event.level == "alarm" and (
                not monitored or self._monitor_alarms.among([event.message], now)
            ):
                alarms.append(event)
        if alarms:
            title = _("Alarm") if monitored else _("Tripped")
            yield _notice(title, [alarm.message for alarm in alarms], alarms[0], "failure")

    def _of_standstill(self, status: Status, now: float) -> Iterator[Notice]:
        cause, tripped = status.cause, status.state == "tripped"
        waits = cause is not None and cause.code in WAITS and status.state == "holding"
        if cause is None or not (tripped or waits):
            self._standing = (None, now)
        elif str(cause) != str(self._standing[0]):
            self._standing = (cause, now)
        elif now - self._standing[1] > _RECORD_LAG and str(cause) not in self._told:
            self._told.add(str(cause))
            title = _("Tripped") if tripped else _("Paused")
            yield _notice(title, [cause], status, "failure" if tripped else "info")

    def _of_followed_file(self, status: Status) -> Iterator[Notice]:
        """A file that its logger has yet to make is no news, until ``warn_after`` has passed."""
        causes = [warning for warning in status.warnings if warning.code in _NO_ROWS]
        if status.row_age is None and all(cause.code != "follow-silent" for cause in causes):
            causes = []
        if status.closed or bool(causes) == self._no_rows_told:
            return
        self._no_rows_told = bool(causes)
        if causes:
            yield _notice(_("No new rows"), causes, status, "warning")
        else:
            yield _notice(_("The logger's file is back"), [], status, "info")

    def _of_ending(self, status: Status) -> Iterator[Notice]:
        """A trip is no end until the record is closed, since the operator may clear it."""
        end, causes = status.end, list(filter(None, [status.cause]))
        final = status.closed or (status.state == "holding" and end not in ("limit", "fault"))
        if self._monitored and status.closed:
            yield _notice(_("Monitoring ended"), [], status, "info")
        elif end is not None and final and end != self._end_told:
            self._end_told = end
            title = _("Test ended: {how}").format(how=_(ENDS[end][1]))
            yield _notice(title, causes, status, _SEVERITIES.get(end, "warning"))
        elif end is None and status.closed and status.started:
            text = _("The record was closed before the end of the protocol. It can be resumed.")
            yield _notice(_("Test interrupted"), [*causes, text], status, "warning")

    def _of_station(self, status: Status, silent: float, lost: bool) -> Iterator[Notice]:
        missing = lost or (silent > SILENT_SECONDS and not status.closed)
        if missing and not self._loss_told:
            lines = [
                _("The station has stopped answering."),
                _("The readings shown are the last that came. Check the rig itself."),
            ]
            yield _notice(_("Station lost"), lines, status, "failure")
        elif self._loss_told and not missing:
            yield _notice(_("The station answers again"), [], status, "info")
        self._loss_told = missing


def _notice(title: str, causes: Sequence[object], at: Event | Status, severity: Severity) -> Notice:
    lines = [str(cause) for cause in causes]
    if at.force is not None and math.isfinite(at.force):
        where = _("Test time {time}, cycle {cycle}: {deformation} mm, {force} kN.").format(
            time=clock(at.time),
            cycle=at.cycle,
            deformation=fixed(at.deformation, 2),
            force=fixed(at.force, 1),
        )
        lines.append(where)
    return Notice(title, "\n".join(lines), severity)
