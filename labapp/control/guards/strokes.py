"""Guards that compare the stroke with what the gauges and the load cell show of the specimen."""

import math

from labapp.control.approach import Approach
from labapp.control.tuning import SLIP, Tuning
from labapp.domain.rig import Rig, noise_band
from labapp.domain.specimen import Specimen
from labapp.wording import Message

_SLIP_RETREAT = 0.06  # mm
_GEOMETRY = 0.05  # of the travel, for levers and gauge lengths
_UNSEEN = 0.5  # mm that the specimen may seem to move without the gauges showing it
_OF_BOTH = 0.75
_LEAST_SHARE = 1.4  # mm of stroke, beyond the frame's flexing, for each mm on the gauges
_MOST_SHARE = 1.25  # mm on the gauges for each mm of stroke
_OUTRUN = 0.8  # mm that the gauges may gain on that
_STIFFEST = 3.0  # times Py/δy


class StrokeGuards:
    """Finds gauges that show too little or too much, and motions that use too much stroke."""

    def __init__(self, rig: Rig, specimen: Specimen | None, tuning: Tuning) -> None:
        self._rig = rig
        self._tuning = tuning
        self._steel = tuning.known and specimen is not None and specimen.kind != "generic"
        self._stroke_band = noise_band(rig, rig.stroke) if rig.stroke else 0.0
        self._band = tuning.gauge_band + self._stroke_band
        steering = [rig.control, rig.force, *filter(None, [rig.stroke])]
        devices = [rig.device(part.device) for name in steering for part in rig.measured(name)]
        self._skew = rig.period + max(device.poll + device.latency for device in devices)
        self.begin(0.0, 0.0, 0.0, 0.0)

    def begin(self, command: float, control: float, force: float, rate: float) -> None:
        """Reset the checks for a new motion."""
        self._command, self._control, self._force, self._swing = command, control, force, 0.0
        self._furthest, self._load_top, self._slipping = -math.inf, -math.inf, False
        self._least, self._elastic = (math.inf, math.inf), (0.0, 0.0)
        self._stroke_top, self._load = -math.inf, 0.0
        self._unread = rate * self._tuning.delay
        self._least_lead, self._lead_from = math.inf, (0.0, 0.0)

    def slip(self, stroke: float, advance: float, load: float) -> Message | None:
        """A warning if a joint slips: deformation and load, signed by the motion, both fall."""
        if advance > self._furthest:
            self._furthest, self._slipping = advance, False
        self._load_top, self._stroke_top = max(self._load_top, load), max(self._stroke_top, stroke)
        dip = self._load_top - load
        retreated = self._furthest - advance > _SLIP_RETREAT
        if self._slipping or not retreated or dip < self._tuning.quiet_force / 2:
            return None
        self._slipping = True
        # If the piston has fallen back too, the guard on the actuator names that.
        fell_back = self._stroke_top - stroke > self._stroke_band + _SLIP_RETREAT / 2
        return None if fell_back else Message("joint-slipped")

    def unseen(self, stroke: float, load: float, speed: float) -> Message | None:
        """Check for gauges that show less motion than the stroke or the force implies.

        Both are signed by the motion, and are compared over its latest stretch: what the frame
        did not take earlier is no excuse now. Call ``slip`` first.
        """
        rig, tuning = self._rig, self._tuning
        quiet, before, self._load = tuning.quiet_force, self._load, load
        # A step may pass through the pins' slack, which adds to the stroke but not to the force.
        if tuning.step and min(before, load) < quiet and max(before, load) > -quiet:
            self._least = (math.inf, self._least[1])
        if self._slipping or (abs(load) < quiet and not tuning.step):
            self._least, self._elastic = (math.inf, math.inf), (0.0, 0.0)
            return None
        flexing = self._load_top / rig.frame_stiffness
        by_stroke = (stroke - flexing) * rig.lever - _LEAST_SHARE * self._furthest
        by_force = self._load_top / tuning.stiffness - _STIFFEST * self._furthest
        self._least = (min(self._least[0], by_stroke), min(self._least[1], by_force))
        self._elastic = max(self._elastic, ((by_force - self._least[1]) * self._steel, speed))
        plastic, (elastic, speed_then) = by_stroke - self._least[0], self._elastic
        # The force shows the elastic part, and the stroke what follows yield. They may overlap.
        both = max(elastic, _OF_BOTH * (elastic + plastic))
        late = max(speed, speed_then) * self._skew
        hidden = max(tuning.hidden_slip - _UNSEEN, 0.0)  # a slip cannot make the force grow
        unseen = max(plastic - hidden - speed * self._skew, max(both - hidden, elastic) - late)
        if unseen <= _UNSEEN + self._band:
            return None
        return Message("gauges-slipping", channel=rig.control, unseen=max(plastic, both))

    def outrun(self, stroke: float, advance: float, load: float) -> Message | None:
        """Check for gauges that move further than the stroke. Call ``slip`` first.

        All three values are signed by the direction of the motion.
        """
        lead = advance - _MOST_SHARE * self._rig.lever * stroke
        # A specimen that loses its load is pushed on by the frame, faster than by the stroke.
        if lead < self._least_lead or load < self._load_top - self._tuning.quiet_force:
            self._least_lead, self._lead_from = lead, (stroke, advance)
        if lead - self._least_lead <= _OUTRUN + self._band + self._unread:
            return None
        sent, moved = stroke - self._lead_from[0], advance - self._lead_from[1]
        return Message("gauges-sliding", channel=self._rig.control, sent=sent, moved=moved)

    def budget(
        self, approach: Approach, command: float, control: float, force: float
    ) -> Message | None:
        """Check for more stroke than the specimen, the frame, the pins and one slip explain."""
        rig, tuning = self._rig, self._tuning
        if abs(force - self._force) > self._swing:
            self._swing = abs(force - self._force)
        if approach.by == "control":
            specimen = max(approach.direction * (control - self._control), 0.0)
        elif tuning.known:
            specimen = 3 * abs(approach.goal - approach.start) / tuning.stiffness
        else:
            specimen = abs(self._control) + self._swing / tuning.stiffness + 10.0
        allowed = specimen * (1 + _GEOMETRY) / rig.lever + self._swing / rig.frame_stiffness
        allowed += rig.slack + SLIP + approach.rate * tuning.delay
        used = abs(command - self._command)
        if used <= allowed:
            return None
        if approach.by == "control":
            return Message("stroke-budget", used=used, moved=specimen)
        return Message("force-not-reached", used=used, goal=approach.goal)
