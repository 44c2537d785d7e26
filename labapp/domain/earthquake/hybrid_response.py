"""The response of a hybrid test's structure, as a record keeps it: a row for each time step."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

TIME, TARGET, DEFORMATION, FORCE, ERROR, GROUND, INPUT, KINETIC, DAMPING, SPECIMEN, OTHERS = range(
    11
)
DRIFTS = 11
"""The columns. From ``GROUND`` on, they exist only where labapp leads; each storey adds a drift."""


@dataclass(frozen=True, eq=False)
class HybridResponse:
    """Consecutive time steps of one earthquake, from the step ``first`` on.

    ``run`` counts the hybrid steps that the test has begun, and ``step`` is the protocol's step;
    all three count from 0. The earthquake's time is in s and the ground in m/s². The target,
    deformation (mm) and force (kN) are the specimen's. The drifts (mm) and the energies so far
    (kN·mm) are the structure's. The energy error is a fraction.
    """

    run: int
    step: int
    first: int
    rows: NDArray[np.float32]

    @property
    def computed(self) -> bool:
        """Whether labapp computed the structure, so that its energies and drifts are known."""
        return bool(self.rows.shape[1] > GROUND)


def joined(pieces: Iterable[HybridResponse]) -> list[HybridResponse]:
    """One response for each run. Steps that a resumed test made again replace the earlier ones.

    Steps in a damaged block are NaN.
    """
    runs: dict[int, list[HybridResponse]] = {}
    for piece in pieces:
        if piece.first == 0:
            runs.pop(piece.run, None)
        runs.setdefault(piece.run, []).append(piece)
    whole = []
    for run, parts in runs.items():
        count, width = parts[-1].first + len(parts[-1].rows), parts[-1].rows.shape[1]
        rows = np.full((count, width), np.nan, np.float32)
        for part in parts:
            kept = part.rows[: max(count - part.first, 0)]
            rows[part.first : part.first + len(kept)] = kept
        whole.append(HybridResponse(run, parts[-1].step, 0, rows))
    return whole
