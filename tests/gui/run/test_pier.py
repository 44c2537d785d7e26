"""The window in a pier test: the axial load, the ratios, and the stages."""

import math
from dataclasses import replace

import pytest

from labapp.files.specimen.reader import load_specimen
from labapp.gui.results.pier_readouts import AxialReadout, PierRatios
from labapp.wording import Message
from tests.gui.made_up import HOLDING, STANDING

PIER = replace(
    HOLDING,
    stage="load",
    axial_force=190.0,
    axial_target=190.2,
    axial_band=0.05,
    axial_on=True,
    axial_note=Message("axial-kept", load=190.2),
    channels={**HOLDING.channels, "axial": 190.0},
    raw={**HOLDING.raw, "axial": 190.0},
)


def marks(bar):
    return "".join(shown.text()[0] for shown in bar.stages.values())


def test_the_window_leads_through_a_pier_test_and_lets_cycles_be_added(operator, tmp_path):
    path = tmp_path / "pier.yaml"
    path.write_text("specimen: ge-1\nrate: 2 mm/s\nsteps:\n  - peaks: [0.5 dy]\n", "utf-8")
    run, test = operator.set_up(path), operator.test
    assert run.setup.plan_preview.choice.rig == "simulated-pier"
    run.setup.speed.setCurrentIndex(run.setup.speed.findData(math.inf))
    operator.click("begin")
    operator.wait(lambda: operator.can("stage-add-cycles"))
    bar, axial = run.live.stage_bar, run.live.readouts.numbers.axial
    assert (marks(bar), bar.note.text()) == ("✓✓✓✓►", "labapp keeps the axial load at 190.2 kN.")
    assert axial.isVisible()
    assert (float(axial.value), axial.tone) == (pytest.approx(190.2, abs=2), "good")

    for name in ("stage-add-cycles", "add-cycles", "apply", "continue"):
        operator.click(name)
    operator.wait(lambda: test.status.done == 3 and operator.can("release"))
    operator.click("close")
    assert "axial load is still on" in operator.question().text.text()
    operator.question().reject()
    operator.click("release")
    operator.click("confirm")
    operator.wait(lambda: operator.can("new-test"))
    assert (test.status.end, marks(bar)) == ("completed", "✓✓✓✓✓")
    assert float(axial.value.lstrip("−")) < 1.9


@pytest.mark.parametrize(
    ("stage", "load", "tone"),
    [
        ("apply", 90, "plain"),
        ("apply", 201, "alarm"),
        ("load", 181, "good"),
        ("load", 180, "alarm"),
        ("release", 90, "plain"),
    ],
)
def test_the_axial_load_is_judged_against_its_band_by_the_stage(qtbot, stage, load, tone):
    qtbot.addWidget(readout := AxialReadout())
    readout.show_status(replace(PIER, stage=stage, axial_force=load), measured=True)
    assert (readout.note, readout.tone) == ("190.2 kN ± 5 %", tone)
    readout.grab()


def test_the_ratios_use_the_piers_yield_point_and_height(qtbot):
    qtbot.addWidget(ratios := PierRatios())
    pier = replace(load_specimen("ge-1"), yield_deformation=5.0, yield_force=100.0, length=800.0)
    ratios.show_status(replace(PIER, deformation=-20.0, force=-150.0), pier, stale=False)
    assert [shown.text() for shown in ratios.values] == ["−4.00", "−2.50 %", "−1.50"]


def test_the_axial_load_stays_in_sight_in_another_workspace(operator, made_up):
    station = made_up(PIER)
    operator.window.show_workspace("review")
    station.report(axial_force=170.0)
    assert operator.window.top_bar.axial.isVisible()
    assert operator.window.top_bar.axial.text() == "✕ Axial load 170.0 kN (190.2 kN ± 5 %)"


def test_zero_all_under_the_axial_load_first_says_what_it_erases(operator, made_up):
    ready = replace(PIER, stage="zero", started=False, loaded=False, allowed=(*STANDING, "zero"))
    station = made_up(ready)
    if not operator.can("zero-all"):
        station.live.mounting.click()
        station.frame()
    operator.click("zero-all")
    assert "erases: axial = 190 kN, d1 = 12.25 mm" in operator.question().text.text()
    assert station.sent == []
    operator.click("confirm")
    assert station.sent == ["zero"]
