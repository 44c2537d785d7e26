"""Tables that format only the visible rows, so that a long table is as quick as a short one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QModelIndex,
    QPersistentModelIndex,
    QRect,
    Qt,
    QTimer,
)
from PySide6.QtGui import QColor, QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from labapp.gui.widgets.basic import plain_tip
from labapp.gui.widgets.theme import Tone, theme

Index = QModelIndex | QPersistentModelIndex
_TOP = QModelIndex()
_Role = Qt.ItemDataRole


@dataclass(frozen=True)
class Field:
    """A column: its title, and the function that gives a row's text.

    A column of ``words`` is aligned to the left, and takes the spare width. Any other has room
    for the text ``widest``.
    """

    title: str
    text: Callable[[Any], str]
    tip: str = ""
    words: bool = False
    widest: str = "−0000.0"

    @property
    def alignment(self) -> Qt.AlignmentFlag:
        """Numbers line up on the right."""
        side = Qt.AlignmentFlag.AlignLeft if self.words else Qt.AlignmentFlag.AlignRight
        return side | Qt.AlignmentFlag.AlignVCenter


class RowModel(QAbstractTableModel):
    """The Qt model of a ``Table``. It shows the first ``length`` rows of a list that may grow."""

    def __init__(self, parent: QTableView, tone: Callable[[Any], Tone] | None) -> None:
        super().__init__(parent)
        self.fields: Sequence[Field] = ()
        self.rows: Sequence[Any] = ()
        self.length = 0
        self._tone = tone

    def rowCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else self.length

    def columnCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.fields)

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        field, row = self.fields[index.column()], self.rows[index.row()]
        if role == _Role.DisplayRole:
            return field.text(row)
        if role == _Role.TextAlignmentRole:
            return field.alignment
        if role == _Role.ForegroundRole and self._tone is not None:
            return QColor(theme().colours.of(self._tone(row)))
        if role == _Role.ToolTipRole and field.words:
            return plain_tip(field.text(row))
        return None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.fields):
            return None
        field = self.fields[section]
        answers: dict[int, object] = {
            _Role.DisplayRole: field.title,
            _Role.ToolTipRole: plain_tip(field.tip),
            _Role.TextAlignmentRole: field.alignment,
        }
        return answers.get(role)


class Table(QTableView):
    """A read-only table. It follows the newest row while it is scrolled to the end.

    Ctrl+C copies the selected rows.
    """

    def __init__(
        self, name: str, tone: Callable[[Any], Tone] | None = None, wrap: bool = False
    ) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.starts_at_end = False
        self.content = RowModel(self, tone)
        self.setModel(self.content)
        self.setShowGrid(False)
        self.setWordWrap(wrap)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        self.horizontalHeader().setHighlightSections(False)
        self.verticalScrollBar().valueChanged.connect(self._fit_rows)
        self.horizontalHeader().sectionResized.connect(self._fit_rows)

    def set_fields(self, fields: Sequence[Field]) -> None:
        """Choose the columns, and empty the table."""
        self.content.beginResetModel()
        self.content.fields, self.content.rows, self.content.length = fields, (), 0
        self.content.endResetModel()
        header, metrics = self.horizontalHeader(), self.fontMetrics()
        numbers_only = not any(field.words for field in fields)
        for index, field in enumerate(fields):
            lines = [*field.title.split("\n"), field.widest]
            header.resizeSection(index, max(map(metrics.horizontalAdvance, lines)) + 22)
            mode = QHeaderView.ResizeMode
            wide = field.words or numbers_only
            header.setSectionResizeMode(index, mode.Stretch if wide else mode.Interactive)

    def show_rows(
        self, rows: Sequence[Any], length: int | None = None, continued: bool = False
    ) -> None:
        """Show the rows, or the first ``length``. The same list again only adds the new ones.

        So does another list that is ``continued``: the selection and the scrolling stay.
        """
        length = len(rows) if length is None else length
        model, bar = self.content, self.verticalScrollBar()
        continued = rows is model.rows or (continued and model.length > 0)
        if continued and length < model.length:
            model.beginRemoveRows(_TOP, length, model.length - 1)
            model.rows, model.length = rows, length
            model.endRemoveRows()
        elif continued and length > model.length:
            following = bar.value() == bar.maximum()
            model.beginInsertRows(_TOP, model.length, length - 1)
            model.rows, model.length = rows, length
            model.endInsertRows()
            if following:
                self._show_newest()
        elif length != model.length:
            model.beginResetModel()
            model.rows, model.length = rows, length
            model.endResetModel()
            if self.starts_at_end:
                # Once a tab that is shown for the first time has its size.
                QTimer.singleShot(0, self, self._show_newest)
        elif rows is not model.rows:
            model.rows = rows
            self.viewport().update()
        self._fit_rows()

    def _show_newest(self) -> None:
        self.scrollToBottom()
        self._fit_rows()
        self.scrollToBottom()

    def _fit_rows(self) -> None:
        """Give wrapped text its height; Qt's own mode for this would measure every row."""
        if not self.wordWrap():
            return
        least = self.verticalHeader().defaultSectionSize()
        first = max(self.rowAt(0), 0)
        for row in range(first, min(first + self.height() // least + 1, self.content.length)):
            heights = [
                self._wrapped_height(field.text(self.content.rows[row]), self.columnWidth(index))
                for index, field in enumerate(self.content.fields)
                if field.words
            ]
            self.setRowHeight(row, max([least, *heights]))

    def _wrapped_height(self, text: str, width: int) -> int:
        room = QRect(0, 0, width - 20, 0)
        return self.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, text).height() + 9

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.matches(QKeySequence.StandardKey.Copy):
            super().keyPressEvent(event)
            return
        fields = self.content.fields
        chosen = sorted(index.row() for index in self.selectionModel().selectedRows())
        lines = [[field.title for field in fields]]
        lines += [[field.text(self.content.rows[row]) for field in fields] for row in chosen]
        QGuiApplication.clipboard().setText("\n".join("\t".join(map(_cell, ln)) for ln in lines))


def table_of(name: str, *fields: Field, tone: Callable[[Any], Tone] | None = None) -> Table:
    """A table whose columns never change."""
    table = Table(name, tone)
    table.set_fields(fields)
    return table


def _cell(text: str) -> str:
    """A cell for a spreadsheet: a number that it can read, or text that is no formula."""
    text = " ".join(text.split())
    try:
        float(number := text.replace("−", "-"))
    except ValueError:
        return "'" + text if text.startswith(("=", "+", "-", "@")) else text
    return number
