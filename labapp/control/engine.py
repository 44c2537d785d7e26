"""The engine, which decides every motion: ``step`` turns readings and commands into a move.

Nothing else changes it. It has no clock and does no I/O, so a simulated clock can run it.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from labapp.control.approach import Approach
from labapp.control.axial.stages import AxialStages
from labapp.control.axis import Axis
from labapp.control.elastic_check import ElasticCheck
from labapp.control.engine_io import (
    Blocked,
    EngineOptions,
    EngineReport,
    EngineStatus,
    Input,
    LoadDropped,
    Output,
    Resumption,
    ScanFinished,
    StationFault,
)
from labapp.control.fracture import FractureDetector
from labapp.control.guards.limit_changes import LimitChanges
from labapp.control.guards.trip import Trip, TripKind
from labapp.control.hybrid.exchange import AnalysisEnded, TargetRequested
from labapp.control.measuring import ReadingFrame
from labapp.control.questions import Questions
from labapp.control.sequencer import Sequencer
from labapp.control.states import MOVING
from labapp.domain import commands as c
from labapp.domain.plan import Plan
from labapp.domain.rig import Rig
from labapp.domain.specimen import Specimen
from labapp.wording import Message

LONGEST_JOG = 50.0  # mm
FASTEST_JOG = 1.0  # mm/s


class Engine:
    """Takes an operator's commands, and runs the plan. With no plan it only monitors."""

    def __init__(
        self,
        rig: Rig,
        specimen: Specimen | None,
        plan: Plan | None,
        options: EngineOptions,
        resumption: Resumption | None = None,
    ) -> None:
        self._axis = axis = Axis(rig, specimen, plan)
        self._axial = axial = _axial_stages(axis, specimen, options if plan else None)
        self._sequencer = Sequencer(axis, plan, options, axial) if plan else None
        self._questions = Questions(axis, options.position_confirmed, axial)
        self._fracture = FractureDetector(axis)
        self._limits = LimitChanges(axis.guards.limits, rig, specimen, plan)
        self._specimen = specimen
        self._rate = plan.rate if plan else 0.0
        self._blocker: Message | None = None
        self._dropped: Message | None = None
        axis.started = plan is None or resumption is not None
        if resumption is not None and self._sequencer is not None:
            self._sequencer.resume(resumption)
            target = self._sequencer.progress.next_target()
            rate = 0.0 if resumption.stood else max(self._rate, target.rate if target else 0.0)
            self._questions.resume(resumption.readings, rate, resumption.differences)
            axis.guards.stiffness.resume(resumption.readings, self._sequencer.progress.done)
            for kept in self._limits.restore(resumption.limits):
                axis.log_event("info", kept)
            axis.update_stroke_limits()
        self._resumption = resumption

    def step(self, now: float, frame: ReadingFrame, inputs: Sequence[Input] = ()) -> Output:
        """One control period: judge the readings, take the inputs in order, and move."""
        axis, sequencer, axial = self._axis, self._sequencer, self._axial
        if axis.state == "disconnected":
            axis.enter("holding" if sequencer else "monitoring")
            if self._resumption is not None:
                axis.cause = _resumed(axis.rig, self._resumption.readings, frame.values)
                axis.log_event("info", axis.cause)
        axis.watch(now, frame)
        if axial is not None:
            axial.watch()
        if sequencer is not None:
            self._questions.update()
        for given in inputs:
            self._take(given)
        output = axis.output
        if sequencer is not None and not (output.began or output.gauge_shifts):
            sequencer.tips.watch(now, axis.control, axis.approach.direction if axis.approach else 0)
            if axis.state == "loading":
                sequencer.step()
            elif axis.state == "stopping":
                axis.settle()
            else:
                axis.advance()
            if axial is not None:
                axial.advance()
            if self._fracture.is_broken():
                axis.rename_trip("load-drop" if self._dropped else "fault", Message("fractured"))
                axis.guards.loads.weakened = True
                self._questions.forget()
        output.status = EngineStatus(
            axis.state,
            axis.started,
            axis.tripped_by is not None,
            sequencer is not None and sequencer.completed,
            abs(axis.force) > axis.tuning.quiet_force / 2,
            axis.cause,
            axis.ending,
            axial.stage if axial and sequencer else None,
            axis.tripped_by is not None if sequencer else axis.guards.is_alarming(frame),
        )
        axis.output = Output()
        return output

    def report(self) -> EngineReport:
        """Progress, warnings and allowed commands for display. This changes nothing."""
        axis, sequencer = self._axis, self._sequencer
        report = EngineReport(
            allowed=tuple(command.name for command in self._allowed()),
            warnings=(*axis.guards.warnings(), *filter(None, [self._blocker])),
            questions=self._questions.pending if axis.state == "holding" else (),
            stale=tuple(name for name in axis.guards.freshness.stale if name in axis.frame.values),
            override=axis.override,
            axial_on=self._axial is not None and self._axial.is_on,
            axial_in_doubt=self._axial is not None and self._axial.in_doubt,
            axial_note=self._axial.note() if self._axial and sequencer else None,
            handshake=dict(axis.guards.handshake.states),
            limits=self._limits.in_force,
        )
        if sequencer is None:
            return report
        item, target, by_force = sequencer.progress.next_target(), None, False
        if axis.approach is not None and axis.approach.by != "stroke":
            target, by_force = axis.approach.goal, axis.approach.by == "force"
        elif item is not None:
            target, by_force = item.value, item.by_force
        return replace(
            report,
            done=sequencer.progress.done,
            planned=sequencer.progress.planned,
            target=target,
            target_is_force=by_force,
            time_left=sequencer.time_left(),
            tip_error=sequencer.tips.error,
            hold_at=sequencer.hold_at,
        )

    def saved_progress(self) -> tuple[dict[str, Any] | None, float]:
        """The place in the plan and the greatest miss of a target, from which a test resumes."""
        if self._sequencer is None:
            return None, 0.0
        return self._sequencer.state(), self._sequencer.tips.worst

    def saved_axial(self) -> dict[str, Any] | None:
        """The stage of a pier's axial load, and its ``min`` and ``max`` in the lateral loading."""
        return self._axial.state() if self._axial and self._sequencer else None

    def saved_limits(self) -> list[tuple[str, str, float, float]]:
        """The limits that an operator has changed, with which a test resumes."""
        return self._limits.state()

    def _allowed(self) -> list[type[c.EngineCommand]]:
        """The commands that fit the present state."""
        axis, sequencer = self._axis, self._sequencer
        if sequencer is None or axis.state == "disconnected":
            return [c.Hold]
        holding, asking = axis.state == "holding", bool(self._questions.pending)
        if sequencer.completed and axis.state != "tripped":  # it may have ended under load
            return [c.Hold, c.Confirm if asking else c.Unload] if holding else [c.Hold]
        allowed: list[type[c.EngineCommand]] = [c.Hold, c.Override]
        if axis.started and axis.state in ("holding", "tripped") and not sequencer.completed:
            allowed.append(c.Replan)
        if axis.state == "tripped":
            return [*allowed, c.Clear]
        if axis.started and axis.tripped_by is None:
            allowed += [c.HoldAt] if axis.ending else [c.HoldAt, c.Stop]
        if holding and asking:
            allowed.append(c.Confirm)
        elif holding and sequencer.progress.plan.jog_only:
            allowed += [c.Jog, c.Unload]
        elif holding:
            allowed += [c.Unload, c.Return, c.ChangeLimit] if axis.started else [c.Start, c.Unload]
            if axis.started and (axis.ending or not sequencer.awaits_release):
                allowed.append(c.Continue)
            if axis.started and self._axial and self._axial.can_release:
                allowed.append(c.Release)
            if not axis.rig.manual:
                allowed += [c.Jog] if axis.started else [c.Jog, c.Check]
        return allowed

    def _take(self, given: Input) -> None:
        axis, output = self._axis, self._axis.output
        match given:
            case LoadDropped(cause):
                self._load_dropped(cause)
            case ScanFinished():
                if self._sequencer is not None:
                    self._sequencer.scanned()
            case TargetRequested() | AnalysisEnded():
                if self._sequencer is not None:
                    self._sequencer.hybrid.hear(given)
            case StationFault(cause):
                axis.trip(Trip(cause))
            case Blocked(cause):
                self._blocker = cause
            case c.Hold(cause):
                if cause is None:
                    axis.log_event("command", _told(given))
                if axis.state in MOVING or axis.state == "stopping":
                    axis.halt(axis.ending[1] if axis.ending else cause or Message("held"))
            # Zeros change after this step, so a motion asked for now would begin on old ones.
            case _ if (
                self._sequencer is None or type(given) not in self._allowed() or output.gauge_shifts
            ):
                output.refusals.append(Message("command-not-now", command=given.name))
            case _:
                place = len(output.events)
                if refusal := self._obey(given, self._sequencer):
                    output.refusals.append(refusal)
                elif not isinstance(given, c.ChangeLimit):  # whose event names the old levels too
                    output.events.insert(place, ("command", _told(given)))

    def _obey(self, command: c.EngineCommand, sequencer: Sequencer) -> Message | None:
        """Carry out a command that fits the state; or return why it is refused."""
        axis = self._axis
        match command:
            case c.Start():
                return self._start(sequencer)
            case c.Continue():
                return self._continue(sequencer)
            case c.Unload():
                return self._go_aside(axis.unloading(self._rate), Message("unloaded"))
            case c.Return():
                approach = Approach("control", axis.control, 0.0, self._rate, axis.tuning)
                return self._unfit_to_steer() or self._go_aside(approach, Message("returned"))
            case c.Release():
                return self._release(sequencer)
            case c.Jog():
                return self._jog(command)
            case c.Check():
                if refusal := self._unfit_to_start():
                    return refusal
                ElasticCheck(axis, self._specimen).start()
            case c.Stop():
                stopped = Message("test-stopped")
                if command.unanswered and axis.cause:
                    stopped = Message("test-unanswered", cause=axis.cause)
                axis.ending = ("stopped", stopped)
                axis.halt(stopped)
            case c.Clear():
                axis.clear()
                if self._axial and self._axial.driven:
                    self._axial.driven.axis.clear(axis.frame)
                self._questions.update()
            case c.Confirm():
                axis.output.gauge_shifts = self._questions.confirm()
            case c.Override(factor):
                if not 0.01 <= factor <= 1:  # a faster rate was never checked against the rig
                    return Message("override-refused")
                axis.override = factor
            case c.HoldAt(place):
                sequencer.hold_at = place
            case c.Replan(items):
                if refusal := self._limits.refuse_items(items):
                    return refusal
                sequencer.replace_rest(items)
            case c.ChangeLimit():
                rest = sequencer.progress.rest()
                made, message = self._limits.change(command, axis.frame.values, rest)
                if not made:
                    return message
                axis.update_stroke_limits()
                axis.log_event("command", message)
                axis.output.progressed = True
        return None

    def _load_dropped(self, cause: Message | None) -> None:
        axis, sequencer = self._axis, self._sequencer
        self._dropped = cause
        if sequencer is None:
            return
        sudden = abs(axis.force) < axis.tuning.quiet_force and not axis.guards.loads.weakened
        axis.guards.loads.weakened = sequencer.progress.failed = cause is not None
        if cause is None or axis.tripped_by or axis.state != "loading":
            return
        if sudden:  # a dead load cell looks the same, and must not pass for the end of a life
            axis.trip(Trip(Message("load-vanished"), TripKind.LOAD_LOST))
        elif sequencer.progress.plan.then != "continue":
            sequencer.end_at_load_drop(cause)

    def _unfit_to_load(self) -> Message | None:
        guards = self._axis.guards
        unread = guards.freshness.missing() or guards.scanned.unread
        return self._blocker or unread or guards.stiffness.trip_cause

    def _unfit_to_steer(self) -> Message | None:
        refusal = self._unfit_to_load() or self._axis.guards.gauges_unfit(self._axis.frame)
        return refusal or self._questions.ask_before_steering()

    def _unfit_to_start(self) -> Message | None:
        """A load that may be real is never zeroed away."""
        axis = self._axis
        if abs(axis.force) > axis.tuning.quiet_force:
            return self._unfit_to_load() or Message("start-under-load", force=axis.force)
        return self._unfit_to_load() or axis.take_control()

    def _start(self, sequencer: Sequencer) -> Message | None:
        axis = self._axis
        refusal = self._unfit_to_start() or self._questions.ask_before_zeroing()
        if refusal := refusal or (self._axial.take_control() if self._axial else None):
            return refusal
        axis.started = axis.output.began = True
        sequencer.start()
        return None

    def _continue(self, sequencer: Sequencer) -> Message | None:
        refusal = self._unfit_to_steer() or self._axis.take_control()
        if refusal is None and self._axial:
            refusal = self._axial.go_on(more=sequencer.progress.peek() is not None)
        if refusal is None:
            sequencer.go_on()
        return refusal

    def _release(self, sequencer: Sequencer) -> Message | None:
        axis, freshness = self._axis, self._axis.guards.freshness
        refusal = freshness.missing(freshness.for_any_motion) or axis.take_control(to_unload=True)
        if refusal is None and self._axial and not (refusal := self._axial.unfit_to_release()):
            sequencer.release()
        return refusal

    def _jog(self, jog: c.Jog) -> Message | None:
        axis = self._axis
        limit = axis.tuning.quiet_force if jog.force_limit is None else jog.force_limit
        fastest = min(FASTEST_JOG, axis.rig.max_rate)
        sized = 0 < abs(jog.distance) <= LONGEST_JOG and 0 < jog.rate <= fastest
        if not (sized and 0 < limit < math.inf):
            return Message("jog-refused", longest=LONGEST_JOG, fastest=fastest)
        start = axis.commanded_stroke
        approach = Approach(
            "stroke",
            start,
            start + jog.distance,
            jog.rate,
            axis.tuning,
            force_limit=limit,
            either_sign=abs(axis.force) < limit,  # from above the limit, a jog may only relieve
        )
        barrier = axis.guards.limits.stroke_barrier(approach.goal, approach.direction)
        return barrier or self._go_aside(approach, Message("jogged"))

    def _go_aside(self, approach: Approach, arrived: Message) -> Message | None:
        """A motion outside the plan. It needs only the force and the stroke to be sound."""
        axis, guards = self._axis, self._axis.guards
        refusal = (
            guards.freshness.missing(guards.freshness.for_any_motion)
            or guards.limits.outward(axis.frame.values, approach.direction, axis.started)
            or guards.gauges.set_aside_alone(axis.frame)
            or axis.take_control(to_unload=approach.by == "force")
            or (self._axial.follow() if self._axial else None)
        )

        def arrive() -> None:
            short = approach.by == "stroke" and abs(axis.commanded_stroke - approach.goal) > 0.01
            cause = Message("jog-met-force") if short else arrived
            axis.log_event("info", cause)
            axis.halt(cause)

        if refusal is None:
            axis.go("jogging" if approach.by == "stroke" else "unloading", approach, arrive)
        return refusal


def _axial_stages(
    axis: Axis, specimen: Specimen | None, options: EngineOptions | None
) -> AxialStages | None:
    if specimen is None or specimen.axial_load is None:
        return None
    return AxialStages(axis, specimen.axial_load, specimen.length, options)


def _resumed(rig: Rig, then: Mapping[str, float], now: Mapping[str, float]) -> Message:
    return Message(
        "resumed",
        deformation_then=then.get(rig.deformation, 0.0),
        force_then=then.get(rig.force, 0.0),
        deformation=now[rig.deformation],
        force=now[rig.force],
    )


def _told(command: c.EngineCommand) -> Message:
    """A command as the event log gives it."""
    match command:
        case c.Jog(distance):
            return Message("command-jog", distance=distance)
        case c.Override(factor):
            return Message("command-override", percent=100 * factor)
        case c.HoldAt(place):
            return Message(f"command-hold-at-{place or 'none'}")
        case c.Replan(change=change):
            return Message("plan-changed", change=change)
    return Message(f"command-{command.name}")
