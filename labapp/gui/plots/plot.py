"""The base class of every plot: a title, two axes, a legend, and the theme's colours."""

import html
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPainter, QPen
from PySide6.QtWidgets import QGraphicsItem

from labapp.gui.plots.items import Curve, Dot, PointCloud, Span, span_of
from labapp.gui.plots.legend import Legend
from labapp.gui.plots.traces.thinning import Rows
from labapp.gui.widgets.basic import Card, ElidedLabel, column, label, plain_tip, row
from labapp.gui.widgets.theme import theme
from labapp.wording import _

NO_POINTS: Rows = np.empty((0, 2))


class Plot(Card):
    """A titled card with two axes. Colours are named after the fields of ``theme.Colours``.

    It fits its data until the user zooms or drags; a double click makes it fit again.
    """

    def __init__(self, title: str = "", x_title: str = "", tip: str = "") -> None:
        super().__init__()
        self.title = ElidedLabel(title, bold=True)
        self.key = label(role="muted", size=0.9)
        if tip:
            self.title.setToolTip(plain_tip(tip))
            self.setToolTip(plain_tip(tip))
        self.canvas = pg.PlotWidget(enableMenu=False)
        self.canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.canvas.setAcceptDrops(False)
        self.canvas.setRenderHint(QPainter.RenderHint.Antialiasing)  # for the dot
        self.canvas.setMinimumSize(120, 40)
        self.item = self.canvas.getPlotItem()
        self.item.hideButtons()
        self.item.layout.setContentsMargins(0, 6, 6, 0)
        self.item.vb.disableAutoRange()
        self.item.vb.sigRangeChangedManually.connect(self._zoomed)
        self.canvas.scene().sigMouseClicked.connect(self._clicked)
        self._notice = label(role="muted", wrap=True)
        self._notice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._notice.hide()
        self.heading = row((self.title, 1), self.key, edge=(4, 0, 4, 0))
        self.legend = Legend()
        parts = (self.heading, (self.canvas, 1), (self._notice, 1), self.legend)
        self.setLayout(column(*parts, gap=0, edge=7))
        self._axis_titles = {"bottom": x_title, "left": ""}
        for side in self._axis_titles:
            # Only before it has a title: after that, this call fixes a scale for its numbers.
            self.item.getAxis(side).enableAutoSIPrefix(False)
        self._colourings: list[Callable[[], None]] = []
        self._spans: tuple[Span, Span] | None = None
        self._zoomed_by_user = False
        self._restyle()
        theme().changed.connect(self._restyle)

    def curve(self, colour: str, width: float = 1.0, dashed: bool = False) -> Any:
        """Add a line. It is painted once and kept as pixels, until its data or the view change."""
        curve = Curve()
        # Stroking a wide path as a whole takes ten times as long.
        curve.setSegmentedLineMode("on" if width > 1 and not dashed else "off")
        curve.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)
        return self._add(curve, lambda: curve.setPen(_pen(colour, width, dashed)))

    def marks(self, colour: str, size: float, symbol: str = "o") -> Any:
        """Add a set of markers."""
        marks = pg.ScatterPlotItem(size=size, symbol=symbol, pen=None, antialias=True)
        marks.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)
        return self._add(marks, lambda: marks.setBrush(_colour(colour)))

    def point_cloud(self, colour: str) -> PointCloud:
        """Add a set of small dots."""
        point_cloud = PointCloud()
        self._add(point_cloud, lambda: point_cloud.set_pen(_pen(colour, 2.0)))
        return point_cloud

    def moving_dot(self, size: float) -> Dot:
        """Add the dot that marks the rig's present position."""
        dot = Dot(size)
        self._add(dot, lambda: dot.setBrush(_colour("text")))
        return dot

    def tag(self, colour: str) -> Any:
        """Add a short plain text, such as a curve's number."""
        tag = pg.TextItem(anchor=(0, 1))
        return self._add(tag, lambda: tag.setColor(_colour(colour)))

    def level(self, colour: str, dashed: bool = True, upright: bool = False) -> Any:
        """Add a line right across the plot, at zero until ``place_level`` moves it."""
        line = pg.InfiniteLine(0, angle=90 if upright else 0)
        return self._add(line, lambda: line.setPen(_pen(colour, 1.0, dashed)))

    def name_axes(self, x: str, y: str = "") -> None:
        """Set the axes' titles."""
        if self._axis_titles != {"bottom": x, "left": y}:
            self._axis_titles = {"bottom": x, "left": y}
            self._style_axes()

    def use_whole_numbers_on_x(self) -> None:
        """Mark only whole numbers on the x axis."""
        axis = self.item.getAxis("bottom")
        axis.tickSpacing = partial(_whole_spacing, axis.tickSpacing)

    def fit(self, *sets: Rows, exactly: bool = False) -> None:
        """Set the axes to show all these (x, y).

        Unless ``exactly``, the ranges change in steps, because each change repaints everything.
        """
        points = np.concatenate([NO_POINTS, *(rows[:, :2] for rows in sets)])
        points = points[np.isfinite(points).all(axis=1)]
        if not len(points):
            return
        old = (None, None) if exactly or self._spans is None else self._spans
        spans = (span_of(points[:, 0], old[0]), span_of(points[:, 1], old[1]))
        if spans != self._spans:
            first, self._spans = self._spans is None, spans
            if first:
                self._style_axes()
            self._show_spans()

    def reset_view(self) -> None:
        """Forget the axis ranges and the user's zoom, before another test is drawn."""
        self._spans, self._zoomed_by_user = None, False

    def say(self, text: str) -> None:
        """Show why there is nothing to draw, in place of the axes.

        An empty text brings them back.
        """
        if text != self._notice.text():
            self._notice.setText(text)
            self._notice.setVisible(bool(text))
            self.canvas.setVisible(not text)
            self.key.setVisible(not text)
            self.legend.setVisible(not text)

    def _add(self, item: Any, colouring: Callable[[], None]) -> Any:
        colouring()
        self._colourings.append(colouring)
        self.item.addItem(item, ignoreBounds=True)
        return item

    def _show_spans(self) -> None:
        if self._spans is not None and not self._zoomed_by_user:
            self.item.vb.setRange(xRange=self._spans[0], yRange=self._spans[1], padding=0)

    def _zoomed(self, axes: object) -> None:
        self._zoomed_by_user = True
        self.canvas.setToolTip(_("Double-click to see everything again."))

    def _clicked(self, click: Any) -> None:
        if click.double():
            self._zoomed_by_user = False
            self._show_spans()

    def _restyle(self) -> None:
        self.canvas.setBackground(_colour("card"))
        self._style_axes()
        for colouring in self._colourings:
            colouring()

    def _style_axes(self) -> None:
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 0.9)
        for side, title in self._axis_titles.items():
            axis = self.item.getAxis(side)
            axis.setStyle(tickFont=font, maxTickLevel=0, tickAlpha=255, hideOverlappingLabels=True)
            axis.setStyle(showValues=self._spans is not None)
            axis.setTickDensity(1.3)
            axis.setGrid(255)
            axis.setZValue(-1000)
            axis.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)
            axis.setPen(_pen("line"))
            axis.setTickPen(_pen("grid"))
            axis.setTextPen(_colour("muted"))
            axis.label.setFont(font)
            axis.setLabel(html.escape(title), color=theme().colours.muted)


def draw(item: Any, points: Rows, x: int = 0, y: int = 1) -> None:
    """Give a curve or a set of markers two columns of ``points``."""
    if len(points) or item.isVisible():
        item.setData(x=np.ascontiguousarray(points[:, x]), y=np.ascontiguousarray(points[:, y]))
    item.setVisible(len(points) > 0)  # even an empty item costs every frame something


def place_level(line: Any, value: float | None) -> None:
    """Move a level line, or hide it."""
    line.setVisible(value is not None)
    if value is not None:
        line.setValue(value)


def _colour(name: str) -> QColor:
    return QColor(getattr(theme().colours, name))


def _pen(colour: str, width: float = 1.0, dashed: bool = False) -> QPen:
    # A cosmetic pen counts the screen's own pixels. Dense curves stay hairlines, which are quick.
    if width > 1 or dashed:
        width *= QGuiApplication.primaryScreen().devicePixelRatio()
    pen = QPen(_colour(colour), width)
    pen.setCosmetic(True)
    if dashed:
        pen.setDashPattern([5, 4])
    return pen


def _whole_spacing(usual: Callable[..., list[Span]], *view: float) -> list[Span]:
    return [(max(1.0, float(int(spacing))), offset) for spacing, offset in usual(*view)]
