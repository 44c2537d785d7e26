"""How far a fitted model is from one test, and the warnings about a poor fit."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from labapp.mechanics.specimen.measured_loops import Array, MeasuredLoops
from labapp.wording import Message

LIMITS = {"peak_force": 0.05, "energy": 0.10, "beta": 0.02, "force": 0.10}
"""A fit is poor if one of its errors is greater than this."""

_LOADED_SIDE = 0.5  # of the peak: a side that carries less has no peak to speak of


@dataclass(frozen=True)
class FitErrors:
    """A model's errors. A positive one means that the model gives too much.

    ``peak_force`` and ``energy`` are shares of the measured value; the first is for the side,
    tension or compression, that is missed by more. ``beta`` is the difference in the greatest β.
    ``force`` is the RMS error along the loops, over the peak force.
    """

    peak_force: float
    energy: float | None
    beta: float | None
    force: float

    @property
    def too_great(self) -> list[str]:
        """The names of the errors that are beyond ``LIMITS``."""
        return [name for name, error in asdict(self).items() if abs(error or 0) > LIMITS[name]]

    @property
    def severity(self) -> float:
        """The greatest ratio of an error to its limit."""
        return float(max(abs(error or 0) / LIMITS[name] for name, error in asdict(self).items()))

    @staticmethod
    def worst(errors: Sequence["FitErrors"]) -> "FitErrors":
        """Each error of the test in which it is greatest."""
        found: dict[str, Any] = {}
        for name in LIMITS:
            known = [error for one in errors if (error := getattr(one, name)) is not None]
            found[name] = max(known, key=abs, default=None)
        return FitErrors(**found)


@dataclass(frozen=True)
class Measures:
    """What a test measured, or what the model gives in its place. Compression is negative."""

    peak_force: float
    beta: float | None


@dataclass(frozen=True, eq=False)
class FittedTest:
    """One test beside the model.

    ``points`` has the thinned deformation, the measured force and the model's force as columns,
    with NaN where cycles are skipped. ``samples`` counts those before the load drop.
    """

    file: str
    samples: int
    points: Array
    measured: Measures
    fitted: Measures
    errors: FitErrors

    @property
    def name(self) -> str:
        """The file's name."""
        return Path(self.file).name

    def to_dict(self) -> dict[str, Any]:
        """One entry of ``tests`` in the JSON of ``labapp fit-model``."""
        return {
            "file": self.file,
            "samples": self.samples,
            "error": asdict(self.errors),
            "measured": asdict(self.measured),
            "fitted": asdict(self.fitted),
        }

    def warnings(self) -> list[Message]:
        """Return a warning for each error that is too great."""
        measured, fitted, errors = self.measured, self.fitted, self.errors
        messages = {
            "peak_force": Message(
                "model-fit-poor-peak",
                error=100 * abs(errors.peak_force),
                fitted=fitted.peak_force,
                measured=measured.peak_force,
            ),
            "energy": Message("model-fit-poor-energy", error=100 * (errors.energy or 0)),
            "beta": Message("model-fit-poor-beta", fitted=fitted.beta, measured=measured.beta),
            "force": Message("model-fit-poor", error=100 * errors.force),
        }
        return [messages[name] for name in errors.too_great]


def compared(file: str, samples: int, loops: MeasuredLoops, force: Array) -> FittedTest:
    """Compare a test's loops with the model's ``force`` along them."""
    peaks = loops.peaks_of(force)
    real, ours = loops.extremes(loops.peaks), loops.extremes(peaks)
    loaded = real >= _LOADED_SIDE * real.max()
    missed = (ours - real) / np.maximum(real, 1e-3 * loops.peak)
    side = int(np.where(loaded, np.abs(missed), -1).argmax())

    def measures(peaks: Array, betas: Array) -> Measures:
        beta = float(betas.max()) if len(betas) else None
        return Measures(float(loops.extremes(peaks)[side]) * (1, -1)[side], beta)

    measured = measures(loops.peaks, loops.betas)
    fitted = measures(peaks, loops.betas_of(peaks))
    errors = FitErrors(
        peak_force=float(missed[side]),
        energy=loops.energy(force) / loops.energy(loops.force) - 1 if loops.dissipates else None,
        beta=None if fitted.beta is None or measured.beta is None else fitted.beta - measured.beta,
        force=loops.error(force),
    )
    drawn = np.where(loops.traced | np.roll(loops.traced, -1), loops.deformation, np.nan)
    points = np.column_stack([drawn, loops.force, force])
    return FittedTest(file, samples, points, measured, fitted, errors)
