import asyncio
import math
import os
import socket
import sys
import threading
from contextlib import closing, contextmanager
from types import SimpleNamespace

import pytest
from pymodbus import FramerType
from pymodbus.client import ModbusTcpClient
from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from labapp_drivers.registry import drivers
from labapp_drivers.serving import serve
from tests.drivers.bench import POSITIONER, Bench, Cable, Script, connected, read, refused

FRAMERS = {"tcp": FramerType.SOCKET, "rtu": FramerType.RTU}
OVERLAP, READ_ONLY = "device-register-overlap", "device-register-read-only"
WORDS = [0x42F6, 0xE979, 0xFFFF, 0xCFC7, 0xE979, 0x42F6, 0x0080, 0, 12345, 0x0003, *[0] * 10]


@contextmanager
def pymodbus_server(framing, data):
    """Settings that reach pymodbus's own server, which holds this data."""

    async def start():
        device = SimDevice(id=1, simdata=data)
        server = ModbusTcpServer(device, framer=FRAMERS[framing], address=("127.0.0.1", 0))
        await server.serve_forever(background=True)
        return server

    with closing(asyncio.new_event_loop()) as loop:
        server = loop.run_until_complete(start())
        thread = threading.Thread(target=loop.run_forever)
        thread.start()
        number = server.transport.sockets[0].getsockname()[1]
        yield {"port": f"socket://127.0.0.1:{number}", "framing": framing, "timeout": 5.0}
        asyncio.run_coroutine_threadsafe(server.shutdown(), loop).result(10)
        loop.call_soon_threadsafe(loop.stop)
        thread.join()


@pytest.fixture(params=FRAMERS)
def peer(request):
    """A server that holds WORDS from address 0."""
    words = [SimData(0, values=WORDS, datatype=DataType.REGISTERS)]
    with pymodbus_server(request.param, words) as settings:
        yield settings


def read_once(settings, *inputs):
    with closing(drivers()["modbus"].create(settings, inputs)) as transmitter:
        transmitter.open()
        return read(transmitter)


def test_types_and_word_orders_against_pymodbus(peer):
    inputs = ["holding 0 float32", "holding 2 int32", "Input 0x3 int16", "holding 3 uint16"]
    assert read_once(peer, *inputs) == pytest.approx([123.456, -12345, -12345, 53191])
    swapped = {**peer, "word_order": "low-first"}
    assert read_once(swapped, "holding 4 float32") == pytest.approx([123.456])


def test_sign_and_fault_bits_against_pymodbus(peer):
    sound = {**peer, "status": "holding 6 uint16", "fault_mask": 0x3F}
    assert read_once(sound, "holding 7 int32 sign 7", "holding 7 int32 sign 8") == [-12345, 12345]
    faulty = {**sound, "status": "holding 9 uint16"}
    assert read_once(faulty, "holding 7 int32") == ["device-status-fault"]


def test_an_exception_from_pymodbus_is_no_number(peer):
    with refused("device-modbus-address"):
        read_once(peer, "holding 100 int32")


def test_a_move_against_pymodbus(peer):
    settings = {**peer, **POSITIONER, "position": "holding 2 int32", "setpoint": None}
    settings |= {"start": "holding 16 uint16", "start_value": 5, "speed_scale": 0.1}
    with closing(drivers()["modbus-positioner"].create(settings, ["position"])) as axis:
        axis.open()
        assert [axis.commanded()] == read(axis) == pytest.approx([-12.345])
        axis.move(-1.25, 0.5)
    written = read_once(peer, "holding 10 int32", "holding 12 uint32", "holding 16 uint16")
    assert written == [-1250, 50, 5]


@pytest.mark.parametrize("framing", FRAMERS)
def test_pymodbus_can_drive_the_emulator(framing):
    bench = Bench({"position": -12.345})
    emulator = drivers()["modbus-positioner"].emulator(
        {**POSITIONER, "framing": framing}, ["position"], bench
    )
    with serve(emulator) as served:
        number = int(served.address.rpartition(":")[2])
        with ModbusTcpClient("127.0.0.1", port=number, framer=FRAMERS[framing]) as client:
            assert client.read_holding_registers(0, count=4).registers == [0xFFFF, 0xCFC7, 0, 7000]
            assert client.read_holding_registers(100).exception_code == 2
            assert client.write_coils(0, [True]).exception_code == 1
            assert not client.write_registers(10, [0, 1500, 0, 250]).isError()
    assert bench.moves == [(1.5, 0.25)]


@pytest.mark.parametrize(
    ("framing", "inputs", "request_", "reply"),
    [
        ("rtu", ["holding 0 float32"], "01 03 0000 0002 C40B", "01 03 04 42F6E979 800B"),
        (
            "tcp",
            ["holding 0 float32", "holding 2 int32"],
            "0001 0000 0006 01 03 0000 0004",
            "0001 0000 000B 01 03 08 42F6E979 FFFFCFC7",
        ),
    ],
)
def test_frames_on_the_wire(framing, inputs, request_, reply):
    script = Script(bytes.fromhex(reply))
    with connected("modbus", {"framing": framing}, inputs, script) as (transmitter, _):
        assert read(transmitter) == pytest.approx([123.456, -12345][: len(inputs)])
    assert script.sent == bytes.fromhex(request_)


def test_a_float_that_is_no_number_is_a_fault():
    bench = Bench({"holding 0 float32": math.inf})
    emulator = drivers()["modbus"].emulator({}, list(bench.values), bench)
    with connected("modbus", {}, list(bench.values), emulator) as (transmitter, _):
        assert read(transmitter) == ["device-no-value"]


def test_the_fault_mark_in_jumos_manual_is_no_number():
    script = Script(bytes.fromhex("01 03 04 8E52 7DB4 51ED"))  # 3E37: value invalid
    settings, inputs = {"word_order": "low-first"}, ["holding 0x7000 float32"]
    with connected("modbus", settings, inputs, script) as (transmitter, _):
        assert read(transmitter) == ["device-no-value"]
    assert script.sent == bytes.fromhex("01 03 7000 0002 DECB")


def test_a_positioners_fault_mark_is_not_scaled_into_a_position():
    name = "holding 0 float32"
    emulator = drivers()["modbus"].emulator({}, [name], Bench({name: 1e37}))
    settings = {**POSITIONER, "position": name, "setpoint": None}
    with connected("modbus-positioner", settings, ["position"], emulator) as (axis, _):
        assert read(axis) == ["device-no-value"]
        with refused("device-no-value"):
            axis.commanded()


@pytest.mark.parametrize(
    ("word_order", "byte_order", "kind", "sent", "value"),
    [
        ("high-first", "high-first", "float32", "42F6E979", 123.456),  # Siemens's 3-2-1-0
        ("low-first", "high-first", "float32", "E97942F6", 123.456),  # 1-0-3-2
        ("high-first", "low-first", "float32", "F64279E9", 123.456),  # 2-3-0-1
        ("low-first", "low-first", "float32", "79E9F642", 123.456),  # 0-1-2-3
        ("low-first", "low-first", "int32", "C7CFFFFF", -12345),
        ("high-first", "low-first", "int16", "C7CF", -12345),
        ("low-first", "high-first", "int16", "CFC7", -12345),
    ],
)
def test_every_order_of_words_and_bytes(word_order, byte_order, kind, sent, value):
    size = len(sent) // 2
    script = Script(bytes.fromhex(f"0001 0000 {size + 3:04X} 01 03 {size:02X} {sent}"))
    settings = {"framing": "tcp", "word_order": word_order, "byte_order": byte_order}
    with connected("modbus", settings, [f"holding 0 {kind}"], script) as (transmitter, _):
        assert read(transmitter) == pytest.approx([value])


def test_a_positioner_writes_in_its_byte_order():
    cable, connection = positioner(Bench(), byte_order="low-first", speed="holding 12 uint16")
    with connection as (axis, _):
        axis.move(1.25, 0.5)  # 0x000004E2 and 0x01F4
    assert cable.sent[:-2] == bytes.fromhex("01 10 000A 0003 06 0000E204 F401")


def echoing(monkeypatch, bench, size, **changes):
    """A positioner behind an adapter that echoes, and passes on ``size`` bytes at a time."""
    settings, waiting = {**POSITIONER, "start": "holding 20 uint16", **changes}, []
    driver = drivers()["modbus-positioner"]
    device = driver.emulator({**settings, "echo": False}, [], bench)

    def send(data):
        data += device.receive(data)
        waiting.extend(data[at : at + size] for at in range(0, len(data), size))

    wire = SimpleNamespace(
        character_time=0.0, send=send, receive=lambda wait: waiting.pop(0) if waiting else b""
    )
    monkeypatch.setattr("labapp_drivers.transport.SerialWire", lambda settings: wire)
    axis = driver.create({**settings, "port": "COM1"}, [])
    axis.open()
    return axis


@pytest.mark.parametrize("size", [1, 3, 100])
def test_an_adapters_echo_is_removed(monkeypatch, size):
    bench = Bench()
    axis = echoing(monkeypatch, bench, size, echo=True)
    axis.move(7.5, 1.0)
    assert (axis.commanded(), bench.moves) == (7.5, [(7.5, 1.0)])


@pytest.mark.parametrize("size", [1, 3, 100])
@pytest.mark.parametrize("setpoint", ["holding 2 int32", "holding 0x7000 int32"])
def test_an_unexpected_echo_is_named(monkeypatch, size, setpoint):
    axis = echoing(monkeypatch, Bench(), size, setpoint=setpoint)
    for _ in range(2):
        with refused("device-echo"):
            axis.commanded()


def test_the_echo_of_a_one_register_write_is_no_confirmation(monkeypatch):
    registers = {"target": "holding 10 int16", "speed": "holding 12 uint16"}
    axis = echoing(monkeypatch, Bench(awake=False), 100, echo=True, **registers)
    with refused("device-modbus-silent"):
        axis.move(7.5, 1.0)


def test_an_echo_that_is_set_but_does_not_come_is_named():
    script = Script(bytes.fromhex("01 03 04 42F6E979 800B"))
    with connected("modbus", {"echo": True}, ["holding 0 float32"], script) as (transmitter, _):
        for _ in range(2):
            with refused("device-echo-missing"):
                transmitter.read()


def test_value_and_sign_come_in_one_request():
    settings, bench = {"status": "holding 6 uint16"}, Bench({"holding 9 int32 sign 8": -250.0})
    cable = Cable(drivers()["modbus"].emulator(settings, list(bench.values), bench))
    with connected("modbus", settings, list(bench.values), cable) as (transmitter, _):
        assert read(transmitter) == [-250.0]
    assert cable.sent[:-2] == bytes.fromhex("01 03 0006 0005")


def test_the_az_preset_sends_the_published_absolute_move():
    script = Script(bytes.fromhex("01 10 0058 0010 4016"))
    with connected("oriental-az", {"step": 0.001, "acceleration": 5000}, [], script) as (az, _):
        az.move(1.25, 50.0)
    assert script.sent == bytes.fromhex(
        "01 10 0058 0010 20 00000000 00000001 000004E2 0000C350 00001388 00001388 000003E8"
        "00000001 1B33"
    )


def test_an_az_alarm_is_an_error():
    bench = Bench({"holding 0x80 int32": 0x30, "holding 0xCC int32": -1250})
    emulator = drivers()["modbus"].emulator({}, list(bench.values), bench)
    with connected("oriental-az", {"step": 0.001}, ["position"], emulator) as (az, _):
        with refused("device-positioner-alarm") as caught:
            az.read()
        assert caught.value.values == {"number": "48 (0x30)"}
        bench.values["holding 0x80 int32"] = 0
        assert read(az) == [-1.25]


def positioner(bench, timeout=5.0, **changes):
    settings = {**POSITIONER, **changes}
    cable = Cable(drivers()["modbus-positioner"].emulator(settings, ["position"], bench))
    return cable, connected("modbus-positioner", settings, ["position"], cable, timeout=timeout)


@pytest.mark.parametrize("framing", FRAMERS)
def test_an_unanswered_move_is_sent_once_and_so_is_the_next(framing):
    bench = Bench()
    cable, connection = positioner(bench, 0.1, framing=framing)
    cable.spoil = lambda reply: b""
    with connection as (axis, _):
        for position in (7.5, 7.25):
            with refused("device-modbus-silent"):
                axis.move(position, 1.0)
    assert bench.moves == [(7.5, 1.0), (7.25, 1.0)]


@pytest.mark.skipif(
    sys.platform == "win32" and "WINEPREFIX" in os.environ,
    reason="Wine closes a socket normally, whatever SO_LINGER asks",
)
@pytest.mark.parametrize("framing", FRAMERS)
def test_an_unanswered_move_resets_the_connection_at_once(framing):
    """A reset, unlike a normal close, discards what TCP has not yet delivered."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = f"socket://127.0.0.1:{listener.getsockname()[1]}"
        settings = {**POSITIONER, "port": port, "framing": framing, "timeout": 0.1}
        with closing(drivers()["modbus-positioner"].create(settings, [])) as axis:
            axis.open()
            with listener.accept()[0] as device:
                device.settimeout(5.0)
                with refused("device-modbus-silent"):
                    axis.move(7.5, 1.0)
                with pytest.raises(ConnectionResetError):
                    while device.recv(256):
                        pass


def test_after_an_unanswered_move_the_device_is_reconnected_unless_it_was_closed():
    bench = Bench()
    cable, connection = positioner(bench, 0.5, framing="tcp")
    with connection as (axis, served):
        cable.spoil = lambda reply: b""
        with refused("device-modbus-silent"):
            axis.move(7.5, 1.0)
        served.unplug()
        with refused("device-unreachable"):
            axis.commanded()
        served.plug()
        cable.spoil = None
        assert axis.commanded() == 7.5
        cable.spoil = lambda reply: b""
        with refused("device-modbus-silent"):
            axis.move(7.25, 1.0)
        axis.close()
        for _ in range(2):
            with refused("device-unplugged"):
                axis.move(7.0, 1.0)
    assert bench.moves == [(7.5, 1.0), (7.25, 1.0)]


@pytest.mark.parametrize(
    "registers",
    [
        {"target": "holding 10 float32", "speed": "holding 30 uint16"},
        {"start": "holding 5 uint16"},
    ],
)
def test_the_write_that_starts_a_move_comes_last(registers):
    bench = Bench()
    with positioner(bench, **registers)[1] as (axis, _):
        axis.move(7.5, 0.25)
    assert bench.moves == [(7.5, 0.25)]


@pytest.mark.parametrize(
    ("step", "kind", "asked", "sent"),
    [(0.05, "uint32", 0.074, 0.1), (0.01, "uint32", 0.07, 0.07), (0.05, "float32", 0.074, 0.074)],
)
def test_a_speed_is_rounded_up_to_a_whole_count(step, kind, asked, sent):
    bench = Bench()
    with positioner(bench, step=step, speed=f"holding 12 {kind}")[1] as (axis, _):
        axis.move(7.0, asked)
    assert bench.moves[0][1] == pytest.approx(sent)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, (True, 0.001, 0.0)),
        ({"setpoint": None}, (False, 0.001, 0.0)),
        ({"target": "holding 10 float32"}, (True, 0.0, 0.001)),
        ({"target": "holding 10 float32", "setpoint": "holding 2 float32"}, (True, 0.0, 0.0)),
    ],
)
def test_a_positioner_says_how_well_it_reads_its_command_back(changes, expected):
    axis = drivers()["modbus-positioner"].create({**POSITIONER, **changes, "port": "COM1"}, [])
    assert (axis.reads_back, axis.step, axis.readback_tolerance) == expected


def test_each_look_at_the_command_is_one_fresh_request():
    bench = Bench()
    cable, connection = positioner(bench)
    with connection as (axis, _):
        assert axis.commanded() == 7.0
        bench.position = 3.0
        assert axis.commanded() == 3.0
        assert cable.sent == 2 * bytes.fromhex("01 03 0002 0002 65CB")
        axis.move(3.5, 1.0)
    assert bench.moves == [(3.5, 1.0)]


def test_a_speed_is_never_rounded_to_zero():
    bench = Bench()
    with positioner(bench)[1] as (axis, _):
        axis.move(7.0, 0.0001)
    assert bench.moves == [(7.0, 0.001)]


@pytest.mark.parametrize(
    ("position", "speed", "code"),
    [
        (32.768, 1.0, "device-register-overflow"),
        (math.nan, 1.0, "device-move-invalid"),
        (1.0, -1.0, "device-move-invalid"),
    ],
)
def test_a_move_that_does_not_fit_sends_nothing(position, speed, code):
    cable, connection = positioner(Bench(), target="holding 10 int16")
    with connection as (axis, _), refused(code):
        axis.move(position, speed)
    assert cable.sent == b""


@pytest.mark.parametrize(
    ("name", "settings", "inputs", "code"),
    [
        ("modbus", {}, ["40008"], "device-register-invalid"),
        ("modbus", {}, ["holding 65535 int32"], "device-register-invalid"),
        ("modbus", {}, ["holding 7 int32 sign 7"], "device-status-needed"),
        ("modbus", {"fault_mask": 1}, [], "device-status-needed"),
        ("modbus", {"status": "holding 6 uint16"}, ["input 7 int32"], "device-status-apart"),
        ("modbus", {"unit_id": 0}, [], "device-setting-range"),
        ("modbus", {"framing": "ascii"}, [], "device-setting-choice"),
        ("modbus-positioner", {}, [], "device-setting-missing"),
        ("modbus-positioner", {**POSITIONER, "step": 0.0}, [], "device-setting-range"),
        ("modbus-positioner", {**POSITIONER, "speed": "holding 11 int16"}, [], OVERLAP),
        ("modbus-positioner", {**POSITIONER, "setpoint": "holding 10 int32"}, [], OVERLAP),
        ("modbus-positioner", {**POSITIONER, "target": "input 10 int32"}, [], READ_ONLY),
    ],
)
def test_a_bad_register_map_is_refused(name, settings, inputs, code):
    with refused(code):
        drivers()[name].create({"port": "COM1", **settings}, inputs)
