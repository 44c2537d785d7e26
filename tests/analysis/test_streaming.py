import copy
import json
import pickle
import subprocess
import sys

import numpy as np
import pytest

from labapp import Analyzer, InputError, analyze
from labapp.analysis import analyzer as analyzer_module
from tests.analysis.histories import BRACE, WARM_UP, bilinear, cycles, noisy, path, torn


@pytest.fixture(scope="module")
def record():
    """A test with a pause, gaps, wild samples and a fracture."""
    x, tips = path([*WARM_UP, 20, -20, 10, 8, *cycles(20, 20, 20), 0], 0.04)
    x, p = noisy(x, torn(x, bilinear(x, friction=1.1), tips[-5] - 300))
    p[[1500, 4000]], x[3000], p[2500:2503], x[5000] = 0, 500, np.nan, np.nan
    return x, p


def story(analyzer):
    return analyzer.result().to_dict(), analyzer.progress(), analyzer.alarm, analyzer.cycles()


@pytest.mark.parametrize("precision", [np.float32, np.float64])
@pytest.mark.parametrize("longest", [1, 13, 700])
def test_any_chunking_gives_identical_results(record, precision, longest):
    x, p = (channel.astype(precision) for channel in record)
    whole, live, events = Analyzer(BRACE, 0.05), Analyzer(BRACE, 0.05), []
    whole.feed(x.astype(np.float64), p.astype(np.float64))
    cuts = np.cumsum(np.random.default_rng(0).integers(0, longest + 1, 3 * len(x) // longest))
    for number, chunk in enumerate(zip(np.split(x, cuts), np.split(p, cuts), strict=True)):
        live.feed(*chunk)
        events += live.take_events()
        if number % (1000 // longest) == 0:
            story(live)
    assert whole.alarm is not None
    assert story(live) == story(whole)
    assert events == whole.take_events()
    assert live.result() == analyze(x, p, BRACE, gate=0.05)


def test_a_short_signal_cut_at_every_sample():
    x, _ = path([3, -3, 6, 5, 7, -2], 0.5)
    p = bilinear(x)
    p[30] = 0
    for cut in range(len(x) + 1):
        live = Analyzer(BRACE, 0.1)
        live.feed(x[:cut], p[:cut])
        assert live.result() == analyze(x[:cut], p[:cut], BRACE, 0.1)
        live.feed(list(x[cut:]), list(p[cut:]))
        assert live.result() == analyze(x, p, BRACE, 0.1)


def test_without_a_gate_it_answers_as_analyze_would(record):
    x, p = record
    live, events = Analyzer(BRACE), []
    for start in range(0, len(x), 700):
        live.feed(x[start : start + 700], p[start : start + 700])
        events += live.take_events()
        assert live.result() == analyze(x[: start + 700], p[: start + 700], BRACE)
    assert [level for _, level, _ in events].count("alarm") == 1


def test_an_estimated_gate_is_fixed_once_enough_samples_have_come(record, monkeypatch):
    monkeypatch.setattr(analyzer_module, "LEARNING_SAMPLES", 2000)
    x, p = record
    whole, live = Analyzer(BRACE), Analyzer(BRACE)
    whole.feed(x, p)
    for start in range(0, len(x), 333):
        live.feed(x[start : start + 333], p[start : start + 333])
        live.progress()
    assert story(live) == story(whole)
    assert live.gate == analyze(x[:2000]).gate


def test_read_outs_move_during_an_excursion_and_end_at_the_result(record):
    x, p = record
    live, seen = Analyzer(BRACE, 0.05), []
    for start in range(0, len(x), 50):
        live.feed(x[start : start + 50], p[start : start + 50])
        seen.append(live.progress())
    miners = np.array([progress.miner for progress in seen])
    assert (np.diff(miners) >= 0).all()
    assert (np.diff(miners) > 0).mean() > 0.95
    assert (np.diff([progress.finished_cycles for progress in seen]) >= 0).all()
    last, result = seen[-1], live.result()
    for name in ("samples", "half_cycles", "miner", "beta_max", "energy", "load_drop", "omega"):
        assert getattr(last, name) == getattr(result, name)
    assert last.cumulative_plastic_deformation == result.cumulative_plastic_deformation
    assert last.beta == result.cycles[-1].beta > 2 > last.beta_max
    assert live.cycles(2) == result.cycles[2:]
    assert live.cycles(99) == []


def test_a_test_that_ends_unloaded_shows_its_last_cycle():
    x, _ = path([*cycles(20, 20), -18.1], 0.01)
    live = Analyzer(BRACE, 0.05)
    live.feed(x, bilinear(x, 0))
    assert (len(live.cycles()), live.progress().cycle, live.progress().half_cycles) == (2, 2, 4)
    assert live.progress().beta_max == pytest.approx(1)


@pytest.mark.parametrize(
    "twin_of", [Analyzer.copy, copy.deepcopy, lambda live: pickle.loads(pickle.dumps(live))]
)
def test_a_copy_goes_on_alone(record, twin_of):
    x, p = record
    live = Analyzer(BRACE, 0.05)
    live.feed(x[:3000], p[:3000])
    before, twin = story(live), twin_of(live)
    twin.feed(x[3000:], p[3000:])
    assert story(live) == before
    live.feed(x[3000:], p[3000:])
    assert story(live) == story(twin)


def test_single_numbers_columns_and_read_only_views_are_taken():
    table = np.array([[0, 0], [2, 1], [-2, -1], [1, 1]], dtype=float)
    table.flags.writeable = False
    live = Analyzer(gate=0)
    for x, p in table.tolist():
        live.feed(x, p)
    expected = live.result()
    assert expected.reversals == [1, 2]
    assert analyze(table[:, 0], table[:, 1], gate=0) == expected
    assert analyze(table[:, :1].astype(">i4"), table[:, 1].astype("f4"), gate=0) == expected


def test_without_force_the_measures_that_need_it_are_null_and_say_why():
    result = analyze([0, 20, -20, 0], None, BRACE)
    found = result.to_dict()
    assert found["force"] is found["energy"] is found["cycles"][0]["force_max"] is None
    assert found["damage"]["miner"] > 0
    assert str(result.lacking["energy"]) == "Needs a force channel."
    assert "length, fatigue" in str(analyze([0, 1], [0, 1]).lacking["miner"])


@pytest.mark.parametrize(
    ("call", "code"),
    [
        (lambda: analyze([0, 1], [0]), "samples-unequal"),
        (lambda: analyze(["a", "b"]), "samples-not-numbers"),
        (lambda: analyze(None), "samples-not-numbers"),
        (lambda: analyze(np.zeros((5, 2))), "samples-not-numbers"),
        (lambda: analyze([[0, 1], [2]]), "samples-not-numbers"),
        (lambda: analyze([0], gate=-1), "analysis-bad-gate"),
        (lambda: analyze([0], gate=float("nan")), "analysis-bad-gate"),
        (lambda: analyze([0], load_drop=10), "analysis-bad-drop"),
        (lambda: analyze([0], specimen="usami-2010"), "analysis-bad-specimen"),
    ],
)
def test_bad_arguments_are_refused(call, code):
    with pytest.raises(InputError) as refused:
        call()
    assert refused.value.faults[0].message.code == code


@pytest.mark.parametrize("seed", range(4))
def test_any_numbers_give_plain_json_and_the_same_for_any_cut(seed):
    random = np.random.default_rng(seed)
    odd = [0, 0, 1, -1, 5, 1e-300, 1e308, -1e308, np.nan, np.inf]
    for _ in range(60):
        count = int(random.choice([3, 12, 60, 1500]))
        x, p = np.cumsum(random.normal(0, 1, (2, count)), axis=1) * [[1], [100]]
        for channel in (x, p):
            places = random.random(count) < random.choice([0, 0.02, 0.9])
            channel[places] = random.choice(odd[: random.choice([5, 10])], places.sum())
        specimen, gate = random.choice([None, BRACE]), random.choice([None, 0, 0.5])
        live, cut = Analyzer(specimen, gate), random.integers(count)
        live.feed(x[:cut], p[:cut])
        live.progress()
        live.feed(x[cut:], p[cut:])
        text = json.dumps(live.result().to_dict(), allow_nan=False)
        assert text == json.dumps(analyze(x, p, specimen, gate).to_dict())


def test_planning_and_importing_the_analyser_do_not_load_numba():
    code = "import sys, labapp.analysis.analyzer; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
