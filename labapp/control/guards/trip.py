"""A trip: a guard's finding that the rig must stop until a person has looked."""

from dataclasses import dataclass
from enum import Enum, auto

from labapp.domain.status import End
from labapp.wording import Message


class TripKind(Enum):
    """The kinds of trip that the engine treats in a way of their own."""

    OTHER = auto()
    STALE = auto()
    """A device is silent. When it answers again, it may count from another zero."""
    REFERENCE = auto()
    """A stroke or a controller's count has jumped, so its zero may have moved."""
    GAUGE_JUMP = auto()
    LOAD_LOST = auto()
    NOT_FOLLOWING = auto()
    """The actuator is not where it was sent, so the command is taken back."""
    DISABLED = auto()
    """The controller may have stopped the actuator short of its command, for now."""


@dataclass(frozen=True)
class Trip:
    """One guard's reason to stop the rig, and how the test would end by it.

    ``cause`` is for people, and decides nothing. With ``unload``, the rig then unloads.
    ``gauges_moved`` says that the gauges may no longer count from their zero.
    """

    cause: Message
    kind: TripKind = TripKind.OTHER
    end: End = "fault"
    unload: bool = False
    gauges_moved: bool = False
