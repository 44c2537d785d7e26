"""A code with values: what layers raise and records store, in no particular language."""

import pkgutil
from collections.abc import Mapping
from functools import cache
from importlib import import_module
from typing import Any

from labapp.wording import codes
from labapp.wording.catalogue import _


class Message:
    """Something to tell a person. ``str()`` words it.

    Values are numbers, text, other messages, or lists of those.
    """

    __slots__ = ("code", "values")

    def __init__(self, code: str, /, **values: Any) -> None:
        self.code = code
        self.values = values

    def __str__(self) -> str:
        values = {name: _worded(value) for name, value in self.values.items()}
        try:
            return _(texts()[self.code]).format(**values)
        except (KeyError, ValueError, TypeError):
            # A record from a later release, or another package's driver, may bring new codes.
            return " ".join([self.code, *(f"{name}={value}" for name, value in values.items())])

    def __repr__(self) -> str:
        return f"Message({self.code!r}, **{self.values!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and (self.code, self.values) == (other.code, other.values)

    def __hash__(self) -> int:
        return hash(self.code)

    def to_json(self) -> dict[str, Any]:
        """The message as plain values, for a record or the link."""
        return {"code": self.code, "values": {k: _plain(v) for k, v in self.values.items()}}

    @staticmethod
    def from_json(stored: Mapping[str, Any]) -> "Message":
        """The inverse of ``to_json``."""
        return Message(stored["code"], **{k: _revived(v) for k, v in stored["values"].items()})


@cache
def texts() -> dict[str, str]:
    """The English text of every code."""
    found: dict[str, str] = {}
    for module in pkgutil.iter_modules(codes.__path__):
        found.update(import_module(f"{codes.__name__}.{module.name}").TEXTS)
    return found


def _worded(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return ", ".join(str(item) for item in value)
    return str(value) if isinstance(value, Message) else value


def _plain(value: Any) -> Any:
    if isinstance(value, Message):
        return value.to_json()
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if hasattr(value, "item"):  # a numpy number
        return value.item()
    return value if isinstance(value, str | int | float | None) else str(value)


def _revived(value: Any) -> Any:
    if isinstance(value, list):
        return [_revived(item) for item in value]
    return Message.from_json(value) if isinstance(value, dict) else value
