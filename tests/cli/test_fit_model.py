import json
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from labapp.api.design.protocols import load_protocol, preview
from labapp.api.review.model_fit import fit_tests, save_specimen
from labapp.api.review.reading import read
from labapp.domain.hysteresis import LAWS
from labapp.domain.input_errors import InputError
from labapp.files.bundled import locate
from labapp.files.specimen.reader import load_specimen, parse_specimen
from labapp.mechanics.specimen.models import UncrackedModel, predict, specimen_model
from tests.mechanics.specimen.test_models import constant, drive, path
from tests.station.bench import Bench, protocol

NOMINAL = load_specimen("usami-2010")
TRUE = {
    "brace": "{yield_force: 330 kN, friction: {base: 2 %, growth: 4}, "
    "kinematic: [{gain: 35 %, rate: 0.5}, {gain: 30 %, rate: 0.04}], "
    "isotropic: [{gain: 15 %, rate: 0.01}]}",
    "menegotto-pinto": "{law: menegotto-pinto, yield_force: 340 kN, hardening: 1 %, roundness: 15}",
    "bilinear": "{law: bilinear, yield_deformation: 2.4 mm, hardening: 3 %}",
}
GROWING = [sign * size for size in (1, 5, 10, 10, 20, 20, 30, 30) for sign in (1, -1)]
HEADER = "deformation [mm],force [kN]"


def true_specimen(law):
    return parse_specimen(f"{NOMINAL.text}model: {TRUE[law]}\n", "true.yaml")


def written(file, deformation, force, header=HEADER):
    np.savetxt(file, np.column_stack([deformation, force]), "%.7g", ",", header=header, comments="")
    return file


def measured(file, specimen, history=GROWING, header=HEADER, scales=(1, 1), step=0.1):
    true, noise = np.append(0, path(history, step)), np.random.default_rng(3)
    force = UncrackedModel(specimen).follow(true) + noise.normal(0, 0.5, len(true))
    deformation = true + noise.normal(0, 0.005, len(true))
    return written(file, deformation * scales[0], force * scales[1], header)


def assert_predicts_other_protocols(fitted, true):
    for name in ("usami-fe-r", "irregular", "usami-fe-4"):
        history = load_protocol(name, NOMINAL).targets()
        ours, real = (predict(specimen, history)[1] for specimen in (fitted, true))
        error = np.sqrt(np.mean((ours - real) ** 2)) / np.abs(real).max()
        betas = [-force[48::48] / force[24::48][: len(force) // 48] for force in (ours, real)]
        miss = np.abs(betas[0] - betas[1]).max() if name != "irregular" else 0
        print(f"{name}: force {error:.2%}, beta {miss:.4f}")
        assert error < 0.03
        assert miss < 0.02


@pytest.mark.parametrize("law", LAWS)
def test_a_model_fitted_to_a_simulated_record_predicts_other_protocols(cli, tmp_path, law):
    true, out = tmp_path / "true.yaml", tmp_path / "fitted.yaml"
    true.write_text(true_specimen(law).text, "utf-8")
    steps = "incremental: {amplitudes: [1 dy, 0.5 % strain, 1 % strain, 2 % strain], count: 2}"
    bench = Bench.of(tmp_path, protocol(steps, rate="8 mm/s"), specimen=str(true)).until_standing()
    bench.record()
    found = cli("fit-model", bench.path, "--model", law, "--specimen", "usami-2010", "--out", out)
    assert found.status == 0
    assert "uniaxialMaterial" in found.out
    fitted = load_specimen(out)
    assert_predicts_other_protocols(fitted, true_specimen(law))
    assert replace(fitted, model=NOMINAL.model) == NOMINAL
    assert fitted.text.startswith(NOMINAL.text)

    short = protocol("cycles: {amplitude: 10 mm, count: 1}", rate="8 mm/s")
    rehearsal = Bench.of(tmp_path, short, specimen=str(out)).until_standing().record()
    peak = np.abs(predict(true_specimen(law), [10, -10])[1]).max()
    assert np.abs(rehearsal.force).max() == approx(peak, rel=0.02)
    forces = (preview(load_protocol("usami-fe-3", file)).force for file in (true, out))
    expected, fitted = (max(-force.least, force.greatest) for force in forces)
    assert fitted == approx(expected, rel=0.03)


def test_a_test_to_failure_is_fitted_up_to_its_drop_without_a_specimen(cli, tmp_path):
    true = true_specimen("brace")
    deformation = np.append(0, path([1.9, -1.9, *constant(0.025, 24)], 0.25))
    force = drive(specimen_model(true), deformation)
    deformation[3000], force[5000], force[7000] = 400, np.nan, -3000
    file = written(tmp_path / "it's No.csv", deformation + 12, force)
    for _ in range(2):  # an earlier fit of the same test may be replaced
        found = cli("fit-model", file, "--out", tmp_path / "s.yaml", "--json").json
    assert found["error"]["force"] < 0.01
    assert found["error"]["energy"] == approx(0, abs=0.01)
    assert found["samples"] < 0.9 * len(force)
    assert "friction" in found["opensees"]["omissions"][0]
    fitted = load_specimen(tmp_path / "s.yaml")
    assert (fitted.name, fitted.kind) == ("it's No", "brace")
    assert_predicts_other_protocols(fitted, true)


def test_a_pier_is_fitted_with_its_loss_of_strength_and_without_friction(tmp_path):
    pier = load_specimen("ge-1")
    true = parse_specimen(pier.text + "model: {strength_loss: {peak: 4 dy, at_95: 8 dy}}", "p")
    history = [sign * n * 5.15 for n in range(1, 10) for sign in (1, -1)]
    fit = fit_tests([read(measured(tmp_path / "p.csv", true, history), specimen=pier)])
    save_specimen(fit, tmp_path / "p.yaml")
    model = load_specimen(tmp_path / "p.yaml").model
    assert model.strength_loss.at_95 == approx(8, rel=0.1)
    assert model.friction is None
    assert fit.errors.force < 0.01


def test_the_offset_that_an_earlier_test_left_does_not_disturb_the_fit(tmp_path):
    used = parse_specimen(NOMINAL.text + "earlier: {miner: 0.2, deformation: 9 mm}", "u.yaml")
    file = measured(tmp_path / "t.csv", true_specimen("bilinear"))
    assert fit_tests([read(file, specimen=used)], model="bilinear").errors.force < 0.005


def test_a_long_test_is_thinned_and_its_skipped_cycles_are_not_drawn(tmp_path):
    file = measured(tmp_path / "l.csv", true_specimen("bilinear"), [6, -6] * 1200, step=0.5)
    fit = fit_tests([read(file, gate=0.1)], model="bilinear")
    assert (fit.model.yield_force, fit.model.hardening) == approx((291, 0.03), rel=0.02)
    assert fit.errors.energy == approx(0, abs=0.005)
    assert len(fit.tests[0].points[:, 0]) < 8000
    assert np.nanmax(np.abs(np.diff(fit.tests[0].points[:, 0]))) < 3
    assert [warning.code for warning in fit.warnings] == ["model-fit-first-cycles"]


def test_data_without_units_are_fitted_as_they_are_and_saved_with_a_warning(cli, tmp_path):
    file = measured(tmp_path / "t.csv", true_specimen("bilinear"), GROWING, "x,y", (1e-3, 1e3))
    words = ["fit-model", file, "--deformation", "x", "--force", "y", "--model", "bilinear"]
    found = cli(*words, "--out", tmp_path / "s.yaml", "--json")
    assert found.json["units"] == {"deformation": None, "force": None}
    assert found.json["parameters"] == approx(
        {"yield_force": 291e3, "yield_deformation": 2.4e-3, "hardening": 0.03}, rel=0.01
    )
    assert "for mm and kN" in found.err
    assert "for mm and kN" in (tmp_path / "s.yaml").read_text("utf-8")
    assert "kN" not in cli(*words).out
    given = cli(*words, "--deformation-unit", "m", "--force-unit", "N", "--json").json
    assert given["parameters"]["yield_force"] == approx(291, rel=0.01)


def test_a_moment_and_a_rotation_are_fitted_but_make_no_specimen(cli, tmp_path):
    file = measured(tmp_path / "t.csv", NOMINAL, header="rotation [rad],moment [kNm]")
    words = ["fit-model", file, "--deformation", "1", "--force", "2", "--model", "bilinear"]
    assert cli(*words).status == 0
    refused = cli(*words, "--out", tmp_path / "s.yaml")
    assert (refused.status, "mm and kN" in refused.err) == (2, True)
    assert not (tmp_path / "s.yaml").exists()


WAVE = np.linspace(0, 10 * np.pi, 2000)
NOISE = np.random.default_rng(4).normal(0, 1, len(WAVE))


@pytest.mark.parametrize(
    ("deformation", "force", "words"),
    [
        (np.sin(WAVE), 150 * np.sin(WAVE), "elastic"),
        (np.sin(WAVE), 150 * np.sin(WAVE) + 5 * NOISE, "elastic"),
        (np.sin(WAVE), 150 * np.sin(WAVE + 0.05), "elastic"),
        (np.sin(WAVE), 150 * (np.sin(WAVE) - np.clip(np.sin(WAVE), -0.15, 0.15)), "elastic"),
        (WAVE, 3 * WAVE, "elastic"),
        (np.sin(WAVE), 0 * WAVE, "hardly changes"),
        (0 * WAVE, NOISE, "hardly changes"),
        ([0, 1], [0, 1], "hardly changes"),
        (np.sin(WAVE), -150 * np.sin(WAVE + 0.5), "sign"),
    ],
)
def test_what_cannot_be_fitted_is_refused(cli, tmp_path, deformation, force, words):
    file = written(tmp_path / "t.csv", deformation, force)
    found = cli("fit-model", file, "--out", tmp_path / "s.yaml")
    assert found.status == 2
    assert found.err.startswith(str(file))
    assert words in found.err
    assert not (tmp_path / "s.yaml").exists()


def test_an_unknown_model_and_a_missing_force_are_refused(cli, tmp_path):
    (tmp_path / "t.csv").write_text("deformation [mm]\n0\n1\n-1\n2\n-2\n0\n", "utf-8")
    assert "without a force" in cli("fit-model", tmp_path / "t.csv").err
    assert "menegotto-pinto" in cli("fit-model", tmp_path / "t.csv", "--model", "wen").err


def test_saving_replaces_only_the_specimen_that_was_fitted(tmp_path):
    own, other = tmp_path / "own.yaml", tmp_path / "other.yaml"
    own.write_text(
        "name: No\nkind: brace  # kept\nmodel:\n  scatter: 9 %\n  kinematic: []", "utf-8"
    )
    other.write_text(NOMINAL.text, "utf-8")
    file = measured(tmp_path / "t.csv", true_specimen("bilinear"))
    fit = fit_tests([read(file, specimen=own)], model="bilinear")
    for out in (other, file, locate("specimen", "usami-2010"), tmp_path):
        with pytest.raises(InputError):
            save_specimen(fit, out)
    assert other.read_text("utf-8") == NOMINAL.text
    save_specimen(fit, own)
    saved = load_specimen(own)
    assert (saved.name, saved.model.scatter, "# kept" in saved.text) == ("No", 0.09, True)
    assert saved.yield_deformation == approx(2.4, rel=0.01)
    save_specimen(fit, other, overwrite=True)
    assert load_specimen(other) == saved


@pytest.mark.parametrize(
    "inline", ["{name: In, kind: brace, length: 1 m}", "\n  name: In\n  kind: brace\n  length: 1 m"]
)
def test_a_specimen_written_inside_a_protocol_is_saved_as_a_file(tmp_path, inline):
    source = protocol("peaks: [1 mm]", head=f"specimen: {inline}")
    (tmp_path / "p.yaml").write_text(source, "utf-8")
    specimen = load_protocol(tmp_path / "p.yaml").specimen
    fit = fit_tests(
        [read(measured(tmp_path / "t.csv", NOMINAL), specimen=specimen)], model="bilinear"
    )
    save_specimen(fit, tmp_path / "s.yaml")
    assert load_specimen(tmp_path / "s.yaml").length == 1000


def test_a_fit_reports_its_progress_and_can_be_cancelled(tmp_path):
    seen = []

    def progress(fraction):
        seen.append(fraction)
        if fraction > 0.6:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fit_tests([read(measured(tmp_path / "t.csv", NOMINAL))], progress=progress)
    assert seen == sorted(seen)


def test_a_saved_fatigue_curve_brings_its_scatter(cli, tmp_path):
    (tmp_path / "s.yaml").write_text(NOMINAL.text, "utf-8")
    rows = ["strain_range,cycles", "0.01,1100", "0.1,11", f"0.01,{1000 / 1.1}", f"0.1,{10 / 1.1}"]
    for count, scatter in ((5, approx(2**0.5 * np.log(1.1), abs=1e-3)), (3, None)):
        (tmp_path / "t.csv").write_text("\n".join(rows[:count]), "utf-8")
        assert cli("fit-curve", tmp_path / "t.csv", "--save", tmp_path / "s.yaml").status == 0
        assert load_specimen(tmp_path / "s.yaml").fatigue.scatter == scatter


STEEL = ["u-plate-damper.csv", "perforated-plate.csv", "steel-damper-fracture.csv"]
STEEL += ["coupon-growing.csv", "coupon-irregular.xlsx", "coupon-upper-yield.csv"]


@pytest.mark.parametrize("name", STEEL)
def test_on_real_steel_the_brace_model_does_best(cli, shared, name):
    folder = shared / "data" / "records"
    words = json.loads((folder / "expected.json").read_text("utf-8"))[name].get("args", [])
    errors = {
        law: cli("fit-model", folder / name, *words, "--model", law, "--json").json["error"]
        for law in LAWS
    }
    print(errors)
    assert errors["brace"]["force"] < errors["menegotto-pinto"]["force"]
    assert errors["menegotto-pinto"]["force"] < errors["bilinear"]["force"]
    assert errors["brace"]["energy"] == approx(0, abs=0.05)
