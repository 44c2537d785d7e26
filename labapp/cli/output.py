"""Printing, exit statuses and options that the commands share."""

import json
import math
import os
import re
import shlex
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any, Literal, TextIO

import typer

from labapp.domain.input_errors import InputError
from labapp.wording import _

ENDED_EARLY = 1
BAD_INPUT = 2

JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
AfterOption = Annotated[
    Path | None,
    typer.Option(metavar="RECORD", help="The last test on this specimen: its damage carries over."),
]
LanguageOption = Annotated[
    Literal["en", "ja"] | None, typer.Option("--language", help="Left out: your own language.")
]
SpecimenOption = Annotated[
    str | None, typer.Option("--specimen", help="A specimen file, or a bundled name.")
]


def say(text: str = "", stream: TextIO | None = None) -> None:
    """Print plain text. A character that the console lacks does not stop the program."""
    stream = stream or sys.stdout
    encoding = stream.encoding or "utf-8"
    print(text.encode(encoding, "replace").decode(encoding), file=stream, flush=True)


def print_json(content: Mapping[str, Any]) -> None:
    """Print one JSON object, with null for every number that is not finite."""
    say(json_text(content))


def json_text(content: Mapping[str, Any]) -> str:
    """The text that ``print_json`` prints."""
    return json.dumps(_null_if_not_finite(content), allow_nan=False)


def warn(warnings: Iterable[object]) -> None:
    """Print warnings on standard error."""
    for warning in warnings:
        say(_("Warning: {text}").format(text=warning), sys.stderr)


def print_written(out: Path, warnings: Sequence[object], as_json: bool) -> None:
    """Say that a command has written this file, and print its warnings."""
    warn(warnings)
    if as_json:
        print_json({"out": str(out), "warnings": [str(warning) for warning in warnings]})
    else:
        say(_("Wrote {file}.").format(file=out))


def print_input_error(error: InputError, as_json: bool = False, typed: Sequence[str] = ()) -> None:
    """Print each problem as ``FILE:LINE: cause and cure`` on standard error, and as JSON too.

    ``typed`` are the command's words. If the user must choose a column, they are printed again
    with each choice.
    """
    say(str(error), sys.stderr)
    commands = _commands_to_copy(error, typed) if typed else []
    if commands:
        say("\n    ".join([_("Copy the command with the right columns:"), *commands]), sys.stderr)
    if as_json:
        problems = [
            {
                "file": problem.place and problem.place.file,
                "line": problem.place and problem.place.line,
                "code": problem.message.code,
                "message": str(problem.message),
            }
            for problem in error.faults
        ]
        print_json({"faults": problems} | ({"commands": commands} if commands else {}))


def _commands_to_copy(error: InputError, typed: Sequence[str]) -> list[str]:
    offered = (
        problem.message.values.get("choices")
        for problem in error.faults
        if problem.message.code.endswith("-ambiguous")
    )
    commands = []
    for choice in next(filter(None, offered), []):
        options = [f"--{part}" if isinstance(part, str) else str(part) for part in choice]
        commands.append(" ".join(map(_quoted, ["labapp", *typed, *options])))
    return commands


def _quoted(word: str) -> str:
    """A word as the user's shell needs it. Windows knows only double quotes."""
    if re.fullmatch(r"[-\w./:=]+", word):
        return word
    return '"' + word.replace('"', '\\"') + '"' if os.name == "nt" else shlex.quote(word)


def _null_if_not_finite(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _null_if_not_finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_null_if_not_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
