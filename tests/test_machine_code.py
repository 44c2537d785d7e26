"""Kernels are compiled once, and afterwards used without numba."""

import os
import subprocess
import sys
import time
from ctypes import CFUNCTYPE, c_double

import numpy as np
import pytest

from labapp import machine_code
from labapp.analysis.analyzer import warm_up

proven = pytest.mark.skipif(not machine_code._PROVEN, reason="numba's own cache is used here")


@pytest.fixture
def power(tmp_path, monkeypatch):
    """Loads a kernel as a new process would. Gives it, and whether it had to be compiled."""
    if not machine_code._PROVEN:
        pytest.skip("numba's own cache is used here")
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    source = tmp_path / "source.py"
    source.write_text("first", encoding="utf-8")

    def load(function=lambda x: x**1.5, running_for=0):
        def build(cache):
            from numba import cfunc

            built.append(True)
            return cfunc("float64(float64)", error_model="numpy")(function)

        built = []
        monkeypatch.setattr(machine_code, "_loaded", {})
        monkeypatch.setattr(machine_code, "_IMPORTED", time.time() - running_for)
        found = machine_code.kernel("power", [source], build, CFUNCTYPE(c_double, c_double))
        return found(4.0), bool(built)

    return load


def test_a_kernel_is_compiled_again_only_when_its_source_changes(power, tmp_path):
    assert [power(), power()] == [(8.0, True), (8.0, False)]
    (tmp_path / "source.py").write_text("second", encoding="utf-8")
    assert power(lambda x: x**2.5) == (32.0, True)


def test_a_program_updated_while_it_runs_neither_keeps_nor_takes_code(power):
    assert power(lambda x: x**2.5, running_for=3600) == (32.0, True)
    assert power() == (8.0, True)
    assert power(lambda x: x**2.5, running_for=3600) == (32.0, True)


def test_damaged_code_is_never_run(power, tmp_path):
    power()
    (stored,) = (tmp_path / "cache").iterdir()
    stored.write_bytes(stored.read_bytes()[:-100])
    assert [power(), power()] == [(8.0, True), (8.0, False)]


def test_a_kernel_works_where_it_cannot_be_kept(power, tmp_path):
    (tmp_path / "cache").write_text("a file in the folder's place", encoding="utf-8")
    assert [power(), power()] == [(8.0, True), (8.0, True)]


def test_a_kernel_that_needs_numba_works_but_is_not_kept(power, tmp_path):
    assert power(lambda x: np.full(int(x), x).sum()) == (16.0, True)
    assert not (tmp_path / "cache").exists()


@proven
def test_analysing_does_not_load_numba_once_the_kernel_is_kept():
    warm_up()
    code = "import sys, labapp; labapp.analyze([0, 1, 0]); sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


ELSEWHERE = """
import labapp.machine_code
labapp.machine_code._PROVEN = False
from labapp.files.tables import plain_numbers
plain_numbers._reader()
print(labapp.analyze([-2, 1, -3, 5, -1, 3, -4, 4, -2]).to_dict()["rainflow"])
print([function.cache_hits for function, _ in labapp.machine_code._loaded.values()])
"""


@pytest.mark.sweep
def test_on_other_systems_numbas_own_cache_gives_the_astm_example(tmp_path):
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)}
    for hits in (0, 1):
        told = subprocess.check_output(
            [sys.executable, "-c", ELSEWHERE], env=environment, text=True
        )
        counts = [[3.0, 0.5], [4.0, 1.5], [6.0, 0.5], [8.0, 1.0], [9.0, 0.5]]
        assert told.splitlines() == [str(counts), str([hits, hits])]
