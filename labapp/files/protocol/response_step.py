"""Reads a protocol's ``response`` step, and computes the peaks that the specimen repeats."""

from dataclasses import replace
from typing import get_args

from labapp.domain.earthquake.ground_motion import (
    QUIET_GAP,
    VELOCITY,
    Component,
    Motion,
    MotionOptions,
    Scaling,
    chain,
)
from labapp.domain.earthquake.response import Progress, Similitude
from labapp.domain.earthquake.structure import PierStructure
from labapp.domain.input_errors import refusal
from labapp.domain.quantities import (
    ACCELERATION,
    RATIO,
    TIME,
    normalised,
    parse_deformation,
    parse_number,
    parse_quantity,
)
from labapp.domain.specimen import Specimen
from labapp.files.ground_motion.reader import load_motion
from labapp.files.structure import MOST_STOREYS, read_structure
from labapp.files.yaml.values import Section, Value
from labapp.mechanics.dynamics.response import response_of
from labapp.planning.response_peaks import PeakThreshold, ResponsePeaks, response_peaks
from labapp.planning.steps.general_kinds import MOTION_KEYS, STEPS
from labapp.wording import Message

_MOST_MOTIONS = 100
_TIME_STEP = replace(TIME, example="0.02 s")


def read_response(
    value: Value, specimen: Specimen | None, progress: Progress | None = None
) -> ResponsePeaks | None:
    """Compute the step's peaks in the specimen's mm. None if the step has a problem."""
    before = len(value.document.problems)
    keys = value.section(STEPS["response"].keys)
    structure, (motion, scales) = read_structure(keys["structure"]), _scaled_earthquake(keys)
    similitude = keys["similitude"].parsed(parse_similitude)
    gate = keys["gate"].parsed(lambda text: parse_gate(text, specimen))
    storey = keys["storey"].count(most=MOST_STOREYS)
    if isinstance(structure, PierStructure) and not keys["similitude"]:
        value.refuse(Message("similitude-needed"))
    if structure is None or motion is None or len(value.document.problems) > before:
        return None
    with value.collecting():
        response = response_of(structure, motion, progress)
        found = response_peaks(response.member(storey), specimen, similitude or 1.0, gate)
        if not found.peaks:
            raise refusal(Message("response-no-peaks"))
        warnings = [*motion.all_warnings(), *response.warnings]
        if storey is None and len(response.storeys) > 1:
            warnings.append(Message("storey-chosen", storey=response.chosen_storey()))
        if found.dropped:
            warnings.append(found.gate_note)
        return replace(found, warnings=tuple(warnings), scales=scales)
    return None


def parse_similitude(text: str) -> Similitude:
    """Parse the scale from structure to specimen: ``yield``, ``0.125`` or ``1/8``."""
    if normalised(text).lower() == "yield":
        return "yield"
    over, slash, under = normalised(text).partition("/")
    top, bottom = parse_number(over), parse_number(under) if slash else 1.0
    if not top or not bottom or not 1e-6 <= top / bottom <= 1e6:
        raise refusal(Message("similitude-invalid", text=text))
    return top / bottom


def parse_gate(text: str, specimen: Specimen | None) -> PeakThreshold:
    """Parse the smallest reversal to keep: ``2 %`` of the range, or a size like ``0.5 dy``."""
    if normalised(text).endswith("%"):
        gate = PeakThreshold(parse_quantity(text, RATIO))
    else:
        size = (specimen or Specimen("", "generic")).millimetres(parse_deformation(text))
        gate = PeakThreshold(size, relative=False)
    if gate.size < 0:
        raise refusal(Message("response-gate-negative", text=text))
    return gate


def read_earthquake(keys: Section) -> Motion | None:
    """Load the step's motions, each with its own scaling, join them, and scale the whole."""
    return _scaled_earthquake(keys)[0]


def _scaled_earthquake(keys: Section) -> tuple[Motion | None, tuple[float, ...]]:
    """The joined motion, and the factor by which each of its parts was multiplied in all."""
    listed = keys["motion"]
    items = listed.items() if listed.is_list else [listed]
    if not 1 <= len(items) <= _MOST_MOTIONS:
        listed.refuse(Message("motions-count", most=_MOST_MOTIONS))
        return None, ()
    before = len(listed.document.problems)
    options, scaling = read_motion_options(keys, MotionOptions()), _scaling(keys)
    gap = keys["gap"].quantity(TIME)
    if len(listed.document.problems) > before:
        return None, ()  # an invalid option would be reported a second time, as a missing one
    motions = [motion for item in items if (motion := _motion(item, options))]
    if len(motions) == len(items):
        with keys.whole.collecting():
            joined = chain(motions, QUIET_GAP if gap is None else gap)
            whole = joined.scaled(scaling)
            return whole, tuple(motion.scale * whole.scale / joined.scale for motion in motions)
    return None, ()


def _motion(value: Value, options: MotionOptions) -> Motion | None:
    scaling, folder = Scaling(), value.document.folder
    if value.is_mapping:
        keys = value.section(MOTION_KEYS)
        value, options, scaling = keys["file"], read_motion_options(keys, options), _scaling(keys)
    return value.parsed(lambda name: load_motion(name, options, folder).scaled(scaling))


def read_motion_options(keys: Section, otherwise: MotionOptions) -> MotionOptions:
    """Read the keys that say how to read a motion file."""
    component: str | None = keys["component"].choice(get_args(Component))
    column = keys["column"].text()
    if not component and not column:  # either of a motion's own replaces both of the step's
        component, column = otherwise.component, otherwise.column
    return MotionOptions(
        unit=keys["unit"].text() or otherwise.unit,
        dt=keys["dt"].quantity(_TIME_STEP, positive=True) or otherwise.dt,
        component=component,
        encoding=keys["encoding"].text() or otherwise.encoding,
        column=column,
    )


def _scaling(keys: Section) -> Scaling:
    return Scaling(
        factor=keys["scale"].number(),
        pga=keys["pga"].quantity(ACCELERATION, positive=True),
        pgv=keys["pgv"].quantity(VELOCITY, positive=True),
    )
