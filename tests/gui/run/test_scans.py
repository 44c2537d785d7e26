"""The Scans tab, live and in Review, with strain gauges on the emulated logger."""

import numpy as np
import pytest
from PySide6.QtWidgets import QPushButton

from tests.gui.driving import column, show_tab
from tests.station.bench import Bench, protocol, rig_text

LOOP = protocol("peaks: [7 mm, -5 mm]", rate="5 mm/s")
RIG = rig_text("emulated-strain-logger", limit=("sg4..sg6", "sg1..sg2"))


def scans_at_the_pause(operator, tmp_path, rig, steps):
    for name, text in (("rig.yaml", rig), ("protocol.yaml", steps)):
        (tmp_path / name).write_text(text, encoding="utf-8")
        run = operator.set_up(tmp_path / name)
    test = operator.test
    operator.click("begin")
    operator.wait(lambda: test.status.cause and test.status.cause.code == "paused")
    show_tab(run.live.panels, "Scans")
    return run.live.tabs.scans


def test_a_dead_gauge_with_a_limit_is_shown_and_can_be_dropped(operator, tmp_path):
    steps = protocol("peaks: [3 mm]", "pause: {message: Look, at: peak}", "peaks: [5 mm]")
    scans, test = scans_at_the_pause(operator, tmp_path, RIG, steps), operator.test
    test.send("fault", name="strain-gauge-open")
    operator.click("continue")
    operator.wait(lambda: test.status.state == "tripped" and "sg1 (no value)" in scans.dead.text())
    assert scans.profile.points[:, 0].tolist() == list(range(90, 1291, 150))
    assert np.isnan(scans.profile.points[:, 1]).tolist() == [True] + [False] * 8
    assert (scans.channel.key.text(), column(scans.table, 4)[-1]) == ("✕ no value",) * 2
    menu = scans.findChild(QPushButton, "drop-scanned").menu()
    menu.aboutToShow.emit()
    assert [action.text() for action in menu.actions()] == ["✕ sg1", "sg2"]
    menu.actions()[0].trigger()
    operator.click("confirm")
    operator.click("clear")
    operator.click("continue")
    operator.wait(lambda: test.status.end == "completed" and "sg1 (dropped)" in scans.dead.text())


def test_review_plots_the_scans_up_to_the_replays_place(operator, tmp_path):
    record = Bench.of(tmp_path, LOOP, RIG).until_standing().record()
    replay = operator.review(record.file).replay
    show_tab(replay.panels, "Scans")
    operator.pick("scan-channel", "sg5")
    expected = np.array([(scan.deformation, scan.values["sg5"]) for scan in record.scans])
    assert replay.scans.channel.points == pytest.approx(expected)
    replay.playback.slider.setValue(record.scans[2].sample + 1)
    operator.wait(lambda: len(replay.scans.channel.points) == 3)
    third = [record.scans[2].values[f"sg{n}"] for n in range(1, 10)]
    assert replay.scans.profile.points[:, 1].tolist() == third


def test_the_logger_of_a_step_wise_test_is_plotted_live(operator, tmp_path):
    steps = protocol("peaks: [0.6 mm]", "pause: {message: Look, at: peak}")
    rig = rig_text("emulated-stepwise", scan=("latency: 1 s", "latency: 0.05 s"))
    scans, test = scans_at_the_pause(operator, tmp_path, rig, steps), operator.test
    test.send("fault", name="strain-gauge-open")
    operator.wait(lambda: "sg1 (no value)" in scans.dead.text())
    assert scans.profile.points[:, 0].tolist() == list(range(90, 1141, 150))
    assert scans.profile.points[1:, 1] == pytest.approx([0.6 / 1380 * 1e6] * 7, abs=25)
    assert scans.channel.choice.currentText() == "sg1"
