"""The menu bar."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QUrl
from PySide6.QtGui import QAction, QActionGroup, QDesktopServices, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QWidget

from labapp.files.folders import window_log
from labapp.gui.away.status_button import show_away_dialog
from labapp.gui.diagnostics import DiagnosticsSaver
from labapp.gui.manual import show_manual
from labapp.gui.shell.app_context import AppContext
from labapp.gui.shell.file_opening import FileOpener
from labapp.gui.shell.hold.key import HOLD_KEY
from labapp.gui.shell.language import LanguageMenu
from labapp.gui.shell.workspaces import WORKSPACES, WorkspaceStack
from labapp.gui.widgets import dialogs
from labapp.gui.widgets.theme import theme
from labapp.version import __version__
from labapp.wording import N_, _

_THEMES = {"system": N_("As the &system"), "light": N_("&Light"), "dark": N_("&Dark")}
_KEYS = (
    (HOLD_KEY, N_("Hold, whichever of labapp's windows or dialogs is in front")),
    ("F5", N_("Start or continue")),
    ("F6", N_("Unload to zero force")),
    ("F7", N_("Return to zero deformation")),
    ("F8", N_("Stop the test")),
    ("F9", N_("Finish, and close the record")),
    ("F2", N_("Write a note")),
    ("F3", N_("Add a photo")),
    ("F4", N_("Log a crack")),
    ("Ctrl+E", N_("Change the protocol")),
    ("Ctrl+G", N_("Re-seat or drop a gauge")),
    ("Ctrl+L", N_("Scan the slow loggers")),
    ("Ctrl+M", N_("Silence the sounds")),
    ("F11", N_("Large read-out")),
    ("F1", N_("Manual")),
)
# task: its text, its key, and the command that the station must allow for it
_TASKS = {
    "replan": (N_("Change the &protocol…"), "Ctrl+E", "replan"),
    "reseat": (N_("Re-seat or drop a &gauge…"), "Ctrl+G", "drop-gauge"),
    "note": (N_("Write a &note"), "F2", "note"),
    "photo": (N_("Add a p&hoto…"), "F3", "photo"),
    "crack": (N_("Log a &crack…"), "F4", "crack"),
    "scan": (N_("Scan the slow &loggers"), "Ctrl+L", "scan"),
}


def add_menus(
    window: QMainWindow, context: AppContext, workspaces: WorkspaceStack, files: FileOpener
) -> None:
    """Fill the window's menu bar."""
    file = window.menuBar().addMenu(_("&File"))
    _add(file, _("&Open…"), files.browse, "Ctrl+O")
    recent = file.addMenu(_("Open &recent"))
    recent.aboutToShow.connect(partial(_list_recent, context, recent))
    _add(file, _("Fo&llow a file…"), context.follow_wanted.emit)
    _add(file, _("Set up a ri&g…"), partial(context.rig_editor_wanted.emit, None))
    _add(file, _("&Sensor library…"), partial(context.sensor_library_wanted.emit, None))
    _add(file, _("&Jog without a protocol…"), partial(context.jog_wanted.emit, None))
    _add(file, _("Run the &demo"), context.demo_wanted.emit)
    file.addSeparator()
    _add(file, _("&Quit"), window.close, "Ctrl+Q")

    _add_tasks(window, context, files, window.menuBar().addMenu(_("&Test")))

    view = window.menuBar().addMenu(_("&View"))
    for number, entry in enumerate(WORKSPACES, 1):
        _add(view, _(entry.title), partial(workspaces.show_workspace, entry.key), f"Ctrl+{number}")
    view.addSeparator()
    _add(view, _("&Large read-out"), context.large_readout_wanted.emit, "F11")
    _add_themes(context, view.addMenu(_("&Theme")))
    view.addMenu(LanguageMenu(window, context, workspaces))

    help_menu = window.menuBar().addMenu(_("&Help"))
    _add(help_menu, _("&Manual"), partial(show_manual, window), "F1")
    _add(help_menu, _("&Keys"), partial(_show_keys, window))
    _add(help_menu, _("Show the &log file"), partial(_show_log, window))
    _add(help_menu, _("Save &diagnostics…"), DiagnosticsSaver(window, context).ask_and_save)
    _add(help_menu, _("&About labapp"), partial(_show_about, window))


def _add(menu: QMenu, text: str, act: Callable[[], object], key: str = "") -> QAction:
    action = menu.addAction(text)
    action.setShortcut(QKeySequence(key))
    action.triggered.connect(lambda: act())
    return action


def _add_tasks(window: QWidget, context: AppContext, files: FileOpener, menu: QMenu) -> None:
    resume = _add(menu, _("&Resume a test…"), files.browse_to_resume, "Ctrl+Shift+R")
    menu.addSeparator()
    actions = [
        (_add(menu, _(text), partial(context.task_wanted.emit, task), key), command)
        for task, (text, key, command) in _TASKS.items()
    ]
    menu.addSeparator()
    away = partial(show_away_dialog, window, context.away)
    _add(menu, _("&Away from the rig…"), away)
    silence = _add(menu, _("&Silence the sounds"), context.toggle_sounds, "Ctrl+M")
    silence.setCheckable(True)

    def enable() -> None:
        resume.setEnabled(not context.test.in_control)
        for action, command in actions:
            action.setEnabled(command in context.test.allowed)

    context.test.changed.connect(enable)
    context.test.active_changed.connect(enable)
    enable()


def _list_recent(context: AppContext, menu: QMenu) -> None:
    menu.clear()
    for file in context.recent():
        _add(menu, file.replace("&", "&&"), partial(context.file_wanted.emit, file))
    if menu.isEmpty():
        menu.addAction(_("No files yet")).setEnabled(False)


def _add_themes(context: AppContext, menu: QMenu) -> None:
    def choose(choice: str) -> None:
        context.settings.setValue("theme", choice)
        theme().choose(choice)

    group = QActionGroup(menu)
    for choice, title in _THEMES.items():
        action = _add(menu, _(title), partial(choose, choice))
        action.setObjectName(f"theme-{choice}")
        action.setCheckable(True)
        action.setChecked(choice == theme().choice)
        group.addAction(action)


def _show_keys(window: QWidget) -> None:
    dialogs.ask(window, _("Keys"), "\n".join(f"{key}\t{_(what)}" for key, what in _KEYS))


def _show_log(window: QWidget) -> None:
    def open_folder() -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(window_log().parent))

    text = _("Please send this file with a bug report:\n{file}").format(file=window_log())
    answer = ("open-folder", _("&Open its folder"), open_folder)
    dialogs.ask(window, _("The log file"), text, [answer], _("Close"))


def _show_about(window: QWidget) -> None:
    text = _(
        "Runs, watches and replays cyclic loading tests.\n\n"
        "labapp is not a safety function. The rig's own limits and its emergency stop stay "
        "in charge."
    )
    dialogs.ask(window, f"labapp {__version__}", text)
