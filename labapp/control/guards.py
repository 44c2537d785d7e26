"""Every guard, asked in the order that names the likeliest cause."""

from dataclasses import dataclass

from labapp.control.approach import Approach
from labapp.control.freshness import Freshness
from labapp.control.gauge_guards import GaugeGuards
from labapp.control.limit_guards import LimitGuards
from labapp.control.load_guards import LoadGuards
from labapp.control.measuring import Frame
from labapp.control.stroke_guards import StrokeGuards
from labapp.control.tuning import Tuning
from labapp.domain.plan import Plan
from labapp.domain.rig import Rig
from labapp.domain.specimen import Specimen
from labapp.domain.status import End
from labapp.wording import Message


@dataclass(frozen=True)
class Trip:
    """Why the rig must stand, and whether it is then to unload."""

    cause: Message
    end: End = "fault"
    unload: bool = False


class Guards:
    """Watches a test. Warnings gather in ``notices``; a trip is returned.

    The gauges are judged only while they steer, so that the specimen can still be unloaded, or
    the actuator jogged, when one has failed.
    """

    def __init__(self, rig: Rig, specimen: Specimen | None, plan: Plan | None, tuning: Tuning):
        self.freshness = Freshness(rig)
        self.limits = LimitGuards(rig, specimen, plan)
        self.gauges = GaugeGuards(rig, tuning)
        self.loads = LoadGuards(rig, specimen, tuning)
        self.strokes = StrokeGuards(rig, tuning)
        self.notices = self.limits.fresh_warnings
        self._rig = rig
        self._tuning = tuning
        self._stroke_channel = None if rig.manual else rig.stroke
        self._axial = specimen.axial_load if specimen and rig.axial_force else None
        self._stroke = 0.0
        self._parted: Message | None = None

    def always(
        self, now: float, frame: Frame, zeroed: bool, rate: float | None, tripping: bool
    ) -> Trip | None:
        """What is watched in every state. ``rate`` is None where the speed is not labapp's.

        While ``tripping``, a limit that has been passed is not told of again.
        """
        trip = None
        for vital, cause in self.freshness.check(now, frame):
            if vital:
                trip = trip or Trip(cause)
            else:
                self.notices.append(cause)
        if rate is not None and zeroed:
            vanished = self.loads.vanished(frame.values[self._rig.force], rate)
            jumped = self.gauges.jump(frame, rate)
            if cause_found := vanished or jumped:
                trip = trip or Trip(cause_found)
        if watch := self.limits.check(frame.values, zeroed, tripping):
            exceeded = watch.exceeded(frame.values[watch.channel])
            trip = trip or Trip(exceeded, "limit", watch.limit.action == "unload")
        if zeroed:
            self._warn_of_parting(frame)
        return trip

    def begin(self, frame: Frame, approach: Approach, command: float) -> None:
        """A new motion starts."""
        control, force = frame.values[self._rig.control], frame.values[self._rig.force]
        self.gauges.begin(frame, approach.direction, force)
        self.loads.begin(control, force)
        self.strokes.begin(command, control, force)
        self._stroke = frame.values[self._stroke_channel] if self._stroke_channel else 0.0

    def moving(
        self, now: float, frame: Frame, approach: Approach, command: float, speed: float
    ) -> Trip | None:
        """What is watched while an approach is under way."""
        control, force = frame.values[self._rig.control], frame.values[self._rig.force]
        direction, cause = approach.direction, None
        if self._stroke_channel is None:  # a person pumps, and may go either way
            cause = self.gauges_unfit(frame) if approach.by == "control" else None
            return Trip(cause) if cause else None
        cause = self.strokes.following(now, frame, command, speed)
        if approach.by != "stroke":
            cause = cause or self.loads.motion(control, force, direction)
        if approach.by == "control":
            stroke = frame.values[self._stroke_channel]
            loaded = abs(force) > self._tuning.quiet_force
            pushed, self._stroke = direction * (stroke - self._stroke) * loaded, stroke
            cause = cause or self.gauges.motion(now, frame, direction, force, pushed)
            cause = cause or (self.gauges_unfit(frame) if self._parted else None)
            cause = cause or self.gauges.out_of_range(frame)
            if slipped := self.strokes.slip(direction * control, direction * force):
                self.notices.append(slipped)
        if approach.by != "stroke":
            cause = cause or self.strokes.budget(approach, command, control, force)
        return Trip(cause) if cause else None

    def gauges_unfit(self, frame: Frame) -> Message | None:
        """Why the gauges cannot steer as they read now."""
        if parted := self.gauges.parting(frame):
            return Message("gauges-parted", gauges=list(parted[0]), difference=parted[1])
        return self.gauges.out_of_range(frame)

    def axial_astray(self, frame: Frame) -> Message | None:
        """A pier's axial load that is outside its band."""
        if self._axial is None or self._rig.axial_force is None:
            return None
        value, load = abs(frame.values[self._rig.axial_force]), self._axial
        if abs(value - load.value) <= load.band * load.value:
            return None
        return Message("axial-astray", value=value, wanted=load.value, band=100 * load.band)

    def warnings(self) -> list[Message]:
        """The warnings that stand now."""
        standing = [*self.limits.warnings(), *dict.fromkeys(self.freshness.stale.values())]
        return [*standing, self._parted] if self._parted else standing

    def _warn_of_parting(self, frame: Frame) -> None:
        parted = self.gauges.parting(frame, 0.4 if self._parted else 0.6)
        if parted is None:
            self._parted = None
        elif self._parted is None:
            self._parted = Message("gauges-parting", gauges=list(parted[0]), difference=parted[1])
            self.notices.append(self._parted)
