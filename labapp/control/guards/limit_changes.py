"""Checks and applies the changes that an operator makes to the limits of a held test."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from labapp.control.guards.limits import LimitGuards
from labapp.domain.commands import ChangeLimit
from labapp.domain.limits import LimitInForce
from labapp.domain.plan import Item, Plan
from labapp.domain.rig import Rig
from labapp.domain.specimen import Specimen
from labapp.planning.axial_check import axial_faults
from labapp.planning.limits_in_force import target_beyond, unfit_levels, with_limits
from labapp.wording import Message


class LimitChanges:
    """The limits ``in_force``: those that the guards watch, with the operator's changes.

    A protocol's or a specimen's limit may be moved either way, as far as the rig's own. One of the
    rig's may be narrowed, and widened again as far as its file says.
    """

    def __init__(
        self, guards: LimitGuards, rig: Rig, specimen: Specimen | None, plan: Plan | None
    ) -> None:
        self._guards, self._rig, self._specimen, self._plan = guards, rig, specimen, plan
        self.in_force = tuple(
            LimitInForce(w.source, w.key, w.channel, w.unit, w.limit, w.limit, w.needs_zero)
            for w in guards.watches
        )

    def change(
        self, command: ChangeLimit, values: Mapping[str, float], rest: Sequence[Item]
    ) -> tuple[bool, Message]:
        """Put new levels in force. Returns True and the event, or False and the refusal.

        ``values`` are the present readings, and ``rest`` the items of the plan still to do.
        """
        low, high = command.low, command.high
        chosen = [
            old for old in self.in_force if (old.owner, old.key) == (command.owner, command.key)
        ]
        if not chosen:
            return False, Message("limit-unknown", name=command.key[:40])
        for old in chosen:
            if refusal := unfit_levels(old, low, high, values[old.channel], self.in_force):
                return False, refusal
        changed = self._with_levels(command.owner, command.key, low, high)
        if refusal := self._cuts_plan(changed, rest):
            return False, refusal
        self._adopt(changed)
        before = {"old_low": old.limit.low, "old_high": old.limit.high}
        return True, Message("limit-changed", **_named(old), low=low, high=high, **before)

    def refuse_items(self, items: Sequence[Item]) -> Message | None:
        """The refusal for a changed plan that goes beyond a limit in force, if it does."""
        if self._plan is None:
            return None
        files = with_limits(self._plan, self._specimen, self._rig, self.in_force)
        return target_beyond(items, *files)

    def state(self) -> list[tuple[str, str, float, float]]:
        """The changed limits as (owner, key, low, high), for resuming."""
        changed = (each for each in self.in_force if each.changed)
        return list(dict.fromkeys((e.owner, e.key, e.limit.low, e.limit.high) for e in changed))

    def restore(self, state: Iterable[Sequence[Any]]) -> list[Message]:
        """The inverse of ``state``. Returns an event for each limit that is still changed.

        The rig's file may have changed since. Its limits are never widened.
        """
        for owner, key, low, high in state:
            if owner == "rig" and (own := self._rig.limits.get(key)):
                low, high = max(low, own.low), min(high, own.high)
            if low < high:
                self._adopt(self._with_levels(owner, key, low, high))
        kept = (
            Message("limit-kept", **_named(each), low=each.limit.low, high=each.limit.high)
            for each in self.in_force
            if each.changed
        )
        return list(dict.fromkeys(kept))

    def _with_levels(
        self, owner: str, key: str, low: float, high: float
    ) -> tuple[LimitInForce, ...]:
        return tuple(
            each.moved(low, high) if (each.owner, each.key) == (owner, key) else each
            for each in self.in_force
        )

    def _cuts_plan(self, changed: Sequence[LimitInForce], rest: Sequence[Item]) -> Message | None:
        if self._plan is None:
            return None
        plan, specimen, rig = with_limits(self._plan, self._specimen, self._rig, changed)
        if beyond := target_beyond(rest, plan, specimen, rig):
            target = {name: beyond.values[name] for name in ("value", "unit")}
            return Message("limit-cuts-plan", **target)
        return next((fault.message for fault in axial_faults(rig, specimen)), None)

    def _adopt(self, in_force: tuple[LimitInForce, ...]) -> None:
        self.in_force = in_force
        self._guards.change([each.limit for each in in_force])


def _named(limit: LimitInForce) -> dict[str, object]:
    return {"name": limit.key, "unit": limit.unit, "owner": Message(f"owner-{limit.owner}")}
