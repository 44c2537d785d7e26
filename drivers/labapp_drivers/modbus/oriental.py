"""The Modbus positioner with the registers of Oriental Motor's AZ series."""

from labapp_drivers.interfaces import Setting, Settings
from labapp_drivers.modbus.client import modbus_settings
from labapp_drivers.modbus.positioner import Axis, positioner_driver
from labapp_drivers.modbus.registers import Register
from labapp_drivers.settings import within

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


DRIVER = positioner_driver("oriental-az", "Oriental Motor AZ", SETTINGS, _axis)
