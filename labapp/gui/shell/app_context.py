"""Application state shared by the workspaces: the settings, the recent files and the open test."""

import os
from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QObject, QSettings, Signal

from labapp.files.folders import records_folder, state_folder
from labapp.gui.connection.away_services import AwayServices
from labapp.gui.connection.running_test import RunningTest
from labapp.gui.shell.hold.other_tests import OtherTests
from labapp.station.link.address_files import StationAddress

RECENT_FILES = 10
_MOST_DISMISSED = 100


def newest_first(files: list[str]) -> list[str]:
    """Each file once, by when it was last written. One that cannot be reached comes last."""

    def written(file: str) -> float:
        try:
            return Path(file).stat().st_mtime
        except OSError:
            return 0.0

    return sorted(dict.fromkeys(files), key=written, reverse=True)


def newest_records() -> list[str]:
    """The latest records in the default folder, where the command line also puts its own."""
    return newest_first([str(path) for path in records_folder().glob("*.labrec")])[:RECENT_FILES]


class AppContext(QObject):
    """The settings, the recent files and the running test, with signals between the window's parts.

    Each ``..._wanted`` signal asks the main window for something.
    ``status_message`` carries a message for the status bar.
    """

    file_wanted = Signal(str)
    workspace_wanted = Signal(str)
    rig_editor_wanted = Signal(object)
    jog_wanted = Signal(object)
    sensor_library_wanted = Signal(object)
    sensors_changed = Signal()
    rig_chosen = Signal(str, bool)
    hold_wanted = Signal()
    demo_wanted = Signal()
    follow_wanted = Signal()
    browse_wanted = Signal()
    resume_wanted = Signal(str)
    large_readout_wanted = Signal()
    language_wanted = Signal(str)
    silenced_changed = Signal(bool)
    task_wanted = Signal(str)
    photos_dropped = Signal(list)
    recent_changed = Signal()
    status_message = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        path = state_folder() / "window.ini"
        self.settings = QSettings(str(path), QSettings.Format.IniFormat, self)
        self.settings.setValue("format", 1)
        self.test = RunningTest(self)
        self.test.began.connect(self._remember_unfinished)
        self.other_tests = OtherTests(self, self.test)
        self.away = AwayServices(self, self.test)
        self.silenced = False

    def join(self, address: StationAddress) -> None:
        """Watch a running test. Control stays where it is."""
        from labapp.gui.connection import connecting

        self.test.start(partial(connecting.join, address), watching=True)

    def toggle_sounds(self) -> None:
        """Silence the sounds, or let them be heard again. Each new window starts with them on."""
        self.silenced = not self.silenced
        self.silenced_changed.emit(self.silenced)

    def text(self, key: str, default: str = "") -> str:
        """The text that is saved in the settings under this key."""
        value = self.settings.value(key)
        return value if isinstance(value, str) else default

    def layout(self, key: str) -> QByteArray:
        """The geometry or splitter state that is saved under this key; empty if there is none."""
        value = self.settings.value(key)
        return value if isinstance(value, QByteArray) else QByteArray()

    def recent(self) -> list[str]:
        """The files last opened or recorded, newest first."""
        return self._files("recent")

    def unfinished(self) -> list[str]:
        """The records of this window's tests that are not known to be over, newest first."""
        return self._files("unfinished")

    def forget_unfinished(self, *records: str) -> None:
        """Stop offering to resume these records."""
        self.settings.setValue("unfinished", [r for r in self.unfinished() if r not in records])
        dismissed = dict.fromkeys([*records, *self.dismissed()])
        self.settings.setValue("passed-over", list(dismissed)[:_MOST_DISMISSED])

    def dismissed(self) -> list[str]:
        """The records that are over, or that the operator does not want to resume."""
        return self._files("passed-over")

    def _remember_unfinished(self) -> None:
        if self.test.resumable:
            records = dict.fromkeys([str(self.test.record), *self.unfinished()])
            self.settings.setValue("unfinished", list(records)[:RECENT_FILES])
        else:
            self.forget_unfinished(str(self.test.record))
        self.settings.sync()  # now: a power cut gives no notice

    def _files(self, key: str) -> list[str]:
        stored = self.settings.value(key)
        # An ini file gives a list of one back as plain text.
        files = stored if isinstance(stored, list) else [stored]
        return [file for file in files if isinstance(file, str) and file]

    def remember(self, file: str | os.PathLike[str]) -> None:
        """Put a file at the head of the recent ones."""
        path = os.path.abspath(file)  # noqa: PTH100 - resolve() would hide a mapped drive
        files = [path, *(other for other in self.recent() if other != path)]
        self.settings.setValue("recent", files[:RECENT_FILES])
        self.recent_changed.emit()
