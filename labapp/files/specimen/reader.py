"""Reads a specimen file into a ``Specimen``."""

import math
import os
from dataclasses import replace
from pathlib import Path
from typing import get_args

from labapp.domain.quantities import ANGLE, AREA, FORCE, LENGTH, RATIO, parse_deformation
from labapp.domain.specimen import AxialLoad, FatigueCurve, Kind, Specimen
from labapp.files.bundled import locate
from labapp.files.limit_keys import read_limits
from labapp.files.specimen.core import with_core
from labapp.files.specimen.design import read_random_shaking, read_restrainers
from labapp.files.specimen.history import read_criteria, read_earlier
from labapp.files.specimen.keys import (
    AXIAL_LOAD,
    CORE_AND_STEEL,
    FATIGUE,
    PIER_CONSTANTS,
    RESTRAINERS,
    SECTION_AND_STEEL,
    SPECIMEN,
)
from labapp.files.specimen.model import read_hysteresis
from labapp.files.specimen.pier import read_unloaded_pier, with_axial_load
from labapp.files.yaml.edit import block
from labapp.files.yaml.tree import plain
from labapp.files.yaml.values import Document, Section, Value
from labapp.wording import Message


def load_specimen(name: str | os.PathLike[str], beside: Path | None = None) -> Specimen:
    """Read the specimen in a file, or the bundled one of that name."""
    return _whole(Document.read(locate("specimen", name, beside)))


def parse_specimen(text: str, file: str) -> Specimen:
    """Read a specimen from YAML text, such as a record keeps. ``file`` names it in messages."""
    return _whole(Document(text, file))


def read_specimen(value: Value) -> Specimen | None:
    """Read the ``specimen`` key of another file: a bundled name, a path or a mapping."""
    if value.is_mapping:
        return _read(value, block(plain(value.node)))
    return value.parsed(lambda name: load_specimen(name, value.document.folder))


def _whole(document: Document) -> Specimen:
    specimen = _read(document.root, document.text)
    document.finish()
    return specimen


def _read(value: Value, text: str) -> Specimen:
    keys = value.top_section("specimen", SPECIMEN)
    kind = keys["kind"].choice(get_args(Kind))
    specimen = Specimen(
        name=keys["name"].text() or "",
        kind=kind or "generic",
        source=keys["source"].text() or "",
        length=keys["length"].quantity(LENGTH, positive=True),
        area=keys["area"].quantity(AREA, positive=True),
        yield_force=keys["yield_force"].quantity(FORCE, positive=True),
        yield_deformation=keys["yield_deformation"].quantity(LENGTH, positive=True),
        fatigue=_fatigue(keys["fatigue"]),
        beta_limit=keys["beta_limit"].number(positive=True) or Specimen.beta_limit,
        storey_height=keys["storey_height"].quantity(LENGTH, positive=True),
        angle=_angle(keys["angle"]),
        axial_load=_axial_load(keys["axial_load"]),
        random_shaking=read_random_shaking(keys["random_shaking"]),
        criteria=read_criteria(keys["criteria"]),
        earlier=read_earlier(keys["earlier"]),
        text=text,
    )
    _check_dependencies(keys, kind)
    specimen = with_core(specimen, keys) if kind == "brace" else _with_pier(specimen, keys)
    restrainers = read_restrainers(keys["restrainers"], specimen.yield_force)
    return _with_deformations(replace(specimen, restrainers=restrainers), keys)


def _check_dependencies(keys: Section, kind: Kind | None) -> None:
    """Refuse a key that is for another kind of specimen, or that needs a missing key."""
    specials = (*SECTION_AND_STEEL, *CORE_AND_STEEL, *PIER_CONSTANTS, RESTRAINERS)
    allowed = {special.name for special in specials if special.only_for == kind}
    for special in {special.name: special for special in reversed(specials)}.values():
        if (value := keys[special.name]) and kind and special.name not in allowed:
            value.refuse(Message("specimen-key-kind", key=special.name, kind=special.only_for))
    needs = {
        "section": ["steel", "length"],
        "steel": ["section"] if kind != "brace" else [] if keys["area"] else ["core"],
        "crack": ["section"],
        "local_buckling": ["section"],
        "random_shaking": ["length"] if keys["steel"] else ["length", "yield_deformation"],
    }
    for key, others in needs.items():
        if keys[key] and (missing := [other for other in others if not keys[other]]):
            keys[key].refuse(Message("specimen-key-needs", key=key, keys=missing))


def _with_pier(specimen: Specimen, keys: Section) -> Specimen:
    """A pier's section supplies the area and the yield point that the file leaves out."""
    pier = read_unloaded_pier(keys, specimen.length)
    if pier and specimen.axial_load:
        ratio = specimen.axial_load.value / pier.squash_load
        pier = with_axial_load(pier, ratio, keys["axial_load"]) or pier
    if pier is None:
        return specimen
    return replace(
        specimen,
        pier=pier,
        area=specimen.area or pier.section.area,
        yield_force=specimen.yield_force or pier.yield_force,
        yield_deformation=specimen.yield_deformation or pier.yield_deformation,
    )


def _with_deformations(specimen: Specimen, keys: Section) -> Specimen:
    """Read the keys that may be given in multiples of the specimen's own sizes."""

    def millimetres(level: Value) -> float | None:
        return level.parsed(lambda typed: specimen.millimetres(parse_deformation(typed)))

    def ductility(level: Value) -> float | None:
        size = millimetres(level)
        return None if size is None else size / (specimen.yield_deformation or 1.0)

    if keys["design_deformation"].deformation(positive=True):
        specimen = replace(specimen, design_deformation=millimetres(keys["design_deformation"]))
    return replace(
        specimen,
        limits=read_limits(keys["limits"], millimetres),
        model=read_hysteresis(keys["model"], ductility),
    )


def _angle(value: Value) -> float | None:
    angle = value.quantity(ANGLE, positive=True)
    if angle is None or angle < math.pi / 2:
        return angle
    value.refuse(Message("specimen-angle", text=value.text()))
    return None


def _fatigue(value: Value) -> FatigueCurve | None:
    keys = value.section(FATIGUE)
    c, m = keys["c"].number(positive=True), keys["m"].number(positive=True)
    scatter = keys["scatter"].within("1 %", "100 %", RATIO)
    return FatigueCurve(c, m, scatter) if c and m else None


def _axial_load(value: Value) -> AxialLoad | None:
    keys = value.section(AXIAL_LOAD)
    load = keys["value"].quantity(FORCE, positive=True)
    band = keys["band"].quantity(RATIO, positive=True) or AxialLoad.band
    return AxialLoad(load, band) if load else None
