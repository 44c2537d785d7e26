import pytest

from labapp import analyze
from labapp.domain.input_errors import InputError
from labapp.domain.plausibility import material_warnings
from labapp.files.bundled import bundled
from labapp.files.specimen.reader import load_specimen, parse_specimen

approx = pytest.approx
BRACE = "name: B\nkind: brace\nlength: 1380 mm\n"
PLATE = "core: {width: 100 mm, thickness: 10 mm%s}\n"
STEEL = "steel: {yield_stress: 291 MPa, modulus: 210 GPa}\n"
STATED = "area: 1000 mm2\nyield_force: 291 kN\nyield_deformation: 1.91 mm\n"


def yield_point(text):
    specimen = parse_specimen(text, "b.yaml")
    return specimen.area, specimen.yield_force, specimen.yield_deformation


@pytest.mark.parametrize("section", [PLATE % "", "area: 1000 mm2\n"])
def test_a_plate_gives_usami_and_satos_yield_deformation(section):
    assert yield_point(BRACE + section + STEEL) == approx((1000, 291, 1.91), abs=0.005)


def test_four_bars_give_the_values_of_zhangs_series_t():
    text = "name: T\nkind: brace\nlength: 2786 mm\ncore: {diameter: 18.2 mm, count: 4}\n"
    found = yield_point(text + "steel: {yield_stress: 328 N/mm2}")
    assert found == approx((1040.6, 341.3, 4.458), rel=2e-4)


def test_elastic_parts_are_springs_in_series():
    ends = ", elastic: [{length: 600 mm, area: 2400 mm2}, {length: 0.1 m, diameter: 50 mm}]"
    springs = [210 * 1000 / 1380, 210 * 2400 / 600, 210 * 1963.5 / 100]
    specimen = parse_specimen(BRACE + PLATE % ends + STEEL, "b.yaml")
    assert specimen.stiffness == approx(1 / sum(1 / spring for spring in springs))
    assert not list(material_warnings(specimen))


def test_a_stated_yield_force_wins_and_keeps_the_stiffness():
    found = yield_point(BRACE + PLATE % "" + STEEL + "yield_force: 315 kN")
    assert found == approx((1000, 315, 315 / 210 * 1.38))


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (BRACE + "core: {width: 100 mm}\n" + STEEL, 4, "Give one section"),
        (BRACE + PLATE % ", diameter: 9 mm" + STEEL, 4, "Give one section"),
        (BRACE + PLATE % ", elastic: [{length: 1 m, area: 900 mm2}]" + STEEL, 4, "yield too"),
        (BRACE + PLATE % ", elastic: [{area: 2000 mm2}]" + STEEL, 4, "“length” is missing"),
        (BRACE + PLATE % "" + "steel: {yield_stress: 291 MPa, poisson: 0.3}", 5, "a pier"),
        (BRACE + STEEL, 4, "needs the specimen's core"),
        (BRACE.replace("brace", "pier") + PLATE % "", 4, "describes a brace"),
    ],
)
def test_a_faulty_core_is_refused_at_its_line(text, line, words):
    with pytest.raises(InputError, match=words) as refused:
        parse_specimen(text, "s.yaml")
    assert [fault.place.line for fault in refused.value.faults] == [line]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (STATED.replace("1.91 mm", "223 mm"), "modulus of 1.801 GPa"),
        (STATED.replace("1.91 mm", "0.191 mm"), "modulus of 2103 GPa"),
        (STATED.replace("291 kN", "291 tf"), "yield stress of 2854 MPa"),
        (STATED.replace("1000 mm2", "1000 cm2"), "yield stress of 2.91 MPa"),
        ("yield_deformation: 1.91 in\n", "yield strain of 3.52 %"),
        (PLATE % "" + STEEL.replace("210 GPa", "1.8 GPa"), "modulus of 1.8 GPa"),
        (PLATE % "" + STEEL + "yield_force: 600 kN", "2.06 times"),
        (PLATE % ", elastic: [{length: 690 m, area: 2000 mm2}]" + STEEL, "stretch 250 times"),
        ("core: {width: 100 m, thickness: 10 m}\n" + STEEL, "does not suit a core"),
    ],
)
def test_impossible_values_are_warned_of_before_and_after_a_test(cli, tmp_path, text, words):
    (tmp_path / "s.yaml").write_text(BRACE + text, "utf-8")
    outcome = cli("check", tmp_path / "s.yaml")
    assert (outcome.status, words in " ".join((outcome.out + outcome.err).split())) == (0, True)
    result = analyze([0, 1, 0], [0, 150, 0], load_specimen(tmp_path / "s.yaml"))
    assert any(words in str(warning) for warning in result.warnings)


@pytest.mark.parametrize(
    ("length", "code"), [("", "core-needs-length"), ("length: 1380 m\n", "core-proportions")]
)
def test_a_core_with_no_length_or_an_absurd_one_is_warned_of(length, code):
    specimen = parse_specimen(f"name: B\nkind: brace\n{length}{PLATE % ''}{STEEL}", "b.yaml")
    assert [warning.code for warning in material_warnings(specimen)] == [code]


@pytest.mark.parametrize("name", bundled("specimen"))
def test_no_bundled_specimen_is_warned_of(name):
    assert not list(material_warnings(load_specimen(name)))
