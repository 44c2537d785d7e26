"""Guards on the actuators: each must be where it was sent, by its stroke and by its controller.

They watch a rig that stands as well as one that moves, and one that another controller drives.
"""

import math
from dataclasses import dataclass

from labapp.control.gate import Gate, Sources
from labapp.control.guards.trip import Trip, TripKind
from labapp.control.measuring import ReadBack, ReadingFrame
from labapp.control.tuning import Tuning
from labapp.domain.rig import Actuator, Rig, noise_band
from labapp.wording import Message

_RUN_ON = 0.1  # mm that a controller must run by itself before it is stopped
_READ_BACK_STEP = 0.3  # mm by which a read-back may step, beyond what the speed explains
_JUMP = 1.0  # mm between two readings, beyond what the speed explains


@dataclass(frozen=True)
class RunOn:
    """A restarted controller that has moved by ``travel`` unasked, and now holds ``read_back``."""

    travel: Sources
    read_back: float


class ActuatorCheck:
    """Follows the stroke and the read-back of one actuator.

    ``offset`` is its stroke less its command, as measured while it stood. At a standstill, the
    stroke may be off by ``tolerance`` more.
    """

    def __init__(
        self, jack: Actuator, stroke: str, rig: Rig, tuning: Tuning, run_on: float
    ) -> None:
        self._run_on = run_on
        self.name, self.device, self.stroke = jack.name, jack.device, stroke
        self.band = noise_band(rig, stroke)
        self.tolerance = rig.following + self.band
        self.offset = math.nan
        self._rig, self._tuning = rig, tuning
        self._parts = [part.name for part in rig.measured(stroke)]
        devices = [rig.device(part.device) for part in rig.measured(stroke)]
        self.usual_age = max(device.poll + device.latency for device in devices)
        self._own_transducer = any(device.name != jack.device for device in devices)
        self._last_stroke = self._last_stamp = math.nan
        self._last_read: ReadBack | None = None
        # The read-back, the stroke and the control channel, when the read-back went astray.
        self._astray: tuple[float, float, float] | None = None
        self.running_on = False
        self.astray_by = 0.0
        """How far the read-back is from the command, in mm, while that is more than is allowed."""
        self._ran_at, self._ran_to, self._held = -math.inf, math.nan, math.nan
        self._good_stroke = math.nan  # the last before the read-back went astray
        self._from_zero = False
        self.known = (math.nan, math.nan)
        """The controller's command and its stroke, as first read or as labapp last left them."""

    def anchor(self, frame: ReadingFrame, command: float, keep: bool) -> None:
        """Take the present readings as the reference. With ``keep``, an offset that fits stays."""
        self._last_stroke, self._last_stamp = frame.values[self.stroke], self.stamp(frame)
        self._last_read, self._good_stroke = frame.read_backs.get(self.device), self._last_stroke
        # Travel that a stalled actuator has not made must not pass into the offset bit by bit.
        if not (keep and abs(self._last_stroke - self.offset - command) <= self.tolerance):
            self.offset = self._last_stroke - command
        self.astray_by = 0.0

    def stamp(self, frame: ReadingFrame) -> float:
        """When the stroke was last read."""
        return min(frame.stamps[name] for name in self._parts)

    def sources(self, frame: ReadingFrame) -> Sources:
        """The actuator's position by its read-back and by its stroke."""
        read = frame.read_backs.get(self.device, ReadBack())
        tolerance = self._rig.servo_offset + self.band + read.tolerance
        return Sources(self.device, read.position, frame.values[self.stroke], tolerance)

    def disagreement(self, frame: ReadingFrame, in_control: bool) -> Message | None:
        """The cause, if the two sources do not agree on where the actuator is."""
        pair = self.sources(frame)
        if pair.agree and (in_control or not self.read_back_moved_alone(frame)):
            return None
        values = {"read_back": pair.read_back, "stroke": pair.stroke}
        return Message("sources-disagree", actuator=self.name, **values)

    def read_back_moved_alone(self, frame: ReadingFrame) -> bool:
        """Whether the read-back has left the ``known`` command, and the stroke has not followed."""
        read = frame.read_backs.get(self.device, ReadBack())
        moved, followed = read.position - self.known[0], frame.values[self.stroke] - self.known[1]
        allowed = self._rig.following / 2 + self.band + read.tolerance + read.step
        return abs(moved) - max(math.copysign(1, moved) * followed, 0.0) > allowed

    def has_one_source(self, frame: ReadingFrame) -> bool:
        """Whether the read-back only repeats the stroke reading."""
        read = frame.read_backs.get(self.device, ReadBack())
        return not (read.independent or self._own_transducer)

    def stroke_jump(self, frame: ReadingFrame, rate: float) -> float:
        """The stroke reading's last step, if no actuator could have made it; else zero."""
        value, stamp = frame.values[self.stroke], self.stamp(frame)
        step, since = abs(value - self._last_stroke), stamp - self._last_stamp
        self._last_stroke, self._last_stamp = value, stamp
        return step if step > _JUMP + self.band + 2 * rate * (since + self.usual_age) else 0.0

    def follow_read_back(
        self, frame: ReadingFrame, gate: Gate, allowed: float, speed: float
    ) -> tuple[float, RunOn | None]:
        """The read-back's jump away from the command, if it made one; and whether it runs on.

        Only a controller that counts from zero again, and whose stroke then goes further than
        labapp's own moves can take it, counts as running on. Where the read-back only repeats
        the stroke reading, the gauges must show that travel.
        """
        held, stroke = gate.held[self.device], frame.values[self.stroke]
        self.known = (held, gate.command + self.offset)
        read, last = frame.read_backs.get(self.device), self._last_read
        if read is None or read is last:
            return 0.0, None
        self._last_read, error = read, held - read.position
        if last is None or not abs(error) > allowed + read.tolerance + read.step:
            self._astray, self.running_on, self.astray_by = None, False, 0.0
            if abs(stroke - self.offset - gate.command) <= allowed + self.band:
                self._good_stroke = stroke
            return 0.0, None
        commanded, self._held, self.astray_by = held != self._held, held, abs(error)
        since, step = read.stamp - last.stamp, read.position - last.position
        noise = 0.0 if read.independent else self.band
        possible = abs(step) <= 2 * self._rig.max_rate * since + _READ_BACK_STEP + noise
        explained = abs(step) <= 2 * speed * (since + self._rig.period) + _READ_BACK_STEP + noise
        jump = abs(step) if self._astray is None and not explained else 0.0
        onward = math.copysign(1, error)
        if self._astray is None or not possible:
            self._from_zero = abs(read.position) <= _JUMP + 2 * speed * (since + self.usual_age)
        # Travel counts only from the last move sent: until then the controller rightly runs.
        readings = (read.position, stroke, frame.values[self._rig.control])
        if self._astray is None or commanded or not possible:
            self._astray, self._ran_at, self._ran_to = readings, read.stamp, read.position
        elif onward * step < -noise:
            self._astray = readings
        elif onward * (read.position - self._ran_to) > noise:
            self._ran_at, self._ran_to = read.stamp, read.position
        # A slow controller shows a new count only now and then.
        patience = min(0.5 + 2 * max(read.step, noise, 0.001) / max(speed, 1e-6), 5.0)
        self.running_on = self._from_zero and read.stamp - self._ran_at < patience
        ran = onward * (read.position - self._astray[0])
        # The last moves that were rightly sent may still be under way.
        unmade = abs(gate.command + self.offset - self._good_stroke)
        measured = onward * (stroke - self._astray[1])
        if ran > _JUMP / 2 + 2 * self.band and measured < ran / 4:
            self.running_on = False  # only the read-back runs
        tolerance = ran / 2
        if self.has_one_source(frame):
            late = self._tuning.gauge_band + speed * self._tuning.delay
            measured = (onward * (readings[2] - self._astray[2]) - late) / self._rig.lever
            tolerance = ran  # the frame takes an unknown part of the stroke
        if not (self._from_zero and min(ran, measured) > self._run_on + self.band + unmade):
            return jump, None
        return jump, RunOn(Sources(self.device, ran, measured, tolerance), read.position)

    @property
    def lag(self) -> float:
        """How long the piston takes to follow its command, in s."""
        return next(jack.lag for jack in self._rig.actuators if jack.name == self.name)


class ActuatorGuards:
    """Compares each actuator with its command. ``run_on`` asks for one to be stopped.

    ``behind`` says that one has yet to reach its command, though not for long enough to trip.
    ``least_reached`` is the command that matches the stroke of the one that is furthest behind.
    """

    def __init__(self, rig: Rig, tuning: Tuning, run_on: float = _RUN_ON) -> None:
        """A restarted controller is stopped once it has moved ``run_on`` mm by itself."""
        jacks = () if rig.manual else rig.actuators
        self.watches = [ActuatorCheck(j, j.stroke, rig, tuning, run_on) for j in jacks if j.stroke]
        self.behind, self.least_reached = False, math.nan
        self.run_on: RunOn | None = None
        self._rig, self._tuning = rig, tuning
        self._lag = rig.period + max((w.lag + w.usual_age for w in self.watches), default=0.0)
        self._rate = self._speed = 0.0
        self._at_stroke = (math.nan, math.nan)  # a stroke, and the control channel at that time
        self._watched: dict[str, tuple[float, float]] = {}  # a read-back, and since when it stands

    def anchor(self, frame: ReadingFrame, gate: Gate, keep: bool = False) -> None:
        """Take each actuator's present stroke as matching the command. The rig must stand."""
        self._watched.clear()  # with no control, the offset is from the read-back: find it again
        for watch in self.watches:
            watch.anchor(frame, gate.command, keep)

    def holds_command(self, frame: ReadingFrame, gate: Gate) -> bool:
        """Whether every controller still holds what it was last sent."""
        return bool(gate.held) and all(
            abs(read.position - gate.held[watch.device])
            <= read.tolerance
            + read.step
            + (_READ_BACK_STEP if read.independent else watch.tolerance)
            for watch in self.watches
            for read in [frame.read_backs.get(watch.device, ReadBack())]
        )

    def commanded(
        self, now: float, frame: ReadingFrame, gate: Gate, speed: float, moving: bool
    ) -> Trip | None:
        """While labapp has control: the trip for an actuator that is not at its command."""
        # What was lost at speed takes a while to make up, so the allowance fades slowly.
        self._rate = max(speed, self._rate * (1 - self._rig.period / (3 * self._lag)))
        self._speed = speed or self._speed
        self._watched.clear()
        self.run_on, found, errors = None, None, []
        unseen = 0.0  # a stroke whose reading is overdue only seems to lag
        for watch in self.watches:
            unseen = max(unseen, self._rate * (now - watch.stamp(frame) - watch.usual_age))
        allowed = self._rig.following + 2 * self._rate * self._lag + unseen
        for watch in self.watches:
            lost, run_on = watch.follow_read_back(frame, gate, allowed, self._speed)
            self.run_on = self.run_on or run_on
            jump = watch.stroke_jump(frame, self._rate)
            errors.append(error := frame.values[watch.stroke] - watch.offset - gate.command)
            if lost:
                found = Trip(
                    Message("reference-lost", actuator=watch.name, step=lost), TripKind.REFERENCE
                )
            elif found is None and jump:
                found = Trip(
                    Message("stroke-jumped", channel=watch.stroke, step=jump), TripKind.REFERENCE
                )
            elif found is None and abs(error) > allowed + watch.band:
                found = self._not_following(frame, watch, abs(error), moving)
            elif found is None and watch.astray_by and self._is_false(watch, abs(error) + allowed):
                found = _astray(watch)
        pairs = zip(self.watches, errors, strict=True)
        self.behind = found is None and any(abs(error) > w.tolerance for w, error in pairs)
        if found is None and len(errors) > 1:
            skew, limit = max(errors) - min(errors), self._rig.max_skew
            if skew > limit + unseen:
                found = Trip(Message("actuators-skewed", skew=skew, limit=limit))
        self.least_reached = gate.command + max(errors, key=abs)
        first = self.watches[0]
        if not abs(frame.values[first.stroke] - self._at_stroke[0]) <= first.band:
            self._at_stroke = (frame.values[first.stroke], frame.values[self._rig.control])
        return found

    def uncommanded(self, now: float, frame: ReadingFrame) -> Trip | None:
        """While labapp has no control: the trip for a piston that moves by itself."""
        for watch in self.watches:
            read = frame.read_backs.get(watch.device)
            if read is not None and math.isnan(sum(watch.known)):
                watch.known = (read.position, frame.values[watch.stroke])
            # An analogue read-back shows labapp's own output, not what the controller obeys.
            if read is None or read.tolerance or not read.independent:
                continue
            position, since = self._watched.get(watch.name, (math.nan, now))
            if read.position != position:
                self._watched[watch.name] = position, since = read.position, now
            offset = frame.values[watch.stroke] - read.position
            if now - since <= 5 * self._lag and (since < now or math.isfinite(watch.offset)):
                watch.offset = offset
            elif not abs(offset - watch.offset) <= watch.tolerance:
                moved, watch.offset = abs(offset - watch.offset), offset
                if math.isfinite(moved):
                    return Trip(Message("actuator-drifting", actuator=watch.name, error=moved))
        return None

    def _is_false(self, watch: ActuatorCheck, allowed: float) -> bool:
        """Whether a read-back is further from the command than its lateness explains."""
        device = self._rig.device(watch.device)
        return watch.astray_by > allowed + self._rate * (device.poll + device.latency)

    def _not_following(
        self, frame: ReadingFrame, watch: ActuatorCheck, error: float, moving: bool
    ) -> Trip:
        if not moving:
            if watch.astray_by and frame.read_backs[watch.device].independent:
                return _astray(watch)  # the last moves were lost on the way
            return Trip(Message("actuator-drifting", actuator=watch.name, error=error))
        moved = abs(frame.values[self._rig.control] - self._at_stroke[1])
        stood = abs(frame.values[watch.stroke] - self._at_stroke[0]) <= watch.band
        unread = self._tuning.gauge_band + watch.band + self._rate * self._tuning.delay
        # Another actuator may have moved the gauges, and a scan shows an earlier step.
        alone = len(self.watches) == 1 and not self._rig.is_stepped(self._rig.control)
        if stood and alone and moved > 0.05 + unread / 2 + watch.band / 2:
            return Trip(Message("stroke-frozen", channel=watch.stroke, moved=moved))
        stalled = Message("actuator-stalled", actuator=watch.name, error=error)
        return Trip(stalled, TripKind.NOT_FOLLOWING)


def _astray(watch: ActuatorCheck) -> Trip:
    cause = Message("read-back-astray", actuator=watch.name, error=watch.astray_by)
    return Trip(cause, TripKind.REFERENCE)
