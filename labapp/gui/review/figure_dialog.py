"""The dialog in which a figure is chosen, previewed and saved."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPixmap, QResizeEvent
from PySide6.QtWidgets import QPushButton, QSizePolicy, QWidget

from labapp.api.review.report import FIGURE_OR_NUMBERS, figure_warnings, save_figure
from labapp.api.series.figures import Drawn, draw_tests
from labapp.domain.input_errors import InputError
from labapp.files.exports.formats import check_target
from labapp.files.series.series import KIND_KEYS, SeriesFigure
from labapp.gui.review.figure_form import FigureForm
from labapp.gui.review.file_dialogs import TABLES, ask_save_path, suggested_path
from labapp.gui.review.importing.opening import OpenedTest
from labapp.gui.widgets.basic import button, column, label, row
from labapp.gui.widgets.dialogs import Dialog
from labapp.gui.widgets.error_display import ErrorDisplay
from labapp.gui.widgets.jobs import Job, ReportProgress
from labapp.report.analysed_test import AnalysedTest
from labapp.report.channels.profiles import profiles_of
from labapp.report.figures.choice import FIGURE_ENDINGS
from labapp.report.figures.scales import DERIVED
from labapp.wording import Message, _

FileWriter = Callable[[Path, ReportProgress], Sequence[Message] | None]
"""A function that writes a file to a path, reports its progress and returns its warnings."""

MATPLOTLIB_LOCK = threading.Lock()
"""matplotlib's style is global, so only one thread may draw at a time."""

_PREVIEW_DPI = 250


@dataclass(frozen=True)
class FigureSource:
    """What figures are drawn from. ``draw`` runs in the background.

    ``inputs`` are the files that it reads; the first gives its name to the files that are saved.
    """

    draw: Callable[[SeriesFigure, ReportProgress], Drawn]
    inputs: Sequence[Path]
    kinds: Sequence[str]
    channels: Sequence[str] = ()
    profiles: Sequence[str] = ()


def source_of(test: OpenedTest) -> FigureSource:
    """The source of the figures of one open test."""

    def draw(figure: SeriesFigure, report: ReportProgress) -> Drawn:
        main = {figure.x, *figure.y} <= {"time", *DERIVED} - set(test.other_names)
        if main and figure.kind != "profile":
            return draw_tests([test], figure)
        return draw_tests([AnalysedTest(test.with_all_channels(report), test.result)], figure)

    kinds = [kind for kind in KIND_KEYS if kind != "fatigue"]
    inputs = test.reading.settings.input_files(test.reading.file)
    scanned = dict(test.dataset.header.scan_columns if test.dataset.header else ())
    profiles = [profile.name for profile in profiles_of(test.dataset)]
    return FigureSource(draw, inputs, kinds, [*test.other_names, *scanned], profiles)


class FigureDialog(Dialog):
    """Lets the user choose a figure's content and style, and shows a preview.

    When the user saves, ``chosen`` is emitted with the path and a ``FileWriter``.
    """

    chosen = Signal(object, object)

    def __init__(
        self, parent: QWidget, source: FigureSource, first: SeriesFigure, labels: Sequence[str] = ()
    ) -> None:
        super().__init__(parent, _("Figure"))
        self.source, self._job, self._image = source, Job(self), QPixmap()
        channels = list(dict.fromkeys([*DERIVED, "time", *source.channels]))
        self.form, self.notices = (
            FigureForm(source.kinds, channels, source.profiles),
            ErrorDisplay(3),
        )
        self.form.show_figure(first, labels)
        self.preview, unit = label(role="muted", wrap=True), self.fontMetrics().height()
        self.preview.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.preview.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.preview.setMinimumSize(unit * 38, unit * 25)
        save = partial(self._ask, FIGURE_ENDINGS)
        self._saves = (
            button(_("Save its &numbers…"), "save-numbers", partial(self._ask, TABLES)),
            button(_("&Save…"), "save-figure", save, primary=True),
        )
        self.buttons = row(None, *self._saves, button(_("Close"), "decline", self.reject))
        shown = column((self.preview, 1), self.notices)
        self.parts = column((row(self.form, (shown, 1), gap=14), 1), self.buttons, edge=14)
        self.setLayout(self.parts)
        for made in self.findChildren(QPushButton):
            made.setAutoDefault(False)
        self._job.refused.connect(self._refused)
        self.finished.connect(self._job.cancel)
        self.form.changed.connect(self.draw)
        self.draw()

    def draw(self) -> None:
        """Draw the preview again."""
        self._show_text(_("Drawing…"))
        try:
            self._job.start(partial(_rendered, self.source, self.form.figure()), self._show)
        except InputError as error:
            self._job.cancel()
            self._refused(error)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_image()

    def _refused(self, error: InputError) -> None:
        self._show_text("\n".join(str(fault.message) for fault in error.faults))
        self.notices.clear()

    def _show_text(self, text: str) -> None:
        self._image = QPixmap()
        self.preview.setText(text)
        for save in self._saves:
            save.setEnabled(False)

    def _show(self, rendered: tuple[bytes, Sequence[Message]]) -> None:
        self._image.loadFromData(rendered[0])
        self.notices.show_lines(rendered[1])
        self.parts.activate()
        self._fit_image()
        for save in self._saves:
            save.setEnabled(True)

    def _fit_image(self) -> None:
        if not self._image.isNull():
            ratio = self.devicePixelRatioF()
            mode = Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
            image = self._image.scaled(self.preview.size() * ratio, *mode)
            image.setDevicePixelRatio(ratio)
            self.preview.setPixmap(image)

    def _ask(self, endings: Sequence[str]) -> None:
        try:
            figure = self.form.figure()
        except InputError as error:
            self._refused(error)
            return
        name = suggested_path(str(self.source.inputs[0]), figure.kind)
        writer = partial(_write, self.source, figure)
        ask_save_path(self, _("Figure"), name, endings, lambda out: self.chosen.emit(out, writer))


def _write(
    source: FigureSource, figure: SeriesFigure, out: Path, report: ReportProgress
) -> Sequence[Message]:
    check_target(out, source.inputs, FIGURE_OR_NUMBERS)
    with MATPLOTLIB_LOCK:
        drawing, warnings = source.draw(figure, report)
        report(0.5)
        return [*warnings, *save_figure(drawing, out, figure.style)]


def _rendered(
    source: FigureSource, figure: SeriesFigure, report: ReportProgress
) -> tuple[bytes, Sequence[Message]]:
    with MATPLOTLIB_LOCK:
        from labapp.report.figures.chart import figure_bytes

        report(0.1)
        drawing, warnings = source.draw(figure, report)
        png = figure_bytes(drawing, ".png", _PREVIEW_DPI)
        return png, [*warnings, *figure_warnings(drawing, figure.style)]
