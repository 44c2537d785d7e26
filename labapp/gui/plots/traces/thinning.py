"""Reduces long curves to a bounded number of points, and keeps their extremes.

pyqtgraph's own downsampling assumes a rising x, and would cut the tips off a loop.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from labapp.live.loops import Indices as Indices
from labapp.live.loops import Loops, cells
from labapp.live.loops import Rows as Rows
from labapp.report.figures.thinning import bucket_ends

BUCKETS = 600


class Envelope:
    """A series against a rising x, as the least and the greatest y of each narrow bucket.

    ``points`` has a row (x, y) for each point kept, and is replaced, never changed in place.
    """

    def __init__(self) -> None:
        self.points: Rows = np.empty((0, 2))
        self._seen = 0

    def add(self, x: Any, y: Any) -> None:
        """Append values. One that is not finite is left out."""
        x, y = np.asarray(x), np.asarray(y, dtype=float)
        known = np.isfinite(y) & np.isfinite(x)
        if not known.all():
            x, y = x[known], y[known]
        if not len(y):
            return
        self._seen += len(y)
        kept = np.unique(bucket_ends(y, max(1, self._seen // BUCKETS)))
        points = np.concatenate([self.points, np.column_stack([x[kept], y[kept]])])
        self.points = _merge_buckets(points) if len(points) > 4 * BUCKETS else points


def _merge_buckets(points: Rows) -> Rows:
    bucket = cells(points[:, 0], BUCKETS)
    order = np.lexsort((points[:, 1], bucket))
    last = np.flatnonzero(np.diff(bucket[order]))
    kept = np.concatenate([order[last], order[last + 1], order[[0, -1]], [0, len(points) - 1]])
    return points.take(np.unique(kept), axis=0)


def thinned(x: Sequence[float] | NDArray[Any], y: Sequence[float] | NDArray[Any]) -> Rows:
    """Reduce a series to few enough points to draw, keeping its extremes."""
    if len(x) <= 4 * BUCKETS:
        return np.column_stack([x, y]).astype(np.float64)
    envelope = Envelope()
    envelope.add(np.asarray(x), np.asarray(y))
    return envelope.points


def thinned_loops(deformation: NDArray[Any], force: NDArray[Any]) -> Rows:
    """Rows of (deformation, force) that show loops of any length with few enough points to draw."""
    rows, loops = np.column_stack([deformation, force]).astype(np.float64), Loops(2)
    if len(rows) <= 6000:
        return rows
    size = max(240, len(rows) // 2000)
    for start in range(0, len(rows), size):
        loops.extend(rows[start : start + size])
        loops.finish_cycle()
    return loops.history
