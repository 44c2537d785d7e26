"""The start page."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from labapp.gui.desk import Desk
from labapp.gui.theme import program_icon
from labapp.gui.views.parts import button, card, column, label, plain_tip, row
from labapp.gui.workspaces import Workspace
from labapp.wording import _


class Home(Workspace):
    """Three ways in, and the recent files."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.recent = QListWidget()
        self.recent.setAccessibleName(_("Recent files"))
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.recent.itemActivated.connect(self._open_recent)
        self._hint = label(_("The files that you open or record will be listed here."), "muted")
        recent = column(
            label(_("Recent files"), size=1.15, bold=True), self._hint, self.recent, edge=18
        )
        page = QWidget()
        page.setLayout(column(self._heading(), self._ways_in(), (card(recent), 1), gap=18))
        line = self.fontMetrics().height()
        page.setMaximumSize(line * 70, line * 46)
        self.setLayout(row((page, 1), edge=28))
        desk.recent_changed.connect(self._list_recent)
        self._list_recent()

    def _heading(self) -> QWidget:
        icon = label()
        icon.setPixmap(program_icon().pixmap(64, 64))
        words = column(
            label("labapp", size=2.2, bold=True),
            label(_("Cyclic loading tests of braces, piers and dampers"), "muted", size=1.1),
            gap=0,
        )
        heading = QWidget()
        heading.setLayout(row(icon, words, None, gap=16))
        return heading

    def _ways_in(self) -> QWidget:
        def way(title: str, text: str, action: str, name: str, act: Callable[[], None]) -> QWidget:
            go = button(action, name, act, primary=name == "set-up", large=True)
            heading = label(title, size=1.15, bold=True)
            return card(
                column(heading, label(text, "muted", wrap=True), None, row(go, None), edge=18)
            )

        run = way(
            _("Run a test"),
            _("Choose a protocol, a specimen and a rig. See the whole plan before anything moves."),
            _("&Set up a test"),
            "set-up",
            lambda: self.desk.workspace_wanted.emit("run"),
        )
        review = way(
            _("Review a test"),
            _("Open a record, or a data file from another program. You can also drop it here."),
            _("&Open a file…"),
            "browse",
            self.desk.browse_wanted.emit,
        )
        demo = way(
            _("Try the demo"),
            _("A brace is cycled on the simulated rig until it breaks, in about a minute."),
            _("Run the &demo"),
            "demo",
            self.desk.demo_wanted.emit,
        )
        ways = QWidget()
        ways.setLayout(row((run, 1), (review, 1), (demo, 1), gap=14))
        return ways

    def _list_recent(self) -> None:
        self.recent.clear()
        for file in self.desk.recent():
            item = QListWidgetItem(f"{Path(file).name}    –    {Path(file).parent}")
            item.setData(Qt.ItemDataRole.UserRole, file)
            item.setToolTip(plain_tip(file))
            self.recent.addItem(item)
        self._hint.setVisible(not self.recent.count())

    def _open_recent(self, item: QListWidgetItem) -> None:
        self.desk.file_wanted.emit(item.data(Qt.ItemDataRole.UserRole))
