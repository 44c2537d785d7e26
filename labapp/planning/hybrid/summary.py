"""What a preview says of a hybrid step."""

import math
from dataclasses import dataclass
from typing import Any

from labapp.domain.plan import Hybrid, Plan


@dataclass(frozen=True)
class HybridSummary:
    """A hybrid step with its rehearsal's ``peak`` (mm), which is None if there was none.

    ``margin`` is the fraction by which the response may grow before it meets a limit, if any.
    """

    item: Hybrid
    peak: float | None
    margin: float | None

    def to_dict(self) -> dict[str, Any]:
        """The entry of ``labapp plan --json``."""
        leader, rehearsal = self.item.leader, self.item.rehearsal
        return {
            "step": self.item.step,
            "steps": leader.steps or None,
            "peak_deformation": self.peak,
            "peak_force": rehearsal.force or None,
            "peak_drifts": list(rehearsal.drifts) or None,
            "margin": self.margin,
        }


def summary_of(item: Hybrid, plan: Plan, margin: float | None) -> HybridSummary:
    """Summarise one of the plan's hybrid steps. ``margin`` is infinite if no limit is set."""
    peak = max(
        (abs(tip) / plan.control_per_deformation for tip in item.rehearsal.peaks), default=None
    )
    return HybridSummary(item, peak, None if margin is None or math.isinf(margin) else margin)
