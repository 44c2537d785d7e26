"""The reply to ``ST``: the time, a line for each channel, and ``END``."""

import re

from labapp_drivers.interfaces import DeviceError
from labapp_drivers.transport import garbled, shown

SCAN = b"ST\r\n"
_TIME = re.compile(rb"[0-9]{2,4}/[0-9]{2}/[0-9]{2} +[0-9]{2}:[0-9]{2}:[0-9]{2}")
_CHANNEL = re.compile(rb"[MD]([0-9]{3})\s+(.*)")
_NUMBER = re.compile(rb"[+-]? *[0-9]+(\.[0-9]*)?")


def decode(data: bytes) -> dict[int, float | DeviceError] | None:
    """A scan by channel number; None until its last line has come."""
    lines = [line.strip() for line in data.split(b"\r\n")[:-1] if line.strip()]
    for line in lines:
        if b"ERR" in line and not _CHANNEL.fullmatch(line):
            raise DeviceError("device-tml-error", reply=shown(line))
    if b"END" not in lines:
        return None
    if not _TIME.fullmatch(lines[0]):
        raise garbled(data)
    scan: dict[int, float | DeviceError] = {}
    for line in lines[1 : lines.index(b"END")]:
        parts = _CHANNEL.fullmatch(line)
        if not parts or int(parts[1]) in scan:
            raise garbled(line)
        scan[int(parts[1])] = _value(parts[2], line)
    return scan


def _value(field: bytes, line: bytes) -> float | DeviceError:
    if _NUMBER.fullmatch(field):
        return float(field.replace(b" ", b""))
    return DeviceError("device-tml-value", reply=shown(line))
