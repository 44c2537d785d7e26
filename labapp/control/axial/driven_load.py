"""An axial load that labapp applies, keeps and releases with the rig's axial actuator."""

import math
from collections.abc import Mapping
from typing import Any

from labapp.control.axial.axis import AxialAxis
from labapp.control.axial.feed_forward import DropFeedForward
from labapp.control.axial.tuning import tune_axial
from labapp.control.axis import Axis
from labapp.control.states import MOVING
from labapp.domain.rig import AxialActuator
from labapp.domain.specimen import AxialLoad
from labapp.wording import Message

_SAME_LOAD = 0.1  # of the load, between two readings across an interruption
_SAME_STROKE = 0.3  # mm
_LOST_LOAD = 0.15  # of the load: the most that a person may confirm against the stroke
_UNANSWERED = 0.05  # of the load, that a push which the reading did not show may still add
_UNRECORDED = 1.0  # s for which a ramp may go on after the record's last sample
_SLOW_FROM, _SLOW_AT = 0.4, 0.8  # of the band
_SLOWEST = 0.05  # of the lateral rate


class DrivenLoad:
    """Ties the axial actuator to the lateral axis.

    A trip of either holds the lateral axis. That axis also slows down while the load is far from
    its goal, and does not move at all over a load that is not being controlled.
    """

    def __init__(
        self, axis: Axis, jack: AxialActuator, cell: str, load: AxialLoad, height: float | None
    ) -> None:
        self._lateral, self._cell = axis, cell
        self._tuning = tune_axial(axis.rig, jack, cell, load)
        self.axis = AxialAxis(axis.rig, jack, cell, self._tuning)
        self._feed_forward = DropFeedForward(axis.rig, axis.tuning, height)
        self._drop, self._told_of_pace = 0.0, False
        # While the actuator cannot add load: what was read when it last could, by channel.
        self._believed: dict[str, float] = {}
        self._last_steered: float | None = None
        self._pressed: tuple[float, ...] = (0.0, 0.0)  # the load and stroke when last steered
        self._unanswered: tuple[float, ...] = ()  # the same before a push that it did not show
        self._unrecorded = 0.0  # mm
        self._shown: dict[str, float] = {}

    @property
    def in_doubt(self) -> bool:
        """Whether the present reading may not be the pier's load."""
        if self._contradiction():
            return True
        return self.axis.misread or self._is_silent() or self._load_differs()

    @property
    def is_on(self) -> bool:
        """Whether the pier carries an axial load, or may do so."""
        loads = self._lateral.frame.values[self._cell], self._believed.get(self._cell, 0.0)
        unknown = self.axis.misread or self._contradiction() is not None
        return unknown or any(abs(load) > self._tuning.off for load in loads)

    @property
    def question_is_old(self) -> bool:
        """Whether the load now reads otherwise than in the question that is open."""
        change = self._lateral.frame.values[self._cell] - self._shown.get(self._cell, math.nan)
        return abs(change) > _SAME_LOAD * self._tuning.load + self._tuning.noise

    def watch(self) -> None:
        """Take the lateral axis's new frame, and trip that axis if a guard says so."""
        lateral, axis, tuning = self._lateral, self.axis, self._tuning
        frame = lateral.frame
        if axis.mode not in ("standing", "relieving"):
            self._last_steered, self._believed, self._unrecorded = axis.guards.smooth, {}, 0.0
            self._pressed = (axis.guards.smooth, frame.values[axis.actuator.stroke])
            self._unanswered = ()
        steered = axis.mode != "standing"
        trip = axis.watch(lateral.now, frame, self._feed_forward.travel)
        if steered and trip and axis.misread and axis.guards.unseen > 0:
            start = frame.values[axis.actuator.stroke] - axis.guards.unseen
            self._unanswered = (axis.guards.smooth, start)
        # The lateral axis has tripped on either of these.
        if self._is_silent() or lateral.guards.handshake.refusal(to_unload=True):
            axis.stand()
        self._note_end_of_steering()
        lateral.output.axial_move = axis.move
        if trip:
            lateral.trip(trip)
        lateral.wait_for_axial(axis.in_control and axis.actuator.running_on)
        if lateral.started and lateral.approach and axis.mode == "standing" and self.is_on:
            lateral.halt(None)
        error = axis.guards.smooth - axis.goal
        self._drop = self._feed_forward.step(
            frame, lateral.commanded_stroke, lateral.stroke, error > tuning.band / 4
        )
        self._pace_lateral(abs(error) if axis.mode == "keeping" else 0.0)

    def advance(self) -> None:
        """Send one period's move. A load is applied or released only while the rig is to move."""
        lateral, axis = self._lateral, self.axis
        if lateral.state not in MOVING:
            axis.interrupt()
            self._note_end_of_steering()
        if lateral.guards.freshness.is_excused(lateral.now, lateral.frame):
            return
        if trip := axis.advance(self._drop):
            lateral.trip(trip)
        lateral.output.axial_move = axis.move

    def take_control(self) -> Message | None:
        """Prepare to move, without moving. Returns the reason if that is refused."""
        lateral = self._lateral
        refusal = lateral.guards.freshness.missing(self.axis.signals)
        refusal = refusal or self._contradiction() or next(iter(self._doubts()), None)
        return refusal or self.axis.take_control(lateral.frame)

    def questions(self) -> list[Message]:
        """What a person must confirm before the axial actuator may move again."""
        asked = [] if self._is_silent() or self._contradiction() else self._doubts()
        names = {self._cell, *self._believed} if asked else ()
        self._shown = {name: self._lateral.frame.values[name] for name in names}
        return asked

    def confirm(self) -> None:
        """A person says that the readings in the last questions are true."""
        if self._shown:
            self._believed, self._shown, self.axis.misread = self._shown, {}, False

    def note(self) -> Message:
        """What is happening to the load."""
        axis = self.axis
        if axis.mode == "applying":
            return Message("axial-applying", load=axis.goal)
        if axis.mode == "releasing":
            return Message("axial-releasing")
        if not self.is_on:
            return Message("axial-off")
        if contradiction := self._contradiction():
            return contradiction
        if axis.mode == "keeping":
            return Message("axial-kept", load=axis.goal)
        if axis.mode == "relieving":
            return Message("axial-not-raised")
        return Message("axial-not-kept")

    def state(self) -> dict[str, Any]:
        """What a resumed test needs to know."""
        return {
            "misread": self.axis.misread,
            "pressed": list(self._pressed),
            "unanswered": list(self._unanswered),
        }

    def resume(self, state: Mapping[str, Any], readings: Mapping[str, float], ramp: bool) -> None:
        """Compare the actuator with a record's last readings, perhaps taken in a ``ramp``."""
        names = (self._cell, self.axis.actuator.stroke)
        self._believed = {name: readings.get(name, math.nan) for name in names}
        self._unrecorded = self._tuning.ramp * _UNRECORDED * ramp
        self.axis.misread = bool(state.get("misread"))
        self._unanswered = tuple(state.get("unanswered", ()))
        # The record's last reading may be the false one, and the saved one may be out of date.
        saved, last = tuple(state.get("pressed", self._pressed)), tuple(self._believed.values())
        self._pressed = last if last[0] > saved[0] else saved

    def _pace_lateral(self, error: float) -> None:
        """Slow the lateral axis while the load is off its goal, and where the top drops steeply.

        The axial actuator follows one delay late, so a sudden start or hold changes the load by
        the drop that the sway makes in that time.
        """
        lateral, tuning = self._lateral, self._tuning
        share = (_SLOW_AT - error / tuning.band) / (_SLOW_AT - _SLOW_FROM)
        lateral.throttle = min(max(share, _SLOWEST), 1.0)
        per_speed = tuning.stiffest * self._feed_forward.slope * tuning.delay
        lateral.top_speed = _SLOW_AT * tuning.band / per_speed if per_speed else math.inf
        slowed = lateral.approach is not None and lateral.top_speed < lateral.approach.rate
        if slowed and not self._told_of_pace:
            self._told_of_pace = True
            lateral.log_event("info", Message("axial-slows", sway=abs(lateral.control)))

    def _note_end_of_steering(self) -> None:
        if self._last_steered is not None and self.axis.mode in ("standing", "relieving"):
            self._believed, self._last_steered = {self._cell: self._last_steered}, None

    def _is_silent(self) -> bool:
        freshness = self._lateral.guards.freshness
        return bool(freshness.stale) and freshness.missing(self.axis.signals) is not None

    def _contradiction(self) -> Message | None:
        """The refusal for a reading that the jack's stroke shows may be far too low.

        Nobody may confirm such a reading, since steering by it could load the pier twice.
        """
        values, tuning, (load, stroke) = self._lateral.frame.values, self._tuning, self._pressed
        retreat = max(stroke - values[self.axis.actuator.stroke], 0.0)
        least = load - tuning.stiffest * retreat - _LOST_LOAD * tuning.load - tuning.noise
        if load > tuning.off and values[self._cell] < least:
            return Message("axial-contradicted", channel=self._cell, then=load)
        if self._unanswered:
            reading, start = self._unanswered
            push = values[self.axis.actuator.stroke] - start
            still = abs(values[self._cell] - reading) <= tuning.off
            if still and push * tuning.stiffest > _UNANSWERED * tuning.load:
                return Message("axial-push-unseen", channel=self._cell, travel=push)
        return None

    def _load_differs(self) -> bool:
        tuning = self._tuning
        allowed = _SAME_LOAD * tuning.load + tuning.noise + self._unrecorded * tuning.stiffest
        return self._differs(self._cell, allowed)

    def _differs(self, name: str, allowed: float) -> bool:
        values = self._lateral.frame.values
        return name in self._believed and not abs(values[name] - self._believed[name]) <= allowed

    def _doubts(self) -> list[Message]:
        values, actuator, found = self._lateral.frame.values, self.axis.actuator, []
        if self.axis.misread or self._load_differs():
            found.append(Message("axial-in-doubt", channel=self._cell, now=values[self._cell]))
        if self._differs(name := actuator.stroke, _SAME_STROKE + actuator.band + self._unrecorded):
            then, now = self._believed[name], values[name]
            found.append(
                Message("differs", channel=name, then=then, now=now, unit="mm")
                if math.isfinite(then)
                else Message("differs-unknown", channel=name, now=now, unit="mm")
            )
        return found
