"""The status of a running test, which a station sends to its clients."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from labapp.domain.limits import LimitInForce
from labapp.wording import Message

State = Literal[
    "disconnected",
    "monitoring",
    "holding",
    "loading",
    "jogging",
    "unloading",
    "stopping",
    "tripped",
]
End = Literal["completed", "load-drop", "limit", "fault", "stopped"]
AxialStage = Literal["zero", "apply", "load", "unload", "release", "released"]


@dataclass(frozen=True)
class Status:
    """The station at one moment, in mm, kN and s. A reading that is not known is NaN.

    ``allowed`` names the commands that would be taken now. ``cause`` says why the rig stands.
    ``end`` is set while the test stands at an ending; ``closed`` once its record is shut.
    ``done`` counts the items of ``Plan.unrolled`` that are finished. ``travel`` gives, for each
    gauge, the millimetres left towards its (negative, positive) end. While there are
    ``questions``, nothing moves until a person has read them and sent ``confirm``.

    A pier with an axial load has an ``axial_target``, and may stray from it by the fraction
    ``axial_band``. ``axial_on`` says that it carries that load or may do so, and ``axial_note``
    what is happening to it. ``stage`` is the place in the order of work. With ``axial_by_hand``,
    a person or another controller applies and releases the load.

    ``handshake`` has each input from the rig's controller: on, off, or None if it cannot be read.
    """

    state: State = "disconnected"
    time: float = 0.0
    deformation: float = float("nan")
    force: float = float("nan")
    stroke: float = float("nan")
    control: float = float("nan")
    started: bool = False
    standing: bool = True
    loaded: bool = False
    allowed: tuple[str, ...] = ()
    cause: Message | None = None
    warnings: tuple[Message, ...] = ()
    questions: tuple[Message, ...] = ()
    end: End | None = None
    closed: bool = False
    done: int = 0
    planned: int = 0
    target: float | None = None
    target_is_force: bool = False
    time_left: float | None = None
    cycle: int = 0
    miner: float | None = None
    tip_error: float = 0.0
    speed: float = 1.0
    override: float = 1.0
    hold_at: str | None = None
    unattended: bool = False
    manual: bool = False
    in_control: bool = True
    reseating: str | None = None
    dropped: tuple[str, ...] = ()
    channels: Mapping[str, float] = field(default_factory=dict)
    raw: Mapping[str, float] = field(default_factory=dict)
    travel: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    stage: AxialStage | None = None
    axial_force: float = float("nan")
    axial_target: float | None = None
    axial_band: float = 0.0
    axial_on: bool = False
    axial_by_hand: bool = False
    axial_note: Message | None = None
    handshake: Mapping[str, bool | None] = field(default_factory=dict)
    limits: tuple[LimitInForce, ...] = ()
    row_age: float | None = None
    """The seconds since a followed file gained its last row."""

    def to_json(self) -> dict[str, Any]:
        """The status as plain values."""
        return {
            **vars(self),
            "cause": self.cause and self.cause.to_json(),
            "axial_note": self.axial_note and self.axial_note.to_json(),
            "limits": [limit.as_json for limit in self.limits],
            "warnings": [warning.to_json() for warning in self.warnings],
            "questions": [question.to_json() for question in self.questions],
        }

    @staticmethod
    def from_json(sent: Mapping[str, Any]) -> "Status":
        """The inverse of ``to_json``."""
        revived = {
            "allowed": tuple(sent["allowed"]),
            "dropped": tuple(sent["dropped"]),
            "cause": sent["cause"] and Message.from_json(sent["cause"]),
            "axial_note": sent.get("axial_note") and Message.from_json(sent["axial_note"]),
            "limits": tuple(map(LimitInForce.from_json, sent.get("limits", ()))),
            "warnings": tuple(Message.from_json(warning) for warning in sent["warnings"]),
            "questions": tuple(Message.from_json(question) for question in sent["questions"]),
            "travel": {name: tuple(left) for name, left in sent["travel"].items()},
        }
        return Status(**{**sent, **revived})
