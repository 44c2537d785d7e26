"""Whole tests with strain gauges on the emulated TDS-530: formulas, limits and dead gauges."""

import math

import numpy as np
import pytest

from labapp.domain.dataset import Position
from labapp.domain.input_errors import InputError
from labapp.files.rig.reader import parse_rig
from tests.station.bench import Bench, codes, protocol, rig_text

RIG = "emulated-strain-logger"
PUSH = protocol("peaks: [7 mm]", rate="5 mm/s")
LIMIT = "sg4..sg6: {trip: [-50000 µε, 50000 µε], warn: [-40000 µε, 40000 µε]}"


def limited(limit, **others):
    return rig_text(RIG, limit=(LIMIT, limit), **others)


def core_strain(scan, along):
    """The simulated core, as the manual gives it: Py/δy = 291/1.91, and 1380 mm long."""
    elastic = scan.force * 1.91 / 291
    share = 1 - 0.3 * math.cos(2 * math.pi * along / 1380)
    return (elastic + (scan.deformation - elastic) * share) / 1380 * 1e6


def test_gauges_and_formulas_are_recorded_with_their_positions(tmp_path):
    record = Bench.of(tmp_path, PUSH, RIG).until_standing().record()
    assert record.verdict["end"] == "completed"
    assert record.positions == tuple(Position(f"sg{n + 1}", 90 + 150 * n, "core") for n in range(9))
    assert len(record.scans) == 5
    for scan in record.scans:
        for name, along, _ in record.positions:
            assert scan.values[name] == pytest.approx(core_strain(scan, along), abs=15)
        assert scan.values["ends"] == (scan.values["sg1"] + scan.values["sg9"]) / 2
        mean_strain = scan.deformation / 1380 * 1e6
        assert scan.values["excess"] == pytest.approx(scan.values["sg5"] - mean_strain)


def test_a_formula_with_a_continuous_channel_keeps_the_value_of_its_scan(tmp_path):
    rig = limited("excess: [-300 µε, 5000 µε]")  # an old sg5 less a new mean would pass -300
    bench = Bench.of(tmp_path, PUSH, rig)
    bench.until(lambda: bench.machine.deformation > 5.5)
    shown = bench.status().channels["excess"]
    record = bench.until_standing().record()
    assert (record.verdict["end"], shown) == ("completed", record.scans[2].values["excess"])


@pytest.mark.parametrize(
    ("action", "end", "farthest"),
    [("hold", "limit", 4), ("unload", "limit", 4), ("warn", "completed", 7)],
)
def test_a_limit_warns_and_then_acts_at_the_first_scan_beyond_it(tmp_path, action, end, farthest):
    rig = limited(f"sg5: {{trip: [-3000 µε, 3000 µε], warn: [-900 µε, 900 µε], action: {action}}}")
    bench = Bench.of(tmp_path, PUSH, rig).until_standing()
    record = bench.record()
    assert record.verdict["end"] == end
    assert record.deformation.max() == pytest.approx(farthest, abs=0.05)
    assert (bench.machine.force > 280) if action == "hold" else (abs(bench.machine.force) < 5)
    assert next(e for e in record.events if e.message.code == "limit-near").deformation < 2.1
    assert ("limit-passed" in codes(record)) == (end == "limit")


def test_a_dead_gauge_is_marked_with_its_formulas_and_the_test_goes_on(tmp_path):
    rig = limited("sg1: {trip: [-50000 µε, 50000 µε], action: warn}")
    record = (
        Bench.of(tmp_path, PUSH, rig, faults=("strain-gauge-open@1",)).until_standing().record()
    )
    last = record.scans[-1]
    assert record.verdict["end"] == "completed"
    assert last.marks == {"sg1": "no-value", "ends": "no-value"}
    assert [name for name, value in last.values.items() if value is None] == ["sg1", "ends"]
    assert codes(record).count("scan-channels-bad") == 1


def test_an_open_gauge_is_told_from_one_beyond_its_travel(tmp_path):
    rig = rig_text(
        RIG,
        driver=("tml-tds530", "simulated"),
        travel=("[-80000 µε, 80000 µε]", "[-6000 µε, 6000 µε]"),
    )
    record = (
        Bench.of(tmp_path, PUSH, rig, faults=("strain-gauge-open@1",)).until_standing().record()
    )
    marks = record.scans[-1].marks
    assert (marks["sg1"], marks["sg5"], marks["excess"]) == ("open", "over-range", "over-range")
    assert "sg2" not in marks


def test_a_dead_gauge_with_a_limit_holds_the_rig_until_it_is_dropped(tmp_path):
    rig = limited("ends: [-50000 µε, 50000 µε]")
    bench = Bench.of(tmp_path, PUSH, rig, faults=("strain-gauge-open@0.5",)).until_standing()
    assert (bench.state, bench.cause) == ("tripped", "scan-limit-unread")
    assert bench.machine.deformation == pytest.approx(2, abs=0.05)
    assert math.isnan(bench.status().channels["ends"])
    assert bench.do("clear").send("continue") == ["scan-limit-unread"]
    bench.do("drop-gauge", gauge="sg1").do("fault", name="none").test.close(verdict=False)
    record = Bench.resuming(bench.path).do("continue").record()
    assert (record.verdict["end"], record.scans[-1].mark("ends")) == ("completed", "dropped")
    assert "scan-limit-dropped" in codes(record)


def test_a_silent_logger_holds_the_rig_until_a_scan_answers(tmp_path):
    bench = Bench.of(tmp_path, PUSH, RIG, faults=("logger-silent@0.5",)).until_standing()
    assert bench.do("clear").send("continue") == ["scan-limit-unread"]
    record = bench.do("fault", name="none").do("scan").wait(0.1).do("continue").record()
    assert record.verdict["end"] == "completed"
    assert set(record.scans[1].marks.values()) == {"no-answer"}
    assert record.scans[2].values["sg5"] == pytest.approx(core_strain(record.scans[2], 690), abs=15)


def test_a_silent_logger_that_only_records_does_not_stop_the_test(tmp_path):
    bench = Bench.of(tmp_path, PUSH, limited(""), faults=("logger-silent@0.5",))
    record = bench.until_standing().record()
    assert (record.verdict["end"], record.scans[-1].mark("sg5")) == ("completed", "no-answer")


def test_a_driver_that_hangs_is_given_up_and_its_late_answer_is_not_used(tmp_path):
    rig = rig_text(RIG, timeout=("scanned: true", "scanned: true, timeout: 1 s, latency: 0 s"))
    bench = Bench.of(tmp_path, PUSH, rig).wait(0.5)
    port = bench.test.scanner.ports[0]
    port.serve = lambda now: None
    assert bench.until_standing(10).cause == "scan-limit-unread"
    del port.serve
    assert bench.wait(0.1).do("clear").send("continue") == ["scan-limit-unread"]
    assert bench.do("scan").wait(0.1).do("continue").record().verdict["end"] == "completed"


@pytest.mark.parametrize(("hold", "marks"), [("true", set()), ("false", {"no-answer"})])
def test_a_scan_made_long_after_it_was_asked_for_counts_only_at_its_place(tmp_path, hold, marks):
    rig = limited(
        "",
        timeout=("scanned: true", "scanned: true, timeout: 0.2 s, latency: 0.1 s"),
        hold=("every: 2 mm", f"every: 2 mm, hold: {hold}"),
    )
    bench = Bench.of(tmp_path, protocol("peaks: [7 mm]", rate="1 mm/s"), rig)
    port = bench.until(lambda: bench.machine.deformation > 1).test.scanner.ports[0]
    port.serve = lambda now: None
    bench.until(lambda: bench.machine.deformation > 1.98).wait(0.6)
    del port.serve
    scans = bench.until_standing().record().scans
    assert [set(scan.marks.values()) for scan in scans[1:3]] == [marks, set()]


def test_a_passed_limit_is_not_shown_as_near(tmp_path):
    rig = limited("sg5: {trip: [-3000 µε, 3000 µε], warn: [-900 µε, 900 µε]}")
    status = Bench.of(tmp_path, PUSH, rig).until_standing().status()
    [warning] = status.warnings
    assert (warning.code, warning.values["value"]) == ("limit-passed", status.channels["sg5"])


@pytest.mark.parametrize("scanned_again", [True, False])
def test_gauges_that_missed_their_zero_never_show_a_number_without_one(tmp_path, scanned_again):
    bench = Bench.of(tmp_path, PUSH, limited(""), faults=("logger-silent@0",)).until_standing()
    assert (bench.cause, bench.machine.deformation) == ("scan-zero-failed", 0)
    bench.do("fault", name="none").do("clear")
    if scanned_again:
        bench.do("scan").wait(0.1)
    last = bench.do("continue").record().scans[-1]
    if scanned_again:
        assert last.values["sg5"] == pytest.approx(core_strain(last, 690), abs=15)
    else:
        assert set(last.marks.values()) == {"no-zero"} and not any(last.values.values())


def test_a_dropped_gauge_trips_nothing_while_a_slower_logger_is_awaited(tmp_path):
    rig = limited(
        "sg5: [-3000 µε, 3000 µε]",
        device=("devices:", "devices:\n  slow: {driver: simulated, scanned: true}"),
        channel=("channels:", "channels:\n  far: {device: slow, input: strain, unit: µε}"),
    )
    bench = Bench.of(tmp_path, PUSH, rig).until_standing()
    bench.do("drop-gauge", gauge="sg5").do("clear").send("continue")
    slow = bench.test.scanner.ports[0]
    slow.serve = lambda now: None
    assert bench.wait(5).state == "loading"
    del slow.serve
    assert bench.until_standing().record().verdict["end"] == "completed"


def test_a_resumed_test_scans_its_limits_before_it_moves(tmp_path):
    bench = Bench.of(tmp_path, PUSH, limited("sg5: [-3000 µε, 3000 µε]")).until_standing()
    bench.test.close()
    bench = Bench.resuming(bench.path).do("continue")
    assert (bench.cause, bench.machine.deformation) == ("limit-passed", pytest.approx(4, abs=0.05))


@pytest.mark.parametrize(
    "written",
    [
        "90..1290 mm",
        "9 cm .. 1.29 m",
        "0.09..1.29m",
        "90...1290 mm",
        "90…1290 mm",
        "９０．．１２９０ mm",
    ],
)
def test_a_range_of_positions_is_spaced_evenly(written):
    rig = parse_rig(rig_text(RIG, at=("90..1290 mm", written)), "rig.yaml")
    positions = [rig.channel(f"sg{n}").position for n in range(1, 10)]
    assert positions == pytest.approx(np.arange(90, 1291, 150))


def test_a_channels_own_limit_overrides_that_of_its_range():
    rig = parse_rig(limited(f"sg5: [-7 µε, 7 µε]\n  {LIMIT}"), "rig.yaml")
    assert [rig.limits[f"sg{n}"].high for n in (4, 5, 6)] == [50000, 7, 50000]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("90..1290 mm", "90..1290", "unit"),
        ("90..1290 mm", "90 mm..", "12 mm"),
        ("(sg1 + sg9) / 2", "sg1, position: 1..2 mm", "one position"),
        ("sg4..sg6: {", "sg4..sg16: {", "sg4..sg16"),
        ("[peak, zero-force], every: 2 mm", "[]", "never scanned"),
        ("deformation: mean", "deformation: mean\naxial_force: sg1", "only scanned"),
    ],
)
def test_bad_positions_and_limits_are_refused(old, new, words):
    with pytest.raises(InputError, match=words):
        parse_rig(rig_text(RIG, bad=(old, new)), "rig.yaml")
