"""The dialog that measures the devices' timing and noise, and offers them for the rig file."""

import time
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QCheckBox, QProgressBar, QTableWidget, QTableWidgetItem, QWidget

from labapp.api.rig_setup.timing import Finding, findings, with_offers
from labapp.files.rig.keys import DEVICE, MEASURED_CHANNEL
from labapp.gui.rig_setup.checks.reading_dialog import ReadingDialog
from labapp.gui.rig_setup.draft import RigDraft
from labapp.gui.rig_setup.probe_switch import ProbeSwitch
from labapp.gui.widgets.basic import button, choices, label, row
from labapp.gui.widgets.numbers import UNKNOWN
from labapp.gui.widgets.theme import MARKS, theme
from labapp.planning.file_keys import by_name
from labapp.wording import _

_KEYS = by_name((*DEVICE, *MEASURED_CHANNEL))
_SETTLING = 1.0  # s for a device that was just opened, and for the simulated machine to stop
_OFFERED = 4  # the column


class TimingDialog(ReadingDialog):
    """Lists what the file declares beside what was measured. A ticked offer is written on request.

    Only an offer for a value that is declared too small is ticked at first.
    """

    def __init__(self, parent: QWidget, draft: RigDraft, switch: ProbeSwitch) -> None:
        super().__init__(parent, _("Timing and noise"), draft, switch)
        self.findings: list[Finding] = []
        self._ticks: dict[int, QCheckBox] = {}
        self._settled_at = time.monotonic() + _SETTLING
        self._wanted, self._began = False, 0.0
        lengths = [(f"{seconds} s", float(seconds)) for seconds in (10, 30, 120, 600)]
        self.length = choices("timing-length", lengths, _("Duration"))
        self._measure = button(_("&Measure"), "measure", self._ask_measurement, primary=True)
        self._progress = QProgressBar(textVisible=False)
        self._write = button(_("&Write the ticked values"), "write-measured", self._write_offers)
        self._write.setEnabled(False)
        self.table = _table()
        advice = _(
            "Let the rig stand still, with the pump running as in a test. Without motion, labapp "
            "can time a device's replies, but not its filter: the true latency may be longer."
        )
        top = row(self._measure, self.length, (self._progress, 1))
        parts = (label(advice, wrap=True), top, (self.table, 1), self.errors)
        self.fill(*parts, answers=[self._write])
        self.resize((self.screen().availableSize() - QSize(120, 140)).boundedTo(QSize(1200, 680)))
        self.table.horizontalHeader().sectionResized.connect(self.table.resizeRowsToContents)
        switch.read.connect(self._follow)

    def done(self, result: int) -> None:
        if self._began:
            self.switch.probe.end_timing()
        self._wanted, self._began = False, 0.0
        super().done(result)

    def _ask_measurement(self) -> None:
        self._wanted = True
        self._measure.setEnabled(False)
        self.length.setEnabled(False)
        self._progress.reset()
        self._show([])

    def _follow(self) -> None:
        """Begin once every device has answered or failed, and end when the time is over."""
        now, readings, probe = time.monotonic(), self.switch.readings, self.switch.probe
        if self._wanted and not self._began:
            if now >= self._settled_at and probe.devices <= {*readings.answering, *readings.errors}:
                self._began = now
                probe.begin_timing()
        elif self._began:
            done = (now - self._began) / self.length.currentData()
            self._progress.setValue(min(round(100 * done), 100))
            if done >= 1:
                self._wanted, self._began = False, 0.0
                self._measure.setEnabled(True)
                self.length.setEnabled(True)
                self._show(findings(self.switch.partial_rig, probe.end_timing()))

    def _show(self, found: list[Finding]) -> None:
        self.findings, writable = found, not self.switch.emulating
        self._ticks = {}
        self.table.setRowCount(0)
        self.table.setRowCount(len(found))
        for at, finding in enumerate(found):
            for place, text in enumerate(_cells(finding)):
                item = QTableWidgetItem(text)
                if finding.short:
                    item.setForeground(QColor(theme().colours.of("warning")))
                if place == _OFFERED and finding.offered is not None and writable:
                    self._ticks[at] = QCheckBox(text)
                    self._ticks[at].setChecked(finding.short)
                    self.table.setCellWidget(at, place, self._ticks[at])
                    item.setText("")
                self.table.setItem(at, place, item)
        for place in range(_OFFERED + 1):
            self.table.resizeColumnToContents(place)
        widths = [tick.sizeHint().width() + 24 for tick in self._ticks.values()]
        self.table.setColumnWidth(_OFFERED, max([self.table.columnWidth(_OFFERED), *widths]))
        self.table.resizeRowsToContents()
        self._write.setEnabled(bool(self._ticks))
        lines: list[object] = list(self.switch.readings.errors.values()) if found else []
        if short := sum(finding.short for finding in found):
            text = _("Values for which the file declares less than was measured: {count}.")
            lines.append(text.format(count=short))
        if found and not writable:
            lines.append(_("These are the values of emulators, so they cannot be written."))
        self.errors.show_lines(lines)

    def _write_offers(self) -> None:
        chosen = [self.findings[at] for at, tick in self._ticks.items() if tick.isChecked()]
        self.draft.edit(partial(with_offers, chosen=chosen))


def _table() -> QTableWidget:
    titles = [_("Name"), _("Item"), _("In the file"), _("Measured"), _("Offered"), _("Meaning")]
    table = QTableWidget(0, len(titles))
    table.setAccessibleName(_("Timing and noise"))
    table.setHorizontalHeaderLabels(titles)
    table.horizontalHeader().setStretchLastSection(True)
    table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
    table.verticalHeader().hide()
    table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
    table.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
    table.setVerticalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
    table.setAlternatingRowColors(True)
    table.setShowGrid(False)
    table.setStyleSheet("QTableView::item { padding: 5px; }")
    return table


def _cells(finding: Finding) -> list[str]:
    def sized(size: float | None) -> str:
        if size is None:
            return UNKNOWN
        return f"{size:.0f} ms" if finding.unit == "ms" else f"{size:.3g} {finding.unit}"

    name = f"{MARKS['warning']} {finding.name}" if finding.short else finding.name
    sizes = map(sized, (finding.declared, finding.measured, finding.offered))
    return [name, _(_KEYS[finding.key].title), *sizes, str(finding.note)]
