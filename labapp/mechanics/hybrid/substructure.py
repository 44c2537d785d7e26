"""Takes out of a structure the member that the specimen replaces, and scales the two together."""

import math
from dataclasses import replace
from typing import NamedTuple

from labapp.domain.earthquake import hybrid
from labapp.domain.earthquake.ground_motion import Motion
from labapp.domain.earthquake.hybrid import LumpedStorey, Member, Shaking
from labapp.domain.earthquake.response import Similitude
from labapp.domain.earthquake.structure import (
    Dampers,
    Oscillator,
    PierStructure,
    ShearFrame,
    Spring,
    Structure,
)
from labapp.domain.input_errors import refusal
from labapp.domain.specimen import Specimen
from labapp.mechanics.dynamics.dampers import sideways, sideways_support
from labapp.mechanics.dynamics.shear_frame import periods, rayleigh
from labapp.mechanics.specimen.models import uncracked_law, yield_point
from labapp.wording import Message

_LONGEST_STEP = 0.005  # s
_STEPS_PER_PERIOD = 100


class _Parts(NamedTuple):
    """The fields of ``Shaking`` that depend on the kind of structure."""

    storeys: tuple[LumpedStorey, ...]
    storey: int
    along: float
    shear: float
    flexibility: float = 0.0


def substructure(
    structure: Structure,
    motion: Motion,
    specimen: Specimen,
    similitude: Similitude = 1.0,
    storey: int = 1,
) -> tuple[Shaking, list[Message]]:
    """Put the specimen into the structure; a frame takes it in ``storey``, from 1.

    A factor scales lengths, and its square forces. ``yield`` scales each by the ratio of the yield
    points. The messages warn of a specimen that is unlike the member it replaces.
    """
    at_yield = nominal_yield(specimen)
    warnings: list[Message] = []
    if isinstance(structure, Oscillator):
        period, parts = structure.period, _oscillator(structure, at_yield, similitude)
    elif isinstance(structure, PierStructure):
        replaced = (structure.pier.yield_force, structure.pier.yield_deformation)
        scales = _scales(replaced, at_yield, similitude, warnings)
        period, parts = _pier(structure, at_yield, *scales)
        own = specimen.axial_load.value if specimen.axial_load else 0.0
        needed = structure.pier.axial_load * scales[1]
        if not needed / hybrid.UNLIKE < own < needed * hybrid.UNLIKE:
            warnings.append(Message("hybrid-axial-unlike", own=own, needed=needed))
    else:
        if (dampers := structure.storeys[storey - 1].dampers) is None:
            raise refusal(Message("hybrid-no-dampers", storey=storey))
        replaced = (dampers.spring.yield_force, dampers.yield_deformation)
        scales = _scales(replaced, at_yield, similitude, warnings)
        period, parts = _frame(structure, storey - 1, dampers, at_yield, *scales)
    substeps = math.ceil(motion.dt / min(_LONGEST_STEP, period / _STEPS_PER_PERIOD) - 1e-6)
    if (motion.samples - 1) * substeps > hybrid.MOST_STEPS:
        raise refusal(Message("hybrid-too-long", most=hybrid.MOST_STEPS, dt=motion.dt / substeps))
    ground = tuple(float(f"{value:.7g}") for value in motion.acceleration)
    return Shaking(*parts, ground, motion.dt, substeps, structure.name, motion.name), warnings


def initial_stiffness(specimen: Specimen) -> float:
    """The greater of the specimen's Py/δy and its model's, in kN/mm."""
    points = (nominal_yield(specimen), yield_point(specimen))
    return max(force / deformation for force, deformation in points)


def modelled(specimen: Specimen, spring: Spring, support: float) -> Member:
    """A member whose force is that of the specimen's model, with the yield point of ``spring``."""
    law, state = uncracked_law(specimen)
    return Member(spring, support, tuple(law.tolist()), tuple(state.tolist()))


def nominal_yield(specimen: Specimen) -> tuple[float, float]:
    """The yield force (kN) and deformation (mm) of the specimen's file; refused without them."""
    if specimen.yield_force is None or specimen.yield_deformation is None:
        raise refusal(Message("hybrid-needs-yield"))
    return specimen.yield_force, specimen.yield_deformation


def _scales(
    replaced: tuple[float, float],
    at_yield: tuple[float, float],
    similitude: Similitude,
    warnings: list[Message],
) -> tuple[float, float]:
    """The specimen's mm and kN for one of the structure's."""
    force, length = (own / other for own, other in zip(at_yield, replaced, strict=True))
    if similitude == "yield":
        return length, force
    strength, stiffness = force / similitude**2, force / length / similitude
    if not all(1 / hybrid.UNLIKE < ratio < hybrid.UNLIKE for ratio in (strength, stiffness)):
        warnings.append(Message("hybrid-unlike", stiffness=stiffness, strength=strength))
    return similitude, similitude**2


def _oscillator(
    oscillator: Oscillator, at_yield: tuple[float, float], similitude: Similitude
) -> _Parts:
    if similitude == "yield":
        if oscillator.yield_deformation is None:
            raise refusal(Message("similitude-elastic"))
        similitude = at_yield[1] / oscillator.yield_deformation
    omega = oscillator.circular_frequency
    mass = at_yield[0] / at_yield[1] / omega**2
    storey = LumpedStorey(mass, 2 * oscillator.damping * omega * mass)
    return _Parts((storey,), 0, similitude, 1 / similitude)


def _pier(
    structure: PierStructure, at_yield: tuple[float, float], length: float, force: float
) -> tuple[float, _Parts]:
    """The specimen carries its own axial load, so its measured force includes P-Δ."""
    mass = structure.pier.mass / 1000
    omega = math.sqrt(at_yield[0] / at_yield[1] * length / force / mass)
    storey = LumpedStorey(mass, 2 * structure.damping * omega * mass)
    return 2 * math.pi / omega, _Parts((storey,), 0, length, 1 / force)


def _frame(
    frame: ShearFrame,
    place: int,
    dampers: Dampers,
    at_yield: tuple[float, float],
    length: float,
    force: float,
) -> tuple[float, _Parts]:
    """Every damper of the storey acts as the specimen does. The damping follows its stiffness."""
    spring = Spring(at_yield[0] / at_yield[1] * length / force, at_yield[0] / force)
    storeys = list(frame.storeys)
    storeys[place] = replace(storeys[place], dampers=replace(dampers, spring=spring, specimen=None))
    slow = sum(bool(storey.dampers and storey.dampers.specimen) for storey in storeys)
    if len(storeys) > hybrid.MOST_STOREYS or slow > hybrid.MOST_MODELLED:
        most = {"storeys": hybrid.MOST_STOREYS, "modelled": hybrid.MOST_MODELLED}
        raise refusal(Message("hybrid-too-large", **most))
    modes = periods(replace(frame, storeys=tuple(storeys)))
    per_mass, per_stiffness = rayleigh(frame.damping, modes)
    lumped = tuple(
        LumpedStorey(
            mass=storey.mass / 1000,
            floor_dashpot=per_mass * storey.mass / 1000,
            storey_dashpot=per_stiffness * storey.stiffness,
            members=(Member(storey.frame), *_computed(storey.dampers if n != place else None)),
            collapse=frame.collapse_drift * storey.height,
        )
        for n, storey in enumerate(storeys)
    )
    cos = math.cos(dampers.angle)
    flexibility = length / force / dampers.support if dampers.support else 0.0
    return modes[0], _Parts(lumped, place, length * cos, dampers.count * cos / force, flexibility)


def _computed(dampers: Dampers | None) -> list[Member]:
    if dampers is None:
        return []
    spring, support = sideways(dampers), sideways_support(dampers)
    specimen = dampers.specimen
    return [modelled(specimen, spring, support) if specimen else Member(spring, support)]
