"""The rig editor's window."""

import time
from datetime import date
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QAbstractItemView, QLayout, QLineEdit, QTabWidget, QWidget

from labapp.api.design.preview import LARGEST_DRAFT
from labapp.api.rig_setup.entries import NEW_RIG
from labapp.domain.input_errors import InputError
from labapp.files.bundled import bundled, locate
from labapp.files.file_io import read_text
from labapp.gui.design.saving import DraftSaver, last_folder
from labapp.gui.design.text_view import TextView
from labapp.gui.rig_setup.axial_page import AxialPage
from labapp.gui.rig_setup.channels.page import ChannelsPage
from labapp.gui.rig_setup.checks.timing_dialog import TimingDialog
from labapp.gui.rig_setup.devices_page import DevicesPage
from labapp.gui.rig_setup.draft import RigDraft
from labapp.gui.rig_setup.handshake_page import HandshakePage
from labapp.gui.rig_setup.motion_page import MotionPage
from labapp.gui.rig_setup.probe_switch import ProbeSwitch
from labapp.gui.rig_setup.problem_words import PAGES, page_of, worded
from labapp.gui.rig_setup.roles_page import RolesPage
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
from labapp.gui.widgets.dialogs import Then
from labapp.gui.widgets.error_display import ErrorDisplay
from labapp.gui.widgets.theme import MARKS
from labapp.wording import _

_MOST_PROBLEMS = 50
_RELEASE_TIME = 20.0  # s to wait for the devices, which is longer than any driver's usual time-out


class RigEditor(QWidget):
    """A separate window that edits a rig file, and passes it to the Run workspace."""

    def __init__(self, context: AppContext, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self._context = context
        self.draft = draft = RigDraft(self)
        self._saver = DraftSaver(draft, context, self)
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
            self._unless_unsaved(self.close)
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
        troubled = {page_of(problem) for problem in found.problems}
        for at, (title, _keys) in enumerate(PAGES):
            mark = f"  {MARKS['warning']}" if at in troubled else ""
            self.tabs.setTabText(at, _(title) + mark)
        self.text.show_marks({p.line: ("alarm", str(p.message)) for p in found.problems if p.line})
        if found.rig is None:
            problems = sorted(found.problems, key=page_of)[:_MOST_PROBLEMS]
            self.problems.show_lines(map(worded, problems))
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

    def _unless_unsaved(self, go_on: Then) -> None:
        self._commit_fields()
        if self.draft.modified:  # discarding brings back the saved ports, which must stay closed
            self._release_devices()
        self._saver.confirm_unsaved(go_on)

    def _browse(self) -> None:
        start = self.draft.own_path.parent if self.draft.own_path else last_folder(self._context)
        dialogs.choose_yaml(self, _("Open a rig"), self._begin, start)

    def _save(self) -> None:
        self._commit_fields()
        self._saver.save()

    def _save_as(self) -> None:
        self._commit_fields()
        self._saver.save_as()

    def _save_and_use(self, jog: bool = False) -> None:
        def hand_over() -> None:
            self._hand_over(time.monotonic() + _RELEASE_TIME, jog)

        self._commit_fields()
        if self.draft.partial_rig.rig is not None:
            (self._saver.once_saved if jog else self._saver.save)(hand_over)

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
