"""For each general kind of step, the function that adds its targets to a plan."""

import math
from collections.abc import Callable, Sequence

from labapp.domain.input_errors import refusal
from labapp.domain.protocol import UNTIL_FAILURE, Step
from labapp.domain.quantities import Deformation
from labapp.planning.plan_builder import PlanBuilder
from labapp.planning.turning_points import turning_points
from labapp.wording import Message

ROUNDING = 1e-6  # of a step: 0.1 + 0.2 must reach 0.3


def cycles(builder: PlanBuilder, step: Step) -> None:
    """Add cycles of one amplitude."""
    amplitude, offset = builder.mm(step["amplitude"]), builder.mm(step["offset"])
    _repeat_by_count(builder, step["count"], lambda count: builder.cycles(amplitude, count, offset))


def incremental(builder: PlanBuilder, step: Step) -> None:
    """Add cycles of growing, or of falling, amplitude."""
    amplitudes = _levels(builder, step, step["amplitudes"])
    builder.check_length(2 * len(amplitudes) * step["count"])
    for amplitude in amplitudes:
        builder.cycles(amplitude, step["count"], builder.mm(step["offset"]))


def one_sided(builder: PlanBuilder, step: Step) -> None:
    """Add cycles that go out in the first direction and back."""
    sign, back = builder.definition.first, builder.mm(step["back_to"])
    levels = _levels(builder, step, step["peak"] and [step["peak"]])
    if min(levels) <= back:
        raise refusal(Message("step-back-beyond", back=back, peak=min(levels)))
    if step["count"] == UNTIL_FAILURE and len(levels) > 1:
        raise refusal(Message("step-series-open"))

    def write(count: int) -> None:
        for level in levels:
            builder.alternate(sign * level, sign * back, count)

    _repeat_by_count(builder, step["count"], write)


def force_cycles(builder: PlanBuilder, step: Step) -> None:
    """Add elastic cycles between two forces."""
    specimen, force = builder.specimen, step["amplitude"]
    if specimen is None or specimen.yield_force is None or specimen.stiffness is None:
        raise refusal(Message("step-force-needs"))
    if force >= specimen.yield_force:
        raise refusal(Message("step-force-inelastic", force=force, limit=specimen.yield_force))
    builder.check_length(2 * step["count"])
    first = builder.definition.first
    for sign in [first, -first] * step["count"]:
        builder.move_to(
            builder.unloaded_position + sign * force / specimen.stiffness * builder.scale,
            sign * force,
        )


def peaks(builder: PlanBuilder, step: Step) -> None:
    """Add turning points that are listed, or taken from a column of a file."""
    if step["file"] is None:
        values = [builder.mm(value) for value in step["values"]]
    else:
        unit = builder.mm(step["unit"])
        values = [value * unit for value in step["values"]]
        for warning in step["warnings"]:
            builder.warn(warning)
    values = [value * step["scale"] for value in values]
    gate = builder.mm(step["gate"]) if step["gate"] else 0.0
    start = builder.known_position
    kept = _add_turning_points(builder, values, gate)
    given = len(values) - (values[0] == start)
    if not kept:
        raise refusal(Message("step-peaks-still"))
    if kept < given:
        builder.warn(Message("plan-peaks-thinned", kept=kept, given=given))


def response(builder: PlanBuilder, step: Step) -> None:
    """Add the turning points of an earthquake response, given in the specimen's mm."""
    _add_turning_points(builder, [peak * builder.scale for peak in step["peaks"]])
    for warning in step["warnings"]:
        builder.warn(warning)


def hybrid(builder: PlanBuilder, step: Step) -> None:
    """Add a hybrid step. Its mechanics are loaded only for a protocol that has one."""
    from labapp.planning.hybrid.step import add_hybrid

    add_hybrid(builder, step)


def pause(builder: PlanBuilder, step: Step) -> None:
    """Add a pause, in which the rig waits for a person."""
    builder.pause(step["message"] or str(Message("plan-inspect")), step["at"])


def dwell(builder: PlanBuilder, step: Step) -> None:
    """Add a dwell, in which the rig stands still for a time. Its key in a file is ``hold``."""
    builder.dwell(step["time"])


def repeat(builder: PlanBuilder, step: Step) -> None:
    """Add a block of steps several times, or until failure."""

    def write(count: int) -> None:
        for done in range(count):
            before = len(builder.legs)
            for inner in step["steps"]:
                builder.add_step(inner)
            if builder.open_ended and not was_open:
                raise refusal(Message("step-open-inside"))
            if done and len(builder.legs) == before:
                raise refusal(Message("step-block-still"))
            if done == 1:
                builder.check_length((len(builder.legs) - before) * (count - 2))

    was_open = builder.open_ended
    _repeat_by_count(builder, step["count"], write)


def series(builder: PlanBuilder, first: float, stride: float, last: float) -> list[float]:
    """List the levels from ``first`` to ``last``, ``stride`` apart; none if it leads away."""
    strides = (last - first) / stride + ROUNDING
    builder.check_length(2 * strides)
    return [first + index * stride for index in range(math.floor(max(strides, -1)) + 1)]


def warn_if_short(builder: PlanBuilder, reached: float, asked: float) -> None:
    """Warn if a series ends before the last amplitude that was asked for."""
    if not math.isclose(reached, asked, rel_tol=1e-4):
        builder.warn(Message("plan-series-short", reached=reached, asked=asked))


def _levels(builder: PlanBuilder, step: Step, listed: Sequence[Deformation] | None) -> list[float]:
    if listed:
        return [builder.mm(level) for level in listed]
    first, stride, last = (builder.mm(step[key]) for key in ("from", "step", "to"))
    if stride == 0 or (last - first) / stride < -ROUNDING:
        raise refusal(Message("step-series-direction", first=first, last=last, stride=stride))
    levels = series(builder, first, stride, last)
    warn_if_short(builder, levels[-1], last)
    return levels


def _repeat_by_count(builder: PlanBuilder, count: int | str, write: Callable[[int], None]) -> None:
    if isinstance(count, int):
        write(count)
    else:
        builder.until_failure(lambda: write(1))


def _add_turning_points(builder: PlanBuilder, values: Sequence[float], gate: float = 0.0) -> int:
    """Add a target at each turning point of ``values``, and return their number."""
    start = builder.known_position
    if start is None:
        points = [*values[:1], *turning_points(values, values[0], gate)] if values else []
    else:
        points = turning_points(values, start, gate)
    builder.check_length(len(points))
    for point in points:
        builder.move_to(point)
    return len(points)
