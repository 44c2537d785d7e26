from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QGuiApplication
from PySide6.QtWidgets import QLabel

from labapp.gui.theme import theme
from tests.gui.driving import column, plastic_loops, save_csv, show_tab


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
    assert review.summary.deformation.value == "+20.00"
    assert review.summary.beta.value == "1.100"  # 330 / 300
    assert review.summary.miner.note == "Needs a specimen"
    visit_every_tab(operator, review.panels)
    assert np.nanmin(review.panels.loop.history.getData()[1]) == -330
    assert column(review.panels.cycles, 4) == ["−330.0"] * 3
    assert operator.window.desk.recent() == [str(csv)]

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
    loop, picture = review.panels.loop, review.opened.picture
    tips = np.vstack([picture.tips, [7.0, 130.0]])
    loop.show_picture(replace(picture, history=picture.history[:0], tips=tips))
    image = loop.canvas.grab().toImage()
    spot = loop.canvas.mapFromScene(loop.item.vb.mapViewToScene(QPointF(7, 130)))
    near = [(spot.x() + x, spot.y() + y) for x in (-1, 0, 1) for y in (-1, 0, 1)]
    assert theme().colours.history in {image.pixelColor(*pixel).name() for pixel in near}


def test_a_missing_file_is_named_and_no_older_test_stays_in_its_place(operator, csv):
    operator.review(csv)
    review = operator.review(csv.with_name("gone.csv"))
    assert "gone.csv" in review.faults.text()
    assert review.panels is None


def test_markup_in_a_name_stays_text(operator, csv, tmp_path):
    (tmp_path / "s.yaml").write_text("name: <b>B1</b>\nkind: brace\n", encoding="utf-8")
    review = operator.review(csv)
    review.specimen.choose(str(tmp_path / "s.yaml"))
    operator.wait(lambda: review.opened.dataset.specimen)
    assert "<b>B1</b>" in review.origin.text()
    assert "&lt;b&gt;" in review.origin.toolTip()
    formats = {label.textFormat() for label in review.findChildren(QLabel)}
    assert formats == {Qt.TextFormat.PlainText}
