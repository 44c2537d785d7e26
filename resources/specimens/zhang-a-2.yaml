# Four round bars of ABR400 steel, 14.54 mm across, with spacers every 415 mm.
# The real specimen broke in tension in its last cycle, at a Miner sum of 0.49 to 0.57 on the curve below.
# The simulated one does not buckle, and breaks only by fatigue.
type: specimen
format: 1
name: Round-bar cores, A-2 (Zhang 2024)
kind: brace
source: Zhang 2024, doctoral thesis, Hiroshima University, specimen A-2. The fatigue curve is assumed.
length: 1916 mm  # the yielding length
area: 664.2 mm2
yield_force: 195.9 kN  # the area times the measured 295 MPa
yield_deformation: 2.757 mm  # of the bars alone, with E = 205 GPa
fatigue: {c: 18.5, m: 1.95}  # assumed: Usami and Sato (2010), for another kind of brace
restrainers:  # the outer tube is left out, since its gap is not published
  - name: Inner tube
    check: flexural
    diameter: 27.2 mm
    thickness: 5 mm
    yield_stress: 215 MPa  # nominal
    length: 415 mm  # the pitch of the spacers
    gap: 2.66 mm
    core_force: 39.02 kN  # one bar, at its nominal 235 MPa
