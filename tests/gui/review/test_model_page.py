from tests.gui.driving import column, plastic_loops, save_csv
from tests.gui.reviewing import answer_chooser


def test_several_tests_are_fitted_together_and_the_worst_is_shown_first(operator, tmp_path):
    tips = [10, -10, 10, -10, 0]
    review = operator.review(save_csv(tmp_path / "a.csv", *plastic_loops(tips, compression=300.0)))
    save_csv(tmp_path / "b.csv", *plastic_loops(tips, compression=390.0))
    review.show_page("model")
    operator.pick("model", "Bilinear")
    operator.click("fit-with-others")
    answer_chooser(operator, tmp_path / "a.csv", tmp_path / "b.csv")
    operator.click("fit-model")
    page = review.model
    operator.wait(lambda: page.fit)
    assert column(page.tests, 0) == ["▲ a.csv", "▲ b.csv"]
    assert (page.beta_error.value, page.beta_error.tone) == ("−0.300", "warning")
    assert "b.csv: Poor fit" in page.activity.notices.text()
    page.tests.selectRow(0)
    assert (page.beta_error.note, page.beta_error.tone) == ("1.000 for 1.000", "plain")
    operator.click("fit-alone")
    assert not operator.can("save-model")
    operator.click("fit-model")
    operator.wait(lambda: page.fit)
    assert (len(page.fit.tests), page.peak_error.tone) == (1, "plain")
