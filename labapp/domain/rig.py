"""A rig as its file describes it: devices, channels, their roles and limits."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Literal

import numpy as np

from labapp.domain.calibration import SENSORS_FOLLOW, Calibration, Sensor
from labapp.domain.formula import Formula
from labapp.domain.limits import Limit
from labapp.wording import Message

ChannelClass = Literal["control", "limit", "record"]
_CLOSING_STEPS = 5  # that an excursion needs for the frame's flexing, and to close in on its target
FOLLOW_FILE = "follow-file"


@dataclass(frozen=True)
class Device:
    """An instrument or an actuator's controller. ``settings`` go to its driver. Times in s.

    A ``scanned`` device is read only in short holds, and its scans are numbered rows.
    """

    name: str
    driver: str
    settings: Mapping[str, object] = field(default_factory=dict)
    poll: float = 0.05
    latency: float = 0.0
    scanned: bool = False


@dataclass(frozen=True)
class Channel:
    """A measured channel (``device`` and ``input``) or a derived one (``formula``).

    Lengths are in mm and forces in kN. ``travel`` bounds the reading before zeroing. ``follows``
    says that the gauge moves with the specimen, so that the checks of motion apply to it.
    ``position`` is its place along the specimen, in the row of sensors that ``profile`` names.
    """

    name: str
    unit: str
    device: str | None = None
    input: str = ""
    calibration: Calibration = field(default_factory=Calibration)
    formula: Formula | None = None
    kind: ChannelClass = "record"
    follows: bool = False
    zero: bool = True
    travel: tuple[float, float] | None = None
    resolution: float = 0.0
    noise: float = 0.0
    serial: str = ""
    calibrated: str = ""
    sensor: Sensor | None = None
    simulate: str = ""
    position: float | None = None
    profile: str = ""


@dataclass(frozen=True)
class Actuator:
    """An actuator: the device that takes its commands, and the channels that measure it."""

    name: str
    device: str
    stroke: str | None
    force: str | None = None
    lag: float = 0.1


@dataclass(frozen=True)
class AxialActuator:
    """The actuator that carries a pier's axial load. A growing stroke presses on the pier.

    ``stiffness`` is the least and the greatest load (kN) that one mm of its stroke adds. It may
    travel ``slack`` (mm) before the load begins to rise. Applying or releasing the load takes at
    least ``ramp_time`` (s).
    """

    name: str
    device: str
    stroke: str
    stiffness: tuple[float, float]
    lag: float = 0.1
    max_rate: float = 1.0
    slack: float = 0.0
    ramp_time: float = 10.0


@dataclass(frozen=True)
class ScanRule:
    """When the slow loggers are scanned: at places of the loop, and ``every`` so many mm."""

    at: tuple[str, ...] = ("peak", "zero-force")
    every: float | None = None
    hold: bool = True


@dataclass(frozen=True)
class Stepwise:
    """Step-wise loading: the ``logger`` is scanned after at most ``step`` mm of stroke.

    The rig first stands for ``settle``, and a scan takes ``scan_time``. In a hold, scans are
    ``idle`` apart. A value that has not come after ``patience`` is stale. Times are in s.
    """

    logger: str
    step: float
    settle: float = 0.5
    scan_time: float = 0.0
    idle: float = 5.0
    patience: float = 5.0


@dataclass(frozen=True)
class Line:
    """A signal of the handshake, on one digital ``line`` of a device.

    An input with ``allow_unload`` may be off while a load is being taken off.
    """

    name: str
    device: str
    line: str
    active_high: bool = True
    allow_unload: bool = False


@dataclass(frozen=True)
class Handshake:
    """The digital signals from and to the rig's controller.

    Every input must be on for the rig to move. The outputs are named ``running``, ``tripped`` and
    ``heartbeat``. The last changes its level every ``beat`` seconds.
    """

    inputs: tuple[Line, ...] = ()
    outputs: tuple[Line, ...] = ()
    beat: float = 0.5

    @property
    def devices(self) -> list[str]:
        """The names of the devices that have any of its lines."""
        return list(dict.fromkeys(line.device for line in (*self.inputs, *self.outputs)))

    def on(self, device: str) -> tuple[list[Line], list[Line]]:
        """The inputs and the outputs on one device."""
        inputs = [line for line in self.inputs if line.device == device]
        return inputs, [line for line in self.outputs if line.device == device]


@dataclass(frozen=True)
class Rig:
    """A test rig: its devices, channels, actuators, limits and the settings of its guards.

    ``limits`` are keyed by ``force``, ``stroke``, ``deformation`` or a channel's name.

    ``frame_stiffness`` (kN/mm) is the least, and ``slack`` (mm) the most, that the frame may
    have. A standing actuator is within ``servo_offset`` (mm) of its command. In a rigid frame,
    the control channel would move ``lever`` mm for each mm of stroke. ``channels`` come each after
    those that it is made from. ``trigger`` is a camera trigger's device and rule. ``machine``
    holds the settings of the simulated machine behind a virtual rig.

    ``actuators`` load the specimen sideways or along its length, and never include the
    ``axial_actuator``. With ``axial_jack_length`` (mm), ``force`` is corrected for the tilt of a
    pier's axial jack, and ``uncorrected_force`` is the load cell's own channel. ``settlement``
    measures how far a pier's top has come down. ``lines`` has the line of each key in the file.
    """

    name: str
    devices: tuple[Device, ...]
    channels: tuple[Channel, ...]
    deformation: str
    force: str
    control: str
    actuators: tuple[Actuator, ...] = ()
    limits: Mapping[str, Limit] = field(default_factory=dict)
    axial_force: str | None = None
    axial_actuator: AxialActuator | None = None
    axial_jack_length: float | None = None
    uncorrected_force: str | None = None
    settlement: str | None = None
    scan: ScanRule = ScanRule()
    trigger: tuple[str, ScanRule] | None = None
    handshake: Handshake = Handshake()
    stepwise: Stepwise | None = None
    period: float = 0.02
    sample_interval: float = 0.02
    max_rate: float = 5.0
    max_skew: float = 1.0
    frame_stiffness: float = 100.0
    slack: float = 1.0
    quiet_force: float | None = None
    quiet_travel: float | None = None
    parting: float = 0.5
    servo_offset: float = 1.0
    following: float = 0.3  # mm by which that distance may change, beside the actuator's lag
    lever: float = 1.0
    gate: float | None = None
    emulated: bool = False
    machine: Mapping[str, float] = field(default_factory=dict)
    file: str = field(default="", compare=False)
    text: str = field(default="", compare=False, repr=False)
    sensor_text: str = field(default="", compare=False, repr=False)
    lines: Mapping[str, int] = field(default_factory=dict, compare=False, repr=False)

    @property
    def simulated(self) -> bool:
        """Whether no real machine stands behind this rig."""
        return self.emulated or all(device.driver == "simulated" for device in self.devices)

    @property
    def followed(self) -> Device | None:
        """The device that is a file which another program writes, if the rig has one."""
        return next((device for device in self.devices if device.driver == FOLLOW_FILE), None)

    @property
    def steers_by_sway(self) -> bool:
        """Whether targets refer to another channel than the specimen's own deformation."""
        return self.control != self.deformation

    @property
    def manual(self) -> bool:
        """Whether a person pumps the jack."""
        return any(self.device(jack.device).driver == "manual" for jack in self.actuators)

    @property
    def stroke(self) -> str | None:
        """The channel of the first actuator's stroke, or one that is named so."""
        if self.actuators and self.actuators[0].stroke:
            return self.actuators[0].stroke
        return next((channel.name for channel in self.channels if channel.name == "stroke"), None)

    @property
    def control_poll(self) -> float:
        """The longest poll interval among the gauges that steer and the strokes, in s."""
        jacks = () if self.manual else self.actuators
        names = [self.control, *(jack.stroke for jack in jacks if jack.stroke)]
        devices = [part.device for name in names for part in self.measured(name)]
        return max(self.device(name).poll for name in [*devices, *(j.device for j in jacks)])

    @property
    def stored_text(self) -> str:
        """The file as written, and then the library's entries in use. It needs no other file."""
        return self.text + SENSORS_FOLLOW + self.sensor_text if self.sensor_text else self.text

    def sensor_warnings(self, day: date) -> list[Message]:
        """The warnings of sensors that are overdue on that day, or failed a shunt check."""
        first = {c.sensor: c.name for c in reversed(self.channels) if c.sensor}
        return [
            found for sensor in reversed(first) for found in sensor.warnings(day, first[sensor])
        ]

    def scan_seconds(self, path: float) -> float:
        """About how long a step-wise rig stands for scans, while the control moves ``path`` mm."""
        if (stepwise := self.stepwise) is None or not path:
            return 0.0
        steps = (path / self.lever + self.slack) / stepwise.step + _CLOSING_STEPS
        lag = max((jack.lag for jack in self.actuators), default=0.0)
        return steps * (stepwise.settle + stepwise.scan_time + lag + 3 * self.period)

    def is_stepped(self, name: str) -> bool:
        """Whether a channel changes only with the scans of step-wise loading."""
        logger = self.stepwise and self.stepwise.logger
        return any(part.device == logger for part in self.measured(name))

    def without_correction(self) -> "Rig":
        """The same rig, with the load cell's own channel as its force."""
        if self.uncorrected_force is None:
            return self
        return replace(self, force=self.uncorrected_force, uncorrected_force=None)

    def channel(self, name: str) -> Channel:
        """The channel of that name."""
        return self._formulas.channels[name]

    def device(self, name: str | None) -> Device:
        """The device of that name."""
        return next(device for device in self.devices if device.name == name)

    def measured(self, name: str) -> list[Channel]:
        """The measured channels that a channel is made from, each once."""
        return list(self._formulas.measured(name).values())

    def is_scanned(self, name: str) -> bool:
        """Whether a channel has values only in the scans of a slow logger."""
        devices = dict.fromkeys(part.device for part in self.measured(name))
        return any(self.device(device).scanned for device in devices)

    def weights(self, name: str) -> dict[str, float]:
        """How much a channel changes with each measured channel in it, near their zeros."""
        formulas = self._formulas
        rest = formulas.value(name, None)
        return {moved: formulas.value(name, moved) - rest for moved in formulas.measured(name)}

    def averaged(self, name: str) -> tuple[str, ...]:
        """The gauges of which a channel is the plain mean: one, a pair or more; else none."""
        weights = self.weights(name)
        share = 1 / max(len(weights), 1)
        return tuple(weights) if all(abs(w - share) < 1e-9 for w in weights.values()) else ()

    def pairs(self) -> list[tuple[str, ...]]:
        """The groups of following gauges that are averaged, and so should agree."""
        groups = {self.averaged(channel.name): None for channel in self.channels if channel.formula}
        return [g for g in groups if len(g) > 1 and all(self.channel(name).follows for name in g)]

    @cached_property
    def _formulas(self) -> "_Formulas":
        return _Formulas(self.channels)


def noise_band(rig: Rig, name: str) -> float:
    """By how much two readings of a channel may differ while nothing moves."""
    parts = ((rig.channel(part), abs(weight)) for part, weight in rig.weights(name).items())
    return sum(weight * max(2.5 * part.resolution, 6 * part.noise) for part, weight in parts)


class _Formulas:
    """Follows a rig's formulas back to its measured channels.

    Every answer is kept. Otherwise a chain of formulas that use each other more than once would
    double the work at each link.
    """

    def __init__(self, channels: tuple[Channel, ...]) -> None:
        self.channels = {channel.name: channel for channel in reversed(channels)}
        self._measured: dict[str, dict[str, Channel]] = {}
        self._values: dict[tuple[str, str | None], float] = {}

    def measured(self, name: str) -> dict[str, Channel]:
        """The measured channels in a channel, by name, in the order of their first use."""
        if name not in self._measured:
            channel = self.channels[name]
            parts = {} if channel.formula else {name: channel}
            for used in channel.formula.names if channel.formula else ():
                parts |= self.measured(used)
            self._measured[name] = parts
        return self._measured[name]

    def value(self, name: str, moved: str | None) -> float:
        """A channel's value when the measured channel ``moved`` reads 1, and all others 0."""
        formula = self.channels[name].formula
        if formula is None:
            return float(name == moved)
        key = name, moved if moved in self.measured(name) else None
        if key not in self._values:
            inputs = {used: self.value(used, moved) for used in formula.names}
            with np.errstate(all="ignore"):
                self._values[key] = float(formula(inputs))
        return self._values[key]
