"""The structures whose earthquake response can be computed. Units are mm, kN and tonnes."""

import math
from dataclasses import dataclass, field
from typing import Literal

from labapp.domain.pier import Pier
from labapp.domain.specimen import Specimen

Hysteresis = Literal["bilinear", "trilinear", "menegotto-pinto"]


@dataclass(frozen=True)
class Oscillator:
    """One mass on a spring: elastic, or bilinear with kinematic hardening.

    ``period`` is in s, ``damping`` is the fraction of critical on the initial stiffness, and
    ``yield_strength`` the yield force over the mass, in m/s². Negative hardening stands for P-Δ.
    """

    period: float
    damping: float
    yield_strength: float | None = None
    hardening: float = 0.0
    name: str = ""

    @property
    def circular_frequency(self) -> float:
        """The natural circular frequency, in rad/s."""
        return 2 * math.pi / self.period

    @property
    def yield_deformation(self) -> float | None:
        """The yield deformation in mm; None if the spring stays elastic."""
        if self.yield_strength is None:
            return None
        return 1000 * self.yield_strength / self.circular_frequency**2


@dataclass(frozen=True)
class Spring:
    """A yielding spring. ``stiffness`` is in kN/mm, and ``hardening`` is a fraction of it.

    ``cap`` is a trilinear spring's greatest force over its yield force, and ``roundness`` the
    first exponent R of a Menegotto-Pinto curve.
    """

    stiffness: float
    yield_force: float
    hardening: float = 0.0
    model: Hysteresis = "bilinear"
    cap: float = 1.8
    roundness: float = 20.0

    @property
    def yield_deformation(self) -> float:
        """The yield deformation, in mm."""
        return self.yield_force / self.stiffness


@dataclass(frozen=True)
class Dampers:
    """Equal dampers in one storey. ``spring`` is one of them, along its own axis.

    ``angle`` is a brace's slope in radians from the floor, and zero for a shear panel. ``support``
    is the stiffness (kN/mm) of an elastic spring in series with each damper; None is rigid.

    With a ``specimen``, its model gives the force. ``spring`` then holds only that model's elastic
    stiffness and the specimen's yield force.
    """

    spring: Spring
    count: int = 1
    angle: float = 0.0
    support: float | None = None
    specimen: Specimen | None = field(default=None, hash=False)

    @property
    def yield_deformation(self) -> float:
        """The yield deformation of one damper without its support, in mm."""
        return (self.specimen and self.specimen.yield_deformation) or self.spring.yield_deformation

    @property
    def stiffness(self) -> float:
        """The lateral stiffness that the dampers and their supports add to the storey, in kN/mm."""
        own = self.spring.stiffness
        in_series = own * self.support / (own + self.support) if self.support else own
        return self.count * in_series * math.cos(self.angle) ** 2

    @property
    def strength(self) -> float:
        """The storey shear that they carry at yield, in kN."""
        return self.count * self.spring.yield_force * math.cos(self.angle)


@dataclass(frozen=True)
class Storey:
    """A storey of a shear frame, with the mass of the floor above it.

    The ratios are those of Katayama et al. (2003), equations 1 and 2.
    """

    mass: float
    height: float
    frame: Spring
    dampers: Dampers | None = None

    @property
    def stiffness(self) -> float:
        """Initial stiffness of frame and dampers together, in kN/mm."""
        return self.frame.stiffness + (self.dampers.stiffness if self.dampers else 0.0)

    @property
    def stiffness_ratio(self) -> float | None:
        """The dampers' stiffness over the frame's: k = KD/KF."""
        return self.dampers.stiffness / self.frame.stiffness if self.dampers else None

    @property
    def damper_share(self) -> float | None:
        """The dampers' share of the storey's strength: s = QD/(QD + QF)."""
        if self.dampers is None:
            return None
        return self.dampers.strength / (self.dampers.strength + self.frame.yield_force)

    @property
    def trigger_level(self) -> float | None:
        """ψ = (1 + 1/k) s. The dampers yield before the frame if it is under 1."""
        k, s = self.stiffness_ratio, self.damper_share
        return (1 + 1 / k) * s if k and s else None


@dataclass(frozen=True)
class ShearFrame:
    """A shear frame, from the ground up, with Rayleigh ``damping`` in its first two modes.

    It counts as collapsed once a storey's drift angle passes ``collapse_drift``. ``caution`` is a
    text to show with its results.
    """

    storeys: tuple[Storey, ...]
    damping: float
    collapse_drift: float = 0.1
    name: str = ""
    caution: str = ""


@dataclass(frozen=True)
class PierStructure:
    """A pier that carries its axial load as a mass, with ``damping`` on the initial stiffness."""

    pier: Pier
    damping: float
    name: str = ""


Structure = Oscillator | PierStructure | ShearFrame
