"""A table to be exported, in the form that the writers of all formats take."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from labapp.files.tables.headings import heading
from labapp.files.tables.table import Progress, ignore_progress

FORMAT = 1
_CELLS_AT_ONCE = 500_000


@dataclass(frozen=True)
class SheetColumn:
    """One column of an exported table.

    ``values`` is an array of samples, or a list of numbers, texts, booleans and None.
    """

    name: str
    unit: str | None
    values: Any

    @property
    def is_array(self) -> bool:
        """Whether the values are a NumPy array of samples rather than a list."""
        return isinstance(self.values, np.ndarray)


@dataclass(frozen=True)
class Sheet:
    """A table to be exported: a name, and columns of equal length.

    For a record that is too long for memory, ``stream`` gives the rows in parts, and ``fields``
    only describes the columns.
    """

    name: str
    fields: tuple[SheetColumn, ...]
    stream: "Callable[[Progress], Iterable[Sheet]] | None" = None

    @property
    def rows(self) -> int:
        """The number of rows below the header."""
        return len(self.fields[0].values)

    def headings(self) -> list[str]:
        """``name [unit]`` for each column, no two with the same name."""
        names = unique_names([field.name for field in self.fields], " ")
        return [heading(name, field.unit) for name, field in zip(names, self.fields, strict=True)]

    def pieces(self, progress: Progress, cells: int = _CELLS_AT_ONCE) -> Iterator[list[Any]]:
        """The columns, a few rows at a time, so that no writer holds a second copy of them all."""
        for part in self.stream(progress) if self.stream else ():
            yield from part.pieces(ignore_progress, cells)
        step = max(1, cells // len(self.fields))
        for start in range(0, self.rows, step):
            progress(start / self.rows)
            yield [field.values[start : start + step] for field in self.fields]


def unique_names(names: Sequence[str], separator: str) -> list[str]:
    """Make names unique by appending ``separator`` and a number to each repeated one."""
    found: dict[str, None] = {}
    for name in names:
        candidate, number = name, 1
        while candidate in found:
            number += 1
            candidate = f"{name}{separator}{number}"
        found[candidate] = None
    return list(found)


def plain_values(values: Any) -> Any:
    """A column's values as a list."""
    if not isinstance(values, np.ndarray):
        return values
    # Through its shortest text, a 32-bit 0.1 shows as 0.1 and not as 0.100000001490116.
    return (values.astype(str).astype(float) if values.dtype == np.float32 else values).tolist()
