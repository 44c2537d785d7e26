"""The text of the rig file that is being edited."""

from typing import cast

from PySide6.QtCore import QObject

from labapp.api.design.preview import DraftType
from labapp.api.rig_setup.entries import set_value
from labapp.api.rig_setup.partial_rig import PartialRig, read_partial_rig
from labapp.files.yaml.spans import Route
from labapp.gui.design.draft import Draft


class RigDraft(Draft):
    """A ``Draft`` of a rig file, which also keeps what could be read from its text."""

    def __init__(self, parent: QObject) -> None:
        # A draft uses its kind only to stamp the file.
        super().__init__(cast(DraftType, "rig"), parent)
        self._read: tuple[object, PartialRig] = (None, PartialRig())

    @property
    def partial_rig(self) -> PartialRig:
        """The text as far as it can be read."""
        if self._read[0] != (source := (self.text, self.path)):
            self._read = (source, read_partial_rig(self.text, folder=self.snapshot.folder))
        return self._read[1]

    def read_again(self) -> None:
        """Read the text anew, because a file that it names may have changed."""
        self._read = (None, PartialRig())

    def set(self, route: Route, value: str) -> None:
        """Set one value. An empty value removes its key."""
        self.edit(lambda text: set_value(text, route, value))
