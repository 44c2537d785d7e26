"""Predicts the force and the stroke that a plan needs, from a model of the specimen."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from labapp.domain.rig import Rig
from labapp.planning.expansion import Expansion

Array = NDArray[np.floating[Any]]
_POINTS = 24
_MOST_SAMPLES = 500_000


@dataclass(frozen=True)
class Demands:
    """Predicted loops (mm, kN) of an undamaged specimen, and each excursion's extreme forces."""

    deformation: Array
    force: Array
    least: Array
    greatest: Array

    def strokes(self, expansion: Expansion, rig: Rig) -> tuple[Array, Array]:
        """Return each excursion's least and greatest stroke (mm), for the worst frame and slack."""
        targets = np.asarray(expansion.targets)
        low = targets + np.minimum(self.least, 0) / rig.frame_stiffness - rig.slack
        high = targets + np.maximum(self.greatest, 0) / rig.frame_stiffness + rig.slack
        return low, high


def predict_demands(expansion: Expansion) -> Demands | None:
    """Run the specimen's model through the plan. None if the specimen has no yield point.

    It is None too if no target is known, as when OpenSees leads.
    """
    specimen = expansion.specimen
    if specimen is None or specimen.stiffness is None or not expansion.tips:
        return None
    from labapp.mechanics.specimen.models import predict

    tips = len(expansion.deformations)
    points = min(_POINTS, max(3, _MOST_SAMPLES // tips))
    deformation, force = predict(specimen, expansion.deformations, points)
    excursions = force[1:].reshape(tips, points)
    # The first samples of an excursion still carry the load of the one before.
    forward = np.diff(expansion.deformations, prepend=0.0) > 0
    least = np.where(forward, excursions[:, -1], excursions.min(axis=1))
    greatest = np.where(forward, excursions.max(axis=1), excursions[:, -1])
    return Demands(deformation, force, least, greatest)
