"""Analyse a test from Python: a whole file at once, and then as if it were running.

    python examples/analyse_a_test.py [FILE]

Without a file, it makes one: five cycles of an ideal elastic-plastic brace.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

import labapp

specimen = labapp.load_specimen("usami-2010")


def make_file(path: Path) -> Path:
    """Five cycles at a strain amplitude of 2%."""
    tip = 0.02 * specimen.length
    turning_points = [0, *[tip, -tip] * 5, 0]
    steps = np.linspace(0, len(turning_points) - 1, 200 * (len(turning_points) - 1) + 1)
    deformation = np.interp(steps, range(len(turning_points)), turning_points)
    force = [0.0]
    for step in np.diff(deformation):
        trial = force[-1] + specimen.stiffness * step
        force.append(np.clip(trial, -specimen.yield_force, specimen.yield_force))
    table = np.column_stack([deformation, force])
    np.savetxt(path, table, "%.4f", ",", header="deformation [mm],force [kN]", comments="")
    return path


def main(path: Path) -> None:
    data = labapp.read(path)
    for warning in data.warnings:
        print("Warning:", warning)

    result = labapp.analyze(data.deformation, data.force, specimen=specimen)
    print(f"Miner sum: {result.miner:.4f}")
    print(f"Load drop: {result.load_drop}")
    for cycle in result.cycles:
        print(f"Cycle {cycle.number}: {cycle.energy:.0f} kN mm")

    live = labapp.Analyzer(specimen=specimen, gate=result.gate)
    for start in range(0, len(data.deformation), 500):
        live.feed(data.deformation[start : start + 500], data.force[start : start + 500])
        now = live.progress()
        print(f"After {now.samples} samples: cycle {now.cycle}, Miner sum {now.miner:.4f}")


if __name__ == "__main__":
    try:
        with tempfile.TemporaryDirectory() as folder:
            main(Path(sys.argv[1]) if sys.argv[1:] else make_file(Path(folder) / "brace.csv"))
    except labapp.InputError as error:
        sys.exit(str(error))
