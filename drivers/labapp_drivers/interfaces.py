"""The interfaces that a driver implements. Drivers give raw values, and labapp calibrates them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, Protocol, runtime_checkable


class DeviceError(Exception):
    """A device failed. ``code`` and ``values`` are worded by the program that shows them."""

    def __init__(self, code: str, /, **values: Any) -> None:
        super().__init__(code, values)
        self.code = code
        self.values = values


@dataclass(frozen=True, slots=True)
class Reading:
    """A raw value for each input, taken ``age`` seconds before ``read`` returned.

    An input with no valid value is NaN, and ``faults`` says why, by its position.
    """

    values: Sequence[float]
    age: float = 0.0
    faults: Mapping[int, DeviceError] | None = None


class Instrument(Protocol):
    """A device that is read. One thread calls it, and no call waits without a time-out."""

    def open(self) -> None:
        """Connect, changing no command. It is called again, after ``close``, to reconnect."""

    def read(self) -> Sequence[Reading]:
        """The readings since the last call, oldest first: one, for a device that is polled."""

    def close(self) -> None:
        """Disconnect, changing no output. Never raises."""


@runtime_checkable
class Positioner(Instrument, Protocol):
    """A device that also moves an actuator.

    It may also have these attributes. They are no members here, as a driver need not have them.

    - ``reads_back`` (True): False if ``commanded`` only repeats the measured position.
    - ``step`` (0.0): the smallest change of position that can be commanded, in mm.
    - ``readback_tolerance`` (0.0): the largest error of ``commanded`` on a sound device, in mm.
    """

    def commanded(self) -> float:
        """The position (mm) that the device holds now. Sending it back moves nothing.

        It is called at every poll, so it must be quick and must not disturb a move.
        """

    def move(self, position: float, speed: float) -> None:
        """Start one short move to an absolute position (mm) at ``speed`` (mm/s). Never retried."""


@runtime_checkable
class Trigger(Protocol):
    """A device with a digital line for a camera."""

    def pulse(self) -> None:
        """Raise the line briefly, from the thread that reads the device."""


@runtime_checkable
class DigitalLines(Protocol):
    """A device with digital lines, for a handshake with the rig's controller. True is high."""

    def use_lines(self, inputs: Sequence[str], outputs: Sequence[str]) -> None:
        """Take the names of the lines in use, before ``open``. It touches no hardware."""

    def read_lines(self) -> Sequence[bool]:
        """The present level of each input. It is called at every poll, also with no inputs."""

    def write_lines(self, levels: Sequence[bool]) -> None:
        """Set the level of each output, once."""


class Bench(Protocol):
    """The simulated machine as an emulator sees it."""

    @property
    def lines(self) -> dict[str, bool]:
        """The level of each digital line in use, by its name. An emulator sets the outputs."""

    def raw(self, name: str) -> float:
        """What the input of that name reads now, in the device's own unit."""

    def answering(self) -> bool:
        """False while the instruments are to stay silent."""

    def commanded(self) -> float:
        """The position (mm) last commanded."""

    def move(self, position: float, speed: float) -> None:
        """Command the actuator."""


class Emulator(Protocol):
    """A device's wire protocol, with no I/O."""

    def receive(self, sent: bytes) -> bytes:
        """The device's answer to these bytes, which may be any piece of a request."""


@runtime_checkable
class Talker(Emulator, Protocol):
    """An emulator of a device that sends without being asked. It runs on the wall clock only."""

    def unasked(self) -> bytes:
        """The next frame of the stream."""


@dataclass(frozen=True)
class Setting:
    """A key of a device in a rig file. With no ``default`` it is required, unless ``optional``.

    ``seconds`` and ``length`` are written with a unit, and reach the driver in s and mm.
    """

    name: str
    kind: Literal["text", "integer", "number", "seconds", "length", "flag"] = "text"
    default: str | float | bool | None = None
    choices: Sequence[str] = ()
    optional: bool = False


Settings = Mapping[str, Any]


@dataclass(frozen=True)
class Driver:
    """A kind of device. Other packages name one in the entry-point group ``labapp.drivers``.

    ``create`` gets the settings and the inputs in use, touches no hardware, and raises
    ``DeviceError`` for what it cannot accept. ``poll`` and ``latency`` are defaults, in s.
    A driver whose devices have ``DigitalLines`` names one in ``example_line``.
    """

    name: str
    title: str
    create: Callable[[Settings, Sequence[str]], Instrument]
    settings: Sequence[Setting] = field(default_factory=tuple)
    emulator: Callable[[Settings, Sequence[str], Bench], Emulator] | None = None
    example_input: str = "1"
    poll: float = 0.05
    latency: float = 0.0
    moves: bool = False
    experimental: bool = False
    example_line: str = ""
