import codecs
import csv

import numpy as np
import openpyxl
import pytest
from pyarrow import parquet
from scipy.io import loadmat

import labapp
from labapp.api.review import long_records
from labapp.api.review.export import ENDINGS, export
from labapp.domain.dataset import Scan
from labapp.files.exports import workbook
from labapp.files.protocol.peaks_table import read_column
from labapp.files.record import blocks
from tests.files.tables.history import HEADER, body, loops, write_record

HEADINGS = ["time [s]", "deformation [mm]", "force [kN]", "stroke [mm]"]


@pytest.fixture
def record(tmp_path):
    scans = [
        Scan(1, 5.0, 10, 12.5, 254.5, {"ひずみ1": 820.0}),
        Scan(2, 15.0, 30, -12.5, -254.5, {}),
    ]
    ending = [blocks.json_block(blocks.SCAN, vars(scan)) for scan in scans]
    write_record(tmp_path / "test.labrec", loops(400), "name: =1+1\nkind: brace\n", ending)
    return tmp_path / "test.labrec"


def csv_rows(path):
    return list(csv.reader(path.read_text("utf-8-sig").splitlines()))


@pytest.mark.parametrize("piece", [long_records.PIECE, 2000])
@pytest.mark.parametrize("ending", ENDINGS)
def test_every_format_reads_back_to_the_stored_values(cli, record, monkeypatch, ending, piece):
    monkeypatch.setattr(long_records, "PIECE", piece)
    out = record.with_suffix(ending)
    assert cli("export", record, "--out", out).status == 0
    stored, back = labapp.read(record), labapp.read(out)
    np.testing.assert_array_equal(back.time, stored.time)
    for was, now in zip(
        (stored.deformation_column, stored.force_column, *stored.others),
        (back.deformation_column, back.force_column, *back.others),
        strict=True,
    ):
        assert (now.name, now.unit) == (was.name, was.unit)
        np.testing.assert_array_equal(now.values.astype(np.float32), was.values)
    assert back.warnings == ()


def test_the_csv_opens_in_japanese_excel_and_analyses_like_its_record(cli, record):
    cli("export", record, "--out", out := record.with_suffix(".csv"))
    assert out.read_bytes().startswith(codecs.BOM_UTF8 + ",".join(HEADINGS).encode() + b"\n")
    first, second = (cli("analyze", path, "--json").json for path in (record, out))
    assert second["reversals"] == first["reversals"]
    assert second["energy"] == pytest.approx(first["energy"], rel=1e-6)


def test_other_programs_find_named_columns(cli, record):
    for ending in (".mat", ".parquet"):
        cli("export", record, "--out", record.with_suffix(ending))
    variables = loadmat(record.with_suffix(".mat"), simplify_cells=True)
    np.testing.assert_allclose(variables["force"], loops(400)[2], rtol=1e-6)
    assert variables["units"]["force"] == "kN"
    assert parquet.read_table(record.with_suffix(".parquet")).column_names == HEADINGS


@pytest.mark.parametrize("ending", ENDINGS)
def test_cycles_and_scans_go_into_every_format(cli, record, ending):
    out = record.with_suffix(ending)
    cli("export", record, "--table", "cycles", "--out", out)
    tips, _ = read_column(out, "deformation_max")
    assert (tips.unit, tips.values.tolist()) == ("mm", [12.5] * 10)
    cli("export", record, "--table", "scans", "--out", out)
    assert read_column(out, "sample")[0].values.tolist() == [10, 30]


def test_a_bad_scan_channel_is_an_empty_cell(cli, record):
    cli("export", record, "--table", "scans", "--out", out := record.with_suffix(".csv"))
    assert [row[-1] for row in csv_rows(out)] == ["ひずみ1 [με]", "820.0", ""]


def test_a_workbook_has_every_table_and_no_formula(cli, record):
    cli("export", record, "--out", out := record.with_suffix(".xlsx"))
    book = openpyxl.load_workbook(out)
    assert book.sheetnames == ["samples", "cycles", "summary", "scans", "reversals"]
    cells = {row[0].value: row[1] for row in book["summary"].iter_rows()}
    assert (cells["specimen"].value, cells["specimen"].data_type) == ("=1+1", "s")
    assert cells["samples"].value == 400


def test_a_name_stays_text_in_a_csv_file(cli, tmp_path):
    write_record(path := tmp_path / "test.labrec", loops(), other="=1+1")
    cli("export", path, "--out", tmp_path / "out.csv")
    assert csv_rows(tmp_path / "out.csv")[0][3] == "'=1+1 [mm]"


def test_rows_past_the_limit_of_a_sheet_go_on_in_the_next(cli, record, monkeypatch):
    monkeypatch.setattr(workbook, "SHEET_ROWS", 150)
    cli("export", record, "--out", out := record.with_suffix(".xlsx"))
    assert openpyxl.load_workbook(out).sheetnames[:3] == ["samples", "samples 2", "samples 3"]
    np.testing.assert_array_equal(labapp.read(out).force, loops(400)[2])


def test_neither_the_source_nor_a_record_is_overwritten(cli, record, tmp_path):
    (source := tmp_path / "lab.csv").write_text(HEADER + body(), "utf-8")
    renamed = record.rename(tmp_path / "record.csv")
    before = source.read_bytes(), renamed.read_bytes()
    for out in (source, tmp_path / ".." / tmp_path.name / "lab.csv", renamed, tmp_path / "a.doc"):
        assert cli("export", source, "--out", out).status == 2
    assert (source.read_bytes(), renamed.read_bytes()) == before


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_cancel_keeps_the_older_file_and_leaves_nothing(record, ending):
    (out := record.with_suffix(ending)).write_text("older", "utf-8")

    def cancel(fraction):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        export(labapp.read(record), out, progress=cancel)
    assert out.read_text("utf-8") == "older"
    assert set(record.parent.iterdir()) == {record, out}
