"""Draws a matplotlib figure on a ReportLab page, as lines and text that stay sharp at any zoom."""

from typing import Any

from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.font_manager import findfont
from matplotlib.path import Path
from reportlab.platypus import Flowable

from labapp.report.fonts import figure_font_runs, figure_style

_POINTS_PER_INCH = 72


class FigureDrawing(Flowable):  # type: ignore[misc]
    """A ReportLab flowable that draws a matplotlib figure. The figure must hold no bitmap."""

    def __init__(self, figure: Figure) -> None:
        super().__init__()
        self._figure = figure
        self.width, self.height = map(float, figure.get_size_inches() * _POINTS_PER_INCH)

    def draw(self) -> None:
        figure, dpi = self._figure, self._figure.dpi
        with figure_style():
            figure.set_dpi(_POINTS_PER_INCH)
            try:
                figure.draw(_Renderer(self.canv, self.width, self.height))
            finally:
                figure.set_dpi(dpi)


class _Renderer(RendererBase):
    """A matplotlib renderer onto a ReportLab canvas. Markers reach it as paths."""

    def __init__(self, canvas: Any, width: float, height: float) -> None:
        super().__init__()
        self._canvas, self._size = canvas, (width, height)

    def flipy(self) -> bool:
        return False

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self._size

    def draw_text(
        self,
        gc: Any,
        x: float,
        y: float,
        s: str,
        prop: Any,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        first = prop.copy()
        first.set_family(prop.get_family()[0])
        if (runs := figure_font_runs(s, str(findfont(first)))) is None:
            super().draw_text(gc, x, y, s, prop, angle, ismath, mtext)  # as outlines
            return
        canvas = self._canvas
        canvas.saveState()
        canvas.translate(x, y)
        canvas.rotate(angle)
        canvas.setFillColorRGB(*gc.get_rgb())
        line = canvas.beginText(0, 0)
        for font, piece in runs:
            line.setFont(font, prop.get_size_in_points())
            line.textOut(piece)
        canvas.drawText(line)
        canvas.restoreState()

    def draw_path(self, gc: Any, path: Path, transform: Any, rgbFace: Any = None) -> None:
        stroke = gc.get_linewidth() > 0 and gc.get_rgb()[3] > 0
        opacity = 0 if rgbFace is None else (*rgbFace, 1)[3]
        outline = _outline(path, transform)
        if not (outline and (stroke or opacity)):
            return
        canvas = self._canvas
        canvas.saveState()
        if (box := gc.get_clip_rectangle()) is not None:
            canvas.addLiteral("{:.2f} {:.2f} {:.2f} {:.2f} re W n".format(*box.bounds))
        if opacity:
            canvas.setFillColorRGB(
                *rgbFace[:3], gc.get_alpha() if gc.get_forced_alpha() else opacity
            )
        if stroke:
            offset, dashes = gc.get_dashes()
            canvas.setStrokeColorRGB(*gc.get_rgb())
            canvas.setLineWidth(gc.get_linewidth())
            canvas.setLineJoin(1)
            canvas.setDash([] if dashes is None else list(dashes), offset)
        canvas.addLiteral(outline + (" S" if not opacity else " B" if stroke else " f"))
        canvas.restoreState()


def _outline(path: Path, transform: Any) -> str:
    """Convert a matplotlib path into PDF's path operators."""
    operators = []
    x = y = 0.0
    for points, code in path.iter_segments(transform, simplify=False):
        if code == Path.CLOSEPOLY:
            operators.append("h")
            continue
        numbers = points.tolist()
        if code == Path.CURVE3:  # PDF has only cubic curves
            cx, cy, ex, ey = numbers
            numbers = [(x + 2 * cx) / 3, (y + 2 * cy) / 3, (ex + 2 * cx) / 3, (ey + 2 * cy) / 3]
            numbers += [ex, ey]
        x, y = numbers[-2:]
        operators += [f"{number:.2f}" for number in numbers]
        operators.append("m" if code == Path.MOVETO else "l" if code == Path.LINETO else "c")
    return " ".join(operators)
