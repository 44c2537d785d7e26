"""Loops of braces that are stronger in compression, made without labapp's models."""

import json
import subprocess
import sys
from itertools import pairwise

import numpy as np
import pytest

from tests.mechanics import opensees_uniaxial

PY, DY = 300.0, 2.0
K = PY / DY


def history(amplitudes, points=60):
    tips = [0, *(sign * size * DY for size in amplitudes for sign in (1, -1))]
    legs = [np.linspace(a, b, points + 1)[1:] for a, b in pairwise(tips)]
    return np.concatenate([[0.0], *legs])


def betas(force, points=60):
    cycles = force[1:].reshape(-1, 2, points)
    return -cycles[:, 1].min(axis=1) / cycles[:, 0].max(axis=1)


def bounded(deformation, ratio, hardening=0.02):
    """Elastic between two hardening lines; the lower one is ``ratio`` times as far out."""
    force = [0.0]
    for before, now in pairwise(deformation):
        upper = PY + hardening * K * (now - DY)
        lower = ratio * (-PY + hardening * K * (now + DY))
        force.append(min(max(force[-1] + K * (now - before), lower), upper))
    return np.array(force)


def flat(deformation, ratio):
    return bounded(deformation, ratio, 0.0)


def stretched(force, ratio):
    return np.where(force < 0, ratio * force, force)


def bilinear(deformation, ratio):
    return stretched(bounded(deformation, 1.0), ratio)


def exponential(deformation, ratio):
    """Bouc-Wen with n = 1 and β = γ: straight unloading, then an exponential approach."""
    z, found = 0.0, [0.0]
    for step in np.diff(deformation) / DY:
        sign = np.sign(step)
        unloading = min(abs(step), max(-sign * z, 0.0))
        z += sign * unloading
        z = sign - (sign - z) * np.exp(unloading - abs(step))
        found.append(z)
    return stretched(0.97 * PY * np.array(found) + 0.03 * K * deformation, ratio)


def opensees(line, deformation, folder):
    file = folder / "case.json"
    file.write_text(json.dumps({"lines": [line], "deformation": deformation.tolist()}), "utf-8")
    done = subprocess.run([sys.executable, opensees_uniaxial.__file__, file], capture_output=True)
    if done.returncode == opensees_uniaxial.CANNOT_LOAD:
        pytest.skip("openseespy cannot be loaded")
    assert done.returncode == 0, done.stderr
    return np.array(json.loads(file.read_text("utf-8"))[0])


def steel02(deformation, ratio, folder):
    line = f"uniaxialMaterial Steel02 1 {PY} {K} 0.015 20 0.925 0.15"
    return stretched(opensees(line, deformation, folder), ratio)


def steel_brb(deformation, ratio, folder):
    """Zona and Dall'Asta's brace, whose yield force saturates higher in compression."""
    sides = f"{1.4 * PY} 0.6 0.01 20.0 {1.4 * ratio * PY} 0.6 0.01 20.0"
    return opensees(f"uniaxialMaterial SteelBRB 1 {K} {PY} {sides}", deformation, folder)
