"""The rig editor's window."""

import time
from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QAbstractItemView, QLayout, QLineEdit, QTabWidget, QWidget

from labapp.api.design.preview import LARGEST_DRAFT
from labapp.api.rig_setup.edits import NEW_RIG
from labapp.api.rig_setup.partial_rig import Problem
from labapp.domain.input_errors import InputError
from labapp.files.bundled import bundled, locate
from labapp.files.file_io import read_text
from labapp.files.folders import records_folder
from labapp.files.rig.keys import HANDSHAKE_INPUT, RIG
from labapp.gui.design.text_view import TextView
from labapp.gui.rig_setup.axial_page import AxialPage
from labapp.gui.rig_setup.channels_page import ChannelsPage
from labapp.gui.rig_setup.checks.timing_dialog import TimingDialog
from labapp.gui.rig_setup.devices_page import DevicesPage
from labapp.gui.rig_setup.draft import RigDraft
from labapp.gui.rig_setup.handshake_page import HandshakePage
from labapp.gui.rig_setup.motion_page import MotionPage
from labapp.gui.rig_setup.probe_switch import ProbeSwitch
from labapp.gui.rig_setup.roles_page import RolesPage
from labapp.gui.rig_setup.setting_words import setting_words
from labapp.gui.shell.app_context import AppContext
from labapp.gui.shell.hold.button import hold_button
from labapp.gui.widgets import dialogs
from labapp.gui.widgets.basic import (
    ElidedLabel,
    bring_to_front,
    button,
    card,
    column,
    menu_button,
    row,
    scale_font,
)
from labapp.gui.widgets.error_display import ErrorDisplay
from labapp.gui.widgets.theme import MARKS
from labapp.wording import N_, Message, _
from labapp_drivers.interfaces import Setting

# A page's title, and the keys of the file that it edits. The text has all the others.
_PAGES = (
    (N_("1  Devices"), ("devices",)),
    (N_("2  Channels"), ("channels", "channel_table", "sensor_library")),
    (N_("3  Roles"), ("deformation", "force", "control", "axial_force", "name", "sample_rate")),
    (
        N_("4  Actuators and limits"),
        ("actuators", "limits", "max_rate", "max_skew", "guards", "stepwise"),
    ),
    (N_("5  Handshake"), ("handshake",)),
    (N_("6  Axial load"), ("axial_actuator", "axial_jack_length", "settlement")),
    (N_("The file's text"), ()),
)
_MOST_PROBLEMS = 50
_RELEASE_TIME = 20.0  # s to wait for the devices, which is longer than any driver's usual time-out


class RigEditor(QWidget):
    """A separate window that edits a rig file, and passes it to the Run workspace."""

    def __init__(self, context: AppContext, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self._context = context
        self.draft = draft = RigDraft(self)
        self.probe_switch = ProbeSwitch(draft, context.test)
        self.devices = DevicesPage(draft)
        self.channels = ChannelsPage(draft, self.probe_switch, context)
        self.roles, self.motion, self.axial = RolesPage(draft), MotionPage(draft), AxialPage(draft)
        self.handshake = HandshakePage(draft)
        self.text = TextView(draft.document)
        self.tabs = QTabWidget()
        scale_font(self.tabs.tabBar(), 1.05, bold=True)
        for page in (*self._forms, card(column(self.text, edge=6))):
            self.tabs.addTab(page, "")
        self.problems, self.refusal = ErrorDisplay(3), ErrorDisplay(3)
        self._file = ElidedLabel(role="muted")
        self._use = button(_("Save and &use"), "use-rig", self._save_and_use, True, large=True)
        self._hold = hold_button(context.hold_wanted.emit)
        self._jog = button(
            _("Save and &jog"), "jog-rig", partial(self._save_and_use, True), large=True
        )
        bottom = row(self.probe_switch, None, self._jog, self._use)
        parts = (self._top(), (self.tabs, 1), self.refusal, self.problems, bottom)
        self.setLayout(column(*parts, edge=10))
        self.resize((self.screen().availableSize() - QSize(60, 90)).boundedTo(QSize(1400, 820)))
        draft.changed.connect(self._show_draft)
        draft.opened_or_saved.connect(self._show_draft)
        draft.refused.connect(self.refusal.show_error)
        self.probe_switch.read.connect(self._show_readings)
        context.test.active_changed.connect(self._show_draft)
        context.test.control_changed.connect(self._show_draft)
        context.sensors_changed.connect(self._read_again)
        self.devices.measure.clicked.connect(self._ask_timing)
        self._begin(None)
        self.devices.add.setFocus()

    def open_rig(self, rig: str | None) -> None:
        """Raise the window and open a bundled rig or a file. None keeps the present one."""
        bring_to_front(self)
        if rig is not None and not (self.draft.modified and Path(rig) == self.draft.path):
            self._switch_to(rig)

    def closeEvent(self, event: QCloseEvent) -> None:
        self._commit_fields()
        if self.draft.modified:
            event.ignore()
            self.raise_()
            self._unless_unsaved(self._drop_and_close)
        else:
            self._release_devices()

    @property
    def _forms(
        self,
    ) -> tuple[
        DevicesPage | ChannelsPage | RolesPage | MotionPage | HandshakePage | AxialPage, ...
    ]:
        return self.devices, self.channels, self.roles, self.motion, self.handshake, self.axial

    def _top(self) -> QLayout:
        examples, menu = menu_button(_("Examples"), "rig-examples")
        for name in bundled("rig"):
            menu.addAction(name, partial(self._switch_to, name))
        document = self.draft.document
        self._undo = button(_("Undo"), "undo-rig", document.undo)
        self._redo = button(_("Redo"), "redo-rig", document.redo)
        save = button(_("Save"), "save-rig", self._save)
        keys = QKeySequence.StandardKey
        for key, made in ((keys.Undo, self._undo), (keys.Redo, self._redo), (keys.Save, save)):
            QShortcut(key, self).activated.connect(made.click)
        self._undo.setEnabled(False)
        self._redo.setEnabled(False)
        document.undoAvailable.connect(self._undo.setEnabled)
        document.redoAvailable.connect(self._redo.setEnabled)
        return row(
            button(_("New"), "new-rig", partial(self._switch_to, None)),
            button(_("Open…"), "open-rig", partial(self._unless_unsaved, self._browse)),
            examples,
            save,
            button(_("Save as…"), "save-rig-as", self._save_as),
            (self._file, 1),
            self._undo,
            self._redo,
            self._hold,
            gap=6,
        )

    def _switch_to(self, rig: str | None) -> None:
        self._unless_unsaved(partial(self._begin, rig))

    def _begin(self, rig: str | None) -> None:
        try:
            path = None if rig is None else locate("rig", rig).absolute()
            text = NEW_RIG if path is None else read_text(path, LARGEST_DRAFT)
        except InputError as error:
            self.refusal.show_error(error)
            return
        self._release_devices()
        self.draft.read_again()
        self.draft.begin(text, path)
        self.tabs.setCurrentIndex(
            0 if self.draft.partial_rig.written is not None else len(self._forms)
        )

    def _release_devices(self) -> None:
        self.channels.close_dialogs()
        self.probe_switch.emulated.setChecked(False)
        self.probe_switch.reading.setChecked(False)

    def _read_again(self) -> None:
        self.draft.read_again()
        self._show_draft()

    def _ask_timing(self) -> None:
        self.channels.close_dialogs()
        TimingDialog(self, self.draft, self.probe_switch).show()

    def _show_draft(self) -> None:
        draft, found = self.draft, self.draft.partial_rig
        self.refusal.clear()
        if self.text.hasFocus():  # half a port's name must not be opened
            self.probe_switch.reading.setChecked(False)
        self.probe_switch.follow()
        for page in self._forms:
            page.show_draft()
            page.setEnabled(found.written is not None)
        self.devices.measure.setEnabled(bool(found.channels) and not self._context.test.active)
        self.setWindowTitle(
            _("Set up a rig: {file}").format(file=draft.name + " *" * draft.modified)
        )
        copy = _("{file} comes with labapp; saving makes your own copy.").format(file=draft.name)
        self._file.setText("  " + (str(draft.own_path or copy) if draft.path else ""))
        self._use.setEnabled(found.rig is not None and not self._context.test.in_control)
        movable = found.rig is not None and bool(found.rig.actuators) and not found.rig.manual
        self._jog.setEnabled(movable and self._use.isEnabled())
        self._show_problems()

    def _show_problems(self) -> None:
        found = self.draft.partial_rig
        troubled = {_page_of(problem) for problem in found.problems}
        for at, (title, _keys) in enumerate(_PAGES):
            mark = f"  {MARKS['warning']}" if at in troubled else ""
            self.tabs.setTabText(at, _(title) + mark)
        self.text.show_marks({p.line: ("alarm", str(p.message)) for p in found.problems if p.line})
        if found.rig is None:
            problems = sorted(found.problems, key=_page_of)[:_MOST_PROBLEMS]
            self.problems.show_lines(map(_worded, problems))
        elif warnings := found.rig.sensor_warnings(date.today()):
            self.problems.show_lines(warnings[:_MOST_PROBLEMS])
        elif found.rig.actuators:
            self.problems.show_lines([_("The rig is complete: it can run tests.")], "good")
        else:
            ready = _("The rig is complete for monitoring. To run tests, it needs an actuator.")
            self.problems.show_lines([ready], "good")

    def _show_readings(self) -> None:
        for page in (self.devices, self.channels, self.roles):
            page.show_readings(self.probe_switch.readings)

    def _commit_fields(self) -> None:
        """Apply what is still being typed, since a shortcut or closing does not leave the field."""
        if self.channels.table.state() == QAbstractItemView.State.EditingState:
            self.channels.table.setFocus()
        for line in self.findChildren(QLineEdit):
            if line.isModified():
                line.editingFinished.emit()

    def _unless_unsaved(self, go_on: Callable[[], object]) -> None:
        self._commit_fields()
        if not self.draft.modified:
            go_on()
            return
        answers: list[dialogs.Answer] = [
            ("save", _("&Save"), partial(self._save, go_on)),
            ("discard", _("&Discard the changes"), go_on),
        ]
        text = _("“{file}” has changes that are not saved.").format(file=self.draft.name)
        dialogs.ask(self, _("Save the rig?"), text, answers)

    def _drop_and_close(self) -> None:
        self._release_devices()
        self.draft.begin(self.draft.saved_text, self.draft.path)
        self.close()

    def _browse(self) -> None:
        start = (self.draft.own_path or records_folder() / "rig").parent
        dialogs.choose_yaml(self, _("Open a rig"), self._begin, start)

    def _save(self, then: Callable[[], object] | None = None) -> None:
        self._commit_fields()
        if self.draft.own_path is None:
            self._save_as(then)
        else:
            self._write(then, self.draft.own_path)

    def _save_as(self, then: Callable[[], object] | None = None) -> None:
        self._commit_fields()
        start = self.draft.own_path or _first_folder() / "my-rig.yaml"
        kinds = [_("YAML files (*.yaml *.yml)")]
        write = partial(self._write, then)
        dialog = dialogs.choose_file(self, _("Save the rig"), kinds, write, start, True, True)
        dialog.setDefaultSuffix("yaml")

    def _write(self, then: Callable[[], object] | None, file: str | Path) -> None:
        try:
            self.draft.save(Path(file))
        except InputError as error:
            self.refusal.show_error(error)
            return
        self._context.remember(file)
        if then is not None:
            then()

    def _save_and_use(self, jog: bool = False) -> None:
        self._commit_fields()
        if jog and self.draft.path and not self.draft.modified:
            self._hand_over(time.monotonic() + _RELEASE_TIME, jog)
        elif self.draft.partial_rig.rig is not None:
            self._save(lambda: self._hand_over(time.monotonic() + _RELEASE_TIME, jog))

    def _hand_over(self, latest: float, jog: bool) -> None:
        """Pass the rig to Run once its ports are closed, so that a station can open them."""
        self._release_devices()
        if not self.probe_switch.probe.released and time.monotonic() < latest:
            QTimer.singleShot(50, self, partial(self._hand_over, latest, jog))
        elif (rig := self.draft.partial_rig.rig) is not None and self.close():
            self._context.workspace_wanted.emit("run")
            self._context.rig_chosen.emit(str(self.draft.path), bool(rig.actuators))
            if jog:
                self._context.jog_wanted.emit(str(self.draft.path))


def _first_folder() -> Path:
    """The folder of records, or the nearest one above it that exists."""
    folder = records_folder()
    return next((above for above in (folder, *folder.parents) if above.is_dir()), folder)


def _page_of(problem: Problem) -> int:
    pages = (at for at, (title, keys) in enumerate(_PAGES) if problem.section in keys)
    return next(pages, len(_PAGES) - 1)


def _worded(problem: Problem) -> str:
    places = {"devices": _("Device “{name}”: {fault}"), "channels": _("Channel “{name}”: {fault}")}
    words = places.get(problem.section, "") if problem.name else ""
    if _page_of(problem) == len(_PAGES) - 1 and problem.line:
        words = _("Line {line}: {fault}")
    message = problem.message
    if message.code in ("setup-needs-value", "setup-needs-limit"):
        title = _field_title(problem.section, message.values["key"])
        message = Message(message.code, key=title.lower())
    return (words or "{fault}").format(name=problem.name, line=problem.line, fault=message)


def _field_title(section: str, name: str) -> str:
    """Return the caption of the field for a key, or the key itself if it has no field."""
    inside = [*(key.keys for key in RIG if key.name == section), HANDSHAKE_INPUT]
    titles = (key.title for keys in inside for key in keys if key.name == name and key.title)
    return _(next(titles, "")) or (
        setting_words(Setting(name))[0] if section == "devices" else name
    )
