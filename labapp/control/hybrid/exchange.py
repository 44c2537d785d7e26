"""What passes between the engine and the station during a hybrid step."""

from dataclasses import dataclass, field

from labapp.domain.earthquake.hybrid import Serving
from labapp.wording import Message


@dataclass(frozen=True)
class TargetRequested:
    """OpenSees waits for the force at this deformation. All is in the specimen's mm, and in s."""

    deformation: float
    velocity: float
    acceleration: float
    time: float

    @property
    def is_static(self) -> bool:
        """Whether the model is at rest, as in a gravity analysis."""
        return self.velocity == 0 and self.acceleration == 0


@dataclass(frozen=True)
class AnalysisEnded:
    """OpenSees has finished its analysis; or, with a ``cause``, the analysis cannot go on."""

    cause: Message | None = None


ServedInput = TargetRequested | AnalysisEnded


@dataclass(slots=True)
class HybridOutput:
    """What one period of a hybrid step asks of the station.

    ``rows`` are the new time steps for the record, with their ``run``, ``step`` and ``first`` as
    in ``HybridResponse``. ``serve`` opens a port, and has the specimen's stiffness (kN/mm) too.
    ``force`` (kN) answers the last request. With ``ended``, the port is closed.
    """

    rows: list[list[float]] = field(default_factory=list)
    run: int = 0
    step: int = 0
    first: int = 0
    serve: tuple[Serving, float] | None = None
    force: float | None = None
    ended: bool = False
