"""The fit against loops that labapp's own models did not make."""

import json

import numpy as np
import pytest
from pytest import approx

from labapp.api.review.model_fit import fit_tests, save_specimen
from labapp.api.review.reading import read
from labapp.domain.input_errors import InputError
from labapp.files.specimen.reader import load_specimen
from labapp.mechanics.specimen.models import UncrackedModel
from tests.cli.test_fit_model import written
from tests.mechanics.specimen import independent_loops as made

GROWING = (2, 2, 4, 4, 8, 8, 16, 16, 24, 24)
HISTORIES = {"2": (2,) * 5, "4": (4,) * 5, "10": (10,) * 5, "25": (25,) * 5, "growing": GROWING}
CLOSED_FORMS = (made.flat, made.bounded, made.bilinear, made.exponential)
QUICK = {("flat", 1.1, "2"), ("bilinear", 1.1, "growing"), ("steel_brb", 1.1, "4")}


def brace(file, law=made.bilinear, amplitudes=(6, 6, 6), ratio=1.1):
    deformation = made.history(amplitudes)
    return written(file, deformation, law(deformation, ratio))


def cases():
    for law in (*CLOSED_FORMS, made.steel02, made.steel_brb):
        for ratio in (1.0, 1.05, 1.1, 1.2, 1.3):
            for name, amplitudes in HISTORIES.items():
                case = (law.__name__, ratio, name)
                marks = () if case in QUICK else pytest.mark.sweep
                yield pytest.param(law, ratio, amplitudes, marks=marks, id="-".join(map(str, case)))


@pytest.mark.parametrize(("law", "ratio", "amplitudes"), list(cases()))
def test_the_saved_model_has_the_beta_of_an_independent_brace(tmp_path, law, ratio, amplitudes):
    deformation = made.history(amplitudes)
    force = law(deformation, ratio, *([] if law in CLOSED_FORMS else [tmp_path]))
    fit = fit_tests([written(tmp_path / "t.csv", deformation, force)])
    save_specimen(fit, tmp_path / "s.yaml")
    ours = UncrackedModel(load_specimen(tmp_path / "s.yaml")).follow(deformation)
    betas, real = made.betas(ours), made.betas(force)
    print(f"greatest {betas.max() - real.max():+.3f}, any cycle {np.abs(betas - real).max():.3f}")
    assert betas.max() == approx(real.max(), abs=0.02)
    if law in CLOSED_FORMS:
        assert betas == approx(real, abs=0.02)
    assert [ours.min(), ours.max()] == approx([force.min(), force.max()], rel=0.05)
    assert max(term.gain for term in fit.model.kinematic + fit.model.isotropic) <= 3


def test_a_model_that_cannot_be_stronger_in_compression_says_what_it_misses(cli, tmp_path):
    file = brace(tmp_path / "t.csv", made.flat, ratio=1.3)
    found = cli("fit-model", file, "--model", "bilinear", "--json").json
    (test,) = found["tests"]
    strength = found["parameters"]["yield_force"]  # with no hardening, its force on both sides
    assert 300 < strength < 390
    assert test["measured"] == approx({"peak_force": 300, "beta": 1.3})
    assert found["error"]["beta"] == approx(-0.3, abs=0.001)
    assert found["error"]["peak_force"] == approx(test["fitted"]["peak_force"] / 300 - 1)
    assert found["error"]["peak_force"] == approx(strength / 300 - 1, abs=0.001)
    assert (found["error"]["force"] < 0.15, found["poor"]) == (True, True)
    words = cli("fit-model", file, "--model", "bilinear")
    assert words.out.startswith("The fit is poor.")
    assert words.out.index("Peak force") < words.out.index("RMS")
    assert "misses the peak force" in words.err
    assert "greatest β is 1.000, and the test's is 1.300" in words.err


def test_a_poor_fit_is_warned_of_wherever_it_predicts_until_a_good_one_replaces_it(cli, tmp_path):
    file, saved = brace(tmp_path / "t.csv"), tmp_path / "s.yaml"
    (tmp_path / "frame.yaml").write_text(
        "kind: frame\ndamping: 2 %\nstoreys:\n  - {mass: 100 t, height: 4 m, frame: "
        "{stiffness: 30 kN/mm, yield_force: 900 kN}, dampers: {specimen: s.yaml}}\n"
    )
    (tmp_path / "quake.csv").write_text("time (s),acc (gal)\n0,0\n0.1,300\n0.2,-300\n0.3,0\n")
    saved.write_text("name: B\nkind: brace\nyield_force: 300 kN\nyield_deformation: 2 mm\n")
    respond = ("respond", tmp_path / "frame.yaml", "--motion", tmp_path / "quake.csv")
    for law, poor in (("bilinear", True), ("brace", False)):
        assert (
            cli("fit-model", file, "--specimen", saved, "--model", law, "--out", saved).status == 0
        )
        for command in (("check", saved), respond, (*respond, "--each")):
            outcome = cli(*command)
            assert (outcome.status, "from a poor fit" in outcome.err) == (0, poor), command


@pytest.mark.parametrize(
    ("force", "deformation", "words"),
    [
        (300, 2, None),
        (600, 4, "its specimen yields at 600 kN"),
        (300, 1, "about 150 kN/mm, but its specimen's Py/δy is 300"),
        (150, 2, "about 150 kN/mm, but its specimen's Py/δy is 75"),
    ],
)
def test_a_test_that_is_not_its_specimens_is_warned_of(cli, tmp_path, force, deformation, words):
    (tmp_path / "s.yaml").write_text(
        f"name: B\nkind: brace\nyield_force: {force} kN\nyield_deformation: {deformation} mm\n"
    )
    file = brace(tmp_path / "t.csv", ratio=1.0)
    options = ("--specimen", tmp_path / "s.yaml", "--model", "bilinear", "--json")
    found = cli("fit-model", file, *options).json["warnings"]
    assert [words in warning for warning in found] == ([True] if words else [])


def test_a_parameter_that_ends_on_its_bound_is_named(cli, tmp_path):
    file = brace(tmp_path / "t.csv", ratio=1.0)  # sharp corners want an endless roundness
    found = cli("fit-model", file, "--model", "menegotto-pinto", "--json").json
    assert found["on_bounds"] == ["roundness"]
    assert found["parameters"]["roundness"] == approx(50, rel=0.01)
    assert "ended on a bound of the fit: roundness" in found["warnings"][-1]
    clean = cli("fit-model", file, "--model", "bilinear", "--json").json
    assert (clean["on_bounds"], clean["poor"], clean["warnings"]) == ([], False, [])


def test_two_tests_together_predict_a_third_amplitude(cli, tmp_path):
    for size in (0.5, 3, 20):  # the first stays elastic
        brace(tmp_path / f"t{size}.csv", made.exponential if size > 1 else made.flat, (size,) * 3)
    found = cli("fit-model", tmp_path / "t*.csv", "--out", tmp_path / "s.yaml", "--json").json
    assert [test["samples"] for test in found["tests"]] == [361] * 3
    assert found["tests"][0]["error"]["energy"] is None
    assert found["error"]["force"] == max(test["error"]["force"] for test in found["tests"])
    between = made.history((10,) * 3)
    ours = UncrackedModel(load_specimen(tmp_path / "s.yaml")).follow(between)
    real = made.exponential(between, 1.1)
    assert made.betas(ours) == approx(made.betas(real), abs=0.02)
    assert ours.max() == approx(real.max(), rel=0.03)


def test_the_test_that_does_not_suit_the_others_is_named(cli, tmp_path):
    files = [brace(tmp_path / f"{name}.csv", ratio=1.0) for name in "abc"]
    deformation = made.history((6, 6, 6))
    files.append(written(tmp_path / "weak.csv", deformation, 0.88 * made.bilinear(deformation, 1)))
    found = cli("fit-model", *files, "--model", "bilinear", "--json").json
    assert {warning.partition(":")[0] for warning in found["warnings"]} == {"weak.csv"}
    assert found["error"]["peak_force"] == approx(0.97 / 0.88 - 1, abs=0.005)


def test_every_test_that_cannot_join_is_named_and_nothing_is_saved(cli, tmp_path):
    good, deformation = brace(tmp_path / "good.csv"), made.history((6, 6))
    bare = written(
        tmp_path / "bare.csv", deformation, made.flat(deformation, 1), "deformation,force"
    )
    found = cli(
        "fit-model", good, tmp_path / "gone.csv", bare, "--out", tmp_path / "s.yaml", "--json"
    )
    assert found.status == 2
    assert [(fault["file"], fault["code"]) for fault in found.json["faults"]] == [
        (str(tmp_path / "gone.csv"), "file-missing"),
        (str(bare), "model-fit-units-differ"),
    ]
    assert not (tmp_path / "s.yaml").exists()
    assert "several tests" in cli("fit-model", good, good, "--force-file", good).err


def test_specimens_of_two_designs_are_not_fitted_together(tmp_path):
    file = brace(tmp_path / "t.csv")
    with pytest.raises(InputError, match="differs from that of"):
        fit_tests([read(file, specimen=name) for name in ("usami-2010", "zhang-a-1")])


def test_the_perforated_plate_reaches_its_peak_with_bounded_gains(cli, shared):
    folder = shared / "data" / "records"
    real = json.loads((folder / "expected.json").read_text("utf-8"))["perforated-plate.csv"][
        "force"
    ]
    found = cli("fit-model", folder / "perforated-plate.csv", "--json").json
    (test,) = found["tests"]
    assert test["measured"]["peak_force"] in (approx(real["max"]), approx(real["min"]))
    assert test["fitted"]["peak_force"] == approx(test["measured"]["peak_force"], rel=0.05)
    assert max(term["gain"] for term in found["parameters"]["kinematic"]) <= 3
