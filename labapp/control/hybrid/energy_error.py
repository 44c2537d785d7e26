"""Sums the energy that the rig's misses of its targets put into a hybrid test, or take out."""

from labapp.domain.earthquake.hybrid import HOLDING_ERROR, WARNING_ERROR

_NOISE = 200  # times the gauges' resolution: below this amplitude, one count seems an error of 1%


class EnergyError:
    """The work of the measured force on the misses, as a fraction of the greatest energy put in.

    ``stiffness`` (kN/mm) and ``resolution`` (mm) give the least energy that is above the noise.
    """

    def __init__(self, stiffness: float, resolution: float) -> None:
        self._put_in = stiffness * (_NOISE * resolution) ** 2 / 2
        self._work = self._miss = self._force = 0.0
        self._warn_at, self._hold_at = WARNING_ERROR, HOLDING_ERROR

    @property
    def fraction(self) -> float:
        """The size of the error."""
        return abs(self._work) / self._put_in

    def add(self, miss: float, force: float, put_in: float) -> None:
        """Take a step that missed its target by ``miss`` mm. ``put_in`` is the energy so far."""
        self._work += (force + self._force) / 2 * (miss - self._miss)
        self._miss, self._force, self._put_in = miss, force, max(self._put_in, put_in)

    def calls_for_warning(self) -> bool:
        """True once, when the error has reached the warning level."""
        if reached := self.fraction >= self._warn_at > 0:
            self._warn_at = 0.0
        return reached

    def calls_for_hold(self) -> bool:
        """True when the error has reached the holding level, and after that each multiple of it."""
        if reached := self.fraction >= self._hold_at:
            self._hold_at = self.fraction + HOLDING_ERROR
        return reached

    def state(self) -> list[float]:
        """The sums and levels, for resuming."""
        return [self._put_in, self._work, self._miss, self._force, self._warn_at, self._hold_at]

    def restore(self, state: list[float]) -> None:
        """The inverse of ``state``."""
        self._put_in, self._work, self._miss, self._force, self._warn_at, self._hold_at = state
