"""Divides a file into parts that each have a form, and maps form fields to its text. No Qt."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby

from labapp.api.design.preview import DraftType
from labapp.files.protocol.keys import PROTOCOL, SPECIMEN_NAME
from labapp.files.specimen.keys import ELASTIC_PART, RESTRAINER, SPECIMEN
from labapp.files.structure import STOREY, STRUCTURE, STRUCTURE_KIND
from labapp.files.yaml.edit import put, remove
from labapp.files.yaml.spans import Route, Span, quoted, spans
from labapp.files.yaml.tree import with_ascii_punctuation
from labapp.planning.file_keys import Key, under
from labapp.planning.steps.general_kinds import LOADING_KEYS, STEPS
from labapp.planning.steps.kind import StepKind
from labapp.wording import N_, _, of_keyword

_LISTS = ("amplitudes", "deformations", "pair")
STEP_LOADING_KEYS = under(N_("For this step only"), *LOADING_KEYS)
_COMMA, _PLUS = re.compile(r"[,;，、\n]"), re.compile(r"\s\+(?:\s|$)")
_MOST_SUMMARY = 6  # values
_EXAMPLE_PERIOD = "0.5 s"


@dataclass(frozen=True)
class Part:
    """One entry of the editor's list, such as a step or a storey, with the keys of its form.

    ``route`` leads to the part's mapping; for a ``step``, to the list item that holds it. ``depth``
    is its indentation in the list.
    """

    route: Route
    title: str
    keys: tuple[Key, ...]
    summary: str = ""
    depth: int = 0
    step: StepKind | None = None

    @property
    def position(self) -> int | None:
        """Its place in a list, if it is an item of one."""
        last = self.route[-1] if self.route else None
        return last if isinstance(last, int) else None


def parts_of(kind: DraftType, root: Span) -> list[Part]:
    """List the parts of a file, in the order in which the editor shows them."""
    if kind == "specimen":
        return list(_specimen(root, ()))
    if kind == "structure":
        whole = Part((), _("Structure"), _keys_for_kind(STRUCTURE, root), root.word("name"))
        return [whole, *_storeys(root)]
    keys = _field_keys(key for key in PROTOCOL if key is not SPECIMEN_NAME)
    general = Part((), _("General"), keys, _summary(root.at("name"), root.at("rate")))
    specimen = root.at("specimen")
    if specimen and specimen.kind == "mapping":
        specimens = list(_specimen(specimen, ("specimen",)))
    else:
        specimens = [named_specimen(root.word("specimen"))]
    return [general, *specimens, *_steps(root, ("steps",), "")]


def named_specimen(name: str = "") -> Part:
    """Make the part whose one field names a protocol's specimen."""
    return Part((), _("Specimen"), (SPECIMEN_NAME,), name)


def new_step(kind: StepKind) -> str:
    """Write a valid example of this kind of step, as YAML."""
    given = {key.name: key.example for key in kind.keys if key.example}
    if list(given) == [kind.short]:
        return f"{kind.name}: {next(iter(given.values()))}"
    if kind.name == "repeat":
        block = spans(given["steps"])
        steps = [f"\n    - {item.one_line()[1:-1]}" for item in (block.values if block else ())]
        return f"repeat:\n  count: {given['count']}\n  steps:{''.join(steps)}"
    pairs = ", ".join(f"{name}: {quoted(value, flow=True)}" for name, value in given.items())
    return f"{kind.name}: {{{pairs}}}"


def field_text(root: Span, part: Part, key: Key) -> str:
    """Return a field's text: one value, a list without its brackets, or YAML on one line."""
    value = root.at(*_route(root, part, key))
    if value is None or value.kind == "scalar":
        return " ".join(value.text.splitlines()) if value else ""
    parting, joint = (_PLUS, " + ") if key.name == "motion" else (_COMMA, ", ")
    simple = all(item.kind == "scalar" and not parting.search(item.text) for item in value.values)
    if value.kind == "list" and value.values and simple and _is_list(key):
        return joint.join(item.text for item in value.values)
    return value.one_line()


def with_field_text(text: str, part: Part, key: Key, typed: str) -> str:
    """Return the file's text after typing in a field. An empty field removes its key."""
    typed = typed.strip()
    text = _in_long_form(text, part, key) if typed else text
    text = _without_example(text, typed) if key is STRUCTURE_KIND else text
    root = spans(with_ascii_punctuation(text)) or Span("mapping", 0, 0)
    route = _route(root, part, key)
    if typed:
        return put(text, route, _source(key, typed), _later(part, key))
    if root.at(*route) is None:
        return text
    if part.step and route == (*part.route, part.step.name):
        return put(text, route, "{}")
    for _level in range(key.name.count(".")):  # an emptied group goes too
        group = root.at(*route[:-1])
        route = route[:-1] if group and len(group.values) == 1 else route
    return remove(text, route)


def _without_example(text: str, kind: str) -> str:
    """Remove a new structure's example period when it becomes a pier or a frame."""
    root = spans(with_ascii_punctuation(text))
    if root is None or kind == "oscillator" or root.at("yield_strength") or root.at("hardening"):
        return text
    return remove(text, ("period",)) if root.word("period") == _EXAMPLE_PERIOD else text


def _is_list(key: Key) -> bool:
    return key.kind in _LISTS or key.name == "motion"


def _source(key: Key, typed: str) -> str:
    whole = spans(typed) if key.kind != "text" and typed[0] in "[{" else None
    if whole and whole.flow:
        return whole.one_line()
    if not _is_list(key):
        return quoted(typed)
    parting = _PLUS if key.name == "motion" else _COMMA
    items = [item.strip() for item in parting.split(typed) if item.strip()]
    if key.name == "motion" and len(items) == 1:
        return quoted(items[0])
    return f"[{', '.join(quoted(item, flow=True) for item in items)}]"


def _later(part: Part, key: Key) -> list[str]:
    """List the keys that a new key goes before, so that the text keeps the form's order."""
    names = [other.name for other in part.keys]
    later = [name.split(".")[0] for name in names[names.index(key.name) + 1 :]]
    if key is SPECIMEN_NAME:
        return ["rate", "steps"]
    return [*later, "steps", "storeys", "restrainers"]


def _route(root: Span, part: Part, key: Key) -> Route:
    """Where a key stands, or would go. A step may be written in several ways."""
    if part.step is None:
        return (*part.route, *key.name.split("."))
    body, beside = (*part.route, part.step.name), (*part.route, key.name)
    written = root.at(*body)
    short = written is not None and written.kind != "mapping"
    if key in STEP_LOADING_KEYS and not root.at(*body, key.name) and (short or root.at(*beside)):
        return beside
    return body if short and key.name == part.step.short else (*body, *key.name.split("."))


def _in_long_form(text: str, part: Part, key: Key) -> str:
    """Rewrite ``- fema-461`` or ``- pause: Look`` as a mapping that can take another key."""
    root, step = spans(with_ascii_punctuation(text)), part.step
    if root is None or step is None:
        return text
    if root.word(*part.route):
        return put(text, part.route, f"{step.name}: {{}}")
    body = root.at(*part.route, step.name)
    if not body or body.kind == "mapping" or not step.short or not (body.text or body.values):
        return text
    if key in STEP_LOADING_KEYS or key.name == step.short:
        return text
    return put(text, (*part.route, step.name), f"{{{step.short}: {body.one_line()}}}")


def _steps(root: Span, route: Route, outer: str) -> Iterator[Part]:
    for index, item in enumerate(root.items(*route)):
        here, number, depth = (*route, index), f"{outer}{index + 1}", outer.count(".")
        kind = next((STEPS[name] for name in (*item.names, item.text) if name in STEPS), None)
        if kind is None:
            yield Part(here, f"{number}  {_('Unknown step')}", (), _summary(item), depth)
            continue
        keys = _field_keys(kind.keys) + (STEP_LOADING_KEYS if kind.moves else ())
        body = item.at(kind.name)
        summary = _summary(body.at("count") if body and kind.name == "repeat" else body)
        yield Part(here, f"{number}  {_(kind.title)}", keys, summary, depth, kind)
        yield from _steps(root, (*here, "repeat", "steps"), f"{number}.")


def _specimen(specimen: Span, route: Route) -> Iterator[Part]:
    yield Part(route, _("Specimen"), _keys_for_kind(SPECIMEN, specimen), specimen.word("name"))
    for index, item in enumerate(specimen.items("core", "elastic")):
        here: Route = (*route, "core", "elastic", index)
        yield Part(here, _("Elastic part"), ELASTIC_PART, _summary(item), 1)
    for index, item in enumerate(specimen.items("restrainers")):
        here = (*route, "restrainers", index)
        yield Part(here, _("Restrainer"), RESTRAINER, item.word("name"), 1)


def _storeys(root: Span) -> Iterator[Part]:
    for index, item in enumerate(root.items("storeys")):
        title = _("Storey {number}").format(number=index + 1)
        summary = _summary(item.at("mass"), item.at("height"))
        yield Part(("storeys", index), title, _field_keys(STOREY), summary, 1)


def _field_keys(declared: Iterable[Key]) -> tuple[Key, ...]:
    """List the keys that have a field. One inside a mapping is named like ``fatigue.c``."""
    found: list[Key] = []
    for key in declared:
        if key.kind == "mapping":
            for inner in under(key.heading, *_field_keys(key.keys), only_for=key.only_for):
                found.append(replace(inner, name=f"{key.name}.{inner.name}"))
        elif key.kind not in ("items", "steps"):
            found.append(key)
    return tuple(found)


def _keys_for_kind(declared: Iterable[Key], whole: Span) -> tuple[Key, ...]:
    """List the fields for the file's ``kind``, and any other group of which it has a key."""
    fields, kinds = _field_keys(declared), ("", whole.word("kind").lower())
    shown = {key.name for key in fields if key.only_for in kinds}
    found: list[Key] = []
    for _heading, group in groupby(fields, lambda key: key.heading):
        keys = list(group)
        others = [key for key in keys if key.name not in shown]  # two kinds may share a key
        if keys[0].only_for in kinds:
            found += keys
        elif any(whole.at(*key.name.split(".")) for key in others):
            found += others
            shown |= {key.name for key in others}
    return tuple(found)


def _summary(*values: Span | None) -> str:
    words = []
    for value in filter(None, values):
        names = value.names or [""] * len(value.values)
        for name, inner in list(zip(names, value.values, strict=True))[:_MOST_SUMMARY]:
            text = of_keyword(_summary(inner))
            words.append(f"× {text}" if name == "count" else text)
        words.append(value.text)
    return ", ".join(filter(None, words)).replace(", ×", " ×")
