"""Seeing a station through, and printing how its test ended."""

import sys

import typer

from labapp.api.resuming import last_piece
from labapp.api.running import Launch, start_station
from labapp.cli.attending import Attendant
from labapp.cli.output import ENDED_EARLY, print_json, say, warn
from labapp.cli.summary_text import summary_lines
from labapp.domain.faults import refusal
from labapp.wording import Message, _


def see_through(launch: Launch, confirmed: bool, as_json: bool) -> None:
    """Run a station to its end, and exit with the status that its verdict calls for."""
    client = start_station(launch)
    attendant = Attendant(client, confirmed)
    status = attendant.attend()
    if client.failure is not None and status is None:
        raise client.failure
    if status is None or not status.started or attendant.declined:
        if not launch.resume:
            client.record.unlink(missing_ok=True)  # made just now, and it holds no sample
        raise client.failure or refusal(attendant.obstacle or Message("not-confirmed"))
    piece = last_piece(client.record)
    verdict = dict(piece.verdict or {}) if piece and status.closed else {}
    if not verdict:
        cause = client.failure or status.cause or Message("record-unfinished")
        verdict = {"end": "fault", "reason": str(cause), "simulated": False, "tip_error": None}
        verdict["simulated"] = bool(piece and piece.header and piece.header.simulated)
    verdict.pop("reason_code", None)
    verdict["record"] = str(client.record)
    warn(verdict.get("warnings", ()))
    if status.loaded:
        left = _("The rig holds, and the specimen still carries {force:+.1f} kN.")
        say(left.format(force=status.force), sys.stderr)
        if launch.plan is not None and verdict["end"] != "completed":
            say(_("To unload it, resume the record in the window and press Unload."), sys.stderr)
        elif launch.plan is not None:
            say(_("To unload it, connect to the rig in the window and press Unload."), sys.stderr)
    if as_json:
        print_json(verdict)
    else:
        say(
            "\n".join(summary_lines({**verdict, "file": str(client.record)}))
            if "samples" in verdict
            else ""
        )
        say(
            _("Simulated test.") + " " + verdict["reason"]
            if verdict["simulated"]
            else verdict["reason"]
        )
    raise typer.Exit(0 if verdict["end"] in ("completed", "load-drop") else ENDED_EARLY)
