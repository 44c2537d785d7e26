"""The read-out: a large number that can be read from across the lab."""

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetricsF, QPainter, QPaintEvent, QTextLayout
from PySide6.QtWidgets import QSizePolicy, QWidget

from labapp.gui.widgets.basic import plain_tip
from labapp.gui.widgets.numbers import UNKNOWN
from labapp.gui.widgets.theme import MARKS, Tone, theme
from labapp.wording import _

_EDGE = 11.0
_SMALLER = 0.85
_AS_ZEROS = str.maketrans("123456789", "0" * 9)
_BAND_END = 2.0  # the bar runs to twice the band, each way
_METER_END = 1.2  # the bar runs a fifth past its limit


class Readout(QWidget):
    """A title, a value that grows with the widget, a note, and perhaps a bar towards a limit.

    The value is sized for ``widest``, so that it keeps its size as it changes. A title or a note
    that is too long is wrapped. A ``stale`` value is grey on a hatched ground, and the note says
    that it is old.
    """

    def __init__(self, title: str, tip: str = "", widest: str = "−000.00") -> None:
        super().__init__()
        self.title, self.value, self.unit, self.note = title, UNKNOWN, "", ""
        self.tone: Tone = "plain"
        self.fraction: float | None = None
        self.stale = False
        self._widest = widest
        self._corner = 0.0  # px that the title leaves free at its right
        self._fonts: tuple[object, tuple[QFont, QFont]] | None = None
        self.setToolTip(plain_tip(tip))
        self.setAccessibleName(title)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)

    def show_value(
        self,
        value: str,
        unit: str = "",
        note: str = "",
        tone: Tone = "plain",
        fraction: float | None = None,
    ) -> None:
        """Show a value that is already formatted. ``fraction`` fills the bar: 1 is the limit."""
        shown = (value, unit, note, tone, fraction if fraction is None else round(fraction, 3))
        if shown != (self.value, self.unit, self.note, self.tone, self.fraction):
            self.value, self.unit, self.note, self.tone, self.fraction = shown
            self.update()

    def set_title(self, title: str, tip: str) -> None:
        """Change the title and the tooltip."""
        if (title, plain_tip(tip)) != (self.title, self.toolTip()):
            self.title = title
            self.setAccessibleName(title)
            self.setToolTip(plain_tip(tip))
            self.update()

    def mark_stale(self, stale: bool) -> None:
        """Say whether the value is an old one that is no longer renewed."""
        if stale != self.stale:
            self.stale = stale
            self.setAccessibleDescription(_("Old value") if stale else "")
            self.update()

    def sizeHint(self) -> QSize:
        line = self.fontMetrics().height()
        return QSize(line * 9, round(line * 6.7))

    def minimumSizeHint(self) -> QSize:
        line = self.fontMetrics().height()
        return QSize(line * 5, line * 5)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme().colours
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(colours.line))
            painter.setBrush(QColor(colours.card))
            outline = QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5)
            painter.drawRoundedRect(outline, 8, 8)
            if self.stale:
                painter.setBrush(QBrush(QColor(colours.line), Qt.BrushStyle.BDiagPattern))
                painter.drawRoundedRect(outline, 8, 8)
            small = self.font()
            small.setPixelSize(max(self.fontInfo().pixelSize(), round(self.height() * 0.095)))
            line = QFontMetricsF(small).height()
            edge = max(_EDGE, line * 0.6)
            area = QRectF(self.rect()).adjusted(edge, edge * 0.6, -edge, -edge * 0.6)
            title = fit_caption(self.title, small, area.width() - self._corner, 2)
            above = _write(painter, area, title, colours.muted, Qt.AlignmentFlag.AlignTop)
            tone: Tone = "alarm" if self.stale else self.tone
            note = _("Old value") if self.stale else self.note
            note_colour = colours.muted if tone == "plain" else colours.of(tone)
            lines = 3 if self.fraction is None else 2
            fitted = fit_caption(f"{MARKS[tone]} {note}".strip(), small, area.width(), lines)
            below = _write(painter, area, fitted, note_colour, Qt.AlignmentFlag.AlignBottom)
            middle = area.adjusted(0, max(line, above), 0, -max(line, below))
            if self.fraction is not None:
                self._paint_bar(painter, middle, line / 4, self.fraction)
                middle.adjust(0, 0, 0, -line * 0.45)
            self._paint_value(painter, middle)

    def _paint_value(self, painter: QPainter, area: QRectF) -> None:
        unit = f" {self.unit}" if self.unit else ""
        font, unit_font = self._fitting_fonts(area, unit)
        metrics = QFontMetricsF(font)
        start = QPointF(area.left(), area.center().y() + metrics.capHeight() / 2)
        painter.setFont(font)
        colours = theme().colours
        painter.setPen(QColor(colours.muted if self.stale else colours.of(self.tone)))
        if unit:
            # Set against its unit, so that the decimal point stands still.
            room = max(map(metrics.horizontalAdvance, (self._widest, self.value)))
            start += QPointF(room - metrics.horizontalAdvance(self.value), 0)
        painter.drawText(start, self.value)
        painter.setFont(unit_font)
        painter.setPen(QColor(colours.muted))
        painter.drawText(start + QPointF(metrics.horizontalAdvance(self.value), 0), unit)

    def _fitting_fonts(self, area: QRectF, unit: str) -> tuple[QFont, QFont]:
        """For the value and its unit. All digits are equally wide, so these seldom change."""
        cache_key = (area.size(), self.value.translate(_AS_ZEROS), unit, self.font())
        if self._fonts is not None and self._fonts[0] == cache_key:
            return self._fonts[1]
        font, unit_font = self.font(), self.font()
        font.setWeight(QFont.Weight.DemiBold)
        font.setFeature(QFont.Tag("tnum"), 1)
        font.setPixelSize(100)
        unit_font.setPixelSize(42)
        widest = max(map(QFontMetricsF(font).horizontalAdvance, (self._widest, self.value)))
        width = widest + QFontMetricsF(unit_font).horizontalAdvance(unit)
        scale = min(area.height() / 118, area.width() / width)
        font.setPixelSize(max(6, int(100 * scale)))
        unit_font.setPixelSize(max(6, int(42 * scale)))
        self._fonts = (cache_key, (font, unit_font))
        return font, unit_font

    def _paint_bar(self, painter: QPainter, area: QRectF, height: float, fraction: float) -> None:
        colours = theme().colours
        bar = QRectF(area.left(), area.bottom() - height * 1.6, area.width(), height)
        filled = QRectF(bar)
        filled.setWidth(bar.width() * min(max(fraction, 0) / _METER_END, 1))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colours.grid))
        painter.drawRoundedRect(bar, height / 2, height / 2)
        painter.setBrush(QColor(colours.of("accent" if self.tone == "plain" else self.tone)))
        painter.drawRoundedRect(filled, height / 2, height / 2)
        limit = bar.left() + bar.width() / _METER_END
        mark = QRectF(limit - height / 5, bar.top() - height / 2, height / 2.5, height * 2)
        painter.fillRect(mark, QColor(colours.muted))


class BandReadout(Readout):
    """A read-out whose bar shows a band, with a pointer. Its ``fraction`` is ±1 at the edges."""

    def _paint_bar(self, painter: QPainter, area: QRectF, height: float, fraction: float) -> None:
        colours = theme().colours
        bar = QRectF(area.left(), area.bottom() - height * 1.6, area.width(), height)
        half = bar.width() / (2 * _BAND_END)
        band = QRectF(bar.center().x() - half, bar.top(), 2 * half, height)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colours.grid))
        painter.drawRoundedRect(bar, height / 2, height / 2)
        painter.fillRect(band, QColor(colours.muted if self.stale else colours.good))
        for edge in (band.left(), band.right()):
            mark = QRectF(edge - height / 5, bar.top() - height / 2, height / 2.5, height * 2)
            painter.fillRect(mark, QColor(colours.muted))
        place = bar.center().x() + half * min(max(fraction, -_BAND_END), _BAND_END)
        painter.setBrush(QColor(colours.of("plain" if self.tone == "good" else self.tone)))
        painter.drawEllipse(QPointF(place, bar.center().y()), height * 1.2, height * 1.2)


def fit_caption(text: str, font: QFont, width: float, most: int) -> tuple[list[str], QFont]:
    """The lines of a title or a note, and their font.

    A text too long for one line is set smaller and wrapped. Only past ``most`` lines is it cut.
    """
    if QFontMetricsF(font).horizontalAdvance(text) <= width:
        return [text], font
    font = QFont(font)
    font.setPixelSize(round(font.pixelSize() * _SMALLER))
    layout, lines = QTextLayout(text, font), list[str]()
    layout.beginLayout()
    while len(lines) < most - 1 and (line := layout.createLine()).isValid():
        line.setLineWidth(width)
        lines.append(text[line.textStart() :][: line.textLength()])
    layout.endLayout()
    lines.append(text[sum(map(len, lines)) :])
    elide = QFontMetricsF(font).elidedText
    return [elide(part.strip(), Qt.TextElideMode.ElideRight, width) for part in lines if part], font


def _write(
    painter: QPainter,
    area: QRectF,
    caption: tuple[list[str], QFont],
    colour: str,
    side: Qt.AlignmentFlag,
) -> float:
    """Write a caption at the top or the bottom of the area, and return its height."""
    lines, font = caption
    painter.setFont(font)
    painter.setPen(QColor(colour))
    painter.drawText(area, Qt.AlignmentFlag.AlignLeft | side, "\n".join(lines))
    return len(lines) * QFontMetricsF(font).height()
