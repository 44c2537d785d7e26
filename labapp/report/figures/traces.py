"""One channel or formula of a test against another, thinned to the points that a figure needs."""

from dataclasses import dataclass

from labapp.analysis.result import Result
from labapp.domain.dataset import Dataset, Samples
from labapp.domain.input_errors import Place, refusal
from labapp.report.channels.scan_rows import scan_rows, uses_scans
from labapp.report.figures.scales import channel
from labapp.report.figures.thinning import thin_history, thin_loops
from labapp.wording import Message

CycleSpan = tuple[int, int] | None
"""The first and the last cycle to draw, counted from 1; or None for the whole test."""


@dataclass(frozen=True, eq=False)
class Trace:
    """The points of a line, in which NaN is a break. ``drop`` is the point of the load drop."""

    x: Samples
    y: Samples
    x_unit: str | None
    y_unit: str | None
    drop: tuple[float, float] | None


def trace_of(dataset: Dataset, result: Result, x: str, y: str, cycles: CycleSpan = None) -> Trace:
    """Take ``y`` against ``x`` from the samples. Each is anything that ``channel`` takes."""
    start, end = _sample_span(dataset, result, cycles)
    if uses_scans(dataset, x, y):
        scans = scan_rows(dataset, start, end)
        across, up = channel(scans, x), channel(scans, y)
        return Trace(across.values, up.values, across.unit, up.unit, None)
    across, up = channel(dataset, x), channel(dataset, y)
    values = across.values[start:end], up.values[start:end]
    if x == "time":
        points = thin_history(*values)
    else:
        tips = result.reversal_samples
        points = thin_loops(*values, tips[(tips >= start) & (tips < end)] - start)
    drop = None
    if result.load_drop and start <= (sample := result.load_drop.sample) < end:
        drop = float(across.values[sample]), float(up.values[sample])
    # A copy, so that a trace never keeps all the samples in memory.
    return Trace(points[0].copy(), points[1].copy(), across.unit, up.unit, drop)


def _sample_span(dataset: Dataset, result: Result, cycles: CycleSpan) -> tuple[int, int]:
    if cycles is None:
        return 0, len(dataset.deformation)
    firsts, lasts = result.columns["first_sample"], result.columns["last_sample"]
    if cycles[0] > len(firsts):
        lacking = Message("figure-cycle-lacking", cycle=cycles[0], count=len(firsts))
        raise refusal(lacking, Place(dataset.file))
    end = int(lasts[cycles[1] - 1]) + 1 if cycles[1] <= len(lasts) else len(dataset.deformation)
    return int(firsts[cycles[0] - 1]), end
