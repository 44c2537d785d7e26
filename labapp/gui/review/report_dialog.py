"""The dialog in which a report's format, language, letterhead and sections are chosen."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QGridLayout, QLineEdit, QWidget

from labapp.api.review.report import read_logo, write_report
from labapp.domain.input_errors import InputError
from labapp.files.lab_details import LabDetails, remember_lab, remembered_lab
from labapp.files.languages import LANGUAGES
from labapp.gui.review.figure_dialog import MATPLOTLIB_LOCK
from labapp.gui.review.file_dialogs import FORMATS, ask_save_path, suggested_path
from labapp.gui.review.importing.opening import OpenedTest
from labapp.gui.review.peaks_field import peaks_field
from labapp.gui.widgets.basic import button, caption, choices, column, label, row
from labapp.gui.widgets.dialogs import Dialog, choose_file
from labapp.gui.widgets.error_display import ErrorDisplay
from labapp.gui.widgets.jobs import ReportProgress
from labapp.report.options import LONGEST_LAB, LONGEST_NUMBER, OPTIONAL_SECTIONS, ReportOptions
from labapp.wording import Message, _
from labapp.wording.catalogue import language

_SECTIONS_ACROSS = 3


class ReportDialog(Dialog):
    """Asks for a report's options, and then where to save it. It remembers the lab's details.

    When the user saves, ``chosen`` is emitted with the path and a ``FileWriter``.
    """

    chosen = Signal(object, object)

    def __init__(self, parent: QWidget, opened: OpenedTest) -> None:
        super().__init__(parent, _("Report"))
        self._opened, lab = opened, remembered_lab()
        endings = (".pdf", ".docx", ".html")
        self._format = choices("report-format", ((_(FORMATS[end]), end) for end in endings))
        self._language = choices("report-language", ((v, k) for k, v in LANGUAGES.items()))
        self._language.setCurrentIndex(self._language.findData(language()))
        self._lab = QLineEdit(lab.name, maxLength=LONGEST_LAB)
        self._logo = QLineEdit(str(lab.logo or ""), clearButtonEnabled=True)
        self._number = QLineEdit(maxLength=LONGEST_NUMBER)
        for name, line in (("lab", self._lab), ("logo", self._logo), ("number", self._number)):
            line.setObjectName(f"report-{name}")
        browse = button(_("Choose…"), "choose-logo", self._ask_for_logo)
        browse.setAutoDefault(False)
        form = QFormLayout()
        form.addRow(caption(_("&Format"), self._format), self._format)
        form.addRow(caption(_("&Language"), self._language), self._language)
        form.addRow(caption(_("La&boratory"), self._lab), self._lab)
        form.addRow(caption(_("L&ogo"), self._logo), row((self._logo, 1), browse))
        form.addRow(caption(_("Report &number"), self._number), self._number)
        self._peaks = peaks_field("report-peaks")
        form.addRow(caption(_("&Peaks"), self._peaks), self._peaks)
        form.setRowVisible(self._peaks, bool(opened.dataset.positions))
        self._sections, grid = dict[str, QCheckBox](), QGridLayout()
        for place, (name, title) in enumerate(OPTIONAL_SECTIONS.items()):
            self._sections[name] = box = QCheckBox(_(title))
            box.setObjectName(f"report-{name}")
            box.setChecked(True)
            grid.addWidget(box, *divmod(place, _SECTIONS_ACROSS))
        always = _("The first page, the requirements, remarks and corrections are always printed.")
        self.errors = ErrorDisplay(4)
        save = button(_("&Save…"), "save-report", self._ask, primary=True)
        buttons = row(None, save, button(_("Cancel"), "decline", self.reject))
        parts = (form, label(_("Sections to print"), bold=True), grid)
        notes = (label(always, "muted", wrap=True), self.errors)
        self.setLayout(column(*parts, *notes, buttons, gap=10, edge=18))
        save.setDefault(True)

    def _ask_for_logo(self) -> None:
        pictures = _("Pictures") + " (*.png *.jpg *.jpeg *.tif *.tiff *.bmp *.webp)"
        choose_file(self, _("Logo"), [pictures], self._logo.setText, self._logo.text())

    def _ask(self) -> None:
        logo = self._logo.text().strip().strip('"')  # Windows copies a path with its quotes
        lab = LabDetails(self._lab.text().strip(), Path(logo) if logo else None)
        try:
            read_logo(lab.logo)
            remember_lab(lab)
        except InputError as error:
            self.errors.show_error(error)
            return
        left_out = [name for name, box in self._sections.items() if not box.isChecked()]
        number, peaks = self._number.text().strip(), self._peaks.text()
        options = ReportOptions(lab, number, left_out, self._language.currentData(), peaks)
        name = suggested_path(self._opened.dataset.file, "report")
        ask_save_path(
            self, _("Report"), name, [self._format.currentData()], partial(self._save, options)
        )

    def _save(self, options: ReportOptions, out: Path) -> None:
        self.chosen.emit(out, partial(_write, self._opened, options))
        self.accept()


def _write(
    opened: OpenedTest, options: ReportOptions, out: Path, report: ReportProgress
) -> tuple[Message, ...]:
    dataset = opened.dataset
    if dataset.positions and "profiles" not in options.leave_out:
        dataset = opened.with_all_channels(lambda fraction: report(0.0))
    with MATPLOTLIB_LOCK:
        return write_report(
            dataset,
            out,
            result=opened.result,
            settings=opened.reading.settings,
            progress=report,
            options=options,
        )
