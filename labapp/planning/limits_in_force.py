"""Applies the limits of a running test, which an operator may have changed, to its plan."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from labapp.domain.limits import Limit, LimitInForce, LimitOwner
from labapp.domain.plan import Hybrid, Item, Plan, Target
from labapp.domain.rig import Rig
from labapp.domain.specimen import Specimen
from labapp.planning.turning_points import SAME
from labapp.wording import Message


def with_limits(
    plan: Plan, specimen: Specimen | None, rig: Rig, in_force: Sequence[LimitInForce]
) -> tuple[Plan, Specimen | None, Rig]:
    """The plan, the specimen and the rig, as if their files gave these limits."""

    def of(owner: LimitOwner, written: Mapping[str, Limit]) -> dict[str, Limit]:
        return {**written, **{each.key: each.limit for each in in_force if each.owner == owner}}

    return (
        replace(plan, limits=of("protocol", plan.limits)),
        specimen and replace(specimen, limits=of("specimen", specimen.limits)),
        replace(rig, limits=of("rig", rig.limits)),
    )


def rig_range(channel: str, in_force: Iterable[LimitInForce]) -> tuple[float, float]:
    """The levels that the rig's file allows this channel. They are infinite if it gives none."""
    own = [each.written for each in in_force if each.owner == "rig" and each.channel == channel]
    return (
        max((limit.low for limit in own), default=-math.inf),
        min((limit.high for limit in own), default=math.inf),
    )


def unfit_levels(
    old: LimitInForce, low: float, high: float, reading: float, in_force: Iterable[LimitInForce]
) -> Message | None:
    """Why a limit may not be given these trip levels, whatever the plan. None if it may."""
    least, most = rig_range(old.channel, in_force)
    if not low < high:
        return Message("limit-reversed")
    if low < least or high > most:
        return Message("limit-beyond-rig", low=least, high=most, unit=old.unit)
    if reading < low or reading > high:
        return Message("limit-behind", channel=old.channel, unit=old.unit, value=reading)
    return None


def target_beyond(
    items: Iterable[Item], plan: Plan, specimen: Specimen | None, rig: Rig
) -> Message | None:
    """The refusal for the first of these items that goes beyond a limit, if one does.

    The limits are those of ``plan``, the specimen and the rig. One that only warns does not count.
    """
    owners = [plan.limits, specimen.limits if specimen else {}, rig.limits]

    def span(*keys: tuple[str, float]) -> tuple[float, float]:
        found = [
            (limit.low * scale - SAME, limit.high * scale + SAME)
            for limits in owners
            for key, scale in keys
            if (limit := limits.get(key)) and limit.action != "warn"
        ]
        lows, highs = zip((-math.inf, math.inf), *found, strict=True)
        return max(lows), min(highs)

    scale = plan.control_per_deformation
    places = span(("deformation", scale), (rig.deformation, scale), (rig.control, 1.0))
    strokes = span(("stroke", rig.lever))
    places = max(places[0], strokes[0] - strokes[1]), min(places[1], strokes[1] - strokes[0])
    forces = span(("force", 1.0), (rig.force, 1.0))
    moves = (
        (number, move)
        for number, item in enumerate(items, 1)
        for move in (item.expected() if isinstance(item, Hybrid) else [item])
    )
    for number, item in moves:
        if isinstance(item, Target):
            (low, high), unit = (forces, "kN") if item.by_force else (places, "mm")
            if not low <= item.value <= high:
                beyond = {"value": item.value, "level": low if item.value < low else high}
                return Message("plan-item-beyond", number=number, unit=unit, **beyond)
    return None
