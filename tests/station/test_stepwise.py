"""Step-wise loading on a scanning logger: whole tests, and what an operator does in them."""

from itertools import pairwise

import numpy as np
import pytest

from labapp.api.design.protocols import load_protocol, preview
from labapp.domain.input_errors import InputError
from labapp.files.bundled import bundled
from labapp.files.rig.reader import load_rig, parse_rig
from tests.control.stepwise_rigs import BOTH, GAUGES, LOAD, stepwise_rig
from tests.station.bench import Bench, column, protocol, rig_text, turning_points

RIG = "emulated-stepwise"
LOOP = protocol("cycles: {amplitude: 6 mm, count: 1}")
SHORT = protocol("peaks: [3 mm]")


def logger_of(bench):
    return bench.test.acquisition.step_logger.port


def in_a_step(tmp_path, rig=None, source=SHORT):
    """A test whose actuator is in the middle of a step, under load."""
    bench = Bench.of(tmp_path, source, rig or stepwise_rig())
    bench.until(lambda: bench.machine.force > 200).until(
        lambda: bench.test.measurement.frame.scanning
    )
    command = bench.machine.command
    return bench.until(lambda: bench.machine.command > command + 0.2)


def test_a_whole_test_moves_stands_and_scans_and_gives_the_loop_of_a_continuous_one(tmp_path):
    bench = Bench.of(tmp_path, LOOP, RIG)
    frame, machine, seen = bench.test.measurement.frame, bench.machine, []
    bench.until(
        lambda: (
            bench.test.closed
            or seen.append((frame.scanning, machine.command, machine.stroke, machine.deformation))
        )
    )
    scanning, command, stroke, true = map(np.array, zip(*seen, strict=True))
    assert np.abs(np.diff(stroke))[scanning[1:] == 1].max() < 1e-3
    assert np.abs(np.diff(command[scanning == 1])).max() == pytest.approx(0.5, abs=1e-3)
    assert turning_points(true, 0.01) == pytest.approx([6, -6], abs=0.02)
    record = bench.record()
    assert (record.verdict["end"], record.verdict["warnings"]) == ("completed", [])
    assert len(record.time) == np.count_nonzero(np.diff(scanning) & scanning[1:]) + 1
    assert record.deformation == pytest.approx(column(record, "true_deformation"), abs=0.015)
    assert record.force == pytest.approx(column(record, "true_force"), abs=1)
    assert column(record, "sg8") == pytest.approx(4.88 * record.force, abs=8)
    assert abs(record.verdict["force_left"]) < 0.01 * record.force.max()
    continuous = Bench.of(tmp_path, LOOP).until_standing().record().verdict
    assert record.verdict["energy"] == pytest.approx(continuous["energy"], rel=0.01)
    assert record.verdict["beta_max"] == pytest.approx(continuous["beta_max"], abs=0.005)
    planned = preview(load_protocol(next(tmp_path.glob("protocol-*"))), load_rig(RIG)).duration
    assert planned == pytest.approx(record.time[-1], rel=0.1)


def test_the_time_left_counts_the_scans(tmp_path):
    bench = Bench.of(tmp_path, LOOP, stepwise_rig())
    bench.until(lambda: bench.machine.deformation > 2)
    left, began = bench.status().time_left, bench.test.now
    assert left == pytest.approx(bench.until(lambda: bench.done == 2).test.now - began, rel=0.25)


def test_hold_stops_within_a_step_and_the_test_goes_on_after_an_unloading(tmp_path):
    bench = in_a_step(tmp_path)
    command = bench.machine.command
    status = bench.do("hold").status()
    assert bench.machine.command == command
    assert status.deformation == pytest.approx(bench.machine.deformation, abs=0.015)
    samples = bench.test.recorder.samples
    assert bench.wait(2).state == "holding"
    assert bench.test.recorder.samples >= samples + 3  # it is still scanned
    assert abs(bench.do("unload").machine.force) < 1.5
    assert bench.do("continue").record().verdict["end"] == "completed"


def test_a_record_that_ends_in_the_middle_of_a_step_is_resumed(tmp_path):
    bench = in_a_step(tmp_path)
    bench.test.close(verdict=False)
    bench = Bench.resuming(bench.path)
    assert bench.wait(1).status().questions == ()
    record = bench.do("continue").record()
    assert record.verdict["end"] == "completed"
    assert (np.diff(record.time) > 0).all()
    assert record.deformation.max() == pytest.approx(3, abs=0.015)


def test_a_scan_that_never_answers_leaves_the_rig_standing_and_trips(tmp_path):
    bench = in_a_step(tmp_path, RIG)
    port = logger_of(bench)
    port.scan = lambda: None  # as if its driver hung
    bench.until(lambda: bench.test.measurement.frame.scanning)
    command, began = bench.machine.command, bench.test.now
    assert bench.until_standing().cause == "device-late"
    assert bench.test.now - began == pytest.approx(5 + 1 + 0.25, abs=0.7)  # the logger's time-out
    assert np.isnan(bench.status().force)
    assert bench.do("clear").send("continue") == bench.send("unload") == ["device-late"]
    assert bench.machine.command == command


def test_a_logger_that_falls_silent_leaves_a_gap_and_the_test_goes_on_when_it_answers(tmp_path):
    bench = in_a_step(tmp_path, RIG)
    assert bench.do("fault", name="logger-silent").cause == "device-silent-network"
    bench.do("fault", name="none").wait(5).do("clear")
    assert bench.status().questions == ()
    record = bench.do("continue").record()
    assert record.verdict["end"] == "completed"
    assert np.isnan(record.force).any()
    assert len(record.verdict["reversals"]) == 1


def test_one_lost_scan_is_repeated_and_a_dead_strain_gauge_only_warns(tmp_path):
    bench = in_a_step(tmp_path, RIG)
    bench.send("fault", name="logger-silent")
    bench.until(lambda: bench.test.measurement.frame.scanning).wait(0.2).send("fault", name="none")
    bench.send("fault", name="strain-gauge-open")
    record = bench.until_standing().record()
    assert record.verdict["end"] == "completed"
    assert np.isnan(column(record, "sg1")[-1])
    [told] = [event.message for event in record.events if event.message.code == "device-tml-value"]
    assert "M003" in str(told)


@pytest.mark.parametrize(
    ("on_logger", "begins", "farthest"),
    [(BOTH, 0, 1.91), (GAUGES, 0, 1.91), (LOAD, 0, 1.91), (BOTH, 2, 4.5), (GAUGES, 2, 4.5)],
)
def test_a_logger_that_gives_the_previous_scan_is_named(tmp_path, on_logger, begins, farthest):
    """From the start, that is before yield. Later, it is within a step of the next target."""
    bench = Bench.of(tmp_path, protocol("peaks: [4 mm]"), stepwise_rig(on_logger=on_logger))
    logger = logger_of(bench.until(lambda: bench.machine.deformation >= begins))._instrument
    read = logger.read
    scans = [read()]
    logger.read = lambda: scans.append(read()) or scans.pop(0)
    assert bench.until_standing().cause == "scan-outdated"
    assert bench.machine.deformation < farthest


@pytest.mark.parametrize("unloads", [False, True])
def test_a_gauge_with_no_value_is_dropped_and_its_partner_steers(tmp_path, unloads):
    bench = in_a_step(tmp_path)
    instruments = bench.test.virtual.instruments
    read = instruments.read
    instruments.read = lambda name: np.nan if name == "gauge2" else read(name)
    bench.until_standing().do("clear")
    if unloads:
        bench.do("unload")
    if bench.do("drop-gauge", gauge="d2").wait(1).status().questions:
        bench.do("confirm")
    record = bench.do("continue").record()
    assert record.verdict["end"] == "completed"
    assert column(record, "true_deformation").max() == pytest.approx(3, abs=0.03)


def test_with_its_gauges_silent_a_rig_unloads_by_a_load_cell_on_another_device(tmp_path):
    bench = in_a_step(tmp_path, stepwise_rig(on_logger=GAUGES))
    bench.do("fault", name="logger-silent").do("clear")
    assert abs(bench.do("unload").machine.force) < 1.5


def test_a_failed_gauge_is_dropped_and_its_partner_steers(tmp_path):
    bench = in_a_step(tmp_path)
    bench.do("fault", name="gauge-detached").do("clear").do("drop-gauge", gauge="d1")
    record = bench.wait(1).do("continue").record()
    assert record.verdict["end"] == "completed"
    assert column(record, "true_deformation").max() == pytest.approx(3, abs=0.03)


def test_a_reseated_gauge_must_be_steady_in_two_new_scans(tmp_path):
    bench = in_a_step(tmp_path).do("hold").wait(1).do("reseat", gauge="d1")
    assert bench.send("reseat-done") == ["reseat-unsteady"]
    record = bench.wait(1).do("reseat-done").do("continue").record()
    assert column(record, "true_deformation").max() == pytest.approx(3, abs=0.03)


def test_steps_by_force_reach_their_force_from_one_side(tmp_path):
    source = protocol("force-cycles: {amplitude: 150 kN, count: 1}")
    force = Bench.of(tmp_path, source, stepwise_rig()).until_standing().record().force
    assert 148.5 < force.max() < 150.5
    assert 148.5 < -force.min() < 150.5


def test_steps_shorten_before_a_limit_on_the_force(tmp_path):
    rig = stepwise_rig(2, limit=("force: [-1000 kN, 1000 kN]", "force: [-1000 kN, 250 kN]"))
    bench = Bench.of(tmp_path, protocol("peaks: [1.5 mm]"), rig, start=False)
    read = bench.test.virtual.instruments.read
    bench.test.virtual.instruments.read = lambda name: read(name) * (1.3 if name == "load" else 1)
    assert bench.do("start").cause == "limit-passed"
    assert bench.status().force < 250 + 0.05 * 1.3 * 291 / 1.91


def test_a_jog_and_the_elastic_check_go_in_steps(tmp_path):
    bench = Bench.of(tmp_path, SHORT, stepwise_rig(), start=False)
    assert bench.do("check").cause == "check-passed"
    assert bench.do("jog", distance=2, rate=1).cause == "jog-met-force"
    assert bench.machine.force == pytest.approx(0.035 * 291, abs=1.5)
    assert bench.do("jog", distance=-0.1, rate=1).cause == "jogged"


def test_a_second_logger_is_scanned_at_its_own_places(tmp_path):
    devices = ("\n  machine:", "\n  slow: {driver: simulated, scanned: true}\n  machine:")
    channels = ("\n  mean:", "\n  sg: {device: slow, input: strain1, unit: µε}\n  mean:")
    rig = stepwise_rig(devices=devices, channels=channels) + "scan: {at: [peak], every: 2 mm}\n"
    record = Bench.of(tmp_path, SHORT, rig).until_standing().record()
    assert [scan.deformation for scan in record.scans[:3]] == pytest.approx([0, 2, 3], abs=0.015)


def test_monitoring_records_a_row_for_each_scan(tmp_path):
    bench = Bench.of(tmp_path, None, RIG)
    bench.machine.move(1.5, 0.1)
    record = bench.wait(16).record()
    assert [b - a for a, b in pairwise(record.time)] == pytest.approx([3] * 5, abs=1.01)
    assert record.force == pytest.approx(column(record, "true_force"), abs=1)


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("step: 0.5 mm", "step: 5 mm", "expected-range"),
        ("    scanned: true\n", "", "stepwise-no-logger"),
        ("positioner, input: position", "logger, input: 20", "stepwise-stroke"),
        ("stepwise:\n  step: 0.5 mm", "scan:\n  every: 0.5 mm\n#", "role-scanned"),
    ],
)
def test_a_rig_that_cannot_load_in_steps_is_refused(old, new, code):
    text = rig_text(RIG, change=(old, new))
    with pytest.raises(InputError) as caught:
        parse_rig(text.replace("  settle:", "#"), "rig.yaml")
    assert {fault.message.code for fault in caught.value.faults} == {code}


@pytest.mark.sweep
@pytest.mark.parametrize("name", [name for name in bundled("protocol") if "hybrid" not in name])
@pytest.mark.parametrize("seed", range(4))
def test_no_bundled_protocol_trips_or_overshoots_in_its_first_steps(tmp_path, name, seed):
    step, on_logger = [(0.5, BOTH), (1, GAUGES), (2, BOTH), (0.2, LOAD)][seed]
    rig = stepwise_rig(step, on_logger, stiffness=[150, 1000][seed % 2], restless=seed < 2)
    bench = Bench.of(tmp_path, name, rig, seed, pass_pauses=True)
    bench.until(lambda: bench.state in ("holding", "tripped") or bench.test.recorder.samples > 300)
    assert not bench.test.status.tripping, bench.status().cause
    dither = 2 * 0.05 * (seed < 2)  # one scan may catch it at either end
    assert bench.status().tip_error <= 0.02 + dither


@pytest.mark.sweep
def test_a_fatigue_test_ends_at_the_same_cycle_as_a_continuous_one(tmp_path):
    source = protocol("cycles: {amplitude: 3 % strain, count: until-failure}", rate="2 mm/s")
    rigs = (stepwise_rig(), "simulated")
    ends = [Bench.of(tmp_path, source, rig).until_standing().record().verdict for rig in rigs]
    assert [end["end"] for end in ends] == ["load-drop"] * 2
    assert ends[0]["cycles_to_failure"] == ends[1]["cycles_to_failure"]
