"""Shakes a shear frame in OpenSees. Run as a program, since OpenSees prints as it exits.

Reads a case as JSON from standard input; prints each storey's extreme drifts and its last drift.
A storey has a mass and springs side by side, each a material's name and arguments.
"""

import json
import sys

CANNOT_LOAD = 77


def build(ops, case):
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(0, 0.0)
    ops.fix(0, 1)
    floors, tag = range(1, len(case["storeys"]) + 1), 0
    for floor, storey in zip(floors, case["storeys"], strict=True):
        ops.node(floor, 0.0, "-mass", storey["mass"])
        for name, *arguments in storey["springs"]:
            tag += 1
            ops.uniaxialMaterial(name, tag, *arguments)
            ops.element(
                "zeroLength", tag, floor - 1, floor, "-mat", tag, "-dir", 1, "-doRayleigh", 1
            )
    omegas = [value**0.5 for value in ops.eigen("-fullGenLapack", min(len(floors), 2))]
    share = 2 * case["damping"] / (omegas[0] + omegas[-1])
    ops.rayleigh(share * omegas[0] * omegas[-1], 0.0, share, 0.0)
    ops.timeSeries("Path", 1, "-dt", case["dt"], "-values", *case["ground"])
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.wipeAnalysis()
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-9, 50)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    return floors


def shake(ops, case):
    floors, drifts = build(ops, case), []
    for _ in range((len(case["ground"]) - 1) * case["substeps"]):
        assert ops.analyze(1, case["dt"] / case["substeps"]) == 0
        drifts.append([ops.nodeDisp(floor, 1) - ops.nodeDisp(floor - 1, 1) for floor in floors])
    return [[min(storey), max(storey), storey[-1]] for storey in zip(*drifts, strict=True)]


if __name__ == "__main__":
    try:
        import openseespy.opensees
    except Exception:
        sys.exit(CANNOT_LOAD)
    print(json.dumps(shake(openseespy.opensees, json.load(sys.stdin))))
