"""A positioning controller that takes an absolute target and a speed in registers."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, product

from labapp_drivers.interfaces import Bench, DeviceError, Driver, Reading, Setting, Settings
from labapp_drivers.modbus.bits import EXAMPLE_LINE
from labapp_drivers.modbus.client import ORDER_SETTINGS, ModbusInstrument, modbus_settings
from labapp_drivers.modbus.emulator import ModbusEmulator
from labapp_drivers.modbus.registers import Register, blocks, register
from labapp_drivers.settings import completed, require_inputs, within
from labapp_drivers.transport import is_value, reading

SETTINGS = (
    *modbus_settings(),
    *ORDER_SETTINGS,
    Setting("step", "length"),
    Setting("position"),
    Setting("target"),
    Setting("speed"),
    Setting("speed_scale", "number", 1.0),
    Setting("setpoint", optional=True),
    Setting("start", optional=True),
    Setting("start_value", "integer", 1),
    Setting("alarm", optional=True),
)


@dataclass(frozen=True)
class Axis:
    """A positioner's registers. Positions count in ``step`` (mm), speeds in ``speed_step`` (mm/s).

    ``setpoint`` is where the controller is holding, which under load is not quite ``position``.
    ``constants`` are written with every move; ``start`` is the one of them that sets it off.
    """

    step: float
    speed_step: float
    position: Register
    target: Register
    speed: Register
    setpoint: Register | None
    alarm: Register | None
    start: Register | None
    constants: Mapping[Register, float]


def axis_of(settings: Settings) -> Axis:
    """The axis that a rig file describes."""
    named = {
        name: register(settings[name], settings)
        for name in ("position", "target", "speed", "setpoint", "start", "alarm")
        if settings[name] is not None
    }
    written = [name for name in ("target", "speed", "start") if name in named]
    for name in written:
        if named[name].table != "holding":
            raise DeviceError("device-register-read-only", setting=name)
    watched = [name for name in ("position", "setpoint") if name in named]
    for one, other in (*combinations(written, 2), *product(written, watched)):
        a, b = named[one], named[other]
        if a.table == b.table and a.address < b.end and b.address < a.end:
            raise DeviceError("device-register-overlap", one=one, other=other)
    step, start = within(settings, "step", 1e-9, 1000), named.get("start")
    if start:
        start.encode(settings["start_value"])
    return Axis(
        step=step,
        speed_step=step / within(settings, "speed_scale", 1e-9, 1e9),
        position=named["position"],
        target=named["target"],
        speed=named["speed"],
        setpoint=named.get("setpoint"),
        alarm=named.get("alarm"),
        start=start,
        constants={start: settings["start_value"]} if start else {},
    )


class ModbusPositioner(ModbusInstrument):
    """The driver of a Modbus positioning controller.

    Its one input is ``position``, in mm.
    """

    def __init__(self, settings: Settings, inputs: Sequence[str], axis: Axis) -> None:
        super().__init__(settings)
        require_inputs(inputs, "position")
        self._count = len(inputs)
        self._axis = axis
        self.reads_back = axis.setpoint is not None
        # A float register takes any fraction of a count; a whole-number setpoint then rounds it.
        fractional = axis.target.kind == "float32"
        self.step = 0.0 if fractional else axis.step
        rounded = fractional and axis.setpoint is not None and axis.setpoint.kind != "float32"
        self.readback_tolerance = axis.step if rounded else 0.0
        self._watched = blocks(filter(None, (axis.position, axis.alarm)))
        # The write that sets the move off goes last, when the others are in place.
        self._written = sorted(
            blocks([axis.target, axis.speed, *axis.constants]),
            key=lambda block: (axis.start in block.registers, axis.target in block.registers),
        )

    def read(self) -> list[Reading]:
        axis, values = self._axis, self.client.read(self._watched)
        if axis.alarm and values[axis.alarm]:
            raise DeviceError("device-positioner-alarm", number=_both_bases(values[axis.alarm]))
        return [reading([self._millimetres(values[axis.position])] * self._count)]

    def commanded(self) -> float:
        # Never the target register: after a power cut it holds 0, wherever the actuator stands.
        held = self._axis.setpoint or self._axis.position
        position = self._millimetres(self.client.read(blocks([held]))[held])
        if math.isnan(position):
            raise DeviceError("device-no-value")
        return position

    def move(self, position: float, speed: float) -> None:
        if not (math.isfinite(position) and 0 <= speed < math.inf):
            raise DeviceError("device-move-invalid", position=position, speed=speed)
        axis = self._axis
        values = {
            **axis.constants,
            axis.target: position / axis.step,
            axis.speed: _speed_count(axis, speed),
        }
        # All is encoded first, so that a value which does not fit leaves nothing half written.
        writes = [
            (block.address, b"".join(each.encode(values[each]) for each in block.registers))
            for block in self._written
        ]
        for address, data in writes:
            self.client.write(address, data)

    def _millimetres(self, counts: float) -> float:
        """NaN for a fault mark, which would pass for a number once it is scaled."""
        return counts * self._axis.step if is_value(counts) else math.nan


def _speed_count(axis: Axis, speed: float) -> float:
    """What the speed register gets. It is rounded up, or the actuator would fall ever behind.

    It is never 0, which means "stop" to some controllers and "no limit" to others.
    """
    count = speed / axis.speed_step
    if axis.speed.kind == "float32":
        return max(count, 1e-6)
    # The division's own error must not add a count. What is infinite is refused when encoded.
    return max(math.ceil(round(count, 6)), 1) if math.isfinite(count) else count


def _both_bases(alarm: float) -> str:
    # Some makers list their alarms in hexadecimal.
    return f"{alarm} (0x{alarm:02X})" if isinstance(alarm, int) and alarm > 0 else str(alarm)


def axis_emulator(
    settings: Settings, inputs: Sequence[str], axis: Axis, bench: Bench
) -> ModbusEmulator:
    """A controller with these registers in front of the bench's actuator."""

    def position() -> float:
        return (bench.raw("position") if inputs else bench.commanded()) / axis.step

    def written(reached: set[Register], held: Mapping[Register, float]) -> None:
        if (axis.start or axis.target) in reached:
            bench.move(held[axis.target] * axis.step, held[axis.speed] * axis.speed_step)

    sources: dict[Register, Callable[[], float]] = {}
    if axis.setpoint:
        sources[axis.setpoint] = lambda: bench.commanded() / axis.step
    if axis.alarm:
        sources[axis.alarm] = lambda: 0
    sources[axis.position] = position
    writable = dict.fromkeys([axis.target, axis.speed, *axis.constants], 0.0)
    return ModbusEmulator(settings, bench, sources, writable, written)


def positioner_driver(
    name: str, title: str, known: tuple[Setting, ...], axis: Callable[[Settings], Axis]
) -> Driver:
    """The driver of a controller whose registers follow from these settings."""

    def create(settings: Settings, inputs: Sequence[str]) -> ModbusPositioner:
        settings = completed(known, settings)
        return ModbusPositioner(settings, inputs, axis(settings))

    def emulate(settings: Settings, inputs: Sequence[str], bench: Bench) -> ModbusEmulator:
        settings = completed(known, {**settings, "port": ""})
        return axis_emulator(settings, inputs, axis(settings), bench)

    return Driver(
        name,
        title,
        create,
        known,
        emulate,
        example_input="position",
        poll=0.05,
        latency=0.02,
        moves=True,
    )


DRIVER = replace(
    positioner_driver("modbus-positioner", "Modbus positioner", SETTINGS, axis_of),
    example_line=EXAMPLE_LINE,
)
