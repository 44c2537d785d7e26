"""A lab's sensor library, and the simulated rig with its channels taken from it."""

from tests.station.bench import rig_text

LIBRARY = """\
type: sensors
format: 1
name: Structures lab
sensors:
  00123:   # the big load cell
    kind: load-cell
    model: CLP-1MN
    unit: tf
    slope: 50
    calibrated: 2020年4月1日
    due: 2199-03-31
    certificate: JCSS 20-0412
    shunt: 40 tf
  1.10: {kind: displacement, unit: mm, slope: 0.01, offset: 2, due: R3.3.31}
  1.1: {unit: mm, points: [[-200, -200], [0, 0], [100, 200]]}
"""


def write_rig(folder, library=LIBRARY, name="simulated", **replacements):
    (folder / "lab.yaml").write_text(library, encoding="utf-8")
    text = rig_text(
        name,
        library=("devices:", "sensor_library: lab.yaml\ndevices:"),
        load=("input: load, unit: kN", "input: load, unit: kN, sensor: 00123, gain: 2.5"),
        d1=("input: gauge1, unit: mm", "input: gauge1, unit: mm, sensor: 1.10, sign: -1"),
        **replacements,
    )
    (folder / "rig.yaml").write_text(text, encoding="utf-8")
    return folder / "rig.yaml"
