"""Finds a name that is not yet taken, for a channel, a device, a test or a figure."""

from collections.abc import Collection
from itertools import count


def unused_name(
    stem: str, taken: Collection[str], separator: str = "", numbered: bool = False
) -> str:
    """Return ``stem``, with the lowest number that makes it new. ``numbered`` always adds one."""
    names = (stem if n == 1 and not numbered else f"{stem}{separator}{n}" for n in count(1))
    return next(name for name in names if name not in taken)
