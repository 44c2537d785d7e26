"""The name by which the page and the notifications call a test."""

from pathlib import Path

from labapp.domain.dataset import RecordHeader
from labapp.wording import of_file

_LONGEST = 120  # characters


def name_of_test(header: RecordHeader | None, record: Path) -> str:
    """The test's ID and its protocol's name, or the rig's if it is only monitored. One line."""
    if header is None:
        return record.name
    name, fields = (
        (header.plan.name, header.plan.test) if header.plan else (header.rig_name, header.test)
    )
    return " ".join(f"{fields.get('id', '')} {of_file(name)}".split())[:_LONGEST]
