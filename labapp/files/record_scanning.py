"""Finding the sound blocks in a stretch of a record, and loading the loops that do so in bulk.

A long record has millions of small blocks, so each step of Python for one block counts.
"""

from collections.abc import Callable
from ctypes import CFUNCTYPE, c_int64, c_void_p
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from zlib_ng.zlib_ng import crc32

from labapp.files.record_blocks import FRAME, sound_blocks
from labapp.machine_code import kernel

Offsets = NDArray[np.int64]

_KERNELS = {
    "chain": CFUNCTYPE(c_int64, c_void_p, c_int64, c_void_p, c_int64),
    "gather": CFUNCTYPE(c_int64, *[c_void_p] * 3, *[c_int64] * 3, c_void_p, c_void_p, c_int64),
}
# Any payload followed by its own CRC-32 has one and the same CRC-32, and these two words then
# bring that back to zero, from which the next payload starts.
_RESET = (0xDEBB20E3, 0x9226F562)
_SMALL_BLOCK = 50  # bytes; no record's blocks are smaller on average


@cache
def record_kernel(name: str) -> Callable[..., int]:
    """One of the loops of ``record_kernel.py``. The first call ever on a PC compiles it."""
    sources = [Path(__file__).with_name(f"record_{part}.py") for part in ("kernel", "blocks")]
    found: Callable[..., int] = kernel(name, sources, partial(_build, name), _KERNELS[name])
    return found


def _build(name: str, cache: bool) -> Any:
    return getattr(import_module("labapp.files.record_kernel"), f"build_{name}")(cache)


def load_record_kernels() -> None:
    """Load them now rather than with the first long record."""
    for name in _KERNELS:
        record_kernel(name)


def at_every_byte(data: bytearray, kind: str) -> NDArray[Any]:
    """A view whose item i is the value of this numpy type that starts at byte i."""
    count = max(len(data) - np.dtype(kind).itemsize + 1, 0)
    return np.ndarray((count,), kind, data, strides=(1,))


def address(data: bytearray) -> int:
    """Where the bytes lie, for a kernel."""
    return int(np.frombuffer(data, np.uint8).ctypes.data)


def sound_spans(data: bytearray, in_bulk: bool = True) -> tuple[Offsets, Offsets]:
    """The starts and the ends of what ``sound_blocks`` finds."""
    edges = _chain(data) if in_bulk else np.zeros(1, np.int64)
    if len(edges) > 1 and not _all_sound(data, edges):
        edges = edges[:1]
    rest = np.array(list(sound_blocks(data, int(edges[-1]))), np.int64).reshape(-1, 2)
    return np.concatenate([edges[:-1], rest[:, 0]]), np.concatenate([edges[1:], rest[:, 1]])


def _chain(data: bytearray) -> Offsets:
    """The edges of the whole blocks from the first byte on, as far as each leads to the next."""
    edges = np.empty(len(data) // _SMALL_BLOCK + 1, np.int64)
    count = record_kernel("chain")(address(data), len(data), edges.ctypes.data, len(edges))
    return edges[: count + 1]


def _all_sound(data: bytearray, edges: Offsets) -> bool:
    """Check every block in one pass, by making each frame cancel the payload before it."""
    starts, frames = edges[:-1], at_every_byte(data, f"V{FRAME.size}")
    kept = frames[starts]
    checksums = kept.view("<u4")[2::3]
    joints = np.empty((len(starts) - 1, 3), "<u4")
    joints[:, 0], joints[:, 1], joints[:, 2] = checksums[:-1], *_RESET
    frames[starts[1:]] = joints.reshape(-1).view(frames.dtype)
    checksum = crc32(memoryview(data)[FRAME.size : edges[-1]])
    frames[starts] = kept
    return checksum == int(checksums[-1])
