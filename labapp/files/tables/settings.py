"""The import settings: the user's choices that turn a file's table into a dataset."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from labapp.domain.dataset import Position
from labapp.domain.quantities import Deformation
from labapp.domain.specimen import Specimen

DropAt = int | Literal["none", "auto"]


@dataclass(frozen=True)
class SignalSource:
    """Says how the deformation or the force is taken from a table.

    The value is ±(column in mm or kN) + offset. ``column`` is a name, a number from 1, or a
    formula; if it is None, labapp recognises the column. ``unit`` is that of the numbers in the
    file, and overrides the file's own.
    """

    column: str | None = None
    unit: str | None = None
    flip: bool = False
    offset: float = 0.0


@dataclass(frozen=True)
class ImportSettings:
    """All the choices for reading one file. A None takes the record's value or the default.

    ``trim`` is the first and last sample to keep, from 0. ``force_file`` is a second file that has
    the force, as OpenSees writes it. A ``gate`` that is a plain number is in the unit in which the
    deformation is shown. ``load_drop`` is a fraction. ``encoding`` is Python's name for the
    encoding of a text file. ``acceptance`` names the criteria for the verdict. ``drop_at`` sets the
    load drop by hand at a sample, counted as for ``trim``, or clears it. ``positions`` place
    columns, each given by its name or its number from 1, along the specimen.
    """

    deformation: SignalSource = field(default_factory=SignalSource)
    force: SignalSource = field(default_factory=SignalSource)
    sheet: str | None = None
    force_file: Path | None = None
    trim: tuple[int, int] | None = None
    specimen: Specimen | None = None
    gate: float | Deformation | None = None
    load_drop: float | None = None
    encoding: str | None = None
    acceptance: str | None = None
    drop_at: DropAt = "auto"
    positions: tuple[Position, ...] = ()

    def input_files(self, *paths: str | os.PathLike[str]) -> list[Path]:
        """These files and the force file, if there is one. No export may overwrite them."""
        return [Path(path) for path in (*paths, self.force_file) if path]
