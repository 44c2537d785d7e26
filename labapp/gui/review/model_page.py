"""The page of Review that fits a specimen model to the open test, and to others with it."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from labapp.api.review.fit_errors import FittedTest
from labapp.api.review.model_fit import ModelFit, fit_tests, save_specimen
from labapp.domain.dataset import Dataset
from labapp.domain.hysteresis import LAWS
from labapp.files.specimen.model import written_hysteresis
from labapp.gui.plots.plot import Plot, draw
from labapp.gui.review.export_queue import ExportQueue
from labapp.gui.review.file_dialogs import ask_for_tests, suggested_path
from labapp.gui.review.importing.opening import OpenedTest
from labapp.gui.review.importing.window_wording import word_messages
from labapp.gui.review.progress import JobProgress
from labapp.gui.review.replay.axes import scaling
from labapp.gui.widgets.basic import (
    ElidedLabel,
    button,
    caption,
    card,
    choices,
    column,
    plain_tip,
    row,
)
from labapp.gui.widgets.numbers import UNKNOWN, figure, fixed
from labapp.gui.widgets.readout import Readout
from labapp.gui.widgets.tables import Field, Table, table_of
from labapp.gui.widgets.theme import MARKS
from labapp.wording import N_, _

_LAWS = {
    "brace": N_("Brace: hardening and friction"),
    "menegotto-pinto": N_("Menegotto-Pinto"),
    "bilinear": N_("Bilinear"),
}


class ModelPage(QWidget):
    """Shows the fitted model over the measured loops, with its errors and OpenSees command.

    Of several tests, the read-outs and the plot show the one that is selected in the table.
    """

    def __init__(self, exports: ExportQueue) -> None:
        super().__init__()
        self.fit: ModelFit | None = None
        self._opened: OpenedTest | None = None
        self._others: list[str] = []
        self._exports, self.activity = exports, JobProgress("cancel-fit", 3)
        self.plot = Plot(_("The model over the measured loops"))
        self.measured, self.fitted = self.plot.curve("history", 3), self.plot.curve("warning")
        self.plot.legend.show_entries(
            [("━", "history", _("measured")), ("━", "warning", _("model"))]
        )
        self._law = choices("model", ((_(_LAWS.get(law, law)), law) for law in LAWS))
        self.peak_error = Readout(_("Error in peak force"), widest="+00.0")
        self.energy_error = Readout(_("Error in energy"), widest="+00.0")
        self.beta_error = Readout(_("Error in β"), widest="+0.000")
        self.force_error = Readout(_("Error in force"), widest="00.0")
        self._readouts = (self.peak_error, self.energy_error, self.beta_error, self.force_error)
        for readout in self._readouts:
            readout.setFixedHeight(readout.minimumSizeHint().height())
        self.tests = _test_table()
        self.tests.selectionModel().currentRowChanged.connect(self._show_selected)
        self._tests = card(column(self.tests, edge=6))
        self._tests.setFixedHeight(self.fontMetrics().height() * 9)
        self._named = ElidedLabel(role="muted")
        add = button(_("Fit with other tests…"), "fit-with-others", self._ask_for_others)
        self._alone = button(_("This test only"), "fit-alone", partial(self.take_others, []))
        self.text = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.text.setAccessibleName(_("Parameters"))
        self._save = button(_("Save the speci&men…"), "save-model", self._ask_where)
        self._copies = [
            button(_("C&opy for Tcl"), "copy-tcl", partial(self._copy, "tcl")),
            button(_("Copy for &Python"), "copy-python", partial(self._copy, "python")),
        ]
        start = button(_("F&it"), "fit-model", self._start, primary=True)
        side = column(
            row(caption(_("Mo&del"), self._law), (self._law, 1), start),
            row(add, self._alone, (self._named, 1)),
            row(self.peak_error, self.energy_error),
            row(self.beta_error, self.force_error),
            (card(column(self.text, edge=7)), 1),
            row((self._save, 1), *self._copies),
        )
        drawn = column((self.plot, 1), self._tests)
        self.setLayout(column(self.activity, (row((drawn, 6), (side, 4)), 1)))

    def show_test(self, opened: OpenedTest, grown: bool) -> None:
        """Set the test to fit. The last fit is cleared, unless the same test has only ``grown``."""
        self._opened = opened
        if not grown:
            self.take_others([])

    def take_others(self, files: list[str]) -> None:
        """Choose the tests that are fitted together with the open one, and clear the last fit."""
        own = Path(self._opened.dataset.file).absolute() if self._opened else None
        self._others = [file for file in dict.fromkeys(files) if Path(file).absolute() != own]
        self._named.setText(", ".join(Path(file).name for file in self._others))
        self._alone.setVisible(bool(self._others))
        self.activity.job.cancel()
        self.activity.warn([])
        self._clear()

    def _ask_for_others(self) -> None:
        if self._opened is not None:
            folder = Path(self._opened.dataset.file).absolute().parent
            ask_for_tests(self, folder, lambda files: self.take_others([*self._others, *files]))

    def _clear(self) -> None:
        self.fit = None
        self.text.clear()
        self.plot.say(_("Choose a model, and fit it to this test up to its load drop."))
        self.tests.show_rows(())
        self._tests.hide()
        for readout in self._readouts:
            readout.show_value(UNKNOWN)
        for made in (self._save, *self._copies):
            made.setEnabled(False)

    def _start(self) -> None:
        if self._opened is not None:
            self._clear()
            # The others are read as the open test is, apart from what holds for its file alone.
            settings = self._opened.reading.settings
            settings = replace(settings, trim=None, drop_at="auto", force_file=None)
            tests: list[Dataset | str] = [self._opened.dataset, *self._others]
            work = partial(fit_tests, tests, settings, self._law.currentData())
            self.activity.start(_("Fitting…"), work, self._show)

    def _show(self, fit: ModelFit) -> None:
        assert self._opened is not None
        self.fit = fit
        self.tests.show_rows(fit.tests)
        self._tests.setVisible(len(fit.tests) > 1)
        self.tests.selectRow(fit.tests.index(max(fit.tests, key=lambda test: test.errors.severity)))
        self._show_selected()
        self.text.setPlainText(_described(fit))
        own = [warning for warning in fit.warnings if warning not in self._opened.dataset.warnings]
        self.activity.warn(word_messages([*own, *filter(None, [fit.unsavable])]))
        self._save.setEnabled(fit.unsavable is None)
        self._save.setToolTip(plain_tip(str(fit.unsavable or "")))
        for made in self._copies:
            made.setEnabled(True)

    def _show_selected(self) -> None:
        if self.fit is None or self._opened is None:
            return
        test = self.fit.tests[max(self.tests.currentIndex().row(), 0)]
        draw(self.measured, test.points)
        draw(self.fitted, test.points, 0, 2)
        self.plot.say("")
        self.plot.name_axes(*scaling(self._opened.dataset, "force-deformation")[1])
        self.plot.reset_view()
        self.plot.fit(test.points, test.points[:, ::2])
        measured, fitted, errors = test.measured, test.fitted, test.errors
        pair = _("{model} for {measured}").format
        peaks = pair(model=figure(fitted.peak_force), measured=figure(measured.peak_force))
        betas = pair(model=fixed(fitted.beta, 3), measured=fixed(measured.beta, 3))
        shown = {
            "peak_force": (_percent(errors.peak_force), "%", f"{peaks} {self.fit.units[1] or ''}"),
            "energy": (_percent(errors.energy), "%", _("of the measured energy")),
            "beta": (fixed(errors.beta, 3, signed=True), "", "" if errors.beta is None else betas),
            "force": (fixed(100 * errors.force, 1), "%", _("RMS over the peak")),
        }
        for readout, (name, words) in zip(self._readouts, shown.items(), strict=True):
            readout.show_value(*words, "warning" if name in errors.too_great else "plain")

    def _copy(self, language: str) -> None:
        if self.fit is not None:
            QGuiApplication.clipboard().setText(getattr(self.fit.material, language))

    def _ask_where(self) -> None:
        if (fit := self.fit) is not None:
            self._exports.ask(
                _("Specimen"),
                suggested_path(fit.file, "specimen"),
                [".yaml"],
                lambda out, report: save_specimen(fit, out, overwrite=True),
            )


def _test_table() -> Table:
    return table_of(
        _("Tests"),
        Field(_("Test"), _marked_name, words=True),
        Field(_("Peak force [%]"), lambda test: _percent(test.errors.peak_force)),
        Field(_("Energy [%]"), lambda test: _percent(test.errors.energy)),
        Field("β", lambda test: fixed(test.errors.beta, 3, signed=True)),
        Field(_("Force [%]"), lambda test: fixed(100 * test.errors.force, 1)),
        tone=lambda test: "warning" if test.errors.too_great else "plain",
    )


def _marked_name(test: FittedTest) -> str:
    return f"{MARKS['warning']} {test.name}" if test.errors.too_great else test.name


def _percent(error: float | None) -> str:
    return fixed(error and 100 * error, 1, signed=True)


def _described(fit: ModelFit) -> str:
    length, force = (unit or "" for unit in fit.units)
    if length and force:
        heading = _("For OpenSees, in {force} and {length}:").format(force=force, length=length)
    else:
        heading = _("For OpenSees, in the file's own units:")
    model = written_hysteresis(fit.model, length, force).rstrip()
    return "\n".join([model, "", heading, fit.material.tcl, *map(str, fit.material.omissions)])
