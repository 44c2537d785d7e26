"""The response of a hybrid test's structure, as a record keeps it: a row for each time step."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from labapp.domain.earthquake.hybrid import Shaking
from labapp.domain.plan import Hybrid, Plan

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


@dataclass(frozen=True, eq=False)
class HybridRun:
    """One hybrid step of a test: its item in the plan, and its time steps so far."""

    item: Hybrid
    response: HybridResponse

    @property
    def shaking(self) -> Shaking | None:
        """The structure and its earthquake; None where OpenSees led."""
        return self.item.leader if isinstance(self.item.leader, Shaking) else None

    @property
    def is_cut_short(self) -> bool:
        """Whether the time steps end before the earthquake does, as far as that is known."""
        leader, rows = self.item.leader, self.response.rows
        if isinstance(leader, Shaking):
            return len(rows) < leader.steps
        return leader.is_cut_short(float(rows[-1, TIME]))

    def response_history(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The time and the deformation, from where OpenSees last set its time back, if it did."""
        time = self.column(TIME)
        first = max(np.flatnonzero(np.diff(time) < 0) + 1, default=0)
        return time[first:], self.column(DEFORMATION)[first:]

    def rehearsed_history(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The same of the rehearsal, from where the specimen really stood at the start."""
        rehearsal, start = self.item.rehearsal, float(self.response.rows[0, TARGET])
        deformation = np.array(rehearsal.deformation)
        if len(deformation) and np.isfinite(start):
            deformation += start - deformation[0]
        return np.array(rehearsal.times), deformation

    def column(self, index: int) -> NDArray[np.float64]:
        """One column of the rows."""
        return self.response.rows[:, index].astype(np.float64)


def hybrid_runs(plans: Iterable[Plan | None], pieces: Iterable[HybridResponse]) -> list[HybridRun]:
    """Join a record's pieces, and find each run's item in the first of the plans that has it."""
    known = [[i for i in plan.items if isinstance(i, Hybrid)] for plan in plans if plan]
    runs: list[HybridRun] = []
    for response in joined(pieces):
        own = ([item for item in items if item.step == response.step] for items in known)
        if items := next(filter(None, own), None):  # a repeated block has several
            earlier = sum(run.response.step == response.step for run in runs)
            runs.append(HybridRun(items[min(earlier, len(items) - 1)], response))
    return runs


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
