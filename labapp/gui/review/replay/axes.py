"""The choice of a loop's axes: the test's own units, stress and strain, or ratios to yield."""

from typing import Literal

import numpy as np
from PySide6.QtWidgets import QComboBox

from labapp.analysis.result import Result
from labapp.domain.dataset import Dataset
from labapp.gui.plots.traces.thinning import Rows
from labapp.gui.widgets.basic import choices
from labapp.report.figures.choice import AxesKind
from labapp.report.figures.scales import scales
from labapp.wording import N_, _

_AXES: dict[AxesKind, str] = {
    "force-deformation": N_("Force and deformation"),
    "stress-strain": N_("Stress and strain"),
    "normalised": N_("P/Py and δ/δy"),
    "force-drift": N_("Force and drift"),
}


def axes_choice(name: str) -> QComboBox:
    """Make the drop-down list of axes. The data of each item is an ``AxesKind``."""
    return choices(name, ((_(title), kind) for kind, title in _AXES.items()), _("Axes"))


def scaling(dataset: Dataset, axes: AxesKind) -> tuple[tuple[float, float], tuple[str, str]]:
    """The factors and the titles of the two axes; refused if the specimen cannot give them."""
    x, y = scales(dataset, axes)
    return (x.factor, y.factor), (x.title, y.title)


def two_sided_curve(result: Result, curve: Literal["envelope", "skeleton"]) -> Rows:
    """The envelope or skeleton curve, from its negative end through the origin to its positive."""
    down, up = (getattr(side, curve, ()) for side in (result.negative, result.positive))
    return np.array([*reversed(down), *up[1 if down else 0 :]], dtype=float).reshape(-1, 2)


def origin_of(dataset: Dataset, result: Result) -> tuple[float, float]:
    """The point on the loop plot at which the envelope and skeleton curves have their origin.

    The analyser measures from zero or from the first reading. This takes whichever puts the
    envelope's furthest point on a reversal.
    """
    deformation, envelope = dataset.deformation, two_sided_curve(result, "envelope")
    if not len(envelope):
        return 0.0, 0.0
    first = float(deformation[np.isfinite(deformation[:100_000]).argmax()])
    tips = np.append(deformation[result.reversal_samples], deformation[-1])
    tips = np.append(tips, np.array([result.deformation.min, result.deformation.max], dtype=float))
    reach = envelope[np.abs(envelope[:, 0]).argmax(), 0]
    return min((0.0, first), key=lambda origin: np.nanmin(np.abs(tips - origin - reach))), 0.0
