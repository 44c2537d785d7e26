"""Computes damage and plastic deformation from a list of turning points, in the specimen's mm."""

import math
from collections.abc import Sequence

from labapp.analysis.damage import miner_history
from labapp.domain.specimen import Specimen

_SETTLING_PASSES = 3


def miner_sums(points: Sequence[float], specimen: Specimen | None) -> list[float] | None:
    """Return the Miner sum after each turning point; None without fatigue curve and length."""
    if specimen is None or specimen.fatigue is None or specimen.length is None:
        return None
    return [float(total) for total in miner_history(points, specimen)]


def passes_to_failure(
    before: Sequence[float], block: Sequence[float], specimen: Specimen | None
) -> float | None:
    """The pass of ``block``, counted from 1, in which the Miner sum reaches 1.

    Infinite if it never does; None if the specimen has no curve. Once the rainflow residue has
    settled every pass adds the same, so only the first few are counted.
    """
    totals = []
    for passes in range(1, _SETTLING_PASSES + 1):
        sums = miner_sums([*before, *list(block) * passes], specimen)
        if sums is None:
            return None
        totals.append(sums[-1])
        if totals[-1] >= 1:
            return passes
    each = totals[-1] - totals[-2]
    return _SETTLING_PASSES + math.ceil((1 - totals[-1]) / each) if each > 1e-15 else math.inf


def inelastic_sum(points: Sequence[float], yield_deformation: float) -> float:
    """AISC 341's cumulative inelastic deformation, in δy: 2 max(0, |δ|/δy − 1) for each tip."""
    return sum(2 * max(0.0, abs(point) / yield_deformation - 1) for point in points)


def plastic_set(before: float, position: float, yield_deformation: float) -> float:
    """Return where an elastic, perfectly plastic specimen unloads to from ``position``.

    ``before`` is where it would have unloaded to before this move.
    """
    return min(max(before, position - yield_deformation), position + yield_deformation)


def plastic_deformation(points: Sequence[float], yield_deformation: float) -> float:
    """Sum the plastic deformation, neglecting hardening, which would reduce it."""
    total = rest = 0.0
    for point in points:
        moved = plastic_set(rest, point, yield_deformation)
        total, rest = total + abs(moved - rest), moved
    return total
