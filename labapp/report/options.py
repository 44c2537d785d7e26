"""What a lab chooses about a report. This module imports no drawing library."""

from collections.abc import Collection
from dataclasses import dataclass, field

from labapp.domain.input_errors import refusal
from labapp.files.lab_details import LabDetails
from labapp.wording import N_, NC_, Message

REPORT_ENDINGS = (".pdf", ".docx", ".html", ".htm")
OPTIONAL_SECTIONS = {
    "specimen": N_("Specimen"),
    "setup": N_("Set-up and sensors"),
    "loading": NC_("heading", "Loading"),
    "results": N_("Results"),
    "cycles": N_("Table of cycles"),
    "scans": N_("Scans"),
    "profiles": N_("Profiles along the specimen"),
    "cracks": N_("Cracks"),
    "buckling": N_("Local buckling"),
    "log": N_("Log of the test"),
    "photos": N_("Photos"),
    "data": N_("Data and settings"),
    "methods": N_("Methods"),
}
"""The headings of the sections that can be left out, by their names.

The requirements, the remarks on the results and the corrections are not among them, because a
reader could misjudge the test without those.
"""
LONGEST_LAB, LONGEST_NUMBER = 200, 60


@dataclass(frozen=True)
class ReportOptions:
    """A report's letterhead and number, and the names of the sections to ``leave_out``.

    ``language`` is a code such as ``ja``; None is the language in use. ``peaks`` are those at
    which the profiles are drawn, such as ``2, 5+``.
    """

    lab: LabDetails = field(default_factory=LabDetails)
    number: str = ""
    leave_out: Collection[str] = ()
    language: str | None = None
    peaks: str = ""

    def check(self) -> None:
        """Refuse a section that cannot be left out, or a text too long for the letterhead."""
        for name in self.leave_out:
            if name not in OPTIONAL_SECTIONS:
                names = list(OPTIONAL_SECTIONS)
                raise refusal(Message("report-section-unknown", name=name, names=names))
        if len(self.lab.name) > LONGEST_LAB:
            raise refusal(Message("report-lab-long", limit=LONGEST_LAB))
        if len(self.number) > LONGEST_NUMBER:
            raise refusal(Message("report-number-long", limit=LONGEST_NUMBER))
