"""A logger's program for practice: it writes a file while the simulated machine cycles."""

import math
import tempfile
from pathlib import Path

from labapp.domain.rig import Rig
from labapp.files.tables.headings import heading
from labapp.station.devices.virtual_rig import VirtualRig

_INTERVAL = 0.1  # s between rows
_BUFFER = 100  # bytes that are written at a time, so that the file mostly ends in mid-line
_AMPLITUDE = 30.0  # mm of stroke
_CYCLE = 40.0  # s


class EmulatedLogger:
    """Writes a row of a rig's inputs ten times a second, to a file in a temporary folder.

    It also takes the place of the controller that runs the test, and cycles the stroke. The
    logger zeroes its channels at the start. It writes nothing while the link is lost.
    """

    def __init__(self, rig: Rig, virtual: VirtualRig) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="labapp-", ignore_cleanup_errors=True)
        self.path = Path(self._folder.name, "log.csv")
        self._virtual = virtual
        self._channels = [channel for channel in rig.channels if channel.device]
        self._zeros = self._readings()
        self._due = 0.0
        # An input that is a number is that column of the file, so the time comes last.
        numbers = [int(c.input) for c in self._channels if c.input.isdecimal()]
        free = (n for n in range(1, len(self._channels) + len(numbers) + 1) if n not in numbers)
        self._places = [
            (int(c.input) if c.input.isdecimal() else next(free)) - 1 for c in self._channels
        ]
        units = (rig.followed and rig.followed.settings.get("units")) or ()
        assert isinstance(units, tuple)
        names = [f'"{heading(c.input, u)}"' for c, u in zip(self._channels, units, strict=True)]
        self.path.write_bytes(b"Emulated logger\r\n" + self._line(names, "Time [s]"))
        self._unwritten = b""

    def advance(self, now: float) -> None:
        """Move the machine on to this time, in s, and write the row that is due."""
        machine = self._virtual.machine
        machine.command = machine.build.start + _AMPLITUDE * math.sin(math.tau * now / _CYCLE)
        if now < self._due - 1e-9 or not self._virtual.instruments.answering:
            return
        self._due = now + _INTERVAL
        values = (value - zero for value, zero in zip(self._readings(), self._zeros, strict=True))
        raws = (c.calibration.raw(value) for c, value in zip(self._channels, values, strict=True))
        self._unwritten += self._line([f"{raw:.4f}" for raw in raws], f"{now:.2f}")
        if whole := len(self._unwritten) // _BUFFER * _BUFFER:
            with self.path.open("ab") as file:
                file.write(self._unwritten[:whole])
            self._unwritten = self._unwritten[whole:]

    def stop(self) -> None:
        """Write out the last rows."""
        with self.path.open("ab") as file:
            file.write(self._unwritten)
        self._unwritten = b""

    def close(self) -> None:
        """Delete the file."""
        self._folder.cleanup()

    def _readings(self) -> list[float]:
        signals = (self._virtual.signals[channel.name] for channel in self._channels)
        return [self._virtual.instruments.read(signal) if signal else 0.0 for signal in signals]

    def _line(self, cells: list[str], time: str) -> bytes:
        placed = dict(zip(self._places, cells, strict=True))
        row = [placed.get(place, "") for place in range(max(placed) + 1)]
        return ",".join([*row, time]).encode() + b"\r\n"
