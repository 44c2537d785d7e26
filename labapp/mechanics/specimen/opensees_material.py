"""A specimen's model as a material of OpenSees, in force against deformation."""

from dataclasses import dataclass

from labapp.domain.hysteresis import Friction, Hardening
from labapp.domain.specimen import Specimen
from labapp.mechanics.specimen.default_models import hysteresis_of
from labapp.mechanics.specimen.models import yield_point
from labapp.wording import Message

_NO_TERM = Hardening(0.0, 1.0)
_LINEAR_RATE = 1e-6


@dataclass(frozen=True)
class Material:
    """An OpenSees ``uniaxialMaterial`` with tag 1. ``omissions`` say what it cannot model."""

    name: str
    arguments: tuple[float, ...]
    omissions: tuple[Message, ...]

    @property
    def tcl(self) -> str:
        """The line for a Tcl script."""
        return " ".join(["uniaxialMaterial", self.name, "1", *map(str, self.arguments)])

    @property
    def python(self) -> str:
        """The line for openseespy, imported as ``ops``."""
        return f'ops.uniaxialMaterial("{self.name}", 1, {", ".join(map(str, self.arguments))})'


def opensees_material(specimen: Specimen) -> Material:
    """Convert the specimen's model to Steel01, Steel02, or for the brace law UVCuniaxial."""
    model, (force, deformation) = hysteresis_of(specimen), yield_point(specimen)
    friction, omissions = model.friction or Friction(), []
    if friction.base > 1e-3 or friction.growth > 1e-2:
        omissions.append(Message("opensees-no-friction"))
    if model.strength_loss:
        omissions.append(Message("opensees-no-loss"))
    plain = _figures(force, force / deformation, model.hardening or 0.0)
    if model.law == "bilinear":
        return Material("Steel01", plain, tuple(omissions))
    if model.law == "menegotto-pinto":
        rounding = _figures(model.roundness or 0.0, 0.925, 0.15)
        return Material("Steel02", plain + rounding, tuple(omissions))
    # UVCuniaxial adds Q (1 − exp(−b p)) − D (1 − exp(−a p)), so a negative D is a second term.
    first, second, *more = (*(model.isotropic or ()), _NO_TERM, _NO_TERM)
    if any(term.gain for term in more):
        omissions.append(Message("opensees-no-third-term"))
    arguments = _figures(force / deformation, force, first.gain * force, first.rate / deformation)
    arguments += _figures(-second.gain * force, second.rate / deformation)
    backs = [term for term in model.kinematic or () if term.rate]
    if slope := model.linear:  # a back force that levels off only far beyond any test
        backs.append(Hardening(slope / (1 - slope) / _LINEAR_RATE, _LINEAR_RATE))
    backs = backs or [_NO_TERM]
    arguments += (len(backs),)
    for term in backs:
        arguments += _figures(term.gain * force * term.rate / deformation, term.rate / deformation)
    return Material("UVCuniaxial", arguments, tuple(omissions))


def _figures(*values: float) -> tuple[float, ...]:
    return tuple(float(f"{value:.6g}") + 0.0 for value in values)
