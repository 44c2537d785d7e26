"""``labapp resume``: continues an interrupted test, from the terminal."""

from pathlib import Path
from typing import Annotated

import typer

from labapp.api.run.resume import prepare_resume
from labapp.api.run.start import parse_speed
from labapp.cli.output import JsonOption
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


def command(
    record: Annotated[Path, typer.Argument(help="The interrupted test's record.")],
    rig: Annotated[
        str | None,
        typer.Option(help="Another rig file with the same channels, or “recorded”."),
    ] = None,
    speed: SpeedOption = None,
    faults: FaultOption = None,
    yes: YesOption = False,
    notify: NotifyOption = None,
    watch: WatchOption = None,
    as_json: JsonOption = False,
) -> None:
    """Continue an interrupted test in the same record, from where the rig stands."""
    away = AwayOptions(notify, watch)
    launch = prepare_resume(
        record, rig, parse_speed(speed), faults=tuple(faults or ()), pass_pauses=yes, linger=False
    )
    confirmed = yes or parse_rig(launch.rig_text, launch.rig_file).simulated
    run_to_end(as_confirmed(launch, confirmed, yes), confirmed, as_json, away)
