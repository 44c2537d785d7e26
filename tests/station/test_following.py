"""Whole tests that follow a logger's file."""

import time

import numpy as np
import pytest

import labapp
from labapp.api.review.reading import analyse, read
from labapp.api.run.start import RunRequest, prepare
from labapp.domain.commands import Close
from labapp.domain.input_errors import InputError
from labapp.files.record.reader import read_record
from labapp.station.dispatcher import CommandDispatcher
from labapp.station.session import Session
from tests.gui.driving import plastic_loops
from tests.station.bench import OPEN, Bench, codes, column, rig_text

HEADER = "試験体 B-1\r\nTime,Load,Gauge 1,Gauge 2,温度\r\ns,N,mm,mm,°C\r\n"
MEASURES = ["samples", "reversals", "half_cycles", "load_drop", "cycles_to_failure"]


def logged(tips=(5, -5, 10, -10, 10, -10, 0), per_leg=100):
    """The lines of a brace's test, with noise on the gauges."""
    deformation, force = plastic_loops(tips, per_leg)
    noise = np.random.default_rng(1).normal(0, 0.02, (2, len(force)))
    rows = zip(force * 1000, *(deformation + noise), strict=True)
    return [f"{100 + n / 4},{p:.0f},{a:.3f},{b:.3f},21\r\n" for n, (p, a, b) in enumerate(rows)]


class Lab:
    """A station that follows a real file, on a clock that the test moves."""

    def __init__(self, folder, monkeypatch):
        self.file, self.rig, self.now = folder / "log.csv", folder / "rig.yaml", 0.0
        monkeypatch.setattr("labapp.station.devices.hardware.wall_clock", lambda: lambda: self.now)

    def start(self, **changes):
        quick = ("path: log.csv", "poll: 1 ms\n    path: log.csv")
        text = rig_text("example-follow-file", quick=quick, **changes)
        self.rig.write_text(text, encoding="utf-8")
        request = RunRequest(self.rig.with_suffix(".labrec"), None, "usami-2010", str(self.rig))
        self.test = Session(prepare(request))
        self.dispatcher = CommandDispatcher(self.test)
        OPEN.append(self)
        return self

    def write(self, lines, mode="ab"):
        with self.file.open(mode) as file:
            file.write("".join(lines).encode("cp932", "replace"))
        return self

    def until(self, condition):
        deadline = time.monotonic() + 60
        while self.dispatcher.step() or not condition():
            assert time.monotonic() < deadline
            time.sleep(0.001)
        return self.dispatcher.status()

    def has(self, samples):
        return self.until(lambda: self.test.recorder.samples == samples)

    def after(self, seconds):
        for _ in range(3):
            self.now += 0.02
            self.dispatcher.step()
        self.test.followed._now = self.now = self.now + seconds
        return self.dispatcher.status()

    def warns(self, *expected):
        return self.until(
            lambda: (*(w.code for w in self.dispatcher.status().warnings),) == expected
        )

    def record(self):
        self.test.close()
        return read_record(self.test.recorder.path)


@pytest.fixture
def lab(tmp_path, monkeypatch):
    return Lab(tmp_path, monkeypatch)


def test_the_record_and_its_verdict_give_the_analysis_of_the_finished_file(lab, cli):
    lines = logged()
    lines[150] = "137.5,OVER,1.0,1.0,21\r\n"
    lines += ["275.25,100000,0.200,0.200,21\r\n", "275.5,0,0.400,0.400,21"]
    lab.write([HEADER, *lines[:50]]).start().has(50)
    lab.write([*lines[50:400], lines[400][:9]]).has(399)
    lab.write([HEADER, *lines[:500]], "wb").has(499)
    lab.write(lines[500:]).has(len(lines) - 2)
    lab.test.followed._reader._follower._changed -= 5  # the logger stopped some time ago
    record = lab.record()
    file = read(lab.file, deformation='("Gauge 1" + "Gauge 2") / 2', specimen="usami-2010")
    np.testing.assert_allclose(record.deformation, file.deformation, atol=1e-6)
    np.testing.assert_allclose(record.force, file.force, rtol=1e-6)
    np.testing.assert_array_equal(record.time, file.time)
    expected = analyse(file).to_dict()
    assert expected["half_cycles"] == 7
    for found in (record.verdict, cli("analyze", lab.test.recorder.path, "--json").json):
        assert [found[key] for key in MEASURES] == [expected[key] for key in MEASURES]
        for key in ("gate", "energy", "beta_max", "cumulative_plastic_deformation"):
            assert found[key] == pytest.approx(expected[key], rel=1e-4)
        assert any("Rows skipped" in warning for warning in found["warnings"])
        assert found["damage"]["miner"] == pytest.approx(expected["damage"]["miner"], rel=1e-5)
    assert {"follow-gaps", "rows-with-gaps"} <= set(codes(record))


def test_a_night_without_rows_is_no_fault_and_the_age_is_shown(lab):
    status = lab.start().warns("follow-missing")
    assert status.row_age is None
    lab.write([HEADER]).warns()
    lab.write(logged()[:20]).has(20)
    status = lab.after(12 * 3600)
    assert (status.state, status.warnings) == ("monitoring", ())
    assert status.row_age == pytest.approx(12 * 3600, abs=30)
    assert status.force == pytest.approx(150 * 0.95)
    assert lab.write(logged()[20:21]).has(21).row_age == 0
    assert "alarm" not in {event.level for event in lab.record().events}


def test_silence_warns_only_after_the_time_that_the_rig_gives(lab):
    lab.write([HEADER, *logged()[:20]]).start(warn=("# warn_after", "warn_after")).has(20)
    assert lab.after(200).warnings == ()
    assert [warning.code for warning in lab.after(101).warnings] == ["follow-silent"]
    lab.write(logged()[20:21]).warns()


def test_a_peak_inside_a_burst_passes_no_limit_unseen(lab):
    limit = ("force: load", "force: load\nlimits: {deformation: [-20 mm, 9.5 mm]}")
    lab.write([HEADER, *logged()]).start(limit=limit).has(701)
    passed = next(e for e in lab.record().events if e.message.code == "limit-passed-monitoring")
    assert passed.message.values["value"] == pytest.approx(10, abs=0.1)


def test_finishing_waits_for_the_rows_that_were_there_already(lab):
    lab.write([HEADER, *logged(per_leg=2000)]).start()
    lab.dispatcher.step([Close()])
    assert not lab.test.closed
    lab.until(lambda: lab.test.closed)
    assert lab.record().verdict["samples"] == 14_001


def test_a_dead_gauge_and_a_deleted_file_are_warned_of_until_they_are_back(lab):
    lines = logged()
    lab.write([HEADER, *lines[:20]]).start().has(20)
    lab.write(["105,1000,****,0.5,21\r\n"]).warns("follow-gap")
    lab.file.unlink()
    lab.until(lambda: lab.test.followed._trouble)
    lab.after(6)
    lab.warns("follow-missing")
    lab.write([HEADER, *lines[21:40]]).has(39)
    lab.warns()


def test_a_wrong_column_is_refused_before_a_record_is_made(lab):
    with pytest.raises(InputError, match=r"log\.csv.*Did you mean “Gauge 2”"):
        lab.write([HEADER, *logged()]).start(wrong=("Gauge 2", "Gage 2"))
    assert not lab.rig.with_suffix(".labrec").exists()


def test_a_channel_with_its_own_slope_takes_the_files_numbers_as_they_are(lab):
    slope = ("input: Load, unit: kN", "input: 2, unit: kN, slope: 0.002, offset: 1")
    status = lab.write([HEADER, *logged()[:20]]).start(slope=slope).has(20)
    assert status.force == pytest.approx(2 * 150 * 0.95 + 1)


def test_the_practice_rig_needs_no_logger_and_survives_its_silence(tmp_path):
    bench = Bench.of(tmp_path, None, "emulated-logger-file", faults=("link-lost@42",))
    status = bench.wait(50).status()
    assert status.warnings == ()
    assert status.row_age == pytest.approx(8, abs=0.6)
    record = bench.record()
    np.testing.assert_allclose(np.diff(record.time), 0.1, atol=1e-9)
    assert len(record.time) == 420
    assert 27 < record.deformation.max() < 30  # the frame takes a part of the 30 mm of stroke
    mean = (column(record, "d1") + column(record, "d2")) / 2
    np.testing.assert_allclose(record.deformation, mean, atol=1e-5)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("force: load", "force: load\nactuators: [{name: logger, stroke: d1}]", "can never move"),
        ("devices:", "actuators: [{name: a}]\ndevices:\n  a: {driver: manual}", "can never move"),
        ("devices:", "devices:\n  meter: {driver: line, port: COM3}", "only device"),
        ("unit: kN", "unit: kN, zero: true", "does not zero"),
        ("path: log.csv", "path: log.csv\n    scanned: true", "Leave out “scanned”"),
        ("path: log.csv", "path: log.csv\n    encoding: klingon", "klingon"),
    ],
)
def test_check_refuses_a_rig_that_misuses_a_file(tmp_path, cli, old, new, words):
    rig = tmp_path / "rig.yaml"
    rig.write_text(rig_text("example-follow-file", change=(old, new)), encoding="utf-8")
    checked = cli("check", rig)
    assert checked.status == 2
    assert words in " ".join((checked.out + checked.err).split())


@pytest.mark.parametrize("rig", ["example-follow-file", "emulated-logger-file"])
def test_no_protocol_is_checked_or_run_on_a_followed_file(tmp_path, cli, rig):
    out = tmp_path / "test.labrec"
    for command in (["check"], ["run", "--out", out, "--yes"]):
        refused = cli(*command, "usami-fe-3", "--rig", rig)
        assert refused.status == 2
        assert "can never move an actuator" in " ".join((refused.out + refused.err).split())
    assert not out.exists()


def test_monitor_follows_a_file_with_no_rig_file(tmp_path, cli):
    file, out = tmp_path / "計測.csv", tmp_path / "test.labrec"
    file.write_bytes("".join([HEADER, *logged()]).encode("utf-16"))
    column_given = ["--deformation", "Gauge 2", "--json"]
    live = cli("monitor", "--follow", file, "--out", out, "--duration", 0.1, *column_given)
    expected = cli("analyze", file, *column_given).json
    assert [live.json[key] for key in MEASURES] == [expected[key] for key in MEASURES]
    assert {other.name for other in labapp.read(out).others} == {"Gauge 1", "温度"}


def test_monitor_takes_the_units_that_a_file_lacks_and_names_what_it_assumes(tmp_path, cli):
    file, out = tmp_path / "log.csv", tmp_path / "test.labrec"
    file.write_text("".join(["Time,Load,Disp,b,c\n", *logged()]), encoding="utf-8", newline="")
    options = ["--force-unit", "N", "--warn-after", 600, "--duration", 0.1]
    said = " ".join(cli("monitor", "--follow", file, "--out", out, *options).err.split())
    assert "“Disp” has no unit, and is recorded as mm" in said and "“Load”" not in said
    record = read_record(out)
    assert record.force[19] == pytest.approx(150 * 0.95)
    assert "warn_after: 600 s" in record.header.rig_text
