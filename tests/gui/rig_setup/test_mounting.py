from contextlib import closing

import pytest
from PySide6.QtCore import Qt

from labapp.api.run.emulate import Emulation
from labapp.gui.run.setup.jog_dialog import JogDialog
from tests.gui.driving import column


def connect(operator, rig=None):
    run = operator.set_up(rig)
    if rig is None:
        run.setup.mount_first.setChecked(True)
    operator.click("begin")
    operator.wait(lambda: operator.can("zero-all"))
    return run.live, run.live.mounting.panel


def test_a_specimen_is_zeroed_jogged_and_checked_before_the_start(operator):
    live, panel = connect(operator)

    def channel(name):
        return operator.test.status.channels[name]

    mounted_at = channel("d1")
    assert mounted_at > 1
    operator.wait(lambda: column(panel.zeroing.table, 0))
    panel.zeroing.table.selectRow(column(panel.zeroing.table, 0).index("d1"))
    operator.click("zero-selected")
    operator.wait(lambda: abs(channel("d1")) < 0.03)
    assert abs(channel("d2")) > 0.5
    operator.click("undo-zero")
    operator.wait(lambda: channel("d1") == pytest.approx(mounted_at, abs=0.03))
    operator.click("zero-all")
    operator.wait(lambda: abs(channel("d2")) < 0.03)

    operator.click("check")
    operator.wait(lambda: "The check passed" in panel.verdict.text())
    panel.distance.setText("5 kN")
    operator.click("jog-back")
    assert "kN" in panel.refusal.text()
    panel.distance.setText("500")
    operator.click("jog-back")
    operator.wait(lambda: "up to 50 mm" in panel.refusal.text())
    panel.distance.setText("5")
    panel.force_limit.setText("20")
    operator.click("jog-back")
    operator.wait(lambda: "force limit" in live.banner.detail.text())
    assert operator.test.status.force == pytest.approx(-20, abs=4)

    operator.click("unload")
    operator.wait(lambda: not operator.test.status.loaded and operator.can("start"))
    operator.click("start")
    operator.wait(live.panels.isVisible)
    assert not panel.isVisible()


def test_a_real_rig_jogs_only_after_the_tick_and_the_hold_key_stops_it(operator, tmp_path):
    rig = tmp_path / "real.yaml"
    with closing(Emulation("emulated-serial")) as emulation:
        emulation.write_rig(rig)
        panel = connect(operator, rig)[1]
        assert not operator.can("jog-on")
        assert not operator.can("check")
        panel.clear.click()
        operator.click("jog-on")
        operator.wait(lambda: operator.test.status.state == "jogging")
        operator.press(Qt.Key.Key_F12)
        operator.wait(lambda: operator.test.status.state == "holding")
        assert operator.test.status.stroke < 0.9
        operator.test.stop_and_close()
        operator.wait(lambda: not operator.test.active)


@pytest.mark.sweep
def test_the_check_names_a_gauge_that_counts_backwards(operator):
    panel = connect(operator)[1]
    operator.test.send("fault", name="gauge-reversed")
    operator.click("check")
    operator.wait(lambda: "“d1” counts the wrong way" in panel.verdict.text())
    assert panel.verdict.text().startswith("✕")


def test_a_rig_is_jogged_from_the_home_screen_with_no_protocol(operator):
    operator.click("home-jog")
    operator.pick("rig", "example-manual")
    operator.click("connect-to-jog")
    errors = operator.window.findChild(JogDialog).errors
    operator.wait(lambda: "cannot move this rig" in errors.text())
    operator.pick("rig", "simulated")
    operator.click("connect-to-jog")
    operator.wait(lambda: operator.can("jog-on"))
    assert not any(map(operator.button, ["start", "check", "return", "stop"]))
    panel = operator.window.show_workspace("run").live.mounting.panel
    panel.distance.setText("0.1")
    panel.rate.setText("1")
    operator.click("jog-on")
    operator.wait(lambda: abs(operator.test.status.stroke - 0.1) < 0.005 and operator.can("close"))
    operator.click("close")
    operator.wait(lambda: not operator.test.active)
    assert operator.window.context.unfinished() == []


@pytest.mark.sweep
def test_the_rig_editor_hands_a_real_rig_over_for_jogging(operator, tmp_path):
    with closing(Emulation("emulated-serial")) as emulation:
        emulation.write_rig(tmp_path / "real.yaml")
        operator.window.set_up_rig(str(tmp_path / "real.yaml"))
        switch = operator.window.rig_editor.probe_switch
        switch.reading.click()
        operator.wait(lambda: "stroke" in switch.readings.values)
        operator.click("jog-rig")
        operator.wait(lambda: operator.can("zero-all"))
        assert not operator.can("jog-on")
        operator.button("may-move").click()
        operator.click("jog-on")
        operator.wait(lambda: operator.test.status.stroke > 0.05)
        operator.test.stop_and_close()
        operator.wait(lambda: not operator.test.active)
