"""Damage models. Nothing here loads the compiled kernel."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from labapp.domain.specimen import FatigueCurve, Specimen

Values = NDArray[np.float64]

# Usami and Sato 2010, equation 6: Δεp = 0.203 Nf^−0.511, for their all-steel braces.
PLASTIC_CURVE = FatigueCurve(c=0.203 ** (-1 / 0.511), m=1 / 0.511)
# C in Δεp √N = C, as a part of the fracture ductility (after Kobori et al.).
DUCTILITY_SHARES = {"coffin": 0.5, "manson": 0.75, "martin": 1 / math.sqrt(2)}


@dataclass(frozen=True)
class Criteria:
    """What the damage models and checks assume beyond the specimen.

    ``fracture_ductility`` is the true strain at fracture in a tension test; the default is that of
    Kobori et al.'s mild steel. ``strain_concentration`` takes the mean strain to the strain where
    the crack starts. ``partial_factor`` is Usami and Sato's γ.
    """

    fracture_ductility: float = 0.615
    strain_concentration: float = 1.0
    partial_factor: float = 1.0
    squared_strain_limit: float | None = None


def miner_factor(specimen: Specimen | None) -> float | None:
    """What takes Σ n Δδ^m, in mm, to the Miner sum; None without a curve and a length."""
    if specimen is None or specimen.fatigue is None or specimen.length is None:
        return None
    return float(specimen.fatigue.c * specimen.length**-specimen.fatigue.m)


def miner_history(turning_points: Sequence[float] | Values, specimen: Specimen | None) -> Values:
    """The Miner sum after each point of a history that starts at zero.

    Rainflow by ASTM E1049, the residue as half cycles. A point that is no reversal only lengthens
    its excursion. All NaN if the specimen lacks ``fatigue`` or ``length``.
    """
    points = np.asarray(turning_points, dtype=np.float64).tolist()
    factor = miner_factor(specimen)
    if factor is None or specimen is None or specimen.fatigue is None:
        return np.full(len(points), np.nan)
    m = specimen.fatigue.m
    stack, residues, closed, sums = [0.0], [0.0], 0.0, []
    for x in points:
        if x != stack[-1]:
            if len(stack) > 1 and (x > stack[-1]) == (stack[-1] > stack[-2]):
                del stack[-1], residues[-1]
            while len(stack) > 1 and abs(x - stack[-1]) >= (inner := abs(stack[-1] - stack[-2])):
                if len(stack) == 2:
                    closed += inner**m / 2
                    del stack[0], residues[1]
                else:
                    closed += inner**m
                    del stack[-2:], residues[-2:]
            residues.append(residues[-1] + abs(x - stack[-1]) ** m / 2)
            stack.append(x)
        sums.append(closed + residues[-1])
    return np.array([factor * total for total in sums])


def miner_sum(strain_ranges: Values, counts: Values, curve: FatigueCurve) -> float:
    """D = c Σ n Δε^m."""
    return float(curve.c * np.sum(counts * strain_ranges**curve.m))


def ductility_curves(criteria: Criteria) -> dict[str, FatigueCurve]:
    """Coffin's, Manson's and Martin's Δεp √N = C, as curves on the mean plastic strain range."""
    scale = criteria.strain_concentration / criteria.fracture_ductility
    return {name: FatigueCurve((scale / share) ** 2, 2) for name, share in DUCTILITY_SHARES.items()}
