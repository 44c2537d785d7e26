"""Any Modbus transmitter: each input names its register, as in ``holding 7 int32``."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from labapp_drivers.interfaces import Bench, DeviceError, Driver, Reading, Setting, Settings
from labapp_drivers.modbus.bits import EXAMPLE_LINE
from labapp_drivers.modbus.client import ORDER_SETTINGS, ModbusInstrument, modbus_settings
from labapp_drivers.modbus.emulator import ModbusEmulator
from labapp_drivers.modbus.registers import MOST_READ, Register, blocks, register
from labapp_drivers.settings import completed
from labapp_drivers.transport import reading

SETTINGS = (
    *modbus_settings(),
    *ORDER_SETTINGS,
    Setting("status", optional=True),
    Setting("fault_mask", "integer", 0),
)


@dataclass(frozen=True)
class _Input:
    """With a ``sign`` bit, the register holds a magnitude, negative while that bit is set."""

    name: str
    register: Register
    sign: int | None


def _layout(settings: Settings, names: Sequence[str]) -> tuple[list[_Input], Register | None]:
    inputs = []
    for name in names:
        signed = re.fullmatch(r"(.*)\ssign\s+([0-9]{1,2})\s*", name, re.IGNORECASE)
        place, sign = (signed[1], int(signed[2])) if signed else (name, None)
        inputs.append(_Input(name, register(place, settings), sign))
    status = None if settings["status"] is None else register(settings["status"], settings)
    bits = 16 * (status.end - status.address) if status and status.kind != "float32" else 0
    signs = [each.sign for each in inputs if each.sign is not None]
    if (status and not bits) or settings["fault_mask"] >> bits or max(signs, default=-1) >= bits:
        raise DeviceError("device-status-needed")
    return inputs, status


class Transmitter(ModbusInstrument):
    """The driver of a Modbus transmitter.

    Gives the registers' numbers as they are; a channel's calibration scales them.
    """

    def __init__(self, settings: Settings, inputs: Sequence[str]) -> None:
        settings = completed(SETTINGS, settings)
        super().__init__(settings)
        self._inputs, self._status = _layout(settings, inputs)
        self._fault_mask = settings["fault_mask"]
        registers = [each.register for each in self._inputs]
        if self._status is None:
            self._blocks = blocks(registers)
        else:
            # Read apart, a sign could belong to the other side of a zero crossing.
            self._blocks = blocks([*registers, self._status], gap=MOST_READ)
            if len(self._blocks) > 1:
                raise DeviceError("device-status-apart", most=MOST_READ)

    def read(self) -> list[Reading]:
        values = self.client.read(self._blocks)
        return [reading(self._value(each, values) for each in self._inputs)]

    def _value(self, each: _Input, values: Mapping[Register, float]) -> float | DeviceError:
        status = int(values[self._status]) if self._status else 0
        if faults := status & self._fault_mask:
            bits = [bit for bit in range(32) if faults >> bit & 1]
            return DeviceError("device-status-fault", bits=bits)
        value = float(values[each.register])
        return -abs(value) if each.sign is not None and status >> each.sign & 1 else value


def _emulate(settings: Settings, names: Sequence[str], bench: Bench) -> ModbusEmulator:
    settings = completed(SETTINGS, {**settings, "port": ""})
    inputs, status = _layout(settings, names)

    def value(each: _Input) -> float:
        return bench.raw(each.name) if each.sign is None else abs(bench.raw(each.name))

    def signs() -> int:
        return sum({1 << e.sign for e in inputs if e.sign is not None and bench.raw(e.name) < 0})

    sources: dict[Register, Callable[[], float]] = {status: signs} if status else {}
    sources.update({each.register: partial(value, each) for each in inputs})
    return ModbusEmulator(settings, bench, sources)


DRIVER = Driver(
    "modbus",
    "Modbus transmitter (RTU or TCP)",
    Transmitter,
    SETTINGS,
    _emulate,
    example_input="holding 7 int32",
    poll=0.05,
    latency=0.05,
    example_line=EXAMPLE_LINE,
)
