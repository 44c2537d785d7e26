"""The terminal beside a test: stray keys, Ctrl-C, and a disk that takes no more."""

import json
import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

from labapp.cli.attending import Attendant
from tests.station.bench import Bench, protocol

posix = pytest.mark.skipif(os.name != "posix", reason="needs a POSIX terminal or limit")
LOOP = protocol("cycles: {amplitude: 6 mm, count: 9}")


def attending(tmp_path, sent):
    bench = Bench.of(tmp_path, LOOP).wait(3)
    bench.do("stop").send("unload")
    status = bench.desk.status()
    bench.test.close()
    client = SimpleNamespace(
        record=bench.path, alive=True, send=sent.append, take_refusals=list, poll=lambda: None
    )
    client.cancel = lambda: None
    return Attendant(client, confirmed=True), status


def test_ctrl_c_also_holds_a_rig_that_unloads_after_its_ending(tmp_path):
    sent = []
    attendant, unloading = attending(tmp_path, sent)
    attendant._act(unloading)
    assert sent == []
    attendant._interrupt()
    attendant._act(unloading)
    assert sent == ["hold"]


@posix
def test_a_yes_typed_earlier_does_not_end_a_pause(tmp_path, monkeypatch):
    import select

    sent = []
    attendant, status = attending(tmp_path, sent)
    attendant._act(status)
    keyboard, terminal = os.openpty()
    os.write(keyboard, b"y\n")
    select.select([terminal], [], [])
    with os.fdopen(terminal, encoding="utf-8") as stdin:
        monkeypatch.setattr("sys.stdin", stdin)
        monkeypatch.setattr("labapp.cli.attending.say", lambda *_: os.write(keyboard, b"n\n"))
        attendant._go_on(status)
        attendant._live.stop()
    os.close(keyboard)
    assert sent == []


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
