"""States what defines a test, for both the test plan and the report.

The steps are taken from the protocol's text as it was written. A record keeps that text, but not
the motions and structures that it names, so the protocol itself cannot be loaded again.
"""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from labapp.domain.input_errors import InputError
from labapp.domain.quantities import normalised, parse_deformation
from labapp.domain.specimen import Specimen
from labapp.files.protocol.acceptance import K3
from labapp.files.specimen.reader import parse_specimen
from labapp.files.yaml.tree import compose, plain
from labapp.planning.file_keys import Key
from labapp.planning.steps.general_kinds import STEPS
from labapp.planning.steps.kind import StepKind
from labapp.planning.steps.standards import K3_LEAST_DRIFT
from labapp.report.numbers import as_given
from labapp.wording import _, of_keyword

_Step = tuple[StepKind, dict[str, Any]]
_SYMBOLS = {"dy": "δy", "dbm": "Δbm"}
_SCALINGS = {"scale", "pga", "pgv"}


def basis_rows(protocol_text: str, specimen: Specimen | None) -> list[tuple[str, str]]:
    """(title, text) for each standard, ground motion and file of peaks, Δbm and the axial load."""
    steps = _steps_of(protocol_text)
    rows = [row for kind, values in steps for row in _step_rows(kind, values)]
    if specimen and (design := _design_deformation(steps, specimen)):
        rows.append((_("Design deformation Δbm"), design))
    if load := specimen and specimen.axial_load:
        band = as_given(100 * load.band, "%")
        rows.append((_("Axial load"), f"{as_given(load.value, 'kN')} ±\xa0{band}"))
    return list(dict.fromkeys(rows))


def standard_rows(protocol_text: str) -> list[tuple[str, str]]:
    """Only the rows of the standards, each with its edition and its other settings."""
    steps = [(kind, values) for kind, values in _steps_of(protocol_text) if kind.source]
    return list(dict.fromkeys(row for step in steps for row in _step_rows(*step)))


def stored_specimen(text: str) -> Specimen | None:
    """The specimen of a text that a record keeps. None if there is none, or it cannot be read."""
    try:
        return parse_specimen(text, "") if text else None
    except InputError:
        return None


def _design_deformation(steps: list[_Step], specimen: Specimen) -> str | None:
    """Δbm as the loading uses it: a step's own, or the specimen's. K3 has a least value."""
    written = [values[key] for _kind, values in steps if (key := "design_deformation") in values]
    try:
        design = specimen.millimetres(parse_deformation([*written, "1 dbm"][0].removeprefix("±")))
    except InputError:
        return None
    is_k3 = any(kind.name == K3 for kind, _values in steps)
    if is_k3 and specimen.storey_height and specimen.angle:
        least = specimen.millimetres(K3_LEAST_DRIFT)
        if design < least:
            text = _("{least}, at the least storey drift of 1 %; {given} was given")
            return text.format(least=as_given(least, "mm"), given=as_given(design, "mm"))
    return as_given(design, "mm")


def _steps_of(protocol_text: str) -> list[_Step]:
    try:
        return list(_written_steps(plain(compose(protocol_text, ""))))
    except InputError:
        return []


def _written_steps(block: Any) -> Iterator[_Step]:
    """Each step's kind and its keys as typed, with those inside repeated blocks."""
    steps = _keyed(block).get("steps")
    for item in steps if isinstance(steps, list) else ():
        for name, body in _keyed({item: ""} if isinstance(item, str) else item).items():
            if kind := STEPS.get(name):
                short = kind.short and body and not isinstance(body, dict)
                yield kind, _keyed({kind.short: body} if short else body)
                yield from _written_steps(body)


def _keyed(value: Any) -> dict[str, Any]:
    return {normalised(key): v for key, v in value.items()} if isinstance(value, dict) else {}


def _step_rows(kind: StepKind, values: dict[str, Any]) -> Iterator[tuple[str, str]]:
    if kind.source:
        yield (
            _("Standard or practice"),
            "; ".join([kind.source.reference, *_settings(kind.keys, values)]),
        )
    elif "motion" in values:
        motions = values["motion"] if isinstance(values["motion"], list) else [values["motion"]]
        scaled = any(_SCALINGS & set(_keyed(part)) for part in (values, *motions))
        values = {"similitude": "1", **({} if scaled else {"scale": "1"}), **values}
        keys = {key.name: key for key in kind.keys}
        own_keys = keys.pop("motion").keys
        names = " → ".join(_motion(motion, own_keys) for motion in motions)
        structure = [keys.pop(name) for name in ("structure", "storey", "similitude", "gate")]
        yield _("Ground motion"), "; ".join([names, *_settings(keys.values(), values)])
        yield _(kind.title), "; ".join(_settings(structure, values))
    elif "file" in values or "serve" in values:
        yield _(kind.title), "; ".join(_settings(kind.keys, values))


def _motion(motion: Any, keys: tuple[Key, ...]) -> str:
    values = _keyed(motion) or {"file": motion}
    name = str(values.pop("file", ""))
    if name.startswith("artificial:"):
        name = _("Artificial motion No. {seed}").format(seed=name.partition(":")[2])
    return f"{name} ({', '.join(_settings(keys, values))})" if values else name


def _settings(keys: Iterable[Key], values: dict[str, Any]) -> list[str]:
    return [
        _("{name}: {value}").format(name=_(key.title) or key.name, value=_value(values[key.name]))
        for key in keys
        if key.name in values
    ]


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return "(" + ", ".join(f"{of_keyword(k)} {_value(v)}" for k, v in value.items()) + ")"
    if isinstance(value, list):
        return ", ".join(map(_value, value))
    return _("ratio of the yield deformations") if value == "yield" else _with_symbols(value)


def _with_symbols(text: str) -> str:
    return re.sub(r"(?<=[\d ])(dy|dbm)$", lambda found: _SYMBOLS[found[0]], text)
