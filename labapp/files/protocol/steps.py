"""Reads the ``steps`` of a protocol file, by the declarations in ``planning/steps/``."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any, get_args

import yaml

from labapp.domain.earthquake.response import Progress
from labapp.domain.input_errors import refusal
from labapp.domain.plan import PausePlace
from labapp.domain.protocol import UNTIL_FAILURE, Inspection, LoadingSettings, Shape, Step
from labapp.domain.quantities import FORCE, LENGTH, RATE, TIME, Deformation, Dimension, normalised
from labapp.domain.specimen import Specimen
from labapp.files.yaml.tree import compose
from labapp.files.yaml.values import Section, Value
from labapp.planning.file_keys import Key, by_name
from labapp.planning.plan_builder import MOST_TARGETS, control_mm
from labapp.planning.steps.general_kinds import LOADING_KEYS, STEPS
from labapp.planning.steps.kind import StepKind
from labapp.wording import Message

_LOADING = by_name(LOADING_KEYS)
_MOST_CYCLES = MOST_TARGETS // 2
_SLOWEST = 1e-6  # mm/s
_ROTATION = Dimension("0.04 rad", {"rad": 1.0, "% drift": 0.01, "%": 0.01})
_EVERY = re.compile(r"(?:(?:each|every) ?)?(?:(peak)|([1-9][0-9]{0,5})? ?cycles?)")


def read_loading(keys: Section, outer: LoadingSettings) -> LoadingSettings:
    """Read rate, shape, dwell at peaks and inspections. Absent ones come from ``outer``."""
    rate = keys["rate"].quantity(RATE, positive=True)
    if rate is not None and rate < _SLOWEST:
        keys["rate"].refuse(Message("step-rate-slow", rate=rate, least=_SLOWEST))
    elif rate is not None:
        outer = replace(outer, rate=rate, rate_place=keys["rate"].place)
    dwell = keys["peak_hold"].quantity(TIME)
    if dwell is not None and dwell < 0:
        keys["peak_hold"].quantity(TIME, positive=True)
    return replace(
        outer,
        shape=keys["shape"].choice(get_args(Shape)) or outer.shape,
        peak_hold=outer.peak_hold if dwell is None else dwell,
        inspect=_inspection(keys["inspect"]) or outer.inspect,
    )


class StepReader:
    """Reads steps for one specimen. An invalid step is recorded as a problem and left out.

    With ``specimen_invalid``, what the specimen lacks is not reported again at every step.
    """

    def __init__(
        self, specimen: Specimen | None, specimen_invalid: bool, progress: Progress | None
    ) -> None:
        self._progress = progress
        self._specimen = specimen
        self._specimen_invalid = specimen_invalid

    def steps(self, value: Value, loading: LoadingSettings) -> tuple[Step, ...]:
        """Read a list of steps. ``loading`` applies where a step gives no settings."""
        items = value.items()
        if value.is_list and not items:
            value.refuse(Message("value-missing", key=value.key))
        return tuple(step for item in items if (step := self._step(item, loading)))

    def millimetres(self, value: Value) -> float | None:
        """Read a deformation, and convert it to the specimen's mm."""
        found = self.deformation(value)
        return None if found is None else control_mm(found, self._specimen)

    def deformation(self, value: Value, positive: bool = False) -> Deformation | None:
        """Read a deformation, and check that the specimen can convert it to mm."""
        found = value.deformation(positive=positive)
        if found is None or found.basis == "mm":
            return found
        if self._specimen_invalid:
            return None
        with value.collecting():
            control_mm(found, self._specimen)
            return found
        return None

    def _step(self, item: Value, loading: LoadingSettings) -> Step | None:
        problems = item.document.problems
        before = len(problems)
        named = _split_step(item)
        if named is None:
            return None
        kind, body, beside = named
        if kind.moves:
            body, inside = _split_loading(body)
            loading = read_loading(inside, read_loading(beside, loading))
        if kind.name == "response":
            values = self._response(body)
        elif kind.name == "hybrid":
            keys = _keys(kind, body)
            values = self._hybrid(keys) if len(problems) == before else None
        else:
            values = self._values(kind, _keys(kind, body), loading)
        valid = len(problems) == before and values is not None
        return Step(kind.name, values or {}, loading, body.place) if valid else None

    def _values(
        self, kind: StepKind, keys: Section, loading: LoadingSettings
    ) -> dict[str, Any] | None:
        values: dict[str, Any] = {}
        unread = False
        for key in kind.keys:
            value = keys[key.name] or _default(key, keys.whole)
            if not keys[key.name] and self._lacks(key):
                value.refuse(Message("standard-needs", key=key.name, keys=key.name))
                unread = True
                continue
            if kind.name == "one-sided" and _is_both_ways(value):
                value.refuse(Message("step-one-sided-sign", key=key.name))
            values[key.name] = self._value(key, value, loading) if value else None
            unread |= bool(value) and values[key.name] is None
        if kind.name == "peaks":
            return None if unread else _with_file(keys, values)
        return None if unread else values

    def _lacks(self, key: Key) -> bool:
        """Whether a key defaults to a value of the specimen that the specimen does not have."""
        inherited = key.name in ("yield_deformation", "design_deformation")
        return inherited and not (self._specimen_invalid or getattr(self._specimen, key.name, None))

    def _value(self, key: Key, value: Value, loading: LoadingSettings) -> Any:
        readers: dict[str, Callable[[], Any]] = {
            "amplitude": lambda: self.deformation(value, positive=True),
            "amplitudes": lambda: self._deformations(value, positive=True),
            "deformation": lambda: self.deformation(value),
            "deformations": lambda: self._deformations(value, positive=False),
            "length": lambda: value.quantity(LENGTH, positive=True),
            "rotation": lambda: value.quantity(_ROTATION, positive=True),
            "force": lambda: value.quantity(FORCE, positive=True),
            "time": lambda: value.quantity(TIME, positive=True),
            "number": lambda: value.number(positive=True),
            "count": lambda: value.count(key.least, _MOST_CYCLES),
            "count-or-failure": lambda: _open_count(value),
            "choice": lambda: value.choice(key.choices),
            "flag": value.flag,
            "text": value.text,
            "file": value.text,
            "steps": lambda: self.steps(value, loading),
        }
        return readers[key.kind]()

    def _deformations(self, value: Value, positive: bool) -> tuple[Deformation, ...] | None:
        found = [self.deformation(item, positive) for item in value.items()]
        if value.is_list and not found:
            value.refuse(Message("value-missing", key=value.key))
        valid = tuple(item for item in found if item is not None)
        return valid if found and len(valid) == len(found) else None

    def _hybrid(self, keys: Section) -> dict[str, Any] | None:
        if self._specimen_invalid:
            return None
        from labapp.files.protocol.hybrid_step import read_hybrid

        with keys.whole.collecting():
            return read_hybrid(keys, self._specimen, self._progress)
        return None

    def _response(self, body: Value) -> dict[str, Any] | None:
        if self._specimen_invalid:
            return None
        from labapp.files.protocol.response_step import read_response

        with body.collecting():
            if found := read_response(body, self._specimen, self._progress):
                return {"peaks": found.peaks, "warnings": found.warnings, "scales": found.scales}
        return None


def _split_step(item: Value) -> tuple[StepKind, Value, Section] | None:
    """Split a list item into its kind of step, its body, and the loading settings beside it."""
    if not item.is_mapping:
        word = normalised(item.node.value) if isinstance(item.node, yaml.ScalarNode) else ""
        if word not in STEPS:
            item.refuse(Message("step-form"))
            return None
        item = _mapping(item, [(yaml.ScalarNode("", word, _mark(item)), yaml.ScalarNode("", ""))])
    before = len(item.document.problems)
    rest, beside = _split_loading(item)
    entries = rest.entries()
    names = [name for name in entries if normalised(name) in STEPS]
    if not names:
        rest.section(STEPS)
        if len(item.document.problems) == before:
            item.refuse(Message("step-form"))
        return None
    kind = STEPS[normalised(names[0])]
    strays = [name for name in entries if name != names[0]]
    for name in [*strays, *([] if kind.moves else beside.values)]:
        value = entries.get(name) or beside[name]
        if name in names:
            value.refuse(Message("step-two-kinds", first=kind.name, second=name))
        else:
            value.refuse(Message("step-stray-key", key=name, step=kind.name))
    return None if strays else (kind, entries[names[0]], beside)


def _keys(kind: StepKind, body: Value) -> Section:
    """Read a step's own keys, from a mapping or from a short form such as ``hold: 30 s``."""
    if isinstance(body.node, yaml.ScalarNode) and not body.node.value.strip():
        body = _mapping(body, [])
    if not body.is_mapping and kind.short:
        return Section(body, {kind.short: body})
    before = len(body.document.problems)
    keys = body.section([*kind.keys, *(LOADING_KEYS if kind.moves else ())])
    if kind.either and len(body.document.problems) == before:
        given = [group for group in kind.either if any(keys[name] for name in group)]
        if len(given) != 1:
            one, other = (list(group) for group in kind.either)
            body.refuse(Message("step-either", step=kind.name, one=one, other=other))
        for name in given[0] if len(given) == 1 else ():
            if not keys[name]:
                body.refuse(Message("key-missing", key=name))
    return keys


def _with_file(keys: Section, values: dict[str, Any]) -> dict[str, Any] | None:
    """Add the numbers and the unit from its file to the values of a ``peaks`` step."""
    if not keys["file"]:
        for name in ("column", "unit"):
            if keys[name]:
                keys[name].refuse(Message("step-needs-file", key=name))
        return values
    from labapp.files.protocol.peaks_table import read_peaks

    with keys["file"].collecting():
        return {**values, **read_peaks(keys)}
    return None


def _is_both_ways(value: Value) -> bool:
    return isinstance(value.node, yaml.ScalarNode) and value.node.value.startswith("±")


def _open_count(value: Value) -> int | str | None:
    typed = normalised(value.node.value) if isinstance(value.node, yaml.ScalarNode) else ""
    if typed[:1].isalpha():
        return value.choice([UNTIL_FAILURE])
    return value.count(1, _MOST_CYCLES)


def _inspection(value: Value) -> Inspection | None:
    keys = Section(value, {"every": value})
    if value.is_mapping:
        keys = value.section(_LOADING["inspect"].keys)
    half_cycles = keys["every"].parsed(_half_cycles)
    at = keys["at"].choice(get_args(PausePlace)) or Inspection.at
    message = keys["message"].text() or ""
    return None if half_cycles is None else Inspection(half_cycles, at, message)


def _half_cycles(text: str) -> int:
    typed = re.sub(r"[\s_]+|(?<=[a-z])-", " ", normalised(text).lower())
    if typed in ("never", "off"):
        return 0
    if not (match := _EVERY.fullmatch(typed)):
        raise refusal(Message("step-inspect-rule", text=text))
    return 1 if match[1] else 2 * int(match[2] or 1)


def _default(key: Key, whole: Value) -> Value:
    node = compose(key.default, "") if key.default else None
    return Value(whole.document, key.name, node, whole.place.line or 1)


def _split_loading(value: Value) -> tuple[Value, Section]:
    """Split a mapping into its other keys and its loading settings, such as ``rate``."""
    if not isinstance(value.node, yaml.MappingNode):
        return value, Section(value, {})
    taken = [pair for pair in value.node.value if normalised(str(pair[0].value)) in _LOADING]
    left = [pair for pair in value.node.value if pair not in taken]
    return _mapping(value, left), _mapping(value, taken).section(LOADING_KEYS)


def _mapping(like: Value, pairs: list[tuple[yaml.Node, yaml.Node]]) -> Value:
    node = yaml.MappingNode("tag:yaml.org,2002:map", pairs, _mark(like))
    return Value(like.document, like.key, node, like.place.line or 1)


def _mark(value: Value) -> Any:
    return value.node.start_mark if value.node else None
