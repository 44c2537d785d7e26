"""The record's blocks of a hybrid test's time steps."""

import struct

import numpy as np

from labapp.domain.earthquake.hybrid_response import HybridResponse
from labapp.files.record import blocks

_HEAD = struct.Struct("<IIIH")  # the run, the protocol's step, the first time step, the columns


def response_block(response: HybridResponse) -> bytes:
    """Make a block: its head, and then the rows as 32-bit floats."""
    head = _HEAD.pack(response.run, response.step, response.first, response.rows.shape[1])
    return blocks.block(blocks.RESPONSE, head + response.rows.astype("<f4").tobytes())


def response_of_block(content: bytes) -> HybridResponse:
    """The inverse of ``response_block``, from the block's content."""
    run, step, first, columns = _HEAD.unpack_from(content)
    rows = np.frombuffer(content, "<f4", offset=_HEAD.size).reshape(-1, columns)
    return HybridResponse(run, step, first, rows)
