import json
import math
import subprocess
import sys
from dataclasses import replace

import pytest

from labapp.domain.earthquake.ground_motion import Scaling
from labapp.domain.earthquake.structure import Dampers, Oscillator, Spring
from labapp.files.ground_motion.reader import load_motion
from labapp.files.structure import load_structure, parse_structure
from labapp.mechanics.dynamics.response import response_of
from labapp.mechanics.specimen.opensees_material import opensees_material
from tests.mechanics import opensees_shaking

ARTIFICIAL, COARSE, PEER = "artificial:3", "elcentro-1940-ns.csv", "RSN6_IMPVALL.I_I-ELC180.AT2"


@pytest.fixture
def motion(request):
    if request.param == ARTIFICIAL:
        return load_motion(ARTIFICIAL)
    return load_motion(request.getfixturevalue("shared") / "data" / "motions" / request.param)


def opensees(storeys, damping, motion, step):
    case = {
        "storeys": storeys,
        "damping": damping,
        "dt": motion.dt,
        "substeps": round(motion.dt / step),
        "ground": (1000 * motion.acceleration).tolist(),
    }
    done = subprocess.run(
        [sys.executable, opensees_shaking.__file__],
        input=json.dumps(case),
        capture_output=True,
        encoding="utf-8",
    )
    if done.returncode == opensees_shaking.CANNOT_LOAD:
        pytest.skip("openseespy cannot be loaded")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout.splitlines()[0])


def extremes(history, along=1.0):
    points = history.turning_points / along
    return [points.min(), points.max(), points[-1]]


def material(spring, count=1, cos=1.0):
    values = [count * spring.yield_force * cos, count * spring.stiffness * cos**2, spring.hardening]
    if spring.model == "menegotto-pinto":
        return ["Steel02", *values, spring.roundness, 0.925, 0.15]
    return ["Steel01", *values]  # a trilinear spring is the same until it reaches its cap


@pytest.mark.parametrize(
    ("motion", "period", "strength", "hardening"),
    [
        (ARTIFICIAL, 0.5, 0.2, 0.02),
        (ARTIFICIAL, 1.0, 0.15, -0.03),
        (COARSE, 0.2, 0.3, 0.0),
        (COARSE, 0.5, 0.3, 0.02),
        (PEER, 1.5, 0.05, 0.1),
    ],
    indirect=["motion"],
)
def test_bilinear_oscillator_is_within_one_percent(motion, period, strength, hardening):
    strength *= 9.80665
    spring = ["Steel01", 1000 * strength, (2 * math.pi / period) ** 2, hardening]
    (expected,) = opensees([{"mass": 1.0, "springs": [spring]}], 0.05, motion, 0.002)
    history = response_of(Oscillator(period, 0.05, strength, hardening), motion).member()
    assert history.ductility > 1.5
    assert extremes(history) == pytest.approx(expected, abs=0.01 * history.peak)


def with_curved_braces(frame):
    braces = Dampers(Spring(80.0, 400.0, 0.02, "menegotto-pinto"), 2, math.radians(40))
    storeys = [replace(storey, dampers=braces) for storey in frame.storeys[:3]]
    return replace(frame, storeys=(*storeys, replace(frame.storeys[3], dampers=None)))


@pytest.mark.parametrize(
    ("motion", "change"),
    [(ARTIFICIAL, replace), (ARTIFICIAL, with_curved_braces), (COARSE, replace)],
    indirect=["motion"],
)
def test_frame_is_within_one_percent_in_every_storey(motion, change):
    frame, motion = change(load_structure("katayama-frame")), motion.scaled(Scaling(pgv=0.75))
    storeys, cosines = [], []
    for storey in frame.storeys:
        dampers = storey.dampers
        cosines.append(math.cos(dampers.angle) if dampers else 1.0)
        added = [material(dampers.spring, dampers.count, cosines[-1])] if dampers else []
        storeys.append({"mass": storey.mass / 1000, "springs": [material(storey.frame), *added]})
    expected = opensees(storeys, frame.damping, motion, 0.002)
    members = response_of(frame, motion).members
    assert max(member.ductility for member in members) > 5
    for member, cos, drifts in zip(members, cosines, expected, strict=True):
        assert extremes(member, cos) == pytest.approx(drifts, abs=0.01 * member.peak / cos)


def two_storeys(dampers):
    storey = "{mass: 126 t, height: 4 m, frame: {stiffness: 20 kN/mm, yield_force: 700 kN}"
    rows = [f"  - {storey}, dampers: {{count: {count}, {dampers}}}}}" for count in (2, 1)]
    return parse_structure("\n".join(["kind: frame\ndamping: 2 %\nstoreys:", *rows]), "s.yaml")


FITTED_BRACE = """{name: b, kind: brace, yield_force: 291 kN, yield_deformation: 1.91 mm,
      model: {law: menegotto-pinto, yield_force: 330 kN, yield_deformation: 2.4 mm}}"""
PANEL = "stiffness: 475 kN/mm, yield_force: 278 kN, hardening: 1.5 %, support: 60 kN/mm"
SWEEP = pytest.mark.sweep


@pytest.mark.parametrize(
    ("motion", "dampers", "nominal"),
    [
        (ARTIFICIAL, PANEL, (278, 278 / 475)),
        pytest.param(COARSE, PANEL, (278, 278 / 475), marks=SWEEP),
        (COARSE, "specimen: katayama-panel, support: 60 kN/mm", (28.3 * 9.80665, 0.584)),
        pytest.param(
            PEER,
            f"specimen: {FITTED_BRACE}, support: 400 kN/mm, angle: 40 deg",
            (291, 1.91),
            marks=SWEEP,
        ),
    ],
    indirect=["motion"],
    ids=["panel", "panel-el-centro", "specimen", "fitted-brace"],
)
def test_dampers_on_supports_have_their_own_ductility_within_one_percent(motion, dampers, nominal):
    frame, motion = two_storeys(dampers), motion.scaled(Scaling(pgv=0.6))
    motion = replace(motion, acceleration=motion.acceleration[: round(12 / motion.dt)])
    one = frame.storeys[0].dampers
    cos, storeys = math.cos(one.angle), []
    own = opensees_material(one.specimen) if one.specimen else None
    for count in (2, 1):
        storey = {
            "mass": 0.126,
            "springs": [["Steel01", 700, 20, 0.0]],
            "damper": sideways(own, count, cos) if own else material(one.spring, count, cos),
            "stiffness": count * one.spring.stiffness * cos**2,
            "support": count * one.support * cos**2,
        }
        storeys.append(storey)
    expected = opensees(storeys, 0.02, motion, 0.002)
    force, deformation = nominal
    for found, count, row in zip(response_of(frame, motion).storeys, (2, 1), expected, strict=True):
        low, high, _last, peak, path, work = row
        member = found.member
        assert member.ductility > 3
        assert [found.peak_drift, member.peak, member.eta, member.energy_eta] == pytest.approx(
            [
                max(-low, high),
                peak * cos,
                path * cos / deformation,
                work / count / (force * deformation),
            ],
            rel=0.01,
        )


def sideways(own, count, cos):
    if own.name == "Steel02":
        strength, stiffness, *shape = own.arguments
        return [own.name, count * cos * strength, count * cos**2 * stiffness, *shape]
    # UVCuniaxial, of a horizontal panel: E, fy, Q, b, D, a, N, and then C and gamma of each term
    forces = (0, 1, 2, 4, *range(7, len(own.arguments), 2))
    return [own.name, *(v * count if at in forces else v for at, v in enumerate(own.arguments))]
