"""Checks a plan against the limits of its protocol, specimen and rig. It never clips a target."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from labapp.domain.input_errors import InputProblem, Place
from labapp.domain.limits import Limit
from labapp.domain.plan import Hybrid, Target
from labapp.domain.protocol import ProtocolDefinition
from labapp.domain.rig import Rig
from labapp.planning.axial_check import axial_faults, axial_warnings
from labapp.planning.demands import Demands
from labapp.planning.expansion import Expansion
from labapp.planning.plan_builder import Leg
from labapp.planning.turning_points import SAME
from labapp.wording import Message

LONGEST_BLIND_MOVE = 0.5  # mm between two readings of the gauges that steer
HYBRID_MARGIN = 0.2  # by which a specimen may well go further than its model did in a rehearsal

Bound = tuple[Message, Limit]  # who set it, and the limit
Spans = dict[Place, tuple[float, float]]  # the least and greatest value of each step


@dataclass
class Findings:
    """The result of a limit check: ``faults`` refuse the plan, and ``warnings`` do not.

    ``margins`` has, for the place of each rehearsed hybrid step, the fraction by which its response
    may grow before it meets a limit.
    """

    faults: list[InputProblem] = field(default_factory=list)
    warnings: list[InputProblem] = field(default_factory=list)
    margins: dict[Place, float] = field(default_factory=dict)

    def compare_with_limits(
        self, spans: Spans, bounds: Sequence[Bound], what: Message, unit: str
    ) -> None:
        """Record, for each step, the tightest limit that it exceeds or comes near."""
        warned = False
        for place, span in spans.items():
            tripping = [bound for bound in bounds if bound[1].action != "warn"]
            if passed := _worst(span, tripping, lambda limit: (limit.low, limit.high)):
                message = Message("plan-beyond", what=what, unit=unit, **passed)
                self.faults.append(InputProblem(message, place))
            elif not warned and (near := _worst(span, bounds, _warning_levels)):
                message = Message("plan-near", what=what, unit=unit, **near)
                self.warnings.append(InputProblem(message, place))
                warned = True
        self.note_margins(spans, bounds, what, unit)

    def note_margins(self, spans: Spans, bounds: Sequence[Bound], what: Message, unit: str) -> None:
        """Keep the least margin of each hybrid step, and warn when it first becomes small."""
        for place, (least, greatest) in spans.items():
            for owner, limit in bounds if place in self.margins else ():
                for value, level in ((min(least, 0), limit.low), (max(greatest, 0), limit.high)):
                    if not value or limit.action == "warn":
                        continue
                    margin = level / value - 1
                    if 0 <= margin < HYBRID_MARGIN <= self.margins[place]:
                        named = {"what": what, "unit": unit, "owner": owner, "level": level}
                        near = Message("hybrid-margin", value=value, percent=100 * margin, **named)
                        self.warnings.append(InputProblem(near, place))
                    self.margins[place] = min(self.margins[place], margin)


def bounds_on(name: str, definition: ProtocolDefinition, rig: Rig | None) -> list[Bound]:
    """List each limit on ``deformation``, ``force`` or ``stroke``, with the file that sets it."""
    found = [(Message("plan-owner-protocol"), definition.limits.get(name))]
    if definition.specimen:
        found.append((Message("plan-owner-specimen"), definition.specimen.limits.get(name)))
    if rig:
        strokes = [actuator.stroke for actuator in rig.actuators if actuator.stroke]
        channels = {"deformation": [rig.deformation], "force": [rig.force], "stroke": strokes}
        channels["force"] += filter(None, [rig.uncorrected_force])
        for key in dict.fromkeys([name, *channels[name]]):
            found.append((Message("plan-owner-rig"), rig.limits.get(key)))
    return [(owner, limit) for owner, limit in found if limit is not None]


def unfit_for_hybrid(rig: Rig) -> Message | None:
    """Why this rig cannot follow the targets of a hybrid step, if it cannot."""
    return Message("hybrid-rig-unfit") if rig.manual or rig.stepwise else None


def deformation_problems(definition: ProtocolDefinition, legs: Sequence[Leg]) -> list[InputProblem]:
    """Report the steps that exceed the protocol's or the specimen's deformation limits."""
    findings = Findings()
    bounds = bounds_on("deformation", definition, None)
    findings.compare_with_limits(_positions(legs), bounds, Message("plan-deformation"), "mm")
    return findings.faults


def check_capacity(
    definition: ProtocolDefinition,
    expansion: Expansion,
    rig: Rig | None,
    demands: Callable[[], Demands | None],
) -> Findings:
    """Check deformation, stroke, force, rate and gauge travel against every limit.

    ``demands`` is slow, so it is called only if there is a rig or a limit on force.
    """
    hybrids = [leg for leg in expansion.legs if isinstance(leg.item, Hybrid)]
    findings = Findings(margins=dict.fromkeys(_positions(hybrids), math.inf))
    scale = expansion.plan.control_per_deformation
    control = _positions(expansion.legs)
    deformation = {place: (low / scale, high / scale) for place, (low, high) in control.items()}
    bounds = bounds_on("deformation", definition, rig)
    findings.compare_with_limits(deformation, bounds, Message("plan-deformation"), "mm")
    if rig and rig.steers_by_sway and rig.control in rig.limits:
        bound = (Message("plan-owner-rig"), rig.limits[rig.control])
        findings.compare_with_limits(
            control, [bound], Message("plan-channel", name=rig.control), "mm"
        )
    refused = {problem.place for problem in findings.faults}
    strokes = bounds_on("stroke", definition, rig)
    control = {place: span for place, span in control.items() if place not in refused}
    findings.compare_with_limits(control, strokes, Message("plan-stroke"), "mm")
    if expansion.tips and (rig or bounds_on("force", definition, rig)):
        _check_demands(findings, definition, expansion, rig, demands())
    if rig:
        if unfit := unfit_for_hybrid(rig):
            findings.faults += [InputProblem(unfit, leg.place) for leg in hybrids]
        findings.faults += dict.fromkeys(_rate_problems(definition, rig))
        if not findings.faults:
            findings.warnings += _travel_warnings(rig, rig.control, control)
            if rig.steers_by_sway:
                findings.warnings += _travel_warnings(rig, rig.deformation, deformation)
    findings.faults.sort(key=lambda problem: (problem.place and problem.place.line) or 0)
    if rig:
        sway = max((abs(end) for span in deformation.values() for end in span), default=0.0)
        findings.faults += axial_faults(rig, definition.specimen)
        findings.warnings += axial_warnings(rig, definition.specimen, sway)
    return findings


def _check_demands(
    findings: Findings,
    definition: ProtocolDefinition,
    expansion: Expansion,
    rig: Rig | None,
    demands: Demands | None,
) -> None:
    if demands is None:
        findings.warnings.append(InputProblem(Message("plan-force-unknown")))
        return
    refused = {problem.place for problem in findings.faults}
    places = [expansion.route[index].place for index in expansion.tips]

    def spans(least: Iterable[float], greatest: Iterable[float]) -> Spans:
        rows = zip(places, least, greatest, strict=True)
        return _spans(row for row in rows if row[0] not in refused)

    forces = spans(demands.least.tolist(), demands.greatest.tolist())
    findings.compare_with_limits(
        forces, bounds_on("force", definition, rig), Message("plan-force"), "kN"
    )
    if rig is None:
        return
    low, high = demands.strokes(expansion, rig)
    bounds = bounds_on("stroke", definition, rig)
    strokes = spans(low.tolist(), high.tolist())
    findings.note_margins(strokes, bounds, Message("plan-stroke"), "mm")
    for place, span in strokes.items():
        if passed := _worst(span, bounds, lambda limit: (limit.low, limit.high)):
            findings.warnings.append(InputProblem(Message("plan-stroke-worst", **passed), place))
            break


def _rate_problems(definition: ProtocolDefinition, rig: Rig) -> Iterator[InputProblem]:
    moves = [(definition.loading, definition.steps[0].place)]
    moves += [
        (step.loading, step.place) for step in definition.all_steps() if step.loading.rate_place
    ]
    blind = LONGEST_BLIND_MOVE / rig.control_poll
    for loading, step_place in moves:
        rate, place = loading.rate, loading.rate_place or step_place
        if rate <= min(rig.max_rate, blind) + SAME:
            continue
        if rig.max_rate <= blind:
            yield InputProblem(Message("plan-rate-rig", rate=rate, most=rig.max_rate), place)
        else:
            poll = rig.control_poll
            yield InputProblem(Message("plan-rate-poll", rate=rate, poll=poll, most=blind), place)


def _travel_warnings(rig: Rig, channel: str, spans: Spans) -> Iterator[InputProblem]:
    """Warn of a gauge whose travel is too short for the plan.

    A gauge is assumed to start at zero if that lies inside its travel, and else at the best place.
    """
    for gauge in rig.measured(channel):
        if not gauge.follows or gauge.travel is None:
            continue
        first, last = gauge.travel
        least = greatest = 0.0
        for place, (low, high) in spans.items():
            least, greatest = min(least, low), max(greatest, high)
            outside = first < 0 < last and (least < first or greatest > last)
            if outside or greatest - least > last - first:
                needs = {"least": least, "greatest": greatest, "low": first, "high": last}
                yield InputProblem(Message("plan-gauge-travel", gauge=gauge.name, **needs), place)
                break


def _positions(legs: Sequence[Leg]) -> Spans:
    def reached(leg: Leg) -> Sequence[float]:
        if isinstance(leg.item, Hybrid):
            return leg.item.rehearsal.peaks
        return [leg.position] if isinstance(leg.item, Target) else []

    return _spans((leg.place, position, position) for leg in legs for position in reached(leg))


def _spans(rows: Iterable[tuple[Place, float, float]]) -> Spans:
    spans: Spans = {}
    for place, low, high in rows:
        least, greatest = spans.get(place, (low, high))
        spans[place] = (min(least, low), max(greatest, high))
    return spans


def _warning_levels(limit: Limit) -> tuple[float, float]:
    return limit.warn_low, limit.warn_high


def _worst(
    span: tuple[float, float],
    bounds: Sequence[Bound],
    levels: Callable[[Limit], tuple[float, float]],
) -> dict[str, object] | None:
    """Return the values for a message about the limit that is exceeded most, if any is."""
    worst, excess = None, SAME
    for owner, limit in bounds:
        low, high = levels(limit)
        for value, beyond in ((span[1], span[1] - high), (span[0], low - span[0])):
            if beyond > excess:
                worst, excess = {"value": value, "low": low, "high": high, "owner": owner}, beyond
    return worst
