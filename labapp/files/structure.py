"""Declares the keys of a structure file, and reads an oscillator, a pier or a frame from it."""

import os
from dataclasses import replace
from pathlib import Path
from typing import get_args

from labapp.domain.earthquake.structure import (
    Dampers,
    Hysteresis,
    Oscillator,
    PierStructure,
    ShearFrame,
    Spring,
    Storey,
    Structure,
)
from labapp.domain.quantities import (
    ACCELERATION,
    ANGLE,
    FORCE,
    LENGTH,
    MASS,
    RATIO,
    STIFFNESS,
    TIME,
    normalised,
)
from labapp.domain.specimen import EarlierTests
from labapp.files.bundled import locate
from labapp.files.specimen.keys import PIER_CONSTANTS, SECTION_AND_STEEL
from labapp.files.specimen.pier import read_pier
from labapp.files.specimen.reader import read_specimen
from labapp.files.yaml.values import Document, Section, Value
from labapp.mechanics.specimen.models import yield_point
from labapp.planning.file_keys import NAME, SOURCE, Key, choice, mapping, required, under
from labapp.wording import N_, Message

MOST_STOREYS = 200
_SPRING = (
    Key("stiffness", N_("Stiffness"), example="20 kN/mm", required=True),
    Key("yield_force", N_("Yield force"), example="800 kN", required=True),
    choice("model", N_("Model"), get_args(Hysteresis), Spring.model),
    Key("hardening", N_("Hardening"), example="1 %"),
    Key(
        "cap",
        N_("Cap"),
        help=N_("For trilinear: a multiple of the yield force."),
        default=f"{Spring.cap:g}",
    ),
    Key(
        "roundness",
        N_("Roundness"),
        help=N_("For menegotto-pinto."),
        default=f"{Spring.roundness:g}",
    ),
)
_DAMPERS = (
    Key(
        "specimen",
        N_("Specimen"),
        "file",
        N_("A specimen file or a bundled name. Its model replaces the six values below."),
    ),
    *(replace(key, required=False) for key in _SPRING),
    Key(
        "support",
        N_("Support"),
        help=N_("The stiffness of what holds one damper, along its axis. Left out: rigid."),
        example="600 kN/mm",
    ),
    Key("count", N_("Number"), default="1"),
    Key("angle", N_("Angle"), help=N_("The brace's slope from the floor."), default="0 deg"),
)
STOREY = (
    Key("mass", N_("Mass"), example="126 t", required=True),
    Key("height", N_("Height"), example="4 m", required=True),
    required(mapping("frame", _SPRING, N_("Frame"))),
    mapping("dampers", _DAMPERS, N_("Dampers, with the values of one")),
)
STRUCTURE_KIND = choice("kind", N_("Kind"), ("oscillator", "pier", "frame"))
STRUCTURE = (
    NAME,
    STRUCTURE_KIND,
    SOURCE,
    Key(
        "damping",
        N_("Damping"),
        help=N_("Of critical, on the initial stiffness."),
        example="5 %",
        required=True,
    ),
    *under(
        N_("Oscillator"),
        Key("period", N_("Period"), example="0.5 s", required=True),
        Key(
            "yield_strength",
            N_("Yield strength"),
            help=N_("Yield force over mass. Without it, the spring is elastic."),
            example="0.3 g",
        ),
        Key("hardening", N_("Hardening"), default="0 %"),
        only_for="oscillator",
    ),
    *under(
        N_("Pier"),
        Key("height", N_("Height"), example="6264 mm", required=True),
        Key(
            "axial_ratio",
            N_("Axial ratio"),
            help=N_("Axial load over squash load."),
            example="10 %",
            required=True,
        ),
        only_for="pier",
    ),
    *map(required, SECTION_AND_STEEL),
    *PIER_CONSTANTS,
    *under(
        N_("Frame"),
        Key(
            "collapse_drift",
            N_("Drift at collapse"),
            default=f"{100 * ShearFrame.collapse_drift:g} %",
        ),
        Key("caution", N_("Caution"), help=N_("A warning to show with every result.")),
        Key("storeys", kind="items", keys=STOREY, required=True),
        only_for="frame",
    ),
)


def load_structure(name: str | os.PathLike[str], beside: Path | None = None) -> Structure:
    """Read the structure in a file, or the bundled one of that name."""
    return _whole(Document.read(locate("structure", name, beside)))


def parse_structure(text: str, file: str, folder: Path | None = None) -> Structure:
    """Read a structure from YAML text. ``file`` names it, and its paths start from ``folder``."""
    return _whole(Document(text, file, folder))


def read_structure(value: Value) -> Structure | None:
    """Read the ``structure`` key of another file: a bundled name, a path or a mapping."""
    if value.is_mapping:
        return _read(value)
    return value.parsed(lambda name: load_structure(name, value.document.folder))


def _whole(document: Document) -> Structure:
    structure = _read(document.root)
    document.finish()
    assert structure is not None  # None comes only with a problem, which finish has raised
    return structure


def _read(value: Value) -> Structure | None:
    before = len(value.document.problems)
    head = Section(value, value.entries())
    kind = head["kind"].choice(STRUCTURE_KIND.choices)
    allowed: list[Key | str] = [key for key in STRUCTURE if key.only_for in ("", kind)]
    if kind is None:  # the keys of every kind pass, and none of them is required
        allowed += [key.name for key in STRUCTURE if key.only_for]
    keys = value.top_section("structure", allowed)
    name = keys["name"].text() or ""
    keys["source"].text()  # a note for people, which is only checked
    damping = keys["damping"].within("0 %", "99 %", RATIO) or 0.0
    structure: Structure | None = None
    if kind == "oscillator":
        structure = Oscillator(
            period=keys["period"].within("0.01 s", "100 s", TIME) or 1.0,
            damping=damping,
            yield_strength=keys["yield_strength"].within("0.0001 g", "1000 g", ACCELERATION),
            hardening=keys["hardening"].within("-100 %", "100 %", RATIO) or 0.0,
            name=name,
        )
    elif kind == "pier" and (pier := read_pier(keys)):
        structure = PierStructure(pier, damping, name)
    elif kind == "frame":
        drift = keys["collapse_drift"].within("0.1 %", "100 %", RATIO) or ShearFrame.collapse_drift
        caution = keys["caution"].text() or ""
        structure = ShearFrame(_storeys(keys["storeys"]), damping, drift, name, caution)
    return structure if len(value.document.problems) == before else None


def _storeys(value: Value) -> tuple[Storey, ...]:
    items = value.items()
    if value.is_list and not 1 <= len(items) <= MOST_STOREYS:
        value.refuse(Message("storeys-count", most=MOST_STOREYS))
        return ()
    return tuple(_storey(item) for item in items)


def _storey(value: Value) -> Storey:
    keys = value.section(STOREY)
    return Storey(
        mass=keys["mass"].within("1 kg", "1e7 t", MASS) or 1.0,
        height=keys["height"].within("10 mm", "1000 m", LENGTH) or 1.0,
        frame=_spring(keys["frame"].section(_SPRING)),
        dampers=_dampers(keys["dampers"]) if keys["dampers"] else None,
    )


def _dampers(value: Value) -> Dampers:
    has_specimen = "specimen" in map(normalised, value.entries())
    keys = value.section(_DAMPERS, () if has_specimen else ("stiffness", "yield_force"))
    angle = keys["angle"].within("0 deg", "85 deg", ANGLE) or 0.0
    count = keys["count"].count(most=1000) or 1
    support = keys["support"].within("0.001 N/mm", "1e9 kN/mm", STIFFNESS)
    if not keys["specimen"]:
        return Dampers(_spring(keys), count, angle, support)
    for key in _SPRING:
        if keys[key.name]:
            keys[key.name].refuse(Message("dampers-specimen-and-spring", key=key.name))
    spring = Spring(1.0, 1.0)  # stays only with a problem
    if specimen := read_specimen(keys["specimen"]):
        specimen = replace(specimen, earlier=EarlierTests())  # a building's dampers are new
        with keys["specimen"].collecting():
            force, deformation = yield_point(specimen)
            spring = Spring(force / deformation, specimen.yield_force or force)
    return Dampers(spring, count, angle, support, specimen)


def _spring(keys: Section) -> Spring:
    model: Hysteresis = keys["model"].choice(get_args(Hysteresis)) or "bilinear"
    for key, owner in (("cap", "trilinear"), ("roundness", "menegotto-pinto")):
        if keys[key] and model != owner:
            keys[key].refuse(Message("spring-key-unused", key=key, model=owner))
    hardening = keys["hardening"].within("0 %", "99 %", RATIO)
    if hardening is None:
        hardening = 0.015 if model == "trilinear" else 0.0  # Katayama et al. (2003), table 4
    return Spring(
        stiffness=keys["stiffness"].within("0.001 N/mm", "1e9 kN/mm", STIFFNESS) or 1.0,
        yield_force=keys["yield_force"].within("0.001 N", "1e12 kN", FORCE) or 1.0,
        hardening=hardening,
        model=model,
        cap=keys["cap"].within("1", "100") or Spring.cap,
        roundness=keys["roundness"].within("5", "50") or Spring.roundness,
    )
