import json
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

from labapp.domain.input_errors import InputError
from labapp.files.specimen.reader import load_specimen, parse_specimen
from labapp.mechanics.specimen.models import predict, specimen_model
from labapp.mechanics.specimen.opensees_material import opensees_material
from tests.mechanics import opensees_uniaxial
from tests.mechanics.specimen.test_models import constant, drive, tips, until_drop


def brace(model):
    return parse_specimen(f"{load_specimen('usami-2010').text}model: {model}\n", "b.yaml")


def test_a_bilinear_specimen_follows_its_two_lines():
    specimen = brace("{law: bilinear, hardening: 5 %}")
    at_ten = 291 * (1 + 0.05 * 9)
    assert tips(specimen, [0.955, 19.1, 17.19, -19.1]) == approx(
        [145.5, at_ten, at_ten - 291, -at_ten]
    )


def test_a_models_own_yield_point_leaves_the_specimens_alone():
    specimen = brace(
        "{law: bilinear, hardening: 0 %, yield_force: 200 kN, yield_deformation: 1 mm}"
    )
    assert (specimen.yield_force, specimen.yield_deformation) == (291, 1.91)
    assert tips(specimen, [0.5, 9]) == approx([100, 200])


def test_the_loss_of_strength_stays_in_the_specimens_yield_deformations():
    loss = "strength_loss: {peak: 4 dy, at_95: 10 dy}"
    specimen = brace(f"{{law: bilinear, hardening: 0 %, yield_deformation: 1 mm, {loss}}}")
    assert tips(specimen, [4 * 1.91, 10 * 1.91]) == approx([291, 0.95 * 291])


@pytest.mark.parametrize("law", ["bilinear", "menegotto-pinto"])
def test_every_law_tears_near_the_end_of_its_life_and_can_be_resumed(law):
    specimen = brace(f"{{law: {law}}}")
    assert until_drop(specimen_model(specimen), constant(0.03, 20))[0] / 2 == approx(14, abs=1)
    first, second = specimen_model(specimen), specimen_model(specimen)
    drive(first, [9, -12, -8])
    second.restore(json.loads(json.dumps(first.state(), allow_nan=False)))
    assert drive(second, [5, -20]).tolist() == drive(first, [5, -20]).tolist()


def test_a_simulated_life_scatters_as_its_curve_says():
    text = load_specimen("usami-2010").text.replace("4.6 %", "30 %")
    specimen = parse_specimen(text, "b.yaml")
    history = constant(0.03, 60)
    lives = [until_drop(specimen_model(specimen, seed), history, 3)[0] for seed in range(40)]
    assert np.std(np.log(lives)) == approx(0.3, abs=0.08)


@pytest.mark.parametrize(
    ("model", "words"),
    [
        ("{law: bilinear, roundness: 20}", "law: menegotto-pinto"),
        ("{law: bilinear, kinematic: []}", "law: brace"),
        ("{hardening: 2 %}", "The brace model has no"),
        ("{law: steel}", "menegotto-pinto"),
        ("{law: bilinear, hardening: 100 %}", "0 % to 99 %"),
        ("{yield_force: 300}", "unit"),
    ],
)
def test_a_key_that_does_not_suit_the_law_is_refused(model, words):
    with pytest.raises(InputError, match=words):
        brace(model)


def test_the_exported_materials_give_the_same_loops_in_opensees(tmp_path):
    models = [
        "{friction: {}}",
        "{friction: {}, kinematic: [], isotropic: [{gain: 30 %, rate: 0.05}]}",
        "{friction: {}, isotropic: [{gain: 2 %, rate: 0.1}, {gain: 40 %, rate: 0.01}]}",
        "{law: bilinear, hardening: 3 %, yield_force: 250 kN}",
        "{linear: 3 %, friction: {base: 0 %}}",
        "{law: menegotto-pinto, hardening: 1.5 %, roundness: 14}",
    ]
    specimens = [brace(model) for model in models]
    history = [1, -3, 8, -8, 25, 20, 30, -30, 5, -2, 40, -40]
    loops = [predict(specimen, history, 60) for specimen in specimens]
    materials = [opensees_material(specimen) for specimen in specimens]
    file = tmp_path / "case.json"
    case = {"lines": [material.tcl for material in materials], "deformation": loops[0][0].tolist()}
    file.write_text(json.dumps(case), "utf-8")
    ran = subprocess.run([sys.executable, opensees_uniaxial.__file__, file], capture_output=True)
    if ran.returncode == opensees_uniaxial.CANNOT_LOAD:
        pytest.skip("openseespy is not installed")
    assert ran.returncode == 0, ran.stderr
    for (_, ours), theirs in zip(loops, json.loads(file.read_text("utf-8")), strict=True):
        assert ours == approx(theirs, abs=1e-4 * np.abs(ours).max())
    assert not any(material.omissions for material in materials)


@pytest.mark.parametrize(("name", "words"), [("usami-2010", "friction"), ("ge-1", "strength")])
def test_the_material_says_what_it_leaves_out(name, words):
    (omission,) = opensees_material(load_specimen(name)).omissions
    assert words in str(omission)
