"""The driver ``follow-file``. It is not in ``labapp_drivers``, as it needs labapp's readers."""

import time
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from labapp.domain.input_errors import InputError
from labapp.domain.rig import FOLLOW_FILE
from labapp.wording import N_
from labapp_drivers.interfaces import DeviceError, Driver, Reading, Setting, Settings

if TYPE_CHECKING:
    from labapp.files.following.follower import FileFollower


def follower_for(settings: Settings, inputs: Sequence[str]) -> "FileFollower":
    """The follower of a device's file. The rig reader adds the setting ``units``."""
    from labapp.files.following.follower import FileFollower, Input

    units = settings.get("units") or [None] * len(inputs)
    wanted = [Input(*pair) for pair in zip(inputs, units, strict=True)]
    return FileFollower(Path(settings["path"]), wanted, settings.get("encoding"))


class LatestRow:
    """The file's last row as a reading, for setting up a rig. A test takes every row instead."""

    def __init__(self, settings: Settings, inputs: Sequence[str]) -> None:
        self._settings, self._inputs = settings, inputs
        self._latest: Reading | None = None

    def open(self) -> None:
        """Begin at the file's first row."""
        self._follower = follower_for(self._settings, self._inputs)

    def read(self) -> Sequence[Reading]:
        """The last row so far."""
        try:
            rows = self._follower.read(time.monotonic())
        except InputError as error:
            code = "follow-unreadable"
            raise DeviceError(code, cause=error.faults[0].message, name=self._name) from None
        self._follower.events.clear()
        if rows is not None:
            self._latest = Reading(rows.values[-1].tolist())
        if self._latest is None:
            raise DeviceError("follow-no-rows", name=self._name)
        return [self._latest]

    def close(self) -> None:
        """Nothing is open."""

    @property
    def _name(self) -> str:
        return self._follower.path.name


DRIVER = Driver(
    name=FOLLOW_FILE,
    title=N_("A file that another program is writing"),
    create=LatestRow,
    settings=(
        Setting("path"),
        Setting("encoding", optional=True),
        Setting("warn_after", "seconds", optional=True),
    ),
    poll=0.2,
)
