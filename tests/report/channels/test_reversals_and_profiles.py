"""Every channel at each reversal, and profiles, from a data file and from a record with scans."""

import csv
import math
from dataclasses import replace

import numpy as np
import pytest

import labapp
from labapp.api.review import long_records
from labapp.api.review.reading import analyse
from labapp.api.review.report import write_figure
from labapp.domain.input_errors import InputError
from labapp.files.tables.import_file import load_import, save_import
from labapp.report.analysed_test import AnalysedTest
from labapp.report.channels.profiles import named_profile, peaks_of, profiles_of
from labapp.report.figures.choice import FigureChoice
from labapp.report.sections.profiles import profile_blocks
from tests.station.bench import Bench, protocol, rig_text

TIPS = [2, -2, 4, -4, 6, -6, 8, -8, 10]
POSITIONS = """\
type: import
deformation: d
force: P
positions:
  SG1..SG3: {position: 10..50 cm, profile: top}
  "7": 250 mm
"""


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


@pytest.fixture
def logged(tmp_path):
    """Gauge k reads 100 k δ. From the fifth tip on, the second gives the logger's 9.9E37."""
    d = np.interp(np.arange(201), np.arange(0, 201, 20), [0, *TIPS, 0])
    gauges = [100 * d, np.where(np.arange(201) < 90, 200 * d, 9.9e37), 300 * d]
    table = np.column_stack([np.arange(201) / 10, d, 50 * d, *gauges, d / 20])
    head = "time [s],d [mm],P [kN],SG1 [µε],SG2 [µε],SG3 [µε],side [cm]"
    np.savetxt(tmp_path / "a.csv", table, "%.9g", ",", header=head, comments="", encoding="utf-8")
    (tmp_path / "i.yaml").write_text(POSITIONS, encoding="utf-8")
    return tmp_path / "a.csv", tmp_path / "i.yaml"


def analysed(file, import_file=None):
    dataset = labapp.read(file, import_file=import_file)
    return AnalysedTest(dataset, analyse(dataset))


def scanned_record(folder, places="[peak, zero-force]"):
    rig = rig_text("emulated-strain-logger", at=("[peak, zero-force]", places))
    steps = protocol("peaks: [4 mm, -4 mm, 7 mm, -7 mm]", rate="10 mm/s")
    return Bench.of(folder, steps, rig, faults=("strain-gauge-open@9",)).until_standing().record()


def test_a_data_file_gives_its_own_columns_at_each_reversal(cli, logged, tmp_path):
    for table in ("reversals", "samples"):
        out = tmp_path / f"{table}.csv"
        cli("export", logged[0], "--import", logged[1], "--table", table, "--out", out)
    rows = rows_of(tmp_path / "reversals.csv")
    assert list(rows[0]) == list(rows_of(tmp_path / "samples.csv")[0])
    columns = list(zip(*(row.values() for row in rows), strict=True))
    assert [float(cell) for cell in columns[1]] == TIPS
    assert columns[4] == ("400", "-400", "800", "-800", "", "", "", "", "")
    assert [float(cell) for cell in columns[6]] == pytest.approx([tip / 2 for tip in TIPS])


@pytest.mark.parametrize("piece", [long_records.PIECE, 5000])
def test_a_record_adds_the_scan_of_each_peak(cli, tmp_path, monkeypatch, piece):
    monkeypatch.setattr(long_records, "PIECE", piece)
    record = scanned_record(tmp_path)
    cli("export", record.file, "--table", "reversals", "--out", tmp_path / "r.csv")
    rows = [list(row.values()) for row in rows_of(tmp_path / "r.csv")]
    assert [float(row[1]) for row in rows] == pytest.approx([4, -4, 7, -7], abs=0.02)
    for row in rows:  # the middle gauge has 1.3 times the mean plastic strain
        elastic = float(row[2]) * 1.91 / 291
        strain = (elastic + 1.3 * (float(row[1]) - elastic)) / 1380 * 1e6
        assert float(row[13]) == pytest.approx(strain, abs=20)
    assert (rows[0][-1], rows[-1][9], rows[-1][-1]) == ("", "", "sg1: no-value; ends: no-value")


def test_a_scan_near_a_peak_is_not_taken_for_one_at_it(tmp_path):
    reversals = analysed(scanned_record(tmp_path, "[zero-force]").file).reversals
    places = [scan and round(scan.deformation) for scan in reversals.scans]
    assert places == [4, -4, None, None]  # scans every 2 mm meet the first two peaks only
    assert np.isnan(reversals.column("sg5").values[2:]).all()


def test_a_gauge_that_is_dead_in_every_scan_gives_no_empty_figure(tmp_path):
    record = scanned_record(tmp_path, "[peak]")
    dead = tuple(replace(scan, values={**scan.values, "sg1": None}) for scan in record.scans)
    choice = FigureChoice("channels", y=("sg1",))
    with pytest.raises(InputError, match="no point with two numbers"):
        write_figure([replace(record, scans=dead)], tmp_path / "f.svg", choice)


def test_a_repeated_scan_replaces_one_that_failed(tmp_path):
    record = scanned_record(tmp_path, "[peak]")
    good = next(scan for scan in record.scans if scan.deformation > 6.9)
    failed = replace(good, number=0, values=dict.fromkeys(good.values))
    record = replace(record, scans=(failed, good))
    assert AnalysedTest(record, analyse(record)).reversals.scans == (None, None, good, None)


@pytest.mark.parametrize(
    ("chosen", "tips"),
    [
        ("", [2, -2, 6, -6, 10]),
        ("2", [4, -4]),
        ("3-, 1 +", [-6, 2]),
        ("４−、last", [-8, 10]),
        ("LAST-", [-8]),
    ],
)
def test_peaks_are_chosen_by_cycle_and_sign(logged, chosen, tips):
    test = analysed(*logged)
    peaks = peaks_of(test.reversals, named_profile(test.dataset, "top"), chosen)
    assert [peak.values[2] / 300 for peak in peaks] == tips
    assert [peak.positive for peak in peaks] == [tip > 0 for tip in tips]


@pytest.mark.parametrize(
    ("choice", "words"),
    [
        ({"peaks": "9"}, "from cycle 1 to cycle 5"),
        ({"peaks": "5-"}, "“5-”"),
        ({"peaks": "2-4"}, "not a peak"),
        ({"peaks": "1 -2"}, "not a peak"),
        ({"profile": "tip"}, "top, side"),
    ],
)
def test_a_peak_or_profile_that_is_not_there_is_refused(logged, tmp_path, choice, words):
    with pytest.raises(InputError, match=words):
        write_figure(
            [analysed(*logged).dataset], tmp_path / "p.svg", FigureChoice("profile", **choice)
        )


def test_the_figures_numbers_have_a_gap_at_a_dead_gauge(cli, logged, tmp_path):
    outputs = ["--out", tmp_path / "p.svg", "--numbers", tmp_path / "p.csv"]
    cli("export", logged[0], "--import", logged[1], "--peaks", "2-,3+", *outputs)
    assert "Dead gauge" in (tmp_path / "p.svg").read_text(encoding="utf-8")
    assert [list(row.values()) for row in rows_of(tmp_path / "p.csv")] == [
        ["100.0", "-400.0", "100.0", "600.0", "300.0"],
        ["300.0", "-800.0", "300.0", "", ""],
        ["500.0", "-1200.0", "500.0", "1800.0", ""],
    ]


def test_a_figure_draws_a_scanned_channel_with_a_point_for_each_scan(tmp_path):
    record = scanned_record(tmp_path)
    trace = analysed(record.file).trace("deformation", "2 * sg1", None)
    assert trace.x == pytest.approx([scan.deformation for scan in record.scans], abs=0.02)
    doubled = [math.nan if s.mark("sg1") else 2 * s.values["sg1"] for s in record.scans]
    assert trace.y == pytest.approx(doubled, nan_ok=True)


def test_the_report_has_a_figure_and_its_numbers(logged):
    figure, table = profile_blocks(analysed(*logged), "3")
    assert figure.pictures[0].caption.endswith("top")
    assert table.rows[1:] == [["SG2", "300", "–", "–"], ["SG3", "500", "1800", "−1800"]]


def test_positions_are_saved_with_an_import_file(logged, tmp_path):
    save_import(tmp_path / "again.yaml", load_import(logged[1]))
    top, side = profiles_of(labapp.read(logged[0], import_file=tmp_path / "again.yaml"))
    assert (top.channels, top.positions) == (("SG1", "SG2", "SG3"), (100, 300, 500))
    assert (side.name, side.unit, side.positions) == ("side", "mm", (250,))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("SG1..SG3", "SG1..SG4", "SG4"),
        ("SG1..SG3", "SG3..SG1", "lower number"),
        (" 250 mm", " 250", "unit"),
    ],
)
def test_bad_positions_are_refused(logged, old, new, words):
    logged[1].write_text(POSITIONS.replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match=words):
        labapp.read(logged[0], import_file=logged[1])
