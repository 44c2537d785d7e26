"""labapp's main window. It puts together the top bar, the workspaces, the menus and Hold."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QSize
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow

from labapp.gui.run.large_readout import LargeReadout
from labapp.gui.shell.app_context import AppContext
from labapp.gui.shell.closing import CloseGuard
from labapp.gui.shell.file_opening import FileOpener
from labapp.gui.shell.garbage_collection import collect_in_this_thread
from labapp.gui.shell.hold.action import HoldAction
from labapp.gui.shell.hold.key import HoldKey
from labapp.gui.shell.menus import add_menus
from labapp.gui.shell.preload import Preloader
from labapp.gui.shell.status_bar import StatusBar
from labapp.gui.shell.top_bar import TopBar
from labapp.gui.shell.workspaces import WORKSPACES, Workspace, WorkspaceStack
from labapp.gui.widgets import dialogs
from labapp.gui.widgets.basic import column, panel
from labapp.gui.widgets.jobs import shorten_switch_interval
from labapp.gui.widgets.theme import program_icon, theme
from labapp.wording import _

if TYPE_CHECKING:
    from labapp.gui.rig_setup.editor import RigEditor
    from labapp.gui.sensors.library_window import LibraryWindow


class MainWindow(QMainWindow):
    """The workspaces under a top bar that always shows the Hold button.

    Its parts do not refer to it. They ask for what they need through the signals of ``context``.
    """

    def __init__(self) -> None:
        super().__init__()
        collect_in_this_thread()
        shorten_switch_interval()
        self.context = context = AppContext(self)
        theme().choose(context.text("theme", "system"))
        self.setWindowTitle("labapp")
        self.setWindowIcon(program_icon())
        self.setAcceptDrops(True)
        self.large_readout: LargeReadout | None = None
        self.rig_editor: RigEditor | None = None
        self.sensor_library: LibraryWindow | None = None
        self.workspaces, self.top_bar = WorkspaceStack(context), TopBar(context)
        self.tabs, self.status_bar = self.top_bar.tabs, StatusBar(context)
        self.files = FileOpener(self, context, self.workspaces)
        self._hold_key, self._hold_action = HoldKey(self), HoldAction(self, context)
        self.close_guard = CloseGuard(self, context.test, self._hold_action)
        self.setCentralWidget(panel(column(self.top_bar, (self.workspaces, 1), gap=0)))
        self.setStatusBar(self.status_bar)
        add_menus(self, context, self.workspaces, self.files)
        self._connect()
        if not self.restoreGeometry(context.layout("window/geometry")):
            self.resize((self.screen().availableSize() - QSize(0, 30)).boundedTo(QSize(1600, 940)))
        self.show_workspace(WORKSPACES[0].key)

    def begin(self, file: str | None = None, demo: bool = False) -> None:
        """Open what the command line asked for, and watch any test that runs on this PC.

        If the Run workspace is needed for what was asked, the top bar names that test instead.
        """
        if demo:
            self.run_demo()
            return
        if file is not None:
            self.open_file(file)
        others = self.context.other_tests

        def join_first() -> None:
            if not others.searched:
                return
            others.changed.disconnect(join_first)
            if others.found and not self.context.test.active and not self.has_shown("run"):
                self.context.join(others.found[0].address)
                if file is None:
                    self.show_workspace("run")

        others.changed.connect(join_first)
        join_first()

    def show_workspace(self, key: str) -> Workspace:
        """Bring a workspace to the front, building it if this is its first use."""
        return self.workspaces.show_workspace(key)

    def start_preloading(self) -> Preloader:
        """Start loading the modules and kernels that will be needed, while the window is idle."""
        return Preloader(self, partial(self.workspaces.workspace, "review"))

    def has_shown(self, key: str) -> bool:
        """Whether a workspace has been used in this window."""
        return key in self.workspaces.shown

    def open_file(self, file: str) -> None:
        """Open a file in the workspace that suits it."""
        self.files.open_file(file)

    def run_demo(self) -> None:
        """Start the demo, unless a test is running."""
        self.show_workspace("run")
        if self.context.test.in_control:
            self.status_bar.say(_("A test is running. Finish it before you start the demo."))
        else:
            from labapp.gui.connection.connecting import start_demo

            self.status_bar.say(_("The demo is starting…"))
            self.context.test.start(start_demo)

    def follow_a_file(self) -> None:
        """Ask for a file that a logger is writing, and monitor it."""
        from labapp.gui.run.setup.follow_dialog import follow_a_file

        follow_a_file(self, self.context)

    def set_up_rig(self, rig: str | None = None) -> None:
        """Open the rig editor on this rig, or with None, as it was left."""
        from labapp.gui.rig_setup.editor import RigEditor

        self.rig_editor = self.rig_editor or RigEditor(self.context, self)
        self.rig_editor.open_rig(rig)

    def edit_sensors(self, file: str | None = None) -> None:
        """Open the window of the sensor library on this file, or with None, on the last one."""
        from labapp.gui.sensors.library_window import LibraryWindow

        self.sensor_library = self.sensor_library or LibraryWindow(self.context, self)
        self.sensor_library.open_library(file)

    def jog(self, rig: str | None = None) -> None:
        """Connect to this rig in order to jog it. With None, ask for the rig."""
        from labapp.gui.run.setup.jog_dialog import JogDialog

        JogDialog(self, self.context, rig).show()

    def hold(self) -> None:
        """Hold the rig, whether or not this window has joined its test."""
        self._hold_action.hold()

    def show_large_readout(self) -> None:
        """Open the read-out for a second screen."""
        self.large_readout = self.large_readout or LargeReadout(self.context, self)
        self.large_readout.show()
        self.large_readout.raise_()

    def event(self, event: QEvent) -> bool:
        # Each menu entry sends an empty tip, which would wipe out the report of a hold.
        return event.type() == QEvent.Type.StatusTip or super().event(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        urls = event.mimeData().urls()
        self.files.open_dropped([url.toLocalFile() for url in urls if url.isLocalFile()])
        event.acceptProposedAction()

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.close_guard.may_close(self.rig_editor))
        if not event.isAccepted():
            return
        self.context.other_tests.stop()
        self.context.away.on_close()
        self.context.test.detach()
        self.workspaces.on_close()
        for window in filter(None, (self.large_readout, self.sensor_library)):
            window.close()
        self.context.settings.setValue("window/geometry", self.saveGeometry())
        self.context.settings.sync()

    def _connect(self) -> None:
        context, test = self.context, self.context.test
        self.tabs.currentChanged.connect(lambda index: self.show_workspace(WORKSPACES[index].key))
        self.workspaces.switched.connect(self.tabs.setCurrentIndex)
        self.workspaces.switched.connect(self._show_test)
        self._hold_key.pressed.connect(self.hold)
        context.hold_wanted.connect(self.hold)
        context.workspace_wanted.connect(self.show_workspace)
        context.rig_editor_wanted.connect(self.set_up_rig)
        context.sensor_library_wanted.connect(self.edit_sensors)
        context.jog_wanted.connect(self.jog)
        context.demo_wanted.connect(self.run_demo)
        context.follow_wanted.connect(self.follow_a_file)
        context.large_readout_wanted.connect(self.show_large_readout)
        context.other_tests.changed.connect(self._keep_hold_reachable)
        # Run sounds the alerts, also for a test that was joined from another workspace.
        test.began.connect(partial(self.workspaces.workspace, "run"))
        test.control_changed.connect(self._close_dialogs)
        test.changed.connect(self._show_test)
        test.active_changed.connect(self._test_began_or_ended)

    def _show_test(self) -> None:
        self.top_bar.show_test(self.workspaces.front == "run")

    def _keep_hold_reachable(self) -> None:
        testing = self.context.test.active or bool(self.context.other_tests.found)
        self._hold_key.listen(testing)
        dialogs.avoid_native_dialogs(self, testing)

    def _close_dialogs(self) -> None:
        dialogs.withdraw_questions(self)
        dialogs.close_modeless_dialogs(self)

    def _test_began_or_ended(self, active: bool) -> None:
        if active:
            return
        if (record := self.context.test.record) is not None and record.exists():
            self.context.remember(record)
        self._close_dialogs()
        self.close_guard.test_ended()
