type: rig
format: 1
name: Simulated 1 MN rig

devices:
  machine: {driver: simulated}

channels:
  d1: {device: machine, input: gauge1, unit: mm, resolution: 0.01 mm, travel: [-150 mm, 150 mm]}
  d2: {device: machine, input: gauge2, unit: mm, resolution: 0.01 mm, travel: [-150 mm, 150 mm]}
  load: {device: machine, input: load, unit: kN, noise: 0.15 kN}
  stroke: {device: machine, input: stroke, unit: mm, resolution: 0.001 mm}
  axial: {device: machine, input: axial, unit: kN, noise: 0.15 kN}
  mean: {formula: (d1 + d2) / 2}

deformation: mean
force: load
axial_force: axial             # read only for a specimen that has an axial load
actuators:
  - {name: main, device: machine, stroke: stroke, lag: 60 ms}

limits:
  force: [-1000 kN, 1000 kN]
  stroke: [-150 mm, 150 mm]
  deformation: [-140 mm, 140 mm]
max_rate: 10 mm/s

# What labapp is told of the frame, as a lab would estimate it.
guards: {frame_stiffness: 120 kN/mm, slack: 0.6 mm}

# What the machine is really like. The engine never reads this.
machine: {frame_stiffness: 500 kN/mm, slack: 0.3 mm, lag: 50 ms, top_speed: 20 mm/s}
