"""Labels, buttons, cards and layouts. Labels show plain text, whatever a user's file says."""

import html
from collections.abc import Callable, Iterable
from typing import TypeVar

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QApplication,
    QBoxLayout,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QMenu,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

_BUTTON_EDGES = 32  # px: the theme's padding and border, on both sides
Box = TypeVar("Box", bound=QBoxLayout)
Part = QWidget | QLayout | tuple[QWidget | QLayout, int] | None
"""A widget or layout in a row or column, perhaps with its stretch; or None for empty stretch."""


Edge = int | tuple[int, int, int, int]
"""A margin in pixels: all round, or at the left, top, right and bottom."""


def row(*parts: Part, gap: int = 8, edge: Edge = 0) -> QHBoxLayout:
    """A horizontal layout of these parts. ``gap`` and ``edge`` are in pixels."""
    return _filled(QHBoxLayout(), parts, gap, edge)


def column(*parts: Part, gap: int = 8, edge: Edge = 0) -> QVBoxLayout:
    """A vertical layout of these parts. ``gap`` and ``edge`` are in pixels."""
    return _filled(QVBoxLayout(), parts, gap, edge)


def _filled(box: Box, parts: Iterable[Part], gap: int, edge: Edge) -> Box:
    box.setSpacing(gap)
    box.setContentsMargins(*(edge if isinstance(edge, tuple) else (edge,) * 4))
    for part in parts:
        item, stretch = part if isinstance(part, tuple) else (part, 0)
        if item is None:
            box.addStretch(1)
        elif isinstance(item, QWidget):
            box.addWidget(item, stretch)
        else:
            box.addLayout(item, stretch)
    return box


def panel(layout: QLayout) -> QWidget:
    """A plain widget that holds a layout, so that its parts can be hidden or sized together."""
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def scrolling(layout: QLayout) -> QScrollArea:
    """Put a layout into an area that scrolls vertically."""
    layout.setContentsMargins(6, 4, 6, 4)
    inside = panel(layout)
    area = QScrollArea(widgetResizable=True)
    area.setWidget(inside)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    inside.setAutoFillBackground(False)
    area.viewport().setAutoFillBackground(False)
    return area


def splitter(*parts: tuple[QWidget, int], gap: int, stacked: bool = False) -> QSplitter:
    """Widgets with a handle between them, side by side or ``stacked``, each with its first size."""
    direction = Qt.Orientation.Vertical if stacked else Qt.Orientation.Horizontal
    made = QSplitter(direction, childrenCollapsible=False, handleWidth=gap)
    for widget, _size in parts:
        made.addWidget(widget)
    made.setSizes([size for widget, size in parts])
    return made


class Card(QFrame):
    """A panel with rounded corners."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")


def card(layout: QLayout) -> Card:
    """A card that holds a layout."""
    frame = Card()
    frame.setLayout(layout)
    return frame


def steady_size_widget(layout: QLayout) -> QWidget:
    """A widget that takes the room it is given, so that its changing content moves nothing else."""
    widget = panel(layout)
    widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
    widget.setMinimumSize(widget.fontMetrics().height() * 26, 1)
    return widget


def scale_font(widget: QWidget, size: float, bold: bool = False) -> None:
    """Set a widget's font as a multiple of the system's."""
    font = QApplication.font()
    font.setPointSizeF(font.pointSizeF() * size)
    font.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    widget.setFont(font)


def label(
    text: str = "", role: str = "", size: float = 1.0, bold: bool = False, wrap: bool = False
) -> QLabel:
    """A plain-text label. ``role`` is ``muted`` or ``badge``."""
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setProperty("role", role)
    widget.setWordWrap(wrap)
    if size != 1.0 or bold:
        scale_font(widget, size, bold)
    return widget


def caption(text: str, buddy: QWidget) -> QLabel:
    """A field's label; its mnemonic moves the keyboard to the field."""
    widget = label(text, "muted")
    widget.setBuddy(buddy)
    buddy.setAccessibleName(text.replace("&", ""))
    return widget


def captioned(text: str, field: QWidget, *below: Part) -> QVBoxLayout:
    """A field under its caption, with any further parts below it."""
    return column(caption(text, field), field, *below, gap=4)


def button(
    text: str,
    name: str,
    act: Callable[[], object] | None = None,
    primary: bool = False,
    large: bool = False,
) -> QPushButton:
    """A push button, with ``name`` as its object name."""
    widget = QPushButton(text)
    widget.setObjectName(name)
    widget.setProperty("role", "primary" if primary else "")
    widget.setProperty("large", large)
    if act is not None:
        widget.clicked.connect(lambda: act())
    return widget


def menu_button(text: str, name: str) -> tuple[QPushButton, QMenu]:
    """A push button, and the empty menu that it opens."""
    widget = button(text, name)
    widget.setMenu(menu := QMenu(widget))
    widget.setStyleSheet("QPushButton { padding-right: 22px; }")
    return widget, menu


def fix_width(widget: QPushButton, *texts: str) -> None:
    """Keep a button as wide as its own text or any of ``texts`` needs, in bold too."""
    bold = widget.font()
    bold.setWeight(QFont.Weight.DemiBold)
    metrics = QFontMetrics(bold)
    sizes = [metrics.size(Qt.TextFlag.TextShowMnemonic, text) for text in (widget.text(), *texts)]
    widget.setFixedWidth(max(size.width() for size in sizes) + _BUTTON_EDGES)


def keep_space_when_hidden(widget: QWidget) -> None:
    """Let a widget take its room while it is hidden, so that its neighbours stay in place."""
    policy = widget.sizePolicy()
    policy.setRetainSizeWhenHidden(True)
    widget.setSizePolicy(policy)


class _Choices(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        # A wheel turned in passing must not change a test's speed.
        event.ignore()


def choices(name: str, options: Iterable[tuple[str, object]] = (), title: str = "") -> QComboBox:
    """A drop-down list of (text, value). ``title`` names it for a screen reader."""
    widget = _Choices()
    widget.setObjectName(name)
    widget.setAccessibleName(title)
    widget.setMaxVisibleItems(24)
    widget.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
    fill(widget, options)
    return widget


def fill(box: QComboBox, options: Iterable[tuple[str, object]]) -> None:
    """Replace the entries of a drop-down list with these (text, value)."""
    box.clear()
    for text, value in options:
        box.addItem(text, value)


def select(box: QComboBox, value: object, text: str) -> None:
    """Choose a value in a drop-down list. One that is not listed is added, with this text."""
    if box.findData(value) < 0:
        box.addItem(text, value)
    box.setCurrentIndex(box.findData(value))


def make_editable(box: QComboBox, line: QLineEdit) -> None:
    """Let any text be typed into a drop-down list, in this line and with no completion."""
    box.setLineEdit(line)
    line.setStyleSheet("border: none; padding: 0; background: transparent")
    box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
    box.setCompleter(None)  # type: ignore[arg-type]


def enable(control: QWidget, enabled: bool, keyboard_to: QWidget) -> None:
    """Enable or disable a control. If it loses the keyboard by that, ``keyboard_to`` gets it.

    Qt would pass the keyboard to the next button, where Space may move the rig.
    """
    if control.hasFocus() and not enabled:
        keyboard_to.setFocus()
    control.setEnabled(enabled)


def bring_to_front(window: QWidget) -> None:
    """Show a window above the others, and give it the keyboard."""
    window.show()
    window.raise_()
    window.activateWindow()


def plain_tip(text: str) -> str:
    """A tooltip that wraps, and shows ``text`` as typed: Qt would take a tag in it for markup."""
    return "<qt>" + html.escape(text).replace("\n", "<br>") + "</qt>" if text else ""


class ElidedLabel(QLabel):
    """A label of one line that is cut short with an ellipsis, and never widens the window."""

    def __init__(
        self, text: str = "", role: str = "", size: float = 1.0, bold: bool = False
    ) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setText(text)
        if size != 1.0 or bold:
            scale_font(self, size, bold)

    def setText(self, text: str) -> None:
        if text != self.text():
            super().setText(text)
            self.setToolTip(plain_tip(text))

    def sizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height())

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def paintEvent(self, event: QPaintEvent) -> None:
        line = self.text().replace("\n", " ")
        shown = self.fontMetrics().elidedText(line, Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), self.alignment(), shown)
