"""Keeps the URLs of ``--notify``, which hold secrets, out of what a command prints."""

from collections.abc import Sequence

from labapp.domain.input_errors import refusal
from labapp.wording import Message

_OPTION = "--notify"
_COMMANDS = ("run", "resume", "monitor")


def without_urls(words: Sequence[str]) -> list[str]:
    """A command's words, with "URL" in place of each value of ``--notify``."""
    return [
        "URL" if before == _OPTION else f"{_OPTION}=URL" if word.startswith(f"{_OPTION}=") else word
        for before, word in zip(["", *words], words, strict=False)
    ]


def refuse_stray_url(words: Sequence[str]) -> None:
    """Refuse a URL in any other place, since the error that it would cause would quote it."""
    if words[0] in _COMMANDS and any("://" in word for word in without_urls(words)):
        raise refusal(Message("notify-stray-url"))
