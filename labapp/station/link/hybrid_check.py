"""The station's own check of a hybrid step's values. Each live target is checked when it comes."""

import math
from dataclasses import astuple

from labapp.domain.earthquake import hybrid
from labapp.domain.earthquake.hybrid import LumpedStorey, Member, Serving, Shaking
from labapp.domain.plan import Hybrid
from labapp.domain.specimen import Specimen
from labapp.mechanics.hybrid.substructure import initial_stiffness
from labapp.mechanics.specimen.kernel import LAW_SIZE, STATE_SIZE

_LARGEST = 1e15  # far beyond any real value, and far below where products overflow
_MOST_MEMBERS = 2  # in a storey


def is_well_formed(item: Hybrid, specimen: Specimen | None) -> bool:
    """Whether the step can be computed in time, and assumes this specimen's own stiffness."""
    if specimen is None or specimen.stiffness is None:
        return False
    leader, rehearsal = item.leader, item.rehearsal
    own = (initial_stiffness(specimen), specimen.yield_deformation)
    return (
        (item.stiffness, item.yield_deformation) == own
        and 0 <= item.step < 2**31
        and _are_positive(item.rate, *rehearsal.speeds)
        and len(rehearsal.peaks) == len(rehearsal.peak_steps) == len(rehearsal.speeds)
        and _are_numbers(*rehearsal.peaks, *rehearsal.peak_steps, *rehearsal.deformation)
        and _are_numbers(rehearsal.interval, rehearsal.force, *rehearsal.drifts)
        and (_is_serving(leader) if isinstance(leader, Serving) else _is_shaking(leader))
    )


def _is_serving(serving: Serving) -> bool:
    return (
        type(serving.port) is int
        and 1024 <= serving.port <= 65535
        and _are_positive(serving.length, serving.force, serving.silent)
        and _are_numbers(*serving.shares)
        and type(serving.steps) is int
        and _are_numbers(serving.steps, serving.time_step, serving.strong_from or 0.0, least=0.0)
        and (serving.steps > 0) == (serving.time_step > 1 / _LARGEST)
    )


def _is_shaking(shaking: Shaking) -> bool:
    storeys = shaking.storeys
    modelled = sum(bool(member.law) for storey in storeys for member in storey.members)
    return (
        type(shaking.storey) is type(shaking.substeps) is int
        and 0 <= shaking.storey < len(storeys) <= hybrid.MOST_STOREYS
        and modelled <= hybrid.MOST_MODELLED
        and 0 < shaking.steps <= hybrid.MOST_STEPS
        and _are_positive(shaking.along, shaking.shear, shaking.dt, shaking.substeps)
        and _are_numbers(shaking.flexibility, least=0.0)
        and _are_numbers(*shaking.ground)
        and type(shaking.structure_name) is type(shaking.motion_name) is str
        and all(map(_is_storey, storeys))
    )


def _is_storey(storey: LumpedStorey) -> bool:
    return (
        _are_positive(storey.mass, 1.0 if storey.collapse is None else storey.collapse)
        and _are_numbers(storey.floor_dashpot, storey.storey_dashpot, least=0.0)
        and len(storey.members) <= _MOST_MEMBERS
        and all(map(_is_member, storey.members))
    )


def _is_member(member: Member) -> bool:
    stiffness, strength, hardening, _model, *shape = astuple(member.spring)
    return (
        _are_positive(stiffness, strength, *shape)
        and _are_numbers(member.support, least=0.0)
        and _are_numbers(hardening, *member.law)
        and hardening < 1
        and (len(member.law), len(member.state)) in ((0, 0), (LAW_SIZE, STATE_SIZE))
        and all(type(value) is float and math.isfinite(value) for value in member.state)
    )


def _are_numbers(*values: object, least: float = -_LARGEST) -> bool:
    return all(
        isinstance(value, int | float) and not isinstance(value, bool) and least <= value < _LARGEST
        for value in values
    )


def _are_positive(*values: object) -> bool:
    return _are_numbers(*values, least=1 / _LARGEST)
