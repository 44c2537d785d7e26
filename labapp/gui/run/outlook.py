"""What the chosen test will do, worked out away from the window's thread."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from labapp.api.history import after_record, load_protocol_after
from labapp.api.protocols import Preview, preview
from labapp.domain.faults import Fault, InputError
from labapp.domain.rig import Rig
from labapp.domain.specimen import Specimen
from labapp.files.rig_file import load_rig
from labapp.files.specimen_file import load_specimen
from labapp.gui.jobs import Report
from labapp.gui.traces.course import Course
from labapp.gui.traces.thinning import Loops, Rows


@dataclass(frozen=True)
class Choice:
    """Bundled names or paths. With no protocol, the test is only monitored.

    ``after`` is the record of the last test on the same specimen.
    """

    protocol: str | None
    specimen: str | None
    rig: str
    after: Path | None = None


@dataclass(frozen=True, eq=False)
class Outlook:
    """A test may start only without ``faults``. ``loops`` are thinned (deformation, force)."""

    choice: Choice
    rig: Rig | None
    specimen: Specimen | None
    faults: tuple[Fault, ...]
    preview: Preview | None = None
    course: Course | None = None
    loops: Rows | None = None


def look_ahead(choice: Choice, report: Report) -> Outlook:
    """Read the files, and find every fault at once."""
    faults: list[Fault] = []
    rig = specimen = found = None
    try:
        rig = load_rig(choice.rig)
    except InputError as error:
        faults += error.faults
    try:
        if choice.protocol is not None:
            protocol = load_protocol_after(choice.protocol, choice.specimen, choice.after)
            found = preview(protocol, rig, refuse=False)
            specimen = found.specimen
            report(0.3)
            faults += found.faults
        else:
            specimen = load_specimen(choice.specimen) if choice.specimen else None
            specimen = after_record(specimen, choice.after) if choice.after else specimen
    except InputError as error:
        return Outlook(choice, rig, specimen, (*faults, *error.faults))
    if found is None:
        return Outlook(choice, rig, specimen, tuple(faults))
    report(0.7)
    found.to_dict()  # a preview works each figure out when first asked, and that must be here
    course = Course.of(found.plan, specimen)
    return Outlook(choice, rig, specimen, tuple(faults), found, course, _thinned_loops(found))


def _thinned_loops(found: Preview) -> Rows | None:
    predicted = found.loops()
    if predicted is None:
        return None
    rows, loops = np.column_stack(predicted).astype(np.float64), Loops(2)
    size = max(200, len(rows) // 2000)
    for start in range(0, len(rows), size):
        loops.extend(rows[start : start + size])
        loops.finish_cycle()
    return loops.history
