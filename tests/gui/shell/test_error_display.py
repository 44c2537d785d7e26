import pytest
from PySide6.QtWidgets import QPlainTextEdit

from labapp.gui.widgets.error_display import ErrorDisplay


@pytest.mark.parametrize("words", ["Check the length. ", "長さと単位を確認してください。", "😀 "])
@pytest.mark.parametrize("count", [1, 3])
def test_the_last_line_is_shown_whole_in_any_script(qtbot, words, count):
    display = ErrorDisplay(12)
    qtbot.addWidget(display)
    display.setFixedWidth(400)
    display.show_lines([words * 5] * count)
    qtbot.waitExposed(display)
    text = display.findChild(QPlainTextEdit)
    last = text.blockBoundingGeometry(text.document().lastBlock())
    assert 0 <= text.viewport().height() - last.bottom() < 6
    assert text.verticalScrollBar().maximum() == 0
