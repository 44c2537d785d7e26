"""The row of options under a running test: rate, where to hold, unattended, note and simulator."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QWidget

from labapp.domain.status import Status
from labapp.gui.connection.running_test import RunningTest
from labapp.gui.run.setup.page import speed_choices
from labapp.gui.widgets.basic import (
    caption,
    choices,
    menu_button,
    panel,
    plain_tip,
    row,
    select,
)
from labapp.gui.widgets.numbers import clock, fixed
from labapp.wording import N_, _
from labapp_drivers.simulated import instruments

_MOVED = 0.05  # mm
FAULTS = {
    "gauge-frozen": N_("Both gauges freeze"),
    "one-gauge-frozen": N_("One gauge freezes"),
    "gauge-detached": N_("A gauge falls off"),
    "gauge-reversed": N_("The gauges count backwards"),
    "gauge-drift": N_("A gauge's holder slips"),
    "load-lost": N_("The load cell reads zero"),
    "link-lost": N_("The instruments stop answering"),
    "interlock-open": N_("The controller's interlock opens"),
    "actuator-stalled": N_("The actuator stalls"),
    "bolt-slip": N_("A bolted joint slips"),
    "fracture": N_("The specimen breaks"),
    "stroke-frozen": N_("The stroke reading freezes"),
    "stroke-lost": N_("The stroke reads zero"),
    "load-frozen": N_("The load reading freezes"),
    "gauges-slipping": N_("Both gauges slip"),
    "positioner-reboot": N_("The positioner restarts"),
    "valve-drift": N_("The servo valve drifts"),
    "pressure-lost": N_("The oil pressure is lost"),
    "axial-lost": N_("The axial load cell reads zero"),
    "logger-silent": N_("The scanned logger stops answering"),
    "strain-gauge-open": N_("A scanned strain gauge breaks"),
}


class OptionsPanel(QWidget):
    """The row of options. Each shows the station's present setting, not the one last requested."""

    def __init__(self, test: RunningTest) -> None:
        super().__init__()
        self._test = test
        rates = ((f"{percent} %", percent / 100) for percent in (100, 75, 50, 25, 10))
        self.override = choices("override", rates)
        self.override.setToolTip(_("Load more slowly than the protocol says."))
        places = [(_("Off"), None), (_("Next peak"), "peak"), (_("Next zero force"), "zero-force")]
        self.hold_at = choices("hold-at", places)
        self.unattended = QCheckBox(_("Unatten&ded"))
        tip = _("Go on even if this window is closed or lost. Otherwise the rig then holds.")
        self.unattended.setToolTip(plain_tip(tip))
        self.note = QLineEdit(placeholderText=_("Note (F2): type, then press Enter"))
        self.note.setAccessibleName(_("Note"))
        self._status_at_note: Status | None = None
        self.speed = speed_choices("speed")
        for box in (self.override, self.speed):  # the station may report a value not listed
            box.setFixedWidth(max(box.sizeHint().width(), self.fontMetrics().height() * 6))
        self.fault, menu = menu_button(_("Practise a fault"), "fault")
        for name in instruments.FAULTS:
            send = partial(test.send, "fault", name=name)
            menu.addAction(_(FAULTS.get(name, name)), send).setObjectName(name)
        self._simulator = panel(row(caption(_("Si&mulator"), self.speed), self.speed, self.fault))
        self.setLayout(
            row(
                row(caption(_("R&ate"), self.override), self.override),
                row(caption(_("H&old at"), self.hold_at), self.hold_at),
                self.unattended,
                (self.note, 1),
                self._simulator,
                gap=16,
            )
        )
        self.override.activated.connect(partial(self._send, "override", "factor", self.override))
        self.hold_at.activated.connect(partial(self._send, "hold-at", "place", self.hold_at))
        self.speed.activated.connect(partial(self._send, "speed", "factor", self.speed))
        self.unattended.clicked.connect(lambda on: test.send("unattended", on=on))
        self.note.returnPressed.connect(self._send_note)
        self.note.textEdited.connect(self._typed)

    def begin_note(self) -> None:
        """Move the keyboard focus to the note field, and remember the present readings for it."""
        if not self.note.text():
            self._status_at_note = self._test.status
        self.note.setFocus()

    def show_test(self) -> None:
        """Show the latest status."""
        status, allowed = self._test.status, self._test.allowed
        controls = {
            "override": self.override,
            "hold-at": self.hold_at,
            "unattended": self.unattended,
            "note": self.note,
            "speed": self.speed,
            "fault": self.fault,
        }
        for name, control in controls.items():
            control.setEnabled(name in allowed)
        self._simulator.setVisible(self._test.simulated)
        self.unattended.setChecked(status.unattended)
        if not self.note.hasFocus() and not self.note.text():
            self._status_at_note = None
        _select(self.override, status.override, f"{100 * status.override:.0f} %")
        _select(self.hold_at, status.hold_at, str(status.hold_at))
        _select(self.speed, status.speed, f"× {status.speed:g}")

    def _send(self, command: str, key: str, control: QComboBox, index: int) -> None:
        self._test.send(command, **{key: control.itemData(index)})

    def _typed(self, text: str) -> None:
        self._status_at_note = (self._status_at_note or self._test.status) if text else None

    def _send_note(self) -> None:
        if text := self.note.text().strip():
            self._test.send(
                "note", text=_with_readings(text, self._status_at_note, self._test.status)
            )
        self._status_at_note = None
        self.note.clear()
        self.note.clearFocus()


def _with_readings(text: str, then: Status | None, now: Status) -> str:
    """The note, with the readings at which typing began if the rig has moved since.

    The station stamps a note only as it arrives.
    """
    if then is None or not abs(now.deformation - then.deformation) > _MOVED:
        return text
    return _("{text} (seen at {time}, cycle {cycle}, {deformation} mm, {force} kN)").format(
        text=text,
        time=clock(then.time),
        cycle=then.cycle,
        deformation=fixed(then.deformation, 2, signed=True),
        force=fixed(then.force, 1, signed=True),
    )


def _select(control: QComboBox, value: object, words: str) -> None:
    if control.currentData() != value and not control.view().isVisible():
        select(control, value, words)
