"""Moves the actuators to one goal at a time, and brings them to a confirmed standstill."""

import math
from collections.abc import Callable

from labapp.control.approach import Approach
from labapp.control.engine_io import Output
from labapp.control.gate import Gate
from labapp.control.guards.first_move import PULSE_SPEED, FirstMove
from labapp.control.guards.guard_set import GuardSet
from labapp.control.guards.trip import Trip, TripKind
from labapp.control.measuring import ReadingFrame
from labapp.control.states import MOVING, changed
from labapp.control.stepwise.stepper import Stepper
from labapp.control.tuning import tune
from labapp.domain.dataset import Level
from labapp.domain.plan import Plan
from labapp.domain.rig import Rig
from labapp.domain.specimen import Specimen
from labapp.domain.status import End, State
from labapp.wording import Message

_STANDSTILL = 0.02  # mm within which the stroke must stay, if its noise is no more
_CONFIRMING = 2.0  # s allowed for that, beyond the rig's own delays
_LATE = 0.08  # s beyond the period after which a step does not blame the devices for old readings
_STALL = 0.25  # s between two steps that the operator is told of
_SPEED_MARGIN = 1.2  # lets a controller make up for a move that reached it late


class Axis:
    """One direction of loading: its state, its guards, and the gate that makes its moves.

    ``cause`` says why the rig stands. ``ending`` is how the test would end if it were closed now.
    The operator's ``override`` scales the rate. So that a pier's axial actuator can follow,
    ``throttle`` scales it too, and ``top_speed`` (mm/s) bounds it.
    """

    def __init__(self, rig: Rig, specimen: Specimen | None, plan: Plan | None) -> None:
        self.rig = rig
        self.tuning = tune(rig, specimen)
        self.guards = GuardSet(rig, specimen, plan, self.tuning)
        self.frame = ReadingFrame(channel.name for channel in rig.channels)
        self.output = Output()
        self.state: State = "disconnected"
        self.now = -math.inf
        self.started = False
        self.override = self.throttle = 1.0
        self.top_speed = math.inf
        self.last_rate = 0.0
        self.approach: Approach | None = None
        self.cause: Message | None = None
        self.ending: tuple[End, Message] | None = None
        self.tripped_by: Trip | None = None
        self.trip_kinds: set[TripKind] = set()  # of every trip since the last was cleared
        self.gauges_moved = False  # until a person has confirmed their reading
        self._gate = Gate(*self.guards.limits.stroke_range, rig.max_rate, rig.period)
        self._first_move: FirstMove | None = None
        stepwise = rig.stepwise
        self._stepper = Stepper(rig, stepwise, self.tuning, self.guards) if stepwise else None
        self._manual, self._stroke = rig.manual, rig.stroke
        self._yield_force = (specimen and specimen.yield_force) or math.inf
        self._watches = self.guards.actuators.watches
        self._then: Callable[[], None] | None = None
        self._alarms: set[str] = set()
        self._from_standstill, self._was_moving, self._axial_runs_on = True, False, False
        self._speed = self._last_speed = self._rate = 0.0
        self._still_at = self._still_since = self._halted = self._halted_at = 0.0
        self._still_band = max(_STANDSTILL, self._watches[0].band) if self._watches else math.inf

    @property
    def control(self) -> float:
        """The channel that targets refer to, in mm."""
        return self.frame.values[self.rig.control]

    @property
    def force(self) -> float:
        """The specimen's force, in kN."""
        return self.frame.values[self.rig.force]

    @property
    def stroke(self) -> float:
        """The first actuator's stroke, in mm; NaN if it is not measured."""
        return self.frame.values[self._stroke] if self._stroke else math.nan

    @property
    def commanded_stroke(self) -> float:
        """The stroke that was last commanded, or the measured one before any was, in mm."""
        return self._gate.command if self.in_control else self.stroke

    @property
    def in_control(self) -> bool:
        """Whether the actuators hold a command of labapp's."""
        return bool(self._gate.held)

    def update_stroke_limits(self) -> None:
        """Give the gate the stroke limits that the guards watch, after one was changed."""
        self._gate.set_limits(*self.guards.limits.stroke_range)

    @property
    def is_read(self) -> bool:
        """Whether the readings show the rig as it is. In step-wise loading they wait for a scan."""
        return self._stepper is None or self._stepper.current

    def log_event(self, level: Level, message: Message) -> None:
        """Add an event to this step's output, for the record."""
        self.output.events.append((level, message))

    def enter(self, state: State) -> None:
        """Change state, if the table allows it."""
        self.state = changed(self.state, state)

    def watch(self, now: float, frame: ReadingFrame) -> None:
        """Take a new frame, and stop the rig if a guard says so."""
        stalled, self.now, self.frame = now - self.now, now, frame
        guards = self.guards
        if self.rig.period + _LATE < stalled < math.inf:
            guards.freshness.excuse(now - stalled, now, frame)
        if _STALL < stalled < math.inf:
            self.log_event("warning", Message("pc-stalled", seconds=stalled))
        ours = self.state != "monitoring" and not self._manual
        told = self.tripped_by is not None or self.state == "monitoring"
        general = guards.always(now, frame, self.started, self._rate if ours else None, told)
        ran_on = self._runs_on()
        stands, read = self.approach is None and self.is_read, True
        if (stepper := self._stepper) is not None:
            approaching = self.approach is not None
            self.output.step_scan = stepper.watch(now, frame, self._gate.command, approaching)
            read = stepper.fresh
        lost = guards.handshake.check(frame, self.started, self.state in MOVING)
        while guards.handshake.changes:
            self.log_event("info", guards.handshake.changes.pop(0))
        # A stroke that jumps may also be past its limit; the jump is the better account.
        trips = [lost, stepper.outdated if stepper else None, self._watch_actuators(read), general]
        if not any(trips) and self.approach is not None and read:
            trips = [guards.moving(now, frame, self.approach, self._gate.command, self._speed)]
        if ours and self.started:
            trips.append(guards.standstill.check(now, frame, stands, self._last_speed))
        while guards.notices:
            self.log_event("warning", guards.notices.pop(0))
        for trip in filter(None, trips):
            self.trip(trip)
        if self.state == "tripped" and self._runs_on() and not ran_on:
            self._begin_stopping()  # so that nobody clears the trip or closes before it is stopped

    def wait_for_axial(self, runs_on: bool) -> None:
        """Count the rig as not standing while the axial actuator's restarted controller runs on."""
        if self.state == "tripped" and runs_on and not self._axial_runs_on:
            self._begin_stopping()
        self._axial_runs_on = runs_on

    def take_control(self, to_unload: bool = False) -> Message | None:
        """Prepare to move, without moving. Returns the reason if that is refused.

        A controller that still holds labapp's command may unload whatever the stroke reads.
        """
        if refusal := self.guards.handshake.refusal(to_unload):
            return refusal
        if to_unload and self.guards.actuators.holds_command(self.frame, self._gate):
            return None
        if (quiet := self.tuning.quiet_force) > self._yield_force / 2:
            return Message("quiet-force-large", quiet=quiet, yield_force=self._yield_force)
        for watch in self._watches:
            if refusal := watch.disagreement(self.frame, self.in_control):
                return refusal
        sources = [watch.sources(self.frame) for watch in self._watches]
        if not self.in_control and self._gate.take_control(sources):
            self.guards.actuators.anchor(self.frame, self._gate)
            self._first_move = FirstMove(
                self.rig, self.tuning, self._watches, self.frame, self._gate.command
            )
        return None

    def go(
        self, state: State, approach: Approach, then: Callable[[], None], anew: bool = True
    ) -> None:
        """Start an approach, and call ``then`` when it arrives.

        Unless ``anew``, it goes on with the last one, and the guards keep what they have summed.
        """
        self.begin_motion(state)
        self.approach, self._then = approach, then
        self._rate = self.last_rate = approach.rate
        if anew:
            self.guards.begin(self.frame, approach, self._gate.command)
        if self._stepper is not None:
            self._stepper.begin(self.now, self._from_standstill)
        if approach.by == "control" and (missed := self.guards.missed_motion):
            self.trip(missed)

    def begin_motion(self, state: State) -> None:
        """Enter a state of motion."""
        self._from_standstill |= self.state not in MOVING
        self.enter(state)
        self.cause = self.tripped_by.cause if self.tripped_by else None

    def advance(self, slow_within: float = math.inf) -> None:
        """Send one period's move. ``slow_within`` is the distance (mm) to a stop on the way."""
        approach, first = self.approach, self._first_move
        if approach is None or self.guards.freshness.is_excused(self.now, self.frame):
            return
        control, stepper = self.control, self._stepper
        remaining: float | None
        if stepper is None:
            remaining = approach.remaining(control, self.force, self._gate.command)
        else:
            proven = first is None or (first.gauges_proven and self.guards.stiffness.done)
            unproven = not proven and approach.by != "stroke"
            remaining = stepper.remaining(self.now, approach, self.frame, slow_within, unproven)
        if remaining is None:
            self._speed = 0.0
        elif remaining <= 0:
            then, self.approach, self._then, self._speed = self._then, None, None, 0.0
            if then is not None:
                then()
        elif first is not None and first.pulse:
            self._pulse(approach.direction, first)
        elif not self._manual:
            ahead = math.inf if stepper else min(remaining, slow_within)
            speed = approach.speed(ahead, control, self.override * self.throttle)
            top = first.top_speed(approach.by == "stroke") if first else math.inf
            if first and not first.finished and approach.by != "stroke":
                top = min(top, self.guards.stiffness.top_speed)
            self._speed = self._last_speed = min(speed, top, self.top_speed, self.rig.max_rate)
            # Always one period's worth, however late this step is: the rig never catches up.
            step = self._speed * self.rig.period
            step = min(step, remaining) if approach.by == "stroke" or stepper else step
            self._send(approach.direction, step, _SPEED_MARGIN * self._speed)

    def halt(self, cause: Message | None, then: Callable[[], None] | None = None) -> None:
        """Send no more moves. Once the rig is seen to stand, hold, or call ``then``."""
        if self.tripped_by is None:
            self.cause = cause
        self.approach, self._then, self._speed = None, then, 0.0
        if (first := self._first_move) is not None and len(first.pulse) == 1:
            first.pulse.clear()
            self.output.move = self._gate.take_back(PULSE_SPEED)
        if self.state in MOVING:
            self._begin_stopping()
        elif self.state != "stopping":
            self._then = None

    def trip(self, trip: Trip) -> None:
        """Stop the rig until a person clears the trip. ``cause`` keeps the first cause."""
        if self.state in ("monitoring", "disconnected"):
            self.log_event("alarm", trip.cause)
            return
        first = self.tripped_by is None
        if trip.kind is TripKind.NOT_FOLLOWING and TripKind.REFERENCE in self.trip_kinds:
            self._alarms.add(trip.cause.code)  # it only seems so, since a position has jumped
        self.trip_kinds.add(trip.kind)
        # One gauge that has left a sound partner has its own cure: re-seat it, or drop it.
        if trip.gauges_moved and self.started and not self.guards.gauges.parting(self.frame, 0.6):
            self.gauges_moved = True
        if trip.kind is TripKind.GAUGE_JUMP or trip is self.guards.missed_motion:
            self.guards.missed_motion = None  # it is told now, or the gauge has caught up
        if trip.cause.code not in self._alarms:
            self._alarms.add(trip.cause.code)
            self.log_event("alarm", trip.cause)
        elif self.state not in MOVING:
            return
        if first:
            self.cause, self.tripped_by = trip.cause, trip
            if self.started and not (self.ending and self.ending[0] == "completed"):
                self.ending = (trip.end, trip.cause)
        in_doubt = not self.trip_kinds.isdisjoint({TripKind.REFERENCE, TripKind.STALE})
        if trip.kind is TripKind.NOT_FOLLOWING and (first or self.state in MOVING or not in_doubt):
            self._take_back()
        if self.state == "holding":
            self.enter("tripped")
        self.halt(None, self._unload_after_trip if first and trip.unload else None)

    def rename_trip(self, end: End, cause: Message) -> None:
        """Replace the trip's cause with a better one, found after the rig had stopped."""
        self.cause, self.tripped_by = cause, Trip(cause, end=end)
        if self.started and not (self.ending and self.ending[0] == "completed"):
            self.ending = (end, cause)
        self.log_event("alarm", cause)

    def clear(self) -> None:
        """Clear the trip. If the position is in doubt, control must be taken again."""
        actuators, first = self.guards.actuators, self._first_move
        unproven = first is not None and (first.failed or not first.stroke_proven)
        if unproven or not actuators.holds_command(self.frame, self._gate):
            self._gate.release()
        actuators.anchor(self.frame, self._gate, keep=self.in_control)
        self.tripped_by, self.trip_kinds, self._alarms = None, set(), set()
        self.cause = Message("trip-cleared")
        self.enter("holding")

    def settle(self) -> None:
        """One period of stopping: confirm by measurement that the rig stands."""
        stroke, delay = self.stroke, self.tuning.delay
        if abs(stroke - self._still_at) > self._still_band:
            self._still_at, self._still_since = stroke, self.now
        fresh = not self.guards.freshness.missing(self.guards.freshness.for_any_motion)
        if fresh and self._runs_on():  # however slowly: it is stopped once both sources show it
            self._halted = self.now
            return
        if fresh and self.guards.actuators.behind and self.now - self._halted < _CONFIRMING:
            return  # it either arrives, or is found stalled and has its command taken back
        if self.now - self._still_since < 2 * delay:
            if self.now - self._halted < _CONFIRMING + 6 * delay:
                return
            self.trip(Trip(Message("hold-unconfirmed")))
        if self._is_only_disabled() and abs(self._gate.unconfirmed) > self._still_band:
            self._take_back()  # or it would make that travel when it is enabled again
            return
        if not self.is_read:
            return
        crept = abs(stroke - self._halted_at) > self.rig.following + self._still_band
        if crept and self.tripped_by and self.tripped_by.kind is TripKind.NOT_FOLLOWING:
            self._name_drift()
        then, self._then, self._rate = self._then, None, 0.0
        if then is not None:
            then()
        if self.state == "stopping":
            self.enter("tripped" if self.tripped_by else "holding")

    def unloading(self, rate: float) -> Approach:
        """The approach to zero force."""
        return Approach("force", self.force, 0.0, rate, self.tuning)

    def _runs_on(self) -> bool:
        own = self.in_control and any(watch.running_on for watch in self._watches)
        return own or self._axial_runs_on

    def _is_only_disabled(self) -> bool:
        """Whether the handshake has stopped the rig, and no trip puts its position in doubt."""
        return self.in_control and self.trip_kinds == {TripKind.DISABLED}

    def _take_back(self) -> None:
        self.output.move = self._gate.take_back(max(self._last_speed, self.tuning.creep))
        self._still_since = self._halted = self.now

    def _begin_stopping(self) -> None:
        self._was_moving = self.state in MOVING
        self.enter("stopping")
        self._still_at = self._halted_at = self.stroke
        self._still_since = self._halted = self.now

    def _watch_actuators(self, read: bool) -> Trip | None:
        actuators, gate, first = self.guards.actuators, self._gate, self._first_move
        if not self.in_control:
            return actuators.uncommanded(self.now, self.frame)
        moving = self.approach is not None or (self.state == "stopping" and self._was_moving)
        trip = actuators.commanded(self.now, self.frame, gate, self._speed, moving)
        if run_on := actuators.run_on:
            speed = max(self._last_speed, self.tuning.creep)
            self.output.move = gate.stop_where_it_is(run_on.travel, run_on.read_back, speed)
        if first is not None and not first.finished and self.approach is not None:
            trip = first.check(self.frame, gate.command, self._speed, self.approach, read) or trip
        trusted = self.tripped_by is None or self.approach is not None  # unloading after a limit
        trusted |= self._is_only_disabled()
        if trip is None and trusted and (first is None or first.stroke_proven):
            gate.confirm(actuators.least_reached)
        return trip

    def _name_drift(self) -> None:
        """An actuator that seemed stalled has since moved away from its command."""
        watch = self._watches[0]
        error = abs(self.stroke - watch.offset - self._gate.command)
        misconfigured = self._first_move is not None and self._first_move.failed
        if error > watch.tolerance and not misconfigured:
            drifting = Message("actuator-drifting", actuator=watch.name, error=error)
            self.rename_trip("fault", drifting)

    def _unload_after_trip(self) -> None:
        """Only a rig whose force and stroke are sound unloads by itself."""
        freshness = self.guards.freshness
        if self.in_control and not freshness.missing(freshness.for_any_motion):
            approach = self.unloading(min(0.5, self.rig.max_rate))
            self.go("unloading", approach, lambda: self.halt(None))

    def _pulse(self, direction: int, first: FirstMove) -> None:
        count = min(first.pulse.pop(), self.rig.max_rate * self.rig.period)
        if count > 0:
            self._send(direction, count, PULSE_SPEED)
        else:
            self.output.move = self._gate.take_back(PULSE_SPEED, read_after=True)

    def _send(self, direction: int, step: float, speed: float) -> None:
        limits = self.guards.limits
        barrier = limits.stroke_barrier(self._gate.leading_stroke(direction * step), direction)
        if barrier is None and self._from_standstill:
            barrier = limits.outward(self.frame.values, direction, self.started)
        if barrier is not None:
            self.trip(Trip(barrier, end="limit"))
        elif move := self._gate.advance(direction * step, speed):
            self.output.move, self._from_standstill = move, False
        else:
            self.trip(Trip(Message("move-refused")))
