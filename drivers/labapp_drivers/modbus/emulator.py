"""The server's side of Modbus, over a map of registers."""

import struct
from collections.abc import Callable, Mapping

from labapp_drivers.interfaces import Bench, DeviceError, Settings
from labapp_drivers.modbus.bits import (
    COIL_STATES,
    MOST_BITS,
    READ_BITS,
    WRITE_COIL,
    Bit,
    bit,
    packed,
)
from labapp_drivers.modbus.client import READ, WRITE_MANY, WRITE_ONE, framer
from labapp_drivers.modbus.registers import MOST_READ, Register

_TABLES = {function: table for table, function in READ.items()}
_BIT_TABLES = {function: table for table, function in READ_BITS.items()}
_BAD_FUNCTION, _BAD_ADDRESS, _BAD_VALUE, _DEVICE_FAILURE = 1, 2, 3, 4
_LONGEST_FRAME = 260


class ModbusEmulator:
    """Answers Modbus requests from a map of registers.

    ``sources`` give the registers that can be read; ``writable`` ones keep what is written.

    ``on_write`` is called after each write, with the registers that it reached. The bench's
    digital lines are the coils and the discrete inputs.
    """

    def __init__(
        self,
        settings: Settings,
        bench: Bench,
        sources: Mapping[Register, Callable[[], float]],
        writable: Mapping[Register, float] | None = None,
        on_write: Callable[[set[Register], Mapping[Register, float]], None] | None = None,
    ) -> None:
        self._framer = framer(settings["framing"], server=True)
        self._unit = settings["unit_id"]
        self._echoes = bool(settings.get("echo"))
        self._bench = bench
        self._sources = sources
        self._held = dict(writable or {})
        self._on_write = on_write
        self._pending = b""

    def receive(self, sent: bytes) -> bytes:
        self._pending += sent
        replies = sent if self._echoes and self._bench.answering() else b""
        while self._pending:
            used, unit, transaction, request = self._framer.decode(self._pending)
            if not used:
                self._pending = self._pending[-_LONGEST_FRAME:]
                break
            self._pending = self._pending[used:]
            if request and unit == self._unit and self._bench.answering():
                replies += self._framer.encode(self._answer(request), unit, transaction)
        return replies

    def _answer(self, request: bytes) -> bytes:
        function = request[0]
        reply: bytes | int = _BAD_FUNCTION
        if len(request) < 5:
            reply = _BAD_VALUE
        elif function in _TABLES:
            reply = self._read(_TABLES[function], *struct.unpack(">HH", request[1:5]))
        elif function in _BIT_TABLES:
            reply = self._read_bits(_BIT_TABLES[function], *struct.unpack(">HH", request[1:5]))
        elif function == WRITE_COIL:
            reply = self._write_coil(int.from_bytes(request[1:3]), request[3:5]) or request[1:5]
        elif function in (WRITE_ONE, WRITE_MANY):
            data = request[3:] if function == WRITE_ONE else request[6:]
            reply = self._write(int.from_bytes(request[1:3]), data) or request[1:5]
        if isinstance(reply, int):
            return bytes([function | 0x80, reply])
        return bytes([function]) + reply

    def _read(self, table: str, address: int, count: int) -> bytes | int:
        if not 1 <= count <= MOST_READ:
            return _BAD_VALUE
        reached = [
            each
            for each in (*self._held, *self._sources)
            if each.table == table and address <= each.address and each.end <= address + count
        ]
        if not reached:
            return _BAD_ADDRESS
        data = bytearray(2 * count)
        for each in reached:
            value = self._sources[each]() if each in self._sources else self._held[each]
            try:
                data[2 * (each.address - address) : 2 * (each.end - address)] = each.encode(value)
            except DeviceError:
                return _DEVICE_FAILURE
        return bytes([len(data)]) + data

    def _read_bits(self, table: str, address: int, count: int) -> bytes | int:
        if not 1 <= count <= MOST_BITS:
            return _BAD_VALUE
        levels = {bit(name): high for name, high in self._bench.lines.items()}
        wanted = [Bit(table, address + place) for place in range(count)]
        if not levels.keys() >= set(wanted):
            return _BAD_ADDRESS
        data = packed([levels[each] for each in wanted])
        return bytes([len(data)]) + data

    def _write_coil(self, address: int, state: bytes) -> int:
        if state not in COIL_STATES.values():
            return _BAD_VALUE
        for name in self._bench.lines:
            if bit(name) == Bit("coil", address):
                self._bench.lines[name] = state == COIL_STATES[True]
                return 0
        return _BAD_ADDRESS

    def _write(self, address: int, data: bytes) -> int:
        end = address + len(data) // 2
        reached = {each for each in self._held if address <= each.address and each.end <= end}
        if not reached:
            return _BAD_ADDRESS
        for each in reached:
            first, last = each.address - address, each.end - address
            self._held[each] = each.decode(data[2 * first : 2 * last])
        if self._on_write:
            self._on_write(reached, self._held)
        return 0
