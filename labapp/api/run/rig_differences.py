"""Lists how a rig differs from the one that a record was made with, before its test is resumed.

Every field is compared unless it is listed here as harmless, so a new setting is never missed.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, is_dataclass
from typing import Any

from labapp.domain.calibration import Calibration
from labapp.domain.limits import Limit
from labapp.domain.rig import Device, Handshake, Rig
from labapp.files.rig.devices import installed_drivers
from labapp.files.rig.keys import GUARDS
from labapp.planning.file_keys import by_name
from labapp.wording import Message

# Labels, the simulated machine, and what is compared in its own way or belongs to the layout.
_SKIPPED = frozenset(
    {"name", "file", "text", "lines", "calibrated", "machine", "simulate", "sample_interval"}
    | {"devices", "settings", "channels", "calibration", "formula", "actuators", "limits"}
    | {"sensor", "sensor_text"}
)
# How a device is reached. If one of these is wrong, the device does not answer at all.
_CONNECTION = frozenset({"port", "baud", "data_bits", "parity", "stop_bits", "xon_xoff"})
_UNITS = {
    **dict.fromkeys(("period", "poll", "latency", "lag", "seconds", "ramp_time"), "s"),
    **dict.fromkeys(("max_skew", "slack", "quiet_travel", "parting", "gate"), "mm"),
    **dict.fromkeys(("every", "length", "position", "servo_offset", "following"), "mm"),
    "max_rate": "mm/s",
    **dict.fromkeys(("beat", "settle", "scan_time", "idle", "patience"), "s"),
    "step": "mm",
    "axial_jack_length": "mm",
    **dict.fromkeys(("frame_stiffness", "stiffness"), "kN/mm"),
    "quiet_force": "kN",
}
_IN_CHANNEL_UNIT = ("travel", "resolution", "noise")
_ROLE_UNITS = {"deformation": "mm", "stroke": "mm", "force": "kN"}


@dataclass(frozen=True)
class _Setting:
    value: Any = None
    unit: str = ""


def rig_differences(recorded: Rig, present: Rig) -> list[Message]:
    """Each changed limit, calibration and setting, with its old and its new value.

    The two rigs must have the same channels.
    """
    found = []
    units = {channel.name: channel.unit for channel in present.channels} | _ROLE_UNITS
    for name in {**recorded.limits, **present.limits}:
        old, new = recorded.limits.get(name), present.limits.get(name)
        if old != new:
            unit = units.get(name, "")
            found.append(
                Message("resume-limit", name=name, then=_levels(old, unit), now=_levels(new, unit))
            )
    for channel in present.channels:
        if (was := recorded.channel(channel.name).calibration) != channel.calibration:
            then, now = _calibrations(was, channel.calibration)
            found.append(Message("resume-calibration", channel=channel.name, then=then, now=now))
    before, after = dict(_settings(recorded)), dict(_settings(present))
    for key in {**before, **after}:
        first, second = before.get(key, _Setting()), after.get(key, _Setting())
        if first.value != second.value:
            found.append(Message("resume-setting", key=key, then=_text(first), now=_text(second)))
    return found


def _settings(rig: Rig) -> Iterator[tuple[str, _Setting]]:
    """Each setting, under a key that leads to it in the rig file."""
    for key, setting in _fields_of(rig, ""):
        yield f"guards.{key}" if key in by_name(GUARDS) else key, setting
    yield "actuators", _Setting(tuple(actuator.name for actuator in rig.actuators))
    for actuator in rig.actuators:
        yield from _fields_of(actuator, f"actuators.{actuator.name}.")
    for device in rig.devices:
        yield from _fields_of(device, f"devices.{device.name}.")
        yield from _driver_settings(device)
    for channel in rig.channels:
        yield from _fields_of(channel, f"channels.{channel.name}.", channel.unit)


def _fields_of(part: Any, prefix: str, channel_unit: str = "") -> Iterator[tuple[str, _Setting]]:
    for name in (field.name for field in fields(part) if field.name not in _SKIPPED):
        value = getattr(part, name)
        if name == "trigger" and value is not None:
            yield "trigger.device", _Setting(value[0])
            value = value[1]
        if is_dataclass(value):
            yield from _fields_of(value, f"{prefix}{name}.")
        elif isinstance(part, Handshake) and isinstance(value, tuple):
            for line in value:
                yield from _fields_of(line, f"{prefix}{name}.{line.name}.")
        else:
            unit = channel_unit if name in _IN_CHANNEL_UNIT else _UNITS.get(name, "")
            yield prefix + name, _Setting(value, unit)


def _driver_settings(device: Device) -> Iterator[tuple[str, _Setting]]:
    kinds: Mapping[str, str] = {s.name: s.kind for s in installed_drivers()[device.driver].settings}
    for name, value in device.settings.items():
        if name not in _CONNECTION:
            unit = _UNITS.get(kinds.get(name, ""), "")
            yield f"devices.{device.name}.{name}", _Setting(value, unit)


def _text(setting: _Setting) -> Message | str:
    value = setting.value
    if value is None or value in ("", ()):
        return Message("not-set")
    if isinstance(value, tuple):
        return "[" + ", ".join(str(_text(_Setting(item, setting.unit))) for item in value) + "]"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return f"{value:.12g} {setting.unit}".strip()
    return str(value) if str(value).isprintable() else repr(value)


def _levels(limit: Limit | None, unit: str) -> Message:
    if limit is None:
        return Message("not-set")
    names = ("low", "high", "warn_low", "warn_high")
    levels = {name: _text(_Setting(getattr(limit, name), unit)) for name in names}
    return Message("limit-levels", action=limit.action, **levels)


def _calibrations(old: Calibration, new: Calibration) -> tuple[str, str]:
    """With every digit, if the usual rounding would make them look the same."""
    if str(old) != str(new):
        return str(old), str(new)
    then, now = (str(c.table) if c.table else f"× {c.slope} {c.offset:+}" for c in (old, new))
    return then, now
