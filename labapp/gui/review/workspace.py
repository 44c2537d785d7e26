"""Review: a record or a data file, in the views of Run."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QProgressBar, QWidget

from labapp.domain.faults import InputError
from labapp.gui.desk import Desk
from labapp.gui.jobs import Job
from labapp.gui.review.opening import Opened, open_test
from labapp.gui.review.summary import Summary
from labapp.gui.views.chooser import Chooser
from labapp.gui.views.faults import FaultDisplay
from labapp.gui.views.panels import Panels
from labapp.gui.views.parts import ElidedLabel, button, caption, column, label, row, scale_font
from labapp.gui.workspaces import Workspace
from labapp.wording import _


class ReviewWorkspace(Workspace):
    """One test at a time. The file itself is never changed."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.opened: Opened | None = None
        self.summary: Summary | None = None
        self.panels: Panels | None = None
        self._file: str | None = None
        self.name, self.origin = ElidedLabel(), ElidedLabel(role="muted")
        scale_font(self.name, 1.45, bold=True)
        self.badge = label(_("SIMULATED"), "badge")
        self.specimen = Chooser("specimen", _("Specimen"), _("As in the file"))
        self.specimen.setMinimumWidth(self.fontMetrics().height() * 16)
        self.faults, self.warnings = FaultDisplay(10), FaultDisplay(2)
        self._progress = QProgressBar(textVisible=False)
        self._job = Job(self)
        self._waiting = QWidget()
        cancel = button(_("&Cancel"), "cancel", self._cancel)
        self._waiting.setLayout(row(label(_("Reading…"), "muted"), (self._progress, 1), cancel))
        self._empty = label(_("Open a record or a data file, or drop one here."), "muted", 1.2)
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._body = column((self._empty, 1))
        notices = (self._waiting, self.faults, self.warnings)
        layout = column(self._heading(), *notices, (self._body, 1))
        layout.setContentsMargins(10, 8, 10, 0)
        self.setLayout(layout)
        self._waiting.hide()
        self._job.busy_changed.connect(self._waiting.setVisible)
        self._job.progressed.connect(self._show_progress)
        self._job.refused.connect(self._refused)
        self.specimen.changed.connect(self._read)
        self._show_heading()

    def open_file(self, file: str) -> None:
        self._file = file
        self.specimen.choose(None)

    def put_away(self) -> None:
        self._job.cancel()
        if self.panels is not None:
            self.desk.settings.setValue("review/panels", self.panels.saveState())

    def _heading(self) -> QWidget:
        browse = button(_("&Open…"), "open", self.desk.browse_wanted.emit)
        self._again = button(_("Read &again"), "read-again", self._read)
        self._again.setToolTip(_("Read the file again: a running test's record grows."))
        specimen = row(caption(_("&Specimen"), self.specimen), self.specimen)
        layout = row((column(self.name, self.origin, gap=1), 1), self.badge, specimen, gap=14)
        layout.addLayout(row(self._again, browse, gap=6))
        layout.setAlignment(self.badge, Qt.AlignmentFlag.AlignVCenter)
        heading = QWidget()
        heading.setLayout(layout)
        return heading

    def _read(self) -> None:
        if self._file is not None:
            self.faults.clear()
            self._progress.setRange(0, 0)
            self._job.start(partial(open_test, self._file, self.specimen.value), self._show)

    def _show_progress(self, fraction: float) -> None:
        self._progress.setRange(0, 100)
        self._progress.setValue(round(100 * fraction))

    def _cancel(self) -> None:
        self._job.cancel()
        self._file = self.opened.dataset.file if self.opened else None

    def _refused(self, error: InputError) -> None:
        self._clear()
        self._show_heading()
        self.faults.show_error(error)

    def _clear(self) -> None:
        self.put_away()
        for part in (self.summary, self.panels):
            if part is not None:
                self._body.removeWidget(part)
                part.hide()
                part.deleteLater()
        self.opened = self.summary = self.panels = None
        self.warnings.clear()
        self._empty.show()

    def _show(self, opened: Opened) -> None:
        tab = self.panels.tabs.currentIndex() if self.panels else 0
        self._clear()
        self._empty.hide()
        self.opened = opened
        self.summary, self.panels = Summary(opened), Panels(live=False)
        self.panels.restoreState(self.desk.layout("review/panels"))
        self.panels.tabs.setCurrentIndex(tab)
        self.panels.show_picture(opened.picture)
        self._body.addWidget(self.summary, 1)
        self._body.addWidget(self.panels, 5)
        self.panels.show()
        self.warnings.show_lines(opened.warnings)
        self._show_heading()
        self.desk.remember(opened.dataset.file)

    def _show_heading(self) -> None:
        dataset = self.opened.dataset if self.opened else None
        header = dataset.header if dataset else None
        file = Path(self._file).name if self._file else ""
        self.name.setText(header.plan.name if header and header.plan else file or _("Review"))
        specimen = dataset.specimen.name if dataset and dataset.specimen else ""
        facts = (specimen, header.rig_name, file) if header else (specimen, self._file)
        self.origin.setText("  ·  ".join(fact for fact in facts if fact))
        self.badge.setVisible(header is not None and header.simulated)
        self._again.setEnabled(self._file is not None)
