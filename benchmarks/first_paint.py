"""A program that ends once its window is painted: ``bare``, or labapp at ``home`` or ``run``."""

import os
import sys
from typing import Any

from PySide6.QtWidgets import QApplication


def _paint_and_end(application: Any) -> None:
    (window,) = (widget for widget in application.topLevelWidgets() if widget.isVisible())
    while not window.windowHandle().isExposed():
        application.processEvents()
    if sys.argv[1] == "run":
        window.show_workspace("run")
    application.processEvents()
    window.repaint()
    os._exit(0)


def _bare() -> None:
    import pyqtgraph

    application = QApplication([])
    plot = pyqtgraph.PlotWidget()
    plot.plot([0, 1], [0, 1])
    plot.show()
    application.exec()


def _labapp() -> None:
    from labapp.cli.main import main

    main([])


if __name__ == "__main__":
    QApplication.exec = _paint_and_end
    (_bare if sys.argv[1] == "bare" else _labapp)()
    sys.exit("No window was shown.")
