"""Helpers shared by all figures: creating one, line styles, axis titles, the legend and saving."""

import re
from collections.abc import Sequence
from io import BytesIO
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator

from labapp.files.series.print_style import BUNDLED_FONTS, USUAL_FONT_SIZE, PrintStyle
from labapp.report.figures.choice import Size
from labapp.report.figures.styling import ALARM as ALARM
from labapp.report.figures.styling import COLOURS as COLOURS
from labapp.report.figures.styling import DASHES as DASHES
from labapp.report.figures.styling import GREY as GREY
from labapp.report.figures.styling import MARKERS as MARKERS
from labapp.report.figures.styling import style_axes, style_texts
from labapp.report.fonts import figure_style, printable
from labapp.version import __version__
from labapp.wording import _

_MM_PER_INCH = 25.4
_DOTS_PER_INCH = 600
_MOST_MARKERS = 60
_MM_PER_LETTER, _MM_PER_HANDLE = 1.45, 11.0


def new_figure(size: Size, rows: int = 1) -> tuple[Figure, list[Axes]]:
    """A figure of this size in mm, with axes above one another. Call inside ``figure_style``."""
    figure = Figure((size[0] / _MM_PER_INCH, size[1] / _MM_PER_INCH), layout="constrained")
    plots = list(figure.subplots(rows, sharex=True, squeeze=False)[:, 0])
    for plot in plots:
        plot.grid()
        plot.set_axisbelow(True)
    return figure, plots


def line_style(number: int, points: int | None = None) -> dict[str, Any]:
    """The colour and dashes of series ``number``, and markers too if it has few ``points``."""
    style: dict[str, Any] = {
        "color": COLOURS[number % len(COLOURS)],
        "linestyle": DASHES[number % len(DASHES)],
    }
    if points is not None and points <= _MOST_MARKERS:
        style |= {"marker": MARKERS[number % len(MARKERS)], "markersize": 3}
    return style


def legend_label(name: str) -> str:
    """Make a user's text fit to be the label of a series.

    It gets a leading space, because matplotlib hides a label that starts with an underscore.
    """
    return f" {_shortened(name, 50)}"


def hidden_label(name: str) -> str:
    """The label of a curve that is named in the figure's numbers, but not in its legend."""
    return f"_ {name}"


def set_axis_titles(plot: Axes, x: str, y: str) -> None:
    """Set the titles of both axes. A long title is shortened in the middle."""
    plot.set_xlabel(_shortened(x, 50))
    plot.set_ylabel(_shortened(y, 40))


def draw_zero_lines(plot: Axes, vertical: bool = True) -> None:
    """Draw the line y = 0, and x = 0 if ``vertical``, without changing the axes' limits."""
    limits = plot.get_xlim(), plot.get_ylim()
    plot.axhline(0, color=GREY, linewidth=0.4, zorder=1)
    if vertical:
        plot.axvline(0, color=GREY, linewidth=0.4, zorder=1)
    plot.set(xlim=limits[0], ylim=limits[1])


def use_integer_ticks(plot: Axes) -> None:
    """Put the ticks of the x axis at whole numbers only."""
    plot.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))


def finish(
    figure: Figure,
    simulated: bool = False,
    style: PrintStyle | None = None,
    keep_size: bool = False,
) -> Figure:
    """Apply the user's style, add the legend, and mark a simulated test as such.

    The legend is under the axes, where it hides nothing, unless the style moves it. The figure
    grows for a long one, except with ``keep_size``.
    """
    style = style or PrintStyle()
    if simulated:
        figure.axes[0].set_title(_("Simulated"), loc="right", color=ALARM, fontsize=7, pad=3)
    style_axes(figure, style)
    rows = _add_legend(figure, style)
    if not keep_size:
        growth = 0.13 * max(rows - 2, 0) * style.font_size / USUAL_FONT_SIZE
        figure.set_figheight(figure.get_figheight() + growth)
    style_texts(figure, style)
    return figure


def _add_legend(figure: Figure, style: PrintStyle) -> int:
    """Add the legend, and return the number of its rows that lie under the axes."""
    found = [
        (handle, label, handle in plot.lines and handle.get_transform() != plot.transData)
        for plot in figure.axes
        for handle, label in zip(*plot.get_legend_handles_labels(), strict=True)
    ]
    found.sort(key=lambda entry: entry[2])  # a level, such as a limit, follows the tests
    entries = {label.strip(): handle for handle, label, _is_level in found}
    if not entries or style.legend == "none":
        return 0
    scale, rows = style.font_size / USUAL_FONT_SIZE, 0
    parts = list(entries.values()), ["-"] * len(entries)
    options: dict[str, Any] = {"labelspacing": 0.3, "handlelength": 2.6}
    if style.legend == "below":
        room = figure.get_figwidth() * _MM_PER_INCH / scale
        # A Japanese letter is two bytes in Shift-JIS, and as wide as two Latin ones.
        letters = [len(label.encode("shift_jis", "replace")) for label in entries]
        widths = [_MM_PER_LETTER * count + _MM_PER_HANDLE for count in letters]
        columns = len(widths) if sum(widths) < room else max(1, int(room / max(widths)))
        options |= {"loc": "outside lower center", "ncols": columns, "columnspacing": 1.0}
        legend, rows = figure.legend(*parts, **options), -(-len(entries) // columns)
    elif style.legend == "right":
        legend = figure.legend(*parts, loc="outside right center", **options)
    else:
        options |= {"frameon": True, "edgecolor": "none", "framealpha": 0.85, "fancybox": False}
        options["loc"] = style.legend.replace("-", " ")
        legend = figure.axes[0].legend(*parts, **options)
        legend.set_in_layout(False)
    for text, label in zip(legend.get_texts(), entries, strict=True):
        text.set_text(label)
    return rows


def figure_bytes(
    figure: Figure, ending: str, dpi: int = _DOTS_PER_INCH, outlines: bool = False
) -> bytes:
    """The content of a ``.png``, ``.svg`` or ``.pdf`` file. It holds no date.

    Text stays text. With ``outlines``, that of an SVG is drawn as shapes, which need no font.
    """
    out, program = BytesIO(), f"labapp {__version__}"
    metadata: dict[str, dict[str, str | None]] = {
        ".png": {"Software": program},
        ".svg": {"Creator": program, "Date": None},
        ".pdf": {"Creator": program, "CreationDate": None},
    }
    with figure_style():
        matplotlib.rc("svg", fonttype="path" if outlines else "none")
        figure.savefig(out, format=ending[1:], dpi=dpi, metadata=metadata[ending])
    return _with_generic_fonts(out.getvalue()) if ending == ".svg" else out.getvalue()


def _with_generic_fonts(svg: bytes) -> bytes:
    """End each list of fonts with a generic one, for a PC that has none of the others."""

    def ended(found: re.Match[bytes]) -> bytes:
        serif = found[1] == BUNDLED_FONTS["serif"].encode()
        return found[0] + (b", 'Times New Roman', serif" if serif else b", Arial, sans-serif")

    return re.sub(rb"""<text style="[^"']*'([^'"]+)'(?:, '[^'"]+')*""", ended, svg)


def is_crowded(figure: Figure) -> bool:
    """Whether a text runs off the figure or into another, or the texts leave the axes no room."""
    with figure_style():
        figure.draw_without_rendering()
        used, slack = figure.get_tightbbox(), 0.01  # inches
        width, height = figure.get_size_inches()
        outside = min(used.x0, used.y0, width - used.x1, height - used.y1) < -slack
        plots = [box for plot in figure.axes if (box := plot.get_tightbbox())]
        covered = any(
            legend.get_window_extent().padded(-3).count_overlaps(plots) for legend in figure.legends
        )
        return bool(outside or covered or sum(p.get_position().height for p in figure.axes) < 0.2)


def shows_no_curve(plot: Axes) -> bool:
    """Whether every curve and mark of a plot lies outside the ranges of its axes."""

    def is_seen(line: Line2D) -> bool:
        path = plot.transData.transform_path(line.get_path())
        if line.get_linestyle() == "None":
            return bool(plot.bbox.padded(1).count_contains(path.vertices))
        return path.intersects_bbox(plot.bbox, filled=False)

    return not any(is_seen(line) for line in plot.lines if line.get_transform() == plot.transData)


def figure_texts(figure: Figure) -> Sequence[str]:
    """Every text in a figure."""
    with figure_style():
        return [text.get_text() for text in figure.findobj(Text)]


def _shortened(text: str, letters: int) -> str:
    text = " ".join(printable(text).split())
    half = letters // 2
    return text if len(text) <= letters else f"{text[: half - 1]}…{text[-half:]}"
