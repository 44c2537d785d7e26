"""Fit a fatigue curve to a table or to tests, and save it into a specimen file."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import TYPE_CHECKING, Any

import numpy as np

from labapp.analysis.fatigue_fit import FatiguePoint, Fit, fit_curve
from labapp.api.review.reading import FilePath
from labapp.domain.dataset import Dataset
from labapp.domain.input_errors import InputError, InputProblem, Place, refusal
from labapp.domain.specimen import FatigueCurve
from labapp.files.bundled import locate
from labapp.files.file_io import write_text
from labapp.files.lives_table import read_lives
from labapp.files.saving import is_bundled
from labapp.files.specimen.reader import load_specimen, parse_specimen
from labapp.files.yaml import edit
from labapp.wording import Message

if TYPE_CHECKING:
    from labapp.analysis.result import Result


@dataclass(frozen=True)
class FatigueCurveFit:
    """A fitted fatigue curve, with warnings about the rows or tests that were left out.

    ``elastic`` (Basquin) and ``plastic`` (Manson-Coffin) are the curves of the strain range's two
    parts. Each is None unless the tests give that part.
    """

    fit: Fit
    warnings: tuple[Message, ...] = ()
    elastic: Fit | None = None
    plastic: Fit | None = None

    def to_dict(self) -> dict[str, Any]:
        """The JSON of ``labapp fit-curve``."""
        return self.fit.to_dict() | {
            "elastic": self.elastic and self.elastic.constants(),
            "plastic": self.plastic and self.plastic.constants(),
            "warnings": [str(warning) for warning in self.warnings],
        }


def fit_table(
    path: FilePath,
    method: str = "logarithmic",
    sheet: str | None = None,
    encoding: str | None = None,
) -> FatigueCurveFit:
    """Fit a curve to a table of lives."""
    points, warnings = read_lives(path, sheet, encoding)
    try:
        return fit_points(points, method, warnings)
    except InputError as error:
        raise error.at(Place(str(path))) from None


def fit_results(
    tests: "Iterable[tuple[Dataset, Result]]",
    method: str = "logarithmic",
    warnings: Iterable[Message] = (),
) -> FatigueCurveFit:
    """Fit a curve to the analysed tests that kept to a constant amplitude.

    Tests with the same data, such as a file and its copy, count once.
    """
    points, notes, counted = [], list(warnings), dict[object, str]()
    for dataset, result in tests:
        point, data = point_of(dataset, result), (result.samples, result.energy, result.deformation)
        if isinstance(point, Message):
            notes.append(point)
        elif data in counted:
            notes.append(Message("fit-same-data", file=dataset.file, first=counted[data]))
        else:
            counted[data] = dataset.file
            points.append(point)
    return fit_points(points, method, notes)


def point_of(dataset: Dataset, result: "Result") -> FatiguePoint | Message:
    """Return a test's point for a fatigue curve, or the reason why it has none."""
    length = dataset.specimen.length if dataset.specimen else None
    cycles, unit = (
        result.cycles_to_failure or result.cycles_survived,
        dataset.deformation_column.unit,
    )
    if length is None:
        return Message("fit-needs-length", file=dataset.file)
    if unit not in ("mm", None):
        return Message("fit-needs-millimetres", file=dataset.file)
    if not (cycles and result.constant_range):
        return Message("fit-no-life", file=dataset.file)
    span, columns = result.constant_range, result.columns
    steady = np.abs(columns["deformation_max"] - columns["deformation_min"] - span) < 0.1 * span
    if result.load_drop:
        steady &= columns["last_sample"] < result.load_drop.sample
    widths = columns["plastic_range"][steady & np.isfinite(columns["plastic_range"])]
    plastic = float(np.median(widths)) / length if len(widths) else None
    unbroken = result.load_drop is None
    return FatiguePoint(span / length, cycles, unbroken, plastic, "" if unit else dataset.file)


def fit_points(
    points: Sequence[FatiguePoint], method: str = "logarithmic", warnings: Iterable[Message] = ()
) -> FatigueCurveFit:
    """Fit the curve of the whole strain range, and those of its elastic and plastic parts."""
    notes = list(warnings)
    if not all(point.without_unit for point in points):
        notes += [Message("fit-needs-unit", file=p.without_unit) for p in points if p.without_unit]
        points = [point for point in points if not point.without_unit]

    def fitted(tests: Sequence[FatiguePoint], ranges: Sequence[float]) -> Fit:
        return fit_curve(ranges, [t.cycles for t in tests], method, [t.runout for t in tests])

    try:
        whole = fitted(points, [point.strain_range for point in points])
    except InputError as error:
        raise InputError(*map(InputProblem, notes), *error.faults) from None
    if odd := next(filter(_outlives_steel, points), None):
        notes.append(Message("fit-too-long", cycles=odd.cycles, percent=100 * odd.strain_range))
    if method == "direct" and any(whole.runouts):
        notes.append(Message("fit-direct-runouts"))
    parts: dict[str, Fit] = {}
    divided = [point for point in points if point.plastic_range is not None]
    plastic = np.array([point.plastic_range for point in divided], dtype=np.float64)
    elastic = np.array([point.strain_range for point in divided]) - plastic
    for name, ranges in (("elastic", elastic), ("plastic", plastic)) if divided else ():
        tests = list(compress(divided, ranges > 0))
        try:
            parts[name] = fitted(tests, ranges[ranges > 0].tolist())
        except InputError:
            notes.append(Message("fit-no-elastic" if name == "elastic" else "fit-no-plastic"))
    return FatigueCurveFit(whole, tuple(notes), **parts)


def _outlives_steel(point: FatiguePoint) -> bool:
    """Whether a large range has 50 times the life of Coffin's Nf Δε² ≈ 0.4: a wrong unit."""
    return point.strain_range > 0.05 and point.cycles * point.strain_range**2 > 20


def save_curve(curve: FatigueCurve, specimen_file: FilePath) -> None:
    """Set ``fatigue`` in a specimen file, to five figures. Its other lines and comments stay.

    The scatter of an older curve is removed. The new one is limited to the range from 1 % to 100 %,
    which a specimen file allows.
    """
    path = locate("specimen", specimen_file).resolve()
    if is_bundled(path):
        raise refusal(Message("fit-bundled-specimen"), Place(str(path)))
    c, m = float(f"{curve.c:.5g}"), float(f"{curve.m:.5g}")
    text = load_specimen(path).text
    try:
        text = edit.put(text, ("fatigue", "c"), edit.inline(c))
        text = edit.put(text, ("fatigue", "m"), edit.inline(m))
        if curve.scatter is None:
            text = edit.remove(text, ("fatigue", "scatter"))
        else:
            percent = round(min(max(100 * curve.scatter, 1), 100), 1)
            text = edit.put(text, ("fatigue", "scatter"), f"{percent:.4g} %")
        parse_specimen(text, str(path))
    except InputError:
        raise refusal(Message("fit-cannot-save", c=c, m=m), Place(str(path))) from None
    windows = b"\r\n" in path.read_bytes().replace(b"\0", b"")
    write_text(path, text, newline="\r\n" if windows else "\n")
