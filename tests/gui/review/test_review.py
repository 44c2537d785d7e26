import threading
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QGuiApplication
from PySide6.QtWidgets import QLabel

from labapp.domain.dataset import Event, Scan
from labapp.gui.observations.scans import ScanTable
from labapp.gui.plots.loop import ChannelPlot
from labapp.gui.widgets.theme import theme
from labapp.station.devices.locks import lock_record
from labapp.wording import Message
from tests.gui.driving import column, plastic_loops, save_csv, show_tab
from tests.gui.reviewing import samples, visible, write_record


@pytest.fixture
def csv(tmp_path):
    return save_csv(tmp_path / "brace.csv", *plastic_loops([20, -20] * 3 + [0], per_leg=400))


def visit_every_tab(operator, panels):
    for index in range(panels.tabs.count()):
        panels.tabs.setCurrentIndex(index)
        assert not operator.window.grab().isNull()


def test_a_dropped_data_file_shows_its_loops_and_numbers(operator, csv):
    dropped = QMimeData()
    dropped.setUrls([QUrl.fromLocalFile(csv)])
    keys = (Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    operator.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, dropped, *keys))
    review = operator.window.show_workspace("review")
    operator.wait(lambda: review.opened)
    assert review.summary.deformation.note == "peaks +20.00 / −20.00"
    assert review.summary.beta.value == "1.100"  # 330 / 300
    assert review.summary.miner.note == "Needs a specimen"
    visit_every_tab(operator, review.panels)
    assert np.nanmin(review.panels.loop.history.getData()[1]) == -330
    assert column(review.panels.cycles, 4) == ["−330.0"] * 3
    assert operator.window.context.recent() == [str(csv)]

    operator.pick("specimen", "usami-2010")
    operator.wait(lambda: review.opened.dataset.specimen)
    # Five half cycles of 40 mm and two of 20 mm, on 1380 mm.
    miner = 18.5 * (2.5 * (40 / 1380) ** 1.95 + (20 / 1380) ** 1.95)
    assert review.summary.miner.value == f"{miner:.3f}"

    show_tab(review.panels, "Cycles")
    review.panels.cycles.selectRow(1)
    operator.qtbot.keyClick(review.panels.cycles, "c", Qt.KeyboardModifier.ControlModifier)
    copied = QGuiApplication.clipboard().text().splitlines()[1].split("\t")
    assert copied[:5] == ["2", "20.00", "-20.00", "300.0", "-330.0"]


@pytest.mark.parametrize(
    "text", ["deformation [mm]\n0\n2\n-2\n2\n-2\n0\n", "deformation [mm],force [kN]\n1,1\n1,1\n"]
)
def test_a_file_without_loops_still_opens(operator, tmp_path, text):
    (tmp_path / "thin.csv").write_text(text, encoding="utf-8")
    review = operator.review(tmp_path / "thin.csv")
    assert review.summary.beta.value == "–"
    visit_every_tab(operator, review.panels)


def test_the_tip_of_a_loop_that_was_left_out_is_still_on_the_screen(operator, csv):
    review = operator.review(csv)
    loop, picture = review.panels.loop, review.opened.replay.whole
    tips = np.vstack([picture.tips, [7.0, 130.0]])
    loop.show_snapshot(replace(picture, history=picture.history[:0], tips=tips))
    image = loop.canvas.grab().toImage()
    spot = loop.canvas.mapFromScene(loop.item.vb.mapViewToScene(QPointF(7, 130)))
    near = [(spot.x() + x, spot.y() + y) for x in (-1, 0, 1) for y in (-1, 0, 1)]
    assert theme().colours.history in {image.pixelColor(*pixel).name() for pixel in near}


def test_a_missing_file_is_named_and_no_older_test_stays_in_its_place(operator, csv):
    operator.review(csv)
    review = operator.review(csv.with_name("gone.csv"))
    assert "gone.csv" in review.reading.notices.text()
    assert review.opened is None
    assert not review.panels.isVisible()


def test_markup_in_a_name_stays_text(operator, csv, tmp_path):
    (tmp_path / "s.yaml").write_text("name: <b>B1</b>\nkind: brace\n", encoding="utf-8")
    review = operator.review(csv)
    review.heading.specimen.choose(str(tmp_path / "s.yaml"))
    operator.wait(lambda: review.opened.dataset.specimen)
    assert "<b>B1</b>" in review.heading.origin.text()
    assert "&lt;b&gt;" in review.heading.origin.toolTip()
    formats = {label.textFormat() for label in review.findChildren(QLabel)}
    assert formats == {Qt.TextFormat.PlainText}


GROWING = [10, -10, 20, -20, 30, -30, 0]


@pytest.fixture
def record(tmp_path):
    note = Event(35.0, 350, "note", Message("note", text="<b>bolt</b> tightened"), 2, 0.0, -330.0)
    return write_record(tmp_path / "b.labrec", *plastic_loops(GROWING), [note], verdict={})


def test_stepping_dragging_and_playing_show_the_read_outs_of_that_moment(operator, record):
    review = operator.review(record)
    playback, summary = review.replay.playback, review.summary
    assert (summary.cycle.note, summary.deformation.value) == ("3 finished", "0.00")
    operator.press(Qt.Key.Key_Home, playback.slider)
    operator.click("cycle-on")
    assert (playback.sample, summary.cycle.value) == (200, "1")
    assert (summary.deformation.value, summary.force.value) == ("−10.00", "−330.0")
    # 300 kN over 10 mm and 330 kN over 20 mm, less the elastic triangles.
    energy = 300 * 8 + 300 - 300 + 363 + 330 * (20 - 630 / 150)
    assert float(summary.energy.value) == pytest.approx(energy, abs=2)
    operator.click("cycle-on")
    assert summary.deformation.note == "peaks +20.00 / −20.00"
    operator.click("cycle-back")
    operator.pick("replay-speed", "× 5")
    playback.advance(2.0)
    assert (playback.sample, summary.deformation.value) == (300, "+20.00")

    middle = playback.slider.rect().center()
    operator.qtbot.mouseClick(playback.slider, Qt.MouseButton.LeftButton, pos=middle)
    assert playback.sample == pytest.approx(350, abs=3)
    operator.pick("replay-speed", "× 100000")
    operator.click("play")
    operator.wait(lambda: not playback.playing)
    assert playback.sample == 700


def test_a_clicked_cycle_is_lit_on_any_axes(operator, record):
    review = operator.review(record)
    table, loop = review.panels.cycles, review.replay.loop
    show_tab(review.panels, "Cycles")
    cell = table.visualRect(table.model().index(1, 1)).center()
    operator.qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=cell)
    assert (loop.highlighted.getData()[0].min(), loop.highlighted.getData()[0].max()) == (-20, 20)
    operator.pick("axes", "Stress and strain")
    assert loop.highlighted.getData()[0].max() == pytest.approx(100 * 20 / 1380)
    operator.pick("axes", "P/Py and δ/δy")
    assert loop.highlighted.getData()[1].min() == pytest.approx(-330 / 291)

    operator.pick("axes", "Force and deformation")
    loop.layers["envelope"].trigger()
    assert loop.envelope.getData()[0].tolist() == [-30, -20, -10, 0, 10, 20, 30]
    show_tab(review.panels, "X-Y")
    operator.wait(lambda: visible(operator, ChannelPlot))
    operator.pick("first-y", "Stroke")
    plot = next(p for p in review.findChildren(ChannelPlot) if p.y_choice.objectName() == "first-y")
    assert np.nanmax(plot.history.getData()[1]) == 33


def test_a_missing_measure_says_what_it_lacks(operator, csv):
    review = operator.review(csv)
    show_tab(review.panels, "Results")
    table = review.panels.results.table
    notes = dict(zip(column(table, 0), column(table, 2), strict=True))
    assert notes["Cumulative ductility η"] == "Needs a specimen with yield_deformation."
    assert all(
        notes[name] for name, value in zip(notes, column(table, 1), strict=True) if value == "–"
    )
    show_tab(review.panels, "Checks")
    checks = [column(review.panels.checks.table, index)[0] for index in range(1, 5)]
    assert checks[:3] == ["≤ 1.3", "1.100", "✓ Passed"]
    assert checks[3].startswith("Specimen")
    assert review.replay.criteria.verdict.text() == "No verdict"
    operator.pick("acceptance", "EN 15129")
    operator.wait(lambda: review.replay.criteria.verdict.text() == "▲ Incomplete")
    assert "need a specimen with design_deformation" in review.panels.checks.notes.text()
    operator.pick("axes", "Stress and strain")
    assert not review.replay.loop.canvas.isVisible()


def test_a_note_appears_on_the_plot_and_in_the_lists_once_its_time_has_come(operator, record):
    review = operator.review(record)
    marks = review.replay.loop.events.items["note"]
    assert np.ravel(marks.getData()).tolist() == [0, -330]
    assert "&lt;b&gt;bolt" in marks.opts["tip"](x=0, y=0, data=marks.points()[0].data())
    show_tab(review.panels, "Observations")
    assert column(review.replay.observed.view.table, 4) == ["Note: <b>bolt</b> tightened"]
    show_tab(review.panels, "Events")
    review.panels.events.activated.emit(review.panels.events.model().index(0, 0))
    assert review.replay.playback.sample == 350
    operator.click("cycle-back")
    assert column(review.panels.events, 5) == []
    assert not len(marks.getData()[0])


def test_a_pier_shows_its_crack_index_and_its_cracks(operator, tmp_path):
    crack = Message("crack", place="corner", length=2.0, width=0.1, half_cycle=3)
    events = [Event(30.0, 300, "note", crack, 2, 20.0, 300.0)]
    file = write_record(tmp_path / "p.labrec", *plastic_loops(GROWING), events, {}, "ge-1")
    review = operator.review(file)
    show_tab(review.panels, "Observations")
    observed = review.replay.observed
    operator.wait(lambda: "after half cycle" in observed.index.text())
    assert "First crack seen in half cycle 3." in observed.view.cracks.first.text()
    assert "εu = 3.63\xa0%" in observed.buckling.text()
    review.replay.playback.slider.setValue(50)
    assert observed.index.text() == "Crack index 0.00 after half cycle 0"


def test_a_live_verdict_that_differs_stands_beside_that_of_today(operator, tmp_path):
    verdict = {"beta_max": 1.25, "samples": 701}
    file = write_record(tmp_path / "b.labrec", *plastic_loops(GROWING), verdict=verdict)
    review = operator.review(file)
    operator.wait(lambda: "Live verdict" in review.replay.warnings.text())
    shown = [column(review.replay.verdict.table, index) for index in range(3)]
    assert shown == [["Greatest β"], ["1.2500"], ["1.1000"]]


def test_no_row_of_the_live_verdict_shows_a_json_key(operator, tmp_path):
    drop = {"sample": 5, "direction": "negative", "cycle": 1}
    verdict = {"force": {"max": 1.0}, "load_drop": drop, "rainflow": [], "stiffness": 7.0}
    file = write_record(tmp_path / "b.labrec", *plastic_loops(GROWING), verdict=verdict)
    table = operator.review(file).replay.verdict.table
    operator.wait(lambda: table.content.rows)
    assert dict(zip(column(table, 0), column(table, 1), strict=True)) == {
        "P max": "1.0000",
        "Cycle of the load drop": "1",
        "Sample of the load drop": "5",
        "Side of the load drop": "Negative",
        "Elastic stiffness K": "7.0000",
        "Rainflow ranges": "differs in detail",
    }


def test_the_scans_of_many_channels_scroll_and_no_reading_is_cut_short(qtbot):
    table, values = ScanTable(), {f"sg{n}": -1605.12 for n in range(30)}
    qtbot.addWidget(table)
    table.resize(700, 300)
    table.show()
    table.show_scans([Scan(1, 4000.0, 0, -12.5, -400.5, values)], [(n, "µε") for n in values])
    qtbot.waitUntil(lambda: table.horizontalScrollBar().maximum() > 0, timeout=60_000)
    assert all(table.columnWidth(i) >= table.sizeHintForColumn(i) for i in range(34))


def test_a_running_test_is_followed_and_an_earlier_moment_stays(operator, tmp_path):
    x, p = plastic_loops(GROWING)
    file = write_record(tmp_path / "b.labrec", x[:250], p[:250])

    def grow(start, stop):
        with file.open("ab") as record:
            record.write(samples(start, x[start:stop], p[start:stop]))
        review.following.poll()
        operator.wait(lambda: review.opened.result.samples == stop)

    with lock_record(file):
        review = operator.review(file)
        assert review.heading.following.isVisible()
        assert not review.replay.warnings.text()
        grow(250, 450)
        assert review.replay.playback.sample == 449
        review.replay.playback.slider.setValue(100)
        grow(450, 701)
        assert review.summary.deformation.value == "+10.00"
    review.following.poll()
    operator.wait(lambda: not review.heading.following.isVisible())
    assert review.replay.warnings.text()


def test_cancelling_a_long_read_keeps_the_test_that_was_open(operator, csv, record, monkeypatch):
    review, released = operator.review(record), threading.Event()

    def endless(file, settings, report):
        while not released.wait(0.005):
            report(0.5)

    monkeypatch.setattr("labapp.gui.review.importing.opening.load", endless)
    operator.window.open_file(str(csv))
    operator.click("cancel")
    released.set()
    assert not review.reading.isVisible()
    assert review.heading.name.text() == "b.labrec"
    assert review.panels.isVisible()


def test_a_record_without_samples_opens(operator, tmp_path):
    review = operator.review(write_record(tmp_path / "e.labrec", np.empty(0), np.empty(0)))
    assert review.summary.deformation.value == "–"
    visit_every_tab(operator, review.panels)
    for page in ("compare", "fatigue", "model"):
        review.show_page(page)
        assert not operator.window.grab().isNull()
    assert operator.window.minimumSizeHint().width() < 1366


def test_a_warning_that_voids_the_verdict_comes_first_and_the_rest_unfold(operator, tmp_path):
    x, p = plastic_loops(GROWING)
    np.savetxt(tmp_path / "b.csv", np.c_[x, -p], delimiter=",", header="disp,load", comments="")
    warnings = operator.review(tmp_path / "b.csv").replay.warnings
    assert "run backwards" in warnings.text().splitlines()[0]
    folded = warnings.height()
    operator.click("all-lines")
    operator.wait(lambda: warnings.height() > folded)
