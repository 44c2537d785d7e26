"""Working through a plan: targets, pauses, waits, and how the test ends."""

import math
from collections.abc import Sequence
from functools import partial

from labapp.control.approach import Approach, TipWatch
from labapp.control.course import Course
from labapp.control.drive import Drive
from labapp.control.guards import Trip
from labapp.control.waypoints import Waypoints
from labapp.domain.plan import Dwell, Item, Pause, Plan, Target
from labapp.domain.rig import ScanRule
from labapp.wording import Message

_PASSED = 0.1  # mm beyond a target within which going on would only be hunting


class Loading:
    """Runs a plan on a drive. With ``pass_pauses`` nobody is waited for: for simulated rigs."""

    def __init__(self, drive: Drive, plan: Plan, pass_pauses: bool) -> None:
        rig, tuning = drive.rig, drive.tuning
        self.course = Course(plan, tuning.delay)
        self.tips = TipWatch()
        self.hold_at: str | None = None
        self.completed = False
        self._drive = drive
        self._pass_pauses = pass_pauses
        scanned = any(device.scanned for device in rig.devices)
        self._scans = Waypoints(rig.scan, tuning) if scanned else None
        self._camera = Waypoints(rig.trigger[1], tuning) if rig.trigger else None
        self._zero_force = Waypoints(ScanRule(at=("zero-force",)), tuning)
        self._last: Approach | None = None
        self._scan_at = math.inf
        self._scanning = self._in_pause = self._awaiting_axial = False
        self._dwell: float | None = None

    def start(self, with_axial_load: bool) -> None:
        """Begin the test: scan the loggers at zero, and wait for a pier's axial load."""
        self._awaiting_axial = with_axial_load
        self._stop_for_scan(first=True)
        self.resume()

    def take_up(self, scanned: bool) -> None:
        """After an interruption, a pier's axial load and the first scan may still be to come."""
        self._awaiting_axial = True
        if not scanned:
            self._stop_for_scan(first=True)

    def resume(self) -> None:
        """Go on from where the rig stands."""
        self._drive.take_control("loading")
        self._drive.ending = None
        if self._in_pause:
            self._finish_item()

    def scanned(self) -> None:
        """The loggers have answered, or failed to."""
        self._scanning = False

    def replace_rest(self, items: Sequence[Item]) -> None:
        """Go on with these items, not those still to do. A pause under way counts as done."""
        if self._in_pause:
            self._finish_item()
        self.course.replace_rest(items)
        self._forget_item()

    def _forget_item(self) -> None:
        self._last, self._dwell, self._in_pause = None, None, False

    def step(self) -> None:
        """One period in the state ``loading``."""
        drive = self._drive
        if astray := drive.guards.axial_astray(drive.frame):
            if not self._awaiting_axial:
                drive.trip(Trip(astray, "limit"))
            return
        self._awaiting_axial = False
        if drive.now >= self._scan_at:
            self._scan_at, drive.output.scan = math.inf, True
        if self._scanning:
            return
        if drive.approach is None:
            self._begin_item()
        if drive.state == "loading" and drive.approach is not None:
            self._advance(drive.approach.direction)

    def end_at_load_drop(self, cause: Message) -> None:
        """Do what the protocol says when the specimen has lost its strength."""
        drive = self._drive
        drive.ending = ("load-drop", cause)
        unload = self.course.plan.then == "unload"
        drive.halt(cause, partial(self._unload, cause) if unload else None)

    def time_left(self) -> float:
        """Seconds expected until the plan is done."""
        drive, seconds = self._drive, self.course.time_left()
        item = self.course.peek()
        if isinstance(item, Target) and not item.by_force and math.isfinite(drive.control):
            seconds += abs(item.value - drive.control) / item.rate
        return seconds / drive.override + (self._dwell or 0.0)

    def _advance(self, direction: int) -> None:
        drive, slow_within = self._drive, math.inf
        control, force = drive.control, drive.force
        if self._camera is not None and self._camera.passed(control, force):
            drive.output.trigger = True
        if self._scans is not None:
            if self._scans.passed(control, force) and self._stop_for_scan():
                return
            if self._scans.rule.hold:
                slow_within = self._scans.distance(control, force, direction)
        unloaded = self._zero_force.passed(control, force)
        if self.hold_at == "zero-force":
            if unloaded:
                self._hold_as_asked(Message("held-at-zero-force"))
                return
            slow_within = min(slow_within, self._zero_force.distance(control, force, direction))
        drive.advance(slow_within)

    def _stop_for_scan(self, first: bool = False) -> bool:
        """Ask for a scan; true if the rig is to stand for it."""
        if self._scans is None:
            return False
        self._scanning = self._scans.rule.hold or first
        self._scan_at = self._drive.now + 2 * self._drive.tuning.delay * self._scanning
        return self._scanning

    def _begin_item(self) -> None:
        drive, item = self._drive, self.course.current()
        if isinstance(item, Target):
            self._approach_target(item)
        elif isinstance(item, Dwell):
            self._dwell = (item.seconds if self._dwell is None else self._dwell) - drive.rig.period
            if self._dwell <= 0:
                self._finish_item()
        elif isinstance(item, Pause) and item.at == "peak":
            self._pause(item)
        elif isinstance(item, Pause):
            drive.go("loading", self._to_rest(item.at, item.rate), partial(self._pause, item))
        else:
            plan = self.course.plan
            drive.go("unloading", self._to_rest(plan.end, plan.rate), self._finish)

    def _to_rest(self, place: str, rate: float) -> Approach:
        drive = self._drive
        if place == "zero-force":
            return drive.unloading(rate)
        return Approach("control", drive.control, 0.0, rate, drive.tuning)

    def _approach_target(self, target: Target) -> None:
        drive, last = self._drive, self._last
        if target.by_force:
            approach = Approach("force", drive.force, target.value, target.rate, drive.tuning)
        else:
            sine = target.shape == "sine"
            start = drive.control
            if last and -_PASSED < last.direction * (last.goal - start) < abs(
                last.goal - last.start
            ):
                start = last.start  # the same excursion goes on after a hold
            approach = Approach(
                "control", start, target.value, target.rate, drive.tuning, sine=sine
            )
            self._last = approach
        drive.go("loading", approach, partial(self._reached, approach))

    def _reached(self, approach: Approach) -> None:
        drive = self._drive
        if approach.by == "control":
            self.tips.reached(approach, drive.control, drive.now + 4 * drive.tuning.delay)
        self._finish_item(drive.control if approach.by == "control" else None)
        drive.output.trigger |= self._camera is not None and self._camera.at_peaks
        if self._scans is not None and self._scans.at_peaks:
            self._stop_for_scan()
        if self.hold_at == "peak":
            self._hold_as_asked(Message("held-at-peak"))

    def _hold_as_asked(self, cause: Message) -> None:
        self.hold_at = None
        self._drive.tell("info", cause)
        self._drive.halt(cause)

    def _finish_item(self, tip: float | None = None) -> None:
        self.course.finish_item(tip)
        self._forget_item()
        self._drive.output.progressed = True

    def _pause(self, pause: Pause) -> None:
        cause = Message("paused", text=pause.message)
        self._drive.tell("info", cause)
        if self._pass_pauses:
            self._finish_item()
        else:
            self._in_pause = True
            self._drive.halt(cause)

    def _unload(self, cause: Message) -> None:
        drive = self._drive
        drive.go("unloading", drive.unloading(self.course.plan.rate), lambda: drive.halt(cause))

    def _finish(self) -> None:
        cause = Message("test-completed")
        self._drive.halt(cause, partial(self._complete, cause))

    def _complete(self, cause: Message) -> None:
        self.tips.close()
        self.completed, self._drive.ending = True, ("completed", cause)
        self._drive.tell("info", cause)
