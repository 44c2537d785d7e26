"""Reads a rig file into a ``Rig``, and checks that its parts fit together."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from labapp.domain.calibration import SENSORS_FOLLOW
from labapp.domain.limits import Limit
from labapp.domain.quantities import FREQUENCY, LENGTH, STIFFNESS, TIME, normalised
from labapp.domain.rig import FOLLOW_FILE, Actuator, AxialActuator, Channel, Device, Rig, ScanRule
from labapp.files.bundled import locate
from labapp.files.limit_keys import read_limit
from labapp.files.name_ranges import expand_range
from labapp.files.rig.axial import check_axial, with_tilt_correction
from labapp.files.rig.channels import ChannelList, in_unit
from labapp.files.rig.devices import check_inputs, device_named, installed_drivers, read_devices
from labapp.files.rig.followed import with_followed_file
from labapp.files.rig.handshake import check_lines, read_handshake
from labapp.files.rig.keys import (
    ACTUATOR,
    AXIAL_ACTUATOR,
    AXIAL_MOTION,
    GUARDS,
    MACHINE,
    MOTION,
    RIG,
    SCAN,
    TRIGGER,
)
from labapp.files.rig.roles import assign_roles
from labapp.files.rig.sensors import RigSensors
from labapp.files.rig.stepwise import with_stepwise
from labapp.files.yaml.values import Document, Section, Value
from labapp.planning.file_keys import Key
from labapp.wording import Message

_MAY_BE_ZERO = (
    "slack",
    "start",
    "load_noise",
    "gauge_noise",
    "stroke_noise",
    "dither",
    "axial_slack",
)
_PERIODS = (0.005, 0.1)  # s
_FASTEST_SAMPLING = 10_000.0  # Hz


def load_rig(name: str | os.PathLike[str]) -> Rig:
    """Read the rig in a file, or the bundled one of that name. No hardware is touched."""
    return _read(Document.read(locate("rig", name)))


def parse_rig(text: str, file: str, folder: Path | None = None) -> Rig:
    """Read a rig from YAML text, such as a record keeps. ``file`` names it in messages.

    A rig's ``stored_text`` brings its sensors along. Any other text names its library from
    ``folder``, or else from that of ``file``.
    """
    text, _, kept_sensors = text.partition(SENSORS_FOLLOW)
    return _read(Document(text, file, folder), kept_sensors)


def _read(document: Document, kept_sensors: str = "") -> Rig:
    keys = document.root.top_section("rig", RIG)
    emulated = keys["emulated"].flag()
    devices = read_devices(keys["devices"], emulated)
    sensors = RigSensors(keys["sensor_library"], kept_sensors)
    listed = ChannelList(keys["channels"], keys["channel_table"], list(devices), sensors.calibrated)
    channels = listed.ordered()
    deformation = listed.named(keys["deformation"]) or ""
    rig = Rig(
        name=keys["name"].text() or os.path.basename(document.file),  # noqa: PTH119 - may be no path
        devices=tuple(device for device in devices.values() if device),
        channels=channels,
        deformation=deformation,
        force=listed.named(keys["force"]) or "",
        control=listed.named(keys["control"]) or deformation,
        axial_force=listed.named(keys["axial_force"]),
        axial_actuator=_axial_actuator(keys["axial_actuator"], listed, devices),
        axial_jack_length=keys["axial_jack_length"].quantity(LENGTH),
        settlement=listed.named(keys["settlement"]),
        actuators=tuple(_actuator(item, listed, devices) for item in keys["actuators"].items()),
        scan=_scan_rule(keys["scan"].section(SCAN), ScanRule()),
        trigger=_trigger(keys["trigger"], devices),
        handshake=read_handshake(keys["handshake"], devices),
        limits=_limits(keys["limits"], channels),
        emulated=emulated,
        machine=_quantities(keys["machine"].section(MACHINE), MACHINE),
        file=document.file,
        text=document.text,
        sensor_text=sensors.excerpt(),
        lines={name: line for name, value in keys.values.items() if (line := value.place.line)},
        **_quantities(keys, MOTION),
        **_quantities(keys["guards"].section(GUARDS), GUARDS),
    )
    rig = replace(rig, sample_interval=_sample_interval(keys, rig.period))
    document.finish()  # roles can be checked only on a valid list of channels
    rig = with_followed_file(rig, keys, listed)
    rig = assign_roles(with_stepwise(rig, keys["stepwise"]), keys, listed)
    check_inputs(rig, keys["devices"], listed)
    check_axial(rig, keys, listed)
    document.finish()
    check_lines(rig, keys["handshake"])
    document.finish()
    return with_tilt_correction(rig)


def _quantities(keys: Section, declared: tuple[Key, ...]) -> dict[str, Any]:
    """Read the declared keys that are given, each as a quantity or a plain number."""
    given = {}
    for key in declared:
        value, positive = keys[key.name], key.name not in _MAY_BE_ZERO
        if key.dimension:
            given[key.name] = value.quantity(key.dimension, positive=positive)
        else:
            given[key.name] = value.number(positive=positive)
    return {name: size for name, size in given.items() if size is not None}


def _sample_interval(keys: Section, period: float) -> float:
    if not _PERIODS[0] <= period <= _PERIODS[1]:
        keys["period"].refuse(Message("rig-period", low=_PERIODS[0], high=_PERIODS[1]))
    rate = keys["sample_rate"].quantity(FREQUENCY, positive=True) or 1 / period
    if keys["sample_rate"] and not 4 <= rate <= _FASTEST_SAMPLING:
        keys["sample_rate"].refuse(Message("rig-sample-rate", low=4, high=_FASTEST_SAMPLING))
    return 1 / rate


def _actuator(value: Value, listed: ChannelList, devices: dict[str, Device | None]) -> Actuator:
    keys = value.section(ACTUATOR)
    name, stroke = keys["name"].text() or "", listed.named(keys["stroke"])
    device = _moving_device(keys, name, listed.device_of(stroke), devices)
    if device and device.driver != "manual" and not keys["stroke"]:
        value.refuse(Message("key-missing", key="stroke"))
    lag = keys["lag"].quantity(TIME, positive=True) or Actuator.lag
    return Actuator(name, device.name if device else "", stroke, listed.named(keys["force"]), lag)


def _axial_actuator(
    value: Value, listed: ChannelList, devices: dict[str, Device | None]
) -> AxialActuator | None:
    if not value:
        return None
    keys = value.section((*AXIAL_ACTUATOR, *AXIAL_MOTION))
    name, stroke = keys["name"].text() or "", listed.named(keys["stroke"])
    device = _moving_device(keys, name, listed.device_of(stroke), devices)
    if device and device.driver == "manual":
        value.refuse(Message("axial-actuator-manual", device=device.name))
    stiffness = keys["stiffness"].pair(lambda end: end.quantity(STIFFNESS, positive=True))
    motion = _quantities(keys, AXIAL_MOTION)
    if not (device and stroke and stiffness):
        return None
    return AxialActuator(name, device.name, stroke, stiffness, **motion)


def _moving_device(
    keys: Section, name: str, stroke_device: str | None, devices: dict[str, Device | None]
) -> Device | None:
    """The device that takes an actuator's commands: as given, or by its name, or its stroke's."""
    device = device_named(keys["device"], devices)
    if not keys["device"]:
        device = devices.get(name) or devices.get(stroke_device or "")
        if device is None and all(devices.values()):
            keys.whole.refuse(Message("key-missing", key="device"))
    if device and device.driver == FOLLOW_FILE:
        keys.whole.refuse(Message("follow-never-steers", device=device.name))
    elif device and not installed_drivers()[device.driver].moves:
        keys.whole.refuse(Message("device-cannot-move", device=device.name, driver=device.driver))
    return device


def _scan_rule(keys: Section, default: ScanRule) -> ScanRule:
    places = [item.choice(["peak", "zero-force"]) for item in keys["at"].items()]
    return ScanRule(
        at=tuple(place for place in places if place) if keys["at"] else default.at,
        every=keys["every"].quantity(LENGTH, positive=True),
        hold=keys["hold"].flag(default.hold),
    )


def _trigger(value: Value, devices: dict[str, Device | None]) -> tuple[str, ScanRule] | None:
    keys = value.section(TRIGGER)
    device = device_named(keys["device"], devices)
    rule = _scan_rule(keys, ScanRule(at=("peak",), hold=False))
    return (device.name, rule) if device else None


def _limits(value: Value, channels: tuple[Channel, ...]) -> dict[str, Limit]:
    units = {channel.name: channel.unit for channel in channels}
    units |= {"deformation": "mm", "force": "kN", "stroke": "mm"}
    ranges = {key: expand_range(key) for key in map(normalised, value.entries())}
    ranges = {key: names for key, names in ranges.items() if names and units.keys() >= {*names}}
    given = value.section(units | ranges).values
    limits: dict[str, Limit | None] = {}
    for key in sorted(given, key=lambda key: key in units):  # a channel's own overrides a range's
        limits |= {name: read_limit(given[key], in_unit(units[name])) for name in ranges[key]}
    return {name: limit for name, limit in limits.items() if limit}
