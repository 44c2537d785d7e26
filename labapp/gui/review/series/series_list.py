"""The list of the series' tests, which are compared and to which a fatigue curve is fitted."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtWidgets import QCheckBox, QHeaderView, QWidget

from labapp.api.series.opening import SeriesTest
from labapp.files.record.reader import is_record
from labapp.files.series.draft import SeriesDraft
from labapp.files.series.series import SeriesFigure
from labapp.files.tables.settings import ImportSettings
from labapp.gui.review.export_queue import ExportQueue
from labapp.gui.review.file_dialogs import ask_for_tests
from labapp.gui.review.importing.opening import OpenedTest
from labapp.gui.review.progress import JobProgress
from labapp.gui.review.series.figures_dialog import SeriesFiguresDialog
from labapp.gui.review.series.file_menu import SeriesMenu, ask_text
from labapp.gui.review.series.session import SeriesSession
from labapp.gui.review.series.table_fields import ListedTest, list_fields
from labapp.gui.shell.app_context import AppContext
from labapp.gui.widgets.basic import button, card, column, menu_button, plain_tip, row
from labapp.gui.widgets.tables import table_of
from labapp.wording import _


class SeriesList(QWidget):
    """The comparison table, with the buttons that build the series.

    ``test_wanted`` asks Review to open a file with its settings. What the user then adjusts in that
    test goes into the series, and so does what is adjusted in an open test that was added to it.
    """

    test_wanted = Signal(str, object)

    def __init__(self, context: AppContext, exports: ExportQueue) -> None:
        super().__init__()
        self._exports, self.activity = exports, JobProgress("cancel-adding", 3)
        self.session = SeriesSession(self.activity)
        self.files = SeriesMenu(self, self.session, context, exports)
        self._open: OpenedTest | None = None
        self._linked: tuple[Path, str | None] | None = None
        self.table = table_of(
            _("Comparison"), *list_fields(), tone=lambda row: "plain" if row.test else "alarm"
        )
        self.read_alike = QCheckBox(_("Read data files as the ope&n test"))
        self.read_alike.setObjectName("read-alike")
        self.read_alike.setToolTip(
            _("With its columns, units, signs, specimen, gate and load drop.")
        )
        self._add_open = button(_("Add the &open test"), "add-open", self.add_open)
        self._remove = button(_("Re&move"), "remove-test", self._remove_chosen)
        self._give = button(
            _("Give the open test's specimen"), "give-specimen", self._give_specimen
        )
        self._give.setToolTip(_("To the selected tests, or else to those that have no specimen."))
        self._export = button(_("Save the ta&ble…"), "save-comparison", self.files.ask_table)
        self._test_button, self.test_menu = menu_button(_("Selected"), "test-menu")
        self._series_button, self.series_menu = menu_button(_("Series"), "series-menu")
        add = button(_("A&dd tests…"), "add-tests", self._browse)
        building = (add, self._add_open, self._remove, self._test_button, self._give)
        buttons = row(*building, self.read_alike, None, self._export, self._series_button, gap=6)
        self.setLayout(column(self.activity, (card(column(buttons, self.table, edge=7)), 1)))
        self.table.selectionModel().selectionChanged.connect(self._enable_buttons)
        self.table.doubleClicked.connect(self._open_in_replay)
        self.test_menu.aboutToShow.connect(self._fill_test_menu)
        self.series_menu.aboutToShow.connect(lambda: self.files.fill(self.series_menu))
        self.activity.job.busy_changed.connect(self._enable_buttons)
        self.session.changed.connect(self._show)
        self._enable_buttons()

    @property
    def tests(self) -> Sequence[SeriesTest]:
        """The tests that could be read."""
        return self.session.opened.tests

    @property
    def rows(self) -> Sequence[ListedTest]:
        """Every test of the series, as the table lists it."""
        return self.table.content.rows

    @property
    def chosen(self) -> list[int]:
        """The indices of the selected rows."""
        return [index.row() for index in self.table.selectionModel().selectedRows()]

    def show_open(self, opened: OpenedTest | None) -> None:
        """Set the test that is open in Review, and follow its changes if it is linked."""
        before, self._open = self._open, opened
        if opened is not None and self._linked == _identity(opened):
            if opened.reading.settings != self._listed():
                self.add_open()
            elif before and _has_ended_or_grown(before, opened):
                self.session.change()
        self._enable_buttons()

    def unlink(self) -> None:
        """Stop following the open test, as another file or series is opened."""
        self._linked = None

    def add_open(self) -> None:
        """Add the open test as it is adjusted, or give its settings to its entry."""
        if self._open is not None:
            self._linked, settings = _identity(self._open), self._open.reading.settings
            file = Path(self._open.reading.file)
            self.session.change(lambda draft: draft.with_test(file, settings))

    def add_files(self, files: Sequence[str]) -> None:
        """Read and add files. A file that is refused is reported, and the others are added."""
        self.session.add(
            [(Path(f), ImportSettings() if is_record(f) else self._alike()) for f in files]
        )

    def ask_figure(self, first: SeriesFigure) -> None:
        """Open the dialog of the series' figures, with this one as a new figure."""
        dialog = SeriesFiguresDialog(self, self.session, first)
        dialog.chosen.connect(self._exports.write)
        dialog.show()

    def _listed(self) -> ImportSettings | None:
        """The settings with which the series lists the open test; None if it does not."""
        index = self._open and self.session.draft.index_of(*_identity(self._open))
        return self.session.draft.series.tests[index].settings if isinstance(index, int) else None

    def _to_get_specimen(self) -> list[int]:
        """The selected tests, or else those without a specimen, if it would change."""
        if self._open is None or (specimen := self._open.dataset.specimen) is None:
            return []
        own = {at: row.test.dataset.specimen for at, row in enumerate(self.rows) if row.test}
        wanted = self.chosen or [at for at in own if own[at] is None]
        return [at for at in wanted if at in own and own[at] != specimen]

    def _give_specimen(self) -> None:
        assert self._open is not None
        specimen, indices = self._open.dataset.specimen, self._to_get_specimen()

        def give(draft: SeriesDraft) -> SeriesDraft:
            for index in indices:
                settings = replace(draft.series.tests[index].settings, specimen=specimen)
                draft = draft.with_settings(index, settings)
            return draft

        self.unlink()
        self.session.change(give)

    def _alike(self) -> ImportSettings:
        if self._open is None or not self.read_alike.isChecked():
            return ImportSettings()
        own = self._open.reading.settings
        # A trim, an offset, a second file and a load drop set by hand belong to one test alone.
        return replace(
            own,
            deformation=replace(own.deformation, offset=0.0),
            force=replace(own.force, offset=0.0),
            trim=None,
            drop_at="auto",
            force_file=None,
            specimen=own.specimen or self._open.dataset.specimen,
        )

    def _browse(self) -> None:
        beside = Path(self._open.reading.file) if self._open else self.session.file
        ask_for_tests(self, beside.parent, self.add_files)

    def _remove_chosen(self) -> None:
        chosen = self.chosen
        self.unlink()
        self.session.change(lambda draft: draft.without_tests(chosen))

    def _fill_test_menu(self) -> None:
        index, menu = self.chosen[0], self.test_menu
        entry = self.rows[index].entry

        def set_fit(counted: bool) -> None:
            keys = {"fit": None if counted else False}
            self.session.change(lambda draft: draft.with_test_keys(index, keys))

        def label(text: str) -> None:
            self.session.change(lambda draft: draft.with_label(entry.label, text))

        menu.clear()
        ask_label = partial(ask_text, self, _("The test's label"), entry.label, label)
        menu.addAction(_("&Label…"), ask_label).setObjectName("test-label")
        replay = partial(self._open_in_replay, self.table.content.index(index, 0))
        menu.addAction(_("&Open in Replay, to adjust it"), replay).setObjectName("test-open")
        fit = menu.addAction(_("Count it in the &fatigue curve"))
        fit.setObjectName("test-fit")
        fit.setCheckable(True)
        fit.setChecked(entry.in_fit)
        fit.toggled.connect(set_fit)

    def _open_in_replay(self, index: QModelIndex) -> None:
        entry = self.rows[index.row()].entry
        self.test_wanted.emit(str(entry.file), entry.settings)
        self._linked = None if entry.problems else (entry.file, entry.settings.sheet)

    def _show(self) -> None:
        read = {test.label: test for test in self.tests}
        entries = enumerate(self.session.draft.series.tests, 1)
        self.table.show_rows([ListedTest(n, entry, read.get(entry.label)) for n, entry in entries])
        header = self.table.horizontalHeader()
        for index, field in enumerate(self.table.content.fields):
            if not field.words:
                header.setSectionResizeMode(index, QHeaderView.ResizeMode.ResizeToContents)
        self._enable_buttons()

    def _enable_buttons(self) -> None:
        session, ready = self.session, not self.activity.job.busy
        new = self._open is not None and self._open.reading.settings != self._listed()
        self._add_open.setEnabled(new)
        self.read_alike.setEnabled(self._open is not None)
        self._give.setEnabled(ready and bool(self._to_get_specimen()))
        self._remove.setEnabled(ready and bool(self.chosen))
        self._test_button.setEnabled(ready and len(self.chosen) == 1)
        self._export.setEnabled(bool(self.tests))
        self._series_button.setText(_("Series") + " *" * session.modified)
        self._series_button.setToolTip(plain_tip(str(session.draft.path or "")))


def _has_ended_or_grown(before: OpenedTest, now: OpenedTest) -> bool:
    """Whether the record was finished or amended. One that is running is not read again."""
    return not now.running and (before.running or before.reading.size != now.reading.size)


def _identity(test: OpenedTest) -> tuple[Path, str | None]:
    return Path(test.reading.file), test.reading.settings.sheet
