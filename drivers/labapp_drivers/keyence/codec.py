"""The DL-RS1A's ``M0`` command: the judged value of every amplifier, in mm."""

import re

from labapp_drivers.interfaces import DeviceError
from labapp_drivers.transport import garbled

READ_ALL = b"M0\r\n"

# There is no checksum, so the width of a value is the only sign of a lost or added byte.
_VALUE = re.compile(rb"[+-](\d{3}\.\d{4}|\d\.\d{4}|\d{2}\.\d{3}|\d{3}\.\d{2}|\d{4}\.\d)")
_AMPLIFIER_ERROR = re.compile(rb"[+-]E+\.E+")
_ERROR = re.compile(rb"ER,\w\w,(\d\d)")


def decode(line: bytes) -> list[float | DeviceError]:
    """A value or a fault for each amplifier, from a reply without its line ending."""
    if error := _ERROR.fullmatch(line):
        raise DeviceError("device-keyence-error", number=error[1].decode())
    command, *fields = line.split(b",")
    if command != b"M0" or not fields:
        raise garbled(line)
    return [_value(field, line) for field in fields]


def _value(field: bytes, line: bytes) -> float | DeviceError:
    if _AMPLIFIER_ERROR.fullmatch(field):
        return DeviceError("device-keyence-amplifier")
    if not _VALUE.fullmatch(field):
        raise garbled(line)
    # The amplifier reports these states as numbers made of nines.
    rest = field[1:].replace(b".", b"").lstrip(b"9")
    if not rest:
        return DeviceError("device-out-of-range")
    if rest == b"8" and field.startswith(b"-"):
        return DeviceError("device-no-value")
    return float(field)
