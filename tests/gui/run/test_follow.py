"""From the start page to the live loop of a file that a logger is writing."""

import numpy as np
from PySide6.QtWidgets import QFileDialog

import labapp
from labapp.gui.run.setup.follow_dialog import FollowDialog
from tests.files.tables.history import DEFORMATION, FORCE, rows


def choose(operator, file):
    operator.click("follow")
    chooser = operator.window.findChild(QFileDialog)
    chooser.fileSelected.emit(str(file))
    chooser.reject()
    return operator.window.findChild(FollowDialog)


def test_three_clicks_lead_to_the_live_loop(operator, tmp_path):
    file, lines = tmp_path / "B-1.csv", rows()
    file.write_text("時間[s],変位[mm],荷重[kN]\n", encoding="cp932")
    dialog = choose(operator, file)
    assert "no rows" in dialog.note.text()
    with file.open("a") as logger:
        logger.writelines(lines[:50])
        logger.flush()
        operator.click("begin-following")
        operator.wait(lambda: operator.test.snapshot and operator.test.snapshot.samples == 50)
        logger.writelines(lines[50:])
    operator.wait(lambda: operator.test.snapshot.samples == 120)
    page = operator.window.show_workspace("run").live
    assert page.panels.loop.isVisible()
    assert page.readouts.numbers.force.value == f"{FORCE[-1]:+.1f}"
    assert page.readouts.numbers.row_age.isVisible()
    assert page.readouts.numbers.row_age.value.startswith("0:00:")
    operator.click("close")
    operator.click("confirm")
    operator.wait(lambda: not operator.test.active)
    np.testing.assert_allclose(
        labapp.read(operator.test.record).deformation, DEFORMATION, atol=1e-6
    )


def test_columns_that_the_file_does_not_settle_are_asked_for(operator, tmp_path, monkeypatch):
    file = tmp_path / "log.txt"
    file.write_text("".join(["A;B;C\n", *rows("{1};{2};{0}")]), encoding="utf-8")
    dialog = choose(operator, file)
    operator.wait(dialog.force.column.count)
    assert not operator.can("begin-following")
    for name, text in [("deformation", "1: A"), ("force", "2: B"), ("force-unit", "tf")]:
        operator.pick(f"follow-{name}", text)
    dialog.force.flip.setChecked(True)
    started = []
    monkeypatch.setattr(operator.test, "start", started.append)
    operator.click("begin-following")
    rig = started[0]().rig
    assert rig.followed.settings["warn_after"] == 600
    force = rig.channel("force")
    assert (force.input, force.calibration(2.0)) == ("B", -2 * 9.80665)
