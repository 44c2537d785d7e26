"""Takes materials through a history in OpenSees. Run as a program, since OpenSees prints.

Reads {"lines": [...], "deformation": [...]} from the JSON file named, and writes the forces there.
"""

import json
import sys
from pathlib import Path

CANNOT_LOAD = 77


def forces(ops, line, deformations):
    ops.wipe()
    _, name, *words = line.split()
    ops.uniaxialMaterial(name, *map(json.loads, words))
    ops.testUniaxialMaterial(1)
    found = []
    for deformation in deformations:
        ops.setStrain(deformation)
        found.append(ops.getStress())
    return found


if __name__ == "__main__":
    try:
        import openseespy.opensees as opensees
    except Exception:
        sys.exit(CANNOT_LOAD)
    file = Path(sys.argv[1])
    case = json.loads(file.read_text("utf-8"))
    results = [forces(opensees, line, case["deformation"]) for line in case["lines"]]
    file.write_text(json.dumps(results), "utf-8")
