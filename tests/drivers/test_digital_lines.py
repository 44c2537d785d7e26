"""Digital lines on Modbus devices, the T7 and NI cards."""

from contextlib import closing

import pytest
from pymodbus.client import ModbusTcpClient
from pymodbus.simulator import DataType, SimData

from labapp_drivers.registry import drivers
from labapp_drivers.serving import serve
from tests.drivers import ni_stand_in
from tests.drivers.bench import COMMAND, Bench, Cable, Script, connected, refused
from tests.drivers.test_modbus import FRAMERS, pymodbus_server

DISCRETE = [True, False, False, True, True, False, True, False, False, True]


@pytest.fixture(params=FRAMERS)
def plc(request):
    """A server that has coils and DISCRETE inputs."""
    bits = [[SimData(0, values=v, datatype=DataType.BITS)] for v in ([False] * 16, DISCRETE)]
    words = [[SimData(0, values=[0], datatype=DataType.REGISTERS)] for _ in range(2)]
    with pymodbus_server(request.param, (*bits, *words)) as settings:
        yield settings


def test_coils_and_discrete_inputs_against_pymodbus(plc):
    with closing(drivers()["modbus"].create(plc, [])) as device:
        device.use_lines([f"discrete {n}" for n in reversed(range(10))], ["coil 3", "Coil 0x9"])
        device.open()
        assert device.read_lines() == DISCRETE[::-1]
        device.write_lines([True, True])
        device.write_lines([False, True])
        device.use_lines(["coil 3", "coil 8", "coil 9"], [])
        assert device.read_lines() == [False, False, True]
        device.use_lines(["discrete 500"], [])
        with refused("device-modbus-address"):
            device.read_lines()


def test_pymodbus_reads_and_writes_the_emulators_lines():
    bench = Bench(lines={"discrete 4": False, "discrete 5": True, "coil 1": False})
    with serve(drivers()["modbus"].emulator({"framing": "tcp"}, [], bench)) as served:
        number = int(served.address.rpartition(":")[2])
        with ModbusTcpClient("127.0.0.1", port=number) as client:
            assert client.read_discrete_inputs(4, count=2).bits[:2] == [False, True]
            assert not client.write_coil(1, True).isError()
            assert client.write_coil(2, True).exception_code == 2
    assert bench.lines["coil 1"]


def test_a_t7_reads_only_its_input_lines_since_reading_makes_a_line_an_input():
    bench = Bench(lines={"FIO4": True, "fio6": False, "FIO5": False})
    cable = Cable(drivers()["labjack-t7"].emulator({}, [], bench))
    with connected("labjack-t7", {}, [], cable) as (t7, _):
        t7.use_lines(["FIO4", "fio6"], ["FIO5"])
        cable.sent = b""
        assert t7.read_lines() == [True, False]
        t7.write_lines([True])
    requests = [cable.sent[at + 7 : at + 12].hex() for at in range(0, len(cable.sent), 12)]
    assert requests == ["0307d40001", "0307d60001", "0607d50001"]  # FIO0 is register 2000
    assert bench.lines["FIO5"]


def test_a_reply_with_too_few_bits_is_no_level():
    script = Script(bytes.fromhex("0001 0000 0003 01 02 00"))
    with connected("modbus", {"framing": "tcp"}, [], script, timeout=0.05) as (device, _):
        device.use_lines(["discrete 0"], [])
        with refused():
            device.read_lines()


@pytest.mark.parametrize("count", [1, 2])
def test_lines_of_an_ni_card(monkeypatch, count):
    card = ni_stand_in.install(monkeypatch)
    card.levels = {"Dev1/port0/line0": False, "Dev1/port0/line1": True}
    outputs = ["Dev1/port1/line0", "Dev1/pfi2"][:count]
    with closing(drivers()["ni-daqmx"].create({}, [])) as daq:
        daq.use_lines(list(card.levels)[:count], outputs)
        daq.open()
        assert card.written == []
        assert daq.read_lines() == [False, True][:count]
        daq.write_lines([True, False][:count])
        assert card.written == [(outputs[0], [True, False] if count == 2 else True)]
        assert {c["line_grouping"].name for c in card.channels.values()} == {"CHAN_PER_LINE"}
        card.error = -88705
        with refused("device-ni-error"):
            daq.read_lines()
    assert all(task.closed for task in card.tasks)


@pytest.mark.parametrize(
    ("driver", "settings", "inputs", "outputs", "code"),
    [
        ("modbus", {}, [], ["discrete 1"], "invalid"),
        ("modbus", {}, ["coil 65536"], [], "invalid"),
        ("modbus", {}, ["coil 16"], ["coil 0x10"], "twice"),
        ("labjack-t7", COMMAND, ["FIO1"], [], "invalid"),  # the LJTick-DAC's
        ("labjack-t7", {"trigger": "FIO2"}, [], ["fio2"], "invalid"),
        ("labjack-t7", {}, ["EIO0", "eio0"], [], "twice"),
        ("ni-daqmx", {}, ["Dev1/port0/line0:3"], [], "invalid"),
        ("ni-daqmx", {"trigger": "Dev1/pfi0"}, [], ["/dev1/PFI0"], "twice"),
    ],
)
def test_a_line_that_cannot_be_used_is_refused(driver, settings, inputs, outputs, code):
    device = drivers()[driver].create({"port": "socket://127.0.0.1:1", **settings}, [])
    with refused(f"device-line-{code}"):
        device.use_lines(inputs, outputs)
