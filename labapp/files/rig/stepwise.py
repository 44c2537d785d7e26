"""Reads the ``stepwise`` key of a rig file, and finds the logger that it applies to."""

from dataclasses import replace

from labapp.domain.quantities import LENGTH, TIME
from labapp.domain.rig import Rig, Stepwise
from labapp.files.rig.keys import STEPWISE
from labapp.files.yaml.values import Value
from labapp.wording import Message

_LATE = 1.0  # s beyond the driver's time-out, so that its own error names the cause


def with_stepwise(rig: Rig, value: Value) -> Rig:
    """The rig for step-wise loading, if its file asks for that.

    The logger is the scanned device that measures the control channel, the deformation or the
    force. It is only read while the rig stands, so to the guards it has no delay.
    """
    if not value:
        return rig
    keys = value.section(STEPWISE)
    step = keys["step"].within("0.05 mm", "2 mm", LENGTH) or 0.0  # none: refused already
    settle = keys["settle"].within("0.1 s", "600 s", TIME)
    parts = (
        part for name in (rig.control, rig.deformation, rig.force) for part in rig.measured(name)
    )
    logger = next((d for part in parts if (d := rig.device(part.device)).scanned), None)
    if logger is None:
        value.refuse(Message("stepwise-no-logger"))
        return rig
    strokes = (part for jack in rig.actuators if jack.stroke for part in rig.measured(jack.stroke))
    if rig.manual or rig.axial_actuator:
        value.refuse(Message("stepwise-actuator"))
    elif logger.name in {jack.device for jack in rig.actuators} | {c.device for c in strokes}:
        value.refuse(Message("stepwise-stroke", device=logger.name))
    timeout = logger.settings.get("timeout")
    patience = max(timeout if isinstance(timeout, float) else 0.0, 2 * logger.latency) + _LATE
    stepwise = Stepwise(
        logger.name, step, settle or Stepwise.settle, logger.latency, logger.poll, patience
    )
    read_at_once = replace(logger, scanned=False, poll=rig.period, latency=0.0)
    devices = tuple(read_at_once if device is logger else device for device in rig.devices)
    return replace(rig, devices=devices, stepwise=stepwise)
