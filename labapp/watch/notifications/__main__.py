"""The process that follows one test and sends its notifications, or that sends a trial."""

import platform
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from labapp.domain.dataset import Event, RecordHeader
from labapp.domain.input_errors import InputError
from labapp.files.record.tail_reader import RecordTail
from labapp.watch.naming import name_of_test
from labapp.watch.notifications.occasions import Notice, Occasions
from labapp.watch.notifications.sender import RETRY_AFTER, Sender
from labapp.watch.observer import StationObserver
from labapp.watch.service_file import ServiceFile
from labapp.watch.service_main import run_service, station_is_up
from labapp.wording import _

_TICK = 0.2  # s
_HEADER_WAIT = 5.0  # s
_LAST_EFFORT = 3600.0  # s for which sending goes on once the test is over


def serve(file: ServiceFile, urls: list[str], record: str | None, since: int = 0) -> None:
    """Send until the test is over. With no ``record``, send a trial."""
    sender = Sender(urls, lambda found: file.update(problems=found), RETRY_AFTER if record else ())
    file.update(ready=True)
    if not station_is_up():
        return
    for notice in _notices(file, Path(record), since) if record else [_trial()]:
        sender.send(notice)
    file.update(idle=True)
    deadline, retrying = time.monotonic() + _LAST_EFFORT, False
    while sender.busy and not file.stop_asked and time.monotonic() < deadline:
        if sender.retrying and not retrying:
            retrying = True
            file.update(retrying=True)
        time.sleep(_TICK / 4)


def _trial() -> Notice:
    text = _("This is a trial from labapp on {pc}. Notifications reach you here.")
    return Notice("labapp: " + _("Trial"), text.format(pc=platform.node()), "info")


def _notices(file: ServiceFile, record: Path, since: int) -> Iterator[Notice]:
    observer, header, tail = StationObserver(record), _header(record), RecordTail(record)
    occasions = Occasions(monitored=header is not None and header.plan is None)
    tail.skip_to(since)
    while not (observer.over or file.stop_asked):
        time.sleep(_TICK)
        observer.update()
        tail.follow(observer.record)
        events: list[Event] = []
        with suppress(InputError, OSError):  # the station trips if it loses its record
            events = tail.new_events()
        state = (observer.status, events, observer.silent, observer.lost, time.monotonic())
        for notice in occasions.notices(*state):
            yield _named(notice, header, observer.record)


def _header(record: Path) -> RecordHeader | None:
    """A new record's header reaches the disk a moment after its station is up."""
    tail, deadline = RecordTail(record), time.monotonic() + _HEADER_WAIT
    with suppress(InputError, OSError):
        while tail.read_new(most=1000) is None and time.monotonic() < deadline:
            time.sleep(_TICK / 4)
    return tail.header


def _named(notice: Notice, header: RecordHeader | None, record: Path) -> Notice:
    simulated = _("Simulated test.") if header and header.simulated else ""
    place = _("{record} on {pc}").format(record=record.name, pc=platform.node())
    place += f" ({datetime.now():%Y-%m-%d %H:%M})"  # it may be delivered much later
    return replace(
        notice,
        title=f"labapp: {notice.title} – {name_of_test(header, record)}",
        body="\n".join(filter(None, [notice.body, simulated, place])),
    )


if __name__ == "__main__":
    run_service(serve)
