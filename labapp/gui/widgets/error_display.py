"""A box that shows input errors or warnings within a page."""

import math
from collections.abc import Iterable, Iterator
from itertools import islice

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPlainTextEdit, QSizePolicy

from labapp.domain.input_errors import InputError
from labapp.gui.widgets.basic import Card, button, row
from labapp.gui.widgets.theme import MARKS, Tone, set_tone
from labapp.wording import _

_UNFOLDED = 8  # lines


class ErrorDisplay(Card):
    """Lines of errors or warnings that can be copied.

    It is hidden while there are none, and scrolls if there are more than ``lines``.
    """

    def __init__(self, lines: int = 6) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self._most_lines = lines
        self._text = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self._text.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        # A space at the end of a wrapped line can call up this bar, which then hides a line.
        self._text.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._text.document().setDocumentMargin(0)
        self._count = 0
        self._more = button("", "all-lines", self._fit)
        self._more.setCheckable(True)
        self._more.setAutoDefault(False)
        layout = row((self._text, 1), self._more, edge=9)
        layout.setAlignment(self._more, Qt.AlignmentFlag.AlignTop)
        self.setLayout(layout)
        self._text.document().documentLayout().documentSizeChanged.connect(self._fit)
        self.hide()

    def text(self) -> str:
        """The text that is shown."""
        return self._text.toPlainText()

    def show_error(self, error: InputError) -> None:
        """Show each problem of an input error, with its file and line."""
        self.show_lines(error.faults, "alarm")

    def show_lines(self, lines: Iterable[object], tone: Tone = "warning") -> None:
        """Show these lines in this tone. With none, the box is hidden."""
        marked = [f"{MARKS[tone]}  {line}" for line in lines]
        text, self._count = "\n".join(marked), len(marked)
        set_tone(self, tone)
        if text != self.text():
            self._text.setPlainText(text)
        self.setVisible(bool(text))
        self._fit()

    def clear(self) -> None:
        """Show nothing."""
        self.show_lines(())

    def _fit(self) -> None:
        unfolded = self._more.isChecked()
        self._more.setVisible(self._most_lines < min(self._count, _UNFOLDED))
        self._more.setText(_("Fewer") if unfolded else _("All {count}").format(count=self._count))
        most = max(self._most_lines, _UNFOLDED) if unfolded else self._most_lines
        heights = list(islice(self._line_heights(), most + 1))
        self._text.setFixedHeight(math.ceil(sum(heights[:most])) + 3)
        policy = Qt.ScrollBarPolicy
        more = len(heights) > most
        self._text.setVerticalScrollBarPolicy(
            policy.ScrollBarAsNeeded if more else policy.ScrollBarAlwaysOff
        )

    def _line_heights(self) -> Iterator[float]:
        """Each wrapped line's height. One with Japanese may be taller than the font says."""
        document = self._text.document()
        for number in range(document.blockCount()):
            block = document.findBlockByNumber(number)
            height = document.documentLayout().blockBoundingRect(block).height()
            lines = max(1, block.lineCount())
            yield from [height / lines] * lines
