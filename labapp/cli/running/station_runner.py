"""Running a station from the command line, and printing how its test ended."""

import math
import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import typer

from labapp.api.review.crack_index import add_crack_index
from labapp.api.run.resume import read_last_part
from labapp.api.run.start import start_station
from labapp.cli.output import ENDED_EARLY, print_json, say, warn
from labapp.cli.running import keyboard
from labapp.cli.running.away import AwayOptions
from labapp.cli.running.terminal_client import TerminalClient
from labapp.cli.summary_text import summary_lines
from labapp.domain.input_errors import InputError, InputProblem, Place, refusal
from labapp.domain.status import Status
from labapp.files.record.reader import is_record
from labapp.files.record.tail_reader import RecordTail
from labapp.files.rig.reader import parse_rig
from labapp.files.specimen.reader import parse_specimen
from labapp.live.models import load_kernels
from labapp.station.launch import Launch
from labapp.station.link.client import StationClient
from labapp.wording import Message, _


def as_confirmed(launch: Launch, confirmed: bool, yes: bool) -> Launch:
    """The launch of a command. It starts by itself if ``confirmed``; ``yes`` is the flag."""
    asks = keyboard.has_terminal() and not yes
    return replace(launch, start=confirmed, position_confirmed=yes, asks_at_terminal=asks)


def run_to_end(launch: Launch, confirmed: bool, as_json: bool, away: AwayOptions) -> None:
    """Run a station to its end, and exit with the status that its verdict calls for."""
    rig = parse_rig(launch.rig_text, launch.rig_file)
    specimen = parse_specimen(launch.specimen_text, launch.record) if launch.specimen_text else None
    load_kernels(specimen)  # now, since loading them later could delay the heartbeat
    away.start(Path(launch.record))
    client = start_station(launch)
    terminal = TerminalClient(client, confirmed, rig, away.follow)
    status = terminal.run()
    if status is None:
        away.cancel()
    elif status.closed or client.failure:  # else the test goes on under another client
        away.finish()
    if client.failure is not None and status is None:
        raise client.failure
    if status is None or not status.started or terminal.start_failed or terminal.unanswered:
        if not (launch.resume or (status and (status.started or not status.in_control))):
            _remove_if_unused(client.record)
        raise client.failure or _why_not_started(launch, terminal)
    verdict = _stored_verdict(client.record, status) or _lost_verdict(launch, client, status)
    verdict.pop("reason_code", None)
    verdict["record"] = str(client.record)
    add_crack_index(verdict, specimen, client.record)
    if client.record != Path(launch.record):
        moved = Message("record-moved", record=launch.record, file=str(client.record))
        verdict["warnings"] = [*verdict.get("warnings", ()), str(moved)]
    warn(verdict.get("warnings", ()))
    if launch.warnings:  # printed as events already
        texts = [str(Message.from_json(warning)) for warning in launch.warnings]
        verdict["resume_warnings"] = texts
    if status.loaded:
        left = _("The rig holds, and the specimen still carries {force:+.1f} kN.")
        if launch.plan is None:
            left = _("Monitoring has ended, and the specimen still carries {force:+.1f} kN.")
        elif verdict["end"] == "fault":  # the fault may be one that labapp cannot hold
            left = _(
                "labapp sends no more moves. By the last reading, the specimen still carries "
                "{force:+.1f} kN. Check the rig itself."
            )
        say(left.format(force=verdict.get("force_left") or status.force), sys.stderr)
        if launch.plan is not None and verdict["end"] != "completed":
            say(_("To unload it, resume the record in the window and press Unload."), sys.stderr)
        elif launch.plan is not None:
            say(_("To unload it, connect to the rig in the window and press Unload."), sys.stderr)
    if status.axial_on and launch.plan is not None and verdict["end"] != "completed":
        say(_axial_left_text(verdict.get("axial", {}).get("left"), status), sys.stderr)
    if as_json:
        print_json(verdict)
    else:
        if "samples" in verdict:
            say("\n".join(summary_lines({**verdict, "file": str(client.record)})) + "\n")
        if (axial := verdict.get("axial")) and axial["min"] is not None:
            say(
                _("In the lateral loading, the axial load was {min:.1f} to {max:.1f} kN.").format(
                    **axial
                )
            )
        simulated = [_("Simulated test.")] if verdict["simulated"] else []
        say(" ".join([*simulated, verdict["reason"]]))
    raise typer.Exit(0 if verdict["end"] in ("completed", "load-drop") else ENDED_EARLY)


def _axial_left_text(left: float | None, status: Status) -> str:
    """What a test that ended early has left of its axial load, and how to take that off."""
    lines = [_("The axial load may still be on, and its size is not known.")]
    if left is not None:
        lines = [_("The axial load of {load:.1f} kN is still on.").format(load=left)]
    if status.axial_by_hand:
        lines.append(_("Take it off last, once the lateral load is off."))
    else:
        lines.append(_("Nothing steers it now. To release it, resume the record in the window."))
    return " ".join(lines)


def _why_not_started(launch: Launch, terminal: TerminalClient) -> InputError:
    if not terminal.unanswered:
        return refusal(terminal.refusal or Message("not-confirmed"))
    cure = Message("resume-unanswered") if launch.resume else Message("run-unanswered")
    place = Place(launch.record if launch.resume else launch.rig_file)
    return InputError(
        *(InputProblem(question, place) for question in terminal.unanswered), InputProblem(cure)
    )


def _remove_if_unused(record: Path) -> None:
    """Remove the record that was made for a test that did not start, unless it holds samples."""
    with suppress(InputError, OSError):
        tail = RecordTail(record, others=False)
        tail.read_new(None)
        if tail.samples == 0 and is_record(record):
            record.unlink()


def _stored_verdict(record: Path, status: Status) -> dict[str, Any] | None:
    """The verdict that the station wrote. None if it died first, or the disk refused it."""
    with suppress(InputError):
        part = read_last_part(record) if status.closed else None
        if part and part.verdict and status.end in (None, part.verdict["end"]):
            return dict(part.verdict)
    return None


def _lost_verdict(launch: Launch, client: StationClient, status: Status) -> dict[str, Any]:
    """A verdict in place of the station's missing one, with the numbers that reached the record."""
    from labapp.api.review.reading import analyse, read

    numbers: dict[str, Any] = {}
    with suppress(InputError):
        numbers = analyse(read(client.record)).to_dict()
    cause = status.cause if status.end in ("fault", "limit") else None
    left = not (status.in_control or status.closed or client.failure)
    if left:
        cause = Message("control-displaced")
    return {
        **numbers,
        "end": "stopped" if left else "fault",
        "reason": str(client.failure or cause or Message("record-unfinished")),
        "simulated": parse_rig(launch.rig_text, launch.rig_file).simulated,
        "tip_error": status.tip_error if launch.plan else None,
        "force_left": status.force if math.isfinite(status.force) else None,
    }
