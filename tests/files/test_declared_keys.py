import re
from pathlib import Path

import pytest

from labapp.files.protocol.keys import PROTOCOL
from labapp.files.rig.keys import RIG
from labapp.files.sensors.keys import LIBRARY
from labapp.files.specimen.keys import SPECIMEN
from labapp.files.structure import STRUCTURE
from labapp.planning.file_keys import mapping
from labapp.planning.steps.general_kinds import STEPS
from labapp_drivers.registry import drivers

DOCS = Path(__file__).parents[2] / "docs"


def names_in(keys):
    return {name for key in keys for name in (key.name, *names_in(key.keys))}


NAMES = {
    "protocol": names_in(PROTOCOL),
    "steps": names_in(mapping(kind.name, kind.keys) for kind in STEPS.values()),
    "specimen": names_in(SPECIMEN),
    "structure": names_in(STRUCTURE),
    "rig": names_in(RIG),
    "sensors": names_in(LIBRARY),
    "devices": {setting.name for driver in drivers().values() for setting in driver.settings},
}


@pytest.mark.parametrize("part", NAMES)
def test_the_manual_names_every_declared_key(part):
    """A key counts only where it is set as code, since ``rate`` or ``at`` is also a word."""
    pages = (page.read_text(encoding="utf-8") for page in DOCS.rglob("*.md"))
    code = (span for page in pages for span in re.findall(r"```.*?```|`[^`]+`", page, re.DOTALL))
    assert not NAMES[part] - set(re.findall(r"[\w-]+", " ".join(code)))
