"""The dialog that shakes a structure with many motions at many levels."""

from functools import partial
from operator import itemgetter
from pathlib import Path
from typing import Any

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QWidget

from labapp.api.design.response_study import respond_to_typed
from labapp.api.design.response_table import ResponseTable
from labapp.domain.input_errors import InputError
from labapp.gui.design.draft import Draft
from labapp.gui.design.form import Form
from labapp.gui.design.parts import Part
from labapp.gui.review.file_dialogs import TABLES, ask_for_tests, ask_save_path
from labapp.gui.review.importing.window_wording import word_messages, word_problems
from labapp.gui.review.progress import JobProgress
from labapp.gui.widgets import dialogs
from labapp.gui.widgets.basic import button, caption, card, choices, column, label, row, scrolling
from labapp.gui.widgets.error_display import ErrorDisplay
from labapp.gui.widgets.tables import Field, Table
from labapp.gui.widgets.theme import Tone
from labapp.planning.file_keys import by_name
from labapp.planning.steps.general_kinds import STEPS
from labapp.wording import _

_KEYS = by_name(STEPS["response"].keys)
_STRUCTURE = Part((), "", (_KEYS["structure"],))
_READING = Part((), "", itemgetter("component", "column", "unit", "dt", "encoding")(_KEYS))
_USUAL_LEVELS = {"pgv": "25 50 75", "pga": "200 400 600", "factor": "0.5 1 1.5"}


class StudyDialog(dialogs.Dialog):
    """A list of motions and levels, and the table of peak drift and damage that they give.

    It starts from the Earthquake page's ``keys``. Choosers start in ``folder``.
    """

    def __init__(self, parent: QWidget, keys: Draft, folder: Path) -> None:
        super().__init__(parent, _("Many motions"))
        self.found: ResponseTable | None = None
        self._folder, self.draft = folder, Draft("protocol", self)
        self.draft.begin(keys.text)
        self.structure, self._reading = Form(self.draft), Form(self.draft)
        given = keys.root and keys.root.at("motion")
        self.motions = QPlainTextEdit(tabChangesFocus=True)
        self.motions.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.motions.setPlaceholderText(_("A file, a folder or artificial:3 on each line"))
        self.motions.setPlainText(given.text if given and given.kind == "scalar" else "")
        kinds = [(_("PGV [cm/s]"), "pgv"), (_("PGA [gal]"), "pga"), (_("Scale"), "factor")]
        self.scale_by = choices("scale-by", kinds, _("Scale to"))
        self.levels = QLineEdit(_USUAL_LEVELS["pgv"])
        self.levels.setObjectName("levels")
        self.activity, self.problems = JobProgress("cancel-study", 5), ErrorDisplay(4)
        self.table = Table(_("Responses"), self._tone)
        self._save = button(_("Save the table…"), "save-study", self._ask_where)
        self._lay_out()
        self.resize(parent.size() * 0.95)  # over the page only, so that Hold stays in sight
        self.move(parent.mapToGlobal(QPoint()))
        self.scale_by.activated.connect(self._offer_levels)
        self.draft.refused.connect(self.activity.refuse)
        for changed in (self.draft.changed, self.motions.textChanged, self.levels.textChanged):
            changed.connect(self._clear)
        self.finished.connect(self.activity.job.cancel)
        self._clear()

    def add_motions(self, files: list[str]) -> None:
        """Append files to the list of motions."""
        self.motions.appendPlainText("\n".join(files))

    def _lay_out(self) -> None:
        def browse() -> None:
            ask_for_tests(self, self._folder, self.add_motions, _("Add motions"))

        add = button(_("Add files…"), "add-motions", browse)
        fields = column(
            self.structure,
            row(caption(_("Motions"), self.motions), None, add),
            (card(column(self.motions, edge=3)), 1),
            caption(_("Scale to"), self.levels),
            row(self.scale_by, (self.levels, 1)),
            self._reading,
            gap=5,
        )
        start = button(_("Compute"), "run-study", self._start, primary=True)
        left = card(column(scrolling(fields), row(start, edge=6), edge=4))
        line = self.fontMetrics().height()
        left.setFixedWidth(line * 21)
        note = _("Each value is the greatest of all storeys, with its storey in brackets.")
        self._note = label(note, "muted", wrap=True)
        below = row(
            (self._note, 9), None, self._save, button(_("Close"), "close-study", self.reject)
        )
        right = column(self.problems, self.activity, (card(column(self.table, edge=6)), 1), below)
        self.setLayout(row(left, (right, 1), edge=10))
        start.setDefault(True)

    def _offer_levels(self) -> None:
        self.levels.setText(_USUAL_LEVELS[self.scale_by.currentData()])

    def _clear(self) -> None:
        """Drop the table, which no longer matches the fields."""
        self.structure.show_part(_STRUCTURE)
        self._reading.show_part(_READING)
        self.activity.job.cancel()
        self.activity.warn([])
        self.problems.clear()
        self.found = None
        self.table.set_fields(())
        self._note.hide()
        self._save.setEnabled(False)

    def _start(self) -> None:
        self._clear()
        typed = (self.motions.toPlainText(), self.scale_by.currentData(), self.levels.text())
        work = partial(respond_to_typed, self.draft.text, *typed)
        self.activity.start(_("Computing…"), work, self._show)

    def _show(self, found: ResponseTable) -> None:
        self.found = found
        titles, *rows = found.summary()
        titles = [title.replace(" [", "\n[") for title in titles]
        self.table.set_fields(
            [Field(title, itemgetter(at), words=at == 0) for at, title in enumerate(titles)]
        )
        self.table.show_rows([[*cells, run] for cells, run in zip(rows, found.runs, strict=True)])
        self.table.resizeColumnsToContents()
        if found.problems:
            self.problems.show_lines(word_problems(InputError(*found.problems)), "alarm")
        self.activity.warn(word_messages(found.warnings))
        self._note.setVisible(any(len(run.members) > 1 for run in found.runs))
        self._save.setEnabled(True)

    @staticmethod
    def _tone(cells: list[Any]) -> Tone:
        return "plain" if cells[-1].result == "done" else "alarm"

    def _ask_where(self) -> None:
        def save(out: Path) -> None:
            try:
                if self.found is not None:
                    self.found.write(out)
            except InputError as error:
                dialogs.ask(self, _("The file was not saved"), str(error))

        ask_save_path(self, _("Save the table"), self._folder / "responses", TABLES, save)
