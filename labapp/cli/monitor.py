"""``labapp monitor``: records a test that another controller runs."""

from pathlib import Path
from typing import Annotated, Any

import typer

from labapp.api.run.start import RunRequest, parse_speed, prepare
from labapp.cli.data_options import EncodingOption
from labapp.cli.output import AfterOption, JsonOption, SpecimenOption, warn
from labapp.cli.running.away import AwayOptions
from labapp.cli.running.run_options import FaultOption, NotifyOption, SpeedOption, WatchOption
from labapp.cli.running.station_runner import run_to_end
from labapp.domain.input_errors import refusal
from labapp.wording import Message


def command(
    out: Annotated[Path, typer.Option(metavar="RECORD", help="The new record (.labrec).")],
    rig: Annotated[str | None, typer.Option(help="A rig file, or a bundled name.")] = None,
    follow: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="In place of a rig: a file that a logger is writing."),
    ] = None,
    deformation: Annotated[
        str | None, typer.Option(metavar="COL", help="With --follow: the column of deformation.")
    ] = None,
    force: Annotated[
        str | None, typer.Option(metavar="COL", help="With --follow: the column of force.")
    ] = None,
    deformation_unit: Annotated[
        str | None, typer.Option(help="The deformation's unit in the file.")
    ] = None,
    force_unit: Annotated[str | None, typer.Option(help="The force's unit in the file.")] = None,
    encoding: EncodingOption = None,
    warn_after: Annotated[
        int | None,
        typer.Option(
            metavar="SECONDS", min=1, help="With --follow: warn if no row comes for so long."
        ),
    ] = None,
    specimen: SpecimenOption = None,
    duration: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="End after this; else at Ctrl-C.")
    ] = None,
    speed: SpeedOption = None,
    faults: FaultOption = None,
    seed: Annotated[int | None, typer.Option(min=0, help="Seeds a simulated rig.")] = None,
    after: AfterOption = None,
    notify: NotifyOption = None,
    watch: WatchOption = None,
    as_json: JsonOption = False,
) -> None:
    """Read, record and warn while another controller runs the test. Moves nothing."""
    away = AwayOptions(notify, watch)
    reading = {
        "deformation": deformation,
        "force": force,
        "deformation_unit": deformation_unit,
        "force_unit": force_unit,
        "encoding": encoding,
    }
    request = RunRequest(
        out=out,
        protocol=None,
        specimen=specimen,
        rig=_rig(rig, follow, warn_after, reading),
        speed=parse_speed(speed),
        seed=seed,
        faults=tuple(faults or ()),
        duration=duration,
        linger=False,
        after=after,
    )
    run_to_end(prepare(request), confirmed=False, as_json=as_json, away=away)


def _rig(
    rig: str | None, follow: Path | None, warn_after: int | None, reading: dict[str, Any]
) -> str:
    """The rig that was given, or one that is made for the file to follow."""
    if rig is not None and follow is None and not (warn_after or any(reading.values())):
        return rig
    if rig is not None or follow is None:
        raise refusal(Message("follow-or-rig"))
    from labapp.api.review.reading import import_settings
    from labapp.api.run.follow import rig_for_file

    made, assumed = rig_for_file(follow, import_settings(**reading), warn_after)
    warn(assumed)
    return str(made)
