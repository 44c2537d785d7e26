"""A structure's computed response to an earthquake, in mm relative to the ground."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from labapp.domain.input_errors import refusal
from labapp.wording import Message

Similitude = float | Literal["yield"]
"""From a structure to a specimen: a factor on lengths, or the ratio of their yield points."""
Progress = Callable[[float], object]
"""Told the fraction done, now and then. It cancels the work by raising."""


@dataclass(frozen=True, eq=False)
class History:
    """One member's response: an oscillator's spring, a pier, or one damper without its support.

    ``deformation`` and ``force`` are at the motion's samples. ``turning_points`` has every
    reversal, and then the last deformation. The force is in kN, except an
    oscillator's, which has no mass of its own and gives it as a fraction of its weight (``g``).
    ``eta`` is the cumulative plastic deformation over δy, ``energy_eta`` the plastic work over
    Py δy (Katayama et al. 2003).
    """

    deformation: NDArray[np.float64]
    force: NDArray[np.float64]
    turning_points: NDArray[np.float64]
    yield_deformation: float | None = None
    eta: float | None = None
    energy_eta: float | None = None
    force_unit: str = "kN"

    def __post_init__(self) -> None:
        # Responses are cached and shared between threads.
        for values in (self.deformation, self.force, self.turning_points):
            values.flags.writeable = False

    @property
    def peak(self) -> float:
        """The greatest deformation either way."""
        return float(np.abs(self.turning_points).max())

    @property
    def ductility(self) -> float | None:
        """The peak over the yield deformation."""
        return self.peak / self.yield_deformation if self.yield_deformation else None


@dataclass(frozen=True)
class StoreyResponse:
    """A storey's greatest drift, and one of its dampers (its frame, if it has none)."""

    peak_drift: float
    drift_angle: float
    member: History
    has_dampers: bool


@dataclass(frozen=True)
class Response:
    """The time histories and peaks of one structure under one ground motion.

    ``periods`` (s) are the elastic ones, longest first; ``dt`` is the histories' step (s).

    A pier also has Ge's crack index at the end, the greatest strain of its base, and the greatest
    mean compressive strain there over the ultimate strain.
    """

    periods: tuple[float, ...]
    dt: float
    members: tuple[History, ...]
    storeys: tuple[StoreyResponse, ...] = ()
    crack_index: float | None = None
    peak_base_strain: float | None = None
    warnings: tuple[Message, ...] = ()
    buckling_ratio: float | None = None

    def chosen_storey(self, storey: int | None = None) -> int | None:
        """The storey asked for, from 1, or else that whose damper works hardest.

        None for a structure that has no storeys.
        """
        if storey is not None and not self.storeys:
            raise refusal(Message("storey-not-frame"))
        if storey is not None and not 1 <= storey <= len(self.storeys):
            raise refusal(Message("storey-unknown", storey=storey, storeys=len(self.storeys)))
        if storey is not None or not self.storeys:
            return storey
        work = [
            (one.has_dampers, round(one.member.energy_eta or 0, 3), one.member.ductility or 0)
            for one in self.storeys
        ]
        return work.index(max(work)) + 1

    def member(self, storey: int | None = None) -> History:
        """The history that a specimen would repeat."""
        return self.members[(self.chosen_storey(storey) or 1) - 1]
