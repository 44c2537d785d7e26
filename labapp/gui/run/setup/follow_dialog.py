"""The dialog that begins to follow a logger's file: its columns, and the specimen."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from labapp.api.review.reading import LoadedTest
from labapp.api.run.follow import ROLE_UNITS, first_rows, rig_for_table
from labapp.api.run.start import RunRequest, new_record_path
from labapp.domain.input_errors import InputError
from labapp.files.tables.column_choice import ColumnGuess
from labapp.files.tables.headings import heading, internal_unit
from labapp.files.tables.settings import ImportSettings, SignalSource
from labapp.files.tables.signals import USUAL_UNITS
from labapp.files.tables.table import Table
from labapp.gui.connection import connecting
from labapp.gui.review.importing.remembered import remember_columns, remembered_columns
from labapp.gui.shell.app_context import AppContext
from labapp.gui.widgets import dialogs
from labapp.gui.widgets.basic import ElidedLabel, button, caption, choices, fill, label
from labapp.gui.widgets.file_chooser import FileChooser
from labapp.gui.widgets.jobs import Job, timer
from labapp.wording import Message, _

_LOOK_AGAIN = 500  # ms
_SILENCES, _USUAL_SILENCE = (1, 10, 60), 10  # min


def follow_a_file(parent: QWidget, context: AppContext) -> None:
    """Ask for the file, and then open the dialog on it."""
    if context.test.in_control:
        context.status_message.emit(_("A test is running. Finish it before you set up another."))
        return
    dialogs.choose_file(
        parent,
        _("The file that the logger is writing"),
        [_("Text files (*.csv *.txt *.dat *.tsv *.lvm *.asc *.log)")],
        lambda file: FollowDialog(parent, context, Path(file)).show(),
        context.text("follow/folder"),
    )


class _ColumnFields:
    """The column, the unit and the sign of the deformation or the force."""

    def __init__(self, role: str, title: str) -> None:
        units = [unit for unit in USUAL_UNITS[role] if internal_unit(unit)[0] == ROLE_UNITS[role]]
        self.column = choices(f"follow-{role}", title=title)
        self.unit = choices(f"follow-{role}-unit", [(unit, unit) for unit in units], _("Unit"))
        self.flip = QCheckBox(_("Reverse the sign"))
        self.column.currentIndexChanged.connect(self._ask_for_unit)
        self._table: Table | None = None

    def offer(self, table: Table, guess: ColumnGuess, earlier: SignalSource) -> None:
        """List the columns, and choose the one that was chosen before, or else the guess."""
        self._table, numeric = table, table.numeric()
        names = (heading(table.columns[i].name, table.columns[i].unit) for i in numeric)
        fill(self.column, ((f"{i + 1}: {name}", i) for i, name in zip(numeric, names, strict=True)))
        known = table.matches(earlier.column) if earlier.column else []
        self.column.setCurrentIndex(self.column.findData(known[0] if known else guess.index))
        self.unit.setCurrentIndex(max(self.unit.findData(earlier.unit), 0))
        self.flip.setChecked(earlier.flip)

    def source(self) -> SignalSource:
        """What is chosen."""
        unit = None if self.unit.isHidden() else self.unit.currentData()
        return SignalSource(str(self.column.currentData() + 1), unit, self.flip.isChecked())

    def _ask_for_unit(self) -> None:
        index = self.column.currentData()
        table = self._table if index is not None else None
        self.unit.setVisible(table is not None and table.columns[index].unit is None)


class FollowDialog(dialogs.ModelessDialog):
    """Shows the columns that labapp has recognised. While the file has no rows, it waits."""

    def __init__(self, parent: QWidget, context: AppContext, file: Path) -> None:
        super().__init__(parent, _("Follow a logger's file"))
        self._context, self._file = context, file
        self._table: Table | None = None
        self.deformation = _ColumnFields("deformation", _("Deformation"))
        self.force = _ColumnFields("force", _("Force"))
        self.specimen = FileChooser("specimen", _("Specimen"), _("None"))
        waits = [(_("After {minutes} min").format(minutes=n), n) for n in _SILENCES]
        self.silence = choices("follow-silence", [*waits, (_("Never"), 0)], _("Warn of no rows"))
        before = context.text("follow/silence")
        usual = self.silence.findData(int(before) if before.isdecimal() else _USUAL_SILENCE)
        self.silence.setCurrentIndex(max(usual, 0))
        self.start = button(_("Start monitoring"), "begin-following", self._start, primary=True)
        self.note = label(role="muted", wrap=True)
        path = ElidedLabel(bold=True)
        path.setText(str(file))
        self.fill(
            path, self._grid(), self.note, self.errors, answers=[self.start], decline=_("Cancel")
        )
        self.start.setDefault(True)
        self._job, self._timer = Job(self), timer(self, _LOOK_AGAIN, self._look, once=True)
        self._job.refused.connect(self.errors.show_error)
        self._job.refused.connect(lambda error: self._timer.start())
        self._show_choice()
        self._look()

    def _grid(self) -> QGridLayout:
        grid = QGridLayout()
        grid.setColumnStretch(1, 1)
        for at, fields in enumerate((self.deformation, self.force)):
            grid.addWidget(caption(fields.column.accessibleName(), fields.column), at, 0)
            for place, field in enumerate((fields.column, fields.unit, fields.flip), 1):
                grid.addWidget(field, at, place)
            fields.unit.hide()
            fields.column.currentIndexChanged.connect(self._show_choice)
        grid.addWidget(caption(_("Specimen"), self.specimen), 2, 0)
        grid.addWidget(self.specimen, 2, 1, 1, 3)
        grid.addWidget(caption(self.silence.accessibleName(), self.silence), 3, 0)
        grid.addWidget(self.silence, 3, 1)
        return grid

    def _look(self) -> None:
        file = self._file
        self._job.start(lambda report: first_rows(file), self._show_table)

    def _show_table(self, table: Table | None) -> None:
        self.errors.clear()
        if table is None:
            self._timer.start()
            return
        self._table, loaded = table, LoadedTest(table)
        earlier, guesses = remembered_columns(loaded) or ImportSettings(), loaded.guesses()
        self.deformation.offer(table, guesses[0], earlier.deformation)
        self.force.offer(table, guesses[1], earlier.force)
        self.start.setFocus()

    def _show_choice(self) -> None:
        chosen = min(self.deformation.column.currentIndex(), self.force.column.currentIndex()) >= 0
        self.start.setEnabled(chosen)
        if self._table is None:
            waiting = Message("follow-no-rows", name=self._file.name)
            note = f"{waiting} {_('Start the logger. Its columns will then appear here.')}"
        elif not chosen:
            note = _("labapp cannot tell which columns are meant. Choose them.")
        else:
            note = _(
                "labapp records every row, from the file's first. It moves nothing, and does not "
                "change the file. With a specimen, it also shows the damage."
            )
        self.note.setText(note)

    def _start(self) -> None:
        if self._table is None or self._context.test.in_control:
            return
        settings = ImportSettings(self.deformation.source(), self.force.source())
        minutes = self.silence.currentData()
        try:
            rig, _assumed = rig_for_table(self._table, settings, 60 * minutes)
        except InputError as error:
            self.errors.show_error(error)
            return
        remember_columns(LoadedTest(self._table), settings)
        context, file = self._context, self._file
        context.settings.setValue("follow/folder", str(file.parent))
        context.settings.setValue("follow/silence", str(minutes))
        request = RunRequest(Path(), None, self.specimen.value, str(rig))
        context.workspace_wanted.emit("run")
        context.test.start(
            lambda: connecting.start(replace(request, out=new_record_path(file.stem)), file.name)
        )
        self.accept()
