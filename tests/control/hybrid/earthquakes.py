"""Specimens, structures and a short earthquake for hybrid tests."""

import math

import numpy as np

from labapp.domain.earthquake.hybrid_response import joined
from labapp.domain.plan import Hybrid
from tests.station.bench import Bench, protocol

PY, DY, HARDENING = 291.0, 1.91, 0.02
K = PY / DY
BILINEAR = (
    "specimen: {name: Bilinear, kind: brace, length: 1380 mm, yield_force: 291 kN,"
    " yield_deformation: 1.91 mm, model: {law: bilinear, hardening: 2 %}}"
)
PERIOD = 0.5
MASS = K / (2 * math.pi / PERIOD) ** 2


def oscillator(damping=5):
    return f"{{kind: oscillator, period: {PERIOD} s, damping: {damping} %}}"


def write_motion(folder, values, dt=0.01):
    rows = (f"{n * dt:.3f},{value:.9f}" for n, value in enumerate(values))
    (folder / "quake.csv").write_text("time [s],acc [m/s2]\n" + "\n".join(rows), encoding="utf-8")
    return "quake.csv"


def pulse(folder, peak=0.6, seconds=1.2):
    """One wave of 0.4 s, in m/s², and then rest."""
    time = np.arange(round(seconds / 0.01) + 1) * 0.01
    return write_motion(folder, peak * np.sin(2 * math.pi * time / 0.4) * (time < 0.4))


def step(motion, structure=None, more=""):
    return f"hybrid: {{structure: {structure or oscillator()}, motion: {motion}{more}}}"


def shaken(folder, *steps, head=BILINEAR, rate="5 mm/s", **options):
    """A test that has started. With no steps, the oscillator takes the pulse."""
    text = protocol(*(steps or [step(pulse(folder))]), head=head, rate=rate)
    return Bench.of(folder, text, **options)


def hybrid_item(bench):
    return next(item for item in bench.test.launch.plan.items if isinstance(item, Hybrid))


def time_steps(bench):
    return bench.test._engine._sequencer.hybrid.steps


def rows_of(record, run=0):
    return joined(record.responses)[run].rows.astype(float)


def bilinear_response(ground, dt, mass=MASS, damping=0.05, support=math.inf, substeps=50):
    """The specimen's deformation and force under a mass, by central differences in small steps.

    The specimen is a weak spring beside a slider on a spring. It may stand on a support (kN/mm).
    """
    h, both = dt / substeps, 1 / (1 / K + 1 / support)
    dashpot = 2 * damping * math.sqrt(both * mass)
    times = np.arange((len(ground) - 1) * substeps) * h
    u = v = slip = 0.0
    rows = []
    for acceleration in 1000 * np.interp(times, np.arange(len(ground)) * dt, ground):
        own = (u + (1 - HARDENING) * K * slip / support) / (1 + K / support)
        if abs(own - slip) > DY:
            strength = math.copysign((1 - HARDENING) * PY, own - slip)
            own = (u - strength / support) / (1 + HARDENING * K / support)
            slip = own - math.copysign(DY, strength)
        force = HARDENING * K * own + (1 - HARDENING) * K * (own - slip)
        rows.append((own, force))
        v += h * (-acceleration - (dashpot * v + force) / mass)
        u += h * v
    return np.array(rows).T
