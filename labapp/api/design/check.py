"""Checks any of the YAML files that people write, and finds out its type."""

import difflib
import os
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Literal, get_args

from labapp.api.design.protocols import load_protocol, preview
from labapp.domain.earthquake.structure import PierStructure
from labapp.domain.input_errors import InputError, InputProblem, Place, refusal
from labapp.domain.pier.capacity import range_warnings
from labapp.domain.quantities import normalised
from labapp.domain.rig import Rig
from labapp.files.bundled import Bundle, bundled
from labapp.files.protocol.reader import SpecimenChoice
from labapp.files.specimen.reader import load_specimen
from labapp.files.yaml.values import Document
from labapp.planning.design_checks.pier_warnings import design_warnings
from labapp.wording import Message

FileType = Literal["protocol", "specimen", "structure", "rig", "import", "sensors", "series"]

# The keys from which the type is inferred, where a file does not state it.
_TYPICAL_KEYS: dict[FileType, set[str]] = {
    "protocol": {"steps", "rate", "first", "stop", "end", "test", "inspect"},
    "rig": {"devices", "channels", "actuators", "control", "guards", "scan", "channel_table"},
    "structure": {"period", "damping", "yield_strength", "storeys", "mass"},
    "specimen": {"kind", "length", "area", "yield_force", "yield_deformation", "fatigue"},
    "import": {"deformation", "force", "force_file", "trim", "sheet", "drop_at"},
    "series": {"tests", "figures"},
    "sensors": {"sensors"},
}


@dataclass(frozen=True)
class FileCheck:
    """The problems and warnings of one file. ``type`` is None if it could not be told."""

    file: str
    type: FileType | None
    problems: tuple[InputProblem, ...] = ()
    warnings: tuple[InputProblem, ...] = ()


def check_file(
    name: str | os.PathLike[str], rig: Rig | None = None, specimen: SpecimenChoice = None
) -> FileCheck:
    """Check a file or a bundled name. ``rig`` and ``specimen`` apply to a protocol."""
    path, kind = _find(name), None
    try:
        kind = file_type(path)
        return FileCheck(str(name), kind, warnings=tuple(_load(kind, path, rig, specimen)))
    except InputError as error:
        return FileCheck(str(name), kind, error.at(Place(str(path))).faults)


def file_type(path: Path) -> FileType:
    """Return a YAML file's ``type``. If it states none, infer the type from its keys."""
    document = Document.read(path)
    keys = {normalised(key): value for key, value in document.root.entries().items()}
    if "type" in keys and (stated := keys["type"].choice(list(_TYPICAL_KEYS))):
        return stated
    if "type" in keys or not document.root.is_mapping:
        document.finish()
    stated_kind = normalised(keys["kind"].text() or "").lower() if "kind" in keys else None
    if "steps" in keys:
        return "protocol"
    if "tests" in keys:
        return "series"
    if "devices" in keys:
        return "rig"
    # A pier is a specimen, or with its damping a structure.
    if stated_kind in ("oscillator", "frame") or (stated_kind and "damping" in keys):
        return "structure"
    votes = {
        kind: sum(bool(difflib.get_close_matches(key.lower(), typical, 1, 0.8)) for key in keys)
        for kind, typical in _TYPICAL_KEYS.items()
    }
    best = max(votes, key=votes.__getitem__)
    if not votes[best]:
        raise refusal(Message("check-type-unknown", types=get_args(FileType)), Place(str(path), 1))
    return best


def bundled_titles(kind: Bundle) -> dict[str, str]:
    """Return the ``name`` inside each bundled file of one kind, by its bundled name."""
    titles = {}
    for name, path in bundled(kind).items():
        title = Document.read(path).root.entries().get("name")
        titles[name] = (title.text() if title else None) or name
    return titles


def _find(name: str | os.PathLike[str]) -> Path:
    if not os.path.exists(name):  # noqa: PTH110 - Path.exists raises for a name that is too long
        for kind in get_args(Bundle):
            if found := bundled(kind).get(str(name)):
                return found
    return Path(name)


def _load(
    kind: FileType, path: Path, rig: Rig | None, specimen: SpecimenChoice
) -> list[InputProblem]:
    """Read the file as its type, and give its warnings. A reader is imported only if needed."""
    if kind == "protocol":
        return preview(load_protocol(path, specimen), rig).notices
    if kind == "specimen":
        return _at(path, design_warnings(load_specimen(path)))
    if kind == "structure":
        from labapp.files.structure import load_structure

        structure = load_structure(path)
        if isinstance(structure, PierStructure):
            return _at(path, range_warnings(structure.pier))
    elif kind == "series":
        from labapp.api.series.checking import check_series

        check_series(path)
    elif kind == "rig":
        from labapp.files.rig.reader import load_rig

        return _at(path, load_rig(path).sensor_warnings(date.today()))
    elif kind == "sensors":
        from labapp.files.sensors.library import check_library

        return [
            InputProblem(warning, entry.place)
            for entry in check_library(path)
            for warning in (entry.sensor.warnings(date.today()) if entry.sensor else ())
        ]
    else:
        from labapp.files.tables.import_file import load_import

        load_import(path)
    return []


def _at(path: Path, warnings: list[Message]) -> list[InputProblem]:
    return [InputProblem(warning, Place(str(path))) for warning in warnings]
