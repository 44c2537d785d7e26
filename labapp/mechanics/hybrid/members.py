"""The computed members of a hybrid test. They run as plain Python, so nothing is ever compiled."""

from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np

from labapp.domain.earthquake.hybrid import Member
from labapp.mechanics.dynamics.dampers import try_drift
from labapp.mechanics.dynamics.springs import SPRING_RECORD, at_rest, commit
from labapp.mechanics.specimen.kernel import SLIDER_ENDS

_FIELDS = SPRING_RECORD.names or ()
_SOFTENED = 0.9  # of the initial stiffness
_NEAR = 0.6  # of the yield force


class MemberState:
    """One member as it deforms. ``deformation`` is its own, without its support's, in mm.

    ``may_yield`` says that it was yielding at the last step, or was not far from that.
    """

    def __init__(self, member: Member) -> None:
        self.may_yield = False
        self._softened = _SOFTENED * member.stiffness
        values = np.nan_to_num(at_rest([member.spring])[0].tolist()).tolist()  # JSON has no inf
        # Python reads an object's attributes many times faster than a record's fields.
        self._spring = SimpleNamespace(**dict(zip(_FIELDS, values, strict=True)))
        self._support = member.support
        self._model: Any = None
        if member.law:
            parts = (member.law, member.state, member.state)
            self._model = tuple(np.array(part, dtype=np.float64).data for part in parts)

    @property
    def deformation(self) -> float:
        """The last deformation, without the support's."""
        return float(self._spring.deformation)

    def deform(self, drift: float) -> float:
        """Go on to this deformation of the member and its support, and return the force."""
        force, tangent, own = try_drift(self._spring, self._model, self._support, drift)
        commit(self._spring, own, force)
        self.may_yield = tangent < self._softened or abs(force) > _NEAR * self._spring.strength
        if self._model is not None:
            self._model[1][:SLIDER_ENDS] = self._model[2][:SLIDER_ENDS]
        return float(force)

    def state(self) -> list[float]:
        """Everything that the member remembers."""
        own = [float(value) for value in vars(self._spring).values()]
        return own + (self._model[1][:SLIDER_ENDS].tolist() if self._model else [])

    def restore(self, state: Sequence[float]) -> None:
        """The inverse of ``state``."""
        vars(self._spring).update(zip(_FIELDS, state, strict=False))
        if self._model is not None:
            self._model[1][:SLIDER_ENDS] = np.array(state[len(_FIELDS) :], dtype=np.float64).data
