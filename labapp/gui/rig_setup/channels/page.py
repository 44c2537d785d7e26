"""The Channels page of the rig editor."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialog, QWidget

from labapp.api.rig_setup import channel_edits
from labapp.api.rig_setup.probe import Readings
from labapp.gui.rig_setup.channels.columns import KEYS, is_derived, pasted
from labapp.gui.rig_setup.channels.dialogs import CalibrationDialog, RangeDialog
from labapp.gui.rig_setup.channels.table import ChannelTable
from labapp.gui.rig_setup.checks.reading_dialog import ReadingDialog
from labapp.gui.rig_setup.checks.shunt_dialog import ShuntDialog
from labapp.gui.rig_setup.draft import RigDraft
from labapp.gui.rig_setup.probe_switch import ProbeSwitch
from labapp.gui.sensors.rig_row import LibraryRow
from labapp.gui.shell.app_context import AppContext
from labapp.gui.widgets.basic import button, card, column, label, menu_button, plain_tip, row
from labapp.gui.widgets.error_display import ErrorDisplay
from labapp.wording import _


class ChannelsPage(QWidget):
    """The table of channels, with buttons that add, calibrate and remove them."""

    def __init__(self, draft: RigDraft, probe_switch: ProbeSwitch, context: AppContext) -> None:
        super().__init__()
        self._draft, self._probe_switch = draft, probe_switch
        self._context, self._library = context, LibraryRow(draft, context)
        self.table = ChannelTable(draft)
        self.errors = ErrorDisplay(2)
        self.add, self._menu = menu_button(_("&Add a channel"), "add-channel")
        self._range = button(_("Add a range…"), "add-range", self._ask_range)
        paste = button(_("Paste from Excel"), "paste", self._paste)
        tip = _("Copy cells under a row of titles, such as name, device, input, unit and slope.")
        paste.setToolTip(plain_tip(tip))
        self._mean = button(_("&Mean of the selected"), "add-mean", self._add_mean)
        self._calibrate = button(_("Ca&librate…"), "calibrate", self._ask_points)
        self._shunt = button(_("Shunt check…"), "shunt-check", self._ask_shunt)
        self._remove = button(_("Remove"), "remove-channels", self._remove_selected)
        advice = _(
            "Double-click a cell to change it; what you type goes into all selected cells of the "
            "column. Tension, or push, must read positive: if it does not, change the sign."
        )
        adding = (self.add, self._range, paste, self._mean)
        buttons = row(*adding, None, self._calibrate, self._shunt, self._remove)
        parts = (
            buttons,
            (self.table, 1),
            self.errors,
            self._library,
            label(advice, "muted", wrap=True),
        )
        self.setLayout(column(card(column(*parts, edge=12))))
        self.table.paste_wanted.connect(self._paste)
        self.table.selectionModel().selectionChanged.connect(self._enable)

    def show_draft(self) -> None:
        """Show the channels as the text has them now."""
        self.table.show_draft()
        self._library.show_draft()
        for action in self._menu.actions():
            self._menu.removeAction(action)
            action.deleteLater()
        for device in self._draft.partial_rig.devices:
            words = _("On “{device}”").format(device=device.replace("&", "&&"))
            self._offer(
                words, f"on-{device}", partial(channel_edits.add_channel, device=device), "name"
            )
        self._offer(_("By a formula"), "by-formula", channel_edits.add_formula, "input")
        self._enable()

    def show_readings(self, readings: Readings) -> None:
        """Show the latest readings, and why any is missing."""
        self.table.show_readings(readings)
        problems = [f"{name}: {fault}" for name, fault in readings.faults.items()]
        self.errors.show_lines([*readings.errors.values(), *problems], "alarm")

    def _offer(self, words: str, name: str, change: Callable[[str], str], key: str) -> None:
        self._menu.addAction(words, partial(self._append, change, key)).setObjectName(name)

    def _append(self, change: Callable[[str], str], key: str) -> None:
        before = set(self._draft.partial_rig.channels)
        self._draft.edit(change)
        new = [at for at, name in enumerate(self.table.content.names) if name not in before]
        if new:
            self.table.setCurrentIndex(self.table.content.index(new[-1], KEYS.index(key)))
            self.table.setFocus()
            if key == "input":
                self.table.edit(self.table.currentIndex())

    def _enable(self) -> None:
        selected, found = self.table.selected, self._draft.partial_rig
        self._range.setEnabled(bool(found.devices))
        self._mean.setEnabled(len(selected) > 1)
        self._calibrate.setEnabled(len(selected) == 1 and not is_derived(found, selected[0]))
        readable = self._probe_switch.partial_rig.usable_channels.issuperset(selected)
        self._shunt.setEnabled(
            self._calibrate.isEnabled() and readable and not self._context.test.active
        )
        self._remove.setEnabled(bool(selected))

    def _add_mean(self) -> None:
        self._append(partial(channel_edits.add_mean, names=self.table.selected), "name")

    def _remove_selected(self) -> None:
        self._draft.edit(partial(channel_edits.remove_channels, names=self.table.selected))

    def _paste(self) -> None:
        cells, found = QGuiApplication.clipboard().text(), self._draft.partial_rig
        at = min(((i.row(), i.column()) for i in self.table.selectedIndexes()), default=(0, 0))
        self._draft.edit(lambda text: channel_edits.set_channels(text, pasted(found, cells, at)))

    def _ask_range(self) -> None:
        self.close_dialogs()
        RangeDialog(self, self._draft).show()

    def _ask_points(self) -> None:
        self.close_dialogs()
        CalibrationDialog(self, self._draft, self._probe_switch, self.table.selected[0]).show()

    def _ask_shunt(self) -> None:
        self.close_dialogs()
        self._context.sensors_changed.emit()  # another PC may have changed the library
        if self._shunt.isEnabled():
            checking = ShuntDialog(self, self._draft, self._probe_switch, self.table.selected[0])
            checking.kept.connect(self._context.sensors_changed)
            checking.show()

    def close_dialogs(self) -> None:
        """Close the dialogs, so that none acts on another rig."""
        for dialog in (*self.findChildren(QDialog), *self.window().findChildren(ReadingDialog)):
            dialog.reject()
