"""Runs a plan item by item: targets, pauses, dwells, hybrid steps, and the end of the test."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from labapp.control.approach import Approach, TargetErrorTracker
from labapp.control.axial.stages import AxialStages
from labapp.control.axis import Axis
from labapp.control.engine_io import EngineOptions, Resumption
from labapp.control.hybrid.runner import HybridRunner
from labapp.control.plan_progress import PlanProgress
from labapp.control.waypoints import Waypoints
from labapp.domain.commands import HoldPlace
from labapp.domain.earthquake.hybrid import Serving
from labapp.domain.plan import Dwell, Hybrid, Item, Pause, Plan, Target
from labapp.domain.rig import ScanRule
from labapp.wording import Message

_PASSED = 0.1  # mm beyond a target within which going on would only be hunting
_LEAST_PEAK = 0.25  # δy; a shorter excursion of a hybrid step has no peak to scan or to hold at


class Sequencer:
    """Gives an axis the motions of a plan. The ``options`` say who is waited for.

    A pier's ``axial`` load is applied before the plan, and released after it. ``awaits_release``
    is set while the plan is done, and that load is kept for the operator to release.
    """

    def __init__(
        self, axis: Axis, plan: Plan, options: EngineOptions, axial: AxialStages | None
    ) -> None:
        rig, tuning = axis.rig, axis.tuning
        self.progress = PlanProgress(plan, tuning.delay, rig.scan_seconds)
        self.tips = TargetErrorTracker()
        self.hybrid = HybridRunner(axis, plan.control_per_deformation, self._turned, options)
        self.hold_at: HoldPlace | None = None
        self.completed = self.awaits_release = False
        self._axis, self._axial = axis, axial
        self._pass_pauses = options.pass_pauses
        scanned = any(device.scanned for device in rig.devices)
        self._scans = Waypoints(rig.scan, tuning) if scanned else None
        self._camera = Waypoints(rig.trigger[1], tuning) if rig.trigger else None
        self._zero_force = Waypoints(ScanRule(at=("zero-force",)), tuning)
        self._last: Approach | None = None
        self._scan_at = math.inf
        self._scanning = self._in_pause = False
        self._dwell: float | None = None

    def start(self) -> None:
        """Begin the test: scan the loggers at zero, and only then apply a pier's axial load."""
        self._stop_for_scan(first=True)
        self.go_on()
        if self._axial and not self._scanning:
            self._axial.apply()

    def resume(self, resumption: Resumption) -> None:
        """Go to a record's place in the plan. The axial load or first scan may still be due."""
        self.progress.restore(resumption.progress)
        if hybrid := resumption.progress.get("hybrid"):
            self.hybrid.restore(hybrid, self.progress.peek())
        self.tips.error = resumption.tip_error
        if self._axial:
            self._axial.resume(resumption.axial, resumption.readings)
        if not resumption.scanned:
            self._stop_for_scan(first=True)

    def state(self) -> dict[str, Any]:
        """The place in the plan as plain values, for ``resume``."""
        hybrid = self.hybrid.state()
        return self.progress.state() | ({"hybrid": hybrid} if hybrid else {})

    def go_on(self) -> None:
        """Continue the plan from where the rig stands."""
        self._axis.begin_motion("loading")
        self._axis.ending, self.awaits_release = None, False
        self.hybrid.go_on()
        if self._in_pause:
            self._finish_item()

    def scanned(self) -> None:
        """Note that the loggers have answered a scan, or have failed to."""
        self._scanning = False

    def replace_rest(self, items: Sequence[Item]) -> None:
        """Go on with these items, not those still to do. A pause under way counts as done."""
        if self._in_pause:
            self._finish_item()
        if self.hybrid.item and self.hybrid.item not in items[:1]:
            self.hybrid.end()
            self.progress.time_steps = 0
        self.progress.replace_rest(items)
        self.awaits_release &= not items
        self._forget_item()
        self._axis.output.plan, self._axis.output.progressed = self.progress.plan, True

    def _forget_item(self) -> None:
        self._last, self._dwell, self._in_pause = None, None, False

    def step(self) -> None:
        """One period in the state ``loading``."""
        axis = self._axis
        if axis.now >= self._scan_at:
            self._scan_at, axis.output.scan = math.inf, True
        if self._scanning or self._applies_axial_load():
            return
        if axis.approach is None and self.hybrid.item is None:
            self._begin_item()
        if self.hybrid.item is not None and not self._step_hybrid():
            return
        if axis.state == "loading" and axis.approach is not None:
            self._advance(axis.approach.direction)

    def end_at_load_drop(self, cause: Message) -> None:
        """Do what the protocol says when the specimen has lost its strength."""
        axis = self._axis
        axis.ending = ("load-drop", cause)
        unload = self.progress.plan.then == "unload"
        axis.halt(cause, partial(self._unload, cause) if unload else None)

    def release(self) -> None:
        """Release the axial load. That completes a test whose plan is done."""
        axis, loading = self._axis, self._axial is not None and self._axial.stage == "load"
        if self.progress.peek() is None and axis.ending is None and not loading:
            self._release(self._finish)
        else:
            cause = axis.ending[1] if axis.ending else Message("axial-released")
            self._release(partial(axis.halt, cause))

    def time_left(self) -> float | None:
        """Seconds expected until the plan is done; None while OpenSees leads."""
        axis, seconds = self._axis, self.progress.time_left()
        item = self.progress.peek()
        if isinstance(item, Hybrid) and isinstance(item.leader, Serving):
            return None
        if isinstance(item, Target) and not item.by_force and math.isfinite(axis.control):
            seconds += abs(item.value - axis.control) / item.rate
            seconds += axis.rig.scan_seconds(abs(item.value - axis.control))
        return seconds / axis.override + (self._dwell or 0.0)

    def _step_hybrid(self) -> bool:
        """One period of a hybrid step. True if the axis is to move."""
        moves = self.hybrid.step()
        self.progress.time_steps = self.hybrid.steps
        if self.hybrid.finished:
            self.hybrid.end()
            self._finish_item()
        return moves and not self._scanning

    def _applies_axial_load(self) -> bool:
        """One period of applying a pier's axial load, if that is due. True if it is not over."""
        axial = self._axial
        if axial is None or axial.stage not in ("zero", "apply"):
            return False
        if axial.stage == "zero":
            axial.apply()
            return True
        return not axial.finish_applying() or self._stop_for_scan()

    def _release(self, then: Callable[[], None]) -> None:
        """A leaning pier pushes back as its axial load goes, and so is unloaded once more."""
        axis, axial = self._axis, self._axial
        if axial is None:
            return

        def released() -> None:
            if abs(axis.force) <= axis.tuning.quiet_force / 4 or axial.is_upright:
                then()
            else:
                axis.go("unloading", axis.unloading(self.progress.plan.rate), then)

        self.awaits_release = False
        axial.release(released)

    def _advance(self, direction: int) -> None:
        axis, slow_within = self._axis, math.inf
        control, force = axis.control, axis.force
        if self._camera is not None and self._camera.passed(control, force):
            axis.output.trigger = True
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
        axis.advance(slow_within)

    def _stop_for_scan(self, first: bool = False) -> bool:
        """Ask for a scan; true if the rig is to stand for it."""
        if self._scans is None:
            return False
        self._scanning = self._scans.rule.hold or first
        self._scan_at = self._axis.now + 2 * self._axis.tuning.delay * self._scanning
        return self._scanning

    def _begin_item(self) -> None:
        axis, item = self._axis, self.progress.current()
        if isinstance(item, Target):
            self._approach_target(item)
        elif isinstance(item, Hybrid) and abs(axis.force) < axis.tuning.quiet_force / 4:
            self.hybrid.begin(item)
        elif isinstance(item, Hybrid):
            axis.go("loading", axis.unloading(item.rate), partial(self.hybrid.begin, item))
        elif isinstance(item, Dwell):
            self._dwell = (item.seconds if self._dwell is None else self._dwell) - axis.rig.period
            if self._dwell <= 0:
                self._finish_item()
        elif isinstance(item, Pause) and item.at == "peak":
            self._pause(item)
        elif isinstance(item, Pause):
            axis.go("loading", self._to_rest(item.at, item.rate), partial(self._pause, item))
        else:
            plan = self.progress.plan
            if self._axial:
                self._axial.begin_unloading()
            axis.go("unloading", self._to_rest(plan.end, plan.rate), self._finish)

    def _to_rest(self, place: str, rate: float) -> Approach:
        axis = self._axis
        if place == "zero-force":
            return axis.unloading(rate)
        return Approach("control", axis.control, 0.0, rate, axis.tuning)

    def _approach_target(self, target: Target) -> None:
        axis, last = self._axis, self._last
        if target.by_force:
            approach = Approach("force", axis.force, target.value, target.rate, axis.tuning)
        else:
            sine = target.shape == "sine"
            start = axis.control
            if last and -_PASSED < last.direction * (last.goal - start) < abs(
                last.goal - last.start
            ):
                start = last.start  # the same excursion goes on after a hold
            approach = Approach("control", start, target.value, target.rate, axis.tuning, sine=sine)
            self._last = approach
        axis.go("loading", approach, partial(self._reached, approach))

    def _reached(self, approach: Approach) -> None:
        axis = self._axis
        if approach.by == "control":
            self.tips.reached(approach, axis.control, axis.now + 4 * axis.tuning.delay)
        self._finish_item(axis.control if approach.by == "control" else None)
        self._at_peak()

    def _turned(self, excursion: Approach) -> None:
        """A hybrid step has reached a turning point."""
        axis, item = self._axis, self.hybrid.item
        if item and abs(excursion.goal - excursion.start) > _LEAST_PEAK * item.yield_deformation:
            self.tips.reached(excursion, axis.control, axis.now + 4 * axis.tuning.delay)
            self._at_peak()

    def _at_peak(self) -> None:
        self._axis.output.trigger |= self._camera is not None and self._camera.at_peaks
        if self._scans is not None and self._scans.at_peaks:
            self._stop_for_scan()
        if self.hold_at == "peak":
            self._hold_as_asked(Message("held-at-peak"))

    def _hold_as_asked(self, cause: Message) -> None:
        self.hold_at = None
        self._axis.log_event("info", cause)
        self._axis.halt(cause)

    def _finish_item(self, tip: float | None = None) -> None:
        self.progress.finish_item(tip)
        self._forget_item()
        self._axis.output.progressed = True

    def _pause(self, pause: Pause) -> None:
        cause = Message("paused", text=pause.message)
        self._axis.log_event("info", cause)
        if self._pass_pauses:
            self._finish_item()
        else:
            self._in_pause = True
            self._axis.halt(cause)

    def _unload(self, cause: Message) -> None:
        axis, axial = self._axis, self._axial
        releases = axial is not None and axial.release_is_due and not axial.waits_to_release
        then = partial(self._release, partial(axis.halt, cause)) if releases else None
        axis.go(
            "unloading", axis.unloading(self.progress.plan.rate), lambda: axis.halt(cause, then)
        )

    def _finish(self) -> None:
        axis, axial = self._axis, self._axial
        if axial is None or not axial.release_is_due:
            cause = Message("test-completed")
            axis.halt(cause, partial(self._complete, cause))
        elif axial.by_hand or axial.stage == "release" or not axial.waits_to_release:
            axis.halt(None, self.release)
        else:
            self.awaits_release = True
            self._hold_as_asked(Message("axial-release-due"))

    def _complete(self, cause: Message) -> None:
        self.tips.close()
        self.completed, self._axis.ending = True, ("completed", cause)
        self._axis.log_event("info", cause)
