"""``--help`` and Typer's complaints about a command line, in the user's language.

The commands give their help in plain English. It is looked up here, once Typer has built them.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from typer.core import TyperGroup

from labapp.wording import N_, _
from labapp.wording.catalogue import ENGLISH, language

# Typer has no translations. Any of its sentences that is not listed here stays in English.
_HEADINGS = {
    "ARGUMENTS_PANEL_TITLE": N_("Arguments"),
    "OPTIONS_PANEL_TITLE": N_("Options"),
    "COMMANDS_PANEL_TITLE": N_("Commands"),
    "ERRORS_PANEL_TITLE": N_("Error"),
    "DEFAULT_STRING": N_("[default: {}]"),
    "REQUIRED_LONG_STRING": N_("[required]"),
    "RICH_HELP": N_("Try [blue]'{command_path} {help_option}'[/] for help."),
}
_COMPLAINTS = (
    N_("Missing argument {name}."),
    N_("Missing option {name}."),
    N_("No such command {name}. Did you mean {others}?"),
    N_("No such command {name}."),
    N_("No such option: {name} (Possible options: {others})"),
    N_("No such option: {name}"),
    N_("Option {name} requires an argument."),
    N_("Got unexpected extra argument(s) ({words})"),
    N_("Invalid value for {name}: {value} is not one of {others}."),
    N_("Invalid value for {name}: {reason}"),
)


class WordedGroup(TyperGroup):
    """The program's commands."""

    def make_context(self, *arguments: Any, **options: Any) -> Any:
        if language() != ENGLISH:
            for part in helped_parts(self):
                part.help = _(part.help)
        if language() != ENGLISH and "--help" in arguments[1]:
            _word_headings()
        with _worded_complaints():
            return super().make_context(*arguments, **options)

    def invoke(self, ctx: Any) -> Any:
        with _worded_complaints():
            return super().invoke(ctx)


def helped_parts(group: Any) -> Iterator[Any]:
    """The group, its commands and their parameters: all that have a ``help``."""
    for command in (group, *group.commands.values()):
        parts = (command, *command.get_params(command.context_class(command)))
        yield from (part for part in parts if part.help)


def _word_headings() -> None:
    """This loads much of Rich, so it is called only when there is something to show."""
    from rich.text import Text
    from typer import rich_utils

    class Folding(rich_utils.OptionHighlighter):
        """Japanese has no spaces to break a line at, and Rich would cut it short instead."""

        def highlight(self, text: Text) -> None:
            super().highlight(text)
            text.overflow = "fold"

    rich_utils.highlighter = Folding()
    for name, text in _HEADINGS.items():
        setattr(rich_utils, name, _(text))


@contextmanager
def _worded_complaints() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        # Typer's releases keep the class of a usage error in different, private, places.
        context = getattr(error, "ctx", None)
        if language() == ENGLISH or not hasattr(error, "format_message"):
            raise
        _word_headings()
        for text in _COMPLAINTS:
            pattern = re.sub(r"\\{(\w+)\\}", r"(?P<\1>.+?)", re.escape(text))
            if context and (found := re.fullmatch(pattern, error.format_message())):
                context.fail(_(text).format(**found.groupdict()))
        raise
