"""Opens a file that was chosen, dropped or named, and resumes the test of a record."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from labapp.files.folders import records_folder
from labapp.gui.shell.app_context import AppContext
from labapp.gui.shell.workspaces import PHOTO_ENDINGS, WorkspaceStack, kind_of, workspace_for
from labapp.gui.widgets import dialogs
from labapp.wording import _

if TYPE_CHECKING:
    from labapp.gui.connection.resuming import Resumer


class FileOpener(QObject):
    """Hands each file to the workspace that suits it."""

    def __init__(self, window: QWidget, context: AppContext, workspaces: WorkspaceStack) -> None:
        super().__init__(window)
        self._window, self._context, self._workspaces = window, context, workspaces
        self._resumer: Resumer | None = None
        context.file_wanted.connect(self.open_file)
        context.browse_wanted.connect(self.browse)
        context.resume_wanted.connect(self.resume)

    def open_file(self, file: str) -> None:
        """Open a file. An import file is tried on the data file that is open."""
        if kind_of(file) == "sensors":
            self._context.sensor_library_wanted.emit(file)
            return
        workspace = self._workspaces.show_workspace(workspace_for(file, self._workspaces.front))
        if kind_of(file) != "import":
            workspace.open_file(file)
            return
        from labapp.gui.review.workspace import ReviewWorkspace

        if not (isinstance(workspace, ReviewWorkspace) and workspace.use_import(file)):
            text = _("It says how to read a data file. Open the data file first, then this one.")
            dialogs.ask(self._window, _("This is an import file"), text)

    def open_dropped(self, files: list[str]) -> None:
        """Add the photos among these files to the running test, and open the others."""
        photos = [file for file in files if Path(file).suffix.lower() in PHOTO_ENDINGS]
        if photos and "photo" in self._context.test.allowed:
            self._context.photos_dropped.emit(photos)
        elif photos:
            text = _("To add a photo to a finished test, open its record and press Amend.")
            self._context.status_message.emit(text)
        for file in files:
            if file not in photos:
                self.open_file(file)

    def browse(self) -> None:
        """Ask for a file, and open it."""
        recent = self._context.recent()
        patterns = "*.labrec *.csv *.tsv *.txt *.dat *.out *.asc *.lvm *.xlsx *.xls *.tdms *.mat"
        patterns += " *.yaml *.yml"
        kinds = _("Records, data files and protocols ({patterns})").format(patterns=patterns)
        start = Path(recent[0]).parent if recent else ""
        dialogs.choose_file(self._window, _("Open"), [kinds], self.open_file, start)

    def resume(self, record: str) -> None:
        """Resume the unfinished test of this record. The rig holds until the operator confirms."""
        from labapp.gui.connection.resuming import Resumer

        if self._context.test.in_control:
            self._context.status_message.emit(
                _("A test is running. Finish it before you resume another.")
            )
            return
        self._resumer = self._resumer or Resumer(self._window, self._context)
        self._resumer.resume(Path(record).absolute())

    def browse_to_resume(self) -> None:
        """Ask for a record, and resume its test."""
        start = next(iter(self._context.unfinished()), "") or records_folder()
        kinds = [_("Records (*.labrec)")]
        dialogs.choose_file(self._window, _("Resume a test"), kinds, self.resume, start)
