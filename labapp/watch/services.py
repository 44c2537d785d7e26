"""Starts the services for a front end, and reads how they are doing.

A service gets its settings on standard input, so no secret stands in a command line.
"""

import json
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from labapp.files.languages import LANGUAGE_VARIABLE
from labapp.watch.service_file import Kind, ServiceFile, ServiceState
from labapp.wording import Message
from labapp.wording.catalogue import language

_TICK = 0.05  # s
_MOST_RESTARTS = 3


class Service:
    """A front end's handle on one service. Only ``wait`` waits for it."""

    def __init__(
        self, kind: Kind, file: ServiceFile, process: "subprocess.Popen[bytes] | None" = None
    ) -> None:
        self._kind, self._file, self._process = kind, file, process

    @staticmethod
    def running(kind: Kind, record: Path) -> "Service | None":
        """The service that follows this record's test already, whoever started it."""
        busy = (file for file in ServiceFile.running(kind, record) if not file.read().idle)
        return next((Service(kind, file) for file in busy), None)

    @property
    def alive(self) -> bool:
        """Whether its process lives."""
        return self._process.returncode is None if self._process else self._file.alive

    @property
    def died(self) -> bool:
        """Whether it has ended unasked, and without saying why."""
        return not (self.alive or self._file.read().finished or self._file.stop_asked)

    def state(self) -> ServiceState:
        """How it is doing. A service that has died has that as its problem."""
        alive, state = self.alive, self._file.read()
        if alive or state.finished:
            return state
        died = Message("page-died") if self._kind == "page" else Message("notifications-died")
        return replace(state, addresses=[], problems=[died], finished=True)

    def follow(self) -> None:
        """Say that the station is up. A service that is never told so ends with its starter."""
        self._last_words(b"follow\n")

    def stop(self) -> None:
        """Have it end now. What it has not yet sent is dropped."""
        self._file.ask_to_stop()
        self._last_words(b"")

    def wait(self, until: Callable[[ServiceState], bool], seconds: float) -> ServiceState:
        """Wait until its state meets a condition, or it has ended, but no longer than this."""
        deadline = time.monotonic() + seconds
        while self.alive and not until(self.state()) and time.monotonic() < deadline:
            time.sleep(_TICK)
        return self.state()

    def _last_words(self, line: bytes) -> None:
        if self._process and (stdin := self._process.stdin) and not stdin.closed:
            with suppress(OSError), stdin:
                stdin.write(line)


class SenderKeeper:
    """Starts a test's sender again if it dies, since whoever relies on it is not there to do so."""

    def __init__(self, record: Path) -> None:
        self._record, self._since = record, record_size(record)
        self._restarts = 0

    def kept(self, sender: Service, urls: Sequence[str]) -> Service:
        """This sender, or a new one that goes on from where this one was last seen alive."""
        size = record_size(self._record)
        if not sender.died:
            self._since = size
        elif urls and self._restarts < _MOST_RESTARTS and not sender.state().idle:
            self._restarts += 1
            sender = start_notifications(urls, self._record, self._since)
            sender.follow()
        return sender


def record_size(record: Path) -> int:
    """The size of a record in bytes, from which on its events are news. A new one has none."""
    with suppress(OSError):
        return record.stat().st_size
    return 0


def start_notifications(urls: Sequence[str], record: Path, since: int) -> Service:
    """Start to notify these Apprise URLs of what the record gains after the byte ``since``."""
    return _start("notifications", record, urls=list(urls), since=since)


def send_trial(urls: Sequence[str]) -> Service:
    """Send one notification to each URL. The service then finishes, with any problems."""
    service = _start("notifications", None, urls=list(urls))
    service.follow()
    return service


def start_page(host: str, port: int, record: Path, linger: float = 0.0) -> Service:
    """Start to serve a test's page, until ``linger`` seconds after the test is over.

    The page of an earlier test that is over gives way, so that its port is free.
    """
    stop_idle_pages()
    return _start("page", record, host=host, port=port, linger=linger)


def stop_idle_pages() -> None:
    """End the pages of the tests that are over."""
    for file in ServiceFile.running("page"):
        if file.read().idle:
            file.ask_to_stop()


def _start(kind: Kind, record: Path | None, **settings: Any) -> Service:
    """Start a process that outlives this one's terminal, and that prints nowhere."""
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
    file = ServiceFile.new(kind, record)
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", f"labapp.watch.{kind}"],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env={**os.environ, LANGUAGE_VARIABLE: language()},
        start_new_session=True,
        creationflags=flags,
    )
    threading.Thread(target=process.wait, name="service", daemon=True).start()
    settings |= {"file": str(file.path), "record": record and str(record)}
    if process.stdin is not None:
        with suppress(OSError):  # it has died already, which its state will say
            process.stdin.write(json.dumps(settings).encode() + b"\n")
            process.stdin.flush()
    return Service(kind, file, process)
