"""The lower half of the engine: the state, the motion under way, and how it stops."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from labapp.control.approach import Approach
from labapp.control.guards import Guards, Trip
from labapp.control.measuring import Frame
from labapp.control.states import MOVING, changed
from labapp.control.tuning import tune
from labapp.domain.dataset import Level
from labapp.domain.plan import Plan
from labapp.domain.rig import Rig
from labapp.domain.specimen import Specimen
from labapp.domain.status import End, State
from labapp.wording import Message

_STANDSTILL = 0.02  # mm within which the stroke must stay for a hold to be confirmed
_CONFIRMING = 2.0  # s allowed for that, beyond the rig's own delays
_LATE = 0.08  # s beyond the period after which a step does not blame the devices for old readings
_STALL = 0.25  # s between two steps that the operator is told of


class Move(NamedTuple):
    """A short move to ``position`` on the stroke channel's scale, in mm and mm/s.

    The first move from standstill has an ``origin``: whatever the actuator holds now stands for
    that place, so that taking control moves nothing.
    """

    position: float
    speed: float
    origin: float | None = None


@dataclass(slots=True)
class Output:
    """What one step asks of the station."""

    move: Move | None = None
    events: list[tuple[Level, Message]] = field(default_factory=list)
    refusals: list[Message] = field(default_factory=list)
    scan: bool = False
    trigger: bool = False
    progressed: bool = False


class Drive:
    """Moves the rig by one approach at a time under the guards, and brings it to a stand.

    ``cause`` says why it stands. ``ending`` is how the test would end if it were closed now.
    """

    def __init__(self, rig: Rig, specimen: Specimen | None, plan: Plan | None) -> None:
        self.rig = rig
        self.tuning = tune(rig, specimen)
        self.guards = Guards(rig, specimen, plan, self.tuning)
        self.frame = Frame(channel.name for channel in rig.channels)
        self.output = Output()
        self.state: State = "disconnected"
        self.now = -math.inf
        self.zeroed = False
        self.override = 1.0
        self.last_rate = 0.0
        self.approach: Approach | None = None
        self.cause: Message | None = None
        self.ending: tuple[End, Message] | None = None
        self._manual, self._stroke = rig.manual, rig.stroke
        self._then: Callable[[], None] | None = None
        self._trip: Trip | None = None
        self._origin: float | None = None
        self._command = self._speed = self._rate = 0.0
        self._still_at = self._still_since = self._halted = 0.0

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
    def loaded(self) -> bool:
        """Whether the specimen carries a force that the operator should know of."""
        return abs(self.force) > self.tuning.quiet_force / 2

    @property
    def tripping(self) -> bool:
        """Whether a trip waits to be cleared, or for the rig to stand."""
        return self._trip is not None

    def tell(self, level: Level, message: Message) -> None:
        """Put an event on the record."""
        self.output.events.append((level, message))

    def enter(self, state: State) -> None:
        """Change state, if the table allows it."""
        self.state = changed(self.state, state)

    def watch(self, now: float, frame: Frame) -> None:
        """Take a new frame, and stop the rig if a guard says so."""
        stalled, self.now, self.frame = now - self.now, now, frame
        if self.rig.period + _LATE < stalled < math.inf:
            self.guards.freshness.excuse(now - stalled, now, frame)
        if _STALL < stalled < math.inf:
            self.tell("warning", Message("pc-stalled", seconds=stalled))
        ours = self.state != "monitoring" and not self._manual
        told = self._trip is not None or self.state == "monitoring"
        trip = self.guards.always(now, frame, self.zeroed, self._rate if ours else None, told)
        if trip is None and self.approach is not None:
            trip = self.guards.moving(now, frame, self.approach, self._command, self._speed)
        while self.guards.notices:
            self.tell("warning", self.guards.notices.pop(0))
        if trip is not None:
            self.trip(trip)

    def go(self, state: State, approach: Approach, then: Callable[[], None]) -> None:
        """Start an approach, and call ``then`` when it arrives."""
        self.take_control(state)
        self.approach, self._then = approach, then
        self._rate = self.last_rate = approach.rate
        self.guards.begin(self.frame, approach, self._command)

    def take_control(self, state: State) -> None:
        """Enter a state of motion. From standstill, start from where the actuator is."""
        if self.state not in MOVING:
            self._origin = self._command = self.stroke
            self.guards.strokes.take_control(self.frame, self._command)
        self.enter(state)
        self.cause = self._trip.cause if self._trip else None

    def advance(self, slow_within: float = math.inf) -> None:
        """One period of the approach; ``slow_within`` is the distance to a stop on the way."""
        approach = self.approach
        if approach is None or self.guards.freshness.is_excused(self.now, self.frame):
            return
        control = self.control
        remaining = approach.remaining(control, self.force, self._command)
        if remaining <= 0:
            then, self.approach, self._then, self._speed = self._then, None, None, 0.0
            if then is not None:
                then()
        elif not self._manual:
            self._speed = approach.speed(min(remaining, slow_within), control, self.override)
            # Always one period's worth, however late this step is: the rig never catches up.
            step = self._speed * self.rig.period
            self._send(approach, min(step, remaining) if approach.by == "stroke" else step)

    def halt(self, cause: Message | None, then: Callable[[], None] | None = None) -> None:
        """Send no more moves. Once the rig is seen to stand, hold, or call ``then``."""
        if self._trip is None:
            self.cause = cause
        self.approach, self._then, self._speed = None, then, 0.0
        if self.state in MOVING:
            self.enter("stopping")
            self._still_at = self.stroke
            self._still_since = self._halted = self.now
        elif self.state != "stopping":
            self._then = None

    def trip(self, trip: Trip) -> None:
        """Stand, and stay so until a person clears it. The first cause is the one that is kept."""
        if self._trip is None or self._trip.cause.code != trip.cause.code:
            self.tell("alarm", trip.cause)
        if self.state in ("monitoring", "disconnected"):
            return
        first = self._trip is None
        if first:
            self.cause, self._trip = trip.cause, trip
            if self.zeroed and not (self.ending and self.ending[0] == "completed"):
                self.ending = (trip.end, trip.cause)
        if trip.cause.code == "actuator-stalled" and self.state in MOVING:
            # Take back what it has not made, or it would leap there when it comes free.
            self._command = self.stroke
            self.output.move = Move(self._command, self._rate, self._origin)
        if self.state == "holding":
            self.enter("tripped")
        self.halt(None, self._unload_after_trip if first and trip.unload else None)

    def rename_trip(self, end: End, cause: Message) -> None:
        """The cause of a trip has become clear since the rig stood."""
        self.cause, self._trip, self.ending = cause, Trip(cause, end), (end, cause)
        self.tell("alarm", cause)

    def clear(self) -> None:
        """A person has seen the trip. Nothing moves."""
        self._trip = None
        self.cause = Message("trip-cleared")
        self.enter("holding")

    def settle(self) -> None:
        """One period of stopping: confirm by measurement that the rig stands."""
        stroke, delay = self.stroke, self.tuning.delay
        if not self._manual and abs(stroke - self._still_at) > _STANDSTILL:
            self._still_at, self._still_since = stroke, self.now
        if self.now - self._still_since < 2 * delay:
            if self.now - self._halted < _CONFIRMING + 6 * delay:
                return
            self.trip(Trip(Message("hold-unconfirmed")))
        then, self._then, self._rate = self._then, None, 0.0
        if then is not None:
            then()
        if self.state == "stopping":
            self.enter("tripped" if self._trip else "holding")

    def unloading(self, rate: float) -> Approach:
        """The approach to zero force."""
        return Approach("force", self.force, 0.0, rate, self.tuning)

    def _unload_after_trip(self) -> None:
        approach = self.unloading(min(0.5, self.rig.max_rate))
        self.go("unloading", approach, lambda: self.halt(None))

    def _send(self, approach: Approach, step: float) -> None:
        direction, limits = approach.direction, self.guards.limits
        position = self._command + direction * step
        barrier = limits.stroke_barrier(position, direction)
        if barrier is None and self._origin is not None:
            barrier = limits.outward(self.frame.values, direction, self.zeroed)
        if barrier is not None:
            self.trip(Trip(barrier, "limit"))
            return
        self.output.move = Move(position, self._speed, self._origin)
        self._command, self._origin = position, None
