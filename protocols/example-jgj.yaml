type: protocol
format: 1
name: Example after China's JGJ 99 and JGJ 297 brace tests
source: Unsourced recollection. This is an example to edit, not the standard.
specimen:                      # put your own brace here
  name: Example brace
  kind: brace
  length: 3000 mm              # the brace's length
  area: 1800 mm2
  yield_force: 450 kN
  yield_deformation: 3.7 mm
  design_deformation: 20 mm
  fatigue: {c: 18.5, m: 1.95}  # assumed: Usami and Sato 2010
rate: 1 mm/s
steps:
  - incremental:               # JGJ 99
      amplitudes: [1/300 strain, 1/200 strain, 1/150 strain, 1/100 strain]
      count: 3
  # JGJ 297: in these cycles, peak force and loop area may change by 15 % at most.
  - cycles: {amplitude: 1 dbm, count: 30}
