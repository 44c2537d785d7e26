"""Checks and completes a rig whose device is a file that another program is writing."""

from dataclasses import replace

from labapp.domain.rig import Rig
from labapp.files.encoding import parse_encoding
from labapp.files.rig.channels import ChannelList
from labapp.files.yaml.values import Section
from labapp.wording import Message


def with_followed_file(rig: Rig, keys: Section, listed: ChannelList) -> Rig:
    """Refuse a rig that would steer by a file, and give the device its path and its units.

    The file's numbers are never zeroed, so that the record and the file give the same results.
    """
    if (device := rig.followed) is None:
        return rig
    entry = keys["devices"].entries()[device.name]
    written = Section(entry, entry.entries())
    if moving := keys["actuators"] or keys["axial_actuator"]:
        moving.refuse(Message("follow-never-steers", device=device.name))
    elif len(rig.devices) > 1:
        entry.refuse(Message("follow-alone", device=device.name))
    if device.scanned:
        written["scanned"].refuse(Message("follow-not-scanned"))
    units = []
    for channel in (channel for channel in rig.channels if channel.device == device.name):
        given = listed.keys[channel.name]
        if given["zero"] and channel.zero:
            given["zero"].refuse(Message("follow-not-zeroed"))
        calibrated = given["slope"] or given["points"] or given["sensor"]
        units.append(None if calibrated else given["unit"].text())
    settings = {
        **device.settings,
        "path": str(entry.document.folder / str(device.settings["path"])),
        "encoding": written["encoding"].parsed(parse_encoding),
        "units": tuple(units),
    }
    devices = tuple(replace(d, settings=settings) if d is device else d for d in rig.devices)
    channels = tuple(replace(channel, zero=False) for channel in rig.channels)
    return replace(rig, devices=devices, channels=channels)
