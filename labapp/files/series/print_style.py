"""How a figure is to look in print: its titles, ranges, legend, lines and font."""

from dataclasses import dataclass
from typing import Literal, get_args

LegendPlace = Literal[
    "below", "right", "upper-left", "upper-right", "lower-left", "lower-right", "none"
]
LEGEND_PLACES: tuple[LegendPlace, ...] = get_args(LegendPlace)
BUNDLED_FONTS = {"sans": "DejaVu Sans", "serif": "STIXGeneral"}
"""The fonts that come with labapp and so are on every PC, by the names that a user types."""
USUAL_FONT_SIZE = 8.0  # pt


@dataclass(frozen=True)
class PrintStyle:
    """The user's choices for one figure. An empty text or None leaves the choice to labapp.

    The ranges are in the units of the axes as drawn. If a figure has several plots above one
    another, ``y_title`` and ``y_range`` apply to the first. ``font`` is one of ``BUNDLED_FONTS`` or
    the name of an installed font, and ``font_size`` is that of the axes' text, in points.
    """

    title: str = ""
    x_title: str = ""
    y_title: str = ""
    x_range: tuple[float, float] | None = None
    y_range: tuple[float, float] | None = None
    legend: LegendPlace = "below"
    black_and_white: bool = False
    grid: bool = True
    font: str = "sans"
    font_size: float = USUAL_FONT_SIZE
