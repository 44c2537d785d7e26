import math
from dataclasses import dataclass, field

import pytest

from labapp_drivers.daq import OUTPUT_SETTINGS, command_scale, daq
from labapp_drivers.interfaces import DeviceError
from labapp_drivers.registry import drivers
from labapp_drivers.settings import completed
from tests.drivers.bench import COMMAND, Bench, Cable, connected, read, refused


@dataclass
class Card:
    volts: float
    errors: tuple = (0.0, 0.0)
    written: list = field(default_factory=list)
    fate: str = "fine"

    def open(self):
        pass

    def held_volts(self):
        return [self.volts + error for error in self.errors]

    def write_volts(self, volts):
        self.written.append(volts)
        if self.fate != "request lost":
            self.volts = volts
        if self.fate != "fine":
            raise DeviceError("device-unplugged", port="LAN")


def commanding(card, **settings):
    settings = completed(OUTPUT_SETTINGS, {**COMMAND, **settings})
    return daq(card, settings, command_scale(settings))


@pytest.mark.parametrize(
    ("full_scale", "centre", "position"), [(250, 0, 50), (-250, 0, -50), (100, 30, 50)]
)
def test_taking_control_away_from_zero_keeps_the_voltage(full_scale, centre, position):
    card = Card(2.0)
    servo = commanding(card, full_scale=full_scale, centre=centre)
    assert servo.commanded() == pytest.approx(position)
    servo.move(servo.commanded(), 1.0)
    assert card.written == [pytest.approx(2.0)]


@pytest.mark.parametrize(
    ("position", "code"),
    [
        (100.01, "device-command-range"),
        (-100.01, "device-command-range"),
        (0.0, "device-command-step"),
        (math.nan, "device-move-invalid"),
        (math.inf, "device-move-invalid"),
    ],
)
def test_a_position_out_of_range_or_a_jump_is_refused_not_clipped(position, code):
    card = Card(9.95)
    with refused(code):
        commanding(card).move(position, 1.0)
    assert card.written == []


@pytest.mark.parametrize("card", [Card(0.3, (0, 0.2)), Card(10.4), Card(0, (0, math.nan))])
def test_an_open_or_saturated_readback_gives_no_position(card):
    with refused("device-readback-unsteady"):
        commanding(card).commanded()
    with refused("device-readback-unsteady"):
        commanding(card).move(3.0, 1.0)
    assert card.written == []


def test_the_readbacks_own_error_does_not_shift_a_known_command():
    card = Card(1.0, (0.002, 0.004))
    servo = commanding(card)
    servo.move(11.0, 1.0)
    servo.open()
    assert servo.commanded() == pytest.approx(11.0, abs=1e-12)


def test_a_readback_that_fell_to_zero_is_never_believed():
    card = Card(1.0)
    servo = commanding(card)
    servo.move(11.0, 1.0)
    card.volts = 0.0
    servo.open()
    for position in (0.0, 11.0):
        with refused("device-readback-differs"):
            servo.move(position, 1.0)
    assert card.written == [1.1]


@pytest.mark.parametrize(("fate", "held"), [("request lost", 10.0), ("reply lost", 11.0)])
def test_after_a_failed_write_the_readback_tells_whether_it_arrived(fate, held):
    card = Card(1.0, fate=fate)
    servo = commanding(card)
    with refused("device-unplugged"):
        servo.move(11.0, 1.0)
    assert servo.commanded() == pytest.approx(held)
    assert card.written == [1.1]


def labjack(settings, bench):
    cable = Cable(drivers()["labjack-t7"].emulator(settings, list(bench.values), bench))
    return cable, connected("labjack-t7", settings, list(bench.values), cable)


def test_labjack_writes_the_makers_registers():
    bench = Bench({"AIN2 differential 0.01": 0.0078125}, position=24.0)
    cable, connection = labjack({**COMMAND, "output": "DAC0", "trigger": "EIO1"}, bench)
    with connection as (t7, _):
        assert cable.sent.startswith(bytes.fromhex("0001 0000 0006 01 03 EA60 0002"))
        assert bytes.fromhex("10 9C44 0002 04 3C23D70A") in cable.sent  # AIN2_RANGE = 0.01
        assert bytes.fromhex("06 A02A 0003") in cable.sent  # AIN2_NEGATIVE_CH = 3
        assert read(t7) == [0.0078125]
        t7.move(25.0, 1.0)
        assert cable.sent.endswith(bytes.fromhex("0000 000B 01 10 03E8 0002 04 40200000"))
        t7.pulse()
        assert cable.sent[-17:-12] + cable.sent[-5:] == bytes.fromhex("06 07D9 0001 06 07D9 0000")
        with refused("device-command-range"):  # the built-in outputs have no negative volts
            t7.move(-0.1, 1.0)
    assert [position for position, _ in bench.moves] == [25.0]


def test_a_saturated_labjack_input_is_no_number():
    with labjack({}, Bench({"AIN0": 10.1, "AIN1": -10.0, "AIN2 1": -1.06}))[1] as (t7, _):
        assert read(t7) == ["device-out-of-range", -10.0, "device-out-of-range"]


def test_nothing_is_written_to_a_device_that_is_no_t7():
    name = "holding 60000 float32"
    t4 = Cable(drivers()["modbus"].emulator({"framing": "tcp"}, [name], Bench({name: 4.0})))
    with refused("device-labjack-model"), connected("labjack-t7", {}, ["AIN0"], t4):
        pass
    assert len(t4.sent) == 12


@pytest.mark.parametrize(
    ("inputs", "settings", "code"),
    [
        (["AIN1 differential"], {}, "device-input-invalid"),
        (["AIN14"], {}, "device-input-invalid"),
        (["AIN3 1"], COMMAND, "device-input-twice"),
        ([], {**COMMAND, "output": "AIN0"}, "device-setting-choice"),
        ([], {**COMMAND, "readback": "AIN3 0.1"}, "device-setting-choice"),
        ([], {**COMMAND, "trigger": "FIO1"}, "device-setting-choice"),
        ([], {"output": "TDAC0"}, "device-command-incomplete"),
    ],
)
def test_bad_labjack_wiring_is_refused(inputs, settings, code):
    with refused(code):
        drivers()["labjack-t7"].create({"port": "COM1", **settings}, inputs)
