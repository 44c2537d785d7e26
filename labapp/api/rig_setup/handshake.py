"""The rig editor's edits of the handshake. Each returns the new text, or raises ``InputError``."""

from labapp.api.rig_setup.entries import ORDER
from labapp.api.rig_setup.partial_rig import PartialRig, read_partial_rig
from labapp.api.rig_setup.typed import checked_name
from labapp.files.naming import unused_name
from labapp.files.rig.devices import installed_drivers
from labapp.files.yaml.edit import block, inline, parsed, put, remove, rename

_USUAL_INPUTS = ("interlock", "pressure", "external command")


def example_lines(found: PartialRig) -> dict[str, str]:
    """How a line is written, for each device that has digital lines."""
    drivers = {name: found.word("devices", name, "driver") for name in found.devices}
    examples = {name: each.example_line for name, each in installed_drivers().items()}
    return {name: examples[driver] for name, driver in drivers.items() if examples.get(driver)}


def add_input(text: str) -> str:
    """Add an input. Its line and its level are left for the user to give."""
    found = read_partial_rig(text)
    taken = found.signals("inputs")
    usual = (name for name in _USUAL_INPUTS if name not in taken)
    name = next(usual, None) or unused_name("input", taken, numbered=True)
    return _with_signal(text, "inputs", name, next(iter(example_lines(found)), ""))


def rename_input(text: str, old: str, typed: str) -> str:
    """Rename an input."""
    if typed.strip() == old:
        return text
    new = checked_name(typed, read_partial_rig(text).signals("inputs"))
    return rename(text, ("handshake", "inputs", old), new)


def set_output_device(text: str, name: str, device: str) -> str:
    """Put an output on a device. With no device, remove it."""
    if not device:
        return remove_signal(text, "outputs", name)
    if parsed(text).at("handshake", "outputs", name) is None:
        return _with_signal(text, "outputs", name, device)
    return put(text, ("handshake", "outputs", name, "device"), inline(device))


def remove_signal(text: str, group: str, name: str) -> str:
    """Remove an input or an output, and each mapping that this leaves empty."""
    root, route = parsed(text), ["handshake", group, name]
    if root.at(*route) is None:
        return text
    while len(route) > 1 and (above := root.at(*route[:-1])) and len(above.values) == 1:
        route.pop()
    return remove(text, tuple(route))


def _with_signal(text: str, group: str, name: str, device: str) -> str:
    root, keys = parsed(text), {"device": device} if device else {}
    if root.at("handshake") is None:
        source = f"{group}:\n  {block({name: keys})}"
        return put(text, ("handshake",), source, ORDER[ORDER.index("handshake") + 1 :])
    if root.at("handshake", group) is None:
        return put(text, ("handshake", group), block({name: keys}), before=["outputs"])
    return put(text, ("handshake", group, name), inline(keys))
