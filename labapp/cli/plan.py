"""``labapp plan``: prints a protocol's targets, duration and predicted damage. Nothing moves."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Annotated

import typer
from rich.cells import cell_len, set_cell_size

from labapp.api.design.protocols import Preview, preview
from labapp.api.run.earlier_tests import load_protocol_after
from labapp.cli.output import AfterOption, JsonOption, SpecimenOption, print_json, say, warn
from labapp.domain.input_errors import InputError, InputProblem
from labapp.planning.design_checks.checks import DesignCheck
from labapp.planning.preview import PredictedRange
from labapp.planning.steps.general_kinds import STEPS
from labapp.planning.steps.kind import SURENESS
from labapp.report.hybrid_text import rehearsal_rows
from labapp.report.numbers import clock
from labapp.report.pier_text import buckling_line, recalled_note
from labapp.report.plan_summary import cycle_runs
from labapp.wording import _, of_file
from labapp.wording.catalogue import ENGLISH, language

_MOST_ROWS = 60


def command(
    protocol: Annotated[str, typer.Argument(help="A protocol file, or a bundled name.")],
    specimen: SpecimenOption = None,
    rig: Annotated[
        str | None,
        typer.Option("--rig", help="Check against this rig, and predict force and stroke."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(help="Write a one-page test plan here, as PDF.")
    ] = None,
    after: AfterOption = None,
    as_json: JsonOption = False,
) -> None:
    """Expand a protocol into its targets, duration and damage. Nothing moves."""
    found = _load_preview(protocol, specimen, rig, after)
    if out is not None:
        from labapp.api.design.preview import write_plan_sheet

        warn(write_plan_sheet(found, out))
    if as_json:
        print_json(found.to_dict())
    else:
        parts = [_heading, _steps, _targets, _figures, _hybrids, _design, _sources]
        say("\n\n".join(text for part in parts if (text := "\n".join(part(found)))))
        if out is not None:
            say(_("Written: {file}").format(file=out))
    warn(found.warnings)


def _load_preview(
    name: str, specimen: str | None, rig_name: str | None, after: Path | None
) -> Preview:
    problems: list[InputProblem] = []
    rig = None
    if rig_name is not None:
        from labapp.files.rig.reader import load_rig

        try:
            rig = load_rig(rig_name)
        except InputError as error:
            problems += error.faults
    try:
        protocol = load_protocol_after(name, specimen, after)
    except InputError as error:
        raise InputError(*error.faults, *problems) from None
    if problems:
        raise InputError(*problems)
    return preview(protocol, rig)


def _heading(found: Preview) -> Iterator[str]:
    yield of_file(found.plan.name)
    if found.definition.source:
        yield _("Source: {source}").format(source=of_file(found.definition.source))
    if found.specimen:
        yield _("Specimen: {name}").format(name=of_file(found.specimen.name))
    if found.rig:
        yield _("Rig: {name}").format(name=of_file(found.rig.name))
    if found.rig and found.rig.steers_by_sway:
        yield _("Targets are those of the channel “{name}”.").format(name=found.rig.control)


def _steps(found: Preview) -> Iterator[str]:
    yield _("Steps")
    kinds = {row.kind: row.kind for row in found.steps}
    if language() != ENGLISH:
        kinds = {kind: _(STEPS[kind].title) for kind in kinds}
    width = max(map(cell_len, kinds.values()))
    for row in found.steps[:_MOST_ROWS]:
        text = clock(row.duration)
        if row.targets:
            text += "  " + _("{least:.2f} to {greatest:.2f} mm, targets: {count}").format(
                count=row.targets, least=row.least, greatest=row.greatest
            )
        yield f"{row.step + 1:>4}  {set_cell_size(kinds[row.kind], width)}  {text}"
    if len(found.steps) > _MOST_ROWS:
        yield "  " + _("The rest are left out here; --json lists every target.")


def _targets(found: Preview) -> Iterator[str]:
    if found.targets:
        yield _("Cycles and their targets, in mm")
    rows = cycle_runs(found.targets)
    for cycles, pair in islice(rows, _MOST_ROWS):
        yield f"{cycles:>10}" + "".join(f"{target:>10.2f}" for target in pair)
    if next(rows, None):
        yield "  " + _("The rest are left out here; --json lists every target.")


def _figures(found: Preview) -> Iterator[str]:
    if not found.targets:  # OpenSees leads
        return
    yield _("Duration: about {time}").format(time=clock(found.duration))
    if found.pauses:
        yield _("Pauses, whose waits come on top: {count}").format(count=found.pauses)
    if (plastic := found.cumulative_plastic_deformation) is not None:
        yield _("Cumulative plastic deformation: about {value:.0f} mm").format(value=plastic)
    if found.miner is None:
        yield _("Miner sum: unknown without a specimen's fatigue curve and length")
    else:
        yield _("Miner sum: {value:.3f}").format(value=found.miner)
    if failure := found.failure:
        yield _("Predicted failure: in cycle {cycle} (step {step}), after about {time}").format(
            cycle=failure.cycle, step=failure.step + 1, time=clock(failure.time)
        )
    if crack := found.printed_crack:
        yield _("Crack index: {value:.2f}").format(value=crack.index[-1])
        if crack.crack_half_cycle:
            yield _("Predicted crack: in half cycle {number}").format(number=crack.crack_half_cycle)
        yield buckling_line(crack.buckling.to_dict())
        yield from map(str, crack.warnings)
    if found.rig is None:
        yield _("No rig was checked. Add --rig for that, and for the predicted force and stroke.")
        return
    if force := found.force:
        yield _("Predicted force: {range}").format(range=_range_and_limits(force, "kN"))
    if stroke := found.stroke:
        yield _("Stroke at worst: {range}").format(range=_range_and_limits(stroke, "mm"))


def _hybrids(found: Preview) -> Iterator[str]:
    for summary in found.hybrids:
        yield _("Hybrid step {number}").format(number=summary.item.step + 1)
        for name, value in rehearsal_rows(summary):
            yield "  " + _("{name}: {value}").format(name=name, value=value)


def _range_and_limits(need: PredictedRange, unit: str) -> str:
    if need.low is None:
        text = _("{least:.0f} to {greatest:.0f} {unit}")
    else:
        text = _("{least:.0f} to {greatest:.0f} {unit}, with limits of {low:g} to {high:g} {unit}")
    return text.format(unit=unit, **vars(need))


def _design(found: Preview) -> Iterator[str]:
    if found.design_checks:
        yield _("Design checks")
        yield from ("  " + _design_row(check) for check in found.design_checks)
    if any("‡" in check.source for check in found.design_checks):
        yield "  " + recalled_note()


def _design_row(check: DesignCheck) -> str:
    if check.passed is None:
        text = _("{name}: {value} ({source})")
    elif check.passed:
        text = _("{name}: {value}, which meets the limit of {limit:g} ({source})")
    else:
        text = _("{name}: {value}, which FAILS the limit of {limit:g} ({source})")
    value = f"{check.value:.4g} {check.unit}".rstrip()
    return text.format(name=check.name, value=value, limit=check.limit, source=check.source)


def _sources(found: Preview) -> Iterator[str]:
    for kind in found.standards:
        if source := kind.source:
            yield f"{source.reference} [{_(SURENESS[source.sureness])}]"
            yield "  " + _(source.note)
    if found.standards:
        yield _("No sequence was taken from a standard's own text. Check it against your edition.")
