"""Draws a fitted fatigue curve with its tests, bands and parts, beside the published curves."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from labapp.analysis.damage import Values
from labapp.analysis.fatigue_fit import PUBLISHED, Fit, life
from labapp.report.figures import chart
from labapp.report.figures.choice import ONE_COLUMN, FigureChoice
from labapp.report.fonts import figure_style
from labapp.report.numbers import titled
from labapp.wording import Message, _

Parts = tuple[Fit | None, Fit | None]
"""The curves of the elastic and of the plastic part of the strain range."""

_POINTS = 41
_ARROW = [(0.16, 0), (0.95, 0), (0.72, 0.12), (1, 0), (0.72, -0.12), (0.95, 0)]
_RUNOUT = Path.make_compound_path(Path.circle(radius=0.16), Path(_ARROW))
_RUNOUT_SIZE = 24.0  # pt, from the tip of the arrow to as far on the other side


def draw_fatigue(
    fit: Fit,
    choice: FigureChoice | None = None,
    simulated: bool = False,
    parts: Parts = (None, None),
) -> Figure:
    """Draw strain range against life on logarithmic axes, with what ``choice.show`` names.

    A test that was stopped unbroken is an open circle with an arrow towards longer lives.
    """
    choice = choice or FigureChoice("fatigue")
    ends = 100 * min(fit.strain_ranges) / 2, 100 * max(fit.strain_ranges) * 2
    wanted = choice.style.y_range
    percents = np.geomspace(*(wanted if wanted and wanted[0] > 0 else ends), _POINTS)
    with figure_style():
        figure, (plot,) = chart.new_figure(choice.size or (ONE_COLUMN[0], ONE_COLUMN[1] + 8))
        plot.set(xscale="log", yscale="log")
        _draw_tests(plot, fit)
        label = _("Fit: c = {c:.3g}, m = {m:.3g}").format(c=fit.curve.c, m=fit.curve.m)
        lives = life(fit.curve, percents / 100)
        plot.plot(lives, percents, **chart.line_style(0), linewidth=1.3, zorder=4, label=label)
        if "design" in choice.show:
            _draw_design_curve(plot, fit)
        if "published" in choice.show:
            _draw_published(plot, percents)
        lowest = percents[0]
        if "parts" in choice.show:
            lowest = min(lowest, _draw_parts(plot, parts, lives))
        plot.update_datalim([(2.5 * max(fit.cycles), percents[0])])  # room for an arrow
        plot.autoscale_view()
        plot.set(xlim=plot.get_xlim(), ylim=(lowest, percents[-1]))  # a band may be far wider
        _draw_bands(plot, fit, percents, choice.show)
        chart.set_axis_titles(plot, _("Cycles to failure, Nf"), titled(_("Strain range Δε"), "%"))
        _use_plain_ticks(plot, choice)
        return chart.finish(figure, simulated, choice.style, keep_size=choice.size is not None)


def lacking_layers(fit: Fit, show: tuple[str, ...], parts: Parts) -> list[Message]:
    """A warning for each layer of ``show`` that the tests cannot give."""
    found = []
    if fit.design_curve is None and {"confidence", "design"} & set(show):
        found.append(Message("figure-no-confidence"))
    if "parts" in show and not any(parts):
        found.append(Message("figure-no-parts"))
    return found


def _draw_tests(plot: Axes, fit: Fit) -> None:
    points, runouts = _points(fit), np.array(fit.runouts)
    style: dict[str, Any] = {"linestyle": "none", "color": "black", "zorder": 5}
    plot.plot(*points[~runouts].T, marker="o", label=_("Tests"), **style)
    if runouts.any():
        style |= {"marker": _RUNOUT, "markersize": _RUNOUT_SIZE, "mfc": "white", "mew": 0.7}
        plot.plot(*points[runouts].T, label=_("Unbroken (run-out)"), **style)


def _points(fit: Fit) -> Values:
    return np.column_stack([fit.cycles, 100 * np.array(fit.strain_ranges)])


def _draw_design_curve(plot: Axes, fit: Fit) -> None:
    """The design curve holds only between the strain ranges at which tests failed."""
    if (design := fit.design_curve) is not None:
        strains = np.geomspace(*fit.failed_ranges, _POINTS)
        label = _("Design: c = {c:.3g}, m = {m:.3g}").format(c=design.c, m=design.m)
        style: dict[str, Any] = {"color": chart.ALARM, "linestyle": (0, (3, 1)), "linewidth": 1.3}
        plot.plot(life(design, strains), 100 * strains, zorder=4, label=label, **style)


def _draw_published(plot: Axes, percents: Values) -> None:
    for number, published in enumerate(PUBLISHED, 1):
        label = f"{published.source}: {published.subject}"
        lives = life(published.curve, percents / 100)
        plot.plot(lives, percents, **chart.line_style(number), linewidth=0.7, label=label)


def _draw_parts(plot: Axes, parts: Parts, lives: Values) -> float:
    """Draw each part's failures and curve, and their sum. Returns the least strain drawn, in %."""
    names = _("Elastic part Δεe"), _("Plastic part Δεp")
    curves = []
    for number, (part, name, marker) in enumerate(zip(parts, names, "^s", strict=True), 1):
        if part is not None:
            style = chart.line_style(number)
            style |= {"color": chart.COLOURS[4 + number], "marker": marker, "mfc": "white"}
            failures = _points(part)[~np.array(part.runouts)].T
            marks: dict[str, Any] = {**style, "linestyle": "none"}
            plot.plot(*failures, **marks, label=chart.hidden_label(name))
            curves.append(100 * part.coefficient * lives**-part.exponent)
            label = f"{name}: C = {part.coefficient:.3g}, k = {part.exponent:.3g}"
            plot.plot(lives, curves[-1], **style, markevery=[], zorder=1.9, label=label)
    if len(curves) == 2:
        plot.plot(lives, sum(curves), color="black", linestyle=":", label="Δεe + Δεp")
    return min((float(curve.min()) / 1.3 for curve in curves), default=np.inf)


def _draw_bands(plot: Axes, fit: Fit, percents: Values, show: tuple[str, ...]) -> None:
    strains = percents / 100
    bands = {
        "scatter": (_("±2 standard deviations of log Nf"), fit.band(strains), 0.18),
        "confidence": (_("95 % confidence band"), fit.confidence_band(strains), 0.38),
    }
    for name, (label, edges, alpha) in bands.items():
        if name in show and edges is not None and fit.scatter is not None:
            alpha = alpha if "scatter" in show else 0.25
            style: dict[str, Any] = {"color": chart.COLOURS[0], "alpha": alpha, "linewidth": 0.0}
            plot.fill_betweenx(percents, *edges, label=label, **style)
            for side, edge in zip((_("lower"), _("upper")), edges, strict=True):
                named = chart.hidden_label(f"{label}, {side}")
                plot.plot(edge, percents, visible=False, label=named)


def _use_plain_ticks(plot: Axes, choice: FigureChoice) -> None:
    """Label the ticks with plain numbers. The usual labels are mathtext, which is switched off."""
    ranges = choice.style.x_range or plot.get_xlim(), choice.style.y_range or plot.get_ylim()
    for axis, (low, high), most in zip((plot.xaxis, plot.yaxis), ranges, (60, 2000), strict=True):
        if high < most * low:
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axis.set_minor_formatter(NullFormatter())
