"""The Modbus positioner with the registers of Oriental Motor's AZ series."""

from collections.abc import Sequence

from labapp_drivers.interfaces import Bench, Driver, Setting, Settings
from labapp_drivers.modbus.client import modbus_settings
from labapp_drivers.modbus.emulator import ModbusEmulator
from labapp_drivers.modbus.positioner import Axis, ModbusPositioner, axis_emulator
from labapp_drivers.modbus.registers import Register
from labapp_drivers.settings import completed, within

SETTINGS = (
    *modbus_settings(baud=115200),
    Setting("step", "length"),
    Setting("acceleration", "integer", 100_000),
)
_ABSOLUTE, _FULL_CURRENT, _APPLY_ALL = 1, 1000, 1


def _at(address: int) -> Register:
    return Register("holding", address, "int32")


def _axis(settings: Settings) -> Axis:
    """Direct data operation: sixteen registers from 0x58, which go out in one write."""
    step = within(settings, "step", 1e-9, 1000)
    acceleration = within(settings, "acceleration", 1, 1_000_000_000)
    return Axis(
        step=step,
        speed_step=step,
        position=_at(0xCC),
        target=_at(0x5C),
        speed=_at(0x5E),
        setpoint=_at(0xC6),
        alarm=_at(0x80),
        start=_at(0x66),
        constants={
            _at(0x58): 0,
            _at(0x5A): _ABSOLUTE,
            _at(0x60): acceleration,
            _at(0x62): acceleration,
            _at(0x64): _FULL_CURRENT,
            _at(0x66): _APPLY_ALL,
        },
    )


def _create(settings: Settings, inputs: Sequence[str]) -> ModbusPositioner:
    settings = completed(SETTINGS, settings)
    return ModbusPositioner(settings, inputs, _axis(settings))


def _emulate(settings: Settings, inputs: Sequence[str], bench: Bench) -> ModbusEmulator:
    settings = completed(SETTINGS, {**settings, "port": ""})
    return axis_emulator(settings, inputs, _axis(settings), bench)


DRIVER = Driver(
    "oriental-az",
    "Oriental Motor AZ",
    _create,
    SETTINGS,
    _emulate,
    example_input="position",
    poll=0.05,
    latency=0.02,
    moves=True,
)
