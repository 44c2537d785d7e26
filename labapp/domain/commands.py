"""The commands that a station takes, as typed values. ``name`` is a command's name on the link."""

from dataclasses import dataclass
from typing import ClassVar, Literal

from labapp.domain.limits import LimitOwner
from labapp.domain.plan import Item
from labapp.wording import Message

HoldPlace = Literal["peak", "zero-force"]


@dataclass(frozen=True)
class Command:
    """Something that an operator asks of a running test."""

    name: ClassVar[str]


class EngineCommand(Command):
    """A command that bears on motion. The station passes it on to the engine."""


class Start(EngineCommand):
    """Zero the channels and begin the protocol."""

    name = "start"


@dataclass(frozen=True)
class Hold(EngineCommand):
    """Stop moving. ``cause`` is given where the station asks for it, not an operator."""

    name = "hold"
    cause: Message | None = None


class Continue(EngineCommand):
    """Go on with the protocol from where the rig stands."""

    name = "continue"


class Unload(EngineCommand):
    """Go to zero force."""

    name = "unload"


class Return(EngineCommand):
    """Go to zero deformation."""

    name = "return"


class Release(EngineCommand):
    """Take a pier's axial load off, and then the lateral force that comes back with that."""

    name = "release"


@dataclass(frozen=True)
class Stop(EngineCommand):
    """Hold, and end the test there. If ``unanswered``, since nobody can continue from a hold."""

    name = "stop"
    unanswered: bool = False


class Clear(EngineCommand):
    """Clear a trip. Nothing moves."""

    name = "clear"


class Confirm(EngineCommand):
    """A person has read the station's questions and answers yes. Nothing moves."""

    name = "confirm"


class Check(EngineCommand):
    """Make the elastic check: a small push and back."""

    name = "check"


@dataclass(frozen=True)
class Jog(EngineCommand):
    """Move the stroke by ``distance`` (mm) at ``rate`` (mm/s), up to ``force_limit`` (kN)."""

    name = "jog"
    distance: float
    rate: float = 0.1
    force_limit: float | None = None


@dataclass(frozen=True)
class Override(EngineCommand):
    """Run at this fraction of the protocol's rate."""

    name = "override"
    factor: float


@dataclass(frozen=True)
class HoldAt(EngineCommand):
    """Hold at the next such place of the loop; None cancels that."""

    name = "hold-at"
    place: HoldPlace | None = None


@dataclass(frozen=True)
class Replan(EngineCommand):
    """Go on with these items instead of those still to do. ``change`` says what differs."""

    name = "replan"
    items: tuple[Item, ...]
    change: Message


@dataclass(frozen=True)
class ChangeLimit(EngineCommand):
    """Give the limit that stands under ``key`` in the file of its ``owner`` other trip levels."""

    name = "change-limit"
    owner: LimitOwner
    key: str
    low: float
    high: float


@dataclass(frozen=True)
class Zero(Command):
    """Zero these channels, or all that may be zeroed, at their present readings.

    While a pier carries its axial load, that needs ``under_axial_load``: a person has been told
    what it erases.
    """

    name = "zero"
    channels: tuple[str, ...] = ()
    under_axial_load: bool = False


class UndoZero(Command):
    """Take back the last zeroing."""

    name = "undo-zero"


@dataclass(frozen=True)
class Reseat(Command):
    """Set a gauge aside, so that a person can move it."""

    name = "reseat"
    gauge: str


class ReseatDone(Command):
    """Use the re-seated gauge again."""

    name = "reseat-done"


@dataclass(frozen=True)
class DropGauge(Command):
    """Go on with the gauge's partner alone."""

    name = "drop-gauge"
    gauge: str


@dataclass(frozen=True)
class Note(Command):
    """Add an operator's note to the record."""

    name = "note"
    text: str


@dataclass(frozen=True)
class Departure(Command):
    """Record that one side of the loop has departed from the model by ``change`` per cent."""

    name = "departure"
    positive: bool
    change: float


@dataclass(frozen=True)
class Crack(Command):
    """Record a crack that was seen; its sizes are in mm."""

    name = "crack"
    place: str
    length: float
    width: float = 0.0


@dataclass(frozen=True)
class Photo(Command):
    """Keep a copy of this file in the record."""

    name = "photo"
    path: str
    caption: str = ""


class Scan(Command):
    """Scan the slow loggers now."""

    name = "scan"


@dataclass(frozen=True)
class Speed(Command):
    """Run a simulated rig's clock at this multiple of real time."""

    name = "speed"
    factor: float


@dataclass(frozen=True)
class SimulateFault(Command):
    """Start a fault of the simulated rig; ``none`` mends them all."""

    name = "fault"
    fault: str


@dataclass(frozen=True)
class Unattended(Command):
    """Whether the test goes on when the client in control is lost."""

    name = "unattended"
    on: bool


class Close(Command):
    """Write the verdict, close the record and disconnect from the rig."""

    name = "close"


class TakeControl(Command):
    """A watching client asks for control of the test."""

    name = "take-control"


@dataclass(frozen=True)
class Refused(Command):
    """Takes the place of a client's message that is not a valid command."""

    name = "refused"
    reason: Message
