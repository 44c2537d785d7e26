"""The dialog that guides an operator through a shunt check."""

from datetime import date
from pathlib import Path

from PySide6.QtCore import QSize, Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit, QWidget

from labapp.api.rig_setup.sensor_edits import keep_shunt_check
from labapp.api.rig_setup.shunt import ShuntSteps, verdict
from labapp.domain.calibration import Sensor, ShuntCheck
from labapp.domain.input_errors import InputError
from labapp.gui.rig_setup.checks.reading_dialog import ReadingDialog
from labapp.gui.rig_setup.draft import RigDraft
from labapp.gui.rig_setup.fields import FormRow, form
from labapp.gui.rig_setup.probe_switch import ProbeSwitch
from labapp.gui.widgets import dialogs
from labapp.gui.widgets.basic import button, choices, label, scale_font
from labapp.gui.widgets.error_display import ErrorDisplay
from labapp.gui.widgets.numbers import UNKNOWN, fixed
from labapp.wording import N_, _

_STEPS = (
    N_("1  Leave the shunt off, and keep the load steady."),
    N_("2  Switch the shunt on, and let the reading settle."),
    N_("3  Switch the shunt off again."),
)
_GAINS = (
    (N_("Switched off"), 0.0),
    (N_("Switched on"), 1.0),
    (N_("Switched on, with 2 % too much gain"), 1.02),
)


class ShuntDialog(ReadingDialog):
    """Takes the three readings of one channel. ``kept`` is sent when the library has the result."""

    kept = Signal()

    def __init__(self, parent: QWidget, draft: RigDraft, switch: ProbeSwitch, name: str) -> None:
        super().__init__(parent, _("Shunt check of “{name}”").format(name=name), draft, switch)
        self._rig = switch.partial_rig
        self._channel = self._rig.wired.channel(name)
        self._steps: ShuntSteps | None = None
        self.safe = QCheckBox(_("No controller steers by this sensor, or the pressure is off"))
        self.safe.setObjectName("not-steered")
        self.now, self.keeping = label(size=1.5, bold=True), label(role="muted", wrap=True)
        self.found = ErrorDisplay(6)
        self._texts = [label(_(text)) for text in _STEPS]
        self._values = [label(UNKNOWN) for _text in _STEPS]
        grid = QGridLayout()
        for at, parts in enumerate(zip(self._texts, self._values, strict=True)):
            grid.addWidget(parts[0], at, 0)
            grid.addWidget(parts[1], at, 1)
        grid.setColumnStretch(0, 3)
        grid.setColumnStretch(1, 1)
        self._take = button(_("&Take the reading"), "take-reading", self._take_reading, True)
        danger = _(
            "A controller that steers by this sensor would take the shunt for a real load, and "
            "move the actuator. labapp itself moves nothing and zeroes nothing here."
        )
        above = (label(danger, wrap=True), self.safe, form(self._rows()), grid)
        self.fill(*above, self.errors, self.found, self.keeping, None, answers=[self._take])
        self.setMinimumSize(QSize(42, 37) * self.fontMetrics().height())  # with room for the result
        self.safe.setHidden(self.simulated)
        self.keeping.setText(self._where_kept())
        self.safe.toggled.connect(self._show)
        switch.read.connect(self._show)
        self._show()

    def done(self, result: int) -> None:
        left_on = self._steps is not None and self._steps.shunt_may_be_on and self.isVisible()
        super().done(result)
        if left_on and not self.simulated and (parent := self.parentWidget()):
            text = _(
                "The shunt check of “{name}” was not finished. If its shunt is still on, the "
                "channel reads wrong, and so would its zero."
            )
            shown = parent if parent.isVisible() else parent.parentWidget() or parent
            # Not a question: those are withdrawn as a test begins, when this matters most.
            notice = dialogs.FormDialog(shown, _("Switch the shunt off"))
            notice.setObjectName("shunt-left-on")
            notice.fill(label(text.format(name=self._channel.name), wrap=True), answers=[])
            notice.show()

    def _rows(self) -> list[FormRow]:
        sensor, unit = self._channel.sensor, self._channel.unit
        known = f"{sensor.shunt:.9g} {unit}" if sensor and sensor.shunt else ""
        tolerance = sensor.shunt_tolerance if sensor else Sensor.shunt_tolerance
        self.expected = QLineEdit(known, placeholderText=_("From the certificate"))
        self.tolerance = QLineEdit(f"{100 * tolerance:g} %")
        self._from_library = bool(known)
        rows: list[FormRow] = [(_("Sensor"), label(sensor.serial), "")] if sensor else []
        rows += [(_("Shunt value"), self.expected, ""), (_("Shunt tolerance"), self.tolerance, "")]
        self._shunt = choices("simulated-shunt", ((_(words), gain) for words, gain in _GAINS))
        self._shunt.activated.connect(self._switch_simulated)
        rows += [(_("Simulated shunt"), self._shunt, "")] if self.simulated else []
        return [*rows, (_("Value now"), self.now, "")]

    def _where_kept(self) -> str:
        if self.simulated:
            return _("This is a trial on the simulated machine, so its result is not kept.")
        if self._channel.sensor is None:
            return _("To keep the result, first give this channel a sensor of the library.")
        return _("The result goes into the sensor library, and from there into later records.")

    def _switch_simulated(self) -> None:
        size = self._steps.expected * self._shunt.currentData() if self._steps else 0.0
        self.switch.probe.practice.shunts[self._channel.name] = size

    def _show(self) -> None:
        readings, channel, steps = self.switch.readings, self._channel, self._steps
        value, taken = readings.values.get(channel.name), steps.values if steps else []
        why = readings.faults.get(channel.name) or readings.errors.get(channel.device or "")
        self.now.setText(UNKNOWN if value is None else f"{fixed(value, 3)} {channel.unit}")
        if value is None:
            self.errors.show_lines(filter(None, [why]), "alarm")
        elif not self._take.isEnabled() and not taken:
            self.errors.clear()
        for at, (text, shown) in enumerate(zip(self._texts, self._values, strict=True)):
            scale_font(text, 1.0, bold=at == len(taken))
            shown.setText(f"{fixed(taken[at], 3)} {channel.unit}" if taken[at:] else UNKNOWN)
        for field in (self.expected, self.tolerance):
            field.setEnabled(not self._from_library and not taken)
        self._shunt.setEnabled(bool(taken))
        safe = self.simulated or self.safe.isChecked()
        self._take.setEnabled(safe and value is not None and len(taken) < len(_STEPS))

    def _take_reading(self) -> None:
        self.errors.clear()
        if (capture := self.switch.probe.capture(self._channel.name)) is None:
            return
        try:
            steps = self._steps or ShuntSteps(
                self._channel, self.expected.text(), self.tolerance.text()
            )
            steps.take(capture)
            self._steps = steps
            if len(steps.values) == len(_STEPS):
                self._finish(steps.result(date.today()))
        except InputError as error:
            self.errors.show_error(error)
        self._show()

    def _finish(self, check: ShuntCheck) -> None:
        channel, rig = self._channel, self._rig
        self.found.show_lines(verdict(check, channel.unit), "good" if check.passed else "alarm")
        if channel.sensor and rig.library and not self.simulated:
            self.keeping.setText(_("The result could not be kept."))
            name = rig.word("name") or self.draft.name
            keep_shunt_check(Path(rig.library.file), channel.sensor, check, name, channel.name)
            self.keeping.setText(_("The result is kept in {file}.").format(file=rig.library.file))
            self.kept.emit()
