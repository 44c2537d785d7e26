"""Saves a draft: asks where, and asks before any changes would be lost."""

import os
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from labapp.domain.input_errors import InputError
from labapp.files.file_io import read_text
from labapp.files.folders import records_folder
from labapp.files.yaml.tree import LARGEST_FILE
from labapp.gui.design.draft import Draft
from labapp.gui.shell.app_context import AppContext
from labapp.gui.widgets import dialogs
from labapp.gui.widgets.dialogs import Then
from labapp.wording import _


class DraftSaver(QObject):
    """Saves one draft, and asks before its changes or another program's would be lost."""

    def __init__(self, draft: Draft, context: AppContext, page: QWidget) -> None:
        super().__init__(page)
        self._draft, self._context, self._page = draft, context, page

    def confirm_unsaved(self, then: Then) -> None:
        """Call ``then`` at once, or after the user has saved or discarded the changes."""
        if not self._draft.modified:
            then()
            return

        def discard() -> None:
            self._draft.begin(self._draft.saved_text, self._draft.path)
            then()

        answers: list[dialogs.Answer] = [
            ("save-first", _("&Save"), lambda: self.save(then)),
            ("discard", _("&Discard the changes"), discard),
        ]
        text = _("“{name}” has changes that are not saved.").format(name=self._draft.name)
        dialogs.ask(self._page, _("Save your changes?"), text, answers)

    def save(self, then: Then | None = None) -> None:
        """Save, under a new name if the file is new or bundled."""
        path = self._draft.own_path
        if path is None:
            self.save_as(then)
        elif on_disk(path) not in (None, self._draft.saved_text):
            text = _("Another program has changed “{name}” since it was opened here.")
            answers: list[dialogs.Answer] = [
                ("replace", _("&Replace it"), lambda: self._write(path, then)),
                ("keep-both", _("Save &as…"), lambda: self.save_as(then)),
            ]
            dialogs.ask(self._page, _("The file has changed"), text.format(name=path.name), answers)
        else:
            self._write(path, then)

    def save_as(self, then: Then | None = None) -> None:
        """Ask for a name, and save."""
        name = self._draft.path.name if self._draft.path else f"{self._draft.kind}.yaml"
        kinds = _("YAML files (*.yaml *.yml)")
        start = self._draft.own_path or last_folder(self._context) / name
        ask_where(self._page, kinds, start, (".yaml", ".yml"), lambda path: self._write(path, then))

    def once_saved(self, then: Then) -> None:
        """Call ``then`` when the file on disk equals the text, saving first if needed."""
        own = self._draft.own_path
        changed_on_disk = own and on_disk(own) != self._draft.saved_text
        if self._draft.modified or self._draft.path is None or changed_on_disk:
            self.save(then)
        else:
            then()

    def reload_if_changed(self) -> None:
        """Load what another program has saved, unless there are unsaved changes here."""
        own = self._draft.own_path
        text = on_disk(own) if own else None
        if text is not None and text != self._draft.saved_text and not self._draft.modified:
            self._draft.saved_text = text
            self._draft.edit(lambda old: text)

    def _write(self, path: Path, then: Then | None) -> None:
        try:
            self._draft.save(path)
        except InputError as error:
            dialogs.ask(self._page, _("The file was not saved"), str(error))
            return
        self._remember()
        self._context.status_message.emit(_("Saved: {file}").format(file=path))
        if then is not None:
            then()

    def _remember(self) -> None:
        if path := self._draft.own_path:
            self._context.remember(path)
            self._context.settings.setValue("design/folder", str(path.parent))


def on_disk(path: Path) -> str | None:
    """Return a file's text, or None if it cannot be read."""
    try:
        return read_text(path, LARGEST_FILE)
    except InputError:
        return None


def last_folder(context: AppContext) -> Path:
    """Where the user last opened or saved a file here."""
    folder = Path(context.text("design/folder") or records_folder())
    return folder if folder.is_dir() else Path.home()


def ask_where(
    page: QWidget,
    kinds: str,
    start: Path,
    endings: tuple[str, ...],
    write: Callable[[Path], object],
) -> None:
    """Ask where to save, then call ``write``.

    A name without one of ``endings`` gets the first of them, so that no record is overwritten.
    """

    def chosen(file: str) -> None:
        path = Path(file)
        if path.suffix.lower() not in endings:
            path = path.with_name(path.name + endings[0])
            if os.path.exists(path):  # noqa: PTH110 - Path.exists raises for a long name
                text = _("“{name}” exists already.").format(name=path.name)
                replacing = ("replace", _("&Replace it"), lambda: write(path))
                dialogs.ask(page, _("Replace the file?"), text, [replacing])
                return
        write(path)

    dialogs.choose_file(page, _("Save as"), [kinds], chosen, start, saving=True, replaces=True)
