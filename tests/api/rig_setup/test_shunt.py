from datetime import date

import pytest

from labapp.api.rig_setup.probe import Capture
from labapp.api.rig_setup.shunt import ShuntSteps, verdict
from labapp.domain.calibration import Calibration
from labapp.domain.input_errors import InputError
from labapp.domain.rig import Channel

CELL = Channel("load", "kN", calibration=Calibration(-200.0, 30.0))  # 2 V are 400 kN


def steps_after(*volts, shunt="400"):
    steps = ShuntSteps(CELL, shunt, "0.5")
    for raw in volts:
        steps.take(Capture(raw, 0.003))
    return steps


@pytest.mark.parametrize(
    ("volts", "deviation", "codes"),
    [
        ((0.1, 2.109, 0.109), 0.0045, ["shunt-passed"]),
        ((0.1, -1.891, 0.1), -0.0045, ["shunt-passed"]),
        ((0.1, 2.111, 0.1), 0.0055, ["shunt-failed", "shunt-gain-wrong"]),
        ((0.1, 1.1, 0.1), -0.5, ["shunt-failed", "shunt-gain-wrong"]),
        ((0.1, 2.1, 0.111), 0.0, ["shunt-failed", "shunt-zero-shifted"]),
    ],
)
def test_the_change_and_the_return_must_both_be_within_the_tolerance(volts, deviation, codes):
    check = steps_after(*volts, shunt="0.4 MN").result(date(2026, 4, 1))
    assert check.deviation == pytest.approx(deviation, abs=1e-9)
    assert [line.code for line in verdict(check, "kN")] == codes


@pytest.mark.parametrize(
    ("before", "capture", "words"),
    [
        ((), Capture(0.1, 0.03), "still varies by 6 kN"),
        ((0.1,), Capture(0.102), "Switch the shunt on"),
        ((0.1, 2.1), Capture(2.09), "still seems to be on"),
    ],
)
def test_a_reading_that_cannot_belong_to_its_step_is_not_taken(before, capture, words):
    steps = steps_after(*before)
    with pytest.raises(InputError, match=words):
        steps.take(capture)
    assert len(steps.values) == len(before)
    assert steps.shunt_may_be_on == bool(before)


@pytest.mark.parametrize(
    ("shunt", "tolerance"), [("", "1"), ("0", "1"), ("4 mm", "1"), ("4", "50")]
)
def test_a_shunt_value_or_a_tolerance_that_makes_no_sense_is_refused(shunt, tolerance):
    with pytest.raises(InputError):
        ShuntSteps(CELL, shunt, tolerance)
