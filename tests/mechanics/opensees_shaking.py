"""Shakes a shear frame in OpenSees. Run as a program, since OpenSees prints as it exits.

Reads a case as JSON from standard input; prints each storey's extreme drifts and its last drift.
A storey has a mass and springs side by side, each a material's name and arguments. It may also
have a "damper", such a material, in series with an elastic "support". Its row then goes on with the
damper's own greatest deformation, plastic path and plastic work.
"""

import json
import sys
from itertools import pairwise

CANNOT_LOAD = 77
DAMPER, SUPPORT, DASHPOT = 1000, 2000, 3000  # plus the floor: tags


def add(ops, tag, start, end, name, *arguments):
    ops.uniaxialMaterial(name, tag, *arguments)
    ops.element("zeroLength", tag, start, end, "-mat", tag, "-dir", 1)


def worked(points, stiffness):
    path = work = 0.0
    for (start, before), (end, after) in pairwise(points):
        plastic = end - start - (after - before) / stiffness
        path, work = path + abs(plastic), work + plastic * (before + after) / 2
    return [max(abs(own) for own, _ in points), path, work]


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
        if "damper" in storey:
            joint = DAMPER + floor
            ops.node(joint, 0.0)
            add(ops, DAMPER + floor, floor - 1, joint, *storey["damper"])
            add(ops, SUPPORT + floor, joint, floor, "Elastic", storey["support"])
    omegas = [value**0.5 for value in ops.eigen("-fullGenLapack", min(len(floors), 2))]
    share = 2 * case["damping"] / (omegas[0] + omegas[-1])
    ops.rayleigh(share * omegas[0] * omegas[-1], 0.0, share, 0.0)
    for floor, storey in zip(floors, case["storeys"], strict=True):
        if "damper" in storey:  # Rayleigh damping acts across the two together
            both = 1 / (1 / storey["stiffness"] + 1 / storey["support"])
            add(ops, DASHPOT + floor, floor - 1, floor, "Elastic", 0.0, share * both)
    ops.timeSeries("Path", 1, "-dt", case["dt"], "-values", *case["ground"])
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.wipeAnalysis()
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-9, 50)
    # Newton's method can jump to and fro across a damper's elastic range at a joint without mass.
    held = any("damper" in storey for storey in case["storeys"])
    ops.algorithm("KrylovNewton" if held else "Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    return floors


def shake(ops, case):
    floors, drifts = build(ops, case), []
    held = {at: [(0.0, 0.0)] for at, storey in enumerate(case["storeys"]) if "damper" in storey}
    for _ in range((len(case["ground"]) - 1) * case["substeps"]):
        assert ops.analyze(1, case["dt"] / case["substeps"]) == 0
        drifts.append([ops.nodeDisp(floor, 1) - ops.nodeDisp(floor - 1, 1) for floor in floors])
        for at, points in held.items():
            own = ops.nodeDisp(DAMPER + at + 1, 1) - ops.nodeDisp(at, 1)
            points.append((own, ops.eleForce(DAMPER + at + 1, 2)))
    rows = [[min(storey), max(storey), storey[-1]] for storey in zip(*drifts, strict=True)]
    for at, points in held.items():
        rows[at] += worked(points, case["storeys"][at]["stiffness"])
    return rows


if __name__ == "__main__":
    try:
        import openseespy.opensees
    except Exception:
        sys.exit(CANNOT_LOAD)
    print(json.dumps(shake(openseespy.opensees, json.load(sys.stdin))))
