"""Guards on the actuators: stalled, out of step, or past the stroke that a motion may use."""

import math

from labapp.control.approach import Approach
from labapp.control.measuring import Frame
from labapp.control.tuning import SLIP, Tuning
from labapp.domain.rig import Rig
from labapp.wording import Message

_FOLLOWING = 0.3  # mm
_SLIP_RETREAT = 0.06  # mm
_GEOMETRY = 0.05  # of the travel, for levers and gauge lengths


class StrokeGuards:
    """Compares each actuator's stroke with its command, and with what the specimen did."""

    def __init__(self, rig: Rig, tuning: Tuning) -> None:
        self._rig = rig
        self._tuning = tuning
        self._jacks = [(jack.name, jack.stroke) for jack in rig.actuators if jack.stroke]
        parts = [part for _, stroke in self._jacks for part in rig.measured(stroke)]
        devices = {part.name: rig.device(part.device) for part in parts}
        self._usual_ages = [(name, d.poll + d.latency) for name, d in devices.items()]
        lag = max((jack.lag for jack in rig.actuators), default=0.0)
        self._lag = lag + rig.period + max((age for _, age in self._usual_ages), default=0.0)
        self._offsets: list[float] = []
        self._command = self._control = self._force = self._swing = self._rate = 0.0
        self._furthest = self._load_top = -math.inf
        self._slipping = False

    def take_control(self, frame: Frame, command: float) -> None:
        """From standstill: where each actuator stands is where it was told to be."""
        self._offsets = [frame.values[stroke] - command for _, stroke in self._jacks]

    def begin(self, command: float, control: float, force: float) -> None:
        """A new motion starts."""
        self._command, self._control, self._force, self._swing = command, control, force, 0.0
        self._furthest, self._load_top, self._slipping = -math.inf, -math.inf, False

    def slip(self, advance: float, load: float) -> Message | None:
        """Deformation and load, each signed by the motion, retreat together while it goes on."""
        if advance > self._furthest:
            self._furthest, self._slipping = advance, False
        self._load_top = max(self._load_top, load)
        dip = self._load_top - load
        retreated = self._furthest - advance > _SLIP_RETREAT
        if self._slipping or not retreated or dip < self._tuning.quiet_force / 2:
            return None
        self._slipping = True
        return Message("joint-slipped")

    def following(self, now: float, frame: Frame, command: float, speed: float) -> Message | None:
        """An actuator that lags its command, or its partner.

        A stroke whose reading is overdue only seems to lag; that is for the guard on stale data.
        """
        # What was lost at speed takes a while to make up, so the allowance fades slowly.
        self._rate = max(speed, self._rate * (1 - self._rig.period / (3 * self._lag)))
        overdue = max(now - frame.stamps[name] - age for name, age in self._usual_ages)
        unseen = self._rate * max(overdue, 0.0)
        allowed = _FOLLOWING + 2 * self._rate * self._lag + unseen
        low = high = None
        for (name, stroke), offset in zip(self._jacks, self._offsets, strict=True):
            error = frame.values[stroke] - offset - command
            if abs(error) > allowed:
                return Message("actuator-stalled", actuator=name, error=abs(error))
            low = error if low is None or error < low else low
            high = error if high is None or error > high else high
        if low is not None and high is not None and high - low > self._rig.max_skew + unseen:
            return Message("actuators-skewed", skew=high - low, limit=self._rig.max_skew)
        return None

    def budget(
        self, approach: Approach, command: float, control: float, force: float
    ) -> Message | None:
        """More stroke than the specimen, the frame, the pins and one slip can have taken."""
        rig, tuning = self._rig, self._tuning
        if abs(force - self._force) > self._swing:
            self._swing = abs(force - self._force)
        if approach.by == "control":
            specimen = max(approach.direction * (control - self._control), 0.0)
        elif tuning.known:
            specimen = 3 * abs(approach.goal - approach.start) / tuning.stiffness
        else:
            specimen = abs(self._control) + self._swing / tuning.stiffness + 10.0
        allowed = specimen * (1 + _GEOMETRY) + self._swing / rig.frame_stiffness
        allowed += rig.slack + SLIP + approach.rate * tuning.delay
        used = abs(command - self._command)
        if used <= allowed:
            return None
        if approach.by == "control":
            return Message("stroke-budget", used=used, moved=specimen)
        return Message("force-not-reached", used=used, goal=approach.goal)
