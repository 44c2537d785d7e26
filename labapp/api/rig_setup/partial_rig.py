"""Reads a rig file that may be unfinished, so that the editor can show what works already."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from labapp.domain.input_errors import InputError, InputProblem
from labapp.domain.quantities import normalised
from labapp.domain.rig import Channel, Rig
from labapp.files.name_ranges import expand_range
from labapp.files.rig.channels import ChannelList
from labapp.files.rig.devices import installed_drivers, read_devices
from labapp.files.rig.reader import parse_rig
from labapp.files.rig.sensors import RigSensors
from labapp.files.sensors.library import SensorLibrary
from labapp.files.yaml.tree import plain
from labapp.files.yaml.values import Document, Section, Value
from labapp.wording import Message

Keys = dict[str, Any]
"""Keys as they are written: text, or lists and mappings of text."""

_FILE = "rig"
_STILL_TO_DO = {
    "devices": ("devices", Message("setup-needs-devices")),
    "channels": ("channels", Message("setup-needs-channels")),
    "deformation": ("deformation", Message("setup-needs-deformation")),
    "force": ("force", Message("setup-needs-force")),
}
_NO_RIG = Rig("", (), (), "", "", "")


@dataclass(frozen=True)
class Problem:
    """One problem of a rig file, with its top-level key and the name of its device or channel."""

    section: str
    name: str
    message: Message
    line: int | None = None


@dataclass(frozen=True)
class PartialRig:
    """What could be read from a rig's text, and the problems that remain.

    ``written`` is the whole file as dictionaries, or None if it is not a YAML mapping. ``channels``
    has the keys of each single channel, and ``entry_names`` the name or range that it is written
    under (none for a row of ``channel_table``). ``wired`` holds the devices that can be opened and
    the channels on them. ``usable_channels`` are those whose value can be computed. ``rig`` is None
    until there is no problem. ``library`` is the sensor library, if one is named and can be read.
    """

    written: Keys | None = None
    channels: Mapping[str, Keys] = field(default_factory=dict)
    entry_names: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    wired: Rig = _NO_RIG
    usable_channels: frozenset[str] = frozenset()
    problems: tuple[Problem, ...] = ()
    rig: Rig | None = None
    library: SensorLibrary | None = None

    @property
    def devices(self) -> dict[str, Keys]:
        """The keys of each device."""
        listed = _as_keys(self.at("devices"))
        return {name: _as_keys(keys) for name, keys in listed.items()}

    @property
    def moving_devices(self) -> list[str]:
        """The names of the devices whose driver can move an actuator."""
        moving = [name for name, driver in installed_drivers().items() if driver.moves]
        return [name for name, keys in self.devices.items() if keys.get("driver") in moving]

    def signals(self, group: str) -> list[str]:
        """The names of the handshake's ``inputs`` or ``outputs``."""
        return list(_as_keys(self.at("handshake", group)))

    def channels_on(self, device: str) -> list[str]:
        """The names of the channels that a device measures."""
        return [name for name, keys in self.channels.items() if keys.get("device") == device]

    def at(self, *route: str | int) -> Any:
        """Return what is written at the end of a route, or None."""
        found: Any = self.written
        for step in route:
            if isinstance(found, list) and isinstance(step, int) and step < len(found):
                found = found[step]
            else:
                found = _as_keys(found).get(str(step))
        return found

    def word(self, *route: str | int) -> str:
        """The text at the end of a route; empty if there is none."""
        found = self.at(*route)
        return found if isinstance(found, str) else ""

    def unit(self, name: str) -> str:
        """The unit of a channel's value: mm for any length, kN for any force."""
        return self.units.get(next(iter(expand_range(name)), name), "")


def read_partial_rig(
    text: str, on_emulators: bool = False, folder: Path | None = None
) -> PartialRig:
    """Read a rig's text, finished or not. With ``on_emulators``, devices need no port.

    The paths in the text start from ``folder``.
    """
    try:
        document = Document(text, _FILE, folder)
    except InputError as error:
        return PartialRig(problems=tuple(_problems(error.faults, [])))
    top = Section(document.root, document.root.entries())
    emulated = top["emulated"].flag() or on_emulators
    devices = read_devices(top["devices"], emulated)
    sensors = RigSensors(top["sensor_library"])
    listed = ChannelList(top["channels"], top["channel_table"], list(devices), sensors.calibrated)
    channels = {channel.name: channel for channel in listed.ordered()}
    entries = [
        *(("devices", name, value) for name, value in top["devices"].entries().items()),
        *(("channels", name, keys.whole) for name, keys in listed.keys.items()),
        *((key, "", value) for key, value in top.values.items()),
    ]
    invalid = {owner for problem in document.problems for owner in _owners(problem, entries)}
    usable = {n: d for n, d in devices.items() if d and ("devices", n) not in invalid}
    wired = [c for c in channels.values() if c.device in usable and c.input]
    usable_channels = {c.name for c in wired if ("channels", c.name) not in invalid}
    usable_channels -= {c.name for c in wired if listed.keys[c.name]["sensor"] and not c.sensor}
    for channel in channels.values():
        if (
            channel.formula
            and channel.formula.names
            and usable_channels.issuperset(channel.formula.names)
        ):
            wired.append(channel)
            usable_channels.add(channel.name)
    rig, problems = _whole_rig(text, folder)
    written = _as_keys(plain(document.root.node))
    entry_names = _as_keys(written.get("channels"))
    return PartialRig(
        written=written if document.root.is_mapping else None,
        channels={n: _own_keys(keys.whole, channels[n]) for n, keys in listed.keys.items()},
        entry_names={
            n: keys.whole.key for n, keys in listed.keys.items() if keys.whole.key in entry_names
        },
        units={c.name: c.unit for c in rig.channels} if rig else _units(channels.values()),
        wired=Rig("", tuple(usable.values()), tuple(wired), "", "", "", emulated=emulated),
        usable_channels=frozenset(usable_channels),
        problems=tuple(dict.fromkeys(_problems(problems, entries))),
        rig=rig,
        library=sensors.library,
    )


def _units(channels: Iterable[Channel]) -> dict[str, str]:
    """Find each channel's unit. Without roles, a formula has one only if it is a mean."""
    units: dict[str, str] = {}
    for channel in channels:
        formula, unit = channel.formula, channel.unit
        used = {units.get(name, "") for name in formula.names} if formula else set()
        if formula and not unit and len(used) == 1:
            with np.errstate(all="ignore"):
                alike = [formula(dict.fromkeys(formula.names, size)) == size for size in (1.0, 2.0)]
            unit = used.pop() if all(alike) else ""
        units[channel.name] = unit
    return units


def _whole_rig(text: str, folder: Path | None) -> tuple[Rig | None, tuple[InputProblem, ...]]:
    try:
        return parse_rig(text, _FILE, folder), ()
    except InputError as error:
        return None, error.faults


def _owners(problem: InputProblem, entries: list[tuple[str, str, Value]]) -> list[tuple[str, str]]:
    """Find the entries that a problem's line belongs to. A range's channels share a line."""
    line = (problem.place.line if problem.place else None) or 0
    above = [(value.place.line or 0, section, name) for section, name, value in entries]
    last = max((start for start, *owner in above if start <= line), default=None)
    return [(section, name) for start, section, name in above if start == last]


def _problems(
    problems: Iterable[InputProblem], entries: list[tuple[str, str, Value]]
) -> Iterator[Problem]:
    """Assign each problem to its entry, and reword those about missing keys for a form."""
    for problem in problems:
        message, line = problem.message, problem.place.line if problem.place else None
        key = message.values.get("key")
        section, name = next(iter(_owners(problem, entries)), ("", ""))
        if message.code == "key-missing" and key in _STILL_TO_DO:
            (section, message), name = _STILL_TO_DO[key], ""
        elif message.code == "rig-limit-missing":
            section, name, message = "limits", "", Message("setup-needs-limit", key=key)
        elif message.code in ("key-missing", "value-missing"):
            message = Message("setup-needs-value", key=key)
        yield Problem(section, name, message, line)


def _own_keys(whole: Value, channel: Channel) -> Keys:
    keys = _as_keys(plain(whole.node))
    if channel.position is not None and ".." in normalised(keys["position"]):
        keys["position"] = f"{channel.position:.12g} mm"
    return keys | {"input": channel.input} if channel.input else keys


def _as_keys(found: Any) -> Keys:
    return found if isinstance(found, dict) else {}
