"""Derives each channel's unit, class and ``follows`` flag from its role in the rig.

A role is what a channel is used for: deformation, force, control, axial force or stroke.
"""

from dataclasses import replace

from labapp.domain.quantities import FORCE, LENGTH
from labapp.domain.rig import Channel, ChannelClass, Rig
from labapp.files.rig.channels import ChannelList
from labapp.files.yaml.values import Section
from labapp.wording import Message

_RANK = {"record": 0, "limit": 1, "control": 2}


def assign_roles(rig: Rig, keys: Section, listed: ChannelList) -> Rig:
    """Fill in what the roles imply. A key that contradicts a role is recorded as a problem."""
    strokes = [actuator.stroke for actuator in rig.actuators if actuator.stroke]
    strokes += [rig.axial_actuator.stroke] if rig.axial_actuator else []
    lengths = filter(None, [rig.deformation, rig.control, rig.settlement, *strokes])
    units = dict.fromkeys(lengths, "mm")
    forces = [rig.force, rig.axial_force, *(actuator.force for actuator in rig.actuators)]
    for name in filter(None, forces):
        if units.setdefault(name, "kN") != "kN":  # one channel cannot be a length and a force
            listed.value_of(name).refuse(Message("role-unit", name=name, unit="mm", needed="kN"))
    if rig.axial_force == rig.force:
        keys["axial_force"].refuse(Message("role-twice", name=rig.force))
    classes = _least_classes(rig, strokes)
    following = {*rig.averaged(rig.control), *rig.averaged(rig.deformation)}
    channels: dict[str, Channel] = {}
    for channel in rig.channels:
        written = listed.keys[channel.name]
        least = classes.get(channel.name, "record")
        if written["class"] and _RANK[channel.kind] < _RANK[least]:
            written["class"].refuse(Message("class-too-low", name=channel.name, least=least))
        channels[channel.name] = replace(
            channel,
            unit=_unit(rig, channel, channels, units.get(channel.name), written),
            kind=channel.kind if written["class"] else least,
            follows=channel.follows if written["follows"] else channel.name in following,
            zero=channel.zero and (channel.name not in strokes),
        )
    rig = replace(rig, channels=tuple(channels.values()))
    _check_watchable(rig, keys, listed)
    _check_names(rig, listed)
    return rig


def _least_classes(rig: Rig, strokes: list[str]) -> dict[str, ChannelClass]:
    names = {channel.name for channel in rig.channels}
    limited = [rig.deformation, rig.axial_force, *(name for name in rig.limits if name in names)]
    classes: dict[str, ChannelClass] = {}
    for name in filter(None, limited):
        # Strain gauges often die. One that is scanned and only warns must not stop the test.
        warns = name in rig.limits and rig.limits[name].action == "warn"
        parts = (part.name for part in rig.measured(name))
        classes |= {part: "limit" for part in parts if not (warns and rig.is_scanned(part))}
    steering = [rig.control, rig.force, *strokes]
    steering += [rig.axial_force] if rig.axial_actuator and rig.axial_force else []
    classes |= {part.name: "control" for name in steering for part in rig.measured(name)}
    return classes


def _unit(
    rig: Rig, channel: Channel, earlier: dict[str, Channel], needed: str | None, written: Section
) -> str:
    unit = channel.unit
    if channel.formula is not None and not unit:
        used = {earlier[name].unit for name in channel.formula.names}
        summed = all(abs(w) in (1.0, 0.5) for w in rig.weights(channel.name).values())
        plain = len(used) == 1 and (summed or rig.averaged(channel.name))
        unit = needed or (used.pop() if plain else "")
    elif channel.formula is not None:  # formulas work in mm and kN, and their unit is only a label
        needed = needed or ("mm" if LENGTH.factor(unit) else "kN" if FORCE.factor(unit) else None)
    if needed and unit != needed:
        written.whole.refuse(Message("role-unit", name=channel.name, unit=unit, needed=needed))
    return unit


def _check_watchable(rig: Rig, keys: Section, listed: ChannelList) -> None:
    roles = filter(None, [rig.deformation, rig.axial_force, rig.stroke])
    continuous = {part.name for name in roles for part in rig.measured(name)}
    for channel in rig.channels:
        needed_always = channel.kind == "control" or channel.name in continuous
        if channel.device and needed_always and rig.is_scanned(channel.name):
            listed.value_of(channel.name).refuse(Message("role-scanned", name=channel.name))
    if not (rig.scan.at or rig.scan.every or rig.is_scanned(rig.control)):
        for name in (c.name for c in rig.channels if c.name in rig.limits):
            if rig.is_scanned(name):
                keys["scan"].refuse(Message("limit-never-scanned", name=name))
                break
    if not rig.actuators:
        return
    for needed in ["force", "deformation"] if rig.manual else ["force", "stroke"]:
        if needed not in rig.limits:
            keys["limits"].refuse(Message("rig-limit-missing", key=needed))
    if not any(part.follows for part in rig.measured(rig.control)):
        listed.value_of(rig.control).refuse(Message("no-following-gauge", name=rig.control))


def _check_names(rig: Rig, listed: ChannelList) -> None:
    """Refuse a channel whose name records and exports use for another channel's role."""
    owners = {"deformation": rig.deformation, "force": rig.force, "stroke": rig.stroke}
    owners |= dict.fromkeys(["time", "true_deformation", "true_force"])
    for channel in rig.channels:
        if owners.get(channel.name, channel.name) != channel.name:
            listed.value_of(channel.name).refuse(Message("name-reserved", name=channel.name))
