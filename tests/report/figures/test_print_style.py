import csv
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from pypdf import PdfReader

from labapp.api.review.report import write_figure
from labapp.domain.dataset import Column
from labapp.domain.input_errors import InputError
from labapp.files.series.print_style import PrintStyle
from labapp.report.figures.choice import FigureChoice
from labapp.report.figures.measured import draw
from labapp.report.figures.plotted_numbers import figure_sheet
from tests.report.specimens import BRACE, analysed, dataset_of

PEAKS = [4, -4, 10, -10, 10, -10]
STYLE = PrintStyle(
    "(a) $1 <b>", "ひずみ", "Load", (-20, 20), (-150, 150), "upper-left", font_size=10
)


def with_gauges(specimen=BRACE):
    dataset = dataset_of(PEAKS, specimen)
    gauges = [Column(name, "mm", k * dataset.deformation) for name, k in (("d1", 1), ("d 2", 3))]
    return analysed(replace(dataset, others=tuple(gauges)))


def test_a_figure_has_the_size_and_the_texts_that_were_asked_for(tmp_path):
    choice = FigureChoice(size=(120, 70), style=replace(STYLE, font="serif"))
    for ending in ("svg", "pdf"):
        assert not write_figure([dataset_of(PEAKS)] * 2, tmp_path / f"f.{ending}", choice)
    page = PdfReader(tmp_path / "f.pdf").pages[0]
    assert [float(side) * 25.4 / 72 for side in page.mediabox[2:]] == pytest.approx([120, 70])
    assert all(text in page.extract_text() for text in ("(a) $1 <b>", "ひずみ", "Load"))
    texts = {
        t.text: t.get("style") for t in ElementTree.parse(tmp_path / "f.svg").iterfind(".//{*}text")
    }
    assert {"(a) $1 <b>", "ひずみ", "Load", "−20", "150"} <= set(texts)
    for text in ("Load", "150"):
        assert "10px" in texts[text] and "STIXGeneral" in texts[text] and ", serif" in texts[text]


def test_lines_differ_without_colour():
    tests = [analysed(dataset_of(PEAKS), str(number)) for number in range(6)]
    figure = draw(tests, FigureChoice(style=PrintStyle(black_and_white=True)))
    lines = figure.axes[0].lines
    assert all(len(set(to_rgb(line.get_color()))) == 1 for line in lines)
    assert len({line.get_marker() for line in lines[:6]}) == 6


@pytest.mark.parametrize(
    ("choice", "code"),
    [
        (FigureChoice(size=(30, 25), style=PrintStyle(font_size=20)), "figure-crowded"),
        (FigureChoice(style=PrintStyle(font="No Such Gothic")), "font-missing"),
        (FigureChoice(style=PrintStyle(x_range=(100, 200))), "figure-range-empty"),
        (FigureChoice("energy", style=PrintStyle(y_range=(-9, -8))), "figure-range-empty"),
    ],
)
def test_a_style_that_cannot_be_met_gets_a_warning(tmp_path, choice, code):
    warnings = write_figure([dataset_of(PEAKS)], tmp_path / "f.svg", choice)
    assert [warning.code for warning in warnings] == [code]


def test_a_range_that_a_curve_crosses_between_two_points_gets_no_warning(tmp_path):
    choice = FigureChoice(style=PrintStyle(x_range=(1.0001, 1.0002)))
    assert not write_figure([dataset_of(PEAKS)], tmp_path / "f.svg", choice)


def test_formulas_and_drift_are_drawn_and_exported():
    # A brace at 60° in a storey of 2000 mm: 10 mm is a sway of 20 mm, or 1 %.
    test = with_gauges(replace(BRACE, storey_height=2000, angle=np.pi / 3))
    choice = FigureChoice("channels", x="drift", y=("d1", 'Mean = (d1 + "d 2") / 2'))
    sheet = figure_sheet(draw([test], choice))
    assert [heading.split(":")[0] for heading in sheet.headings()] == ["d1", "d1", "Mean", "Mean"]
    assert sheet.headings()[0] == "d1: Drift [%]"
    assert [max(field.values) for field in sheet.fields] == pytest.approx([1, 10, 1, 20])


def test_only_the_chosen_cycles_are_drawn():
    figure = draw([with_gauges()], FigureChoice(cycles=(1, 1)))
    assert figure.axes[0].lines[0].get_xdata().max() == 4


@pytest.mark.parametrize(
    ("choice", "words"),
    [
        (FigureChoice("channels", y=("d1", "force")), "differ in their units"),
        (FigureChoice("channels", y="d1 + d3"), "no channel “d3”"),
        (FigureChoice("channels", y="d1 +"), "formula"),
        (FigureChoice("channels", y="sqrt(-1 - abs(d1))"), "no point"),
        (FigureChoice("channels", x="drift"), "storey_height"),
        (FigureChoice(cycles=(4, 5)), "3 finished cycles"),
    ],
)
def test_a_curve_that_cannot_be_drawn_says_why(choice, words):
    with pytest.raises(InputError, match=words):
        draw([with_gauges()], choice)


def test_the_numbers_keep_a_label_as_text_and_give_a_limit_once(tmp_path):
    tests = [dataset_of(PEAKS)] * 2
    write_figure(tests, tmp_path / "f.csv", FigureChoice("damage"), labels=["=1+1", "_b"])
    head, *rows = csv.reader((tmp_path / "f.csv").read_text("utf-8-sig").splitlines())
    assert head[:3] == ["'=1+1: Cycle", "'=1+1: Miner sum D", "Predicted failure: Miner sum D"]
    assert head[3:] == ["_b: Cycle", "_b: Miner sum D"]
    # Half cycles of 4 and 8 mm each add 10 (range/1000)².
    assert [float(cell) for cell in rows[0][:3]] == pytest.approx([1, 0.0008, 1])
    assert rows[1][2] == ""


def test_a_test_without_a_force_leaves_the_others_their_history():
    tests = [analysed(replace(dataset_of(PEAKS), force_column=None), "a"), with_gauges()]
    lower = draw(tests, FigureChoice("history")).axes[1]
    assert (lower.get_ylabel(), lower.lines[0].get_ydata().max()) == ("Force P [kN]", 100)
