"""The guard on the inputs from the rig's controller, such as an interlock or the oil pressure."""

from labapp.control.guards.freshness import Freshness
from labapp.control.guards.trip import Trip, TripKind
from labapp.control.measuring import ReadingFrame, handshake_key
from labapp.domain.rig import Line, Rig
from labapp.wording import Message


class HandshakeGuard:
    """Follows the handshake's inputs. Each must be on for the rig to move.

    ``states`` has each input by name: on, off, or None while it cannot be read. ``Freshness``
    trips on the last of these. ``changes`` collects the events for the record.
    """

    def __init__(self, rig: Rig, freshness: Freshness) -> None:
        self.states: dict[str, bool | None] = {}
        self.changes: list[Message] = []
        self._inputs, self._freshness = rig.handshake.inputs, freshness

    def check(self, frame: ReadingFrame, started: bool, moving: bool) -> Trip | None:
        """The trip for an input that has gone off during a test or a motion.

        While a specimen is being mounted, the pressure may be switched on and off freely.
        """
        lost = None
        for line in self._inputs:
            unread = handshake_key(line.device) in self._freshness.stale
            state = None if unread else frame.inputs.get(line.name)
            if line.name in self.states and state == self.states[line.name]:
                continue
            if state is False and line.name in self.states and (started or moving):
                lost = lost or Message("handshake-lost", name=line.name)
            self.states[line.name] = state
            self.changes.append(_change(line.name, state))
        if lost is None and moving:  # such as an unloading that a limit has begun
            lost = self.refusal(to_unload=True)
        if lost is None:
            return None
        return Trip(lost, TripKind.DISABLED if self.refusal(to_unload=True) else TripKind.OTHER)

    def refusal(self, to_unload: bool = False) -> Message | None:
        """Why nothing may move, or with ``to_unload``, why not even to take a load off."""
        for line in self._inputs:
            if not self.states.get(line.name) and not (to_unload and line.allow_unload):
                return self._cause(line)
        return None

    def warnings(self) -> list[Message]:
        """A warning for each input that is off."""
        return [self._cause(line) for line in self._inputs if self.states.get(line.name) is False]

    def _cause(self, line: Line) -> Message:
        unread = self._freshness.stale.get(handshake_key(line.device))
        return unread or Message("handshake-needed", name=line.name)


def _change(name: str, state: bool | None) -> Message:
    if state is None:
        return Message("handshake-unknown", name=name)
    return Message("handshake-on", name=name) if state else Message("handshake-off", name=name)
