"""Taking up an interrupted test in its own record."""

from dataclasses import replace
from pathlib import Path

from labapp.api.running import simulation_options
from labapp.domain.dataset import Dataset, RecordHeader
from labapp.domain.faults import Fault, InputError, Place, refusal
from labapp.domain.rig import Rig
from labapp.files.record_reader import is_record
from labapp.files.record_tail import RecordTail
from labapp.files.rig_file import load_rig, parse_rig
from labapp.files.text import unreadable
from labapp.station.launch import Launch
from labapp.station.recorder_header import sensors_of
from labapp.wording import Message

RECORDED_RIG = "recorded"
_COMPARED = ("unit", "calibration", "serial")


def last_piece(record: Path) -> Dataset | None:
    """The end of a record, with its header, its last plan and its verdict; read piece by piece."""
    try:
        record.stat()
    except OSError as error:
        raise unreadable(record, error) from None
    if not is_record(record):
        raise refusal(Message("record-not-one"), Place(str(record)))
    tail = RecordTail(record)
    piece = tail.read_new()
    while tail.behind:
        piece = tail.read_new()
    return piece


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
    have changed; its calibrations must be the recorded ones.
    """
    piece, place = last_piece(record), Place(str(record))
    if piece is None or (header := piece.header) is None:
        raise refusal(Message("resume-headless"), place)
    if header.plan is None:
        raise refusal(Message("resume-monitored"), place)
    if piece.verdict and piece.verdict["end"] == "completed":
        raise refusal(Message("resume-completed"), place)
    chosen = _rig_for(header, rig, str(record))
    launch = Launch(
        record=str(record.absolute()),
        rig_text=chosen.text,
        rig_file=chosen.file,
        plan=piece.changed_plan or header.plan,
        specimen_text=header.specimen_text,
        pass_pauses=pass_pauses and chosen.simulated,
        resume=True,
        linger=linger,
        ended=(piece.verdict["end"], piece.verdict["reason_code"]) if piece.verdict else None,
        **simulation_options(chosen, speed, None, faults),
    )
    return replace(launch, seed=header.seed or 0)


def _rig_for(header: RecordHeader, name: str | None, record: str) -> Rig:
    recorded = parse_rig(header.rig_text, record)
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
    differences = [
        Fault(
            Message("resume-calibration", channel=old["channel"], then=was, now=has),
            Place(rig.file),
        )
        for old, new in zip(sensors_of(recorded), sensors_of(rig), strict=True)
        if (was := [old[k] for k in _COMPARED if old[k]])
        != (has := [new[k] for k in _COMPARED if new[k]])
    ]
    if differences:
        raise InputError(*differences)
    return rig


def _layout(rig: Rig) -> list[str]:
    """What the record's columns and blocks depend on."""
    channels = [
        f"{c.name} = {c.formula.text}" if c.formula else f"{c.name} ({c.device})"
        for c in rig.channels
    ]
    roles = {"deformation": rig.deformation, "force": rig.force, "control": rig.control}
    scanned = [f"{device.name}: scanned" for device in rig.devices if device.scanned]
    kind = ["simulated"] if rig.simulated else []
    rate = f"sample_rate: {1 / rig.sample_interval:g} Hz"
    return [*channels, *(f"{role}: {name}" for role, name in roles.items()), *scanned, *kind, rate]
