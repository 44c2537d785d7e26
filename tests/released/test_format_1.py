"""What users stored in format 1 opens whole. The files beside this are never regenerated."""

import shutil
from pathlib import Path

import pytest

import labapp
from labapp.files.record_reader import read_raw, read_record
from labapp.files.rig_file import load_rig
from tests.station.bench import Bench, column, turning_points

STORED = Path(__file__).with_name("format-1")


def test_the_protocol_specimen_and_rig_open():
    protocol = labapp.load_protocol(STORED / "protocol.yaml")
    assert protocol.targets() == pytest.approx([3.82, -3.82, 5, -4])
    assert protocol.specimen.yield_force == 291
    assert protocol.plan(load_rig(STORED / "rig.yaml")).test == {"id": "B-12"}


def test_the_record_opens_whole():
    record = read_record(STORED / "stopped.labrec")
    assert record.warnings == ()
    assert (record.specimen.name, record.verdict["end"]) == ("Stored brace", "stopped")
    assert turning_points(record.deformation, 0.05) == pytest.approx([3.82, -3.82], abs=0.03)
    assert [str(e.message) for e in record.events if e.level == "note"] == ["Note: メモ"]
    assert set(read_raw(record.file)) == {"d1", "d2", "load", "stroke"}


def test_the_record_resumes(tmp_path):
    copy = Path(shutil.copy(STORED / "stopped.labrec", tmp_path))
    record = Bench.resuming(copy).do("continue").record()
    tips = turning_points(column(record, "true_deformation"), 0.05)
    assert tips == pytest.approx([3.82, -3.82, 5, -4], abs=0.03)
