"""A rig as its file describes it: devices, channels, their roles and limits."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from labapp.domain.calibration import Calibration
from labapp.domain.formula import Formula
from labapp.domain.limits import Limit

ChannelClass = Literal["control", "limit", "record"]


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
    simulate: str = ""


@dataclass(frozen=True)
class Actuator:
    """A jack: the device that takes its commands, and the channels that watch it."""

    name: str
    device: str
    stroke: str | None
    force: str | None = None
    lag: float = 0.1


@dataclass(frozen=True)
class ScanRule:
    """When the slow loggers are scanned: at places of the loop, and ``every`` so many mm."""

    at: tuple[str, ...] = ("peak", "zero-force")
    every: float | None = None
    hold: bool = True


@dataclass(frozen=True)
class Rig:
    """``limits`` are keyed by ``force``, ``stroke``, ``deformation`` or a channel's name.

    ``frame_stiffness`` (kN/mm) is the least, and ``slack`` (mm) the most, that the frame may
    have. ``machine`` holds the settings of the simulated machine behind a virtual rig.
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
    scan: ScanRule = ScanRule()
    period: float = 0.02
    max_rate: float = 5.0
    max_skew: float = 1.0
    frame_stiffness: float = 100.0
    slack: float = 1.0
    quiet_force: float | None = None
    emulated: bool = False
    machine: Mapping[str, float] = field(default_factory=dict)
    file: str = field(default="", compare=False)
    text: str = field(default="", compare=False, repr=False)

    @property
    def simulated(self) -> bool:
        """Whether no real machine stands behind this rig."""
        return self.emulated or all(device.driver == "simulated" for device in self.devices)

    @property
    def steers_by_sway(self) -> bool:
        """Whether targets refer to another channel than the specimen's own deformation."""
        return self.control != self.deformation

    @property
    def control_poll(self) -> float:
        """The longest poll interval among the gauges that steer, in s."""
        return max(self.device(gauge.device).poll for gauge in self.measured(self.control))

    def channel(self, name: str) -> Channel:
        """The channel of that name."""
        return next(channel for channel in self.channels if channel.name == name)

    def device(self, name: str | None) -> Device:
        """The device of that name."""
        return next(device for device in self.devices if device.name == name)

    def measured(self, name: str) -> list[Channel]:
        """The measured channels that a channel is made from, each once."""
        channel = self.channel(name)
        if channel.formula is None:
            return [channel]
        parts = {p.name: p for used in channel.formula.names for p in self.measured(used)}
        return list(parts.values())
