"""No control of Run moves under the pointer when the state changes."""

import math
from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, QRect
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QLineEdit, QTabBar

from labapp.domain.input_errors import refusal
from labapp.files.languages import use_language
from labapp.gui.shell.hold.other_tests import OtherTest
from labapp.gui.shell.language import fit_qt_to_language
from labapp.gui.widgets import readout
from labapp.live.end_time import OpenSteps
from labapp.live.models import LiveResults
from labapp.prognosis.forecast import Forecast
from labapp.station.link.address_files import StationAddress
from labapp.wording import Message
from tests.gui.made_up import HOLDING, STANDING

SHORT, LONG = Message("note", text="Look."), Message("note", text="Look at the bolts. " * 30)
MOVING = replace(HOLDING, standing=False, allowed=("hold", "stop", "hold-at", "override", "note"))
STATES = {
    "ready": replace(HOLDING, started=False, loaded=False, allowed=(*STANDING, "start", "zero")),
    "holding": HOLDING,
    "paused": replace(HOLDING, cause=LONG),
    "warned": replace(HOLDING, warnings=(LONG, SHORT, SHORT)),
    "jogging": replace(MOVING, state="jogging"),
    "checked": replace(HOLDING, cause=Message("check-passed", force=70.0, stiffness=150.0)),
    "no reading": replace(HOLDING, deformation=math.nan, stroke=math.nan),
    "re-seating": replace(HOLDING, reseating="d1"),
    "tripped": replace(
        HOLDING, state="tripped", cause=LONG, allowed=(*STANDING, "clear", "drop-gauge")
    ),
    "load drop": replace(HOLDING, end="load-drop"),
    "stopped": replace(HOLDING, end="stopped"),
    "unloading": replace(MOVING, state="unloading"),
    "stopping": replace(MOVING, state="stopping"),
    "loading": replace(MOVING, state="loading"),
    "slowed": replace(MOVING, state="loading", override=0.33, speed=1000.0, hold_at="peak"),
    "asking": replace(HOLDING, questions=(LONG,) * 4, allowed=(*STANDING, "confirm")),
    "asking, warned": replace(HOLDING, questions=(SHORT,), warnings=(LONG,)),
    "watching": replace(MOVING, state="loading", in_control=False, allowed=("hold",)),
    "nobody": replace(HOLDING, in_control=False, warnings=(LONG,), allowed=("take-control",)),
    "disconnected": replace(HOLDING, state="disconnected", cause=SHORT, allowed=()),
    "completed": replace(HOLDING, end="completed"),
}


@pytest.fixture(params=["en", "ja"])
def language(request, qapp, monkeypatch):
    font = QApplication.font()
    monkeypatch.setenv("LABAPP_LANGUAGE", request.param)
    use_language()
    fit_qt_to_language()
    yield
    use_language("en")
    fit_qt_to_language()
    QApplication.setFont(font)


def places(window):
    """Where each visible control is, in the window."""
    kinds = (QAbstractButton, QComboBox, QLineEdit, QTabBar)
    controls = [part for kind in kinds for part in window.findChildren(kind) if part.isVisible()]
    return {part: QRect(part.mapTo(window, QPoint()), part.size()) for part in controls}


def each_state(operator, station, mounting):
    """Put the window into one state after another, and give the name of each."""
    live, window = station.live, operator.window
    live.monitor.finish()
    far = Forecast(SHORT, 27, 33, 1200.0, 2700.0, basis=(SHORT,))
    for forecast in (None, far, replace(far, near=True)):
        live.monitor.results = LiveResults(forecast=forecast)
        for name, status in STATES.items():
            station.report(status)
            if live.mounting.isEnabled() and live.mounting.panel.isVisible() != mounting:
                live.mounting.click()
                station.frame()
            yield name
    station.report(HOLDING)
    operator.test.declined.emit(LONG)
    window.context.toggle_sounds()
    window.context.other_tests.stop()
    window.context.other_tests._take([OtherTest(StationAddress(1, "", 1, "other.labrec"), False)])
    station.frame()
    yield "refused, silenced, and another test"
    station.stay_silent(1.2)
    yield "silent"
    station.alive, station.failure = False, refusal(Message("station-died", log="log"))
    station.frame()
    yield "dead"


@pytest.mark.parametrize(("simulated", "mounting"), [(True, False), (False, True)])
def test_no_control_moves_in_any_state(language, operator, made_up, simulated, mounting):
    station, window = made_up(), operator.window
    operator.test.simulated = simulated
    first, moved = {}, {}
    for state in each_state(operator, station, mounting):
        assert (window.width(), window.height()) == (1366, 700), state
        for control, place in places(window).items():
            if first.setdefault(control, place) != place:
                name = control.objectName() or type(control).__name__
                moved.setdefault(name, (state, first[control], place))
    assert moved == {}
    by_name = {control.objectName(): place for control, place in first.items()}
    comers = {"clear", "hold-before-failure", "take-control", "confirm-questions", "new-test"}
    assert by_name.keys() >= {"task-replan", "jog-on" if mounting else "hold", *comers}
    assert by_name["start"] == by_name["continue"]


def test_the_set_up_page_fits_a_small_screen_with_all_its_notices(language, operator):
    setup = operator.set_up().setup
    setup.earlier.carried.setText("A long notice. " * 9)
    setup.earlier.carried.show()
    operator.test._set_active(True)
    operator.window.resize(1366, 640)
    QApplication.processEvents()
    height = operator.window.height()
    operator.test._set_active(False)
    assert height == 640


def test_no_caption_is_cut_beside_a_third_read_out(language, made_up, monkeypatch):
    station, written = made_up(), []
    row = station.live.readouts
    row.numbers.third.choose("channel:d1")
    station.live.monitor.finish()
    steps, forecast = OpenSteps(), Forecast(SHORT, 27, 33, 1200.0, 2700.0)
    station.live.monitor.results = LiveResults(forecast=forecast, open_steps=steps)
    station.report(planned=9, speed=20.0)
    monkeypatch.setattr(readout, "_write", lambda *given: written.extend(given[2][0]) or 0)
    row.grab()
    assert row.end.note.count("·") == 2
    assert "".join(row.end.note.split()) in "".join("".join(written).split())
    assert [line for line in written if "…" in line] == []
