"""What a hybrid step needs to run: the computed structure and its earthquake, or a port to serve.

The structure's values are in its own mm, kN and s, which a similitude may scale to the specimen's.
"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from labapp.domain.earthquake.structure import Spring
from labapp.wording import Message

MOST_STEPS = 200_000
MOST_STOREYS = 30
MOST_MODELLED = 8  # storeys whose dampers are a specimen's model, which is slow to compute
WARNING_ERROR, HOLDING_ERROR = 0.02, 0.05  # of the energy put in
UNLIKE = 1.25  # times the replaced member's stiffness or strength, or that much less
NEAR_YIELD = 0.8  # δy; the first target of OpenSees beyond this must have been foreseen
_STEPS_APART = 2.5  # by which the requests of OpenSees and its recorder's rows may differ


@dataclass(frozen=True)
class Member:
    """A computed horizontal spring, in series with a ``support`` (kN/mm; zero is rigid).

    With a ``law``, a specimen's model gives its force, from the unloaded ``state``.
    """

    spring: Spring
    support: float = 0.0
    law: tuple[float, ...] = ()
    state: tuple[float, ...] = ()

    @property
    def stiffness(self) -> float:
        """The initial stiffness of the spring and its support together, in kN/mm."""
        own = self.spring.stiffness
        return own * self.support / (own + self.support) if self.support else own


@dataclass(frozen=True)
class LumpedStorey:
    """A mass (kN·s²/mm) on a storey, with dashpots (kN·s/mm) to the ground and across the storey.

    ``members`` are those that are computed. It collapses at the drift ``collapse`` (mm), if any.
    """

    mass: float
    floor_dashpot: float
    storey_dashpot: float = 0.0
    members: tuple[Member, ...] = ()
    collapse: float | None = None


@dataclass(frozen=True)
class Shaking:
    """A structure that labapp computes, with the specimen in ``storeys[storey]``.

    One mm of that storey's drift is ``along`` mm of the specimen and its support, and one kN on
    the specimen is ``shear`` kN in the storey. The support gives ``flexibility`` mm for each kN.
    ``ground`` (m/s²) has a value every ``dt`` seconds, each of which takes ``substeps`` steps.
    """

    storeys: tuple[LumpedStorey, ...]
    storey: int
    along: float
    shear: float
    flexibility: float
    ground: tuple[float, ...]
    dt: float
    substeps: int
    structure_name: str = ""
    motion_name: str = ""

    @property
    def steps(self) -> int:
        """The number of time steps."""
        return (len(self.ground) - 1) * self.substeps

    @property
    def time_step(self) -> float:
        """The length of one, in s."""
        return self.dt / self.substeps

    @property
    def seconds(self) -> float:
        """The length of the earthquake."""
        return self.steps * self.time_step


@dataclass(frozen=True)
class Serving:
    """A ``port`` of 127.0.0.1 at which OpenSees leads, and the seconds that it may be ``silent``.

    One unit of its model is ``length`` mm, or ``force`` kN, of the specimen. ``shares`` are the
    deformation for a unit displacement of each degree of freedom; none stands for the usual ones.

    If the analysis was rehearsed, it had ``steps`` of ``time_step`` seconds, and its spring first
    passed half of ``NEAR_YIELD`` at the time ``strong_from``, if ever.
    """

    port: int
    length: float
    force: float
    silent: float
    shares: tuple[float, ...] = ()
    steps: int = 0
    time_step: float = 0.0
    strong_from: float | None = None

    @property
    def seconds(self) -> float:
        """The length of the rehearsal; zero if there is none."""
        return self.steps * self.time_step

    def is_outlasted(self, time: float) -> bool:
        """Whether an analysis at this time has gone on after its rehearsal's end."""
        return self.steps > 0 and time > self.seconds + _STEPS_APART * self.time_step

    def is_cut_short(self, time: float) -> bool:
        """Whether an analysis that ends at this time ends before its rehearsal did."""
        return self.steps > 0 and time < self.seconds - _STEPS_APART * self.time_step

    def foresees_yield(self, time: float) -> bool:
        """Whether the rehearsal makes a target near yield likely at this time."""
        latest = time + _STEPS_APART * self.time_step
        return self.strong_from is not None and self.strong_from <= latest


@dataclass(frozen=True)
class Rehearsal:
    """The response with a model in the specimen's place. It is shown and checked, and never run.

    ``peaks`` are the turning points in the control channel's mm, reached at the time steps
    ``peak_steps`` and at the mean ``speeds`` (mm/s). ``deformation`` (mm) has a value every
    ``interval`` seconds of the earthquake. ``force`` (kN) and ``drifts`` (mm) are the greatest.
    """

    peaks: tuple[float, ...] = ()
    peak_steps: tuple[int, ...] = ()
    speeds: tuple[float, ...] = ()
    deformation: tuple[float, ...] = ()
    interval: float = 0.0
    force: float = 0.0
    drifts: tuple[float, ...] = ()

    @property
    def times(self) -> list[float]:
        """The time in the earthquake of each value of ``deformation``, in s."""
        return [index * self.interval for index in range(len(self.deformation))]


def unchecked_units(serving: Serving, stiffness: float, yield_deformation: float) -> Message:
    """Gives the specimen's yield point in the model's numbers, for a person to compare."""
    force = float(f"{stiffness * yield_deformation / serving.force:.3g}")
    deformation = yield_deformation / serving.length
    return Message("hybrid-units-unchecked", force=force, deformation=deformation)


def leader_to_json(leader: Shaking | Serving) -> dict[str, Any]:
    """Either kind as plain values. The ground is not copied, since it may be long."""
    if isinstance(leader, Serving):
        return asdict(leader)
    return {**vars(leader), "storeys": [asdict(storey) for storey in leader.storeys]}


def leader_from_json(stored: Mapping[str, Any]) -> Shaking | Serving:
    """The inverse of ``leader_to_json``."""
    if "port" in stored:
        return Serving(**_with_tuples(stored))
    storeys = tuple(
        LumpedStorey(**{**storey, "members": tuple(map(_member, storey["members"]))})
        for storey in stored["storeys"]
    )
    return Shaking(**{**_with_tuples(stored), "storeys": storeys})


def rehearsal_from_json(stored: Mapping[str, Any]) -> Rehearsal:
    """A rehearsal from its fields as plain values."""
    return Rehearsal(**_with_tuples(stored))


def _member(stored: Mapping[str, Any]) -> Member:
    return Member(**{**_with_tuples(stored), "spring": Spring(**stored["spring"])})


def _with_tuples(stored: Mapping[str, Any]) -> dict[str, Any]:
    return {key: tuple(v) if isinstance(v, list) else v for key, v in stored.items()}
