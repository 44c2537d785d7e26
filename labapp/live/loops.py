"""Keeps the loops of a test of any length in a bounded number of points, with their extremes."""

import numpy as np
from numpy.typing import NDArray

Rows = NDArray[np.float64]
Indices = NDArray[np.intp]

PIECE_POINTS = 260
LIVE_POINTS = 900
HISTORY_POINTS = 9000


def cells(values: Rows, count: int) -> Indices:
    """Which of ``count`` equal parts of their range each value falls in."""
    low, size = values.min(), np.ptp(values)
    return np.asarray((values - low) * (count / size if size > 0 else 0), dtype=np.intp)


def _extremes(rows: Rows) -> Indices:
    """Where each column is least and greatest."""
    gaps = np.isnan(rows)
    low, high = np.where(gaps, np.inf, rows), np.where(gaps, -np.inf, rows)
    return np.concatenate([low.argmin(axis=0), high.argmax(axis=0)])


def _tips(rows: Rows) -> Indices:
    """The extremes, and the tip after each extreme deformation: a smaller cycle ends on one."""
    found = _extremes(rows)
    low, high = found[0], found[rows.shape[1]]
    return np.append(found, [low + rows[low:, 0].argmax(), high + rows[high:, 0].argmin()])


def thin(rows: Rows, most: int = PIECE_POINTS) -> Rows:
    """About ``most`` of the rows, spread along the path of the first two columns.

    Both ends and every column's extremes are kept. Each leg between the tips keeps one row in each
    cell of a grid, so a hold of any length shrinks to a point.
    """
    if len(rows) <= most:
        return rows
    extremes = _tips(rows)
    taken = np.arange(0, len(rows), max(1, len(rows) // 5000))
    x, y = rows[taken, 0], rows[taken, 1]
    leg = (taken > extremes[0]).astype(np.intp) + (taken > extremes[rows.shape[1]])
    grid = most // 4
    while True:
        cell = (cells(x, grid) * (grid + 1) + cells(y, grid)) * 3 + leg
        first = np.unique(cell, return_index=True)[1]
        if len(first) <= most:
            kept: Indices = np.concatenate([taken[first], extremes, [0, len(rows) - 1]])
            return rows[np.unique(kept)]
        grid = grid * 2 // 3


class Loops:
    """Collects a test's loops, thinned, as rows of (deformation, force, other channels...).

    ``history`` holds finished cycles, parted by a row of NaN. When it outgrows HISTORY_POINTS, the
    cycles that lie on top of earlier ones are dropped; ``tips`` keeps the (deformation, force) of
    every cycle's extremes all the same. ``live`` is the cycle under way. Each of the three is
    replaced, never changed in place.
    """

    def __init__(self, columns: int) -> None:
        self.live: Rows = np.empty((0, columns))
        self._pieces: list[Rows] = []
        self._points = 0
        self._history: Rows | None = None
        self._tips: Rows = np.empty((0, 2))
        self._new_tips: list[Rows] = []

    def extend(self, rows: Rows) -> None:
        """Add to the cycle under way."""
        known = np.isfinite(rows[:, 0]) & np.isfinite(rows[:, 1])
        rows = thin(rows if known.all() else rows[known], LIVE_POINTS // 2)
        self.live = np.concatenate([self.live, rows])
        if len(self.live) > LIVE_POINTS:
            self.live = thin(self.live, LIVE_POINTS // 2)

    def finish_cycle(self, rows: int | None = None) -> None:
        """Move the first ``rows`` of the cycle under way (default: all) into the history."""
        rows = len(self.live) if rows is None else rows
        if rows < 1:
            return
        piece, self.live = thin(self.live[:rows]), self.live[rows - 1 :]
        self._new_tips.append(piece[np.unique(_tips(piece[:, :2])), :2])
        self._pieces.append(piece)
        self._points += len(piece) + 1
        self._history = None
        if self._points > HISTORY_POINTS:
            self._drop_repeats()

    @property
    def history(self) -> Rows:
        """The finished cycles."""
        if self._history is None:
            gap = np.full((1, self.live.shape[1]), np.nan)
            parts = [part for piece in self._pieces for part in (piece, gap)]
            self._history = np.concatenate(parts) if parts else gap[:0]
        return self._history

    @property
    def tips(self) -> Rows:
        """The extremes of the finished cycles; of those that share a pixel, only one."""
        if self._new_tips:
            tips = np.concatenate([self._tips, *self._new_tips])
            if len(tips) > 2000:
                cell = cells(tips[:, 0], 2000) * 2001 + cells(tips[:, 1], 2000)
                first = np.unique(cell, return_index=True)[1]
                tips = tips[np.union1d(first, _extremes(tips))]
            self._tips, self._new_tips = tips, []
        return self._tips

    def _drop_repeats(self) -> None:
        """Keep the cycles that first reach a cell of a grid, the outermost, and the last two."""
        points = np.concatenate([piece[:, :2] for piece in self._pieces])
        sizes = np.array([len(piece) + 1 for piece in self._pieces])
        owner = np.repeat(np.arange(len(sizes)), sizes - 1)
        always = np.concatenate([owner[_extremes(points)], np.arange(len(sizes))[-2:]])
        grid = 96
        while True:
            cell = cells(points[:, 0], grid) * (grid + 1) + cells(points[:, 1], grid)
            kept = np.union1d(owner[np.unique(cell, return_index=True)[1]], always)
            if sizes[kept].sum() <= HISTORY_POINTS * 0.7 or grid == 0:
                break
            grid = grid * 3 // 4
        self._pieces = [self._pieces[index] for index in kept]
        self._points = int(sizes[kept].sum())
