"""The Export menu of Review, and the queue that writes its files in the background."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu

from labapp.api.review.export import TableName, export
from labapp.files.exports.formats import check_target
from labapp.files.series.series import SeriesFigure
from labapp.files.tables.import_file import save_import
from labapp.gui.review.figure_dialog import FigureDialog, FigureSource, FileWriter, source_of
from labapp.gui.review.file_dialogs import TABLES, ask_save_path, suggested_path
from labapp.gui.review.importing.opening import LoadedFile, OpenedTest
from labapp.gui.review.importing.window_wording import word_messages
from labapp.gui.review.progress import JobProgress
from labapp.gui.review.report_dialog import ReportDialog
from labapp.gui.shell.app_context import AppContext
from labapp.gui.widgets.jobs import ReportProgress
from labapp.wording import Message, _


class ExportQueue(JobProgress):
    """Writes exported files one after another in the background, and shows their progress."""

    def __init__(self, context: AppContext) -> None:
        super().__init__("cancel-export")
        self._context = context
        self._waiting_files: list[tuple[Path, FileWriter]] = []
        self.cancel_button.clicked.connect(self._waiting_files.clear)
        self.job.refused.connect(self._drop_waiting_files)

    def ask(self, title: str, name: Path, endings: Sequence[str], writer: FileWriter) -> None:
        """Ask the user where to save a file, then queue it for writing."""
        ask_save_path(self, title, name, endings, lambda out: self.write(out, writer))

    def write(self, out: Path, writer: FileWriter) -> None:
        """Write a file now, or as soon as those before it in the queue are done."""
        if self.job.busy:
            self._waiting_files.append((out, writer))
            return

        def done(warnings: Sequence[Message] | None) -> None:
            self.warn(word_messages(warnings or ()))
            self._context.status_message.emit(_("Saved: {file}").format(file=out))
            if self._waiting_files:
                self.write(*self._waiting_files.pop(0))

        self.start(_("Writing {file}…").format(file=out.name), partial(writer, out), done)

    def fill_menu(self, menu: QMenu, opened: OpenedTest, first: SeriesFigure) -> None:
        """Fill the Export menu with everything that can be exported from one test."""

        def table(name: TableName | None, endings: Sequence[str] = TABLES) -> None:
            offered = suggested_path(opened.dataset.file, name or "results")
            self.ask(_("Export"), offered, endings, partial(_write_table, opened, name))

        entries: list[tuple[str, str, Callable[[], None]]] = [
            ("report", _("&Report…"), partial(self.ask_report, opened)),
            ("figure", _("&Figure…"), partial(self.ask_figure, source_of(opened), first)),
            ("workbook", _("Excel &workbook of everything…"), partial(table, None, [".xlsx"])),
            ("samples", _("&Samples…"), partial(table, "samples")),
            ("cycles", _("&Cycles…"), partial(table, "cycles")),
            ("reversals", _("Re&versals…"), partial(table, "reversals")),
            ("scans", _("Sc&ans…"), partial(table, "scans")),
            ("response", _("&Hybrid response…"), partial(table, "response")),
            ("import", _("&Import file…"), partial(self.ask_import, opened.reading)),
        ]
        has = {"scans": opened.dataset.scans, "response": opened.dataset.responses}
        menu.clear()
        for name, text, act in entries:
            action = menu.addAction(text, act)
            action.setObjectName(f"export-{name}")
            action.setEnabled(bool(has.get(name, True)))

    def ask_report(self, opened: OpenedTest) -> None:
        """Open the dialog of a report's options."""
        dialog = ReportDialog(self, opened)
        dialog.chosen.connect(self.write)
        dialog.show()

    def ask_figure(self, source: FigureSource, first: SeriesFigure) -> None:
        """Open the figure dialog for one test, or for a table of lives."""
        dialog = FigureDialog(self, source, first)
        dialog.chosen.connect(self.write)
        dialog.show()

    def ask_import(self, reading: LoadedFile) -> None:
        """Ask where to save a loaded file's settings as an import file."""
        name = suggested_path(reading.file, "import")
        self.ask(_("Import file"), name, [".yaml"], partial(_write_import, reading))

    def _drop_waiting_files(self) -> None:
        if self._waiting_files:
            names = ", ".join(out.name for out, writer in self._waiting_files)
            self._context.status_message.emit(_("Not saved: {files}").format(files=names))
            self._waiting_files.clear()


def _write_table(
    opened: OpenedTest, name: TableName | None, out: Path, report: ReportProgress
) -> None:
    check_target(out, opened.reading.settings.input_files(opened.reading.file))
    has_samples = name in ("samples", "reversals", None)
    dataset = (
        opened.with_all_channels(lambda fraction: report(0.0)) if has_samples else opened.dataset
    )
    export(dataset, out, name, result=opened.result, progress=report)


def _write_import(reading: LoadedFile, out: Path, report: ReportProgress) -> None:
    check_target(out, reading.settings.input_files(reading.file), (".yaml", ".yml"))
    save_import(out, reading.settings)
