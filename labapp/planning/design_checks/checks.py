"""Collects the design checks for which a specimen file gives the data."""

from dataclasses import dataclass
from typing import Any

from labapp.domain.design_data import Restrainer
from labapp.domain.pier import Pier, StiffenedBox, Tube
from labapp.domain.pier.capacity import GE, GUIDELINES, OWN, ductility, ultimate_strain
from labapp.domain.protocol import USAMI_TARGETS
from labapp.domain.specimen import Specimen
from labapp.planning.design_checks import restrainers as braces
from labapp.planning.design_checks.random_shaking import expected_damage
from labapp.wording import Message, _

_USAMI = "Usami and Sato 2010"
_ZHANG = "Zhang 2024"
_KOBORI = "Kobori et al."


@dataclass(frozen=True)
class DesignCheck:
    """One computed value, with its source and any limit. ``unit`` is empty for a plain number.

    The value must reach the limit if ``at_least``, and stay under it otherwise.
    """

    name: Message
    value: float
    unit: str
    source: str
    limit: float | None = None
    at_least: bool = False

    @property
    def passed(self) -> bool | None:
        """Whether the value meets its limit; None if it has no limit."""
        if self.limit is None:
            return None
        return self.value >= self.limit if self.at_least else self.value < self.limit

    def to_dict(self) -> dict[str, Any]:
        """The check as JSON values."""
        figures = {
            key: getattr(self, key) for key in ("value", "unit", "limit", "passed", "source")
        }
        return {"name": str(self.name), **figures}


def design_checks(specimen: Specimen) -> list[DesignCheck]:
    """Compute every check for which the specimen has the data."""
    checks = [check for restrainer in specimen.restrainers for check in _restrainer(restrainer)]
    if specimen.core:
        checks += _core_figures(specimen)
    if specimen.pier:
        checks += pier_figures(specimen.pier)
    if specimen.random_shaking and specimen.yield_deformation and specimen.length:
        yield_strain = specimen.yield_deformation / specimen.length
        damage = expected_damage(specimen.random_shaking, yield_strain)
        checks.append(DesignCheck(Message("design-expected-damage"), damage, "", _KOBORI, 1.0))
    return checks


def demand_checks(specimen: Specimen, reach: float, plastic: float | None) -> list[DesignCheck]:
    """Check an earthquake's demand, times the partial factor, against Usami and Sato's Table 1.

    ``reach`` is the greatest deformation and ``plastic`` the cumulative plastic one, in mm.
    """
    if specimen.kind not in USAMI_TARGETS or specimen.length is None:
        return []
    factor = specimen.criteria.partial_factor / specimen.length
    titles = Message("accept-max-strain"), Message("accept-plastic-strain")
    return [
        DesignCheck(title, factor * demand, "", _USAMI, limit)
        for title, demand, limit in zip(
            titles, (reach, plastic), USAMI_TARGETS[specimen.kind], strict=True
        )
        if demand is not None
    ]


def pier_figures(pier: Pier) -> list[DesignCheck]:
    """List a pier's parameters, yield point, limits and, with an axial load, its period.

    A limit whose formula does not hold for the pier is left out.
    """
    plain_box = not isinstance(pier.section, StiffenedBox | Tube)
    source = GE if plain_box else GUIDELINES
    wall = "design-radius-thickness" if isinstance(pier.section, Tube) else "design-width-thickness"
    figures = [
        (wall, pier.width_thickness, "", source),
        ("design-stiffener-slenderness", pier.stiffener_slenderness, "", source),
        ("design-slenderness", pier.slenderness, "", GE),
        ("design-axial-ratio", pier.axial_ratio, "", GE),
        ("design-yield-force", pier.yield_force, "kN", GE),
        ("design-yield-deformation", pier.yield_deformation, "mm", GE),
    ]
    if not (found := ductility(pier)).outside:
        figures.append(("design-peak-ductility", found.peak, "δy", source_name(found.source)))
        figures.append(("design-ductility-95", found.at_95, "δy", source_name(found.source)))
    limit = ultimate_strain(pier)
    figures += [
        ("design-period", pier.period or None, "s", GE),
        ("design-failure-length", pier.failure_length, "mm", source),
        ("design-ultimate-strain", limit.value, "", source_name(limit.source)),
    ]
    return [
        DesignCheck(Message(code), value, unit, origin)
        for code, value, unit, origin in figures
        if value is not None
    ]


def source_name(source: str) -> str:
    """The source of a pier's limit, in the user's language."""
    return _("Specimen") if source == OWN else source


def _core_figures(specimen: Specimen) -> list[DesignCheck]:
    figures = [
        (Message("design-core-area"), specimen.area, "mm²"),
        (Message("design-core-yield-force"), specimen.yield_force, "kN"),
        (Message("design-core-yield-deformation"), specimen.yield_deformation, "mm"),
        (Message("design-core-stiffness"), specimen.stiffness, "kN/mm"),
    ]
    source = source_name(OWN)
    return [DesignCheck(name, value, unit, source) for name, value, unit in figures if value]


def _restrainer(restrainer: Restrainer) -> list[DesignCheck]:
    name = restrainer.name
    if restrainer.check == "overall":
        safety = braces.overall_safety(restrainer)
        title = Message("design-overall-buckling", name=name)
        return [DesignCheck(title, safety, "", _USAMI, limit=3.0, at_least=True)]
    safety, span = braces.flexural_safety(restrainer), braces.greatest_span(restrainer)
    title = Message("design-flexural-buckling", name=name)
    return [
        DesignCheck(title, safety, "", _ZHANG, limit=1.0, at_least=True),
        DesignCheck(Message("design-greatest-span", name=name), span, "mm", _ZHANG),
    ]
