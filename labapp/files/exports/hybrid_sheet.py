"""The table of a hybrid test's time steps."""

from collections.abc import Iterable

import numpy as np

from labapp.domain.earthquake.hybrid_response import DRIFTS, HybridResponse, joined
from labapp.files.exports.sheet import Sheet, SheetColumn

_ENERGIES = ("input", "kinetic", "damping", "specimen", "other")
_COLUMNS = (
    *(("time", "s"), ("target", "mm"), ("deformation", "mm"), ("force", "kN")),
    *(("energy_error", None), ("ground", "m/s2")),
    *((f"{name}_energy", "kN·mm") for name in _ENERGIES),
)


def response_sheet(pieces: Iterable[HybridResponse]) -> Sheet:
    """A row for each time step of every hybrid step. A value that a step lacks is NaN."""
    runs = joined(pieces)
    width = max(run.rows.shape[1] for run in runs)
    padded = [
        np.pad(run.rows, ((0, 0), (0, width - run.rows.shape[1])), constant_values=np.nan)
        for run in runs
    ]
    names = [*_COLUMNS, *((f"drift_{storey + 1}", "mm") for storey in range(width - DRIFTS))]
    steps = [run.step + 1 for run in runs for _row in run.rows]
    columns = zip(names, np.concatenate(padded).T, strict=False)
    own = (
        SheetColumn(name, unit, np.ascontiguousarray(values)) for (name, unit), values in columns
    )
    return Sheet("response", (SheetColumn("step", None, steps), *own))
