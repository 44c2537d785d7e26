"""The structure's response in a record's exports and its report."""

import html
import re

import numpy as np
import pytest

from labapp.api.review.export import export
from labapp.api.review.report import write_report
from labapp.domain.earthquake.hybrid_response import HybridResponse, joined
from labapp.domain.input_errors import InputError
from tests.control.hybrid.earthquakes import (
    MASS,
    bilinear_response,
    hybrid_item,
    pulse,
    shaken,
    step,
)
from tests.control.hybrid.test_response import work


def test_steps_made_again_replace_the_earlier_ones_and_lost_ones_are_nan():
    def piece(first, *values):
        return HybridResponse(0, 0, first, np.array(values, np.float32)[:, None])

    (whole,) = joined([piece(0, 1, 2, 3), piece(2, 4), piece(4, 5)])
    assert whole.rows[:, 0] == pytest.approx([1, 2, 4, np.nan, 5], nan_ok=True)


def test_the_export_and_the_report_have_the_response_and_its_energy_balance(tmp_path):
    bench = shaken(tmp_path, step(pulse(tmp_path, seconds=0.6)))
    record = bench.until_standing().record()
    ground = np.array(hybrid_item(bench).leader.ground)
    deformation, force = bilinear_response(ground, 0.01)
    export(record, tmp_path / "r.csv", "response")
    head = (tmp_path / "r.csv").read_text(encoding="utf-8-sig").splitlines()[0].split(",")
    table = dict(
        zip(
            head,
            np.loadtxt(tmp_path / "r.csv", delimiter=",", skiprows=1, encoding="utf-8").T,
            strict=True,
        )
    )
    assert table["ground [m/s2]"][1::2] == pytest.approx(ground[1:], abs=1e-6)
    assert table["drift_1 [mm]"] == pytest.approx(deformation[24::25], abs=0.1)
    load = -1000 * MASS * np.interp(np.arange(3000) / 50, np.arange(61), ground)
    assert table["input_energy [kN·mm]"][-1] == pytest.approx(work(deformation, load), rel=0.02)

    write_report(record, tmp_path / "r.html")
    page = html.unescape(re.sub(r"<[^>]+>", " ", (tmp_path / "r.html").read_text(encoding="utf-8")))
    assert float(re.search(r"Mass of each storey\s+([\d.]+)", page)[1]) == round(1000 * MASS, 1)
    assert re.search(r"0\.60\ss of 0\.60\ss", page)
    dissipated = float(re.search(r"Replaced members\s+([\d.]+)\s+[\d.]+\s", page)[1])
    assert dissipated == pytest.approx(work(deformation, force) / 1000, rel=0.03)
    assert abs(float(re.search(r"Not accounted for\s+\S+\s+−?([\d.]+)", page)[1])) <= 0.5


@pytest.mark.parametrize(("peaks", "warned"), [("1, -1, 3, -3", False), ("9, -8, 10, -9", True)])
def test_an_envelope_that_misses_the_elastic_range_is_warned_of(tmp_path, peaks, warned):
    tips = ", ".join(f"{tip} mm" for tip in f"{peaks}, 12, -12, 14, -14".split(", "))
    write_report(
        shaken(tmp_path, f"peaks: [{tips}]").until_standing().record(), tmp_path / "r.html"
    )
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert ("Secant stiffness K0" in page, "missed the elastic range" in page) == (True, warned)


def test_a_record_without_a_hybrid_step_has_no_such_table(tmp_path):
    record = shaken(tmp_path, "peaks: [1 mm]").wait(0.5).record()
    with pytest.raises(InputError, match="no hybrid step"):
        export(record, tmp_path / "r.csv", "response")
