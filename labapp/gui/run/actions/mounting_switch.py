"""The button that shows the mounting panel in place of the plots."""

from PySide6.QtWidgets import QPushButton, QWidget

from labapp.gui.connection.running_test import RunningTest
from labapp.gui.rig_setup.mounting import MountingPanel
from labapp.gui.widgets.basic import fix_width
from labapp.wording import _


class MountingSwitch(QPushButton):
    """Switches between the plots and the mounting panel.

    The panel opens by itself while a test waits for its start, and closes when loading begins.
    """

    def __init__(self, test: RunningTest, plots: QWidget) -> None:
        super().__init__()
        self.setObjectName("mount")
        fix_width(self, _("Zero…"), _("Zero and jog…"), _("Back to the plots"))
        self._test, self._plots = test, plots
        self.panel = MountingPanel(test)
        self.panel.hide()
        self._shown = self._waited = False
        self.clicked.connect(self._switch)

    def show_test(self) -> None:
        """Show the latest status."""
        test, status = self._test, self._test.status
        possible = test.in_control and status.state not in ("loading", "disconnected")
        possible &= not status.questions  # the panel would hide them
        if ("jog" if test.jog_only else "start") in test.allowed and not self._waited:
            self._shown = self._waited = True
        self._shown &= possible
        words = _("Zero…") if test.monitor_only or status.manual else _("Zero and jog…")
        self.setText(_("Back to the plots") if self._shown else words)
        if self.hasFocus() and not possible:
            self.clearFocus()
        self.setEnabled(possible)
        if self._shown:
            self._plots.hide()
            self.panel.show_test()
        self.panel.setVisible(self._shown)
        self._plots.setVisible(not self._shown)

    def _switch(self) -> None:
        self._shown = not self._shown
        self.show_test()
