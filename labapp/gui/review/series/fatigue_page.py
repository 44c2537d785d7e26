"""The page of Review that fits a fatigue curve to several tests or to a table."""

from pathlib import Path

from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QWidget

from labapp.api.review.fatigue_curve import FatigueCurveFit, fit_table, save_curve
from labapp.api.series.figures import draw_fit
from labapp.domain.input_errors import InputError
from labapp.files.series.series import SeriesFigure
from labapp.gui.review.export_queue import ExportQueue
from labapp.gui.review.figure_dialog import FigureSource
from labapp.gui.review.figure_form import LAYER_TITLES
from labapp.gui.review.series.fatigue_plot import FatiguePlot
from labapp.gui.review.series.series_list import SeriesList
from labapp.gui.widgets import dialogs
from labapp.gui.widgets.basic import button, caption, card, choices, column, label, menu_button, row
from labapp.gui.widgets.error_display import ErrorDisplay
from labapp.gui.widgets.jobs import Job
from labapp.gui.widgets.numbers import figure
from labapp.wording import _


class FatiguePage(QWidget):
    """Shows the fitted fatigue curve, and fits again when the tests or the method change."""

    def __init__(self, series: SeriesList, exports: ExportQueue) -> None:
        super().__init__()
        self.fitted: FatigueCurveFit | None = None
        self._series, self._exports, self._job = series, exports, Job(self)
        self.plot, self.facts, self.left_out = FatiguePlot(), label(wrap=True), ErrorDisplay(3)
        self._source = choices("fatigue-source", [(_("The tests below"), None)])
        self._source.setMaximumWidth(self.fontMetrics().height() * 13)
        methods = [(_("Logarithmic"), "logarithmic"), (_("Direct"), "direct")]
        self._method = choices("fatigue-method", methods)
        self._method.setToolTip(_("Least squares of log Nf on log Δε, or of Δε itself on Nf."))
        layers, menu = menu_button(_("Show"), "fatigue-show")
        self.plot.heading.addWidget(layers)
        self.layers: dict[str, QAction] = {}
        for name, title in LAYER_TITLES.items():
            self.layers[name] = action = menu.addAction(_(title))
            action.setCheckable(True)
            action.setChecked(name in SeriesFigure().show)
            action.toggled.connect(self._draw)
        table = button(_("Table…"), "fatigue-table", self._ask_table)
        self._save = button(_("Save &into a specimen file…"), "save-curve", self._ask_specimen)
        self._figure = button(_("Fi&gure…"), "fatigue-figure", self._ask_figure)
        side = column(
            row(caption(_("Fit to"), self._source), (self._source, 1), table),
            row(caption(_("Method"), self._method), (self._method, 1)),
            self.facts,
            None,
            self.left_out,
            row((self._save, 1), self._figure),
            edge=12,
        )
        self.setLayout(row((self.plot, 7), (card(side), 3)))
        self._job.refused.connect(self._refused)
        self._method.activated.connect(self._method_chosen)
        for signal in (series.session.changed, self._source.activated):
            signal.connect(self._fit)

    def use_table(self, file: str) -> None:
        """Fit to a table's columns ``strain_range`` and ``cycles``."""
        self._source.addItem(Path(file).name, file)
        self._source.setCurrentIndex(self._source.count() - 1)
        self._fit()

    def showEvent(self, event: QShowEvent) -> None:
        self._fit()

    def _method_chosen(self) -> None:
        method = self._method.currentData()
        if self._source.currentData():
            self._fit()
        else:
            self._series.session.change(
                lambda draft: draft.with_value(("fatigue", "method"), method)
            )

    def _fit(self) -> None:
        if not self.isVisible():
            return
        table, opened = self._source.currentData(), self._series.session.opened
        if not table:
            self._method.setCurrentIndex(self._method.findData(opened.series.method))
        method = self._method.currentData()
        self._enable_buttons(False)
        self._job.start(
            lambda report: fit_table(table, method) if table else opened.fit(), self._show
        )

    def _shown_layers(self) -> tuple[str, ...]:
        return tuple(name for name, action in self.layers.items() if action.isChecked())

    def _draw(self) -> None:
        if self.fitted is not None:
            self.plot.show_fit(self.fitted, self._shown_layers())

    def _enable_buttons(self, allowed: bool) -> None:
        self._save.setEnabled(allowed)
        self._figure.setEnabled(allowed)

    def _refused(self, error: InputError) -> None:
        self.fitted = None
        self.facts.clear()
        self.left_out.clear()
        self.plot.say(str(error))

    def _show(self, fitted: FatigueCurveFit) -> None:
        self.fitted, fit = fitted, fitted.fit
        scatter = _("Scatter of log10 Nf: {scatter}").format(scatter=figure(fit.scatter, 2))
        lines = [
            _("Failures: {failures}. Unbroken: {runouts}.").format(
                failures=fit.runouts.count(False), runouts=sum(fit.runouts)
            ),
            f"c = {fit.curve.c:.4g},  m = {fit.curve.m:.4g}",
            f"Δε · Nf^{fit.exponent:.3g} = {fit.coefficient:.3g}",
            _("The scatter needs three tests.") if fit.scatter is None else scatter,
        ]
        if design := fit.design_curve:
            lines.append(_("Design: c = {c:.3g}, m = {m:.3g}").format(c=design.c, m=design.m))
        self.facts.setText("\n".join(lines))
        self.left_out.show_lines(fitted.warnings)
        self.plot.say("")
        self._draw()
        self._enable_buttons(True)

    def _file(self) -> str:
        return str(self._source.currentData() or self._series.session.file)

    def _ask_table(self) -> None:
        dialogs.choose_file(self, _("A table of strain_range and cycles"), [], self.use_table)

    def _ask_specimen(self) -> None:
        assert self.fitted is not None
        curve = self.fitted.fit.curve

        def save(file: str) -> None:
            self._exports.write(Path(file), lambda out, report: save_curve(curve, out))

        dialogs.choose_yaml(self, _("The specimen file to change"), save, Path(self._file()).parent)

    def _ask_figure(self) -> None:
        assert self.fitted is not None
        fitted, first = self.fitted, SeriesFigure(kind="fatigue", show=self._shown_layers())
        if table := self._source.currentData():
            source = FigureSource(
                lambda own, _report: draw_fit(fitted, own), [Path(table)], ["fatigue"]
            )
            self._exports.ask_figure(source, first)
        else:
            self._series.ask_figure(first)
