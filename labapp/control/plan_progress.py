"""Tracks which item of a plan is running, so that a test can resume there."""

from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any

from labapp.domain.earthquake.hybrid import Serving
from labapp.domain.plan import Dwell, Hybrid, Item, Pause, Plan, Repeat, Target

_LOOK_AHEAD = 10  # items
_SETTLING = 6  # control delays lost in slowing down for a target


class PlanProgress:
    """The position in a plan. Setting ``failed`` ends a repeat that runs until failure.

    ``time_steps`` counts those that the present item has made, if it is a hybrid step.
    """

    def __init__(
        self, plan: Plan, delay: float, scan_seconds: Callable[[float], float] = lambda path: 0.0
    ) -> None:
        self.failed = False
        self.time_steps = 0
        self._delay, self._scan_seconds = delay, scan_seconds
        self._index = 0
        self._passes: dict[int, int] = {}
        self._repeat: int | None = None
        self._tips: list[float] = []
        self._adopt(plan)

    def current(self) -> Target | Pause | Dwell | Hybrid | None:
        """The item to do now; None when the plan is done."""
        items = self.plan.items
        while self._index < len(items):
            item = items[self._index]
            if not isinstance(item, Repeat):
                return item
            if self._is_over(item):
                self._index, self._repeat = self._index + 1 + item.length, None
            else:
                self._passes[self._index] = self._passes.get(self._index, 0) + 1
                self._repeat, self._index = self._index, self._index + 1
        return None

    def peek(self) -> Target | Pause | Dwell | Hybrid | None:
        """The item that is likely to be next, without deciding whether a repeat goes on."""
        ahead = self.plan.items[self._index : self._index + 2]
        return next((item for item in ahead if not isinstance(item, Repeat)), None)

    def next_target(self) -> Target | None:
        """The target that is likely to be next, after any pause or dwell."""
        items, start, repeat = self.plan.items, self._index, self._repeat
        places = list(range(start, min(start + _LOOK_AHEAD, len(items))))
        if repeat is not None and isinstance(loop := items[repeat], Repeat) and not self.failed:
            inside = [place for place in places if place <= repeat + loop.length]
            places = [*inside, *range(repeat, repeat + min(loop.length, _LOOK_AHEAD) + 1)]
        moves = (item for place in places if isinstance(item := items[place], Target | Hybrid))
        if not isinstance(move := next(moves, None), Hybrid):
            return move
        peaks = () if isinstance(move.leader, Serving) else move.rehearsal.peaks
        return Target(peaks[self._peaks_passed(move)], move.rate, move.step) if peaks else None

    def finish_item(self, tip: float | None = None) -> None:
        """The current item is done; for a target, ``tip`` is where the rig really turned."""
        if tip is not None and self._sums_tips:
            self._tips.append(round(tip, 4))
        self._index, self.time_steps = self._index + 1, 0
        if self._repeat is not None:
            repeat = self.plan.items[self._repeat]
            if isinstance(repeat, Repeat) and self._index > self._repeat + repeat.length:
                self._index = self._repeat

    @property
    def done(self) -> int:
        """The place in ``Plan.unrolled``; a repeat that outlasts its forecast stays at its end."""
        place = self._index
        for at, repeat in self._repeats:
            if at == self._repeat:
                again = at == self._index  # between two passes
                made = (
                    self._index
                    - at
                    + (self._passes[at] - (not again)) * repeat.length
                    - (not again)
                )
                place += min(made, max(repeat.expected * repeat.length - 1, 0)) - (self._index - at)
            elif at < self._index:
                place += (repeat.expected - 1) * repeat.length - 1
        for at, hybrid in self._hybrids:
            if at <= self._index:
                whole = max(len(hybrid.rehearsal.peaks) - 1, 0)
                place += whole if at < self._index else self._peaks_passed(hybrid)
        return min(place, self.planned)

    @property
    def planned(self) -> int:
        """The number of items expected in all."""
        return len(self._seconds) - 1

    def time_left(self) -> float:
        """Seconds expected for the items after the current one."""
        return self._seconds[-1] - self._seconds[min(self.done + 1, self.planned)]

    def rest(self) -> Sequence[Item]:
        """The items that may still be run, with the whole of a repeat that is under way."""
        return self.plan.items[self._index if self._repeat is None else self._repeat :]

    def replace_rest(self, items: Sequence[Item]) -> None:
        """Keep what was done, written out, and go on with these items."""
        done: list[Item] = []
        at = 0
        while at < self._index or at == self._repeat:
            item = self.plan.items[at]
            if not isinstance(item, Repeat):
                done.append(item)
                at += 1
                continue
            end = at + 1 + item.length
            body = list(self.plan.items[at + 1 : end]) * self._passes.get(at, 0)
            done += body[: len(body) - (end - self._index if at < self._index < end else 0)]
            at = end
        self._index, self._passes, self._repeat = len(done), {}, None
        self._adopt(replace(self.plan, items=(*done, *items)))

    def state(self) -> dict[str, Any]:
        """The place as plain values, for resuming."""
        passes = list(self._passes.items())
        return {
            "index": self._index,
            "passes": passes,
            "repeat": self._repeat,
            "tips": [*self._tips],
            **({"time_steps": self.time_steps} if self.time_steps else {}),
        }

    def restore(self, state: Mapping[str, Any]) -> None:
        """The inverse of ``state``."""
        self._index, self._repeat = state["index"], state["repeat"]
        self._passes, self._tips = dict(state["passes"]), list(state["tips"])
        self.time_steps = state.get("time_steps", 0)

    def _adopt(self, plan: Plan) -> None:
        self.plan = plan
        self._repeats = [(n, item) for n, item in enumerate(plan.items) if isinstance(item, Repeat)]
        self._hybrids = [(n, item) for n, item in enumerate(plan.items) if isinstance(item, Hybrid)]
        self._sums_tips = any(repeat.until == "inelastic-sum" for _, repeat in self._repeats)
        place, seconds = 0.0, []
        for item in plan.unrolled():
            if isinstance(item, Target) and not item.by_force:
                path = abs(item.value - place) * (1.57 if item.shape == "sine" else 1.0)
                standing = self._scan_seconds(abs(item.value - place)) or _SETTLING * self._delay
                seconds.append(path / item.rate + standing)
                place = item.value
            else:
                seconds.append(item.seconds if isinstance(item, Dwell) else 0.0)
        self._seconds = list(accumulate(seconds, initial=0.0))

    def _peaks_passed(self, hybrid: Hybrid) -> int:
        """The peaks of its rehearsal that are behind. The last is so only when the step is done."""
        return bisect_left(hybrid.rehearsal.peak_steps[:-1], self.time_steps)

    def _is_over(self, repeat: Repeat) -> bool:
        if repeat.until == "failure":
            return self.failed
        ductilities = (abs(tip) / repeat.yield_deformation for tip in self._tips)
        return sum(2 * max(ductility - 1, 0.0) for ductility in ductilities) >= repeat.total
