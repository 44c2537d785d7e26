"""Edits of a rig's actuators and limits. Each returns the new text."""

from labapp.api.rig_setup.entries import (
    ORDER,
    set_value,
    with_entries,
)
from labapp.api.rig_setup.partial_rig import PartialRig, read_partial_rig
from labapp.files.naming import unused_name
from labapp.files.yaml.edit import inline, insert, parsed, put


def add_actuator(text: str) -> str:
    """Add an actuator, on the first device that can move one."""
    found = read_partial_rig(text)
    actuators = range(len(parsed(text).items("actuators")))
    keys = {
        "name": unused_name("main", [found.word("actuators", at, "name") for at in actuators]),
        "device": next(iter(found.moving_devices), ""),
        "stroke": "stroke" if "stroke" in found.channels and not actuators else "",
    }
    source = inline({key: value for key, value in keys.items() if value})
    if not actuators:
        return put(text, ("actuators",), f"- {source}", ORDER[ORDER.index("scan") :])
    return insert(text, ("actuators",), len(actuators), source)


def limit_of(found: PartialRig, name: str) -> tuple[str, str, str]:
    """Return a limit's low and high trip levels and its action, as written."""
    trip = ("limits", name, "trip") if found.at("limits", name, "trip") else ("limits", name)
    return found.word(*trip, 0), found.word(*trip, 1), found.word("limits", name, "action")


def set_limit(text: str, name: str, low: str, high: str, action: str = "") -> str:
    """Set a limit, keeping its warning levels. If both levels are empty, remove it."""
    if not (low or high):
        return set_value(text, ("limits", name), None)
    found = read_partial_rig(text)
    others = {"warn": found.at("limits", name, "warn"), "action": action}
    others = {key: value for key, value in others.items() if value}
    limit = {"trip": [low, high], **others} if others else [low, high]
    if found.at("limits", name) is None:
        return with_entries(text, "limits", {name: limit})
    return set_value(text, ("limits", name), limit)
