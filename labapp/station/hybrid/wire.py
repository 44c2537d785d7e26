"""The messages of OpenSees's ``genericClient`` element, as its source code defines them.

The client opens with eleven 32-bit counts. After that, every message either way is a fixed number
of 64-bit floats. A request begins with its command; a reply has only values.
"""

import socket
import struct
import sys
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

OPENING = struct.Struct("=11i")
SET_TRIAL, COMMIT, GET_FORCE, END = 3, 5, 10, 99
GET_INITIAL, GET_TANGENT = 12, 13  # the stiffnesses
GET_ZEROS = (14, 15)  # the damping and the mass
ANSWERED = (GET_FORCE, GET_INITIAL, GET_TANGENT, *GET_ZEROS)
LONGEST_MESSAGE = 65_536  # floats; OpenSees uses 256 unless it is told otherwise
NAN_BYTE = b"\xff"  # any eight of these are a NaN

_SIO_TCP_SET_ACK_FREQUENCY = 0x98000017


class Opening(NamedTuple):
    """The element's degrees of freedom, and the floats in each later message."""

    freedoms: int
    size: int

    def reply(self, values: ArrayLike) -> bytes:
        """These values, padded to a whole message."""
        return np.asarray(values, dtype=np.float64).tobytes().ljust(8 * self.size, b"\0")


def parse_opening(data: bytes) -> Opening | None:
    """Read the first message; None if it is not that of a ``genericClient``."""
    *counts, size = OPENING.unpack(data)
    n = counts[0]
    fits = n > 0 and size >= max(3 * n + 2, n * n)
    return Opening(n, size) if fits and counts == [n, n, n, 0, 1, 0, 0, 0, n, 0] else None


def acknowledge_at_once(connection: socket.socket) -> None:
    """Turn off delayed acknowledgements. Linux turns them on again, so call it before each read.

    OpenSees sends two messages in a row, and holds back the second until the first is
    acknowledged. macOS has no such option.
    """
    with suppress(OSError):
        if sys.platform == "win32":
            import ctypes

            # socket.ioctl takes only three other codes.
            every, returned = ctypes.c_uint32(1), ctypes.c_uint32()
            ctypes.windll.ws2_32.WSAIoctl(
                ctypes.c_size_t(connection.fileno()),
                ctypes.c_uint32(_SIO_TCP_SET_ACK_FREQUENCY),
                *(ctypes.byref(every), ctypes.sizeof(every), None, 0),
                *(ctypes.byref(returned), None, None),
            )
        elif sys.platform == "linux":
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 1)
