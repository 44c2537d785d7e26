from contextlib import closing
from datetime import date

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialog, QLabel

from labapp.files.rig.reader import load_rig
from labapp.files.sensors.library import SensorLibrary
from labapp.gui.away.dialog import AwayDialog
from labapp.gui.rig_setup.checks.shunt_dialog import ShuntDialog
from labapp.gui.rig_setup.checks.timing_dialog import TimingDialog
from labapp.gui.sensors.sensor_form import SensorForm
from labapp.station.devices.locks import lock_rig
from tests.api.workbench import Workbench
from tests.files.sensors.libraries import LIBRARY, write_rig
from tests.gui.driving import column
from tests.gui.rig_setup.test_rig_editor import Engineer
from tests.station.bench import rig_text


@pytest.fixture
def engineer(operator, monkeypatch):
    monkeypatch.setattr("labapp.api.rig_setup.probe.SETTLING", 0.1)
    made = Engineer(operator)
    yield made
    made.editor.draft.begin("")
    made.editor.probe_switch.probe.close()


def shunt_dialog(engineer, rig):
    engineer.editor.open_rig(str(rig))
    engineer.page(2)
    engineer.select("name", "load")
    engineer.at.click("shunt-check")
    return engineer.editor.findChild(ShuntDialog)


def take(engineer, value, within=0.01):
    """Take a reading, once it has settled at this value."""
    switch = engineer.editor.probe_switch
    calibrated = switch.partial_rig.wired.channel("load").calibration

    def settled():
        capture = switch.probe.capture("load")
        ends = [capture.raw + side * capture.scatter / 2 for side in (-1, 1)] if capture else []
        return ends and all(abs(calibrated(end) - value) < within for end in ends)

    engineer.at.wait(settled)
    engineer.at.click("take-reading")


@pytest.fixture
def real(tmp_path):
    with closing(Workbench()) as bench:
        library = "sensors:\n  00123: {unit: kN, slope: 2, shunt: 400 kN}   # the big one\n"
        (tmp_path / "lab.yaml").write_text(library, encoding="utf-8")
        bench.rig = tmp_path / "rig.yaml"
        bench.rig.write_text(
            f"""sensor_library: lab.yaml
devices:
  gauges: {{driver: keyence-dl-rs1a, port: "{bench.gauges.address}", poll: 20 ms}}
channels:
  d1: {{device: gauges, input: 0, unit: mm}}
  load: {{device: gauges, input: 1, unit: kN, sensor: 00123}}
deformation: d1
force: load
""",
            encoding="utf-8",
        )
        yield bench


def test_a_shunt_check_is_kept_in_the_library_and_leaves_the_rig_as_it_was(engineer, real):
    real.gauge_values["1"] = 3.0
    dialog = shunt_dialog(engineer, real.rig)
    engineer.at.wait(lambda: "6.000 kN" in dialog.now.text())
    assert not engineer.at.can("take-reading")
    dialog.safe.click()
    for raw in (3.0, 205.0, 3.1):
        real.gauge_values["1"] = raw
        take(engineer, 2 * raw)
    assert "Failed. The shunt changed the reading by 404 kN. That is +1.00 %" in dialog.found.text()
    check = load_rig(real.rig).channel("load").sensor.last_check
    assert (check.day, check.passed, check.reading) == (date.today(), False, 404)
    assert "failed its last shunt check" in engineer.editor.problems.text()
    assert (engineer.editor.draft.modified, real.moves) == (False, [])
    dialog.reject()
    assert engineer.editor.findChild(QDialog, "shunt-left-on") is None


def test_no_shunt_check_is_possible_during_a_test(engineer, real):
    with lock_rig(load_rig(real.rig)):  # as the station of another window does
        dialog = shunt_dialog(engineer, real.rig)
        dialog.safe.click()
        engineer.at.wait(dialog.errors.text)
        assert not engineer.at.can("take-reading")
    take(engineer, 0.0)
    engineer.at.test._set_active(True)
    assert not engineer.at.button("take-reading")
    engineer.at.test.control_changed.emit()
    notice = engineer.editor.findChild(QDialog, "shunt-left-on")
    assert notice.isVisible()
    assert any("If its shunt is still on" in part.text() for part in notice.findChildren(QLabel))
    assert not engineer.at.can("shunt-check")
    assert not engineer.editor.devices.measure.isEnabled()
    engineer.at.test._set_active(False)


@pytest.mark.parametrize(
    ("rig", "switch", "gain", "words"),
    [
        ("simulated", "Switched on", 1.0, "Passed"),
        pytest.param(
            "emulated-serial",
            "Switched on, with 2 % too much gain",
            1.02,
            "Failed",
            marks=pytest.mark.sweep,
        ),
    ],
)
def test_a_shunt_check_can_be_tried_on_the_simulated_machine(engineer, rig, switch, gain, words):
    dialog = shunt_dialog(engineer, rig)
    dialog.expected.setText("500")
    take(engineer, 0.4, within=1)
    engineer.at.pick("simulated-shunt", switch)
    take(engineer, 0.4 + 500 * gain, within=1)
    engineer.at.pick("simulated-shunt", "Switched off")
    take(engineer, 0.4, within=1)
    assert words in dialog.found.text()
    assert "not kept" in dialog.keeping.text()


@pytest.mark.sweep
def test_a_measured_noise_is_written_with_one_click(engineer, tmp_path):
    text = rig_text(quiet=("input: load, unit: kN, noise: 0.15 kN", "input: load, unit: kN"))
    (tmp_path / "rig.yaml").write_text(text, encoding="utf-8")
    engineer.editor.open_rig(str(tmp_path / "rig.yaml"))
    engineer.at.click("measure-timing")
    dialog = engineer.editor.findChild(TimingDialog)
    dialog.length.setItemData(0, 1.0)
    while not any(finding.name == "load" and finding.short for finding in dialog.findings):
        engineer.at.click("measure")  # again, if a busy PC gave too few readings
        engineer.at.wait(lambda: dialog.findings)
    assert "declares less than was measured" in dialog.errors.text()
    engineer.at.click("write-measured")
    assert 0.05 < engineer.editor.draft.partial_rig.rig.channel("load").noise < 0.3  # it is 0.15
    assert "# What the machine is really like" in engineer.editor.draft.text


def test_a_change_in_the_library_reaches_the_rig_editor_and_the_set_up_page(engineer, tmp_path):
    at, rig = engineer.at, write_rig(tmp_path)
    setup = at.set_up(rig).setup
    at.wait(lambda: "is overdue" in setup.plan.warnings.text())
    engineer.editor.open_rig(str(rig))
    engineer.page(2)
    assert "is overdue" in engineer.editor.problems.text()
    engineer.enter("sensor", "1.1", "d2")
    assert engineer.column("slope")[:3] == ["0.01 mm", "Points", "50 tf"]
    at.click("edit-library")
    window = at.window.sensor_library
    at.wait(lambda: column(window.table, 1))
    assert column(window.table, 1) == ["Valid", "▲ Overdue", "No due date"]
    window.search.setText("１.１０")
    window.table.selectRow(0)
    at.click("change-sensor")
    form = window.findChild(SensorForm)
    form.fields["due"].setText("1/2/2190")
    at.click("save-sensor")
    at.wait(form.errors.text)
    assert "may be 2190-01-02 or 2190-02-01" in form.errors.text()
    form.fields["due"].setText("2190年2月1日")
    at.qtbot.keyClick(form.fields["due"], Qt.Key.Key_Return)
    at.wait(lambda: "complete" in engineer.editor.problems.text())
    assert window.path.read_text(encoding="utf-8") == LIBRARY.replace("R3.3.31", "2190年2月1日")
    at.wait(lambda: "is overdue" not in setup.plan.warnings.text())
    at.click("remove-sensor")
    at.click("confirm")
    at.wait(lambda: "has no sensor “1.10”" in engineer.editor.problems.text())
    assert SensorLibrary.read(window.path).serials == ["00123", "1.1"]


def test_what_is_typed_about_a_sensor_outlasts_a_test(operator, tmp_path):
    write_rig(tmp_path)
    operator.window.open_file(str(tmp_path / "lab.yaml"))
    operator.click("add-sensor")
    operator.click("away")
    forms = [operator.window.findChild(kind) for kind in (SensorForm, AwayDialog)]
    for active in (True, False):
        operator.test._set_active(active)
    assert [form.isVisible() for form in forms] == [True, True]


def test_opening_a_library_file_shows_it_with_its_problems(operator, tmp_path):
    write_rig(tmp_path, LIBRARY + "  <b>9: {unit: mm}\n")
    operator.window.open_file(str(tmp_path / "lab.yaml"))
    window = operator.window.sensor_library
    operator.wait(window.problems.text)
    assert [column(window.table, at)[-1] for at in (0, 1)] == ["<b>9", "✕ Cannot be used"]
    assert "lab.yaml:16: This sensor has no calibration" in window.problems.text()
    QGuiApplication.clipboard().setText("serial\tslope\n<b>9\t2\n")
    operator.click("paste-sensors")
    operator.wait(lambda: column(window.table, 1)[-1] == "No due date")


def test_the_axial_actuator_is_set_up_in_its_form(engineer):
    engineer.editor.open_rig("example-pier")
    original = engineer.editor.draft.partial_rig.rig
    engineer.page(6)
    engineer.at.click("remove-axial-actuator")
    assert engineer.editor.draft.partial_rig.rig.axial_actuator is None
    engineer.at.click("add-axial-actuator")
    assert "Fill in “stroke channel”" in engineer.editor.problems.text()
    engineer.at.pick("axial_actuator.stroke", "axial_stroke")
    typed = {"axial-stiffness-0": "80", "axial-stiffness-1": "500"}
    typed |= {"axial_actuator.max_rate": "0.5", "axial_actuator.ramp_time": "30"}
    for field, text in typed.items():
        engineer.type(field, text)
    engineer.type("axial_jack_length", "1.2 m")
    rig = engineer.editor.draft.partial_rig.rig
    assert (rig.axial_actuator, rig.axial_jack_length) == (original.axial_actuator, 1200)
