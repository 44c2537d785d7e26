"""Predicts what a protocol will do: its targets, duration, damage, force and stroke."""

from bisect import bisect_left
from dataclasses import asdict, dataclass
from datetime import date
from functools import cached_property
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from labapp.domain.earthquake.response import Progress
from labapp.domain.input_errors import InputProblem, Place
from labapp.domain.plan import Hybrid, Pause, Plan
from labapp.domain.protocol import ProtocolDefinition
from labapp.domain.rig import Rig
from labapp.domain.specimen import EarlierTests
from labapp.planning.criteria_reach import reach_notices
from labapp.planning.demands import Array, Demands, predict_demands
from labapp.planning.design_checks.checks import DesignCheck, demand_checks, design_checks
from labapp.planning.design_checks.pier_warnings import design_warnings
from labapp.planning.expansion import Expansion
from labapp.planning.history_damage import miner_sums, plastic_deformation
from labapp.planning.hybrid.summary import HybridSummary, summary_of
from labapp.planning.limit_check import Findings, bounds_on, check_capacity
from labapp.planning.steps.general_kinds import STEPS
from labapp.planning.steps.kind import StepKind
from labapp.wording import Message, _

if TYPE_CHECKING:
    from labapp.mechanics.pier.crack_index import CrackHistory


@dataclass(frozen=True)
class Failure:
    """The predicted failure: the Miner sum reaches 1 on the way to ``targets[target]``.

    ``cycle`` counts from 1 and ``step`` from 0. ``time`` is in s from the start.
    """

    target: int
    cycle: int
    step: int
    line: int | None
    time: float


@dataclass(frozen=True)
class PredictedRange:
    """The predicted range of a quantity, and the tightest limits (``low``, ``high``) on it."""

    least: float
    greatest: float
    low: float | None
    high: float | None


@dataclass(frozen=True)
class StepSummary:
    """The targets and duration (s) of one top-level step. ``step`` counts from 0."""

    step: int
    kind: str
    targets: int
    least: float | None
    greatest: float | None
    duration: float


class Preview:
    """The predicted duration, forces, damage and limit checks of a protocol.

    Every figure is worked out when first asked for. Forces load the compiled kernels.
    Targets are in the control channel's mm; loops and damage use the specimen's deformation.
    """

    def __init__(
        self, definition: ProtocolDefinition, expansion: Expansion, rig: Rig | None
    ) -> None:
        self.definition = definition
        self.specimen = definition.specimen
        self.rig = rig
        self.plan: Plan = expansion.plan
        self._expansion = expansion

    @property
    def targets(self) -> list[float]:
        """The turning points, in mm."""
        return list(self._expansion.targets)

    @property
    def duration(self) -> float:
        """The estimated duration in s, without the waits in pauses."""
        return self._times[-1]

    @property
    def pauses(self) -> int:
        """How often the test waits for a person."""
        return sum(isinstance(leg.item, Pause) for leg in self._expansion.route)

    def history(self) -> tuple[Array, Array]:
        """Return time (s) and position (mm) from start to end, with pauses and dwells."""
        expansion = self._expansion
        positions = [expansion.start, *(leg.position for leg in expansion.route), expansion.finish]
        return np.array([0.0, *self._times]), np.array(positions)

    @cached_property
    def miner_history(self) -> list[float] | None:
        """The Miner sum at each target, and last after the final unloading."""
        finish = self._expansion.finish / self.plan.control_per_deformation
        return miner_sums([*self._expansion.deformations, finish], self.specimen)

    @property
    def miner(self) -> float | None:
        """The Miner sum at the end; None without a fatigue curve."""
        return self.miner_history[-1] if self.miner_history else None

    @cached_property
    def failure(self) -> Failure | None:
        """The predicted point of failure, if the plan reaches it."""
        target = bisect_left(self.miner_history or [], 1.0)
        if not self.miner_history or target >= len(self._expansion.tips):
            return None
        index = self._expansion.tips[target]
        leg, time = self._expansion.route[index], self._times[index]
        return Failure(target, target // 2 + 1, leg.item.step, leg.place.line, time)

    @cached_property
    def cumulative_plastic_deformation(self) -> float | None:
        """The total in mm, with that of earlier tests. Hardening is neglected."""
        if self.specimen is None or self.specimen.yield_deformation is None:
            return None
        finish = self._expansion.finish / self.plan.control_per_deformation
        points = [*self._expansion.deformations, finish]
        earlier = self.specimen.earlier
        moves = [point - earlier.deformation for point in points]
        added = plastic_deformation(moves, self.specimen.yield_deformation)
        return earlier.cumulative_plastic_deformation + added

    def loops(self) -> tuple[Array, Array] | None:
        """Predicted deformation (mm) and force (kN); None without the specimen's yield point."""
        demands = self._demands
        return (demands.deformation, demands.force) if demands else None

    @property
    def force(self) -> PredictedRange | None:
        """The predicted force against its limits, in kN."""
        demands = self._demands
        return self._need("force", demands.least, demands.greatest) if demands else None

    @property
    def stroke(self) -> PredictedRange | None:
        """The stroke at worst against its limits, in mm; None without a rig or a force."""
        if self.rig is None or self._demands is None:
            return None
        return self._need("stroke", *self._demands.strokes(self._expansion, self.rig))

    @cached_property
    def crack(self) -> "CrackHistory | None":
        """A pier's crack index and local buckling; None without its section and steel."""
        return self.predict_crack()

    def predict_crack(self, progress: Progress | None = None) -> "CrackHistory | None":
        """Compute ``crack``. ``progress`` is told the fraction done, and may raise to cancel."""
        if self.specimen is None or self.specimen.pier is None:
            return None
        from labapp.mechanics.pier.crack_index import crack_history

        points = self._expansion.deformations
        return crack_history(self.specimen.pier, points, progress, self.specimen.earlier)

    @property
    def printed_crack(self) -> "CrackHistory | None":
        """``crack``, if there is a rig or an earlier test. A bare plan does not wait for it."""
        tested = self.specimen is not None and self.specimen.earlier != EarlierTests()
        return self.crack if self.rig or tested else None

    @cached_property
    def design_checks(self) -> list[DesignCheck]:
        """The specimen's design checks, and those of the demand if that is only earthquakes."""
        if self.specimen is None:
            return []
        checks = design_checks(self.specimen)
        kinds = {step.kind for step in self.definition.all_steps()} - {"repeat", "pause", "hold"}
        if kinds <= {"response", "hybrid"} and self._expansion.tips:
            reach = max(map(abs, self._expansion.deformations))
            checks += demand_checks(self.specimen, reach, self.cumulative_plastic_deformation)
        return checks

    @cached_property
    def steps(self) -> list[StepSummary]:
        """A summary of each top-level step."""
        expansion = self._expansion
        tips: list[list[float]] = [[] for _step in self.definition.steps]
        for index in expansion.tips:
            tips[expansion.route[index].item.step].append(expansion.route[index].position)
        ends = dict(zip((leg.item.step for leg in expansion.route), self._times, strict=False))
        rows, began = [], 0.0
        for number, (step, own) in enumerate(zip(self.definition.steps, tips, strict=True)):
            ended = ends.get(number, began)
            span = min(own, default=None), max(own, default=None)
            rows.append(StepSummary(number, step.kind, len(own), *span, ended - began))
            began = ended
        return rows

    @property
    def hybrids(self) -> list[HybridSummary]:
        """What the rehearsal of each hybrid step gives."""
        return [
            summary_of(item, self.plan, self._findings.margins.get(place))
            for item, _position, place in self._expansion.legs
            if isinstance(item, Hybrid)
        ]

    @property
    def standards(self) -> list[StepKind]:
        """The standards that the protocol uses, each with its ``source``."""
        kinds = dict.fromkeys(step.kind for step in self.definition.all_steps())
        return [STEPS[kind] for kind in kinds if STEPS[kind].source]

    @property
    def faults(self) -> list[InputProblem]:
        """The problems that forbid running the plan, such as an exceeded limit."""
        return self._findings.faults

    @property
    def notices(self) -> list[InputProblem]:
        """The warnings, each with the place of its step if it has one."""
        short = reach_notices(self.definition, self._expansion.deformations)
        place = Place(self.definition.file)
        pier = [InputProblem(warning, place) for warning in design_warnings(self.specimen)]
        rig = self.rig
        sensors = (
            [InputProblem(w, Place(rig.file)) for w in rig.sensor_warnings(date.today())]
            if rig
            else []
        )
        return [*sensors, *self._expansion.notices, *self._findings.warnings, *short, *pier]

    @property
    def warnings(self) -> list[Message]:
        """The warnings as messages with their lines: assumptions, and limits that are near."""
        return [
            Message("plan-at-line", line=notice.place.line, text=notice.message)
            if notice.place and notice.place.line
            else notice.message
            for notice in self.notices
        ]

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON of ``labapp plan``. Force and stroke need a rig."""
        force, stroke = (self.force, self.stroke) if self.rig else (None, None)
        crack = self.printed_crack
        return {
            "name": self.plan.name,
            "specimen": self.specimen and self.specimen.name,
            "rig": self.rig and self.rig.name,
            "targets": self.targets,
            "duration": self.duration,
            "pauses": self.pauses,
            "damage": {
                "miner": self.miner,
                "crack_index": crack and float(crack.index[-1]),
                "crack_half_cycle": crack and crack.crack_half_cycle,
            },
            "local_buckling": crack and crack.buckling.to_dict(),
            "failure": self.failure and asdict(self.failure),
            "cumulative_plastic_deformation": self.cumulative_plastic_deformation,
            "force": force and asdict(force),
            "stroke": stroke and asdict(stroke),
            "hybrid": [summary.to_dict() for summary in self.hybrids],
            "design_checks": [check.to_dict() for check in self.design_checks],
            "standards": [
                {"step": kind.name, **asdict(kind.source), "note": _(kind.source.note)}
                for kind in self.standards
                if kind.source
            ],
            "warnings": [str(warning) for warning in self.warnings],
        }

    @cached_property
    def _times(self) -> list[float]:
        """When each leg of the route ends, and then the test. A step-wise rig adds its scans."""
        expansion = self._expansion
        if self.rig is None or self.rig.stepwise is None:
            return expansion.times
        positions = [expansion.start, *(leg.position for leg in expansion.route), expansion.finish]
        scans = accumulate(self.rig.scan_seconds(abs(b - a)) for a, b in pairwise(positions))
        return [time + scanned for time, scanned in zip(expansion.times, scans, strict=True)]

    @cached_property
    def _demands(self) -> Demands | None:
        return predict_demands(self._expansion)

    @cached_property
    def _findings(self) -> Findings:
        return check_capacity(self.definition, self._expansion, self.rig, lambda: self._demands)

    def _need(self, name: str, least: Array, greatest: Array) -> PredictedRange:
        limits = [limit for _owner, limit in bounds_on(name, self.definition, self.rig)]
        return PredictedRange(
            min(0.0, float(least.min())),
            max(0.0, float(greatest.max())),
            max((limit.low for limit in limits), default=None),
            min((limit.high for limit in limits), default=None),
        )
