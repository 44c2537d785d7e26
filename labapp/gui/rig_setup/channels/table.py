"""The table of channels, in which the live readings stand beside what is typed."""

from functools import partial
from typing import Any

from PySide6.QtCore import QAbstractItemModel, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from labapp.api.rig_setup import channel_edits
from labapp.api.rig_setup.partial_rig import PartialRig
from labapp.api.rig_setup.probe import Readings
from labapp.gui.rig_setup.channels import columns
from labapp.gui.rig_setup.channels.columns import COLUMNS, KEYS, LIVE, Column, key_for, written
from labapp.gui.rig_setup.draft import RigDraft
from labapp.gui.rig_setup.fields import offer
from labapp.gui.widgets.basic import choices, plain_tip
from labapp.gui.widgets.numbers import UNKNOWN, fixed
from labapp.gui.widgets.tables import Field, Index, RowModel
from labapp.gui.widgets.theme import MARKS, theme
from labapp.wording import _

_Role = Qt.ItemDataRole
_SIGNS = {"-": "-1", "+": "", "+1": "", "1": ""}


class ChannelModel(RowModel):
    """One row for each channel, also for those written as a range."""

    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent, None)
        self.fields = [
            Field(_(c.title), partial(self._cell, c), c.tip and _(c.tip), words=c.key not in LIVE)
            for c in COLUMNS
        ]
        self.partial_rig, self.readings = PartialRig(), Readings()
        self.names: list[str] = []
        self._problems: dict[str, str] = {}

    def show_rig(self, found: PartialRig) -> None:
        """Show a rig's channels. The selection is kept if their number is unchanged."""
        resized = len(found.channels) != len(self.names)
        if resized:
            self.beginResetModel()
        self.partial_rig, self.names = found, list(found.channels)
        self.rows, self.length = self.names, len(self.names)
        self._problems = {p.name: str(p.message) for p in found.problems if p.section == "channels"}
        if resized:
            self.endResetModel()

    def flags(self, index: Index) -> Qt.ItemFlag:
        typed = index.isValid() and key_for(
            self.partial_rig, self.names[index.row()], KEYS[index.column()]
        )
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable if typed else super().flags(index)

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        name, key = self.names[index.row()], KEYS[index.column()]
        if role == _Role.EditRole:
            return written(self.partial_rig, name, key)
        if role == _Role.ToolTipRole:
            return plain_tip(self._error_text(name, key) or written(self.partial_rig, name, key))
        if role == _Role.ForegroundRole:
            colours = theme().colours
            if self._error_text(name, key):
                return QColor(colours.alarm)
            typed = colours.text if written(self.partial_rig, name, key) else colours.muted
            return QColor(colours.accent if key in LIVE else typed)
        return super().data(index, role)

    def _cell(self, column: Column, name: str) -> str:
        mark = MARKS["alarm"] if self._error_text(name, column.key) else ""
        return f"{mark} {self._shown(name, column)}".strip()

    def _error_text(self, name: str, key: str) -> str:
        if key == "raw":
            device = str(self.partial_rig.channels[name].get("device"))
            return str(self.readings.faults.get(name) or self.readings.errors.get(device) or "")
        return self._problems.get(name, "") if key == "name" else ""

    def _shown(self, name: str, column: Column) -> str:
        keys = self.partial_rig.channels[name]
        derived, text = "formula" in keys, written(self.partial_rig, name, column.key)
        if column.key == "value":
            value = self.readings.values.get(name)
            return UNKNOWN if value is None else f"{fixed(value, 3)} {self.partial_rig.unit(name)}"
        if derived:
            return f"= {text}" if column.key == "input" else text
        if column.key == "raw":
            return columns.reading(self.readings.raw.get(name))
        if key_for(self.partial_rig, name, column.key) is None:
            return columns.from_sensor(self.partial_rig, name, column.key)
        if column.key in ("slope", "offset") and isinstance(keys.get("points"), list):
            return _("{count} points").format(count=len(keys["points"])) * (column.key == "slope")
        text = _SIGNS.get(text, text) if column.key == "sign" else text
        options = {value: _(words) for words, value in column.options}
        return options.get(text) or text or {"slope": "1", "offset": "0"}.get(column.key, "")


class _CellDelegate(QStyledItemDelegate):
    """Makes the editor of a cell: a drop-down list, or a line of text."""

    typed = Signal(int, int, str)

    def __init__(self, model: ChannelModel) -> None:
        super().__init__(model)
        self._model = model

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        column, editor = COLUMNS[index.column()], QLineEdit()
        options = [(_(words), value) for words, value in column.options]
        if column.key == "device":
            options = [(name, name) for name in self._model.partial_rig.devices]
        if column.key == "sensor" and (library := self._model.partial_rig.library):
            options = [(_("None"), ""), *((serial, serial) for serial in library.serials)]
        if not options:
            editor.setParent(parent)
            editor.setStyleSheet("padding: 0 3px; border-radius: 0;")
            editor.setText(index.data(_Role.EditRole))
            editor.selectAll()
            return editor
        box = choices("cell")
        box.setParent(parent)
        box.setStyleSheet("QComboBox { padding: 0 3px; border-radius: 0; }")
        offer(box, options, index.data(_Role.EditRole))
        box.activated.connect(self._picked)
        return box

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """An editor is filled once, when it is made."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, QComboBox) and editor.property("picked"):
            self.typed.emit(index.row(), index.column(), editor.currentData())
        elif isinstance(editor, QLineEdit) and editor.isModified():
            self.typed.emit(index.row(), index.column(), editor.text())

    def _picked(self) -> None:
        if isinstance(box := self.sender(), QComboBox):
            box.setProperty("picked", True)
            self.commitData.emit(box)
            box.setProperty("picked", False)
            self.closeEditor.emit(box)


class ChannelTable(QTableView):
    """What is typed goes into every selected cell of its column, and Delete empties them."""

    paste_wanted = Signal()

    def __init__(self, draft: RigDraft) -> None:
        super().__init__()
        self._draft = draft
        self.content = ChannelModel(self)
        self.setModel(self.content)
        self.setAccessibleName(_("Channels"))
        self.setAlternatingRowColors(True)
        self.setWordWrap(False)
        self.setShowGrid(False)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setEditTriggers(self.editTriggers() | QAbstractItemView.EditTrigger.SelectedClicked)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 12)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setStretchLastSection(True)
        width = self.fontMetrics().horizontalAdvance
        for at, column in enumerate(COLUMNS):
            self.setColumnWidth(at, max(width("0" * column.width), width(_(column.title)) + 20))
        cells = _CellDelegate(self.content)
        self.setItemDelegate(cells)
        cells.typed.connect(self._take)

    @property
    def selected(self) -> list[str]:
        """The channels with a selected cell, from the top."""
        rows = sorted({index.row() for index in self.selectedIndexes()})
        return [self.content.names[row] for row in rows]

    def show_draft(self) -> None:
        """Show the channels as the text has them now."""
        self.content.show_rig(self._draft.partial_rig)
        self.viewport().update()

    def show_readings(self, readings: Readings) -> None:
        """Show the latest readings."""
        if readings != self.content.readings:
            self.content.readings = readings
            self.viewport().update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        at = self.currentIndex()
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste_wanted.emit()
        elif event.key() == Qt.Key.Key_Delete and at.column() > 0:
            self._take(at.row(), at.column(), "")
        else:
            super().keyPressEvent(event)

    def _take(self, row: int, column: int, typed: str) -> None:
        found, names = self.content.partial_rig, self.content.names
        if KEYS[column] == "name":
            self._draft.edit(lambda text: channel_edits.rename_channel(text, names[row], typed))
            return
        if (key := key_for(found, names[row], KEYS[column])) is None:
            return
        rows = {index.row() for index in self.selectedIndexes() if index.column() == column}
        alike = [names[at] for at in (rows if row in rows else [row])]
        changes = {n: {key: typed} for n in alike if key_for(found, n, KEYS[column]) == key}
        self._draft.edit(lambda text: channel_edits.set_channels(text, changes))
