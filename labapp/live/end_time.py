"""Estimates the time of day at which a running test will end, and says what that assumes."""

import math
from dataclasses import dataclass, replace
from datetime import datetime

from labapp.domain.earthquake.hybrid import Serving
from labapp.domain.plan import Hybrid, Pause, Plan, Repeat
from labapp.domain.rig import Rig
from labapp.domain.status import Status
from labapp.live.time_of_day import FURTHEST, later, time_of_day
from labapp.prognosis.forecast import Forecast
from labapp.wording import _


@dataclass(frozen=True)
class OpenSteps:
    """Where the steps of unknown length end in a plan, as values of ``Status.done``.

    A hybrid step is ``rehearsed`` on the specimen's model, or ``served`` to OpenSees.
    ``stops_at_failure`` is False if the test goes on after its load drop. With ``scans``, the
    rig holds for scans whose time the engine does not count.
    """

    pauses: int = 0
    until_failure: int = 0
    rehearsed: int = 0
    served: int = 0
    stops_at_failure: bool = True
    scans: bool = False

    @staticmethod
    def of(plan: Plan, rig: Rig | None = None) -> "OpenSteps":
        """Find the last step of each kind."""

        def after(count: int) -> int:
            return len(replace(plan, items=plan.items[:count]).unrolled()) if count else 0

        pauses = until_failure = rehearsed = served = 0
        for count, item in enumerate(plan.items, 1):
            if isinstance(item, Repeat) and item.until == "failure":
                until_failure = count + item.length
            elif isinstance(item, Hybrid) and isinstance(item.leader, Serving):
                served = count
            elif isinstance(item, Hybrid):
                rehearsed = count
        for count, item in enumerate(plan.unrolled(), 1):
            pauses = count if isinstance(item, Pause) else pauses
        scanned = rig.devices if rig and rig.scan.hold and not rig.stepwise else ()
        return OpenSteps(
            pauses=pauses,
            until_failure=after(until_failure),
            rehearsed=after(rehearsed),
            served=after(served),
            stops_at_failure=plan.then != "continue",
            scans=any(device.scanned for device in scanned),
        )


@dataclass(frozen=True)
class EndTime:
    """The seconds of wall time until the end; None if nobody can tell.

    ``remarks`` say in a few words what the estimate assumes, or why there is none.
    """

    seconds: float | None
    remarks: tuple[str, ...] = ()

    def text(self, now: datetime) -> str:
        """The estimate as a sentence, with the date if that is not today."""
        remarks = " · ".join(self.remarks)
        if self.seconds is None:
            return _("The end is not known: {reason}.").format(reason=remarks)
        time = time_of_day(later(now, self.seconds), now)
        if not remarks:
            return _("The test should end at about {time}.").format(time=time)
        words = _("The test should end at about {time} ({remarks}).")
        return words.format(time=time, remarks=remarks)


def estimate_end(
    status: Status, steps: OpenSteps | None, forecast: Forecast | None
) -> EndTime | None:
    """When the test will end. None if it is over, or has no protocol.

    If the specimen is expected to fail first, the end is the middle of that forecast.
    """
    if steps is None or not status.planned or status.end or status.closed:
        return None
    if status.state == "holding" and status.time_left == 0 and status.done >= steps.served:
        return None  # a pier that only waits for its axial load to be released
    if status.time_left is None or status.done < steps.served:
        return EndTime(None, (_("led by OpenSees"),))
    if status.manual:
        return EndTime(None, (_("pumped by hand"),))
    if math.isinf(status.speed):
        return EndTime(None, (_("fastest simulation"),))
    seconds, remarks = status.time_left, []
    if status.state != "loading":
        remarks.append(_("if continued now") if status.started else _("if started now"))
    open_ended = status.done < steps.until_failure
    if forecast and forecast.earliest is not None and forecast.latest is not None:
        if open_ended or steps.stops_at_failure:
            failure = (forecast.earliest + forecast.latest) / 2
            seconds = failure if steps.stops_at_failure else max(failure, seconds)
            remarks.append(_("failure as forecast"))
    elif open_ended:
        return EndTime(None, (_("runs until failure"),))
    if status.done < steps.rehearsed:
        remarks.append(_("as rehearsed"))
    if status.done < steps.pauses:
        remarks.append(_("without pauses"))
    if steps.scans:
        remarks.append(_("without scans"))
    if status.speed != 1:
        remarks.append(_("simulated × {speed:g}").format(speed=status.speed))
    if seconds / status.speed > FURTHEST:
        return EndTime(None, (_("over 90 days"),))
    return EndTime(seconds / status.speed, tuple(remarks))
