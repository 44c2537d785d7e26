"""Expands the steps of a protocol into the plan that the engine runs."""

import math
from dataclasses import dataclass
from functools import cached_property

from labapp.domain.input_errors import InputError, InputProblem, Place, refusal
from labapp.domain.plan import Dwell, Hybrid, Pause, Plan, Target
from labapp.domain.protocol import ProtocolDefinition, Step
from labapp.domain.specimen import Specimen
from labapp.planning.plan_builder import SETTLING, Leg, PlanBuilder, start_of
from labapp.planning.steps.general_kinds import STEPS
from labapp.planning.turning_points import turning_indices
from labapp.wording import Message


@dataclass(frozen=True)
class Expansion:
    """A plan, with the positions that the rig is expected to pass, in the control channel's mm.

    ``legs`` has one entry for each item of the plan. ``route`` is the same with each repeat written
    out as often as it is expected to run, and a hybrid step as it was rehearsed. ``finish`` is
    where the final unloading ends.
    """

    plan: Plan
    specimen: Specimen | None
    legs: tuple[Leg, ...]
    route: tuple[Leg, ...]
    finish: float
    notices: tuple[InputProblem, ...]

    @property
    def start(self) -> float:
        """The position before the first move."""
        return start_of(self.specimen, self.plan.control_per_deformation)

    @cached_property
    def tips(self) -> list[int]:
        """The indices in ``route`` of the turning points."""
        counted = [index for index, leg in enumerate(self.route) if leg.counts]
        while counted and isinstance(self.route[counted[-1]].item, Pause):
            counted.pop()
        turning = turning_indices([self.route[index].position for index in counted], self.start)
        return [counted[index] for index in turning]

    @cached_property
    def targets(self) -> list[float]:
        """The positions of the turning points."""
        return [self.route[index].position for index in self.tips]

    @cached_property
    def deformations(self) -> list[float]:
        """The turning points, in the specimen's own mm."""
        return [target / self.plan.control_per_deformation for target in self.targets]

    @cached_property
    def times(self) -> list[float]:
        """The time (s) after each leg of the route, and after the final unloading.

        Nothing is allowed for the wait in a pause.
        """
        times, now, here = [], 0.0, self.start
        for item, position, _ in self.route:
            if isinstance(item, Dwell):
                now += item.seconds
            elif isinstance(item, Target | Pause) and position != here:
                now += travel_time(item, position - here)
            times.append(now)
            here = position
        return [*times, now + abs(self.finish - here) / self.plan.rate]


def travel_time(item: Target | Pause, distance: float) -> float:
    """The time (s) for a move of ``distance`` mm. A sine's mean speed is 2/π of its greatest."""
    sine = isinstance(item, Target) and item.shape == "sine"
    return abs(distance) / item.rate * (math.pi / 2 if sine else 1) + SETTLING


def expand(definition: ProtocolDefinition, scale: float = 1.0) -> Expansion:
    """Build the plan. ``scale`` is the control channel's mm for 1 mm of specimen deformation."""
    builder, problems = build_plan(definition, scale)
    if problems:
        raise InputError(*problems)
    plan = Plan(
        name=definition.name,
        items=tuple(leg.item for leg in builder.legs),
        rate=definition.loading.rate,
        load_drop=definition.load_drop,
        then=definition.then,
        end=definition.end,
        control_per_deformation=scale,
        limits=definition.limits,
        test=definition.test,
        acceptance=definition.acceptance,
    )
    finish = 0.0 if definition.end == "zero-deformation" else builder.unloaded_position
    notices = (*definition.notices, *builder.notices.values())
    expansion = Expansion(
        plan, definition.specimen, tuple(builder.legs), tuple(builder.route), finish, notices
    )
    moves = any(isinstance(item, Target) for item in plan.items) and expansion.tips
    if not (moves or any(isinstance(item, Hybrid) for item in plan.items)):
        place = definition.steps[0].place if definition.steps else Place(definition.file)
        raise refusal(Message("plan-no-motion"), place)
    return expansion


def build_plan(
    definition: ProtocolDefinition, scale: float = 1.0
) -> tuple[PlanBuilder, list[InputProblem]]:
    """Add each valid step to a new ``PlanBuilder``. Also return the others' problems."""
    builder = PlanBuilder(definition, scale, _write)
    problems: list[InputProblem] = []
    for step_number, step in enumerate(definition.steps):
        builder.step_number, kept = step_number, (len(builder.legs), len(builder.route))
        if builder.open_ended and definition.then != "continue":
            unreached = InputProblem(Message("plan-after-failure"), step.place)
            builder.notices.setdefault(("plan-after-failure", Place(definition.file)), unreached)
        try:
            builder.add_step(step)
        except InputError as error:
            problems += error.faults
            builder.roll_back(kept)
    return builder, problems


def _write(builder: PlanBuilder, step: Step) -> None:
    try:
        STEPS[step.kind].write(builder, step)
    except InputError as error:
        raise error.at(step.place) from None
