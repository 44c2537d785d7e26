"""A test's samples, events and scans, from a record or from another program's file."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from labapp.domain.amendment import AddedNote, AddedPhoto, Amendment, Correction
from labapp.domain.earthquake.hybrid_response import HybridResponse, HybridRun, hybrid_runs
from labapp.domain.limits import DEFAULT_LOAD_DROP
from labapp.domain.plan import Plan
from labapp.domain.protocol import NO_ACCEPTANCE
from labapp.domain.specimen import Specimen
from labapp.wording import Message

Samples = NDArray[np.floating[Any]]
Level = Literal["info", "command", "note", "warning", "alarm"]
Mark = Literal["open", "over-range", "no-value", "no-answer", "no-zero", "dropped"]
"""Why a channel has no value in a scan."""
DOUBTS_OF_ROWS = frozenset(
    {
        *("rows-with-gaps", "follow-cut-line", "follow-fresh-file", "follow-time-went-back"),
        *("follow-other-header", "table-other-header", "table-other-acquisition"),
        *("table-setting-rows", "table-comma-doubtful", "table-header-short"),
    }
)
"""The codes of a followed file's events that bear on the results, and so are warnings of these."""


@dataclass(frozen=True)
class Column:
    """One channel's samples. ``unit`` is None where the file gave none."""

    name: str
    unit: str | None
    values: Samples


@dataclass(frozen=True)
class Event:
    """An entry of the event log, with the test's time (s), deformation (mm) and force (kN).

    ``when`` is the local date and time of day in ISO 8601; it is empty in older records.
    """

    time: float
    sample: int
    level: Level
    message: Message
    cycle: int = 0
    deformation: float | None = None
    force: float | None = None
    when: str = field(default="", compare=False)


@dataclass(frozen=True)
class Scan:
    """One numbered scan of the slow loggers.

    ``values`` holds None for a dead channel, and ``marks`` says why. Older records have no marks.
    """

    number: int
    time: float
    sample: int
    deformation: float
    force: float
    values: Mapping[str, float | None]
    marks: Mapping[str, Mark] = field(default_factory=dict)

    def mark(self, name: str) -> Mark | None:
        """Why a channel has no value in this scan; None if it has one."""
        return None if self.values.get(name) is not None else self.marks.get(name, "no-value")


def dead_gauge(name: str, mark: Mark) -> Message:
    """A channel's name with its mark, as in "sg1 (over range)"."""
    return Message("dead-gauge", channel=name, mark=Message(f"mark-{mark}"))


class Position(NamedTuple):
    """Where a channel is along the specimen, in mm, and the name of its row of sensors."""

    channel: str
    along: float
    profile: str = ""


@dataclass(frozen=True)
class RecordHeader:
    """A record's first block: its protocol, specimen, rig, columns and settings.

    ``columns`` are (name, unit) after time; the first two are deformation and force. ``sensors``
    has a row for each measured channel: channel, device, driver, input, unit, calibration,
    serial, calibrated, and more for a sensor of the library. ``plan`` is None for a test that was
    only monitored; ``test`` then holds the fields that a plan would.
    """

    program: str
    started: str
    simulated: bool
    rig_name: str
    columns: tuple[tuple[str, str], ...]
    gate: float
    load_drop: float
    plan: Plan | None = None
    protocol_text: str = ""
    specimen_text: str = ""
    rig_text: str = ""
    rig_file: str = ""
    sensors: tuple[Mapping[str, str], ...] = ()
    scan_columns: tuple[tuple[str, str], ...] = ()
    seed: int | None = None
    test: Mapping[str, str] = field(default_factory=dict)
    positions: tuple[Position, ...] = ()
    followed: bool = False
    """Whether the samples are the rows of another program's file, and are analysed as such."""
    gate_is_provisional: bool = False
    """Whether ``gate`` only serves the live display, and an analysis estimates its own."""


@dataclass(frozen=True)
class DropByHand:
    """The engineer's own verdict: the load drop's sample and its readings, or None for no drop."""

    sample: int | None = None
    deformation: float = 0.0
    force: float = 0.0


@dataclass(frozen=True)
class Dataset:
    """Samples ready for the analyser, with the settings that belong to them.

    ``gate`` is None where it must be estimated. ``verdict`` is the JSON of ``labapp run`` as it
    stood live, for a record whose test was ended in order. ``changed_plan`` is the plan as last
    changed during the test; the header keeps the first. Likewise ``specimen`` is the one last
    corrected by the ``amendments``, and the header keeps the first. ``acceptance`` names the
    criteria that the test is judged by. ``positions`` come from the rig or the import file.
    ``responses`` are the time steps of hybrid steps, in the pieces in which they were recorded.
    """

    file: str
    deformation_column: Column
    force_column: Column | None
    time: Samples | None = None
    others: tuple[Column, ...] = ()
    specimen: Specimen | None = None
    gate: float | None = None
    load_drop: float = DEFAULT_LOAD_DROP
    warnings: tuple[Message, ...] = ()
    events: tuple[Event, ...] = ()
    scans: tuple[Scan, ...] = ()
    header: RecordHeader | None = None
    changed_plan: Plan | None = field(default=None, repr=False)
    verdict: Mapping[str, Any] | None = field(default=None, repr=False)
    amendments: tuple[Amendment, ...] = field(default=(), repr=False)
    acceptance: str = NO_ACCEPTANCE
    drop_by_hand: DropByHand | None = None
    responses: tuple[HybridResponse, ...] = field(default=(), repr=False)
    positions: tuple[Position, ...] = ()

    @property
    def deformation(self) -> Samples:
        """Deformation, in mm if the file gave a length."""
        return self.deformation_column.values

    @property
    def force(self) -> Samples | None:
        """Force, in kN if the file gave a force; None for a file with one column."""
        return None if self.force_column is None else self.force_column.values

    @property
    def hybrid_runs(self) -> list[HybridRun]:
        """Each hybrid step that was begun, with all its time steps."""
        first = self.header.plan if self.header else None
        return hybrid_runs((self.changed_plan, first), self.responses)

    @property
    def test_fields(self) -> dict[str, str]:
        """The test's fields, such as ``id`` and ``operator``, as last corrected, without blanks."""
        first = (self.header.plan or self.header).test if self.header else {}
        changed = {change.key: change.new for change in self.corrections if change.what == "test"}
        return {key: text for key, text in {**first, **changed}.items() if text}

    @property
    def conclusion(self) -> str:
        """The conclusion as last written; empty if there is none."""
        changes = (change for added in self.amendments for change in added.changes)
        return ["", *(change.new for change in changes if change.what == "conclusion")][-1]

    @property
    def corrected_specimen_text(self) -> str:
        """The YAML of the specimen as last corrected; empty if it never was."""
        return ["", *filter(None, (added.specimen_text for added in self.amendments))][-1]

    @property
    def added_notes(self) -> list[AddedNote]:
        """The notes added after the test, oldest first. Those made during it are ``events``."""
        return [note for added in self.amendments for note in added.notes]

    @property
    def added_photos(self) -> list[AddedPhoto]:
        """The photos added after the test, oldest first."""
        return [photo for added in self.amendments for photo in added.photos]

    @property
    def corrections(self) -> list[Correction]:
        """Every value changed after the test, oldest first. A first conclusion is not one."""
        changes = (change for added in self.amendments for change in added.changes)
        return [change for change in changes if change.old or change.what != "conclusion"]
