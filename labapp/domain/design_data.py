"""What a specimen's design checks need beyond its yield point. In mm, kN, MPa and s."""

from dataclasses import dataclass
from typing import Literal

RestrainerCheck = Literal["overall", "flexural"]


@dataclass(frozen=True)
class Core:
    """A brace's yielding core, from its drawing and its mill certificate.

    ``elastic_parts`` is the sum of length over area (1/mm) of the parts in series with it.
    """

    area: float
    yield_stress: float
    modulus: float
    elastic_parts: float = 0.0


@dataclass(frozen=True)
class Restrainer:
    """A tube or casing that keeps a brace's core straight over ``length``.

    ``core_force`` is the yield force of the core inside it; ``yield_moment`` is in kN·mm.
    ``eccentricity`` serves the overall check, and ``overstrength`` the flexural one.
    """

    name: str
    check: RestrainerCheck
    length: float
    second_moment: float
    yield_moment: float
    gap: float
    core_force: float
    modulus: float = 205_000.0
    eccentricity: float = 0.0
    overstrength: float = 1.5


@dataclass(frozen=True)
class RandomShaking:
    """A narrow-band random strain of standard deviation ``rms_strain`` times an envelope G(t).

    ``envelope`` is (a1, a2), in 1/s, of G = exp(−a1 t) − exp(−a2 t); with None, G = 1. A peak ε
    beyond the yield strain Y adds ``((ε − Y) / fracture_strain) ** exponent`` to the damage.
    """

    rms_strain: float
    period: float
    duration: float
    fracture_strain: float
    exponent: float = 2.0
    envelope: tuple[float, float] | None = None
