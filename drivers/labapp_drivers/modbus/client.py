"""Modbus functions 1 to 6 and 16, in pymodbus's frames on our own port.

pymodbus's clients reconnect by themselves, and take a late RTU reply for the next one.
"""

import struct
import time
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from labapp_drivers.interfaces import DeviceError, Setting, Settings
from labapp_drivers.modbus.bits import COIL_STATES, READ_BITS, WRITE_COIL, Bit, bit, runs, unpacked
from labapp_drivers.modbus.registers import Block, Register
from labapp_drivers.settings import port_settings, require_distinct, within
from labapp_drivers.transport import Port, garbled

if TYPE_CHECKING:
    from pymodbus.framer import FramerBase

READ = {"holding": 3, "input": 4}
WRITE_ONE, WRITE_MANY = 6, 16
ORDER_SETTINGS = (
    Setting("word_order", "text", "high-first", ("high-first", "low-first")),
    Setting("byte_order", "text", "high-first", ("high-first", "low-first")),
)
_READS = (*READ.values(), *READ_BITS.values())
_REFUSALS = ("device-modbus-address", "device-modbus-exception")
_FRAME_GAP = 0.003  # s; above the standard's 1.75 ms, as Oriental Motor's drivers need


def modbus_settings(baud: int = 19200) -> tuple[Setting, ...]:
    """The port, with the standard's even parity, and how the device is addressed on it."""
    return (
        *port_settings(baud=baud, parity="even"),
        Setting("framing", "text", "rtu", ("rtu", "tcp")),
        Setting("unit_id", "integer", 1),
        Setting("echo", "flag", False),
    )


def framer(framing: str, server: bool = False) -> "FramerBase":
    """pymodbus's framer for ``rtu`` or ``tcp``."""
    from pymodbus.framer import FramerRTU, FramerSocket
    from pymodbus.pdu import DecodePDU

    return (FramerRTU if framing == "rtu" else FramerSocket)(DecodePDU(server))


class Client:
    """One Modbus device. A write is sent once, whatever becomes of its reply.

    A write that gets no answer aborts a network connection, so that it cannot arrive later.
    The next request then calls ``reopen`` first.
    """

    def __init__(self, settings: Settings, reopen: Callable[[], None]) -> None:
        self.port = Port(settings, echoes=bool(settings.get("echo")))
        self._reopen = reopen
        self._framing = settings["framing"]
        self._rtu = self._framing == "rtu"
        # On a serial line 0 is a broadcast, which every positioner there would obey.
        self._unit = within(settings, "unit_id", *((1, 247) if self._rtu else (0, 255)))
        self._framer = framer(self._framing)
        self._transaction = 0
        self._last_frame = 0.0

    def read(self, blocks: Iterable[Block]) -> dict[Register, float]:
        """The number in each register of the blocks."""
        values = {}
        for block in blocks:
            function, count = READ[block.table], block.end - block.address
            request = struct.pack(">BHH", function, block.address, count)
            data = self._exchange(request, bytes([function, 2 * count]), 2 + 2 * count)[2:]
            for each in block.registers:
                first, last = each.address - block.address, each.end - block.address
                values[each] = each.decode(data[2 * first : 2 * last])
        return values

    def read_bits(self, bits: Iterable[Bit]) -> dict[Bit, bool]:
        """The level of each coil or discrete input."""
        levels: dict[Bit, bool] = {}
        for run in runs(bits):
            function, size = READ_BITS[run[0].table], (len(run) + 7) // 8
            request = struct.pack(">BHH", function, run[0].address, len(run))
            data = self._exchange(request, bytes([function, size]), 2 + size)[2:]
            levels.update(zip(run, unpacked(data, len(run)), strict=True))
        return levels

    def write_coil(self, address: int, high: bool) -> None:
        """Set one coil."""
        self._write(struct.pack(">BH", WRITE_COIL, address) + COIL_STATES[high])

    def write(self, address: int, data: bytes) -> None:
        """Write holding registers from that address on."""
        if len(data) == 2:
            request = struct.pack(">BH", WRITE_ONE, address) + data
        else:
            request = struct.pack(">BHHB", WRITE_MANY, address, len(data) // 2, len(data)) + data
        self._write(request)

    def _write(self, request: bytes) -> None:
        try:
            self._exchange(request, request[:5], 5)
        except DeviceError as error:
            if error.code not in _REFUSALS:
                self.port.abort()
            raise

    def _reconnect(self) -> None:
        try:
            self._reopen()
        except DeviceError:
            self.port.aborted = True  # the next request tries again
            raise

    def _exchange(self, request: bytes, start: bytes, length: int) -> bytes:
        if self.port.aborted:
            self._reconnect()
        self._transaction = self._framer.next_transaction_id(self._transaction)
        frame = self._framer.encode(request, self._unit, self._transaction)
        # Only an RTU reply to a read does not say which request it answers.
        ask = self.port.ask if self._rtu and request[0] in _READS else self.port.ask_once
        self._leave_gap()
        try:
            return ask(frame, partial(self._take, frame, request, start, length))
        except DeviceError as error:
            if error.code.startswith("device-silent"):
                raise DeviceError(
                    "device-modbus-silent", **error.values, unit=self._unit, framing=self._framing
                ) from error
            raise
        finally:
            self._last_frame = time.perf_counter()  # monotonic() ticks in 16 ms on Windows

    def _leave_gap(self) -> None:
        if self._rtu and (character := self.port.wire.character_time):
            gap = max(4.5 * character, _FRAME_GAP)
            time.sleep(max(self._last_frame + gap - time.perf_counter(), 0.0))

    def _take(
        self, frame: bytes, request: bytes, start: bytes, length: int, data: bytes
    ) -> bytes | None:
        """The reply in ``data``. Bytes that are no reply but repeat the frame are an echo."""
        repeats = self._rtu and frame.startswith(data[: len(frame)])
        try:
            reply = self._reply(data, request, start, length)
        except DeviceError:
            if not repeats:
                raise
            reply = None
        if reply is None and repeats and len(data) >= len(frame):
            raise DeviceError("device-echo")
        return reply

    def _reply(self, data: bytes, request: bytes, start: bytes, length: int) -> bytes | None:
        while data:
            if not self._rtu and any(data[2:4]):
                raise garbled(data)
            used, unit, transaction, reply = self._framer.decode(data)
            if not used:
                break
            if not reply:
                raise garbled(data)
            if (unit == self._unit) if self._rtu else (transaction == self._transaction):
                if reply.startswith(start) and len(reply) == length:
                    return reply
                if reply[0] == request[0] | 0x80 and len(reply) == 2:
                    raise _refusal(reply[1], int.from_bytes(request[1:3]))
            data = data[used:]  # a late reply to an earlier request
        return None


def _refusal(exception: int, address: int) -> DeviceError:
    if exception == 2:
        return DeviceError("device-modbus-address", address=address)
    return DeviceError("device-modbus-exception", number=exception, address=address)


class ModbusInstrument:
    """The base class of instruments that are one Modbus device.

    It opens and closes them, and gives their coils and discrete inputs as digital lines.
    """

    def __init__(self, settings: Settings) -> None:
        self.client = Client(settings, self.open)
        self._line_inputs: list[Bit] = []
        self._coils: list[Bit] = []

    def open(self) -> None:
        self.client.port.open()

    def close(self) -> None:
        self.client.port.close()

    def use_lines(self, inputs: Sequence[str], outputs: Sequence[str]) -> None:
        self._line_inputs = [bit(name) for name in inputs]
        self._coils = [bit(name, output=True) for name in outputs]
        require_distinct([*inputs, *outputs], [*self._line_inputs, *self._coils])

    def read_lines(self) -> list[bool]:
        levels = self.client.read_bits(self._line_inputs)
        return [levels[each] for each in self._line_inputs]

    def write_lines(self, levels: Sequence[bool]) -> None:
        for coil, high in zip(self._coils, levels, strict=True):
            self.client.write_coil(coil.address, high)
