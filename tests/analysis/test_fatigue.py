from dataclasses import replace

import numpy as np
import pytest

from labapp import InputError, analyze, load_specimen
from labapp.analysis.fatigue_fit import PUBLISHED, fit_curve, life
from labapp.api.review.fatigue_curve import fit_results, fit_table, save_curve
from labapp.api.review.reading import analyse
from labapp.domain.dataset import Column, Dataset
from labapp.domain.specimen import FatigueCurve
from tests.analysis.histories import BRACE, DY, LENGTH, WARM_UP, bilinear, cycles, path, torn

approx = pytest.approx
RANGES, LIVES = [0.02, 0.04, 0.06, 0.08], [111, 29, 14, 7]
TABLE = "strain_range,cycles\n0.02,111\n0.04,29\n0.06,14\n0.08,7\n"


def failed_test(strain_range, count, breaks=True):
    x, tips = path([*cycles(*[strain_range * LENGTH / 2] * count), strain_range * LENGTH / 2])
    p = torn(x, bilinear(x), tips[-1] - 30) if breaks else bilinear(x)
    return Dataset(f"{count}.csv", Column("d", "mm", x), Column("p", "kN", p), specimen=BRACE)


def test_the_logarithmic_fit_is_near_usami_and_satos_equation_10():
    fit = fit_curve(RANGES, LIVES)
    assert (fit.coefficient, fit.exponent) == approx((0.2219, 0.5092), abs=1e-4)
    assert life(fit.curve, RANGES) == approx(life(PUBLISHED[0].curve, RANGES), rel=0.03)


@pytest.mark.parametrize(
    ("strains", "coefficient", "exponent"),
    [([0.017, 0.036, 0.055, 0.074], 0.203, 0.511), ([0.003, 0.004, 0.005, 0.006], 0.00988, 0.259)],
)
def test_the_direct_fit_gives_their_equations_6_and_7(strains, coefficient, exponent):
    fit = fit_curve(strains, LIVES, "direct")
    assert (fit.coefficient, fit.exponent) == approx((coefficient, exponent), rel=3e-3)


def test_scatter_is_the_standard_deviation_of_log_life():
    fit = fit_curve([0.01, 0.01, 0.1, 0.1], [2000, 500, 20, 5])
    assert (fit.curve.c, fit.curve.m) == approx((10, 2))
    assert fit.scatter == approx(np.log10(2) * 2**0.5)
    assert fit.band(0.1) == approx((10 / 2 ** (8**0.5), 10 * 2 ** (8**0.5)))
    assert fit_curve([0.01, 0.1], [1000, 10]).scatter is None


def test_a_fit_from_tests_takes_an_unbroken_one_as_a_run_out():
    tests = [failed_test(0.04, 29), failed_test(0.08, 7), failed_test(0.06, 3, breaks=False)]
    fit = fit_results((test, analyse(test)) for test in tests).fit
    assert (fit.cycles, fit.runouts) == ((29, 7, 3), (False, False, True))
    assert fit.strain_ranges == approx((0.04, 0.08, 0.06))
    assert fit.curve.m == approx(np.log2(29 / 7))
    with pytest.raises(InputError, match="Tests that failed: 1"):
        fit_results((test, analyse(test)) for test in tests[1:])


@pytest.mark.parametrize(
    ("targets", "survived"),
    [
        (cycles(*[20] * 6), 6),
        ([*WARM_UP, *cycles(*[20] * 6), -18], 6),
        ([*WARM_UP, *cycles(*[20] * 6), 3, 0], 6),
        ([*WARM_UP, *cycles(10, 10, 20, 20), 0], None),
        ([*cycles(*[20] * 6), 40, 0], None),
        ([*WARM_UP, 40], None),
        ([*WARM_UP, 40, 30], None),
        ([*WARM_UP, 20, -20, 0], 1),
    ],
)
def test_an_unbroken_test_counts_its_cycles_at_the_constant_amplitude(targets, survived):
    x, _ = path(targets)
    result = analyze(x, bilinear(x), BRACE)
    assert (result.cycles_survived, result.cycles_to_failure) == (survived, None)
    assert result.constant_range == (survived and approx(40))


@pytest.mark.parametrize(("unit", "warned"), [("", True), (" [%]", False)])
def test_ranges_in_percent_without_their_unit_get_a_warning(tmp_path, unit, warned):
    table = tmp_path / "lives.csv"
    table.write_text(f"strain_range{unit},cycles\n0.4,2900\n0.8,700\n", encoding="utf-8")
    assert any(warning.code == "fit-too-long" for warning in fit_table(table).warnings) == warned


def test_a_table_may_give_its_ranges_in_microstrain(tmp_path):
    table = tmp_path / "lives.csv"
    table.write_text("strain_range [µε],cycles\n10000,1000\n100000,10\n", encoding="utf-8")
    assert fit_table(table).fit.curve.c == approx(10)


def test_tests_without_a_life_or_a_unit_are_named_and_left_out():
    x, _ = path(cycles(10, 20, 30))
    growing = Dataset(
        "up.csv", Column("d", "mm", x), Column("p", "kN", bilinear(x)), specimen=BRACE
    )
    bare = failed_test(0.06, 14)
    bare = replace(bare, deformation_column=replace(bare.deformation_column, unit=None))
    tests = [failed_test(0.04, 29), failed_test(0.08, 7), growing, bare]
    fitted = fit_results((test, analyse(test)) for test in tests)
    assert fitted.fit.cycles == (29, 7)
    assert [str(warning).split()[0] for warning in fitted.warnings] == ["up.csv", "14.csv"]


def test_the_parts_of_a_bilinear_brace_follow_from_its_loops():
    tests = [failed_test(0.04, 29), failed_test(0.08, 7)]
    fitted = fit_results((test, analyse(test)) for test in tests)
    # With 1 % hardening, the elastic range is 2 δy and 1 % of the rest.
    elastic = [2 * DY / LENGTH + 0.01 * (whole - 2 * DY / LENGTH) for whole in (0.04, 0.08)]
    assert fitted.elastic.strain_ranges == approx(elastic, rel=0.02)
    assert fitted.plastic.strain_ranges == approx(np.array([0.04, 0.08]) - elastic, rel=2e-3)


def test_a_table_with_plastic_ranges_gives_usami_and_satos_equations_6_and_7(cli, tmp_path):
    rows = "2,1.7,111\n4,3.6,29\n6,5.5,14\n8,7.4,7\n"
    (tmp_path / "t.csv").write_text("strain_range [%],plastic_range [%],cycles\n" + rows, "utf-8")
    found = cli("fit-curve", tmp_path / "t.csv", "--method", "direct", "--json").json
    parts = [found[p][key] for p in ("plastic", "elastic") for key in ("coefficient", "exponent")]
    assert parts == approx([0.203, 0.511, 0.00988, 0.259], rel=3e-3)
    assert "Manson-Coffin" in cli("fit-curve", tmp_path / "t.csv").out


@pytest.mark.parametrize(
    ("title", "failed"), [("runout", "0"), ("Run-out", ""), ("RUN OUT", "0"), ("未破断", "0")]
)
def test_a_table_marks_its_run_outs(cli, tmp_path, title, failed):
    rows = "".join(f"{r},{n},{failed}\n" for r, n in zip(RANGES, LIVES, strict=True))
    text = f"strain_range,cycles,{title}\n{rows}0.01,20,1\n"
    (tmp_path / "t.csv").write_text(text, "utf-8")
    found = cli("fit-curve", tmp_path / "t.csv", "--json").json
    assert (found["runouts"], found["exponent"]) == (1, approx(0.5092, abs=1e-4))
    assert "unbroken after 20" in cli("fit-curve", tmp_path / "t.csv").out
    assert "leaves out" in cli("fit-curve", tmp_path / "t.csv", "--method", "direct").err


@pytest.mark.parametrize(
    "text",
    [
        TABLE,
        "name;cycles;Strain range [%]\nA;111;2\nB;29;4,0\nC;14;6\nD;7;8\n",
        TABLE + "0.01,\n",
    ],
)
def test_the_command_fits_a_table(cli, tmp_path, text):
    (tmp_path / "t.csv").write_text(text, "utf-8")
    found = cli("fit-curve", tmp_path / "t.csv", "--json").json
    assert (found["m"], found["method"]) == (approx(1 / 0.5092, abs=1e-3), "logarithmic")
    assert found["c"] == approx(0.2219 ** (-1 / 0.5092), rel=2e-3)
    assert "Maeda" in cli("fit-curve", tmp_path / "t.csv", "--method", "direct").out


def test_the_command_fits_several_data_files(cli, tmp_path):
    for test in (failed_test(0.04, 29), failed_test(0.08, 7)):
        rows = np.column_stack([test.deformation, test.force])
        heading = "deformation [mm],force [kN]"
        np.savetxt(tmp_path / test.file, rows, "%.3f", ",", header=heading, comments="")
    found = cli("fit-curve", *tmp_path.glob("*.csv"), "--specimen", "usami-2010", "--json").json
    assert found["m"] == approx(np.log2(29 / 7))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("strain_range,cycles\n0.02,111\n", "two or more"),
        ("strain_range,cycles\n0.02,111\n0.02,90\n", "two or more"),
        ("strain_range,cycles\n0.02,111\n0.04,-3\n", "t.csv:3"),
        ("strain_range,cycles\n2,111\n4,29\n", "[%]"),
        ("strain_range [mm],cycles\n2,111\n4,29\n", "is in mm"),
        ("strain_range,cycles\n0.02,10\n0.04,30\n", "does not fall"),
        ("strain_range,cycles,runout\n0.02,111,1\n0.04,29,0\n", "Tests that failed: 1"),
        ("strain_range,cycles,runout\n0.02,111,0\n0.04,29,0\n0.01,200,yes\n", "t.csv:4"),
        ("strain_range,cycles,runout\n0.02,111,no\n0.04,29,no\n0.01,200,yes\n", "Write 1"),
        ("strain_range,plastic_range,cycles\n0.02,1.7,111\n0.04,3.6,29\n", "plastic range"),
        ("strain,life\n0.02,111\n0.04,29\n", "strain_range"),
    ],
)
def test_a_table_that_gives_no_curve_is_refused(cli, tmp_path, text, words):
    (tmp_path / "t.csv").write_text(text, "utf-8")
    outcome = cli("fit-curve", tmp_path / "t.csv")
    assert outcome.status == 2
    assert words in outcome.err


@pytest.mark.parametrize(
    "old", ["", "fatigue: {c: 1, m: 2}  # guessed\n", "fatigue:\n  c: 1  # guessed\n  m: 2\n"]
)
def test_saving_a_curve_keeps_the_rest_of_the_specimen_file(cli, tmp_path, old):
    kept = "# 試験体\nname: 1.10\nkind: brace\nsource: No\nlength: 1380 mm    # core\n"
    (tmp_path / "s.yaml").write_text(kept + old, "cp932")
    (tmp_path / "t.csv").write_text(TABLE, "utf-8")
    found = cli("fit-curve", tmp_path / "t.csv", "--save", tmp_path / "s.yaml", "--json").json
    saved = load_specimen(tmp_path / "s.yaml")
    assert (saved.fatigue.c, saved.fatigue.m) == approx((found["c"], found["m"]), rel=1e-4)
    assert saved.text.startswith(kept)
    assert ("# guessed" in saved.text) == bool(old)


def test_a_bundled_specimen_is_never_changed():
    with pytest.raises(InputError, match="Copy the file"):
        save_curve(FatigueCurve(1, 2), "usami-2010")
