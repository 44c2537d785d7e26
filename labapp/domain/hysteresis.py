"""The parameters of a specimen's hysteresis model, in multiples of Py and δy."""

from dataclasses import dataclass
from typing import Literal, get_args

MOST_TERMS = 3
"""Terms of kinematic hardening, and of isotropic hardening, that a model can hold."""

Law = Literal["brace", "menegotto-pinto", "bilinear"]
LAWS: tuple[Law, ...] = get_args(Law)


@dataclass(frozen=True)
class Hardening:
    """A term of isotropic hardening.

    One term: ``gain * (1 - exp(-rate * p))`` Py after a plastic deformation of p δy.
    """

    gain: float
    rate: float


@dataclass(frozen=True)
class Friction:
    """The friction between a brace's core and its restrainer.

    Compression exceeds the steel's force by ``base + growth * (plastic shortening strain)``.
    ``base`` builds up as ``1 - exp(-rate * p)`` over a plastic shortening of p δy.
    """

    base: float = 0.0
    growth: float = 0.0
    rate: float = 0.5


@dataclass(frozen=True)
class StrengthLoss:
    """The loss of strength at large deformations.

    The ductilities δ/δy at which the envelope peaks, and is back at 95 % of its peak.
    """

    peak: float
    at_95: float


@dataclass(frozen=True)
class Hysteresis:
    """A specimen's model. None leaves a part to the default of the specimen's kind.

    ``scatter`` is the standard deviation of the logarithm of its life. The ``brace`` law hardens
    by its terms; the others have ``hardening``, a fraction of the elastic stiffness, and
    ``roundness``, Menegotto and Pinto's first exponent R. A yield point given here (kN, mm) is the
    model's alone, so that a fit does not change what ``1 dy`` means in a protocol or a limit.
    ``strength_loss`` stays in the specimen's δy. ``linear`` is the ``brace`` law's kinematic
    hardening that never levels off, as a fraction of the elastic stiffness. ``poor_fit`` marks a
    model that missed the tests to which it was fitted.
    """

    kinematic: tuple[Hardening, ...] | None = None
    isotropic: tuple[Hardening, ...] | None = None
    friction: Friction | None = None
    strength_loss: StrengthLoss | None = None
    scatter: float | None = None
    law: Law = "brace"
    hardening: float | None = None
    roundness: float | None = None
    yield_force: float | None = None
    yield_deformation: float | None = None
    linear: float | None = None
    poor_fit: bool = False
