import re
from datetime import date

import pytest

from labapp.api.rig_setup import channel_edits, device_edits, motion_edits
from labapp.api.rig_setup.entries import NEW_RIG, set_value
from labapp.api.rig_setup.partial_rig import read_partial_rig
from labapp.api.rig_setup.probe import Capture
from labapp.domain.input_errors import InputError
from labapp.files.bundled import bundled
from labapp.files.rig.reader import parse_rig

DAY = date(2026, 4, 1)
RIG = """\
# The north frame.
devices:
  daq: {driver: labjack-t7, port: "socket://127.0.0.1:1"}   # under the desk
channels:
  d1..d2: {device: daq, input: AIN0..AIN1, unit: mm, slope: 10}   # bought in 2019
  load:
    device: daq
    input: AIN2   # the red cable
    unit: tf
    sign: -1
  mean: {formula: (d1 + d2) / 2 + 0e1 * d1}
channel_table: |
  name\tdevice\tinput\tunit
  sg1\tdaq\tAIN3\tµε
  sg2\tdaq\tAIN4\tµε
deformation: mean
force: load
limits:
  d1: {trip: [-9 mm, 9 mm], warn: [-5 mm, 5 mm]}
"""


def read(text):
    return parse_rig(text, "rig.yaml")


def comments(text):
    return sorted(re.findall(r"#.*", text))


def codes(text):
    return [(p.section, p.name, p.message.code) for p in read_partial_rig(text).problems]


def refused(change, *values):
    with pytest.raises(InputError) as error:
        change(*values)
    return error.value.faults[0].message.code


def test_two_instruments_and_their_ports_make_a_rig_to_monitor():
    text = device_edits.add_device(NEW_RIG, "keyence-dl-rs1a")
    text = device_edits.add_device(channel_edits.add_channel(text, "gauges"), "and-indicator")
    assert ("devices", "gauges", "setup-needs-value") in codes(text)
    text = set_value(text, ("devices", "gauges", "port"), "COM3")
    text = set_value(text, ("devices", "indicator", "port"), "COM4")
    rig = read(channel_edits.add_mean(text, ["d1", "d2"]))
    assert [(c.name, c.input) for c in rig.channels[:3]] == [
        ("d1", "0"),
        ("d2", "1"),
        ("load", "1"),
    ]
    assert (rig.force, rig.weights(rig.deformation)) == ("load", {"d1": 0.5, "d2": 0.5})


def test_a_cell_of_a_range_or_a_table_changes_that_channel_alone():
    text = channel_edits.set_channels(
        RIG, {"d2": {"sign": "-1", "travel": "±25"}, "sg2": {"slope": "2"}}
    )
    rig = read(text)
    slopes = {c.name: c.calibration.slope for c in rig.channels if c.device and c.name != "load"}
    assert slopes == {"d1": 10, "d2": -10, "sg1": 1, "sg2": 2}
    assert rig.channel("d2").travel == (-25, 25)
    assert comments(text) == comments(RIG)


def test_two_points_replace_slope_and_sign():
    points = [(Capture(0.5), "0"), (Capture(-1.5), "10 tf")]
    text = channel_edits.calibrate(RIG, "load", "tf", points, DAY)
    load = read(text).channel("load")
    assert load.calibration(-0.5) == pytest.approx(5 * 9.80665)
    assert load.calibrated == "2026-04-01"
    assert comments(text) == comments(RIG)
    retyped = read(channel_edits.set_channels(text, {"load": {"slope": "2"}})).channel("load")
    assert retyped.calibration(1) == pytest.approx(2 * 9.80665)


@pytest.mark.parametrize(
    ("second", "typed", "code"),
    [
        (Capture(0.5), "10", "setup-points-close"),
        (Capture(0.6, scatter=0.05), "10", "setup-points-close"),
        (Capture(2.0), "0", "setup-points-close"),
        (Capture(2.0), "10 kN", "setup-true-value"),
        (Capture(2.0), "1,5", "setup-true-value"),
    ],
)
def test_points_that_give_no_line_are_refused(second, typed, code):
    points = [(Capture(0.5), "0"), (second, typed)]
    assert refused(channel_edits.calibrate, RIG, "load", "tf", points, DAY) == code


@pytest.mark.parametrize("name", ["north", "変位 1", "in", "a: [b], #c", "e1"])
def test_a_renamed_channel_keeps_its_place_in_formulas_and_limits(name):
    rig = read(channel_edits.rename_channel(RIG, "d1", name))
    assert rig.weights("mean") == {name: 0.5, "d2": 0.5}
    assert rig.limits[name].warn_high == 5


@pytest.mark.parametrize("name", ["", "d2", 'a"b', "a1..a3", "x" * 61, "a\nb"])
def test_unfit_names_are_refused(name):
    assert refused(channel_edits.rename_channel, RIG, "d1", name).startswith("setup-name")


@pytest.mark.parametrize("name", bundled("rig"))
def test_every_bundled_rig_survives_renaming_all_its_parts(name):
    text = original = bundled("rig")[name].read_text(encoding="utf-8")
    before = read(text)
    for device in before.devices:
        text = device_edits.rename_device(text, device.name, f"my {device.name}")
    for channel in before.channels[:3]:
        text = channel_edits.rename_channel(text, channel.name, f"{channel.name}_")
    after = read(text)
    assert [(c.name.rstrip("_"), c.input, c.calibration, c.kind) for c in after.channels] == [
        (c.name, c.input, c.calibration, c.kind) for c in before.channels
    ]
    assert [jack.device for jack in after.actuators] == [f"my {j.device}" for j in before.actuators]
    assert comments(text) == comments(original)


def test_removing_a_channel_leaves_a_fault_where_it_was_used():
    text = channel_edits.remove_channels(RIG, ["d2", "sg1"])
    assert list(read_partial_rig(text).channels) == ["d1", "load", "mean", "sg2"]
    assert codes(text) == [("channels", "mean", "channel-unknown")]
    assert list(read_partial_rig(device_edits.remove_device(RIG, "daq")).channels) == ["mean"]


def test_ranges_must_match_and_means_need_one_unit():
    keys = {"device": "daq", "input": "AIN5..AIN7", "unit": "V", "slope": ""}
    assert read(channel_edits.add_range(RIG, "v1..v3", keys)).channel("v3").input == "AIN7"
    assert refused(channel_edits.add_range, RIG, "v1..v4", keys) == "range-mismatch"
    assert refused(channel_edits.add_range, RIG, "d0..d2", keys) == "setup-name-taken"
    assert refused(channel_edits.add_mean, RIG, ["d1", "load"]) == "setup-mean-unfit"


def test_a_limit_keeps_its_warning_levels():
    limit = read(motion_edits.set_limit(RIG, "d1", "-8 mm", "8 mm", "unload")).limits["d1"]
    assert (limit.high, limit.warn_high, limit.action) == (8, 5, "unload")
    assert not read(motion_edits.set_limit(RIG, "d1", "", "")).limits


def test_a_channel_with_a_faulty_calibration_has_no_value_and_nor_has_its_mean():
    found = read_partial_rig(channel_edits.set_channels(RIG, {"d1": {"slope": "ten"}}))
    assert found.usable_channels == {"d2", "load", "sg1", "sg2"}
    assert "d1" in [channel.name for channel in found.wired.channels]


@pytest.mark.parametrize(
    "text",
    [
        "",
        "a: [",
        "- 1",
        "devices: 3\nchannels: [a]\nlimits: x",
        "devices: {a: b}\nchannels: {c: d}",
    ],
)
def test_any_text_gives_problems_and_no_rig(text):
    found = read_partial_rig(text)
    assert found.problems
    assert found.rig is None


def test_hundreds_of_channels_are_changed_renamed_and_removed_together():
    text = set_value(
        device_edits.add_device(RIG, "tml-tds530"), ("devices", "tml-tds530", "port"), "COM1"
    )
    keys = {"device": "tml-tds530", "input": "1..300", "unit": "V"}
    text = channel_edits.add_range(channel_edits.remove_channels(text, ["ch1"]), "v1..v300", keys)
    text = channel_edits.set_channels(text, {f"v{n}": {"slope": str(n)} for n in range(1, 301)})
    text = device_edits.rename_device(text, "tml-tds530", "logger")
    last = read(text).channel("v300")
    assert (last.device, last.input, last.calibration.slope) == ("logger", "300", 300)
    assert device_edits.remove_device(text, "logger") == RIG


def test_a_range_that_is_split_keeps_each_channels_position():
    text = bundled("rig")["emulated-strain-logger"].read_text(encoding="utf-8")
    rig = read_partial_rig(channel_edits.set_channels(text, {"sg2": {"position": "200"}})).rig
    assert [rig.channel(f"sg{n}").position for n in (1, 2, 3, 9)] == [90, 200, 390, 1290]
