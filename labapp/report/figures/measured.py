"""Draws the figures of a test's data, such as its loops, or of several tests overlaid."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from labapp.domain.input_errors import InputError, Place, refusal
from labapp.files.tables.headings import is_same_unit
from labapp.report.analysed_test import AnalysedTest
from labapp.report.figures import chart
from labapp.report.figures.choice import LOOP_KINDS, ONE_COLUMN, TWO_COLUMNS, FigureChoice
from labapp.report.figures.profile import draw_profile
from labapp.report.figures.scales import channel_name, name_and_formula, scales
from labapp.report.figures.styling import PALE
from labapp.report.figures.thinning import thin_history, thin_loops
from labapp.report.figures.traces import CycleSpan, Trace
from labapp.report.fonts import figure_style
from labapp.report.numbers import as_given, titled
from labapp.wording import Message, _


class _Series:
    """One test in a figure.

    A test that is ``alone`` gets marks, such as its load drop. Overlaid tests get names instead.
    """

    def __init__(self, test: AnalysedTest, number: int, alone: bool, choice: FigureChoice) -> None:
        self.test, self.number, self.alone, self.choice = test, number, alone, choice
        self.dataset, self.result = test.dataset, test.result
        self.x, self.y = scales(test.dataset, choice.axes)
        self.label = "" if alone else chart.legend_label(test.name)

    def require_force(self) -> None:
        if self.dataset.force is None:
            raise self.error(Message("measure-needs-force"))

    def error(self, why: Message) -> Exception:
        return refusal(Message("figure-impossible", why=why), Place(self.dataset.file))

    def plot_by_cycle(
        self, plot: Axes, values: Any, number: int = 0, label: str | None = None
    ) -> None:
        if not np.isfinite(values).any():
            raise self.error(Message("figure-no-cycles"))
        cycles, values = thin_history(self.result.columns["number"], values)
        style = chart.line_style(number if self.alone else self.number, len(cycles))
        plot.plot(cycles, values, **style, label=self.label if label is None else label)
        chart.use_integer_ticks(plot)


Titles = list[tuple[str, str]]
"""The titles of the x and y axes, for each plot of a figure."""


def draw(
    tests: Sequence[AnalysedTest], choice: FigureChoice, mark_simulated: bool = True
) -> Figure:
    """Draw any kind of figure but ``fatigue``. Raises ``InputError`` if a test lacks its data."""
    figure, failures = _draw(tests, choice, mark_simulated)
    if failures:
        raise next(iter(failures.values()))
    return figure


def draw_possible(
    tests: Sequence[AnalysedTest], choice: FigureChoice
) -> tuple[Figure, list[Message]]:
    """Like ``draw``, but leave out each test that lacks the data or has other units, and say why.

    A test that remains of several keeps its name in the legend.
    """
    if not tests:
        raise refusal(Message("figure-no-tests"))
    figure, failures = _draw(tests, choice, True)
    if len(failures) == len(tests):
        raise next(iter(failures.values()))
    return figure, [
        Message("figure-test-left-out", label=test.name, why=_cause(error))
        for test, error in failures.items()
    ]


def _cause(error: InputError) -> Message:
    message = error.faults[0].message
    return message.values["why"] if message.code == "figure-impossible" else message


def _draw(
    tests: Sequence[AnalysedTest], choice: FigureChoice, mark_simulated: bool
) -> tuple[Figure, dict[AnalysedTest, InputError]]:
    """Draw the tests that can be drawn. Also returns the error of each of the others."""
    history = choice.kind == "history"
    rows = 2 if history and any(test.dataset.force is not None for test in tests) else 1
    titles: Titles = []
    failures: dict[AnalysedTest, InputError] = {}
    with figure_style():
        figure, plots = chart.new_figure(
            choice.size or (TWO_COLUMNS if history else ONE_COLUMN), rows
        )
        for number, test in enumerate(tests):
            before = [len(plot.lines) for plot in plots]
            try:
                own = _KINDS[choice.kind](plots, _Series(test, number, len(tests) == 1, choice))
                _check_same_units(test, own, titles or own)
                titles = max(titles, own, key=len)
            except InputError as error:
                failures[test] = error
                for plot, count in zip(plots, before, strict=True):
                    _remove_lines(plot, count)
        for plot, (x, y) in zip(plots, titles, strict=False):
            chart.set_axis_titles(plot, x if plot is plots[-1] else "", y)
            if choice.kind in LOOP_KINDS or history:
                chart.draw_zero_lines(plot, vertical=not history)
        figure.align_ylabels()
        simulated = mark_simulated and any(t.simulated for t in tests if t not in failures)
        chart.finish(figure, simulated, choice.style, keep_size=choice.size is not None)
    return figure, failures


def _remove_lines(plot: Axes, kept: int) -> None:
    for line in plot.lines[kept:]:
        line.remove()
    plot.relim()
    plot.autoscale_view()


def _check_same_units(test: AnalysedTest, own: Titles, first: Titles) -> None:
    """Refuse a test whose units differ from the first test's, as they cannot share an axis."""
    for mine, theirs in zip(sum(own, ()), sum(first, ()), strict=False):
        if not is_same_unit(_unit_of(mine), _unit_of(theirs)):
            unlike = Message("figure-units-differ", own=mine, first=theirs)
            raise refusal(unlike, Place(test.dataset.file))


def _unit_of(title: str) -> str:
    return title[:-1].rpartition(" [")[2] if title.endswith("]") else ""


def _loops(plot: Axes, series: _Series, cycles: CycleSpan = None, **style: Any) -> Trace:
    series.require_force()
    loops = series.test.trace("deformation", "force", cycles)
    plot.plot(loops.x * series.x.factor, loops.y * series.y.factor, linewidth=0.6, **style)
    return loops


def _hysteresis(plots: list[Axes], series: _Series) -> Titles:
    style = chart.line_style(series.number)
    loops = _loops(plots[0], series, series.choice.cycles, **style, label=series.label)
    if series.alone and loops.drop and (drop := series.result.load_drop):
        label = _("Load drop, cycle {cycle}").format(cycle=drop.cycle)
        x, y = loops.drop[0] * series.x.factor, loops.drop[1] * series.y.factor
        plots[0].plot(x, y, "x", color=chart.ALARM, ms=7, mew=1.3, label=label)
    return [(series.x.title, series.y.title)]


def _envelope_or_skeleton(plots: list[Axes], series: _Series) -> Titles:
    """Draw the skeleton curve or the envelope. A single test's envelope lies over its loops."""
    series.require_force()
    negative, positive = series.result.negative, series.result.positive
    if negative is None and positive is None:
        raise series.error(Message("figure-no-curve"))
    kind, factors = series.choice.kind, (series.x.factor, series.y.factor)
    points = np.array([*getattr(negative, kind, ())[::-1], *getattr(positive, kind, ())]) * factors
    x, y = thin_loops(points[:, 0], points[:, 1], np.empty(0, np.intp))
    style = chart.line_style(series.number, len(x) if kind == "envelope" else None)
    plots[0].plot(x, y, **style, linewidth=1.1, zorder=3, label=series.label)
    if series.alone and kind == "envelope":
        _loops(plots[0], series, color=PALE, label=chart.hidden_label(_("Hysteresis loops")))
        found = [p for side in (negative, positive) if side and (p := side.yield_points["eeep"])]
        if found:
            style = {"color": chart.COLOURS[1], "zorder": 4, "label": _("Yield point (EEEP)")}
            plots[0].plot(*(np.array(found) * factors).T, "D", **style)
    return [(series.x.title, series.y.title)]


def _history(plots: list[Axes], series: _Series) -> Titles:
    titles, drop = [], series.result.load_drop
    channels = [("deformation", series.x), ("force", series.y)]
    channels = channels[: 1 if series.dataset.force is None else 2]
    for plot, (name, scale) in zip(plots, channels, strict=False):
        line = series.test.trace("time", name, series.choice.cycles)
        style = chart.line_style(series.number)
        plot.plot(line.x, line.y * scale.factor, **style, linewidth=0.6, label=series.label)
        plot.margins(x=0.01)
        if series.alone and drop and line.drop:
            label = _("Load drop, cycle {cycle}").format(cycle=drop.cycle)
            plot.axvline(line.drop[0], c=chart.ALARM, ls="--", lw=0.7, label=label)
        time = channel_name(series.dataset, "time", line.x_unit)
        titles.append((titled(time, line.x_unit), scale.title))
    return titles


def _peak_force(plots: list[Axes], series: _Series) -> Titles:
    series.require_force()
    columns, factor = series.result.columns, series.y.factor
    if series.alone:
        series.plot_by_cycle(plots[0], columns["force_max"] * factor, 0, _("Positive"))
        series.plot_by_cycle(
            plots[0], -columns["force_min"] * factor, 1, _("Negative, sign reversed")
        )
        plots[0].update_datalim([(1, 0)])
    else:
        hidden = chart.hidden_label(f"{series.test.name}, {_('Negative')}")
        series.plot_by_cycle(plots[0], columns["force_max"] * factor)
        series.plot_by_cycle(plots[0], columns["force_min"] * factor, label=hidden)
    return [(_("Cycle"), series.y.title)]


def _beta(plots: list[Axes], series: _Series) -> Titles:
    """Draw β up to the load drop. That of a broken specimen would dwarf the others."""
    columns, drop = series.result.columns, series.result.load_drop
    sound = columns["last_sample"] < (drop.sample if drop else np.inf)
    betas = np.where(sound, columns["beta"], np.nan)
    if not np.isfinite(betas).any():
        raise series.error(series.result.lacking.get("beta") or Message("figure-no-beta"))
    series.plot_by_cycle(plots[0], betas)
    for check in series.result.checks:
        if check.name == "beta" and (series.dataset.specimen or series.result.verdict.rows):
            _limit_line(
                plots[0], check.limit, _("Limit, {limit}").format(limit=as_given(check.limit))
            )
    return [(_("Cycle"), "β")]


def _energy(plots: list[Axes], series: _Series) -> Titles:
    series.require_force()
    series.plot_by_cycle(plots[0], np.cumsum(series.result.columns["energy"]))
    return [(_("Cycle"), titled(_("Cumulative energy"), series.test.energy_unit))]


def _damage(plots: list[Axes], series: _Series) -> Titles:
    if series.result.miner is None:
        raise series.error(Message("measure-needs-keys", keys=["fatigue", "length"]))
    series.plot_by_cycle(plots[0], series.result.columns["miner"])
    _limit_line(plots[0], 1.0, _("Predicted failure"))
    return [(_("Cycle"), _("Miner sum D"))]


def _channels(plots: list[Axes], series: _Series) -> Titles:
    """Draw each ``y`` against ``x``. The curves share an axis, so they must have one unit."""
    choice, dataset = series.choice, series.dataset
    (x_name, x), names, lines = name_and_formula(choice.x), [], []
    for y_name, y in map(name_and_formula, choice.curves):
        lines.append(line := series.test.trace(x, y, choice.cycles))
        names.append(y_name or channel_name(dataset, y, line.y_unit))
        if not np.isfinite(line.x + line.y).any():
            raise series.error(Message("figure-no-values", x=x, y=y))
        if not is_same_unit(line.y_unit, lines[0].y_unit):
            own, first = titled(names[-1], line.y_unit), titled(names[0], lines[0].y_unit)
            raise series.error(Message("figure-curves-differ", own=own, first=first))
    for index, (name, line) in enumerate(zip(names, lines, strict=True)):
        label = series.label
        if len(lines) > 1:
            label = chart.legend_label(name if series.alone else f"{series.test.name}: {name}")
        style = chart.line_style(series.number * len(lines) + index)
        plots[0].plot(line.x, line.y, **style, linewidth=0.6, label=label)
    x_name = x_name or channel_name(dataset, x, lines[0].x_unit)
    return [(titled(x_name, lines[0].x_unit), titled(", ".join(names), lines[0].y_unit))]


def _cracks(plots: list[Axes], series: _Series) -> Titles:
    places: dict[str, list[tuple[int, float]]] = {}
    for event in series.test.events("crack"):
        crack = event.message.values
        places.setdefault(crack["place"], []).append((crack["half_cycle"], crack["length"]))
    if not places:
        raise series.error(Message("figure-no-cracks"))
    for place, points in places.items():
        label = chart.legend_label(place if series.alone else f"{series.test.name}: {place}")
        style = chart.line_style(len(plots[0].lines), 0)
        plots[0].plot(*zip(*points, strict=True), **style, label=label)
    plots[0].update_datalim([(0, 0)])
    chart.use_integer_ticks(plots[0])
    return [(_("Half cycle"), titled(_("Crack length"), "mm"))]


def _limit_line(plot: Axes, level: float, label: str) -> None:
    plot.axhline(level, color=chart.ALARM, linestyle="--", linewidth=0.7, label=label)
    plot.autoscale(axis="y")


_KINDS: dict[str, Callable[[list[Axes], _Series], Titles]] = {
    "hysteresis": _hysteresis,
    "envelope": _envelope_or_skeleton,
    "skeleton": _envelope_or_skeleton,
    "history": _history,
    "peak-force": _peak_force,
    "beta": _beta,
    "energy": _energy,
    "damage": _damage,
    "channels": _channels,
    "cracks": _cracks,
    "profile": lambda plots, one: [draw_profile(plots[0], one.test, one.choice, one.alone)],
}
