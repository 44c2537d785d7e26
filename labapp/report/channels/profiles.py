"""Rows of sensors along a specimen, and their values at chosen peaks."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from labapp.domain.dataset import Dataset, Position, Samples
from labapp.domain.input_errors import Place, refusal
from labapp.domain.quantities import normalised
from labapp.files.positions import sample_columns
from labapp.report.channels.reversals import Reversals
from labapp.wording import Message, _

MOST_PEAKS = 24
_USUAL_CYCLES = 3
_PEAK = re.compile(r"([0-9]{1,9}|last)([+-]?)", re.IGNORECASE)


@dataclass(frozen=True)
class Profile:
    """Channels of one unit in one row, in the order of their ``positions`` (mm)."""

    name: str
    unit: str | None
    channels: tuple[str, ...]
    positions: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Peak:
    """A profile's ``values`` at one peak of a cycle. A dead gauge's is NaN."""

    cycle: int
    positive: bool
    values: Samples

    @property
    def name(self) -> str:
        """The peak's name in a legend."""
        text = _("Cycle {cycle}, +") if self.positive else _("Cycle {cycle}, −")
        return text.format(cycle=self.cycle)


def profiles_from(positions: Sequence[Position], units: Mapping[str, str | None]) -> list[Profile]:
    """Group channels by their row and their unit. A row with no name is called by its channels."""
    rows: dict[tuple[str, str | None], list[Position]] = {}
    for position in positions:
        rows.setdefault((position.profile, units.get(position.channel) or None), []).append(
            position
        )
    names, profiles = [name for name, unit in rows], []
    for (name, unit), row in rows.items():
        channels, along, _names = zip(*sorted(row, key=lambda place: place.along), strict=True)
        title = f"{name} ({unit})" if names.count(name) > 1 and unit else name
        ends = "…".join(dict.fromkeys((channels[0], channels[-1])))
        profiles.append(Profile(title if name else ends, unit, channels, along))
    return profiles


def profiles_of(dataset: Dataset) -> list[Profile]:
    """A test's profiles, also of a long record's channels that have not been read."""
    units = {column.name: column.unit for column in sample_columns(dataset)}
    if header := dataset.header:
        units = {**dict(header.columns), **units, **dict(header.scan_columns)}
    return profiles_from(dataset.positions, units)


def named_profile(dataset: Dataset, name: str) -> Profile:
    """The profile of that name, or the first if the name is empty."""
    if not (profiles := profiles_of(dataset)):
        raise refusal(Message("profile-no-positions"), Place(dataset.file))
    for profile in profiles:
        if normalised(name) in ("", normalised(profile.name)):
            return profile
    known = [profile.name for profile in profiles]
    raise refusal(Message("profile-unknown", name=name, known=known), Place(dataset.file))


def peaks_of(reversals: Reversals, profile: Profile, chosen: str = "") -> list[Peak]:
    """The profile at the peaks that are ``chosen``, such as ``2, 5+, last-``.

    A cycle with no sign means both its peaks. With nothing chosen, the first, the middle and the
    last of the cycles with values are taken.
    """
    columns = [reversals.column(name) for name in profile.channels]
    unknown = np.full(len(reversals.cycles), np.nan)
    table = np.column_stack([column.values if column else unknown for column in columns])
    read = np.isfinite(table).sum(axis=1)
    rows = {peak: row for peak, row in _peak_rows(reversals).items() if read[row]}
    if not (cycles := sorted({cycle for cycle, positive in rows})):
        raise refusal(Message("profile-no-peaks", name=profile.name))
    usual = np.linspace(0, len(cycles) - 1, _USUAL_CYCLES).round().astype(int)
    words = re.sub(r"\s+(?=[+-](?![0-9]))", "", normalised(chosen).replace("−", "-"))
    wanted: dict[tuple[int, bool], None] = {}
    for word in re.findall(r"[^\s,、;]+", words) or [str(cycles[at]) for at in usual]:
        if not (parts := _PEAK.fullmatch(word)):
            raise refusal(Message("profile-peak-unreadable", text=word[:40]))
        sides = [parts[2] == "+"] if parts[2] else [True, False]
        last = max((cycle for cycle, side in rows if side in sides), default=0)
        cycle = int(parts[1]) if parts[1].isdigit() else last
        if not (found := [(cycle, side) for side in sides if (cycle, side) in rows]):
            values = {"text": word, "first": cycles[0], "last": cycles[-1]}
            raise refusal(Message("profile-peak-lacking", name=profile.name, **values))
        wanted |= dict.fromkeys(found)
        if len(wanted) > MOST_PEAKS:
            raise refusal(Message("profile-too-many-peaks", most=MOST_PEAKS))
    return [Peak(cycle, side, table[rows[cycle, side]]) for cycle, side in wanted]


def _peak_rows(reversals: Reversals) -> dict[tuple[int, bool], int]:
    """The row of each cycle's two peaks. Unloading for a pause adds lesser reversals to a cycle."""
    deformation = reversals.column("deformation")
    assert deformation is not None
    order = np.argsort(np.where(reversals.positive, deformation.values, -deformation.values))
    peaks = zip(reversals.cycles[order].tolist(), reversals.positive[order].tolist(), strict=True)
    return dict(zip(peaks, order.tolist(), strict=True))
