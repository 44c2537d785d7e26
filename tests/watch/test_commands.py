"""``--notify`` and ``--watch``, with real processes and servers on loopback."""

import json
import os
import re
import signal
import subprocess
import sys
import zipfile
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from labapp.api.diagnostics import save_diagnostics
from labapp.api.run.hold import hold_tests
from labapp.api.run.start import RunRequest, prepare, start_station
from labapp.cli.running import away
from labapp.cli.running.secret_words import without_urls
from labapp.files.record.reader import read_record
from labapp.station.link.address_files import running_stations
from labapp.watch.service_file import ServiceFile
from labapp.watch.settings import AwaySettings, save_settings
from tests.station.bench import codes, protocol
from tests.watch.servers import SECRET, Inbox, wait_for


def written(folder, *steps, **options):
    (folder / "p.yaml").write_text(protocol(*steps, **options), encoding="utf-8")
    return folder / "p.yaml"


def state_at(address):
    parts = urlsplit(address)
    with closing(HTTPConnection(parts.hostname, parts.port, timeout=30)) as connection:
        connection.request("GET", parts.path + "state")
        return json.load(connection.getresponse())


def test_a_run_notifies_and_leaves_the_secret_nowhere(cli, tmp_path, own_home, monkeypatch):
    started, popen = [], subprocess.Popen
    monkeypatch.setattr(
        subprocess, "Popen", lambda *a, **k: started.append((a, k)) or popen(*a, **k)
    )
    steps = written(tmp_path, "pause: Look", "peaks: [9 mm]")
    options = ["--out", tmp_path / "a.labrec", "--speed", "max", "--yes", "--json"]
    with Inbox() as inbox, Inbox(*[403] * 9) as refusing:
        urls = ["--notify", inbox.url, f"--notify={refusing.url}"]
        ran = cli("run", steps, *options, "--fault", "gauge-frozen@3", *urls)
    assert (ran.status, ran.json["end"]) == (1, "fault")
    assert inbox.titles == ["Paused", "Tripped", "Test ended: Fault"]
    assert ran.json["reason"] in inbox.received[1]["message"]
    assert all("Simulated test." in each["message"] for each in inbox.received)
    assert "URL 2 (JSON) failed. Its server answered with error 403." in ran.err
    save_diagnostics(tmp_path / "diagnostics.zip", "simulated")
    with zipfile.ZipFile(tmp_path / "diagnostics.zip") as bundle:
        texts = [bundle.read(name) for name in bundle.namelist()]
    files = [*tmp_path.iterdir(), *own_home.rglob("*.log"), *own_home.rglob("*.jsonl")]
    texts += [file.read_bytes() for file in files]
    texts += [text.encode() for text in (ran.out, ran.err, repr(started))]
    assert "labapp.watch.notifications" in repr(started)
    assert not any(SECRET.encode() in text for text in texts)


def test_a_url_in_the_wrong_place_is_not_quoted(cli, tmp_path):
    with Inbox() as inbox:
        for words in (["--notify", inbox.url, inbox.url], ["--notfy", inbox.url]):
            refused = cli("run", "usami-fe-2", "--out", tmp_path / "a.labrec", *words, "--json")
            assert refused.status == 2 and SECRET not in refused.out + refused.err
        assert without_urls(["--notify", inbox.url, "x"]) == ["--notify", "URL", "x"]


@pytest.mark.sweep
def test_a_bad_option_is_refused_before_any_record_is_made(cli, tmp_path):
    record = tmp_path / "a.labrec"
    with Inbox() as inbox:
        for words, said in [
            (["--notify", "no" + inbox.url, "--watch", "0"], "Notification URL 1 is not one"),
            (["--notify", "saved"], "No notification URL is saved"),
            (["--watch", urlsplit(inbox.url).port], "Choose another port"),
            (["--watch", "http"], "--watch takes a port"),
        ]:
            refused = cli("monitor", "--rig", "simulated", "--out", record, *words)
            assert (refused.status, record.exists()) == (2, False)
            assert said in refused.err and SECRET not in refused.err


@pytest.mark.sweep
def test_a_resumed_test_tells_only_what_is_new_and_a_monitor_tells_its_end(cli, tmp_path):
    steps, record = written(tmp_path, "pause: Look", "peaks: [9 mm]"), tmp_path / "a.labrec"
    cli("run", steps, "--out", record, "--speed", "max", "--yes", "--fault", "link-lost@3")
    with Inbox() as inbox:
        save_settings(AwaySettings(urls=(inbox.url,)))
        assert cli("resume", record, "--speed", "max", "--yes", "--notify", "saved").status == 0
        monitor = ["--rig", "simulated", "--duration", "1", "--out", tmp_path / "b.labrec"]
        assert cli("monitor", *monitor, "--notify", "saved").status == 0
    assert inbox.titles == ["Test ended: Completed", "Monitoring ended"]


@pytest.mark.sweep
def test_the_load_drop_of_a_fatigue_test_is_told(cli, tmp_path):
    with Inbox() as inbox:
        options = ["--out", tmp_path / "a.labrec", "--speed", "max", "--seed", 1, "--json"]
        ran = cli("run", "usami-fe-3", *options, "--notify", inbox.url)
    assert inbox.titles == ["Load drop", "Test ended: Load drop"]
    assert f"cycle {ran.json['load_drop']['cycle']}:" in inbox.received[0]["message"]


@pytest.mark.sweep
def test_a_server_that_hangs_delays_neither_a_hold_nor_the_exit(tmp_path):
    steps, record = written(tmp_path, "pause: Look", "peaks: [50 mm]"), tmp_path / "a.labrec"
    with Inbox(*[None] * 9) as hanging:
        words = ["run", steps, "--out", record, "--yes", "--notify", hanging.url + "?rto=600"]
        with subprocess.Popen(
            [sys.executable, "-m", "labapp", *words],
            **dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE),
            text=True,
        ) as command:
            wait_for(lambda: hanging.received)
            assert [result.standing for result in hold_tests(record)] == [True]
            said = command.communicate(timeout=60)[1]  # which waits for every heir of the pipes
        assert "not been delivered yet" in said and len(hanging.received) == 1
        assert ServiceFile.running("notifications"), "the sender goes on trying"


@pytest.mark.sweep
def test_a_killed_station_is_told_of_and_the_page_has_only_watched(tmp_path, own_home):
    steps, record = written(tmp_path, "peaks: [50 mm]", rate="0.2 mm/s"), tmp_path / "a.labrec"
    with Inbox() as inbox:
        words = ["run", steps, "--out", record, "--notify", inbox.url, "--watch", "0"]
        command = [sys.executable, "-m", "labapp", *words]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
            lines = (re.search(r"http://\S+", line.decode()) for line in run.stderr)
            address = next(filter(None, lines))[0]
            assert address.startswith("http://127.0.0.1:")
            wait_for(lambda: state_at(address)["headline"] == "► Loading")
            wait_for(lambda: len(state_at(address)["live"]) > 20)
            if sys.platform != "win32":
                assert {f.stat().st_mode & 0o77 for f in own_home.rglob("*.jsonl")} == {0}
            os.kill(running_stations()[0].pid, getattr(signal, "SIGKILL", signal.SIGTERM))
            assert "old" in wait_for(lambda: state_at(address)["stale"])
            run.communicate(timeout=60)
        assert (run.returncode, inbox.titles) == (1, ["Station lost"])
    assert not [code for code in codes(read_record(record)) if code.startswith(("cl", "control"))]
    wait_for(lambda: not ServiceFile.running("page"))


@pytest.mark.sweep
def test_a_killed_sender_is_started_again_and_tells_of_a_monitors_lost_station(tmp_path):
    record = tmp_path / "a.labrec"
    with Inbox() as inbox:
        options = away.AwayOptions([inbox.url], "0")
        options.start(record)
        client = start_station(prepare(RunRequest(record, None, None, "simulated")))
        try:
            wait_for(lambda: (status := client.poll()) and status.state == "monitoring")
            options.follow()
            first, (address,) = options._sender, options._page.state().addresses
            wait_for(lambda: "Monitoring" in state_at(address)["headline"])
            first._process.kill()
            wait_for(lambda: "Notifications have stopped" in str(state_at(address)["warnings"]))
            wait_for(lambda: options.follow() or options._sender is not first)
            wait_for(lambda: "Notifications" not in str(state_at(address)["warnings"]))
        finally:
            os.kill(client.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
        client.wait()
        assert wait_for(lambda: inbox.titles) == ["Station lost"]
    assert "may still be loading" in str(client.failure) and "resume" not in str(client.failure)


def test_nothing_is_started_unless_it_is_asked_for(tmp_path, own_home):
    save_settings(AwaySettings(notify=True, urls=("x",), watch=True))  # these are the window's
    away.AwayOptions().start(tmp_path / "a.labrec")
    assert not (own_home / "services").exists()
