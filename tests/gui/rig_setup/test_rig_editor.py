from contextlib import closing
from datetime import date

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QGuiApplication
from PySide6.QtWidgets import QApplication, QComboBox, QFileDialog, QLineEdit, QWidget

from labapp.files.bundled import bundled
from labapp.files.rig.reader import load_rig
from labapp.gui.rig_setup.channels.columns import KEYS
from labapp.gui.rig_setup.channels.dialogs import CalibrationDialog, RangeDialog
from labapp_drivers.registry import drivers
from labapp_drivers.serial_ports import SerialPort
from tests.api.workbench import Workbench
from tests.gui.driving import column


class Engineer:
    """An operator at the rig editor."""

    def __init__(self, operator):
        self.at, self.qtbot = operator, operator.qtbot
        operator.set_up()
        operator.click("set-up-rig")
        self.editor = operator.window.rig_editor
        self.table = self.editor.channels.table

    def page(self, number):
        self.editor.tabs.setCurrentIndex(number - 1)

    def choose(self, button, entry):
        self.at.button(button).menu().findChild(QAction, entry).trigger()
        QApplication.sendPostedEvents(None, 52)  # QEvent.DeferredDelete

    def field(self, name):
        return next(w for w in self.editor.findChildren(QWidget, name) if w.isVisible())

    def type(self, field, text, enter=True):
        field = self.field(field) if isinstance(field, str) else field
        line = field.lineEdit() if isinstance(field, QComboBox) else field
        line.selectAll()
        self.qtbot.keyClicks(line, text)
        if enter:
            self.qtbot.keyClick(line, Qt.Key.Key_Return)

    def select(self, key, *names):
        self.table.clearSelection()
        for name in names:
            index = self.table.content.index(self.table.content.names.index(name), KEYS.index(key))
            self.table.scrollTo(index)
            self.qtbot.mouseClick(
                self.table.viewport(),
                Qt.MouseButton.LeftButton,
                Qt.KeyboardModifier.ControlModifier,
                self.table.visualRect(index).center(),
            )

    def enter(self, key, text, *names):
        self.select(key, *names)
        self.qtbot.keyClick(self.table, Qt.Key.Key_F2)
        cell = self.table.indexWidget(self.table.currentIndex())
        if isinstance(cell, QComboBox):
            self.at.pick("cell", text)
        else:
            self.type(cell, text)
        self.at.wait(lambda: self.table.state() != self.table.State.EditingState)

    def column(self, key):
        return column(self.table, KEYS.index(key))

    def save_as(self, path):
        (dialog,) = (d for d in self.editor.findChildren(QFileDialog) if d.isVisible())
        dialog.fileSelected.emit(str(path))
        dialog.close()

    def connect(self, bench):
        self.choose("add-device", "keyence-dl-rs1a")
        self.type("devices.gauges.port", bench.gauges.address)
        self.choose("add-device", "and-indicator")
        self.type("devices.indicator.port", bench.indicator.address)
        self.at.click("read-devices")
        self.page(2)
        self.choose("add-channel", "on-gauges")


@pytest.fixture
def bench():
    with closing(Workbench()) as made:
        yield made


@pytest.fixture
def engineer(operator, monkeypatch):
    ports = [SerialPort("COM7", "USB Serial Port", "A1B2")]
    monkeypatch.setattr("labapp.gui.rig_setup.devices_page.list_ports", lambda: ports)
    made = Engineer(operator)
    yield made
    made.editor.draft.begin("")
    made.editor.close()
    made.editor.probe_switch.probe.close()


def test_from_nothing_to_monitoring_without_any_yaml(operator, bench, engineer, tmp_path):
    bench.gauge_values.update({"0": 1.0, "1": 3.0})
    assert not operator.can("use-rig")
    engineer.connect(bench)
    engineer.enter("sign", "−", "d2")
    engineer.select("name", "d1", "d2")
    operator.click("add-mean")
    expected = ["1.000 mm", "0.000 kN", "−3.000 mm", "−1.000 mm"]
    operator.wait(lambda: engineer.column("value") == expected)
    operator.click("use-rig")
    engineer.save_as(tmp_path / "mine.yaml")
    operator.wait(lambda: not engineer.editor.isVisible())
    operator.click("begin")
    operator.wait(lambda: operator.test.status.state == "monitoring")
    bench.gauge_values["0"], bench.load_values["1"] = 1.4, 25.0
    operator.wait(lambda: operator.test.status.force == pytest.approx(25.0))
    operator.wait(lambda: operator.test.status.deformation == pytest.approx(0.2))

    operator.click("mount")
    operator.click("zero-all")
    assert "25.0 kN" in operator.question().text.text()
    operator.click("confirm")
    operator.wait(lambda: operator.test.status.force < 24)
    operator.window.set_up_rig()
    assert not operator.can("read-devices")


def test_two_points_calibrate_a_gauge(operator, bench, engineer):
    engineer.connect(bench)
    engineer.select("name", "d1")
    operator.click("calibrate")
    dialog = engineer.editor.findChild(CalibrationDialog)
    assert not dialog.isModal()
    probe = engineer.editor.probe_switch.probe
    for at, (raw, true) in enumerate([(2.0, "0"), (6.0, "ten")]):
        bench.gauge_values["0"] = raw
        operator.wait(lambda raw=raw: (now := probe.capture("d1")) and now.raw == raw)
        operator.click(f"capture-{at + 1}")
        engineer.type(dialog.values[at], true, enter=False)
    operator.click("apply")
    assert "“ten”" in dialog.problems.text()
    engineer.type(dialog.values[1], "10")
    bench.gauge_values["0"] = 3.0
    operator.wait(lambda: engineer.column("value")[0] == "2.500 mm")
    assert engineer.column("calibrated")[0] == date.today().isoformat()
    operator.click("undo-rig")
    operator.wait(lambda: engineer.column("value")[0] == "3.000 mm")


def test_a_device_that_fails_says_why(operator, bench, engineer):
    bench.indicator.unplug()
    engineer.connect(bench)
    engineer.page(1)
    devices = engineer.editor.devices
    operator.wait(lambda: "Answers" in devices.list.item(0).text() and devices.state.text())
    assert bench.indicator.address in devices.state.text()
    assert "Cannot be read" in devices.list.item(1).text()


def test_emulators_try_a_rig_without_ports_but_cannot_calibrate_it(operator, engineer):
    engineer.choose("add-device", "keyence-dl-rs1a")
    assert "Device “gauges”: Fill in “port”." in engineer.editor.problems.text()
    operator.click("on-emulators")
    engineer.page(2)
    operator.wait(lambda: engineer.column("value")[0].endswith("mm"))
    assert engineer.editor.probe_switch.badge.isVisible()
    engineer.select("name", "d1")
    operator.click("calibrate")
    assert not operator.can("capture-1")
    operator.click("on-emulators")
    assert not engineer.editor.probe_switch.reading.isChecked()


def test_every_setting_of_every_driver_has_a_field(operator, engineer):
    for driver in drivers().values():
        engineer.choose("add-device", driver.name)
        name = engineer.editor.devices.chosen
        assert all(engineer.field(f"devices.{name}.{s.name}") for s in driver.settings)
    operator.wait(lambda: "COM7" in engineer.editor.devices.ports.text())
    operator.pick(f"devices.{name}.port", "COM7   USB Serial Port   A1B2")
    engineer.type(f"devices.{name}.pulse", "0.2")
    engineer.type("device-name", "camera")
    written = engineer.editor.draft.partial_rig.devices["camera"]
    assert written == {"driver": "serial-trigger", "port": "COM7", "pulse": "0.2 s"}


def test_channels_come_as_ranges_from_excel_and_by_formula(operator, engineer):
    engineer.choose("add-device", "tml-tds530")
    engineer.page(2)
    operator.click("add-range")
    dialog = engineer.editor.findChild(RangeDialog)
    engineer.type(dialog.names, "sg1..sg3")
    assert "3 names for 10 inputs" in dialog.problems.text()
    engineer.type(dialog.inputs, "1..3")
    QGuiApplication.clipboard().setText("Name\tInput\tUnit\tSerial number\r\n<b>x\t9\tmm\t007\r\n")
    operator.click("paste")
    QGuiApplication.clipboard().setText("0.5\r\n0.25\r\n")
    engineer.select("slope", "sg2")
    engineer.qtbot.keyClick(engineer.table, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    engineer.enter("serial", "lot 4", "sg1", "sg3")
    assert engineer.column("slope") == ["1", "1", "0.5", "0.25", "1"]
    assert engineer.column("serial") == ["", "lot 4", "", "lot 4", "007"]
    engineer.choose("add-channel", "by-formula")
    engineer.type(engineer.table.findChildren(QLineEdit)[-1], "sg1 - sg9")
    operator.wait(
        lambda: "“derived1”: There is no channel “sg9”" in engineer.editor.problems.text()
    )
    QGuiApplication.clipboard().setText("name\tcolour\na\tred\n")
    operator.click("paste")
    assert "“colour”" in engineer.editor.refusal.text()


def test_a_bundled_rig_gains_an_actuator_and_is_saved_as_a_copy(operator, engineer, tmp_path):
    original = bundled("rig")["example-and-indicator"]
    operator.window.set_up_rig("example-and-indicator")
    engineer.choose("add-device", "manual")
    engineer.page(4)
    operator.click("add-actuator")
    assert "needs a limit on force" in engineer.editor.problems.text()
    for name, size in (("force", "30 tf"), ("deformation", "40")):
        engineer.type(f"limit-{name}-low", f"-{size}")
        engineer.type(f"limit-{name}-high", size, enter=name == "force")
    engineer.editor.close()
    operator.click("save-first")
    engineer.save_as(original)
    assert "Save your copy in another folder" in operator.question().text.text()
    operator.click("decline")
    operator.click("save-rig")
    engineer.save_as(tmp_path / "copy.yaml")
    rig = load_rig(tmp_path / "copy.yaml")
    assert rig.manual
    assert (rig.limits["force"].high, rig.limits["deformation"].high) == (30 * 9.80665, 40)
    assert "# set the indicator to command mode" in rig.text


@pytest.mark.parametrize("saving", ["save-rig", "use-rig", "jog-rig"])
def test_a_limit_that_another_program_has_changed_is_not_overwritten_unasked(
    operator, engineer, tmp_path, saving
):
    file, text = tmp_path / "rig.yaml", bundled("rig")["simulated"].read_text("utf-8")
    file.write_text(text, "utf-8")
    operator.window.set_up_rig(str(file))
    file.write_text(theirs := text.replace("1000 kN", "300 kN"), "utf-8")
    operator.click(saving)
    assert file.read_text("utf-8") == theirs != text
    assert engineer.editor.isVisible()
    operator.click("keep-both")
    engineer.editor.findChild(QFileDialog).reject()


def test_unsaved_work_keeps_the_main_window_open(operator, engineer):
    engineer.choose("add-device", "line")
    assert not operator.window.close()
    operator.click("discard")
    assert operator.window.close()
