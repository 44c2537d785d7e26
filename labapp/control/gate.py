"""The gate: the only code that makes a move. Whoever wants the actuator moved asks here.

A reading cannot become a move, because the gate keeps the command itself and changes it in
three ways only:

- ``advance`` adds at most one period's travel, and never crosses a stroke limit outwards.
- ``take_back`` returns to the last command that measurement confirmed. A reading only chooses
  a point between commands that were already sent.
- ``take_control`` and ``stop_where_it_is`` adopt the position that the controller holds already,
  and only if a second source agrees. Sending a controller its own position moves nothing. Where
  the read-back only repeats the stroke, the second source is a person, or for a stop the gauges.
"""

from collections.abc import Mapping
from typing import NamedTuple


class Move(NamedTuple):
    """A short absolute move: each driven device's position (mm), and the speed (mm/s).

    With ``read_after``, the devices are read as soon as the move is sent.
    """

    positions: Mapping[str, float]
    speed: float
    read_after: bool = False


class Sources(NamedTuple):
    """Two independent positions of one actuator, in mm: its read-back and its stroke."""

    device: str
    read_back: float
    stroke: float
    tolerance: float

    @property
    def agree(self) -> bool:
        """Whether the two are within the tolerance. A value that is not a number never is."""
        return abs(self.read_back - self.stroke) <= self.tolerance


class Gate:
    """Keeps ``command``, the commanded stroke in mm, between ``low`` and ``high``.

    ``held`` is the position last sent to each device, in that device's own count. It is empty
    while labapp does not have control, and nothing passes then.
    """

    def __init__(self, low: float, high: float, max_rate: float, period: float) -> None:
        self._low, self._high, self._max_rate = low, high, max_rate
        self._longest = max_rate * period
        self._offsets: dict[str, float] = {}
        self._command = self._confirmed = 0.0
        self._apart = [0.0]  # each actuator's stroke less the first one's
        self.held: Mapping[str, float] = {}

    @property
    def command(self) -> float:
        """The last command, on the scale of the first actuator's stroke."""
        return self._command

    @property
    def unconfirmed(self) -> float:
        """How far the command is ahead of the last one that measurement confirmed, in mm."""
        return self._command - self._confirmed

    def set_limits(self, low: float, high: float) -> None:
        """Keep the command between other stroke limits from now on. Nothing moves."""
        self._low, self._high = low, high

    def take_control(self, sources: list[Sources]) -> bool:
        """Start from where the actuators are. Refused unless every pair of sources agrees."""
        if not sources or not all(each.agree for each in sources):
            return False
        self._command = self._confirmed = sources[0].stroke
        self._offsets = {each.device: each.read_back - self._command for each in sources}
        self._apart = [each.stroke - self._command for each in sources]
        self.held = {each.device: each.read_back for each in sources}
        return True

    def leading_stroke(self, distance: float) -> float:
        """The stroke after a move by ``distance``, of the actuator that is furthest that way."""
        return self._command + distance + (max if distance > 0 else min)(self._apart)

    def release(self) -> None:
        """Give up control. The actuators keep their last command."""
        self._offsets, self.held = {}, {}

    def advance(self, distance: float, speed: float) -> Move | None:
        """The move by ``distance``; None if it is too long, or would cross a stroke limit.

        An actuator that stands outside a limit may only come back.
        """
        stroke = self.leading_stroke(distance)
        inside = stroke <= self._high if distance > 0 else stroke >= self._low
        if not (self.held and inside and abs(distance) <= self._longest * (1 + 1e-9)):
            return None
        return self._move(self._command + distance, speed)

    def confirm(self, stroke: float) -> None:
        """Note the measured stroke as reached, but only as far as it was commanded."""
        low, high = sorted((self._confirmed, self._command))
        if low <= stroke <= high:
            self._confirmed = stroke
        elif (stroke - self._command) * (self._command - self._confirmed) > 0:
            self._confirmed = self._command

    def take_back(self, speed: float, read_after: bool = False) -> Move | None:
        """Cancel travel that was not made, so that a stalled actuator does not leap later."""
        return self._move(self._confirmed, speed, read_after) if self.held else None

    def stop_where_it_is(self, travel: Sources, read_back: float, speed: float) -> Move | None:
        """Stop a controller that counts from a new zero, and so runs on to its last command.

        ``travel`` is how far it has run since, by both sources. Unless the stroke has run further
        than all the moves that were still unconfirmed, the read-back may be false, and nothing is
        sent.
        """
        unconfirmed = abs(self.unconfirmed)
        if travel.device not in self.held or not (travel.agree and travel.stroke > unconfirmed):
            return None
        self._offsets[travel.device] = read_back - self._command
        self._confirmed = self._command
        return self._move(self._command, speed)

    def _move(self, position: float, speed: float, read_after: bool = False) -> Move:
        self._command = position
        self.held = {device: position + offset for device, offset in self._offsets.items()}
        return Move(self.held, min(speed, self._max_rate), read_after)
