from dataclasses import replace

import numpy as np
import pytest

from labapp.api.design.earthquake import load_earthquake, respond
from labapp.domain.earthquake.ground_motion import Scaling
from labapp.domain.input_errors import InputError
from labapp.files.bundled import locate
from labapp.files.saving import with_paths_rebased
from labapp.files.specimen.reader import load_specimen
from labapp.files.structure import load_structure, parse_structure
from labapp.mechanics.dynamics.response import response_of
from labapp.mechanics.dynamics.shear_frame import periods
from labapp.mechanics.specimen.models import predict

QUAKE = load_earthquake(["artificial:3"], scaling=Scaling(pgv=0.75))
QUAKE = replace(QUAKE, acceleration=QUAKE.acceleration[:1200])
FRAME = """kind: frame
damping: 2 %
storeys:
  - mass: 300 t
    height: 4 m
    frame: {stiffness: 20 kN/mm, yield_force: 900 kN}
    dampers: {DAMPERS}
"""


def frame(dampers):
    return parse_structure(FRAME.replace("DAMPERS", dampers), "s.yaml")


def test_a_plastic_panel_on_a_support_is_one_softer_spring_with_the_same_plastic_work():
    whole = response_of(frame("stiffness: 50 kN/mm, yield_force: 300 kN"), QUAKE).storeys[0]
    parts = frame("stiffness: 450 kN/mm, yield_force: 300 kN, support: 56.25 kN/mm")
    panel = response_of(parts, QUAKE).storeys[0]
    assert whole.member.eta > 20
    assert panel.peak_drift == pytest.approx(whole.peak_drift, rel=1e-6)
    assert panel.member.energy_eta == pytest.approx(9 * whole.member.energy_eta, rel=1e-4)
    assert panel.member.eta == pytest.approx(9 * whole.member.eta, rel=1e-4)
    stretch = whole.member.deformation - panel.member.deformation
    assert stretch == pytest.approx(panel.member.force / 56.25, abs=1e-4)


@pytest.mark.parametrize("support", ["", ", support: 30 kN/mm", ", support: 1e9 kN/mm"])
@pytest.mark.parametrize("name", ["usami-2010", "ge-1"])
def test_a_damper_has_the_loops_of_its_specimen_with_friction_or_loss_of_strength(name, support):
    member = response_of(frame(f"specimen: {name}, angle: 30 deg{support}"), QUAKE).member()
    force = predict(load_specimen(name), member.turning_points, points=200)[1]
    assert member.ductility > 2
    assert [member.force.min(), member.force.max()] == pytest.approx(
        [force.min(), force.max()], rel=0.01
    )


def test_the_frame_with_supports_keeps_katayamas_stiffness_and_strength():
    storeys = load_structure("katayama-panel-frame").storeys
    assert [s.dampers.stiffness / 0.980665 for s in storeys] == pytest.approx(
        [141.6, 111.2, 55.6, 55.6], rel=2e-4
    )
    assert [s.damper_share for s in storeys] == pytest.approx([0.48, 0.44, 0.35, 0.38], abs=0.01)
    assert periods(load_structure("katayama-panel-frame"))[0] == pytest.approx(0.607, abs=0.001)
    panel = load_specimen("katayama-panel").yield_deformation
    assert storeys[1].dampers.yield_deformation == pytest.approx(panel, rel=1e-3)


@pytest.mark.parametrize("file", ["elcentro-1940-ns.csv", "RSN6_IMPVALL.I_I-ELC180.AT2"])
def test_the_caution_tells_the_truth_about_the_gap_to_katayamas_table(shared, file):
    motion = load_earthquake([shared / "data" / "motions" / file], scaling=Scaling(pgv=0.5))
    result = respond("katayama-panel-frame", motion)
    assert 430 <= round(result.response.members[1].energy_eta, -1) <= 530
    assert result.storey == 3
    assert "430 to 530 against their 671.5" in str(result.warnings[-1])


def test_a_storey_spring_is_not_passed_off_as_the_panel():
    codes = [warning.code for warning in respond("katayama-frame", QUAKE).warnings]
    assert codes == ["dampers-without-support", "structure-caution"]


def test_a_damper_from_a_specimen_file_has_a_miner_sum_and_starts_new(tmp_path):
    brace = locate("specimen", "usami-2010").read_text("utf-8")
    sums = []
    for number, text in enumerate(
        [brace, brace + "earlier: {miner: 0.9}\n", brace.replace("c: 18.5", "c: 18500")]
    ):
        (tmp_path / f"b{number}.yaml").write_text(text, "utf-8")
        (tmp_path / "s.yaml").write_text(FRAME.replace("DAMPERS", f"specimen: b{number}.yaml"))
        result = respond(tmp_path / "s.yaml", QUAKE)
        sums.append(result.to_dict()["storeys"][0]["miner"])
        assert [w.code for w in result.warnings] == ["dampers-broken"] * (number == 2)
    # The greatest range is at least a half cycle, and no excursion is longer than it.
    points = result.history.turning_points
    half_cycle = 18.5 / 2 * (np.ptp(points) / 1380) ** 1.95
    assert half_cycle < sums[0] < len(points) * half_cycle
    assert sums == pytest.approx([sums[0], sums[0], 1000 * sums[0]])


def test_a_frame_saved_in_another_folder_still_finds_its_specimen(tmp_path):
    (tmp_path / "b.yaml").touch()
    moved = with_paths_rebased(
        FRAME.replace("DAMPERS", "specimen: b.yaml"), tmp_path, tmp_path / "a"
    )
    assert "specimen: ../b.yaml" in moved


@pytest.mark.parametrize(
    ("dampers", "codes"),
    [
        ("specimen: usami-2010, stiffness: 1 kN/mm", ["dampers-specimen-and-spring"]),
        ("specimen: {name: b, kind: brace}", ["model-lacks"]),
        ("specimen: nowhere.yaml", ["reference-missing"]),
        ("support: 5 kN/mm", ["key-missing", "key-missing"]),
        ("specimen: usami-2010, support: 0 kN/mm", ["expected-range"]),
    ],
)
def test_bad_dampers_are_refused_at_their_line(dampers, codes):
    with pytest.raises(InputError) as caught:
        frame(dampers)
    assert [(f.place.line, f.message.code) for f in caught.value.faults] == [(7, c) for c in codes]
