"""The base class of the dialogs that check a rig by reading it at rest."""

from PySide6.QtWidgets import QWidget

from labapp.gui.rig_setup.draft import RigDraft
from labapp.gui.rig_setup.probe_switch import ProbeSwitch
from labapp.gui.widgets.dialogs import ModelessDialog


class ReadingDialog(ModelessDialog):
    """Reads the devices, with a simulated machine standing still.

    It closes if the reading stops, as it does when a test begins, or if the rig is changed.
    """

    def __init__(self, parent: QWidget, title: str, draft: RigDraft, switch: ProbeSwitch) -> None:
        super().__init__(parent, title)
        self.draft, self.switch = draft, switch
        switch.probe.practice.sways = False
        switch.reading.setChecked(True)
        self.simulated = switch.partial_rig.wired.simulated
        for signal in (switch.reading.toggled, switch.emulated.toggled, draft.changed):
            signal.connect(self.reject)

    def done(self, result: int) -> None:
        if self.isVisible():
            practice = self.switch.probe.practice
            practice.sways = True
            practice.shunts.clear()
        super().done(result)
