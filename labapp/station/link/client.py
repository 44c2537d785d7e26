"""The client by which the window and the commands talk to a station. No call waits for it."""

import json
import os
import queue
import secrets
import signal
import subprocess
import sys
import threading
import time
from collections import deque
from contextlib import suppress
from dataclasses import replace
from multiprocessing import AuthenticationError
from multiprocessing.connection import Client, Connection
from pathlib import Path
from typing import Any

from labapp.domain.input_errors import InputError, InputProblem, Place, refusal
from labapp.domain.status import Status
from labapp.files.folders import state_folder
from labapp.files.languages import LANGUAGE_VARIABLE
from labapp.station.launch import Launch
from labapp.station.link.address_files import StationAddress
from labapp.wording import Message
from labapp.wording.catalogue import language

_HEARTBEAT = 0.25  # s
_LONGEST_LOG = 2_000_000  # bytes


class StationClient:
    """Starts a station, or attaches to one. ``failure`` says why it would not start, or died.

    A client that starts a station has control of it. One that attaches may only watch and hold,
    until it sends ``take-control`` and that is granted. ``record`` is the file that the station
    writes; it changes if the first one is deleted or replaced.
    """

    def __init__(self, target: Launch | StationAddress) -> None:
        self.record = Path(target.record)
        self.failure: InputError | None = None
        self.alive = True
        self._status: Status | None = None
        self._refusals: deque[Message] = deque(maxlen=50)
        self._outbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._sent = self._taken = 0
        self._beat = 0.0
        self._token = secrets.token_hex(16) if isinstance(target, Launch) else ""
        self._leaving = self._cancelled = False
        self._process = _spawn(target.linger) if isinstance(target, Launch) else None
        self.pid = target.pid if isinstance(target, StationAddress) else self._process.pid  # type: ignore[union-attr]
        self._thread = threading.Thread(target=self._run, args=(target,), daemon=True)
        self._thread.start()

    @property
    def up_to_date(self) -> bool:
        """Whether the last status was made after every command sent had been taken."""
        return self._taken >= self._sent

    def poll(self) -> Status | None:
        """The newest status. This is the heartbeat: a client that stops calling is lost."""
        if self._status is not None and time.monotonic() - self._beat > _HEARTBEAT and self.alive:
            self._beat = time.monotonic()
            self._outbox.put(b"{}")
        return self._status

    def send(self, name: str, /, **values: Any) -> None:
        """Send a command. If it is refused, ``take_refusals`` says why."""
        self._sent += 1
        self._outbox.put(json.dumps({"name": name, "values": values}).encode())

    def take_refusals(self) -> list[Message]:
        """The refusals since the last call."""
        return [self._refusals.popleft() for _ in range(len(self._refusals))]

    def detach(self) -> None:
        """Leave in good order. If this client has control, an attended rig holds."""
        self._leaving = True
        self._outbox.put(b'{"goodbye": true}')
        self._outbox.put(b"")

    def cancel(self) -> None:
        """End a station that is still coming up, before it starts. Later, this does nothing."""
        self._cancelled = self._process is not None

    def wait(self, timeout: float | None = None) -> None:
        """Wait until the link has ended, and a station that has closed has gone."""
        self._thread.join(timeout)

    def _run(self, target: Launch | StationAddress) -> None:
        try:
            note = self._handshake(target) if isinstance(target, Launch) else target
            self.pid = note.pid  # on Windows a launcher stands between
            if self._cancelled:
                os.kill(note.pid, signal.SIGTERM)
            else:
                self._converse(note)
        except InputError as error:
            self.failure = error
        except AuthenticationError:
            self.failure = refusal(Message("station-refuses"), Place(str(self.record)))
        except Exception:  # whatever broke the link, the person must hear that it is gone
            if self._cancelled and self._status is None:  # the same Ctrl-C reached the station
                self.failure = refusal(Message("not-confirmed"))
            elif not self._leaving:
                monitored = self._status is not None and self._status.state == "monitoring"
                code = "monitor-died" if monitored else "station-died"
                died = Message(code, log=str(station_log()))
                self.failure = refusal(died, Place(str(self.record)))
        if self._process is not None and not self._leaving:
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(5.0)
        self.alive = False
        if self._process is not None:
            self._process.wait()  # reaps a station that outlives the link

    def _handshake(self, launch: Launch) -> StationAddress:
        process = self._process
        if process is None or process.stdin is None or process.stdout is None:
            raise EOFError
        with process.stdout:
            with process.stdin:
                process.stdin.write(replace(launch, token=self._token).to_line())
            while "progress" in (answer := json.loads(process.stdout.readline())):
                print(Message.from_json(answer["progress"]), file=sys.stderr, flush=True)
        if "faults" in answer:
            faults = ((Message.from_json(m), p and Place(**p)) for m, p in answer["faults"])
            raise InputError(*(InputProblem(*fault) for fault in faults))
        return StationAddress(**answer)

    def _converse(self, note: StationAddress) -> None:
        with Client(("127.0.0.1", note.port), authkey=bytes.fromhex(note.key)) as connection:
            connection.send_bytes(json.dumps({"token": self._token}).encode())
            sender = threading.Thread(target=self._send_all, args=(connection,), daemon=True)
            sender.start()
            try:
                self._receive_all(connection)
            finally:  # a connection must not be closed while another thread begins to send on it
                self._outbox.put(b"")
                sender.join(1.0)

    def _receive_all(self, connection: "Connection[Any, Any]") -> None:
        while not self._leaving and not (self._status and self._status.closed):
            if connection.poll(0.1):
                news = json.loads(connection.recv_bytes())
                self._refusals.extend(map(Message.from_json, news["refusals"]))
                self.record = Path(news["record"] or self.record)
                self._status, self._taken = Status.from_json(news["status"]), news["taken"]
        # The station hangs up once it has read the goodbye. To close first could lose a last hold.
        deadline = time.monotonic() + 1.0
        while self._leaving and time.monotonic() < deadline:
            if connection.poll(0.1):
                connection.recv_bytes()

    def _send_all(self, connection: "Connection[Any, Any]") -> None:
        with suppress(OSError):
            while message := self._outbox.get():
                connection.send_bytes(message)


def station_log() -> Path:
    """Where stations write what they did not expect."""
    return state_folder() / "station.log"


def _spawn(apart: bool) -> "subprocess.Popen[bytes]":
    """``apart`` puts it out of reach of whatever ends the client's terminal or process group."""
    log = station_log()
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
    with log.open("wb" if log.exists() and log.stat().st_size > _LONGEST_LOG else "ab") as errors:
        return subprocess.Popen(
            [sys.executable, "-P", "-m", "labapp.station"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=errors,
            env={**os.environ, LANGUAGE_VARIABLE: language()},
            start_new_session=apart,
            creationflags=flags,
        )
