"""The check boxes that start live readings from the devices of the rig being edited."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from labapp.api.rig_setup.partial_rig import PartialRig, read_partial_rig
from labapp.api.rig_setup.probe import Probe, Readings
from labapp.gui.connection.running_test import RunningTest
from labapp.gui.rig_setup.draft import RigDraft
from labapp.gui.widgets.basic import label, plain_tip, row
from labapp.gui.widgets.jobs import timer
from labapp.wording import _

_FRAME_MS = 150


class ProbeSwitch(QWidget):
    """Starts and stops a ``Probe``, and sends ``read`` with each new set of readings.

    No port is opened until the user asks, nor while a test needs the devices. ``partial_rig`` is
    the rig as it is read.
    """

    read = Signal()

    def __init__(self, draft: RigDraft, test: RunningTest) -> None:
        super().__init__()
        self._draft, self._test = draft, test
        self.probe, self.readings = Probe(), Readings()
        self.partial_rig = PartialRig()
        self.reading = QCheckBox(_("Read the de&vices"))
        self.reading.setObjectName("read-devices")
        self.reading.setToolTip(_("Show live readings. Nothing is moved or recorded."))
        self.emulated = QCheckBox(_("On &emulators"))
        self.emulated.setObjectName("on-emulators")
        tip = _("Try the rig without hardware: its drivers read emulators of its devices.")
        self.emulated.setToolTip(plain_tip(tip))
        self.badge = label(_("SIMULATED"), "badge")
        self._note = label(_("Not while a test is running."), "muted")
        self.setLayout(row(self.reading, self.emulated, self.badge, self._note, gap=16))
        self._timer = timer(self, _FRAME_MS, self._read)
        self.reading.toggled.connect(self.follow)
        self.emulated.toggled.connect(self._emulators_chosen)
        test.active_changed.connect(self.follow)
        self.follow()

    @property
    def emulating(self) -> bool:
        """Whether emulators are read in place of real devices."""
        return self.emulated.isChecked() and not self._draft.partial_rig.wired.emulated

    def follow(self) -> None:
        """Start, update or stop the reading, to match the check boxes and the rig's text."""
        free = not self._test.active
        self.reading.setEnabled(free)
        self.emulated.setEnabled(free)
        self._note.setVisible(not free)
        self.partial_rig = found = (
            read_partial_rig(self._draft.text, True, self._draft.snapshot.folder)
            if self.emulated.isChecked()
            else self._draft.partial_rig
        )
        real = not found.wired.simulated
        # Leaving the simulator must not open real ports unasked.
        if not free or (real and not self.badge.isHidden()):
            self.reading.setChecked(False)
        if on := self.reading.isChecked():
            self.probe.watch(found)
            self._timer.start()
        else:
            self.probe.stop()
            self._timer.stop()
        self.badge.setVisible(on and bool(found.wired.devices) and not real)
        self._read()

    def _emulators_chosen(self, on: bool) -> None:
        self.reading.setChecked(on)
        self.follow()

    def _read(self) -> None:
        self.readings = self.probe.read()
        self.read.emit()
