"""The terminal shows the forecast and the other live results, and warns as the window does."""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from labapp.cli.running.progress_text import live_line, live_warnings
from labapp.cli.running.terminal_client import TerminalClient
from labapp.domain.status import Status
from labapp.files.record.reader import read_record
from labapp.files.rig.reader import load_rig
from labapp.live.crack_index import PredictedCrack
from labapp.live.models import LiveModels, LiveResults
from labapp.prognosis.forecast import Forecast
from labapp.wording import Message
from tests.cli.test_terminal_client import LOADING, LOOP, FakeClient
from tests.live.test_live_models import lose_a_fifth_in_tension
from tests.station.bench import Bench, protocol
from tests.station.test_process import until


@pytest.fixture
def record(tmp_path):
    bench = Bench.of(tmp_path, LOOP).wait(1)
    bench.test.close(verdict=False)
    return bench.path


def test_a_departure_is_printed_once_and_recorded_and_leaves_the_result_alone(
    cli, tmp_path, monkeypatch
):
    path, out = tmp_path / "p.yaml", tmp_path / "a.labrec"
    steps = ("cycles: {amplitude: 10 mm, count: 9}", "pause: Look")
    path.write_text(protocol(*steps, rate="10 mm/s"), encoding="utf-8")

    def recorded():
        return [e.message for e in read_record(out).events if "departure" in e.message.code]

    lose_a_fifth_in_tension(monkeypatch, from_sample=1700)
    monkeypatch.setattr("labapp.cli.running.keyboard.read_yes", lambda: until(recorded) or True)
    ran = cli("run", path, "--out", out, "--speed", "max", "--json")
    assert (ran.status, ran.err.count("positive side it has lost")) == (0, 1)
    assert "Failure is not expected within this protocol." in ran.err
    assert [message.values["change"] for message in recorded()] == [pytest.approx(20, abs=3)]
    assert "predicted" not in ran.out


def test_the_progress_shows_travel_crack_index_and_forecast_and_each_has_its_warning():
    status = Status(speed=float("inf"), travel={"d1": (96.0, 4.0), "d2": (50.0, 50.0)})
    forecast = Forecast(Message("forecast-cycle", cycle=7), chance=1.0, near=True)
    results = LiveResults(forecast, crack=PredictedCrack(1.25, 13))
    assert live_line(status, results) == (
        "travel left 4 mm (d1)  Crack index 1.250  Failure is expected in cycle 7."
    )
    codes = [warning.code for warning in live_warnings(status, results)]
    assert codes == ["gauge-near-end", "failure-near", "crack-predicted"]
    assert (live_line(Status(), LiveResults()), live_warnings(Status(), LiveResults())) == ("", [])


def run_until(client, condition, afterwards=lambda: None):
    """Run a terminal until the condition holds, and then press Ctrl-C."""
    terminal = TerminalClient(client, confirmed=True, rig=load_rig("simulated"))
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(terminal.run)
        try:
            until(condition)
            polls = client.polls
            until(lambda: client.polls > polls + 10)
            terminal.interrupt()
            until(lambda: client.sent == ["stop"])
        finally:
            terminal.interrupt()
            afterwards()
        running.result()


def test_a_gauge_that_is_too_short_for_the_plan_is_warned_of_once(record, capsys):
    client = FakeClient(record, replace(LOADING, control=0.0, travel={"d1": (9.0, 4.0)}))
    run_until(client, lambda: client.polls > 3)
    assert capsys.readouterr().err.count("Gauge “d1” lacks about 2 mm of travel") == 1


def test_models_that_hang_stop_neither_the_heartbeat_nor_ctrl_c(record, monkeypatch):
    hanging, released = threading.Event(), threading.Event()

    def hang(models, part):
        hanging.set()
        released.wait()
        return []

    monkeypatch.setattr(LiveModels, "feed", hang)
    run_until(client := FakeClient(record, LOADING), hanging.is_set, released.set)
    assert client.sent == ["stop"]


def test_models_that_fail_say_so_once_and_the_test_goes_on(record, monkeypatch, capsys):
    monkeypatch.setattr(LiveModels, "feed", lambda models, part: 1 / 0)
    run_until(client := FakeClient(record, LOADING), lambda: client.polls > 3)
    assert capsys.readouterr().err.count("ZeroDivisionError") == 1
