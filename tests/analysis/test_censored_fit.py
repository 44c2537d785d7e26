"""The fit with run-outs, against SciPy's own censored fit and regression, and against chance."""

import numpy as np
import pytest
from scipy import optimize, stats

from labapp.analysis.fatigue_fit import fit_curve, life

approx = pytest.approx
RANGES, LIVES = [0.02, 0.04, 0.06, 0.08], [111, 29, 14, 7]


def made_up(seed, count=10, stop=np.inf):
    """Lives about Nf = 0.05 Δε^-2, with a scatter of 0.3 in ln Nf, stopped at ``stop`` cycles."""
    strains = np.geomspace(0.01, 0.08, count)
    lives = 0.05 / strains**2 * np.exp(np.random.default_rng(seed).normal(0, 0.3, count))
    return strains, np.minimum(lives, stop), lives > stop


def by_scipy(strains, lives, runouts):
    """Search the slope; at each one, SciPy fits a normal distribution to the censored rest."""

    def fitted(m):
        rest = np.log(lives) + m * np.log(strains)
        precise = lambda *a, **k: optimize.fmin(*a, **k, xtol=1e-7, ftol=1e-10)  # noqa: E731
        data = stats.CensoredData.right_censored(rest, runouts)
        found = stats.norm.fit(data, optimizer=precise)
        normal = stats.norm(*found)
        return -np.where(runouts, normal.logsf(rest), normal.logpdf(rest)).sum(), *found

    m = optimize.minimize_scalar(lambda m: fitted(m)[0], bounds=(1, 3), method="bounded").x
    return m, *fitted(m)[1:]


@pytest.mark.parametrize(("seed", "stop"), [(1, 250), (2, 60)])
def test_the_censored_fit_agrees_with_scipy(seed, stop):
    strains, lives, runouts = made_up(seed, stop=stop)
    m, mean, deviation = by_scipy(strains, lives, runouts)
    curve, failures = fit_curve(strains, lives, runouts=runouts).curve, (~runouts).sum()
    assert runouts.sum() >= 2
    assert (curve.m, -np.log(curve.c)) == approx((m, mean), abs=1e-4)
    assert curve.scatter == approx(deviation * np.sqrt(failures / (failures - 2)), rel=1e-4)


@pytest.mark.parametrize("count", [2, 3, 4])
def test_a_run_out_stopped_very_early_changes_nothing(count):
    plain = fit_curve(RANGES[:count], LIVES[:count]).to_dict()
    more = fit_curve([*RANGES[:count], 0.01], [*LIVES[:count], 3], runouts=[0] * count + [1])
    found = more.to_dict()
    for key in ("c", "m", "scatter", "design"):
        assert found[key] == approx(plain[key])
    assert found["tests"][0]["confidence_band"] == approx(plain["tests"][0]["confidence_band"])


@pytest.mark.parametrize("count", [2, 4])
def test_a_run_out_beyond_the_curve_lengthens_life_there(count):
    plain = fit_curve(RANGES[:count], LIVES[:count])
    more = fit_curve([*RANGES[:count], 0.01], [*LIVES[:count], 900], runouts=[0] * count + [1])
    assert life(more.curve, 0.01) > 1.3 * life(plain.curve, 0.01)


def test_the_band_is_that_of_astm_e739():
    x, y = np.log(RANGES), np.log(LIVES)
    line = stats.linregress(x, y)
    spread = np.sum((x - x.mean()) ** 2)
    at = np.log([0.01, 0.05])
    error = line.stderr * np.sqrt(spread / 4 + (at - x.mean()) ** 2)
    half = np.sqrt(2 * stats.f.ppf(0.95, 2, 2)) * error
    middle = line.intercept + line.slope * at
    band = fit_curve(RANGES, LIVES).confidence_band(np.exp(at))
    assert np.log(band) == approx(np.array([middle - half, middle + half]))


@pytest.mark.parametrize("stop", [np.inf, 300])
def test_the_band_and_the_design_curve_hold_as_often_as_they_say(stop):
    trials, wide = 200, np.geomspace(0.001, 1, 30)
    inside = safe = 0
    for seed in range(trials):
        strains, lives, runouts = made_up(seed, stop=stop)
        fit = fit_curve(strains, lives, runouts=runouts)
        low, high = fit.confidence_band(wide)
        inside += ((low < 0.05 / wide**2) & (high > 0.05 / wide**2)).all()
        safe += life(fit.design_curve, 0.08) < 0.05 / 0.08**2 * np.exp(-1.645 * 0.3)
    assert inside / trials == approx(0.95, abs=0.045)  # three standard errors
    assert safe / trials == approx(0.75, abs=0.09)
