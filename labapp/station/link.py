"""The station's end of the link: loopback only, behind a key made at each start, JSON only."""

import json
import secrets
import threading
import time
from collections import deque
from contextlib import ExitStack, suppress
from multiprocessing import AuthenticationError
from multiprocessing.connection import Connection, Listener, answer_challenge, deliver_challenge
from typing import Any

from labapp.domain.status import Command
from labapp.wording import Message

HEARTBEAT_LOST = 5.0  # s of silence from the client in control
LONGEST_MESSAGE = 200_000_000  # bytes: a changed plan of a million targets
_MOST_WAITING = 200  # commands; a client with more is cut off, and the rig holds


class Guest:
    """A client. It is sent only the newest status, by its own thread, so it can stall nothing."""

    def __init__(self, connection: "Connection[Any, Any]") -> None:
        self.connection = connection
        self.heard = time.monotonic()
        self.present = True
        self.taken = 0
        self.refusals: deque[Message] = deque(maxlen=20)
        self.sent = threading.Event()
        self._status: dict[str, Any] | None = None
        self._news = threading.Event()

    def offer(self, status: dict[str, Any]) -> None:
        """Replace whatever status still waits."""
        self.sent.clear()
        self._status = {"status": status, "taken": self.taken}
        self._news.set()

    def leave(self) -> None:
        """The client is gone."""
        self.present = False
        self._news.set()
        self.sent.set()

    def send_news(self) -> None:
        """Send until the client is gone. One that cannot be told the status counts as gone."""
        with suppress(OSError), ExitStack() as at_the_end:
            at_the_end.callback(self.leave)
            while self._news.wait() and self.present:
                self._news.clear()
                news = self._status or {}
                refusals = [self.refusals.popleft().to_json() for _ in range(len(self.refusals))]
                self.connection.send_bytes(json.dumps({**news, "refusals": refusals}).encode())
                if news is self._status:
                    self.sent.set()


class Link:
    """The first client holds control; the others may watch, and may hold the rig."""

    def __init__(self) -> None:
        self.key = secrets.token_bytes(32)
        self.inbox: deque[tuple[Guest, Command]] = deque()
        self._guests: list[Guest] = []
        self._listener = Listener(("127.0.0.1", 0), backlog=8)
        self.port = int(self._listener.address[1])
        threading.Thread(target=self._accept, name="link", daemon=True).start()

    @property
    def controller(self) -> Guest | None:
        """The client in control: the earliest that is still there."""
        return next((guest for guest in self._guests if guest.present), None)

    def is_attended(self) -> bool:
        """Whether the client in control has been heard lately."""
        guest = self.controller
        return guest is not None and time.monotonic() - guest.heard < HEARTBEAT_LOST

    def excuse(self) -> None:
        """The PC itself stood still, so the clients get their time again."""
        for guest in self._guests:
            guest.heard = time.monotonic()

    def publish(self, status: dict[str, Any]) -> None:
        """Offer every client this status."""
        controller = self.controller
        for guest in list(self._guests):
            if not guest.present:
                self._guests.remove(guest)
            elif guest is controller:
                guest.offer(status)
            else:
                allowed = [name for name in status["allowed"] if name == "hold"]
                guest.offer({**status, "in_control": False, "allowed": allowed})

    def close(self) -> None:
        """Give the last status a moment to arrive."""
        for guest in self._guests:
            guest.sent.wait(1.0)
        self._listener.close()

    def _accept(self) -> None:
        with suppress(OSError):
            while True:  # the handshake is each thread's own, so a silent caller blocks no one
                connection = self._listener.accept()
                threading.Thread(target=self._serve, args=(connection,), daemon=True).start()

    def _serve(self, connection: "Connection[Any, Any]") -> None:
        guest = Guest(connection)
        failures = (OSError, EOFError, AuthenticationError, ValueError, KeyError, TypeError)
        with connection, suppress(*failures, AssertionError):
            deliver_challenge(connection, self.key)
            answer_challenge(connection, self.key)
            self._guests.append(guest)
            threading.Thread(target=guest.send_news, daemon=True).start()
            while guest.present and len(self.inbox) < _MOST_WAITING:
                if not connection.poll(1.0):
                    continue
                sent = json.loads(connection.recv_bytes(LONGEST_MESSAGE))
                guest.heard = time.monotonic()
                if sent:
                    self.inbox.append((guest, Command(str(sent["name"]), dict(sent["values"]))))
        guest.leave()
