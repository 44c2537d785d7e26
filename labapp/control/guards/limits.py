"""The guard on the limits of the protocol, the specimen and the rig."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from labapp.domain.limits import Limit, LimitOwner
from labapp.domain.plan import Plan
from labapp.domain.rig import Rig
from labapp.domain.specimen import Specimen
from labapp.wording import Message

_CLEARING = 0.01  # of the span: how far a value must come back before its warning clears
_TOLERATED = 0.005  # of the span: how much further a cleared excess may go


@dataclass
class LimitCheck:
    """The state of one limit. ``low`` and ``high`` are wider while the rig backs out of it."""

    channel: str
    unit: str
    source: LimitOwner
    limit: Limit
    key: str
    moves_with_stroke: bool
    needs_zero: bool
    monitored: bool
    low: float
    high: float
    warning: Message | None = None

    @property
    def owner(self) -> Message:
        """Whose limit it is, in words."""
        return Message(f"owner-{self.source}")

    def exceeded(self, value: float) -> Message:
        """The message for a value beyond this limit."""
        level = self.limit.high if value > self.limit.high else self.limit.low
        code = "limit-passed-monitoring" if self.monitored else "limit-passed"
        return Message(code, **self._values(value, level))

    def near(self, value: float) -> Message:
        """The message for a value beyond this limit's warning level."""
        level = self.limit.high if value > self.limit.warn_high else self.limit.low
        return Message("limit-near", **self._values(value, level))

    def _values(self, value: float, level: float) -> dict[str, object]:
        named = {"channel": self.channel, "unit": self.unit, "owner": self.owner}
        return {**named, "value": value, "level": level}


class LimitGuards:
    """Trips at a limit, warns before it, and lets the rig back out afterwards."""

    def __init__(self, rig: Rig, specimen: Specimen | None, plan: Plan | None) -> None:
        roles = {"deformation": rig.deformation, "force": rig.force, "stroke": rig.stroke}
        owners: list[tuple[LimitOwner, Mapping[str, Limit]]] = [
            ("protocol", plan.limits if plan else {}),
            ("specimen", specimen.limits if specimen else {}),
            ("rig", rig.limits),
        ]
        strokes = [jack.stroke for jack in rig.actuators if jack.stroke]
        starts = plan is None or not plan.jog_only  # if not, no limit may wait for the start
        self.watches = [
            LimitCheck(
                *(name, rig.channel(name).unit, owner, limit, key),
                moves_with_stroke=key in roles,
                needs_zero=starts and rig.channel(name).unit != "kN" and key != "stroke",
                monitored=plan is None,
                low=limit.low,
                high=limit.high,
            )
            for owner, limits in owners
            for key, limit in limits.items()
            for name in (strokes if key == "stroke" and strokes else [roles.get(key, key)])
            if name
        ]
        self._strokes = [
            watch
            for watch in self.watches
            if watch.channel == rig.stroke and watch.limit.action != "warn"
        ]
        self.fresh_warnings: list[Message] = []

    @property
    def stroke_range(self) -> tuple[float, float]:
        """The least and the greatest stroke that every limit allows, in mm."""
        return (
            max((watch.limit.low for watch in self._strokes), default=-math.inf),
            min((watch.limit.high for watch in self._strokes), default=math.inf),
        )

    def change(self, limits: Sequence[Limit]) -> None:
        """Watch these limits from now on: one for each of ``watches``, in their order."""
        for watch, limit in zip(self.watches, limits, strict=True):
            if limit != watch.limit:
                watch.limit, watch.low, watch.high = limit, limit.low, limit.high
                watch.warning = None

    def check(
        self, values: Mapping[str, float], started: bool, tripping: bool
    ) -> LimitCheck | None:
        """The first limit that trips now. New warnings go to ``fresh_warnings``."""
        tripped = None
        for watch in self.watches:
            value, limit = values[watch.channel], watch.limit
            if watch.warning is None and not (value < limit.warn_low or value > limit.warn_high):
                watch.low, watch.high = limit.low, limit.high
                continue
            if math.isnan(value):  # a dead scanned gauge, which has a guard of its own
                watch.warning = None
                continue
            if watch.needs_zero and not started:
                continue
            self._warn(watch, value)
            passed_before = watch.low < limit.low or watch.high > limit.high
            beyond = value < watch.low or value > watch.high
            margin = _TOLERATED * (limit.high - limit.low)
            low = value - margin if value < limit.low else limit.low
            high = value + margin if value > limit.high else limit.high
            if beyond or tripping:  # from here on only a further excess trips
                watch.low, watch.high = min(watch.low, low), max(watch.high, high)
            else:  # the allowance follows the value back in
                watch.low = min(limit.low, max(watch.low, value - margin))
                watch.high = max(limit.high, min(watch.high, value + margin))
            if beyond and limit.action != "warn" and not (tripping and passed_before):
                tripped = tripped or watch
        return tripped

    def outward(self, values: Mapping[str, float], direction: int, started: bool) -> Message | None:
        """A limit, already passed, that a motion in this direction would pass further."""
        for watch in self.watches:
            value, limit = values[watch.channel], watch.limit
            passed = value > limit.high if direction > 0 else value < limit.low
            binding = limit.action != "warn" and (started or not watch.needs_zero)
            if passed and binding and watch.moves_with_stroke:
                return watch.exceeded(value)
        return None

    def stroke_barrier(self, command: float, direction: int) -> Message | None:
        """The stroke limit that this command would cross. It is never sent."""
        for watch in self._strokes:
            level = watch.limit.high if direction > 0 else watch.limit.low
            if direction * (command - level) > 0:
                return Message("stroke-limit-ahead", level=level, owner=watch.owner)
        return None

    def warnings(self) -> list[Message]:
        """The warnings that apply now."""
        return [watch.warning for watch in self.watches if watch.warning]

    def _warn(self, watch: LimitCheck, value: float) -> None:
        limit = watch.limit
        clearing = min(_CLEARING * (limit.high - limit.low), (limit.warn_high - limit.warn_low) / 4)
        if watch.warning is None:
            watch.warning = watch.near(value)
            self.fresh_warnings.append(watch.warning)
        elif limit.warn_low + clearing < value < limit.warn_high - clearing:
            watch.warning = None
        if watch.warning is not None:
            told = watch.near(value) if limit.low <= value <= limit.high else watch.exceeded(value)
            if told.code != watch.warning.code:
                watch.warning = told
