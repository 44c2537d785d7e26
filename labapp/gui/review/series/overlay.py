"""The plot of Review's Compare page, which overlays the curves of several tests."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from labapp.api.series.opening import SeriesTest
from labapp.domain.input_errors import InputError
from labapp.files.series.series import SeriesFigure
from labapp.gui.plots.legend import Entry
from labapp.gui.plots.plot import NO_POINTS, Plot, draw
from labapp.gui.plots.traces.thinning import Rows
from labapp.gui.review.replay.axes import axes_choice, scaling, two_sided_curve
from labapp.gui.review.series.series_list import SeriesList
from labapp.gui.review.series.table_fields import ListedTest
from labapp.gui.widgets.basic import button, choices
from labapp.gui.widgets.numbers import with_unit
from labapp.report.figures.choice import FIGURE_TITLES, LOOP_KINDS
from labapp.report.figures.thinning import thin_history
from labapp.wording import _

_COLOURS = ("accent", "warning", "second", "alarm", "text", "good", "history", "muted")
_KINDS = (*LOOP_KINDS, "energy", "beta", "damage")


class OverlayPlot(Plot):
    """Draws one curve for each test, labelled with its number. Selected tests are in bold."""

    def __init__(self, series: SeriesList) -> None:
        super().__init__(_("Overlay"))
        self._series = series
        kinds = ((_(FIGURE_TITLES[kind]), kind) for kind in _KINDS)
        self.kind = choices("overlay-kind", kinds, _("Figure"))
        self.axes = axes_choice("overlay-axes")
        self._figure = button(
            _("Fi&gure…"),
            "overlay-figure",
            lambda: series.ask_figure(self._choice()),
        )
        for part in (self.kind, self.axes, self._figure):
            self.heading.addWidget(part)
        self.heading.setSpacing(6)
        self.lines: list[tuple[Any, Any, Any]] = []
        for choice in (self.kind, self.axes):
            choice.activated.connect(self._chosen)
        series.session.changed.connect(self._draw)
        series.table.selectionModel().selectionChanged.connect(self._draw)
        self._draw()

    def _choice(self) -> SeriesFigure:
        return SeriesFigure(kind=self.kind.currentData(), axes=self.axes.currentData())

    def _chosen(self) -> None:
        self.reset_view()
        self._draw()

    def _draw(self) -> None:
        tests, chosen = self._series.rows, self._series.chosen
        series = self._series.session.draft.series
        self.title.setText(series.title or _("Overlay"))
        self._figure.setEnabled(bool(self._series.tests or series.figures or series.specimen))
        self.axes.setEnabled(self.kind.currentData() in LOOP_KINDS)
        curves, entries = self._curves(tests)
        while len(self.lines) < len(curves):
            colour = _COLOURS[len(self.lines) % len(_COLOURS)]
            self.lines.append((self.curve(colour), self.curve(colour, 2.2), self.tag(colour)))
        for index, (hairline, bold, tag) in enumerate(self.lines):
            points = curves[index] if index < len(curves) else NO_POINTS
            heavy = index in chosen or (not chosen and self.kind.currentData() != "hysteresis")
            draw(hairline, NO_POINTS if heavy else points)
            draw(bold, points if heavy else NO_POINTS)
            tag.setText("")
        self._label_curves(curves)
        self.legend.show_entries(entries)
        self.say("" if tests else _("Add the tests to compare."))
        self.fit(*curves, exactly=True)

    def _label_curves(self, curves: list[Rows]) -> None:
        """Put each number at its curve's right end; those that end together, one under another."""
        ends: list[Rows] = []
        for index, points in enumerate(curves):
            if len(known := points[np.isfinite(points).all(axis=1)]):
                end, tag = known[known[:, 0].argmax()], self.lines[index][2]
                near = sum(np.allclose(end, other, rtol=0.06) for other in ends)
                ends.append(end)
                tag.setText(str(index + 1))
                tag.setPos(*end)
                tag.setAnchor((0, 1 - 0.7 * near))

    def _curves(self, rows: Sequence[ListedTest]) -> tuple[list[Rows], list[Entry]]:
        """Each test's curve, and its name. One that cannot be drawn says why in the legend."""
        curves, entries, units = [], [], None
        for index, row in enumerate(rows):
            try:
                points, titles = self._curve(row.test) if row.test else (NO_POINTS, ("", ""))
                why = "" if np.isfinite(points[:, 1]).any() else _("It has no such curve.")
            except InputError as error:
                why = str(error.faults[0].message)
            if row.test is None:
                why = _("It cannot be read.")
            if not why:
                own = [title.partition(" [")[2] for title in titles]
                if units is None:
                    units = own
                    self.name_axes(*titles)
                why = "" if own == units else _("Its units differ, so it is not drawn.")
            curves.append(NO_POINTS if why else points)
            name = f"{index + 1} {row.entry.label}" + (f": {why}" if why else "")
            entries.append(("━", "faint" if why else _COLOURS[index % len(_COLOURS)], name))
        return curves, entries

    def _curve(self, test: SeriesTest) -> tuple[Rows, tuple[str, str]]:
        kind, columns = self.kind.currentData(), test.result.columns
        if kind in LOOP_KINDS:
            factors, titles = scaling(test.dataset, self.axes.currentData())
            if (loops := self._series.session.loops.get(test.label)) is None:
                return NO_POINTS, titles
            if kind == "hysteresis":
                return np.column_stack([loops.x, loops.y]) * factors, titles
            return two_sided_curve(test.result, kind) * factors, titles
        if kind == "energy":
            values, title = np.cumsum(columns["energy"]), with_unit(_("Energy"), test.energy_unit)
        else:
            values, title = columns["beta" if kind == "beta" else "miner"], _(FIGURE_TITLES[kind])
        points = np.column_stack(thin_history(columns["number"].astype(float), values))
        return points, (_("Cycle"), title)
