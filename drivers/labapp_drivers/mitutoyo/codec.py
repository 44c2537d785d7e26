"""The adapters' ``01A`` format and the ID-H's ``GA`` command. Neither names a unit."""

import re
from dataclasses import dataclass

from labapp_drivers.interfaces import DeviceError
from labapp_drivers.transport import garbled

_NUMBER = rb"([+-](?=[0-9.]{8,10}$)[0-9]+\.[0-9]+)"
_ADAPTER = re.compile(rb"0([0-9])A" + _NUMBER)
_ADAPTER_ERROR = re.compile(rb"9([0-9])([0-9])")
_INDICATOR = re.compile(rb"(G[NXMW])([0-9]{2})," + _NUMBER)


@dataclass(frozen=True)
class Display:
    """What a gauge shows. ``layout``, such as ``0000.000``, changes with its mm/inch key."""

    value: float | DeviceError
    layout: str = ""


def adapter_request(channel: int) -> bytes:
    """Asks an adapter for one of its channels."""
    return b"%d\r" % channel


def indicator_request(identity: int) -> bytes:
    """Asks the ID-H that has this ID."""
    return b"GA%02d\r\n" % identity


def decode_adapter(line: bytes, channel: int) -> Display:
    """An adapter's reply for that channel, without its line ending."""
    if error := _ADAPTER_ERROR.fullmatch(line):
        return Display(DeviceError("device-mitutoyo-error", number=error[2].decode()))
    parts = _ADAPTER.fullmatch(line)
    if not parts or int(parts[1]) != channel:
        raise garbled(line)
    return _display(parts[2])


def decode_indicator(line: bytes, identity: int) -> Display:
    """An ID-H's reply, without its line ending. In its peak modes the value is not live."""
    parts = _INDICATOR.fullmatch(line)
    if not parts or int(parts[2]) != identity:
        raise garbled(line)
    if parts[1] != b"GN":
        return Display(DeviceError("device-not-live", mode=parts[1].decode()))
    return _display(parts[3])


def _display(number: bytes) -> Display:
    return Display(float(number), re.sub("[0-9]", "0", number[1:].decode()))
