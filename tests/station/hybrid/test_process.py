"""Hybrid steps in a station of its own, as the commands run them."""

import math
import os
import signal
import sys
import time

import numpy as np
import pytest

from labapp.api.run.start import RunRequest, start_station
from labapp.domain.earthquake import hybrid_response as r
from labapp.files.record.reader import read_record
from labapp.station.link.client import station_log
from tests.control.hybrid.earthquakes import rows_of
from tests.station.bench import protocol
from tests.station.hybrid.test_server import Client, free_port
from tests.station.test_process import until

pytestmark = pytest.mark.sweep


@pytest.mark.parametrize("name", ["ge-hybrid", "katayama-hybrid", "served"])
def test_nothing_is_loaded_or_compiled_once_the_rig_may_move(tmp_path, monkeypatch, name):
    for variable in ("PYTHONPROFILEIMPORTTIME", "NUMBA_DEBUG_CACHE", "PYTHONUNBUFFERED"):
        monkeypatch.setenv(variable, "1")
    port = free_port()
    serve = protocol(f"hybrid: {{serve: {port}, units: {{length: mm, force: kN}}}}")
    (tmp_path / "served").write_text(serve, encoding="utf-8")
    source = str(tmp_path / name) if name == "served" else name
    rig = "simulated-pier" if name == "ge-hybrid" else "simulated"
    options = {"rig": rig, "speed": math.inf, "pass_pauses": True, "linger": False}
    client = start_station(RunRequest(tmp_path / "test.labrec", source, **options))
    try:
        until(lambda status: status and "start" in status.allowed, client)
        before = station_log().read_bytes()
        client.send("start")
        if name == "served":
            opensees = Client(port)
            assert opensees.force_at(1.0) > 100
            opensees.send(99)
            opensees.link.close()
        until(lambda status: status.end and status.standing, client)
        after = station_log().read_bytes()
    finally:
        client.send("close")
        client.wait(60)
    assert after.removeprefix(before).decode() == ""
    assert read_record(client.record).verdict["end"] == "completed"


def test_a_station_that_is_killed_resumes_to_the_same_response(tmp_path, cli):
    whole = cli(
        "run", "katayama-hybrid", "--out", tmp_path / "a.labrec", "--speed", "max", "--json"
    )
    assert (whole.status, whole.json["hybrid"]["steps"]) == (0, 8000)
    record = tmp_path / "b.labrec"
    client = start_station(RunRequest(record, "katayama-hybrid", speed=100.0, start=True))
    until(lambda status: status and status.time > 150, client)
    os.kill(client.pid, signal.SIGTERM if sys.platform == "win32" else signal.SIGKILL)
    while client.alive:
        time.sleep(0.01)
    assert 0 < len(rows_of(read_record(record))) < 8000
    resumed = cli("resume", record, "--speed", "max", "--yes", "--json")
    assert (resumed.status, resumed.json["hybrid"]["steps"]) == (0, 8000)
    drifts = [rows_of(read_record(path))[:, r.DRIFTS :] for path in (tmp_path / "a.labrec", record)]
    assert drifts[1] == pytest.approx(drifts[0], abs=0.01 * np.abs(drifts[0]).max())
