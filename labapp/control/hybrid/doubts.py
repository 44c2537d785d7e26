"""What the checks of an OpenSees analysis have found, until the runner has acted on it."""

from dataclasses import dataclass, field

from labapp.wording import Message


@dataclass
class Doubts:
    """The ``warnings`` for the log, and the one among them for which the rig is to ``hold``."""

    warnings: list[Message] = field(default_factory=list)
    hold: Message | None = None

    def add(self, warning: Message, holds: bool = False) -> None:
        """Note a warning. Of two that hold at the same target, the first is the cause."""
        self.warnings.append(warning)
        if holds:
            self.hold = self.hold or warning
