"""New and Open for a draft in Design, and the recovery of its unsaved text."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from labapp.files.yaml.spans import quoted
from labapp.files.yaml.values import FORMAT
from labapp.gui.design.draft import Draft
from labapp.gui.design.outline import EXAMPLE_STEP
from labapp.gui.design.saving import DraftSaver, on_disk
from labapp.gui.shell.app_context import AppContext
from labapp.gui.widgets.jobs import timer
from labapp.wording import N_, _

_NEW = {
    "protocol": (
        N_("New test"),
        f"specimen: usami-2010\nrate: 0.5 mm/s\nsteps:\n  - {EXAMPLE_STEP}\n",
    ),
    "specimen": (N_("My specimen"), "kind: brace\n"),
    "structure": (N_("My structure"), "kind: oscillator\ndamping: 5 %\nperiod: 0.5 s\n"),
}


class FileActions(DraftSaver):
    """The file commands of one draft.

    Unsaved text is also kept in the window's settings, and is restored after a crash.
    """

    def __init__(self, draft: Draft, context: AppContext, page: QWidget) -> None:
        super().__init__(draft, context, page)
        self._key = f"design/{draft.kind}"
        self._delay = timer(self, 1000, self.remember_state, once=True)
        self._restore()
        draft.changed.connect(self._remember_soon)
        draft.opened_or_saved.connect(self.remember_state)

    def new(self) -> None:
        """Begin a new file."""
        self.confirm_unsaved(self._begin)

    def take(self, text: str, path: Path) -> None:
        """Start editing a file that has been read, after asking about unsaved changes."""

        def begin() -> None:
            self._draft.begin(text, path)
            self._remember()

        self.confirm_unsaved(begin)

    def remember_state(self) -> None:
        """Store the open file's path, and any unsaved text, for the next start."""
        self._delay.stop()
        draft, settings = self._draft, self._context.settings
        settings.setValue(f"{self._key}-file", str(draft.path or ""))
        settings.setValue(f"{self._key}-unsaved", draft.text if draft.modified else "")
        settings.sync()

    def _remember_soon(self) -> None:
        if not self._delay.isActive():
            self._delay.start()

    def _begin(self) -> None:
        name, rest = _NEW[self._draft.kind]
        head = f"type: {self._draft.kind}\nformat: {FORMAT}\nname: {quoted(_(name))}\n"
        self._draft.begin(head + rest)

    def _restore(self) -> None:
        file, unsaved = (self._context.text(f"{self._key}-{part}") for part in ("file", "unsaved"))
        self._begin()
        text = on_disk(Path(file)) if file else None
        if file and (text is not None or unsaved):
            self._draft.begin(text or "", Path(file))
        if unsaved:
            self._draft.edit(lambda old: unsaved)
            self._context.status_message.emit(_("Your unsaved changes were brought back."))
