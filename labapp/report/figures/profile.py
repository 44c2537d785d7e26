"""Draws a profile: the values of a row of sensors along the specimen, at chosen peaks."""

import numpy as np
from matplotlib.axes import Axes

from labapp.domain.input_errors import InputError, Place
from labapp.report.analysed_test import AnalysedTest
from labapp.report.channels.profiles import named_profile, peaks_of
from labapp.report.figures import chart
from labapp.report.figures.choice import FigureChoice
from labapp.report.numbers import titled
from labapp.wording import _


def draw_profile(
    plot: Axes, test: AnalysedTest, choice: FigureChoice, alone: bool
) -> tuple[str, str]:
    """Draw a line for each peak, and return the titles of the axes.

    A cycle has its own colour and marker, and its negative peak is dashed with hollow markers. A
    dead gauge leaves a gap, and an upright dotted line.
    """
    profile = named_profile(test.dataset, choice.profile)
    try:
        peaks = peaks_of(test.reversals, profile, choice.peaks)
    except InputError as error:
        raise error.at(Place(test.dataset.file)) from None
    cycles = list(dict.fromkeys(peak.cycle for peak in peaks))
    earlier = len({gid[:-2] for line in plot.lines if (gid := line.get_gid())})  # tests overlaid
    for peak in peaks:
        number = earlier + cycles.index(peak.cycle)
        style = chart.line_style(number, 0)
        style |= {"linestyle": "-", "gid": f"cycle-{number}-{peak.positive:d}"}
        style |= {} if peak.positive else {"linestyle": "--", "markerfacecolor": "white"}
        label = chart.legend_label(peak.name if alone else f"{test.name}: {peak.name}")
        plot.plot(profile.positions, peak.values, **style, linewidth=0.8, label=label)
    dead = np.flatnonzero(np.isnan([peak.values for peak in peaks]).any(axis=0))
    for at in dead:
        further = chart.hidden_label(f"{_('Dead gauge')} {profile.channels[at]}")
        label = _("Dead gauge") if at == dead[0] else further
        plot.axvline(profile.positions[at], c=chart.ALARM, ls=":", lw=0.8, label=label)
    plot.update_datalim([(along, 0) for along in profile.positions])
    plot.autoscale_view()
    chart.draw_zero_lines(plot, vertical=False)
    plot.autoscale()  # for the tests that are drawn after this one
    return titled(_("Position"), "mm"), titled(profile.name, profile.unit)
