"""A hybrid test through the window: its rehearsal, its run, and its record."""

import math

import numpy as np
import pytest

from labapp.gui.results.hybrid_panel import RehearsalView
from tests.control.hybrid.earthquakes import BILINEAR, bilinear_response, pulse, step
from tests.gui.driving import column
from tests.station.bench import protocol


@pytest.mark.sweep
def test_design_run_and_review_show_the_earthquake(operator, tmp_path):
    path = tmp_path / "hybrid.yaml"
    path.write_text(protocol(step(pulse(tmp_path)), head=BILINEAR, rate="5 mm/s"), "utf-8")
    time = np.arange(121) * 0.01
    ground = 0.6 * np.sin(2 * math.pi * time / 0.4) * (time < 0.4)
    peak = np.abs(bilinear_response(ground, 0.01)[0]).max()

    run = operator.set_up(path)
    run.setup.speed.setCurrentIndex(run.setup.speed.findData(math.inf))
    operator.click("begin")
    operator.wait(lambda: run.live and run.live.tabs.earthquake)
    panel = run.live.tabs.earthquake
    operator.wait(lambda: panel.time.value == "1.20")
    assert panel.isVisible()
    assert panel.cursor_line.value() == pytest.approx(1.2)
    assert panel.ground.points[:, 1].max() == pytest.approx(0.6)
    assert float(panel.peak.value) == pytest.approx(peak, rel=0.02)
    assert np.abs(panel.rehearsed.getData()[1]).max() == pytest.approx(peak, rel=0.005)
    assert float(panel.error.value) < 0.5

    operator.wait(lambda: not operator.test.active)
    review = operator.review(operator.test.record)
    operator.wait(lambda: review.replay.earthquakes.panel.peak.value == panel.peak.value)

    design = operator.window.show_workspace("design")
    design.open_file(str(path))
    view = design.findChild(RehearsalView)
    operator.wait(lambda: len(view.response.points))
    figures = dict(zip(column(view.figures, 0), column(view.figures, 1), strict=True))
    assert float(figures["Expected peak deformation"][:-3]) == pytest.approx(peak, rel=0.005)
