"""Reading a hybrid step, and what its preview says."""

import math

import numpy as np
import pytest

from labapp.api.design.protocols import load_protocol, preview
from labapp.domain.input_errors import InputError
from labapp.domain.pier import Pier
from labapp.files.rig.reader import load_rig
from labapp.files.structure import load_structure
from labapp.report.plan_summary import key_values
from tests.control.hybrid.earthquakes import BILINEAR, PY, K, bilinear_response, pulse, step
from tests.station.bench import protocol

SERVE = "hybrid: {serve: 8090, units: {length: mm, force: kN}"
BARE = "{kind: frame, damping: 2 %, storeys: [{mass: 1 t, height: 3 m, frame: {stiffness: 1 kN/mm, yield_force: 1 kN}}]}"  # noqa: E501


def loaded(folder, *steps, head=BILINEAR):
    pulse(folder, seconds=0.6)
    (folder / "p.yaml").write_text(protocol(*steps, head=head), encoding="utf-8")
    return load_protocol(folder / "p.yaml")


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("hybrid: {}", "step-either"),
        ("hybrid: {serve: 8090}", "key-missing"),
        ("hybrid: {structure: oscillator}", "key-missing"),
        ("hybrid: {serve: 8090, units: {length: mm}}", "key-missing"),
        ("hybrid: {serve: 8090, units: {length: kN, force: kN}}", "hybrid-unit-unknown"),
        (SERVE + ", motion: quake.csv}", "step-either"),
        (SERVE + ", scale: 2}", "hybrid-key-not-served"),
        (SERVE + ", shares: [0, 0]}", "hybrid-shares"),
        (SERVE + ", similitude: yield}", "hybrid-served-by-yield"),
        (step("quake.csv", more=", timeout: 5 s"), "hybrid-key-served"),
        (step("quake.csv", more=", storey: 1"), "storey-not-frame"),
        (step("quake.csv", more=", similitude: yield"), "similitude-elastic"),
        (step("quake.csv", more=", scale: 1e-9"), "response-no-peaks"),
        (step("quake.csv", "ge-pier"), "similitude-needed"),
        (step("quake.csv", BARE), "hybrid-no-dampers"),
        (step("quake.csv", BARE, ", storey: 2"), "storey-unknown"),
        (step("[quake.csv, quake.csv]", more=", gap: 3000 s"), "hybrid-too-long"),
        (f"repeat: {{count: until-failure, steps: [{{{SERVE}}}}}]}}", "hybrid-open-ended"),
        (f"repeat: {{count: 31, steps: [{{{SERVE}}}}}]}}", "hybrid-too-many"),
    ],
)
def test_a_wrong_step_is_refused_at_its_line(tmp_path, text, code):
    with pytest.raises(InputError) as refused:
        loaded(tmp_path, text)
    assert [(fault.message.code, fault.place.line) for fault in refused.value.faults] == [(code, 5)]


def test_the_specimen_needs_a_yield_point_and_the_rig_an_actuator(tmp_path):
    with pytest.raises(InputError, match="yield_force"):
        loaded(tmp_path, SERVE + "}", head="specimen: {name: A, kind: generic}")
    for rig in ("example-manual", "emulated-stepwise"):
        with pytest.raises(InputError, match="actuator that labapp drives"):
            preview(loaded(tmp_path, SERVE + "}"), load_rig(rig))


def test_the_rehearsal_gives_the_peak_the_force_and_the_margin_to_the_nearest_limit(tmp_path):
    limits = "\nlimits: {deformation: [-7 mm, 50 mm]}"
    found = preview(
        loaded(tmp_path, step("quake.csv"), head=BILINEAR + limits), load_rig("simulated")
    )
    deformation, force = bilinear_response(found.plan.items[0].leader.ground, 0.01)
    (entry,) = found.to_dict()["hybrid"]
    assert (entry["step"], entry["steps"]) == (0, 120)
    assert entry["peak_deformation"] == pytest.approx(np.abs(deformation).max(), rel=0.005)
    assert entry["peak_force"] == pytest.approx(np.abs(force).max(), rel=0.005)
    assert entry["margin"] == pytest.approx(-7 / deformation.min() - 1, abs=0.005)
    assert "hybrid-margin" in [notice.message.code for notice in found.notices]
    assert found.duration > np.abs(np.diff(deformation)).sum()  # at 1 mm/s
    with pytest.raises(InputError, match="beyond the limits"):
        preview(loaded(tmp_path, step("quake.csv"), head=BILINEAR + limits.replace("-7", "-6")))


def test_a_pier_at_an_eighth_of_its_size_keeps_its_period(tmp_path):
    shake = step("quake.csv", "ge-pier", ", similitude: yield, scale: 5")
    item = loaded(tmp_path, shake, head="specimen: ge-1").plan().items[0]
    pier: Pier = load_structure("ge-pier").pier
    shaking = item.leader
    stiffness = item.stiffness * shaking.along * shaking.shear
    assert 2 * math.pi * math.sqrt(shaking.storeys[0].mass / stiffness) == pytest.approx(
        pier.period
    )
    assert (1 / shaking.along, shaking.shear) == pytest.approx((8, 64), rel=0.02)


@pytest.mark.parametrize(("strength", "warned"), [(PY, False), (2 * PY, True)])
def test_a_specimen_unlike_the_damper_that_it_replaces_is_warned_of(tmp_path, strength, warned):
    dampers = f", dampers: {{stiffness: {K} kN/mm, yield_force: {strength} kN}}}}]}}"
    frame = BARE.replace("1 t", "900 t").removesuffix("}]}") + dampers
    found = preview(loaded(tmp_path, step("quake.csv", frame)))
    assert ("hybrid-unlike" in [notice.message.code for notice in found.notices]) == warned


@pytest.mark.parametrize(("load", "warned"), [(190, False), (480, True), (None, True)])
def test_a_specimen_without_the_piers_axial_load_is_warned_of(tmp_path, load, warned):
    """Ge's pier carries a tenth of its squash load, which is 190 kN on his specimen."""
    axial = f", axial_load: {{value: {load} kN}}" if load else ""
    own = f"kind: pier, length: 783 mm, yield_force: 104 kN, yield_deformation: 5.15 mm{axial}"
    shake = step("quake.csv", "ge-pier", ", similitude: 1/8")
    found = preview(loaded(tmp_path, shake, head=f"specimen: {{name: A, {own}}}"))
    assert ("hybrid-axial-unlike" in [notice.message.code for notice in found.notices]) == warned


def test_a_preview_claims_nothing_of_what_opensees_will_ask(tmp_path, cli):
    found = preview(loaded(tmp_path, SERVE + "}"), load_rig("simulated"))
    told = [notice.message.code for notice in found.notices]
    assert told == ["hybrid-units-unchecked", "hybrid-unrehearsed"]
    assert {value.note for value in key_values(found).values()} == {"OpenSees leads"}
    planned = cli("plan", tmp_path / "p.yaml", "--rig", "simulated", "--json").json
    assert (planned["targets"], planned["hybrid"][0]["peak_deformation"]) == ([], None)
    assert "through port 8090" in cli("plan", tmp_path / "p.yaml").out
