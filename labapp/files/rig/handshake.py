"""Reads the ``handshake`` of a rig file, and lets each driver check its digital lines."""

from dataclasses import replace

from labapp.domain.quantities import TIME
from labapp.domain.rig import Device, Handshake, Line, Rig
from labapp.files.rig.devices import device_message, device_named, inputs_of, installed_drivers
from labapp.files.rig.keys import HANDSHAKE, HANDSHAKE_INPUT, HANDSHAKE_OUTPUTS
from labapp.files.yaml.values import Section, Value
from labapp.wording import Message
from labapp_drivers.interfaces import DeviceError, DigitalLines
from labapp_drivers.settings import require_distinct

MOST_INPUTS = 16


def read_handshake(value: Value, devices: dict[str, Device | None]) -> Handshake:
    """Read the inputs, which the user names, and the outputs, whose names are fixed."""
    keys = value.section(HANDSHAKE)
    entries = keys["inputs"].entries()
    if len(entries) > MOST_INPUTS:
        keys["inputs"].refuse(Message("handshake-too-many", most=MOST_INPUTS))
        entries = {}
    inputs = {name: entry.section(HANDSHAKE_INPUT) for name, entry in entries.items()}
    given = keys["outputs"].section(HANDSHAKE_OUTPUTS)
    outputs = {k.name: given[k.name].section(k.keys) for k in HANDSHAKE_OUTPUTS if given[k.name]}
    beat = outputs["heartbeat"]["every"] if "heartbeat" in outputs else None
    return Handshake(
        inputs=tuple(
            replace(_line(name, line, devices), allow_unload=line["allow_unload"].flag())
            for name, line in inputs.items()
        ),
        outputs=tuple(_line(name, line, devices) for name, line in outputs.items()),
        beat=(beat and beat.within("0.2 s", "10 s", TIME)) or Handshake.beat,
    )


def check_lines(rig: Rig, value: Value) -> None:
    """Record a problem for each line that its device does not have, or that is used twice."""
    if not value:
        return
    keys = Section(value, value.entries())
    lines = [*rig.handshake.inputs, *rig.handshake.outputs]
    places = [*keys["inputs"].entries().values()]
    places += [keys["outputs"].entries()[line.name] for line in rig.handshake.outputs]
    accepted: dict[str, list[int]] = {}
    for at, (line, place) in enumerate(zip(lines, places, strict=True)):
        tried = [*accepted.get(line.device, []), at]
        inputs = [lines[n].line for n in tried if n < len(rig.handshake.inputs)]
        outputs = [lines[n].line for n in tried[len(inputs) :]]
        if problem := _unfit(rig, rig.device(line.device), inputs, outputs):
            place.refuse(problem)
        else:
            accepted[line.device] = tried


def _line(name: str, keys: Section, devices: dict[str, Device | None]) -> Line:
    device = device_named(keys["device"], devices)
    return Line(
        name=name,
        device=device.name if device else "",
        line=keys["line"].text() or "",
        active_high=keys["active"].choice(["high", "low"]) != "low",
    )


def _unfit(rig: Rig, device: Device, inputs: list[str], outputs: list[str]) -> Message | None:
    driver = installed_drivers()[device.driver]
    if device.scanned or (rig.stepwise and rig.stepwise.logger == device.name):
        return Message("handshake-scanned", device=device.name)
    try:
        if device.driver == "simulated":
            require_distinct([*inputs, *outputs], [*inputs, *outputs])
            return None
        instrument = driver.create(device.settings, inputs_of(rig, device.name))
        if not (driver.example_line and isinstance(instrument, DigitalLines)):
            return Message("handshake-no-lines", device=device.name, driver=device.driver)
        instrument.use_lines(inputs, outputs)
    except DeviceError as error:
        return device_message(error, device.name)
    return None
