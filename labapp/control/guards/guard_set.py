"""Runs all guards, in the order that names the likeliest cause of a trip first."""

from labapp.control.approach import Approach
from labapp.control.guards.actuators import ActuatorGuards
from labapp.control.guards.freshness import Freshness
from labapp.control.guards.gauges import GaugeGuards
from labapp.control.guards.handshake import HandshakeGuard
from labapp.control.guards.limits import LimitGuards
from labapp.control.guards.loads import LoadGuards
from labapp.control.guards.scanned import ScannedGauges
from labapp.control.guards.standstill import StandstillGuards
from labapp.control.guards.stiffness import StiffnessCheck
from labapp.control.guards.strokes import StrokeGuards
from labapp.control.guards.trip import Trip, TripKind
from labapp.control.measuring import ReadingFrame
from labapp.control.tuning import Tuning
from labapp.domain.plan import Plan
from labapp.domain.rig import Rig
from labapp.domain.specimen import Specimen
from labapp.wording import Message


class GuardSet:
    """All guards of one test. Each method returns a trip; warnings go to ``notices``.

    A failed gauge trips only while the gauges steer, so that the specimen can still be unloaded,
    or the actuator jogged. One that fails meanwhile is kept in ``missed_motion`` until then.
    """

    def __init__(self, rig: Rig, specimen: Specimen | None, plan: Plan | None, tuning: Tuning):
        self.freshness = Freshness(rig, driven=plan is not None)
        self.scanned = ScannedGauges(rig)
        self.limits = LimitGuards(rig, specimen, plan)
        self.handshake = HandshakeGuard(rig, self.freshness)
        self.standstill = StandstillGuards(rig, tuning, specimen.length if specimen else None)
        rig = rig.without_correction()  # which would hide a failed load cell, and the pins' slack
        self.gauges = GaugeGuards(rig, tuning)
        self.loads = LoadGuards(rig, specimen, tuning)
        self.strokes = StrokeGuards(rig, specimen, tuning)
        self.actuators = ActuatorGuards(rig, tuning)
        self.stiffness = StiffnessCheck(rig, specimen, tuning)
        self.notices = self.limits.fresh_warnings
        self.missed_motion: Trip | None = None
        self._rig = rig
        self._tuning = tuning
        self._stroke_channel = None if rig.manual else rig.stroke
        self._load_cell = rig.measured(rig.force)[0].name
        self._steering = {gauge.name for gauge in rig.measured(rig.control)}
        self._started = False
        self._stroke = self._force = 0.0
        self._parted: Message | None = None

    def always(
        self, now: float, frame: ReadingFrame, started: bool, rate: float | None, tripping: bool
    ) -> Trip | None:
        """Run the guards of every state. ``rate`` is None if labapp does not set the speed.

        While ``tripping``, a limit that has been passed is not told of again.
        """
        trip = None
        for vital, cause in self.freshness.check(now, frame):
            if vital:
                trip = trip or Trip(cause, TripKind.STALE)
            else:
                self.notices.append(cause)
        if rate is not None and started:
            if vanished := self.loads.vanished(frame.values[self._rig.force], rate):
                trip = trip or Trip(vanished, TripKind.LOAD_LOST)
            if jumped := self.gauges.jump(frame, rate):
                trip = trip or Trip(jumped, TripKind.GAUGE_JUMP)
        if watch := self.limits.check(frame.values, started, tripping):
            exceeded = watch.exceeded(frame.values[watch.channel])
            unload = watch.limit.action == "unload"
            if unload and self.loads.stepped:  # a false force must not steer an unloading
                self.notices.append(self.loads.stepped)
            trip = trip or Trip(exceeded, end="limit", unload=unload and not self.loads.stepped)
        unread = self.scanned.check(frame)
        self._started = started
        if started:
            self._warn_of_parting(frame)
        return trip or unread

    def begin(self, frame: ReadingFrame, approach: Approach, command: float) -> None:
        """Reset the guards for a new motion."""
        control, force = frame.values[self._rig.control], frame.values[self._rig.force]
        self.gauges.begin(frame, approach.direction, force)
        self.loads.begin(command, control, force)
        self.strokes.begin(command, control, force, approach.rate)
        self._stroke = frame.values[self._stroke_channel] if self._stroke_channel else 0.0
        self._force = force
        if self._tuning.step:  # the first scan comes a whole step later, and is compared with this
            self._gauges_in_motion(0.0, frame, approach, self._stroke, 0.0)

    def moving(
        self, now: float, frame: ReadingFrame, approach: Approach, command: float, speed: float
    ) -> Trip | None:
        """Run the guards that apply during a motion."""
        if self._stroke_channel is None:  # a person pumps, and may go either way
            cause = self.gauges_unfit(frame) if approach.by == "control" else None
            return Trip(cause) if cause else None
        control, force = frame.values[self._rig.control], frame.values[self._rig.force]
        stroke = frame.values[self._stroke_channel]
        # A gauge with no reading has tripped for that, and only seems to stand.
        unread = self.freshness.missing(self._steering)
        if approach.by != "control" and self._started and not (self.missed_motion or unread):
            self.missed_motion = self._gauges_in_motion(now, frame, approach, stroke, speed)
        stamp = frame.stamps[self._load_cell]
        if approach.by == "stroke":
            cause = self.loads.in_jog(command, control, force, approach.direction)
            cause = cause or self.loads.frozen(approach, command, control, force, stamp)
            return Trip(cause) if cause and not approach.elastic else None
        if cause := self.loads.dead(control, force):
            return Trip(cause, TripKind.LOAD_LOST, gauges_moved=True)  # a knock looks the same
        cause = self.loads.unloading(control, force, approach.direction)
        steering = approach.by == "control" and cause is None
        if steering and (trip := self._gauges_in_motion(now, frame, approach, stroke, speed)):
            return trip
        cause = cause or self.loads.frozen(approach, command, control, force, stamp)
        cause = cause or self.loads.yielding(approach, command, control, force)
        cause = cause or self.strokes.budget(approach, command, control, force)
        if cause is not None:
            return Trip(cause)
        if self.stiffness.done:
            return None
        trip = self.stiffness.check(frame, approach.direction)
        self.notices += filter(None, [self.stiffness.warning])
        return trip

    def gauges_unfit(self, frame: ReadingFrame) -> Message | None:
        """Why the gauges cannot steer as they read now."""
        if parted := self.gauges.parting(frame):
            return Message("gauges-parted", gauges=list(parted[0]), difference=parted[1])
        return self.gauges.out_of_range(frame)

    def warnings(self) -> list[Message]:
        """The warnings that apply now."""
        standing = [*self.limits.warnings(), *dict.fromkeys(self.freshness.stale.values())]
        standing += self.handshake.warnings()
        others = [self.scanned.unread, self._parted, self.stiffness.warning]
        return [*standing, *filter(None, others)]

    def is_alarming(self, frame: ReadingFrame) -> bool:
        """Whether a limit is passed now, or a reading that the test relies on is stale."""
        limits = ((watch.limit, frame.values[watch.channel]) for watch in self.limits.watches)
        passed = (v < limit.low or v > limit.high for limit, v in limits if limit.action != "warn")
        return any(passed) or self.freshness.missing() is not None

    def _gauges_in_motion(
        self, now: float, frame: ReadingFrame, approach: Approach, stroke: float, speed: float
    ) -> Trip | None:
        """The trip for gauges that do not move as the stroke and the force say."""
        direction, strokes = approach.direction, self.strokes
        control, force = frame.values[self._rig.control], frame.values[self._rig.force]
        # Both ends of a step must be under load, or dither about the quiet force would add up.
        loaded = min(abs(force), abs(self._force)) > self._tuning.quiet_force
        pushed = direction * (stroke - self._stroke) * loaded
        self._stroke, self._force = stroke, force
        cause = self.gauges.motion(now, frame, direction, force, pushed)
        if cause is None and approach.by == "control":
            unfit = self.gauges_unfit(frame) if self._parted else self.gauges.out_of_range(frame)
            if unfit:
                return Trip(unfit)
        onward = (direction * stroke, direction * control, direction * force)
        if slipped := strokes.slip(*onward):
            self.notices.append(slipped)
        if cause is None and (lag := strokes.unseen(onward[0], onward[2], speed)):
            cause = self.gauges.standing(frame) or lag
        if not self._parted:  # one gauge that has come off is named by the guard on its pair
            cause = cause or strokes.outrun(*onward)
        return Trip(cause, gauges_moved=True) if cause else None

    def _warn_of_parting(self, frame: ReadingFrame) -> None:
        parted = self.gauges.parting(frame, 0.4 if self._parted else 0.6)
        if parted is None:
            self._parted = None
        elif self._parted is None:
            self._parted = Message("gauges-parting", gauges=list(parted[0]), difference=parted[1])
            self.notices.append(self._parted)
