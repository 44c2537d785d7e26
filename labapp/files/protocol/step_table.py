"""Reads columns of a table file that a protocol's step names."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from labapp.domain.dataset import Column
from labapp.domain.input_errors import InputError, Place, refusal
from labapp.files.tables.table import Table
from labapp.files.yaml.values import Value
from labapp.wording import Message


@contextmanager
def step_file(value: Value) -> Iterator[Path]:
    """Give the path that this value names. A fault in that file is told with both its places."""
    path = value.document.folder / (value.text() or "")
    if not os.path.exists(path):  # noqa: PTH110 - Path.exists raises for a name that is too long
        raise refusal(Message("reference-missing", file=str(path)))
    try:
        yield path
    except InputError as error:
        told = [Message("step-file-fault", fault=f.message, at=str(f.place)) for f in error.faults]
        raise InputError(*(refusal(message).faults[0] for message in told)) from None


def filled_rows(table: Table) -> NDArray[np.intp]:
    """The indices of the rows that hold any number."""
    return np.flatnonzero(np.any([np.isfinite(column.values) for column in table.columns], axis=0))


def whole_columns(table: Table, indices: Sequence[int]) -> tuple[list[Column], tuple[Message, ...]]:
    """These columns in the ``filled_rows``, and any warnings.

    The other rows are counted in a warning. A row that lacks only some of these columns' numbers
    is refused with its line.
    """
    rows, columns = filled_rows(table), [table.columns[index] for index in indices]
    for column in columns:
        if len(gaps := rows[~np.isfinite(column.values[rows])]):
            place = Place(table.file, table.line(int(gaps[0])))
            raise refusal(Message("column-gap", name=column.name), place)
    warnings = table.warnings
    if len(empty := np.setdiff1d(np.arange(table.rows), rows, assume_unique=True)):
        warnings += (Message("rows-not-data", count=len(empty), line=table.line(int(empty[0]))),)
    return [replace(column, values=column.values[rows]) for column in columns], warnings
