import pytest
from PySide6.QtWidgets import QApplication

from labapp.gui.main_window import MainWindow
from tests.gui.driving import Operator


@pytest.fixture
def operator(qtbot):
    """A person at a window of 1366 x 700. No station outlives the test."""
    window = MainWindow()
    window.resize(1366, 700)
    window.show()
    qtbot.waitUntil(window.isActiveWindow, timeout=60_000)
    yield Operator(qtbot, window)
    if window.desk.test.active:
        window.desk.test.wind_up()
        qtbot.waitUntil(lambda: not window.desk.test.active, timeout=60_000)
    window.close()
    window.deleteLater()
    QApplication.sendPostedEvents(None, 52)  # QEvent.DeferredDelete
