import csv

from labapp.gui.design.study_dialog import StudyDialog
from tests.cli.test_respond_table import STATIC, UNDAMPED, step_motion
from tests.gui.driving import column
from tests.gui.reviewing import answer_chooser, type_into, visible


def test_many_motions_give_a_table_that_is_saved_and_cleared_by_an_edit(operator, tmp_path):
    (tmp_path / "s.yaml").write_text(UNDAMPED, "utf-8")
    (tmp_path / "bad.csv").write_text("<b>no</b>", "utf-8")
    design = operator.window.show_workspace("design")
    design.earthquake.take_structure(str(tmp_path / "s.yaml"))
    design.show_page(design.earthquake)
    operator.click("many-motions")
    dialog = visible(operator, StudyDialog)
    dialog.motions.clear()
    operator.click("add-motions")
    answer_chooser(operator, step_motion(tmp_path / "a.csv", 1), tmp_path / "bad.csv")
    operator.pick("scale-by", "PGA [gal]")
    type_into(operator, "levels", "100 300")
    operator.click("run-study")
    operator.wait(lambda: dialog.found)
    assert column(dialog.table, 0) == ["a.csv", "a.csv", "bad.csv"]
    assert column(dialog.table, 4) == [f"{2 * STATIC:.1f}", f"{6 * STATIC:.1f}", "not run"]
    assert "bad.csv" in dialog.problems.text()
    operator.click("save-study")
    answer_chooser(operator, tmp_path / "t.csv")
    rows = csv.DictReader((tmp_path / "t.csv").read_text("utf-8-sig").splitlines())
    assert [row["result"] for row in rows] == ["done", "done", "failed"]
    type_into(operator, "levels", "200")
    assert (column(dialog.table, 0), operator.can("save-study")) == ([], False)
    operator.click("close-study")
