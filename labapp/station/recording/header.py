"""Builds the header of a new record."""

from datetime import datetime

from labapp.control.tuning import noise_gate
from labapp.domain.calibration import Sensor
from labapp.domain.dataset import Position, RecordHeader
from labapp.domain.limits import DEFAULT_LOAD_DROP
from labapp.domain.rig import Rig
from labapp.station.launch import Launch
from labapp.version import __version__

_TRUTH = {"true_deformation": "mm", "true_force": "kN", "true_axial": "kN"}


def new_header(launch: Launch, rig: Rig) -> RecordHeader:
    """The header of a new record."""
    units = _TRUTH | {channel.name: channel.unit for channel in rig.channels}
    titles = {rig.stroke: "stroke", rig.force: "force", rig.deformation: "deformation"}
    return RecordHeader(
        program=f"labapp {__version__}",
        started=datetime.now().astimezone().isoformat(timespec="seconds"),
        simulated=rig.simulated,
        rig_name=rig.name,
        columns=tuple((titles.get(name, name), units[name]) for name in recorded_channels(rig)),
        gate=noise_gate(rig),
        load_drop=launch.plan.load_drop if launch.plan else DEFAULT_LOAD_DROP,
        plan=launch.plan,
        protocol_text=launch.protocol_text,
        specimen_text=launch.specimen_text,
        rig_text=launch.rig_text,
        rig_file=launch.rig_file,
        sensors=tuple(sensors_of(rig)),
        scan_columns=tuple((c.name, c.unit) for c in rig.channels if rig.is_scanned(c.name)),
        seed=launch.seed if rig.simulated else None,
        test=launch.test,
        followed=rig.followed is not None,
        gate_is_provisional=rig.followed is not None and rig.gate is None,
        positions=tuple(
            Position(titles.get(c.name, c.name), c.position, c.profile)
            for c in rig.channels
            if c.position is not None
        ),
    )


def recorded_channels(rig: Rig) -> list[str]:
    """The channels that have a column, in the record's order."""
    roles = [name for name in (rig.deformation, rig.force, rig.stroke) if name]
    others = [c.name for c in rig.channels if not rig.is_scanned(c.name)]
    return list(dict.fromkeys([*roles, *others, *true_channels(rig)]))


def true_channels(rig: Rig) -> list[str]:
    """The columns for what the specimen of a simulated rig really undergoes."""
    return (
        list(_TRUTH)[: 3 if rig.axial_actuator else 2] if rig.simulated and not rig.followed else []
    )


def sensors_of(rig: Rig) -> list[dict[str, str]]:
    """A row for each measured channel."""
    return [
        {
            "channel": channel.name,
            "device": channel.device,
            "driver": rig.device(channel.device).driver,
            "input": channel.input,
            "unit": channel.unit,
            "calibration": str(channel.calibration),
            "serial": channel.serial,
            "calibrated": channel.calibrated,
            **(_certificate(channel.sensor) if channel.sensor else {}),
        }
        for channel in rig.channels
        if channel.device
    ]


def _certificate(sensor: Sensor) -> dict[str, str]:
    """What the library adds to a sensor's row: its certificate, and its last shunt check."""
    row = {"model": sensor.model, "certificate": sensor.certificate, "due": str(sensor.due or "")}
    if check := sensor.last_check:
        row |= {
            "shunt_checked": str(check.day),
            "shunt_result": "passed" if check.passed else "failed",
            "shunt_deviation": f"{100 * check.deviation:+.2f} %",
        }
    return row
