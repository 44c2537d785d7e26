"""The limits in the Run page, and the dialog that changes one."""

import math

import pytest

from labapp.domain.limits import Limit, LimitInForce
from labapp.files.record.reader import read_record
from labapp.gui.run.actions.change_limit import LimitDialog
from tests.gui.driving import column, show_tab
from tests.station.bench import Bench, codes, protocol


def limit(owner, key, channel, unit, size):
    levels = Limit.between(-size, size)
    return LimitInForce(owner, key, channel, unit, levels, levels, needs_zero=unit == "mm")


LIMITS = (
    limit("specimen", "deformation", "d1", "mm", 60),
    limit("rig", "deformation", "d1", "mm", 140),
    limit("rig", "force", "load", "kN", 1000).moved(-310, 310),
)


def test_each_limit_shows_its_margin_and_never_an_old_one_as_live(made_up):
    station = made_up()  # d1 reads 12.25 mm, and the load 301 kN
    panel = station.live.limits
    show_tab(station.live.panels, "Limits")
    station.report(limits=LIMITS, channels={"d1": 12.3, "load": 301.0})
    assert column(panel.table, 1) == ["Specimen", "Rig", "Rig, changed"]
    assert column(panel.table, 4) == ["47.7 mm", "127.7 mm", "▲ 9 kN"]
    assert panel.nearest.text() == "Margins: force ▲ 9 kN  ·  deformation 47.7 mm"
    station.report(channels={"d1": -61.0, "load": math.nan})
    assert column(panel.table, 4) == ["✕ −1.0 mm", "79.0 mm", "✕ No reading"]
    station.report(started=False, channels={"d1": -61.0, "load": 0.0})
    assert column(panel.table, 4) == ["–", "–", "310 kN"]
    station.stay_silent(2)
    assert column(panel.table, 4)[2] == "✕ 310 kN (old)"


@pytest.mark.sweep
def test_a_limit_changes_only_once_it_is_confirmed(operator, tmp_path):
    earlier = Bench.of(tmp_path, protocol("peaks: [1 mm]", "pause: Look", "peaks: [4 mm]"))
    earlier.until_standing().test.close(verdict=False)
    operator.window.files.resume(str(earlier.path))
    operator.wait(lambda: "change-limit" in operator.test.allowed)
    live = operator.window.show_workspace("run").live
    show_tab(live.panels, "Limits")
    operator.click("task-limit")
    dialog = operator.window.findChild(LimitDialog)
    assert (dialog.limit.currentText(), dialog.high.text()) == ("Specimen: deformation", "60 mm")
    for typed, said in [("150", "-140 to 140 mm"), ("3 mm", "does not fit")]:
        dialog.high.setText(typed)
        operator.click("check-limit")
        operator.wait(dialog.errors.text)
        assert said in dialog.errors.text()
    dialog.high.setText("70")
    operator.click("check-limit")
    operator.wait(operator.question)
    assert "go further" in operator.question().text.text()
    assert not any(each.changed for each in operator.test.status.limits)
    operator.click("confirm")
    operator.wait(lambda: column(live.limits.table, 1)[0] == "Specimen, changed")
    assert operator.test.status.limits[0].limit.high == 70
    operator.wait(lambda: "limit-changed" in codes(read_record(earlier.path)))
    assert not operator.can("check-limit")
