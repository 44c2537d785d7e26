"""Divides a test into runs of cycles at one amplitude, as Usami and Sato's Table 5 does."""

from dataclasses import dataclass

import numpy as np

from labapp.analysis.fatigue_fit import FatiguePoint
from labapp.report.analysed_test import AnalysedTest
from labapp.report.numbers import fixed
from labapp.wording import Message

_SAME_RANGE = 0.04
_ELASTIC = 2.5  # the range of a cycle at the yield deformation is at most this many of those


@dataclass(frozen=True)
class AmplitudeRun:
    """Successive cycles with one strain range. ``plastic_range`` is its plastic part, if known."""

    strain_range: float
    plastic_range: float | None
    cycles: int

    @property
    def elastic_range(self) -> float | None:
        """The rest of the strain range."""
        return None if self.plastic_range is None else self.strain_range - self.plastic_range


def life_text(test: AnalysedTest) -> str:
    """The life Nf, or "> n" for a test that was stopped unbroken after n cycles."""
    survived = test.result.cycles_survived
    return f"> {survived}" if survived else fixed(test.result.cycles_to_failure, 0)


def amplitude_runs(test: AnalysedTest, point: FatiguePoint | Message) -> list[AmplitudeRun]:
    """The runs of inelastic cycles before the load drop. None of a pier, or without a length.

    A test that has a ``point`` for the fatigue curve is one run, with that point's values.
    """
    specimen, columns, drop = test.dataset.specimen, test.result.columns, test.result.load_drop
    if not (specimen and specimen.length) or test.is_pier or test.length_unit not in ("mm", None):
        return []
    if isinstance(point, FatiguePoint):
        return [AmplitudeRun(point.strain_range, point.plastic_range, round(point.cycles))]
    spans = columns["deformation_max"] - columns["deformation_min"]
    counted = spans > _ELASTIC * (specimen.yield_deformation or 0.0)
    if drop is not None:
        counted &= columns["last_sample"] <= drop.sample
    spans, widths = spans[counted] / specimen.length, columns["plastic_range"][counted]
    starts = [0] if len(spans) else []
    for index, span in enumerate(spans.tolist()):
        if abs(span - spans[starts[-1]]) > _SAME_RANGE * span:
            starts.append(index)
    runs = []
    for start, end in zip(starts, [*starts[1:], len(spans)], strict=False):
        known = widths[start:end][np.isfinite(widths[start:end])]
        plastic = float(np.median(known)) / specimen.length if len(known) else None
        runs.append(AmplitudeRun(float(np.median(spans[start:end])), plastic, end - start))
    return runs
