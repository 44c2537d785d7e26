"""Words what the page shows, in the language in use. The browser only puts it in place."""

import math
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from labapp.domain.protocol import beta_limit
from labapp.domain.status import Status
from labapp.files.protocol.acceptance import recorded_acceptance
from labapp.live.end_time import estimate_end
from labapp.live.forecast_text import forecast_text
from labapp.live.loops import Rows
from labapp.live.state_names import ENDS, STATES, StateName
from labapp.live.status_age import ALARM_SECONDS
from labapp.report.numbers import UNKNOWN, clock, fixed
from labapp.watch.naming import name_of_test
from labapp.watch.page.history import Recorded
from labapp.wording import N_, Message, _

_MARKS = {"command": "► ", "note": "✎ ", "warning": "▲ ", "alarm": "✕ "}


@dataclass(frozen=True, eq=False)
class Moment:
    """A test at one moment. ``number`` rises with each, so a browser can tell a frozen server.

    ``heard`` is the time of day of ``status``, and ``silent`` its age in s. ``problems`` are those
    of the services themselves.
    """

    record: Path
    number: int = 0
    status: Status = field(default_factory=Status)
    recorded: Recorded = field(default_factory=Recorded)
    heard: datetime = field(default_factory=datetime.now)
    silent: float = 0.0
    lost: bool = False
    problems: tuple[Message, ...] = ()

    @property
    def stale(self) -> bool:
        """Whether the station has gone, or has stopped answering."""
        return self.lost or (self.silent > ALARM_SECONDS and not self.status.closed)


def state_content(moment: Moment) -> dict[str, Any]:
    """All that changes from second to second. ``loops`` and ``log`` change as those contents do."""
    status, recorded = moment.status, moment.recorded
    mark, words, tone = _headline(moment)
    results, over = recorded.results, moment.stale or status.closed or status.end == "completed"
    warnings = [] if status.closed else [*status.warnings, *results.departures]
    warnings += [] if over else results.failure_warnings
    forecast = None if over else results.forecast
    return {
        "number": moment.number,
        "name": name_of_test(recorded.header, moment.record),
        "simulated": bool(recorded.header and recorded.header.simulated),
        "headline": f"{mark} {_(words)}",
        "tone": tone,
        "detail": " ".join(_details(moment)),
        "stale": _stale_text(moment) if moment.stale else "",
        "closed": status.closed,
        "heard": f"{moment.heard:%Y-%m-%d %H:%M:%S}",
        "warnings": [f"▲ {warning}" for warning in (*warnings, *moment.problems)],
        "readings": _readings(status, recorded),
        "forecast": forecast_text(forecast, status.speed, datetime.now()) if forecast else UNKNOWN,
        "live": _points(recorded.live),
        "now": None if moment.stale else _points(np.array([[status.deformation, status.force]]))[0],
        "loops": recorded.cycles,
        "log": recorded.event_count,
    }


def loops_content(moment: Moment) -> list[list[float] | None]:
    """The finished loops as (deformation, force), with None where the line breaks."""
    return _points(moment.recorded.finished)


def log_content(moment: Moment) -> list[dict[str, str]]:
    """The latest events, newest first."""
    return [
        {
            "when": event.when[5:19].replace("T", " ") or clock(event.time),
            "level": event.level,
            "text": _MARKS.get(event.level, "") + str(event.message),
        }
        for event in reversed(moment.recorded.events)
    ]


def _headline(moment: Moment) -> StateName:
    status = moment.status
    if moment.stale:
        return "✕", N_("No station") if moment.lost else N_("No answer"), "alarm"
    if status.end is not None and (status.closed or status.state == "holding"):
        return ENDS[status.end]
    return ("▲", N_("Test interrupted"), "warning") if status.closed else STATES[status.state]


def _stale_text(moment: Moment) -> str:
    text = _(
        "These data are old. The station has not answered since {time}, so the state of the rig "
        "is not known. Check the rig itself."
    )
    return text.format(time=f"{moment.heard:%Y-%m-%d %H:%M:%S}")


def _details(moment: Moment) -> list[str]:
    status = moment.status
    lines = [] if status.cause is None or moment.stale else [str(status.cause)]
    if status.closed:
        lines.append(_("The record is closed. The readings are its last."))
    elif status.questions and not moment.stale:
        lines.append(_("The operator has to confirm the state of the rig."))
    if moment.recorded.behind and status.state != "disconnected":
        lines.append(_("Reading the record…"))
    return lines


def _readings(status: Status, recorded: Recorded) -> list[dict[str, Any]]:
    header, specimen, crack = recorded.header, recorded.specimen, recorded.results.crack
    pier = specimen is not None and specimen.kind == "pier"
    miner = recorded.miner if status.closed or status.miner is None else status.miner
    readings = [
        _reading(_("Deformation"), fixed(status.deformation, 2), "mm"),
        _reading(_("Force"), fixed(status.force, 1), "kN"),
        _reading(_("Cycle"), str(status.cycle or UNKNOWN)),
    ]
    if status.axial_target is not None:
        readings.append(_reading(_("Axial load"), fixed(status.axial_force, 1), "kN"))
    if header is not None and not pier:
        beta, limit = recorded.beta, beta_limit(specimen, recorded_acceptance(header))
        over = beta is not None and beta > limit
        note = (_("over the limit of {limit:g}") if over else _("limit {limit:g}")).format(
            limit=limit
        )
        readings.append(_reading(_("Compression ratio β"), fixed(beta, 3), "", note, over))
    if miner is not None or not pier:
        past = miner is not None and miner >= 1
        note = _("past the predicted life") if past else _("failure predicted at 1")
        note = "" if miner is None else note
        readings.append(_reading(_("Miner sum"), fixed(miner, 3), "", note, past))
    if crack is not None:
        index = crack.index
        readings.append(
            _reading(_("Crack index"), fixed(index, 3), "", _("crack at 1"), index >= 1)
        )
    if status.row_age is not None and not status.closed:
        return [*readings, _reading(_("Last row"), clock(status.row_age), _("ago"))]
    left = clock(None if status.end or status.closed else status.time_left)
    note = _("elapsed {time}").format(time=clock(status.time))
    end = estimate_end(status, recorded.results.open_steps, recorded.results.forecast)
    if end is not None:
        left, note = clock(end.seconds), end.text(datetime.now())
    return [*readings, _reading(_("Time left"), left, "", note)]


def _reading(
    title: str, value: str, unit: str = "", note: str = "", warns: bool = False
) -> dict[str, Any]:
    return {"title": title, "value": value, "unit": unit, "note": note, "warns": warns}


def _points(rows: Rows) -> list[list[float] | None]:
    return [row if math.isfinite(sum(row)) else None for row in rows.round(3).tolist()]
