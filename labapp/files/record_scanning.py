"""Finding the sound blocks in a stretch of a record, thousands at a time.

A long record has millions of small blocks, so each step of Python for one block counts.
"""

import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from labapp.files.record_blocks import FRAME, MARKER, sound_blocks

Offsets = NDArray[np.int64]

_FEW_BYTES = 30_000
_MARKER = int.from_bytes(MARKER, "little")
# The first aligned pair of bytes in a marker that starts at an even byte, and at an odd one.
_EVEN, _ODD = _MARKER & 0xFFFF, _MARKER >> 8 & 0xFFFF
# Any payload followed by its own CRC-32 has one and the same CRC-32, and these two words then
# bring that back to zero, from which the next payload starts.
_RESET = (0xDEBB20E3, 0x9226F562)


def at_every_byte(data: bytearray, kind: str) -> NDArray[Any]:
    """A view whose item i is the value of this numpy type that starts at byte i."""
    count = max(len(data) - np.dtype(kind).itemsize + 1, 0)
    return np.ndarray((count,), kind, data, strides=(1,))


def sound_spans(data: bytearray) -> tuple[Offsets, Offsets]:
    """The starts and the ends of what ``sound_blocks`` finds."""
    edges = _chain(data) if len(data) > _FEW_BYTES else np.zeros(1, np.int64)
    if len(edges) > 1 and not _all_sound(data, edges):
        edges = edges[:1]
    rest = np.array(list(sound_blocks(data, int(edges[-1]))), np.int64).reshape(-1, 2)
    return np.concatenate([edges[:-1], rest[:, 0]]), np.concatenate([edges[1:], rest[:, 1]])


def _chain(data: bytearray) -> Offsets:
    """The edges of the whole blocks from the first byte on, as far as each leads to the next."""
    words = at_every_byte(data, "<u4")
    pairs = np.frombuffer(data, "<u2", (len(data) - FRAME.size) // 2)
    found = np.flatnonzero((pairs == _EVEN) | (pairs == _ODD))
    starts = 2 * found - (pairs[found] == _ODD)
    starts = starts[words[starts] == _MARKER]
    edges = np.append(0, starts + FRAME.size + words[starts + len(MARKER)])
    linked = np.logical_and.accumulate((starts == edges[:-1]) & (edges[1:] <= len(data)))
    return edges[: 1 + np.count_nonzero(linked)]


def _all_sound(data: bytearray, edges: Offsets) -> bool:
    """Check every block in one pass, by making each frame cancel the payload before it."""
    starts, frames = edges[:-1], at_every_byte(data, f"V{FRAME.size}")
    kept = frames[starts]
    lengths, checksums = kept.view("<u4").reshape(-1, 3).T[1:]
    if not lengths.all():
        return False
    joints = np.empty((len(starts) - 1, 3), "<u4")
    joints[:, 0], joints[:, 1:] = checksums[:-1], _RESET
    frames[starts[1:]] = joints.reshape(-1).view(frames.dtype)
    checksum = zlib.crc32(memoryview(data)[FRAME.size : edges[-1]])
    frames[starts] = kept
    return checksum == int(checksums[-1])
