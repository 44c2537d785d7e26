"""The read-out for a second screen."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent, QKeyEvent, QMouseEvent, QShowEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from labapp.gui.connection.state_words import explanation, headline
from labapp.gui.results.live_readouts import LiveReadouts
from labapp.gui.shell.app_context import AppContext
from labapp.gui.shell.hold.button import hold_button
from labapp.gui.widgets.basic import column, row, scale_font
from labapp.gui.widgets.readout import Readout
from labapp.wording import _, of_file


class LargeReadout(QWidget):
    """The state and the main numbers, as large as the window. A double click fills the screen."""

    def __init__(self, context: AppContext, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle(_("Large read-out"))
        self._context = context
        self.state = Readout(_("State"))
        self.numbers = numbers = LiveReadouts(context.settings, "readout/readouts")
        upper = (numbers.deformation, numbers.force, numbers.third)
        progress = (numbers.cycle, numbers.target, numbers.row_age)
        lower = (*progress, numbers.axial, numbers.beta, numbers.miner)
        hold = hold_button(context.hold_wanted.emit)
        scale_font(hold, 1.8)
        hold.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Expanding)
        hold.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setLayout(
            column(
                (row((self.state, 1), hold), 3),
                (row(*((readout, 1) for readout in upper)), 5),
                (row(*((readout, 1) for readout in lower)), 3),
                edge=10,
            )
        )
        if not self.restoreGeometry(context.layout("readout/geometry")):
            self.resize(1000, 620)
        context.test.changed.connect(self._show_test)

    def showEvent(self, event: QShowEvent) -> None:
        self._show_test()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.setWindowState(self.windowState() ^ Qt.WindowState.WindowFullScreen)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_F11:
            self.setWindowState(self.windowState() ^ Qt.WindowState.WindowFullScreen)
        elif event.key() == Qt.Key.Key_Escape:
            self.close()

    def closeEvent(self, event: QCloseEvent) -> None:
        self._context.settings.setValue("readout/geometry", self.saveGeometry())

    def _show_test(self) -> None:
        if not self.isVisible():
            return
        test = self._context.test
        words, tone = headline(test)
        simulated = _("SIMULATED: {title}").format(title=of_file(test.title))
        self.state.title = (
            (simulated if test.simulated else of_file(test.title)) if test.record else ""
        )
        why = " ".join(explanation(test)) if test.record else ""
        if test.status.axial_on and test.status.standing and test.active and not test.stale:
            why = f"{why} {test.status.axial_note or ''}".strip()
        self.state.show_value(words, note=why, tone=tone)
        self.numbers.set_rig(test.rig)
        self.numbers.target.setVisible(not test.monitor_only)
        self.numbers.axial.setVisible(test.status.axial_target is not None)
        self.numbers.beta.setVisible(test.status.axial_target is None)
        self.numbers.show_status(test.status, test.snapshot, test.stale)
