"""A specimen: its geometry, yield point, fatigue curve, and the damage from earlier tests."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from labapp.domain.design_data import Core, RandomShaking, Restrainer
from labapp.domain.hysteresis import Hysteresis
from labapp.domain.input_errors import refusal
from labapp.domain.limits import Limit
from labapp.domain.pier import Pier
from labapp.domain.quantities import Deformation
from labapp.wording import Message

Kind = Literal["brace", "pier", "shear-panel", "generic"]


@dataclass(frozen=True)
class FatigueCurve:
    """A low-cycle fatigue curve.

    One full cycle of strain range r adds ``c * r**m`` to the Miner sum.

    ``scatter`` is the standard deviation of the natural logarithm of life about the curve.
    """

    c: float
    m: float
    scatter: float | None = None


@dataclass(frozen=True)
class AxialLoad:
    """A pier's constant axial load (kN), and the fraction by which it may stray."""

    value: float
    band: float = 0.05


@dataclass(frozen=True)
class Criteria:
    """The constants and limits that the damage models and the acceptance checks use.

    ``fracture_ductility`` is the true strain at fracture in a tension test; the default is that of
    Kobori et al.'s mild steel. ``strain_concentration`` takes the mean strain to the strain where
    the crack starts. ``partial_factor`` is Usami and Sato's γ. A ``subassemblage`` need not
    reach the inelastic sum of AISC 341 K3. ``design_deformation`` (mm) is that of a standard's
    step, where the step does not take the specimen's.
    """

    fracture_ductility: float = 0.615
    strain_concentration: float = 1.0
    partial_factor: float = 1.0
    squared_strain_limit: float | None = None
    subassemblage: bool = False
    design_deformation: float | None = None


@dataclass(frozen=True)
class EarlierTests:
    """The damage sums (mm, kN·mm) and the residual deformation from a specimen's earlier tests.

    ``turning_points`` (mm) are the path of a pier's top in those tests, up to where it came to
    rest. ``crack_index`` and ``compressive_strain`` are a pier's index and greatest mean strain
    from any loading that this path leaves out.
    """

    miner: float = 0.0
    cumulative_plastic_deformation: float = 0.0
    energy: float = 0.0
    deformation: float = 0.0
    source: str = ""
    turning_points: tuple[float, ...] = ()
    crack_index: float = 0.0
    compressive_strain: float = 0.0

    @property
    def last_turning_point(self) -> float:
        """Where the path of the earlier tests ends, in mm; zero if there is none."""
        return self.turning_points[-1] if self.turning_points else 0.0


@dataclass(frozen=True)
class Specimen:
    """A brace, pier or damper, as its specimen file describes it.

    Lengths in mm, forces in kN, the angle in radians from the floor. None is unknown.
    """

    name: str
    kind: Kind
    source: str = ""
    length: float | None = None
    area: float | None = None
    yield_force: float | None = None
    yield_deformation: float | None = None
    fatigue: FatigueCurve | None = None
    beta_limit: float = 1.3
    design_deformation: float | None = None
    storey_height: float | None = None
    angle: float | None = None
    axial_load: AxialLoad | None = None
    limits: Mapping[str, Limit] = field(default_factory=dict)
    model: Hysteresis = field(default_factory=Hysteresis)
    pier: Pier | None = None
    """A pier whose section and steel are given."""
    restrainers: tuple[Restrainer, ...] = ()
    random_shaking: RandomShaking | None = None
    criteria: Criteria = Criteria()
    earlier: EarlierTests = EarlierTests()
    text: str = field(default="", compare=False, repr=False)
    """The YAML as written, complete in itself: records keep it."""
    core: Core | None = None
    """A brace whose core and steel are given."""

    @property
    def stiffness(self) -> float | None:
        """Elastic stiffness Py/δy, in kN/mm."""
        if self.yield_force is None or self.yield_deformation is None:
            return None
        return self.yield_force / self.yield_deformation

    @property
    def deformation_per_sway(self) -> float:
        """Millimetres of deformation for one of storey displacement: cos(angle) for a brace."""
        return 1.0 if self.angle is None else math.cos(self.angle)

    def millimetres(self, deformation: Deformation) -> float:
        """The specimen's own deformation in mm; refused if the specimen lacks what it refers to."""
        if self.kind == "brace":
            known = self.storey_height is not None and self.angle is not None
            drift = (self.storey_height if known else None, "storey_height, angle")
        else:
            drift = (self.storey_height or self.length, "length")
        size, keys = {
            "mm": (1.0, ""),
            "dy": (self.yield_deformation, "yield_deformation"),
            "strain": (self.length, "length"),
            "dbm": (self.design_deformation, "design_deformation"),
            "drift": drift,
        }[deformation.basis]
        if size is None:
            raise refusal(Message("specimen-lacks", text=str(deformation), keys=keys))
        if deformation.basis == "drift":
            size *= self.deformation_per_sway
        return deformation.value * size
