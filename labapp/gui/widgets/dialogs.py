"""Questions and file choosers.

None of them is modal while a test runs on this PC, since that would block the Hold button. Each
takes the function to call with its answer.
"""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog, QPushButton, QWidget

from labapp.gui.widgets.basic import Part, button, column, label, row
from labapp.gui.widgets.error_display import ErrorDisplay
from labapp.wording import _

Then = Callable[[], object]
"""What is to be done once a question is settled."""

Answer = tuple[str, str, Then]
"""A button's object name, its text, and what it does."""


class Dialog(QDialog):
    """A dialog of the window that ``parent`` is in. It is deleted when it closes."""

    def __init__(self, parent: QWidget, title: str = "labapp") -> None:
        super().__init__(parent.window())
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)


class Question(Dialog):
    """A question with a button for each answer. Enter and Escape decline, so no key moves a rig."""

    def __init__(
        self, parent: QWidget, title: str, text: str, answers: Sequence[Answer], decline: str
    ) -> None:
        super().__init__(parent)
        self.text = label(text, wrap=True)
        self.text.setMinimumWidth(self.fontMetrics().height() * 30)
        declining = button(decline, "decline", self.reject)
        buttons = [button(words, name, partial(self._answer, act)) for name, words, act in answers]
        heading = label(title, size=1.3, bold=True, wrap=True)
        self.setLayout(column(heading, self.text, row(None, *buttons, declining), gap=14, edge=20))
        declining.setDefault(True)
        declining.setFocus()

    def _answer(self, act: Callable[[], object]) -> None:
        self.accept()
        act()


class FormDialog(Dialog):
    """A form with a title, a box for its errors, and buttons."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent, title)
        self.errors = ErrorDisplay(4)

    def fill(self, *parts: Part, answers: Sequence[QPushButton], decline: str = "") -> None:
        """Lay the parts out, between the title and the buttons."""
        self.declining = button(decline or _("Close"), "decline", self.reject)
        heading = label(self.windowTitle(), size=1.3, bold=True)
        heading.setMinimumWidth(self.fontMetrics().height() * 32)
        foot = row(None, *answers, self.declining)
        self.setLayout(column(heading, *parts, foot, gap=10, edge=18))
        for made in self.findChildren(QPushButton):
            made.setAutoDefault(False)


class ModelessDialog(FormDialog):
    """A form that closes when a test ends or its control changes, as it is then out of date."""


def ask(
    parent: QWidget, title: str, text: str, answers: Sequence[Answer] = (), decline: str = ""
) -> None:
    """Show a question, in place of any that is open. With no ``answers`` it is only a message."""
    withdraw_questions(parent)
    decline = decline or (_("Cancel") if answers else _("Close"))
    Question(parent, title, text, answers, decline).show()


def withdraw_questions(parent: QWidget) -> None:
    """Close what is still being asked, so that no late answer acts on another situation."""
    for question in parent.window().findChildren(Question):
        question.reject()


def close_modeless_dialogs(parent: QWidget) -> None:
    """Close the forms of a test that is over."""
    for dialog in parent.window().findChildren(ModelessDialog):
        dialog.reject()


def choose_file(
    parent: QWidget,
    title: str,
    filters: Sequence[str],
    chosen: Callable[[str], object],
    start: Path | str = "",
    saving: bool = False,
    replaces: bool = False,
) -> QFileDialog:
    """Show a file chooser. It is the system's own, except during a test.

    It asks about a file that exists only if the caller ``replaces`` one.
    """
    dialog = QFileDialog(parent.window(), title, str(start))
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setNameFilters([*filters, _("All files (*)")])
    if saving:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setOption(QFileDialog.Option.DontConfirmOverwrite, not replaces)
    else:
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.fileSelected.connect(chosen)
    show_chooser(dialog)
    return dialog


def choose_yaml(
    parent: QWidget, title: str, chosen: Callable[[str], object], start: Path | str
) -> None:
    """Show a chooser for a YAML file that exists."""
    choose_file(parent, title, [_("YAML files (*.yaml *.yml)")], chosen, start)


def avoid_native_dialogs(parent: QWidget, testing: bool) -> None:
    """While ``testing``, use no chooser of the system's: it would block Hold's button and key.

    One that is open as a test begins elsewhere on this PC is closed.
    """
    if testing:
        for chooser in parent.window().findChildren(QFileDialog):
            if chooser.isModal():
                chooser.reject()
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs, testing)


def show_chooser(dialog: QFileDialog) -> None:
    """Show a file chooser, which is modal only while no test is running."""
    if QApplication.testAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs):
        dialog.show()
    else:
        dialog.open()
