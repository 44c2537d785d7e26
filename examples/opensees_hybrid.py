"""A two-storey frame in OpenSees, whose first storey has a real brace on labapp's rig.

Start the protocol opensees_hybrid.yaml in labapp, and then run ``python opensees_hybrid.py``. With
``--alone``, a bilinear spring takes the brace's place. Its response goes into opensees_hybrid.out
in the current folder, which is the protocol's rehearsal. Do that again whenever you change the
model. The units are mm, kN and s, as in the protocol.
"""

import argparse
import math
import sys

import openseespy.opensees as ops

STEP, STEPS = 0.005, 1200
BRACE, FRAME = 1, 2  # the tags of the brace's element and material, and of the frame's material
REHEARSAL = "opensees_hybrid.out"


def ground(time: float) -> float:
    """A made-up ground acceleration in mm/s². Put a record of your own here."""
    waves = math.sin(13.0 * time) + 0.6 * math.sin(21.0 * time) + 0.5 * math.sin(7.0 * time)
    return 1500.0 * time * math.exp(-0.8 * time) * waves


def build(port: int | None) -> None:
    """Define the frame. Without a port, OpenSees computes the brace too."""
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(0, 0.0)
    ops.fix(0, 1)
    ops.uniaxialMaterial("Steel01", FRAME, 1500.0, 120.0, 0.02)
    for floor in (1, 2):
        ops.node(floor, 0.0, "-mass", 0.4)  # kN·s²/mm, or 400 t
        ops.element("zeroLength", 10 + floor, floor - 1, floor, "-mat", FRAME, "-dir", 1)
    if port is None:
        ops.uniaxialMaterial("Steel01", BRACE, 291.0, 291.0 / 1.91, 0.02)
        ops.element("zeroLength", BRACE, 0, 1, "-mat", BRACE, "-dir", 1)
        ops.recorder("Element", "-file", REHEARSAL, "-time", "-ele", BRACE, "deformationsANDforces")
    else:
        ends = ("-node", 0, 1, "-dof", 1, "-dof", 1)
        ops.element("genericClient", BRACE, *ends, "-server", port, "127.0.0.1")
    ops.rayleigh(0.5, 0.0, 0.0, 0.0)
    values = [ground(step * STEP) for step in range(STEPS + 2)]
    ops.timeSeries("Path", 1, "-dt", STEP, "-values", *values)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)


def shake() -> list[float]:
    """Run the analysis, and return each storey's greatest drift."""
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("BandGeneral")
    ops.algorithm("Linear")  # a real specimen cannot be iterated on
    ops.integrator("AlphaOS", 1.0)
    ops.analysis("Transient")
    peaks = [0.0, 0.0]
    for _step in range(STEPS):
        failed = ops.analyze(1, STEP)
        first, second = ops.nodeDisp(1, 1), ops.nodeDisp(2, 1)
        if failed or math.isnan(first):  # labapp answers NaN once it cannot go on
            ops.wipe()
            sys.exit("The analysis has stopped. labapp says why.")
        peaks = [max(peaks[0], abs(first)), max(peaks[1], abs(second - first))]
    ops.wipe()  # tells labapp that the analysis is over
    return peaks


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", type=int, default=8090)
    parser.add_argument("--alone", action="store_true")
    options = parser.parse_args()
    build(None if options.alone else options.port)
    for storey, peak in enumerate(shake(), 1):
        print(f"Storey {storey}: greatest drift {peak:.3f} mm")
