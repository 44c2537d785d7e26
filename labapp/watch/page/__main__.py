"""The process that follows one test and serves its page."""

import threading
import time
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from waitress.server import create_server

from labapp.domain.input_errors import InputError
from labapp.station.priority import lower_priority
from labapp.watch.observer import StationObserver
from labapp.watch.page.content import Moment
from labapp.watch.page.history import History, Recorded
from labapp.watch.page.server import PageApplication, addresses, listen
from labapp.watch.service_file import ServiceFile
from labapp.watch.service_main import log_failure, run_service, station_is_up
from labapp.watch.services import Service
from labapp.wording import Message

_TICK = 0.25  # s
_LAST_LOOK = 2.5  # s in which a browser that is open asks again, and so sees the end
_MOST_CONNECTIONS = 400  # Windows can wait for 512 sockets at a time


class RecordReader:
    """Reads the record in a thread, so that a long one never makes the status old."""

    def __init__(self, observer: StationObserver) -> None:
        self.recorded = Recorded()
        self.problems: tuple[Message, ...] = ()
        self._observer = observer
        threading.Thread(target=self._run, daemon=True).start()

    def _run(self) -> None:
        observer, last_read = self._observer, False
        try:
            history = History(observer.record)
            while self.recorded.behind or not last_read:
                time.sleep(0 if self.recorded.behind else _TICK)
                last_read = observer.over
                self.recorded = history.read(observer.record, observer.status)
        except Exception as error:
            if not isinstance(error, InputError | OSError):
                log_failure(error)
            self.recorded, self.problems = Recorded(behind=False), (Message("page-no-record"),)


def serve(file: ServiceFile, record: str, host: str, port: int, linger: float) -> None:
    """Serve until ``linger`` seconds after the test, or for as long as open pages need."""
    lower_priority()
    page, listening = PageApplication(Moment(Path(record))), listen(host, port)
    server = create_server(
        page,
        sockets=[listening],
        ident="labapp",
        connection_limit=_MOST_CONNECTIONS,
        channel_timeout=10,
        cleanup_interval=5,
        max_request_header_size=32_000,
        max_request_body_size=1000,
    )
    threading.Thread(target=server.run, daemon=True).start()
    file.update(ready=True, addresses=addresses(host, listening.getsockname()[1], page.key))
    if not station_is_up():
        return
    observer = StationObserver(Path(record))
    reader = RecordReader(observer)
    sender: Service | None = None

    def tick() -> bool:
        """Show the latest, and wait a moment. False if the page is to end."""
        nonlocal sender
        before = page.moment
        observer.update()
        sender = Service.running("notifications", Path(record)) or sender
        failures = sender.state().problems if sender and (sender.alive or sender.died) else []
        page.moment = replace(
            before,
            number=before.number + 1,
            status=observer.status,
            recorded=reader.recorded,
            heard=before.heard if observer.status is before.status else datetime.now(),
            silent=observer.silent,
            lost=observer.lost,
            problems=(*reader.problems, *failures),
        )
        time.sleep(_TICK)
        return not file.stop_asked

    while tick() and not observer.over:
        pass
    file.update(idle=True)
    viewed = time.monotonic() - page.viewed_at < 2 * _LAST_LOOK
    end = time.monotonic() + max(linger, _LAST_LOOK * viewed)
    while time.monotonic() < end and tick():
        pass


if __name__ == "__main__":
    run_service(serve)
