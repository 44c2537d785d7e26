"""The samples of a step-wise test as scans, so that the Scans tab can show its logger."""

import math
from collections.abc import Iterator, Mapping

from labapp.domain.dataset import Dataset, Samples, Scan
from labapp.domain.rig import Rig


def step_columns(rig: Rig | None) -> tuple[tuple[str, str], ...]:
    """The (name, unit) of the channels to show. There are none if a second logger has the tab."""
    if rig is None or rig.stepwise is None or any(device.scanned for device in rig.devices):
        return ()
    roles = (rig.deformation, rig.force)
    channels = [c for c in rig.channels if rig.is_stepped(c.name) and c.name not in roles]
    return tuple((c.name, c.unit) for c in sorted(channels, key=lambda c: c.kind == "control"))


def step_scans(part: Dataset, first: int) -> tuple[Scan, ...]:
    """A scan for each sample of a record's part, which begins at the sample ``first``."""
    if part.time is None or part.force is None:
        return ()
    columns = {column.name: column.values for column in part.others}
    rows = zip(part.time.tolist(), part.deformation.tolist(), part.force.tolist(), strict=True)
    return tuple(
        Scan(first + at + 1, time, first + at, deformation, force, _Row(columns, at))
        for at, (time, deformation, force) in enumerate(rows)
    )


class _Row(Mapping[str, float | None]):
    """One sample's values, which are not copied: a test may have many scans of many channels."""

    def __init__(self, columns: Mapping[str, Samples], at: int) -> None:
        self._columns, self._at = columns, at

    def __getitem__(self, name: str) -> float | None:
        value = float(self._columns[name][self._at])
        return value if math.isfinite(value) else None

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)
