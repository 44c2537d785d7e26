"""Gives the specimen's deformation and force at one and the same instant."""

from collections import deque

import numpy as np

from labapp.control.measuring import ReadingFrame
from labapp.domain.rig import Rig

_KEPT = 200  # readings of each channel


class SimultaneousReadings:
    """Takes the quicker of the two channels back to the time at which the slower was read.

    In a moving rig, a force that is older than its deformation acts as negative damping.
    """

    def __init__(self, rig: Rig) -> None:
        self._names = (rig.deformation, rig.force)
        self._parts = [[part.name for part in rig.measured(name)] for name in self._names]
        self._histories = [deque[tuple[float, float]](maxlen=_KEPT) for _name in self._names]

    def read(self, frame: ReadingFrame) -> tuple[float, float]:
        """Take this period's frame, and return the latest pair in mm and kN."""
        for name, parts, history in zip(self._names, self._parts, self._histories, strict=True):
            stamp = min(frame.stamps[part] for part in parts)
            if not history or stamp > history[-1][0]:
                history.append((stamp, frame.values[name]))
        instant = min(history[-1][0] for history in self._histories)
        deformation, force = (_at(history, instant) for history in self._histories)
        return deformation, force


def _at(history: deque[tuple[float, float]], instant: float) -> float:
    while len(history) > 1 and history[1][0] <= instant:
        history.popleft()
    if len(history) == 1:
        return history[0][1]
    times, values = zip(history[0], history[1], strict=True)
    return float(np.interp(instant, times, values))
