"""Reads and writes import files: YAML files that keep the import settings for a lab's data."""

import os
from pathlib import Path
from typing import Any

from labapp.domain.input_errors import refusal
from labapp.domain.protocol import ACCEPTANCES
from labapp.domain.quantities import (
    FORCE,
    LENGTH,
    RATIO,
    Deformation,
    Dimension,
    parse_deformation,
    parse_number,
    parse_quantity,
)
from labapp.domain.specimen import Specimen
from labapp.files.encoding import parse_encoding
from labapp.files.file_io import referenced_path, relative_path, write_text
from labapp.files.positions import column_position_keys, read_column_positions
from labapp.files.specimen.reader import read_specimen
from labapp.files.tables.settings import DropAt, ImportSettings, SignalSource
from labapp.files.tables.signals import check_unit
from labapp.files.yaml.edit import block
from labapp.files.yaml.tree import compose, plain
from labapp.files.yaml.values import FORMAT, Document, Value
from labapp.wording import Message

_KEYS = (
    "encoding",
    "sheet",
    "deformation",
    "force",
    "force_file",
    "trim",
    "specimen",
    "gate",
    "load_drop",
    "acceptance",
    "drop_at",
    "positions",
)
_MOST_SAMPLES = 10**12


def load_import(path: str | os.PathLike[str]) -> ImportSettings:
    """The settings in an import file. Paths in it are relative to its folder."""
    document = Document.read(Path(path))
    settings = read_import(document.root)
    document.finish()
    return settings


def read_import(value: Value) -> ImportSettings:
    """Read the keys of an import file, at its top or within a series file."""
    keys, folder = value.top_section("import", _KEYS), value.document.folder
    force_file = keys["force_file"].text()
    drop_at = keys["drop_at"].parsed(parse_drop_at)
    return ImportSettings(
        deformation=_source(keys["deformation"], "deformation", LENGTH),
        force=_source(keys["force"], "force", FORCE),
        encoding=keys["encoding"].parsed(parse_encoding),
        sheet=keys["sheet"].text(),
        force_file=None if force_file is None else referenced_path(folder, force_file),
        trim=_trim(keys["trim"]),
        specimen=read_specimen(keys["specimen"]),
        gate=keys["gate"].parsed(parse_gate),
        load_drop=keys["load_drop"].parsed(_threshold),
        acceptance=keys["acceptance"].choice(ACCEPTANCES),
        drop_at="auto" if drop_at is None else drop_at,
        positions=read_column_positions(keys["positions"]),
    )


def save_import(path: str | os.PathLike[str], settings: ImportSettings) -> None:
    """Write an import file. The specimen is embedded, so that the file can be copied alone."""
    keys = import_keys(settings, Path(path).parent)
    write_text(Path(path), block({"type": "import", "format": FORMAT, **keys}))


def import_keys(settings: ImportSettings, folder: Path) -> dict[str, Any]:
    """The keys that a file in ``folder`` needs for these settings."""
    gate = settings.gate
    content = {
        "encoding": settings.encoding,
        "sheet": settings.sheet,
        "deformation": _source_keys(settings.deformation),
        "force": _source_keys(settings.force),
        "force_file": settings.force_file and relative_path(settings.force_file, folder),
        "trim": settings.trim and [int(sample) for sample in settings.trim],
        "specimen": settings.specimen and _specimen_keys(settings.specimen),
        "gate": str(gate) if isinstance(gate, Deformation) else gate and float(gate),
        "load_drop": settings.load_drop and f"{settings.load_drop * 100:.12g} %",
        "acceptance": settings.acceptance,
        "drop_at": None if settings.drop_at == "auto" else settings.drop_at,
        "positions": column_position_keys(settings.positions) or None,
    }
    return {key: value for key, value in content.items() if value is not None}


def parse_gate(text: str) -> float | Deformation:
    """Parse a gate: a size such as ``0.05 mm``, or a number in the deformation's own unit."""
    number = parse_number(text)
    gate = parse_deformation(text) if number is None else number
    if (gate.value if isinstance(gate, Deformation) else gate) < 0:
        raise refusal(Message("gate-not-size", text=text))
    return gate


def parse_load_drop(text: str) -> float:
    """Parse ``15 %`` or ``15`` as the fraction 0.15. A bare ``0.1`` is ambiguous and refused."""
    number = parse_number(text)
    if number is not None and number < 1:
        raise refusal(Message("load-drop-not-percent", text=text))
    return _threshold(text if number is None else f"{text} %")


def parse_drop_at(text: str) -> DropAt:
    """Parse the place of a load drop that is set by hand: a sample, ``none`` or ``auto``."""
    word = text.strip().lower()
    if word in ("none", "auto"):
        return "none" if word == "none" else "auto"
    number = parse_number(word)
    if number is None or not 0 <= number <= _MOST_SAMPLES or number % 1:
        raise refusal(Message("drop-at-unreadable", text=text))
    return int(number)


def _threshold(text: str) -> float:
    fraction = round(parse_quantity(text, RATIO), 14)
    if not 0 < fraction < 1:
        raise refusal(Message("load-drop-not-percent", text=text))
    return fraction


def _source(value: Value, role: str, dimension: Dimension) -> SignalSource:
    if not value.is_mapping:
        return SignalSource(value.text())
    keys = value.section(["column", "formula", "unit", "flip", "offset"])
    if keys["column"] and keys["formula"]:
        keys["formula"].refuse(Message("column-and-formula"))

    def offset(text: str) -> float:
        number = parse_number(text)
        return parse_quantity(text, dimension) if number is None else number

    return SignalSource(
        column=keys["column"].text() or keys["formula"].text(),
        unit=keys["unit"].parsed(lambda unit: check_unit(unit, role)),
        flip=keys["flip"].flag(),
        offset=keys["offset"].parsed(offset) or 0.0,
    )


def _trim(value: Value) -> tuple[int, int] | None:
    if not value:
        return None
    if not value.is_list or len(value.items()) != 2:
        value.refuse(Message("trim-not-pair"))
        return None
    first, last = (item.count(0, _MOST_SAMPLES) for item in value.items())
    if first is None or last is None:
        return None
    if first > last:
        value.refuse(Message("pair-order", key=value.key))
    return first, last


def _source_keys(source: SignalSource) -> dict[str, Any] | None:
    keys = {
        "column": source.column,
        "unit": source.unit,
        "flip": bool(source.flip),
        "offset": float(source.offset),
    }
    return {key: value for key, value in keys.items() if value} or None


def _specimen_keys(specimen: Specimen) -> Any:
    if not specimen.text:
        raise refusal(Message("specimen-not-written", name=specimen.name))
    return plain(compose(specimen.text, specimen.name))
