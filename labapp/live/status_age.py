"""Measures how long a station has sent no status."""

STALE_SECONDS = 1.0  # after which its last status is shown as old
ALARM_SECONDS = 3.0  # after which the window sounds
_LONGEST_FRAME = 0.45  # s


class StatusAge:
    """Counts the seconds since the last status, but only those in which the client listened.

    A client that stood still itself has not yet read what came meanwhile. That is no fault of
    the station.
    """

    def __init__(self) -> None:
        self.seconds = 0.0
        self._updated_at: float | None = None

    def update(self, new_status: bool, now: float) -> None:
        """Call this in each frame. ``now`` is the wall-clock time, in s."""
        frame = 0.0 if self._updated_at is None else min(now - self._updated_at, _LONGEST_FRAME)
        self.seconds, self._updated_at = 0.0 if new_status else self.seconds + frame, now
