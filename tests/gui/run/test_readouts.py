"""The read-outs that an operator chooses, the end of the test, and the time of day in the log."""

from dataclasses import replace
from datetime import datetime

import pytest
from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QWidget

from labapp.domain.dataset import Event
from labapp.domain.specimen import Specimen
from labapp.files.rig.reader import load_rig
from labapp.gui.results.chosen_readout import quantities
from labapp.gui.results.end_readout import EndReadout, RowAgeReadout
from labapp.gui.results.live_readouts import LiveReadouts
from labapp.gui.widgets.basic import row
from labapp.live.end_time import EndTime
from labapp.wording import Message
from tests.gui.driving import column, show_tab
from tests.gui.made_up import HOLDING

NOW = datetime(2027, 3, 31, 23, 40)


def pick(menu, *titles):
    menu.aboutToShow.emit()
    for title in titles:
        action = next(action for action in menu.actions() if action.text() == title)
        menu = action.menu()
    action.trigger()


def shown(readout):
    return readout.title, readout.value, readout.unit, readout.note


@pytest.fixture
def readouts(qtbot, tmp_path):
    def make(rig):
        numbers = LiveReadouts(QSettings(str(tmp_path / "a.ini"), QSettings.IniFormat), "run")
        numbers.page = QWidget()
        qtbot.addWidget(numbers.page)
        numbers.page.setLayout(row(numbers.third, numbers.row_age))
        numbers.set_rig(load_rig(rig))
        numbers.show_status(HOLDING, None)
        return numbers

    return make


def test_ratios_follow_from_the_specimens_sizes():
    brace = Specimen("", "brace", length=1000, yield_deformation=2.5)
    in_frame = replace(brace, storey_height=2500, angle=1.0471975512)  # cos 60° = 0.5
    found = quantities(None, in_frame)
    values = [found[key].value(HOLDING) for key in ("dy", "strain", "drift")]
    assert values == pytest.approx([5, 1.25, 1.0])
    assert "drift" not in quantities(None, brace)
    assert list(quantities(None, Specimen("", "pier", length=1000)))[2:] == ["drift"]


def test_a_choice_is_remembered_and_keeps_the_replaced_reading_in_sight(readouts):
    numbers = readouts("simulated")
    pick(numbers.force.menu, "d2")
    pick(numbers.deformation.menu, "Add a read-out", "d1")
    other_rig = readouts("example-line")
    assert shown(other_rig.force)[:2] == ("Force", "+301.0")
    assert other_rig.third.isHidden()
    again = readouts("simulated")
    assert shown(again.force) == ("d2", "+12.75", "mm", "Force +301.0 kN")
    assert (again.third.value, again.third.isHidden()) == ("+12.25", False)
    again.show_status(replace(HOLDING, channels={"d1": float("nan")}), None)
    assert (again.third.note, again.force.note) == ("No reading", "No reading")
    pick(again.third.menu, "Remove this read-out")
    assert readouts("simulated").third.isHidden()


def test_the_end_and_the_last_row_are_times_of_day(qtbot):
    end, age = EndReadout(), RowAgeReadout()
    end.show_end(EndTime(600), NOW)
    assert shown(end) == ("Should end", "23:50", "", "0:10:00 left")
    end.show_end(EndTime(1800, ("if continued now",)), NOW)
    assert shown(end) == ("Ends 2027-04-01", "00:10", "", "if continued now")
    end.show_end(EndTime(None, ("runs until failure",)), NOW)
    assert shown(end) == ("Should end", "–", "", "runs until failure")
    age.show_age(3700, NOW)
    assert shown(age) == ("Last row", "1:01:40", "ago", "22:38:20")


def test_the_log_gives_the_time_of_day(made_up):
    note = Message("note", text="Bolts checked")
    events = [
        Event(1.0, 1, "note", note, when="2020-05-06T07:08:09+09:00"),
        Event(2, 2, "note", note),
    ]
    panels = made_up(events=events).live.panels
    show_tab(panels, "Events")
    assert column(panels.events, 0) == ["2020-05-06 07:08:09", "–"]
