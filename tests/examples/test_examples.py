import re
import runpy
import sys
from pathlib import Path

import pytest

EXAMPLE = Path(__file__).parents[2] / "examples" / "analyse_a_test.py"


def test_the_example_prints_the_damage_and_energy_of_its_brace(capsys, monkeypatch):
    monkeypatch.setattr(sys, "argv", [str(EXAMPLE)])
    runpy.run_path(str(EXAMPLE), run_name="__main__")
    printed = capsys.readouterr().out
    # Nine half cycles of the full range, and one of half that range at each end.
    miner = 18.5 * (4.5 * 0.04**1.95 + 0.02**1.95)
    assert f"Miner sum: {miner:.4f}" in printed
    assert printed.endswith(f"Miner sum {miner:.4f}\n")
    energy = float(re.search(r"Cycle 3: (\d+)", printed).group(1))
    assert energy == pytest.approx(4 * 291 * (27.6 - 1.91), rel=1e-3)
