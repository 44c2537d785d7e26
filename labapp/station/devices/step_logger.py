"""The station's end of the logger that steers a step-wise test."""

import math
from collections.abc import Callable

from labapp.control.measuring import ReadingFrame
from labapp.domain.rig import Rig, Stepwise
from labapp.station.devices.device_handles import Answer
from labapp.station.devices.hardware import Hardware


class StepLogger:
    """Scans the logger when the engine asks, one scan at a time.

    Between two scans, a channel keeps its value and counts as fresh. It goes stale once it has
    been asked for and has given no value for the logger's ``patience``.
    """

    def __init__(
        self, rig: Rig, stepwise: Stepwise, hardware: Hardware, frame: ReadingFrame
    ) -> None:
        self.port = next(port for port in hardware.ports if port.device.name == stepwise.logger)
        self._names = [c.name for c in rig.channels if c.device == stepwise.logger]
        self._frame, self._hardware, self._patience = frame, hardware, stepwise.patience
        # An emulator answers at once, so its answer is kept back as long as a scan would take.
        self._kept_back = stepwise.scan_time if hardware.virtual else 0.0
        self._asked_at = -math.inf
        self._owed_since = dict.fromkeys(self._names, -math.inf)

    @property
    def is_awaited(self) -> bool:
        """Whether a scan is under way, and may still be expected to answer."""
        return self._frame.scanning and self._hardware.now - self._asked_at < self._patience

    def ask(self) -> None:
        """Start a scan, unless one is under way."""
        if not self._frame.scanning:
            self._frame.scanning, self._asked_at = True, self._hardware.now
            self._owed_since = dict.fromkeys(self._names, self._asked_at) | self._owed_since
            self.port.scan()

    def gather(self, take: Callable[[str, Answer], None]) -> None:
        """Pass the scan to ``take`` if it has come. One that failed is a row with no values."""
        frame, answers, now = self._frame, self.port.answers, self._hardware.now
        if answers and now - self._asked_at >= self._kept_back - 1e-9:
            answer, frame.scanning = answers.pop(), False
            answers.clear()  # of a device that buffers, only the newest reading counts
            if answer.error is not None:
                faults = dict.fromkeys(range(len(self._names)), answer.error)
                answer = Answer(answer.stamp, [math.nan] * len(self._names), faults)
            before = {name: frame.stamps[name] for name in self._names}
            frame.stamps |= dict.fromkeys(before, -math.inf)
            take(self.port.device.name, answer)
            for name, stamp in before.items():
                if frame.stamps[name] == answer.stamp:
                    frame.scanned_at[name] = answer.stamp
                    self._owed_since.pop(name, None)
                frame.stamps[name] = stamp
        for name in self._names:
            if now - self._owed_since.get(name, now) < self._patience:
                frame.stamps[name] = now
