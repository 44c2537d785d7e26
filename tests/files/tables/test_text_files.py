import numpy as np
import pytest

import labapp
from labapp.files.protocol.peaks_table import read_column
from labapp.files.tables import reader as formats
from labapp.files.tables.reader import read_table
from labapp.files.tables.text import body as text_body
from labapp.files.tables.text import lines as text_lines
from tests.files.tables.history import (
    DEFORMATION,
    FORCE,
    HEADER,
    TIME,
    assert_is_the_history,
    body,
    codes,
    loops,
    rows,
)

JAPANESE = "試験体,B-1\n長さ,1380\n\n時間,荷重,変位\n(秒),(kN),(mm)\n" + body("{0},{2},{1}")
MTS_HEADER = (
    "\nData Acquisition\t\t\tTime:\t12.5\tSec\t3/29/2016 1:54:32 PM\n"
    "Time\tAxial Displacement\tAxial Force\nSec\tmm\tkN\n"
)


def mts(block):
    lines = rows("{0}\t{1}\t{2}")
    parts = [MTS_HEADER + "".join(lines[i : i + block]) for i in range(0, len(lines), block)]
    return "MTS793|MPT|ENU|1|2|.|/|:|1|0|0|A\n" + "".join(parts)


LAYOUTS = {
    "clean": HEADER + body(),
    "no last line end": (HEADER + body()).rstrip(),
    "CRLF": (HEADER + body()).replace("\n", "\r\n"),
    "CR": (HEADER + body()).replace("\n", "\r"),
    "doubled CR": (HEADER + body()).replace("\n", "\r\r\n"),
    "blank rows": (HEADER + body()).replace("\n", "\n\n"),
    "tabs": (HEADER + body()).replace(",", "\t"),
    "semicolons": (HEADER + body()).replace(",", ";"),
    "decimal commas": (HEADER + body()).replace(",", ";").replace(".", ","),
    "tabs and decimal commas": (HEADER + body()).replace(",", "\t").replace(".", ","),
    "spaces and decimal commas": (HEADER + body()).replace(",", " ").replace(".", ","),
    "quoted decimal commas": HEADER + body('"{0}"|"{1}"|"{2}"').replace(".", ",").replace("|", ","),
    "aligned": "# Time (s)   Axial disp (mm)   Load (kN)\n" + body("{0:8.1f} {1:12.3f} {2:12.2f} "),
    "padded": "t , Disp_mm , Load_kN\n" + body("{0} , {1:+.4e} , {2:+}"),
    "Fortran": "u[mm] P[kN]\n" + body("{1:.6E} {2:.6E}").replace("E", "D"),
    "trailing commas": "Disp (mm),Load (kN),\n" + body("{1},{2},"),
    "titles": "Brace test, 2 March\n1380,1000,291\n\n" + HEADER + body(),
    "long title": "".join(f"Key {n},{n}\n" for n in range(150)) + HEADER + body(),
    "totals": HEADER + body() + "\nMax,12.5,290\nEnd of data\n",
    "sums": "No,Time,Disp [mm],Load [kN]\n" + body("1,{0},{1},{2}") + f"120,{TIME.sum()},0,0\n",
    "totals under dates": "Date,Time,Disp [mm],Load [kN]\n"
    + body("2024/03/01,10:00:00,{1},{2}")
    + "Total,,0,0\n,Max value,12.5,290\n",
    "totals far from the end": "Date,Disp [mm],Load [kN]\n"
    + body('"2024/03/01 10:00",{1},{2}')
    + '"合計",0,0\n'
    + "\n" * 30,
    "totals under labels": "Step,Date,Disp [mm],Load [kN]\n"
    + body("Peak,2024/03/01,{1},{2}")
    + "Grand total,,0,0\n",
    "units in cells": "Disp,Load\n" + body("{1} mm,{2}kN"),
    "figures beside": "Disp [mm],Load [kN],,\n" + body("{1},{2},,")[:-2] + "7,8\n",
    "names over two lines": '"Disp\n(mm)","Load\n(kN)"\n' + body("{1},{2}"),
    "numbers above the units": "Time,Disp,Load\n,1,2\ns,mm,kN\n" + body(),
    "spaces above tabs": "u[mm] P[kN]\n" + body("  {1}\t {2} "),
    "dead channel": "Disp [mm],Load [kN],SG\n" + body("{1},{2}, BURNOUT"),
    "channel numbers": "CH1,CH2\nLoad,Displacement\nkN,mm\n" + body("{2},{1}"),
    "logger": "日時,荷重,変位\n係数,0.5,0.01\n単位,kN,mm\n" + body("2024/03/01 10:00:00,{2},{1}"),
    "remarks": "Disp [mm],Load [kN],Remark\n" + body("{1},{2},").replace(",\n", ',"a, b"\n', 3),
    "wide digits": "変位（ｍｍ）,荷重（ｋＮ）\n"
    + body("{1},{2}").translate(str.maketrans("0123456789-", "０１２３４５６７８９−")),
    "thousands": "Disp [mm];Load [N]\n"
    + "".join(f"{d};{f * 1000:,.1f}\n" for d, f in zip(DEFORMATION, FORCE, strict=True)),
    "MTS": mts(50),
    "MTS peaks": mts(1),
}


@pytest.fixture(params=["cell by cell", "pyarrow"])
def write(request, tmp_path, monkeypatch):
    """Write a file, to be read by either route."""
    if request.param == "pyarrow":
        monkeypatch.setattr(text_body, "PYARROW_FROM_BYTES", 0)
        monkeypatch.setattr(text_body, "_SMALLEST_PIECE", 300)
        monkeypatch.setattr(text_lines, "BLOCK", 5000)

    def written(text, encoding="utf-8"):
        path = tmp_path / "test.csv"
        path.write_bytes(text.encode(encoding))
        return path

    return written


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_numbers(write, layout):
    data = labapp.read(write(LAYOUTS[layout]))
    assert_is_the_history(data)
    assert (data.deformation_column.unit, data.force_column.unit) == ("mm", "kN")
    assert set(codes(data)) <= {"rows-not-data"}


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "cp932", "euc_jp", "utf-16", "utf-16-le", "utf-16-be"]
)
def test_japanese_names_are_recognised_in_every_encoding(write, encoding):
    data = labapp.read(write(JAPANESE, encoding))
    assert_is_the_history(data)
    assert (data.deformation_column.name, data.force_column.name) == ("変位", "荷重")
    np.testing.assert_array_equal(data.time, TIME)


def test_western_accents_are_not_taken_for_shift_jis(write):
    data = labapp.read(write("Déplacement [mm],Force [kN]\n" + body("{1},{2}"), "cp1252"))
    assert data.deformation_column.name == "Déplacement"


def test_semicolon_with_decimal_commas(write):
    data = labapp.read(write("1,25;300,5\n2,5;310\n"), deformation=1, force=2)
    assert (data.deformation.tolist(), data.force.tolist()) == ([1.25, 2.5], [300.5, 310])


def test_a_comma_that_could_be_either_is_reported(write):
    data = labapp.read(write("Disp [mm];Load [kN]\n1,250;300,500\n2,500;310,000\n"))
    assert data.deformation.tolist() == [1.25, 2.5]
    assert codes(data) == ["table-comma-doubtful"]


def test_unquoted_thousands_are_refused(write):
    text = "Disp [mm],Load [kgf]\n" + "".join(f"{d},{d * 100:,.1f}\n" for d in DEFORMATION)
    with pytest.raises(labapp.InputError, match="commas"):
        labapp.read(write(HEADER + "".join(f"0,{row}\n" for row in text.splitlines()[1:])))


@pytest.mark.parametrize("mark", ["", "NaN", "*****", "+OVER", "#N/A", "9.9E+37", "-99999", "oops"])
@pytest.mark.parametrize("row", [0, 10])
def test_a_gap_costs_its_row_and_is_counted(write, mark, row):
    lines = rows()
    lines[row] = f"{row / 2},12.5,{mark}\n"
    data = labapp.read(write(HEADER + "".join(lines)))
    np.testing.assert_array_equal(data.force, np.delete(FORCE, row))
    assert [w.values for w in data.warnings] == [{"count": 1, "line": row + 2}]


def test_a_gap_in_another_column_costs_nothing(write):
    text = "Disp [mm],Load [kN],SG1\n" + body("{1},{2},7").replace(",7\n", ",OVER\n", 9)
    assert_is_the_history(labapp.read(write(text)))


@pytest.mark.parametrize("lost", [2, 4, 6, 9, 14])
def test_a_cut_line_is_left_out_and_named(write, lost):
    data = labapp.read(write((HEADER + body())[:-lost]))
    np.testing.assert_array_equal(data.force, FORCE[:-1])
    assert [(w.code, w.values) for w in data.warnings] == [("table-cut-off", {"line": 121})]


def test_a_skipped_last_row_is_counted_but_blank_ones_are_not(write):
    assert codes(labapp.read(write(HEADER + body() + "\n,,\n"))) == []
    assert codes(labapp.read(write(HEADER + body() + "Max,12.5,290\n"))) == ["rows-not-data"]


def test_rows_under_another_header_are_not_mixed_in(write):
    swapped = "Time\tAxial Force\tAxial Displacement\nSec\tkN\tmm\n1\t300\t5\n2\t-300\t-5\n"
    first, second = mts(60).rsplit("\nData", 1)
    data = labapp.read(write(f"{first}{swapped}\nData{second}"))
    assert_is_the_history(data)
    assert "table-other-header" in codes(data)


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (b"", "table-empty"),
        (b"Dear colleague,\nhere is no table.\n", "table-no-numbers"),
        (b"Dear colleague,\nthe test is on 3 May.\n", "table-no-numbers"),
        (b"name: A\nlength: 900 mm\narea: 80 mm2\nyield_force: 25 kN\n", "table-no-numbers"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "table-unknown-format"),
        (b"1," * 3000 + b"1\n", "table-too-wide"),
    ],
    ids=["empty", "prose", "prose with a number", "specimen", "picture", "wide"],
)
def test_what_is_no_table_is_refused(tmp_path, content, code):
    (tmp_path / "x.csv").write_bytes(content)
    with pytest.raises(labapp.InputError) as refused:
        labapp.read(tmp_path / "x.csv")
    assert refused.value.faults[0].message.code == code


def test_a_file_past_the_limit_is_refused_unread(write, monkeypatch):
    monkeypatch.setattr(formats, "LARGEST_FILE", 100)
    with pytest.raises(labapp.InputError, match="limit"):
        labapp.read(write(HEADER + body()), progress=pytest.fail)


def test_a_single_row_and_a_single_column_are_read(write):
    assert labapp.read(write(HEADER + "0,1.5,3")).force.tolist() == [3]
    data = labapp.read(write("-2\n1\n-3\n5\n"))
    assert (data.deformation.tolist(), data.force) == ([-2, 1, -3, 5], None)


def test_a_large_file_with_bad_rows_reports_progress_and_can_be_cancelled(tmp_path, monkeypatch):
    monkeypatch.setattr(text_lines, "BLOCK", 100_000)
    history = loops(70_000)
    lines = rows(history=history)
    lines[65_000] = lines[100] = "logger restarted\n"
    path = tmp_path / "long.csv"
    path.write_text(HEADER + "".join(lines), "utf-8")
    fractions = []
    data = labapp.read(path, progress=fractions.append)
    np.testing.assert_array_equal(data.force, np.delete(history[2], [100, 65_000]))
    assert fractions == sorted(fractions) and len(set(fractions)) > 4 and fractions[-1] == 1

    def cancel(fraction):
        if fraction > 0.5:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        labapp.read(path, progress=cancel)


def test_both_routes_agree_on_damaged_text(tmp_path, monkeypatch):
    random, path = np.random.default_rng(4), tmp_path / "x.csv"
    monkeypatch.setattr(text_body, "_SMALLEST_PIECE", 200)

    def outcome(quick_from):
        monkeypatch.setattr(text_body, "PYARROW_FROM_BYTES", quick_from)
        try:
            return [column.values for column in read_table(path).columns]
        except labapp.InputError as error:
            return str(error)

    for layout in LAYOUTS.values():
        content = bytearray(layout.encode())
        for place in random.integers(len(content), size=4):
            content[place] = random.choice(list(b'\n,;" .-e*x\0\xff'))
        path.write_bytes(content[: random.integers(len(content) // 2, len(content))])
        np.testing.assert_equal(outcome(0), outcome(10**9))


def test_a_named_column_names_the_line_of_a_blank_row_and_refuses_a_gap(write):
    cycles, (blank,) = read_column(write("id,cycles\nA,111\n\nB,29\n"), "Cycles")
    assert (cycles.values.tolist(), blank.values) == ([111, 29], {"count": 1, "line": 3})
    with pytest.raises(labapp.InputError, match=r"test\.csv:3: "):
        read_column(write("range,cycles\n0.02,111\n0.04,\n0.06,14\n"), "cycles")


def test_numbers_among_words_that_repeat_are_a_table(tmp_path):
    lines = (f"disp = {n} mm load = {10 * n} kN ok\n" for n in (1, 2, -3))
    (tmp_path / "log.txt").write_text("".join(lines), "utf-8")
    data = labapp.read(tmp_path / "log.txt", deformation=3, force=7)
    assert data.force.tolist() == [10, 20, -30]
