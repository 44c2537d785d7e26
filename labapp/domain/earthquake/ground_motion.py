"""Ground motions: acceleration in m/s², taken as straight lines between samples."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from labapp.domain.input_errors import refusal
from labapp.domain.quantities import GRAVITY, Dimension
from labapp.wording import Message

Component = Literal["NS", "EW", "UD"]
VELOCITY = Dimension("50 cm/s", {"m/s": 1.0, "cm/s": 0.01, "kine": 0.01, "in/s": 0.0254})

SHORTEST_STEP, LONGEST_STEP = 1e-5, 1.0  # s
MOST_SAMPLES = 5_000_000
STRONGEST = 1e6  # m/s²
QUIET_GAP = 30.0  # s: at 2 % damping, a sway of 1 s period falls to a fortieth
_SUSPECT = 4.5 * GRAVITY  # about the strongest shaking ever recorded


@dataclass(frozen=True)
class MotionOptions:
    """The settings that a user gives for a ground-motion file. ``dt`` is in s."""

    unit: str | None = None
    dt: float | None = None
    component: str | None = None
    encoding: str | None = None
    column: str | None = None


@dataclass(frozen=True)
class Scaling:
    """A factor, a PGA (m/s²) or a PGV (m/s) to scale a motion by or to: at most one."""

    factor: float | None = None
    pga: float | None = None
    pgv: float | None = None

    def check(self) -> float | None:
        """Return the one size that is given, if any. Refuse a size that no motion can take."""
        given = [size for size in (self.factor, self.pga, self.pgv) if size is not None]
        if len(given) > 1:
            raise refusal(Message("scaling-twice"))
        for size in given:
            if not math.isfinite(size) or size == 0 or (size < 0 and self.factor is None):
                raise refusal(Message("scaling-invalid", value=size))
        return given[0] if given else None


@dataclass(frozen=True, eq=False)
class Motion:
    """One component of a ground motion. ``scale`` is the factor already applied to it."""

    name: str
    acceleration: NDArray[np.float64]
    dt: float
    scale: float = 1.0
    warnings: tuple[Message, ...] = ()

    def __post_init__(self) -> None:
        # Motions are cached and shared between threads, so none may change once it is made.
        frozen = np.array(self.acceleration, dtype=np.float64)
        frozen.flags.writeable = False
        object.__setattr__(self, "acceleration", frozen)

    @property
    def samples(self) -> int:
        """The number of values."""
        return len(self.acceleration)

    @property
    def duration(self) -> float:
        """Seconds from the first sample to the last."""
        return (self.samples - 1) * self.dt

    @property
    def time(self) -> NDArray[np.float64]:
        """The time of each sample, in s from the first."""
        return np.arange(self.samples, dtype=np.float64) * self.dt

    @cached_property
    def velocity(self) -> NDArray[np.float64]:
        """The trapezoidal integral from rest, unfiltered, in m/s."""
        steps = (self.acceleration[1:] + self.acceleration[:-1]) * (self.dt / 2)
        return np.concatenate([[0.0], np.cumsum(steps)])

    @property
    def pga(self) -> float:
        """Peak ground acceleration, in m/s²."""
        return float(np.abs(self.acceleration).max())

    @property
    def pgv(self) -> float:
        """Peak ground velocity, in m/s."""
        return float(np.abs(self.velocity).max())

    @property
    def drifts(self) -> bool:
        """Whether the velocity strays so far from zero that the PGV is in doubt."""
        stray = max(abs(self.velocity[-1]) / 2, abs(self.velocity.mean()))
        return bool(stray > 0.1 * self.pgv)

    @cached_property
    def fingerprint(self) -> tuple[bytes, float]:
        """A key for caches, which is equal for motions with equal values."""
        return hashlib.sha256(self.acceleration.tobytes()).digest(), self.dt

    def scaled(self, scaling: Scaling) -> "Motion":
        """The motion multiplied as ``scaling`` asks."""
        factor = self._factor(scaling)
        if factor == 1:
            return self
        if not abs(factor) * self.pga <= STRONGEST:
            raise refusal(Message("motion-too-strong", most=STRONGEST))
        warnings = self.warnings
        if scaling.pgv is not None and self.drifts:
            warnings += (Message("motion-drifts", name=self.name),)
        stronger = self.acceleration * factor
        return replace(self, acceleration=stronger, scale=self.scale * factor, warnings=warnings)

    def all_warnings(self) -> tuple[Message, ...]:
        """``warnings``, and one more if the motion is too strong to be believed."""
        if self.pga <= _SUSPECT:
            return self.warnings
        return (*self.warnings, Message("motion-suspect", pga=self.pga / GRAVITY))

    def _factor(self, scaling: Scaling) -> float:
        size = scaling.check()
        if size is None:
            return 1.0
        if scaling.factor is not None:
            return size
        present = self.pgv if scaling.pga is None else self.pga
        if present == 0:
            raise refusal(Message("scaling-still", name=self.name))
        return size / present


def chain(motions: Sequence[Motion], gap: float = QUIET_GAP) -> Motion:
    """A main shock and its aftershocks as one motion, with ``gap`` seconds of rest between."""
    if not 0 <= gap <= 3600:
        raise refusal(Message("gap-invalid", value=gap))
    if len(motions) == 1:
        return motions[0]
    dt = _common_step([motion.dt for motion in motions])
    if sum(motion.duration + gap for motion in motions) / dt > MOST_SAMPLES:
        raise refusal(Message("motion-too-long", most=MOST_SAMPLES))
    parts: list[NDArray[np.float64]] = []
    for motion in motions:
        times = np.arange(round(motion.duration / dt) + 1) * dt
        parts += [np.interp(times, motion.time, motion.acceleration), np.zeros(round(gap / dt))]
    return Motion(
        name=" + ".join(_label(motion) for motion in motions),
        acceleration=np.concatenate(parts[:-1]),
        dt=dt,
        warnings=tuple(dict.fromkeys(w for motion in motions for w in motion.warnings)),
    )


def _label(motion: Motion) -> str:
    return motion.name if motion.scale == 1 else f"{motion.name} × {motion.scale:.4g}"


def _common_step(steps: Sequence[float]) -> float:
    """A step that divides all, so that no sample is lost; failing that, a fine one."""
    for parts in range(1, 11):
        dt = min(steps) / parts
        if all(abs(step / dt - round(step / dt)) < 1e-9 for step in steps):
            break
    return dt
