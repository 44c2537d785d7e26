import json
import os
import re
import signal
from dataclasses import replace

import pytest
from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog

from labapp.api.review.reading import analyse, read
from labapp.domain.status import Status
from labapp.files.bundled import locate
from labapp.files.record.reader import read_record
from labapp.files.rig.reader import load_rig
from labapp.gui.results.live_readouts import LiveReadouts
from labapp.gui.run.actions.hand_jack import HandJack
from labapp.gui.run.actions.options import FAULTS, OptionsPanel
from labapp.gui.run.banner import Banner
from labapp.gui.widgets.tables import Field, Table
from labapp_drivers.simulated import instruments
from tests.gui.driving import column, show_tab

Key = Qt.Key


@pytest.fixture
def protocol(tmp_path):
    def write(*steps, rate="2 mm/s"):
        text = f"name: <i>Trial</i>\nspecimen: usami-2010\nrate: {rate}\nsteps:\n"
        path = tmp_path / "trial.yaml"
        path.write_text(text + "".join(f"  - {step}\n" for step in steps), encoding="utf-8")
        return path

    return write


def test_the_plan_is_shown_before_anything_starts(operator):
    plan = operator.set_up("usami-fe-2").setup.plan
    assert plan.protocol.planned.getData()[1].max() == pytest.approx(27.6)  # 2 % of 1380 mm
    assert plan.figures["miner"].fraction == pytest.approx(1.0, abs=0.05)
    assert column(plan.steps, 0) == ["1  Cycles", "2  Cycles"]
    assert operator.can("begin")
    assert not operator.test.active


def test_a_faulty_protocol_names_its_line_and_cannot_start_until_mended(operator, protocol):
    run = operator.set_up(protocol("cycles: {amplitude: 500 mm, count: 1}"))
    assert "trial.yaml:5" in run.setup.plan.errors.text()
    assert not operator.can("begin")
    protocol("cycles: {amplitude: 5 mm, count: 1}")
    operator.click("read-again")
    operator.wait(lambda: operator.can("begin"))
    assert not run.setup.plan.errors.isVisible()


def test_an_opened_specimen_or_rig_goes_to_its_own_field(operator):
    specimen, rig = locate("specimen", "zhang-a-1"), locate("rig", "simulated-frame")
    operator.set_up(specimen)
    setup = operator.set_up(rig).setup
    assert (setup.specimen.value, setup.rig.value) == (str(specimen), str(rig))
    assert setup.protocol.value == "usami-fe-2"


def test_an_existing_record_is_never_overwritten(operator, tmp_path):
    (tmp_path / "old.labrec").write_bytes(b"precious")
    run = operator.set_up()
    run.setup.record.setText(str(tmp_path / "old"))
    operator.click("begin")
    operator.wait(lambda: "old.labrec" in run.setup.plan.errors.text())
    operator.wait(lambda: operator.can("begin"))
    assert (tmp_path / "old.labrec").read_bytes() == b"precious"


def test_a_real_rig_with_no_port_names_it_on_the_set_up_page(operator, tmp_path):
    ports = (json.dumps(str(tmp_path / f"no-such-port-{number}")) for number in range(9))
    text = locate("rig", "emulated-serial").read_text(encoding="utf-8")
    text = re.sub(r"(?m)^(emulated|machine):.*", "", text)
    text = re.sub(r"\{(driver: [\w-]+),", lambda found: f"{{{found[1]}, port: {next(ports)},", text)
    text = text.replace("    step:", f"    port: {next(ports)}\n    step:")
    (tmp_path / "rig.yaml").write_text(text, encoding="utf-8")
    setup = operator.set_up(tmp_path / "rig.yaml").setup
    assert (setup.start.text(), setup.speed.isVisible()) == ("Connect (F5)", False)
    operator.click("begin")
    operator.wait(lambda: "no-such-port" in setup.plan.errors.text() and operator.can("begin"))
    assert not operator.window.top_bar.badge.isVisible()


def test_a_brace_is_run_to_its_load_drop_and_review_shows_the_same_numbers(operator, protocol):
    steps = ("{amplitude: 1 dy, count: 2}", "{amplitude: 4 % strain, count: until-failure}")
    quick_fe_4 = protocol(*(f"cycles: {step}" for step in steps), rate="10 mm/s")
    run, test = operator.set_up(quick_fe_4), operator.test
    operator.pick("start-speed", "Fastest")
    operator.click("begin")
    operator.wait(lambda: test.status.end == "load-drop" and operator.can("unload"))
    live = run.live
    assert operator.window.top_bar.badge.isVisible()
    assert "Load drop" in live.banner.state.text()
    assert "still carries" in live.banner.detail.text()
    assert operator.button("unload").property("role") == "primary"
    operator.wait(lambda: "Life Nf" in live.banner.verdict.text())
    least = operator.window.minimumSizeHint()
    assert (least.width() <= 1366, least.height() <= 700) == (True, True)

    operator.click("close")
    assert "still carries" in operator.question().text.text()
    operator.click("decline")
    operator.click("unload")
    operator.wait(lambda: not test.status.loaded and operator.can("close"))
    operator.click("close")
    operator.wait(lambda: operator.can("review"))
    result = analyse(read(test.record))
    operator.wait(lambda: test.snapshot.samples == result.samples and test.snapshot.result)
    assert test.snapshot.result == result
    assert 6 <= result.cycles_to_failure <= 9  # Usami and Sato's FE-4.0 lasted 7 cycles
    show_tab(live.panels, "Cycles")
    shown = [column(live.panels.cycles, index) for index in range(8)]
    miner = live.readouts.numbers.miner.value

    operator.click("review")
    review = operator.window.show_workspace("review")
    operator.wait(lambda: review.opened)
    show_tab(review.panels, "Cycles")
    assert [column(review.panels.cycles, index) for index in range(8)] == shown
    assert review.summary.miner.value == miner
    assert review.badge.isVisible()


def test_a_test_is_steered_by_keyboard_and_closing_asks_first(operator, protocol):
    steps = ("cycles: {amplitude: 1 dy, count: 1}", "pause: Check the <b>bolts</b>")
    run = operator.set_up(protocol(*steps, "cycles: {amplitude: 10 mm, count: 200}"))
    test, window = operator.test, operator.window
    operator.press(Key.Key_F5)
    operator.wait(lambda: operator.can("continue"))
    live = run.live
    assert "Check the <b>bolts</b>" in live.banner.detail.text()
    for name, button in live.banner.buttons.items():
        assert button.isEnabled() == (name in test.status.allowed)

    operator.press(Key.Key_F2)
    operator.qtbot.keyClicks(live.options.note, "bolts are tight")
    operator.press(Key.Key_Return)
    operator.pick("override", "50 %")
    operator.pick("hold-at", "Next peak")
    operator.wait(lambda: test.status.hold_at == "peak" and test.status.override == 0.5)
    operator.press(Key.Key_F5)
    operator.wait(lambda: test.status.deformation > 9.9 and operator.can("continue"))
    assert test.status.deformation == pytest.approx(10, abs=0.05)
    show_tab(live.panels, "Gauges")
    operator.wait(lambda: live.tabs.gauges.model().rowCount())
    below, above = (float(column(live.tabs.gauges, side)[0]) for side in (3, 4))
    assert below + above == pytest.approx(300, abs=0.11)  # the rig's gauges travel ±150 mm
    assert below > above

    operator.press(Key.Key_F5)
    operator.wait(lambda: test.status.state == "loading")
    dialog = QDialog(window, modal=True)
    dialog.show()
    operator.press(Key.Key_F12, dialog)
    operator.wait(lambda: test.status.state == "holding")
    dialog.close()

    operator.press(Key.Key_F5)
    operator.wait(lambda: test.status.state == "loading")
    window.show_workspace("home")
    operator.click("browse")
    assert QApplication.activeModalWidget() is None
    operator.click("hold")
    operator.wait(lambda: test.status.state == "holding")
    window.findChild(QFileDialog).reject()

    window.show_large_readout()
    assert "Holding" in window.large_readout.state.value
    assert window.large_readout.numbers.force.value != "–"

    window.close()
    operator.press(Key.Key_Return, operator.question())
    assert window.isVisible()
    assert test.active
    window.close()
    operator.click("stop-and-close")
    operator.wait(lambda: not window.isVisible())
    record = read_record(test.record)
    assert record.verdict["end"] == "stopped"
    assert any("bolts are tight" in str(e.message) for e in record.events if e.level == "note")


def test_the_demo_outlives_its_window_names_a_practice_fault_and_shows_a_dead_station(operator):
    test = operator.test
    operator.click("demo")
    operator.wait(lambda: test.status.cycle >= 3 and test.snapshot)
    record = test.record
    test.forget()
    operator.wait(
        lambda: any(e.message.code == "control-released" for e in read_record(record).events)
    )
    operator.window.show_workspace("home")
    operator.click("join")
    operator.click("take-control")
    operator.wait(lambda: operator.can("continue") and test.snapshot)
    assert (test.record, test.status.cause.code) == (record, "held-unattended")
    assert test.snapshot.cycle_count >= 1

    operator.click("continue")
    live = operator.window.show_workspace("run").live
    menu = live.options.fault.menu()
    next(action for action in menu.actions() if action.objectName() == "gauge-frozen").trigger()
    operator.wait(lambda: operator.can("clear"))
    assert "Tripped" in live.banner.state.text()
    assert "gauge" in live.banner.detail.text().lower()
    assert not operator.can("continue")
    operator.click("clear")
    operator.wait(lambda: operator.can("unload"))

    # As on a real rig: a motion asks first, and Enter declines.
    test.simulated = False
    operator.click("unload")
    assert "emergency stop" in operator.question().text.text()
    operator.press(Key.Key_Return, operator.question())
    assert (operator.question(), test.client.up_to_date) == (None, True)
    assert test.status.state == "holding"
    operator.click("unload")
    operator.click("confirm")
    operator.wait(lambda: test.status.cause and test.status.cause.code == "unloaded")

    os.kill(test.client.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
    operator.wait(lambda: operator.can("new-test"))
    assert "No station" in live.banner.state.text()
    operator.click("new-test")
    operator.wait(lambda: operator.can("begin"))


def test_monitoring_offers_no_motion(operator):
    run, test = operator.set_up(), operator.test
    run.setup.monitor_only.click()
    operator.click("begin")
    operator.wait(lambda: test.status.state == "monitoring" and test.snapshot)
    assert [operator.button(name) for name in ("start", "continue", "unload")] == [None] * 3
    operator.click("close")
    operator.click("confirm")
    operator.wait(lambda: not test.active)
    assert read_record(test.record).header.plan is None


def test_the_menu_of_faults_offers_every_simulated_fault_by_its_title(operator):
    options = OptionsPanel(operator.test)
    offered = [(action.objectName(), action.text()) for action in options.fault.menu().actions()]
    assert offered == [(name, FAULTS[name]) for name in instruments.FAULTS]


def test_a_hand_jack_shows_the_way_and_sounds_only_near_its_target(qtbot, monkeypatch):
    beeps = []
    monkeypatch.setattr(QApplication, "beep", lambda: beeps.append(True))
    jack = HandJack()
    qtbot.addWidget(jack)
    status = Status("loading", control=10.0, target=-10.0, manual=True)
    jack.show_status(status, now=0.0)
    assert (jack.target.value, jack.to_go.value, beeps) == ("−10.00", "▼ 20.00", [])
    jack.show_status(replace(status, control=-9.0), now=1.0)
    jack.show_status(replace(status, control=-9.0), now=1.05)
    assert len(beeps) == 1
    jack.show_status(replace(status, state="holding"), now=9.0)
    assert (jack.to_go.value, len(beeps)) == ("Stop", 1)


def test_a_brace_in_a_frame_leads_to_the_simulated_frame_and_back(operator):
    assert operator.set_up("zhang-frame").setup.plan_preview.choice.rig == "simulated-frame"
    setup = operator.set_up("usami-fe-2").setup
    assert setup.plan_preview.choice.rig == "simulated"
    setup.protocol.choose("zhang-frame")
    setup.rig.choose("simulated")  # the operator's own choice stands
    assert operator.set_up().setup.plan_preview.choice.rig == "simulated"
    setup.rig.choose("emulated-serial")
    assert operator.set_up("zhang-frame").setup.plan_preview.choice.rig == "emulated-serial"


def test_targets_of_a_storey_are_not_passed_off_as_the_deformation(qtbot):
    numbers = LiveReadouts(QSettings(), "trial")
    numbers.set_rig(load_rig("simulated-frame"))
    assert numbers.target.title == "Next target (storey)"
    numbers.set_rig(load_rig("simulated"))
    assert numbers.target.title == "Next target"


def test_a_piers_plan_gives_its_crack_index(operator, tmp_path):
    path = tmp_path / "pier.yaml"
    path.write_text("specimen: ge-1\nrate: 1 mm/s\nsteps:\n  - peaks: [6 dy, -6 dy]\n", "utf-8")
    crack = operator.set_up(path).setup.plan.figures["miner"]
    assert crack.title == "Crack index"
    operator.wait(lambda: crack.fraction)


def test_a_live_table_opens_at_its_newest_row(qtbot):
    table = Table("Rows")
    qtbot.addWidget(table)
    table.starts_at_end = True
    table.set_fields([Field("Row", str)])
    table.show()
    table.show_rows(range(200), 200)
    qtbot.waitUntil(lambda: table.rowAt(0) > 100, timeout=60_000)


@pytest.mark.parametrize("by_hand", [True, False])
def test_only_a_rig_that_labapp_moves_asks_before_it_starts(operator, monkeypatch, by_hand):
    sent, test = [], operator.test
    monkeypatch.setattr(test, "send", sent.append)
    test.status = Status("holding", manual=by_hand)
    banner = Banner(test)
    banner.setParent(operator.window)
    banner.buttons["start"].click()
    assert (sent, operator.question() is None) == (["start"] if by_hand else [], by_hand)
