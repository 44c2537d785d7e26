"""Every simulated fault in every stage of a pier test, and an axial rig that is set up wrongly."""

import math

import pytest

from labapp_drivers.simulated.instruments import FAULTS as ALL_FAULTS
from tests.control.axial.piers import (
    LOAD,
    SHORT,
    STAGES,
    at_stage,
    misread,
    pier_rig,
    pier_test,
    stage,
    true_loads,
)
from tests.station.bench import Bench, codes, protocol

FAR = protocol("peaks: [10 dy]", head="specimen: ge-1", rate="1 mm/s")
FAULTS = [fault for fault in ALL_FAULTS if fault not in ("logger-silent", "strain-gauge-open")]
UNSTOPPABLE = ("valve-drift", "pressure-lost")
QUICK = {
    *(("axial-lost", name) for name in STAGES),
    *((fault, "load") for fault in ("gauge-detached", "load-lost", "pressure-lost")),
    ("link-lost", "apply"),
    ("valve-drift", "release"),
}
CASES = [
    pytest.param(fault, name, marks=() if (fault, name) in QUICK else pytest.mark.sweep)
    for fault in FAULTS
    for name in STAGES
]


def check_fault(bench, fault):
    """Returns the greatest true axial load, as a share of the pier's."""
    machine, began = bench.machine, stage(bench)
    bench.send("fault", name=fault)
    if (fault, began) == ("gauge-drift", "load"):  # or the short protocol ends before it matters
        bench.send("override", factor=0.1)
    if began == "zero":
        bench.wait(1).send("start")
    loads = true_loads(bench, 300, until=lambda: bench.state in ("holding", "tripped"))
    assert bench.state in ("holding", "tripped")
    command = machine.command
    loads += true_loads(bench, 5)
    assert machine.command == command
    assert max(loads) < 1.25 * LOAD
    if bench.test.status.completed:  # no later motion rested on what had failed
        assert fault != "axial-lost"
        # Before the start, a controller that has restarted is one that stands at zero.
        harmless = fault == "bolt-slip" or (fault, began) == ("positioner-reboot", "zero")
        assert began in ("unload", "release") or harmless
        assert machine.axial < 0.01 * LOAD
    return max(loads) / LOAD


@pytest.mark.parametrize(("fault", "name"), CASES)
def test_after_a_fault_the_lateral_axis_holds_and_the_load_stays_under_125_percent(
    tmp_path, fault, name
):
    bench = at_stage(tmp_path, name)
    check_fault(bench, fault)
    if fault not in UNSTOPPABLE:
        assert abs(bench.machine.deformation) < 3 * 5.15 + 1


@pytest.mark.sweep
@pytest.mark.parametrize(("lateral", "axial"), [(150, 80), (150, 500), (1000, 500)])
@pytest.mark.parametrize("name", STAGES)
@pytest.mark.parametrize("fault", FAULTS)
def test_faults_at_a_large_sway_in_soft_and_stiff_frames(
    tmp_path, fault, name, lateral, axial, record_property
):
    bench = at_stage(tmp_path, name, FAR, pier_rig(axial, 10, stiffness=lateral))
    if name == "load":
        bench.until(lambda: bench.machine.deformation > 48)
    record_property("load", check_fault(bench, fault))


def test_after_a_lateral_trip_the_load_is_kept_and_the_pier_can_be_unloaded_and_released(tmp_path):
    bench = at_stage(tmp_path, "load")
    bench.do("fault", name="gauge-frozen")
    assert (bench.cause, bench.status().axial_note.code) == ("gauge-frozen", "axial-kept")
    bench.machine.jack.shortening += 0.02  # 6 kN
    assert true_loads(bench, 3)[-1] == pytest.approx(LOAD, rel=0.005)
    assert bench.do("clear").send("release") == ["axial-unload-first"]
    bench.send("unload")
    loads = true_loads(bench, 60, until=lambda: bench.state == "holding")
    assert 0.95 * LOAD < min(loads) <= max(loads) < 1.05 * LOAD
    record = bench.do("release").record()
    assert "axial-kept" in codes(record)
    assert record.verdict["end"] == "fault"
    assert record.verdict["axial"]["left"] < 0.01 * LOAD


def test_with_a_lost_reading_neither_axis_moves_until_it_is_mended_and_confirmed(tmp_path):
    bench = at_stage(tmp_path, "load")
    jack = bench.do("fault", name="axial-lost").machine.jack
    stood, status = jack.command, bench.status()
    assert (bench.cause, status.axial_note.code) == ("axial-jumped", "axial-contradicted")
    assert status.axial_on
    assert not bench.do("clear").status().questions
    for command in ("continue", "unload", "return", "release"):
        assert bench.send(command) in (["axial-contradicted"], ["axial-unload-first"])
    assert bench.wait(2).machine.jack.command == stood
    bench.do("fault", name="none").do("clear")
    assert [question.code for question in bench.status().questions] == ["axial-in-doubt"]
    assert bench.send("continue") == ["command-not-now"]
    bench.do("confirm")
    assert bench.do("continue").record().verdict["end"] == "completed"


@pytest.mark.parametrize("name", ["zero", "apply", "load", "unload", "release"])
def test_confirming_a_dead_cell_again_and_again_does_not_overload_the_pier(tmp_path, name):
    bench = at_stage(tmp_path, name)
    bench.send("fault", name="axial-lost")
    loads = true_loads(bench, 1)
    for command in ("start", *("clear", "confirm", "continue") * 3, "clear", "confirm", "release"):
        bench.send(command)
        loads += true_loads(bench, 3 if command in ("start", "continue", "release") else 0.2)
    assert max(loads) < 1.25 * LOAD
    assert bench.status().axial_on or loads[-1] < 0.25 * LOAD


def test_a_lost_reading_is_not_given_as_the_load_that_is_left(tmp_path):
    verdict = at_stage(tmp_path, "load").do("fault", name="axial-lost").record().verdict
    assert verdict["end"] == "fault"
    assert verdict["axial"]["left"] is None
    assert verdict["axial"]["min"] > 0.95 * LOAD


def test_a_reading_lost_late_in_the_release_does_not_complete_the_test(tmp_path):
    bench = at_stage(tmp_path, "release")
    bench.until(lambda: bench.machine.axial < 0.06 * LOAD).do("fault", name="axial-lost")
    assert bench.record().verdict["end"] == "fault"


@pytest.mark.parametrize("noise", ["0.15 kN", "0 kN"])
@pytest.mark.parametrize(("name", "share"), [("apply", 0.5), ("load", 0.97), ("release", 0.7)])
def test_a_frozen_reading_cannot_overload_the_pier(tmp_path, name, share, noise):
    cell = ("axial, unit: kN, noise: 0.15 kN", f"axial, unit: kN, noise: {noise}")
    bench = at_stage(tmp_path, name, FAR if name == "load" else SHORT, pier_rig(500, cell=cell))
    bench.until(lambda: name == "load" or abs(bench.machine.axial / LOAD - share) < 0.02)
    misread(bench, "axial", lambda value: share * LOAD)
    assert max(true_loads(bench, 20, until=lambda: bench.state == "tripped")) < 1.25 * LOAD
    assert bench.cause in ("axial-unanswered", "axial-frozen")


def test_a_reading_that_fades_adds_no_load_once_it_has_left_the_band(tmp_path):
    bench = at_stage(tmp_path, "load")
    began = bench.test.now
    misread(bench, "axial", lambda value: value * math.exp(began - bench.test.now))
    assert max(true_loads(bench, 3)) < 1.05 * LOAD
    assert bench.cause == "axial-left-band"
    assert bench.do("clear").send("continue") == ["axial-contradicted"]


@pytest.mark.parametrize(
    ("signal", "factor", "cause"),
    [
        ("axial", -1, "axial-reversed"),
        ("axial", 1 / 9.81, "axial-too-soft"),
        ("axial", 9.81, "axial-too-stiff"),
        ("axial_stroke", -1, "first-move-sign"),
    ],
)
def test_a_wrong_sign_or_scale_shows_while_the_load_is_applied(tmp_path, signal, factor, cause):
    bench = pier_test(tmp_path, rig=pier_rig(ramp=10), start=False)
    misread(bench, signal, lambda value: factor * (value - 0.6 * (signal == "axial")))
    bench.wait(1).send("start")
    assert max(true_loads(bench, 60, until=lambda: bench.state == "tripped")) < 1.25 * LOAD
    assert bench.cause == cause


def test_a_jack_that_is_clear_of_the_pier_needs_its_slack_declared(tmp_path):
    gap = ("axial_stiffness: 300 kN/mm", "axial_stiffness: 300 kN/mm, axial_slack: 1 mm")
    bench = pier_test(tmp_path, rig=pier_rig(gap=gap)).until_standing()
    assert (bench.cause, bench.machine.axial) == ("axial-unanswered", 0)
    declared = ("  lag: 60 ms\n", "  lag: 60 ms\n  slack: 1 mm\n")
    bench = pier_test(tmp_path, rig=pier_rig(gap=gap, declared=declared))
    assert max(true_loads(bench, 60, until=lambda: stage(bench) == "load")) < 1.02 * LOAD
    assert stage(bench) == "load"


def test_a_stalled_jack_does_not_leap_when_it_comes_free(tmp_path):
    bench = at_stage(tmp_path, "apply")
    jack, load = bench.machine.jack, bench.machine.axial
    jack._lag = math.inf
    assert bench.until_standing(30).state == "tripped"
    jack._lag = 0.05
    assert max(true_loads(bench, 2)) < load + 0.02 * LOAD


def test_unloading_over_a_stalled_jack_is_stopped_each_time_before_the_load_is_high(tmp_path):
    bench = at_stage(tmp_path, "load", FAR.replace("1 mm/s", "2 mm/s"), pier_rig(500))
    bench.until(lambda: bench.machine.deformation > 30).do("hold").machine.jack._lag = math.inf
    for _ in range(2):
        before = bench.machine.axial
        assert bench.do("unload").cause in ("axial-left-band", "axial-stroke-stood")
        assert bench.do("clear").machine.axial - before < 0.08 * LOAD


def test_a_load_that_goes_on_rising_after_its_trip_was_cleared_trips_again(tmp_path):
    first = at_stage(tmp_path, "load").do("stop")
    first.test.close()
    bench = Bench.resuming(first.path)
    for _ in range(2):
        bench.machine.jack.shortening -= 0.05  # 15 kN
        assert (bench.wait(1).state, bench.cause) == ("tripped", "axial-left-band")
        assert bench.do("clear").wait(1).state == "holding"


def test_a_restarted_axial_controller_is_stopped(tmp_path):
    bench = at_stage(tmp_path, "load", rig=pier_rig(500))
    jack = bench.machine.jack
    jack.origin = jack.command = jack.setpoint = jack.stroke
    jack.move(jack.origin, jack.speed)  # the last command, counted from the new zero
    assert max(true_loads(bench, 20)) < 1.25 * LOAD
    assert (bench.state, bench.cause) == ("tripped", "reference-lost")
    assert jack.command == pytest.approx(jack.stroke, abs=0.001)


def test_a_pier_that_sinks_is_not_followed_past_the_stroke_budget(tmp_path):
    bench = at_stage(tmp_path, "load").do("hold")
    jack, stroke = bench.machine.jack, bench.machine.jack.stroke

    def sinking():
        jack.shortening += 0.0005
        return bench.state == "tripped"

    assert bench.until(sinking, 120).cause == "axial-budget"
    assert jack.stroke - stroke < 1


def test_the_axial_stroke_stays_within_its_limit(tmp_path):
    rig = pier_rig(limit=("axial_stroke: [-100 mm, 100 mm]", "axial_stroke: [-5 mm, 0.7 mm]"))
    bench = pier_test(tmp_path, rig=rig).until_standing()
    assert (bench.cause, bench.status().end) == ("axial-stroke-ahead", "limit")
    assert bench.machine.jack.command <= 0.7
    assert bench.do("clear").do("unload").do("release").machine.axial < 0.01 * LOAD


def test_the_correction_of_the_force_does_not_hide_a_lost_lateral_cell(tmp_path):
    """At 48 mm the leaning jack alone gives 4.6 kN, which is more than the quiet force."""
    bench = at_stage(tmp_path, "load", FAR.replace("1 mm/s", "5 mm/s"))
    bench.until(lambda: bench.machine.deformation > 48).do("fault", name="load-lost")
    assert bench.cause == "load-vanished"
