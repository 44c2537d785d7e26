"""Guards on the force: a fracture, and a load cell that has stopped telling the truth."""

from labapp.control.tuning import SLIP, Tuning
from labapp.domain.rig import Rig
from labapp.domain.specimen import Specimen
from labapp.wording import Message

_SLIP_SPEED = 10.0  # mm/s
_DEAD_TRAVEL = 1.2  # mm
_CRACK_SLACK = 0.8  # mm that a young crack may open and close, long before the load drops


class LoadGuards:
    """``weakened`` is set after a load drop, when the specimen may move under no load."""

    def __init__(self, rig: Rig, specimen: Specimen | None, tuning: Tuning) -> None:
        self.weakened = False
        self._tuning = tuning
        quiet, stiffness = tuning.quiet_force, tuning.stiffness
        if tuning.known and specimen is not None and specimen.kind != "generic":
            # Steel passes through zero force on a slope not far under its elastic one.
            self._quiet_band = 2 * quiet
            self._quiet_travel = max(4 * quiet / stiffness + 0.15, _CRACK_SLACK)
        else:
            # A soft or pinched specimen may move far under little load, but never under none.
            self._quiet_band = max(8 * tuning.force_noise, 0.02 * quiet)
            self._quiet_travel = max(_DEAD_TRAVEL, 4 * self._quiet_band / stiffness)
        self._quiet_travel = rig.quiet_travel or self._quiet_travel
        self._unloading_travel = 0.5 + 6 * quiet / stiffness if tuning.known else 1.5
        self._force = self._start_force = self._start = 0.0
        self._rest_force = self._rest_place = 0.0

    def begin(self, control: float, force: float) -> None:
        """A new motion starts."""
        self._start = self._rest_place = control
        self._start_force = self._rest_force = force

    def vanished(self, force: float, rate: float) -> Message | None:
        """The load has gone faster than unloading or a slipping joint could take it."""
        tuning, before, self._force = self._tuning, self._force, force
        if abs(force) < tuning.quiet_force and abs(before) > 3 * tuning.quiet_force:
            travel = min(SLIP, 0.3 + _SLIP_SPEED * tuning.force_poll) + rate * tuning.force_poll
            if abs(before - force) > tuning.stiffness * travel:
                return Message("load-vanished")
        return None

    def motion(self, control: float, force: float, direction: int) -> Message | None:
        """The force does not answer to the motion as a specimen's would."""
        quiet = self._tuning.quiet_force
        loaded = abs(force) >= quiet
        if abs(force - self._rest_force) > (0.25 * quiet if loaded else self._quiet_band):
            self._rest_force, self._rest_place = force, control
        travel = abs(control - self._rest_place)
        if not loaded and travel > self._quiet_travel and not self.weakened:
            return Message("load-vanished")
        if loaded and direction * force < 0:  # against the load, which must therefore fall
            if direction * (force - self._start_force) < -3 * quiet:
                return Message("load-reversed")
            if travel > self._unloading_travel and not self.weakened:
                return Message("load-frozen", travel=travel)
        return None
