"""Runs the live models in a thread that follows a test's record as it grows."""

import threading
from collections import deque
from collections.abc import Callable
from pathlib import Path

from labapp.domain.input_errors import InputError
from labapp.domain.rig import Rig
from labapp.domain.status import Status
from labapp.files.record.tail_reader import RecordTail
from labapp.live.departure import departure_command
from labapp.live.models import LiveModels, LiveResults
from labapp.wording import Message

_READ_EVERY = 0.2  # s
_PIECE = 1_000_000  # bytes of the record at a time, so that the thread can be stopped
_MOST_WAITING = 20  # departures; beyond that the oldest are dropped


class LiveMonitor:
    """What a front end needs in order to show the live results of one test.

    The front end calls ``update`` with each status, and reads ``results``. Neither waits for the
    models, so they cannot delay the client's heartbeat. If the models fail, ``results`` are empty
    from then on, and ``error`` holds the exception. The test is not affected.
    """

    def __init__(self, record: Path, rig: Rig | None, thread_name: str = "labapp-live") -> None:
        self.results = LiveResults()
        self.error: Exception | None = None
        self._status: Status | None = None
        self._rig = rig
        self._tail = RecordTail(record, others=bool(rig and rig.stepwise))
        # In a test that is joined or resumed, the departures of the earlier part are not new.
        self._caught_up = not record.exists()
        self._departures: deque[Message] = deque(maxlen=_MOST_WAITING)
        self._stopping = False
        self._ending = threading.Event()
        self._thread = threading.Thread(target=self._run, name=thread_name, daemon=True)
        self._thread.start()

    def update(self, status: Status, send: Callable[..., None]) -> list[Message]:
        """Give the models the latest status. Returns the departures found since the last call.

        If this client has control, each of them is also put on the record: ``send`` gives the
        station a command, as ``StationClient.send`` does.
        """
        self._status = status
        departures = [self._departures.popleft() for _ in range(len(self._departures))]
        if status.in_control and "departure" in status.allowed:
            for departure in departures:
                send("departure", **departure_command(departure))
        return departures

    @property
    def running(self) -> bool:
        """Whether the results may still change."""
        return self._thread.is_alive()

    def finish(self) -> None:
        """Wait until the rest of the record has been read. Call it when the test is over."""
        self._ending.set()
        self._thread.join()

    def stop(self) -> None:
        """End the thread as soon as possible, without waiting for it."""
        self._stopping = True
        self._ending.set()

    def _run(self) -> None:
        try:
            self._follow()
        except InputError:
            pass  # the record cannot be read, which each front end reports in its own way
        except Exception as error:
            self.results, self.error = LiveResults(), error

    def _follow(self) -> None:
        models, tail = None, self._tail
        while not self._stopping:
            last_read = self._ending.is_set() or bool(self._status and self._status.closed)
            if (part := tail.read_new(_PIECE)) is not None:
                models = models or LiveModels(part, self._rig)
                departures = models.feed(part)
                self._departures.extend(departures if self._caught_up else ())
                self._caught_up |= not tail.behind
                if self._status is not None and not tail.behind:
                    self.results = models.results(self._status)
            if part is None or not tail.behind:
                if last_read:
                    return
                self._ending.wait(_READ_EVERY)
