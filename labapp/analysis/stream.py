"""The kernel's state and tables, and the calls that move them on."""

import copy
from collections.abc import Callable
from ctypes import CFUNCTYPE, c_int64, c_void_p
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from labapp.analysis.kernel.state import HEADROOM, TABLES, Table, new_state
from labapp.domain.dataset import Samples
from labapp.domain.specimen import Specimen
from labapp.machine_code import kernel

_PIECE = 32_768  # scattered samples gathered at a time; they fit the processor's cache
_ZEROS = np.zeros(_PIECE)  # zero in either precision
_MOST_GROWTH = 32  # rows that are never written cost no memory


@cache
def load_kernel() -> Callable[..., int]:
    """The compiled loop. The first call ever on a PC compiles it, which takes seconds."""
    sources = (Path(__file__).parent / "kernel").glob("*.py")
    prototype = CFUNCTYPE(c_int64, *[c_void_p] * 4, *[c_int64] * 4)
    return kernel("analysis", sources, _build, prototype)  # type: ignore[no-any-return]


def _build(cache: bool) -> Any:
    from labapp.analysis.kernel.loop import build

    return build(cache)


class Stream:
    """One pass over a test's samples with a fixed gate. ``stream[name]`` reads the state."""

    def __init__(self, specimen: Specimen | None, gate: float, load_drop: float) -> None:
        self._state = new_state()
        self._tables = [np.zeros(256, kind) for kind in TABLES.values()]
        self._locate()
        self._state["gate"], self._state["drop"], self._state["exponent"] = gate, load_drop, 2
        if specimen is not None:
            self._state["earlier_offset"] = specimen.earlier.deformation
            self._state["yield_force"] = specimen.yield_force or 0
            self._state["stiffness"] = self._state["given_stiffness"] = specimen.stiffness or 0
            self._state["exponent"] = specimen.fatigue.m if specimen.fatigue else 2

    def __getitem__(self, name: str) -> Any:
        return self._record[name].tolist()

    def __getstate__(self) -> dict[str, Any]:
        # Addresses, and the record that looks into the state, do not survive pickling or copying.
        return {"_state": self._state, "_tables": self._tables}

    def __setstate__(self, attributes: dict[str, Any]) -> None:
        vars(self).update(attributes)
        self._locate()

    @property
    def has_force(self) -> bool:
        """Whether any sample has brought a force."""
        return bool(self._record["has_force"] and self._record["forces"])

    def table(self, name: str, rows: int | None = None) -> Table:
        """A view of a table's used rows, or of its first ``rows``."""
        return self._tables[list(TABLES).index(name)][: self[name] if rows is None else rows]

    def feed(self, deformation: Samples, force: Samples | None) -> None:
        """Take arrays of one length, both float32 or both float64."""
        if force is not None:
            self._record["has_force"] = 1
            if deformation.flags.c_contiguous and force.flags.c_contiguous:
                self._run(deformation, force)
                return
        for start in range(0, len(deformation), _PIECE):
            piece = slice(start, start + _PIECE)
            forces = _ZEROS if force is None else np.ascontiguousarray(force[piece])
            self._run(np.ascontiguousarray(deformation[piece]), forces)

    def finished(self) -> "Stream":
        """A copy in which the record has ended here."""
        return self.copy().finish()

    def finish(self) -> "Stream":
        """End the record here. No sample may follow."""
        self._run(_ZEROS[:0], _ZEROS, last=True)
        return self

    def copy(self) -> "Stream":
        """A stream that goes on from here on its own."""
        twin = copy.copy(self)
        twin._state = self._state.copy()
        twin._tables = [
            _resized(table, self._needed(name) + HEADROOM)
            for name, table in zip(TABLES, self._tables, strict=True)
        ]
        twin._locate()
        return twin

    def _locate(self) -> None:
        """Note where the state and the tables lie, which is all that the kernel is told of them."""
        arrays = [self._state, *self._tables]
        self._record = self._state[0]
        self._places = (c_void_p * len(arrays))(*(array.ctypes.data for array in arrays))
        self._rows = (c_int64 * len(arrays))(*map(len, arrays))

    def _run(self, deformation: Samples, force: Samples, last: bool = False) -> None:
        advance, index = load_kernel(), 0
        single = deformation.itemsize == 4
        samples = (deformation.ctypes.data, force.ctypes.data, len(deformation), single)
        while (index := advance(self._places, self._rows, *samples, index, last)) >= 0:
            self._enlarge(len(deformation) - index)

    def _enlarge(self, ahead: int) -> None:
        """Make room in the full tables for so many more samples, if they fill as they have."""
        growth = min(2 + ahead // max(self["samples"], 1), _MOST_GROWTH)
        for place, name in enumerate(TABLES):
            if len(self._tables[place]) < (needed := self._needed(name)):
                self._tables[place] = _resized(self._tables[place], growth * needed)
        self._locate()

    def _needed(self, name: str) -> int:
        # One large swing can close every range of the residue at once.
        return int(self[name] + HEADROOM + (self["stacked"] if name == "counted" else 0))


def _resized(table: Table, rows: int) -> Table:
    resized = np.zeros(rows, table.dtype)
    kept = min(rows, len(table))
    # As bytes: numpy copies records field by field, many times more slowly.
    resized[:kept].view(np.uint8)[:] = table[:kept].view(np.uint8)
    return resized
