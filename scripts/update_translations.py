"""Bring the Japanese catalogue up to date with the source, and list what it still lacks.

    python scripts/update_translations.py > todo.txt     # then write the Japanese into todo.txt
    python scripts/update_translations.py todo.txt

Each listed line is ``KEY English``. Put the Japanese in place of the English, with \\n for a new
line. Lines that start with # or that are left in English are passed over.
"""

import argparse
import ast
import hashlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from string import Formatter

import typer
import yaml
from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po

from labapp.cli.help_texts import parts_with_help
from labapp.cli.main import build_application
from labapp.files.bundled import bundled
from labapp.files.languages import catalogue_path
from labapp.wording.catalogue import BUNDLED
from labapp.wording.keywords import KEYWORD_CONTEXT, KEYWORDS
from labapp_drivers.registry import drivers

ROOT = Path(__file__).resolve().parents[1]
CATALOGUE = catalogue_path("ja")
HEADER = """\
# labapp in Japanese: model-written, and not yet reviewed by a native engineer.
# See docs/how-to/translate.md.
msgid ""
msgstr ""
"Language: ja\\n"
"Content-Type: text/plain; charset=utf-8\\n"

"""

Text = tuple[str | None, str]
"""A text to translate: its gettext context, if any, and its English."""


def source_texts() -> dict[Text, str]:
    """Every text that a user can be shown, with the first place that it comes from."""
    found: dict[Text, str] = {}
    for file in sorted((ROOT / "labapp").rglob("*.py")):
        for text in _marked_texts(file):
            found.setdefault(text, file.relative_to(ROOT).as_posix())
    for part in parts_with_help(typer.main.get_command(build_application("--help"))):
        found.setdefault((None, part.help), "--help")
    for kind in ("protocol", "specimen", "structure", "rig"):
        for file in bundled(kind).values():
            keys = yaml.safe_load(file.read_bytes())
            for key in (
                ("name", "source") if kind in ("protocol", "specimen") else ("name", "caution")
            ):
                found.setdefault((BUNDLED, keys.get(key, "").strip()), f"the bundled {kind}s")
            if isinstance(inline := keys.get("specimen"), dict):
                found.setdefault((BUNDLED, inline.get("name", "")), f"the bundled {kind}s")
    for keyword in sorted(KEYWORDS):
        found[KEYWORD_CONTEXT, keyword] = "labapp/wording/keywords.py"
    for driver in drivers().values():
        found.setdefault((None, driver.title), "the drivers")
    return {text: place for text, place in found.items() if text[1]}


def _marked_texts(file: Path) -> Iterator[Text]:
    nodes = ast.walk(ast.parse(file.read_bytes()))
    calls = [node for node in nodes if isinstance(node, ast.Call) and node.args]
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        name = getattr(call.func, "id", None)
        if name in ("_", "N_", "NC_"):
            context = next(_literals(call.args[0]), None) if name == "NC_" else None
            yield from ((context, text) for text in _literals(call.args[-1]))


def _literals(node: ast.expr) -> Iterator[str]:
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value
    elif isinstance(node, ast.IfExp):
        yield from _literals(node.body)
        yield from _literals(node.orelse)


def read_catalogue() -> dict[Text, str]:
    """The Japanese of each text. One that is marked as fuzzy counts as having none."""
    with CATALOGUE.open("rb") as file:
        messages = [message for message in read_po(file) if message.id]
    return {(m.context, str(m.id)): "" if m.fuzzy else str(m.string) for m in messages}


def write_catalogue(japanese: dict[Text, str]) -> None:
    """Write ja.po sorted, unwrapped and without source lines, which keeps its diffs small."""
    catalog = Catalog(locale="ja")
    for text in sorted(japanese, key=lambda text: (text[1], text[0] or "")):
        catalog.add(text[1], japanese[text], context=text[0]).flags.clear()
    with CATALOGUE.open("wb") as file:
        file.write(HEADER.encode())
        write_po(file, catalog, width=0, omit_header=True)


def mismatch(english: str, japanese: str) -> str | None:
    """Why a translation would break the program, or None if it would not."""
    try:
        if _fields(english) != _fields(japanese):
            return "its {fields} differ"
    except ValueError:
        return "its braces do not pair"
    if _mnemonics(english) != _mnemonics(japanese):
        return "its &mnemonic differs"
    if set(re.findall(r"\*\.\w+", english)) != set(re.findall(r"\*\.\w+", japanese)):
        return "its *.patterns differ"
    return None


def _fields(text: str) -> set[tuple[str | None, ...]]:
    return {field[1:] for field in Formatter().parse(text) if field[1] is not None}


def _mnemonics(text: str) -> list[str]:
    return re.findall(r"&(\w)", text.replace("&&", "").upper())


def key_of(text: Text) -> str:
    """The ten-character key of a text in the list. It depends on that text alone."""
    return hashlib.sha256(f"{text[0] or ''}{text[1]}".encode()).hexdigest()[:10]


def _one_line(text: str) -> str:
    return text.replace("\n", "\\n")


def _read_translations(japanese: dict[Text, str], file: Path) -> None:
    by_key = {key_of(text): text for text in japanese}
    for number, line in enumerate(file.read_text(encoding="utf-8-sig").splitlines(), 1):
        key, _, words = line.partition(" ")
        if not words or key.startswith("#"):
            continue
        text, words = by_key.get(key.removeprefix("=")), words.replace("\\n", "\n")
        if text is None:
            print(f"{file}:{number}: no text has the key {key}", file=sys.stderr)
        elif problem := mismatch(text[1], words):
            print(f"{file}:{number}: passed over, because {problem}", file=sys.stderr)
        elif words != text[1] or key.startswith("="):
            japanese[text] = words


def main() -> int:
    """Update the catalogue and print the list. The exit status is 1 if any Japanese is missing."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("filled", nargs="*", type=Path, help="lists with the Japanese written in")
    parser.add_argument("--all", action="store_true", help="list the translated texts too")
    options = parser.parse_args()
    places, before = source_texts(), read_catalogue()
    japanese = {text: before.get(text, "") for text in places}
    for file in options.filled:
        _read_translations(japanese, file)
    write_catalogue(japanese)

    lines = [
        f"# gone: {_one_line(t[1])} = {_one_line(was)}"
        for t, was in before.items()
        if t not in places
    ]
    last = None
    for text, place in places.items():
        if options.all or not japanese[text]:
            lines += [f"# {place}"] if place != last else []
            lines += [f"# context: {text[0]}"] if text[0] else []
            lines += [f"# {_one_line(text[1])}"] if japanese[text] else []
            lines.append(f"{key_of(text)} {_one_line(japanese[text] or text[1])}")
            last = place
    sys.stdout.buffer.write("".join(f"{line}\n" for line in lines).encode())
    lacking = sum(not words for words in japanese.values())
    print(f"{lacking} of {len(japanese)} texts lack their Japanese.", file=sys.stderr)
    return 1 if lacking else 0


if __name__ == "__main__":
    raise SystemExit(main())
