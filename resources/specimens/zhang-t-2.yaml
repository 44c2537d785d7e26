# Four round bars of ABR400 steel, 18.2 mm across, with spacers every 638.5 mm.
# The real specimen survived the whole protocol.
# The simulated one does not buckle, and breaks only by fatigue.
type: specimen
format: 1
name: Zhang T-2
kind: brace
source: Zhang (2024), doctoral thesis, Hiroshima University, specimen T-2
length: 2786 mm  # the yielding length
area: 1040.6 mm2
yield_force: 341.3 kN  # the area times the measured 328 MPa
yield_deformation: 4.458 mm  # of the bars alone, with E = 205 GPa
fatigue: {c: 18.5, m: 1.95}  # assumed: Usami and Sato (2010), for another kind of brace
storey_height: 3150 mm
angle: 45 deg
