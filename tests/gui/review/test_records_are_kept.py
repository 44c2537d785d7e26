"""Nothing that the window saves can replace a record, whatever the record is called."""

import pytest
from PySide6.QtWidgets import QFileDialog

from labapp.gui.review.figure_dialog import FigureDialog
from tests.gui.driving import plastic_loops
from tests.gui.reviewing import choose_export, visible, write_record


@pytest.fixture
def record_named(tmp_path):
    """Makes records, and checks at the end that each is as it was."""
    made = {}

    def make(name):
        path = write_record(tmp_path / name, *plastic_loops([2, -2, 10, -10, 0]))
        made[path] = path.read_bytes()
        return path

    yield make
    assert {path: path.read_bytes() for path in made} == made


def replace_file(operator, path):
    """Choose a file in the open chooser, as if its own question had been answered with yes."""
    operator.wait(lambda: visible(operator, QFileDialog))
    chooser = visible(operator, QFileDialog)
    chooser.reject()
    chooser.fileSelected.emit(str(path))


def test_review_writes_over_no_record(operator, record_named):
    review = operator.review(record_named("open.labrec"))
    endings = {"report": "html", "workbook": "xlsx", "samples": "csv", "import": "yaml"}
    for name, ending in {**endings, "figure": "png"}.items():
        choose_export(review, name)
        if name == "figure":
            operator.wait(lambda: visible(operator, FigureDialog))
        if name in ("figure", "report"):
            operator.click(f"save-{name}")
        replace_file(operator, record_named(f"{name}.{ending}"))
        operator.wait(lambda: not review.exports.job.busy)
        assert f"{name}.{ending}" in review.exports.notices.text()


def test_design_saves_over_no_record(operator, record_named):
    operator.window.show_workspace("design").files["protocol"].save_as()
    replace_file(operator, record_named("protocol.yaml"))
    assert "record" in operator.question().text.text().rpartition("protocol.yaml")[2]


def test_the_rig_editor_saves_over_no_record(operator, record_named, tmp_path):
    operator.window.set_up_rig("emulated-serial")
    operator.click("save-rig-as")
    replace_file(operator, record_named("rig.yaml"))
    assert "record" in operator.question().text.text().rpartition("rig.yaml")[2]
    operator.question().reject()
    operator.click("save-rig-as")
    replace_file(operator, record_named("test.labrec"))
    assert operator.window.rig_editor.draft.path == tmp_path / "test.labrec.yaml"
