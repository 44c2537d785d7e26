from dataclasses import replace

import numpy as np
import pytest

from labapp.analysis.analyzer import analyze
from labapp.domain.dataset import Column, Dataset
from labapp.domain.plan import Pause, Plan, Target
from labapp.gui.plots.traces import thinning
from labapp.gui.plots.traces.plan_line import PlanLine
from labapp.gui.plots.traces.replay import HISTORY_POINTS, Replay
from labapp.gui.plots.traces.snapshot_builder import LiveSnapshotBuilder
from labapp.gui.run.actions.hand_jack import beep_interval
from labapp.gui.run.live_marks import readings_after_record
from labapp.live.loops import HISTORY_POINTS as LIVE_HISTORY_POINTS
from labapp.live.loops import LIVE_POINTS
from tests.gui.driving import plastic_loops


def dataset(deformation, force, start=0):
    return Dataset(
        "test",
        Column("deformation", "mm", deformation),
        Column("force", "kN", force),
        time=0.02 * np.arange(start, start + len(deformation)),
        gate=0.1,
    )


def followed(deformation, force, chunk):
    tracer = LiveSnapshotBuilder(dataset(deformation[:0], force[:0]))
    for start in range(0, len(deformation), chunk):
        part = slice(start, start + chunk)
        tracer.feed(dataset(deformation[part], force[part], start))
    return tracer.snapshot()


def whole(deformation, force):
    result = analyze(deformation, force, gate=0.1)
    return Replay(dataset(deformation, force), result).whole


@pytest.mark.parametrize("chunk", [777, None])
def test_every_tip_is_drawn_though_the_points_are_bounded(chunk):
    tips = np.random.default_rng(1).uniform(5, 40, 300) * np.tile([1, -1], 150)
    loops = plastic_loops([*tips, 0], per_leg=600)
    snapshot = whole(*loops) if chunk is None else followed(*loops, chunk)
    assert set(tips) <= set(snapshot.tips[:, 0])
    assert len(snapshot.history) <= (LIVE_HISTORY_POINTS if chunk else HISTORY_POINTS)
    assert np.nanmax(snapshot.history[:, 0]) == tips.max()
    assert np.nanmin(snapshot.history[:, 0]) == tips.min()


def test_a_long_hold_costs_the_loop_neither_points_nor_shape():
    deformation, force = plastic_loops([20, -20, 20, -20, 0], per_leg=2000)
    noise = np.random.default_rng(2).normal(0, 0.005, 400_000)
    held = [np.insert(v, 5000, v[5000] + noise) for v in (deformation, force)]
    snapshot = whole(*held)
    drawn = snapshot.history[:, :2]
    steps = np.abs(np.diff(drawn, axis=0)) / (40, 630)
    assert len(drawn) < 2 * LIVE_POINTS
    assert np.nanmax(steps) < 0.1


def test_a_test_with_no_cycles_keeps_a_bounded_live_line():
    ramp = np.linspace(0, 50, 200_000)
    snapshot = followed(ramp, np.sqrt(ramp), 1000)
    assert len(snapshot.live) <= LIVE_POINTS
    assert snapshot.live[[0, -1], 0].tolist() == [0, 50]


def test_a_time_plot_keeps_a_single_wild_sample_and_leaves_gaps_out():
    values = np.sin(np.arange(500_000) / 50)
    values[123_456], values[400_001], values[7] = 9, -7, np.nan
    envelope = thinning.Envelope()
    for start in range(0, len(values), 999):
        part = values[start : start + 999]
        envelope.add(np.arange(start, start + len(part)), part)
    points = envelope.points.tolist()
    assert [123_456, 9] in points
    assert [400_001, -7] in points
    assert len(points) <= 4 * thinning.BUCKETS
    assert np.all(np.diff(envelope.points[:, 0]) > 0)


def test_live_and_replayed_cycles_agree_even_after_a_pause_at_zero_force():
    loops = plastic_loops([20, -10, -8, -20, 20, -20, 0])
    live, replayed = followed(*loops, 7), whole(*loops)
    assert [cycle.deformation_min for cycle in live.cycles] == [-20, -20]
    assert live.cycles == replayed.cycles
    assert live.peak_forces[1].tolist() == [[1, 330], [2, 330]]


def test_a_running_test_gives_its_measures_so_far_but_no_final_result():
    deformation, force = plastic_loops([20, -20, 20, -20, 0])
    tracer = LiveSnapshotBuilder(dataset(deformation[:0], force[:0]))
    tracer.feed(dataset(deformation, force))
    tracer.update_interim_result()
    snapshot = tracer.snapshot()
    assert snapshot.result is None
    assert snapshot.interim.beta_max == pytest.approx(330 / 300)


def test_the_head_joins_newer_readings_but_never_cuts_across_the_loop():
    snapshot = replace(whole(*plastic_loops([20, -20, 0])), time=10.0)
    readings = [(9.0, -1, 300), (10.5, 1, 300), (11.0, 2, 300), (40.0, -15, -330), (41, -16, -330)]
    assert readings_after_record(readings, snapshot, 20.0).tolist() == [[1, 300], [2, 300]]
    assert not len(readings_after_record(readings, snapshot, float("inf")))


def test_the_position_in_a_protocol_counts_targets_and_not_pauses():
    items = (Target(10, 1), Pause("look", 1), Target(-10, 1), Target(10, 1))
    plan_line = PlanLine.of(Plan("plan", items, 1), None)
    assert plan_line.position(0, 5) == (0, 0.5)
    assert plan_line.position(2, -5) == (1, 1.75)
    assert plan_line.position(99, 0) == (3, 3)


def test_the_beep_of_a_hand_jack_starts_near_the_target_and_quickens():
    assert beep_interval(5, 20) is None
    assert beep_interval(4, 20) > beep_interval(1, 20) > beep_interval(0, 20) > 0
