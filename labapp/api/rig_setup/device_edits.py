"""Edits of a rig's devices. Each returns the new text, or raises ``InputError``."""

from labapp.api.rig_setup.channel_edits import remove_channels, set_channels
from labapp.api.rig_setup.entries import (
    set_value,
    with_entries,
)
from labapp.api.rig_setup.partial_rig import read_partial_rig
from labapp.api.rig_setup.typed import checked_name
from labapp.files.naming import unused_name
from labapp.files.rig.devices import installed_drivers
from labapp.files.yaml.edit import parsed, put, rename
from labapp.files.yaml.spans import quoted

# driver: what its device is first called, and the name and unit of its first channel
_USUAL = {
    "mitutoyo-digimatic": ("gauge", "d", "mm"),
    "keyence-dl-rs1a": ("gauges", "d", "mm"),
    "and-indicator": ("indicator", "load", "kN"),
    "modbus-positioner": ("positioner", "stroke", "mm"),
    "oriental-az": ("positioner", "stroke", "mm"),
    "simulated": ("machine", "d", "mm"),
}


def add_device(text: str, driver: str) -> str:
    """Add a device at the end, with a first channel if it reads anything."""
    found = read_partial_rig(text)
    usual, stem, unit = _USUAL.get(driver, (driver, "ch", ""))
    name = unused_name(usual, found.devices)
    text = with_entries(text, "devices", {name: {"driver": driver}})
    if not (first := installed_drivers()[driver].example_input):
        return text
    channel = unused_name(stem, found.channels, numbered=stem in ("d", "ch"))
    return set_channels(text, {channel: {"device": name, "input": first, "unit": unit}})


def rename_device(text: str, old: str, typed: str) -> str:
    """Rename a device, wherever it is named."""
    found = read_partial_rig(text)
    if typed.strip() == old:
        return text
    new = checked_name(typed, found.devices)
    its_own = found.channels_on(old)
    ranges = {entry for name in its_own if (entry := found.entry_names.get(name, name)) != name}
    for entry in ranges:
        text = put(text, ("channels", entry, "device"), quoted(new))
    text = set_channels(text, {name: {"device": new} for name in its_own})
    root = parsed(text)
    for at in range(len(root.items("actuators"))):
        if (root.word("actuators", at, "device") or root.word("actuators", at, "name")) == old:
            text = put(text, ("actuators", at, "device"), quoted(new))
    if (root.word("axial_actuator", "device") or root.word("axial_actuator", "name")) == old:
        text = put(text, ("axial_actuator", "device"), quoted(new))
    if root.word("trigger", "device") == old:
        text = put(text, ("trigger", "device"), quoted(new))
    for group in ("inputs", "outputs"):
        for route in (("handshake", group, name, "device") for name in found.signals(group)):
            text = put(text, route, quoted(new)) if found.word(*route) == old else text
    return rename(text, ("devices", old), new)


def remove_device(text: str, name: str) -> str:
    """Remove a device and the channels that it measures."""
    its_own = read_partial_rig(text).channels_on(name)
    return set_value(remove_channels(text, its_own), ("devices", name), None)
