"""A table on its way to a file."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from labapp.files.tables.headings import heading
from labapp.files.tables.table import Progress, quietly

FORMAT = 1
_CELLS_AT_ONCE = 500_000


@dataclass(frozen=True)
class Field:
    """A column: an array of samples, or a list of numbers, text, truth values and None."""

    name: str
    unit: str | None
    values: Any

    @property
    def is_array(self) -> bool:
        """Whether it holds samples."""
        return isinstance(self.values, np.ndarray)


@dataclass(frozen=True)
class Sheet:
    """Named columns of equal length.

    With ``stream``, the fields only describe the columns, and the rows come from it in parts.
    """

    name: str
    fields: tuple[Field, ...]
    stream: "Callable[[Progress], Iterable[Sheet]] | None" = None

    @property
    def rows(self) -> int:
        """The number of rows below the header."""
        return len(self.fields[0].values)

    def headings(self) -> list[str]:
        """``name [unit]`` for each column, no two with the same name."""
        names = distinct([field.name for field in self.fields], " ")
        return [heading(name, field.unit) for name, field in zip(names, self.fields, strict=True)]

    def pieces(self, progress: Progress, cells: int = _CELLS_AT_ONCE) -> Iterator[list[Any]]:
        """The columns, a few rows at a time, so that no writer holds a second copy of them all."""
        for part in self.stream(progress) if self.stream else ():
            yield from part.pieces(quietly, cells)
        step = max(1, cells // len(self.fields))
        for start in range(0, self.rows, step):
            progress(start / self.rows)
            yield [field.values[start : start + step] for field in self.fields]


def distinct(names: Sequence[str], joint: str) -> list[str]:
    """The names, with a number after each that was used before."""
    found: dict[str, None] = {}
    for name in names:
        candidate, number = name, 1
        while candidate in found:
            number += 1
            candidate = f"{name}{joint}{number}"
        found[candidate] = None
    return list(found)
