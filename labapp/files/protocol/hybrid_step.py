"""Reads a protocol's ``hybrid`` step: a structure and its earthquake, or a port for OpenSees."""

from typing import Any

from labapp.domain.earthquake.ground_motion import Motion
from labapp.domain.earthquake.hybrid import Serving
from labapp.domain.earthquake.response import Progress
from labapp.domain.earthquake.structure import PierStructure, ShearFrame, Structure
from labapp.domain.input_errors import refusal
from labapp.domain.quantities import FORCE, LENGTH, TIME, Dimension
from labapp.domain.specimen import Specimen
from labapp.files.protocol.rehearsal_table import read_rehearsal
from labapp.files.protocol.response_step import parse_gate, parse_similitude, read_earthquake
from labapp.files.structure import MOST_STOREYS, read_structure
from labapp.files.yaml.values import Section, Value
from labapp.mechanics.dynamics.response import response_of
from labapp.mechanics.hybrid.substructure import nominal_yield, substructure
from labapp.planning.response_peaks import PeakThreshold
from labapp.planning.steps.general_kinds import SERVING_KEYS, SILENT, UNITS_KEYS
from labapp.wording import Message, of_file

_MOST_SHARES = 12  # two nodes of six degrees of freedom


def read_hybrid(
    keys: Section, specimen: Specimen | None, progress: Progress | None
) -> dict[str, Any] | None:
    """Return the step's values; None if it has a problem. Raises ``InputError`` for some."""
    problems = keys.whole.document.problems
    before, serving = len(problems), {key.name for key in SERVING_KEYS}
    for name, value in keys.values.items():
        if name != "similitude" and (name in serving) != bool(keys["serve"]):
            code = "hybrid-key-not-served" if keys["serve"] else "hybrid-key-served"
            value.refuse(Message(code, key=name))
    if specimen is None or specimen.stiffness is None:
        raise refusal(Message("hybrid-needs-yield"))
    values = _serving(keys, specimen) if keys["serve"] else _shaking(keys, specimen, progress)
    return values if len(problems) == before else None


def _shaking(keys: Section, specimen: Specimen, progress: Progress | None) -> dict[str, Any] | None:
    before = len(keys.whole.document.problems)
    structure, motion = read_structure(keys["structure"]), read_earthquake(keys)
    similitude = keys["similitude"].parsed(parse_similitude)
    gate = keys["gate"].parsed(lambda text: parse_gate(text, specimen))
    storey = keys["storey"].count(most=MOST_STOREYS)
    if isinstance(structure, PierStructure) and not keys["similitude"]:
        keys.whole.refuse(Message("similitude-needed"))
    if structure is None or motion is None or len(keys.whole.document.problems) > before:
        return None
    warnings = [*motion.all_warnings()]
    storey = _storey(structure, motion, storey, progress, warnings)
    shaking, unlike = substructure(structure, motion, specimen, similitude or 1.0, storey)
    warnings += unlike
    if isinstance(structure, ShearFrame) and structure.caution:
        warnings.append(Message("structure-caution", text=of_file(structure.caution)))
    return {"leader": shaking, "gate": gate or PeakThreshold(), "warnings": tuple(warnings)}


def _storey(
    structure: Structure,
    motion: Motion,
    storey: int | None,
    progress: Progress | None,
    warnings: list[Message],
) -> int:
    """The storey asked for, or else that whose dampers work hardest, as in a ``response`` step."""
    if not isinstance(structure, ShearFrame):
        if storey is not None:
            raise refusal(Message("storey-not-frame"))
        return 1
    if storey is not None and storey > len(structure.storeys):
        raise refusal(Message("storey-unknown", storey=storey, storeys=len(structure.storeys)))
    damped = [number for number, one in enumerate(structure.storeys, 1) if one.dampers]
    if storey is None and len(damped) > 1:
        storey = response_of(structure, motion, progress).chosen_storey()
        warnings.append(Message("hybrid-storey-chosen", storey=storey))
    return storey or next(iter(damped), 1)


def _serving(keys: Section, specimen: Specimen) -> dict[str, Any] | None:
    port, units = keys["serve"].count(1024, 65535), keys["units"]
    given = units.section(UNITS_KEYS, ("length", "force"))
    length, force = _unit(given["length"], LENGTH), _unit(given["force"], FORCE)
    silent = keys["timeout"].within("1 s", "86400 s", TIME) or SILENT
    shares = [share.number() or 0.0 for share in keys["shares"].items()]
    if keys["shares"].is_list and not (any(shares) and len(shares) <= _MOST_SHARES):
        keys["shares"].refuse(Message("hybrid-shares", most=_MOST_SHARES))
    scale = keys["similitude"].parsed(parse_similitude) or 1.0
    if scale == "yield":
        keys["similitude"].refuse(Message("hybrid-served-by-yield"))
    elif port and length and force:
        serving = Serving(port, length * scale, force * scale**2, silent, tuple(shares))
        if not keys["rehearsal"]:
            return {"leader": serving, "recorded": None, "warnings": ()}
        with keys["rehearsal"].collecting():
            found = read_rehearsal(keys["rehearsal"], serving, scale, nominal_yield(specimen))
            return {"leader": found.serving, "recorded": found.response, "warnings": found.warnings}
    return None


def _unit(value: Value, dimension: Dimension) -> float | None:
    name = value.text()
    factor = dimension.factor(name) if name else None
    if name and factor is None:
        value.refuse(Message("hybrid-unit-unknown", unit=name, units=list(dimension.units)))
    return factor
