"""When a test should end."""

import math
from dataclasses import replace
from datetime import datetime

import pytest

from labapp.domain.earthquake.hybrid import Rehearsal, Serving
from labapp.domain.plan import Hybrid, Pause, Plan, Repeat, Target
from labapp.domain.status import Status
from labapp.files.rig.reader import load_rig
from labapp.live.end_time import EndTime, OpenSteps, estimate_end
from labapp.live.time_of_day import logged_at
from labapp.prognosis.forecast import Forecast
from labapp.wording import Message
from tests.station.bench import Bench, protocol

LOADING = Status(state="loading", started=True, planned=10, done=2, time_left=600.0)
FAILING = Forecast(Message("forecast-cycles"), earliest=100.0, latest=300.0)
MAY_FAIL = Forecast(Message("forecast-possible"), earliest=100.0)
FIXED, OPEN = OpenSteps(), OpenSteps(until_failure=8)
SCANNED = OpenSteps.of(Plan("", (), 1), load_rig("emulated-strain-logger"))
NOW = datetime(2027, 3, 31, 23, 40)


def test_the_estimate_comes_true_on_the_simulated_rig(tmp_path):
    bench = Bench.of(tmp_path, protocol("cycles: {amplitude: 10 mm, count: 2}", rate="2 mm/s"))
    status = bench.wait(5).status()
    end = estimate_end(status, OpenSteps.of(bench.test.launch.plan), None)
    bench.until(lambda: bench.done == status.planned)
    assert bench.status().time - status.time == pytest.approx(end.seconds, rel=0.15)


def test_the_open_steps_are_counted_as_the_status_counts():
    up, down, pause = Target(1, 1), Target(-1, 1), Pause("", 1)
    plan = Plan("", (up, pause, Repeat(2, 5), up, down, up), 1.0, then="continue")
    assert OpenSteps.of(plan) == OpenSteps(pauses=2, until_failure=12, stops_at_failure=False)
    served = Hybrid(Serving(8090, 1, 1, 60), Rehearsal(), 100, 1, 1)
    assert OpenSteps.of(Plan("", (up, served, down), 1.0)) == OpenSteps(served=2)


@pytest.mark.parametrize(
    ("changes", "steps", "forecast", "seconds", "remarks"),
    [
        ({}, FIXED, None, 600, []),
        ({}, FIXED, MAY_FAIL, 600, []),
        ({}, FIXED, FAILING, 200, ["failure as forecast"]),
        ({}, OpenSteps(stops_at_failure=False), FAILING, 600, []),
        ({"time_left": 5.0}, OPEN, FAILING, 200, ["failure as forecast"]),
        ({}, OPEN, None, None, ["runs until failure"]),
        ({"done": 8}, OPEN, None, 600, []),
        ({}, OpenSteps(pauses=3), None, 600, ["without pauses"]),
        ({"done": 3}, OpenSteps(pauses=3), None, 600, []),
        ({}, SCANNED, None, 600, ["without scans"]),
        ({}, OpenSteps(rehearsed=3), None, 600, ["as rehearsed"]),
        ({}, OpenSteps(served=3), None, None, ["led by OpenSees"]),
        ({"time_left": None}, FIXED, None, None, ["led by OpenSees"]),
        ({"state": "holding"}, FIXED, None, 600, ["if continued now"]),
        ({"state": "holding", "started": False}, FIXED, None, 600, ["if started now"]),
        ({"speed": 20.0}, FIXED, None, 30, ["simulated × 20"]),
        ({"speed": math.inf}, FIXED, None, None, ["fastest simulation"]),
        ({"manual": True}, FIXED, None, None, ["pumped by hand"]),
        ({"time_left": 1e12}, FIXED, None, None, ["over 90 days"]),
    ],
)
def test_an_estimate_says_what_it_assumes(changes, steps, forecast, seconds, remarks):
    end = estimate_end(replace(LOADING, **changes), steps, forecast)
    assert end == EndTime(seconds, tuple(remarks))


def test_a_test_that_is_over_or_only_monitored_has_no_estimate():
    assert estimate_end(replace(LOADING, end="completed"), FIXED, None) is None
    assert estimate_end(Status(state="monitoring"), None, None) is None


def test_a_pier_that_waits_for_its_release_has_no_estimate():
    waiting = replace(LOADING, state="holding", done=10, time_left=0.0)
    assert estimate_end(waiting, FIXED, None) is None


def test_the_date_is_given_if_it_is_not_todays():
    assert EndTime(600).text(NOW) == "The test should end at about 23:50."
    assert "2027-04-01 00:10 (without pauses)" in EndTime(1800, ("without pauses",)).text(NOW)
    assert logged_at("2027-03-31T08:05:09+09:00", NOW) == "08:05:09"
    assert logged_at("2027-03-30T08:05:09+09:00", NOW) == "2027-03-30 08:05:09"
