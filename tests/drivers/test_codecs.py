"""Frames from the makers' manuals and programs, or built by hand from their stated layouts."""

import pytest

from labapp_drivers.aandd import codec as aandd
from labapp_drivers.gsv import codec as gsv
from labapp_drivers.interfaces import DeviceError
from labapp_drivers.keyence import codec as keyence
from labapp_drivers.keysight import codec as keysight
from labapp_drivers.line.codec import Template, wire_bytes
from labapp_drivers.mitutoyo import codec as mitutoyo
from labapp_drivers.tml import codec as tml
from tests.drivers.bench import codes, refused

RANGE, NONE, GARBLED = "device-out-of-range", "device-no-value", "device-reply-garbled"


def test_requests():
    assert mitutoyo.adapter_request(1) == bytes.fromhex("31 0D")
    assert mitutoyo.indicator_request(1) == b"GA01\r\n"
    assert (aandd.request(), aandd.request(7)) == (b"RW\r\n", b"@07RW\r\n")
    assert gsv.request(gsv.STOP_STREAM) == bytes.fromhex("AA 90 23 85")
    assert wire_bytes(r"\x02RD\r", "request") == b"\x02RD\r"


@pytest.mark.parametrize(
    ("line", "value"),
    [
        (b"01A+0000.123", 0.123),  # QM-Height manual
        (b"01A+00.12345", 0.12345),
        (b"01A+000.1234", 0.1234),
        (b"01A+0000.1234", 0.1234),
        (b"01A-00012.34", -12.34),
        (b"911", "device-mitutoyo-error"),
    ],
)
def test_mitutoyo_adapter(line, value):
    assert codes([mitutoyo.decode_adapter(line, 1).value]) == [value]


def test_mitutoyo_id_h_gives_only_live_values_of_the_gauge_asked():
    assert mitutoyo.decode_indicator(b"GN01,+0016.2345", 1).value == 16.2345  # ID-H manual
    assert codes([mitutoyo.decode_indicator(b"GX01,+0016.2345", 1).value]) == ["device-not-live"]
    with refused(GARBLED):
        mitutoyo.decode_indicator(b"GN02,+0016.2345", 1)
    with refused(GARBLED):
        mitutoyo.decode_adapter(b"03A+0012.345", 1)


@pytest.mark.parametrize(
    ("line", "values"),
    [
        (b"M0,+012.3456,-000.0420", [12.3456, -0.042]),
        (b"M0,+001.2000,+EEE.EEEE", [1.2, "device-keyence-amplifier"]),
        (b"M0,+999.9999,-999.9999,-999.9998", [RANGE, RANGE, NONE]),
        (b"M0,+99.999,-99.999,-99.998,+12.345", [RANGE, RANGE, NONE, 12.345]),
        (b"M0,+999.99,-999.98,+9999.9,-9999.8", [RANGE, NONE, RANGE, NONE]),
        (b"M0,+099.9999,-099.9998,+09.999", [99.9999, -99.9998, 9.999]),
    ],
)
def test_keyence_fault_values_are_not_numbers(line, values):
    assert codes(keyence.decode(line)) == values


def test_keyence_error_reply():
    with refused("device-keyence-error") as caught:
        keyence.decode(b"ER,SR,65")  # DL-RS1A manual
    assert caught.value.values == {"number": "65"}


@pytest.mark.parametrize(
    ("line", "value"),
    [
        (b"ST,NT,+0012.34kg", 12.34),  # AD-4329A manual
        (b"US,GS,-00123.4kg", -123.4),
        (b"ST,GS,+0012,34kg", 12.34),
        (b"ST,G ,+0001234  t", 1234),
        (b"OL,GS,+     . kg", RANGE),
        (b"LO,GS,+9999.99kg", RANGE),
        (b"ST,TR,+0012.34kg", "device-not-live"),
    ],
)
def test_and_indicator(line, value):
    assert codes([aandd.decode(line).value]) == [value]


@pytest.mark.parametrize(
    ("line", "code"), [(b"I", "device-and-busy"), (b"?", "device-and-command")]
)
def test_and_indicator_refusals(line, code):
    with refused(code):
        aandd.decode(line)


@pytest.mark.parametrize(
    ("decode", "line"),
    [
        (keyence.decode, b"M0,+012.3456,-12.042"),
        (lambda line: [aandd.decode(line).value], b"ST,NT,+0012.34kg"),
        (lambda line: [aandd.decode(line).value], b"ST,NT,+0012.34 kg"),
        (lambda line: [mitutoyo.decode_adapter(line, 1).value], b"01A-0012.345"),
        (lambda line: [*keysight.decode(line, [101]).values()], b"+1.23450000E+01,101"),
    ],
)
def test_no_lost_or_added_byte_and_no_tail_gives_another_number(decode, line):
    right = decode(line)
    for at in range(len(line)):
        for spoilt in (line[:at] + line[at + 1 :], line[:at] + b"\xfe" + line[at:], line[at:]):
            try:
                values = decode(spoilt)
            except DeviceError:
                continue
            assert values == right or all(isinstance(v, DeviceError) for v in values), spoilt


TWO_FLOATS = bytes.fromhex("AA 11 B0 3FC00000 C0100000 85")


def test_gsv_measurement_is_taken_only_whole():
    assert gsv.decode_measurement(TWO_FLOATS) == [1.5, -2.25]
    assert gsv.measurement([1.5, -2.25]) == TWO_FLOATS
    assert not any(gsv.decode_measurement(TWO_FLOATS[:n]) for n in range(1, len(TWO_FLOATS)))
    overloaded = gsv.decode_measurement(bytes.fromhex("AA 10 B1 3FC00000 85"))
    assert codes(overloaded) == ["device-gsv-overloaded"]


@pytest.mark.parametrize(
    ("frame", "code"),
    [
        ("AA 50 40 85", "device-gsv-error"),
        ("AA 10 90 1234 85", "device-gsv-format"),
        ("AA 10 B0 3FC00000 00", GARBLED),
        ("C0 AA 10 B0 3FC00000 85", GARBLED),
    ],
)
def test_gsv_refusals(frame, code):
    with refused(code):
        gsv.decode_measurement(bytes.fromhex(frame))


def test_gsv_response_is_found_in_a_stream_joined_anywhere_but_not_inside_a_value():
    for at in range(len(TWO_FLOATS)):
        assert gsv.acknowledged(TWO_FLOATS[at:] + TWO_FLOATS) is None
        assert gsv.acknowledged(TWO_FLOATS[at:] + TWO_FLOATS + bytes.fromhex("AA 50 00 85"))
    assert gsv.acknowledged(bytes.fromhex("AA 10 B0 AA500085 85")) is None


def test_keysight_readings_ascend_unless_they_name_their_channel():
    scan = keysight.decode(b"+1.23450000E+00,-4.50000000E-03,+9.90000000E+37", [103, 101, 102])
    assert codes(scan[number] for number in (101, 102, 103)) == [1.2345, -0.0045, RANGE]
    named = b"+2.00000000E+00,102,-9.90000000E+37,101\r"
    assert codes(keysight.decode(named, [101, 102])[n] for n in (101, 102)) == [RANGE, 2.0]
    with refused(GARBLED):
        keysight.decode(named, [101, 103])


def test_keysight_set_up_puts_the_scan_list_last_and_never_resets():
    assert keysight.set_up({103: "10", 101: "10", 102: "0.1"}).decode().splitlines() == [
        "ABOR",
        "*CLS",
        "CONF:VOLT:DC 0.1,(@102)",
        "CONF:VOLT:DC 10,(@101,103)",
        "ROUT:SCAN (@101,102,103)",
        "FORM:READ:CHAN ON",
        "SYST:ERR?",
    ]
    assert keysight.accepted(b'+0,"No error"')
    with refused("device-keysight-error"):
        keysight.accepted(b'-113,"Undefined header"')


def test_tml_scan_is_taken_only_whole():
    scan = (
        b"2025/06/01 12:00:00\r\nM000  +000123\r\nM001  -0012.34\r\nM007  *******\r\nEND       \r\n"
    )
    values = tml.decode(scan)
    assert dict(zip(values, codes(values.values()), strict=True)) == {
        0: 123,
        1: -12.34,
        7: "device-tml-value",
    }
    assert not any(tml.decode(scan[:n]) for n in range(len(scan)))
    with refused(GARBLED):
        tml.decode(scan[21:])
    with refused("device-tml-error"):
        tml.decode(b"ERR-51\r\n")


@pytest.mark.parametrize(
    ("template", "line", "values"),
    [
        ("{}", b"  -12.5 ", [-12.5]),
        ("{} kN", b"-  12.5   kN", [-12.5]),
        ("*{}*", b"LOAD -12.5 kN", [-12.5]),
        ("{},{}", b"1,25", [1, 25]),
        ("{}{}", b"+1.5e3-.5", [1500, -0.5]),
        ("CH?:{} (*)", b"CH1:7 (ok)", [7]),
        (r"\x02{}\x03", b"\x0212\x03", [12]),
    ],
)
def test_line_templates(template, line, values):
    assert Template(template).decode(line) == values
    assert Template(template).decode(Template(template).encode(values)) == values


def test_line_decimal_comma():
    assert Template("{};{}", decimal_comma=True).decode(b"1,25;300,5") == [1.25, 300.5]


@pytest.mark.parametrize(
    ("template", "line"),
    [
        ("{}", b"ERR 04"),
        ("{}", b"1,25"),
        ("{}", b"nan"),
        ("{}", b"1\xff2.5"),
        ("{}{}", b"12"),
        ("*{}", b"1X2.5"),
        ("{}*", b"12.X5"),
    ],
)
def test_a_line_that_does_not_fit_is_no_number(template, line):
    with refused("device-line-mismatch", GARBLED):
        Template(template).decode(line)


def test_bad_templates_are_refused():
    with refused("device-line-template"):
        Template("LOAD")
    with refused("device-line-text"):
        Template("｛｝ kN")
