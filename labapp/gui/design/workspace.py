"""The Design workspace, where protocols, specimens and structures are written and checked."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QUrl
from PySide6.QtGui import (
    QDesktopServices,
    QDragEnterEvent,
    QDropEvent,
    QKeyEvent,
    QKeySequence,
    QShortcut,
)
from PySide6.QtWidgets import QHBoxLayout, QStackedWidget, QTabBar, QWidget

from labapp.api.design.check import bundled_titles
from labapp.api.design.preview import DraftType, check_draft, read_draft, write_plan_sheet
from labapp.domain.input_errors import InputError
from labapp.files.bundled import bundled
from labapp.files.yaml.edit import put
from labapp.files.yaml.spans import quoted
from labapp.gui.design.draft import Draft
from labapp.gui.design.earthquake_page import EarthquakePage
from labapp.gui.design.editor import Editor
from labapp.gui.design.file_actions import FileActions
from labapp.gui.design.panes import Pane
from labapp.gui.design.preview import ProtocolPane, SpecimenPane, StructurePane
from labapp.gui.design.saving import ask_where, last_folder
from labapp.gui.run.workspace import RunWorkspace
from labapp.gui.shell.app_context import AppContext
from labapp.gui.shell.main_window import MainWindow
from labapp.gui.shell.workspaces import Workspace
from labapp.gui.widgets import dialogs
from labapp.gui.widgets.basic import ElidedLabel, button, caption, column, menu_button, panel, row
from labapp.gui.widgets.file_chooser import FileChooser
from labapp.gui.widgets.jobs import Job, ReportProgress
from labapp.wording import N_, Message, _, of_file

_PAGES: dict[DraftType, tuple[str, type[Pane]]] = {
    "protocol": (N_("Protocol"), ProtocolPane),
    "specimen": (N_("Specimen"), SpecimenPane),
    "structure": (N_("Structure"), StructurePane),
}


class DesignWorkspace(Workspace):
    """An editor for each kind of file, and the earthquake page."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self.editors = {kind: Editor(Draft(kind, self), page[1]()) for kind, page in _PAGES.items()}
        self.protocol = self.editors["protocol"]
        self.rig = FileChooser("rig", _("Rig"))
        self.rig.choose(context.text("design/rig") or context.text("run/rig", "simulated") or None)
        self.protocol.rig = self.rig.value
        self.files = {kind: FileActions(e.draft, context, self) for kind, e in self.editors.items()}
        self.earthquake = EarthquakePage(context, self.protocol.draft)
        self.tabs, self._pages = QTabBar(drawBase=False, usesScrollButtons=False), QStackedWidget()
        for page in (*self.editors.values(), self.earthquake):
            self.tabs.addTab(_("Earthquake"))
            self._pages.addWidget(page)
        self._printing = Job(self)
        self._bar = self._tool_bar()
        self.setLayout(column(self._bar, (self._pages, 1), gap=6, edge=8))
        self._add_actions()
        self._connect()
        self.setAcceptDrops(True)
        self._show_state()

    @property
    def editor(self) -> Editor | None:
        """The editor in front; None on the earthquake page."""
        page = self._pages.currentWidget()
        return page if isinstance(page, Editor) else None

    def show_page(self, page: QWidget) -> None:
        """Bring an editor or the earthquake page to the front."""
        self.tabs.setCurrentIndex(self._pages.indexOf(page))

    def open_file(self, file: str) -> None:
        """Open a protocol, a specimen or a structure on its own page."""
        path = Path(bundled("protocol").get(file, file)).absolute()
        try:
            kind, text = read_draft(path, self._kind)
        except InputError as error:
            dialogs.ask(self, _("The file cannot be opened here"), str(error))
            return
        self.show_page(self.editors[kind])
        self.files[kind].take(text, path)

    def on_close(self) -> None:
        super().on_close()
        self.earthquake.on_close()
        for actions in self.files.values():
            actions.remember_state()
        self.context.settings.setValue("design/rig", self.rig.value)

    def showEvent(self, event: QEvent) -> None:
        self.window().installEventFilter(self)
        self._check_draft()  # the files that the text names may have changed meanwhile

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Ask before the window closes on unsaved work. A running test's question comes first."""
        if event.type() == QEvent.Type.WindowActivate:
            for actions in self.files.values():
                actions.reload_if_changed()
        if event.type() != QEvent.Type.Close or self.context.test.in_control:
            return False
        for kind, editor in self.editors.items():
            if editor.draft.modified:
                event.ignore()
                self.context.workspace_wanted.emit("design")
                self.show_page(editor)
                self.files[kind].confirm_unsaved(self.window().close)
                return True
        return False

    def event(self, event: QEvent) -> bool:
        """Here Ctrl+O opens a file for editing, not for running."""
        if isinstance(event, QKeyEvent) and event.matches(QKeySequence.StandardKey.Open):
            event.accept()
            if event.type() == QEvent.Type.KeyPress:
                self._browse()
            return True
        return super().event(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        files = [url.toLocalFile() for url in event.mimeData().urls()]
        if files and (self.editor is None or _is_yaml(files[0])):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        for index, url in enumerate(event.mimeData().urls()):
            if _is_yaml(file := url.toLocalFile()):
                self.open_file(file)
            elif file and self.editor is None:
                self.earthquake.form.fields["motion"].take_file(file, added=index > 0)
        event.acceptProposedAction()

    @property
    def _kind(self) -> DraftType:
        return (self.editor or self.protocol).draft.kind

    @property
    def _draft(self) -> Draft:
        return self.editor.draft if self.editor else self.earthquake.draft

    def _tool_bar(self) -> QHBoxLayout:
        opening, self._open_menu = menu_button(_("Open"), "design-open")
        self._open_menu.aboutToShow.connect(self._list_files)
        new = button(_("New"), "design-new", lambda: self.files[self._kind].new())
        save = button(_("Save"), "design-save", lambda: self.files[self._kind].save())
        save_as = button(_("Save as…"), "design-save-as", lambda: self.files[self._kind].save_as())
        self._file_buttons = (new, opening, save, save_as)
        self._undo = button(_("Undo"), "undo", lambda: self._draft.document.undo())
        self._redo = button(_("Redo"), "redo", lambda: self._draft.document.redo())
        self._file_name = ElidedLabel(role="muted")
        self._file_name.setIndent(6)
        return row(
            self.tabs, *self._file_buttons, self._undo, self._redo, (self._file_name, 1), gap=5
        )

    def _add_actions(self) -> None:
        """Put the buttons that use a valid file under its preview, and the rig in the tool bar."""
        self.rig.setFixedWidth(self.fontMetrics().height() * 14)
        self._plan = button(_("Test plan…"), "test-plan", self._ask_for_plan)
        self._plan.setToolTip(_("Save one page as PDF, and open it for printing."))
        run = partial(self._once_saved, "protocol", self._set_up)
        self._run = button(_("Run this"), "run-this", run, primary=True)
        self._run.setToolTip(_("Save the protocol and set it up in Run. Nothing moves yet."))
        use = partial(self._once_saved, "specimen", self._use_specimen)
        self._use = button(_("Use in the protocol"), "use-specimen", use, primary=True)
        shake = partial(self._once_saved, "structure", self._shake_structure)
        self._shake = button(_("Shake it"), "shake", shake, primary=True)
        self.protocol.progress.add(self._plan, self._run)
        self.editors["specimen"].progress.add(self._use)
        self.editors["structure"].progress.add(self._shake)
        self._rig_field = panel(row(caption(_("Rig"), self.rig), self.rig, gap=6))
        self._bar.addWidget(self._rig_field)

    def _connect(self) -> None:
        self.tabs.currentChanged.connect(self._page_chosen)
        self.rig.changed.connect(self._rig_chosen)
        self.earthquake.step_made.connect(self._add_response)
        self._printing.refused.connect(self._not_printed)
        self._printing.busy_changed.connect(self._show_state)
        for editor in self.editors.values():
            editor.check_changed.connect(self._show_state)
        for draft in (*(editor.draft for editor in self.editors.values()), self.earthquake.draft):
            draft.document.undoAvailable.connect(self._show_state)
            draft.document.redoAvailable.connect(self._show_state)
        new, _opening, save, save_as = self._file_buttons
        for keys, pressed in (
            (QKeySequence.StandardKey.New, new),
            (QKeySequence.StandardKey.Save, save),
            (QKeySequence("Ctrl+Shift+S"), save_as),
            (QKeySequence.StandardKey.Undo, self._undo),
            (QKeySequence.StandardKey.Redo, self._redo),
            (QKeySequence.StandardKey.Print, self._plan),
        ):
            QShortcut(keys, self).activated.connect(pressed.click)

    def _page_chosen(self, index: int) -> None:
        self._pages.setCurrentIndex(index)
        self._check_draft()
        self._show_state()

    def _check_draft(self) -> None:
        if self.editor is not None:
            self.files[self._kind].reload_if_changed()
            self.editor.check_draft()

    def _rig_chosen(self) -> None:
        self.protocol.rig = self.rig.value
        self.protocol.check_draft()

    def _show_state(self) -> None:
        for index, (kind, editor) in enumerate(self.editors.items()):
            self.tabs.setTabText(
                index, _(_PAGES[kind][0]) + (" •" if editor.draft.modified else "")
            )
        draft = self._draft
        for file_button in self._file_buttons:
            file_button.setEnabled(self.editor is not None)
        self._undo.setEnabled(draft.document.isUndoAvailable())
        self._redo.setEnabled(draft.document.isRedoAvailable())
        words = _("{name} (bundled)") if draft.path and not draft.own_path else "{name}"
        words = _("{name} (not saved)") if draft.modified else words
        self._file_name.setText("  " + words.format(name=draft.name) if self.editor else "")
        self._rig_field.setVisible(self.editor is self.protocol)
        self._plan.setEnabled(self.protocol.valid and not self._printing.busy)
        self._run.setEnabled(self.protocol.valid)
        self._use.setEnabled(self.editors["specimen"].valid)
        self._shake.setEnabled(self.editors["structure"].valid)

    def _list_files(self) -> None:
        menu, kind = self._open_menu, self._kind
        menu.clear()
        menu.addAction(_("A file…"), self._browse).setObjectName("open-file")
        for file in filter(_is_yaml, self.context.recent()):
            menu.addAction(file.replace("&", "&&"), partial(self.open_file, file))
        menu.addSection(_("Bundled"))
        for name, title in bundled_titles(kind).items():
            opening = partial(self.open_file, str(bundled(kind)[name]))
            menu.addAction(of_file(title), opening).setObjectName(f"open-{name}")

    def _browse(self) -> None:
        dialogs.choose_yaml(self, _("Open"), self.open_file, last_folder(self.context))

    def _once_saved(self, kind: DraftType, use: Callable[[str], object]) -> None:
        """Give ``use`` the file's path, or its bundled name. Whatever is unsaved is saved first."""
        draft = self.editors[kind].draft
        self.files[kind].once_saved(lambda: use(str(draft.own_path or Path(draft.name).stem)))

    def _set_up(self, protocol: str) -> None:
        window = self.window()
        run = window.show_workspace("run") if isinstance(window, MainWindow) else None
        if isinstance(run, RunWorkspace):
            run.open_file(protocol)
            if not self.context.test.in_control:
                run.setup.rig.choose(self.rig.value)

    def _use_specimen(self, name: str) -> None:
        draft = self.protocol.draft
        source = quoted(draft.reference(name))
        draft.edit(lambda text: put(text, ("specimen",), source, ("rate", "steps"), keep=False))
        self.show_page(self.protocol)

    def _shake_structure(self, name: str) -> None:
        self.earthquake.take_structure(name)
        self.show_page(self.earthquake)

    def _add_response(self, step: str) -> None:
        self.show_page(self.protocol)
        self.protocol.outline.add_step(step, whole=True)

    def _ask_for_plan(self) -> None:
        own = self.protocol.draft.own_path
        start = own.with_suffix(".pdf") if own else last_folder(self.context) / "test-plan.pdf"
        ask_where(self, _("PDF files (*.pdf)"), start, (".pdf",), self._write_plan)

    def _write_plan(self, path: Path) -> None:
        snapshot, rig = self.protocol.draft.snapshot, self.rig.value

        def write(report: ReportProgress) -> tuple[Message, ...]:
            checked = check_draft("protocol", snapshot, rig, report)
            if checked.preview is None or checked.problems:
                raise InputError(*checked.problems)
            return write_plan_sheet(checked.preview, path)

        def written(warnings: tuple[Message, ...]) -> None:
            saved = _("Saved: {file}").format(file=path)
            self.context.status_message.emit("  ▲ ".join([saved, *map(str, warnings)]))
            QDesktopServices.openUrl(QUrl.fromLocalFile(path))

        self.context.status_message.emit(_("Writing the test plan…"))
        self._printing.start(write, written)

    def _not_printed(self, error: InputError) -> None:
        dialogs.ask(self, _("The file was not saved"), str(error))


def _is_yaml(file: str) -> bool:
    return file.lower().endswith((".yaml", ".yml"))
