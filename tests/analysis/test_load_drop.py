import json

import numpy as np
import pytest

from labapp import Analyzer, analyze
from tests.analysis.histories import (
    BRACE,
    DY,
    WARM_UP,
    K,
    alarms,
    bilinear,
    codes,
    cycles,
    noisy,
    path,
    rounded,
    torn,
)

FATIGUE = [*WARM_UP, *cycles(*[27.6] * 6)]
# Direction, step between samples (mm), and noise of the gauge (mm) and the load cell (kN).
RIGS = [(1, 0.25, 0.005, 0.4), (-1, 0.1, 0.02, 1.5), (1, 0.03, 0.004, 0.3), (-1, 0.7, 0.002, 1)]
rigs = pytest.mark.parametrize("rig", RIGS)


def judged(x, p, rig, specimen):
    """The verdict with hindsight, and when the live alarm was on."""
    x, p = noisy(rig[0] * x, rig[0] * p, len(x), *rig[2:])
    live = Analyzer(specimen, gate=max(0.05, 8 * rig[2]))
    raised = alarms(live, x, p, 3)
    drop = analyze(x, p, specimen).load_drop
    assert (drop is None) == (live.result().load_drop is None)
    return drop, raised


@pytest.mark.parametrize("specimen", [None, BRACE])
def test_the_public_cases_with_hindsight_and_live(shared, specimen):
    folder = shared / "cases" / "load-drop"
    for name, case in json.loads((folder / "expected.json").read_text("utf-8")).items():
        _, x, p = np.loadtxt(folder / name, delimiter=",", skiprows=1, unpack=True)
        live = Analyzer(specimen, gate=0.05)
        raised = alarms(live, x, p, 1)
        if (expected := case["load_drop"]) is None:
            assert (analyze(x, p, specimen).load_drop, raised) == (None, []), name
            continue
        for drop in (analyze(x, p, specimen).load_drop, live.alarm):
            assert drop.direction == expected["direction"], name
            assert expected["first"] <= drop.sample <= expected["last"], name
        assert expected["first"] <= raised[0] <= expected["last"] + 1, name


@rigs
@pytest.mark.parametrize("before_tip", [4, 20, 40])
def test_a_fracture_in_mid_excursion_is_placed_where_the_load_crossed_the_line(rig, before_tip):
    x, tips = path(FATIGUE, rig[1])
    sample = tips[-4] - round(before_tip / rig[1])
    drop, raised = judged(x, torn(x, bilinear(x), sample), rig, BRACE)
    assert (drop.direction, drop.cycle) == ("positive" if rig[0] > 0 else "negative", 7)
    # It loses 20% in each millimetre.
    assert (drop.sample - sample) * rig[1] == pytest.approx(0.5, abs=0.1 + rig[1])
    assert (raised[0] - sample) * rig[1] < 3.5 + 4 * rig[1]


@rigs
def test_a_slow_loss_is_found_at_the_first_peak_under_the_line(rig):
    x, tips = path(FATIGUE, rig[1])
    p = bilinear(x)
    for tip in tips[5::2]:
        p[tip:] *= np.where(p[tip:] > 0, 0.96, 1)
    drop, raised = judged(x, p, rig, None)
    assert drop.sample == pytest.approx(tips[10], abs=2)
    assert (raised[0] - tips[10]) * rig[1] < 3 + 4 * rig[1]


@rigs
@pytest.mark.parametrize("specimen", [None, BRACE])
@pytest.mark.parametrize("steel", [bilinear, rounded])
def test_sound_specimens_raise_no_alarm(rig, specimen, steel):
    random = np.random.default_rng(round(100 * rig[1]))
    shaking = np.abs(random.normal(0, 9, 40)) * np.tile([1, -1], 20)
    histories = [
        [*WARM_UP, *cycles(4, 7, 14, 28, 14, 7, 4, DY, DY)],
        [*WARM_UP, *(shaking + np.cumsum(random.normal(0, 2, 40)))],
        [*WARM_UP, 12, -12, 8, 6, 12, -12, -9, -11, 5, 1, 12],
        [end for n in range(1, 9) for end in (n * DY, 0)],
    ]
    for targets in histories:
        x, _ = path(targets, rig[1])
        assert judged(x, steel(x), rig, specimen) == (None, [])


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(200))
def test_random_histories_on_sound_specimens(seed):
    random = np.random.default_rng(seed)
    targets = np.cumsum(random.normal(0, 1.5, 60)) + random.normal(0, random.uniform(2, 12), 60)
    rig = RIGS[seed % 4]
    x, _ = path([*WARM_UP[: seed % 5], *targets], rig[1])
    steel = rounded if seed % 3 else bilinear
    assert judged(x, steel(x), rig, BRACE if seed % 7 < 4 else None) == (None, [])


def test_an_elastic_excursion_that_stops_short_of_an_earlier_load_is_no_drop():
    """It goes further than the earlier one, but from the opposite yield, as an earthquake may."""
    x, _ = path(DY * np.array([0.68, -1.07, 0.89, -1.54, 0.58, -1.29, 0]), 0.01)
    assert judged(x, bilinear(x), (1, 0.01, 0.002, 0.15), BRACE) == (None, [])


@pytest.mark.parametrize("both_ways", [False, True])
def test_a_loss_of_stiffness_in_elastic_cycles_is_a_drop(both_ways):
    x, _ = path(cycles(*[0.9 * DY] * 12), 0.01)
    left = np.interp(np.arange(len(x)), [len(x) / 2, len(x)], [1, 0.8])
    p = K * x * np.where((x > 0) | both_ways, left, 1)
    drop = analyze(x, p, BRACE).load_drop
    assert 0.85 < left[drop.sample] < 0.9


@rigs
def test_holds_glitches_and_dips_are_no_drop(rig):
    x, tips = path(FATIGUE, rig[1])
    p = bilinear(x)
    p[tips[5] - 9], p[tips[6]], p[tips[7] - 2] = 0, 500, 0
    dip = np.arange(round(3.5 / rig[1]))
    p[tips[8] - round(20 / rig[1]) + dip] *= 0.75 + 0.25 * dip / len(dip)
    for hold in (tips[11] - 20, tips[10]):
        x = np.insert(x, hold + 1, np.full(200, x[hold]))
        p = np.insert(p, hold + 1, p[hold] * np.linspace(1, 0.85, 200))
    assert judged(x, p, rig, BRACE) == (None, [])


@pytest.mark.parametrize("gauge_lag", [0, 3, 10])
@pytest.mark.parametrize("at", [120, 150, 600, 2500, 4400])
def test_a_bolt_slip_on_a_live_rig_raises_no_alarm_and_splits_no_cycle(at, gauge_lag):
    x, _ = path([20, -20, 20, -20], 0.01)
    back = -np.sign(x[at + 1] - x[at]) * min(1, abs(x[at]))
    slip = x[at] + back * np.concatenate([np.linspace(0, 1, 10), np.linspace(1, 0, 100)])
    x = np.insert(x, at + 1, slip)
    read, p = noisy(x, bilinear(x), at, 0.003, 0.3)
    read = np.round(np.concatenate([np.zeros(gauge_lag), read])[: len(p)], 2)
    live = Analyzer(BRACE, gate=0.05)
    assert alarms(live, read, p, 1) == []
    assert (live.result().half_cycles, live.result().load_drop) == (4, None)


@pytest.mark.parametrize("jump", [0.0, 0.6])
def test_a_sudden_fracture_alarms_even_if_the_rig_stops_at_once(jump):
    x, _ = path([20, -20, 10], 0.01)
    p = np.append(bilinear(x), np.zeros(40))
    broke, x = len(x), np.append(x, np.full(40, 10 + jump))
    live = Analyzer(BRACE, gate=0.05)
    assert alarms(live, *noisy(x, p, mm=0.003), 1)[0] - broke <= (3 if jump else 20)
    assert live.alarm.sample == broke


def test_a_drop_is_withdrawn_when_the_load_comes_back():
    x, tips = path(FATIGUE)
    p = bilinear(x)
    p[tips[6] - 100 : tips[6] - 50] *= 0.7
    live = Analyzer(BRACE, gate=0.05)
    assert alarms(live, x, p)
    events = live.take_events()
    assert [level for _, level, _ in events] == ["warning", "alarm", "info"]
    assert events[-1][0] == tips[6] - 50
    assert "positive side" in str(events[1][2])
    assert (live.alarm, live.result().load_drop, live.take_events()) == (None, None, [])


@pytest.mark.parametrize(("left", "acts"), [(0.8, False), (0.65, True)])
def test_in_the_first_yielding_excursion_a_small_drop_only_warns(left, acts):
    x, tips = path([*WARM_UP, 14], 0.05)
    live = Analyzer(BRACE, gate=0.05)
    raised = alarms(live, x, torn(x, bilinear(x, 0), tips[-2] + 90, 0.3, left))
    assert bool(raised) == acts
    assert live.progress().load_drop is not None


def test_the_threshold_is_the_callers():
    x, tips = path(FATIGUE)
    p = torn(x, bilinear(x, 0), tips[-2] - 80, left=0.85)
    assert analyze(x, p, load_drop=0.10).load_drop is not None
    assert analyze(x, p, load_drop=0.20).load_drop is None


@pytest.mark.parametrize("phase", np.linspace(0, 1, 7))
def test_a_sparse_record_whose_samples_miss_the_tips_has_no_drop(phase):
    x, _ = path([*cycles(*[27.6] * 5), 0], 0.05)
    taken = slice(round(110 * phase), None, 107)
    assert analyze(x[taken], bilinear(x)[taken], BRACE).load_drop is None


def test_a_dead_load_cell_gives_no_verdict():
    x, _ = path(FATIGUE, 0.05)
    assert analyze(*noisy(x, np.zeros(len(x)))).load_drop is None


@pytest.mark.parametrize("specimen", [None, BRACE])
@pytest.mark.parametrize(
    ("tip", "before_tip", "life"), [(-2, 10, 5), (-2, 40, 5), (-3, 40, 4), (-3, 10, 5)]
)
def test_life_is_counted_as_usami_and_sato_do(specimen, tip, before_tip, life):
    # 0.25 + k + s / 110.4 is 5.16, 4.89, 4.39 and 4.66.
    x, tips = path(FATIGUE)
    p = torn(x, bilinear(x), tips[tip] - 4 * before_tip)
    result = analyze(*noisy(x, p), specimen)
    assert result.cycles_to_failure == life
    assert result.constant_range == pytest.approx(55.2, abs=0.05)


def test_only_a_constant_amplitude_test_has_a_life():
    x, tips = path(cycles(10, 10, 20, 20, 20))
    result = analyze(x, torn(x, bilinear(x), tips[-2] - 40), BRACE)
    assert result.load_drop is not None
    assert result.cycles_to_failure is None


def test_rows_sorted_by_deformation_get_a_warning_and_no_verdict():
    x, _ = path(FATIGUE, 0.2)
    x, p = noisy(x, bilinear(x))
    order = np.argsort(x)
    result = analyze(x[order], p[order], BRACE)
    assert "analysis-sorted" in codes(result)
    assert (result.load_drop, result.beta_max, result.checks) == (None, None, ())


def test_noise_before_a_single_push_is_not_taken_for_sorted_rows():
    x = np.concatenate([np.zeros(100), np.linspace(0, 2 * DY, 200)])
    p = bilinear(x) + np.random.default_rng(0).normal(0, 0.2, len(x))
    assert "analysis-sorted" not in codes(analyze(x, p, BRACE))


def test_wrong_signs_are_noticed():
    x, _ = path(FATIGUE)
    p = bilinear(x, friction=1.15)
    assert codes(analyze(x, p, BRACE, 0.05)) == []
    assert codes(analyze(-x, -p, BRACE, 0.05)) == ["analysis-beta-under-one"]
    for force in (-p, -K * x):
        backwards = analyze(x, force, BRACE, 0.05)
        assert codes(backwards) == ["analysis-backwards"]
        assert (backwards.load_drop, backwards.checks) == (None, ())


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("rows", [40, 41])
@pytest.mark.parametrize("first", [0, 1])
def test_peaks_and_valleys_in_tension_may_start_and_end_on_either(sign, rows, first):
    x = sign * np.resize([1.5, 0.3], rows + first)[first:]
    result = analyze(x, K * x)
    assert (result.load_drop, "analysis-backwards" in codes(result)) == (None, False)
    assert "analysis-backwards" not in codes(analyze(x[:4], K * x[:4]))
    if rows == 40:
        assert "analysis-backwards" in codes(analyze(x, -K * x))


@pytest.mark.parametrize("sign", [1, -1])
def test_a_single_pull_against_its_force_is_noticed(sign):
    x, _ = path([sign * 20])
    x, p = noisy(x, bilinear(x))
    assert "analysis-backwards" in codes(analyze(x, -p))
    # The same pull with the right sign, an unloading, and a dead load cell with an offset.
    for sound in [(x, p), (x[::-1], p[::-1]), noisy(x, np.full(len(x), -sign * 3.0))]:
        assert "analysis-backwards" not in codes(analyze(*sound))
