"""Draws how Kobori's expected damage grows through a random shaking."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np
from matplotlib.figure import Figure

from labapp.domain.input_errors import refusal
from labapp.domain.specimen import Specimen
from labapp.files.series.figure_keys import MOST_CURVES
from labapp.planning.design_checks.random_shaking import expected_damage
from labapp.report.figures import chart
from labapp.report.figures.choice import ONE_COLUMN, FigureChoice
from labapp.report.fonts import figure_style
from labapp.report.numbers import titled
from labapp.wording import Message, _

_STEPS = 50


def draw_expected_damage(
    specimen: Specimen | None,
    periods: Sequence[float],
    rms_strains: Sequence[float],
    choice: FigureChoice,
) -> Figure:
    """Draw E[D] against time, for each period (s) with each r.m.s. strain.

    Where none is given, that of the specimen's ``random_shaking`` is taken.
    """
    if not (
        specimen and specimen.random_shaking and specimen.yield_deformation and specimen.length
    ):
        raise refusal(Message("figure-needs-shaking"))
    shaking, yield_strain = specimen.random_shaking, specimen.yield_deformation / specimen.length
    cases = list(product(periods or [shaking.period], rms_strains or [shaking.rms_strain]))
    if len(cases) > MOST_CURVES:
        raise refusal(Message("series-too-many", key="periods × rms_strains", limit=MOST_CURVES))
    times = np.linspace(0, shaking.duration, _STEPS + 1)
    with figure_style():
        figure, (plot,) = chart.new_figure(choice.size or ONE_COLUMN)
        for number, (period, strain) in enumerate(cases):
            case = replace(shaking, period=period, rms_strain=strain)
            damage = [expected_damage(replace(case, duration=t), yield_strain) for t in times]
            label = f"T = {period:g} s, σ = {100 * strain:g} %"
            plot.plot(times, damage, **chart.line_style(number), label=label)
        plot.set(xlim=(0, shaking.duration), ylim=(0, None))
        chart.set_axis_titles(plot, titled(_("Time"), "s"), _("Expected damage E[D]"))
        return chart.finish(figure, False, choice.style, keep_size=choice.size is not None)
