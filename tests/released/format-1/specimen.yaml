type: specimen
format: 1
name: Stored brace
kind: brace
length: 1380 mm
area: 1000 mm2
yield_force: 291 kN
yield_deformation: 1.91 mm
fatigue: {c: 18.5, m: 1.95}
limits: {deformation: [-60 mm, 60 mm]}
