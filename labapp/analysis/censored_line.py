"""Fits a straight line by maximum likelihood, where some values are known only as lower bounds.

The values scatter normally about the line. With no lower bounds, the result is that of least
squares, and so are its standard errors.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from labapp.analysis.damage import Values

_NO_SCATTER = 1e-9


@dataclass(frozen=True)
class Line:
    """The line y = intercept + slope x, with the standard deviation ``scatter`` about it.

    ``freedom`` is the number of exact values less two; with none, ``scatter`` is None. The variance
    of the line at x is scatter² (p + 2 q x + r x²), where (p, q, r) is ``leverage_terms``.
    """

    intercept: float
    slope: float
    scatter: float | None
    freedom: int
    leverage_terms: tuple[float, float, float]

    def leverage(self, x: ArrayLike) -> Values:
        """Return the variance of the line at x, as a multiple of the variance of one value."""
        p, q, r = self.leverage_terms
        x = np.asarray(x, dtype=np.float64)
        return np.asarray(p + 2 * q * x + r * x**2)

    def band(self, x: ArrayLike, confidence: float) -> Values:
        """Return half the width of the band that holds the whole true line (Working-Hotelling)."""
        if self.scatter is None:
            return np.zeros(np.shape(x))
        # Twice the quantile of F with 2 and ``freedom`` degrees of freedom, in its closed form.
        twice_f = self.freedom * ((1 - confidence) ** (-2 / self.freedom) - 1)
        return np.asarray(self.scatter * np.sqrt(twice_f * self.leverage(x)))

    def tolerance_factor(self, x: float, share: float, confidence: float) -> float:
        """Return k such that ``share`` of all values at x lie above the line less k ``scatter``."""
        from scipy.special import nctdtrit, ndtri

        root = float(np.sqrt(self.leverage(x)))
        return root * float(nctdtrit(self.freedom, ndtri(share) / root, confidence))


def fit_line(x: Values, y: Values, bounds: NDArray[np.bool_]) -> Line:
    """Fit y on x. ``bounds`` marks each y that is a lower bound; the others need two different x.

    The likelihood's own scatter is too small for few values. It is multiplied by √(n / (n − 2)),
    with n the number of exact values, as least squares does.
    """
    terms, exact = np.column_stack([np.ones(len(x)), x]), ~bounds
    line = np.linalg.lstsq(terms[exact], y[exact])[0]
    misses = y - terms @ line
    count = int(exact.sum())
    scatter = float(np.sqrt(np.sum(misses[exact | (misses > 0)] ** 2) / count))
    leverage = np.linalg.inv(terms[exact].T @ terms[exact])
    if bounds.any() and scatter > _NO_SCATTER:
        shift, factor, leverage = _most_likely(terms, misses / scatter, bounds)
        line, scatter = line + scatter * shift, scatter * factor
    unbiased = float(scatter * np.sqrt(count / (count - 2))) if count > 2 else None
    (p, q), (_, r) = leverage.tolist()
    return Line(float(line[0]), float(line[1]), unbiased, count - 2, (p, q, r))


def _most_likely(
    terms: Values, y: Values, bounds: NDArray[np.bool_]
) -> tuple[Values, float, Values]:
    """Return the line, the scatter, and the line's covariance over the square of the scatter.

    The unknowns are the line over the scatter, and one over the scatter. In those the likelihood
    has a single peak (Olsen 1978).
    """
    from scipy.optimize import minimize
    from scipy.special import log_ndtr

    rows, count = np.column_stack([-terms, y]), int((~bounds).sum())

    def cost_slope_curvature(unknowns: Values) -> tuple[float, Values, Values]:
        z, precision = rows @ unknowns, max(unknowns[2], 1e-12)
        log_survival = log_ndtr(-z)
        hazard = np.exp(-(z**2) / 2 - log_survival) / np.sqrt(2 * np.pi)
        cost = np.where(bounds, -log_survival, z**2 / 2).sum() - count * np.log(precision)
        slope = rows.T @ np.where(bounds, hazard, z) - [0, 0, count / precision]
        curvature = (rows.T * np.where(bounds, hazard * (hazard - z), 1.0)) @ rows
        return float(cost), slope, curvature + np.diag([0, 0, count / precision**2])

    best = minimize(
        lambda unknowns: cost_slope_curvature(unknowns)[:2],
        [0.0, 0.0, 1.0],
        method="trust-exact",
        jac=True,
        hess=lambda unknowns: cost_slope_curvature(unknowns)[2],
        options={"gtol": 1e-9},
    ).x
    line = best[:2] / best[2]
    change = np.column_stack([np.eye(2), -line])
    leverage = change @ np.linalg.inv(cost_slope_curvature(best)[2]) @ change.T
    return line, float(1 / best[2]), leverage
