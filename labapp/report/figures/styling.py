"""Applies a ``PrintStyle`` to any figure that has been drawn."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text

from labapp.domain.input_errors import refusal
from labapp.files.series.print_style import USUAL_FONT_SIZE, PrintStyle
from labapp.report.fonts import font_families, printable
from labapp.wording import Message

# Okabe and Ito's colours, which the colour-blind can tell apart. Dashes and markers serve in grey.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#000000", "#e69f00", "#56b4e9")
MARKERS = ("o", "s", "^", "D", "v", "P")
DASHES = ("-", "--", "-.", ":", (0, (7, 1.5, 1, 1.5, 1, 1.5)))
GREY, PALE, ALARM = "#6b7480", "#c4cad1", "#b3261e"
_IN_GREY = {PALE: "#c8c8c8", GREY: "#737373"} | dict.fromkeys(COLOURS[1::2], "#737373")
_MARKERS_ON_A_LINE = 9
_LONG_LINE = 200  # points


def style_axes(figure: Figure, style: PrintStyle) -> None:
    """Set the titles, the ranges, the grid and the colours. Call it before making the legend."""
    first, last = figure.axes[0], figure.axes[-1]
    if style.title:
        first.set_title(printable(style.title), loc="left", pad=3)
    if style.x_title:
        last.set_xlabel(printable(style.x_title))
    if style.y_title:
        first.set_ylabel(printable(style.y_title))
    for key, ends, axis in (
        ("x_range", style.x_range, first.xaxis),
        ("y_range", style.y_range, first.yaxis),
    ):
        if ends and ends[0] <= 0 and axis.get_scale() == "log":
            raise refusal(Message("figure-range-logarithmic", key=key))
    if style.x_range:
        first.set_xlim(style.x_range)
    if style.y_range:
        first.set_ylim(style.y_range)
    for plot in figure.axes:
        if not style.grid:
            plot.grid(False, which="both")
        if style.black_and_white:
            _to_black_and_white(plot)


def style_texts(figure: Figure, style: PrintStyle) -> None:
    """Set the font of every text, and scale the sizes together. Call it last."""
    if (style.font, style.font_size) == (PrintStyle.font, PrintStyle.font_size):
        return
    families = font_families(style.font)
    for text in figure.findobj(Text):
        text.set_fontfamily(families)
        text.set_fontsize(float(text.get_fontsize()) * style.font_size / USUAL_FONT_SIZE)
    for plot in figure.axes:  # for the ticks that are made later
        plot.tick_params(which="both", labelsize=style.font_size, labelfontfamily=families)


def _to_black_and_white(plot: Axes) -> None:
    long = [line for line in plot.lines if len(np.asarray(line.get_xydata())) > _LONG_LINE]
    coloured = [line for line in long if to_hex(line.get_color()) in COLOURS]
    if len(coloured) > 1:
        for number, line in enumerate(coloured):
            _add_markers(line, number)
    for line in plot.lines:
        line.set_color(_IN_GREY.get(to_hex(line.get_color()), "black"))
    for area in plot.findobj(Collection):
        area.set_color("#737373")
    for text in plot.findobj(Text):
        text.set_color("black")


def _add_markers(line: Line2D, number: int) -> None:
    """Put a few markers along a line, because the dashes of repeated loops merge in print."""
    points = np.asarray(line.get_xydata())
    known = np.flatnonzero(np.isfinite(points).all(axis=1))
    # Steps of the golden ratio do not fall in step with the cycles.
    places = (np.arange(_MARKERS_ON_A_LINE) * 0.618034 + 0.37 * number + 0.1) % 1
    line.set_marker(MARKERS[number % len(MARKERS)])
    line.set(markevery=known[(places * len(known)).astype(int)].tolist(), mfc="white", mew=0.6)
