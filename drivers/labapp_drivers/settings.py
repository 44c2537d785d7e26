"""The settings that serial and TCP drivers share, and checks on settings and inputs."""

import re
from collections.abc import Hashable, Sequence
from typing import Any

from labapp_drivers.interfaces import DeviceError, Setting, Settings


def port_settings(
    baud: int = 9600, data_bits: int = 8, parity: str = "none", timeout: float = 0.5
) -> tuple[Setting, ...]:
    """Where a device is and how its line is set, with the device's factory values."""
    return (
        Setting("port"),
        Setting("baud", "integer", baud),
        Setting("data_bits", "integer", data_bits),
        Setting("parity", "text", parity, ("none", "even", "odd")),
        Setting("stop_bits", "integer", 1),
        Setting("timeout", "seconds", timeout),
    )


def completed(declared: Sequence[Setting], given: Settings) -> dict[str, Any]:
    """A value for every declared setting: as given, the default, or None if it is optional."""
    values = {}
    for setting in declared:
        value = given.get(setting.name)
        if value is None:
            value = setting.default
        if value is None and not setting.optional:
            raise DeviceError("device-setting-missing", setting=setting.name)
        if value is not None and setting.choices and value not in setting.choices:
            raise DeviceError(
                "device-setting-choice",
                setting=setting.name,
                value=value,
                choices=list(setting.choices),
            )
        values[setting.name] = value
    return values


def within(settings: Settings, name: str, low: float, high: float) -> Any:
    """The setting's value, which must lie from ``low`` to ``high``."""
    if not low <= settings[name] <= high:
        raise DeviceError(
            "device-setting-range", setting=name, value=settings[name], low=low, high=high
        )
    return settings[name]


def numbered(inputs: Sequence[str], low: int, high: int) -> list[int]:
    """Inputs that are named by a number from ``low`` to ``high``."""
    for name in inputs:
        if not re.fullmatch("[0-9]{1,6}", name) or not low <= int(name) <= high:
            raise DeviceError("device-input-number", input=name, low=low, high=high)
    return [int(name) for name in inputs]


def require_distinct(names: Sequence[str], lines: Sequence[Hashable]) -> None:
    """Refuse two names for one digital line. ``lines`` has the line that each name stands for."""
    for at, name in enumerate(names):
        if lines[at] in lines[:at]:
            raise DeviceError("device-line-twice", line=name)


def require_inputs(inputs: Sequence[str], *choices: str) -> None:
    """Refuse an input that is not one of ``choices``."""
    for name in inputs:
        if name not in choices:
            raise DeviceError("device-input-choice", input=name, choices=list(choices))
