"""``labapp respond``: a structure's earthquake response and its protocol, or a table of many."""

import sys
from collections.abc import Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Annotated

import typer

from labapp.api.design.earthquake import EarthquakeResponse, check_output, load_earthquake, respond
from labapp.api.design.response_study import respond_to_many, separate_motions
from labapp.cli.data_options import EncodingOption, progress_line
from labapp.cli.ground_motion import (
    ColumnOption,
    ComponentOption,
    DtOption,
    UnitOption,
    print_motion,
    print_table,
    scaling_from_options,
)
from labapp.cli.output import BAD_INPUT, JsonOption, SpecimenOption, print_json, say, warn
from labapp.cli.summary_text import aligned_lines
from labapp.domain.earthquake.ground_motion import QUIET_GAP, MotionOptions, Scaling
from labapp.domain.input_errors import InputError, refusal
from labapp.domain.quantities import RATE, parse_quantity
from labapp.files.exports.formats import check_target
from labapp.wording import Message, _, of_file


def command(
    structure: Annotated[str, typer.Argument(help="A structure file, or a bundled name.")],
    motions: Annotated[
        list[str],
        typer.Option("--motion", help="A motion file, or artificial:3. Repeat for aftershocks."),
    ],
    each: Annotated[
        bool,
        typer.Option(
            "--each", help="Run each motion by itself, for a table. A motion may be a folder."
        ),
    ] = False,
    unit: UnitOption = None,
    dt: DtOption = None,
    component: ComponentOption = None,
    column: ColumnOption = None,
    encoding: EncodingOption = None,
    scale: Annotated[
        list[float] | None, typer.Option(help="Multiply the motion by this. Repeat for a table.")
    ] = None,
    pga: Annotated[
        list[str] | None,
        typer.Option(help="Scale to this PGA, such as 400gal. Repeat for a table."),
    ] = None,
    pgv: Annotated[
        list[str] | None,
        typer.Option(help="Scale to this PGV, such as 50cm/s. Repeat for a table."),
    ] = None,
    gap: Annotated[
        float | None, typer.Option(help="Seconds of rest between motions; 30 if left out.")
    ] = None,
    storey: Annotated[
        int | None, typer.Option(help="Whose damper to follow; if left out, the hardest worked.")
    ] = None,
    specimen: SpecimenOption = None,
    similitude: Annotated[
        str | None, typer.Option(help="From structure to specimen: a factor, or yield.")
    ] = None,
    gate: Annotated[
        str | None, typer.Option(help="Drop smaller reversals: 0.5mm, 0.2dy, or 2% of the range.")
    ] = None,
    rate: Annotated[str, typer.Option(help="The protocol's rate.")] = "0.5mm/s",
    out: Annotated[
        Path | None, typer.Option(help="Write the protocol here, or the table: .csv, .xlsx, ...")
    ] = None,
    history: Annotated[Path | None, typer.Option(help="Write the history here, as CSV.")] = None,
    as_json: JsonOption = False,
) -> None:
    """Compute a dynamic response, and the protocol that repeats it."""
    options = MotionOptions(unit, dt, component, encoding, column)
    sizes = list(zip_longest(scale or (), pga or (), pgv or ())) or [(None, None, None)]
    levels = [scaling_from_options(*size) for size in sizes]
    rest = QUIET_GAP if gap is None else gap
    if each or len(levels) > 1:
        single = {
            "--storey": storey,
            "--specimen": specimen,
            "--similitude": similitude,
            "--gate": gate,
            "--history": history,
        }
        if given := [option for option, value in single.items() if value is not None]:
            raise refusal(Message("study-option", option=given[0]))
        _print_many(structure, motions, each, levels, options, rest, out, as_json)
        return
    taken = [structure, *motions, *filter(None, [specimen])]
    for path in filter(None, [out, history]):
        check_output(path, taken)
        taken.append(str(path))
    speed = parse_quantity(rate, RATE)
    motion = load_earthquake(motions, options, levels[0], rest)
    with progress_line() as progress:
        result = respond(
            structure,
            motion,
            storey=storey,
            specimen=specimen,
            similitude=similitude,
            gate=gate,
            progress=progress,
        )
    if out:
        result.write_protocol(out, speed)
    if history:
        result.write_history(history)
    warn(result.warnings)
    if as_json:
        print_json(result.to_dict())
        return
    _print_response(result)
    for path in filter(None, [out, history]):
        say(_("Written: {file}").format(file=path))


def _print_many(
    structure: str,
    motions: Sequence[str],
    each: bool,
    levels: Sequence[Scaling],
    options: MotionOptions,
    gap: float,
    out: Path | None,
    as_json: bool,
) -> None:
    """Compute and print the table. Without ``each``, the motions are one shock and aftershocks."""
    from rich.console import Console
    from rich.progress import Progress

    earthquakes = separate_motions(motions) if each else [list(motions)]
    if out is not None:
        check_target(out, [structure, *(name for names in earthquakes for name in names)])
    with Progress(
        console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()
    ) as bar:
        task = bar.add_task(_("Computing…"), total=1)
        table = respond_to_many(
            structure,
            earthquakes,
            levels,
            options,
            gap,
            lambda done: bar.update(task, completed=done),
        )
    if all(run.result == "failed" for run in table.runs):
        raise InputError(*table.problems)
    if not as_json:
        say(_("Structure: {name}").format(name=of_file(table.structure)))
        say("\n".join(aligned_lines(table.summary(), 1)))
        if any(len(run.members) > 1 for run in table.runs):
            say(_("Each value is the greatest of all storeys, with its storey in brackets."))
    warn(table.warnings)
    if table.problems:
        say(str(InputError(*table.problems)), sys.stderr)
    if out is not None:
        table.write(out)
    if as_json:
        print_json(table.to_dict())
    elif out is not None:
        say(_("Written: {file}").format(file=out))
    if table.problems:
        raise typer.Exit(BAD_INPUT)


def _print_response(result: EarthquakeResponse) -> None:
    response, peaks = result.response, result.peaks
    say(_("Structure: {name}").format(name=of_file(result.name)))
    periods = ", ".join(f"{period:.3f}" for period in response.periods[:6])
    say(_("Periods: {periods} s").format(periods=periods))
    print_motion(result.motion)
    say()
    if result.storey:
        _print_storeys(result)
    _print_member(result)
    if response.crack_index is not None:
        say(
            _("Crack index: {index:.3f}; peak base strain: {strain:.2f} %").format(
                index=response.crack_index, strain=100 * (response.peak_base_strain or 0)
            )
        )
    if (ratio := response.buckling_ratio) is not None:
        say(
            _("Local buckling: the mean compressive strain reaches {ratio:.2f} εu").format(
                ratio=ratio
            )
        )
    say()
    if peaks.peaks:
        say(
            _("Protocol: {count} peaks from {low:.2f} to {high:.2f} mm, similitude {k:.4g}").format(
                count=len(peaks.peaks),
                low=min(peaks.peaks),
                high=max(peaks.peaks),
                k=peaks.similitude,
            )
        )
    say(str(peaks.gate_note))


def _print_member(result: EarthquakeResponse) -> None:
    history = result.history
    say(_("Peak deformation: {peak:.2f} mm").format(peak=history.peak))
    if history.yield_deformation:
        say(
            _("Ductility: {ductility:.2f}, with yield at {dy:.2f} mm").format(
                ductility=history.ductility, dy=history.yield_deformation
            )
        )
    if history.eta is not None:
        say(
            _("Cumulative ductility: {eta:.1f} by deformation, {energy:.1f} by energy").format(
                eta=history.eta, energy=abs(history.energy_eta or 0)
            )
        )


def _print_storeys(result: EarthquakeResponse) -> None:
    storeys = result.response.storeys
    rows = [
        [
            str(number),
            f"{storey.peak_drift:.1f}",
            f"1/{1 / storey.drift_angle:.0f}" if storey.drift_angle > 1e-6 else "0",
            f"{storey.member.ductility:.2f}",
            f"{storey.member.eta:.1f}",
            f"{abs(storey.member.energy_eta or 0):.1f}",
        ]
        for number, storey in enumerate(storeys, 1)
    ]
    titles = [_("Storey"), _("Drift [mm]"), _("Drift angle"), _("Ductility"), "η", "Eη"]
    if any(miner is not None for miner in result.miner):
        titles.append(_("Miner sum"))
        for cells, miner in zip(rows, result.miner, strict=True):
            cells.append("" if miner is None else f"{miner:.3f}")
    print_table([titles, *rows])
    say()
    if storeys[(result.storey or 1) - 1].has_dampers:
        say(_("One damper of storey {storey}:").format(storey=result.storey))
    else:
        say(_("The frame of storey {storey}:").format(storey=result.storey))
