"""Interruptions, changes of plan, re-seated gauges, observations and a full disk."""

import errno
import random

import numpy as np
import pytest

from labapp.api.design.protocols import parse_protocol
from labapp.api.run.resume import prepare_resume
from labapp.domain.input_errors import InputError
from labapp.files.record.reader import read_attachments, read_record
from labapp.wording import Message
from tests.station.bench import Bench, codes, column, protocol, rig_text, turning_points

CYCLES = protocol("cycles: {amplitude: 6 mm, count: 3}", rate="2 mm/s")


def true_tips(record):
    return turning_points(column(record, "true_deformation"), gate=0.05)


def kill(bench, chance):
    """Leave the record as a kill would: cut somewhere in its last half second."""
    bench.test.recorder.writer.close()
    content = bench.path.read_bytes()
    bench.test.close()
    bench.path.write_bytes(content[: len(content) - chance.randrange(1500)])


@pytest.mark.parametrize("seed", [1, 2])
def test_ten_kills_skip_and_repeat_no_target(tmp_path, seed):
    chance = random.Random(seed)
    text = protocol(
        "incremental: {from: 2 mm, step: 3 mm, to: 11 mm, count: 1}",
        "pause: Look",
        "cycles: {amplitude: 7 mm, count: 3}",
        rate="2 mm/s",
    )
    unbroken = Bench.of(tmp_path, text, pass_pauses=True).until_standing().record()
    bench = Bench.of(tmp_path, text, pass_pauses=True)
    for _ in range(10):
        kill(bench.wait(chance.uniform(2, 13)), chance)
        bench = Bench.resuming(bench.path)
        stood = bench.machine.stroke
        assert (bench.wait(1).state, bench.cause) == ("holding", "resumed")
        assert bench.machine.stroke == stood
        bench.send("continue")
    record = bench.until_standing().record()
    assert true_tips(record) == pytest.approx(true_tips(unbroken), abs=0.03)
    assert record.verdict["half_cycles"] == unbroken.verdict["half_cycles"]
    miner = unbroken.verdict["damage"]["miner"]
    assert record.verdict["damage"]["miner"] == pytest.approx(miner, rel=0.01)
    assert codes(record).count("zeroed") == 1
    assert (np.diff(record.time) > 0).all()
    assert record.verdict["samples"] == len(record.time)


def refused(record, **options):
    with pytest.raises(InputError) as error:
        prepare_resume(record, **options)
    return error.value


def test_a_completed_record_is_not_resumed(tmp_path):
    bench = Bench.of(tmp_path, protocol("peaks: [1 mm]")).until_standing()
    assert refused(bench.record().file and bench.path).faults[0].message.code == "resume-completed"


def rest_of(*steps):
    return parse_protocol(protocol(*steps, rate="2 mm/s"), "rest").plan().to_json()


@pytest.mark.parametrize("count", ["3", "until-failure"])
def test_a_changed_plan_goes_on_from_the_hold_and_survives_a_restart(tmp_path, count):
    bench = Bench.of(tmp_path, CYCLES.replace("count: 3", f"count: {count}"))
    bench.until(lambda: bench.done == 3).wait(1).do("hold")
    change = Message("note", text="smaller").to_json()
    assert bench.send("replan", plan=rest_of("peaks: [-4 mm, 4 mm]"), change=change) == []
    bench.test.close(verdict=False)
    record = Bench.resuming(bench.path).do("continue").record()
    assert true_tips(record) == pytest.approx([6, -6, 6, -4, 4], abs=0.03)
    assert [item.value for item in record.changed_plan.items] == [6, -6, 6, -4, 4]
    assert record.header.plan.items != record.changed_plan.items
    assert "plan-changed" in codes(record)


def test_reseating_a_gauge_leaves_later_tips_where_they_were(tmp_path):
    bench = Bench.of(tmp_path, CYCLES)
    bench.until(lambda: bench.machine.deformation > 5).do("hold").wait(1)
    assert bench.send("reseat", gauge="d1") == []
    assert bench.send("continue") == ["reseat-open"]
    assert bench.send("reseat-done") == ["reseat-unsteady"]
    assert bench.wait(1).send("reseat-done") == []
    assert bench.status().raw["d1"] == pytest.approx(0.37, abs=0.011)
    record = bench.do("continue").record()
    assert true_tips(record) == pytest.approx([6, -6] * 3, abs=0.03)
    assert np.abs(np.diff(record.deformation)).max() < 0.06


@pytest.mark.parametrize("place", [4, -3])
@pytest.mark.parametrize("cure", ["drop-gauge", "reseat"])
def test_a_test_goes_on_after_one_gauge_has_fallen_off(tmp_path, cure, place):
    bench = Bench.of(tmp_path, CYCLES)
    bench.until(lambda: bench.machine.deformation / place > 1).do("fault", name="gauge-detached")
    bench.wait(5).do("clear")
    assert bench.send("continue") == ["gauges-parted"]
    assert bench.send(cure, gauge="d1") == []
    if cure == "reseat":
        assert bench.wait(1).send("reseat-done") == []
    else:
        assert bench.send("drop-gauge", gauge="d2") == ["drop-refused"]
    record = bench.do("continue").record()
    assert true_tips(record) == pytest.approx([6, -6] * 3, abs=0.03)
    # The fallen gauge's wild readings are not the specimen's.
    assert record.verdict["deformation"]["max"] == pytest.approx(6, abs=0.03)
    assert record.verdict["half_cycles"] == 6


def test_notes_cracks_and_photos_are_stamped_and_kept_inside_the_record(tmp_path):
    photo = tmp_path / "rib.jpg"
    photo.write_bytes(content := random.Random(0).randbytes(5000))
    bench = Bench.of(tmp_path, CYCLES)
    bench.until(lambda: bench.machine.deformation < -3).do("hold")
    bench.send("note", text="リブに接触 {0}")
    bench.send("crack", place="weld toe", length=2.5, width=0.1)
    bench.send("photo", path=str(photo))
    refused = bench.send("photo", path=str(tmp_path / "none.jpg"))
    bench.test.photos.wait(60)
    assert refused + bench.send("hold") == ["file-missing"]
    note, crack, shot = (event for event in bench.record().events if event.level == "note")
    assert (str(note.message), note.cycle) == ("Note: リブに接触 {0}", 1)
    assert note.deformation == pytest.approx(bench.machine.deformation, abs=0.03)
    assert note.force == pytest.approx(bench.machine.force, abs=2)
    assert crack.message.values["half_cycle"] == 2
    assert read_attachments(bench.path) == {shot.message.values["key"]: content}


def test_a_camera_is_fired_at_each_peak(tmp_path):
    rig = rig_text(trigger=("limits:", "trigger: {device: machine, at: [peak]}\nlimits:"))
    bench, places = Bench.of(tmp_path, CYCLES, rig), []
    bench.test.hardware.ports[0]._instrument.pulse = lambda: places.append(
        bench.machine.deformation
    )
    bench.until_standing()
    assert places == pytest.approx([6, -6] * 3, abs=0.03)


class SmallDisk:
    def __init__(self, file, room):
        self.file, self.room = file, room

    def write(self, data):
        if self.room <= 0:
            raise OSError(errno.ENOSPC, "No space left on device")
        self.room -= (written := self.file.write(data[: self.room]))
        return written

    def fileno(self):
        return self.file.fileno()


def test_a_full_disk_holds_the_rig_and_loses_nothing(tmp_path):
    bench = Bench.of(tmp_path, protocol("cycles: {amplitude: 6 mm, count: until-failure}"))
    writer = bench.test.recorder.writer
    writer._file = disk = SmallDisk(writer._file, room=40_000)
    assert bench.until_standing().cause == "disk-refuses"
    assert len(read_record(bench.path).time) > 50
    assert bench.do("clear").send("continue") == ["disk-refuses"]
    disk.room = 10**9
    bench.until(lambda: writer.error is None)
    assert bench.send("continue") == []
    record = bench.wait(2).do("stop").record()
    assert record.warnings == ()
    assert np.diff(record.time) == pytest.approx(0.02)


def test_monitoring_records_and_warns_but_never_moves(tmp_path):
    rig = rig_text(limit=("limits:", "limits:\n  d1: [-3 mm, 3 mm]"))
    bench = Bench.of(tmp_path, None, rig, specimen="usami-2010", duration=20)
    assert bench.send("start") == bench.send("jog", distance=1) == ["command-not-now"]
    for stroke in (6, -6, 6):  # the other controller
        bench.machine.command = stroke
        assert bench.wait(3).machine.command == stroke
    record = bench.until(lambda: bench.test.closed).record()
    assert record.time[-1] == pytest.approx(20, abs=0.05)
    assert (record.verdict["end"], record.verdict["half_cycles"]) == ("completed", 3)
    assert "limit-passed-monitoring" in codes(record)


def test_a_second_test_starts_from_the_damage_and_offset_of_the_first(tmp_path):
    first = Bench.of(tmp_path, protocol("peaks: [20 mm, -10 mm]", rate="2 mm/s")).until_standing()
    before, left = first.record().verdict, first.machine.deformation
    second = Bench.of(tmp_path, CYCLES, after=first.path).until_standing().record()
    assert second.deformation[0] == pytest.approx(left, abs=0.02)
    assert true_tips(second) == pytest.approx([6, -6] * 3, abs=0.03)
    halves = [6 - left, *[12] * 5, second.deformation[-1] + 6]
    added = sum(18.5 * 0.5 * (half / 1380) ** 1.95 for half in halves)
    miner = before["damage"]["miner"] + added
    assert second.verdict["damage"]["miner"] == pytest.approx(miner, rel=0.002)
    plastic = "cumulative_plastic_deformation"
    assert second.specimen.earlier.cumulative_plastic_deformation == pytest.approx(before[plastic])
    assert second.verdict[plastic] > before[plastic] + 5 * (12 - 3 * 1.91)
    with pytest.raises(InputError, match="same specimen"):
        Bench.of(tmp_path, CYCLES, after=first.path, specimen="zhang-a-1")


def test_a_worn_specimen_breaks_when_the_sum_of_both_tests_nears_one(tmp_path):
    head = (
        "specimen: {name: Worn, kind: brace, length: 1380 mm, yield_force: 291 kN, "
        "yield_deformation: 1.91 mm, fatigue: {c: 18.5, m: 1.95}, earlier: {miner: 0.9}}"
    )
    text = protocol(
        "cycles: {amplitude: 2 % strain, count: until-failure}", head=head, rate="4 mm/s"
    )
    verdict = Bench.of(tmp_path, text).until_standing().record().verdict
    assert (verdict["end"], verdict["cycles_to_failure"]) == ("load-drop", None)
    assert verdict["damage"]["miner"] == pytest.approx(1, abs=0.12)
    assert len(verdict["cycles"]) < 8


def test_monitoring_that_begins_under_load_zeroes_nothing_and_sees_no_parting(tmp_path):
    with pytest.MonkeyPatch.context() as patch:  # the load cell reads 50 kN from the first
        patch.setattr("labapp_drivers.simulated.instruments._LOAD_OFFSET", 50.0)
        record = Bench.of(tmp_path, None, specimen="usami-2010").wait(2).record()
    assert codes(record) == ["monitor-not-zeroed"]
    assert record.force == pytest.approx(50, abs=1)
