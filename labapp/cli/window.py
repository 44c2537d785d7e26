"""``labapp [FILE]``: open the window."""

from typing import Annotated

import typer

from labapp.gui.launch import launch


def command(
    file: Annotated[
        str | None, typer.Argument(help="A protocol, a record or a data file.", show_default=False)
    ] = None,
) -> None:
    """Open the window, on a file if one is given."""
    raise typer.Exit(launch(file=file))
