"""Loads a protocol, and predicts what it will do before anything moves."""

import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from labapp.domain.earthquake.response import Progress
from labapp.domain.input_errors import InputError, Place, refusal
from labapp.domain.plan import Plan
from labapp.domain.protocol import ProtocolDefinition
from labapp.domain.rig import Rig
from labapp.files.bundled import locate
from labapp.files.protocol.reader import SpecimenChoice, read_protocol
from labapp.files.yaml.values import Document
from labapp.planning.expansion import Expansion, expand
from labapp.planning.preview import Preview
from labapp.wording import Message

__all__ = ["Preview", "Protocol", "load_protocol", "parse_protocol", "preview"]


@dataclass(frozen=True)
class Protocol(ProtocolDefinition):
    """A valid protocol. ``plan`` also checks it against the limits."""

    def targets(self) -> list[float]:
        """Every turning point in mm. An open-ended step is listed up to its predicted failure."""
        return list(self.expansion().targets)

    def plan(self, rig: Rig | None = None) -> Plan:
        """Return the plan, in the control channel's mm. Raises if it exceeds any limit."""
        return preview(self, rig).plan

    def expansion(self, rig: Rig | None = None) -> Expansion:
        """The plan and its route, not yet checked against any limit."""
        if rig and rig.steers_by_sway and self.specimen and self.specimen.angle:
            return expand(self, 1 / self.specimen.deformation_per_sway)
        return self._direct

    @cached_property
    def _direct(self) -> Expansion:
        return expand(self)


def load_protocol(
    name_or_path: str | os.PathLike[str], specimen: SpecimenChoice = None
) -> Protocol:
    """The protocol in a file, or the bundled one of that name.

    ``specimen`` (a Specimen, a path or a bundled name) replaces the protocol's own.
    """
    return _protocol(Document.read(locate("protocol", name_or_path)), specimen)


def parse_protocol(
    text: str,
    file: str,
    folder: Path | None = None,
    specimen: SpecimenChoice = None,
    progress: Progress | None = None,
) -> Protocol:
    """Read a protocol from YAML text. ``file`` names it in messages.

    Its paths start from ``folder``. ``progress`` follows the computation of each ``response`` step.
    """
    return _protocol(Document(text, file, folder), specimen, progress)


def preview(protocol: Protocol, rig: Rig | None = None, *, refuse: bool = True) -> Preview:
    """Predict what a protocol will ask of its specimen, and of a rig.

    A plan beyond a limit is refused. An editor that shows it all the same passes ``refuse=False``
    and lists ``Preview.faults``.
    """
    if rig and rig.followed:
        never = Message("follow-never-steers", device=rig.followed.name)
        raise refusal(never, Place(rig.file, rig.lines.get("devices")))
    found = Preview(protocol, protocol.expansion(rig), rig)
    if refuse and found.faults:
        raise InputError(*found.faults)
    return found


def _protocol(
    document: Document, specimen: SpecimenChoice, progress: Progress | None = None
) -> Protocol:
    protocol = Protocol(**vars(read_protocol(document, specimen, progress)))
    protocol.expansion()  # a step that cannot be expanded is a problem of the file
    return protocol
