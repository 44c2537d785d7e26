from datetime import date

import pytest

from labapp.api.rig_setup import sensor_edits as editing
from labapp.api.rig_setup.channel_edits import set_channels
from labapp.domain.calibration import ShuntCheck
from labapp.domain.input_errors import InputError
from labapp.files.languages import in_language
from labapp.files.rig.reader import parse_rig
from labapp.files.sensors.library import check_library
from tests.files.sensors.libraries import LIBRARY, write_rig
from tests.station.bench import rig_text


@pytest.fixture
def path(tmp_path):
    return write_rig(tmp_path).with_name("lab.yaml")


def sensors(path):
    return {entry.serial: entry.sensor for entry in check_library(path)}


def test_a_new_library_takes_sensors_and_loses_them_again(tmp_path):
    editing.create_library(path := tmp_path / "new.yaml")
    editing.save_sensor(path, None, "００７", {"unit": "N", "slope": "2e3", "shunt": "500"})
    editing.save_sensor(path, None, "a: #1", {"unit": "mm", "points": "[[0, 1], [2, 5]]"})
    found = sensors(path)
    assert (found["007"].calibration(1.0), found["007"].shunt) == (2.0, 0.5)
    assert found["a: #1"].calibration(1.0) == 3.0
    for serial in found:
        editing.remove_sensor(path, serial)
    editing.save_sensor(path, None, "8", {"unit": "mm", "slope": "1"})
    assert path.read_text(encoding="utf-8").endswith("sensors:\n  8:\n    unit: mm\n    slope: 1\n")
    with pytest.raises(InputError, match="This file exists"):
        editing.create_library(path)


def test_a_change_touches_nothing_else_in_the_file(path):
    editing.save_sensor(path, "00123", "00124", {"slope": "50.10", "model": ""})
    expected = LIBRARY.replace("00123", "00124").replace("slope: 50", "slope: 50.10")
    assert path.read_text(encoding="utf-8") == expected.replace("    model: CLP-1MN\n", "")


@pytest.mark.parametrize(
    ("serial", "cells", "words"),
    [
        ("1.10", {}, "Two sensors would have"),
        (" ", {}, "Give each sensor a serial number"),
        ("00123", {"due": "3/4/2030"}, "may be 2030-03-04 or 2030-04-03"),
        ("00123", {"slope": ""}, "has no calibration"),
        ("00123", {"slope": "", "points": "[[0, 1"}, "points"),
        ("00123", {"shunt": "3 mm"}, "mm"),
    ],
)
def test_a_refused_change_writes_nothing(path, serial, cells, words):
    with pytest.raises(InputError, match=words):
        editing.save_sensor(path, "00123", serial, cells)
    assert path.read_text(encoding="utf-8") == LIBRARY


def test_rows_from_a_spreadsheet_add_and_update_sensors(path):
    rows = "製造番号\tKind\tunit\t校正係数\t有効期限\r\n"
    rows += "00123\t\t\t51\t\r\n0009\t変位計\tmm\t2\t2031/5/6\r\n"
    with in_language("ja"):
        editing.paste_sensors(path, rows)
    found = sensors(path)
    assert found["00123"].calibration(1.0) == pytest.approx(51 * 9.80665)
    assert found["00123"].due == date(2199, 3, 31)
    assert (found["0009"].kind, found["0009"].due) == ("displacement", date(2031, 5, 6))
    for unfit in ("", "unit\tslope\nmm\t1", "serial\tcolour\n1\tred", "serial\n5\n5", "serial\n5"):
        with pytest.raises(InputError):
            editing.paste_sensors(path, unfit)
    assert sensors(path) == found


@pytest.mark.parametrize("serial", ["00123", "1.10"])
def test_shunt_checks_are_kept_and_the_last_one_decides_the_warning(path, serial):
    day = date(2021, 1, 5)
    checks = [
        ShuntCheck(day, ok, size, 400.0, 0.005, -0.25) for ok, size in [(False, 410), (True, 401)]
    ]
    for check in checks:
        editing.keep_shunt_check(path, sensors(path)[serial], check, "Frame: 2", "load")
        assert len(sensors(path)[serial].warnings(day)) == (not check.passed)
    assert sensors(path)[serial].shunt_checks == tuple(checks)
    assert "# the big load cell" in path.read_text(encoding="utf-8")


def test_choosing_a_sensor_replaces_the_channels_own_calibration(path):
    own = ("input: load,", "input: load, slope: 7, serial: old, calibrated: 2001,")
    text = set_channels(
        "sensor_library: lab.yaml\n" + rig_text(own=own), {"load": {"sensor": "00123"}}
    )
    load = parse_rig(text, "rig", path.parent).channel("load")
    assert (load.serial, load.calibration(1.0)) == ("00123", pytest.approx(50 * 9.80665))
