"""``labapp series`` on elastic, perfectly plastic braces, whose results have a closed form."""

import csv
import os
import re
import shutil
import textwrap
from pathlib import Path

import docx
import numpy as np
import pytest
from python_calamine import load_workbook

from labapp.api.series import opening
from labapp.domain.input_errors import InputError
from labapp.files.series import cache
from labapp.files.series.reader import load_series
from tests.report.specimens import pdf_pages, plastic_loops, word_texts

ROOT = Path(__file__).parents[2]
# 50 kN/mm between 100 and −110 kN: every cycle has an elastic range of 4.2 mm.
SPECIMEN = """\
name: Bar
kind: brace
length: 1000 mm
area: 500 mm2
yield_force: 100 kN
yield_deformation: 2 mm
"""
SERIES = """\
type: series
name: Bars
specimen: bar.yaml
tests:
  - {file: data/a.csv, label: "=A1"}
  - {file: data/b.csv, label: B}
"""


def write_test(path, peaks, broken=True, units=("mm", "kN")):
    deformation, force = plastic_loops([*peaks, peaks[-2] if broken else 0])
    if broken:
        force[-12:] = 0
    head = f"deformation [{units[0]}],force [{units[1]}],gauge [mm]"
    rows = np.column_stack([deformation, force, deformation / 2])
    np.savetxt(path, rows, "%.6f", ",", header=head, comments="", encoding="utf-8")


@pytest.fixture
def series(tmp_path):
    """Nf = 16 and 4 at ranges of 2 % and 4 %: m = 2, and c = 1 / (16 × 0.02²) = 156.25."""
    (folder := tmp_path / "study" / "data").mkdir(parents=True)
    write_test(folder / "a.csv", [10, -10] * 16)
    write_test(folder / "b.csv", [20, -20] * 4)
    (folder.parent / "bar.yaml").write_text(SPECIMEN, encoding="utf-8")
    (path := folder.parent / "s.yaml").write_text(SERIES, encoding="utf-8")
    return path


def add(series, text):
    series.write_text(series.read_text("utf-8") + text, encoding="utf-8")


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def test_each_test_has_the_keys_of_analyze_and_the_curve_those_of_fit_curve(cli, series):
    found = cli("series", series, "--json").json
    files = [series.parent / "data" / name for name in ("a.csv", "b.csv")]
    specimen = ("--specimen", series.parent / "bar.yaml", "--json")
    alone = cli("analyze", files[0], *specimen).json
    assert found["tests"][0] == {"label": "=A1", "file": str(files[0]), **alone}
    assert found["curve"] == cli("fit-curve", *files, *specimen).json
    assert (found["curve"]["c"], found["curve"]["m"]) == pytest.approx((156.25, 2))
    assert cli("series", series, "--json").json == found


def test_a_moved_series_that_was_typed_on_windows_gives_the_same_files(cli, series, tmp_path):
    def written(path):
        cli("series", path, "--out", path.with_name("r.html"), "--figures", path.parent / "figures")
        files = [path.with_name("r.html"), *sorted((path.parent / "figures").iterdir())]
        return {file.name: file.read_bytes() for file in files}

    moved = shutil.copytree(series.parent, tmp_path / "来年") / "s.yaml"
    before = written(series)
    shutil.rmtree(series.parent)
    typed = SERIES.replace("data/", "DATA\\").replace("bar.yaml", ".\\Bar.YAML")
    moved.write_text(typed, encoding="shift_jis", newline="\r\n")
    assert written(moved) == before
    assert len(before) == 5


def test_the_table_of_amplitudes_and_the_curves(cli, series):
    write_test(series.parent / "r.csv", [2, -2] + [10, -10] * 3 + [15, -15] * 2)
    write_test(series.parent / "u.csv", [5, -5] * 3, broken=False)
    add(series, "  - r.csv\n  - u.csv\n")
    cli("series", series, "--out", out := series.with_name("t.xlsx"))
    book = load_workbook(out)
    head, *rows = book.get_sheet_by_name("amplitudes").to_python()
    columns = dict(zip(head, zip(*rows, strict=True), strict=True))
    assert columns["label"] == ("=A1", "B", "r", "r", "u")
    assert columns["strain_range"] == pytest.approx([0.02, 0.04, 0.02, 0.03, 0.01])
    assert columns["elastic_range"] == pytest.approx([0.0042] * 5, abs=2e-4)
    assert columns["cycles_at_range"] == (16, 4, 3, 2, 3)
    assert columns["runout"] == (False, False, False, False, True)
    assert book.get_sheet_by_name("curves").to_python()[1][1:3] == pytest.approx([156.25, 2], 1e-3)
    cli("series", series, "--out", out := series.with_name("t.csv"))
    assert [(row["label"], row["cycles_to_failure"]) for row in rows_of(out)][:2] == [
        ("'=A1", "16"),
        ("B", "4"),
    ]


@pytest.mark.parametrize("ending", ["pdf", "docx"])
def test_a_missing_test_is_named_and_the_others_are_reported(cli, series, ending):
    add(
        series,
        "  - {file: gone.csv, label: G}\n  - {file: data/b.csv, label: I, import: no.yaml}\n",
    )
    outcome = cli("series", series, "--out", out := series.with_name(f"r.{ending}"), "--json")
    assert outcome.status == 2
    assert all(words in outcome.err for words in ("s.yaml:7: The test “G”", "gone.csv", "no.yaml"))
    assert [test["label"] for test in outcome.json["tests"]] == ["=A1", "B"]
    assert [test["label"] for test in outcome.json["unread"]] == ["G", "I"]
    read = pdf_pages if ending == "pdf" else word_texts
    text = " ".join(read(out))
    assert "left out: G, I" in text and "=A1" in text and "156.2" in text
    assert ending != "pdf" or "Cycles to failure, Nf" in text  # a figure's text is text


def test_a_test_in_other_units_is_in_no_curve(cli, series):
    write_test(series.parent / "j.csv", [0.03, -0.03] * 2, units=("rad", "kN"))
    add(series, "  - j.csv\n")
    outcome = cli(
        "series",
        series,
        "--figure",
        "hysteresis",
        "--out",
        out := series.with_name("f.csv"),
        "--json",
    )
    assert len(outcome.json["curve"]["tests"]) == 2
    assert "j is left out" in outcome.err and "“j” is not drawn" in outcome.err
    assert [name.split(":")[0] for name in rows_of(out)[0]] == ["'=A1", "'=A1", "B", "B"]


@pytest.mark.parametrize(
    ("units", "drawn"), [(("µε", "microstrain"), 2), (("MPa", "N/mm2"), 2), (("µε", "mm/m"), 1)]
)
def test_curves_share_an_axis_however_their_unit_is_spelt(cli, series, tmp_path, units, drawn):
    for file, unit in zip(sorted(series.parent.glob("data/*")), units, strict=True):
        file.write_text(file.read_text("utf-8").replace("gauge [mm]", f"gauge [{unit}]"), "utf-8")
    add(series, "figures: [{name: g, y: gauge}]\n")
    cli("series", series, "--figure", "g", "--out", tmp_path / "g.csv")
    assert len(rows_of(tmp_path / "g.csv")[0]) == 2 * drawn


def test_a_copy_of_a_test_is_not_a_third_failure(cli, series):
    shutil.copy(series.parent / "data/b.csv", series.parent / "copy.csv")
    add(series, "  - copy.csv\n")
    found = cli("series", series, "--json").json
    assert len(found["curve"]["tests"]) == 2 and found["curve"]["design"] is None
    assert any(re.match("copy .* the same data as B", text) for text in found["warnings"])


def test_the_older_file_of_a_figure_that_cannot_be_drawn_is_named(cli, series, tmp_path):
    add(series, "figures: [{name: late, cycles: 99}]\n")
    (old := tmp_path / "late.csv").write_text("1,2", encoding="utf-8")
    warnings = cli("series", series, "--figures", tmp_path, "--json").json["warnings"]
    assert [str(old) in text for text in warnings if "older file" in text] == [True]


def test_the_figure_of_beta_ends_at_the_load_drop(cli, series, tmp_path):
    deformation, force = plastic_loops([20, -20] * 4 + [0])
    force[np.flatnonzero(deformation == 20)[-1] - 5 :] *= 0.1
    rows, head = np.column_stack([deformation, force]), "deformation [mm],force [kN]"
    np.savetxt(series.parent / "data/b.csv", rows, "%.6f", ",", header=head, comments="")
    add(series, "figures: [{kind: beta, tests: [B]}]\n")
    cli("series", series, "--figure", "beta", "--out", tmp_path / "beta.csv")
    betas = [float(row["β"]) for row in rows_of(tmp_path / "beta.csv") if row["β"]]
    assert betas == pytest.approx([1.1] * 3)


def test_a_report_breaks_no_number_and_cuts_no_figure(cli, series, tmp_path):
    write_test(series.parent / "turn.csv", [0.02, -0.02] * 3, False, ("rad", "kN·m"))
    add(series, "  - turn.csv\n")
    cli("series", series, "--out", tmp_path / "r.pdf")
    assert "−0.02000" in pdf_pages(tmp_path / "r.pdf")[0]
    cli("series", series, "--out", tmp_path / "r.docx")
    (pair,) = docx.Document(tmp_path / "r.docx").element.xpath("//w:tbl[.//w:drawing]")
    assert pair.xpath("w:tblPr/w:tblCellMar/*/@w:w") == ["0"] * 4


def test_one_failure_gives_no_curve_and_says_why(cli, series):
    series.write_text(SERIES.replace("label: B", "label: B, fit: no"), encoding="utf-8")
    outcome = cli("series", series, "--json")
    assert (outcome.status, outcome.json["curve"]) == (0, None)
    assert "Tests that failed: 1" in outcome.err


def test_the_fatigue_figure_exports_its_tests_curves_and_bands(cli, series):
    write_test(series.parent / "c.csv", [15, -15] * 8)
    write_test(series.parent / "u.csv", [5, -5] * 3, broken=False)
    add(
        series,
        "  - c.csv\n  - u.csv\nfigures:\n  - {kind: fatigue, show: [confidence, design, parts]}\n",
    )
    out = series.with_name("f.csv")
    curve = cli("series", series, "--figure", "fatigue", "--out", out, "--json").json["curve"]
    rows = rows_of(out)

    def points(start):
        names = [name for name in rows[0] if name.startswith(start)][:2]
        return np.array([[float(row[name]) for name in names] for row in rows if row[names[0]]])

    assert points("Tests") == pytest.approx(np.array([[16, 2], [4, 4], [8, 3]]))
    assert points("Unbroken") == pytest.approx(np.array([[3, 1]]))
    assert points("Plastic part Δεp")[:, 1] == pytest.approx([1.58, 3.58, 2.58], abs=0.02)
    for start, own in (("Fit", curve), ("Design", curve["design"])):
        lives, percents = points(start).T
        assert own["c"] * (percents / 100) ** own["m"] * lives == pytest.approx(1, rel=1e-5)
    lower, upper = (points(f"95 % confidence band, {side}")[:, 0] for side in ("lower", "upper"))
    assert np.sqrt(lower * upper) == pytest.approx(points("Fit")[:, 0], rel=1e-5)


def test_the_expected_damage_grows_as_its_closed_form(cli, tmp_path):
    """With no yield strain, a Rayleigh peak has a mean square of 2σ², so E[D] = 2 (σ/εm)² t/T."""
    shaking = "{rms_strain: 1 %, period: 1 s, duration: 20 s, fracture_strain: 20 %}"
    (path := tmp_path / "k.yaml").write_text(
        "specimen: {name: K, kind: generic, length: 1 m, yield_deformation: 1e-6 mm, "
        f"random_shaking: {shaking}}}\n"
        "figures: [{name: k, kind: expected-damage, periods: [0.5 s, 2 s]}]\n",
        encoding="utf-8",
    )
    assert cli("series", path, "--figure", "k", "--out", tmp_path / "k.csv").status == 0
    table = np.array([list(row.values()) for row in rows_of(tmp_path / "k.csv")], dtype=float)
    assert table[:, [1, 3]] == pytest.approx(0.005 * table[:, [0, 2]] / [0.5, 2], rel=1e-5)


def test_a_series_draws_formulas_and_profiles_from_its_cache(cli, series):
    positions = "import: {positions: {gauge: 100 mm}}, label: B"
    series.write_text(SERIES.replace("label: B", positions), encoding="utf-8")
    add(
        series,
        "figures: [{tests: B, x: strain, y: 3 * gauge}, {kind: profile, tests: B, peaks: 2+}]",
    )
    for _run in range(2):
        cli("series", series, "--figures", series.parent, "--format", "svg")
        rows = rows_of(series.with_name("channels.csv"))
        assert max((float(r["Strain ε [%]"]), float(r["3 * gauge [mm]"])) for r in rows) == (2, 30)
        assert list(map(float, rows_of(series.with_name("profile.csv"))[0].values())) == [100, 10]


@pytest.fixture
def analysed(monkeypatch):
    """The names of the files that are analysed, rather than taken from the cache."""
    names, analyse = [], opening.analyse
    monkeypatch.setattr(opening, "analyse", lambda d: names.append(Path(d.file).name) or analyse(d))
    return names


def first_test(series):
    return opening.open_series(load_series(series)).tests[0]


def test_the_cache_gives_no_old_answer(series, analysed, monkeypatch):
    file, specimen = series.parent / "data" / "a.csv", series.parent / "bar.yaml"
    old = first_test(series)
    assert first_test(series).result == old.result and len(analysed) == 2
    assert not len(old.dataset.deformation)

    status = file.stat()
    file.write_bytes(file.read_bytes().replace(b",100.0", b",105.0"))
    os.utime(file, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert file.stat().st_size == status.st_size
    assert first_test(series).result.force.max == 105
    with pytest.raises(InputError, match="has changed"):
        old.trace("time", "gauge")

    specimen.write_text(SPECIMEN.replace("1000 mm", "2000 mm"), encoding="utf-8")
    assert first_test(series).point().strain_range == pytest.approx(0.01)

    series.write_text(SERIES.replace('"=A1"', "A, import: i.yaml"), encoding="utf-8")
    for unit, greatest in (("N", 0.105), ("MN", 105_000)):
        series.with_name("i.yaml").write_text(f"force: {{unit: {unit}}}", encoding="utf-8")
        assert np.nanmax(first_test(series).trace("deformation", "force").y) == pytest.approx(
            greatest
        )

    analysed.clear()
    monkeypatch.setattr(cache, "program_hash", lambda: "a later labapp")
    first_test(series)
    assert len(analysed) == 2


def test_a_file_that_grows_while_it_is_read_is_shown_but_not_cached(series, monkeypatch):
    file, analyse = series.parent / "data" / "a.csv", opening.analyse
    content = file.read_bytes()

    def analyse_and_grow(dataset):
        if dataset.file == str(file):
            file.write_bytes(content + b"11,0,0\n")
        return analyse(dataset)

    with monkeypatch.context() as patch:
        patch.setattr(opening, "analyse", analyse_and_grow)
        growing = first_test(series)
    assert np.nanmax(growing.trace("deformation", "force").x) == 10
    assert first_test(series).result.deformation.max == 11


@pytest.mark.parametrize("trouble", ["damaged", "unwritable", "too large"])
def test_trouble_with_the_cache_costs_only_time(cli, series, own_home, trouble, monkeypatch):
    found = cli("series", series, "--json").json
    for entry in (own_home / "cache").iterdir():
        entry.write_bytes(entry.read_bytes()[:-9] + b"damaged!!")
    if trouble == "unwritable":
        shutil.rmtree(own_home / "cache")
        (own_home / "cache").touch()
    elif trouble == "too large":
        monkeypatch.setattr(cache, "LARGEST", 0)
    assert cli("series", series, "--json").json == found
    if trouble == "too large":
        first_test(series)
        assert not list((own_home / "cache").iterdir())


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("  - {file: x.csv, label: B}", "7: Two tests have the label"),
        ("  - {file: x.csv, lable: C}", "7: Unknown key “lable”"),
        ("  - x.csv", "x.csv: There is no such file"),
        ("  - {file: data/a.csv, specimen: nil}", "7: “nil” is neither a file"),
        ("figures: [{tests: [C]}]", "7: No test has the label “C”"),
        ("figures: [{kind: beta, axes: normalised}]", "has no “axes”"),
        ("figures: [{name: ../up}]", "cannot be the name"),
        ("figures: [{name: a}, {name: A}]", "Two figures"),
        ("figures: [{size: [87, 68]}]", "has no unit"),
        ("figures: [{size: [87 m, 68 mm]}]", "from 20 mm to 300 mm"),
        ("figures: [{x_range: [5, -5]}]", "wrong order"),
        ("format: 2", "Update labapp"),
    ],
)
def test_check_names_the_line_and_the_cause(cli, series, lines, words):
    assert cli("check", series).status == 0
    add(series, lines)
    outcome = cli("check", series)
    assert outcome.status == 2 and words in outcome.err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--out", "data/a.csv"], "a.csv"),
        (["--out", "r.png"], ".pdf"),
        (["--figure", "loops", "--out", "f.png"], "hysteresis, fatigue"),
        (["--figure", "fatigue"], "--out"),
        (["--table", "curves", "--out", "r.pdf"], "--table"),
    ],
)
def test_options_that_cannot_be_met_write_nothing(cli, series, monkeypatch, options, words):
    monkeypatch.chdir(series.parent)
    before = {file: file.read_bytes() for file in series.parent.rglob("*.*")}
    outcome = cli("series", "s.yaml", *options)
    assert outcome.status == 2 and words in outcome.err
    assert {file: file.read_bytes() for file in series.parent.rglob("*.*")} == before


def test_the_manual_shows_the_example_as_it_is():
    page = (ROOT / "docs" / "how-to" / "write-up-a-series.md").read_text(encoding="utf-8")
    shown = textwrap.dedent(re.search(r"```yaml\n(.*?) *```", page, re.DOTALL)[1])
    assert shown == (ROOT / "examples" / "usami-series.yaml").read_text(encoding="utf-8")
    assert len(load_series(ROOT / "examples" / "usami-series.yaml").figures) == 5


@pytest.mark.sweep
def test_the_example_gives_the_table_of_usami_and_sato(cli, tmp_path):
    for name in "1234r":
        record = tmp_path / f"fe-{name}.labrec"
        cli("run", f"usami-fe-{name}", "--out", record, "--speed", "max", "--seed", 1, "--yes")
    series = shutil.copy(ROOT / "examples" / "usami-series.yaml", tmp_path)
    out = tmp_path / "t.csv"
    outcome = cli(
        "series", series, "--out", out, "--table", "amplitudes", "--figures", tmp_path, "--json"
    )
    assert (outcome.status, outcome.json["warnings"], len(outcome.json["written"])) == (0, [], 11)
    columns = {key: [row[key] for row in rows_of(out)] for key in rows_of(out)[0]}
    assert list(map(int, columns["cycles_at_range"][:7])) == pytest.approx(
        [111, 29, 14, 7, 5, 8, 1], abs=1
    )
    table_5 = [0.017, 0.036, 0.055, 0.074, 0.026, 0.046, 0.064, 0.055]
    assert list(map(float, columns["plastic_range"])) == pytest.approx(table_5, abs=0.002)
