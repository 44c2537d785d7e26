from dataclasses import replace

import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader

from labapp.analysis.fatigue_fit import fit_curve
from labapp.api.review.report import write_figure
from labapp.domain.dataset import Column
from labapp.domain.input_errors import InputError
from labapp.report.figures.chart import figure_texts
from labapp.report.figures.choice import FigureChoice
from labapp.report.figures.fatigue_curve import draw_fatigue
from labapp.report.figures.measured import draw
from tests.report.specimens import analysed, dataset_of, plastic_loops

PEAKS = [4, -4, 10, -10, 10, -10]


def line(figure, number=0):
    return figure.axes[0].lines[number].get_xydata()


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "_a $x$.csv"
    rows = np.column_stack([*plastic_loops(PEAKS), np.arange(241)])
    np.savetxt(
        path,
        rows,
        delimiter=",",
        header="disp [mm],force [kN],gauge [με]",
        comments="",
        encoding="utf-8",
    )
    return path


@pytest.mark.parametrize(
    ("axes", "corner", "titles"),
    [
        ("force-deformation", [10, 100], ("Deformation δ [mm]", "Force P [kN]")),
        ("stress-strain", [1, 200], ("Strain ε [%]", "Stress σ [MPa]")),
        ("normalised", [5, 1], ("δ/δy", "P/Py")),
    ],
)
def test_loops_are_scaled_by_the_specimen(axes, corner, titles):
    figure = draw([analysed(dataset_of(PEAKS))], FigureChoice(axes=axes))
    assert line(figure).max(axis=0) == pytest.approx(corner)
    assert (figure.axes[0].get_xlabel(), figure.axes[0].get_ylabel()) == titles


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("envelope", [[-10, -110], [-4, -110], [0, 0], [0, 0], [4, 100], [10, 100]]),
        ("peak-force", [[1, 100], [2, 100], [3, 100]]),
        ("beta", [[1, 1.1], [2, 1.1], [3, 1.1]]),
        # Half cycles of 4, 8, 14, 20, 20 and 20 mm each add 10 (range/1000)².
        ("damage", [[1, 0.0008], [2, 0.00676], [3, 0.01476]]),
    ],
)
def test_each_figure_shows_its_measure(kind, expected):
    figure = draw([analysed(dataset_of(PEAKS))], FigureChoice(kind))
    assert line(figure) == pytest.approx(np.array(expected))


def test_overlaid_tests_keep_their_names_as_text():
    names = ["_first", "$x$ =1+1 <b>", "$\\broken{"]
    figure = draw([analysed(dataset_of(PEAKS), name) for name in names], FigureChoice())
    assert [text.get_text() for text in figure.legends[0].get_texts()] == names
    assert not any(text.get_parse_math() for text in figure.legends[0].get_texts())


@pytest.mark.parametrize(
    ("choice", "change", "words"),
    [
        (FigureChoice(axes="stress-strain"), {"specimen": None}, "length, area"),
        (FigureChoice(axes="normalised"), {"specimen": None}, "yield_force"),
        (FigureChoice("damage"), {"specimen": None}, "fatigue"),
        (FigureChoice(), {"force_column": None}, "force channel"),
        (FigureChoice("cracks"), {}, "No crack"),
        (FigureChoice("channels", y="twist"), {}, "time, d, p"),
        (FigureChoice("pie"), {}, "hysteresis"),
    ],
)
def test_a_figure_that_cannot_be_drawn_says_what_it_needs(tmp_path, choice, change, words):
    with pytest.raises(InputError, match=words):
        write_figure([replace(dataset_of(PEAKS), **change)], tmp_path / "f.png", choice)
    assert not list(tmp_path.iterdir())


def test_tests_in_different_units_are_not_overlaid(tmp_path):
    tests = [dataset_of(PEAKS), dataset_of(PEAKS, None, "joint.csv", unit="rad")]
    with pytest.raises(InputError, match=r"joint\.csv.*\[rad\]"):
        write_figure(tests, tmp_path / "f.svg")


def test_the_fatigue_curve_stands_beside_the_published_ones():
    figure = draw_fatigue(fit_curve([0.02, 0.04, 0.06, 0.08], [111, 29, 14, 7]))
    assert line(figure).tolist() == [[111, 2], [29, 4], [14, 6], [7, 8]]
    lives, percents = line(figure, 2).T
    assert 18.5 * (percents / 100) ** 1.95 * lives == pytest.approx(1)
    assert len(figure.axes[0].collections) == 1
    assert any("Maeda" in text for text in figure_texts(figure))
    assert not any("$" in text for text in figure_texts(figure))


def test_export_writes_figures_fit_for_a_journal(cli, table):
    for ending in (".png", ".svg", ".PDF"):
        assert (
            cli("export", table, "--out", table.with_suffix(ending), "--overlay", table).status == 0
        )
    with Image.open(table.with_suffix(".png")) as image:
        assert image.width == pytest.approx(87 / 25.4 * 600, abs=1)
    assert "<image" not in table.with_suffix(".svg").read_text(encoding="utf-8")
    page = PdfReader(table.with_suffix(".PDF")).pages[0]
    assert "_a $x$" in page.extract_text()
    assert "/Type3" not in [
        f.get_object()["/Subtype"] for f in page["/Resources"]["/Font"].values()
    ]


def test_export_draws_any_channel_against_any_other(cli, table):
    assert cli("export", table, "--out", table.with_suffix(".pdf"), "--y", "gauge").status == 0
    assert "gauge [" in PdfReader(table.with_suffix(".pdf")).pages[0].extract_text()


def test_export_draws_the_fatigue_curve_of_a_table(cli, tmp_path):
    (path := tmp_path / "lives.csv").write_text("strain_range,cycles\n0.02,100\n0.04,25\n", "utf-8")
    assert cli("export", path, "--out", tmp_path / "f.pdf", "--figure", "fatigue").status == 0
    assert "c = 25, m = 2" in PdfReader(tmp_path / "f.pdf").pages[0].extract_text()


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("f.jpg", [], ".png"),
        ("f.png", ["--table", "cycles"], "--table"),
        ("f.csv", ["--figure", "beta"], "--figure"),
        ("f.png", ["--figure", "beta", "--x", "time"], "channels"),
        ("f.png", ["--figure", "beta", "--peaks", "2"], "profile"),
        ("f.png", ["--peaks", "2"], "position"),
        ("f.png", ["--figure", "beta", "--axes", "normalised"], "--axes"),
    ],
)
def test_export_refuses_options_that_it_would_have_to_ignore(cli, table, name, options, words):
    outcome = cli("export", table, "--out", table.with_name(name), *options)
    assert outcome.status == 2
    assert words in outcome.err


@pytest.mark.sweep
@pytest.mark.parametrize("points", [1000, 500_000])
def test_ten_million_noisy_samples_make_a_small_file(tmp_path, points):
    noise = np.random.default_rng(1).normal(size=(2, 10_000_000))
    angle = np.arange(10_000_000) * 2 * np.pi / points
    columns = {
        "deformation_column": Column("d", "mm", 10 * np.sin(angle) + 0.003 * noise[0]),
        "force_column": Column("p", "kN", 100 * np.tanh(4 * np.sin(angle + 0.5)) + 0.3 * noise[1]),
    }
    write_figure([replace(dataset_of(PEAKS), **columns)], tmp_path / "f.svg")
    assert (tmp_path / "f.svg").stat().st_size < 1_000_000


def test_export_writes_the_numbers_of_several_curves(cli, table):
    options = ["--y", "gauge", "--y", "2 * gauge", "--numbers", table.with_name("n.csv")]
    assert cli("export", table, "--out", table.with_suffix(".svg"), *options).status == 0
    rows = np.loadtxt(table.with_name("n.csv"), delimiter=",", skiprows=1, encoding="utf-8-sig")
    assert rows[-1].tolist() == [-10, 240, -10, 480]
