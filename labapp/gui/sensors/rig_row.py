"""The row of the rig editor that names the rig's sensor library."""

from PySide6.QtWidgets import QWidget

from labapp.gui.rig_setup.draft import RigDraft
from labapp.gui.rig_setup.fields import Fields
from labapp.gui.shell.app_context import AppContext
from labapp.gui.widgets import dialogs
from labapp.gui.widgets.basic import button, label, row
from labapp.wording import _

_KEY = ("sensor_library",)


class LibraryRow(QWidget):
    """The library's path, with buttons to choose its file and to edit it."""

    def __init__(self, draft: RigDraft, context: AppContext) -> None:
        super().__init__()
        self._draft, self._context, self._fields = draft, context, Fields(draft)
        path = self._fields.text(_KEY, _("None: each channel has its own calibration"))
        path.setAccessibleName(_("Sensor library"))
        choose = button(_("File…"), "library-file", self._browse)
        edit = button(_("Edit the library…"), "edit-library", self._edit)
        self.setLayout(row(label(_("Sensor library"), "muted"), (path, 1), choose, edit))

    def show_draft(self) -> None:
        """Show the path as the text has it now."""
        self._fields.show()

    def _browse(self) -> None:
        def choose(file: str) -> None:
            self._draft.set(_KEY, self._draft.reference(file))

        dialogs.choose_yaml(self, _("Sensor library"), choose, self._draft.snapshot.folder)

    def _edit(self) -> None:
        named = self._draft.partial_rig.word(*_KEY).replace("\\", "/")
        file = str(self._draft.snapshot.folder / named) if named else None
        self._context.sensor_library_wanted.emit(file)
