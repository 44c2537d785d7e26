"""The guard on a logger that answers with old values, such as those of its previous scan."""

from collections.abc import Mapping

from labapp.control.guards.trip import Trip
from labapp.control.tuning import Tuning
from labapp.domain.rig import Rig
from labapp.wording import Message

_SEEN = 0.05  # mm that the gauges must go on, beyond their noise


class SecondScan:
    """Compares two scans of one place. The second must show no more of the last step."""

    def __init__(self, rig: Rig, logger: str, tuning: Tuning, stroke_band: float) -> None:
        self._rig, self._logger = rig, logger
        self._gauge_margin = _SEEN + tuning.gauge_band + rig.lever * stroke_band
        self._force_margin = tuning.quiet_force + 2 * tuning.force_ripple
        self._first: tuple[int, float, float] | None = None  # direction, control channel, force

    def expect(self, values: Mapping[str, float], direction: int) -> None:
        """Keep the first scan after a step in this direction."""
        self._first = (direction, values[self._rig.control], values[self._rig.force])

    def compare(self, values: Mapping[str, float]) -> Trip | None:
        """The trip, if this is a second scan and the specimen seems to have gone on."""
        if self._first is None:
            return None
        rig, (direction, control, force), self._first = self._rig, self._first, None
        moved = direction * (values[rig.control] - control)
        loaded = direction * (values[rig.force] - force)
        # A specimen that relaxes or breaks is pushed on by the frame.
        pushed = max(-loaded, 0.0) * rig.lever / rig.frame_stiffness
        if moved - pushed > self._gauge_margin and rig.is_stepped(rig.control):
            return Trip(Message("scan-outdated", device=self._logger, channel=rig.control))
        if loaded > self._force_margin and direction * force > 0 and rig.is_stepped(rig.force):
            return Trip(Message("scan-outdated", device=self._logger, channel=rig.force))
        return None
