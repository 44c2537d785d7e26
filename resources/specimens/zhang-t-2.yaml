# Four round bars of ABR400 steel, 18.2 mm across, with spacers every 638.5 mm.
# The real specimen survived the whole protocol.
# The simulated one does not buckle, and breaks only by fatigue.
type: specimen
format: 1
name: Round-bar cores, T-2 (Zhang 2024)
kind: brace
source: Zhang 2024, doctoral thesis, Hiroshima University, specimen T-2. The fatigue curve is assumed.
length: 2786 mm  # the yielding length
area: 1040.6 mm2
yield_force: 341.3 kN  # the area times the measured 328 MPa
yield_deformation: 4.458 mm  # of the bars alone, with E = 205 GPa
fatigue: {c: 18.5, m: 1.95}  # assumed: Usami and Sato (2010), for another kind of brace
storey_height: 3150 mm
angle: 45 deg
restrainers:  # the outer tube is left out, since its gap is not published
  - name: Inner tube
    check: flexural
    diameter: 30 mm
    thickness: 4.5 mm
    yield_stress: 215 MPa  # nominal
    length: 638.5 mm  # the pitch of the spacers
    gap: 2.8 mm
    core_force: 61.14 kN  # one bar, at its nominal 235 MPa
