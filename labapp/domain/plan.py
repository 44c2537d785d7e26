"""The plan: a protocol expanded into the targets, pauses and dwells that the engine runs."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from labapp.domain.limits import DEFAULT_LOAD_DROP, Limit

PausePlace = Literal["zero-force", "zero-deformation", "peak"]


@dataclass(frozen=True, slots=True)
class Target:
    """Move until the control channel reads ``value`` (mm), at ``rate`` (mm/s) at most.

    With ``by_force``, ``value`` is a force in kN. ``step`` counts the protocol's steps from 0.
    """

    value: float
    rate: float
    step: int = 0
    shape: Literal["triangle", "sine"] = "triangle"
    by_force: bool = False


@dataclass(frozen=True, slots=True)
class Pause:
    """Go to ``at``, and wait there for a person."""

    message: str
    rate: float
    step: int = 0
    at: PausePlace = "zero-force"


@dataclass(frozen=True, slots=True)
class Dwell:
    """Stand still for ``seconds``, then go on."""

    seconds: float
    step: int = 0


@dataclass(frozen=True, slots=True)
class Repeat:
    """Repeat the next ``length`` items. Its condition is checked before each pass.

    ``until`` is ``failure`` (the load has dropped) or ``inelastic-sum``: each measured tip δ so
    far adds 2 max(0, |δ|/``yield_deformation`` − 1), until the sum reaches ``total``.
    ``expected`` is the number of passes predicted, for previews and the time left.
    """

    length: int
    expected: int
    step: int = 0
    until: Literal["failure", "inelastic-sum"] = "failure"
    yield_deformation: float = 0.0
    total: float = 0.0


Item = Target | Pause | Dwell | Repeat
_ITEMS: dict[str, type[Item]] = {"target": Target, "pause": Pause, "dwell": Dwell, "repeat": Repeat}


@dataclass(frozen=True)
class Plan:
    """The items and settings that the engine needs to run a protocol. Records store it.

    ``control_per_deformation`` is 1, or 1/cos(angle) where a frame is steered by its sway.
    ``acceptance`` names the criteria for the verdict; it is None in a record that stores none.
    """

    name: str
    items: tuple[Item, ...]
    rate: float
    load_drop: float = DEFAULT_LOAD_DROP
    then: Literal["hold", "unload", "continue"] = "hold"
    end: Literal["zero-force", "zero-deformation"] = "zero-force"
    control_per_deformation: float = 1.0
    limits: Mapping[str, Limit] = field(default_factory=dict)
    test: Mapping[str, str] = field(default_factory=dict)
    acceptance: str | None = None

    @property
    def jog_only(self) -> bool:
        """Whether there is no protocol to run, and the rig is only jogged."""
        return not self.items

    def unrolled(self) -> list[Target | Pause | Dwell]:
        """The items in the order expected, with each repeat written out."""
        written: list[Target | Pause | Dwell] = []
        index = 0
        while index < len(self.items):
            item = self.items[index]
            index += 1
            if isinstance(item, Repeat):
                body = self.items[index : index + item.length]
                written += [part for part in body if not isinstance(part, Repeat)] * item.expected
                index += item.length
            else:
                written.append(item)
        return written

    def to_json(self) -> dict[str, Any]:
        """The plan as plain values. An item is its kind, then its fields in their order."""
        names = {kind: name for name, kind in _ITEMS.items()}
        return {
            **vars(self),
            "items": [
                [names[type(item)], *(getattr(item, key) for key in item.__slots__)]
                for item in self.items
            ],
            "limits": {name: asdict(limit) for name, limit in self.limits.items()},
            "test": dict(self.test),
        }

    @staticmethod
    def from_json(stored: Mapping[str, Any]) -> "Plan":
        """The inverse of ``to_json``."""
        items = tuple(_ITEMS[name](*values) for name, *values in stored["items"])
        limits = {name: Limit(**limit) for name, limit in stored["limits"].items()}
        return Plan(**{**stored, "items": items, "limits": limits})
