"""The options that ``run``, ``resume`` and ``monitor`` share."""

from typing import Annotated

import typer

SpeedOption = Annotated[
    str | None, typer.Option(metavar="N|max", help="Times real time, on a simulated rig.")
]
FaultOption = Annotated[
    list[str] | None, typer.Option("--fault", metavar="NAME@SECONDS", help="Simulate a fault.")
]
YesOption = Annotated[
    bool, typer.Option("--yes", help="Move without asking; a simulated rig passes its pauses.")
]
NotifyOption = Annotated[
    list[str] | None,
    typer.Option(metavar="URL", help="Send notifications to an Apprise URL, or to “saved” ones."),
]
WatchOption = Annotated[
    str | None, typer.Option(metavar="[HOST:]PORT", help="Serve a read-only page of the test.")
]
