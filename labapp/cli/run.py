"""``labapp run``: runs a protocol on a rig, from the terminal."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from labapp.api.design.protocols import preview
from labapp.api.run.earlier_tests import load_protocol_after
from labapp.api.run.start import RunRequest, parse_speed, prepare
from labapp.cli.output import AfterOption, JsonOption, SpecimenOption, say, warn
from labapp.cli.running.away import AwayOptions
from labapp.cli.running.run_options import (
    FaultOption,
    NotifyOption,
    SpeedOption,
    WatchOption,
    YesOption,
)
from labapp.cli.running.station_runner import as_confirmed, run_to_end
from labapp.files.rig.reader import parse_rig
from labapp.report.numbers import clock
from labapp.wording import _, of_file


def command(
    protocol: Annotated[str, typer.Argument(help="A protocol file, or a bundled name.")],
    out: Annotated[Path, typer.Option(metavar="RECORD", help="The new record (.labrec).")],
    specimen: SpecimenOption = None,
    rig: Annotated[str, typer.Option(help="A rig file, or a bundled name.")] = "simulated",
    speed: SpeedOption = None,
    faults: FaultOption = None,
    seed: Annotated[int | None, typer.Option(min=0, help="Seeds a simulated rig.")] = None,
    after: AfterOption = None,
    yes: YesOption = False,
    notify: NotifyOption = None,
    watch: WatchOption = None,
    as_json: JsonOption = False,
) -> None:
    """Run a test. Never overwrites a record. Ctrl-C stops it, and the rig holds."""
    away = AwayOptions(notify, watch)
    request = RunRequest(
        out,
        protocol,
        specimen,
        rig,
        parse_speed(speed),
        seed,
        tuple(faults or ()),
        pass_pauses=yes,
        linger=False,
        after=after,
    )
    loaded = load_protocol_after(protocol, specimen, after)
    launch = prepare(request, loaded)
    chosen = parse_rig(launch.rig_text, launch.rig_file)
    plan = preview(loaded, chosen)
    heading = _("{protocol} on {rig}: {count} targets, about {time}.")
    if not plan.targets:
        heading = _("{protocol} on {rig}, led by OpenSees.")
    sizes = {"count": len(plan.targets), "time": clock(plan.duration)}
    say(
        heading.format(protocol=of_file(loaded.name), rig=of_file(chosen.name), **sizes),
        sys.stderr,
    )
    warn(plan.warnings)
    confirmed = yes or chosen.simulated
    run_to_end(as_confirmed(launch, confirmed, yes), confirmed, as_json, away)
