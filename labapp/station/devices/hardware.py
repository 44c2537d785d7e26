"""All the devices of a rig: real ones in threads, and virtual ones on a simulated clock."""

from collections.abc import Callable
from contextlib import ExitStack

from labapp.control.gate import Move
from labapp.domain.input_errors import InputError, InputProblem, Place
from labapp.domain.rig import Device, Rig
from labapp.files.rig.devices import inputs_of, installed_drivers
from labapp.station.devices.device_handles import DeviceHandle, ThreadedDeviceHandle, wall_clock
from labapp.station.devices.handshake import HandshakeExchange
from labapp.station.devices.locks import lock_rig
from labapp.station.devices.virtual_rig import VirtualRig


class Hardware:
    """The open connections to a rig's devices.

    Opens every device, or none. ``moves`` is false where labapp only monitors.
    """

    def __init__(self, rig: Rig, virtual: VirtualRig | None, moves: bool) -> None:
        self.virtual = virtual
        self.ports: list[DeviceHandle] = []
        self._rig = rig
        self._steps = 0
        self._now = 0.0
        self._clock: Callable[[], float] = (lambda: self._now) if virtual else wall_clock()
        self._jacks = set() if rig.manual else {jack.device for jack in rig.actuators}
        self._jacks |= {rig.axial_actuator.device} if rig.axial_actuator else set()
        driven = self._jacks if moves else set()
        with ExitStack() as opened:
            if virtual:
                opened.callback(virtual.close)
            else:
                opened.enter_context(lock_rig(rig))
            self._open_all(driven, opened)
            self.handshake = HandshakeExchange(rig.handshake, self.ports)
            opened.callback(self.handshake.close)
            self._opened = opened.pop_all()
        self._driven = [port for port in self.ports if port.device.name in driven]

    @property
    def now(self) -> float:
        """The time in s, by the simulated clock or the wall clock."""
        return self._clock()

    def tick(self) -> float:
        """Let one period pass on a virtual rig; poll what is due. Returns the time."""
        if self.virtual:
            self._steps += 1
            self._now = self._steps * self._rig.period
            self.virtual.instruments.advance(self._rig.period)
        now = self._clock()
        for port in self.ports:
            port.serve(now)
        return now

    def send(self, move: Move) -> None:
        """Send a move to each actuator that it has a position for."""
        for port in self._driven:
            if port.device.name in move.positions:
                port.send(move)

    def pulse(self) -> None:
        """Fire the cameras' trigger."""
        for port in self.ports:
            if self._rig.trigger and port.device.name == self._rig.trigger[0]:
                port.pulse()

    def close(self) -> None:
        """Disconnect every device. Only the handshake's outputs change."""
        self._opened.close()

    def _open_all(self, driven: set[str], opened: ExitStack) -> None:
        faults: list[InputProblem] = []
        for device in () if self._rig.followed else self._rig.devices:
            triggers = self._rig.trigger is not None and self._rig.trigger[0] == device.name
            used = device.name in (*driven, *self._rig.handshake.devices)
            if not (inputs_of(self._rig, device.name) or triggers or used):
                continue
            port = self._port(device)
            if device.name in self._rig.handshake.devices:
                port.use_lines(*self._rig.handshake.on(device.name))
            try:
                port.open(device.name in self._jacks, required=device.name in driven)
            except InputError as error:
                faults += error.at(Place(self._rig.file)).faults
            else:
                opened.callback(port.close)
                self.ports.append(port)
        if faults:
            raise InputError(*faults)

    def _port(self, device: Device) -> DeviceHandle:
        inputs, stepwise = inputs_of(self._rig, device.name), self._rig.stepwise
        polled = bool(inputs) and not (stepwise and stepwise.logger == device.name)
        if self.virtual:
            return DeviceHandle(device, self.virtual.instrument(device), self._clock, polled)
        instrument = installed_drivers()[device.driver].create(device.settings, inputs)
        return ThreadedDeviceHandle(device, instrument, self._clock, polled)
