"""Reads a brace's ``core`` and ``steel``, which give its area and its yield point."""

import math
from dataclasses import replace

from labapp.domain.design_data import Core
from labapp.domain.pier import Steel
from labapp.domain.quantities import AREA, LENGTH, STRESS
from labapp.domain.specimen import Specimen
from labapp.files.specimen.keys import CORE, CORE_SECTION, ELASTIC_PART, MILL_CERTIFICATE, STEEL
from labapp.files.yaml.values import Section, Value
from labapp.wording import Message

_SECTIONS = (("width", "thickness"), ("diameter",), ("area",))


def with_core(specimen: Specimen, keys: Section) -> Specimen:
    """Supply the area and the yield point that a brace's file leaves out.

    δy is the stretch under Py of the yielding ``length`` and of the elastic parts, in series.
    """
    core, steel = keys["core"].section(CORE), keys["steel"].section(STEEL)
    area = _area(core) if keys["core"] else specimen.area
    parts = [_elastic_part(item, area) for item in core["elastic"].items()]
    for key in steel.values.keys() - {key.name for key in MILL_CERTIFICATE}:
        steel[key].refuse(Message("specimen-key-kind", key=key, kind="pier"))
    stress = steel["yield_stress"].quantity(STRESS, positive=True)
    modulus = steel["modulus"].quantity(STRESS, positive=True) or Steel.modulus
    if area is None or stress is None:
        return replace(specimen, area=specimen.area or area)
    force = specimen.yield_force or stress * area / 1000
    stretch = None
    if specimen.length is not None:
        stretch = 1000 * force / modulus * (specimen.length / area + sum(parts))
    return replace(
        specimen,
        area=specimen.area or area,
        yield_force=force,
        yield_deformation=specimen.yield_deformation or stretch,
        core=Core(area, stress, modulus, sum(parts)),
    )


def _area(keys: Section) -> float | None:
    """Read the area of ``count`` equal plates, round bars or other sections."""
    given = tuple(key.name for key in CORE_SECTION if keys[key.name] and key.name != "count")
    if given not in _SECTIONS:
        keys.whole.refuse(Message("core-section"))
        return None
    sizes = [keys[key].quantity(AREA if key == "area" else LENGTH, positive=True) for key in given]
    count = keys["count"].count(most=1000) or 1
    if not all(sizes):
        return None
    size = math.prod(filter(None, sizes))
    return count * (math.pi / 4 * size**2 if keys["diameter"] else size)


def _elastic_part(value: Value, core_area: float | None) -> float:
    """Read a part that stays elastic, and return its length over its area, in 1/mm."""
    keys = value.section(ELASTIC_PART)
    length = keys["length"].quantity(LENGTH, positive=True)
    area = _area(keys) if value.is_mapping else None
    if area and core_area and area <= core_area:
        value.refuse(Message("core-elastic-part-yields", area=area, core=core_area))
    return length / area if length and area else 0.0
