"""A&D's standard format: state, kind, eight characters of value, unit."""

import re
from dataclasses import dataclass

from labapp_drivers.interfaces import DeviceError
from labapp_drivers.transport import garbled

_LINE = re.compile(rb"([A-Z]{2}),([A-Z ]{2}),([+-][0-9 .,]{7})( *[A-Za-z]*)")
_NUMBER = re.compile(rb"[+-]\d+([.,]\d*)?")
_LIVE = (b"GS", b"NT", b"G", b"N")


@dataclass(frozen=True)
class Weight:
    """What the indicator displays."""

    value: float | DeviceError
    unit: str


def prefix(address: int | None) -> bytes:
    """What goes before requests and replies on a line that indicators share."""
    return b"" if address is None else b"@%02d" % address


def request(address: int | None = None) -> bytes:
    """Asks for one line."""
    return prefix(address) + b"RW\r\n"


def decode(line: bytes, address: int | None = None) -> Weight:
    """A reply without its line ending. An unstable value is a value: loads move in a test."""
    body = line.removeprefix(prefix(address))
    if body == b"I":
        raise DeviceError("device-and-busy")
    if body == b"?":
        raise DeviceError("device-and-command")
    parts = _LINE.fullmatch(body)
    if not parts or len(parts[4]) not in (2, 3):
        raise garbled(line)
    state, kind, value, unit = parts[1], parts[2].strip(), parts[3], parts[4].strip().decode()
    if state not in (b"ST", b"US"):
        return Weight(DeviceError("device-out-of-range"), unit)
    if kind not in _LIVE:
        return Weight(DeviceError("device-not-live", mode=kind.decode()), unit)
    if not _NUMBER.fullmatch(value):
        raise garbled(line)
    return Weight(float(value.replace(b",", b".")), unit)
