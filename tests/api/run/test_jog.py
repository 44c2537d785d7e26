import pytest

from labapp.api.run.jog import prepare_jog
from labapp.api.run.resume import prepare_resume
from labapp.domain.input_errors import InputError
from tests.station.bench import Bench, codes, column, rig_text


def jogging(folder, name="simulated", **changes):
    (folder / "rig.yaml").write_text(rig_text(name, **changes), encoding="utf-8")
    return Bench(prepare_jog(str(folder / "rig.yaml"), folder / "jog.labrec", seed=0))


@pytest.mark.parametrize("name", ["simulated", "emulated-serial", "simulated-pier"])
def test_a_rig_is_jogged_with_no_protocol_and_the_moves_are_recorded(tmp_path, name):
    bench = jogging(tmp_path, name, start=7)
    assert bench.machine.stroke == pytest.approx(7, abs=0.001)
    for command in ("start", "continue", "return", "check"):
        assert bench.send(command) == ["command-not-now"]
    bench.do("jog", distance=0.8, rate=1.0, force_limit=200.0)
    assert bench.machine.stroke == pytest.approx(7.8, abs=0.005)
    assert bench.machine.force > 30
    deformed = bench.machine.deformation
    bench.do("unload")
    assert abs(bench.machine.force) < 5
    record = bench.record()
    assert column(record, "stroke").max() == pytest.approx(7.8, abs=0.005)
    assert record.deformation.max() == pytest.approx(deformed, abs=0.06)
    assert {"command-jog", "command-unload"} <= set(codes(record))
    assert record.verdict["reason_code"]["code"] == "jogging-ended"
    with pytest.raises(InputError, match="only jogged"):
        prepare_resume(bench.path)


def test_a_jog_stops_at_a_small_force_and_never_crosses_the_stroke_limit(tmp_path):
    bench = jogging(tmp_path, limit=("stroke: [-150 mm, 150 mm]", "stroke: [-3 mm, 3 mm]"))
    assert bench.send("jog", distance=3.5, rate=1.0) == ["stroke-limit-ahead"]
    bench.do("jog", distance=2.5, rate=0.1)
    assert bench.cause == "jog-met-force"
    assert bench.machine.force == pytest.approx(10, abs=3)  # 1 % of the rig's limit


@pytest.mark.parametrize(
    ("old", "new"),
    [("[-1000 kN, 1000 kN]", "[-80 kN, 80 kN]"), ("[-140 mm, 140 mm]", "[-0.5 mm, 0.5 mm]")],
)
def test_the_rigs_limits_trip_a_jog_and_it_can_back_out(tmp_path, old, new):
    bench = jogging(tmp_path, limit=(old, new))
    bench.do("jog", distance=5.0, rate=0.2, force_limit=900.0)
    assert (bench.state, bench.cause) == ("tripped", "limit-passed")
    assert bench.machine.force < 90
    bench.do("clear")
    assert bench.send("jog", distance=1.0, rate=0.2, force_limit=900.0) == ["limit-passed"]
    bench.do("jog", distance=-0.5, rate=1.0, force_limit=900.0)
    assert (bench.state, bench.cause) == ("holding", "jogged")


@pytest.mark.parametrize("fault", ["link-lost", "actuator-stalled", "stroke-frozen"])
def test_the_guards_stop_a_jog(tmp_path, fault):
    bench = jogging(tmp_path)
    bench.send("jog", distance=20.0, rate=1.0, force_limit=900.0)
    bench.until(lambda: bench.machine.stroke > 0.7).send("fault", name=fault)
    assert bench.until_standing().state == "tripped"
    assert bench.machine.stroke < 2


def test_connecting_zeroes_the_gauges_but_no_load_cell(tmp_path):
    zeros = jogging(tmp_path).test.measurement.zeros
    assert (zeros["d1"], zeros["load"], zeros["stroke"]) == (pytest.approx(1.25), 0, 0)


def test_an_open_interlock_stops_a_jog_and_refuses_the_next(tmp_path):
    bench = jogging(tmp_path, "emulated-handshake")
    assert bench.send("jog", distance=0.5, rate=0.1, force_limit=900.0) == []
    bench.wait(1).send("fault", name="interlock-open")
    assert bench.until_standing().state == "tripped"
    stood = bench.machine.stroke
    bench.send("clear")
    assert bench.send("jog", distance=0.5, rate=0.1, force_limit=900.0) != []
    assert bench.wait(1).machine.stroke == pytest.approx(stood, abs=0.002)


@pytest.mark.parametrize("name", ["example-manual", "example-keyence-dl-rs1a"])
def test_a_rig_that_labapp_cannot_move_is_refused(tmp_path, name):
    with pytest.raises(InputError, match="cannot move this rig"):
        prepare_jog(name, tmp_path / "jog.labrec")
