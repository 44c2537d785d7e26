"""A test day in the window: breaks, changes of plan, gauges, observations and forecasts."""

import os
import signal

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QColor, QDropEvent, QImage
from PySide6.QtWidgets import QApplication, QLineEdit

from labapp.api.design.protocols import load_protocol
from labapp.domain.status import Status
from labapp.files.bundled import bundled, locate
from labapp.files.record.reader import read_attachments, read_record
from labapp.gui.observations.entry import CrackEntry, PhotoEntry
from labapp.gui.observations.photos import PhotoWindow
from labapp.gui.run.actions.replan import ReplanDialog
from labapp.gui.run.actions.reseat import ReseatDialog
from labapp.gui.run.alerts import PAUSE, TRIP, WARNING, Alerts
from labapp.gui.shell.main_window import MainWindow
from labapp.gui.shell.workspaces import workspace_for
from labapp.wording import Message
from tests.gui.driving import Operator, column, plastic_loops, save_csv, show_tab
from tests.station import bench
from tests.station.bench import Bench, protocol, rig_text, turning_points

Key, Alt, Ctrl = Qt.Key, Qt.KeyboardModifier.AltModifier, Qt.KeyboardModifier.ControlModifier


def written(folder, name, text):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def sheet_of(operator, kind):
    def found():
        return next((s for s in operator.window.findChildren(kind) if s.isVisible()), None)

    operator.wait(found)
    found().activateWindow()
    operator.wait(found().isActiveWindow)
    return found()


def key(operator, pressed, modifier=Qt.KeyboardModifier.NoModifier, window=None):
    window = window or operator.window
    window.activateWindow()
    operator.wait(window.isActiveWindow)
    operator.qtbot.keyClick(QApplication.focusWidget() or window, pressed, modifier)


def type_in(operator, text):
    for letter in text:
        operator.qtbot.keyClicks(QApplication.focusWidget(), letter)


def true_tips(record):
    return turning_points(bench.column(read_record(record), "true_deformation"), gate=0.05)


def test_fe_r_played_as_it_happened_gives_the_papers_sequence(operator, tmp_path):
    steps = [("1 dy", 2), ("1.5 % strain", 5), ("2.5 % strain", 8), ("3.5 % strain", 6)]
    cycles = (f"cycles: {{amplitude: {size}, count: {count}}}" for size, count in steps)
    yesterday = Bench.of(tmp_path, protocol(*cycles, rate="10 mm/s"))
    yesterday.until(lambda: yesterday.done == 31)
    yesterday.do("hold-at", place="peak").test.close(verdict=False)
    for file in tmp_path.glob("*.yaml"):
        file.unlink()  # only the record is at hand
    test = operator.test
    operator.window.files.resume(str(yesterday.path))
    operator.wait(lambda: operator.can("continue"))

    key(operator, Key.Key_E, Ctrl)
    dialog = sheet_of(operator, ReplanDialog)
    operator.wait(lambda: "Nothing is changed" in dialog.summary.text())
    assert column(dialog.table, 1) == ["±3.5 % strain (48.30 mm) × 5 at 10 mm/s"]
    key(operator, Key.Key_A, Alt, dialog)
    type_in(operator, "300 mm")
    operator.wait(lambda: "beyond the limits" in dialog.errors.text())
    assert not operator.can("apply")
    dialog.amplitude.selectAll()
    type_in(operator, "3 % strain")
    key(operator, Key.Key_F, Alt, dialog)
    operator.wait(lambda: operator.can("apply") and "until failure" in dialog.summary.text())
    key(operator, Key.Key_P, Alt, dialog)
    operator.wait(
        lambda: test.snapshot and test.snapshot.plan_line.values[-1] == pytest.approx(-41.4)
    )

    operator.pick("speed", "Fastest")
    key(operator, Key.Key_F5)
    assert "The record ended at −48." in operator.question().text.text()
    assert test.status.state == "holding"
    operator.click("confirm")
    operator.wait(lambda: test.status.end == "load-drop" and operator.can("continue"))
    assert operator.button("continue").text() == "Load on"
    test.stop_and_close()
    operator.wait(lambda: not test.active)

    tips = true_tips(test.record)
    # Usami and Sato (2010): 5 cycles of 1.5 %, 8 of 2.5 %, 1 of 3.5 %, then 3 % of 1380 mm.
    paper = [1.91] * 2 + [20.7] * 5 + [34.5] * 8 + [48.3] + [41.4] * 3
    assert tips[:38] == pytest.approx([side * a for a in paper for side in (1, -1)], abs=0.05)
    events = read_record(test.record).events
    assert [str(e.message) for e in events if e.message.code == "plan-changed"] == [
        "Protocol changed: from “±3.5 % strain (48.30 mm) × 5 at 10 mm/s” "
        "to “±3 % strain (41.40 mm) until failure at 10 mm/s”"
    ]


def test_a_whole_day_by_keyboard_with_a_power_cut(operator, tmp_path, qtbot, monkeypatch):
    beeps = []
    monkeypatch.setattr(QApplication, "beep", lambda: beeps.append(True))
    steps = ("peaks: [5 mm]", "pause: {message: Look, at: peak}", "peaks: [-5 mm, 12 mm, -5 mm]")
    short = rig_text(travel=("travel: [-150 mm, 150 mm]}\n  d2", "travel: [-20 mm, 10 mm]}\n  d2"))
    operator.set_up(written(tmp_path, "rig.yaml", short))
    run = operator.set_up(written(tmp_path, "day.yaml", protocol(*steps, rate="5 mm/s")))
    assert "travels only" in run.setup.plan.warnings.text()
    test = operator.test
    key(operator, Key.Key_F5)
    operator.wait(lambda: operator.can("continue") and "“d1” lacks" in run.live.warnings.text())
    operator.wait(lambda: beeps)

    key(operator, Key.Key_G, Ctrl)
    dialog = sheet_of(operator, ReseatDialog)
    key(operator, Key.Key_S, Alt, dialog)
    operator.wait(lambda: test.status.reseating == "d1")
    since = test.status.time
    operator.wait(lambda: test.status.time > since + 1)
    key(operator, Key.Key_U, Alt, dialog)
    operator.wait(lambda: test.status.reseating is None and not run.live.warnings.text())
    key(operator, Key.Key_Escape, window=dialog)

    key(operator, Key.Key_F2)
    type_in(operator, "<b>paint</b> flakes")
    key(operator, Key.Key_Return)
    key(operator, Key.Key_F4)
    entry = sheet_of(operator, CrackEntry)
    type_in(operator, "weld toe\t1,5")
    key(operator, Key.Key_Return, window=entry)
    assert "1,5" in entry.errors.text()
    entry.length.selectAll()
    type_in(operator, "1.5")
    key(operator, Key.Key_Return, window=entry)
    key(operator, Key.Key_Escape, window=entry)
    show_tab(run.live.panels, "Observations")
    seen = run.live.tabs.observations
    operator.wait(lambda: seen.table.model().rowCount() == 2)
    assert column(seen.table, 4)[0] == "Note: <b>paint</b> flakes"
    assert column(seen.table, 4)[1] == "Crack at weld toe: 1.5 mm long (half cycle 1)"
    assert seen.cracks.first.text() == "First crack seen in half cycle 1."

    record = test.record
    os.kill(test.client.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
    operator.wait(lambda: not test.active)
    operator.window.close()
    window = MainWindow()
    qtbot.addWidget(window)
    window.show()
    morning = Operator(qtbot, window)
    try:
        morning.wait(lambda: morning.can("resume"))
        assert "interrupted" in window.show_workspace("home").unfinished.text()
        key(morning, Key.Key_R, Alt)
        for _ in ("the question, and the pause again", "the rest"):
            morning.wait(lambda: morning.can("continue"))
            morning.test.send("speed", factor=20)
            key(morning, Key.Key_F5)
            if question := morning.question():
                key(morning, Key.Key_M, Alt, question)
                morning.wait(lambda: morning.test.status.cause.code == "paused")
        morning.wait(lambda: not morning.test.active)
    finally:
        morning.test.stop_and_close()
        morning.wait(lambda: not morning.test.active)
    assert read_record(record).verdict["end"] == "completed"
    assert true_tips(record) == pytest.approx([5, -5, 12, -5], abs=0.03)
    window.show_workspace("home")
    morning.wait(lambda: not window.context.unfinished())


def test_a_finished_record_is_refused_and_a_rig_with_other_channels_is_shown(operator, tmp_path):
    done = Bench.of(tmp_path, protocol("peaks: [1 mm]")).until_standing()
    done.record()
    operator.window.files.resume(str(done.path))
    operator.wait(operator.question)
    assert "was completed" in operator.question().text.text()
    operator.click("decline")

    (folder := tmp_path / "other").mkdir()
    held = Bench.of(folder, protocol("peaks: [6 mm, -6 mm]"), rig_text()).wait(2).do("stop")
    operator.window.files.resume(str(held.path))
    operator.wait(operator.question)
    assert "still writing" in operator.question().text.text()
    operator.click("decline")
    held.test.close()
    other = rig_text().replace("(d1 + d2) / 2", "(d2 + d1) / 2")
    assert other != rig_text()
    next(folder.glob("rig-*")).write_text(other, encoding="utf-8")
    operator.window.files.resume(str(held.path))
    operator.wait(operator.question)
    assert "(d2 + d1) / 2" in operator.question().text.text()
    assert not operator.test.active
    operator.click("recorded-rig")
    operator.wait(lambda: operator.can("continue"))
    assert operator.test.rig.text == rig_text()

    operator.test.forget()
    operator.window.files.resume(str(held.path))
    operator.wait(operator.question)
    assert "still running" in operator.question().text.text()
    operator.click("confirm")
    operator.click("take-control")
    operator.wait(lambda: operator.can("continue") and operator.test.status.in_control)


def test_another_calibration_goes_to_the_station_as_a_question(operator, tmp_path, monkeypatch):
    held = Bench.of(tmp_path, protocol("peaks: [6 mm, -6 mm]"), rig_text()).wait(2).do("stop")
    held.test.close()
    other = rig_text(cell=("input: load,", "input: load, slope: 1.02,"))
    next(tmp_path.glob("rig-*")).write_text(other, encoding="utf-8")
    reached = []
    monkeypatch.setattr(operator.test, "start", lambda reach: reached.append(reach()))
    operator.window.files.resume(str(held.path))
    operator.wait(lambda: reached)
    launch = reached[0].station
    assert ["× 1.02" in str(Message.from_json(found)) for found in launch.differences] == [True]
    assert not launch.start


def drop(window, *files):
    carried = QMimeData()
    carried.setUrls([QUrl.fromLocalFile(file) for file in files])
    buttons = (Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, carried, *buttons))


def test_a_dropped_photo_is_kept_and_shown_and_a_loaded_ending_offers_unload(operator, tmp_path):
    image = QImage(400, 300, QImage.Format.Format_RGB32)
    image.fill(QColor("red"))
    image.save(str(photo := tmp_path / "rib.png"))
    text = protocol("peaks: [10 mm]", head="specimen: usami-2010\nend: zero-deformation")
    run, test = operator.set_up(written(tmp_path, "p.yaml", text)), operator.test
    operator.click("begin")
    operator.wait(lambda: test.status.end == "completed" and operator.can("unload"))
    assert "still carries" in run.live.banner.detail.text()
    assert operator.button("unload").property("role") == "primary"

    drop(operator.window, photo, written(tmp_path, "no.jpg", "not a picture"))
    entry = sheet_of(operator, PhotoEntry)
    assert "no.jpg" in entry.errors.text()
    type_in(operator, "The rib")
    key(operator, Key.Key_Return, window=entry)
    show_tab(run.live.panels, "Observations")
    strip = run.live.tabs.observations.photos.list
    operator.wait(lambda: strip.count() and not strip.item(0).icon().isNull())
    assert list(read_attachments(test.record).values()) == [photo.read_bytes()]
    strip.itemActivated.emit(strip.item(0))
    shown = sheet_of(operator, PhotoWindow)
    operator.wait(lambda: not shown.view.image.isNull())
    assert shown.view.image.pixelColor(5, 5) == QColor("red")
    shown.close()
    operator.click("unload")
    operator.wait(lambda: not test.active)

    record, left = test.record, test.status.deformation
    operator.click("new-test")
    run.setup.earlier.choose(str(record))
    operator.wait(lambda: run.setup.plan_preview)
    assert run.setup.plan_preview.specimen.earlier.deformation == pytest.approx(left, abs=0.05)
    assert run.setup.earlier.carried.isVisible()
    assert run.setup.plan_preview.plan_line.values[0] == pytest.approx(left, abs=0.05)
    operator.click("begin")
    operator.wait(lambda: test.snapshot and test.snapshot.specimen)
    assert test.snapshot.specimen.earlier.source == record.name


def test_a_hold_is_offered_near_failure_and_never_taken_unasked(operator, tmp_path):
    text = protocol("cycles: {amplitude: 4 % strain, count: until-failure}", rate="10 mm/s")
    worn = Bench.of(tmp_path, text)
    worn.until(lambda: worn.done == 10).test.close(verdict=False)
    operator.window.files.resume(str(worn.path))
    operator.click("continue")
    run, test = operator.window.show_workspace("run"), operator.test
    operator.click("confirm")
    operator.wait(lambda: operator.can("hold-before-failure"))
    assert "Failure is expected in cycle" in run.live.forecast.text.text()
    assert (test.status.state, test.status.hold_at) == ("loading", None)
    key(operator, Key.Key_F2)
    seen = test.status
    type_in(operator, "bang")
    operator.wait(lambda: abs(test.status.deformation - seen.deformation) > 1)
    key(operator, Key.Key_Return)
    operator.click("hold-before-failure")
    operator.pick("speed", "× 20")
    operator.wait(lambda: test.status.cause and test.status.cause.code == "held-at-zero-force")
    operator.wait(lambda: len(run.live.marks.predicted.getData()[0]) > 20)
    assert abs(run.live.marks.predicted.getData()[1]).max() > 291  # past the yield force
    operator.wait(lambda: any(e.level == "note" for e in test.snapshot.events))
    note = next(str(e.message) for e in test.snapshot.events if e.level == "note")
    assert f"{abs(seen.deformation):.2f} mm" in note
    operator.click("forecast-basis")
    assert "Zhang" in operator.question().text.text()


def test_a_pier_shows_its_crack_index_and_a_logger_its_scans(operator, tmp_path):
    logger = ("devices:", "devices:\n  logger: {driver: simulated, scanned: true}")
    gauge = ("channels:", "channels:\n  far: {device: logger, input: gauge1, unit: mm}")
    operator.set_up(written(tmp_path, "rig.yaml", rig_text(logger=logger, gauge=gauge)))
    pier = load_protocol("ge-incremental").text
    head = next(line for line in pier.splitlines() if line.startswith("specimen:"))
    text = protocol("peaks: [6 dy, -6 dy]", "pause: Look", head=head, rate="10 mm/s")
    run, test = operator.set_up(written(tmp_path, "p.yaml", text)), operator.test
    operator.click("begin")
    operator.wait(lambda: test.status.cause and test.status.cause.code == "paused")
    live = run.live
    operator.wait(lambda: live.readouts.crack_index.fraction)
    paused = test.status.time
    assert not live.readouts.numbers.beta.isVisible()
    assert [plot.isVisible() for plot in live.panels.overview.trends] == [True, False, False]
    assert "no forecast without" in live.forecast.text.text()
    assert (live.readouts.numbers.force.title, live.readouts.numbers.deformation.title) == (
        "Lateral force",
        "Lateral displacement",
    )
    assert live.panels.loop.item.getAxis("left").labelText == "Lateral force [kN]"
    assert run.setup.plan.loops.item.getAxis("bottom").labelText == "Lateral displacement [mm]"
    show_tab(live.panels, "Cycles")
    assert "H max\n[kN]" in [field.title for field in live.panels.cycles.content.fields]
    show_tab(live.panels, "Scans")
    operator.wait(lambda: live.tabs.scans.table.model().rowCount() >= 3)
    operator.click("task-scan")
    operator.wait(lambda: live.monitor.results.scans[-1].time >= paused - 0.001)
    operator.wait(lambda: len(column(live.tabs.scans.table, 0)) == len(live.monitor.results.scans))
    readings = [float(text.replace("−", "-")) for text in column(live.tabs.scans.table, 4)]
    assert max(readings) == pytest.approx(6 * test.snapshot.specimen.yield_deformation, abs=0.5)


def test_sounds_come_once_and_do_not_chatter():
    alerts, loading = Alerts(), Status("loading")

    def near(beta):
        return [Message("beta-near", beta=beta, limit=1.3)]

    heard = [alerts.beeps(loading, near(1 + t / 99) * (t % 3 > 0), False, t) for t in range(90)]
    assert [beeps for beeps in heard if beeps] == [WARNING]
    assert alerts.beeps(loading, near(1.3), False, 200) == WARNING
    paused = Status("holding", cause=Message("paused", text=""))
    tripped, held = Status("tripped"), Status("holding", cause=Message("held"))
    stands = [paused, paused, loading, held, tripped, tripped, Status("holding", end="fault")]
    assert [alerts.beeps(s, (), False, 300) for s in stands] == [PAUSE, 0, 0, 0, TRIP, 0, 0]


def test_an_import_file_is_tried_on_the_open_data_file(operator, tmp_path):
    settings = written(tmp_path, "i.yaml", "type: import\nformat: 1\ngate: 0.7 mm\n")
    drop(operator.window, settings)
    assert "Open the data file first" in operator.question().text.text()
    operator.click("decline")
    review = operator.review(save_csv(tmp_path / "a.csv", *plastic_loops([9, -9, 9, -9])))
    operator.wait(lambda: review.opened)
    drop(operator.window, settings)
    operator.wait(lambda: "0.7 mm" in [f.text() for f in review.dialog.findChildren(QLineEdit)])


def test_each_kind_of_yaml_goes_to_its_own_workspace(tmp_path):
    structure = str(next(iter(bundled("structure").values())))
    settings = str(written(tmp_path, "i.yaml", "type: import\nformat: 1\ndeformation: 2\n"))
    own = load_protocol("usami-fe-2").file
    files = [own, str(locate("rig", "simulated")), structure, settings, "a.csv"]
    assert [workspace_for(f) for f in files] == ["run", "run", "design", "review", "review"]
    assert workspace_for(own, front="design") == "design"
