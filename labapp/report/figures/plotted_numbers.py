"""Reads the numbers back from any figure, as a table for another program."""

import re
from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from labapp.files.exports.sheet import Sheet, SheetColumn


def figure_sheet(figure: Figure, name: str = "figure") -> Sheet:
    """A pair of columns, x and y, for each line and each set of marks, in the axes' units.

    A heading is the curve's name and the axis's title. An empty row is a break in a line.
    """
    x_title = figure.axes[-1].get_xlabel()
    columns = [column for plot in figure.axes for column in _columns(plot, x_title)]
    rows = max((len(values) for _title, values in columns), default=0)
    fields = []
    for title, values in columns:
        unit = re.fullmatch(r"(.*) \[([^\]]+)\]", title, re.DOTALL)
        # The sensors' 32-bit floats hold 7 digits. More would show the rounding of a factor.
        padded = [*(float(f"{value:.7g}") for value in values), *[None] * (rows - len(values))]
        fields.append(SheetColumn(unit[1] if unit else title, unit[2] if unit else None, padded))
    return Sheet(name, tuple(fields))


def _columns(plot: Axes, x_title: str) -> Iterator[tuple[str, list[float]]]:
    levels = set()
    for line in plot.lines:
        label = str(line.get_label())
        name = "" if label.startswith("_child") else label.removeprefix("_").strip()
        # A level, such as a limit, crosses the whole plot and has only one coordinate.
        own = line.get_transform().contains_branch_separately(plot.transData)
        if not all(own):
            if not name or name in levels:  # overlaid tests may each draw the same limit
                continue
            levels.add(name)
        points = np.asarray(line.get_xydata()).T
        for title, values, is_data in zip((x_title, plot.get_ylabel()), points, own, strict=True):
            if is_data:
                yield f"{name}: {title}" if name else title, values[: None if all(own) else 1]
