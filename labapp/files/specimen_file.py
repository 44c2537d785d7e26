"""Specimen files."""

import os
from dataclasses import replace
from pathlib import Path
from typing import get_args

import yaml

from labapp.domain.quantities import ANGLE, AREA, FORCE, LENGTH, RATIO, parse_deformation
from labapp.domain.specimen import AxialLoad, FatigueCurve, Kind, Specimen
from labapp.files.bundled import locate
from labapp.files.hysteresis_values import read_hysteresis
from labapp.files.limit_values import read_limits
from labapp.files.yaml_values import Document, Value

_KEYS = (
    "name",
    "kind",
    "source",
    "length",
    "area",
    "yield_force",
    "yield_deformation",
    "fatigue",
    "beta_limit",
    "design_deformation",
    "storey_height",
    "angle",
    "axial_load",
    "limits",
    "model",
)


def load_specimen(name: str | os.PathLike[str], beside: Path | None = None) -> Specimen:
    """The specimen in a file, or the bundled one of that name."""
    return _whole(Document.read(locate("specimen", name, beside)))


def parse_specimen(text: str, file: str) -> Specimen:
    """The specimen in YAML text, such as a record keeps."""
    return _whole(Document(text, file))


def read_specimen(value: Value) -> Specimen | None:
    """The ``specimen`` key of another file: a bundled name, a path or a mapping."""
    if value.is_mapping:
        return _read(value, yaml.serialize(value.node, allow_unicode=True))
    return value.parsed(lambda name: load_specimen(name, value.document.folder))


def _whole(document: Document) -> Specimen:
    specimen = _read(document.root, document.text)
    document.finish()
    return specimen


def _read(value: Value, text: str) -> Specimen:
    keys = value.top_section("specimen", _KEYS, required=["name", "kind"])
    specimen = Specimen(
        name=keys["name"].text() or "",
        kind=keys["kind"].choice(get_args(Kind)) or "generic",
        source=keys["source"].text() or "",
        length=keys["length"].quantity(LENGTH, positive=True),
        area=keys["area"].quantity(AREA, positive=True),
        yield_force=keys["yield_force"].quantity(FORCE, positive=True),
        yield_deformation=keys["yield_deformation"].quantity(LENGTH, positive=True),
        fatigue=_fatigue(keys["fatigue"]),
        beta_limit=keys["beta_limit"].number(positive=True) or Specimen.beta_limit,
        storey_height=keys["storey_height"].quantity(LENGTH, positive=True),
        angle=keys["angle"].quantity(ANGLE, positive=True),
        axial_load=_axial_load(keys["axial_load"]),
        text=text,
    )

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


def _fatigue(value: Value) -> FatigueCurve | None:
    keys = value.section(["c", "m"], required=["c", "m"])
    c, m = keys["c"].number(positive=True), keys["m"].number(positive=True)
    return FatigueCurve(c, m) if c and m else None


def _axial_load(value: Value) -> AxialLoad | None:
    keys = value.section(["value", "band"], required=["value"])
    load = keys["value"].quantity(FORCE, positive=True)
    band = keys["band"].quantity(RATIO, positive=True) or AxialLoad.band
    return AxialLoad(load, band) if load else None
