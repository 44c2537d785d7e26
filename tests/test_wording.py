"""Reads the source: a message with a lost text or field shows only when that fault occurs."""

import ast
import re
from collections import Counter
from functools import cache
from pathlib import Path
from string import Formatter

import pytest

from labapp.wording.message import texts

CHECKOUT = Path(__file__).resolve().parents[1]
CODES = CHECKOUT / "labapp" / "wording" / "codes"

# Each call that takes a code, with the fields that labapp adds before it is worded.
MAKERS = {"Message": set(), "DeviceError": {"device"}}


@cache
def sources():
    files = [*CHECKOUT.glob("labapp/**/*.py"), *CHECKOUT.glob("drivers/**/*.py")]
    return {file: list(ast.walk(ast.parse(file.read_bytes()))) for file in sorted(files)}


def in_source(find, *more):
    return [
        f"{file.relative_to(CHECKOUT)}:{line}: {fault}"
        for file, nodes in sources().items()
        for line, fault in find(nodes, *more)
    ]


def calls(nodes, *names):
    for node in nodes:
        if isinstance(node, ast.Call) and node.args:
            name = getattr(node.func, "id", None) or getattr(node.func, "attr", None)
            if name in names:
                yield name, node


def literals(node):
    """The texts that an expression can be, through ``a if test else b``."""
    if isinstance(node, ast.IfExp):
        return literals(node.body) + literals(node.orelse)
    return [node.value] if isinstance(node, ast.Constant) and isinstance(node.value, str) else []


def fields(text):
    return {re.split(r"[.\[]", f)[0] for _, f, _, _ in Formatter().parse(text) if f is not None}


def lacking(text, call):
    given = {keyword.arg for keyword in call.keywords}
    return set() if None in given else fields(text) - given  # None stands for **values


def unworded_messages(nodes, known):
    for maker, call in calls(nodes, *MAKERS):
        for code in literals(call.args[0]):
            if code not in known:
                yield call.lineno, f"{code} has no text"
            elif missing := lacking(known[code], call) - MAKERS[maker]:
                yield call.lineno, f"{code} lacks {sorted(missing)}"


def unfilled_sentences(nodes):
    for node in nodes:
        if isinstance(node, ast.Call) and getattr(node.func, "attr", None) == "format":
            for _, worded in calls([node.func.value], "_"):
                for text in literals(worded.args[0]):
                    if missing := lacking(text, node):
                        yield node.lineno, f"format lacks {sorted(missing)}"


def built_sentences(nodes):
    """A text put together before it is looked up is in no catalogue."""
    for name, call in calls(nodes, "_", "N_"):
        if is_built(call.args[0]):
            yield call.lineno, f"{name}() holds a text that is put together"


def is_built(node):
    if isinstance(node, ast.IfExp):
        return is_built(node.body) or is_built(node.orelse)
    filled = isinstance(node, ast.Call) and getattr(node.func, "attr", None) == "format"
    return filled or isinstance(node, ast.JoinedStr | ast.BinOp)


def unused_codes(nodes, known):
    """A code counts as used wherever it is spelt out, since some travel through tables."""
    spelt = {node.value for node in nodes if isinstance(node, ast.Constant)}
    patterns = [
        "".join(
            re.escape(part.value) if isinstance(part, ast.Constant) else ".+"
            for part in call.args[0].values
        )
        for _, call in calls(nodes, *MAKERS)
        if isinstance(call.args[0], ast.JoinedStr)
    ]
    return [c for c in known if c not in spelt and not any(re.fullmatch(p, c) for p in patterns)]


def definitions():
    return [
        (key.value, text)
        for file, nodes in sources().items()
        if file.parent == CODES
        for table in nodes
        if isinstance(table, ast.Dict)
        for key, text in zip(table.keys, table.values, strict=True)
    ]


def test_every_message_has_a_text_and_gives_all_its_fields():
    assert in_source(unworded_messages, texts()) == []


def test_every_sentence_is_given_all_its_fields():
    assert in_source(unfilled_sentences) == []


def test_no_sentence_is_put_together_before_it_is_translated():
    assert in_source(built_sentences) == []


def test_no_code_is_defined_twice():
    counts = Counter(code for code, _ in definitions())
    assert counts.keys() == texts().keys()
    assert [code for code, count in counts.items() if count > 1] == []


def test_every_text_is_marked_for_translation_and_names_its_fields():
    assert [code for code, text in definitions() if not list(calls([text], "N_"))] == []
    assert [c for c, text in texts().items() if not all(map(str.isidentifier, fields(text)))] == []


def test_no_code_is_unused():
    nodes = [node for file, found in sources().items() if file.parent != CODES for node in found]
    assert unused_codes(nodes, texts()) == []


KNOWN = {"gauge-lost": "{gauge} of {device} is lost", "command-hold": "Hold"}


def parsed(source):
    return list(ast.walk(ast.parse(source)))


@pytest.mark.parametrize(
    ("source", "faults"),
    [
        ("Message('gauge-lost', gauge=1, device=2)", []),
        ("DeviceError('gauge-lost', gauge=1)", []),
        ("Message('gauge-lost', gauge=1)", ["gauge-lost lacks ['device']"]),
        ("Message('command-hold' if a else 'gauge-lots')", ["gauge-lots has no text"]),
        ("_('{a} {b:.1f}').format(a=1)", ["format lacks ['b']"]),
        ("_(f'{a} mm')", ["_() holds a text that is put together"]),
        ("N_('{a}'.format(a=1))", ["N_() holds a text that is put together"]),
    ],
)
def test_the_scan_finds_planted_faults(source, faults):
    nodes = parsed(source)
    found = [*unworded_messages(nodes, KNOWN), *unfilled_sentences(nodes), *built_sentences(nodes)]
    assert [fault for _, fault in found] == faults


def test_the_scan_tells_a_built_code_from_an_unused_one():
    assert unused_codes(parsed("Message(f'command-{name}')"), KNOWN) == ["gauge-lost"]
