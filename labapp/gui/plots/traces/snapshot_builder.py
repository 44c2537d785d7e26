"""Builds snapshots from a running test's samples and cycles."""

from collections.abc import Sequence

import numpy as np

from labapp.analysis.analyzer import Analyzer, Cycle, Result
from labapp.domain.dataset import Dataset, Event
from labapp.domain.plan import Plan
from labapp.gui.plots.traces.plan_line import PlanLine
from labapp.gui.plots.traces.snapshot import MARKED_LEVELS, Mark, Snapshot
from labapp.gui.plots.traces.thinning import Envelope, Indices, Rows
from labapp.gui.results.quantity_names import quantity_names
from labapp.live.loops import Loops
from labapp.wording import _

_AT_A_TIME = 100_000  # samples; this bounds the memory that one step takes


class LiveSnapshotBuilder:
    """Analyses and thins a test as its samples come.

    Its analyser takes its settings from the record, so it gives the same numbers as a replay.
    """

    def __init__(self, first: Dataset) -> None:
        self._analyzer = Analyzer.for_dataset(first)
        self._interim: Result | None = None
        self._specimen, self._load_drop = first.specimen, first.load_drop
        self._has_force = first.force_column is not None
        self._channels = channels_of(first)
        self._loops = Loops(len(self._channels) + 1)
        self._against_time = (Envelope(), Envelope())
        self._by_cycle = tuple(Envelope() for series in range(4))
        self._trends: list[Rows] = [series.points for series in self._by_cycle]
        self._cycles: list[Cycle] = []
        self._events: list[Event] = []
        self._marks: tuple[Mark, ...] = ()
        self._plan: Plan | None = None
        self._plan_line: PlanLine | None = None
        self._samples, self._time = 0, -np.inf

    def feed(self, part: Dataset) -> None:
        """Take what is new in the record."""
        self._analyzer.feed(part.deformation, part.force)
        settled = max(len(self._cycles) - 1, 0)  # the analyser may still revise the last cycle
        cycles, count = self._analyzer.cycles(settled), len(part.deformation)
        ends = [cycle.last_sample for cycle in cycles[len(self._cycles) - settled :]]
        ends.reverse()
        for start in range(0, max(count, 1), _AT_A_TIME):
            stop = min(start + _AT_A_TIME, count)
            numbers = np.arange(self._samples, self._samples + stop - start)
            self._add_rows(sample_rows(part, slice(start, stop), numbers), ends)
        self._add_cycles(cycles, settled)
        self._events += part.events
        if marks := [
            Mark(event, event.time, event.deformation, event.force)
            for event in part.events
            if event.level in MARKED_LEVELS
            and event.deformation is not None
            and event.force is not None
        ]:
            self._marks = (*self._marks, *marks)
        plan = part.changed_plan or (part.header.plan if part.header else None)
        if plan is not None and not plan.jog_only and plan is not self._plan:
            self._plan, self._plan_line = plan, PlanLine.of(plan, self._specimen)

    def update_interim_result(self) -> None:
        """Work out the result that the next snapshots will carry as ``interim``."""
        self._interim = self._analyzer.result(judge_end=False)

    def snapshot(self, with_result: bool = False) -> Snapshot:
        """A snapshot of the test so far. The result takes a time that grows with the cycles."""
        progress = self._analyzer.progress()
        result = self._analyzer.result(judge_end=False) if with_result else None
        drop = result.load_drop if result else self._analyzer.alarm
        traces = [trace.points[:, 1] for trace in self._against_time]
        tension, compression, betas, miner_sums = self._trends
        return Snapshot(
            channels=self._channels,
            has_force=self._has_force,
            samples=self._samples,
            time=self._time,
            least=np.array([trace.min() if len(trace) else np.nan for trace in traces]),
            greatest=np.array([trace.max() if len(trace) else np.nan for trace in traces]),
            history=self._loops.history,
            tips=self._loops.tips,
            live=self._loops.live,
            against_time=(self._against_time[0].points, self._against_time[1].points),
            peak_forces=(tension, compression),
            betas=betas,
            miner_sums=miner_sums,
            cycles=self._cycles,
            cycle_count=len(self._cycles),
            events=self._events,
            event_count=len(self._events),
            specimen=self._specimen,
            plan_line=self._plan_line,
            load_drop=self._load_drop,
            drop_cycle=drop.cycle if drop else None,
            drop_point=np.array([(drop.deformation, drop.line)] if drop else []).reshape(-1, 2),
            beta=progress.beta,
            miner=progress.miner,
            result=result,
            marks=self._marks,
            interim=self._interim,
            acceptance=self._analyzer.acceptance,
        )

    def _add_rows(self, rows: Rows, ends: list[int]) -> None:
        """``ends`` are the last samples of the new cycles, latest first; those used are taken."""
        for channel, trace in enumerate(self._against_time):
            trace.add(rows[:, -2], rows[:, channel])
        first, taken = self._samples, 0
        self._samples += len(rows)
        while ends and ends[-1] < self._samples:
            end = ends.pop()
            upto = max(end + 1 - first, taken)
            self._loops.extend(rows[taken:upto])
            # A cycle is known to be over only some samples after its last.
            self._loops.finish_cycle(int(np.searchsorted(self._loops.live[:, -1], end, "right")))
            taken = upto
        self._loops.extend(rows[taken:])
        if len(rows):
            self._time = float(rows[-1, -2])

    def _add_cycles(self, cycles: Sequence[Cycle], settled: int) -> None:
        if not cycles or list(cycles) == self._cycles[-1:]:
            return
        self._cycles[settled:] = cycles
        table = np.array(
            [(c.number, c.force_max, c.force_min, c.beta, c.miner) for c in cycles], dtype=float
        )
        table[:, 2] *= -1
        self._trends = []
        for index, series in enumerate(self._by_cycle, 1):
            series.add(table[:-1, 0], table[:-1, index])
            last = table[-1:, [0, index]]
            self._trends.append(np.concatenate([series.points, last[np.isfinite(last[:, 1])]]))


def sample_rows(dataset: Dataset, samples: Indices | slice, numbers: Indices) -> Rows:
    """Every channel at these samples, in a snapshot's columns. ``numbers`` count from the start."""
    columns = [dataset.deformation, dataset.force, *(other.values for other in dataset.others)]
    rows = np.empty((len(numbers), len(columns) + 2), order="F")
    for index, values in enumerate(columns):
        rows[:, index] = np.nan if values is None else values[samples]
    rows[:, -2] = numbers if dataset.time is None else dataset.time[samples]
    rows[:, -1] = numbers
    return rows


def channels_of(dataset: Dataset) -> tuple[tuple[str, str | None], ...]:
    """The names, in the user's language, and the units of a snapshot's columns."""
    force = dataset.force_column.unit if dataset.force_column else None
    names = quantity_names(dataset.specimen)
    worded = [(_(names.deformation), dataset.deformation_column.unit), (_(names.force), force)]
    worded += [(_("Stroke") if c.name == "stroke" else c.name, c.unit) for c in dataset.others]
    return (*worded, (_("Sample"), None) if dataset.time is None else (_("Time"), "s"))
