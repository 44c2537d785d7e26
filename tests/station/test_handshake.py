"""The handshake with the rig's controller, in whole tests against emulators."""

import threading
from itertools import pairwise

import pytest

from labapp.api.run.rig_differences import rig_differences
from labapp.control.engine_io import EngineStatus
from labapp.domain.input_errors import InputError
from labapp.domain.rig import Device, Handshake, Line
from labapp.files.rig.reader import parse_rig
from labapp.station.devices.device_handles import ThreadedDeviceHandle, wall_clock
from labapp.station.devices.handshake import HandshakeExchange
from tests.control.axial.piers import LOAD, SHORT, at_stage
from tests.control.stepwise_rigs import stepwise_rig
from tests.station.bench import Bench, codes, protocol, rig_text

RIG = "emulated-handshake"
LOOP = protocol("peaks: [3 mm, -1 mm]", rate="2 mm/s")
PRESSURE = "discrete 0"
DIRECT = """handshake:
  inputs:
    interlock: {device: machine, line: a, active: high}
    oil: {device: machine, line: b, active: high, allow_unload: true}
  outputs:
    tripped: {device: machine, line: t, active: low}
limits:"""


def direct(name="simulated", **replacements):
    """A simulated rig with a handshake, which is quicker than the emulators."""
    return rig_text(name, lines=("\nlimits:", f"\n{DIRECT}"), **replacements)


def lines(bench, device="plc"):
    return bench.test.virtual.lines[device]


def outputs(bench):
    """Running, tripped and the heartbeat, as the controller sees them."""
    return lines(bench)["coil 0"], lines(bench)["coil 1"], lines(bench, "daq")["FIO5"]


def loaded(tmp_path, rig=RIG, source=LOOP):
    bench = Bench.of(tmp_path, source, rig)
    return bench.until(lambda: bench.machine.force > 150)


def test_a_whole_test_signals_that_it_runs_and_beats_until_it_closes(tmp_path):
    bench = Bench.of(tmp_path, LOOP, RIG, start=False)
    assert outputs(bench)[:2] == (False, False)
    assert set(bench.status().handshake.values()) == {True}
    bench.send("start")
    seen = []
    bench.until(lambda: bench.test.closed or seen.append((bench.test.now, *outputs(bench))))
    assert all(running for _, running, *_ in seen[:-1])
    assert not any(tripped for _, _, tripped, _ in seen)
    edges = [now[0] for before, now in pairwise(seen) if now[3] != before[3]]
    assert len(edges) > 20
    assert [b - a for a, b in pairwise(edges)] == pytest.approx([0.5] * (len(edges) - 1))
    assert outputs(bench) == (False, False, False)
    assert bench.record().verdict["end"] == "completed"


def test_an_interlock_that_opens_holds_the_rig_until_a_person_goes_on(tmp_path):
    bench = loaded(tmp_path)
    command = bench.machine.command
    bench.do("fault", name="interlock-open")
    assert (bench.state, bench.cause) == ("tripped", "handshake-lost")
    assert bench.machine.command - command <= 2 * (0.05 + 0.05) + 1e-6  # rate × (poll + period)
    assert outputs(bench)[:2] == (False, True)
    assert bench.status().handshake["interlock"] is False
    command = bench.do("clear").machine.command
    assert not outputs(bench)[1]  # so that a controller which it stops can be reset
    for name in ("continue", "unload", "return"):
        assert bench.send(name) == ["handshake-needed"]
    assert bench.send("jog", distance=-1, rate=0.5) == ["handshake-needed"]
    bench.do("fault", name="none").wait(1)
    assert (bench.state, bench.machine.command) == ("holding", command)
    record = bench.do("continue").record()
    assert record.verdict["end"] == "completed"
    told = [e.message.code for e in record.events if e.message.values.get("name") == "interlock"]
    assert told == ["handshake-on", "handshake-off", "handshake-lost", "handshake-on"]


def test_before_the_start_an_input_that_is_off_refuses_every_motion_but_trips_nothing(tmp_path):
    bench = Bench.of(tmp_path, LOOP, RIG, start=False)
    lines(bench)[PRESSURE] = False
    assert bench.wait(0.3).state == "holding"
    assert [w.values for w in bench.status().warnings] == [{"name": "pressure"}]
    for name in ("start", "check", "unload"):
        assert bench.send(name) == ["handshake-needed"]
    assert bench.send("jog", distance=1, rate=0.5) == ["handshake-needed"]
    assert bench.machine.command == 0
    lines(bench)[PRESSURE] = True
    assert bench.wait(0.3).send("jog", distance=1, rate=0.5) == []
    lines(bench)[PRESSURE] = False
    assert bench.until_standing().cause == "handshake-lost"


def test_an_input_that_drops_out_for_one_reading_in_a_hold_trips(tmp_path):
    bench = loaded(tmp_path, direct()).do("hold")
    lines(bench, "machine")["a"] = False
    bench.wait(0.02)
    lines(bench, "machine")["a"] = True
    assert (bench.wait(1).state, bench.cause) == ("tripped", "handshake-lost")
    bench.record()
    assert lines(bench, "machine")["t"] is False  # still tripped, and that line is active low


def test_a_silent_device_loses_its_inputs(tmp_path):
    bench = loaded(tmp_path)
    plc = next(port for port in bench.test.hardware.ports if port.device.name == "plc")
    emulator = plc._instrument.client.port.name.emulator
    emulator.receive, began = lambda sent: b"", bench.test.now
    bench.until(lambda: bench.state != "loading")
    assert bench.test.now - began <= 0.25 + 0.05 + 0.05 + 1e-6  # stale, latency and period
    assert bench.until_standing().cause == "handshake-unreadable"
    states = bench.status().handshake
    assert (states["interlock"], states["pressure"]) == (True, None)
    assert bench.do("clear").send("unload") == ["handshake-unreadable"]
    del emulator.receive
    assert abs(bench.wait(3).do("unload").machine.force) < 2
    assert "handshake-unknown" in codes(bench.record())


def test_an_output_that_cannot_be_written_holds_the_rig(tmp_path):
    bench = loaded(tmp_path)
    del lines(bench)["coil 1"]
    assert bench.until_standing().cause == "handshake-unreadable"
    assert bench.test.status.cause.values["cause"].code == "device-modbus-address"


def test_an_input_that_allows_it_lets_the_operator_unload_and_nothing_else(tmp_path):
    bench = loaded(tmp_path, direct())
    lines(bench, "machine")["b"] = False
    assert bench.until_standing().cause == "handshake-lost"
    assert bench.do("clear").send("continue") == ["handshake-needed"]
    assert bench.send("jog", distance=-0.1, rate=0.5) == ["handshake-needed"]
    assert abs(bench.do("unload").machine.force) < 2


def test_a_limit_does_not_unload_while_the_interlock_is_open(tmp_path):
    limit = ("force: [-1000 kN, 1000 kN]", "force: {trip: [-180 kN, 180 kN], action: unload}")
    bench = loaded(tmp_path, direct(limit=limit), protocol("peaks: [1.1 mm]"))
    lines(bench, "machine")["a"] = False
    bench.until_standing().do("clear")
    command = bench.machine.command
    read = bench.test.virtual.instruments.read
    bench.test.virtual.instruments.read = lambda name: read(name) + 30 * (name == "load")
    assert (bench.wait(3).cause, bench.machine.command) == ("limit-passed", command)


def test_an_open_interlock_stops_the_axial_actuator_too(tmp_path):
    bench = at_stage(tmp_path, "load", SHORT, direct("simulated-pier"))
    lines(bench, "machine")["a"] = False
    jack = bench.until_standing().machine.jack
    command = jack.command
    jack.shortening += 0.01
    assert bench.wait(2).machine.jack.command == command
    assert bench.do("clear").send("release") == ["handshake-needed"]
    lines(bench, "machine")["a"] = True
    bench.wait(0.1).send("continue")
    bench.until(lambda: bench.done == 1)
    assert bench.machine.axial == pytest.approx(LOAD, rel=0.05)


def test_monitoring_beats_raises_the_alarm_and_signals_a_limit(tmp_path):
    rig = rig_text(RIG, limit=("[-900 kN, 900 kN]", "[-100 kN, 100 kN]"))
    bench = Bench.of(tmp_path, None, rig, specimen="usami-2010")
    assert {outputs(bench.wait(0.5)) for _ in range(2)} == {(False, False, b) for b in (0, 1)}
    lines(bench)[PRESSURE] = False
    assert not outputs(bench.wait(0.3))[1]
    bench.machine.move(1.5, 5.0)
    assert outputs(bench.wait(1))[:2] == (False, True)
    bench.machine.move(0.0, 5.0)
    assert not outputs(bench.wait(1))[1]
    alarms = [e.message.code for e in bench.record().events if e.level == "alarm"]
    assert alarms == ["handshake-lost", "limit-passed-monitoring"]


class Lines:
    """A device that keeps what is written to it, and counts its polls."""

    def __init__(self):
        self.written, self.polls = [], threading.Semaphore(0)
        self.open = self.close = self.use_lines = lambda *given: None

    def read_lines(self):
        self.polls.release()
        return []

    def write_lines(self, levels):
        self.written.append(levels)

    def await_polls(self, count):
        while self.polls.acquire(blocking=False):
            pass
        assert all(self.polls.acquire(timeout=30) for _ in range(count))


def test_a_device_thread_does_not_keep_the_heartbeat_alive():
    names = ("running", "tripped", "heartbeat")
    handshake, device = Handshake((), tuple(Line(n, "plc", n) for n in names), 0.001), Lines()
    port = ThreadedDeviceHandle(Device("plc", "other", poll=0.001), device, wall_clock(), False)
    port.use_lines(*handshake.on("plc"))
    port.open()
    exchange = HandshakeExchange(handshake, [port])
    for now in (1.0, 2.0, 3.0):
        exchange.write(now, EngineStatus("loading"))
        device.await_polls(2)
    device.await_polls(20)  # the control loop has stopped
    off, beat, rest = [False] * 3, [True, False, True], [True, False, False]
    assert device.written == [off, beat, rest, beat]
    exchange.close()
    port.close()
    assert device.written[4:] == [[False, True, False]]  # it ended during a motion


@pytest.mark.parametrize(
    ("old", "new", "code", "where"),
    [
        ("FIO4, active: low", "FIO4", "key-missing", "interlock:"),
        ("line: FIO4", "line: FIO0", "device-line-invalid", "interlock:"),
        ("line: FIO5", "line: fio4", "device-line-twice", "heartbeat:"),
        ("line: coil 0", "line: discrete 9", "device-line-invalid", "running:"),
        ("running: {device: plc", "running: {device: pcl", "device-not-listed", "running:"),
        ("running:", "runing:", "key-misspelt", "runing:"),
        ("modbus, framing: tcp", "and-indicator", "handshake-no-lines", "pressure:"),
        ("framing: tcp", "scanned: true", "handshake-scanned", "pressure:"),
    ],
)
def test_a_wrong_handshake_is_refused_at_its_line(old, new, code, where):
    text = rig_text(RIG, change=(old, new))
    with pytest.raises(InputError) as caught:
        parse_rig(text, "rig.yaml")
    fault = caught.value.faults[0]
    assert fault.message.code == code
    assert where in text.splitlines()[fault.place.line - 1]


def test_a_resume_asks_about_a_changed_input():
    texts = rig_text(RIG), rig_text(RIG, level=("FIO4, active: low", "FIO4, active: high"))
    (found,) = rig_differences(*(parse_rig(text, "rig.yaml") for text in texts))
    assert found.values["key"] == "handshake.inputs.interlock.active_high"


@pytest.mark.parametrize("steps", ["", "stepwise"])
@pytest.mark.parametrize("stops", [True, False])
def test_the_specimen_does_not_move_when_an_interlock_closes_again(tmp_path, steps, stops):
    rig = stepwise_rig(lines=("\nlimits:", f"\n{DIRECT}")) if steps else direct()
    bench = loaded(tmp_path, rig)
    machine = bench.machine
    bench.until(lambda: machine.command - machine.stroke > 0.08)
    machine.stalled, lines(bench, "machine")["a"] = stops, False
    places = []
    bench.until(lambda: places.append(machine.deformation) or bench.state == "tripped")
    machine.stalled, lines(bench, "machine")["a"] = False, True
    assert bench.wait(2).cause == "handshake-lost"
    assert machine.deformation == pytest.approx(places[-1], abs=0.02)
    assert machine.deformation > max(places) - 0.02  # nor is travel that was made taken back
    assert bench.do("clear").do("continue").record().verdict["end"] == "completed"
