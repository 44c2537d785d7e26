"""The engine: ``step(now, frame, commands)`` gives a move and events."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from labapp.control.approach import Approach
from labapp.control.drive import Drive, Output
from labapp.control.elastic_check import ElasticCheck
from labapp.control.guards import Trip
from labapp.control.loading import Loading
from labapp.control.measuring import Frame
from labapp.control.states import MOVING
from labapp.domain.plan import Plan
from labapp.domain.rig import Rig
from labapp.domain.specimen import Specimen
from labapp.domain.status import Command
from labapp.wording import Message

LONGEST_JOG = 50.0  # mm
FASTEST_JOG = 1.0  # mm/s
_SPRING_BACK = 0.1  # mm
_Values = Mapping[str, Any]


class Engine:
    """Takes an operator's commands, and runs the plan. With no plan it only monitors.

    ``blocker`` is a reason from outside, such as a full disk, for which the test may not go on.
    """

    def __init__(
        self, rig: Rig, specimen: Specimen | None, plan: Plan | None, pass_pauses: bool = False
    ) -> None:
        self.drive = Drive(rig, specimen, plan)
        self.loading = Loading(self.drive, plan, pass_pauses) if plan else None
        self.blocker: Message | None = None
        self._specimen = specimen
        self._rate = plan.rate if plan else 0.0
        self._dropped: Message | None = None
        self._before_trip = (0.0, 0.0)  # the force; the control channel less the stroke
        self._commands: dict[str, Callable[[_Values], Message | None]] = {
            "start": self._start,
            "hold": lambda values: self.hold(Message("held")),
            "continue": self._continue,
            "unload": self._unload,
            "return": self._return,
            "stop": self._stop,
            "clear": lambda values: self.drive.clear(),
            "jog": self._jog,
            "check": self._check,
            "override": self._override,
            "hold-at": self._hold_at,
        }

    def step(self, now: float, frame: Frame, commands: Sequence[Command] = ()) -> Output:
        """One control period. What was asked between two steps comes out with the later one."""
        drive, loading = self.drive, self.loading
        if drive.state == "disconnected":
            drive.enter("holding" if loading else "monitoring")
        drive.watch(now, frame)
        for command in commands:
            self.obey(command)
        if loading is not None:
            direction = drive.approach.direction if drive.approach else 0
            loading.tips.watch(now, drive.control, direction)
            if drive.state == "loading":
                loading.step()
            elif drive.state == "stopping":
                drive.settle()
            else:
                drive.advance()
            self._name_fracture()
        output, drive.output = drive.output, Output()
        return output

    def allowed(self) -> list[str]:
        """The commands that fit the present state."""
        drive, loading = self.drive, self.loading
        if loading is None or drive.state == "disconnected":
            return ["hold"]
        if loading.completed and drive.state != "tripped":  # it may have ended under load
            return ["hold", "unload"] if drive.state == "holding" else ["hold"]
        names = ["hold", "override"]
        if drive.state == "tripped":
            return [*names, "clear"]
        if drive.zeroed and not drive.tripping:
            names += ["hold-at"] if drive.ending else ["hold-at", "stop"]
        if drive.state == "holding":
            names += ["continue", "unload", "return"] if drive.zeroed else ["start", "unload"]
            if not drive.rig.manual:
                names += ["jog"] if drive.zeroed else ["jog", "check"]
        return names

    def hold(self, cause: Message) -> None:
        """Stop moving, for an operator or for the station."""
        if self.drive.state in MOVING or self.drive.state == "stopping":
            self.drive.halt(self.drive.ending[1] if self.drive.ending else cause)

    def load_dropped(self, cause: Message | None) -> None:
        """The analyser's verdict: the load has dropped, or with None, it has come back."""
        drive, loading = self.drive, self.loading
        self._dropped = cause
        if loading is None:
            return
        sudden = abs(drive.force) < drive.tuning.quiet_force and not drive.guards.loads.weakened
        drive.guards.loads.weakened = cause is not None
        loading.course.failed = cause is not None
        if cause is None or drive.tripping or drive.state != "loading":
            return
        if sudden:  # a dead load cell looks the same, and must not pass for the end of a life
            drive.trip(Trip(Message("load-vanished")))
        elif loading.course.plan.then != "continue":
            loading.end_at_load_drop(cause)

    def _name_fracture(self) -> None:
        """A frame springs back when its specimen breaks, but not when a load cell fails."""
        drive = self.drive
        force, gap = self._before_trip
        if not drive.tripping:
            unloading = drive.approach is not None and drive.approach.direction * force < 0
            if unloading or abs(drive.force) > 0.9 * abs(force):
                self._before_trip = (drive.force, drive.control - drive.stroke)
        elif drive.state == "tripped" and force:
            self._before_trip = (0.0, 0.0)
            spring_back = math.copysign(1, force) * (drive.control - drive.stroke - gap)
            sprang = spring_back > _SPRING_BACK + drive.last_rate * drive.tuning.delay
            suspect = drive.cause and drive.cause.code in ("load-vanished", "gauge-jumped")
            lost = abs(drive.force) < drive.tuning.quiet_force < abs(force) / 3
            if suspect and sprang and lost:
                drive.rename_trip("load-drop" if self._dropped else "fault", Message("fractured"))

    def scanned(self) -> None:
        """The slow loggers have answered, or failed to."""
        if self.loading is not None:
            self.loading.scanned()

    def obey(self, command: Command) -> None:
        """Take one command. Its event or its refusal comes out with the next step."""
        if command.name not in self.allowed():
            refusal: Message | None = Message("command-not-now", command=command.name)
        else:
            place = len(self.drive.output.events)
            refusal = self._commands[command.name](command.values)
            if refusal is None:
                self.drive.output.events.insert(place, ("command", _told(command)))
        if refusal is not None:
            self.drive.output.refusals.append(refusal)

    def unfit_to_load(self) -> Message | None:
        """Why the protocol cannot run now."""
        return self.blocker or self.drive.guards.freshness.missing()

    def _start(self, values: _Values) -> Message | None:
        drive, specimen = self.drive, self._specimen
        if (refusal := self.unfit_to_load()) or self.loading is None:
            return refusal
        drive.zeroed = True
        axial = specimen.axial_load if specimen else None
        self.loading.start(with_axial_load=axial is not None)
        if axial is not None:
            cause = Message("apply-axial-load", load=axial.value)
            drive.tell("info", cause)
            if not drive.rig.simulated:  # people work at the jack, so nothing may start by itself
                drive.halt(cause)
        return None

    def _continue(self, values: _Values) -> Message | None:
        guards, frame = self.drive.guards, self.drive.frame
        refusal = self.unfit_to_load() or guards.gauges_unfit(frame)
        if not self.drive.rig.simulated:
            refusal = refusal or guards.axial_astray(frame)
        if refusal is None and self.loading is not None:
            self.loading.resume()
        return refusal

    def _unload(self, values: _Values) -> Message | None:
        return self._go_aside(self.drive.unloading(self._rate), Message("unloaded"))

    def _return(self, values: _Values) -> Message | None:
        drive = self.drive
        approach = Approach("control", drive.control, 0.0, self._rate, drive.tuning)
        refusal = self.unfit_to_load() or drive.guards.gauges_unfit(drive.frame)
        return refusal or self._go_aside(approach, Message("returned"))

    def _jog(self, values: _Values) -> Message | None:
        drive = self.drive
        distance, rate = float(values["distance"]), float(values.get("rate", 0.1))
        limit = float(values.get("force_limit", drive.tuning.quiet_force))
        fastest = min(FASTEST_JOG, drive.rig.max_rate)
        if not (0 < abs(distance) <= LONGEST_JOG and 0 < rate <= fastest and 0 < limit < math.inf):
            return Message("jog-refused", longest=LONGEST_JOG, fastest=fastest)
        goal = drive.stroke + distance
        approach = Approach(
            "stroke",
            drive.stroke,
            goal,
            rate,
            drive.tuning,
            force_limit=limit,
            either_sign=abs(drive.force) < limit,  # from above the limit, a jog may only relieve
        )
        barrier = drive.guards.limits.stroke_barrier(goal, approach.direction)
        return barrier or self._go_aside(approach, Message("jogged"))

    def _go_aside(self, approach: Approach, arrived: Message) -> Message | None:
        """A motion outside the plan. It needs only the force and the stroke to be sound."""
        drive, rig = self.drive, self.drive.rig
        needed = {p.name for name in (rig.force, rig.stroke) if name for p in rig.measured(name)}
        refusal = drive.guards.freshness.missing(needed) or drive.guards.limits.outward(
            drive.frame.values, approach.direction, drive.zeroed
        )
        if refusal is None:

            def arrive() -> None:
                short = approach.by == "stroke" and abs(drive.stroke - approach.goal) > 0.2
                cause = Message("jog-met-force") if short else arrived
                drive.tell("info", cause)
                drive.halt(cause)

            drive.go("jogging" if approach.by == "stroke" else "unloading", approach, arrive)
        return refusal

    def _check(self, values: _Values) -> Message | None:
        drive = self.drive
        refusal = self.unfit_to_load()
        if abs(drive.force) > drive.tuning.quiet_force:
            refusal = Message("start-under-load", force=drive.force)
        if refusal is None:
            ElasticCheck(drive, self._specimen).start()
        return refusal

    def _stop(self, values: _Values) -> None:
        cause = Message("test-stopped")
        self.drive.ending = ("stopped", cause)
        self.drive.halt(cause)

    def _override(self, values: _Values) -> Message | None:
        factor = float(values["factor"])
        if not 0.01 <= factor <= 1:  # faster than the protocol was never checked against the rig
            return Message("override-refused")
        self.drive.override = factor
        return None

    def _hold_at(self, values: _Values) -> Message | None:
        if values.get("place") not in ("peak", "zero-force", None) or self.loading is None:
            return Message("command-not-now", command="hold-at")
        self.loading.hold_at = values.get("place")
        return None


def _told(command: Command) -> Message:
    """A command as the event log gives it."""
    values = command.values
    match command.name:
        case "jog":
            return Message("command-jog", distance=float(values["distance"]))
        case "override":
            return Message("command-override", percent=100 * float(values["factor"]))
        case "hold-at":
            return Message(f"command-hold-at-{values.get('place') or 'none'}")
    return Message(f"command-{command.name}")
