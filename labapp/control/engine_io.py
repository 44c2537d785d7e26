"""The engine's inputs, other than an operator's commands, and its outputs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from labapp.control.gate import Move
from labapp.control.hybrid.exchange import HybridOutput, ServedInput
from labapp.domain.commands import EngineCommand, HoldPlace
from labapp.domain.dataset import Level
from labapp.domain.limits import LimitInForce
from labapp.domain.plan import Plan
from labapp.domain.status import AxialStage, End, State
from labapp.wording import Message


@dataclass(frozen=True)
class LoadDropped:
    """The analyser has found a load drop; with no ``cause``, the load has come back."""

    cause: Message | None


@dataclass(frozen=True)
class ScanFinished:
    """The slow loggers have answered, or failed to."""


@dataclass(frozen=True)
class StationFault:
    """Something outside the engine has failed, such as the disk or a device's output."""

    cause: Message


@dataclass(frozen=True)
class Blocked:
    """The test may not continue, because of ``cause``. With no cause, it may again."""

    cause: Message | None


Input = EngineCommand | LoadDropped | ScanFinished | StationFault | Blocked | ServedInput


@dataclass(frozen=True)
class Resumption:
    """Where an interrupted test was, as its record has it.

    ``readings`` are the last recorded values by channel; unless the rig ``stood`` then, it may
    have moved a little further. ``differences`` are the changes made to the rig's file since.
    ``axial`` is the state of a pier's axial load, and ``limits`` are those that were changed.
    """

    progress: Mapping[str, Any]
    tip_error: float
    scanned: bool
    readings: Mapping[str, float]
    stood: bool = False
    differences: tuple[Message, ...] = ()
    axial: Mapping[str, Any] | None = None
    limits: Sequence[Sequence[Any]] = ()


@dataclass(frozen=True)
class EngineOptions:
    """Settings of the engine: which steps of a test wait for a person.

    With ``pass_pauses`` nobody is waited for at a pause. With ``axial_by_hand`` the rig holds
    while people apply or release a pier's axial load, unless it has an actuator for that. With
    ``position_confirmed`` a person has vouched for the stroke of a rig that has only one source
    for it. With ``hold_before_release`` the axial actuator keeps the load after the protocol, so
    that cycles can be added. With ``hold_before_yield`` a person confirms the units of an OpenSees
    model that has no rehearsal, or has not followed it.
    """

    pass_pauses: bool = False
    axial_by_hand: bool = True
    position_confirmed: bool = False
    hold_before_release: bool = False
    hold_before_yield: bool = False


class EngineStatus(NamedTuple):
    """The engine after a step. ``ending`` is how the test would end if it were closed now.

    It is ``alarmed`` during a trip; or, while it monitors, as long as the cause of one lasts.
    """

    state: State = "disconnected"
    started: bool = False
    tripping: bool = False
    completed: bool = False
    loaded: bool = False
    cause: Message | None = None
    ending: tuple[End, Message] | None = None
    stage: AxialStage | None = None
    alarmed: bool = False


@dataclass(frozen=True)
class EngineReport:
    """The engine's progress and warnings, for display. ``Status`` describes each field."""

    allowed: tuple[str, ...]
    warnings: tuple[Message, ...]
    questions: tuple[Message, ...]
    stale: tuple[str, ...]
    override: float
    done: int = 0
    planned: int = 0
    target: float | None = None
    target_is_force: bool = False
    time_left: float | None = None
    tip_error: float = 0.0
    hold_at: HoldPlace | None = None
    axial_on: bool = False
    axial_in_doubt: bool = False
    axial_note: Message | None = None
    handshake: Mapping[str, bool | None] = field(default_factory=dict)
    limits: tuple[LimitInForce, ...] = ()


@dataclass(slots=True)
class Output:
    """The result of one engine step: the moves to send, the events to record, and requests.

    With ``began``, the station zeroes the channels and starts the record's samples; the first
    move comes later. ``gauge_shifts`` are millimetres to add to gauges that lost their zero.
    ``plan`` is the whole plan, if it was changed. ``step_scan`` asks for a scan of the logger that
    steers a step-wise test.
    """

    status: EngineStatus = field(default_factory=EngineStatus)
    move: Move | None = None
    axial_move: Move | None = None
    events: list[tuple[Level, Message]] = field(default_factory=list)
    refusals: list[Message] = field(default_factory=list)
    began: bool = False
    scan: bool = False
    step_scan: bool = False
    trigger: bool = False
    progressed: bool = False
    plan: Plan | None = None
    gauge_shifts: Mapping[str, float] | None = None
    hybrid: HybridOutput | None = None
