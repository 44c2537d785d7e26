import io

import pytest

import labapp
from labapp.mechanics.pier.crack_index import crack_history
from tests.station.bench import protocol


@pytest.fixture
def short(tmp_path):
    path = tmp_path / "short.yaml"
    text = protocol("cycles: {amplitude: 5 mm, count: 1}", "pause: Look", "peaks: [6 mm]")
    path.write_text(text, encoding="utf-8")
    return path


def test_a_fault_ends_with_status_1_and_resume_finishes_the_test(cli, tmp_path, short, monkeypatch):
    record = tmp_path / "a.labrec"
    options = ["--speed", "max", "--yes", "--json"]
    seeded = [*options, "--seed", "5"]
    ran = cli("run", short, "--out", record, "--fault", "gauge-frozen@4", *seeded)
    assert (ran.status, ran.json["end"], ran.json["simulated"]) == (1, "fault", True)
    assert "frozen" in ran.json["reason"]
    assert "still carries" in ran.err
    twin = cli("run", short, "--out", tmp_path / "b", "--fault", "gauge-frozen@4", *seeded)
    assert twin.json | {"record": ran.json["record"]} == ran.json
    # The frozen gauges have caught up meanwhile, and a person must say that they are right.
    unanswered = cli("resume", record, *options)
    assert (unanswered.status, unanswered.json["faults"][0]["code"]) == (2, "differs")
    monkeypatch.setattr("labapp.cli.running.keyboard.has_terminal", lambda: True)
    monkeypatch.setattr("sys.stdin", io.StringIO("y\n"))
    monkeypatch.setattr("labapp.cli.running.keyboard.discard_typed_keys", lambda: None)
    resumed = cli("resume", record, *options)
    assert (resumed.status, resumed.json["end"]) == (0, "completed")
    assert resumed.json["tip_error"] < 0.03
    replayed = cli("analyze", record, "--json").json
    assert {key: resumed.json[key] for key in replayed} == replayed
    assert cli("resume", record).status == 2
    before = record.read_bytes()
    again = cli("run", short, "--out", record, *options)
    assert (again.status, "never overwritten" in again.err) == (2, True)
    assert record.read_bytes() == before


def test_a_pause_with_nobody_to_answer_stops_the_test(cli, tmp_path, short, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO(""))
    ran = cli("run", short, "--out", tmp_path / "a.labrec", "--speed", "max")
    assert ran.status == 1
    assert "Pause: Look" in ran.err
    assert "Simulated test. Stopped" in ran.out


def test_a_frame_whose_force_is_a_formula_runs_to_its_end(cli, tmp_path):
    path = tmp_path / "sway.yaml"
    path.write_text(protocol("peaks: [0.002 rad]", head="specimen: zhang-t-1"), encoding="utf-8")
    words = ["--rig", "simulated-frame", "--speed", "max", "--json"]
    ran = cli("run", path, "--out", tmp_path / "a.labrec", *words)
    assert (ran.status, ran.json["end"]) == (0, "completed")
    assert ran.json["deformation"]["max"] == pytest.approx(0.002 * 3150 / 2**0.5, abs=0.03)


def test_a_piers_crack_index_is_that_of_its_plan_live_and_in_replay(cli, tmp_path):
    path, record = tmp_path / "pier.yaml", tmp_path / "a.labrec"
    head = "specimen: ge-1\nend: zero-deformation"
    path.write_text(protocol("peaks: [4 dy, -4 dy]", head=head, rate="5 mm/s"), encoding="utf-8")
    index = cli("run", path, "--out", record, "--speed", "max", "--json").json["damage"][
        "crack_index"
    ]
    assert cli("analyze", record, "--json").json["damage"]["crack_index"] == index
    pier = labapp.load_specimen("ge-1").pier
    planned = crack_history(pier, [4 * pier.yield_deformation, -4 * pier.yield_deformation, 0])
    assert index == pytest.approx(planned.index[-1], rel=0.01)


def test_monitor_records_for_its_duration(cli, tmp_path):
    words = ["--rig", "emulated-serial", "--duration", "5", "--speed", "max", "--json"]
    watched = cli("monitor", "--out", tmp_path / "m.labrec", *words)
    assert (watched.status, watched.json["half_cycles"]) == (0, 0)
    assert watched.json["samples"] == pytest.approx(100, abs=2)


@pytest.mark.parametrize(
    ("words", "told"),
    [
        (["--speed", "fast"], "max"),
        (["--fault", "gremlin@3"], "gauge-frozen"),
        (["--fault", "fracture"], "NAME@SECONDS"),
        (["--rig", "example-modbus-positioner", "--seed", "1"], "this rig is real"),
        (["--rig", "example-keyence-dl-rs1a"], "only be monitored"),
        (["--rig", "nowhere"], "simulated"),
    ],
)
def test_bad_options_are_refused_before_anything_is_made(cli, tmp_path, short, words, told):
    ran = cli("run", short, "--out", tmp_path / "a.labrec", *words)
    assert (ran.status, told in ran.err) == (2, True), ran.err
    assert not (tmp_path / "a.labrec").exists()
