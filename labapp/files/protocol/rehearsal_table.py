"""Reads what an OpenSees model did with a spring in the specimen's place, and checks its units."""

from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from labapp.domain.dataset import Column
from labapp.domain.earthquake.hybrid import MOST_STEPS, NEAR_YIELD, UNLIKE, Serving
from labapp.domain.input_errors import Place, refusal
from labapp.domain.quantities import FORCE, LENGTH, TIME
from labapp.files.protocol.step_table import filled_rows, step_file, whole_columns
from labapp.files.tables.reader import read_table
from labapp.files.tables.table import Table
from labapp.files.yaml.values import Value
from labapp.mechanics.dynamics.newmark import Array
from labapp.mechanics.hybrid.rehearsal import RehearsedResponse
from labapp.mechanics.hybrid.replaced_spring import ReplacedSpring, replaced_spring
from labapp.wording import Message

_WRONG = 2.0  # times the specimen's stiffness or strength; the nearest units differ by 2.2
_DIMENSIONS = (TIME, LENGTH, FORCE)  # of the columns, unless their units give another order
_ROUNDING = 1.01  # times the yield force, which a spring just at its yield may carry
_FAINT = 0.05  # mm
_USUAL_UNITS = tuple(product(("mm", "cm", "m", "in", "ft"), ("kN", "N", "tf", "kgf", "kip", "lbf")))


class RecordedRehearsal(NamedTuple):
    """The step with the analysis's time steps, and the spring's response in each of them."""

    serving: Serving
    response: RehearsedResponse
    warnings: tuple[Message, ...]


def read_rehearsal(
    value: Value, serving: Serving, similitude: float, at_yield: tuple[float, float]
) -> RecordedRehearsal:
    """Read the file that ``value`` names. ``at_yield`` is the specimen's force and deformation.

    It is refused if the spring, in the step's units, is far from the specimen.
    """
    units = (1.0, serving.length / similitude, serving.force / similitude**2)
    with step_file(value) as path:
        (time, deformation, force), warnings = _history(path, units)
        if (spring := replaced_spring(deformation, force)) is None:
            raise refusal(Message("rehearsal-no-stiffness"), Place(str(path)))
    warnings += _compared(spring, serving, similitude, at_yield)
    step = float(time[-1] - time[0]) / (len(time) - 1)
    if not time[-1] / step < MOST_STEPS + 0.5:
        raise refusal(Message("rehearsal-too-long", most=MOST_STEPS))
    times = np.linspace(0.0, time[-1], round(time[-1] / step) + 1)
    deformation = np.interp(times, time, deformation * serving.length, left=0.0)
    force = np.interp(times, time, force * serving.force, left=0.0)
    if (peak := float(np.abs(deformation).max())) < _FAINT:
        raise refusal(Message("rehearsal-faint", peak=peak))
    strong = times[np.abs(deformation) >= NEAR_YIELD / 2 * at_yield[1]]
    serving = replace(
        serving,
        steps=len(times) - 1,
        time_step=float(times[1]),
        strong_from=float(strong[0]) if len(strong) else None,
    )
    response = RehearsedResponse(deformation, force, np.empty((len(times), 0)))
    return RecordedRehearsal(serving, response, warnings)


def _history(path: Path, units: tuple[float, ...]) -> tuple[list[Array], tuple[Message, ...]]:
    """The file's time, deformation and force, and any warnings. ``units`` are in s, mm and kN."""
    table = read_table(path)
    if len(table.numeric()) != len(units) or len(filled_rows(table)) < 2:
        found = Message("rehearsal-columns", columns=len(table.numeric()), rows=table.rows)
        raise refusal(found, Place(table.file))
    columns, warnings = whole_columns(table, table.numeric())
    headed = [c for dimension in _DIMENSIONS for c in columns if dimension.factor(c.unit or "")]
    columns = headed if len(headed) == len(columns) else columns
    for column, dimension, unit in zip(columns, _DIMENSIONS, units, strict=True):
        if column.unit and not np.isclose(dimension.factor(column.unit) or 0.0, unit):
            differs = Message("rehearsal-unit-differs", name=column.name, unit=column.unit)
            raise refusal(differs, Place(table.file))
    _check_time(table, columns[0])
    return [column.values.astype(float) for column in columns], warnings


def _check_time(table: Table, time: Column) -> None:
    back = np.flatnonzero(np.diff(time.values, prepend=0.0) < 0)
    if len(back) or time.values[-1] == time.values[0]:
        row = filled_rows(table)[back[0] if len(back) else 1]
        raise refusal(Message("rehearsal-time"), Place(table.file, table.line(int(row))))


def _compared(
    spring: ReplacedSpring, serving: Serving, similitude: float, at_yield: tuple[float, float]
) -> tuple[Message, ...]:
    """Warn of a spring that is unlike the specimen, and refuse one that is very unlike it."""
    specimen = (at_yield[0] / at_yield[1], at_yield[0])
    said = spring.in_units(serving.length, serving.force)
    difference = said.difference(*specimen)
    # A spring that stays elastic where the specimen would yield may be in far smaller units.
    if difference < UNLIKE and (spring.yielded or said.strength < _ROUNDING * at_yield[0]):
        return ()
    found = Message(
        "rehearsal-unlike" if spring.yielded else "rehearsal-unlike-elastic",
        stiffness=float(f"{said.stiffness:.4g}"),
        strength=float(f"{said.strength:.3g}"),
        own_stiffness=specimen[0],
        own_strength=specimen[1],
    )
    if difference < _WRONG:
        return (Message("rehearsal-uncertain", found=found),)
    sizes = {
        (length, force): (LENGTH.units[length] * similitude, FORCE.units[force] * similitude**2)
        for length, force in _USUAL_UNITS
    }
    fitting = [
        u for u, size in sizes.items() if spring.in_units(*size).difference(*specimen) < UNLIKE
    ]
    if len(fitting) == 1:
        length, force = fitting[0]
        raise refusal(Message("rehearsal-other-units", found=found, length=length, force=force))
    raise refusal(Message("rehearsal-wrong", found=found))
