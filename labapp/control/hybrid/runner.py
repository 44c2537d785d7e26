"""Runs the hybrid steps of a plan: in each control period, it makes the time steps that it can."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from labapp.control.approach import Approach
from labapp.control.axis import Axis
from labapp.control.engine_io import EngineOptions
from labapp.control.guards.trip import Trip
from labapp.control.hybrid.energy_error import EnergyError
from labapp.control.hybrid.exchange import HybridOutput, ServedInput, TargetRequested
from labapp.control.hybrid.follower import Follower, Point
from labapp.control.hybrid.leaders import ComputedLeader, ServedLeader
from labapp.domain.earthquake.hybrid import Serving
from labapp.domain.plan import Hybrid
from labapp.domain.status import End
from labapp.mechanics.hybrid.rehearsal import in_series
from labapp.wording import Message


@dataclass
class _Run:
    """One hybrid step while it runs. ``steps`` counts its time steps."""

    item: Hybrid
    leader: ComputedLeader | ServedLeader
    follower: Follower
    error: EnergyError
    stiffness: float
    steps: int = 0


class HybridRunner:
    """Joins the source of a hybrid step's targets to the rig, and keeps the test's totals.

    ``scale`` is the control channel's mm for one of the specimen's. ``turned`` is told of each
    excursion that ends. The ``options`` say whether a doubt about OpenSees's model holds the rig.
    """

    def __init__(
        self, axis: Axis, scale: float, turned: Callable[[Approach], None], options: EngineOptions
    ) -> None:
        self._axis, self._scale, self._turned = axis, scale, turned
        self._options = options
        self._run: _Run | None = None
        self._runs = self._steps = 0
        self._peak = self._error = 0.0

    @property
    def item(self) -> Hybrid | None:
        """The step that has begun, and is not over."""
        return self._run.item if self._run else None

    @property
    def steps(self) -> int:
        """How many time steps of its rehearsal are behind it."""
        return self._run.leader.place if self._run else 0

    @property
    def finished(self) -> bool:
        """Whether it has made them all."""
        return self._run is not None and self._run.leader.finished

    def begin(self, item: Hybrid) -> None:
        """Begin a step, with the structure at rest where the unloaded specimen stands."""
        self._run, self._runs = self._new_run(item), self._runs + 1
        self._axis.output.progressed = True
        if isinstance(item.leader, Serving):
            self._output.serve = (item.leader, item.stiffness)
            self._axis.log_event("info", Message("hybrid-listening", port=item.leader.port))
        else:
            self._axis.log_event("info", Message("hybrid-began", steps=item.leader.steps))

    def go_on(self) -> None:
        """Continue after a hold, at the same time step."""
        if self._run is not None:
            self._run.follower.go_on()

    def step(self) -> bool:
        """One period of loading. True if the axis is to move."""
        if (run := self._run) is None:
            return False
        leader, follower, pending = run.leader, run.follower, None
        follower.read()
        for _step in range(leader.steps_at_once):
            if leader.finished or (target := leader.target) is None:
                break
            if cause := follower.refusal(target) or leader.objection():
                self._refuse(cause, "limit")
                return False
            if isinstance(leader, ServedLeader) and (doubt := leader.doubts.hold):
                leader.doubts.hold = None
                if not self._options.pass_pauses:
                    self._axis.halt(doubt)
                    return False
            if (point := follower.measured_at(target, leader.reach)) is None:
                pending = target
                break
            if not self._take(run, target, point):
                return False
        if leader.finished:
            follower.end_excursion()
            return False
        return follower.steer(pending, leader.reach)

    def hear(self, given: ServedInput) -> None:
        """Take what OpenSees has sent. In a hold, it waits until the operator continues."""
        leader = self._run.leader if self._run else None
        if not isinstance(leader, ServedLeader):
            return
        if isinstance(given, TargetRequested):
            leader.request(given)
        elif cause := given.cause or leader.end():
            if self._axis.ending and self._axis.ending[0] in ("load-drop", "stopped"):
                self._axis.log_event("info", cause)  # the test has ended already, for its reason
                self.end()
            else:
                self._refuse(cause, "fault")
        while leader.doubts.warnings:
            self._axis.log_event("warning", leader.doubts.warnings.pop(0))

    def end(self) -> None:
        """Leave the step, whether it is finished or not."""
        if (run := self._run) is None:
            return
        self._run, self._error, self._output.ended = None, self._worst_error(), True
        if run.leader.finished:
            percent = 100 * run.error.fraction
            self._axis.log_event("info", Message("hybrid-ended", steps=run.steps, error=percent))

    def state(self) -> dict[str, Any] | None:
        """The totals, and where labapp leads, all that is needed to go on at the same time step."""
        if not self._runs:
            return None
        totals = {
            "steps": self._steps,
            "peak_deformation": self._peak,
            "energy_error": self._worst_error(),
        }
        state = {"totals": totals, "runs": self._runs, "earlier_error": self._error}
        if (run := self._run) and (structure := run.leader.state()):
            state |= {"follower": run.follower.state(), "error": run.error.state()}
            state["structure"] = structure
        return state

    def restore(self, state: Mapping[str, Any], item: object) -> None:
        """The inverse of ``state``. ``item`` is the plan's present one."""
        totals, self._runs = state["totals"], state["runs"]
        self._steps, self._peak = totals["steps"], totals["peak_deformation"]
        self._error = totals["energy_error"]
        if "structure" in state and isinstance(item, Hybrid):
            self._run = run = self._new_run(item)
            if isinstance(run.leader, ComputedLeader):
                run.leader.restore(state["structure"])
            run.follower.restore(state)
            run.error.restore(state["error"])
            run.steps, self._error = state["structure"]["steps"], state["earlier_error"]

    @property
    def _output(self) -> HybridOutput:
        output = self._axis.output
        output.hybrid = output.hybrid or HybridOutput()
        return output.hybrid

    def _worst_error(self) -> float:
        return max(self._error, self._run.error.fraction if self._run else 0.0)

    def _new_run(self, item: Hybrid) -> _Run:
        stiffness = in_series(item.stiffness, item.flexibility)
        follower = Follower(self._axis, item, self._scale, self._turned)
        leader = (
            ServedLeader(item, item.leader, self._options.hold_before_yield)
            if isinstance(item.leader, Serving)
            else ComputedLeader(item.leader, stiffness)
        )
        return _Run(item, leader, follower, EnergyError(stiffness, follower.band), stiffness)

    def _take(self, run: _Run, target: float, point: Point) -> bool:
        """Make one time step. False if the rig has tripped."""
        leader, error, output, miss = run.leader, run.error, self._output, target - point.place
        try:
            rest = leader.take(*point, point.force + run.stiffness * miss)
        except (ArithmeticError, ValueError):
            self._refuse(Message("hybrid-target-not-number"), "fault")
            return False
        error.add(miss, point.force, leader.energy_put_in)
        deformation = run.follower.deformation_at(point)
        if not output.rows:
            output.run, output.step, output.first = self._runs - 1, run.item.step, run.steps
        output.rows.append(
            [leader.time, deformation + miss, deformation, point.force, error.fraction, *rest]
        )
        output.force = leader.answer if isinstance(leader, ServedLeader) else None
        run.steps, self._steps = run.steps + 1, self._steps + 1
        self._peak = max(self._peak, abs(deformation))
        if error.calls_for_warning():
            warning = Message("hybrid-error-grows", percent=100 * error.fraction, time=leader.time)
            self._axis.log_event("warning", warning)
        if error.calls_for_hold():
            cause = Message("hybrid-error-large", percent=100 * error.fraction, time=leader.time)
            self._axis.trip(Trip(cause))
        return self._axis.state == "loading"

    def _refuse(self, cause: Message, end: End) -> None:
        """Trip. OpenSees cannot take a step back, so its analysis ends here."""
        if self._run and isinstance(self._run.leader, ServedLeader):
            cause = Message("hybrid-analysis-refused", cause=cause)
            self.end()
        self._axis.trip(Trip(cause, end=end))
