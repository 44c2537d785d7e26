"""Warns where a specimen's values imply a material that no brace, pier or panel is made of."""

import math
from collections.abc import Iterator

from labapp.domain.design_data import Core
from labapp.domain.specimen import Specimen
from labapp.wording import Message

# MPa: from pure aluminium and very-low-yield steel to prestressing bars.
_LEAST_STRESS, _MOST_STRESS = 20.0, 1500.0
# MPa. Gauges that span the elastic ends make a steel brace seem softer, and aluminium has 70 GPa.
# Nothing makes one seem much stiffer than steel.
_LEAST_MODULUS, _MOST_MODULUS = 40_000.0, 260_000.0
_LEAST_STRAIN, _MOST_STRAIN = 1e-4, 0.015  # at yield; checked where the area is not given
_SHEAR_OVER_YOUNG = 1 / 2.6
_AGREEMENT = 0.25  # between a stated value and that of the core; overstrength stays within it
# The yielding length over the side of a square of the core's area: from a coupon to a long tie.
_LEAST_SLENDERNESS, _MOST_SLENDERNESS = 1.0, 2000.0
_MOST_ELASTIC_STRETCH = 10.0  # times the core's; a short core in a long brace has 2 or 3


def material_warnings(specimen: Specimen) -> Iterator[Message]:
    """Yield a warning for an impossible yield stress or modulus, and for values that disagree."""
    stress, modulus = _implied(specimen)
    if stress is not None and not _LEAST_STRESS <= stress <= _MOST_STRESS:
        yield Message("specimen-implied-stress", stress=stress)
    panel = specimen.kind == "shear-panel"
    share = _SHEAR_OVER_YOUNG if panel else 1.0
    # A panel's deformation often includes the flexing of its supports.
    least = _LEAST_MODULUS * (share / 4 if panel else 1.0)
    if modulus is not None and not least <= modulus <= share * _MOST_MODULUS:
        steel = 79 if panel else 205
        yield Message("specimen-implied-modulus", modulus=modulus / 1000, steel=steel)
    if specimen.kind == "brace" and modulus is None and specimen.length:
        strain = (specimen.yield_deformation or 0.0) / specimen.length
        if strain and not _LEAST_STRAIN <= strain <= _MOST_STRAIN:
            yield Message("specimen-implied-strain", percent=100 * strain)
    if specimen.core:
        yield from _core_warnings(specimen, specimen.core)


def _core_warnings(specimen: Specimen, core: Core) -> Iterator[Message]:
    """Check the drawing itself, since the values that follow from it always suit its steel."""
    for key, stated, computed in (
        ("area", specimen.area, core.area),
        ("yield_force", specimen.yield_force, core.yield_stress * core.area / 1000),
    ):
        if stated and abs(stated / computed - 1) > _AGREEMENT:
            yield Message("specimen-core-differs", key=key, factor=stated / computed)
    if (length := specimen.length) is None:
        if specimen.yield_deformation is None:
            yield Message("core-needs-length")
    elif not _LEAST_SLENDERNESS <= length / math.sqrt(core.area) <= _MOST_SLENDERNESS:
        yield Message("core-proportions", length=length, area=core.area)
    elif (stretch := core.elastic_parts * core.area / length) > _MOST_ELASTIC_STRETCH:
        yield Message("core-elastic-parts-soft", factor=stretch)


def _implied(specimen: Specimen) -> tuple[float | None, float | None]:
    """Return the yield stress and the modulus that the values stand for, in MPa."""
    if specimen.pier:
        return specimen.pier.steel.yield_stress, specimen.pier.steel.modulus
    area, length, stiffness = specimen.area, specimen.length, specimen.stiffness
    if specimen.kind not in ("brace", "shear-panel") or not (area and specimen.yield_force):
        return None, None
    stress = 1000 * specimen.yield_force / area
    if not (length and stiffness):
        return stress, None
    elastic_parts = specimen.core.elastic_parts if specimen.core else 0.0
    return stress, 1000 * stiffness * (length / area + elastic_parts)
