"""The station's end of each device: polling it, commanding it, and reconnecting."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from labapp.control.drive import Move
from labapp.domain.faults import refusal
from labapp.domain.rig import Device
from labapp.files.rig_devices import device_message
from labapp.wording import Message
from labapp_drivers.interfaces import DeviceError, Instrument

_TRIES = 3  # failures in a row before a device is closed and opened again
_RECONNECT = 1.0  # s
_MOVE_LIFE = 0.25  # s after which a move that was not sent never is


class Answer(NamedTuple):
    """A reading and when it was taken; or, with no ``values``, the ``error`` in its place."""

    stamp: float
    values: Sequence[float] | None
    faults: Mapping[int, Message] | None = None
    error: Message | None = None


class Port:
    """A device that is called from the control loop itself, in step with a simulated clock.

    ``answers`` is emptied at every control step, which bounds it.
    """

    def __init__(
        self, device: Device, instrument: Instrument, clock: Callable[[], float], polled: bool
    ) -> None:
        self.device = device
        self.answers: deque[Answer] = deque()
        self.output_error: Message | None = None
        self._instrument: Any = instrument
        self._clock = clock
        self._polled = polled and not device.scanned
        self._due = -math.inf if self._polled else math.inf
        self._failures = self._failed_moves = 0
        self._offset: float | None = None
        self._origin = 0.0

    def open(self, moves: bool) -> None:
        """Connect, and prove that the device answers. Nothing moves."""
        try:
            self._instrument.open()
            if self._polled:
                self._read_once()
            if moves:
                self._instrument.commanded()
        except DeviceError as error:
            self._instrument.close()
            raise refusal(device_message(error, self.device.name)) from None

    def serve(self, now: float) -> None:
        """Poll the device if it is due."""
        if now >= self._due - 1e-9:
            self._poll(now)

    def scan(self) -> None:
        """Ask a scanned device for one answer."""
        self._due = -math.inf

    def move(self, move: Move) -> None:
        """Command the actuator. A move is absolute, so one that is lost is not sent again."""
        if move.origin is not None:
            self._origin, self._offset, self._failed_moves = move.origin, None, 0
        try:
            if self._offset is None:
                self._offset = self._instrument.commanded() - self._origin
            self._instrument.move(move.position + self._offset, move.speed)
            self._failed_moves = 0
        except DeviceError as error:
            self._failed_moves += 1
            if self._failed_moves > 1:
                self.output_error = device_message(error, self.device.name)

    def pulse(self) -> None:
        """Fire the trigger output."""
        try:
            self._instrument.pulse()
        except DeviceError as error:
            self.answers.append(Answer(0.0, None, None, device_message(error, self.device.name)))

    def close(self) -> None:
        """Let go of the device; its outputs stay as they are."""
        self._instrument.close()

    def _read_once(self) -> None:
        """A port that was opened in mid-line may need a second try."""
        try:
            self._instrument.read()
        except DeviceError:
            self._instrument.read()

    def _poll(self, asked: float) -> None:
        device = self.device
        self._due = max(self._due + device.poll, asked) if self._polled else math.inf
        try:
            if self._failures >= (_TRIES if self._polled else 1):
                self._instrument.close()
                self._instrument.open()
            readings = self._instrument.read()
        except DeviceError as error:
            self._failures += 1
            if self._failures >= _TRIES and self._polled:
                self._due = self._clock() + _RECONNECT
            self.answers.append(Answer(asked, None, None, device_message(error, device.name)))
            return
        self._failures = 0
        for reading in readings:
            # A polled value is dated by its request, so that a late reply shows as old.
            taken = self._clock() - reading.age if reading.age or len(readings) > 1 else asked
            faults = reading.faults and {
                at: device_message(fault, device.name) for at, fault in reading.faults.items()
            }
            self.answers.append(Answer(taken - device.latency, reading.values, faults or None))


class ThreadedPort(Port):
    """A real device, served by a thread of its own so that it can delay no other.

    Only the newest move waits to be sent: each is absolute and replaces the one before.
    """

    def open(self, moves: bool) -> None:
        super().open(moves)
        self._wake = threading.Event()
        self._lock = threading.Lock()
        self._move: tuple[Move, float] | None = None
        self._pulse = self._scan = self._closing = False
        self._thread = threading.Thread(target=self._run, name=self.device.name, daemon=True)
        self._thread.start()

    def serve(self, now: float) -> None:
        if not self._thread.is_alive() and not self._closing:
            self._closing = True
            self.output_error = Message("driver-crashed", device=self.device.name)

    def scan(self) -> None:
        self._scan = True
        self._wake.set()

    def move(self, move: Move) -> None:
        with self._lock:
            if self._move is not None and move.origin is None:
                move = move._replace(origin=self._move[0].origin)
            self._move = (move, self._clock())
        self._wake.set()

    def pulse(self) -> None:
        self._pulse = True
        self._wake.set()

    def close(self) -> None:
        self._closing = True
        self._wake.set()
        self._thread.join(5.0)
        super().close()

    def _run(self) -> None:
        while not self._closing:
            self._wake.wait(min(max(self._due - self._clock(), 0.0), 1.0))
            self._wake.clear()
            with self._lock:
                waiting, self._move = self._move, None
            if waiting and self._clock() - waiting[1] < _MOVE_LIFE:
                super().move(waiting[0])
            elif waiting and waiting[0].origin is not None:
                self._origin, self._offset = waiting[0].origin, None
            if self._pulse:
                self._pulse = False
                super().pulse()
            if self._scan:
                self._scan = False
                super().scan()
            super().serve(self._clock())


def wall_clock() -> Callable[[], float]:
    """Seconds from now on, finely even on Windows."""
    began = time.perf_counter()
    return lambda: time.perf_counter() - began
