"""The settings with which a station is started. With them it opens no file but its record."""

import json
from dataclasses import dataclass, field
from typing import Any

from labapp.domain.plan import Plan
from labapp.domain.status import End


@dataclass(frozen=True)
class Launch:
    """A test to run, or with no ``plan``, to monitor. Everything in it has been checked.

    ``faults`` are (name, test time). With ``start`` the station starts, or resumes, by itself
    once its launcher has come. With ``linger`` it stays up after an ending, and waits for another
    client when that one is lost. ``ended`` is a resumed record's ending, with its reason as JSON.
    With ``position_confirmed`` a person has vouched for the stroke of a rig that has only one
    source for it. That never answers a question about a resumed test. ``token`` is a secret by
    which the station knows the client that launched it; ``StationClient`` sets it. With
    ``asks_at_terminal`` that client is a command which a person answers, as one does the window.

    For a resumed test, ``differences`` tell how the rig differs from the recorded one; a person
    must confirm them. ``warnings`` tell of damage to the record, or of a corrected specimen. Both
    are messages as JSON.
    """

    record: str
    rig_text: str
    rig_file: str
    plan: Plan | None = None
    protocol_text: str = ""
    specimen_text: str = ""
    speed: float = 1.0
    seed: int = 0
    faults: tuple[tuple[str, float], ...] = ()
    pass_pauses: bool = False
    start: bool = False
    position_confirmed: bool = False
    resume: bool = False
    duration: float | None = None
    linger: bool = True
    asks_at_terminal: bool = False
    ended: tuple[End, Any] | None = None
    differences: tuple[Any, ...] = ()
    warnings: tuple[Any, ...] = ()
    token: str = ""
    test: dict[str, str] = field(default_factory=dict)
    """The fields of a monitored test, which has no plan to hold them."""

    def to_line(self) -> bytes:
        """One line of JSON."""
        return (
            json.dumps({**vars(self), "plan": self.plan and self.plan.to_json()}).encode() + b"\n"
        )

    @staticmethod
    def from_line(line: bytes) -> "Launch":
        """The inverse of ``to_line``."""
        sent = json.loads(line)
        plan = sent["plan"] and Plan.from_json(sent["plan"])
        faults, ended = tuple(map(tuple, sent["faults"])), sent["ended"] and tuple(sent["ended"])
        messages = {name: tuple(sent[name]) for name in ("differences", "warnings")}
        return Launch(**{**sent, **messages, "plan": plan, "faults": faults, "ended": ended})
