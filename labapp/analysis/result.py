"""What the analyser returns: ``Result`` for a whole test, ``Progress`` for a live one."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from labapp.analysis.acceptance import Check, Requirement, Verdict
from labapp.analysis.acceptance.verdict import checks_of
from labapp.analysis.curves import Side
from labapp.analysis.cycles import CYCLE_KEYS, Columns, Cycle, cycle_rows, cycle_values
from labapp.analysis.damage import Values
from labapp.analysis.load_drop import LoadDrop
from labapp.wording import Message


@dataclass(frozen=True)
class Extent:
    """The least and greatest reading of a channel; None if it has none."""

    min: float | None
    max: float | None


@dataclass(frozen=True)
class Progress:
    """The running totals of a test under way, in mm, kN and kN·mm. None means unknown.

    ``cycle`` is the number of the cycle under way, from 1, and ``beta`` is the latest cycle's.
    ``load_drop`` is the drop from which the load has not recovered, even if it is not yet sure
    enough to end the test.
    """

    samples: int
    half_cycles: int
    cycle: int
    finished_cycles: int
    miner: float | None
    beta: float | None
    beta_max: float | None
    omega: float | None
    energy: float | None
    cumulative_plastic_deformation: float | None
    cumulative_plastic_strain: float | None
    cumulative_ductility: float | None
    energy_ratio: float | None
    load_drop: LoadDrop | None


@dataclass(frozen=True, eq=False)
class Result:
    """The measures of a test, in mm, kN and kN·mm. A measure that is not known is None.

    docs/explanation/methods.md defines them.
    ``columns`` holds the table of cycles as arrays, with NaN for unknown. ``lacking`` says, by a
    measure's name, why it is missing. ``stiffness`` is the K used for plastic deformation, and
    ``constant_range`` the range of deformation at which ``cycles_to_failure`` was counted, or
    ``cycles_survived`` for a test that was stopped unbroken.
    ``specimen_limits`` are the limits that come with the specimen, and are no part of ``verdict``.
    """

    samples: int
    gate: float
    deformation: Extent
    force: Extent | None
    half_cycles: int
    energy: float | None
    beta_max: float | None
    omega: float | None
    load_drop: LoadDrop | None
    cycles_to_failure: int | None
    cycles_survived: int | None
    constant_range: float | None
    damage: Mapping[str, float | None]
    stiffness: float | None
    cumulative_plastic_deformation: float | None
    cumulative_plastic_strain: float | None
    cumulative_ductility: float | None
    energy_ratio: float | None
    positive: Side | None
    negative: Side | None
    verdict: Verdict
    specimen_limits: tuple[Requirement, ...]
    warnings: tuple[Message, ...]
    lacking: Mapping[str, Message]
    columns: Columns = field(repr=False)
    reversal_samples: NDArray[np.int64] = field(repr=False)
    ranges: Values = field(repr=False)
    counts: Values = field(repr=False)

    @property
    def miner(self) -> float | None:
        """The Miner sum on total strain, by the specimen's fatigue curve."""
        return self.damage["miner"]

    @property
    def checks(self) -> tuple[Check, ...]:
        """The verdict's requirements that have a limit, and then the specimen's own limits."""
        return checks_of((*self.verdict.rows, *self.specimen_limits))

    @cached_property
    def reversals(self) -> list[int]:
        """Sample numbers of the turning points, without the record's two ends."""
        return self.reversal_samples.tolist()  # type: ignore[no-any-return]

    @cached_property
    def rainflow(self) -> list[tuple[float, float]]:
        """The rainflow count, as (range, count) by rising range. Equal ranges are merged."""
        ranges, places = np.unique(self.ranges, return_inverse=True)
        counts = np.bincount(places, self.counts, len(ranges))
        return list(zip(ranges.tolist(), counts.tolist(), strict=True))

    @cached_property
    def cycles(self) -> list[Cycle]:
        """The measures of each cycle."""
        return cycle_rows(self.columns)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and self.to_dict() == other.to_dict()

    def to_dict(self) -> dict[str, Any]:
        """Return the object that ``labapp analyze --json`` prints."""
        drop = self.load_drop
        rows = zip(*cycle_values(self.columns), strict=True)
        return {
            "samples": self.samples,
            "deformation": {"name": "deformation", "unit": "mm", **vars(self.deformation)},
            "force": self.force and {"name": "force", "unit": "kN", **vars(self.force)},
            "gate": self.gate,
            "reversals": list(self.reversals),
            "half_cycles": self.half_cycles,
            "rainflow": list(map(list, self.rainflow)),
            "cycles": [dict(zip(CYCLE_KEYS, row, strict=False)) for row in rows],
            **{name: _number(getattr(self, name)) for name in _MEASURES},
            "load_drop": drop
            and {"sample": drop.sample, "direction": drop.direction, "cycle": drop.cycle},
            "cycles_to_failure": self.cycles_to_failure,
            "damage": {name: _number(value) for name, value in self.damage.items()},
            "curves": {
                "positive": self.positive and self.positive.to_dict(),
                "negative": self.negative and self.negative.to_dict(),
            },
            "checks": [check.to_dict() for check in self.checks],
            "verdict": self.verdict.to_dict(),
            "specimen_limits": [row.to_dict() for row in self.specimen_limits],
            "warnings": [str(warning) for warning in self.warnings],
        }


_MEASURES = (
    "energy",
    "beta_max",
    "omega",
    "stiffness",
    "cumulative_plastic_deformation",
    "cumulative_plastic_strain",
    "cumulative_ductility",
    "energy_ratio",
)


def _number(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None
