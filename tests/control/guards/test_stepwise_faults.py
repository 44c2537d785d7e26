"""The simulated faults in step-wise loading, where the guards see one reading in each step."""

import pytest

from tests.control.guards.test_faults import AMPLITUDE, CAUSES, LOOP, POINTS, points
from tests.control.stepwise_rigs import BOTH, GAUGES, LOAD, after_fault, stepwise_rig
from tests.station.bench import Bench, codes

NAMES = CAUSES | {
    "gauge-frozen": {"gauge-frozen", "gauges-slipping"},
    "load-frozen": {"load-frozen", "load-vanished", "gauges-slipping"},  # the frame flexes unseen
    "logger-silent": {"simulated-silence"},
}


def check_fault(tmp_path, fault, point, step=0.5, on_logger=BOTH, stiffness=500):
    """The travels are those that the manual states."""
    rig = stepwise_rig(step, on_logger, stiffness=stiffness, start=40)
    bench, travel, furthest = after_fault(tmp_path, fault, point, rig)
    assert bench.state == "tripped"
    assert bench.cause in NAMES[fault] or (fault == "fracture" and step > 1)
    most = {"load-frozen": 13 * step + 1, "gauges-slipping": 3 * step + 1}.get(fault, 2 * step + 1)
    spring_back = 390 / stiffness + 0.15 if fault == "fracture" else 0.0
    assert travel <= most + spring_back
    assert furthest <= AMPLITUDE + step + 0.5 + spring_back


@pytest.mark.parametrize("point", points("elastic"))
@pytest.mark.parametrize("fault", NAMES)
def test_a_fault_holds_within_the_stated_travel(tmp_path, fault, point):
    check_fault(tmp_path, fault, point)


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("step", "on_logger"), [(0.2, BOTH), (0.5, GAUGES), (0.5, LOAD), (1, BOTH), (2, BOTH)]
)
@pytest.mark.parametrize("fault", NAMES)
def test_a_fault_holds_for_every_step_and_frame(tmp_path, fault, step, on_logger):
    for stiffness in (150, 1000):
        for point in POINTS:
            check_fault(tmp_path, fault, point, step, on_logger, stiffness)


@pytest.mark.parametrize("step", [pytest.param(0.5, marks=pytest.mark.sweep), 1])
@pytest.mark.parametrize("point", points("yielding"))
def test_a_joint_that_slips_within_a_step_does_not_trip(tmp_path, point, step):
    bench, _, furthest = after_fault(tmp_path, "bolt-slip", point, stepwise_rig(step))
    assert bench.record().verdict["end"] == "completed"
    assert furthest <= AMPLITUDE + 0.02


@pytest.mark.parametrize("fault", ["valve-drift", "pressure-lost", "interlock-open"])
def test_the_piston_is_watched_between_scans(tmp_path, fault):
    bench = Bench.of(tmp_path, LOOP, stepwise_rig())
    began = bench.until(lambda: bench.machine.force > 200).machine.stroke
    bench.send("fault", name=fault)
    bench.until(lambda: bench.test.status.tripping, 60)
    assert abs(bench.machine.stroke - began) <= 1
    assert bench.until_standing(60).cause in ("actuator-stalled", "actuator-drifting")


def test_a_gauge_that_drifts_in_a_hold_is_found(tmp_path):
    bench = Bench.of(tmp_path, LOOP, stepwise_rig())
    bench.until(lambda: bench.machine.force > 200).do("hold").send("fault", name="gauge-drift")
    assert bench.until(lambda: bench.state == "tripped", 30).cause == "gauges-creeping"
    assert "gauges-parting" in codes(bench.record())


def test_a_fracture_is_told_from_a_lost_load(tmp_path):
    causes = [
        after_fault(tmp_path, fault, "yielding", stepwise_rig(1))[0].cause
        for fault in ("fracture", "load-lost")
    ]
    assert causes == ["fractured", "load-vanished"]


@pytest.mark.parametrize(("signal", "factor"), [("gauge", 0.1), ("gauge", -1), ("load", 0.1)])
def test_a_wrong_scale_or_sign_holds_before_the_specimen_yields(tmp_path, signal, factor):
    bench = Bench.of(tmp_path, LOOP, stepwise_rig(2), start=False)
    instruments = bench.test.virtual.instruments
    read = instruments.read
    instruments.read = lambda name: read(name) * (factor if name.startswith(signal) else 1)
    assert bench.wait(1).do("start").state == "tripped"
    assert abs(bench.machine.deformation) < 1.91
