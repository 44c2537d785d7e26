"""The simulated machine behind a simulated or emulated rig, and its ties to the rig's devices."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace

from labapp.domain.input_errors import InputError, refusal
from labapp.domain.rig import Channel, Device, Rig
from labapp.domain.specimen import Specimen
from labapp.files.rig.devices import device_message, inputs_of, installed_drivers
from labapp.files.specimen.reader import load_specimen
from labapp.mechanics.specimen.models import specimen_model
from labapp.wording import Message
from labapp_drivers.interfaces import DeviceError, Emulator, Instrument, Talker
from labapp_drivers.serving import Served, serve
from labapp_drivers.simulated import SimulatedDevice
from labapp_drivers.simulated.axial_jack import PierProperties
from labapp_drivers.simulated.instruments import FRAME_GAUGES, PAIR, Instruments, signal_of
from labapp_drivers.simulated.machine import Machine, MachineProperties
from labapp_drivers.synchronous_emulator import in_step

_PRACTICE_SPECIMEN = "usami-2010"
_STRAINS = ("strain", "core", "flange1", "flange2")
_USUAL_AXIAL_RATIO = 0.1  # of a pier whose section is not given


class DeviceBench:
    """The machine as one device reads it: through the inverse of each channel's calibration.

    An ``axial`` device commands the axial jack, and any other the main actuator.
    """

    def __init__(
        self, instruments: Instruments, channels: list[tuple[Channel, str]], axial: bool = False
    ) -> None:
        self.lines: dict[str, bool] = {}
        self._instruments = instruments
        self.shunts: Mapping[str, float] = {}
        jack = instruments.machine.jack if axial else None
        self._servo = jack or instruments.machine
        self._stroke = "axial_stroke" if jack else "stroke"
        self._inputs = {channel.input: (signal, channel) for channel, signal in channels}

    def raw(self, name: str) -> float:
        """What the input of that name reads now."""
        signal, channel = self._inputs.get(name, ("", None))
        if channel is None:
            return self._instruments.read(self._stroke) if name == "position" else 0.0
        return self._raw_of(channel, self._instruments.read(signal) if signal else 0.0)

    def _raw_of(self, channel: Channel, value: float) -> float:
        return channel.calibration.raw(value + self.shunts.get(channel.name, 0.0))

    def answering(self) -> bool:
        """False while the link is lost."""
        return self._instruments.answering

    def commanded(self) -> float:
        """The position that the servo holds now, in mm as the positioner counts."""
        return self._servo.setpoint - self._servo.origin

    def move(self, position: float, speed: float) -> None:
        """Command the actuator."""
        self._servo.move(position, speed)


class LoggerBench(DeviceBench):
    """The machine as a scanned logger reads it. The gauge that can break is its first strain's.

    A ``core`` gauge reads the strain at its position along ``specimen``.
    """

    def __init__(
        self, instruments: Instruments, channels: list[tuple[Channel, str]], specimen: Specimen
    ) -> None:
        super().__init__(instruments, channels)
        self._core = {channel.input: channel for channel, signal in channels if signal == "core"}
        strains = (channel.input for channel, signal in channels if signal in _STRAINS)
        self._breakable = next(strains, None)
        self._length, self._stiffness = specimen.length or 1000.0, specimen.stiffness or math.inf

    def raw(self, name: str) -> float:
        if self._instruments.gauge_open and name == self._breakable:
            return math.nan
        if (gauge := self._core.get(name)) is None:
            return super().raw(name)
        strain = self._instruments.core_strain(gauge.position or 0.0, self._length, self._stiffness)
        return self._raw_of(gauge, strain)

    def answering(self) -> bool:
        return super().answering() and not self._instruments.logger_silent


class VirtualRig:
    """The simulated machine and the emulators that take the place of a rig's hardware.

    ``substitute`` names the specimen that is simulated where the test's own cannot be. ``shunts``
    are added to the values of the channels that they name.
    """

    def __init__(self, rig: Rig, specimen: Specimen | None, seed: int, noise_seed: str) -> None:
        self.substitute: str | None = None
        self.shunts: Mapping[str, float] = {}
        modelled = specimen
        try:
            model = specimen_model(specimen, seed) if specimen else None
        except InputError:
            model = None
        if model is None:
            modelled = load_specimen(_PRACTICE_SPECIMEN)
            model, self.substitute = specimen_model(modelled, seed), modelled.name
        build = MachineProperties(
            **rig.machine,
            cosine=specimen.deformation_per_sway if specimen and rig.steers_by_sway else 1.0,
            axial_load=specimen.axial_load.value if specimen and specimen.axial_load else 0.0,
        )
        self.machine = Machine(model, build, _pier(rig, specimen, modelled))
        self.signals = _signals(rig)
        gauges = (self.signals[gauge.name] for gauge in rig.measured(rig.deformation))
        from_floor = any(signal in FRAME_GAUGES for signal in gauges)
        self.instruments = Instruments(self.machine, noise_seed, rig.steers_by_sway, from_floor)
        self._rig, self._modelled = rig, modelled
        self._served: list[Served] = []
        self.lines: dict[str, dict[str, bool]] = {device.name: {} for device in rig.devices}
        """The levels of the handshake's lines, by device. The inputs are on, until a fault."""
        for line in rig.handshake.outputs:
            self.lines[line.device][line.line] = not line.active_high
        self.instruments.on_interlock = self._switch_inputs
        self._switch_inputs(True)

    def instrument(self, device: Device) -> Instrument:
        """The device's own driver in front of its emulator, or the machine read directly."""
        inputs = inputs_of(self._rig, device.name)
        if device.driver == "simulated":
            return SimulatedDevice(inputs, self._bench(device))
        emulator = self._emulator(device)
        port = self._serve(device, emulator, pty=False)
        if not isinstance(emulator, Talker):
            port = in_step(port, emulator)
        return installed_drivers()[device.driver].create({**device.settings, "port": port}, inputs)

    def serve(self, device: Device, pty: bool = False) -> str:
        """Start a device's emulator, and return its address."""
        return self._serve(device, self._emulator(device), pty)

    def close(self) -> None:
        """Stop the emulators."""
        for served in self._served:
            served.close()

    def _emulator(self, device: Device) -> Emulator:
        emulator = installed_drivers()[device.driver].emulator
        if emulator is None:
            raise refusal(Message("no-emulator", device=device.name))
        try:
            return emulator(device.settings, inputs_of(self._rig, device.name), self._bench(device))
        except DeviceError as error:
            raise refusal(device_message(error, device.name)) from None

    def _serve(self, device: Device, emulator: Emulator, pty: bool) -> str:
        try:
            self._served.append(serve(emulator, pty))
        except DeviceError as error:
            raise refusal(device_message(error, device.name)) from None
        return self._served[-1].address

    def _bench(self, device: Device) -> DeviceBench:
        channels = [
            (c, self.signals[c.name]) for c in self._rig.channels if c.device == device.name
        ]
        jack = self._rig.axial_actuator
        bench = DeviceBench(self.instruments, channels, bool(jack and jack.device == device.name))
        stepped = self._rig.stepwise and self._rig.stepwise.logger == device.name
        if (device.scanned or stepped) and self._modelled:
            bench = LoggerBench(self.instruments, channels, self._modelled)
        bench.shunts = self.shunts
        bench.lines = self.lines[device.name]
        return bench

    def _switch_inputs(self, closed: bool) -> None:
        """An open interlock switches off the input of that name, or else the first one."""
        inputs = self._rig.handshake.inputs
        opened = [line for line in inputs if line.name == "interlock"] or inputs[:1]
        for line in inputs:
            self.lines[line.device][line.line] = line.active_high == (closed or line not in opened)


def without_idle_axial(rig: Rig, specimen: Specimen | None) -> Rig:
    """The rig without its axial load cell and actuator, if this specimen has no axial load."""
    name = rig.axial_force
    if name is None or rig.followed or (specimen and specimen.axial_load):
        return rig
    used = name in rig.limits or any(c.formula and name in c.formula.names for c in rig.channels)
    kept = (
        rig.channels if used or not rig.simulated else [c for c in rig.channels if c.name != name]
    )
    return replace(rig, axial_force=None, axial_actuator=None, channels=tuple(kept))


def _pier(rig: Rig, specimen: Specimen | None, modelled: Specimen | None) -> PierProperties | None:
    """The pier under the rig's axial actuator. ``modelled`` gives its lateral behaviour."""
    if rig.axial_actuator is None:
        return None
    load = specimen.axial_load.value if specimen and specimen.axial_load else 0.0
    squash_load = specimen.pier.squash_load if specimen and specimen.pier else None
    return PierProperties(
        height=(specimen and specimen.length) or math.inf,
        yield_force=(modelled and modelled.yield_force) or 1.0,
        lateral_stiffness=(modelled and modelled.stiffness) or 1.0,
        axial_load=load,
        squash_load=squash_load or load / _USUAL_AXIAL_RATIO or math.inf,
        jack_length=rig.axial_jack_length or math.inf,
        initial_sway=specimen.earlier.deformation if specimen else 0.0,
    )


def _signals(rig: Rig) -> dict[str, str]:
    """What each measured channel reads on the machine: as the file says, else by its role."""
    signals = {channel.name: "" for channel in rig.channels if channel.device}
    cells, jack = rig.measured(rig.uncorrected_force or rig.force), rig.axial_actuator
    by_role: list[tuple[list[Channel], Callable[[int], str]]] = [
        (rig.measured(rig.deformation), lambda n: PAIR[n % 2]),
        (cells, lambda n: "load" if len(cells) == 1 else f"load{n % 2 + 1}"),
        (rig.measured(rig.axial_force) if rig.axial_force else [], lambda n: "axial"),
        (rig.measured(jack.stroke) if jack else [], lambda n: "axial_stroke"),
        (rig.measured(rig.settlement) if rig.settlement else [], lambda n: "settlement"),
        (rig.measured(rig.stroke) if rig.stroke else [], lambda n: "stroke"),
        *((rig.measured(j.stroke), lambda n: "stroke") for j in rig.actuators if j.stroke),
    ]
    for channels, signal in by_role:
        signals |= {channel.name: signal(n) for n, channel in enumerate(channels)}
    for channel in (channel for channel in rig.channels if channel.device):
        direct = channel.input if rig.device(channel.device).driver == "simulated" else ""
        strain = "strain" if channel.unit in ("µε", "με", "ue", "microstrain") else ""
        signals[channel.name] = (
            signal_of(channel.simulate or direct) or signals[channel.name] or strain
        )
    return signals
