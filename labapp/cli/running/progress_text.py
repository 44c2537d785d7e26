"""Words a running test's progress and its live results for the terminal."""

import math
from datetime import datetime

from labapp.domain.status import Status
from labapp.live.end_time import estimate_end
from labapp.live.forecast_text import forecast_text
from labapp.live.gauge_travel import is_near_its_end, remaining_travel
from labapp.live.models import LiveResults
from labapp.live.state_names import STATES
from labapp.report.numbers import clock
from labapp.wording import Message, _


def progress_line(status: Status) -> str:
    """The state, time, progress, readings, cycle and Miner sum, in one line."""
    parts = [_(STATES[status.state][1]), clock(status.time)]
    if status.planned:
        filled = round(12 * status.done / status.planned)
        parts.append(f"[{'#' * filled:-<12}] {100 * status.done // status.planned} %")
    parts += [f"{status.deformation:+.2f} mm", f"{status.force:+.1f} kN"]
    if math.isfinite(status.axial_force):
        parts.append(_("axial {load:.1f} kN").format(load=status.axial_force))
    parts.append(_("cycle {number}").format(number=status.cycle))
    if status.miner is not None:
        parts.append(f"D {status.miner:.2f}")
    if status.manual and status.target is not None:
        unit = "kN" if status.target_is_force else "mm"
        to_go = status.target - (status.force if status.target_is_force else status.control)
        words = _("target {target:+.2f} {unit}, {to_go:+.2f} to go")
        parts.append(words.format(target=status.target, to_go=to_go, unit=unit))
    elif status.time_left:
        parts.append(_("{time} left").format(time=clock(status.time_left)))
    if status.row_age is not None:
        parts.append(_("last row {time} ago").format(time=clock(status.row_age)))
    return "  ".join(parts)


def live_line(status: Status, results: LiveResults) -> str:
    """The least remaining travel of any gauge, a pier's crack index, and the forecast."""
    parts = []
    if travel := remaining_travel(status):
        name, left = min(travel.items(), key=lambda gauge: gauge[1])
        parts.append(_("travel left {left:.0f} mm ({channel})").format(left=left, channel=name))
    if results.crack is not None:
        parts.append(f"{_('Crack index')} {results.crack.index:.3f}")
    if results.forecast is not None and results.forecast.chance is not None:
        parts.append(forecast_text(results.forecast, status.speed, datetime.now()))
    return "  ".join(parts)


def end_line(status: Status, results: LiveResults) -> str:
    """When the test should end; empty if it is over or has no protocol."""
    end = estimate_end(status, results.open_steps, results.forecast)
    return end.text(datetime.now()) if end else ""


def live_warnings(status: Status, results: LiveResults) -> list[Message]:
    """The warnings that stand now and that are not events of the record, departures aside."""
    near_end = [name for name in remaining_travel(status) if is_near_its_end(status.travel[name])]
    cracked = results.crack is not None and results.crack.index >= 1
    return [
        *results.short_gauges.values(),
        *(Message("gauge-near-end", channel=name) for name in near_end),
        *results.failure_warnings,
        *([Message("crack-predicted")] if cracked else []),
    ]
