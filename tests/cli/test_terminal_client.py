"""The terminal beside a test: questions, stray keys, Ctrl-C, paused output and a full disk."""

import io
import json
import os
import select
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from labapp.cli.running.terminal_client import TerminalClient
from labapp.cli.running.terminal_display import TerminalDisplay
from labapp.domain.status import Status
from labapp.files.record.reader import read_record
from labapp.station.link.address_files import running_stations
from labapp.wording import Message
from tests.station.bench import Bench, codes, protocol
from tests.station.test_process import until

posix = pytest.mark.skipif(os.name != "posix", reason="needs a POSIX terminal or limit")
LOOP = protocol("cycles: {amplitude: 6 mm, count: 9}")
HOLDING = Status(state="holding", started=True, allowed=("hold", "continue", "stop", "close"))
LOADING = Status(state="loading", started=True, standing=False, allowed=("hold", "stop"))
PAUSED = replace(HOLDING, cause=Message("paused", text="Look"))
DIFFERENCE = Message("resume-setting", key="max_rate", then="5 mm/s", now="9 mm/s")
ASKING = replace(HOLDING, questions=(DIFFERENCE,), allowed=("hold", "confirm", "close"))


class FakeClient:
    """Gives ``statuses`` in turn, and stays at the last. A command leads to its ``replies``."""

    failure, up_to_date = None, True

    def __init__(self, record, *statuses, **replies):
        self.record, self.statuses, self.replies = record, list(statuses), replies
        self.alive, self.sent, self.polls = True, [], 0
        self.deadline = time.monotonic() + 60

    def poll(self):
        self.polls += 1
        return self.statuses[0]

    def wait(self, timeout):
        assert time.monotonic() < self.deadline, self.sent
        self.statuses = self.statuses[1:] or self.statuses
        time.sleep(0.001)

    def send(self, name, **values):
        self.sent.append(name)
        self.values = values
        self.alive = name in self.replies
        self.statuses = [self.replies.get(name, self.statuses[0])]

    def take_refusals(self):
        return []

    def cancel(self):
        pass

    def detach(self):
        self.alive = False


@pytest.fixture
def person(monkeypatch):
    """A terminal, at which the ``answers`` are typed as each question appears."""
    keyboard, terminal = os.openpty()

    class Person:
        def __init__(self):
            self.answers, self.asked = [], []

        def type(self, text):
            os.write(keyboard, text.encode() + b"\n")
            select.select([terminal], [], [])

        def read(self, question, stream):
            self.asked.append(question)
            self.type(self.answers.pop(0))

    with os.fdopen(terminal, encoding="utf-8") as stdin:
        monkeypatch.setattr("sys.stdin", stdin)
        monkeypatch.setattr("labapp.cli.running.terminal_display.say", (person := Person()).read)
        yield person
    os.close(keyboard)


def test_ctrl_c_also_holds_a_rig_that_unloads_after_its_ending(tmp_path):
    bench = Bench.of(tmp_path, LOOP).wait(3)
    bench.do("stop").send("unload")
    client = FakeClient(bench.path, bench.status())
    bench.test.close()
    terminal = TerminalClient(client, confirmed=True)
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(terminal.run)
        until(lambda: client.polls > 3)
        assert client.sent == []
        terminal.interrupt()
        running.result()
    assert client.sent == ["hold"]


def test_ctrl_c_in_a_displaced_terminal_holds_and_leaves(tmp_path):
    watching = replace(LOADING, in_control=False, allowed=("hold",))
    client = FakeClient(tmp_path / "a", watching, hold=replace(HOLDING, in_control=False))
    terminal = TerminalClient(client, confirmed=True)
    terminal.interrupt()
    terminal.run()
    assert client.sent == ["hold"]


@posix
def test_a_yes_typed_earlier_does_not_end_a_pause(tmp_path, person):
    client = FakeClient(tmp_path / "a", LOADING, PAUSED)
    person.type("y")
    person.answers = ["n"]
    TerminalClient(client, confirmed=True).run()
    assert client.sent == ["stop"]


@pytest.mark.parametrize(
    ("status", "sent"), [(PAUSED, "continue"), (replace(HOLDING, cause=Message("held")), "stop")]
)
def test_a_piped_yes_passes_a_pause_but_never_undoes_a_hold(tmp_path, monkeypatch, status, sent):
    monkeypatch.setattr("sys.stdin", io.StringIO("y\n"))
    client = FakeClient(tmp_path / "a", LOADING, status)
    TerminalClient(client, confirmed=True).run()
    assert (client.sent, client.values.get("unanswered", False)) == ([sent], sent == "stop")


@posix
@pytest.mark.parametrize(("started", "start"), [(True, "continue"), (False, "start")])
def test_a_yes_to_the_questions_confirms_and_then_starts(tmp_path, person, started, start):
    asking, holding = (replace(status, started=started) for status in (ASKING, HOLDING))
    client = FakeClient(tmp_path / "a", asking, confirm=holding)
    person.answers = ["y"]
    terminal = TerminalClient(client, confirmed=True)
    terminal.run()
    assert (client.sent, terminal.unanswered) == (["confirm", start], ())
    assert [str(DIFFERENCE) in question for question in person.asked] == [True]


@pytest.fixture
def resume_with_a_question(cli, tmp_path, monkeypatch):
    bench = Bench.of(tmp_path, LOOP).wait(1)
    bench.test.close(verdict=False)
    client = FakeClient(bench.path, ASKING)
    monkeypatch.setattr("labapp.cli.running.station_runner.start_station", lambda launch: client)

    def resume():
        ran = cli("resume", bench.path, "--yes", "--json")
        assert bench.path.exists()
        return ran.status, client.sent, [fault["code"] for fault in ran.json["faults"]]

    return resume


REFUSED = (2, ["close"], ["resume-setting", "resume-unanswered"])


@posix
@pytest.mark.parametrize("answer", ["", "n"])
def test_without_a_yes_to_the_questions_nothing_moves(resume_with_a_question, person, answer):
    person.type("y")  # before the question
    person.answers = [answer]
    assert resume_with_a_question() == REFUSED


def test_neither_the_option_nor_a_pipe_answers_the_questions(resume_with_a_question, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("y\n"))
    assert resume_with_a_question() == REFUSED


def test_paused_output_stops_neither_the_heartbeat_nor_ctrl_c(tmp_path, monkeypatch):
    blocked, released = threading.Event(), threading.Event()

    class PausedStream(io.StringIO):
        def write(self, text):
            blocked.set()
            released.wait()
            return super().write(text)

    monkeypatch.setattr("sys.stderr", stream := PausedStream())
    client = FakeClient(tmp_path / "a", LOADING)
    refusals = [Message("control-is-yours")]
    client.take_refusals = lambda: [refusals.pop() for _ in list(refusals)]
    terminal = TerminalClient(client, confirmed=False)
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(terminal.run)
        try:
            until(blocked.is_set)
            polls = client.polls
            until(lambda: client.polls > polls + 10)
            terminal.interrupt()
            until(lambda: client.sent == ["stop"])
        finally:
            released.set()
        running.result()
    assert "control of this test already" in stream.getvalue()


def test_the_events_of_a_file_that_replaced_the_record_are_not_shown(tmp_path, monkeypatch):
    monkeypatch.setattr("sys.stderr", stream := io.StringIO())
    own = Bench.of(tmp_path, LOOP).wait(1)
    other = Bench.of(tmp_path, LOOP, seed=1).wait(9)
    own.send("note", text="own")
    other.send("note", text="foreign")
    own.test.close()
    other.test.close()
    display = TerminalDisplay(record := tmp_path / "a.labrec")
    record.write_bytes(own.path.read_bytes())
    display.show(LOADING, record)
    until(lambda: "Note: own" in stream.getvalue())
    record.write_bytes(other.path.read_bytes())
    display.close()
    assert "foreign" not in stream.getvalue()


@pytest.fixture
def running(tmp_path):
    """A real ``labapp run`` that is loading. Its input is a pipe that stays open."""
    (tmp_path / "p.yaml").write_text(LOOP, encoding="utf-8")
    words = [sys.executable, "-m", "labapp", "run", "p.yaml", "--out", "a.labrec", "--json"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(words, cwd=tmp_path, **pipes) as process:
        try:
            until(lambda: running_stations() and len(read_record(tmp_path / "a.labrec").time) > 20)
            yield process
        finally:
            process.kill()


def test_labapp_hold_ends_a_run_without_a_terminal_as_stopped(cli, tmp_path, running):
    record = tmp_path / "a.labrec"
    assert cli("hold", tmp_path / "b.labrec").status == 2
    held = cli("hold", record, "--json")
    assert held.status == 0
    assert [(test["record"], test["standing"]) for test in held.json["tests"]] == [
        (str(record), True)
    ]
    assert (json.load(running.stdout)["end"], running.wait()) == ("stopped", 1)
    assert "client-lost" not in codes(read_record(record))
    again = cli("hold", "--json")
    assert (again.status, again.json["faults"][0]["code"]) == (2, "hold-no-test")


@posix
def test_a_run_whose_record_is_deleted_ends_as_a_fault_in_a_copy(tmp_path, running):
    (tmp_path / "a.labrec").unlink()
    verdict = json.load(running.stdout)
    assert (running.wait(), verdict["end"]) == (1, "fault")
    assert verdict["record"] == str(tmp_path / "a-rescued.labrec")
    assert verdict["record"] in verdict["reason"]
    saved = read_record(verdict["record"])
    assert (len(saved.time), saved.warnings) == (verdict["samples"], ())


FULL_DISK = """
import resource, runpy
from labapp.analysis.analyzer import warm_up
warm_up()  # its cache is written while there is room
resource.setrlimit(resource.RLIMIT_FSIZE, (60_000, 60_000))
runpy.run_module("labapp", run_name="__main__")
"""


@posix
@pytest.mark.sweep
def test_a_full_disk_ends_as_a_fault_with_the_numbers_that_were_kept(tmp_path, cli):
    (tmp_path / "p.yaml").write_text(LOOP, encoding="utf-8")
    words = ["run", "p.yaml", "--out", "a.labrec", "--speed", "20", "--json"]
    ran = subprocess.run(
        [sys.executable, "-c", FULL_DISK, *words], cwd=tmp_path, capture_output=True, check=False
    )
    verdict, kept = json.loads(ran.stdout), cli("analyze", tmp_path / "a.labrec", "--json").json
    assert (ran.returncode, verdict["end"]) == (1, "fault")
    assert verdict["samples"] == kept["samples"] > 0
