"""The dialogs that add a range of channels and calibrate a channel. Neither is modal."""

from collections.abc import Callable
from datetime import date
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDialog, QGridLayout, QLayout, QLineEdit, QWidget

from labapp.api.rig_setup import channel_edits
from labapp.api.rig_setup.probe import Capture
from labapp.domain.input_errors import InputError
from labapp.gui.rig_setup.channels.columns import UNITS, reading, written
from labapp.gui.rig_setup.draft import RigDraft
from labapp.gui.rig_setup.fields import form, heading
from labapp.gui.rig_setup.probe_switch import ProbeSwitch
from labapp.gui.widgets.basic import button, choices, column, label, make_editable, row
from labapp.gui.widgets.error_display import ErrorDisplay
from labapp.gui.widgets.numbers import UNKNOWN
from labapp.wording import _


class _EditDialog(QDialog):
    """A dialog that edits the rig. If the edit is refused, it stays open and says why."""

    def __init__(self, parent: QWidget, draft: RigDraft, words: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("labapp")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(self.fontMetrics().height() * 36)
        self.draft = draft
        self.problems = ErrorDisplay(3)
        self.confirm = button(words, "apply", primary=True)

    def lay_out(self, change: Callable[[str], str], *parts: QLayout) -> None:
        buttons = row(None, self.confirm, button(_("Cancel"), "decline", self.reject))
        self.setLayout(column(*parts, self.problems, None, buttons, gap=14, edge=20))
        self.confirm.setDefault(True)
        self.confirm.clicked.connect(lambda: self._apply(change))

    def _apply(self, change: Callable[[str], str]) -> None:
        try:
            changed = change(self.draft.text)
        except InputError as error:
            self.problems.show_error(error)
        else:
            self.draft.edit(lambda text: changed)
            self.accept()


class RangeDialog(_EditDialog):
    """Adds many channels of one kind, such as a logger's strain gauges."""

    def __init__(self, parent: QWidget, draft: RigDraft) -> None:
        super().__init__(parent, draft, _("Add them"))
        self.device = choices("range-device", ((name, name) for name in draft.partial_rig.devices))
        self.device.setCurrentIndex(self.device.count() - 1)
        self.names, self.inputs = QLineEdit("sg01..sg10"), QLineEdit("1..10")
        self.unit, self.slope = _unit_box("µε"), QLineEdit(placeholderText="1")
        self.positions = QLineEdit(placeholderText="100..1300 mm")
        rows = [
            (_("Device"), self.device, ""),
            (_("Names"), self.names, ""),
            (_("Inputs"), self.inputs, ""),
            (_("Unit"), self.unit, ""),
            (_("Slope"), self.slope, ""),
            (_("Position"), self.positions, ""),
        ]
        advice = _("Write the first and the last with two points between them.")
        self.lay_out(self._added, heading(_("Add a range of channels"), advice), form(rows))

    def _added(self, text: str) -> str:
        keys = {
            "device": self.device.currentData(),
            "input": self.inputs.text(),
            "unit": self.unit.currentText(),
            "slope": self.slope.text(),
            "position": self.positions.text(),
        }
        return channel_edits.add_range(text, self.names.text(), keys)


class CalibrationDialog(_EditDialog):
    """Calibrates a channel from its raw readings at two known values."""

    def __init__(
        self, parent: QWidget, draft: RigDraft, probe_switch: ProbeSwitch, name: str
    ) -> None:
        super().__init__(parent, draft, _("Calibrate"))
        self._probe_switch, self._name = probe_switch, name
        self._captures: list[Capture | None] = [None, None]
        self.now = label(size=1.5, bold=True)
        self.why = label(role="muted", wrap=True)
        self.unit = _unit_box(written(draft.partial_rig, name, "unit"))
        self.raws = [label(UNKNOWN), label(UNKNOWN)]
        self.values = [QLineEdit(), QLineEdit()]
        self._buttons = [
            button(_("Capture"), f"capture-{at + 1}", partial(self._capture, at)) for at in (0, 1)
        ]
        advice = _(
            "Bring the sensor to a known value, let it settle, capture its reading, and type the "
            "true value. Then do the same at a second value, far from the first."
        )
        title = heading(_("Calibrate “{name}” by two points").format(name=name), advice)
        above = form([(_("Raw reading now"), self.now, ""), (_("Unit"), self.unit, "")])
        self.lay_out(self._calibrated, title, column(above, self.why), self._grid())
        probe_switch.read.connect(self._show)
        draft.changed.connect(self.reject)  # the channel may be another sensor's by now
        probe_switch.reading.setChecked(probe_switch.reading.isEnabled())
        self._show()

    def _grid(self) -> QGridLayout:
        grid = QGridLayout()
        for at, words in ((2, _("Raw")), (3, _("True value"))):
            grid.addWidget(label(words, "muted"), 0, at)
            grid.setColumnStretch(at, 1)
        for at, words in enumerate((_("First point"), _("Second point"))):
            self.values[at].setAccessibleName(words)
            parts = (label(words, "muted"), self._buttons[at], self.raws[at], self.values[at])
            for place, part in enumerate(parts):
                grid.addWidget(part, at + 1, place)
        grid.setHorizontalSpacing(14)
        return grid

    def _show(self) -> None:
        probe_switch, name = self._probe_switch, self._name
        raw = None if probe_switch.emulating else probe_switch.readings.raw.get(name)
        device = str(self.draft.partial_rig.channels.get(name, {}).get("device"))
        errors = probe_switch.readings.faults.get(name) or probe_switch.readings.errors.get(device)
        why = str(errors or _("Waiting for a reading. The channel needs its device and input."))
        if probe_switch.emulating:
            why = _("Emulators cannot calibrate a real sensor. Untick “On emulators”.")
        self.now.setText(reading(raw))
        self.why.setText(why)
        self.why.setVisible(raw is None)
        for made in self._buttons:
            made.setEnabled(raw is not None)
        self.confirm.setEnabled(None not in self._captures)

    def _capture(self, at: int) -> None:
        if (capture := self._probe_switch.probe.capture(self._name)) is not None:
            self._captures[at] = capture
            self.raws[at].setText(f"{reading(capture.raw)}  ± {capture.scatter / 2:.2g}")
            self.values[at].setFocus()
            self._show()

    def _calibrated(self, text: str) -> str:
        pairs = zip(self._captures, self.values, strict=True)
        points = [(capture, value.text()) for capture, value in pairs if capture]
        return channel_edits.calibrate(
            text, self._name, self.unit.currentText(), points, date.today()
        )


def _unit_box(unit: str) -> QComboBox:
    made = choices("unit", ((known, known) for known in UNITS))
    make_editable(made, QLineEdit())
    made.setEditText(unit)
    return made
