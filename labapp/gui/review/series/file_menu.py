"""The Series menu of Review: opens and saves a series, and writes its report and figures."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import QFileDialog, QLineEdit, QMenu, QWidget

from labapp.api.series import writing
from labapp.api.series.opening import OpenedSeries, open_series
from labapp.domain.input_errors import InputError
from labapp.files.lab_details import remembered_lab
from labapp.files.languages import LANGUAGES, in_language
from labapp.files.series.draft import SeriesDraft
from labapp.files.series.figure_keys import LONGEST_TEXT
from labapp.files.series.series import Series
from labapp.gui.review.export_queue import ExportQueue
from labapp.gui.review.figure_dialog import MATPLOTLIB_LOCK
from labapp.gui.review.file_dialogs import TABLES, ask_save_path, suggested_path
from labapp.gui.review.series.session import SeriesSession
from labapp.gui.shell.app_context import AppContext
from labapp.gui.widgets import dialogs
from labapp.gui.widgets.basic import button
from labapp.gui.widgets.dialogs import Then
from labapp.gui.widgets.jobs import ReportProgress
from labapp.wording import Message, _

_UNSAVED_TEXT, _UNSAVED_PATH = "review/unsaved-series", "review/unsaved-series-path"


class SeriesMenu(QObject):
    """Fills the menu, and carries out its entries. No change is dropped without a question."""

    def __init__(
        self, page: QWidget, session: SeriesSession, context: AppContext, exports: ExportQueue
    ) -> None:
        super().__init__(page)
        self._page, self._session, self._context, self._exports = page, session, context, exports
        self._discarded: SeriesDraft | None = None

    def fill(self, menu: QMenu) -> None:
        """Fill the menu for the series as it stands."""
        session = self._session
        ready = not session.busy
        has_tests = ready and bool(session.opened.tests)
        has_figures = has_tests or (ready and bool(session.draft.series.figures))

        def add(name: str, text: str, act: Callable[[], object], enabled: bool = True) -> None:
            action = menu.addAction(text, lambda: act())
            action.setObjectName(f"series-{name}")
            action.setEnabled(enabled)

        menu.clear()
        add("new", _("&New series"), partial(self._replace, SeriesDraft))
        add("open", _("&Open…"), self._browse)
        add("recover", _("Reco&ver the unsaved series"), self._recover, bool(self._unsaved().text))
        add("reread", _("Read the tests a&gain"), self._reread, ready)
        menu.addSeparator()
        add("name", _("Na&me…"), self._ask_name, ready)
        add("save", _("&Save"), self.save, ready)
        add("save-as", _("Save &as…"), self._save_as, ready)
        menu.addSeparator()
        for code, name in LANGUAGES.items():
            text = _("Report ({language})…").format(language=name)
            add(f"report-{code}", text, partial(self._ask_report, code), has_figures)
        add(
            "amplitudes",
            _("&Table of amplitudes…"),
            partial(self.ask_table, "amplitudes"),
            has_tests,
        )
        add("curves", _("Table of fatigue &curves…"), partial(self.ask_table, "curves"), has_tests)
        for ending in (".pdf", ".svg", ".png"):
            text = _("All figures, as {format} files…").format(format=ending[1:].upper())
            add(f"figures-{ending[1:]}", text, partial(self._ask_folder, ending), has_figures)

    def open_file(self, file: str) -> None:
        """Open a series file."""
        self._context.remember(file)
        self._replace(partial(SeriesDraft.read, Path(file)))

    def save(self, then: Then = lambda: None) -> None:
        """Save the series, and call ``then`` if that succeeds.

        It asks for a name if the series has none, and if the file has changed.
        """
        if (path := self._session.draft.path) is None:
            self._save_as(then)
        elif self._session.saved.matches_file():
            self._save(path, then)
        else:
            text = _("Another program has changed {file}. Saving replaces those changes.")
            answers: list[dialogs.Answer] = [
                ("replace", _("&Replace"), partial(self._save, path, then)),
                ("save-as", _("Save &as…"), partial(self._save_as, then)),
            ]
            dialogs.ask(self._page, _("The file has changed"), text.format(file=path), answers)

    def ask_table(self, table: writing.SeriesTable | None = None) -> None:
        """Ask where to write a table; with none named, the tests, or all in a workbook."""
        opened, name = self._session.opened, self._name(table or "comparison")
        self._exports.ask(
            _("Comparison"),
            name,
            TABLES,
            lambda out, _report: writing.write_table(opened, out, table),
        )

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Ask before the window closes on unsaved work. A running test's question comes first."""
        if event.type() != QEvent.Type.Close or self._context.test.in_control:
            return False
        if not self._has_work() or self._session.draft == self._discarded:
            return False
        window = self._page.window()

        def discard() -> None:
            self._discarded = self._session.draft
            window.close()

        event.ignore()
        self._context.workspace_wanted.emit("review")
        self._ask_to_save(window.close, discard)
        return True

    def keep_unsaved(self) -> None:
        """Keep unsaved work in the settings, as the window closes."""
        if self._has_work():
            draft = self._session.draft
            self._context.settings.setValue(_UNSAVED_TEXT, draft.text)
            self._context.settings.setValue(_UNSAVED_PATH, str(draft.path or ""))

    def _has_work(self) -> bool:
        """Whether there are changes to lose. One test that was merely looked at is none."""
        series = self._session.draft.series
        built = self._session.draft.path or series.figures or len(series.tests) > 1
        return self._session.modified and bool(built)

    def _unsaved(self) -> SeriesDraft:
        path = self._context.text(_UNSAVED_PATH)
        return SeriesDraft(self._context.text(_UNSAVED_TEXT), Path(path) if path else None)

    def _recover(self) -> None:
        self._replace(partial(SeriesDraft, (kept := self._unsaved()).text, kept.path), False)

    def _replace(self, read: Callable[[], SeriesDraft], in_file: bool = True) -> None:
        replace = partial(self._session.open, read, in_file)
        if self._has_work():
            self._ask_to_save(replace, replace)
        else:
            replace()

    def _ask_to_save(self, after_saving: Then, discard: Then) -> None:
        answers: list[dialogs.Answer] = [
            ("save-first", _("&Save"), partial(self.save, after_saving)),
            ("discard", _("&Discard the changes"), discard),
        ]
        text = _("The series has changes that are not saved.")
        dialogs.ask(self._page, _("Save your changes?"), text, answers)

    def _reread(self) -> None:
        if (path := self._session.draft.path) and not self._session.modified:
            self._session.open(partial(SeriesDraft.read, path))
        else:
            self._session.change()

    def _browse(self) -> None:
        dialogs.choose_yaml(self._page, _("Series"), self.open_file, self._session.file.parent)

    def _ask_name(self) -> None:
        def name(text: str) -> None:
            self._session.change(lambda draft: draft.with_value(("name",), text))

        ask_text(self._page, _("The name of the series"), self._session.draft.series.name, name)

    def _save_as(self, then: Then = lambda: None) -> None:
        name = self._session.file.with_suffix("")
        ask_save_path(self._page, _("Series"), name, [".yaml"], partial(self._save, then=then))

    def _save(self, path: Path, then: Then) -> None:
        try:
            self._session.save(path)
        except InputError as error:
            self._exports.refuse(error)
            return
        if self._unsaved().path == path.absolute():
            self._context.settings.remove(_UNSAVED_TEXT)
        self._context.remember(path)
        self._context.status_message.emit(_("Saved: {file}").format(file=path))
        then()

    def _name(self, what: str) -> Path:
        return suggested_path(str(self._session.file), what)

    def _ask_report(self, language: str) -> None:
        writer = partial(_write_report, self._session.draft.series, language)
        self._exports.ask(_("Report"), self._name("report"), (".pdf", ".docx", ".html"), writer)

    def _ask_folder(self, ending: str) -> None:
        writer = partial(_write_figures, self._session.opened, ending)
        title = _("The folder for the figures and their numbers")
        chooser = QFileDialog(self._page.window(), title, str(self._session.file.parent))
        chooser.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        chooser.setFileMode(QFileDialog.FileMode.Directory)
        chooser.fileSelected.connect(lambda folder: self._exports.write(Path(folder), writer))
        dialogs.show_chooser(chooser)


def ask_text(parent: QWidget, title: str, text: str, chosen: Callable[[str], object]) -> None:
    """Ask for one line of text, which may not be empty."""
    dialog = dialogs.FormDialog(parent, title)
    line = QLineEdit(text, maxLength=LONGEST_TEXT)
    line.setObjectName("typed-text")

    def accept() -> None:
        if typed := line.text().strip():
            chosen(typed)
            dialog.accept()

    line.returnPressed.connect(accept)
    dialog.fill(line, answers=[button(_("OK"), "accept-text", accept, True)], decline=_("Cancel"))
    dialog.show()


def _write_report(
    series: Series, language: str, out: Path, report: ReportProgress
) -> Sequence[Message]:
    with in_language(language):
        opened = open_series(series, lambda fraction: report(fraction / 2))
        with MATPLOTLIB_LOCK:
            return writing.write_report(
                opened, out, remembered_lab(), lambda fraction: report((1 + fraction) / 2)
            )


def _write_figures(
    opened: OpenedSeries, ending: str, folder: Path, report: ReportProgress
) -> Sequence[Message]:
    with MATPLOTLIB_LOCK:
        return writing.write_figures(opened, folder, (ending, ".csv"), report)[1]
