"""A measured history, thinned to the few thousand points that a fit needs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
CycleBeta = tuple[int, int, float]
"""A cycle's first sample, its last sample and its β."""

_POINTS = 4000
_MOST_TRACED = 240  # excursions drawn in full; the others keep only their tips
_FIRST_TRACED = 40  # where a specimen changes fastest
_DENSE = 40  # samples in an excursion, from which a lone one is taken for a glitch
_GLITCH = 0.05  # of the range
_LEAST_WIDTH = 0.01  # mean force along the loops, over their peak


@dataclass(frozen=True, eq=False)
class MeasuredLoops:
    """The points of measured hysteresis loops, in order and in the data's own units.

    ``tips`` are the indices at which excursions end. ``traced`` is False for a point that was
    reached straight from the tip before it. ``peaks`` is each excursion's greatest force in its own
    direction, over all its samples. ``cycles`` has a row for each cycle that has a β: the indices
    of its excursion in tension, and of that in compression. ``betas`` are their measured β.
    """

    deformation: Array
    force: Array
    tips: NDArray[np.intp]
    traced: NDArray[np.bool_]
    peaks: Array
    cycles: NDArray[np.intp]
    betas: Array

    @property
    def peak(self) -> float:
        """The greatest force, in either direction."""
        return float(max(np.abs(self.force).max(), self.peaks.max()))

    @cached_property
    def upward(self) -> NDArray[np.bool_]:
        """Whether each excursion goes in the positive direction."""
        return np.diff(self.deformation[self.tips], prepend=self.deformation[0]) >= 0

    def peaks_of(self, force: Array) -> Array:
        """Return what ``peaks`` is for another force along these points."""
        return _peaks(force, np.append(0, self.tips), self.upward)

    def extremes(self, peaks: Array) -> Array:
        """Return the greatest of these peaks in tension, and in compression; zero for none."""
        return np.array([peaks[side].max(initial=0.0) for side in (self.upward, ~self.upward)])

    def betas_of(self, peaks: Array) -> Array:
        """Return β of each of ``cycles``, for these peaks."""
        tension, compression = peaks[self.cycles.T]
        return np.asarray(compression / np.maximum(tension, 1e-3 * self.peak))

    def error(self, force: Array) -> float:
        """Return the RMS difference between ``force`` and the measured force, over the peak."""
        return float(np.sqrt(np.mean((force - self.force) ** 2))) / self.peak

    def energy(self, force: Array) -> float:
        """Return the work of ``force`` along these points, over the traced excursions."""
        work = np.diff(self.deformation) * (force[1:] + force[:-1]) / 2
        return float(work[self.traced[1:]].sum())

    @cached_property
    def travel(self) -> float:
        """The summed deformation of the traced excursions."""
        return float(np.abs(np.diff(self.deformation))[self.traced[1:]].sum())

    @property
    def dissipates(self) -> bool:
        """Whether the loops enclose more than noise would."""
        stored = float(self.force[-1] ** 2 - self.force[0] ** 2) / (2 * self.stiffness())
        return self.energy(self.force) - max(stored, 0.0) > _LEAST_WIDTH * self.peak * self.travel

    def first(self, excursions: int) -> "MeasuredLoops":
        """Return only the first so many excursions."""
        tips = self.tips[:excursions]
        end, kept = tips[-1] + 1, self.cycles.max(axis=1) < excursions
        return MeasuredLoops(
            deformation=self.deformation[:end],
            force=self.force[:end],
            tips=tips,
            traced=self.traced[:end],
            peaks=self.peaks[:excursions],
            cycles=self.cycles[kept],
            betas=self.betas[kept],
        )

    def stiffness(self) -> float:
        """Estimate the elastic stiffness: the median slope over the first third of each rise."""
        slopes, weights = [], []
        for start, end in pairwise([0, *self.tips.tolist()]):
            moved = self.deformation[start + 1 : end + 1] - self.deformation[start]
            gained = (self.force[start + 1 : end + 1] - self.force[start]) * np.sign(moved[-1])
            at = int(np.argmax(gained >= gained.max() / 3))
            if self.traced[end] and moved[at] and gained[at] > 0:
                slopes.append(gained[at] / abs(moved[at]))
                weights.append(gained.max())
        secant = float(np.ptp(self.force) / np.ptp(self.deformation))
        if not slopes:
            return secant
        return max(float(np.quantile(slopes, 0.5, weights=weights, method="inverted_cdf")), secant)


def thinned(
    deformation: NDArray[np.floating],
    force: NDArray[np.floating],
    reversals: Sequence[int],
    cycles: Sequence[CycleBeta],
) -> MeasuredLoops | None:
    """Pick points evenly spaced along the loops, so that holds and slow loading weigh no more.

    Between reversals the deformation goes one way only: a model would take noise for unloading.
    None if too little moves.
    """
    whole = np.flatnonzero(np.isfinite(deformation) & np.isfinite(force))
    if len(whole) < 5:
        return None
    x, p = deformation[whole].astype(np.float64), force[whole].astype(np.float64)
    turns = np.minimum(np.searchsorted(whole, reversals), len(x) - 1)
    ends = np.unique(np.concatenate([[0], turns, [len(x) - 1]]))
    if len(x) > _DENSE * len(ends):
        x, p = _without_glitches(x), _without_glitches(p)
    x_span, p_span = np.ptp(x[ends]), np.ptp(p)
    if not (x_span and p_span):
        return None
    sizes = np.abs(np.diff(x[ends])) / x_span + np.abs(np.diff(p[ends])) / p_span
    traced = _traced(len(sizes))
    spacing = sizes[traced].sum() / _POINTS
    places, positions = [ends[:1]], [x[:1]]
    for start, end, trace in zip(ends[:-1].tolist(), ends[1:].tolist(), traced, strict=True):
        inner = np.empty(0, np.intp)
        if trace:
            leg = slice(start, end + 1)
            inner, reached = _spaced(x[leg], p[leg] * x_span / p_span, spacing * x_span)
            positions.append(reached)
        places.append(np.append(start + inner, end))
        positions.append(x[end : end + 1])
    upward = np.diff(x[ends]) >= 0
    peaks = _peaks(p, ends, upward)
    pairs, betas = _cycles(cycles, whole[ends], upward, peaks)
    counts = [len(part) for part in places]
    return MeasuredLoops(
        deformation=np.concatenate(positions),
        force=p[np.concatenate(places)],
        tips=np.cumsum(counts)[1:] - 1,
        traced=np.repeat([True, *traced], counts),
        peaks=peaks,
        cycles=pairs,
        betas=betas,
    )


def _peaks(force: Array, ends: NDArray[np.intp], upward: NDArray[np.bool_]) -> Array:
    starts = ends[:-1] + 1
    return np.where(upward, np.maximum.reduceat(force, starts), -np.minimum.reduceat(force, starts))


def _cycles(
    cycles: Sequence[CycleBeta], ends: NDArray[np.intp], upward: NDArray[np.bool_], peaks: Array
) -> tuple[NDArray[np.intp], Array]:
    """Each cycle's two excursions, and its β. If a pause adds more, the strongest count."""
    middles, pairs, betas = (ends[1:] + ends[:-1]) / 2, [], []
    for *samples, beta in cycles:
        within = range(*np.searchsorted(middles, samples))
        ways = [[at for at in within if upward[at] == way] for way in (True, False)]
        if all(ways):
            pairs.append([max(way, key=peaks.__getitem__) for way in ways])
            betas.append(beta)
    return np.array(pairs, dtype=np.intp).reshape(-1, 2), np.array(betas)


def _without_glitches(values: Array) -> Array:
    """Replace a sample far from the median of itself and its neighbours by that median."""
    before, after = values[:-2], values[2:]
    inner = np.clip(values[1:-1], np.minimum(before, after), np.maximum(before, after))
    medians = np.concatenate([inner[:1], inner, inner[-1:]])
    size = _GLITCH * np.ptp(medians)
    # The tip of a cycle that has only a few samples stands out too, but so do the steps beside it.
    steps = np.pad(np.abs(np.diff(values)), 2, constant_values=np.inf)
    lone = np.minimum(steps[:-3], steps[3:]) < size / 2
    return np.where(lone & (np.abs(values - medians) > size), medians, values)


def _traced(excursions: int) -> NDArray[np.bool_]:
    number = np.arange(excursions)
    every = -(-excursions // _MOST_TRACED)
    return np.asarray((number < _FIRST_TRACED) | (number // 2 % every == 0))


def _spaced(x: Array, p: Array, spacing: float) -> tuple[NDArray[np.intp], Array]:
    """The inner points of one excursion, and their deformations. ``p`` is scaled as ``x`` is."""
    sign = 1.0 if x[-1] >= x[0] else -1.0
    reached = np.minimum(np.maximum.accumulate(sign * x), sign * x[-1])
    along = reached + np.maximum.accumulate(sign * p)
    places = np.unique(np.searchsorted(along, np.arange(along[0] + spacing, along[-1], spacing)))
    places = places[(places > 0) & (places < len(x) - 1)]
    return places, sign * reached[places]
