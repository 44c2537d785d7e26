"""The kernel's state and tables, and the calls that move them on."""

import copy
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from labapp.analysis.kernel.state import HEADROOM, TABLES, Table, new_state
from labapp.domain.dataset import Samples
from labapp.domain.specimen import Specimen

_NO_DOUBLES = np.empty(0, np.float64)
_NO_SINGLES = np.empty(0, np.float32)


@cache
def load_kernel() -> Callable[..., int]:
    """The compiled loop. The first call in a process takes a second; the first ever, longer."""
    from labapp.analysis.kernel.loop import advance

    return advance  # type: ignore[no-any-return]


class Stream:
    """One pass over a test's samples with a fixed gate. ``stream[name]`` reads the state."""

    def __init__(self, specimen: Specimen | None, gate: float, load_drop: float) -> None:
        self._state = new_state()
        self._record = self._state[0]
        self._tables = [np.zeros(256, kind) for kind in TABLES.values()]
        self._state["gate"], self._state["drop"], self._state["exponent"] = gate, load_drop, 2
        if specimen is not None:
            self._state["earlier_offset"] = specimen.earlier.deformation
            self._state["yield_force"] = specimen.yield_force or 0
            self._state["stiffness"] = self._state["given_stiffness"] = specimen.stiffness or 0
            self._state["exponent"] = specimen.fatigue.m if specimen.fatigue else 2

    def __getitem__(self, name: str) -> Any:
        return self._record[name].tolist()

    def __setstate__(self, attributes: dict[str, Any]) -> None:
        # Pickling and copying would part the record from the array that it looks into.
        vars(self).update(attributes)
        self._record = self._state[0]

    @property
    def has_force(self) -> bool:
        """Whether any sample has brought a force."""
        return bool(self._record["has_force"] and self._record["forces"])

    def table(self, name: str, rows: int | None = None) -> Table:
        """A view of a table's used rows, or of its first ``rows``."""
        return self._tables[list(TABLES).index(name)][: self[name] if rows is None else rows]

    def feed(self, deformation: Samples, force: Samples | None) -> None:
        """Take arrays of one length, both float32 or both float64."""
        if force is None:
            force = np.broadcast_to(deformation.dtype.type(0), deformation.shape)
        else:
            self._record["has_force"] = 1
        if deformation.itemsize == 4:
            self._run((_NO_DOUBLES, _NO_DOUBLES, deformation, force), last=False)
        else:
            self._run((deformation, force, _NO_SINGLES, _NO_SINGLES), last=False)

    def finished(self) -> "Stream":
        """A copy in which the record has ended here."""
        ended = self.copy()
        ended._run((_NO_DOUBLES, _NO_DOUBLES, _NO_SINGLES, _NO_SINGLES), last=True)
        return ended

    def copy(self) -> "Stream":
        """A stream that goes on from here on its own."""
        twin = copy.copy(self)
        twin._state = self._state.copy()
        twin._record = twin._state[0]
        twin._tables = [
            _resized(table, self._needed(name) + HEADROOM)
            for name, table in zip(TABLES, self._tables, strict=True)
        ]
        return twin

    def _run(self, samples: tuple[Samples, ...], last: bool) -> None:
        advance, index = load_kernel(), 0
        while (index := advance(self._state, *samples, index, last, *self._tables)) >= 0:
            for place, name in enumerate(TABLES):
                if len(self._tables[place]) < self._needed(name):
                    self._tables[place] = _resized(self._tables[place], 2 * self._needed(name))

    def _needed(self, name: str) -> int:
        # One large swing can close every range of the residue at once.
        return int(self[name] + HEADROOM + (self["stacked"] if name == "counted" else 0))


def _resized(table: Table, rows: int) -> Table:
    resized = np.zeros(rows, table.dtype)
    kept = min(rows, len(table))
    # As bytes: numpy copies records field by field, many times more slowly.
    resized[:kept].view(np.uint8)[:] = table[:kept].view(np.uint8)
    return resized
