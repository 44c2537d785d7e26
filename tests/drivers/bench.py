"""A bench to put behind emulators, a cable that misbehaves, and a set-up of every driver."""

import os
from contextlib import contextmanager
from dataclasses import dataclass, field

import pytest

from labapp.wording import Message
from labapp_drivers.interfaces import DeviceError
from labapp_drivers.registry import drivers
from labapp_drivers.serving import serve

needs_pty = pytest.mark.skipif(os.name != "posix", reason="no pseudo-terminals")

POSITIONER = {
    "step": 0.001,
    "position": "holding 0 int32",
    "setpoint": "holding 2 int32",
    "target": "holding 10 int32",
    "speed": "holding 12 uint32",
}
COMMAND = {"output": "TDAC0", "readback": "AIN3", "full_scale": 100.0}

# Name of the case: driver, settings, inputs.
ON_THE_WIRE = {
    "mitutoyo": ("mitutoyo-digimatic", {}, ["2", "1"]),
    "mitutoyo-id-h": ("mitutoyo-digimatic", {"model": "id-h"}, ["1"]),
    "keyence": ("keyence-dl-rs1a", {}, ["2", "0"]),
    "and": ("and-indicator", {}, ["1"]),
    "and-addressed": ("and-indicator", {"address": 3}, ["1"]),
    "gsv": ("me-gsv8", {}, ["8", "1"]),
    "keysight": ("keysight-34970a", {}, ["203 100", "101"]),
    "tml": ("tml-tds530", {}, ["59", "0"]),
    "modbus-rtu": ("modbus", {}, ["input 9 float32", "holding 7 int32"]),
    "modbus-echo": ("modbus", {"echo": True, "byte_order": "low-first"}, ["holding 7 int32"]),
    "modbus-tcp": ("modbus", {"framing": "tcp", "word_order": "low-first"}, ["holding 7 int32"]),
    "line": ("line", {"request": "RD", "reply": "A={} B={} kN"}, ["2", "1"]),
    "labjack": ("labjack-t7", {**COMMAND, "trigger": "FIO2"}, ["AIN1", "AIN0"]),
    "positioner": ("modbus-positioner", POSITIONER, ["position"]),
    "az": ("oriental-az", {"step": 0.001}, ["position"]),
}


@dataclass
class Bench:
    values: dict = field(default_factory=dict)
    position: float = 7.0
    awake: bool = True
    moves: list = field(default_factory=list)
    lines: dict = field(default_factory=dict)

    def raw(self, name):
        return self.values[name]

    def answering(self):
        return self.awake

    def commanded(self):
        return self.position

    def move(self, position, speed):
        self.position = position
        self.moves.append((position, speed))


class Cable:
    """Passes an emulator's replies through ``spoil``, and keeps what was sent to it."""

    def __init__(self, emulator):
        self.emulator = emulator
        self.spoil = None
        self.sent = b""

    def receive(self, sent):
        self.sent += sent
        reply = self.emulator.receive(sent)
        return self.spoil(reply) if self.spoil and reply else reply


class Script:
    """Answers each request with the next of these replies, and then with the last for ever."""

    def __init__(self, *replies):
        self.replies = list(replies)
        self.sent = b""

    def receive(self, sent):
        self.sent += sent
        return self.replies.pop(0) if len(self.replies) > 1 else self.replies[0]


@contextmanager
def connected(name, settings, inputs, emulator, pty=False, timeout=5.0):
    """The open instrument, and the server of its emulator."""
    with serve(emulator, pty) as served:
        settings = {"port": served.address, "timeout": timeout, **settings}
        instrument = drivers()[name].create(settings, inputs)
        try:
            instrument.open()
            yield instrument, served
        finally:
            instrument.close()


def worded(error):
    """An error's text, which must exist and have every value that it needs."""
    text = str(Message(error.code, device="Bay-2", **error.values))
    assert not text.startswith(error.code), text
    return text


@contextmanager
def refused(*codes):
    """Expect a DeviceError with one of these codes, whose text names the device."""
    with pytest.raises(DeviceError) as caught:
        yield caught
    assert not codes or caught.value.code in codes
    assert "Bay-2" in worded(caught.value)


def codes(values):
    """Numbers as they are, and faults as their codes."""
    return [worded(v) and v.code if isinstance(v, DeviceError) else v for v in values]


def read(instrument):
    """The newest reading, with faults as their codes."""
    newest = instrument.read()[-1]
    return codes((newest.faults or {}).get(i, value) for i, value in enumerate(newest.values))


def recovered(instrument):
    """The first reading that comes; a busy PC may miss a short time-out now and then."""
    for _ in range(20):
        try:
            return read(instrument)
        except DeviceError:
            continue
    return read(instrument)
