"""Guards on the gauges. Each is checked by itself, before any pair is averaged."""

import math

from labapp.control.measuring import ReadingFrame
from labapp.control.tuning import SLIP, Tuning
from labapp.domain.rig import Rig, noise_band
from labapp.wording import Message

_RETREAT = 0.15  # mm
_PUSH = 0.35  # mm of stroke under load that must show on a gauge, even on one that sticks
_FLEXING = 0.3  # mm more, at the most, for what the frame takes while the load grows
_END_OF_TRAVEL = 0.05  # mm


class GaugeCheck:
    """Checks one gauge that follows the specimen, or the control channel as a whole."""

    def __init__(self, name: str, sign: float, rig: Rig, tuning: Tuning) -> None:
        parts = rig.measured(name)
        slowest = max(parts, key=lambda part: rig.device(part.device).poll)
        self.name = name
        self._sign = sign
        self._clock = slowest.name
        self._tuning = tuning
        self._latency = rig.device(slowest.device).latency
        self._band = sum(max(2.5 * part.resolution, 6 * part.noise) for part in parts)
        # A stiff specimen in a soft frame takes only a small share of the stroke.
        share = tuning.sway_factor / (1 + tuning.stiffness / rig.frame_stiffness)
        self._push = max(_PUSH, 2.5 * self._band / share) / rig.lever
        self._push += noise_band(rig, rig.stroke) / 2 if rig.stroke else 0.0
        self._frame_stiffness = rig.frame_stiffness
        self._stamp, self._last = -math.inf, math.nan
        self._anchor_force = 0.0
        self._anchor = self._furthest = self._load_top = self._load_retreat = self._pushed = 0.0
        self._overdue_since = self._retreating_since = math.inf
        self._overdue = 0

    def begin(self, frame: ReadingFrame, direction: int, force: float) -> None:
        """Reset the checks for a new motion."""
        self._anchor, self._anchor_force = frame.values[self.name], force
        self._furthest = direction * self._sign * self._anchor
        self._load_top, self._load_retreat = direction * force, 0.0
        self._pushed, self._overdue = 0.0, 0
        self._overdue_since = self._retreating_since = math.inf

    def forget(self) -> None:
        """Skip the next check for a jump, such as after the gauge was zeroed."""
        self._last = math.nan

    def jump(self, frame: ReadingFrame, rate: float) -> Message | None:
        """The cause, if the gauge steps further than the actuator or a slipping joint explains."""
        stamp, value = frame.stamps[self._clock], frame.values[self.name]
        step, since = abs(value - self._last), stamp - self._stamp
        self._stamp, self._last = stamp, value
        least = SLIP + self._tuning.step
        if step > least and step > least + rate * (min(since, 1.0) + self._latency):
            return Message("gauge-jumped", channel=self.name, step=step)
        return None

    def motion(
        self, now: float, frame: ReadingFrame, direction: int, force: float, pushed: float
    ) -> Message | None:
        """The cause, if the gauge is frozen or reversed.

        ``pushed`` is the stroke made under load since the last call, in mm.
        """
        value, stamp = frame.values[self.name], frame.stamps[self._clock]
        self._pushed += pushed
        flexing = min(abs(force - self._anchor_force) / self._frame_stiffness, _FLEXING)
        if abs(value - self._anchor) > self._band:
            self._anchor, self._pushed, self._overdue = value, 0.0, 0
            self._anchor_force, self._overdue_since = force, math.inf
        elif self._tuning.step:  # each reading is taken after the push
            if self._pushed > max(self._push, _PUSH + flexing, self._tuning.hidden_slip):
                return self.standing()
        elif self._pushed > max(self._push, _PUSH + flexing) and self._overdue_since == math.inf:
            self._overdue_since = now
        elif stamp > self._overdue_since:  # only readings taken after the push can speak
            self._overdue, self._overdue_since = self._overdue + 1, stamp
            if self._overdue >= 2:
                return self.standing()
        return self._reversed(now, direction * self._sign * value, direction * force)

    def standing(self) -> Message | None:
        """The cause "frozen", if the gauge has stood while the stroke should have moved it."""
        cause = Message("gauge-frozen", channel=self.name, stroke=self._pushed)
        return cause if self._pushed > self._push else None

    def _reversed(self, now: float, advance: float, load: float) -> Message | None:
        """In a slip the load retreats with the gauge; a reversed gauge retreats alone."""
        if advance > self._furthest:
            self._furthest, self._load_retreat = advance, max(self._load_top - load, 0.0)
            if self._load_retreat < self._tuning.quiet_force:
                self._load_top = load
        if load > self._load_top:
            self._load_top = load
        elif self._load_top - load > self._load_retreat:
            self._load_retreat = self._load_top - load
        retreat = self._furthest - advance
        if retreat <= _RETREAT + self._band + 2 * self._load_retreat / self._tuning.stiffness:
            self._retreating_since = math.inf
        elif self._tuning.step or now - self._retreating_since >= self._tuning.force_poll:
            return Message("gauge-reversed", channel=self.name, retreat=retreat)
        else:  # a slower load cell may not have seen the slip yet
            self._retreating_since = min(self._retreating_since, now)
        return None


class GaugeGuards:
    """Checks every gauge that the test relies on, except those that are set aside."""

    def __init__(self, rig: Rig, tuning: Tuning) -> None:
        self._zeroings = 0
        signs = {**rig.weights(rig.deformation), **rig.weights(rig.control)}
        self._watches = [
            GaugeCheck(channel.name, math.copysign(1, signs.get(channel.name, 1)), rig, tuning)
            for channel in rig.channels
            if channel.follows and not rig.is_scanned(channel.name)
        ]
        if not rig.averaged(rig.control):
            self._watches.append(GaugeCheck(rig.control, 1, rig, tuning))
        self._pairs = rig.pairs()
        self._parting, self._steering = rig.parting, list(signs)
        self._travels = [(c.name, *c.travel) for c in rig.channels if c.travel and c.name in signs]

    def begin(self, frame: ReadingFrame, direction: int, force: float) -> None:
        """Reset the checks for a new motion."""
        for watch in self._watches:
            watch.begin(frame, direction, force)

    def jump(self, frame: ReadingFrame, rate: float) -> Message | None:
        """The first gauge that has jumped."""
        found = None
        zeroed, self._zeroings = frame.zeroings != self._zeroings, frame.zeroings
        for watch in self._watches:
            if zeroed:
                watch.forget()
            jumped = watch.jump(frame, rate)
            if jumped and watch.name not in frame.aside:
                found = found or jumped
        return found

    def motion(
        self, now: float, frame: ReadingFrame, direction: int, force: float, pushed: float
    ) -> Message | None:
        """The first gauge that does not move as the stroke says."""
        for watch in self._watches:
            fault = watch.motion(now, frame, direction, force, pushed)
            if fault and watch.name not in frame.aside:
                return fault
        return None

    def standing(self, frame: ReadingFrame) -> Message | None:
        """The first gauge that does not move at all, although it is too early to trip on that."""
        causes = (watch.standing() for watch in self._watches if watch.name not in frame.aside)
        return next(filter(None, causes), None)

    def set_aside_alone(self, frame: ReadingFrame) -> Message | None:
        """A gauge that is being re-seated with no partner, so that a motion would go unmeasured."""
        for name in frame.aside.intersection(self._steering):
            if not any(name in pair and set(pair) - frame.aside for pair in self._pairs):
                return Message("reseat-open", channel=name)
        return None

    def out_of_range(self, frame: ReadingFrame) -> Message | None:
        """The first gauge that stands at an end of its travel."""
        for name, low, high in self._travels:
            place = frame.unzeroed[name]
            ended = place <= low + _END_OF_TRAVEL or place >= high - _END_OF_TRAVEL
            if ended and name not in frame.aside:
                return Message("gauge-at-end", channel=name)
        return None

    def parting(
        self, frame: ReadingFrame, share: float = 1.0
    ) -> tuple[tuple[str, ...], float] | None:
        """The first pair that differs by ``share`` of what is allowed, and by how much."""
        for pair in self._pairs:
            if apart := parted(frame, pair, self._parting, share):
                return pair, apart
        return None


def parted(frame: ReadingFrame, pair: tuple[str, ...], allowed: float, share: float) -> float:
    """By how much a pair in use differs, if that is over ``share`` of what is allowed; else 0."""
    readings = [frame.values[name] - frame.origins.get(name, 0.0) for name in pair]
    low, high = min(readings), max(readings)
    apart = high - low > share * (allowed + 0.005 * abs(high + low))
    return high - low if apart and frame.aside.isdisjoint(pair) else 0.0
