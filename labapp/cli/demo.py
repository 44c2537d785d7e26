"""``labapp demo``: the window, with a test already running."""

import typer

from labapp.gui.launch import launch


def command() -> None:
    """Open the window with a bundled test running on the simulated rig."""
    raise typer.Exit(launch(demo=True))
