"""Takes the deformation or the force from a table: a column or formula, its unit and its sign."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from labapp.domain.dataset import Column, Samples
from labapp.domain.formula import Formula, parse_formula
from labapp.domain.input_errors import InputError, Place, refusal
from labapp.files.tables.column_choice import guess_column
from labapp.files.tables.headings import heading, internal_unit, is_unit, measure_of
from labapp.files.tables.settings import SignalSource
from labapp.files.tables.table import Table
from labapp.wording import Message

USUAL_UNITS = {
    "deformation": ["mm", "cm", "m", "in", "% strain", "rad"],
    "force": ["kN", "N", "tf", "kip", "MPa", "kN·m"],
}
_MOST_CHOICES = 6
_OVERFLOW = 1e30  # SCPI instruments report 9.9E37


@dataclass(frozen=True)
class Signal:
    """The deformation or the force, converted to mm or kN where its unit allows that.

    ``used`` has the indices of the table's columns that it was computed from.
    """

    column: Column
    used: frozenset[int]
    warnings: tuple[Message, ...] = ()


def read_signal(
    table: Table, source: SignalSource, role: str, taken: frozenset[int] = frozenset()
) -> Signal | None:
    """Take the ``deformation`` or the ``force`` from a table; None if it has no force.

    ``taken`` are the columns already used for the other role.
    """
    warnings: list[Message] = []
    if source.column is not None:
        column, used = _column_or_formula(table, source.column)
    elif (guess := guess_column(table, role, taken)).index is not None:
        column, used = _column_without_overflows(table, guess.index), frozenset([guess.index])
        warnings += [guess.warning] if guess.warning else []
    elif role == "deformation" or guess.candidates:
        raise _ambiguous(table, role, guess.candidates, taken)
    else:
        return None
    if source.unit is not None:
        column = replace(column, unit=check_unit(source.unit, role))
    if column.unit is None:
        code = "deformation-no-unit" if role == "deformation" else "force-no-unit"
        warnings.append(Message(code, name=column.name))
    elif column.unit.lower() in ("t", "ton", "tons"):
        warnings.append(Message("ton-assumed", name=heading(column.name, column.unit)))
    column = in_internal_unit(column)
    if column.unit == ("kN" if role == "deformation" else "mm"):
        warnings.append(Message("column-wrong-kind", name=column.name, unit=column.unit))
    if source.flip:
        column = replace(column, values=0.0 - column.values)
    if source.offset:
        column = replace(column, values=column.values + np.float64(source.offset))
    return Signal(column, used, tuple(warnings))


def columns_named(table: Table, source: SignalSource) -> frozenset[int]:
    """The indices of the columns that a source names."""
    if source.column is None:
        return frozenset()
    formula = _formula(table, source.column)
    return frozenset(_find(table, name) for name in (formula.names if formula else [source.column]))


def in_internal_unit(column: Column) -> Column:
    """Convert a column of length to mm and one of force to kN. Others keep their unit."""
    unit, factor = internal_unit(column.unit)
    values = column.values if factor == 1 else column.values * np.float64(factor)
    return Column(column.name, unit, values)


def check_unit(unit: str, role: str) -> str:
    """Return the unit if it is known and suits the role; otherwise refuse it."""
    measure = measure_of("", unit)
    fits = ("length", "strain", "drift") if role == "deformation" else ("force", "stress", "moment")
    if not is_unit(unit) or measure not in (None, *fits):
        raise refusal(Message("unit-unknown", unit=unit, known=USUAL_UNITS[role]))
    return unit


def _ambiguous(
    table: Table, role: str, candidates: tuple[int, ...], taken: frozenset[int]
) -> InputError:
    """The refusal that names the columns which could be meant.

    Its value ``choices`` has the answers to offer, each as roles and column numbers in turn.
    """
    choices: list[list[str | int]] = []
    for index in candidates[:_MOST_CHOICES]:
        forces: tuple[int, ...] = ()
        if role == "deformation" and not taken:
            force = guess_column(table, "force", frozenset([index]))
            forces = force.candidates if force.index is None else (force.index,)
        own: list[str | int] = [role, index + 1]
        choices += [[*own, "force", other + 1] for other in forces] or [own]
    values = {"columns": table.listing(candidates), "choices": choices[:_MOST_CHOICES]}
    if role == "deformation":
        return table.column_refusal(Message("deformation-ambiguous", **values))
    return table.column_refusal(Message("force-ambiguous", **values))


def _column_or_formula(table: Table, text: str) -> tuple[Column, frozenset[int]]:
    if (formula := _formula(table, text)) is None:
        index = _find(table, text)
        return _column_without_overflows(table, index), frozenset([index])
    indices = {name: _find(table, name) for name in formula.names}
    parts = {name: _column_without_overflows(table, index) for name, index in indices.items()}
    return formula_column(formula, parts), frozenset(indices.values())


def formula_column(formula: Formula, parts: Mapping[str, Column]) -> Column:
    """Work a formula out on the columns that it names, of which there is at least one."""
    if len({part.unit for part in parts.values()}) > 1:
        parts = {name: in_internal_unit(part) for name, part in parts.items()}
    units = {part.unit for part in parts.values()}
    arrays = {name: part.values.astype(np.float64) for name, part in parts.items()}
    with np.errstate(all="ignore"):
        values = np.broadcast_to(formula(arrays), next(iter(arrays.values())).shape).copy()
        doubled = formula({name: 2 * array[:1000] for name, array in arrays.items()})
        # A ratio or a product of columns does not have their unit.
        linear = np.allclose(doubled, 2 * values[:1000], equal_nan=True)
    return Column(formula.text, units.pop() if len(units) == 1 and linear else None, values)


def _formula(table: Table, text: str) -> Formula | None:
    """The text as a formula, unless it is a column's name or a plain mistake for one."""
    if table.matches(text):
        return None
    try:
        formula = parse_formula(text)
    except InputError as error:
        if re.search(r"[+*]|\).*/", text):
            raise error.at(Place(table.file)) from None
        return None
    return formula if formula.names and formula.names != (text,) else None


def _find(table: Table, name: str) -> int:
    numbered = re.fullmatch(r"c([0-9]+)", name)
    return table.find(numbered.group(1) if numbered and not table.matches(name) else name)


def _column_without_overflows(table: Table, index: int) -> Column:
    column = table.columns[index]
    return column if table.record else replace(column, values=without_overflows(column.values))


def without_overflows(values: Samples) -> Samples:
    """Replace a logger's out-of-range values (9.9E37, or an outlying 99999) with NaN."""
    if not len(values):
        return values
    ends = [abs(float(np.fmin.reduce(values))), abs(float(np.fmax.reduce(values)))]
    if max(ends) >= _OVERFLOW:
        return without_overflows(np.where(np.abs(values) >= _OVERFLOW, np.nan, values))
    if re.fullmatch(r"9{3,}\.(0|9+)", repr(far := max(ends))) and far > 999:
        others = np.where(np.abs(values) == far, np.nan, values)
        if np.fmax.reduce(np.abs(others)) < far / 2:
            return others
    return values
