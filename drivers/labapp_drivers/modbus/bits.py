"""Coils and discrete inputs as a rig file names them (``coil 3``), and their bits on the wire."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from labapp_drivers.interfaces import DeviceError

READ_BITS = {"coil": 1, "discrete": 2}
WRITE_COIL = 5
COIL_STATES = {False: b"\x00\x00", True: b"\xff\x00"}
MOST_BITS = 2000  # in one request, by the Modbus application protocol
EXAMPLE_LINE = "coil 0"
_NAME = re.compile(r"(coil|discrete) (0x[0-9a-f]{1,4}|[0-9]{1,5})")


class Bit(NamedTuple):
    """A coil or a discrete input at a wire address, counted from 0."""

    table: str
    address: int


def bit(name: str, output: bool = False) -> Bit:
    """The bit of that name. Only a coil can be an ``output``."""
    if parts := _NAME.fullmatch(" ".join(name.lower().split())):
        found = Bit(parts[1], int(parts[2], 16 if "x" in parts[2] else 10))
        if found.address <= 0xFFFF and not (output and found.table != "coil"):
            return found
    examples = [EXAMPLE_LINE, "coil 0x10" if output else "discrete 3"]
    raise DeviceError("device-line-invalid", line=name, examples=examples)


def runs(bits: Iterable[Bit]) -> Iterator[list[Bit]]:
    """The bits in groups of neighbours, each of which one request reads."""
    run: list[Bit] = []
    for each in sorted(set(bits)):
        if run and each != Bit(run[-1].table, run[-1].address + 1):
            yield run
            run = []
        run.append(each)
    if run:
        yield run


def packed(levels: Sequence[bool]) -> bytes:
    """Bits as a reply carries them: the first is the lowest bit of the first byte."""
    number = sum(level << place for place, level in enumerate(levels))
    return number.to_bytes((len(levels) + 7) // 8, "little")


def unpacked(data: bytes, count: int) -> list[bool]:
    """The inverse of ``packed``."""
    number = int.from_bytes(data, "little")
    return [bool(number >> place & 1) for place in range(count)]
