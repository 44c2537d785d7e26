import numpy as np
import pytest

import labapp
from tests.report.specimens import BRACE, plastic_loops

SPECIMEN = "name: B\nkind: brace\nlength: 1000 mm\nfatigue: {c: 1250.25, m: 2}\n"


def test_a_check_that_just_fails_shows_why_and_that_its_limit_is_for_design(cli, tmp_path):
    # Two cycles of 0.02, so 1250.25 × 0.02² twice over is 1.0002.
    (tmp_path / "d.csv").write_text("deformation [mm]\n0\n20\n0\n20\n0\n", "utf-8")
    (tmp_path / "b.yaml").write_text(SPECIMEN, "utf-8")
    printed = cli("analyze", tmp_path / "d.csv", "--specimen", tmp_path / "b.yaml").out
    assert "Miner sum FAIL 1.0002 < 1 " in " ".join(printed.split())
    assert "limits are for design" in printed


@pytest.mark.parametrize(
    ("peak", "factor", "expected"),
    [
        (10, 1, []),
        (0.5, 1, []),
        (10, 0.3, ["analysis-specimen-misfit"]),
        (10, 1000, ["analysis-specimen-misfit"]),
        (10, 0.05, ["analysis-force-unjudged"]),
    ],
    ids=["its own", "elastic", "weaker", "newtons", "far weaker"],
)
def test_forces_that_do_not_suit_the_specimen_bring_a_warning(peak, factor, expected):
    deformation, force = plastic_loops([peak, -peak] * 3)
    result = labapp.analyze(deformation, np.multiply(force, factor), BRACE, gate=0.05)
    assert [warning.code for warning in result.warnings] == expected
