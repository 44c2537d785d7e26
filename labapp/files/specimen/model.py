"""Reads and writes the ``model`` key of a specimen file: its hysteresis model."""

from collections.abc import Callable

from labapp.domain.hysteresis import (
    LAWS,
    MOST_TERMS,
    Friction,
    Hardening,
    Hysteresis,
    StrengthLoss,
)
from labapp.domain.quantities import FORCE, LENGTH, RATIO
from labapp.files.specimen.keys import FRICTION, HARDENING_TERM, MODEL, STRENGTH_LOSS
from labapp.files.yaml.edit import block
from labapp.files.yaml.values import Value
from labapp.wording import Message

Ductility = Callable[[Value], float | None]

_LAWS_OF_KEY = {
    "kinematic": ["brace"],
    "isotropic": ["brace"],
    "linear": ["brace"],
    "hardening": ["menegotto-pinto", "bilinear"],
    "roundness": ["menegotto-pinto"],
}


def read_hysteresis(value: Value, ductility: Ductility) -> Hysteresis:
    """Read the model's parameters. ``ductility`` reads a deformation as δ/δy."""
    keys = value.section(MODEL)
    law = keys["law"].choice(LAWS) if keys["law"] else "brace"
    for key, owners in _LAWS_OF_KEY.items():
        if keys[key] and law and law not in owners:
            keys[key].refuse(Message("model-key-law", key=key, law=law, owner=owners[0]))
    return Hysteresis(
        law=law or "brace",
        yield_force=keys["yield_force"].quantity(FORCE, positive=True),
        yield_deformation=keys["yield_deformation"].quantity(LENGTH, positive=True),
        hardening=keys["hardening"].within("0 %", "99 %", RATIO),
        roundness=keys["roundness"].within("5", "50"),
        linear=keys["linear"].within("0 %", "99 %", RATIO),
        kinematic=_terms(keys["kinematic"]),
        isotropic=_terms(keys["isotropic"]),
        friction=_friction(keys["friction"]),
        strength_loss=_strength_loss(keys["strength_loss"], ductility),
        scatter=keys["scatter"].within("0 %", "100 %", RATIO),
        poor_fit=keys["poor_fit"].flag(),
    )


def _terms(value: Value) -> tuple[Hardening, ...] | None:
    terms = []
    for item in value.items():
        keys = item.section(HARDENING_TERM)
        gain, rate = keys["gain"].within("0 %", "100000 %", RATIO), keys["rate"].within("0", "1000")
        terms.append(Hardening(gain or 0.0, rate or 0.0))
    if len(terms) > MOST_TERMS:
        value.refuse(Message("model-terms", key=value.key, most=MOST_TERMS))
    return tuple(terms) if value else None


def _friction(value: Value) -> Friction | None:
    keys = value.section(FRICTION)
    base, growth = keys["base"].within("0 %", "100 %", RATIO), keys["growth"].within("0", "100")
    rate = keys["rate"].within("0.001", "1000") or Friction.rate
    return Friction(base or 0.0, growth or 0.0, rate) if value else None


def _strength_loss(value: Value, ductility: Ductility) -> StrengthLoss | None:
    keys = value.section(STRENGTH_LOSS)
    peak, at_95 = ductility(keys["peak"]), ductility(keys["at_95"])
    if peak is None or at_95 is None:
        return None
    if not 1 <= peak < at_95:
        value.refuse(Message("model-loss-order"))
    return StrengthLoss(peak, at_95)


def written_hysteresis(model: Hysteresis, length: str = "mm", force: str = "kN") -> str:
    """Write the parameters that the model has as YAML, to five significant figures."""
    friction, loss = model.friction, model.strength_loss
    lines = {
        "law": model.law,
        "yield_force": _written(model.yield_force, force),
        "yield_deformation": _written(model.yield_deformation, length),
        "hardening": _percent(model.hardening),
        "roundness": _written(model.roundness),
        "linear": _percent(model.linear),
        "kinematic": _written_terms(model.kinematic),
        "isotropic": _written_terms(model.isotropic),
        "friction": friction and _written_friction(friction),
        "strength_loss": loss
        and {"peak": _written(loss.peak, "dy"), "at_95": _written(loss.at_95, "dy")},
        "scatter": _percent(model.scatter),
        "poor_fit": "true" if model.poor_fit else None,
    }
    return block(lines).rstrip()


def _written(number: float | None, unit: str = "") -> str | None:
    if number is None:
        return None
    return f"{number:.5g} {unit}".strip()


def _percent(fraction: float | None) -> str | None:
    return None if fraction is None else _written(100 * fraction, "%")


def _written_friction(friction: Friction) -> dict[str, str | None]:
    written = {"base": _percent(friction.base), "growth": _written(friction.growth)}
    return (
        written if friction.rate == Friction.rate else written | {"rate": _written(friction.rate)}
    )


def _written_terms(terms: tuple[Hardening, ...] | None) -> list[dict[str, str | None]] | None:
    if terms is None:
        return None
    return [{"gain": _percent(term.gain), "rate": _written(term.rate)} for term in terms]
