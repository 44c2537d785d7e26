"""The questions that a person must answer before the rig may move."""

import math
from collections.abc import Mapping

from labapp.control.axial.stages import AxialStages
from labapp.control.axis import Axis
from labapp.control.guards.trip import TripKind
from labapp.control.reading_differences import differences
from labapp.domain.rig import noise_band
from labapp.wording import Message

_MAY_LOSE_ZERO = {TripKind.STALE, TripKind.GAUGE_JUMP, TripKind.REFERENCE}
_UNNOTICED = 1.0  # s that the rig may move on before an interruption stops it


class Questions:
    """Raises questions about the rig's position, and keeps the open ones in ``pending``.

    They arise where the actuator's position has only one source, and where the rig is not as it
    was before an interruption: a resumed record, a silent device, or a reading that jumped.
    A pier's axial load has questions of its own.
    """

    def __init__(self, axis: Axis, position_confirmed: bool, axial: AxialStages | None) -> None:
        rig = axis.rig
        self._axial, self._driven = axial, axial.driven if axial else None
        self._zeroing: Message | None = None
        self._zeroing_confirmed = False
        roles = filter(None, [rig.control, rig.deformation, rig.force, rig.stroke])
        self.pending: tuple[Message, ...] = ()
        self._axis = axis
        self._measured = list({part.name for role in roles for part in rig.measured(role)})
        # The readings that a person has confirmed. An answer given beforehand is for the first.
        self._confirmed: Mapping[str, float] = {}
        self._confirm_first = position_confirmed
        self._controlled = 0  # axes
        self._resumed = self._silent = False
        self._latest: Mapping[str, float] = {}
        self._latest_at = -math.inf
        self._bands = {name: noise_band(rig, name) for name in rig.weights(rig.control)}
        self._last_moved: dict[str, tuple[float, float]] = {}  # a gauge's value, and the stroke
        self._unseen: dict[str, float] = {}
        self._before: dict[str, float] | None = None
        self._unrecorded = 0.0
        self._changes: tuple[Message, ...] = ()
        self._shifts: dict[str, float] = {}
        self._shown: Mapping[str, float] = {}

    def resume(
        self, readings: Mapping[str, float], rate: float, changes: tuple[Message, ...]
    ) -> None:
        """Compare the rig with a record's last readings, which were taken at this speed."""
        self._before, self._unrecorded = dict(readings), self._unnoticed(rate)
        self._changes, self._resumed = changes, True

    def update(self) -> None:
        """Follow the rig for one period, and raise the questions that have become due."""
        axis = self._axis
        if self._confirm_first:
            self._confirmed, self._confirm_first = dict(axis.frame.values), False
        controlled = axis.in_control + bool(self._driven and self._driven.axis.in_control)
        if controlled < self._controlled:
            self._confirmed = {}
        self._controlled = controlled
        if self._zeroing in self.pending and not (self._axial and self._axial.zeroing_question()):
            self.pending = ()  # the load was taken off instead
        if self._driven and self._driven.question_is_old:
            self.pending = ()  # it is asked again, with the new reading
        if not axis.trip_kinds.isdisjoint(_MAY_LOSE_ZERO):
            if self._before is None:
                self._remember()
            return
        # Only when the slowest has answered do the readings belong to one moment.
        oldest = min(map(axis.frame.stamps.__getitem__, self._measured))
        if oldest > self._latest_at and axis.is_read:
            self._latest, self._latest_at = dict(axis.frame.values), oldest
            for name, band in self._bands.items():
                value = self._latest[name]
                if name not in self._last_moved or abs(value - self._last_moved[name][0]) > band:
                    self._last_moved[name] = (value, axis.stroke)
        if axis.tripped_by is not None:
            return
        if axis.state == "holding":
            self._silent = bool(axis.guards.freshness.missing())
            if not self.pending:
                self._ask()
        elif not self._silent:  # a device that answers again during a motion is compared after it
            self._before, self._resumed = None, False

    def forget(self) -> None:
        """Stop comparing with earlier readings, because a fracture explains any difference."""
        self._before = None

    def ask_before_steering(self) -> Message | None:
        """If the gauges may have lost their zero, ask now, and return the question."""
        axis = self._axis
        if axis.gauges_moved:
            self._show([Message("gauges-moved", channel=axis.rig.control, now=axis.control)])
        return self.pending[0] if axis.gauges_moved else None

    def ask_before_zeroing(self) -> Message | None:
        """If a start would zero channels under the axial load, ask now, and return the question."""
        if self._axial is None or self._zeroing_confirmed:
            return None
        if question := self._axial.zeroing_question():
            self._zeroing = question
            self._show([question])
        return question

    def confirm(self) -> Mapping[str, float]:
        """A person says yes to all that is pending. Returns what to add to each gauge."""
        shifts, steering = self._shifts, {self._axis.rig.control, *self._bands}
        self._zeroing_confirmed |= self._zeroing in self.pending
        if self._driven:
            self._driven.confirm()
        if any(question.values.get("channel") in steering for question in self.pending):
            self._axis.gauges_moved = False
        if self._before is not None:
            # What is silent now will be shown when it answers.
            self._before = {
                name: value + shifts.get(name, 0.0)
                for name, value in self._shown.items()
                if name not in self._axis.guards.freshness.stale
            }
        self._changes, self._shifts, self._unseen, self._confirmed = (), {}, {}, self._shown
        self._show(self._unconfirmed_strokes())  # one may have changed since it was shown
        return shifts

    def _unconfirmed_strokes(self) -> list[Message]:
        """A question for each stroke that has one source, unless it still reads as confirmed."""
        axis, values = self._axis, self._axis.frame.values
        watches = [] if axis.in_control else [*axis.guards.actuators.watches]
        if self._driven and not self._driven.axis.in_control:
            watches.append(self._driven.axis.actuator)
        return [
            Message("one-source", actuator=watch.name, stroke=values[name])
            for watch in watches
            for name in [watch.stroke]
            if watch.has_one_source(axis.frame)
            and not abs(values[name] - self._confirmed.get(name, math.nan)) <= watch.tolerance
        ]

    def _unnoticed(self, rate: float) -> float:
        """The stroke (mm) that a rig which moves at this rate may make after its last readings."""
        stepwise = self._axis.rig.stepwise
        return stepwise.step if stepwise and rate else rate * _UNNOTICED

    def _remember(self) -> None:
        """Keep the readings from just before an interruption."""
        axis = self._axis
        self._before = dict(self._latest)
        self._unrecorded = self._unnoticed(axis.last_rate) * (axis.state == "stopping")
        if (stroke := self._latest.get(axis.rig.stroke or "")) is not None:
            self._unseen = {name: abs(stroke - at) for name, (_, at) in self._last_moved.items()}

    def _ask(self) -> None:
        axis, guards = self._axis, self._axis.guards
        asked = [*self._changes, *self._unconfirmed_strokes()]
        if self._before is not None and axis.started:
            # A gauge that is being re-seated goes on from the value that stands in for it.
            self._before |= {name: axis.frame.values[name] for name in axis.frame.aside}
            skipped = {*axis.frame.aside, *guards.freshness.stale}
            found, shifts = differences(
                axis.rig,
                axis.tuning,
                self._before,
                axis.frame,
                skipped,
                self._unrecorded,
                self._unseen,
            )
            # One gauge that has left a sound partner has its own cure: re-seat it, or drop it.
            pair, _ = guards.gauges.parting(axis.frame) or ((), 0.0)
            if not self._resumed and not all(name in found for name in pair):
                found = {name: question for name, question in found.items() if name not in pair}
            self._shifts = {name: shift for name, shift in shifts.items() if name in found}
            asked += found.values()
        asked += self._driven.questions() if self._driven else []
        self._show(asked)

    def _show(self, asked: list[Message]) -> None:
        self.pending, self._shown = tuple(asked), dict(self._axis.frame.values)
        for question in asked:
            self._axis.log_event("warning", question)
