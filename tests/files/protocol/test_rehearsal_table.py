"""The rehearsal of a step that OpenSees leads: its figures, and what it says of the units."""

from itertools import product

import numpy as np
import pytest

from labapp import InputError, load_protocol
from labapp.api.design.protocols import preview
from labapp.files.rig.reader import load_rig
from tests.control.hybrid.earthquakes import BILINEAR, DY, PY, K, bilinear_response
from tests.station.bench import protocol

DT = 0.01
TIME = DT * np.arange(1, 201)
LENGTHS = {"mm": 1, "cm": 10, "m": 1000, "in": 25.4, "ft": 304.8}
FORCES = {"kN": 1, "N": 0.001, "tf": 9.80665, "kgf": 0.00980665, "kip": 4.44822, "lbf": 0.00444822}


def response(peak=1.5):
    """The brace under a mass, for a ground acceleration of this peak in m/s²."""
    times = DT * np.arange(201)
    return bilinear_response(peak * np.sin(13 * times) * times, DT, substeps=10)[:, 9::10]


YIELDING, ELASTIC = response(), response(0.02)


def planned(folder, table, units=("mm", "kN"), more="", first=()):
    """The preview, for a table as text or as columns."""
    if not isinstance(table, str):
        table = "".join(
            " ".join(f"{v:.6g}" for v in row) + "\n" for row in zip(*table, strict=True)
        )
    (folder / "alone.out").write_text(table, encoding="utf-8")
    given = "units: {{length: {}, force: {}}}".format(*units)
    serve = f"hybrid: {{serve: 8090, {given}, rehearsal: alone.out{more}}}"
    (folder / "p.yaml").write_text(protocol(*first, serve, head=BILINEAR), encoding="utf-8")
    return preview(load_protocol(folder / "p.yaml"), load_rig("simulated"))


def refused(*arguments, **options):
    with pytest.raises(InputError) as error:
        planned(*arguments, **options)
    (fault,) = error.value.faults
    return fault.message


@pytest.mark.parametrize(
    ("units", "more", "length", "force"),
    [
        (("mm", "kN"), "", 1, 1),
        (("in", "kip"), "", 25.4, 4.44822),
        (("m", "N"), ", similitude: 1/2", 500, 0.00025),
    ],
)
def test_the_preview_is_that_of_the_rehearsal(tmp_path, units, more, length, force):
    plan = planned(tmp_path, (TIME, YIELDING[0] / length, YIELDING[1] / force), units, more)
    (step,) = plan.to_dict()["hybrid"]
    peaks = np.abs(YIELDING).max(axis=1)
    assert peaks[0] > 5 * DY
    assert [step["peak_deformation"], step["peak_force"]] == pytest.approx(peaks, rel=1e-4)
    assert (step["steps"], step["peak_drifts"], list(plan.warnings)) == (200, None, [])
    assert step["margin"] > 0


def test_the_rehearsal_begins_where_the_specimen_is_unloaded(tmp_path):
    plan = planned(tmp_path, (TIME, *ELASTIC), first=["peaks: [10 mm]"])
    assert max(plan.targets[1:]) == pytest.approx(10 - DY + ELASTIC[0].max(), abs=0.01)


@pytest.mark.parametrize("true", [("mm", "kN"), ("m", "N"), ("in", "kip"), ("cm", "tf")])
def test_all_other_units_are_refused_and_the_true_ones_named(tmp_path, true):
    table = (TIME, YIELDING[0] / LENGTHS[true[0]], YIELDING[1] / FORCES[true[1]])
    for said in set(product(LENGTHS, FORCES)) - {true}:
        message = refused(tmp_path, table, said)
        assert f"were in {true[0]} and {true[1]}." in str(message)


def test_units_of_the_same_stiffness_are_refused_if_they_would_yield_the_specimen(tmp_path):
    assert DY / 5 < np.abs(ELASTIC[0]).max() < DY
    assert "still elastic" in str(refused(tmp_path, (TIME, *ELASTIC), ("cm", "tf")))
    assert refused(tmp_path, (TIME, *ELASTIC / 1000), ("mm", "kN")).code == "rehearsal-faint"


@pytest.mark.parametrize(("ductility", "warned"), [(0.95, []), (1.1, [True])])
def test_a_spring_that_stays_elastic_just_past_yield_is_warned_of(tmp_path, ductility, warned):
    deformation = ductility * DY * np.sin(8 * TIME)
    plan = planned(tmp_path, (TIME, deformation, K * deformation))
    assert ["still elastic" in str(warning) for warning in plan.warnings] == warned


@pytest.mark.parametrize(("factor", "warned"), [(1.15, []), (1.5, [True])])
def test_a_spring_that_is_somewhat_unlike_the_specimen_only_warns(tmp_path, factor, warned):
    plan = planned(tmp_path, (TIME, YIELDING[0], factor * YIELDING[1]))
    assert ["spring has 228.5 kN/mm" in str(warning) for warning in plan.warnings] == warned


def test_a_spring_that_yields_gradually_is_like_the_specimen(tmp_path):
    deformation = np.linspace(0.05, 10, 200)
    force = K * deformation / (1 + (deformation / DY) ** 5) ** (1 / 5)
    assert force.max() == pytest.approx(PY, rel=0.01)
    assert not planned(tmp_path, (TIME, deformation, force)).warnings


def test_a_table_with_a_header_gives_the_same(tmp_path):
    rows = (";".join(map(str, row)) for row in zip(*YIELDING[::-1], TIME, strict=True))
    text = "Brace alone\n\nForce [kN];Deformation [mm];Time [s]\n" + "\n".join(rows)
    clean = planned(tmp_path, (TIME, *YIELDING)).targets
    assert planned(tmp_path, text).targets == pytest.approx(clean, abs=1e-3)
    assert "header gives “Force” in kN" in str(refused(tmp_path, text, ("mm", "N")))


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ((TIME, YIELDING[0]), "three columns"),
        ("0.01 0.1 15.2\n", "three columns"),
        ((YIELDING[0], TIME, YIELDING[1]), "must rise from zero"),
        ("0.5 0.1 15.2\n1 0.2 30.4\n0.01 0.3 45.6\n", "alone.out:3: "),
        ("1 0.1 15.2\n1 0.2 30.4\n", "must rise from zero"),
        ("0.01 0.1 15.2\n0.02 0.2 30.4\n0.03 nan nan\n", "alone.out:3: "),
        ((TIME, 0 * TIME, YIELDING[1]), "no deformation, or no force"),
        ((TIME, YIELDING[0], 0 * TIME), "no deformation, or no force"),
        ((TIME, YIELDING[1], YIELDING[0]), "rehearse with a spring like the specimen"),
        ((TIME + 5000, *YIELDING), "more than 200,?000 time steps"),
    ],
)
def test_a_wrong_table_is_refused_with_its_cause(tmp_path, table, words):
    with pytest.raises(InputError, match=words):
        planned(tmp_path, table)


def test_a_rehearsal_beyond_a_limit_is_refused(tmp_path):
    far = np.linspace(0.5, 400, 200)
    with pytest.raises(InputError, match="400 mm"):
        planned(tmp_path, (TIME, far, np.minimum(K * far, PY))).check()
