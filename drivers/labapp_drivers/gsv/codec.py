"""GSV-8 frames: 0xAA, a header, a third byte, a big-endian payload, 0x85. There is no checksum."""

import struct
from collections.abc import Sequence

from labapp_drivers.interfaces import DeviceError
from labapp_drivers.transport import garbled

START, END = 0xAA, 0x85
MEASUREMENT, RESPONSE, REQUEST = 0x10, 0x50, 0x90  # a header's upper half, on a serial line
STOP_STREAM, START_STREAM, READ_ONCE = 0x23, 0x24, 0x3B
_WIDTHS = {0x90: 2, 0xA0: 3, 0xB0: 4}  # bytes a value, by the third byte's upper half
_FLOATS, _OVERLOADED, _SENSOR_ERROR = 0xB0, 1, 2


def request(command: int) -> bytes:
    """A command without parameters."""
    return bytes([START, REQUEST, command, END])


def response(status: int) -> bytes:
    """The device's answer to a command."""
    return bytes([START, RESPONSE, status, END])


def measurement(values: Sequence[float], overloaded: bool = False) -> bytes:
    """The device's frame for these values."""
    head = bytes([START, MEASUREMENT | len(values) - 1, _FLOATS | overloaded])
    return head + struct.pack(f">{len(values)}f", *values) + bytes([END])


def decode_measurement(data: bytes) -> list[float | DeviceError] | None:
    """The values of the frame that ``data`` starts with; None until all of it has come."""
    size = _frame_size(data)
    if size is None:
        return None
    if not size or (data[1] & 0xF0 == RESPONSE and data[2] <= 1):
        raise garbled(data)
    if data[1] & 0xF0 == RESPONSE:
        raise _refusal(data[2])
    if data[2] & 0xF0 != _FLOATS:
        raise DeviceError("device-gsv-format")
    values = struct.unpack(f">{(size - 4) // 4}f", data[3 : size - 1])
    # The flags do not say which input is at fault.
    if data[2] & (_OVERLOADED | _SENSOR_ERROR):
        return [DeviceError("device-gsv-overloaded")] * len(values)
    return list(values)


def acknowledged(data: bytes) -> bool | None:
    """True once a response has come, in a stream that may have been joined in mid-frame."""
    at = 0
    while (at := data.find(START, at)) >= 0:
        size = _frame_size(data[at : at + 68])
        if size and data[at + 1] & 0xF0 == RESPONSE:
            if data[at + 2] > 1:
                raise _refusal(data[at + 2])
            return True
        at += size or 1
    return None


def _frame_size(data: bytes) -> int | None:
    """0 if no frame starts here; None if it is too early to say."""
    if data[0] != START:
        return 0
    if len(data) < 4:
        return None
    kind, count = data[1] & 0xF0, data[1] & 0x0F
    if kind == RESPONSE:
        size = 4 + count
    elif kind == MEASUREMENT and data[2] & 0xF0 in _WIDTHS:
        size = 4 + (count + 1) * _WIDTHS[data[2] & 0xF0]
    else:
        return 0
    if len(data) < size:
        return None
    return size if data[size - 1] == END else 0


def _refusal(status: int) -> DeviceError:
    return DeviceError("device-gsv-error", number=f"0x{status:02X}")
