"""Computes the measures of a whole test from what the kernel has gathered."""

import math
from typing import Any

import numpy as np

from labapp.analysis import data_warnings
from labapp.analysis.acceptance.evidence import Evidence, specimen_to_judge
from labapp.analysis.acceptance.judging import judge
from labapp.analysis.acceptance.rules import specimen_rows
from labapp.analysis.curves import side_curves
from labapp.analysis.cycles import cycle_columns
from labapp.analysis.damage import (
    PLASTIC_CURVE,
    Values,
    ductility_curves,
    miner_of,
    miner_sum,
)
from labapp.analysis.drop_verdict import drop_verdict, verdict_by_hand
from labapp.analysis.load_drop import cycles_survived, fatigue_life
from labapp.analysis.result import Extent, Result
from labapp.analysis.stream import Stream
from labapp.domain.dataset import DropByHand
from labapp.domain.plausibility import material_warnings
from labapp.domain.specimen import Criteria, Specimen
from labapp.wording import Message

_UNKNOWN = Specimen("", "generic")


def cumulative_measures(
    stream: Stream, specimen: Specimen | None, plastic: float
) -> dict[str, Any]:
    """Return the cumulative measures, under their names in ``Progress`` and ``Result``."""
    known = specimen or _UNKNOWN
    energy = stream["energy"] if stream.has_force else None
    found = stream["stiffness"] > 0 or stream["direction"] == 0
    earlier = known.earlier
    plastic += earlier.cumulative_plastic_deformation
    deformation = plastic if stream.has_force and found else None
    lifetime = None if energy is None else energy + earlier.energy
    return {
        "energy": energy,
        "omega": _over(stream["best"][1] if stream.has_force else None, known.yield_force),
        "cumulative_plastic_deformation": deformation,
        "cumulative_plastic_strain": _over(deformation, known.length),
        "cumulative_ductility": _over(deformation, known.yield_deformation),
        "energy_ratio": _over(_over(lifetime, known.yield_force), known.yield_deformation),
    }


@np.errstate(all="ignore")
def result_of(
    stream: Stream,
    specimen: Specimen | None,
    criteria: Criteria,
    estimated_gate: bool,
    acceptance: str,
    judge_end: bool,
    by_hand: DropByHand | None,
) -> Result:
    """Compute every measure of a finished stream."""
    # No verdict is given on what is not a time history of the force that resists δ.
    credible = not (data_warnings.is_sorted(stream) or data_warnings.has_reversed_force(stream))
    loaded = stream.has_force and credible
    drop, drop_warnings = drop_verdict(stream, judge_end) if credible else (None, [])
    if by_hand is not None:
        drop, drop_warnings = verdict_by_hand(stream, by_hand, drop)
    fresh = specimen is None or not specimen.earlier.miner  # a life is counted from new
    life = fatigue_life(stream, drop, specimen) if drop and fresh else None
    survived = cycles_survived(stream, specimen) if loaded and fresh and not drop else None
    steady = life or survived
    columns = cycle_columns(stream, specimen)
    if not credible:
        columns["beta"][:] = np.nan
    betas = columns["beta"][columns["last_sample"] < (drop.sample if drop else math.inf)]
    betas = betas[~np.isnan(betas)]
    beta_max = float(betas.max()) if len(betas) else None
    ranges, force_ranges, counts = _rainflow(stream)
    totals = cumulative_measures(stream, specimen, stream["plastic"])
    if not credible:
        totals |= {name: None for name in totals if name.startswith("cumulative")}
    damage = _damage(stream, specimen or _UNKNOWN, criteria, loaded, ranges, force_ranges, counts)
    test = Evidence(
        stream, specimen_to_judge(specimen, criteria), criteria, columns, drop, credible
    )
    verdict = judge(test, acceptance)
    judged = {row.name for row in verdict.rows}
    own_limits = specimen_rows(test, damage.get("squared_strain"))
    warnings = [*drop_warnings, *data_warnings.warnings(stream, specimen, betas)]
    warnings += material_warnings(specimen or _UNKNOWN)
    if specimen is not None and specimen.earlier != _UNKNOWN.earlier:
        warnings.append(Message("includes-earlier", miner=specimen.earlier.miner))
    if estimated_gate and stream["gate"] > 0:
        warnings.append(Message("analysis-gate-estimated", gate=stream["gate"]))
    return Result(
        samples=stream["samples"],
        gate=stream["gate"],
        deformation=_extent(stream["x_min"], stream["x_max"]),
        force=_extent(stream["p_min"], stream["p_max"]) if stream["has_force"] else None,
        half_cycles=stream["excursions"],
        beta_max=beta_max,
        load_drop=drop,
        cycles_to_failure=life[0] if life else None,
        cycles_survived=survived[0] if survived else None,
        constant_range=steady[1] if steady else None,
        damage=damage,
        stiffness=(stream["stiffness"] or None) if loaded else None,
        positive=side_curves(stream, 1, specimen) if loaded else None,
        negative=side_curves(stream, -1, specimen) if loaded else None,
        verdict=verdict,
        specimen_limits=tuple(row for row in own_limits if row.name not in judged),
        warnings=tuple(warnings),
        lacking=data_warnings.missing_measure_reasons(
            specimen, stream.has_force or not stream["samples"]
        ),
        columns=columns,
        reversal_samples=stream.table("reversals"),
        ranges=ranges,
        counts=counts,
        **totals,
    )


def _rainflow(stream: Stream) -> tuple[Values, Values, Values]:
    """Return each counted range of deformation, the range of force along it, and its count."""
    closed, residue = stream.table("counted"), stream.table("stacked")
    steps = np.diff(residue["x"])
    return (
        np.concatenate([closed["x"], np.abs(steps)]),
        np.concatenate([closed["p"], np.diff(residue["p"]) * np.sign(steps)]),
        np.concatenate([closed["count"], np.full(len(steps), 0.5)]),
    )


def _damage(
    stream: Stream,
    specimen: Specimen,
    criteria: Criteria,
    loaded: bool,
    ranges: Values,
    force_ranges: Values,
    counts: Values,
) -> dict[str, float | None]:
    damage = {"miner": miner_of(stream["damage"], specimen)}
    # A pier's or a frame's δ/L is a drift, and no strain of its steel.
    if specimen.length is None or specimen.kind == "pier":
        return damage
    excursions = stream.table("excursions")
    strains = (excursions["x"] - excursions["start_x"]) / specimen.length
    damage["squared_strain"] = float(np.sum(strains**2))
    if loaded and stream["stiffness"] > 0 and specimen.kind != "shear-panel":
        plastic = ranges - force_ranges / stream["stiffness"]
        plastic[plastic <= np.maximum(stream["gate"], 0.05 * ranges)] = 0
        curves = ductility_curves(criteria)
        if specimen.kind == "brace":
            curves = {"miner_plastic": PLASTIC_CURVE} | curves
        for name, curve in curves.items():
            damage[name] = miner_sum(plastic / specimen.length, counts, curve)
    return damage


def _extent(least: float, greatest: float) -> Extent:
    return Extent(least, greatest) if least <= greatest else Extent(None, None)


def _over(value: float | None, divisor: float | None) -> float | None:
    return None if value is None or not divisor else value / divisor
