"""The station's end of each device: polling it, commanding it, and reconnecting."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from labapp.control.gate import Move
from labapp.control.measuring import ReadBack
from labapp.domain.input_errors import refusal
from labapp.domain.rig import Device, Line
from labapp.files.rig.devices import device_message
from labapp.station.devices.actuator_output import ActuatorOutput
from labapp.station.devices.line_port import LinePort
from labapp.wording import Message
from labapp_drivers.interfaces import DeviceError, Instrument, Reading

_TRIES = 3  # failures in a row before a device is closed and opened again
_RECONNECT = 1.0  # s
_MOVE_LIFE = 0.25  # s after which a move that was not sent never is


class Answer(NamedTuple):
    """A reading and when it was taken; or, with no ``values``, the ``error`` in its place."""

    stamp: float
    values: Sequence[float] | None
    faults: Mapping[int, Message] | None = None
    error: Message | None = None


class DeviceHandle:
    """Polls and commands one device from the control loop itself, on a simulated clock.

    ``answers`` and ``read_backs`` are emptied at every control step, which bounds them. The
    latter holds an actuator's command as read back at each poll, or why it could not be.
    """

    def __init__(
        self, device: Device, instrument: Instrument, clock: Callable[[], float], polled: bool
    ) -> None:
        self.device = device
        self.answers: deque[Answer] = deque()
        self.read_backs: deque[ReadBack | Message] = deque()
        self.output_error: Message | None = None
        self.lines: LinePort | None = None
        self._instrument: Any = instrument
        self._clock = clock
        self._polled = polled and not device.scanned
        self._due = -math.inf if self._polled else math.inf
        self._failures = self._failed_moves = 0
        self._actuator: ActuatorOutput | None = None

    def use_lines(self, inputs: Sequence[Line], outputs: Sequence[Line]) -> None:
        """Exchange these digital lines at every poll. Opening switches the outputs off."""
        self._instrument.use_lines([each.line for each in inputs], [each.line for each in outputs])
        self.lines, self._due = LinePort(self.device.name, self._instrument), -math.inf
        if outputs:
            self.lines.ask([not each.active_high for each in outputs])

    def open(self, actuator: bool = False, required: bool = False) -> None:
        """Connect, and prove that the device answers. Nothing moves.

        An ``actuator``'s command is read back too; unless that is ``required``, it may fail.
        """
        try:
            self._instrument.open()
            if self._polled:
                self._read_once()
            if actuator:
                self._find_actuator(required)
            if self.lines and (failure := self.lines.exchange(self._clock())):
                raise failure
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

    def send(self, move: Move) -> None:
        """Send a move that the gate has made."""
        try:
            if self._actuator is not None:
                self._actuator.send(move)
            self._failed_moves = 0
            if move.read_after:
                self._due = -math.inf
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

    def set_lines(self, levels: Sequence[bool]) -> None:
        """Set the digital outputs."""
        if self.lines:
            self.lines.ask(levels)
            self.lines.write()

    def close(self) -> None:
        """Disconnect the device; its outputs stay as they were last set."""
        if self.lines:
            self.lines.write()
        self._instrument.close()

    def _find_actuator(self, required: bool) -> None:
        link = ActuatorOutput(self.device.name, self._instrument)
        try:
            self.read_backs.append(link.read_back(self._clock()))
        except DeviceError:
            if required:
                raise
        else:
            self._actuator, self._due = link, -math.inf

    def _read_once(self) -> None:
        """A port that was opened in mid-line may need a second try."""
        try:
            self._instrument.read()
        except DeviceError:
            self._instrument.read()

    def _poll(self, asked: float) -> None:
        device = self.device
        regular = self._polled or self._actuator is not None or self.lines is not None
        self._due = max(self._due + device.poll, asked) if regular else math.inf
        try:
            if self._failures >= (_TRIES if regular else 1):
                self._instrument.close()
                self._instrument.open()
            if self._polled or not regular:
                self._keep(self._instrument.read(), asked)
        except DeviceError as error:
            self.answers.append(Answer(asked, None, None, device_message(error, device.name)))
            if self.lines:
                self.lines.fail(error)
            self._fail(error, regular)
            return
        if self.lines and (failure := self.lines.exchange(self._clock())) and not self._polled:
            self._fail(failure, regular)  # where there are readings, they decide on reconnecting
            return
        try:
            if self._actuator is not None:
                self.read_backs.append(self._actuator.read_back(self._clock() - device.latency))
            self._failures = 0
        except DeviceError as error:
            # A device that still gives readings is not opened again, which would cost those.
            self._failures *= not self._polled
            self._fail(error, regular)

    def _fail(self, error: DeviceError, regular: bool) -> None:
        self._failures += 1
        if self._failures >= _TRIES and regular:
            self._due = self._clock() + _RECONNECT
        if self._actuator is not None:
            self.read_backs.append(device_message(error, self.device.name))

    def _keep(self, readings: Sequence[Reading], asked: float) -> None:
        device = self.device
        for reading in readings:
            # A polled value is dated by its request, so that a late reply shows as old.
            taken = self._clock() - reading.age if reading.age or len(readings) > 1 else asked
            found = (reading.faults or {}).items()
            faults = {at: device_message(fault, device.name) for at, fault in found}
            self.answers.append(Answer(taken - device.latency, reading.values, faults or None))


class ThreadedDeviceHandle(DeviceHandle):
    """A real device, served by a thread of its own so that it can delay no other.

    Only the newest move waits to be sent: each is absolute and replaces the one before.
    """

    def open(self, actuator: bool = False, required: bool = False) -> None:
        super().open(actuator, required)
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

    def send(self, move: Move) -> None:
        with self._lock:
            self._move = (move, self._clock())
        self._wake.set()

    def pulse(self) -> None:
        self._pulse = True
        self._wake.set()

    def set_lines(self, levels: Sequence[bool]) -> None:
        if self.lines:
            self.lines.ask(levels)
            self._wake.set()

    def close(self) -> None:
        self._closing = True
        self._wake.set()
        self._thread.join(5.0)
        super().close()

    def _run(self) -> None:
        while not self._closing or self._move:
            self._wake.wait(min(max(self._due - self._clock(), 0.0), 1.0))
            self._wake.clear()
            with self._lock:
                waiting, self._move = self._move, None
            if waiting and self._clock() - waiting[1] < _MOVE_LIFE:
                super().send(waiting[0])
            if self.lines and self._failures < _TRIES:
                self.lines.write()
            if self._pulse:
                self._pulse = False
                super().pulse()
            if self._scan:
                self._scan = False
                super().scan()
            super().serve(self._clock())


def wall_clock() -> Callable[[], float]:
    """A clock that counts seconds from now, with a fine resolution on Windows too."""
    began = time.perf_counter()
    return lambda: time.perf_counter() - began
