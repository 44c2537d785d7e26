"""A value that is not live says so, wherever it is shown."""

import math
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from labapp.domain.input_errors import refusal
from labapp.gui.run.actions.reseat import ReseatDialog
from labapp.gui.widgets.readout import Readout
from labapp.live.status_age import StatusAge
from labapp.wording import Message
from tests.gui.driving import column, show_tab
from tests.gui.made_up import HOLDING

NAN = math.nan


def readouts(widget):
    found = [readout for readout in widget.findChildren(Readout) if readout.isVisible()]
    assert found
    return found


def test_a_channel_with_no_reading_says_so_in_every_place(operator, made_up):
    station = made_up()
    live = station.live
    operator.window.show_large_readout()
    live.start_task("reseat")
    show_tab(live.panels, "Gauges")
    channels = {**HOLDING.channels, "d1": NAN}
    station.report(deformation=NAN, control=NAN, channels=channels)
    for numbers in (live.readouts.numbers, operator.window.large_readout.numbers):
        assert (numbers.deformation.value, numbers.deformation.note) == ("–", "No reading")
        assert (numbers.force.value, numbers.target.note) == ("+301.0", "")
    assert column(live.tabs.gauges, 1) == ["✕ No reading", "12.750", "301.000"]
    assert column(live.tabs.gauges, 3) == ["✕ No reading", "160.0", ""]
    assert not live.panels.loop.dot.isVisible()
    sides = operator.window.findChild(ReseatDialog).sides
    assert [(side.value, side.note) for side in sides] == [("–", "No reading")] * 2

    operator.click("mount")
    station.report(deformation=12.5, stroke=NAN)
    panel = live.mounting.panel
    assert [column(panel.zeroing.table, at)[0] for at in (1, 2, 3)] == ["✕ No reading"] * 3
    assert panel.stroke.text() == "✕ No reading"
    assert live.readouts.numbers.deformation.note == "✕ stroke: no reading"


@pytest.mark.parametrize("dies", [False, True])
def test_everything_is_marked_old_when_no_status_comes(operator, made_up, dies):
    station = made_up()
    live, window = station.live, operator.window
    window.show_large_readout()
    show_tab(live.panels, "Gauges")
    station.stay_silent(0.8)
    assert not any(readout.stale for readout in readouts(live))
    if dies:
        station.alive, station.failure = False, refusal(Message("station-died", log="log"))
    station.stay_silent(0.4)
    large = window.large_readout
    for state in (live.banner.state.text(), window.top_bar.state.text(), large.state.value):
        assert state == ("✕ No station" if dies else "✕ No answer")
    assert all(r.stale for r in (*readouts(live), *readouts(large)) if r is not large.state)
    assert column(live.tabs.gauges, 1) == ["12.250 (old)", "12.750 (old)", "301.000 (old)"]
    assert not live.panels.loop.dot.isVisible()


def test_the_marks_go_when_the_station_answers_again(operator, made_up):
    station = made_up()
    panel = station.live.mounting.panel
    operator.click("mount")
    station.stay_silent(1.2)
    assert panel.stroke.text() == "13.250 mm (old)"
    assert all(text.endswith("(old)") for text in column(panel.zeroing.table, 2))
    station.report()
    assert panel.stroke.text() == "13.250 mm"
    assert not any(readout.stale for readout in readouts(station.live))


def test_no_motion_waits_for_a_silent_station_but_hold_is_sent(operator, made_up):
    station = made_up()
    operator.test.simulated = False
    operator.click("continue")
    station.stay_silent(1.2)
    operator.click("confirm")
    assert not any(map(operator.can, ("continue", "unload", "return")))
    assert "not sent" in operator.window.statusBar().currentMessage()
    operator.press(Qt.Key.Key_F12)
    assert station.sent == ["hold"]
    assert "emergency stop" in operator.question().text.text()


def test_a_hand_jack_is_not_guided_by_an_old_reading(made_up):
    station = made_up(replace(HOLDING, state="loading", manual=True))
    assert station.live.hand_jack.to_go.value == "▲ 7.50"
    station.stay_silent(1.2)
    assert station.live.hand_jack.to_go.note == "Do not pump"


def test_a_station_that_hangs_and_then_dies_sounds_once(made_up, monkeypatch):
    station, sounds = made_up(), []
    monkeypatch.setattr(station.live._beeper, "sound", sounds.append)
    station.stay_silent(2.0)
    assert sounds == []
    station.stay_silent(2.0)
    station.alive, station.failure = False, refusal(Message("station-died", log="log"))
    station.stay_silent(0.5)
    assert sounds == [3]


def test_a_window_that_stood_still_does_not_blame_the_station():
    age = StatusAge()
    age.update(new_status=True, now=0.0)
    age.update(new_status=False, now=30.0)
    assert age.seconds < 1.0


def test_a_record_that_cannot_be_read_is_not_passed_off_as_a_dead_station(operator, made_up):
    station = made_up()
    operator.test._follower.error = refusal(Message("file-missing"))
    operator.test._follower.stop()
    operator.wait(lambda: operator.test.record_error)
    station.report()
    assert "Holding" in station.live.banner.state.text()
    assert str(Message("file-missing")) in station.live.warnings.text()


@pytest.mark.parametrize(("key", "command"), [(Qt.Key.Key_F8, "stop"), (Qt.Key.Key_F9, "close")])
def test_ending_a_monitoring_run_asks_first(operator, made_up, key, command):
    status = replace(HOLDING, state="monitoring", loaded=False, allowed=("hold", "stop", "close"))
    station = made_up(status, monitor_only=True)
    operator.press(key)
    operator.press(Qt.Key.Key_Return, operator.question())
    QApplication.processEvents()
    assert (station.sent, operator.question()) == ([], None)
    operator.press(key)
    operator.click("confirm")
    assert station.sent == [command]
