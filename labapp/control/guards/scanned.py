"""The guard on scanned gauges that the test relies on, such as those with a limit."""

from labapp.control.guards.trip import Trip
from labapp.control.measuring import ReadingFrame
from labapp.domain.dataset import dead_gauge
from labapp.domain.rig import Rig
from labapp.wording import Message

_MOST_NAMED = 6


class ScannedGauges:
    """Trips when a scan leaves such a gauge without a value, since its limit is then unwatched.

    The test may go on once a later scan has read the gauge, or a person has dropped it.
    """

    def __init__(self, rig: Rig) -> None:
        relied_on = (c.name for c in rig.channels if c.device and c.kind != "record")
        self._names = [name for name in relied_on if rig.is_scanned(name)]
        self._marks: object = None
        self._dead: set[str] = set()
        self.unread: Message | None = None
        """Why the test cannot go on, while such a gauge has no value."""

    def check(self, frame: ReadingFrame) -> Trip | None:
        """The trip for a gauge that has lost its value since the last call."""
        if (marks := frame.marks) is self._marks:
            return None
        dead = [name for name in self._names if marks.get(name, "dropped") != "dropped"]
        fresh = not self._dead.issuperset(dead)
        self._marks, self._dead, self.unread = marks, set(dead), None
        if not dead:
            return None
        named = [dead_gauge(name, marks[name]) for name in dead[:_MOST_NAMED]]
        more = ["…"] * (len(dead) > _MOST_NAMED)
        self.unread = Message("scan-limit-unread", channels=[*named, *more])
        return Trip(self.unread) if fresh else None
