"""The input of every figure and report: the data of a test, with the result of its analysis."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from labapp.analysis.result import Result
from labapp.domain.dataset import Dataset, Event
from labapp.report.channels.reversals import Reversals, at_reversals
from labapp.report.figures.traces import CycleSpan, Trace, trace_of
from labapp.wording import _

if TYPE_CHECKING:
    from labapp.mechanics.pier.crack_index import CrackHistory

_MOST_HALF_CYCLES = 1000  # the fibre model is slow, and piers crack long before


@dataclass(frozen=True, eq=False)
class AnalysedTest:
    """A test's data and its analysis. ``label`` replaces the file's name in a legend."""

    dataset: Dataset
    result: Result
    label: str = ""

    @property
    def name(self) -> str:
        """The test's name in a legend: its label, or else the name of its file."""
        return self.label or Path(self.dataset.file).stem

    @property
    def simulated(self) -> bool:
        """Whether the test ran on a simulated rig."""
        return self.dataset.header is not None and self.dataset.header.simulated

    @property
    def is_pier(self) -> bool:
        """Whether the specimen is a pier, whose force and deformation are called lateral."""
        return self.dataset.specimen is not None and self.dataset.specimen.kind == "pier"

    @property
    def is_panel(self) -> bool:
        """Whether the specimen is a shear panel, which has τ and γ in place of σ and ε."""
        return self.dataset.specimen is not None and self.dataset.specimen.kind == "shear-panel"

    @property
    def is_axial(self) -> bool:
        """Whether the force may be a tension and a compression, so that β and ω have a meaning."""
        return not (self.is_pier or self.is_panel)

    @property
    def has_nominal_stiffness(self) -> bool:
        """Whether plastic deformation rests on the specimen's Py/δy, not on a measured slope."""
        return self.dataset.specimen is not None and self.dataset.specimen.stiffness is not None

    @property
    def quantity_names(self) -> tuple[str, str]:
        """What the deformation and the force of this specimen are called, in that order."""
        if self.is_pier:
            return _("Lateral displacement"), _("Lateral force")
        if self.is_panel:
            return _("Shear deformation"), _("Shear force")
        return _("Deformation"), _("Force")

    @property
    def force_symbol(self) -> str:
        """H for the lateral force of a pier, Q for a panel's shear force, and otherwise P."""
        return "H" if self.is_pier else "Q" if self.is_panel else "P"

    @property
    def length_unit(self) -> str | None:
        """The unit of the deformation, which for a data file need not be a length."""
        return self.dataset.deformation_column.unit

    @property
    def force_unit(self) -> str | None:
        """The unit of the force, or None if there is no force or its unit is unknown."""
        return self.dataset.force_column.unit if self.dataset.force_column else None

    @property
    def energy_unit(self) -> str | None:
        """The unit of force times deformation."""
        force, length = self.force_unit, self.length_unit
        return f"{force}·{length}" if force and length else None

    @property
    def stiffness_unit(self) -> str | None:
        """The unit of force over deformation."""
        force, length = self.force_unit, self.length_unit
        return f"{force}/{length}" if force and length else None

    def trace(self, x: str, y: str, cycles: CycleSpan = None) -> Trace:
        """The points with which a figure draws one channel or formula against another."""
        return trace_of(self.dataset, self.result, x, y, cycles)

    def events(self, *codes: str) -> list[Event]:
        """The events with one of these codes, in order."""
        return [event for event in self.dataset.events if event.message.code in codes]

    @cached_property
    def reversals(self) -> Reversals:
        """Every channel at each reversal."""
        return at_reversals(self.dataset, self.result)

    def tips(self) -> NDArray[np.float64]:
        """The deformation at the end of each half cycle. Unloading for a pause does not count."""
        columns, deformation = self.result.columns, self.dataset.deformation
        highs, lows, ends = (
            columns[k] for k in ("deformation_max", "deformation_min", "last_sample")
        )
        unfinished = deformation[ends[-1] if len(ends) else 0 :]
        unfinished = unfinished[np.isfinite(unfinished)]
        if len(ends):
            upwards = abs(deformation[ends[0]] - lows[0]) <= abs(deformation[ends[0]] - highs[0])
        else:
            upwards = (
                bool(len(unfinished))
                and unfinished.max() - unfinished[0] >= unfinished[0] - unfinished.min()
            )
        tips = np.column_stack((highs, lows) if upwards else (lows, highs)).ravel()
        if len(unfinished) and self.result.half_cycles > len(tips):
            tips = np.append(tips, unfinished.max() if upwards else unfinished.min())
        return tips.astype(np.float64)

    @property
    def has_crack_index(self) -> bool:
        """Whether the specimen is a pier with a section, loaded through at least a half cycle."""
        pier = self.dataset.specimen and self.dataset.specimen.pier
        return pier is not None and self.length_unit in ("mm", None) and self.result.half_cycles > 0

    def crack_history(self) -> "CrackHistory":
        """Take the pier's fibre model through the measured tips. Needs ``has_crack_index``."""
        from labapp.mechanics.pier.crack_index import crack_history

        specimen, deformation = self.dataset.specimen, self.dataset.deformation
        assert specimen is not None and specimen.pier is not None
        zero = deformation[np.isfinite(deformation).argmax()] - specimen.earlier.deformation
        tips = self.tips()[:_MOST_HALF_CYCLES] - zero
        return crack_history(specimen.pier, tips, earlier=specimen.earlier)
