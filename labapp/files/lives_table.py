"""Reads a table of fatigue lives, with a row for each constant-amplitude test."""

import os
import re

import numpy as np
from numpy.typing import NDArray

from labapp.analysis.damage import Values
from labapp.analysis.fatigue_fit import FatiguePoint
from labapp.domain.input_errors import InputError, InputProblem, Place, refusal
from labapp.domain.quantities import normalised
from labapp.files.tables.headings import STRAIN_UNITS
from labapp.files.tables.reader import read_table
from labapp.files.tables.table import Table
from labapp.wording import Message

_MOST_LISTED = 20
_RUNOUT = re.compile(r"run[-_ ]?outs?\??|unbroken|censored|未破断", re.IGNORECASE)


def read_lives(
    path: str | os.PathLike[str], sheet: str | None = None, encoding: str | None = None
) -> tuple[list[FatiguePoint], list[Message]]:
    """Read the tests, and give the warnings about the table.

    The columns are ``strain_range`` and ``cycles``, and at will ``runout`` and ``plastic_range``.
    """
    table = read_table(path, sheet, encoding=encoding)
    strains = _strains(table, "strain_range")
    lives = table.columns[table.find("cycles")].values.astype(np.float64)
    has_plastic = set(table.matches("plastic_range")) & set(table.numeric())
    plastic = _strains(table, "plastic_range") if has_plastic else np.full(table.rows, np.nan)
    whole = np.isfinite(strains) & np.isfinite(lives)
    marks = _runout_marks(table, whole)
    problems = [
        InputProblem(problem, Place(table.file, table.line(row)))
        for row in np.flatnonzero(whole).tolist()
        if (problem := _problem(strains[row], lives[row], marks[row], plastic[row]))
    ]
    if problems:
        raise InputError(*problems[:_MOST_LISTED])
    rows = np.column_stack([strains, lives, marks, plastic])[whole].tolist()
    points = [
        FatiguePoint(strain, cycles, mark == 1, None if np.isnan(part) else part)
        for strain, cycles, mark, part in rows
    ]
    warnings = list(table.warnings)
    if incomplete := np.flatnonzero(np.isfinite(strains) != np.isfinite(lives)).tolist():
        lines = [table.line(row) for row in incomplete[:_MOST_LISTED]]
        warnings.append(Message("fit-rows-skipped", lines=lines))
    return points, warnings


def _strains(table: Table, name: str) -> Values:
    column = table.columns[table.find(name)]
    size = {"": 1.0, "%": 0.01, **STRAIN_UNITS}.get(normalised(column.unit or "").lower())
    if size is None:
        raise refusal(Message("fit-strain-unit", unit=column.unit), Place(table.file))
    return column.values.astype(np.float64) * size


def _runout_marks(table: Table, whole: NDArray[np.bool_]) -> Values:
    """Return the column ``runout``. A cell with no number is a failure only where 1s alone stand.

    A table holds no words, so anywhere else such a cell may be a "yes".
    """
    named = [c for c in table.columns if _RUNOUT.fullmatch(normalised(c.name))]
    if not named:
        return np.zeros(table.rows)
    marks = named[0].values.astype(np.float64)
    only_ones = (marks[whole] == 1).any() and not (marks[whole] == 0).any()
    return np.nan_to_num(marks) if only_ones else marks


def _problem(strain: float, cycles: float, mark: float, plastic: float) -> Message | None:
    if strain >= 1:
        return Message("fit-strain-too-large", value=float(strain))
    if strain <= 0 or cycles <= 0:
        return Message("fit-bad-tests")
    if mark not in (0, 1):
        return Message("fit-runout-mark")
    if plastic < 0 or plastic >= strain:
        return Message("fit-plastic-range")
    return None
