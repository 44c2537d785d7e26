"""The station's end of one device's digital lines."""

from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from labapp.files.rig.devices import device_message
from labapp.wording import Message
from labapp_drivers.interfaces import DeviceError, DigitalLines


class LineLevels(NamedTuple):
    """The level of each input line, and when they were asked for."""

    stamp: float
    levels: Sequence[bool]


class LinePort:
    """Reads a device's input lines, and writes the levels that the control loop asks for.

    It makes no level of its own, and writes each request once. So a device's thread cannot keep
    a heartbeat alive. ``answers`` is emptied at every control step.
    """

    def __init__(self, device: str, lines: DigitalLines) -> None:
        self.answers: deque[LineLevels | Message] = deque()
        self._device, self._lines = device, lines
        self._wanted: list[bool] | None = None
        self._written: list[bool] | None = None

    def ask(self, levels: Sequence[bool]) -> None:
        """Ask for these output levels, in place of any not yet written. Any thread may call it."""
        self._wanted = list(levels)

    def write(self) -> None:
        """Write the levels that wait. If that fails, the next ``exchange`` tries again."""
        with suppress(DeviceError):
            self._write()

    def exchange(self, now: float) -> DeviceError | None:
        """Write the levels that wait, and read the inputs. Returns the error if that fails."""
        try:
            self._write()
            self.answers.append(LineLevels(now, self._lines.read_lines()))
        except DeviceError as error:
            self.fail(error)
            return error
        return None

    def fail(self, error: DeviceError) -> None:
        """Note why the lines could not be exchanged."""
        self.answers.append(device_message(error, self._device))

    def _write(self) -> None:
        if (wanted := self._wanted) is not None and wanted is not self._written:
            self._lines.write_lines(wanted)
            self._written = wanted
