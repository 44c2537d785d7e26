"""Reduces a structure's earthquake response to the peaks that a specimen repeats."""

from collections.abc import Sequence
from dataclasses import dataclass

from labapp.analysis.damage import miner_history
from labapp.domain.earthquake.response import History, Similitude
from labapp.domain.input_errors import refusal
from labapp.domain.specimen import FatigueCurve, Specimen
from labapp.planning.turning_points import turning_points
from labapp.wording import Message

_EXPONENT = 2.0  # of the fatigue curve, where the specimen has none; braces have about this


@dataclass(frozen=True)
class PeakThreshold:
    """The smallest reversal kept: in the specimen's mm, or as a fraction of the whole range."""

    size: float = 0.02
    relative: bool = True


@dataclass(frozen=True)
class ResponsePeaks:
    """Turning points in the specimen's mm, and what the ``gate`` (mm) took out.

    ``similitude`` is the factor from the structure to the specimen. ``dropped_damage`` is the
    share of the whole response's Miner sum that the ``dropped`` reversals held. ``scales`` are the
    factors by which the ground motions were multiplied, one for each.
    """

    peaks: tuple[float, ...]
    warnings: tuple[Message, ...] = ()
    similitude: float = 1.0
    gate: float = 0.0
    dropped: int = 0
    dropped_damage: float = 0.0
    scales: tuple[float, ...] = ()

    @property
    def gate_note(self) -> Message:
        """A message that says how much damage the gate has dropped."""
        damage = 100 * self.dropped_damage
        return Message("response-gate", gate=self.gate, dropped=self.dropped, damage=damage)


def response_peaks(
    history: History,
    specimen: Specimen | None = None,
    similitude: Similitude = 1.0,
    gate: PeakThreshold | None = None,
) -> ResponsePeaks:
    """Scale the reversals to the specimen's size, and drop those within the gate."""
    factor, gate = _factor(history, specimen, similitude), gate or PeakThreshold()
    every = (history.turning_points * factor).tolist()
    size = gate.size * (max(0, *every) - min(0, *every) if gate.relative else 1)
    kept = turning_points(every, gate=size)
    exponent = specimen.fatigue.m if specimen and specimen.fatigue else _EXPONENT
    reach = history.peak * factor
    whole = _damage(every, reach, exponent)
    lost = max(1 - _damage(kept, reach, exponent) / whole, 0.0) if whole else 0.0
    return ResponsePeaks(tuple(kept), (), factor, size, len(every) - len(kept), lost)


def _factor(history: History, specimen: Specimen | None, similitude: Similitude) -> float:
    if similitude != "yield":
        return similitude
    if history.yield_deformation is None:
        raise refusal(Message("similitude-elastic"))
    if specimen is None or specimen.yield_deformation is None:
        raise refusal(Message("similitude-no-specimen"))
    return specimen.yield_deformation / history.yield_deformation


def _damage(points: Sequence[float], reach: float, exponent: float) -> float:
    """Return a Miner sum in arbitrary units. A ratio of two depends on the exponent alone."""
    if not points or not reach:
        return 0.0
    unit = Specimen("", "generic", length=2 * reach, fatigue=FatigueCurve(1.0, exponent))
    return float(miner_history(points, unit)[-1])
