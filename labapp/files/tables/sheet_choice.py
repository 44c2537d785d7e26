"""Chooses one table in a file that has several: a sheet, a TDMS group or a MAT variable."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from labapp.domain.input_errors import InputError, Place, refusal
from labapp.files.tables.column_choice import is_counter
from labapp.files.tables.headings import measure_of
from labapp.files.tables.table import Table
from labapp.wording import Message

_OWN_SHEETS = {"samples", "cycles", "summary", "scans", "reversals"}
_SHORT = 30  # rows; a cover sheet or a list of dimensions has fewer
_SUMMARY = 100  # rows; a sheet with fewer gives way to one that is ten times as long
_DEFORMATIONS = {"length", "stroke", "strain", "drift"}
_FORCES = {"force", "stress", "moment"}


def pick_sheet(
    file: str, names: Sequence[str], wanted: str | None, read: Callable[[str], Table | None]
) -> Table:
    """Read the sheet ``wanted``, which is a name or a number from 1.

    If none is wanted, take the one that looks most like test data, with a warning if there was a
    choice. ``read`` gives the table of a sheet by name, or None if it has no numbers.
    """
    if wanted is None:
        name, table = _find_readings(names, read)
    else:
        name = _named(file, names, wanted)
        table = read(name)
    if table is None:
        raise refusal(Message("sheet-no-numbers", sheets=[name] if wanted else names), Place(file))
    warnings = table.warnings
    if wanted is None and len(names) > 1 and not set(names) <= _OWN_SHEETS:
        warnings += (Message("sheet-assumed", sheet=name, sheets=list(names)),)
    return replace(table, sheet=name, sheets=tuple(names), warnings=warnings)


def _named(file: str, names: Sequence[str], wanted: str) -> str:
    numbered = {str(number): name for number, name in enumerate(names, 1)}
    known = numbered | {name.casefold(): name for name in names} | {name: name for name in names}
    if (name := known.get(wanted, known.get(wanted.strip().casefold()))) is None:
        raise refusal(Message("sheet-not-found", sheet=wanted, sheets=list(names)), Place(file))
    return name


def _find_readings(
    names: Sequence[str], read: Callable[[str], Table | None]
) -> tuple[str, Table | None]:
    """The sheet that looks most like a test's readings; the first, among equals."""
    tables: dict[str, Table] = {}
    refused: dict[str, InputError] = {}
    for name in names:
        try:
            table = read(name)
        except InputError as error:
            refused[name] = error
            continue
        if table is not None:
            tables[name] = table
            if name == "samples" or (table.rows >= _SUMMARY and all(_signs(table))):
                tables = {name: table}
                break
    if not tables:
        if refused:
            raise next(iter(refused.values()))
        return "", None
    signs = {name: _signs(table) for name, table in tables.items()}
    longest = max((table.rows for name, table in tables.items() if any(signs[name])), default=0)

    def merit(name: str) -> tuple[bool, bool, bool, bool, int]:
        rows, (named, gradual) = tables[name].rows, signs[name]
        summary = rows < _SUMMARY and 10 * rows < longest
        likely = rows >= _SHORT and not summary and (named or gradual)
        return likely, named, rows >= _SHORT, likely and gradual, min(rows, _SHORT)

    best = max(tables, key=merit)
    unread = [
        Message("sheet-unread", sheet=name, reason=error.faults[0].message)
        for name, error in refused.items()
    ]
    return best, replace(tables[best], warnings=(*tables[best].warnings, *unread))


def _signs(table: Table) -> tuple[bool, bool]:
    """Whether the headings name a deformation and a force, and whether the numbers are a history.

    In a history, each reading is near the one before it. In a form, it is not.
    """
    indices = table.numeric()
    measures = {measure_of(table.columns[i].name, table.columns[i].unit) for i in indices}
    named = bool(measures & _DEFORMATIONS and measures & _FORCES)
    gradual = 0
    for index in indices:
        values = table.columns[index].values[:100_000]
        values = values[np.abs(values) < 1e30].astype(np.float64)
        if len(values) > 2 and not is_counter(table, index):
            gradual += bool(np.mean(np.diff(values) ** 2) < np.var(values))
    return named, gradual >= min(2, len(indices))
