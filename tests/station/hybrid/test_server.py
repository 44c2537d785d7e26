"""OpenSees leads: a client that speaks its messages by hand, and the real program."""

import math
import re
import socket
import struct
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from select import select

import numpy as np
import pytest

from labapp import InputError
from labapp.domain.earthquake import hybrid_response as r
from labapp.station.hybrid import conversation
from labapp.station.hybrid.wire import parse_opening
from tests.control.guards.test_faults import CAUSES
from tests.control.hybrid.earthquakes import BILINEAR, K, rows_of, shaken
from tests.station.bench import codes, column

EXAMPLE = Path(__file__).parents[3] / "examples" / "opensees_hybrid.py"
LIMITED = BILINEAR + "\nlimits: {deformation: [-20 mm, 20 mm]}"
# As captured from openseespy 3.7.1, for one degree of freedom.
CAPTURED = bytes.fromhex(
    "01000000 01000000 01000000 00000000 01000000 00000000 00000000 00000000 01000000 00000000 "
    "00010000"
)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Served:
    """A started test whose first step waits for OpenSees."""

    def __init__(self, folder, units="{length: mm, force: kN}", more="", then=(), port=None, **how):
        self.port = port or free_port()
        serve = f"hybrid: {{serve: {self.port}, units: {units}{more}}}"
        self.bench = shaken(folder, serve, *then, head=LIMITED, speed=math.inf, **how).wait(0.04)

    def until(self, condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline
            self.bench.dispatcher.step()
            if self.bench.state in ("holding", "tripped"):
                time.sleep(0.002)
        return self.bench

    def standing(self):
        return self.until(lambda: self.bench.state in ("holding", "tripped"))

    def during(self, work, *arguments):
        """Step the station while a client works, and return what that gives."""
        with ThreadPoolExecutor(1) as pool:
            done = pool.submit(work, *arguments)
            self.until(done.done)
        return done.result()

    def refused_for(self):
        bench = self.standing()
        assert bench.state == "tripped"
        cause = bench.test.status.cause
        return cause.values.get("cause", cause).code


class Client:
    def __init__(self, port, freedoms=1, opening=None):
        deadline = time.monotonic() + 30
        while (code := self._connect(port)) and time.monotonic() < deadline:
            time.sleep(0.005)
        assert code == 0
        n = self.freedoms = freedoms
        self.link.sendall(opening or struct.pack("11i", n, n, n, 0, 1, 0, 0, 0, n, 0, 256))

    def _connect(self, port):
        self.link = socket.socket()
        self.link.settimeout(60)
        if code := self.link.connect_ex(("127.0.0.1", port)):
            self.link.close()
        return code

    def send(self, *values):
        self.link.sendall(np.array([*values, *[0] * (256 - len(values))], float).tobytes())

    def ask(self, command):
        self.send(command)
        with self.link.makefile("rb") as stream:
            return np.frombuffer(stream.read(2048))

    def force_at(self, *displacements, acceleration=0.0, time=0.01, commit=True):
        rest = [0.0] * (self.freedoms - 1)
        self.send(3, *displacements, *rest, 0.0, *rest, acceleration, time)
        forces = self.ask(10)[: self.freedoms]
        if commit:
            self.send(5)
        return forces


@pytest.fixture
def connect(monkeypatch):
    monkeypatch.setattr(conversation, "_LOOK_UP", 0.01)
    clients = []

    def connected(served, *arguments, **options):
        clients.append(Client(served.port, *arguments, **options))
        return clients[-1]

    yield connected
    for client in clients:
        client.link.close()


def is_open(port):
    """Found without connecting, which would count as a client."""
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except OSError:
        return True
    return False


def test_the_captured_opening_is_understood():
    assert parse_opening(CAPTURED) == (1, 256)


def test_an_element_gets_the_force_and_the_stiffness_in_its_own_units(tmp_path, connect):
    served = Served(tmp_path, "{length: m, force: N}", ", similitude: 1/2")
    client = connect(served, 2)
    # 2 mm of the model are 1 mm of the specimen, and one of its kN is 4000 N of the model.
    forces = served.during(client.force_at, 0.001, 0.003)
    assert served.bench.machine.deformation == pytest.approx(1, abs=0.02)
    assert forces == pytest.approx([-4000 * K, 4000 * K], rel=0.01)
    k = 4000 * K / 0.002
    assert client.ask(12)[:5] == pytest.approx([k, -k, -k, k, 0])
    assert not client.ask(14).any()
    assert client.ask(10)[:2] == pytest.approx(forces)  # as a recorder asks, after the commit
    assert served.during(client.force_at, 0.0, 0.001)[1] == pytest.approx(2000 * K, rel=0.02)
    client.send(99)
    record = served.standing().record()
    assert (record.verdict["end"], record.verdict["hybrid"]["steps"]) == ("completed", 2)
    assert rows_of(record)[:, r.TARGET] == pytest.approx([1, 0.5], abs=0.01)


def test_shares_turn_a_diagonal_brace_into_its_deformation(tmp_path, connect):
    served = Served(tmp_path, more=", shares: [-0.8, -0.6, 0.8, 0.6]")
    forces = served.during(connect(served, 4).force_at, 0.0, 0.0, 1.0, 0.5)
    assert forces == pytest.approx(1.1 * K * np.array([-0.8, -0.6, 0.8, 0.6]), rel=0.01)


def test_the_port_is_open_only_during_its_step(tmp_path, connect):
    port = free_port()
    serve = f"hybrid: {{serve: {port}, units: {{length: mm, force: kN}}}}"
    served = Served.__new__(Served)
    served.port, served.bench = (
        port,
        shaken(tmp_path, "pause: A", serve, "pause: B", speed=math.inf),
    )
    assert (served.standing().cause, is_open(port)) == ("paused", False)
    served.bench.send("continue")
    client = served.during(connect, served)
    served.during(client.force_at, 0.1)
    client.send(99)
    assert served.standing().cause == "paused"
    served.until(lambda: not is_open(port))


def test_a_simulated_clock_at_full_speed_waits_for_the_client(tmp_path):
    bench = Served(tmp_path).bench
    began = bench.test.recorder.time
    assert bench.wait(0.06).test.recorder.time == began
    assert bench.do("hold").state == "holding"


def test_opensees_waits_through_a_hold(tmp_path, connect):
    served = Served(tmp_path)
    with ThreadPoolExecutor(1) as pool:
        asked = pool.submit(connect(served).force_at, 1.5)
        served.until(lambda: served.bench.machine.deformation > 0.5).do("hold").wait(1)
        assert not asked.done()
        served.bench.send("continue")
        served.until(asked.done)
    assert asked.result() == pytest.approx([1.5 * K], rel=0.01)


@pytest.mark.parametrize(
    ("opening", "code"),
    [
        (b"GET / HTTP/1.1\r\nHost: localhost\r\nAccept: */*\r\n\r\n", "hybrid-opening-wrong"),
        (struct.pack("11i", *[-1] * 11), "hybrid-opening-wrong"),
        (CAPTURED[:-4] + struct.pack("i", 2**31 - 1), "hybrid-size-huge"),
    ],
)
def test_a_wrong_opening_holds_and_continue_listens_again(tmp_path, connect, opening, code):
    served = Served(tmp_path)
    connect(served, opening=opening)
    assert (served.refused_for(), served.bench.machine.command) == (code, 0)
    served.until(lambda: not is_open(served.port)).do("clear").send("continue")
    client = served.during(connect, served)
    assert served.during(client.force_at, 0.5) == pytest.approx([0.5 * K], rel=0.02)


@pytest.mark.sweep
@pytest.mark.parametrize("fault", ["load-frozen", "gauges-slipping", None])
def test_the_guards_sum_up_small_targets_between_which_the_rig_stands(tmp_path, connect, fault):
    served = Served(tmp_path, pass_pauses=True)
    client, bench = connect(served), served.bench
    served.during(client.force_at, 0.7)
    bench.dispatcher.speed = 1.0  # so that the clock runs between two targets
    if fault:
        bench.send("fault", name=fault)
    with ThreadPoolExecutor(1) as pool:
        for target in np.arange(0.72, 3.0, 0.02):
            asked = pool.submit(client.force_at, target)
            served.until(lambda asked=asked: asked.done() or bench.state == "tripped").wait(0.4)
            if bench.state == "tripped":
                break
        cause, reached = bench.cause, bench.machine.deformation
        bench.record()
    assert cause in (CAUSES[fault] if fault else [None])
    assert (reached < 0.7 + 2) == bool(fault)


@pytest.mark.parametrize(
    ("opening", "size"), [(bytes(44), 2048), (CAPTURED[:-4] + struct.pack("i", 10**5), 800_000)]
)
def test_a_client_with_a_wrong_opening_is_answered_with_nan(tmp_path, connect, opening, size):
    link = connect(Served(tmp_path), opening=opening).link
    link.sendall(bytes(3 * size))
    with link.makefile("rb") as stream:
        assert np.isnan(np.frombuffer(stream.read(size))).sum() == size // 8


def test_a_script_that_ends_before_any_motion_does_not_start_the_next_step(tmp_path, connect):
    served = Served(tmp_path, then=["peaks: [5 mm]"])
    connect(served).send(99)
    assert served.refused_for() == "hybrid-no-steps"
    assert served.bench.wait(1).machine.command == 0


def iterate(client):
    client.force_at(0.6, commit=False)
    return client.force_at(0.7)


def step_implicitly(client):
    """What openseespy 3.7.1 sends for Newmark with the algorithm Linear."""
    client.ask(13)
    client.send(3, 0.6, 10.0, 0.0, 0.02)
    client.send(5)
    return client.force_at(0.6, time=0.03)


def unknown_command(client):
    client.send(6)
    return client.ask(10)


@pytest.mark.parametrize(
    ("misstep", "code", "end"),
    [
        (lambda client: client.force_at(math.nan), "hybrid-target-not-number", "fault"),
        (lambda client: client.force_at(math.inf), "hybrid-target-not-number", "fault"),
        (lambda client: client.force_at(20.5), "hybrid-target-beyond", "limit"),
        (lambda client: client.force_at(-1e300), "hybrid-target-beyond", "limit"),
        (lambda client: client.force_at(0.7, acceleration=3e5), "hybrid-units-violent", "limit"),
        (iterate, "hybrid-iterating", "fault"),
        (step_implicitly, "hybrid-implicit", "fault"),
        (unknown_command, "hybrid-command-unknown", "fault"),
    ],
)
def test_a_bad_request_holds_the_rig_and_is_answered_with_nan(
    tmp_path, connect, misstep, code, end
):
    served = Served(tmp_path)
    client = connect(served)
    served.during(client.force_at, 0.5)
    assert np.isnan(served.during(misstep, client)).all()
    assert served.refused_for() == code
    assert np.isnan([*client.force_at(0.1), *client.ask(13)]).all()
    record = served.bench.wait(1).record()
    assert column(record, "true_deformation").max() < 0.62
    assert record.verdict["end"] == end


def test_an_element_with_other_degrees_of_freedom_is_freed(tmp_path, connect):
    served = Served(tmp_path)
    assert np.isnan(connect(served, 4).ask(13)).all()
    assert served.refused_for() == "hybrid-freedoms"


@pytest.mark.parametrize(
    ("last", "code"),
    [(b"", "hybrid-disconnected"), (bytes(1000), "hybrid-half-message")],
    ids=["whole", "half"],
)
def test_a_client_that_leaves_holds_the_rig_under_its_load(tmp_path, connect, last, code):
    served = Served(tmp_path, then=["peaks: [5 mm]"])
    client = connect(served)
    served.during(client.force_at, 0.5)
    client.link.sendall(last)
    client.link.close()
    assert served.refused_for() == code
    assert served.bench.wait(1).machine.deformation == pytest.approx(0.5, abs=0.02)


def test_a_client_that_dies_on_the_way_to_its_target_stops_the_rig(tmp_path, connect):
    served = Served(tmp_path)
    client = connect(served)
    client.send(3, 1.5)
    client.send(10)
    served.until(lambda: served.bench.machine.deformation > 0.2).do("hold")
    client.link.close()
    served.until(lambda: served.bench.state == "tripped")
    assert served.refused_for() == "hybrid-disconnected"


@pytest.mark.parametrize("half", [False, pytest.param(True, marks=pytest.mark.sweep)])
def test_silence_holds_the_rig_and_a_slow_client_can_go_on(tmp_path, connect, half):
    served = Served(tmp_path, more=", timeout: 1 s")
    client = connect(served)
    client.link.sendall(bytes(1000 * half))
    assert served.refused_for() == ("hybrid-half-message" if half else "hybrid-silent")
    if not half:
        served.bench.do("clear").send("continue")
        assert served.during(client.force_at, 0.5) == pytest.approx([0.5 * K], rel=0.02)


def test_a_second_client_is_freed_and_the_first_can_go_on(tmp_path, connect):
    served = Served(tmp_path)
    first = connect(served)
    served.during(first.force_at, 0.5)
    assert np.isnan(connect(served).force_at(5.0)).all()
    assert served.refused_for() == "hybrid-second-client"
    served.bench.do("clear").send("continue")
    assert served.during(first.force_at, 1.0) == pytest.approx([K], rel=0.01)


def test_closing_the_test_frees_a_client_that_waits(tmp_path, connect):
    served = Served(tmp_path)
    with ThreadPoolExecutor(1) as pool:
        asked = pool.submit(connect(served).force_at, 1.5)
        served.until(lambda: served.bench.machine.deformation > 0.2).do("stop").record()
    assert np.isnan(asked.result()).all()


def test_a_port_in_use_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as other:
        served = Served(tmp_path, port=other.getsockname()[1])
        assert served.refused_for() == "hybrid-port-taken"


@pytest.mark.parametrize("unasked", [False, True])
def test_faint_targets_warn_of_the_units_and_a_jump_waits_for_a_person(tmp_path, connect, unasked):
    served = Served(tmp_path, pass_pauses=unasked)
    client = connect(served)
    served.during(client.force_at, 0.0005)
    served.during(lambda: client.force_at(0.001, time=6.0))
    with ThreadPoolExecutor(1) as pool:
        asked = pool.submit(client.force_at, 4.0, time=6.01)
        if not unasked:
            bench = served.standing().wait(1)
            assert (bench.state, bench.cause) == ("holding", "hybrid-units-jump")
            assert abs(bench.machine.deformation) < 0.05
            bench.send("continue")
        served.until(asked.done)
    assert asked.result() == pytest.approx([291 + 0.02 * K * (4 - 1.91)], rel=0.01)
    assert {"hybrid-units-faint", "hybrid-units-jump"} <= set(codes(served.bench.record()))


@pytest.mark.parametrize(
    ("units", "target", "numbers"),
    [
        ("{length: mm, force: kN}", 1.6, "force of about 291 and a deformation of 1.91"),
        ("{length: m, force: N}", 0.0016, "force of about 291000 and a deformation of 0.00191"),
        ("{length: in, force: kip}", 0.063, "force of about 65.4 and a deformation of 0.0752"),
    ],
)
def test_with_no_rehearsal_a_person_sees_the_units_before_the_first_yield(
    tmp_path, connect, units, target, numbers
):
    served = Served(tmp_path, units)
    client = connect(served)
    served.during(client.force_at, target / 2)
    with ThreadPoolExecutor(1) as pool:
        asked = pool.submit(client.force_at, target)
        bench = served.standing().wait(1)
        held = (bench.state, bench.cause, bench.machine.deformation, str(bench.test.status.cause))
        bench.send("continue")
        served.until(asked.done)
    assert held[:3] == ("holding", "hybrid-yield-unchecked", pytest.approx(0.8, abs=0.05))
    assert numbers in held[3]
    served.during(client.force_at, -target)
    assert codes(bench.record()).count("hybrid-yield-unchecked") == 1


def test_a_command_that_cannot_ask_only_warns_of_unchecked_units(tmp_path, connect):
    served = Served(tmp_path, linger=False)
    assert served.during(connect(served).force_at, 1.6) == pytest.approx([1.6 * K], rel=0.01)
    assert "hybrid-yield-unchecked" in codes(served.bench.record())


def rehearsed(folder, **how):
    """A step whose spring stood still for 1 s, and went to 1.8 mm in the next."""
    rows = (f"{n / 10} {(d := max(0.18 * (n - 10), 0))} {K * d}" for n in range(1, 21))
    (folder / "alone.out").write_text("\n".join(rows), encoding="utf-8")
    return Served(folder, more=", rehearsal: alone.out", **how)


def test_an_analysis_like_its_rehearsal_needs_no_answer(tmp_path, connect):
    served = rehearsed(tmp_path)
    client = connect(served)
    status = served.bench.dispatcher.status()
    assert (status.target, status.time_left) == (None, None)  # not those of the rehearsal
    for target, when in ((0.9, 0.5), (0.1, 0.1), (1.6, 1.9), (1.8, 2.0)):  # the first is gravity
        served.during(partial(client.force_at, target, time=when))
    client.send(99)
    record = served.standing().record()
    assert (record.verdict["end"], record.hybrid_runs[0].is_cut_short) == ("completed", False)
    assert record.hybrid_runs[0].response_history()[0] == pytest.approx([0.1, 1.9, 2.0])
    assert not [event for event in record.events if event.level in ("warning", "alarm")]


@pytest.mark.parametrize(
    ("requests", "code"),
    [
        ([(0.9, 1.0), (1.6, 1.9), (1.8, 2.0)], "hybrid-yield-departed"),
        ([(1.6, 1.9), (2.3, 2.0)], "hybrid-beyond-rehearsal"),
        ([(0.8, 2.0)], "hybrid-below-rehearsal"),
        ([(1.6, 1.9), (1.7, 2.5), (1.8, 2.6)], "hybrid-after-rehearsal"),
    ],
)
def test_an_analysis_unlike_its_rehearsal_is_warned_of_once(tmp_path, connect, requests, code):
    served = rehearsed(tmp_path, linger=False)
    client = connect(served)
    for target, when in requests:
        served.during(partial(client.force_at, target, acceleration=1.0, time=when))
    client.send(99)
    record = served.standing().record()
    assert [event.message.code for event in record.events if event.level == "warning"] == [code]


@pytest.mark.parametrize(("swings", "warned"), [(0, True), (3, False)])
def test_more_departure_is_allowed_after_some_swings(tmp_path, connect, swings, warned):
    tips = [*[0.5, -0.5, 0.5][:swings], -0.5, -1.8]
    rows = (f"{n} {tip} {K * tip}" for n, tip in enumerate(tips, 1))
    (tmp_path / "alone.out").write_text("\n".join(rows), encoding="utf-8")
    served = Served(tmp_path, more=", rehearsal: alone.out", linger=False)
    client = connect(served)
    for when, tip in enumerate(tips, 1):
        served.during(partial(client.force_at, tip - 0.3, time=when))
    assert ("hybrid-yield-departed" in codes(served.bench.do("hold").record())) == warned


def test_an_earlier_doubt_does_not_cancel_the_hold_before_yield(tmp_path, connect):
    served = Served(tmp_path)
    client = connect(served)
    for count in range(1, 100):  # targets as rough as those of a model with no mass
        client.send(3, 0.2 * (-1) ** count, 1.0, 0.0, count / 100)
        with ThreadPoolExecutor(1) as pool:
            asked = pool.submit(client.ask, 10)
            bench = served.until(lambda asked=asked: asked.done() or served.bench.cause)
            if cause := bench.cause:
                served.standing().send("continue")
                served.until(asked.done)
        client.send(5)
        if cause:
            break
    client.send(3, 1.6, 1.0, 0.0, 2.0)
    client.send(10)
    assert (cause, served.standing().cause) == ("hybrid-units-light", "hybrid-yield-unchecked")


def test_a_yield_that_the_rehearsal_did_not_foresee_waits_for_a_person(tmp_path, connect):
    served = rehearsed(tmp_path)
    client = connect(served)
    client.send(3, -1.6, 0.0, 0.0, 0.9)
    client.send(10)
    bench = served.standing().wait(1)
    assert (bench.state, bench.cause) == ("holding", "hybrid-yield-unforeseen")
    assert abs(bench.machine.deformation) < 0.05
    bench.do("stop", unanswered=True)
    assert re.match("At 0.9 s.*no terminal", bench.record().verdict["reason"])


def test_a_script_that_ends_before_its_rehearsal_did_is_not_finished(tmp_path, connect):
    served = rehearsed(tmp_path, then=["peaks: [5 mm]"])
    client = connect(served)
    served.during(lambda: client.force_at(1.0, time=1.6))
    client.send(99)
    assert served.refused_for() == "hybrid-ended-early"
    assert served.bench.wait(1).machine.deformation == pytest.approx(1, abs=0.02)
    record = served.bench.record()
    assert (record.verdict["end"], record.hybrid_runs[0].is_cut_short) == ("fault", True)


def test_the_rehearsal_is_shown_from_where_the_specimen_really_stood(tmp_path, connect):
    served = rehearsed(tmp_path, pass_pauses=True)
    client = connect(served)
    served.during(partial(client.force_at, 3.0, time=1.6))
    client.send(99)
    served.standing()
    served.until(lambda: not is_open(served.port)).do("clear").send("continue")
    served.during(served.during(connect, served).force_at, 0.001)
    second = served.bench.do("hold").record().hybrid_runs[1].rehearsed_history()[1]
    left = 0.98 * (3 - 1.91)
    assert second[[0, -1]] == pytest.approx([left, left + 1.8], abs=0.03)


@pytest.mark.sweep
def test_a_silent_client_that_wakes_after_the_test_is_freed(tmp_path, connect):
    served = Served(tmp_path, more=", timeout: 1 s")
    client = connect(served)
    assert served.refused_for() == "hybrid-silent"
    served.bench.record()
    assert select([client.link], [], [], 5) == ([], [], [])  # the link stays open
    assert np.isnan(client.force_at(0.5)).all()


def opensees(served, script=EXAMPLE):
    """Run a real analysis against the station. Returns its exit status and its output."""
    served.until(lambda: is_open(served.port) or time.sleep(0.05))
    command = [sys.executable, str(script), "--port", str(served.port)]
    done = served.during(
        lambda: subprocess.run(command, capture_output=True, text=True, timeout=110)
    )
    return done.returncode, done.stdout + done.stderr


REHEARSAL = ", rehearsal: opensees_hybrid.out"


def run_alone(folder, script=EXAMPLE):
    """Each storey's drift when OpenSees computes the brace too. This writes the rehearsal."""
    command = [sys.executable, str(script), "--alone"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60, cwd=folder)
    if "openseespy" in done.stderr:
        pytest.skip("openseespy cannot be loaded")
    return drifts(done.stdout)


@pytest.fixture
def alone(tmp_path):
    return run_alone(tmp_path)


@pytest.mark.usefixtures("alone")
def test_the_example_comes_with_its_own_rehearsal(tmp_path):
    shipped = np.loadtxt(EXAMPLE.with_suffix(".out"))
    assert np.loadtxt(tmp_path / "opensees_hybrid.out") == pytest.approx(shipped, abs=1e-2)


def drifts(printed):
    return [float(number) for number in re.findall(r"drift ([\d.]+) mm", printed)]


def variant(folder, *changes):
    text = EXAMPLE.read_text(encoding="utf-8")
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    (folder / "variant.py").write_text(text, encoding="utf-8")
    return folder / "variant.py"


@pytest.mark.sweep
@pytest.mark.parametrize(
    "integrator", ['"AlphaOS", 1.0', '"NewmarkExplicit", 0.5', '"CentralDifference"']
)
def test_real_opensees_agrees_with_the_same_model_computed_alone(tmp_path, alone, integrator):
    served = Served(tmp_path, more=REHEARSAL)
    status, printed = opensees(served, variant(tmp_path, ('"AlphaOS", 1.0', integrator)))
    print(drifts(printed), alone)
    assert (status, len(alone)) == (0, 2)
    assert drifts(printed) == pytest.approx(alone, rel=0.02)
    record = served.standing().record()
    assert record.verdict["end"] == "completed"
    assert np.abs(column(record, "true_deformation")).max() == pytest.approx(alone[0], rel=0.02)
    assert not [event for event in record.events if event.level in ("warning", "alarm")]


NEWTON = (
    ('ops.algorithm("Linear")', 'ops.test("NormDispIncr", 1e-9, 10); ops.algorithm("Newton")'),
    ('"AlphaOS", 1.0', '"Newmark", 0.5, 0.25'),
)
UNCHECKED = (("if failed or math.isnan(first):", "if False:"),)


@pytest.mark.sweep
@pytest.mark.usefixtures("alone")
@pytest.mark.parametrize(
    ("changes", "code"),
    [
        (NEWTON, "hybrid-iterating"),
        (NEWTON[1:], "hybrid-implicit"),
        ((('"AlphaOS", 1.0', '"HHT", 0.9'),), "hybrid-implicit"),
        ((('"127.0.0.1")', '"127.0.0.1", "-dataSize", 100_000)'),), "hybrid-size-huge"),
        ((("1500.0 * time", "4000.0 * time"),), "hybrid-target-beyond"),
        ((("1500.0 * time", "4000.0 * time"), *UNCHECKED), "hybrid-target-beyond"),
    ],
)
def test_real_opensees_is_not_left_hanging(tmp_path, changes, code):
    served = Served(tmp_path, pass_pauses=True)
    _status, printed = opensees(served, variant(tmp_path, *changes))
    assert served.refused_for() == code
    assert "has stopped" in printed or UNCHECKED[0] in changes


JAGGED = (
    (
        "    return 1500.0 * time",
        "    waves += 1.5 * math.sin(9e4 * time * time)\n    return 1000.0 * time",
    ),
)
EXPLICIT = (('"AlphaOS", 1.0', '"NewmarkExplicit", 0.5'),)
IN_METRES = (
    ("return 1500.0", "return 1.5"),
    ("1500.0, 120.0", "1500.0, 120e3"),
    ('"-mass", 0.4', '"-mass", 400.0'),
    ("291.0 / 1.91", "291.0 / 0.00191"),
)
IN_NEWTONS = (
    ("1500.0, 120.0", "1500e3, 120e3"),
    ('"-mass", 0.4', '"-mass", 400.0'),
    ("291.0, 291.0 /", "291e3, 291e3 /"),
)


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("units", "changes", "true"),
    [
        ("{length: mm, force: kN}", IN_NEWTONS, "mm and N"),
        ("{length: mm, force: N}", IN_METRES, "m and kN"),
        ("{length: in, force: kip}", JAGGED, "mm and kN"),
    ],
)
def test_a_real_rehearsal_shows_which_units_the_model_has(tmp_path, units, changes, true):
    run_alone(tmp_path, variant(tmp_path, *changes))
    with pytest.raises(InputError, match=f"if the model were in {true}\\."):
        Served(tmp_path, units, REHEARSAL)


@pytest.mark.sweep
@pytest.mark.usefixtures("alone")
def test_a_script_changed_to_newtons_after_its_rehearsal_is_warned_of_before_yield(tmp_path):
    served = Served(tmp_path, more=REHEARSAL, linger=False)
    opensees(served, variant(tmp_path, *IN_NEWTONS))
    record = served.until(lambda: served.bench.test.closed).record()
    first = next(event for event in record.events if event.level == "warning")
    assert first.message.code == "hybrid-yield-departed"
    assert np.abs(column(record, "true_deformation")[: first.sample + 1]).max() < 1.91


@pytest.mark.sweep
@pytest.mark.usefixtures("alone")
def test_a_real_script_that_crashes_is_not_finished(tmp_path):
    served = Served(tmp_path, more=REHEARSAL)
    crash = ("        failed = ops", "        1 / (_step - 100)\n        failed = ops")
    assert "ZeroDivisionError" in opensees(served, variant(tmp_path, crash))[1]
    assert served.refused_for() == "hybrid-ended-early"


@pytest.mark.sweep
@pytest.mark.usefixtures("alone")
@pytest.mark.parametrize(
    ("units", "changes"),
    [
        *(("{length: m, force: kN}", changes) for changes in ((), JAGGED, EXPLICIT)),
        ("{length: mm, force: N}", ()),
        ("{length: mm, force: N}", JAGGED),
        ("{length: mm, force: kN}", IN_METRES),
        ("{length: mm, force: kN}", IN_NEWTONS),
        ("{length: in, force: kip}", ()),
    ],
)
def test_wrong_units_show_before_the_specimen_yields(tmp_path, units, changes):
    served = Served(tmp_path, units, pass_pauses=True)
    opensees(served, variant(tmp_path, *changes))
    record = served.standing().record()
    first = next(event for event in record.events if event.level in ("warning", "alarm"))
    print(first)
    assert "units" in str(first.message) or "beyond" in str(first.message)
    assert np.abs(column(record, "true_deformation")[: first.sample + 1]).max() < 1.91


@pytest.mark.sweep
@pytest.mark.parametrize("step", ["0.005, 200", "0.02, 50"])
def test_right_units_give_no_warning_under_a_jagged_motion(tmp_path, step):
    run_alone(tmp_path, script := variant(tmp_path, *JAGGED, ("0.005, 1200", step)))
    served = Served(tmp_path, more=REHEARSAL)
    assert opensees(served, script)[0] == 0
    assert not [
        code for code in codes(served.standing().record()) if re.search("units|yield", code)
    ]
