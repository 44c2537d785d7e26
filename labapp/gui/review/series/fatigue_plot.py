"""The plot of Review's Fatigue curve page."""

from collections.abc import Collection

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainterPath, QPolygonF

from labapp.analysis.fatigue_fit import PUBLISHED, life
from labapp.api.review.fatigue_curve import FatigueCurveFit
from labapp.gui.plots.legend import Entry
from labapp.gui.plots.plot import NO_POINTS, Plot, draw
from labapp.gui.plots.traces.thinning import Rows
from labapp.wording import _

_PUBLISHED_COLOURS = ("second", "warning", "alarm", "muted")
_ARROW = [(0.11, 0.012), (0.36, 0.012), (0.36, 0.07), (0.5, 0)]  # its upper half


class FatiguePlot(Plot):
    """Plots strain range against life. It is drawn in logarithms, with plain tick labels."""

    def __init__(self) -> None:
        super().__init__(_("Fatigue curve"))
        self.name_axes(_("Cycles to failure, Nf"), _("Strain range Δε [%]"))
        colours = [_PUBLISHED_COLOURS[n % len(_PUBLISHED_COLOURS)] for n in range(len(PUBLISHED))]
        self._published = [(self.curve(c, dashed=True), self.tag(c), c) for c in colours]
        self.band, self.confidence = self.curve("history"), self.curve("accent", dashed=True)
        self.design, self.line = self.curve("alarm", 2), self.curve("accent", 2)
        self._parts = [(self.curve("good"), self.marks("good", 9, mark)) for mark in ("t1", "s")]
        self.tests, self.runouts = self.marks("text", 9), self.marks("text", 48)
        self.runouts.setSymbol(_runout_mark())
        for side, steps in (("bottom", (1, 2, 5)), ("left", (1, 2, 3, 5, 7))):
            ticks = [step * 10.0**power for power in range(-3, 10) for step in steps]
            self.item.getAxis(side).setTicks([[(np.log10(v), f"{v:.10g}") for v in ticks]])

    def show_fit(self, fitted: FatigueCurveFit, show: Collection[str]) -> None:
        """Draw the tests and their curve, with the layers that ``show`` names."""
        fit = fitted.fit
        strains = np.geomspace(min(fit.strain_ranges) / 1.6, max(fit.strain_ranges) * 1.6, 30)
        lives, unbroken = life(fit.curve, strains), np.array(fit.runouts)
        line, tests = (
            _logs(lives, strains),
            _logs(np.array(fit.cycles), np.array(fit.strain_ranges)),
        )
        entries: list[Entry] = [("●", "text", _("tests")), ("━", "accent", _("fit"))]
        if unbroken.any():
            entries.insert(1, ("○→", "text", _("Unbroken (run-out)")))
        scatter = None if fit.scatter is None else fit.band(strains)
        for name, curve, edges, entry in (
            (
                "scatter",
                self.band,
                scatter,
                ("─", "history", _("±2 standard deviations of log Nf")),
            ),
            (
                "confidence",
                self.confidence,
                fit.confidence_band(strains),
                ("╌", "accent", _("95 % confidence band")),
            ),
        ):
            band = NO_POINTS
            if name in show and edges is not None:
                band = np.vstack(
                    [_logs(edges[0], strains), (np.nan,) * 2, _logs(edges[1], strains)]
                )
                entries.append(entry)
            draw(curve, band)
        design, ends = NO_POINTS, np.array(fit.failed_ranges)
        if "design" in show and fit.design_curve is not None:
            design = _logs(life(fit.design_curve, ends), ends)
            entries.append(("━", "alarm", _("Design curve")))
        others = self._show_parts(fitted, lives, "parts" in show, entries)
        others += self._show_published(strains, "published" in show, entries)
        draw(self.design, design)
        draw(self.line, line)
        draw(self.tests, tests[~unbroken])
        draw(self.runouts, tests[unbroken])
        self.legend.show_entries(entries)
        self.reset_view()
        letters = line.max(axis=0) + np.array([0, 0.05]) * np.ptp(line, axis=0)  # room above
        self.fit(line, design, tests + np.array([0.1, 0]), letters[None], *others)

    def _show_parts(
        self, fitted: FatigueCurveFit, lives: Rows, shown: bool, entries: list[Entry]
    ) -> list[Rows]:
        names = ("▲", _("Elastic part Δεe")), ("■", _("Plastic part Δεp"))
        lines = []
        for part, (curve, marks), (sign, name) in zip(
            (fitted.elastic, fitted.plastic), self._parts, names, strict=True
        ):
            line = points = NO_POINTS
            if shown and part is not None:
                line = _logs(lives, part.coefficient * lives**-part.exponent)
                points = _logs(np.array(part.cycles), np.array(part.strain_ranges))
                points = points[~np.array(part.runouts)]
                entries.append((sign, "good", name))
            draw(curve, line)
            draw(marks, points)
            lines.append(line)
        return lines

    def _show_published(self, strains: Rows, shown: bool, entries: list[Entry]) -> list[Rows]:
        lines = []
        for index, (curve, tag, colour) in enumerate(self._published):
            letter, known = chr(ord("a") + index), PUBLISHED[index]
            lines.append(_logs(life(known.curve, strains), strains) if shown else NO_POINTS)
            draw(curve, lines[-1])
            tag.setText(letter if shown else "")
            if shown:
                tag.setPos(*lines[-1][-(index % 2)])
                entries.append((f"╌ {letter}", colour, f"{known.source}: {known.subject}"))
        return lines


def _logs(lives: Rows, strains: Rows) -> Rows:
    return np.column_stack([np.log10(lives), np.log10(100 * strains)])


def _runout_mark() -> QPainterPath:
    """A ring with an arrow to its right, within a square of side 1."""
    mark = QPainterPath()
    for radius in (0.11, 0.08):
        mark.addEllipse(QPointF(), radius, radius)
    outline = [*_ARROW, *((x, -y) for x, y in reversed(_ARROW))]
    mark.addPolygon(QPolygonF([QPointF(x, y) for x, y in outline]))
    return mark
