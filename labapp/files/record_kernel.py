"""The compiled loops over a long record's millions of small blocks.

Words are read at any byte, in the processor's own order: numba runs on little-endian ones only.
"""

from typing import Any

from numba import cfunc, types
from numba.extending import intrinsic

from labapp.files.record_blocks import CONTENT, FRAME, LEADING, MARKER, SAMPLES_HEAD, WIDE

_MARKER, _FRAME, _HEAD = int.from_bytes(MARKER, "little"), FRAME.size, SAMPLES_HEAD.size
_BYTES, _WHOLES, _WHOLE = types.CPointer(types.uint8), types.CPointer(types.int64), types.int64


@intrinsic  # type: ignore[untyped-decorator]
def _at(typing: Any, data: Any, place: Any, kind: Any) -> Any:
    """The value of this kind that starts at this byte."""

    def write(context: Any, code: Any, signature: Any, values: Any) -> Any:
        pointer = context.get_value_type(kind.instance_type).as_pointer()
        return code.load(code.bitcast(code.gep(values[0], [values[1]]), pointer), align=1)

    return kind.instance_type(data, _WHOLE, kind), write


def _chain(data, size, edges, room):  # type: ignore[no-untyped-def]
    """Note the edges of the whole blocks from the first byte on; return how many blocks."""
    at = count = edges[0] = 0
    while count + 1 < room and at + _FRAME <= size and _at(data, at, types.uint32) == _MARKER:
        length = _at(data, at + 4, types.uint32)
        at += _FRAME + length
        if length == 0 or at > size:
            break
        count += 1
        edges[count] = at
    return count


def _gather(data, starts, counts, blocks, columns, kept, time, values, room):  # type: ignore[no-untyped-def]
    """Copy the blocks' times, and their first ``kept`` columns, each ``room`` after the last."""
    done = 0
    for block in range(blocks):
        count, times = counts[block], starts[block] + CONTENT + _HEAD
        step = 4 * (LEADING if data[starts[block] + _FRAME] == WIDE else columns)
        for row in range(count):
            time[done + row] = _at(data, times + 8 * row, types.float64)
        for column in range(kept):
            source, target = times + 8 * count + 4 * column, column * room + done
            for row in range(count):
                values[target + row] = _at(data, source + step * row, types.float32)
        done += count
    return done


def build_chain(cache: bool) -> Any:
    """Compile the search for blocks."""
    return cfunc(_WHOLE(_BYTES, _WHOLE, _WHOLES, _WHOLE), error_model="numpy", cache=cache)(_chain)


def build_gather(cache: bool) -> Any:
    """Compile the gathering of rows."""
    into = (types.CPointer(types.float64), types.CPointer(types.float32), _WHOLE)
    signature = _WHOLE(_BYTES, _WHOLES, _WHOLES, *[_WHOLE] * 3, *into)
    return cfunc(signature, error_model="numpy", cache=cache)(_gather)
