"""Reads a followed file for the station, at the device's poll interval."""

import threading
import time
from collections import deque
from typing import NamedTuple

from labapp.domain.dataset import Level
from labapp.domain.input_errors import InputError
from labapp.files.following.follower import FileFollower, NewRows
from labapp.wording import Message

_MOST_WAITING = 4  # answers; the reader then waits, and the rows stay in the file
_CLOSING = 10.0  # s for which a drive that does not answer is waited for


class FileAnswer(NamedTuple):
    """What one look at the file gave.

    ``error`` says why it could not be read, and ``behind`` that it holds more.
    """

    rows: NewRows | None
    events: list[tuple[Level, Message]]
    error: InputError | None = None
    behind: bool = False


class FileReader:
    """Reads the file from the control loop itself, on a simulated clock."""

    def __init__(self, follower: FileFollower, poll: float) -> None:
        self.answers: deque[FileAnswer] = deque()
        self._follower, self._poll = follower, poll
        self._now = self._due = 0.0

    def open(self) -> None:
        """Take a first look. A file whose rows do not fit the rig is refused."""
        self._look()
        error = self.answers[-1].error
        if error and error.faults[0].message.code not in ("file-missing", "file-unreadable"):
            raise error

    def serve(self, now: float) -> None:
        """Look at the file if that is due."""
        self._now = now
        if (now >= self._due or self._follower.behind) and len(self.answers) < _MOST_WAITING:
            self._due = now + self._poll
            self._look()

    def read_rest(self) -> bool:
        """At the end, read a further part of the file. False once all of it has been read."""
        self._look(ended=True)
        if self._follower.behind:
            return True
        self._answer(self._follower.last_row(self._now))
        return False

    def close(self) -> None:
        """Stop reading."""

    def _look(self, ended: bool = False) -> None:
        try:
            self._answer(self._follower.read(self._now, ended))
        except InputError as error:
            self._answer(None, error)

    def _answer(self, rows: NewRows | None, error: InputError | None = None) -> None:
        events, self._follower.events = self._follower.events, []
        self.answers.append(FileAnswer(rows, events, error, self._follower.behind))


class ThreadedFileReader(FileReader):
    """Reads from a thread of its own, since a network drive may take long to answer."""

    def __init__(self, follower: FileFollower, poll: float) -> None:
        super().__init__(follower, poll)
        self._closing = threading.Event()
        self._stopped = False
        self._thread = threading.Thread(target=self._run, name="followed file", daemon=True)

    def open(self) -> None:
        self._now = time.monotonic()
        super().open()
        self._thread.start()

    def serve(self, now: float) -> None:
        if not (self._thread.is_alive() or self._closing.is_set()):
            self._closing.set()
            crashed = Message("driver-crashed", device=self._follower.path.name)
            self.answers.append(FileAnswer(None, [("alarm", crashed)]))

    def read_rest(self) -> bool:
        crashed = not (self._thread.is_alive() or self._stopped)
        self.close()
        self._now = time.monotonic()
        return not (crashed or self._thread.is_alive()) and super().read_rest()

    def close(self) -> None:
        self._closing.set()
        self._thread.join(_CLOSING)

    def _run(self) -> None:
        while not self._closing.wait(min(self._poll, 0.02)):
            super().serve(time.monotonic())
        self._stopped = True
