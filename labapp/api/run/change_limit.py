"""Reads and checks a change to a limit of a held test, before the operator confirms it.

The station checks the change again. Only here is it also compared with the predicted forces.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

from labapp.api.run.replan import RemainingPlan, check_change
from labapp.domain.input_errors import InputError, InputProblem, refusal
from labapp.domain.limits import LimitInForce
from labapp.domain.quantities import (
    FORCE,
    LENGTH,
    Dimension,
    parse_deformation,
    parse_number,
    parse_quantity,
)
from labapp.domain.specimen import Specimen
from labapp.planning.limits_in_force import unfit_levels, with_limits
from labapp.planning.plan_builder import control_mm
from labapp.wording import Message


@dataclass(frozen=True)
class LimitChange:
    """A limit before and after a change that the rest of the plan allows."""

    old: LimitInForce
    new: LimitInForce
    warnings: tuple[Message, ...] = ()

    @property
    def widens(self) -> bool:
        """Whether the rig may then go further than before, on either side."""
        return self.new.limit.low < self.old.limit.low or self.new.limit.high > self.old.limit.high

    def command(self) -> dict[str, Any]:
        """The values of the station's ``change-limit`` command."""
        new = self.new
        return {"owner": new.owner, "key": new.key, "low": new.limit.low, "high": new.limit.high}


def check_limit(remaining: RemainingPlan, old: LimitInForce, low: str, high: str) -> LimitChange:
    """Read the levels that the operator typed, and check the rest of the plan against them.

    A plain number is in the limit's unit.
    """
    status = remaining.status
    least, most = (_level(text, old, remaining.specimen) for text in (low, high))
    reading = status.channels.get(old.channel, math.nan)
    if unfit := unfit_levels(old, least, most, reading, status.limits):
        raise refusal(unfit)
    new = old.moved(least, most)
    if least <= old.limit.low and most >= old.limit.high:
        return LimitChange(old, new)
    plan, specimen, rig = with_limits(remaining.plan, remaining.specimen, remaining.rig, [new])
    narrowed = replace(remaining, plan=plan, specimen=specimen, rig=rig)
    try:
        return LimitChange(old, new, check_change(narrowed, remaining.stages).warnings)
    except InputError as error:
        raise InputError(InputProblem(Message("limit-too-narrow")), *error.faults) from None


def _level(text: str, limit: LimitInForce, specimen: Specimen | None) -> float:
    if (number := parse_number(text)) is not None:
        return number
    if limit.key == "deformation":
        return control_mm(parse_deformation(text), specimen)
    own = Dimension(f"1 {limit.unit}".strip(), {limit.unit: 1.0})
    return parse_quantity(text, {"mm": LENGTH, "kN": FORCE}.get(limit.unit, own))
