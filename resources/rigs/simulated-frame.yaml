# A brace at an angle in a swaying frame, after Zhang 2024, series T. The storey's sway steers the
# test; strain, β and damage come from the brace's own gauges. For a brace at 45 degrees.
type: rig
format: 1
name: Simulated frame, steered by storey drift

devices:
  machine: {driver: simulated}

channels:
  d1: {device: machine, input: top, unit: mm, follows: true, travel: [-150 mm, 150 mm]}
  d2: {device: machine, input: base, unit: mm}
  d3..d5: {device: machine, input: lift1..lift3, unit: mm}
  d6..d7: {device: machine, input: gauge1..gauge2, unit: mm, travel: [-150 mm, 150 mm]}
  jack: {device: machine, input: load, unit: kN, noise: 0.15 kN}
  s1: {device: machine, input: stroke, unit: mm, resolution: 0.001 mm}
  storey: {formula: (d1 - d2) - ((d4 + d5) / 2 - d3)}
  brace: {formula: (d6 + d7) / 2}
  axial: {formula: sqrt(2) * jack}

deformation: brace
force: axial
control: storey
actuators:
  - {name: main, stroke: s1, force: jack, lag: 60 ms}

limits:
  force: [-1400 kN, 1400 kN]
  jack: [-1000 kN, 1000 kN]
  stroke: [-150 mm, 150 mm]
max_rate: 10 mm/s
guards: {frame_stiffness: 120 kN/mm, slack: 0.6 mm}
machine: {frame_stiffness: 500 kN/mm, slack: 0.3 mm, lag: 50 ms, top_speed: 20 mm/s}
