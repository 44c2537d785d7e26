"""Makes the snapshot of a finished test at any of its samples, for playback in Review."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from labapp.analysis.analyzer import Analyzer, Cycle, Result
from labapp.domain.dataset import Dataset, DropByHand, Samples
from labapp.gui.plots.traces.plan_line import PlanLine
from labapp.gui.plots.traces.sampling import along_path, distinct_cycles
from labapp.gui.plots.traces.snapshot import MARKED_LEVELS, Mark, Snapshot
from labapp.gui.plots.traces.snapshot_builder import channels_of, sample_rows
from labapp.gui.plots.traces.thinning import (
    BUCKETS,
    Envelope,
    Indices,
    Rows,
)
from labapp.live.loops import LIVE_POINTS, cells, thin
from labapp.report.figures.thinning import bucket_ends

HISTORY_POINTS = 18_000
_MOST_LOOPS = 110
_MOST_CHECKPOINTS = 24
_LEAST_STRIDE = 250_000  # samples; the analyser takes a few milliseconds over these
_HIGHLIGHT_POINTS = 5000


class Replay:
    """A test in memory. ``whole`` is its last snapshot, and ``at`` gives any earlier one.

    A jump feeds the analyser from the last copy of it that ``prepare_jumps`` has made. Of a long
    test, only the loops that differ from each other are drawn, but every reversal point is.
    """

    def __init__(self, dataset: Dataset, result: Result) -> None:
        self.dataset = dataset if _runs_forwards(dataset.time) else replace(dataset, time=None)
        self.result = result
        self.samples = len(dataset.deformation)
        self._ends: Indices = result.columns["last_sample"]
        # An event may tell of an earlier sample than the one before it did.
        self._logged = np.maximum.accumulate([event.sample for event in dataset.events])
        self._stride = max(_LEAST_STRIDE, self.samples // _MOST_CHECKPOINTS + 1)
        self._checkpoints = {0: Analyzer.for_dataset(replace(dataset, gate=result.gate))}
        self._cursor = (0, self._checkpoints[0].copy())
        kept = distinct_cycles(result.columns, _MOST_LOOPS).tolist()
        self._points = min(LIVE_POINTS, HISTORY_POINTS // (len(kept) + 12))
        self._loops = {index: self.loop(index, self._points) for index in kept}
        self._tips = self._distinct_tips()
        self._finished: tuple[int, dict[str, object]] = (-1, {})
        self._new_snapshot = self._snapshot_factory()
        self.whole = self._at_sample(self.samples - 1, len(self._ends), result)

    def prepare_jumps(self, report: Callable[[float], None] = lambda fraction: None) -> None:
        """Copy the analyser at intervals. Another thread may jump meanwhile."""
        done = len(self._checkpoints) - 1
        analyzer = self._checkpoints[done].copy()
        for stop in range((done + 1) * self._stride, self.samples, self._stride):
            report(stop / self.samples)
            self._feed(analyzer, stop - self._stride, stop)
            analyzer.progress()  # it catches up on β, which each copy would otherwise have to
            self._checkpoints[stop // self._stride] = analyzer.copy()

    def at(self, sample: int) -> Snapshot:
        """The snapshot that a live test showed just after this sample."""
        if sample >= self.samples - 1:
            return self.whole
        analyzer = self._analyzer_after(sample + 1)
        by_hand = self.dataset.drop_by_hand
        if by_hand is not None and (by_hand.sample or 0) > sample:
            by_hand = DropByHand()
        progress, result = analyzer.progress(), analyzer.result(judge_end=False, by_hand=by_hand)
        count = min(progress.finished_cycles, len(self._ends))
        cycles: Sequence[Cycle] = self.result.cycles
        if count and (last := analyzer.cycles(count - 1)[0]) != cycles[count - 1]:
            cycles = [*cycles[: count - 1], last]
        # A cycle that went on after a pause is not yet over.
        over = min(count, int(np.searchsorted(self._ends, sample, "right")))
        return replace(
            self._at_sample(sample, over, result),
            cycles=cycles,
            cycle_count=count,
            event_count=int(np.searchsorted(self._logged, sample, "right")),
            beta=progress.beta,
            interim=result,
        )

    def loop(self, index: int, most: int = _HIGHLIGHT_POINTS) -> Rows:
        """About ``most`` rows of the cycle with this index, from the end of the one before."""
        return self._thinned_rows(self._start_of(index), int(self._ends[index]), most)

    def clock_at(self, sample: int) -> float:
        """The time (s) of a sample, or its number if the test has no clock."""
        time = self.dataset.time
        return float(sample if time is None else time[sample])

    def sample_at(self, clock: float) -> int:
        """The last sample up to this reading of the clock."""
        time = self.dataset.time
        found = int(clock) if time is None else int(np.searchsorted(time, clock, "right")) - 1
        return max(min(found, self.samples - 1), 0)

    def cycle_end(self, sample: int, forwards: bool) -> int:
        """The next or the previous sample that ends a cycle; else that end of the test."""
        if forwards:
            later = self._ends[self._ends > sample]
            return int(later[0]) if len(later) else max(self.samples - 1, 0)
        earlier = self._ends[self._ends < sample]
        return int(earlier[-1]) if len(earlier) else 0

    def cycle_at(self, sample: int) -> int:
        """The number of the cycle that a sample belongs to."""
        return int(np.searchsorted(self._ends, sample)) + 1

    def rows(self, samples: Indices) -> Rows:
        """Every channel at these samples, in the columns of a snapshot."""
        return sample_rows(self.dataset, samples, samples)

    def _feed(self, analyzer: Analyzer, start: int, stop: int) -> None:
        force = self.dataset.force
        part = None if force is None else force[start:stop]
        analyzer.feed(self.dataset.deformation[start:stop], part)

    def _analyzer_after(self, count: int) -> Analyzer:
        fed, analyzer = self._cursor
        checkpoint = min(count // self._stride, len(self._checkpoints) - 1)
        if not checkpoint * self._stride <= fed <= count:
            fed, analyzer = checkpoint * self._stride, self._checkpoints[checkpoint].copy()
        self._feed(analyzer, fed, count)
        self._cursor = (count, analyzer)
        return analyzer

    def _start_of(self, index: int) -> int:
        return int(self._ends[index - 1]) if index else 0

    def _thinned_rows(self, first: int, last: int, most: int) -> Rows:
        both = (self.dataset.deformation, self.dataset.force)
        taken = along_path(*(values[first : last + 1] for values in both if values is not None))
        rows = self.rows(first + taken)
        if self.dataset.force is None:
            rows[:, 1] = 0
        return thin(rows[np.isfinite(rows[:, 0]) & np.isfinite(rows[:, 1])], most)

    def _distinct_tips(self) -> Rows:
        """(deformation, force, sample) of the reversals; of those that share a pixel, the first."""
        samples, force = self.result.reversal_samples, self.dataset.force
        if force is None:
            return np.empty((0, 3))
        tips = np.column_stack([self.dataset.deformation[samples], force[samples], samples])
        tips = tips[np.isfinite(tips).all(axis=1)]
        if len(tips) <= 2000:
            return tips
        cell = cells(tips[:, 0], 2000) * 2001 + cells(tips[:, 1], 2000)
        return tips[np.sort(np.unique(cell, return_index=True)[1])]

    def _against_time(self, values: Samples | None) -> Rows:
        if values is None or not len(values):
            return np.empty((0, 2))
        ends = bucket_ends(values, max(1, len(values) // (2 * BUCKETS)))
        samples = np.union1d(ends, [0, len(values) - 1])
        clock = samples if self.dataset.time is None else self.dataset.time[samples]
        points = np.column_stack([clock, values[samples]]).astype(float)
        return points.compress(np.isfinite(points[:, 1]), axis=0)

    def _marks(self) -> tuple[Mark, ...]:
        events = [e for e in self.dataset.events if self.samples and e.level in MARKED_LEVELS]
        samples = np.array([min(e.sample, self.samples - 1) for e in events], dtype=np.intp)
        places = self.rows(samples)[:, [-2, 0, 1]].tolist()
        return tuple(Mark(event, *place) for event, place in zip(events, places, strict=True))

    def _snapshot_factory(self) -> Callable[..., Snapshot]:
        """Makes snapshots in which the fields that describe the whole test are filled in."""
        dataset, result = self.dataset, self.result
        plan = dataset.changed_plan or (dataset.header.plan if dataset.header else None)
        betas = result.columns["beta"][np.isfinite(result.columns["beta"])]
        return partial(
            Snapshot,
            channels=channels_of(dataset),
            has_force=dataset.force is not None,
            against_time=(
                self._against_time(dataset.deformation),
                self._against_time(dataset.force),
            ),
            cycles=result.cycles,
            cycle_count=len(self._ends),
            events=dataset.events,
            event_count=len(dataset.events),
            specimen=dataset.specimen,
            plan_line=None
            if plan is None or plan.jog_only
            else PlanLine.of(plan, dataset.specimen),
            load_drop=dataset.load_drop,
            acceptance=dataset.acceptance,
            beta=float(betas[-1]) if len(betas) else None,
            marks=self._marks(),
            extent=_extent(result),
        )

    def _at_sample(self, sample: int, over: int, result: Result) -> Snapshot:
        """A snapshot with the curves up to this sample. ``over`` counts the finished cycles."""
        if self._finished[0] != over:
            self._finished = (over, self._finished_cycles(over))
        drop, (least, greatest) = result.load_drop, _extent(result)
        return self._new_snapshot(
            samples=sample + 1,
            time=self.clock_at(sample) if sample >= 0 else 0.0,
            least=least,
            greatest=greatest,
            live=self._thinned_rows(self._start_of(over), sample, LIVE_POINTS),
            drop_cycle=drop.cycle if drop else None,
            drop_point=np.array([(drop.deformation, drop.line)] if drop else []).reshape(-1, 2),
            miner=result.miner,
            result=result,
            **self._finished[1],
        )

    def _finished_cycles(self, count: int) -> dict[str, object]:
        loops = {index: loop for index, loop in self._loops.items() if index < count}
        for index in range(max(count - 2, 0), count):
            if index not in loops:
                loops[index] = self.loop(index, self._points)
        gap = np.full((1, len(self.dataset.others) + 4), np.nan)
        parts = [part for index in sorted(loops) for part in (loops[index], gap)]

        def trend(name: str, sign: int = 1) -> Rows:
            series, columns = Envelope(), self.result.columns
            series.add(columns["number"][:count], sign * columns[name][:count])
            return series.points

        return {
            "history": np.concatenate([gap[:0], *parts]),
            "tips": self._tips[self._tips[:, 2] <= self._start_of(count), :2],
            "peak_forces": (trend("force_max"), trend("force_min", -1)),
            "betas": trend("beta"),
            "miner_sums": trend("miner"),
        }


def _runs_forwards(time: Samples | None) -> bool:
    return time is not None and len(time) > 0 and bool((time[1:] >= time[:-1]).all())


def _extent(result: Result) -> Rows:
    """The least (deformation, force), then the greatest."""
    sides = (result.deformation, result.force)
    return np.array([(side.min, side.max) if side else (None, None) for side in sides], float).T
