"""A client of a station that only listens. It has no way to send a command."""

import time
from contextlib import suppress
from pathlib import Path

from labapp.domain.input_errors import InputError
from labapp.domain.status import Status
from labapp.files.record.tail_reader import RecordTail
from labapp.live.status_age import StatusAge
from labapp.station.link.address_files import running_stations
from labapp.station.link.client import StationClient
from labapp.wording import Message


class StationObserver:
    """Follows the station that writes a record. Call ``update`` several times a second.

    ``status`` is the last that came, and ``silent`` the seconds since then. ``over`` says that no
    more will come: the record is closed, or the station is ``lost``.
    """

    def __init__(self, record: Path) -> None:
        address = next((found for found in running_stations() if found.writes(record)), None)
        self._client = StationClient(address) if address else None
        self._age = StatusAge()
        self.record, self.status, self.over = record, Status(), False

    @property
    def silent(self) -> float:
        """The seconds for which the station has sent nothing."""
        return self._age.seconds

    @property
    def lost(self) -> bool:
        """Whether the station has gone without closing its record."""
        return self.over and not self.status.closed

    def update(self) -> None:
        """Take the newest status."""
        if self.over:
            return
        client = self._client
        alive, status = (client.alive, client.poll()) if client else (False, None)
        self._age.update(status is not None and status is not self.status, time.monotonic())
        if client and status:
            self.record, self.status = client.record, status
        elif not alive:
            self.status = _stored_ending(self.record)
        self.over = self.status.closed or not alive


def _stored_ending(record: Path) -> Status:
    """The status of a test whose station had gone before it could be reached."""
    verdict, time_reached = None, 0.0
    with suppress(InputError, OSError):
        for part in RecordTail(record, others=False).parts():
            verdict = part.verdict
            if part.time is not None and len(part.time):
                time_reached = float(part.time[-1])
    if verdict is None:
        return Status()
    cause = Message.from_json(verdict["reason_code"])
    return Status(
        "holding", time_reached, started=True, closed=True, end=verdict["end"], cause=cause
    )
