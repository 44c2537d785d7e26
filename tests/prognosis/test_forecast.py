import math
from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pytest
from pytest import approx

from labapp.api.design.protocols import load_protocol, parse_protocol
from labapp.domain.specimen import EarlierTests, FatigueCurve
from labapp.domain.status import Status
from labapp.files.specimen.reader import load_specimen
from labapp.live.departure import tracking_model_for
from labapp.prognosis.forecast import Forecaster
from labapp.prognosis.life_distribution import LifeDistribution
from tests.prognosis.lifetimes import live
from tests.station.bench import Bench

BRACE = load_specimen("usami-2010")
UNKNOWN_SCATTER = replace(BRACE, fatigue=FatigueCurve(18.5, 1.95))
UNBREAKABLE = replace(BRACE, fatigue=None)


def protocol(*steps, specimen=BRACE):
    text = "\n".join(["name: T", "rate: 1 mm/s", "steps:", *(f"  - {step}" for step in steps)])
    return parse_protocol(text, "t.yaml", specimen=specimen)


def cycles(count, strain=2):
    return f"cycles: {{amplitude: {strain} % strain, count: {count}}}"


def at_start(protocol, **status):
    return Forecaster(protocol.specimen, protocol.expansion().plan).forecast(Status(**status))


def held_at_half_life(names, seeds):
    """How many intervals held the failure: in cycles, and in seconds."""
    protocols, in_cycles, in_seconds = [load_protocol(name) for name in names], 0, 0
    for seed in range(seeds):
        life = live(protocols[seed % len(protocols)], seed)
        half = life.half
        forecast = life.forecast(half)
        in_cycles += forecast.first_cycle <= life.failure_cycle <= forecast.last_cycle
        in_seconds += forecast.earliest <= life.failure_time - half.status.time <= forecast.latest
    print(f"held of {seeds}: {in_cycles} in cycles, {in_seconds} in seconds")
    return in_cycles, in_seconds


USAMI = ["usami-fe-1", "usami-fe-2", "usami-fe-3", "usami-fe-4", "usami-fe-r"]


def test_the_interval_at_half_life_holds_85_to_95_of_100_simulated_failures():
    assert all(85 <= held <= 95 for held in held_at_half_life(USAMI, 100))


@pytest.mark.sweep
def test_the_interval_holds_nine_in_ten_of_1000_simulated_failures():
    assert all(870 <= held <= 930 for held in held_at_half_life(USAMI, 1000))


def through_the_rig(folder, source, seed):
    """The forecast at half life, the status then, the status at the failure, and the record."""
    bench, statuses = Bench.of(folder, source, seed=seed), []
    while bench.test.status.ending is None:
        statuses.append(bench.wait(1).status())
    analyzer = bench.test.recorder.analyzer
    half = next(status for status in statuses if status.miner >= statuses[-1].miner / 2)
    record = bench.record()
    forecaster = Forecaster(record.specimen, record.header.plan)
    forecaster.add_cycles(analyzer.cycles()[: half.cycle - 1])
    return forecaster.forecast(half), half, analyzer.alarm, record


QUICK = f"name: Q\nspecimen: usami-2010\nrate: 10 mm/s\nsteps:\n  - {cycles('until-failure', 3)}"


def test_a_test_on_the_rig_is_foreseen_and_its_loops_are_predicted(tmp_path):
    forecast, half, drop, record = through_the_rig(tmp_path, QUICK, seed=1)
    assert forecast.first_cycle <= drop.cycle <= forecast.last_cycle
    assert forecast.earliest <= record.time[drop.sample] - half.time <= forecast.latest
    model, force = tracking_model_for(record), record.force[: half_samples(record, half)]
    predicted = model.feed(record.deformation[: len(force)], force)
    assert np.sqrt(np.mean((predicted - force) ** 2)) < 0.02 * force.max()
    model.feed(record.deformation[len(force) : drop.sample], record.force[len(force) : drop.sample])
    assert model.take_warnings() == []


def half_samples(record, half):
    return int(np.searchsorted(record.time, half.time))


@pytest.mark.sweep
def test_the_interval_holds_85_to_95_of_100_failures_on_the_simulated_rig(tmp_path):
    in_cycles = in_seconds = 0
    for seed in range(100):
        forecast, half, drop, record = through_the_rig(tmp_path, QUICK, seed)
        in_cycles += forecast.first_cycle <= drop.cycle <= forecast.last_cycle
        in_seconds += forecast.earliest <= record.time[drop.sample] - half.time <= forecast.latest
    print(f"held of 100: {in_cycles} in cycles, {in_seconds} in seconds")
    assert 85 <= in_cycles <= 95
    assert 85 <= in_seconds <= 95


@pytest.mark.parametrize(
    ("name", "failed_in", "held"),
    [
        # The papers' lives, with the two elastic cycles. The tension after Nf cycles broke it.
        ("usami-fe-1", 2 + 111 + 1, (True, True)),
        ("usami-fe-2", 2 + 29 + 1, (True, True)),
        ("usami-fe-3", 2 + 14 + 1, (True, True)),
        ("usami-fe-4", 2 + 7 + 1, (True, True)),
        ("usami-fe-r", 2 + 24 + 1, (False, True)),
        ("zhang-axial", 18, (False, False)),
    ],
)
def test_the_papers_tests_are_held_or_missed_as_the_docs_say(name, failed_in, held):
    for scatter, expected in zip((0.046, None), held, strict=True):
        planned = load_protocol(name)
        specimen = replace(planned.specimen, fatigue=FatigueCurve(18.5, 1.95, scatter))
        planned = load_protocol(name, specimen)
        plan = planned.expansion().plan
        done = 2 * (failed_in // 2)
        status = Status(done=done, control=plan.unrolled()[done - 1].value)
        forecast = Forecaster(specimen, plan).forecast(status)
        print(name, scatter, forecast.headline, f"{forecast.chance:.3f}")
        first, last = forecast.first_cycle or math.inf, forecast.last_cycle or math.inf
        assert (first <= failed_in <= last) == expected


def test_the_odds_are_those_of_a_lognormal_life_given_survival():
    def spent(miner):
        return sum(w * NormalDist(0, s).cdf(math.log(miner)) for w, s in ((0.98, 0.2), (0.02, 0.5)))

    for miner in (0.95, 1.1, 1.5):
        expected = (spent(miner) - spent(0.9)) / (1 - spent(0.9))
        assert LifeDistribution(0.2, survived=0.9).chance(miner) == approx(expected, abs=1e-3)


def test_an_open_ended_test_is_forecast_beyond_the_passes_that_are_listed():
    forecast = at_start(protocol(cycles("until-failure", 0.1), specimen=UNKNOWN_SCATTER))
    life = 1 / (18.5 * 0.002**1.95)
    ends = [life * math.exp(1.645 * 0.3 * sign) for sign in (-1, 1)]
    assert [forecast.first_cycle, forecast.last_cycle] == approx(ends, rel=0.015)
    assert [forecast.earliest, forecast.latest] == approx(np.multiply(ends, 7.52), rel=0.015)
    assert "30 % is assumed" in str(forecast.basis[1])
    assert (forecast.chance, forecast.near) == (1, False)


def test_the_times_follow_the_override_and_the_way_already_gone():
    test = protocol(cycles("until-failure"), "pause: Look")
    assert at_start(test, override=0.5).latest == approx(2 * at_start(test).latest)
    assert at_start(test).latest - at_start(test, control=13.8).latest == approx(14.3)
    paused = at_start(protocol(cycles(2), "pause: Look", cycles("until-failure")))
    assert paused.basis[-1].code == "forecast-pauses" != at_start(test).basis[-1].code


def test_a_frame_steered_by_its_sway_is_forecast_on_the_braces_own_deformation():
    test = protocol(cycles("until-failure"))
    plan = test.expansion().plan
    items = (plan.items[0], *(replace(item, value=2 * item.value) for item in plan.items[1:]))
    swayed = Forecaster(BRACE, replace(plan, items=items, control_per_deformation=2))
    assert swayed.forecast(Status()).headline == at_start(test).headline


def test_the_damage_of_an_earlier_test_counts():
    used = replace(BRACE, earlier=EarlierTests(miner=0.5, deformation=3))
    forecast = at_start(protocol(cycles("until-failure", 1), specimen=used), miner=0.5, control=3)
    ends = [111 * (math.exp(1.645 * 0.046 * sign) - 0.5) + 1 for sign in (-1, 1)]
    assert [forecast.first_cycle, forecast.last_cycle] == approx(ends, abs=1.5)


def test_a_short_protocol_is_outlasted_and_a_longer_one_may_be():
    short, longer = at_start(protocol(cycles(20))), at_start(protocol(cycles(30)))
    assert (short.headline.code, short.first_cycle, short.near) == ("forecast-not-within", None, 0)
    assert (longer.headline.code, longer.last_cycle) == ("forecast-possible", None)
    assert longer.chance == approx(0.5, abs=0.15)
    forecaster = Forecaster(BRACE, protocol(cycles(20)).expansion().plan)
    forecaster.set_plan(protocol(cycles(30)).expansion().plan)
    assert forecaster.forecast(Status()) == longer


def test_a_specimen_that_outlives_its_curve_keeps_a_forecast_that_lies_ahead():
    tough = replace(BRACE, fatigue=FatigueCurve(18.5 / 2, 1.95))
    life = live(protocol(cycles("until-failure", 3)), specimen=tough)
    forecasts = [life.forecast(moment) for moment in life.moments]
    for moment, forecast in zip(life.moments, forecasts, strict=True):
        assert moment.status.cycle <= forecast.first_cycle <= forecast.last_cycle
        assert 0 <= forecast.earliest < forecast.latest
    assert "forecast-outlived" in [message.code for message in forecasts[-1].basis]
    offers = [forecast.near for forecast in forecasts]
    assert offers == sorted(offers)
    assert 0.8 < life.moments[offers.index(True)].status.miner < 1


def test_a_growing_loss_of_peak_load_brings_the_forecast_forward_and_narrows_it():
    test = protocol(cycles("until-failure", 1), specimen=UNKNOWN_SCATTER)
    early = live(test, specimen=UNBREAKABLE, wear=lambda miner: 1 - 0.13 * (miner / 0.6) ** 6)
    moment = early.moments[-12]
    warned, blind = early.forecast(moment), early.forecast(replace(moment, finished_cycles=0))
    assert warned.first_cycle <= early.failure_cycle <= warned.last_cycle
    assert warned.last_cycle - warned.first_cycle < (blind.last_cycle - blind.first_cycle) / 2
    assert blind.first_cycle > early.failure_cycle
    assert warned.near and not blind.near
    assert warned.basis[-1].code == "forecast-peak-loss"


def test_steel_that_softens_early_is_not_taken_to_be_cracking():
    test = protocol(cycles(60, 1))
    life = live(
        test, specimen=UNBREAKABLE, wear=lambda miner: 0.88 + 0.12 * math.exp(-miner / 0.05)
    )
    assert {life.forecast(moment).headline.code for moment in life.moments} == {
        "forecast-not-within"
    }


def test_a_specimen_without_a_curve_gets_no_forecast_and_is_told_what_it_lacks():
    plan = protocol(cycles(3)).expansion().plan
    bare = Forecaster(replace(BRACE, fatigue=None), plan).forecast(Status())
    assert (bare.headline.values["keys"], bare.chance, bare.near) == (("fatigue",), None, False)
    assert "fatigue" in str(bare.headline)
    assert Forecaster(None, None).forecast(Status()).headline.code == "forecast-no-protocol"
    assert Forecaster(None, plan).forecast(Status()).headline.code == "forecast-no-specimen"
    assert "without a protocol" in str(Forecaster(BRACE, None).forecast(Status()).headline)
    assert "has failed" in str(Forecaster(BRACE, plan).forecast(Status(end="load-drop")).headline)
    assert Forecaster(BRACE, plan).forecast(Status(done=6)).first_cycle is None
