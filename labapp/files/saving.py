"""Saves the text of a file that was edited in the window, and keeps its paths valid."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from labapp.domain.input_errors import InputError, Place, refusal
from labapp.files.bundled import bundled_path
from labapp.files.file_io import read_text, write_text
from labapp.files.protocol.response_writer import reference
from labapp.files.yaml.edit import put, remove
from labapp.files.yaml.spans import Route, Span, quoted, spans
from labapp.files.yaml.tree import LARGEST_FILE, with_ascii_punctuation
from labapp.files.yaml.values import FORMAT
from labapp.wording import Message


def is_bundled(path: Path) -> bool:
    """Whether a path lies among the files that come with labapp."""
    real = Path(os.path.realpath(path))
    return any(real.is_relative_to(bundled_path(part)) for part in ("protocols", "resources"))


def save_draft(text: str, kind: str, path: Path) -> str:
    """Write the text, even if it has problems, adding ``type`` and ``format``. Return it."""
    if is_bundled(path):
        raise refusal(Message("draft-bundled"), Place(str(path)))
    with suppress(InputError):  # no layout may keep work from being saved
        text = with_type_and_format(text, kind)
    write_text(path, text)
    return text


def with_type_and_format(text: str, kind: str) -> str:
    """Add the keys ``type`` and ``format`` at the top of the text, unless it has them."""
    for key, value in (("format", str(FORMAT)), ("type", kind)):
        root = spans(with_ascii_punctuation(text))
        if root and root.kind == "mapping":
            if key not in root.names:
                later = [name for name in root.names if name != "type"]
                text = put(text, (key,), value, before=later)
        elif not re.search(rf"^{key} *[:：]", text, re.MULTILINE):
            text = f"{key}: {value}\n{text}"
    return text


def with_paths_rebased(text: str, old: Path, new: Path, absolute: bool = False) -> str:
    """Rewrite the relative paths of a file or a step that moves from ``old`` to ``new``.

    ``old`` and ``new`` are folders. With ``absolute``, absolute paths are made relative too.
    """
    root = spans(with_ascii_punctuation(text))
    if root is None:
        return text
    for route in _references(root):
        name = root.word(*route)
        changes = absolute if Path(name).is_absolute() else old != new
        if changes and os.path.isfile(old / name):  # noqa: PTH113 - is_file raises for a long name
            with suppress(InputError):  # the path stays, and the next check names it
                text = put(text, route, quoted(reference(str(old / name), new)))
    return text


def text_for_embedding(path: Path) -> str:
    """Read a file's text, with its comments, in a form that can go under a key of another."""
    text = re.sub(
        r"^(---|\.\.\.|%YAML.*) *\n", "", read_text(path, LARGEST_FILE), flags=re.MULTILINE
    )
    return remove(remove(text, ("type",)), ("format",))


def _references(root: Span, route: Route = ()) -> Iterator[Route]:
    """Yield the route of each key of a protocol, a step, a rig or a frame that may name a file."""
    yield (*route, "sensor_library")
    motion = (*route, "response", "motion")
    motions = [motion, *((*motion, at) for at in range(len(root.items(*motion))))]
    yield from ((*route, "specimen"), (*route, "peaks", "file"), (*route, "response", "structure"))
    yield from (*motions, *((*one, "file") for one in motions))
    for frame in (route, (*route, "response", "structure")):
        for index in range(len(root.items(*frame, "storeys"))):
            yield (*frame, "storeys", index, "dampers", "specimen")
    for steps in ((*route, "steps"), (*route, "repeat", "steps")):
        for index in range(len(root.items(*steps))):
            yield from _references(root, (*steps, index))
