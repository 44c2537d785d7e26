"""The plan: a protocol expanded into the targets, pauses and dwells that the engine runs."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from labapp.domain.earthquake.hybrid import (
    Rehearsal,
    Serving,
    Shaking,
    leader_from_json,
    leader_to_json,
    rehearsal_from_json,
)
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


@dataclass(frozen=True, slots=True)
class Hybrid:
    """Unload, and then follow the targets that ``leader`` finds from the specimen's own force.

    ``stiffness`` (kN/mm) and ``yield_deformation`` (mm) are the specimen's.
    """

    leader: Shaking | Serving
    rehearsal: Rehearsal
    stiffness: float
    yield_deformation: float
    rate: float
    step: int = 0

    @property
    def flexibility(self) -> float:
        """The mm that the specimen's computed support gives for each kN."""
        return self.leader.flexibility if isinstance(self.leader, Shaking) else 0.0

    def expected(self) -> list[Target | Dwell]:
        """The targets of the rehearsal, for previews. With none, a dwell keeps the step's place."""
        peaks = zip(self.rehearsal.peaks, self.rehearsal.speeds, strict=True)
        return [Target(*peak, self.step) for peak in peaks] or [Dwell(0.0, self.step)]


Item = Target | Pause | Dwell | Repeat | Hybrid
_ITEMS: dict[str, type[Item]] = {
    kind.__name__.lower(): kind for kind in (Target, Pause, Dwell, Repeat, Hybrid)
}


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
        """The items in the order expected, with each repeat and each rehearsal written out."""
        written: list[Target | Pause | Dwell] = []
        index = 0
        while index < len(self.items):
            item = self.items[index]
            index += 1
            if isinstance(item, Repeat):
                body = self.items[index : index + item.length]
                plain = [part for part in body if not isinstance(part, Repeat | Hybrid)]
                written += plain * item.expected
                index += item.length
            elif isinstance(item, Hybrid):
                written += item.expected()
            else:
                written.append(item)
        return written

    def to_json(self) -> dict[str, Any]:
        """The plan as plain values. An item is its kind, then its fields in their order."""
        return {
            **vars(self),
            "items": [_item_to_json(item) for item in self.items],
            "limits": {name: asdict(limit) for name, limit in self.limits.items()},
            "test": dict(self.test),
        }

    @staticmethod
    def from_json(stored: Mapping[str, Any]) -> "Plan":
        """The inverse of ``to_json``."""
        items = tuple(_item_from_json(*item) for item in stored["items"])
        limits = {name: Limit(**limit) for name, limit in stored["limits"].items()}
        return Plan(**{**stored, "items": items, "limits": limits})


def _item_to_json(item: Item) -> list[Any]:
    values = [getattr(item, key) for key in item.__slots__]
    if isinstance(item, Hybrid):
        values[:2] = leader_to_json(item.leader), vars(item.rehearsal)
    return [type(item).__name__.lower(), *values]


def _item_from_json(name: str, *values: Any) -> Item:
    if name == "hybrid":
        values = (leader_from_json(values[0]), rehearsal_from_json(values[1]), *values[2:])
    return _ITEMS[name](*values)
