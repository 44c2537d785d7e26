"""The pages of the window. To add one, write a ``Workspace`` and give it a line in WORKSPACES."""

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QStackedWidget, QWidget

from labapp.domain.input_errors import InputError
from labapp.files.bundled import bundled
from labapp.gui.shell.app_context import AppContext
from labapp.gui.widgets.jobs import Job
from labapp.wording import N_

PHOTO_ENDINGS = (".jpg", ".jpeg", ".png", ".bmp", ".webp", ".tif", ".tiff")


class Workspace(QWidget):
    """A page of the window, built when it is first shown."""

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self.context = context

    def open_file(self, file: str) -> None:
        """Show a file of a kind that this workspace's entry ``opens``."""

    def on_close(self) -> None:
        """The window is closing: stop every job and timer. A subclass also saves its layout."""
        for job in self.findChildren(Job):
            job.cancel()
        for timer in self.findChildren(QTimer):
            timer.stop()


@dataclass(frozen=True)
class WorkspaceEntry:
    """Describes a workspace without importing it.

    ``import_path`` is ``module:class`` under labapp.gui. ``opens`` names the kinds of file that it
    can show.
    """

    key: str
    title: str
    import_path: str
    opens: tuple[str, ...] = ()

    def build(self, context: AppContext) -> Workspace:
        """Import and make the workspace."""
        module, name = self.import_path.split(":")
        workspace: Workspace = getattr(import_module(f"labapp.gui.{module}"), name)(context)
        return workspace


WORKSPACES = (
    WorkspaceEntry("home", N_("Home"), "shell.home:HomeWorkspace"),
    WorkspaceEntry(
        "run", N_("Run"), "run.workspace:RunWorkspace", opens=("protocol", "specimen", "rig")
    ),
    WorkspaceEntry(
        "design",
        N_("Design"),
        "design.workspace:DesignWorkspace",
        opens=("protocol", "specimen", "structure"),
    ),
    WorkspaceEntry(
        "review",
        N_("Review"),
        "review.workspace:ReviewWorkspace",
        opens=("data", "import", "series"),
    ),
)


class WorkspaceStack(QStackedWidget):
    """Holds the workspaces, and builds each when it is first needed.

    ``front`` is the key of the one in sight, and ``shown`` has the keys of all that have been.
    ``switched`` carries the new front one's index in WORKSPACES.
    """

    switched = Signal(int)

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self.front = ""
        self.shown: set[str] = set()
        self._context = context
        self._built: dict[str, Workspace] = {}

    def workspace(self, key: str) -> Workspace:
        """The workspace of this key, which stays out of sight if it has to be built now."""
        if key not in self._built:
            self._built[key] = next(e for e in WORKSPACES if e.key == key).build(self._context)
            self.addWidget(self._built[key])
        return self._built[key]

    def show_workspace(self, key: str) -> Workspace:
        """Bring a workspace to the front."""
        workspace = self.workspace(key)
        self.front = key
        self.shown.add(key)
        self.setCurrentWidget(workspace)
        self.switched.emit([entry.key for entry in WORKSPACES].index(key))
        return workspace

    def on_close(self) -> None:
        """Let each workspace save its layout and cancel its jobs, as the window closes."""
        for workspace in self._built.values():
            workspace.on_close()


def kind_of(file: str) -> str:
    """``data``, or a YAML file's type. A YAML file whose type is unclear counts as a protocol."""
    if Path(file).suffix.lower() not in (".yaml", ".yml"):
        return "protocol" if file in bundled("protocol") else "data"
    from labapp.api.design.check import file_type

    try:
        return file_type(Path(file))
    except InputError:
        return "protocol"


def workspace_for(file: str, front: str = "") -> str:
    """The key of the workspace that opens a file: the one in ``front``, or else the first."""
    kind = kind_of(file)
    keys = [entry.key for entry in WORKSPACES if kind in entry.opens]
    return front if front in keys else keys[0]
