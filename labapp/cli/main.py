"""The entry point of the ``labapp`` program. To start quickly, it imports only one command."""

import io
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import TYPE_CHECKING

from labapp.files.languages import use_language
from labapp.version import __version__

if TYPE_CHECKING:
    import typer

# Each command's name, and the module in labapp.cli whose function ``command`` carries it out.
COMMANDS = {
    "open": "window",
    "demo": "demo",
    "list": "list_bundled",
    "check": "check",
    "plan": "plan",
    "run": "run",
    "monitor": "monitor",
    "resume": "resume",
    "hold": "hold",
    "amend": "amend",
    "analyze": "analyze",
    "series": "series",
    "export": "export",
    "report": "report",
    "fit-curve": "fit_curve",
    "fit-model": "fit_model",
    "motion": "ground_motion",
    "respond": "respond",
    "emulate": "emulate",
}


def main(arguments: Sequence[str] | None = None) -> None:
    """Run one command, and exit with its status."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    _write_utf8()
    if words == ["--version"]:
        print(f"labapp {__version__}")
        raise SystemExit(0)
    use_language()
    opens_window = not words or _names_a_file(words[0])
    if opens_window and len(words) <= 1:
        # There is nothing to parse, and importing Typer is a third of the window's start.
        from labapp.gui.launch import launch

        raise SystemExit(launch(words[0] if words else None))
    try:
        _run_command(["open", *words] if opens_window else words)
    except Exception as error:
        if sys.stderr is None:  # started from a shortcut, with no console to show it
            from labapp.gui.start_failure import report_unexpected

            report_unexpected(error)
        raise


def _write_utf8() -> None:
    """Windows would write to a file or a pipe in its local code page, which may lack β and δ."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
            stream.reconfigure(encoding="utf-8", errors=stream.errors)


def _run_command(words: list[str]) -> None:
    from labapp.cli.output import BAD_INPUT, print_input_error
    from labapp.cli.running.secret_words import refuse_stray_url, without_urls
    from labapp.domain.input_errors import InputError

    try:
        refuse_stray_url(words)
        build_application(words[0])(words, prog_name="labapp")
    except InputError as error:
        print_input_error(error, as_json="--json" in words, typed=without_urls(words))
        raise SystemExit(BAD_INPUT) from None


def _names_a_file(word: str) -> bool:
    if word in COMMANDS or word.startswith("-"):
        return False
    from labapp.files.bundled import bundled

    return any(mark in word for mark in "./\\") or word in bundled("protocol")


def build_application(name: str) -> "typer.Typer":
    """Build the Typer program with the command ``name``, or with all if it names no command."""
    import typer

    from labapp.cli.help_texts import TranslatedGroup

    application = typer.Typer(
        cls=TranslatedGroup, add_completion=False, pretty_exceptions_enable=False
    )

    @application.callback()
    def program() -> None:
        """Run, watch and replay cyclic loading tests. With no command, opens the window."""

    for command in [name] if name in COMMANDS else COMMANDS:
        application.command(command)(import_module(f"labapp.cli.{COMMANDS[command]}").command)
    return application
