"""The start page."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from labapp.gui.shell.app_context import AppContext, newest_records
from labapp.gui.shell.workspaces import Workspace
from labapp.gui.widgets.basic import button, card, column, label, panel, plain_tip, row
from labapp.gui.widgets.jobs import Job, ReportProgress
from labapp.gui.widgets.theme import program_icon, set_tone
from labapp.wording import _

if TYPE_CHECKING:
    from labapp.gui.connection.resuming import UnfinishedRecord


def _unfinished(
    known: list[str], dismissed_records: list[str], report: ReportProgress
) -> tuple["UnfinishedRecord | None", list[str]]:
    records = [r for r in newest_records() if r not in dismissed_records]
    if not known and not records:
        return None, []
    from labapp.gui.connection.resuming import find_unfinished

    return find_unfinished([*known, *records], report)


class HomeWorkspace(Workspace):
    """The start page: a card for each main task, an offer to resume, and the recent files."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self.recent = QListWidget()
        self.recent.setAccessibleName(_("Recent files"))
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.recent.itemActivated.connect(self._open_recent)
        self._hint = label(_("The files that you open or record will be listed here."), "muted")
        recent = column(
            label(_("Recent files"), size=1.15, bold=True), self._hint, self.recent, edge=18
        )
        parts = (self._heading(), self._resume_card(), self._task_cards(), (card(recent), 1))
        page = panel(column(*parts, gap=18))
        line = self.fontMetrics().height()
        page.setMaximumSize(line * 76, line * 46)
        self.setLayout(row((page, 1), edge=28))
        context.recent_changed.connect(self._list_recent)
        context.test.began.connect(self._look_for_unfinished)
        self._list_recent()

    def showEvent(self, event: QShowEvent) -> None:
        self.recent.doItemsLayout()  # the rows were measured before the theme applied
        self._look_for_unfinished()

    def _resume_card(self) -> QWidget:
        self._search = Job(self)
        self._record = ""
        self.unfinished = label(wrap=True)
        resume = button(_("&Resume it"), "resume", self._resume, primary=True, large=True)
        forget = button(_("Do &not offer it again"), "forget", self._forget, large=True)
        self._unfinished_card = card(row((self.unfinished, 1), resume, forget, edge=12))
        set_tone(self._unfinished_card, "warning")
        self._unfinished_card.hide()
        return self._unfinished_card

    def _look_for_unfinished(self) -> None:
        self._unfinished_card.hide()
        self._search.cancel()
        if not self.context.test.active:
            search = partial(_unfinished, self.context.unfinished(), self.context.dismissed())
            self._search.start(search, self._show_unfinished)

    def _show_unfinished(self, found: tuple["UnfinishedRecord | None", list[str]]) -> None:
        unfinished, over = found
        self.context.forget_unfinished(*over)
        if unfinished is not None:
            self._record = unfinished.record
            text = (
                _("This test was interrupted: {record}\nResuming moves nothing until you confirm.")
                if unfinished.interrupted
                else _("This test ended early: {record}\nResuming moves nothing until you confirm.")
            )
            self.unfinished.setText(text.format(record=Path(self._record).name))
            self._unfinished_card.show()

    def _resume(self) -> None:
        self.context.resume_wanted.emit(self._record)

    def _forget(self) -> None:
        self.context.forget_unfinished(self._record)
        self._look_for_unfinished()

    def _heading(self) -> QWidget:
        icon = label()
        icon.setPixmap(program_icon().pixmap(64, 64))
        words = column(
            label("labapp", size=2.2, bold=True),
            label(_("Cyclic loading tests of braces, piers and dampers"), "muted", size=1.1),
            gap=0,
        )
        context = self.context
        tools = row(
            button(_("Set up a ri&g…"), "home-rig", partial(context.rig_editor_wanted.emit, None)),
            button(
                _("Sensor library…"),
                "home-sensors",
                partial(context.sensor_library_wanted.emit, None),
            ),
            button(
                _("&Jog without a protocol…"), "home-jog", partial(context.jog_wanted.emit, None)
            ),
        )
        return panel(row(icon, words, None, tools, gap=16))

    def _task_cards(self) -> QWidget:
        def task_card(
            title: str, text: str, action: str, name: str, act: Callable[[], None]
        ) -> QWidget:
            go = button(action, name, act, primary=name == "set-up", large=True)
            heading = label(title, size=1.15, bold=True)
            return card(
                column(heading, label(text, "muted", wrap=True), None, row(go, None), edge=18)
            )

        run = task_card(
            _("Run a test"),
            _("Choose a protocol, a specimen and a rig. See the whole plan before anything moves."),
            _("&Set up a test"),
            "set-up",
            lambda: self.context.workspace_wanted.emit("run"),
        )
        follow = task_card(
            _("Follow a logger's file"),
            _("See the loop live while your logger's own program writes its file."),
            _("Fo&llow a file…"),
            "follow",
            self.context.follow_wanted.emit,
        )
        design = task_card(
            _("Design a test"),
            _("Make a protocol from a standard, an earthquake or your own steps."),
            _("Open D&esign"),
            "design",
            lambda: self.context.workspace_wanted.emit("design"),
        )
        review = task_card(
            _("Review a test"),
            _("Open a record, or a data file from another program. You can also drop it here."),
            _("&Open a file…"),
            "browse",
            self.context.browse_wanted.emit,
        )
        demo = task_card(
            _("Try the demo"),
            _("A brace is cycled on the simulated rig until it breaks, in about a minute."),
            _("Run the &demo"),
            "demo",
            self.context.demo_wanted.emit,
        )
        return panel(row((run, 1), (follow, 1), (design, 1), (review, 1), (demo, 1), gap=14))

    def _list_recent(self) -> None:
        self.recent.clear()
        for file in self.context.recent():
            item = QListWidgetItem(f"{Path(file).name}    –    {Path(file).parent}")
            item.setData(Qt.ItemDataRole.UserRole, file)
            item.setToolTip(plain_tip(file))
            self.recent.addItem(item)
        self._hint.setVisible(not self.recent.count())

    def _open_recent(self, item: QListWidgetItem) -> None:
        self.context.file_wanted.emit(item.data(Qt.ItemDataRole.UserRole))
