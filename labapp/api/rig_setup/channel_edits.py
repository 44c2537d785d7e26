"""Edits of a rig's channels. Each returns the new text, or raises ``InputError``."""

import keyword
import re
from collections.abc import Collection, Mapping, Sequence
from datetime import date
from typing import Any

from labapp.api.rig_setup.entries import (
    set_value,
    with_channels_changed,
    with_entries,
    with_own_entries,
    without_channels,
)
from labapp.api.rig_setup.partial_rig import Keys, read_partial_rig
from labapp.api.rig_setup.probe import Capture
from labapp.api.rig_setup.typed import checked_name, with_unit
from labapp.domain.input_errors import refusal
from labapp.domain.quantities import normalised, parse_number
from labapp.files.name_ranges import MOST_CHANNELS, expand_range
from labapp.files.naming import unused_name
from labapp.files.rig.devices import installed_drivers
from labapp.files.rig.keys import ROLES
from labapp.files.rig.sensors import FROM_LIBRARY
from labapp.files.yaml.edit import parsed, put, rename
from labapp.files.yaml.spans import Route, quoted
from labapp.wording import Message

_CLEAR_OF_SCATTER = 10  # times the scatter, that two points must lie apart
_TOKEN = re.compile(r'"[^"]*"|[\d.]+(?:[eE][+-]?\d+)?|\w+(?:\s*\()?')


def add_channel(text: str, device: str) -> str:
    """Add a channel on the input after the device's last one, in the same unit."""
    found = read_partial_rig(text)
    driver = installed_drivers().get(found.word("devices", device, "driver"))
    keys, stem = {"device": device, "input": driver.example_input if driver else ""}, "ch"
    if earlier := found.channels_on(device):
        stem, last = earlier[-1].rstrip("0123456789"), found.channels[earlier[-1]]
        keys |= {"input": _next_input(str(last.get("input", ""))), "unit": last.get("unit", "")}
    name = unused_name(stem, found.channels, numbered=stem not in found.channels)
    return set_channels(text, {name: keys})


def add_range(text: str, names: str, keys: Mapping[str, str]) -> str:
    """Add channels such as ``sg01..sg60`` on inputs such as ``0..59``, as one entry."""
    taken, each = read_partial_rig(text).channels, expand_range(normalised(names))
    given = {key: normalised(typed) for key, typed in keys.items() if typed.strip()}
    inputs = expand_range(given.get("input", ""))
    if not each or len(each) != len(inputs):
        raise refusal(Message("range-mismatch", names=len(each), inputs=len(inputs)))
    _check_room(len(taken) + len(each))
    for name in each:
        checked_name(name, taken)
    return with_entries(text, "channels", {normalised(names): given})


def add_formula(text: str) -> str:
    """Add a derived channel whose formula is still to be typed."""
    name = unused_name("derived", read_partial_rig(text).channels, numbered=True)
    return with_entries(text, "channels", {name: {"formula": ""}})


def add_mean(text: str, names: Sequence[str]) -> str:
    """Add the mean of some channels. It becomes the deformation if one of them was."""
    found = read_partial_rig(text)
    units = {found.unit(name) for name in names}
    if len(names) < 2 or len(units) > 1:
        raise refusal(Message("setup-mean-unfit"))
    name = unused_name("mean", found.channels)
    formula = f"({' + '.join(map(_in_formula, names))}) / {len(names)}"
    text = with_entries(text, "channels", {name: {"formula": formula}})
    return set_value(text, ("deformation",), name) if found.word("deformation") in names else text


def set_channels(text: str, changes: Mapping[str, Mapping[str, Any]]) -> str:
    """Change keys of channels, as typed in the table. An empty cell removes its key.

    A channel that does not exist yet is added. If the rig has no deformation or no force, the first
    channel in mm or in kN gets that role.
    """
    found = read_partial_rig(text)
    wanted = {n: _changed(found.channels.get(n, {}), cells) for n, cells in changes.items()}
    wanted = {name: keys for name, keys in wanted.items() if keys != found.channels.get(name)}
    new = {checked_name(n, ()): keys for n, keys in wanted.items() if n not in found.channels}
    _check_room(len(found.channels) + len(new))
    known = {name: keys for name, keys in wanted.items() if name in found.channels}
    text = with_channels_changed(with_own_entries(text, found, known), found, known)
    return _with_first_roles(with_entries(text, "channels", new) if new else text)


def rename_channel(text: str, old: str, typed: str) -> str:
    """Rename a channel, also in formulas, roles, actuators and limits."""
    found = read_partial_rig(text)
    if typed.strip() == old:
        return text
    new = checked_name(typed, found.channels)

    def renamed(token: re.Match[str]) -> str:
        return _in_formula(new) if normalised(token[0]).strip('"') == old else token[0]

    formulas = {n: str(keys["formula"]) for n, keys in found.channels.items() if "formula" in keys}
    text = with_own_entries(text, found, [old, *formulas])
    for name, formula in formulas.items():
        if (changed := _TOKEN.sub(renamed, formula)) != formula:
            text = put(text, ("channels", name, "formula"), quoted(changed))
    actuators = range(len(parsed(text).items("actuators")))
    routes: list[Route] = [(role.name,) for role in ROLES]
    routes += [("actuators", at, key) for at in actuators for key in ("stroke", "force")]
    routes.append(("axial_actuator", "stroke"))
    for route in (route for route in routes if found.word(*route) == old):
        text = put(text, route, quoted(new))
    if found.at("limits", old) and old not in ("force", "stroke", "deformation"):
        text = rename(text, ("limits", old), new)
    return rename(text, ("channels", old), new)


def remove_channels(text: str, names: Collection[str]) -> str:
    """Remove channels, and their roles as deformation or force.

    Any other use of them, such as in a formula or a limit, stays and is shown as a problem.
    """
    found = read_partial_rig(text)
    entry_names = dict.fromkeys(
        found.entry_names[name] for name in names if name in found.entry_names
    )
    parted = {entry for name, entry in found.entry_names.items() if name not in names}
    whole = [entry for entry in entry_names if entry not in parted]
    singles = [name for name in names if found.entry_names.get(name) not in whole]
    text = with_own_entries(text, found, singles)
    text = without_channels(text, [*whole, *singles])
    for role in (role for role in ("deformation", "force") if found.word(role) in names):
        text = set_value(text, (role,), None)
    return text


def calibrate(
    text: str, name: str, unit: str, points: Sequence[tuple[Capture, str]], day: date
) -> str:
    """Calibrate a channel from two points, each a captured reading and the typed true value.

    The true values carry their own sign, so the channel's ``sign`` is removed with its old slope.
    A sensor of the library no longer gives the calibration.
    """
    if not (unit := unit.strip()):
        raise refusal(Message("setup-needs-value", key="unit"))
    values = [parse_number(typed.strip().removesuffix(unit)) for capture, typed in points]
    if None in values:
        raise refusal(Message("setup-true-value", text=points[values.index(None)][1], unit=unit))
    first, second = (capture for capture, typed in points)
    raws = [f"{first.raw:.9g}", f"{second.raw:.9g}"]
    lost = abs(second.raw - first.raw) <= _CLEAR_OF_SCATTER * max(first.scatter, second.scatter)
    if lost or raws[0] == raws[1] or values[0] == values[1]:
        raise refusal(Message("setup-points-close"))
    line = [[raw, f"{value:.9g}"] for raw, value in zip(raws, values, strict=True)]
    cells = {"unit": unit, "slope": "", "offset": "", "sign": "", "sensor": "", "points": line}
    return set_channels(text, {name: {**cells, "calibrated": day.isoformat()}})


def _changed(old: Keys, cells: Mapping[str, Any]) -> Keys:
    keys = {**old, **{k: v.strip() if isinstance(v, str) else v for k, v in cells.items()}}
    unit = str(keys.get("unit") or "")
    if cells.get("slope") or cells.get("offset"):
        keys.pop("points", None)
    if cells.get("sensor"):
        keys |= dict.fromkeys(FROM_LIBRARY, "")
    elif "sensor" in cells:
        keys.pop("gain", None)
    if cells.get("travel"):
        ends = re.split(r"\s*[,;、]\s*", normalised(keys["travel"]))
        if len(ends) == 1 and ends[0].startswith("±"):
            ends = [f"-{ends[0][1:].strip()}", ends[0][1:].strip()]
        keys["travel"] = [with_unit(end, unit) for end in ends]
    if cells.get("position"):
        keys["position"] = with_unit(keys["position"], "mm")
    keys |= {key: with_unit(keys[key], unit) for key in ("resolution", "noise") if cells.get(key)}
    return {key: value for key, value in keys.items() if value or key in old.keys() & {"formula"}}


def _with_first_roles(text: str) -> str:
    found = read_partial_rig(text)
    for role, unit in (("deformation", "mm"), ("force", "kN")):
        fitting = [n for n in found.channels if found.unit(n) == unit and n != "stroke"]
        if fitting and found.at(role) is None:
            text = set_value(text, (role,), fitting[0])
    return text


def _next_input(last: str) -> str:
    """``AIN2 differential`` gives ``AIN3 differential``; a register cannot be guessed."""
    found = re.fullmatch(r"(\S*?)(\d{1,9})( .*)?", last)
    return f"{found[1]}{int(found[2]) + 1:0{len(found[2])}}{found[3] or ''}" if found else ""


def _in_formula(name: str) -> str:
    plain = name.isidentifier() and not keyword.iskeyword(name) and name != "pi"
    return name if plain else f'"{name}"'


def _check_room(channels: int) -> None:
    if channels > MOST_CHANNELS:
        raise refusal(Message("too-many-channels", most=MOST_CHANNELS))
