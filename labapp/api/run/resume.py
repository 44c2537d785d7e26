"""Resuming an interrupted test in its own record."""

from dataclasses import replace
from pathlib import Path

from labapp.api.run.rig_differences import rig_differences
from labapp.api.run.start import simulation_options
from labapp.domain.dataset import Dataset, RecordHeader
from labapp.domain.input_errors import Place, refusal
from labapp.domain.rig import Rig
from labapp.files.file_io import unreadable
from labapp.files.record.damaged_blocks import describe_damage
from labapp.files.record.reader import is_record
from labapp.files.record.tail_reader import RecordTail
from labapp.files.rig.reader import load_rig, parse_rig
from labapp.station.launch import Launch
from labapp.wording import Message

RECORDED_RIG = "recorded"


def read_last_part(record: Path) -> Dataset | None:
    """The last part of a record, with its header, its last plan and its verdict.

    The record is read in parts, so a long one needs little memory.
    """
    return _read_through(record)[0]


def _read_through(record: Path) -> tuple[Dataset | None, bool, str | None]:
    """The record's last part, whether any part is damaged, and the text of a changed rig.

    That text is None unless a changed rig was confirmed when the test was resumed before.
    """
    try:
        record.stat()
    except OSError as error:
        raise unreadable(record, error) from None
    if not is_record(record):
        raise refusal(Message("record-not-one"), Place(str(record)))
    tail = RecordTail(record)
    damaged = False
    while True:
        part = tail.read_new()
        damaged |= bool(part and part.warnings)
        if not tail.behind:
            return part, damaged or tail.unread > 0, (tail.progress or {}).get("rig")


def prepare_resume(
    record: Path,
    rig: str | None = None,
    speed: float | None = None,
    *,
    faults: tuple[str, ...] = (),
    pass_pauses: bool = False,
    linger: bool = True,
) -> Launch:
    """Check that a record can be resumed. The station then holds until it is told to continue.

    The rig is the file that the test was started with, if it is still there, since ports may
    have changed. Its channels and roles must be the recorded ones. Any other change is listed in
    the launch's ``differences``. The protocol and the specimen are always those it began with.
    """
    (part, damaged, changed_rig), place = _read_through(record), Place(str(record))
    if part is None or (header := part.header) is None:
        raise refusal(Message("resume-headless"), place)
    if header.plan is None:
        raise refusal(Message("resume-monitored"), place)
    if header.plan.jog_only:
        raise refusal(Message("resume-jogged"), place)
    if part.verdict and part.verdict["end"] == "completed":
        raise refusal(Message("resume-completed"), place)
    recorded = parse_rig(changed_rig or header.rig_text, str(record))
    chosen = _rig_for(header, rig, recorded)
    warnings = describe_damage(record) if damaged else []
    if part.corrected_specimen_text:  # the plan and its limits were checked against the first
        warnings.append(Message("resume-first-specimen"))
    launch = Launch(
        record=str(record.absolute()),
        rig_text=chosen.stored_text,
        rig_file=chosen.file,
        plan=part.changed_plan or header.plan,
        specimen_text=header.specimen_text,
        pass_pauses=pass_pauses and chosen.simulated,
        resume=True,
        linger=linger,
        ended=(part.verdict["end"], part.verdict["reason_code"]) if part.verdict else None,
        differences=tuple(found.to_json() for found in rig_differences(recorded, chosen)),
        warnings=tuple(found.to_json() for found in warnings),
        **simulation_options(chosen, speed, None, faults),
    )
    return replace(launch, seed=header.seed or 0)


def _rig_for(header: RecordHeader, name: str | None, recorded: Rig) -> Rig:
    if name == RECORDED_RIG or (name is None and not Path(header.rig_file).is_file()):
        return recorded
    rig = load_rig(name or header.rig_file)
    then, now = _layout(recorded), _layout(rig)
    if then != now:
        other = Message(
            "resume-other-rig",
            then=[part for part in then if part not in now] or then,
            now=[part for part in now if part not in then] or now,
        )
        raise refusal(other, Place(rig.file))
    return rig


def _layout(rig: Rig) -> list[str]:
    """The rig's channels, roles and sample rate as lines of text.

    A resumed record needs the same.
    """
    channels = [
        f"{c.name} = {c.formula.text}" if c.formula else f"{c.name} ({c.device})"
        for c in rig.channels
    ]
    channels += [f"{c.name} [{c.unit}]" for c in rig.channels]
    roles = {"deformation": rig.deformation, "force": rig.force, "control": rig.control}
    roles |= {"stroke": rig.stroke} if rig.stroke else {}
    roles |= {"axial_actuator": rig.axial_actuator.stroke} if rig.axial_actuator else {}
    scanned = [f"{device.name}: scanned" for device in rig.devices if device.scanned]
    kind = ["simulated"] if rig.simulated else []
    rate = f"sample_rate: {1 / rig.sample_interval:g} Hz"
    return [*channels, *(f"{role}: {name}" for role, name in roles.items()), *scanned, *kind, rate]
