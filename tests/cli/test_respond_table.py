import csv
import math
import threading

import numpy as np
import openpyxl
import pytest
from pytest import approx

from labapp.api.design import response_study
from labapp.api.design.response_study import respond_to_many, respond_to_typed
from labapp.domain.earthquake.ground_motion import Scaling
from labapp.domain.input_errors import InputError

UNDAMPED = "kind: oscillator\nperiod: 0.5 s\ndamping: 0 %\n"
STATIC = 1000 / (4 * math.pi) ** 2  # mm under 1 m/s²


def step_motion(file, size):
    """A ground that accelerates steadily: an elastic mass swings to twice the static value."""
    rows = np.column_stack([np.arange(101) / 100, np.full(101, size)])
    np.savetxt(file, rows, "%g", ",", header="time (s),acc (m/s2)", comments="")
    return file


@pytest.fixture
def structure(tmp_path):
    (tmp_path / "s.yaml").write_text(UNDAMPED, "utf-8")
    return tmp_path / "s.yaml"


@pytest.fixture
def motions(tmp_path):
    (folder := tmp_path / "地震 [1]").mkdir()
    step_motion(folder / "=a.csv", 1)
    (folder / "b.csv").write_text("not a motion", "utf-8")
    step_motion(folder / "c.csv", 3)
    (folder / ".hidden").touch()
    return folder


def test_every_motion_runs_at_every_scale_and_a_bad_one_is_named(cli, structure, motions, tmp_path):
    words = ["--each", "--motion", motions, "--scale", "1", "--scale", "-2"]
    done = cli("respond", structure, *words, "--out", tmp_path / "t.xlsx", "--json")
    runs = done.json["runs"]
    assert (done.status, done.json["failed"]) == (2, [str(motions / "b.csv")])
    assert done.err.count("b.csv") == 1
    assert [run["scale"] for run in runs] == [1, -2, None, 1, -2]
    peaks = [2 * STATIC * size for size in (1, 2, 3, 6)]
    assert [one["peak_drift"] for run in runs for one in run["storeys"]] == approx(peaks, rel=0.005)
    titles, *rows = openpyxl.load_workbook(tmp_path / "t.xlsx")["responses"].values
    assert [row[1] for row in rows] == ["done", "done", "failed", "done", "done"]
    at = titles.index("peak_drift [mm]")
    assert [row[at] for row in rows if row[at]] == approx(peaks, rel=0.005)


def test_without_each_several_motions_stay_one_shock_and_its_aftershocks(cli, structure, motions):
    words = ["respond", structure, "--motion", motions / "=a.csv", "--motion", motions / "c.csv"]
    single = cli(*words, "--gap", "1", "--pga", "6m/s2", "--json").json
    first, second = cli(*words, "--gap=1", "--pga=6m/s2", "--pga=300gal", "--json").json["runs"]
    assert (first["scale"], second["scale"]) == approx((2, 1))
    assert first["storeys"][0]["peak_drift"] == single["peak_deformation"]
    assert "=a.csv + c.csv" in cli(*words, "--scale", "1", "--scale", "2").out


def test_a_frames_table_has_each_storey_and_a_collapse_is_a_result(cli, tmp_path):
    words = ["respond", "katayama-panel-frame", "--motion", "artificial:2", "--pgv", "50cm/s"]
    single = cli(*words, "--json").json["storeys"]
    done = cli(*words, "--pgv", "600cm/s", "--out", tmp_path / "t.csv")
    *rows, last = csv.DictReader((tmp_path / "t.csv").read_text("utf-8-sig").splitlines())
    assert [float(row["energy_eta"]) for row in rows] == [one["energy_eta"] for one in single]
    assert (done.status, last["result"], "collapses at" in last["warnings"]) == (
        0,
        "collapsed",
        True,
    )
    worst = max(single, key=lambda one: one["peak_drift"])
    assert f"{worst['peak_drift']:.1f} ({single.index(worst) + 1})" in done.out
    assert done.err.count("671.5") == 1


@pytest.mark.parametrize(
    ("words", "told"),
    [
        (["--scale", "1", "--scale", "0"], "0"),
        (["--scale", "1", "--scale", "2", "--pgv", "50cm/s"], "one"),
        (["--each", "--history", "h.csv"], "--history belongs to one response"),
        (["--each", "--out", "t.yaml"], ".xlsx"),
        (["--each", *(f"--scale={n}" for n in range(1, 10_002))], "10000 runs"),
    ],
)
def test_a_table_that_cannot_be_made_is_refused_before_any_run(cli, monkeypatch, words, told):
    monkeypatch.delattr(response_study, "response_of")
    done = cli("respond", "oscillator", "--motion", "artificial:1", *words)
    assert (done.status, done.out, told in done.err) == (2, "", True)


def test_the_table_never_replaces_a_motion(cli, structure, motions):
    before = (motions / "c.csv").read_bytes()
    done = cli("respond", structure, "--each", "--motion", motions, "--out", motions / "c.csv")
    assert (done.status, (motions / "c.csv").read_bytes()) == (2, before)


def test_the_runs_are_side_by_side_and_an_interrupt_ends_them_all(monkeypatch):
    together, started = threading.Barrier(3), []

    def endless(structure, motion, progress):
        started.append(motion.scale)
        if len(started) <= 3:
            together.wait(60)
        while not threading.Event().wait(0.01):
            progress(0.5)

    def interrupt(fraction):
        if fraction == approx(3 * 0.5 / 20):
            raise KeyboardInterrupt

    monkeypatch.setattr(response_study, "response_of", endless)
    monkeypatch.setattr(response_study.os, "cpu_count", lambda: 3)
    threads, levels = threading.active_count(), [Scaling(n) for n in range(1, 21)]
    with pytest.raises(KeyboardInterrupt):
        respond_to_many("oscillator", [["artificial:1"]], levels, progress=interrupt)
    assert threading.active_count() <= threads
    assert len(started) <= 6


def test_typed_levels_take_their_unit_from_the_choice(structure, motions):
    keys, names = f"structure: '{structure}'", f'\n "{motions / "c.csv"}" \n'
    runs = respond_to_typed(keys, names, "pga", "１００、200, 400").runs
    assert [run.pga for run in runs] == approx([1, 2, 4])
    for text, levels, words in ((names, "1 g", "not a number"), ("", "1", "at least one motion")):
        with pytest.raises(InputError, match=words):
            respond_to_typed(keys, text, "factor", levels)
