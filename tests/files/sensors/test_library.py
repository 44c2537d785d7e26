import shutil
from datetime import date

import pytest

from labapp.api.run.resume import prepare_resume
from labapp.domain.input_errors import InputError
from labapp.files.record.reader import read_record
from labapp.files.rig.reader import load_rig, parse_rig
from labapp.wording import Message
from tests.files.sensors.libraries import LIBRARY, write_rig
from tests.station.bench import Bench, codes, protocol

OVERDUE = "The calibration of the sensor “1.10” (channel “d1”) is overdue"


def test_a_channel_takes_its_calibration_by_a_serial_number_that_stays_text(tmp_path):
    rig = load_rig(
        write_rig(tmp_path, d2=("input: gauge2", "sensor: １.１, gain: 2, input: gauge2"))
    )
    load, d1, d2 = map(rig.channel, ("load", "d1", "d2"))
    assert (load.serial, load.calibrated, d1.serial) == ("00123", "2020-04-01", "1.10")
    assert load.calibration(5.0) == pytest.approx(2 * 50 * 9.80665)  # 5 V are 2 mV/V
    assert load.sensor.shunt == pytest.approx(40 * 9.80665)
    assert d1.calibration(300.0) == pytest.approx(-5.0)
    assert [d2.calibration(raw) for raw in (-100.0, 100.0)] == [-50.0, 100.0]


def test_a_calibration_is_valid_on_its_due_date_and_overdue_the_day_after(tmp_path):
    rig = load_rig(write_rig(tmp_path))
    assert rig.sensor_warnings(date(2021, 3, 31)) == []
    assert [OVERDUE in str(found) for found in rig.sensor_warnings(date(2021, 4, 1))] == [True]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("sensor: 00123", "sensor: 123", "Did you mean “00123”"),
        ("sensor: 00123", "sensor: X-9", "has no sensor “X-9”"),
        ("gain: 2.5", "slope: 2", "Remove “slope” or “sensor”"),
        ("sensor: 00123, ", "", "only for a channel that has a “sensor”"),
        ("sensor: 00123", "sensor: 1.1", "measures in mm, but this channel in kN"),
        ("input: gauge2", "sensor: 1.10, input: gauge2", "already on the channel “d1”"),
        ("sensor_library: lab.yaml", "", "the rig has no library"),
        ("lab.yaml", "gone.yaml", "library cannot be used. .*gone.yaml"),
    ],
)
def test_a_channel_that_does_not_fit_its_sensor_is_refused(tmp_path, old, new, words):
    with pytest.raises(InputError, match=rf"rig.yaml:\d+: .*{words}"):
        load_rig(write_rig(tmp_path, change=(old, new)))


def test_a_fault_in_one_sensor_stops_only_the_rigs_that_use_it(tmp_path, cli):
    spare = "  spare: {unit: mm, due: 01/02/2026}\n"
    assert cli("check", write_rig(tmp_path, LIBRARY + spare)).status == 0
    checked = cli("check", tmp_path / "lab.yaml")
    assert checked.status == 2
    assert "lab.yaml:16: This sensor has no calibration" in checked.err
    assert "lab.yaml:16: “01/02/2026” may be" in checked.err
    rig = write_rig(tmp_path, LIBRARY.replace("2199-03-31", "2019-03-31"))
    with pytest.raises(InputError, match=r"“00123” cannot be used. .*lab.yaml:11: The due date"):
        load_rig(rig)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [("format: 1", "format: 2", "format"), ("  1.1:", "  １.１０:", "twice")],
)
def test_a_later_format_and_a_repeated_serial_number_are_refused(tmp_path, cli, old, new, words):
    write_rig(tmp_path, LIBRARY.replace(old, new))
    checked = cli("check", tmp_path / "lab.yaml")
    assert checked.status == 2
    assert words in checked.err


def test_check_and_plan_warn_of_an_overdue_sensor(tmp_path, cli):
    rig = write_rig(tmp_path)
    files = cli("check", rig, tmp_path / "lab.yaml", "--json").json["files"]
    assert [file["type"] for file in files] == ["rig", "sensors"]
    assert OVERDUE in files[0]["warnings"][0]
    assert "lab.yaml:14: The calibration of the sensor “1.10” is overdue" in files[1]["warnings"][0]
    assert OVERDUE in cli("plan", "usami-fe-4", "--rig", rig, "--json").json["warnings"][0]


def test_the_record_needs_no_library_and_a_resume_shows_what_changed_in_it(tmp_path, cli):
    (lab := tmp_path / "lab").mkdir()
    rig = write_rig(lab)
    bench = Bench.of(lab, protocol("peaks: [1 mm, -1 mm]"), str(rig), start=False)
    assert OVERDUE in str(bench.status().warnings[0])
    bench.send("start")
    bench.wait(1.5).do("stop")
    assert bench.status().warnings == ()
    assert "sensor-overdue" in codes(bench.record())
    used = load_rig(rig)

    assert prepare_resume(bench.path).differences == ()
    write_rig(lab, LIBRARY.replace("slope: 50", "slope: 51").replace("2199", "2198"))
    (difference,) = map(Message.from_json, prepare_resume(bench.path).differences)
    assert (difference.code, difference.values["channel"]) == ("resume-calibration", "load")
    assert [difference.values[key] for key in ("then", "now")] == ["× 196.133", "× 200.05566"]

    alone = shutil.copy(bench.path, tmp_path / "alone.labrec")
    shutil.rmtree(lab)
    header = read_record(alone).header
    assert header.rig_text.startswith(used.text)
    assert parse_rig(header.rig_text, "alone").channels == used.channels
    assert Bench.resuming(alone).test.rig.channel("load") == used.channel("load")


def test_the_report_names_the_certificates_and_what_was_overdue(tmp_path, cli):
    failed = (
        "    shunt_checks: [{date: 2021-01-05, result: failed, reading: 41 tf, expected: 40 tf}]\n"
    )
    rig = write_rig(tmp_path, LIBRARY.replace("  1.10:", failed + "  1.10:"))
    bench = Bench.of(tmp_path, protocol("peaks: [1 mm]"), str(rig)).wait(1)
    bench.record()
    (tmp_path / "lab.yaml").unlink()
    assert cli("report", bench.path, "--out", tmp_path / "report.html").status == 0
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert f"{OVERDUE}: it was valid until 2021-03-31." in page
    assert "“00123” (channel “load”) failed its last shunt check, on 2021-01-05." in page
    assert "JCSS 20-0412" in page
    assert "Failed, +2.50 % (2021-01-05)" in page
    assert "Take the sensor" not in page
