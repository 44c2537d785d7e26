"""Puts the names and numbers that are typed into the rig editor into their usual form."""

import re
from collections.abc import Collection

from labapp.domain.input_errors import refusal
from labapp.domain.quantities import normalised, parse_number
from labapp.wording import Message

_LONGEST_NAME = 60


def with_unit(typed: str, unit: str) -> str:
    """Append ``unit`` to a bare number. Any other text is only stripped of spaces."""
    bare = unit and parse_number(typed) is not None
    return f"{normalised(typed)} {unit}" if bare else typed.strip()


def checked_name(typed: str, taken: Collection[str]) -> str:
    """Return a typed name in its usual form. One that is taken or unfit is refused."""
    name = normalised(typed)
    if (
        not 0 < len(name) <= _LONGEST_NAME
        or not name.isprintable()
        or re.search(r'["\\]|\.\.', name)
    ):
        raise refusal(Message("setup-name-unfit", name=name[:_LONGEST_NAME]))
    if name in taken:
        raise refusal(Message("setup-name-taken", name=name))
    return name
