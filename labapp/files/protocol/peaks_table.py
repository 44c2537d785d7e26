"""Reads the column of a table file that a ``peaks`` step names."""

import math
from pathlib import Path
from typing import Any

from labapp.domain.dataset import Column
from labapp.domain.input_errors import InputError, Place, refusal
from labapp.domain.quantities import Deformation, parse_deformation
from labapp.files.protocol.step_table import step_file, whole_columns
from labapp.files.tables.reader import read_table
from labapp.files.yaml.values import Section
from labapp.wording import Message


def read_peaks(keys: Section) -> dict[str, Any]:
    """Return the column's ``values``, their ``unit``, and the table reader's ``warnings``."""
    with step_file(keys["file"]) as path:
        column, warnings = read_column(path, keys["column"].text())
    values = column.values.tolist()
    if not values:
        raise refusal(Message("step-peaks-still"))
    return {"values": tuple(values), "unit": _unit(keys, column), "warnings": warnings}


def read_column(path: Path, name: str | None) -> tuple[Column, tuple[Message, ...]]:
    """Read a table's column of this name or number, or else its only one; and any warnings."""
    table = read_table(path)
    if name is None and len(table.numeric()) != 1:
        raise refusal(Message("step-which-column", columns=table.listing()), Place(str(path)))
    index = table.numeric()[0] if name is None else table.find(name)
    (column,), warnings = whole_columns(table, [index])
    return column, warnings


def _unit(keys: Section, column: Column) -> Deformation:
    typed, headed = keys["unit"].text(), _size(column.unit)
    if typed is None:
        if headed is None:
            raise refusal(Message("step-column-unit", column=column.name))
        return headed
    try:
        unit = parse_deformation(f"1 {typed}")
    except InputError as error:
        raise error.at(keys["unit"].place) from None
    agrees = headed and headed.basis == unit.basis and math.isclose(headed.value, unit.value)
    # A bare % in a header leaves open whether it is strain or drift.
    completes = column.unit == "%" and unit.basis in ("strain", "drift") and unit.value == 0.01
    if column.unit and not (agrees or completes):
        differs = Message("step-unit-differs", given=typed, found=column.unit)
        raise refusal(differs, keys["unit"].place)
    return unit


def _size(unit: str | None) -> Deformation | None:
    try:
        return parse_deformation(f"1 {unit}") if unit else None
    except InputError:
        return None
