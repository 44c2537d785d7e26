"""The shell: the workspaces, and above them all the Hold button."""

import signal
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QFrame, QMainWindow, QStackedWidget, QTabBar, QWidget

from labapp.files.folders import records_folder
from labapp.gui import dialogs
from labapp.gui.collector import collect_in_this_thread
from labapp.gui.desk import Desk
from labapp.gui.hold_key import HOLD_KEY, HoldKey
from labapp.gui.jobs import take_short_turns
from labapp.gui.large_readout import LargeReadout
from labapp.gui.log import log_path
from labapp.gui.menus import add_menus
from labapp.gui.readying import Readying
from labapp.gui.state_words import headline, still_loaded
from labapp.gui.theme import program_icon, set_tone, theme
from labapp.gui.views.parts import ElidedLabel, button, column, label, row, scale_font
from labapp.gui.workspaces import PHOTO_ENDINGS, WORKSPACES, Workspace, kind_of, workspace_for
from labapp.wording import _, of_file

if TYPE_CHECKING:
    from labapp.gui.resuming import Resumption
    from labapp.gui.rig_setup.editor import RigEditor

_SLOW_START = 4000  # ms


class MainWindow(QMainWindow):
    """labapp's window."""

    language_wanted = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        collect_in_this_thread()
        take_short_turns()
        self.desk = Desk(self)
        theme().choose(self.desk.text("theme", "system"))
        self.setWindowTitle("labapp")
        self.setWindowIcon(program_icon())
        self.setAcceptDrops(True)
        self.large_readout: LargeReadout | None = None
        self.rig_editor: RigEditor | None = None
        self._built: dict[str, Workspace] = {}
        self._shown: set[str] = set()
        self._resumption: Resumption | None = None
        self._leaving = False
        self._apologised = False
        self._pages = QStackedWidget()
        self._hold_key = HoldKey(self)
        self._slow_start = QTimer(self, interval=_SLOW_START, singleShot=True)
        centre = QWidget()
        centre.setLayout(column(self._top_bar(), (self._pages, 1), gap=0))
        self.setCentralWidget(centre)
        self.statusBar().setSizeGripEnabled(False)
        self._silenced = label(_("Sounds are off"), "badge")
        self.statusBar().addPermanentWidget(self._silenced)
        self._silenced.hide()
        add_menus(self)
        self._connect()
        if not self.restoreGeometry(self.desk.layout("window/geometry")):
            self.resize((self.screen().availableSize() - QSize(0, 30)).boundedTo(QSize(1600, 940)))
        self.show_workspace(WORKSPACES[0].key)

    def show_workspace(self, key: str) -> Workspace:
        """Bring a workspace to the front, building it if this is its first use."""
        workspace = self._workspace(key)
        self._shown.add(key)
        self._pages.setCurrentWidget(workspace)
        self.tabs.setCurrentIndex([entry.key for entry in WORKSPACES].index(key))
        self._show_test()
        return workspace

    def get_ready(self) -> Readying:
        """Load what will be needed, while the window stands idle."""
        return Readying(self, partial(self._workspace, "review"))

    def has_shown(self, key: str) -> bool:
        """Whether a workspace has been used in this window."""
        return key in self._shown

    def open_file(self, file: str) -> None:
        """Open a file in the workspace that suits it."""
        front = WORKSPACES[self.tabs.currentIndex()].key
        workspace = self.show_workspace(workspace_for(file, front))
        if kind_of(file) == "import":
            self._use_import(workspace, file)
        else:
            workspace.open_file(file)

    def resume(self, record: str) -> None:
        """Take up an unfinished test. The rig holds until the operator confirms."""
        from labapp.gui.resuming import Resumption

        if self.desk.test.active:
            self._say(_("A test is running. Finish it before you resume another."))
            return
        self._resumption = self._resumption or Resumption(self, self.desk)
        self._resumption.resume(Path(record).absolute())

    def browse_to_resume(self) -> None:
        """Ask for a record, and resume its test."""
        start = next(iter(self.desk.unfinished()), "") or records_folder()
        dialogs.choose_file(self, _("Resume a test"), [_("Records (*.labrec)")], self.resume, start)

    def toggle_sounds(self) -> None:
        """Silence the sounds, or let them be heard again. Each new window starts with them on."""
        self.desk.silenced = not self.desk.silenced
        self._silenced.setVisible(self.desk.silenced)

    def browse(self) -> None:
        """Ask for a file, and open it."""
        recent = self.desk.recent()
        patterns = "*.labrec *.csv *.tsv *.txt *.dat *.out *.xlsx *.xls *.tdms *.mat *.yaml *.yml"
        kinds = _("Records, data files and protocols ({patterns})").format(patterns=patterns)
        start = Path(recent[0]).parent if recent else ""
        dialogs.choose_file(self, _("Open"), [kinds], self.open_file, start)

    def run_demo(self) -> None:
        """Start the demo, unless a test is running."""
        self.show_workspace("run")
        if self.desk.test.active:
            self._say(_("A test is running. Finish it before you start the demo."))
        else:
            from labapp.gui.stations import start_demo

            self._say(_("The demo is starting…"))
            self.desk.test.start(start_demo)

    def set_up_rig(self, rig: str | None = None) -> None:
        """Open the rig editor: on a rig, or as it was left."""
        from labapp.gui.rig_setup.editor import RigEditor

        self.rig_editor = self.rig_editor or RigEditor(self.desk, self)
        self.rig_editor.open_rig(rig)

    def hold(self) -> None:
        """Hold the rig."""
        if self.desk.test.active:
            self.desk.test.send("hold")
            if self.desk.test.monitor_only:
                text = _("labapp only monitors this test. Use the rig's own controller.")
                dialogs.ask(self, _("The rig is not held"), text)
        else:
            self._say(_("No test is running, so there is nothing to hold."))

    def show_large_readout(self) -> None:
        """Open the read-out for a second screen."""
        self.large_readout = self.large_readout or LargeReadout(self.desk, self)
        self.large_readout.show()
        self.large_readout.raise_()

    def apologise(self) -> None:
        """Tell of an unexpected error: by a dialog once, since it may come with every frame."""
        self._say(_("Something went wrong. The details are in Help > Show the log file."))
        if not self._apologised:
            self._apologised = True
            text = _(
                "The station controls and records a test apart from this window, and Hold still "
                "reaches it. Please send this file with a bug report:\n{file}"
            )
            dialogs.ask(self, _("Something went wrong in the window"), text.format(file=log_path()))

    def close_on_interrupt(self) -> None:
        """Let Ctrl+C in the terminal hold the rig and ask to close."""

        def interrupted() -> None:
            self.hold()
            self.close()

        signal.signal(signal.SIGINT, lambda *frame: QTimer.singleShot(0, interrupted))
        # Python sees a signal only when it gets to run.
        waker = QTimer(self, interval=300)
        waker.timeout.connect(lambda: None)
        waker.start()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        files = [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]
        photos = [file for file in files if Path(file).suffix.lower() in PHOTO_ENDINGS]
        if photos and "photo" in self.desk.test.allowed:
            self.desk.photos_dropped.emit(photos)
        elif photos:
            self._say(_("A photo can be added only to a test that this window is running."))
        for file in files:
            if file not in photos:
                self.open_file(file)
        event.acceptProposedAction()

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.desk.test.active and self.desk.test.status.in_control:
            event.ignore()
            self._ask_before_closing()
            return
        if self.rig_editor is not None and not self.rig_editor.close():
            event.ignore()
            return
        self.desk.test.let_go()
        for workspace in self._built.values():
            workspace.put_away()
        if self.large_readout is not None:
            self.large_readout.close()
        self.desk.settings.setValue("window/geometry", self.saveGeometry())
        self.desk.settings.sync()
        event.accept()

    def _workspace(self, key: str) -> Workspace:
        if key not in self._built:
            self._built[key] = next(e for e in WORKSPACES if e.key == key).build(self.desk)
            self._pages.addWidget(self._built[key])
        return self._built[key]

    def _top_bar(self) -> QFrame:
        self.tabs = QTabBar()
        self.tabs.setDrawBase(False)
        self.tabs.setUsesScrollButtons(False)
        scale_font(self.tabs, 1.1, bold=True)
        for entry in WORKSPACES:
            self.tabs.addTab(_(entry.title))
        self._title = ElidedLabel(role="muted")
        self._title.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._state = label(bold=True)
        self.badge = label(_("SIMULATED"), "badge")
        self.badge.setToolTip(_("No real machine moves. The record and the report say so too."))
        self.hold_button = button(_("Hold ({key})").format(key=HOLD_KEY), "hold")
        self.hold_button.setToolTip(_("Freeze the actuator where it is. The load stays on."))
        # On the press, not the release: a hurried click may slide off the button.
        self.hold_button.pressed.connect(self.hold)
        scale_font(self.hold_button, 1.35)
        layout = row(self.tabs, (self._title, 1), self._state, self.badge, self.hold_button, gap=14)
        layout.setContentsMargins(10, 0, 10, 1)
        layout.setAlignment(self.badge, Qt.AlignmentFlag.AlignVCenter)
        layout.setAlignment(self.tabs, Qt.AlignmentFlag.AlignBottom)
        bar = QFrame()
        bar.setObjectName("top")
        bar.setLayout(layout)
        bar.setMinimumHeight(self.hold_button.sizeHint().height() + 12)
        return bar

    def _connect(self) -> None:
        self.tabs.currentChanged.connect(lambda index: self.show_workspace(WORKSPACES[index].key))
        self._hold_key.pressed.connect(self.hold)
        self._slow_start.timeout.connect(self._explain_slow_start)
        self.desk.file_wanted.connect(self.open_file)
        self.desk.workspace_wanted.connect(self.show_workspace)
        self.desk.rig_editor_wanted.connect(self.set_up_rig)
        self.desk.demo_wanted.connect(self.run_demo)
        self.desk.browse_wanted.connect(self.browse)
        self.desk.resume_wanted.connect(self.resume)
        self.desk.said.connect(self._say)
        self.desk.test.changed.connect(self._show_test)
        self.desk.test.active_changed.connect(self._test_began_or_ended)

    def _use_import(self, review: Workspace, file: str) -> None:
        """An import file names no data file: it is tried on the one that is open."""
        from labapp.gui.review.workspace import ReviewWorkspace

        if isinstance(review, ReviewWorkspace) and review.use_import(file):
            return
        text = _("It says how to read a data file. Open the data file first, then this one.")
        dialogs.ask(self, _("This is an import file"), text)

    def _say(self, text: str) -> None:
        self.statusBar().showMessage(text, 15_000)

    def _explain_slow_start(self) -> None:
        if self.desk.test.starting:
            text = _("Starting… The first time on a PC, labapp compiles for up to a minute.")
            self.statusBar().showMessage(text, _SLOW_START + 500)
            self._slow_start.start()

    def _show_test(self) -> None:
        test = self.desk.test
        # A test that is over must not lend its title or its badge to a file in Review.
        on_run = self._pages.currentWidget() is self._built.get("run")
        shown = test.record is not None and (test.active or on_run)
        words, tone = headline(test) if shown else ("", "plain")
        self._state.setText(words)
        set_tone(self._state, tone)
        self._title.setText(of_file(test.title) if shown else "")
        self.badge.setVisible(shown and test.simulated)

    def _test_began_or_ended(self, active: bool) -> None:
        self._hold_key.listen(active)
        if active:
            self._slow_start.start()
        record = self.desk.test.record
        if not active and record is not None and record.exists():
            self.desk.remember(record)
        if not active:
            dialogs.withdraw_questions(self)
            dialogs.close_sheets(self)
        if not active and self._leaving:
            self.close()

    def _ask_before_closing(self) -> None:
        test = self.desk.test
        lines = [_("If you close the window, the rig holds and the record is closed.")]
        if test.monitor_only:
            lines = [_("If you close the window, the record is closed. The rig does not stop.")]
        elif not test.status.standing:
            lines.append(_("The rig is moving, and the specimen will be left under load."))
        elif test.status.loaded:
            lines.append(still_loaded(test.status))
        answers: list[dialogs.Answer] = [("stop-and-close", _("&Stop and close"), self._leave)]
        if test.status.unattended:
            answers.append(("leave-running", _("&Leave it running"), self._leave_running))
        title = _("A test is under way")
        dialogs.ask(self, title, "\n".join(lines), answers, _("&Keep the window open"))

    def _leave(self) -> None:
        self._leaving = True
        if self.desk.test.active:
            self.desk.test.wind_up()
        else:
            self.close()

    def _leave_running(self) -> None:
        self.desk.test.let_go()
        self.close()
