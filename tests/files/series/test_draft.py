from dataclasses import replace
from typing import get_args

import pytest

from labapp.domain.input_errors import InputError
from labapp.files.series.draft import SeriesDraft
from labapp.files.series.print_style import PrintStyle
from labapp.files.series.reader import load_series
from labapp.files.series.series import KIND_KEYS, Axes, SeriesFigure
from labapp.files.specimen.reader import load_specimen
from labapp.files.tables.settings import ImportSettings, SignalSource
from labapp.report.figures.choice import FIGURE_KINDS, FIGURE_TITLES, AxesKind

TYPED = """\
# Our study
specimen: usami-2010
tests:
  - data\\a.csv   # the first
  - {file: data/b.csv, label: B, import: i.yaml}
figures:
  - {name: pair, tests: [a, B]}
  - {name: one, tests: B}
"""


@pytest.fixture
def draft(tmp_path):
    (tmp_path / "i.yaml").write_text("specimen: ge-1\nforce: P\n", encoding="utf-8")
    (tmp_path / "s.yaml").write_text(TYPED, encoding="utf-8")
    return SeriesDraft.read(tmp_path / "s.yaml")


def test_a_series_can_have_every_figure():
    assert set(KIND_KEYS) == set(FIGURE_TITLES) == {*FIGURE_KINDS, "expected-damage"}
    assert get_args(Axes) == get_args(AxesKind)


def test_what_is_built_is_read_back(tmp_path):
    settings = ImportSettings(
        SignalSource("(d1 + d2) / 2", "cm", True), force_file=tmp_path / "p.txt", trim=(3, 90)
    )
    settings = replace(settings, specimen=load_specimen("ge-1"))
    style = PrintStyle(
        "No: 1, #2", "x [%]", "荷重", (-0.5, 1e6), None, "none", True, False, "serif", 9.5
    )
    figures = (
        SeriesFigure("f", "channels", "1.10", ("a",), y=("d1", 'M = mean(d1, "d 2")'), style=style),
        SeriesFigure("g", "fatigue", show=(), size=(84.5, 60), language="ja"),
        SeriesFigure("h", "expected-damage", periods=(0.25,), rms_strains=(0.01, 0.02)),
        SeriesFigure("i", cycles=(3, 5), axes="force-drift"),
    )
    draft = SeriesDraft().with_test(tmp_path / "1" / "a.csv", settings)
    draft = draft.with_test(tmp_path / "2" / "a.csv", ImportSettings())
    for figure in (replace(figures[0], caption="older"), *figures):
        draft = draft.with_figure(figure)
    assert str(tmp_path.as_posix()) not in draft.saved(tmp_path / "s.yaml").text
    series = load_series(tmp_path / "s.yaml")
    assert [test.label for test in series.tests] == ["a", "2/a"]
    assert series.tests[0].settings == settings
    assert series.figures == figures


def test_changes_keep_comments_and_follow_labels(draft):
    changed = draft.with_label("a", "A: 1")
    assert changed.series.figures[0].tests == ("A: 1", "B")
    assert "# Our study" in changed.text and "# the first" in changed.text
    assert draft.without_tests([0]).series.figures[0].tests == ("B",)
    with pytest.raises(InputError, match="“one” shows only"):
        draft.without_tests([1])
    with pytest.raises(InputError, match="Two tests"):
        draft.with_label("a", "B")


def test_new_settings_keep_the_specimen_of_the_import_file(draft):
    for index, test in enumerate(draft.series.tests):
        settings = replace(test.settings, trim=(0, 5))
        assert draft.with_settings(index, settings).series.tests[index].settings == settings


def test_saving_elsewhere_keeps_every_path_valid(draft, tmp_path):
    saved = draft.saved(tmp_path / "paper" / "s.yaml")
    assert all(name in saved.text for name in ("../data/a.csv", "../i.yaml", ": usami-2010"))
    assert saved.series.tests[1].settings == draft.series.tests[1].settings


def test_no_other_file_is_replaced(draft, tmp_path):
    (tmp_path / "rig.yaml").write_text("devices: {}\n", encoding="utf-8")
    for name in ("rig.yaml", "i.yaml"):
        before = (tmp_path / name).read_bytes()
        with pytest.raises(InputError):
            draft.saved(tmp_path / name)
        assert (tmp_path / name).read_bytes() == before
