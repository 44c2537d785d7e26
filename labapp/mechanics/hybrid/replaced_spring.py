"""Compares the specimen with the spring that it replaces, as an analysis has recorded that."""

from typing import NamedTuple

import numpy as np

from labapp.mechanics.dynamics.newmark import Array

_ELASTIC = 0.25  # of the greatest force, up to which the spring is taken as elastic
_YIELDED = 0.1  # of the greatest force so far, by which a yielded spring leaves its elastic line


class ReplacedSpring(NamedTuple):
    """A spring's initial stiffness and yield force. Unless it has ``yielded``, it is stronger."""

    stiffness: float
    strength: float
    yielded: bool

    def in_units(self, length: float, force: float) -> "ReplacedSpring":
        """The same spring in mm and kN, if its own units are so many of those."""
        return ReplacedSpring(self.stiffness * force / length, self.strength * force, self.yielded)

    def difference(self, stiffness: float, strength: float) -> float:
        """The greatest factor, from 1, by which a specimen's values and these differ."""
        ratios = [self.stiffness / stiffness, stiffness / self.stiffness, self.strength / strength]
        return max(*ratios, strength / self.strength if self.yielded else 1.0)


def replaced_spring(deformation: Array, force: Array) -> ReplacedSpring | None:
    """Find the spring from a history that begins unloaded. None if it has no stiffness."""
    greatest = np.maximum.accumulate(np.abs(force))
    elastic = int(np.searchsorted(greatest, _ELASTIC * greatest[-1])) + 1
    with np.errstate(all="ignore"):
        first = deformation[:elastic]
        stiffness = float(first @ force[:elastic] / (first @ first))
        away = np.abs(force - stiffness * deformation) > _YIELDED * greatest
    if not 0 < abs(stiffness) < np.inf:
        return None
    yielded = np.flatnonzero(away[elastic:])
    strength = greatest[elastic + yielded[0] if len(yielded) else -1]
    return ReplacedSpring(abs(stiffness), float(strength), bool(len(yielded)))
