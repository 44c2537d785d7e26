"""The parameters that a fit looks for, with their first guesses and their bounds."""

import math
from dataclasses import dataclass

from labapp.domain.hysteresis import Friction, Hardening, Hysteresis, Law, StrengthLoss
from labapp.domain.specimen import Specimen

MOST_GAIN = 3.0
"""The most that one hardening term may add, in Py."""

_LEAST_GAIN, _IDLE_GAIN = 1e-5, 0.005  # under the second, a term's rate has no effect to speak of
_MOST_SLOPE = 0.95  # of the elastic stiffness
_NEAR_BOUND = 0.01  # the solver stays just inside its bounds
_GROWTH_UNIT = 10.0  # makes a step in the growth of friction count like one in the others
_KINEMATIC = ("kinematic.1", "kinematic.2", "kinematic.3")
_ISOTROPIC = ("isotropic.1", "isotropic.2")


@dataclass(frozen=True)
class Unknown:
    """A parameter to be fitted: its first guess and its bounds."""

    guess: float
    least: float
    most: float
    logarithmic: bool = True

    def coded(self) -> list[float]:
        """The guess and the bounds, as the solver sees them."""
        values = [min(max(self.guess, self.least), self.most), self.least, self.most]
        return [math.log(value) if self.logarithmic else value for value in values]

    def decoded(self, value: float) -> float:
        """The parameter for a value of the solver's, within the bounds."""
        return min(max(math.exp(value) if self.logarithmic else value, self.least), self.most)


Unknowns = dict[str, Unknown]
"""By the parameter's place in a specimen's ``model``, such as ``kinematic.3.gain``."""


@dataclass(frozen=True)
class Reach:
    """The greatest force, range of deformation and summed travel of the tests to be fitted."""

    peak: float
    span: float
    path: float


def yielding(reach: Reach, stiffness: float, strength: float) -> Unknowns:
    """The yield point, which every law has."""
    return {
        "stiffness": Unknown(stiffness, stiffness / 10, stiffness * 4),
        "yield_force": Unknown(strength, 0.1 * reach.peak, 1.5 * reach.peak),
    }


def sloping(hardening: float) -> Unknowns:
    """The hardening of the bilinear and Menegotto-Pinto laws."""
    return {"hardening": Unknown(hardening, 0.0, _MOST_SLOPE, logarithmic=False)}


def brace(reach: Reach, specimen: Specimen, stiffness: float, strength: float) -> Unknowns:
    """Back forces for the knee, the rise and the far bend; a quick and a slow isotropic term."""
    span = max(reach.span * stiffness / strength, 4.0)
    path = max(reach.path * stiffness / strength, span)
    guesses = [
        (0.2, 1.0),
        (0.2, 2 / span),
        (0.05, 0.5 / span),
        (0.03, 5 / path),
        (0.05, 0.5 / path),
    ]
    unknowns = yielding(reach, stiffness, strength)
    unknowns["linear"] = Unknown(0.01, 0.0, _MOST_SLOPE, logarithmic=False)
    for name, (gain, rate) in zip(_KINEMATIC + _ISOTROPIC, guesses, strict=True):
        unknowns[f"{name}.gain"] = Unknown(gain, _LEAST_GAIN, MOST_GAIN)
        unknowns[f"{name}.rate"] = Unknown(rate, rate / 100, min(100 * rate, 20))
    if specimen.kind in ("brace", "generic"):
        unknowns["friction.base"] = Unknown(0.02, 0.0, 1.0, logarithmic=False)
        unknowns["friction.growth"] = Unknown(0.1, 0.0, 10.0, logarithmic=False)
        unknowns["friction.rate"] = Unknown(Friction.rate, 0.05, 1000.0)
    if specimen.kind == "pier":
        unknowns["strength_loss.peak"] = Unknown(span / 3, 1.0, 10 * span)
        unknowns["strength_loss.at_95"] = Unknown(span / 3, 0.1, 10 * span)  # beyond the peak
    return unknowns


def model_of(law: Law, found: dict[str, float], specimen: Specimen) -> Hysteresis:
    """Return the model that has these values of the unknowns."""

    def terms(names: tuple[str, ...]) -> tuple[Hardening, ...] | None:
        if law != "brace":
            return None
        return tuple(Hardening(found[f"{name}.gain"], found[f"{name}.rate"]) for name in names)

    yield_deformation = found["yield_force"] / found["stiffness"]
    friction = loss = None
    if "friction.base" in found:
        growth = _GROWTH_UNIT * found["friction.growth"]
        friction = Friction(found["friction.base"], growth, found["friction.rate"])
    if "strength_loss.peak" in found:
        scale = yield_deformation / (specimen.yield_deformation or yield_deformation)
        peak = max(found["strength_loss.peak"] * scale, 1.0)
        loss = StrengthLoss(peak, peak + max(found["strength_loss.at_95"] * scale, 0.01 * peak))
    return Hysteresis(
        law=law,
        yield_force=found["yield_force"],
        yield_deformation=yield_deformation,
        hardening=found.get("hardening"),
        linear=found.get("linear"),
        roundness=found.get("roundness"),
        kinematic=terms(_KINEMATIC),
        isotropic=terms(_ISOTROPIC),
        friction=friction,
        strength_loss=loss,
        scatter=specimen.model.scatter,
    )


def on_bounds(unknowns: Unknowns, found: dict[str, float]) -> tuple[str, ...]:
    """Name the parameters that ended on a bound.

    A part that the model does without is not named: no hardening, no friction, an idle term.
    """
    names = []
    for name, unknown in unknowns.items():
        part, value = name.rpartition(".")[0], found[name]
        size = found.get(f"{part}.gain", found.get(f"{part}.base", math.inf))
        at_most = value >= (1 - _NEAR_BOUND) * unknown.most
        at_least = unknown.least > 0 and value <= (1 + _NEAR_BOUND) * unknown.least
        if (at_most or at_least) and (size > _IDLE_GAIN or name == "friction.growth"):
            names.append("yield_deformation" if name == "stiffness" else name)
    return tuple(names)
