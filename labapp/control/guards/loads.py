"""Guards on the force: a fracture, and a load cell whose reading is lost, frozen or reversed."""

import math

from labapp.control.approach import Approach
from labapp.control.tuning import SLIP, Tuning
from labapp.domain.rig import Rig
from labapp.domain.specimen import Specimen
from labapp.wording import Message

_SLIP_SPEED = 10.0  # mm/s
_DEAD_TRAVEL = 1.2  # mm
_CRACK_SLACK = 0.8  # mm that a young crack may open and close, long before the load drops
_UNANSWERED = 0.7  # mm of stroke that must show on the load cell
_YIELDING = 0.08  # of the elastic stiffness, under which steel counts as yielding
_YIELD_SPAN = 0.5  # mm over which that is judged, or a quarter of δy if that is more
_STEP = 5.0  # times the quiet force
_REPEATS = 12  # equal readings in a row, which a noisy cell does not give


class LoadGuards:
    """Checks the force against the motion. Each check returns the cause of a trip, or None.

    ``weakened`` is set after a load drop, when the specimen may move under no load. ``stepped``
    is the warning that the force has once grown faster than the actuator could have loaded.
    """

    def __init__(self, rig: Rig, specimen: Specimen | None, tuning: Tuning) -> None:
        self.weakened = False
        self.stepped: Message | None = None
        self._rig, self._tuning = rig, tuning
        quiet, stiffness = tuning.quiet_force, tuning.stiffness
        self._yield_force = -1.0
        if tuning.known and specimen is not None and specimen.kind != "generic":
            self._yield_force = specimen.yield_force or 0.0
            # Steel passes through zero force on a slope not far under its elastic one.
            self._quiet_band = 2 * quiet
            elastic = 4 * quiet / stiffness + 0.15
            self._least_travel = max(elastic, _CRACK_SLACK)
        else:
            # A soft or pinched specimen may move far under little load, but never under none.
            self._quiet_band = max(8 * tuning.force_noise, 0.02 * quiet)
            elastic = 4 * self._quiet_band / stiffness
            self._least_travel = max(_DEAD_TRAVEL, elastic)
        # Gauges that span the pins see their slack. The first pass through zero force shows it.
        self._quiet_travel = max(self._least_travel, elastic + rig.slack)
        self._loaded_at: tuple[float, float] | None = None  # the control channel and the force
        self._slack_known = False
        self._unloading_travel = 0.5 + 6 * quiet / stiffness if tuning.known else 1.5
        self._band = max(6 * tuning.force_noise, 0.05 * quiet)
        flexibility = 1 / stiffness + 1 / rig.frame_stiffness
        self._answer_within = max(_UNANSWERED, 4 * self._band * flexibility / rig.lever)
        cells = rig.measured(rig.force)
        self._noisy = all(cell.noise > cell.resolution for cell in cells)
        self._force = math.nan
        self._step = tuning.step if rig.is_stepped(rig.force) else 0.0
        self.begin(0.0, 0.0, 0.0)

    def begin(self, command: float, control: float, force: float) -> None:
        """Reset the checks for a new motion."""
        self._rest_place, self._start_command = control, command
        self._stiff_at = (command, control, force)
        self._start_force = self._rest_force = force
        self._answered, self._changed = (command, force), (command, force, control)
        self._repeats, self._stamp = 0, 0.0

    def vanished(self, force: float, rate: float) -> Message | None:
        """Check for a load that falls faster than unloading or a slipping joint explains."""
        tuning, before, self._force = self._tuning, self._force, force
        grown = max(force - max(before, 0.0), min(before, 0.0) - force) - tuning.force_ripple
        moved = self._step or rate * tuning.delay
        if grown > _STEP * tuning.quiet_force + 2 * tuning.stiffness * moved:
            self.stepped = Message("not-unloaded", then=before, now=force)
        if abs(force) < tuning.quiet_force and abs(before) > 3 * tuning.quiet_force:
            travel = min(SLIP, 0.3 + _SLIP_SPEED * tuning.force_poll) + rate * tuning.force_poll
            if abs(before - force) > tuning.stiffness * (SLIP + moved if self._step else travel):
                return Message("load-vanished")
        return None

    def dead(self, control: float, force: float) -> Message | None:
        """Check for gauges that move on while the force stays near zero."""
        quiet = self._tuning.quiet_force
        loaded = abs(force) >= quiet
        if abs(force - self._rest_force) > (0.25 * quiet if loaded else self._quiet_band):
            self._rest_force, self._rest_place = force, control
        if loaded and not self._slack_known:
            self._learn_slack(control, force)
        allowed = self._rig.quiet_travel or self._quiet_travel
        if not loaded and abs(control - self._rest_place) > allowed and not self.weakened:
            return Message("load-vanished")
        return None

    def unloading(self, control: float, force: float, direction: int) -> Message | None:
        """Check that the force falls in a motion against the load. Call ``dead`` first."""
        quiet, travel = self._tuning.quiet_force, abs(control - self._rest_place)
        if direction * force <= -quiet:
            if direction * (force - self._start_force) < -3 * quiet - self._tuning.force_ripple:
                return Message("load-reversed")
            if travel > self._unloading_travel and not self.weakened:
                return Message("load-frozen", travel=travel)
        return None

    def in_jog(
        self, command: float, control: float, force: float, direction: int
    ) -> Message | None:
        """Check for a jog that deforms the specimen while the force does not change."""
        cause = self.dead(control, force) or self.unloading(control, force, direction)
        sent = abs(command - self._start_command) * self._rig.lever
        # A person may handle the gauges during a jog, and then they outrun the stroke.
        return cause if 1.5 * sent > abs(control - self._rest_place) else None

    def yielding(
        self, approach: Approach, command: float, control: float, force: float
    ) -> Message | None:
        """Check for a specimen that yields on the way to a force under its yield force."""
        if approach.by != "force" or abs(approach.goal) > self._yield_force or self.weakened:
            return None
        tuning = self._tuning
        span = max(_YIELD_SPAN, self._yield_force / tuning.stiffness / 4) + tuning.gauge_band
        sent, moved, loaded = (
            approach.direction * (value - start)
            for value, start in zip((command, control, force), self._stiff_at, strict=True)
        )
        if abs(force) < tuning.quiet_force or loaded > _YIELDING * tuning.stiffness * span:
            self._stiff_at = (command, control, force)
        elif moved > span and 2 * sent * self._rig.lever > span:
            return Message("force-step-yields", force=force, moved=moved)
        return None

    def frozen(
        self, approach: Approach, command: float, control: float, force: float, stamp: float
    ) -> Message | None:
        """Check for a force that stays the same while the stroke goes on. It needs no gauge."""
        if abs(force - self._answered[1]) > self._band:
            self._answered = (command, force)
        if force != self._changed[1]:
            self._changed, self._repeats = (command, force, control), 0
        elif stamp != self._stamp:
            self._repeats += 1
        self._stamp = stamp
        loaded = abs(force) >= self._tuning.quiet_force
        allowed = self._answer_within + approach.rate * self._tuning.delay
        allowed += 0.0 if loaded else self._rig.slack
        # A specimen that yields keeps its force, so that is a fault only where force steers.
        steers = approach.by == "force" and (loaded or approach.goal == 0)
        if approach.force_limit is not None:  # a jog that is to stop before the specimen yields
            steers = loaded and approach.force_limit <= self._yield_force and not self.weakened
        if steers and (travel := abs(command - self._answered[0])) > allowed:
            return Message("force-unanswered", travel=travel)
        repeated = self._noisy and self._repeats >= _REPEATS and not self.weakened
        travel, seen = abs(command - self._changed[0]), abs(control - self._changed[2])
        if repeated and (travel > allowed or seen > max(self._least_travel, self._answer_within)):
            return Message("load-frozen", travel=travel) if loaded else Message("load-vanished")
        return None

    def _learn_slack(self, control: float, force: float) -> None:
        if self._loaded_at is not None and self._loaded_at[1] * force < 0:
            seen = 1.5 * abs(control - self._loaded_at[0])
            self._quiet_travel = max(self._least_travel, min(self._quiet_travel, seen))
            self._slack_known = True
        self._loaded_at = (control, force)
