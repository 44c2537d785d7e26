"""The pages of the window. To add one, write a ``Workspace`` and give it a line in WORKSPACES."""

import re
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from PySide6.QtWidgets import QWidget

from labapp.files.bundled import bundled
from labapp.gui.desk import Desk
from labapp.wording import N_


class Workspace(QWidget):
    """A page of the window, built when it is first shown."""

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk

    def open_file(self, file: str) -> None:
        """Show a file of a kind that this workspace's entry ``opens``."""

    def put_away(self) -> None:
        """The window is closing: remember the layout, and cancel any job."""


@dataclass(frozen=True)
class Entry:
    """``home`` is ``module:class`` under labapp.gui. The first entry that opens a kind gets it."""

    key: str
    title: str
    home: str
    opens: tuple[str, ...] = ()

    def build(self, desk: Desk) -> Workspace:
        """Import and make the workspace."""
        module, name = self.home.split(":")
        workspace: Workspace = getattr(import_module(f"labapp.gui.{module}"), name)(desk)
        return workspace


WORKSPACES = (
    Entry("home", N_("Home"), "home:Home"),
    Entry("run", N_("Run"), "run.workspace:RunWorkspace", opens=("yaml",)),
    Entry("design", N_("Design"), "design.workspace:DesignWorkspace"),
    Entry("review", N_("Review"), "review.workspace:ReviewWorkspace", opens=("data",)),
)


def workspace_for(file: str) -> str:
    """The key of the workspace that opens a file, or a bundled protocol's name."""
    written = re.fullmatch(r"\.ya?ml", Path(file).suffix.lower()) or file in bundled("protocol")
    kind = "yaml" if written else "data"
    return next(entry.key for entry in WORKSPACES if kind in entry.opens)
