type: protocol
format: 1
name: A brace in an OpenSees frame
specimen:
  name: Bilinear brace
  kind: brace
  length: 1380 mm
  yield_force: 291 kN
  yield_deformation: 1.91 mm
  model: {law: bilinear, hardening: 2 %}   # what the simulated rig carries
rate: 2 mm/s
limits: {deformation: [-20 mm, 20 mm]}     # a little beyond the rehearsal's peak
steps:
  - hybrid: {serve: 8090, units: {length: mm, force: kN}, rehearsal: opensees_hybrid.out}
