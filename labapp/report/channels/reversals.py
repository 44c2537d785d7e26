"""The value of every channel at each reversal of the deformation."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from labapp.domain.dataset import Column, Dataset, Samples, Scan
from labapp.files.positions import sample_columns
from labapp.files.tables.signals import without_overflows

if TYPE_CHECKING:
    from labapp.analysis.result import Result


@dataclass(frozen=True, eq=False)
class Reversals:
    """A row for each turning point. A value that is not known is NaN.

    ``columns`` are those of the samples. ``scans`` has the scan that was made at each turning
    point, or None, and ``scanned`` the channels of those scans. ``cycles`` count from 1.
    """

    columns: tuple[Column, ...]
    scanned: tuple[Column, ...]
    scans: tuple[Scan | None, ...]
    cycles: NDArray[np.intp]
    positive: NDArray[np.bool_]

    def column(self, name: str) -> Column | None:
        """The continuous or scanned channel of that name, if there is one."""
        return next((c for c in (*self.scanned, *self.columns) if c.name == name), None)


def at_reversals(
    dataset: Dataset, result: "Result", pieces: Iterable[Dataset] | None = None
) -> Reversals:
    """Reduce a test to its reversals. A long record may give its samples in ``pieces``."""
    samples, start = result.reversal_samples, 0
    scan_times = np.array([scan.time for scan in dataset.scans])
    scanned_at = np.full(len(scan_times), np.nan)  # the deformation
    scan_samples = np.zeros(len(scan_times), np.intp)
    parts: list[list[Samples]] = []
    for piece in [dataset] if pieces is None else pieces:
        columns, count = sample_columns(piece), len(piece.deformation)
        rows = samples[(start <= samples) & (samples < start + count)] - start
        others = len(columns) - len(piece.others) if piece.header is None else len(columns)
        own = [c.values[rows] for c in columns[:others]]
        parts.append(own + [without_overflows(c.values)[rows] for c in columns[others:]])
        if piece.time is not None and count:
            later = scan_times >= piece.time[0]
            at = piece.time.searchsorted(scan_times[later], "right") - 1
            scanned_at[later], scan_samples[later] = piece.deformation[at], start + at
        start += count
    reduced = [
        replace(column, values=np.concatenate(values))
        for column, values in zip(columns, zip(*parts, strict=True), strict=True)
    ]
    tips = next(column.values for column in reduced if column.name == "deformation")
    in_mm = dataset.header is not None and dataset.deformation_column.unit == "mm"
    gate = dataset.header.gate if dataset.header and in_mm else result.gate
    scans = _scans_at(samples, tips, dataset.scans, scan_samples, scanned_at, gate)
    scanned = [
        Column(name, unit or None, np.array([s and s.values.get(name) for s in scans], float))
        for name, unit in (dataset.header.scan_columns if dataset.header else ())
    ]
    cycles = np.searchsorted(result.columns["last_sample"], samples) + 1
    return Reversals(tuple(reduced), tuple(scanned), scans, cycles, _are_positive(tips, result))


def _are_positive(tips: Samples, result: "Result") -> NDArray[np.bool_]:
    """Whether each turning point is a maximum. They take turns with the minima."""
    if len(tips) > 1:
        first = tips[0] > tips[1]
    else:
        extent = result.deformation
        first = np.sum(2 * tips - (extent.min or 0.0) - (extent.max or 0.0)) > 0
    return np.arange(len(tips)) % 2 == (0 if first else 1)  # type: ignore[no-any-return]


def _scans_at(
    reversals: NDArray[np.int64],
    tips: Samples,
    scans: Sequence[Scan],
    samples: NDArray[np.intp],
    deformations: Samples,
    gate: float,
) -> tuple[Scan | None, ...]:
    """For each reversal, a scan within ``gate`` of it, on the way to it or away from it.

    Of several, the one with the most values is taken, and then the nearest.
    """
    found: list[Scan | None] = [None] * len(reversals)
    ranks: dict[int, tuple[int, float]] = {}
    following = reversals.searchsorted(samples).tolist()
    for scan, after, deformation in zip(scans, following, deformations, strict=True):
        for row in range(max(after - 1, 0), min(after + 1, len(reversals))):
            if (miss := abs(float(deformation - tips[row]))) <= gate:
                rank = (sum(value is None for value in scan.values.values()), miss)
                if row not in ranks or rank < ranks[row]:
                    found[row], ranks[row] = scan, rank
    return tuple(found)
