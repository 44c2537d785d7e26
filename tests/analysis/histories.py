"""Made-up tests with known answers. They share no code with labapp."""

import numpy as np

from labapp.domain.specimen import FatigueCurve, Specimen

DY, PY, LENGTH = 1.91, 291.0, 1380.0
K = PY / DY
BRACE = Specimen(
    "Brace",
    "brace",
    length=LENGTH,
    yield_force=PY,
    yield_deformation=DY,
    fatigue=FatigueCurve(18.5, 1.95),
)


def cycles(*amplitudes):
    """A peak each way at each amplitude."""
    return [sign * amplitude for amplitude in amplitudes for sign in (1, -1)]


WARM_UP = cycles(DY, DY)


def path(targets, step=0.25, start=0.0):
    """Straight lines through the targets, and the sample at each target."""
    parts, tips = [np.array([start])], [0]
    for target in targets:
        count = max(1, int(np.ceil(abs(target - start) / step)))
        parts.append(np.linspace(start, target, count + 1)[1:])
        tips.append(tips[-1] + count)
        start = target
    return np.concatenate(parts), tips[1:]


def bilinear(deformation, hardening=0.01, friction=1.0, stiffness=K, strength=PY):
    """Kinematic hardening; ``friction`` multiplies the force in compression."""
    force, last, spring = [], 0.0, 0.0
    for x in np.asarray(deformation).tolist():
        spring = min(strength, max(-strength, spring + stiffness * (x - last)))
        last = x
        force.append((1 - hardening) * spring + hardening * stiffness * x)
    force = np.array(force)
    return np.where(force < 0, friction * force, force)


def rounded(deformation):
    """Loops with a Bauschinger effect: elastic springs and sliders side by side (Iwan)."""
    parts = [(0.45, 0.8), (0.3, 1.1), (0.15, 1.8), (0.09, 4.0)]
    forces = [bilinear(deformation, 0, 1, share * K, share * K * at * DY) for share, at in parts]
    return sum(forces) + 0.01 * K * np.asarray(deformation)


def noisy(deformation, force, seed=0, mm=0.005, kn=0.4):
    random = np.random.default_rng(seed)
    return deformation + random.normal(0, mm, len(force)), force + random.normal(0, kn, len(force))


def torn(deformation, force, sample, over=3.0, left=0.4):
    """From ``sample`` on, the force on that side falls to ``left`` of itself within ``over`` mm."""
    travel = np.concatenate([[0], np.cumsum(np.abs(np.diff(deformation)))])
    share = np.interp(travel - travel[sample], [0, over], [1, left])
    return np.where(force * force[sample] > 0, force * share, force)


def alarms(analyzer, deformation, force, chunk=12):
    """Feed as a station does; return the samples fed by each time that the alarm was on."""
    raised = []
    for start in range(0, len(force), chunk):
        analyzer.feed(deformation[start : start + chunk], force[start : start + chunk])
        if analyzer.alarm is not None:
            raised.append(min(start + chunk, len(force)))
    return raised


def codes(result):
    return [warning.code for warning in result.warnings]
