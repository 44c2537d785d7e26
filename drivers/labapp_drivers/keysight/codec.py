"""The SCPI that sets up a scan of DC volts and reads it."""

import re
from collections.abc import Mapping, Sequence

from labapp_drivers.interfaces import DeviceError
from labapp_drivers.transport import garbled, shown

READ = b"READ?\n"
_INPUT = re.compile(r"([1-3](?:0[1-9]|[1-3][0-9]|40))(?: +(0\.1|1|10|100|300))?")
_NUMBER = re.compile(rb"[+-][0-9]\.[0-9]{8}E[+-][0-9]{2}")
_ERROR = re.compile(rb'([+-][0-9]+),"(.*)"')
_OVERLOAD = 9.8e37  # it reads 9.9e37, and leaves the error queue empty


def channel(name: str) -> tuple[int, str]:
    """The number and the range in volts of an input such as ``101`` or ``101 0.1``."""
    if not (parts := _INPUT.fullmatch(name.strip())):
        raise DeviceError("device-input-invalid", input=name, examples=["101", "101 0.1"])
    return int(parts[1]), parts[2] or "10"


def set_up(ranges: Mapping[int, str]) -> bytes:
    """Commands for a scan of these channels, ending in a query of the error queue.

    There is no ``*RST``, which would also reset the outputs of other modules.
    """
    commands = ["ABOR", "*CLS"]
    for volts in sorted(set(ranges.values())):
        commands.append(f"CONF:VOLT:DC {volts},{_list([c for c in ranges if ranges[c] == volts])}")
    # CONF replaces the scan list and the format, so these two come last.
    commands += [f"ROUT:SCAN {_list(list(ranges))}", "FORM:READ:CHAN ON", "SYST:ERR?"]
    return "".join(f"{command}\n" for command in commands).encode()


def accepted(line: bytes) -> bool:
    """True for the answer of an empty error queue."""
    if not (parts := _ERROR.fullmatch(line.rstrip(b"\r"))):
        raise garbled(line)
    if int(parts[1]):
        raise DeviceError("device-keysight-error", number=int(parts[1]), text=shown(parts[2]))
    return True


def decode(line: bytes, channels: Sequence[int]) -> dict[int, float | DeviceError]:
    """A scan by channel. Readings that do not name their channel are in ascending order."""
    fields, order = line.rstrip(b"\r").split(b","), sorted(channels)
    if len(fields) == 2 * len(order) and all(f.lstrip(b"+").isdigit() for f in fields[1::2]):
        fields, order = fields[::2], [int(field[-6:]) for field in fields[1::2]]
    whole = len(fields) == len(order) and all(map(_NUMBER.fullmatch, fields))
    if not whole or set(order) != set(channels):
        raise garbled(line)
    return {
        number: value if abs(value) < _OVERLOAD else DeviceError("device-out-of-range")
        for number, value in zip(order, map(float, fields), strict=True)
    }


def _list(channels: Sequence[int]) -> str:
    return f"(@{','.join(map(str, sorted(channels)))})"
