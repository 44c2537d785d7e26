"""What a running test adds to its plots: the newest readings, and the predicted loop."""

import math
from collections import deque

import numpy as np

from labapp.domain.status import Status
from labapp.gui.plots.plot import NO_POINTS, draw
from labapp.gui.plots.traces.snapshot import Snapshot
from labapp.gui.plots.traces.thinning import Rows
from labapp.gui.results.panels import Panels
from labapp.wording import _

_RECENT_READINGS = 60
_LONGEST_STEP = 0.15  # of the loop's width


class LiveMarks:
    """Draws where the rig is now, which the record does not yet hold, and the loop to come."""

    def __init__(self, panels: Panels) -> None:
        self._loop, self._protocol = panels.loop, panels.overview.protocol
        self.predicted = self._loop.curve("second", dashed=True)
        self.predicted.setZValue(0.5)
        for item in (self._loop.live, self._loop.head, self._loop.dot):
            item.setZValue(1)
        self._drawn: Rows | None = None
        self._readings: deque[tuple[float, float, float]] = deque(maxlen=_RECENT_READINGS)

    def take_reading(self, status: Status) -> None:
        """Keep the status's deformation and force, if they are new."""
        known = math.isfinite(status.deformation + status.force)
        if known and (not self._readings or status.time > self._readings[-1][0]):
            self._readings.append((status.time, status.deformation, status.force))

    def show_marks(
        self, status: Status, snapshot: Snapshot, predicted: Rows | None, stale: bool
    ) -> None:
        """Draw them over the snapshot. A reading that is old or missing gets no dot."""
        self._loop.show_head(readings_after_record(self._readings, snapshot, status.speed))
        self._protocol.show_position(status.done, status.control)
        if stale or not math.isfinite(status.deformation + status.force):
            self._loop.dot.hide()
        if stale or not math.isfinite(status.control):
            self._protocol.dot.hide()
        if predicted is not self._drawn:
            self._drawn = predicted
            draw(self.predicted, NO_POINTS if predicted is None else predicted)
        if predicted is not None and not self._loop.key.text():
            self._loop.key.setText(_("– – predicted"))


def readings_after_record(
    readings: deque[tuple[float, float, float]], snapshot: Snapshot, speed: float
) -> Rows:
    """The (deformation, force) read since the record's last sample.

    It ends before any step so long that a straight line would cut across the loop.
    """
    newer = np.array([reading[1:] for reading in readings if reading[0] > snapshot.time])
    if math.isinf(speed) or not len(newer) or not len(snapshot.live):
        return np.empty((0, 2))
    steps = np.abs(np.diff(newer[:, 0], prepend=snapshot.live[-1, 0]))
    longest = max(_LONGEST_STEP * (snapshot.greatest[0] - snapshot.least[0]), 0.5)
    return newer[np.logical_and.accumulate(steps <= longest)]
