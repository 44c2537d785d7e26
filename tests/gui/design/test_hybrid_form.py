from labapp.files.yaml.spans import spans
from labapp.gui.design.parts import field_text, parts_of, with_field_text

TEXT = "type: protocol\nsteps:\n  - hybrid: {serve: 8090, units: {length: mm, force: kN}}\n"


def test_the_form_shows_and_changes_the_units_of_an_opensees_model():
    part = parts_of("protocol", spans(TEXT))[-1]
    length, force = (key for key in part.keys if key.name.startswith("units."))
    assert [field_text(spans(TEXT), part, key) for key in (length, force)] == ["mm", "kN"]
    assert with_field_text(TEXT, part, length, "m") == TEXT.replace("length: mm", "length: m")
    bare = with_field_text(with_field_text(TEXT, part, length, ""), part, force, "")
    assert bare.endswith("hybrid: {serve: 8090}\n")
    again = spans(with_field_text(with_field_text(bare, part, length, "in"), part, force, "kip"))
    units = again.at("steps", 0, "hybrid", "units")
    assert (units.word("length"), units.word("force")) == ("in", "kip")
