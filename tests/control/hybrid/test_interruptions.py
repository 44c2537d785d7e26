"""Holds, trips, a broken specimen and a crash, in the middle of an earthquake."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

from labapp.api.run.replan import check_change
from labapp.control.hybrid.energy_error import EnergyError
from labapp.control.hybrid.follower import Follower, Point
from labapp.domain.earthquake import hybrid_response as r
from labapp.domain.earthquake.hybrid import Rehearsal
from labapp.domain.input_errors import InputError
from labapp.domain.plan import Plan, Repeat, Target
from labapp.files.record.reader import read_record
from labapp.station.session import Session
from tests.api.run.test_replan import remainder, words
from tests.control.guards.test_faults import CAUSES
from tests.control.hybrid.earthquakes import (
    BILINEAR,
    bilinear_response,
    hybrid_item,
    pulse,
    rows_of,
    shaken,
    step,
    time_steps,
    write_motion,
)
from tests.station.bench import Bench, codes, column, rig_text

YIELDING = 42  # the time step at which the pulse has the specimen in mid-flow


def at_step(bench, number=YIELDING):
    return bench.until(lambda: time_steps(bench) >= number)


def assert_undisturbed(bench, record):
    """Every time step is there once, with the response of a test that was never interrupted."""
    assert record.verdict["end"] == "completed", record.verdict["reason"]
    rows = rows_of(record)
    assert rows[:, r.TIME] == pytest.approx(np.arange(1, 241) * 0.005)
    assert record.verdict["hybrid"]["steps"] == 240
    deformation, _force = bilinear_response(hybrid_item(bench).leader.ground, 0.01)
    assert rows[:, r.DEFORMATION] == pytest.approx(deformation[24::25], abs=0.1)


def killed(bench, folder):
    """A copy of the record as a power cut would leave it."""
    writer = bench.test.recorder.writer
    writer.close()
    return shutil.copy(bench.path, folder / "killed.labrec")


@pytest.mark.parametrize("aside", [pytest.param(None, marks=pytest.mark.sweep), "unload"])
def test_a_hold_stops_the_earthquake_and_it_goes_on_at_the_same_step(tmp_path, aside):
    bench = at_step(shaken(tmp_path)).do("hold")
    held = time_steps(bench)
    if aside:
        assert abs(bench.do(aside).machine.force) < 1
    assert time_steps(bench.wait(1)) == held
    assert_undisturbed(bench, bench.do("continue").record())


@pytest.mark.parametrize(
    ("place", "code"), [("peak", "held-at-peak"), ("zero-force", "held-at-zero-force")]
)
def test_the_operator_can_hold_at_a_peak_or_at_zero_force(tmp_path, place, code):
    bench = at_step(shaken(tmp_path))
    bench.do("hold-at", place=place)
    assert bench.cause == code
    if place == "peak":
        peak = bilinear_response(hybrid_item(bench).leader.ground, 0.01)[0].min()
        assert bench.machine.deformation == pytest.approx(peak, abs=0.1)
    else:
        assert abs(bench.machine.force) < 10
    assert_undisturbed(bench, bench.do("continue").record())


@pytest.mark.parametrize(
    "number", [YIELDING, *(pytest.param(n, marks=pytest.mark.sweep) for n in range(5, 240, 13))]
)
def test_a_crash_resumes_at_the_step_that_was_recorded(tmp_path, number):
    first = at_step(shaken(tmp_path), number)
    copy = killed(first, tmp_path)
    kept = sum(len(piece.rows) for piece in read_record(copy).responses)
    assert time_steps(first) - kept <= 8 * 13  # what a quarter of a second can hold
    bench = Bench.resuming(copy).wait(0.5)
    assert (bench.state, time_steps(bench)) == ("holding", kept)
    assert_undisturbed(first, bench.do("continue").record())


@pytest.mark.sweep
def test_the_computed_members_of_a_frame_resume_with_their_history(tmp_path):
    own = "{specimen: usami-2010, support: 300 kN/mm}"
    frame = "frame: {stiffness: 40 kN/mm, yield_force: 60 kN, model: menegotto-pinto}"
    storey = f"{{mass: 300 t, height: 4 m, {frame}, dampers: {own}}}"
    structure = f"{{kind: frame, damping: 2 %, storeys: [{storey}, {storey}]}}"
    shake = step(pulse(tmp_path, 2.0, 0.7), structure, ", storey: 2")
    first = at_step(shaken(tmp_path, shake, head="specimen: usami-2010"), 90)
    record = Bench.resuming(killed(first, tmp_path)).do("continue").record()
    whole = shaken(tmp_path, shake, head="specimen: usami-2010").until_standing().record()
    assert rows_of(whole)[-1, r.OTHERS] > 1000
    assert rows_of(record)[:, r.DRIFTS :] == pytest.approx(rows_of(whole)[:, r.DRIFTS :], abs=0.05)


@pytest.mark.sweep
def test_a_pause_stands_between_two_earthquakes_and_each_is_recorded(tmp_path):
    shake = step(pulse(tmp_path, 0.3, 0.4))
    bench = shaken(tmp_path, shake, "pause: Look", shake).until_standing()
    assert (bench.cause, bench.done) == ("paused", len(hybrid_item(bench).rehearsal.peaks))
    record = bench.do("continue").record()
    runs = r.joined(record.responses)
    assert [(run.step, len(run.rows)) for run in runs] == [(0, 80), (2, 80)]
    assert record.verdict["hybrid"]["steps"] == 160


@pytest.mark.parametrize("keep", [True, False])
def test_a_change_of_plan_keeps_the_earthquake_where_it_is_or_skips_it(tmp_path, keep):
    bench = at_step(shaken(tmp_path, step(pulse(tmp_path)), "peaks: [1 mm]")).do("hold")
    left, held = remainder(bench), time_steps(bench)
    assert words(left)[0] == "Hybrid step, at 5 mm/s"
    change = check_change(left, left.stages[:1] if keep else left.stages[1:])
    assert bench.send("replan", **change.command()) == []
    record = bench.do("continue").record()
    if keep:
        assert_undisturbed(bench, record)
    else:
        assert (record.verdict["end"], len(rows_of(record))) == ("completed", held)


def test_a_held_earthquake_has_its_place_in_the_plan_and_cannot_be_reversed(tmp_path):
    bench = shaken(tmp_path, step(pulse(tmp_path)), "peaks: [1 mm]")
    left = remainder(at_step(bench, hybrid_item(bench).rehearsal.peak_steps[0] + 5).do("hold"))
    assert (left.place_in(left.stages), left.place_in(left.stages[1:])) == (1, 0)
    with pytest.raises(InputError, match="chooses its own targets"):
        left.reversed_here(left.stages)


def test_a_target_beyond_a_limit_is_refused_though_the_rehearsal_hid_it(tmp_path):
    launch = shaken(tmp_path, start=False).test.launch
    limited = shaken(
        tmp_path, "peaks: [1 mm]", head=BILINEAR + "\nlimits: {deformation: [-3 mm, 3 mm]}"
    )
    item = replace(launch.plan.items[0], rehearsal=Rehearsal())
    plan = replace(limited.test.launch.plan, items=(item,))
    bench = Bench(replace(launch, plan=plan, record=str(tmp_path / "hidden.labrec")))
    assert bench.do("start").cause == "hybrid-target-beyond"
    record = bench.do("clear").do("continue").wait(1).record()
    assert (record.verdict["end"], bench.cause) == ("limit", "hybrid-target-beyond")
    assert 2.5 < np.abs(column(record, "true_deformation")).max() <= 3.01


def test_the_station_refuses_a_hybrid_step_that_a_client_has_spoilt(tmp_path):
    bench = at_step(shaken(tmp_path), 10).do("hold")
    item, plan = hybrid_item(bench), bench.test.launch.plan
    shaking, storey = item.leader, item.leader.storeys[0]
    leaders = [
        replace(shaking, ground=(0.0, float("nan"))),
        replace(shaking, substeps=10**9),
        replace(shaking, storey=1),
        replace(shaking, along=-1.0),
        replace(shaking, storeys=(replace(storey, mass=0.0),)),
        replace(shaking, storeys=(replace(storey, floor_dashpot=-5.0),)),
        replace(shaking, storeys=(storey,) * 31),
    ]
    spoilt = {
        **{(replace(item, leader=leader),): "plan-item-malformed" for leader in leaders},
        (replace(item, stiffness=1.0),): "plan-item-malformed",
        (Repeat(2, 1), Target(1.0, 1.0), item): "plan-item-malformed",
        (replace(item, rate=50.0),): "plan-item-fast",
        (replace(item, rehearsal=Rehearsal((200.0,), (1,), (1.0,))),): "plan-item-beyond",
    }
    for items, code in spoilt.items():
        sent = {"plan": replace(plan, items=items).to_json(), "change": {"code": "x", "values": {}}}
        assert bench.send("replan", **sent) == [code]
    with pytest.raises(InputError, match="not valid"):
        Session(replace(bench.test.launch, plan=replace(plan, items=next(iter(spoilt)))))
    assert Plan.from_json(plan.to_json()) == plan


QUICK = ("gauge-frozen", "load-lost", "actuator-stalled")


@pytest.mark.parametrize(
    ("fault", "number"),
    [
        pytest.param(fault, n, marks=() if fault in QUICK and n == YIELDING else pytest.mark.sweep)
        for fault in CAUSES
        for n in (0, 30, YIELDING, 62, 85, 110)
    ],
)
def test_a_fault_holds_the_rig_as_in_any_test(tmp_path, fault, number):
    options = {"rig": rig_text(start=40), "rate": "1 mm/s"}
    bench = at_step(shaken(tmp_path, **options), number)
    force = bench.machine.force
    allowed = 2 + (abs(force) / 500 + 0.15 if fault == "fracture" else 0.0)
    if (fault, number) == ("gauges-slipping", 62):
        # Just before zero force, this guard needs more than 2 mm in an ordinary step too.
        plain = shaken(tmp_path, "peaks: [-6.3 mm, 3 mm]", **options)
        plain.until(lambda: plain.done == 1 and plain.machine.force >= force)
        allowed = travel_after(plain, fault) + 0.05
    assert travel_after(bench, fault) <= allowed


def travel_after(bench, fault):
    began = bench.test.recorder.time
    bench.send("fault", name=fault)
    assert bench.until_standing(120).state == "tripped"
    assert bench.cause in CAUSES[fault]
    record = bench.wait(1).record()
    return np.ptp(column(record, "true_deformation")[record.time >= began])


@pytest.mark.parametrize(
    "then",
    ["unload", *(pytest.param(then, marks=pytest.mark.sweep) for then in ("hold", "continue"))],
)
def test_a_specimen_that_breaks_in_mid_earthquake_ends_as_the_protocol_says(tmp_path, then):
    weak = BILINEAR.replace("model:", "fatigue: {c: 1500, m: 1.95}, model:")
    motion = write_motion(tmp_path, 0.9 * np.sin(2 * np.pi * np.arange(601) * 0.01 / 0.5))
    bench = shaken(tmp_path, step(motion), head=f"{weak}\nstop: {{then: {then}}}", rate="10 mm/s")
    bench.until_standing()
    made, left = (
        bench.test._engine.saved_progress()[0]["hybrid"]["totals"]["steps"],
        bench.machine.force,
    )
    record = bench.record()
    verdict = record.verdict
    assert verdict["load_drop"] is not None
    assert verdict["end"] == ("completed" if then == "continue" else "load-drop")
    assert (made == 1200) == (then == "continue")
    assert (abs(left) < 3) == (then != "hold")
    assert verdict["hybrid"]["steps"] == len(rows_of(record)) == made
    assert np.isfinite(rows_of(record)).all()
    assert verdict["samples"] == len(record.time)


def test_the_energy_error_is_the_work_on_the_misses_over_the_energy_put_in():
    error = EnergyError(stiffness=100.0, resolution=0.001)
    error.add(0.0, 200.0, 1000.0)
    error.add(0.1, 200.0, 500.0)
    assert error.fraction == pytest.approx(200 * 0.1 / 1000)
    assert [error.calls_for_warning(), error.calls_for_warning(), error.calls_for_hold()] == [
        1,
        0,
        0,
    ]


def test_a_large_energy_error_warns_and_then_holds(tmp_path, monkeypatch):
    measured_at = Follower.measured_at

    def short(self, target, reach):
        """Each target is missed by a third of itself."""
        point = measured_at(self, target, reach)
        return point and Point(point.place * 2 / 3, point.force)

    monkeypatch.setattr(Follower, "measured_at", short)
    bench = shaken(tmp_path).until_standing()
    assert (bench.state, bench.cause) == ("tripped", "hybrid-error-large")
    record = bench.record()
    assert codes(record).index("hybrid-error-grows") < codes(record).index("hybrid-error-large")
    assert rows_of(record)[-2, r.ERROR] < 0.05 <= record.verdict["hybrid"]["energy_error"]
