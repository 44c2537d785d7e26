"""The station's own check of a plan. A client has checked it too, but is not trusted."""

import math
from collections.abc import Sequence

from labapp.domain.input_errors import refusal
from labapp.domain.plan import Dwell, Hybrid, Item, Pause, Plan, Repeat, Target
from labapp.domain.rig import Rig
from labapp.domain.specimen import Specimen
from labapp.planning.limit_check import LONGEST_BLIND_MOVE, unfit_for_hybrid
from labapp.planning.limits_in_force import target_beyond
from labapp.planning.plan_builder import MOST_TARGETS
from labapp.planning.turning_points import SAME
from labapp.station.link import hybrid_check
from labapp.wording import Message


def check_items(items: Sequence[Item], plan: Plan, rig: Rig, specimen: Specimen | None) -> None:
    """Refuse these items, all of them, if one is malformed, too fast or beyond a limit.

    The limits are those of ``plan``, the specimen and the rig.
    """
    fastest = min(rig.max_rate, LONGEST_BLIND_MOVE / rig.control_poll) + SAME
    written = repeat_end = 0
    for index, item in enumerate(items):
        if not _is_well_formed(item, items, index, specimen) or (
            isinstance(item, Repeat | Hybrid) and index < repeat_end
        ):
            raise refusal(Message("plan-item-malformed", number=index + 1))
        if isinstance(item, Repeat):
            repeat_end = index + 1 + item.length
            written += item.length * (item.expected - 1) - 1
        elif not isinstance(item, Dwell) and item.rate > fastest:
            raise refusal(Message("plan-item-fast", number=index + 1, rate=item.rate, most=fastest))
        if isinstance(item, Hybrid) and (unfit := unfit_for_hybrid(rig)):
            raise refusal(unfit)
    if beyond := target_beyond(items, plan, specimen, rig):
        raise refusal(beyond)
    if written + len(items) > 2 * MOST_TARGETS:
        raise refusal(Message("plan-too-long", limit=MOST_TARGETS))


def _is_well_formed(
    item: Item, items: Sequence[Item], index: int, specimen: Specimen | None
) -> bool:
    if type(item.step) is not int:
        return False
    match item:
        case Target(value, rate, _, "triangle" | "sine", bool()):
            return _is_number(value) and _is_number(rate) and rate > 0
        case Pause(str(), rate, _, "zero-force" | "zero-deformation" | "peak"):
            return _is_number(rate) and rate > 0
        case Hybrid():
            return hybrid_check.is_well_formed(item, specimen)
        case Dwell(seconds):
            return _is_number(seconds) and seconds >= 0
        case Repeat(int(length), int(expected), _, "failure" | "inelastic-sum", size, total):
            body = items[index + 1 : index + 1 + max(length, 0)]
            whole = len(body) == length and any(isinstance(part, Target) for part in body)
            summed = _is_number(size) and _is_number(total) and size > 0
            return whole and expected >= 0 and (summed or item.until == "failure")
    return False


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)
