type: specimen
format: 1
name: Flat steel core (Usami and Sato 2010)
kind: brace
source: Usami and Sato 2010. The area and the yield force are assumed.
length: 1380 mm
area: 1000 mm2                 # assumed
yield_force: 291 kN            # assumed
yield_deformation: 1.91 mm
fatigue: {c: 18.5, m: 1.95, scatter: 4.6 %}  # equation 13; the scatter of FE-1.0 to FE-4.0 about it
beta_limit: 1.3
limits: {deformation: [-60 mm, 60 mm]}
