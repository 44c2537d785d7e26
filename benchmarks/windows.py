"""labapp's window in this process. It paints into memory unless QT_QPA_PLATFORM names a screen."""

import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any
from unittest.mock import Mock

from PySide6.QtCore import QEventLoop, QLoggingCategory, QTimer
from PySide6.QtWidgets import QApplication

from labapp.domain.rig import Rig
from labapp.gui.connection.connecting import StationConnection
from labapp.gui.shell.display_check import open_application
from labapp.gui.shell.main_window import MainWindow

SIZE = (1366, 768)
_TIMEOUT = 200.0  # s
_errors: list[BaseException] = []


def new_window(ready: bool = True) -> MainWindow:
    """The main window, shown; if ``ready``, once it has loaded what an idle window loads.

    What goes wrong in it is raised by the next ``wait``.
    """
    open_application()
    QLoggingCategory.setFilterRules("default.warning=false")  # of what a screenless Qt lacks
    sys.excepthook = lambda kind, error, trace: _errors.append(error)
    window = MainWindow()
    window.resize(*SIZE)
    window.show()
    paint()
    if ready:
        preloader = window.start_preloading()
        wait(lambda: preloader.done)
    return window


def paint() -> None:
    """Lay out and paint what has changed. A plot asks to be painted only in the second round."""
    for _round in range(3):
        QApplication.processEvents()


def wait(condition: Callable[[], object], every: int = 20) -> None:
    """Let the window run until the condition holds, asking every so many ms."""
    loop, timer, deadline = QEventLoop(), QTimer(interval=every), time.monotonic() + _TIMEOUT
    timer.timeout.connect(
        lambda: (_errors or condition() or time.monotonic() > deadline) and loop.quit()
    )
    timer.start()
    loop.exec()
    timer.stop()
    if _errors:
        raise _errors.pop()
    if time.monotonic() > deadline:
        raise TimeoutError("the window never got there")


def review_of(window: MainWindow) -> Any:
    """The Review workspace, once it has opened its file."""
    review: Any = window.show_workspace("review")
    wait(lambda: not review.reading.job.busy, every=5)
    if review.opened is None:
        raise AssertionError(f"Review opened nothing: {review.reading.notices.text()}")
    return review


def open_in_review(window: MainWindow, file: Path) -> Any:
    """Open a file, and give the Review workspace once its plots are painted."""
    window.open_file(str(file))
    review = review_of(window)
    paint()
    return review


def follow(window: MainWindow, client: Any, rig: Rig) -> Any:
    """Hand a station to the Run workspace, and give its live page."""
    run: Any = window.show_workspace("run")
    kind = dict.fromkeys(("monitor_only", "jog_only", "demo"), False)
    connection = Mock(StationConnection, title="Endurance", rig=rig, **kind)
    connection.connect.return_value = client
    window.context.test.start(lambda: connection)
    wait(lambda: run.live)
    return run.live
