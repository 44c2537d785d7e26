"""The record's framing: a first line, then blocks of marker, length, CRC-32 and payload."""

import json
import struct
import zlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from zlib_ng.zlib_ng import crc32

from labapp.files.record import signature

FORMAT = 1
FIRST_LINE, MARKER = signature.FIRST_LINE, signature.MARKER
FRAME = struct.Struct("<4sII")
CONTENT = FRAME.size + 1  # from a block's start
SAMPLES_HEAD = struct.Struct("<QI")  # the first sample's number; the count

# The payload's first byte.
HEADER, SAMPLES, WIDE, EVENT, SCAN, PROGRESS, PLAN, ATTACHMENT, VERDICT, AMENDMENT = b"HSWENPLAVM"
RESPONSE = ord("R")
LEADING = 2  # columns: deformation and force are always stored, and come first


def block(kind: int, content: bytes) -> bytes:
    """Frame some content as a block of this kind, with its marker, length and checksum."""
    payload = bytes([kind]) + content
    return FRAME.pack(MARKER, len(payload), crc32(payload)) + payload


def json_block(kind: int, content: Mapping[str, Any]) -> bytes:
    """Make a block of JSON. It is ASCII, so no text can contain the marker."""
    return block(kind, json.dumps(content, separators=(",", ":")).encode())


def attachment_block(content: bytes) -> tuple[str, bytes]:
    """Return the key by which a photo is referred to, and the block that stores it."""
    key = f"{zlib.crc32(content):08x}-{len(content)}"
    return key, block(ATTACHMENT, key.encode() + b"\n" + content)


def samples_block(
    first: int,
    time: NDArray[np.float64],
    values: NDArray[np.float32],
    raw: Sequence[NDArray[np.float64]],
    simulator: Sequence[float],
) -> bytes:
    """Make a block of samples.

    It holds the time-aligned rows, each device's raw rows (time first), and the simulator's state
    if there is one. ``first`` is the number of its first sample.
    """
    parts = [SAMPLES_HEAD.pack(first, len(time)), time.astype("<f8").tobytes()]
    parts += [values.astype("<f4").tobytes(), struct.pack("<H", len(raw))]
    for rows in raw:
        parts.append(struct.pack("<IH", rows.shape[0], rows.shape[1] - 1))
        parts += [rows[:, 0].astype("<f8").tobytes(), rows[:, 1:].astype("<f4").tobytes()]
    parts.append(packed_state(simulator))
    return block(SAMPLES, b"".join(parts))


def raw_of_samples_block(
    content: bytes, columns: int
) -> tuple[list[NDArray[np.float64]], list[float]]:
    """Return each device's raw rows, and the simulator's state, from a block of samples."""
    at = SAMPLES_HEAD.size + SAMPLES_HEAD.unpack_from(content)[1] * (8 + 4 * columns)
    (devices,) = struct.unpack_from("<H", content, at)
    at += 2
    raw = []
    for _ in range(devices):
        rows, inputs = struct.unpack_from("<IH", content, at)
        time = np.frombuffer(content, "<f8", rows, at + 6)
        values = np.frombuffer(content, "<f4", rows * inputs, at + 6 + 8 * rows)
        raw.append(np.column_stack([time, values.reshape(rows, inputs)]))
        at += 6 + rows * (8 + 4 * inputs)
    return raw, unpacked_state(content[at:])


def packed_state(state: Sequence[float]) -> bytes:
    """Compress a simulator's state, which is larger than a block's samples but mostly repeats."""
    if not state:
        return b""
    packer = zlib.compressobj(1, wbits=9, memLevel=2, strategy=zlib.Z_FIXED)
    return packer.compress(struct.pack(f"<{len(state)}d", *state)) + packer.flush()


def unpacked_state(content: bytes) -> list[float]:
    """The inverse of ``packed_state``."""
    state: list[float] = np.frombuffer(content and zlib.decompress(content), "<f8").tolist()
    return state


def intact_blocks(data: bytes | bytearray) -> Iterator[tuple[int, int]]:
    """Yield the start and end of each block whose checksum is right."""
    view, size, at = memoryview(data), len(data), 0
    while (at := data.find(MARKER, at)) >= 0 and at + FRAME.size <= size:
        _, length, checksum = FRAME.unpack_from(data, at)
        end = at + FRAME.size + length
        if length and end <= size and crc32(view[end - length : end]) == checksum:
            yield at, end
            at = end
        else:
            at += 1


def kind_at(data: bytearray, start: int) -> int:
    """Return the kind of the block that starts at this byte."""
    return data[start + FRAME.size]
