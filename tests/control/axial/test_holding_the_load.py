"""The true axial load on ``simulated-pier``, from its application to its release."""

from pathlib import Path

import numpy as np
import pytest

from tests.control.axial.piers import LOAD, SHORT, pier_rig, pier_test, stage, true_loads
from tests.station.bench import codes, column, protocol

HEIGHT, JACK = 782.0, 2000.0  # mm
# The lateral and the axial stiffness of the frame, in kN/mm. The rig declares 80 to 500 axially.
FRAMES = {"soft": (150, 80), "stiff": (1000, 500)}


def check_load(record):
    assert record.verdict["end"] == "completed"
    assert [event for event in record.events if event.level in ("warning", "alarm")] == []
    at = {event.message.code: event.time for event in record.events}
    true, time = column(record, "true_axial") / LOAD, record.time
    applied, released = at["axial-applied"], at["axial-releasing"]
    held = true[(time >= applied) & (time <= released)]
    assert 0.95 < held.min() <= held.max() < 1.05
    assert true[time <= applied + 1].max() < 1.02
    assert true[-1] < 0.01
    assert np.abs(column(record, "true_deformation")[time < applied]).max() < 0.01
    assert abs(column(record, "true_force")[-1]) < 0.01 * np.abs(record.force).max()
    assert record.verdict["axial"] == pytest.approx(
        {"min": held.min() * LOAD, "max": held.max() * LOAD, "left": true[-1] * LOAD}, abs=1.5
    )
    return [float(v) for v in (held.min(), held.max(), true[time <= applied + 1].max(), true[-1])]


def run_in(folder, frame, source, seed, ramp):
    lateral, axial = FRAMES[frame]
    rig = pier_rig(axial, ramp, stiffness=lateral)
    return pier_test(folder, source, rig, seed=seed).until_standing().record()


@pytest.mark.parametrize("frame", FRAMES)
def test_the_load_stays_in_its_band_out_to_ten_yield_displacements(tmp_path, frame):
    source = protocol("peaks: [10 dy, -2 dy]", head="specimen: ge-1", rate="3 mm/s")
    check_load(run_in(tmp_path, frame, source, seed=0, ramp=2))


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("frame", FRAMES)
def test_the_load_stays_in_its_band_with_any_seed(tmp_path, frame, seed, record_property):
    record_property("load", check_load(run_in(tmp_path, frame, "ge-incremental", seed, ramp=10)))


@pytest.mark.sweep
@pytest.mark.parametrize("frame", FRAMES)
@pytest.mark.parametrize("rate", [0.05, 10])
def test_the_load_stays_in_its_band_at_any_rate(tmp_path, frame, rate):
    source = protocol("peaks: [10 dy, -10 dy]", head="specimen: ge-1", rate=f"{rate} mm/s")
    check_load(run_in(tmp_path, frame, source, seed=0, ramp=10))


def test_a_sudden_hold_at_a_high_rate_keeps_the_load_in_its_band(tmp_path):
    source = protocol("peaks: [10 dy]", head="specimen: ge-1", rate="10 mm/s")
    bench = pier_test(tmp_path, source, pier_rig(500))
    bench.until(lambda: bench.machine.deformation > 45).send("hold")
    loads = true_loads(bench, 2)
    assert 0.95 * LOAD < min(loads) <= max(loads) < 1.05 * LOAD
    assert "axial-slows" in codes(bench.record())


def test_a_pier_that_leans_from_an_earlier_test_is_loaded_again(tmp_path):
    source = protocol("peaks: [7 dy]", head="specimen: ge-1", rate="3 mm/s")
    first = pier_test(tmp_path, source).until_standing().record()
    again = source.replace("7 dy", "3 dy")
    record = pier_test(tmp_path, again, after=Path(first.file)).until_standing().record()
    assert record.verdict["end"] == "completed"
    assert record.deformation[0] > 25
    assert (
        0.95 * LOAD < record.verdict["axial"]["min"] < record.verdict["axial"]["max"] < 1.05 * LOAD
    )
    assert np.abs(record.force - column(record, "true_force")).max() < 1


@pytest.fixture(scope="module")
def short_record(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pier")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LABAPP_HOME", str(folder))
        return pier_test(folder, SHORT).until_standing().record()


def test_the_stages_come_in_order(short_record):
    wanted = ["zeroed", "axial-applied", "axial-releasing", "axial-released", "test-completed"]
    assert [code for code in codes(short_record) if code in wanted] == wanted


def test_the_force_is_corrected_for_the_leaning_jack_and_the_cells_own_value_is_kept(short_record):
    """The jack leans by δ / L, so its load P pushes sideways with P δ / L."""
    tip = short_record.deformation.argmax()
    side_load = LOAD * short_record.deformation[tip] / JACK
    assert short_record.force[tip] - column(short_record, "lateral")[tip] == pytest.approx(
        side_load, rel=0.02
    )
    error = short_record.force - column(short_record, "true_force")
    assert abs(error[tip - 50 : tip].mean()) < side_load / 10


def test_the_sway_has_the_bases_slip_and_rotation_removed(short_record):
    tip, true = short_record.deformation.argmax(), column(short_record, "true_deformation")
    assert column(short_record, "top")[tip] - true[tip] > 0.05
    assert np.abs(short_record.deformation - true).max() < 0.03


def test_strain_gauges_are_zeroed_before_the_axial_load(short_record):
    """At a tenth of the squash load, the strain is a tenth of the simulated 1800 µε at yield."""
    applied = next(e.sample for e in short_record.events if e.message.code == "axial-applied")
    assert column(short_record, "sg1")[[0, applied]] == pytest.approx([0, -180], abs=6)


def test_the_top_drops_as_it_sways_and_the_pier_shortens_only_as_it_yields(tmp_path):
    source = protocol("peaks: [-0.5 dy, 6 dy]", head="specimen: ge-1", rate="3 mm/s")
    bench = pier_test(tmp_path, source)
    jack = bench.until(lambda: bench.done == 1).machine.jack
    assert jack.shortening < 0.002
    bench.until(lambda: bench.done == 2)
    sway = bench.machine.deformation
    assert jack.shortening > 0.1
    assert jack.settlement - jack.shortening == pytest.approx(sway**2 / (2 * HEIGHT), rel=0.01)


def test_a_coarse_cell_with_no_noise_is_not_taken_for_a_frozen_one(tmp_path):
    rig = pier_rig(cell=("axial, unit: kN, noise: 0.15 kN", "axial, unit: kN, resolution: 1 kN"))
    source = protocol("peaks: [6 dy]", head="specimen: ge-1", rate="1 mm/s")
    bench = pier_test(tmp_path, source, rig, start=False)
    instruments = bench.test.virtual.instruments
    read = instruments.read
    instruments.read = lambda name: round(bench.machine.axial) if name == "axial" else read(name)
    bench.wait(1).send("start")
    bench.until(lambda: stage(bench) == "load")
    loads = true_loads(bench, 100, until=lambda: stage(bench) == "release")
    assert 0.95 * LOAD < min(loads) <= max(loads) < 1.05 * LOAD
    assert bench.until_standing().record().verdict["end"] == "completed"
