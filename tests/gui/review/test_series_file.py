"""Building, saving and reopening a series in Review."""

import numpy as np
import pytest
from PySide6.QtGui import QAction

from labapp.files.series.reader import load_series
from labapp.gui.review.figure_dialog import FigureDialog
from tests.gui.driving import column, plastic_loops, save_csv
from tests.gui.reviewing import answer_chooser, save_as, type_into, visible, write_record

LOOPS = plastic_loops([10, -10, 10, -10, 10, -10, 0], per_leg=30)


def choose(operator, series, menu, name):
    operator.wait(lambda: not series.session.busy)
    menu.aboutToShow.emit()
    menu.findChild(QAction, name).trigger()


def settled(operator, review):
    operator.wait(lambda: not (review.series.session.busy or review.reading.job.busy))
    return review.series


@pytest.fixture
def typed(tmp_path):
    save_csv(tmp_path / "a.csv", *LOOPS)
    text = "tests:\n  - {file: a.csv, import: {force: {flip: true}}}  # mine\n  - gone.csv\n"
    (tmp_path / "s.yaml").write_text(text, encoding="utf-8")
    return tmp_path / "s.yaml"


def test_a_series_is_built_saved_and_reopened_with_its_figure(operator, tmp_path):
    review = operator.review(write_record(tmp_path / "a.labrec", *LOOPS, verdict={}))
    review.show_page("compare")
    review.series.add_files([str(save_csv(tmp_path / "b.csv", *LOOPS))])
    series = settled(operator, review)
    series.table.selectRow(1)
    choose(operator, series, series.test_menu, "test-label")
    type_into(operator, "typed-text", "<b>B")
    operator.click("accept-text")
    settled(operator, review)
    operator.click("overlay-figure")
    dialog = visible(operator, FigureDialog)
    type_into(operator, "figure-name", "loops")
    dialog.form.setCurrentIndex(1)
    type_into(operator, "figure-x_range-from", "-12")
    operator.click("keep-figure")
    assert "two numbers" in dialog.notices.text()
    type_into(operator, "figure-x_range-to", "12")
    dialog.form.setCurrentIndex(2)
    operator.pick("figure-size", "Two columns, 174 mm")
    operator.click("figure-black_and_white")
    operator.click("keep-figure")
    operator.click("save-numbers")
    save_as(operator, review, tmp_path / "numbers.csv")
    assert "<b>B: Force P [kN]" in (tmp_path / "numbers.csv").read_text("utf-8-sig")
    dialog.reject()
    choose(operator, series, series.series_menu, "series-save")
    answer_chooser(operator, tmp_path / "s.yaml")

    (figure,) = load_series(tmp_path / "s.yaml").figures
    assert (figure.name, figure.size, figure.style.x_range) == ("loops", (174, 95), (-12, 12))
    assert figure.style.black_and_white
    choose(operator, series, series.series_menu, "series-new")
    assert not settled(operator, review).rows
    operator.window.open_file(str(tmp_path / "s.yaml"))
    assert column(settled(operator, review).table, 1) == ["a (simulated)", "<b>B"]
    assert column(series.table, 6) == ["> 3", "> 3"]
    operator.click("overlay-figure")
    operator.pick("kept-figures", "loops")
    assert visible(operator, FigureDialog).form.figure(name="loops") == figure


def test_a_test_is_adjusted_only_when_it_is_opened_from_the_series(operator, typed):
    review = operator.review(typed)
    series = settled(operator, review)
    assert column(series.table, 1) == ["a", "gone (cannot be read)"]
    assert "gone.csv" in series.activity.notices.text()
    operator.review(typed.with_name("a.csv"))
    assert not settled(operator, review).session.modified

    series.table.doubleClicked.emit(series.table.model().index(0, 0))
    assert not settled(operator, review).session.modified
    assert np.max(review.opened.dataset.force) == 330
    review.heading.specimen.choose("usami-2010")
    operator.wait(lambda: series.session.modified)
    choose(operator, series, series.series_menu, "series-save")
    settings = load_series(typed).tests[0].settings
    assert settings.force.flip and settings.specimen.length == 1380
    assert "# mine" in typed.read_text("utf-8")


@pytest.mark.parametrize(("answer", "tests"), [("save-first", 1), ("discard", 2)])
def test_closing_the_window_asks_about_an_unsaved_series(operator, typed, answer, tests):
    review = operator.review(typed)
    settled(operator, review).table.selectRow(1)
    operator.click("remove-test")
    settled(operator, review)
    assert not operator.window.close()
    operator.question().reject()
    assert not operator.window.close()
    operator.click(answer)
    assert not operator.window.isVisible()
    assert len(load_series(typed).tests) == tests


def test_no_work_is_lost_without_a_question(operator, typed):
    review = operator.review(typed)
    series = settled(operator, review)
    series.table.selectRow(1)
    operator.click("remove-test")
    typed.write_text("tests: [a.csv]  # edited meanwhile\n", encoding="utf-8")
    choose(operator, series, series.series_menu, "series-save")
    assert "Another program" in operator.question().text.text()
    series.files.keep_unsaved()
    choose(operator, series, series.series_menu, "series-new")
    operator.click("discard")
    assert not settled(operator, review).rows
    choose(operator, series, series.series_menu, "series-recover")
    assert column(settled(operator, review).table, 1) == ["a"]
    assert series.session.modified and "edited meanwhile" in typed.read_text("utf-8")
