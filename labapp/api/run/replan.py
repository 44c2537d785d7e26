"""Changes the rest of a test's plan during a hold, and checks the change against the limits.

It works from the record and the station's status. The protocol file is not needed.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from pathlib import Path
from typing import Any

from labapp.control.plan_progress import PlanProgress
from labapp.domain.input_errors import InputError, InputProblem, Place, refusal
from labapp.domain.plan import Dwell, Hybrid, Item, Pause, Plan, Repeat, Target
from labapp.domain.protocol import LoadingSettings, ProtocolDefinition, Step
from labapp.domain.quantities import (
    RATE,
    Basis,
    Deformation,
    parse_deformation,
    parse_number,
    parse_quantity,
)
from labapp.domain.rig import Rig
from labapp.domain.specimen import Specimen
from labapp.domain.status import Status
from labapp.files.record.tail_reader import RecordTail
from labapp.live.gauge_travel import travel_shortfalls
from labapp.planning.demands import predict_demands
from labapp.planning.expansion import Expansion
from labapp.planning.history_damage import passes_to_failure
from labapp.planning.limit_check import Findings, check_capacity
from labapp.planning.limits_in_force import with_limits
from labapp.planning.plan_builder import (
    LONGEST_LIFE,
    MOST_TARGETS,
    UNKNOWN_LIFE,
    Leg,
    control_mm,
    start_of,
)
from labapp.planning.stages import Stage, stages_of, turned_at
from labapp.wording import Message

_AT_A_PEAK = 0.05  # mm
_MOST_NAMED = 12  # stages named in one change
_ENDS_A_PAUSE = ("command-continue", "resumed", "plan-changed")
_DONE = Place("", 0)


@dataclass(frozen=True)
class RemainingPlan:
    """The plan of a held test, split into the items that are ``done`` and the ``stages`` to come.

    ``first`` is the direction of the test's first target: 1 or −1.
    """

    plan: Plan
    specimen: Specimen | None
    rig: Rig
    status: Status
    done: tuple[Item, ...]
    stages: tuple[Stage, ...]
    first: int

    def place_in(self, stages: Sequence[Stage]) -> int:
        """How many items of the unrolled plan are behind the rig, if it goes on with these stages.

        A hybrid step that is kept goes on from the middle of its rehearsal.
        """
        if stages and stages[0] in self.stages[:1] and isinstance(stages[0].pattern[0][0], Hybrid):
            return self.status.done
        return len(replace(self.plan, items=self.done).unrolled())

    def amplitude_text(self, millimetres: float) -> str:
        """An amplitude as a protocol would give it: in the unit in which it is a round number."""
        bases: tuple[tuple[Basis, float], ...] = (("strain", 1e-4), ("dy", 0.05), ("drift", 1e-4))
        if self.specimen is not None and self.specimen.kind == "pier":
            bases = bases[1:]
        for basis, grain in bases:
            try:
                grains = millimetres / self._millimetres(Deformation(grain, basis))
            except InputError:
                continue
            if abs(grains - round(grains)) < 1e-6:
                return str(Deformation(round(grains) * grain, basis))
        return f"{millimetres:.6g} mm"

    def edited(
        self,
        stage: Stage,
        amplitude: str | None = None,
        count: str | None = None,
        until_failure: bool = False,
        rate: str | None = None,
    ) -> Stage:
        """The stage with the values that the operator typed.

        None keeps a value. A count replaces a repeat until failure.
        """
        if amplitude is not None:
            size = self._millimetres(parse_deformation(amplitude))
            if size <= 0 or not stage.amplitude or stage.by_force:
                raise refusal(Message("replan-amplitude", text=amplitude))
            stage = stage.moved(size / stage.amplitude)
        if rate is not None:
            if (speed := parse_quantity(rate, RATE)) <= 0:
                raise refusal(Message("replan-rate", text=rate))
            stage = stage.moved(rate=speed)
        if until_failure and (stage.repeat is None or stage.repeat.until != "failure"):
            if len({target.value for target in stage.targets}) < 2:
                raise refusal(Message("replan-one-peak"))
            return replace(stage, count=1, repeat=Repeat(0, 1, stage.targets[0].step))
        if count is not None and not until_failure:
            number, most = parse_number(count), MOST_TARGETS // len(stage.pattern[0])
            if number is None or not number.is_integer() or not 1 <= number <= most:
                raise refusal(Message("replan-count", text=count, most=most))
            return replace(stage, count=int(number), repeat=None)
        return stage

    def new_cycles(self, stages: Sequence[Stage], like: Stage | None) -> Stage:
        """A new stage of one cycle, as large as ``like``, or else as the last target."""
        past = [item for item in self.done if isinstance(item, Target) and not item.by_force]
        size, rate = abs(past[-1].value) if past else 0.0, self.plan.rate
        if like is not None and like.targets and not like.by_force:
            size, rate = like.amplitude, like.rate
        swing, step = self.first * (size or 1.0), self._new_step(stages)
        return Stage("cycles", ((Target(swing, rate, step), Target(-swing, rate, step)),))

    def new_pause(self, stages: Sequence[Stage]) -> Stage:
        """A new stage that pauses at zero force."""
        pause = Pause(str(Message("plan-inspect")), self.plan.rate, self._new_step(stages))
        return Stage("stand", ((pause,),))

    def reversed_here(self, stages: Sequence[Stage]) -> list[Stage]:
        """The stages if the rig turns round where it stands, short of its next target."""
        if stages and isinstance(stages[0].pattern[0][0], Hybrid):
            raise refusal(Message("hybrid-not-reversed"))
        here = self.status.control
        start = start_of(self.specimen, self.plan.control_per_deformation)
        past = (item.value for item in reversed(self.done) if isinstance(item, Target))
        under_way = stages and stages[0].kind in ("cycles", "peaks") and stages[0].targets
        if not under_way or not abs(here - next(past, start)) > _AT_A_PEAK:
            raise refusal(Message("replan-no-excursion"))
        return turned_at(stages, round(here, 2))

    def describe(self, stage: Stage) -> Message:
        """A description of a stage, for the operator and the record."""
        moves = self._describe_moves(stage)
        return moves if without_pauses(stage) == stage else Message("stage-inspected", moves=moves)

    def _describe_moves(self, stage: Stage) -> Message:
        head, tips, rate = stage.pattern[0][0], [tip.value for tip in stage.targets], stage.rate
        if not tips:
            if isinstance(head, Hybrid):
                return Message("stage-hybrid", rate=head.rate)
            if isinstance(head, Dwell):
                return Message("stage-dwell", seconds=head.seconds)
            return Message("stage-pause", text=head.message if isinstance(head, Pause) else "")
        unit = "kN" if stage.by_force else "mm"
        if stage.kind == "turn":
            return Message("stage-turn", value=tips[0])
        if len(tips) == 1:
            path = Message("stage-peak", value=tips[0], unit=unit)
        elif stage.kind == "peaks":
            path = Message("stage-peaks", count=len(tips), low=min(tips), high=max(tips), unit=unit)
        elif tips[0] != -tips[1]:
            path = Message("stage-between", out=tips[0], back=tips[1], unit=unit)
        elif stage.by_force or (size := self.amplitude_text(stage.amplitude)).endswith("mm"):
            path = Message("stage-cycles", value=stage.amplitude, unit=unit)
        else:
            path = Message("stage-cycles-of", size=size, value=stage.amplitude)
        if stage.repeat is not None and stage.repeat.until == "failure":
            return Message("stage-until-failure", path=path, rate=rate)
        if stage.repeat is not None:
            return Message("stage-until-sum", path=path, total=stage.repeat.total, rate=rate)
        if stage.kind == "peaks" and stage.count == 1:
            return Message("stage-once", path=path, rate=rate)
        return Message("stage-counted", path=path, count=stage.count, rate=rate)

    def _millimetres(self, deformation: Deformation) -> float:
        return control_mm(deformation, self.specimen, self.plan.control_per_deformation)

    def _new_step(self, stages: Sequence[Stage]) -> int:
        steps = [stage.pattern[0][0].step for stage in stages]
        return 1 + max([*steps, *(item.step for item in self.plan.items)])


def without_pauses(stage: Stage) -> Stage:
    """The same moves, with no inspection between them. A pause that is a stage of its own stays."""
    if not stage.targets:
        return stage
    passes = (tuple(item for item in one if not isinstance(item, Pause)) for one in stage.pattern)
    return replace(stage, pattern=tuple(passes))


def read_remaining_plan(record: Path, rig: Rig, status: Status) -> RemainingPlan | None:
    """Read what is left of a held test's plan. None while the record lags behind ``status``."""
    tail, in_pause, time = RecordTail(record), False, 0.0
    part = None
    for part in tail.parts():
        for code in (event.message.code for event in part.events):
            in_pause = code == "paused" or (in_pause and code not in _ENDS_A_PAUSE)
        if part.time is not None and len(part.time):
            time = float(part.time[-1])
    if part is None or part.header is None or part.header.plan is None or not tail.progress:
        return None
    progress = PlanProgress(plan := part.changed_plan or part.header.plan, 0.0)
    progress.restore(tail.progress["course"])
    # A repeat that has ended is left without a word in the record.
    for failed in (False, True):
        if progress.done != status.done:
            progress.failed = failed
            progress.restore(tail.progress["course"])
            progress.current()
    if progress.done != status.done or time < status.time:
        return None
    if in_pause and isinstance(progress.peek(), Pause):
        progress.current()
        progress.finish_item()
    state = progress.state()
    rest = plan.items[state["index"] :]
    if (head := state["repeat"]) is not None and head != state["index"]:
        repeat = plan.items[head]
        end = head + 1 + (repeat.length if isinstance(repeat, Repeat) else 0)
        rest = (*plan.items[state["index"] : end], *plan.items[head:])
    progress.replace_rest(())
    tips = (item.value for item in part.header.plan.items if isinstance(item, Target))
    first = -1 if next(tips, 1.0) < 0 else 1
    stages = tuple(stages_of(rest, first))
    plan, specimen, rig = with_limits(plan, part.specimen, rig, status.limits)
    return RemainingPlan(plan, specimen, rig, status, progress.plan.items, stages, first)


@dataclass(frozen=True)
class PlanChange:
    """A change of plan that is within every limit.

    ``rest`` is the plan after the hold, and ``whole`` that of the whole test. ``description`` says
    what differs, and is None if nothing does.
    """

    rest: Plan
    whole: Plan
    description: Message | None
    warnings: tuple[Message, ...]

    def command(self) -> dict[str, Any]:
        """The values of the station's ``replan`` command."""
        return {
            "plan": self.rest.to_json(),
            "change": self.description and self.description.to_json(),
        }


def check_change(remaining: RemainingPlan, stages: Sequence[Stage]) -> PlanChange:
    """Check new stages as a protocol is checked, after the history so far. Loads the kernels.

    One beyond a limit of the protocol, the specimen or the rig is refused with its row.
    """
    start = start_of(remaining.specimen, remaining.plan.control_per_deformation)
    route = _legs(remaining, replace(remaining.plan, items=remaining.done).unrolled(), _DONE, start)
    if math.isfinite(here := remaining.status.control):
        route.append(Leg(Target(here, remaining.plan.rate), here, _DONE))
    items: list[Item] = []
    for row, stage in enumerate(stages, 1):
        if len(route) + stage.count * len(stage.pattern[0]) > MOST_TARGETS:
            raise refusal(Message("plan-too-long", limit=MOST_TARGETS))
        own = _with_expected_passes(remaining, stage, route).items()
        written = replace(remaining.plan, items=tuple(own)).unrolled()
        route += _legs(remaining, written, Place("", row), route[-1].position if route else start)
        items += own
    whole = replace(remaining.plan, items=(*remaining.done, *items))
    findings = _findings(remaining, stages, whole, route)
    if problems := _by_row(findings.faults):
        raise InputError(*map(InputProblem, problems))
    ahead = [leg.position for leg in route if leg.place != _DONE] or [here]
    short = travel_shortfalls(
        remaining.rig, remaining.status, min(ahead), max(ahead), remaining.specimen
    )
    warnings = [*_by_row(findings.warnings), *short.values(), *_end_warnings(remaining, stages)]
    rest = replace(remaining.plan, items=tuple(items))
    return PlanChange(rest, whole, _difference(remaining, stages), tuple(warnings))


def _legs(remaining: RemainingPlan, items: Sequence[Item], place: Place, start: float) -> list[Leg]:
    """The items with their positions in mm.

    A target in kN is put at its elastic deformation, and a pause where it began.
    """
    stiffness = remaining.specimen and remaining.specimen.stiffness
    per_force = remaining.plan.control_per_deformation / stiffness if stiffness else 0.0
    legs, position = [], start
    for item in items:
        if isinstance(item, Target):
            position = item.value * per_force if item.by_force else item.value
        elif isinstance(item, Pause) and item.at == "zero-deformation":
            position = 0.0
        legs.append(Leg(item, position, place))
    return legs


def _with_expected_passes(remaining: RemainingPlan, stage: Stage, route: Sequence[Leg]) -> Stage:
    """A stage that runs until failure, with the passes expected after this route."""
    if stage.repeat is None or stage.repeat.until != "failure":
        return stage
    before, block = (
        [leg.position / remaining.plan.control_per_deformation for leg in legs if leg.counts]
        for legs in (route, _legs(remaining, stage.items()[1:], _DONE, 0.0))
    )
    life = passes_to_failure(before, block, remaining.specimen)
    if life is None or life * len(block) > LONGEST_LIFE:
        life = max(1, 2 * UNKNOWN_LIFE // len(block))
    return replace(stage, repeat=replace(stage.repeat, expected=int(life)))


def _findings(
    remaining: RemainingPlan, stages: Sequence[Stage], whole: Plan, route: list[Leg]
) -> Findings:
    steps = tuple(
        Step(stage.kind, {}, LoadingSettings(stage.rate, rate_place=Place("", row)), Place("", row))
        for row, stage in enumerate(stages, 1)
        if stage.targets
    )
    expansion = Expansion(whole, remaining.specimen, tuple(route), tuple(route), 0.0, ())
    if not steps:
        return Findings()
    definition = ProtocolDefinition(
        whole.name, steps, remaining.specimen, loading=steps[0].loading, limits=whole.limits
    )
    return check_capacity(
        definition,
        expansion,
        remaining.rig,
        lambda: predict_demands(expansion) if expansion.tips else None,
    )


def _by_row(problems: Sequence[InputProblem]) -> list[Message]:
    """Each problem's message, with the row of its stage.

    Problems in what is done already are left out. So is the gauges' travel, which is checked from
    their present positions instead.
    """
    return [
        Message("replan-row", row=problem.place.line, text=problem.message)
        if problem.place
        else problem.message
        for problem in problems
        if problem.place != _DONE and problem.message.code != "plan-gauge-travel"
    ]


def _end_warnings(remaining: RemainingPlan, stages: Sequence[Stage]) -> list[Message]:
    if not any(stage.targets or isinstance(stage.pattern[0][0], Hybrid) for stage in stages):
        return [Message("replan-nothing-left")]
    open_ended = any(stage.repeat and stage.repeat.until == "failure" for stage in stages)
    return [Message("replan-failed")] if open_ended and remaining.status.end == "load-drop" else []


def _difference(remaining: RemainingPlan, stages: Sequence[Stage]) -> Message | None:
    def named(part: Sequence[Stage]) -> Message:
        if len(part) <= _MOST_NAMED:
            return _joined([remaining.describe(stage) for stage in part], "replan-then")
        ends = {"first": remaining.describe(part[0]), "last": remaining.describe(part[-1])}
        return Message("replan-many", count=len(part), **ends)

    parts = []
    matcher = SequenceMatcher(None, remaining.stages, tuple(stages), autojunk=False)
    for kind, a, b, c, d in matcher.get_opcodes():
        old, new = remaining.stages[a:b], stages[c:d]
        if kind == "replace":
            parts.append(Message("replan-from-to", before=named(old), after=named(new)))
        elif kind == "delete":
            parts.append(Message("replan-skipped", before=named(old)))
        elif kind == "insert":
            parts.append(Message("replan-added", after=named(new)))
    return _joined(parts, "replan-and") if parts else None


def _joined(parts: Sequence[Message], code: str) -> Message:
    if len(parts) == 1:
        return parts[0]
    half = len(parts) // 2
    return Message(code, first=_joined(parts[:half], code), second=_joined(parts[half:], code))
