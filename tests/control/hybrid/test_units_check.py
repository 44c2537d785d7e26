"""The signs of wrong units, in requests that are made up."""

import math

import numpy as np
import pytest

from labapp.control.hybrid.doubts import Doubts
from labapp.control.hybrid.exchange import TargetRequested
from labapp.control.hybrid.units_check import UnitsCheck
from tests.control.hybrid.earthquakes import DY, K


@pytest.mark.parametrize("seed", range(10))
def test_a_gravity_analysis_is_no_sign_of_a_missing_mass(seed):
    """A static step answers the last one's noise in full, as a model with no mass would."""
    doubts, noise = Doubts(), np.random.default_rng(seed).normal(0, 0.3, 100)
    check = UnitsCheck(K, DY, doubts, rehearsed=False)
    static = [TargetRequested(-0.02 * n - noise[n - 1] / K, 0, 0, n / 10) for n in range(1, 21)]
    shaken = [
        TargetRequested(static[-1].deformation + 0.01 * (1 - math.cos(n / 10)), 1.0, 0, n / 200)
        for n in range(1, 60)
    ]
    for count, request in enumerate([*static, *shaken], 1):
        check.take_request(request)
        check.take_answer(request, K * request.deformation + noise[count])
    assert doubts == Doubts()


@pytest.mark.parametrize(
    ("size", "rehearsed", "codes"),
    [
        (0.002, False, ["hybrid-units-faint"]),
        (0.002, True, []),
        (0.5, False, ["hybrid-units-light"]),
        (0.5, True, []),
    ],
)
def test_rough_targets_hold_only_above_the_noise_and_without_a_rehearsal(size, rehearsed, codes):
    check = UnitsCheck(K, DY, doubts := Doubts(), rehearsed)
    for count in range(60):
        check.take_request(request := TargetRequested(size * (-1) ** count, 1.0, 0, count / 10))
        check.take_answer(request, K * request.deformation + 0.1 * math.sin(count))
    check.end()
    assert [warning.code for warning in doubts.warnings] == codes
    assert (doubts.hold is not None) == (codes == ["hybrid-units-light"])
