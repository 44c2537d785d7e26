"""The response over the simulated rig, against programs that share no code with it."""

import math

import numpy as np
import pytest

from labapp.domain.earthquake import hybrid_response as r
from labapp.domain.earthquake.ground_motion import Scaling
from labapp.files.ground_motion.reader import load_motion
from labapp.files.structure import load_structure
from labapp.mechanics.hybrid.integrator import OperatorSplitting
from tests.control.hybrid.earthquakes import (
    BILINEAR,
    HARDENING,
    MASS,
    PERIOD,
    PY,
    K,
    bilinear_response,
    hybrid_item,
    oscillator,
    pulse,
    rows_of,
    shaken,
    step,
    write_motion,
)
from tests.mechanics.test_against_opensees import ARTIFICIAL, COARSE, PEER, material, opensees
from tests.station.bench import codes, column, rig_text, turning_points

STEEL = ["Steel01", PY, K, HARDENING]
RIGID = 1e7  # kN/mm
# The load cell is read a fifth as often as the gauges.
LATE_LOAD = rig_text(
    device=("devices:", "devices:\n  cell: {driver: simulated, poll: 0.1 s}"),
    load=("machine, input: load", "cell, input: load"),
)


def work(deformation, force):
    return float(np.diff(deformation) @ (force[1:] + force[:-1]) / 2)


def completed(bench):
    record = bench.until_standing().record()
    assert record.verdict["end"] == "completed", record.verdict["reason"]
    warned = {event.message.code for event in record.events if event.level in ("warning", "alarm")}
    assert warned <= {"beta-near"}  # an irregular cycle may seem lopsided
    return record


@pytest.fixture
def named(request):
    """A motion's name for a protocol."""
    if request.param == ARTIFICIAL:
        return ARTIFICIAL
    return str(request.getfixturevalue("shared") / "data" / "motions" / request.param)


@pytest.mark.parametrize("rig", ["simulated", LATE_LOAD], ids=["simulated", "slow load cell"])
def test_a_yielding_oscillator_has_the_response_of_its_specimen(tmp_path, rig):
    bench = shaken(tmp_path, rig=rig)
    record = completed(bench)
    deformation, force = bilinear_response(hybrid_item(bench).leader.ground, 0.01)
    peak, rows = np.abs(deformation).max(), rows_of(record)
    assert peak > 2 * PY / K
    assert np.abs(column(record, "true_deformation")).max() == pytest.approx(peak, rel=0.02)
    assert rows[:, r.DEFORMATION] == pytest.approx(deformation[24::25], abs=0.02 * peak)
    assert rows[-1, r.SPECIMEN] == pytest.approx(work(deformation, force), rel=0.03)
    assert rows[-1, r.KINETIC : r.DRIFTS].sum() == pytest.approx(rows[-1, r.INPUT], rel=0.005)
    assert rows[-1, r.TIME] == pytest.approx(1.2)
    totals = record.verdict["hybrid"]
    assert (totals["steps"], totals["energy_error"] < 0.005) == (240, True)
    assert totals["peak_deformation"] == pytest.approx(peak, rel=0.02)
    assert max(map(abs, hybrid_item(bench).rehearsal.peaks)) == pytest.approx(peak, rel=0.005)


def test_a_support_spring_and_a_similitude_act_as_in_the_full_size_frame(tmp_path):
    # Twice the specimen's size: twice its stiffness, four times its force, eight times its mass.
    dampers = f"{{stiffness: {2 * K} kN/mm, yield_force: {4 * PY} kN, support: 200 kN/mm}}"
    bare = "{stiffness: 0.001 kN/mm, yield_force: 1 kN}"
    storey = f"{{mass: 800 t, height: 4 m, frame: {bare}, dampers: {dampers}}}"
    frame = f"{{kind: frame, damping: 5 %, storeys: [{storey}]}}"
    bench = shaken(tmp_path, step(pulse(tmp_path, 2.6), frame, ", similitude: 1/2"))
    rows, ground = rows_of(completed(bench)), np.array(hybrid_item(bench).leader.ground)
    deformation, force = bilinear_response(ground / 2, 0.01, mass=0.4, support=100.0)
    assert np.abs(deformation).max() > 2 * PY / K
    assert np.abs(rows[:, r.DEFORMATION]).max() == pytest.approx(
        np.abs(deformation).max(), rel=0.02
    )
    drift = 2 * np.abs(deformation + force / 100).max()
    assert np.abs(rows[:, r.DRIFTS]).max() == pytest.approx(drift, rel=0.02)


def test_a_hybrid_step_begins_where_the_yielded_specimen_unloads_to(tmp_path):
    bench = shaken(tmp_path, "peaks: [6 mm]", step(pulse(tmp_path, 0.1, 0.6)))
    rows = rows_of(completed(bench))
    rest = (1 - HARDENING) * (6 - PY / K)
    deformation, _force = bilinear_response(hybrid_item(bench).leader.ground, 0.01)
    assert rows[:, r.DEFORMATION] - rest == pytest.approx(deformation[24::25], abs=0.03)
    assert hybrid_item(bench).rehearsal.deformation[0] == pytest.approx(rest, abs=0.002)


@pytest.mark.parametrize("corrected", [True, False])
def test_stopping_short_by_0_02_mm_does_not_feed_an_undamped_oscillator(tmp_path, corrected):
    free = step(pulse(tmp_path, 0.1, 10.0), oscillator(0))
    shaking = hybrid_item(shaken(tmp_path, free, start=False)).leader
    structure, before, targets = OperatorSplitting(shaking, K), 0.0, []
    for _ in range(shaking.steps):
        target = structure.target
        reached = target - math.copysign(0.02, target - before)
        structure.take(reached if corrected else target, K * reached)
        before = target
        targets.append(abs(target))
    growth = max(targets[-100:]) - max(targets[100:200])
    # Uncorrected, the miss acts as negative friction, which adds four misses in every cycle.
    assert growth == pytest.approx(0 if corrected else 4 * 0.02 * 9 / PERIOD, abs=0.002, rel=0.06)


@pytest.mark.parametrize("seconds", [2, pytest.param(30, marks=pytest.mark.sweep)])
def test_an_undamped_oscillator_does_not_grow_on_a_rig_that_stops_short(tmp_path, seconds):
    # The rig takes a target as reached one count before it, and a count is 0.02 mm here.
    coarse = rig_text(counts=("resolution: 0.01 mm", "resolution: 0.02 mm"))
    free = step(pulse(tmp_path, 0.08, seconds), oscillator(0))
    record = completed(shaken(tmp_path, free, rig=coarse))
    swing = np.abs(rows_of(record)[:, r.DRIFTS])
    assert 1 < swing[100:200].max() < PY / K
    assert swing[-100:].max() == pytest.approx(swing[100:200].max(), rel=0.03)


@pytest.mark.sweep
def test_an_aftershock_follows_its_main_shock_after_the_gap(tmp_path):
    motion = pulse(tmp_path, 0.5, 0.5)
    bench = shaken(
        tmp_path, step(f"[{motion}, {{file: {motion}, scale: -1}}]", more=", gap: 0.5 s")
    )
    rows = rows_of(completed(bench))
    once = load_motion(tmp_path / motion).acceleration
    deformation, _force = bilinear_response([*once, *[0] * 50, *-once], 0.01)
    assert rows[:, r.DEFORMATION] == pytest.approx(deformation[24::25], abs=0.1)


def test_still_ground_takes_no_move_and_little_time(tmp_path):
    time = np.arange(501) * 0.01
    motion = write_motion(tmp_path, 0.3 * np.sin(20 * (time - 4.8)) * (time > 4.8))
    bench = shaken(tmp_path, step(motion)).wait(2.0)
    assert bench.test._engine._sequencer.hybrid.steps > 700
    assert bench.machine.command == 0


CASES = [(ARTIFICIAL, "simulated"), (COARSE, "simulated"), (PEER, "simulated")]


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("named", "rig"), [*CASES, (COARSE, "emulated-serial")], indirect=["named"]
)
@pytest.mark.parametrize(
    ("scale", "within"), [(0.3, 0.02), (0.025, 0.03)], ids=["yields", "elastic"]
)
def test_an_oscillator_agrees_with_opensees(tmp_path, named, rig, scale, within):
    shake = step(f"'{named}'", more=f", scale: {scale}")
    bench = shaken(tmp_path, shake, rig=rig, rate="2 mm/s")
    record = completed(bench)
    storey = {"mass": MASS, "springs": [], "damper": STEEL, "stiffness": K, "support": RIGID}
    motion = load_motion(named).scaled(Scaling(scale))
    *_drifts, peak, _path, energy = opensees([storey], 0.05, motion, 0.001)[0]
    true = column(record, "true_deformation")
    print("peak", np.abs(true).max() / peak - 1, "energy", record.verdict["energy"], energy)
    assert (peak > PY / K) == (scale == 0.3)
    assert np.abs(true).max() == pytest.approx(peak, rel=within)
    if peak > PY / K:
        assert record.verdict["energy"] == pytest.approx(energy, rel=0.03)
    assert_quick_enough(tmp_path, record, rig)


def assert_quick_enough(folder, record, rig):
    """Twice the time of the same turning points, and one control period for each time step."""
    path = rows_of(record)[:, r.TARGET]
    tips = ", ".join(f"{tip:.4f} mm" for tip in turning_points(path, gate=0.02))
    replay = shaken(folder, f"peaks: [{tips}]", rig=rig, rate="2 mm/s")
    replayed = completed(replay).time[-1]
    print("time", record.time[-1] / replayed)
    assert record.time[-1] <= 2 * replayed + len(path) * replay.test.rig.period


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("named", "rig"), [*CASES, (COARSE, "emulated-serial")], indirect=["named"]
)
@pytest.mark.parametrize("support", [None, 80.0])
def test_a_frame_agrees_with_opensees_in_every_storey(tmp_path, named, rig, support):
    held = f", support: {support} kN/mm" if support else ""
    dampers = f"{{count: 2, stiffness: {K} kN/mm, yield_force: {PY} kN, hardening: 2 %{held}}}"
    storeys = (
        f"  - {{mass: 126 t, height: 4 m, dampers: {dampers},\n"
        f"     frame: {{stiffness: {k} kN/mm, yield_force: {30 * k} kN, hardening: 1 %}}}}"
        for k in (60, 50, 40)
    )
    text = "kind: frame\ndamping: 2 %\nstoreys:\n" + "\n".join(storeys)
    (tmp_path / "frame.yaml").write_text(text, encoding="utf-8")
    shake = step(f"'{named}'", "frame.yaml", ", storey: 2")
    record = completed(shaken(tmp_path, shake, head=BILINEAR, rig=rig, rate="2 mm/s"))
    pair = {"damper": ["Steel01", 2 * PY, 2 * K, HARDENING], "stiffness": 2 * K}
    pair["support"] = 2 * (support or 1e5)
    frame = load_structure(tmp_path / "frame.yaml")
    model = [{"mass": 0.126, "springs": [material(s.frame)], **pair} for s in frame.storeys]
    expected = np.array(opensees(model, 0.02, load_motion(named), 0.001))
    drifts = np.abs(rows_of(record)[:, r.DRIFTS :]).max(axis=0)
    true = column(record, "true_deformation")
    print("drifts", drifts / np.abs(expected[:, :2]).max(axis=1) - 1)
    print("peak", np.abs(true).max() / expected[1, 3] - 1)
    print("energy", record.verdict["energy"] / (expected[1, 5] / 2) - 1)
    assert drifts == pytest.approx(np.abs(expected[:, :2]).max(axis=1), rel=0.03)
    assert np.abs(true).max() == pytest.approx(expected[1, 3], rel=0.02)
    assert record.verdict["energy"] == pytest.approx(expected[1, 5] / 2, rel=0.03)
    assert_quick_enough(tmp_path, record, rig)


RIGS = {
    "soft frame": rig_text(stiffness=150),
    "stiff frame": rig_text(stiffness=1000),
    "slow gauges": rig_text(poll=0.1),
    "dither": rig_text(restless=True),
    "slow load cell": LATE_LOAD,
    "serial": "emulated-serial",
}


@pytest.mark.sweep
@pytest.mark.parametrize("rate", [1, 5])
@pytest.mark.parametrize("rig", RIGS)
@pytest.mark.parametrize(
    ("specimen", "structure", "size"),
    [
        ("usami-2010", "oscillator", "scale: 0.2"),
        ("usami-2010", "oscillator", "scale: 0.01"),
        ("katayama-panel", "katayama-panel-frame", "storey: 2, pgv: 25 cm/s"),
        ("ge-1", "ge-pier", "similitude: yield, pgv: 100 cm/s"),
    ],
)
def test_no_guard_trips_on_a_sound_rig(tmp_path, specimen, structure, size, rig, rate):
    seed = list(RIGS).index(rig) + 10 * rate
    shake = step(f"'artificial:{seed}'", structure, f", {size}")
    options = {"rig": RIGS[rig], "rate": f"{rate} mm/s", "seed": seed, "pass_pauses": True}
    bench = shaken(tmp_path, shake, head=f"specimen: {specimen}", **options)
    record = bench.until_standing().record()
    assert record.verdict["end"] == "completed", record.verdict["reason"]
    assert not {"hybrid-error-grows", "stiffness-far"} & set(codes(record))
    assert rig == "dither" or "joint-slipped" not in codes(record)  # as in any step, dither says so
    true = column(record, "true_deformation")
    rehearsed = max(map(abs, hybrid_item(bench).rehearsal.peaks))
    assert np.abs(true).max() == pytest.approx(rehearsed, rel=0.03, abs=0.06)
    computed = turning_points(rows_of(record)[:, r.TARGET], gate=0.1)
    assert len(turning_points(true, gate=0.2)) <= len(computed) + 1  # the rig does not hunt


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("rig", "specimen", "shake"),
    [
        (
            "simulated-pier",
            "ge-1",
            step("'artificial:1'", "ge-pier", ", similitude: yield, pgv: 2 m/s"),
        ),
        ("simulated-frame", "zhang-t-1", step("'artificial:1'", more=", scale: 0.3")),
    ],
)
def test_an_axial_load_and_steering_by_sway_leave_the_response_as_it_is(
    tmp_path, rig, specimen, shake
):
    options = {"rig": rig, "rate": "2 mm/s", "pass_pauses": True}
    bench = shaken(tmp_path, shake, head=f"specimen: {specimen}", **options)
    record = completed(bench)
    rehearsed = np.abs(hybrid_item(bench).rehearsal.deformation).max()
    assert np.abs(column(record, "true_deformation")).max() == pytest.approx(rehearsed, rel=0.02)
