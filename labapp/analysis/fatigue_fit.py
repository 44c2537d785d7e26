"""Fatigue curves Δε Nf^k = C̄: the published ones, and fits to constant-amplitude tests."""

import math
from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from labapp.analysis.censored_line import Line, fit_line
from labapp.analysis.damage import Values
from labapp.domain.input_errors import refusal
from labapp.domain.specimen import FatigueCurve
from labapp.wording import Message

Method = Literal["logarithmic", "direct"]
METHODS: tuple[Method, ...] = get_args(Method)

# Outside these exponents the tests hardly tell life from strain, and c soon overflows.
_LEAST_M, _MOST_M = 0.1, 30.0
_MOST_SCATTER = 10.0  # of ln Nf: a factor of 20,000 on life

BAND_CONFIDENCE = 0.95
# The levels that EN 1993-1-9 asks of a fatigue strength found by tests.
DESIGN_SURVIVAL, DESIGN_CONFIDENCE = 0.95, 0.75


@dataclass(frozen=True)
class PublishedCurve:
    """A fatigue curve from the literature, with the kind of specimen that it was measured on."""

    source: str
    curve: FatigueCurve
    subject: Message


PUBLISHED = (
    PublishedCurve("Usami and Sato 2010", FatigueCurve(18.5, 1.95), Message("curve-steel-brace")),
    PublishedCurve("Maeda et al. 1999", FatigueCurve(25.4, 2.04), Message("curve-mortar-brace")),
    PublishedCurve("Nishimura and Miki 1978", FatigueCurve(2.58, 1.82), Message("curve-steel")),
    PublishedCurve("Tateishi et al.", FatigueCurve(1.51, 1.70), Message("curve-steel")),
)


@dataclass(frozen=True)
class FatiguePoint:
    """One constant-amplitude test. A ``runout`` was stopped unbroken, after its ``cycles``.

    ``plastic_range`` is the plastic part of the strain range. ``without_unit`` names the test's
    file if its deformation has no unit, and was taken to be in mm.
    """

    strain_range: float
    cycles: float
    runout: bool = False
    plastic_range: float | None = None
    without_unit: str = ""


@dataclass(frozen=True)
class Fit:
    """A fitted fatigue curve, with the tests that it was fitted to.

    ``runouts`` marks each test that was stopped unbroken. ``line`` is ln Nf on ln Δε, which only
    the logarithmic method gives.
    """

    curve: FatigueCurve
    method: Method
    strain_ranges: tuple[float, ...]
    cycles: tuple[float, ...]
    runouts: tuple[bool, ...]
    line: Line | None = None

    @property
    def exponent(self) -> float:
        """The exponent k in Δε Nf^k = C̄."""
        return 1 / self.curve.m

    @property
    def coefficient(self) -> float:
        """The coefficient C̄ in Δε Nf^k = C̄."""
        return float(self.curve.c**-self.exponent)

    @property
    def scatter(self) -> float | None:
        """The standard deviation of log10 Nf about the curve; None for only two failures."""
        return None if self.curve.scatter is None else self.curve.scatter / math.log(10)

    @property
    def failed_ranges(self) -> tuple[float, float]:
        """The least and the greatest strain range at which a test failed."""
        failed = np.array(self.strain_ranges)[~np.array(self.runouts)]
        return float(failed.min()), float(failed.max())

    @property
    def design_curve(self) -> FatigueCurve | None:
        """The parallel curve that 95 % of specimens outlive, with 75 % confidence.

        That holds between the ``failed_ranges``. None for only two failures, or the direct method.
        """
        if (line := self.line) is None or line.scatter is None:
            return None
        ends = np.log(self.failed_ranges).tolist()
        factor = max(line.tolerance_factor(x, DESIGN_SURVIVAL, DESIGN_CONFIDENCE) for x in ends)
        return FatigueCurve(self.curve.c * math.exp(factor * line.scatter), self.curve.m)

    def band(self, strain_ranges: ArrayLike) -> tuple[Values, Values]:
        """Return the fatigue lives two standard deviations below and above the curve."""
        lives, factor = life(self.curve, strain_ranges), 10 ** (2 * (self.scatter or 0.0))
        return lives / factor, lives * factor

    def confidence_band(self, strain_ranges: ArrayLike) -> tuple[Values, Values] | None:
        """Return the lives between which the true median curve lies, with 95 % confidence.

        None for only two failures, or the direct method.
        """
        if self.line is None or self.line.scatter is None:
            return None
        lives = life(self.curve, strain_ranges)
        factor = np.exp(np.minimum(self.line.band(np.log(strain_ranges), BAND_CONFIDENCE), 100))
        return lives / factor, lives * factor

    def constants(self) -> dict[str, float]:
        """Return the curve in both its forms, as JSON values."""
        curve = {"c": self.curve.c, "m": self.curve.m}
        return curve | {"coefficient": self.coefficient, "exponent": self.exponent}

    def to_dict(self) -> dict[str, Any]:
        """Return the fit as ``labapp fit-curve --json`` prints it."""
        fitted = life(self.curve, self.strain_ranges).tolist()
        band, design = self.confidence_band(self.strain_ranges), self.design_curve
        bands = np.column_stack(band).tolist() if band else [None] * len(fitted)
        keys = ("strain_range", "cycles", "runout", "fitted_cycles", "confidence_band")
        rows = zip(self.strain_ranges, self.cycles, self.runouts, fitted, bands, strict=True)
        return {
            **self.constants(),
            "method": self.method,
            "scatter": self.scatter,
            "runouts": sum(self.runouts),
            "design": design and {"c": design.c, "m": design.m},
            "tests": [dict(zip(keys, row, strict=True)) for row in rows],
        }


def life(curve: FatigueCurve, strain_ranges: ArrayLike) -> Values:
    """Return the fatigue life Nf, in cycles, at each strain range."""
    return 1 / (curve.c * np.asarray(strain_ranges, dtype=np.float64) ** curve.m)


def fit_curve(
    strain_ranges: ArrayLike,
    cycles: ArrayLike,
    method: str = "logarithmic",
    runouts: ArrayLike | None = None,
) -> Fit:
    """Fit a fatigue curve to constant-amplitude tests. ``runouts`` marks the unbroken ones.

    ``logarithmic`` fits log Nf on log Δε by maximum likelihood, with a run-out's cycles as a lower
    bound on its life. ``direct`` fits Δε itself on Nf by least squares, to the failures alone.
    Usami and Sato's equation 10 is nearest the first; their equations 6 and 7 need the second.
    """
    if method not in METHODS:
        raise refusal(Message("fit-unknown-method", method=method, methods=METHODS))
    strains, lives = (np.asarray(v, dtype=np.float64).ravel() for v in (strain_ranges, cycles))
    unbroken = np.asarray([False] * len(lives) if runouts is None else runouts, dtype=bool).ravel()
    both = np.concatenate([strains, lives])
    if not (len(strains) == len(lives) == len(unbroken) and (np.isfinite(both) & (both > 0)).all()):
        raise refusal(Message("fit-bad-tests"))
    failed = strains[~unbroken]
    if len(failed) < 2 or failed.max() < 1.02 * failed.min():
        raise refusal(Message("fit-too-few", count=len(failed)))
    used = ~unbroken | (method == "logarithmic")
    line = fit_line(np.log(strains[used]), np.log(lives[used]), unbroken[used])
    m, log_c, scatter = -line.slope, -line.intercept, line.scatter
    if method == "direct" and _LEAST_M < m < _MOST_M:
        m, log_c = _direct(failed, lives[used], m, log_c)
        misses = np.log(lives[used]) + log_c + m * np.log(failed)
        scatter = math.sqrt(np.sum(misses**2) / line.freedom) if line.freedom else None
    if not (_LEAST_M < m < _MOST_M and abs(log_c) < 300 and (scatter or 0) < _MOST_SCATTER):
        raise refusal(Message("fit-no-trend"))
    return Fit(
        FatigueCurve(math.exp(log_c), m, scatter),
        method,
        tuple(strains.tolist()),
        tuple(lives.tolist()),
        tuple(unbroken.tolist()),
        line if method == "logarithmic" else None,
    )


def _direct(strains: Values, lives: Values, m: float, log_c: float) -> tuple[float, float]:
    from scipy.optimize import least_squares

    def misses(guess: Values) -> Values:
        return np.asarray((np.exp(guess[0] - guess[1] * np.log(lives)) - strains) / strains.max())

    with np.errstate(all="ignore"):
        log_coefficient, k = least_squares(misses, [-log_c / m, 1 / m], xtol=1e-12, ftol=1e-12).x
        return float(1 / k), float(-log_coefficient / k)
