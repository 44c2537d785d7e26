# The simulated machine, with nine strain gauges along a brace's core on an emulated TML TDS-530.
# The positions fit the bundled specimen usami-2010. For a real rig, remove "emulated" and
# "simulate", and give your own devices and ports.
type: rig
format: 1
name: Emulated rig with a strain logger
emulated: true

devices:
  machine: {driver: simulated}
  logger: {driver: tml-tds530, scanned: true}

channels:
  d1..d2: {device: machine, input: gauge1..gauge2, unit: mm, travel: [-150 mm, 150 mm]}
  load: {device: machine, input: load, unit: kN, noise: 0.15 kN}
  stroke: {device: machine, input: stroke, unit: mm, resolution: 0.001 mm}
  mean: {formula: (d1 + d2) / 2}
  sg1..sg9:
    device: logger
    input: 0..8
    unit: µε
    position: 90..1290 mm      # evenly spaced along the core
    profile: core
    travel: [-80000 µε, 80000 µε]   # beyond this, a gauge is marked as over range
    simulate: core
  ends: {formula: (sg1 + sg9) / 2, unit: µε}
  # The strain at mid-length above the mean strain, which the gauges d1 and d2 give.
  excess: {formula: sg5 - mean / 1380 * 1000000, unit: µε}

deformation: mean
force: load
actuators:
  - {name: main, device: machine, stroke: stroke, lag: 60 ms}
scan: {at: [peak, zero-force], every: 2 mm}

limits:
  force: [-1000 kN, 1000 kN]
  stroke: [-150 mm, 150 mm]
  deformation: [-140 mm, 140 mm]
  sg4..sg6: {trip: [-50000 µε, 50000 µε], warn: [-40000 µε, 40000 µε]}   # checked at each scan
max_rate: 10 mm/s
guards: {frame_stiffness: 120 kN/mm, slack: 0.6 mm}
machine: {frame_stiffness: 500 kN/mm, slack: 0.3 mm, lag: 50 ms, top_speed: 20 mm/s}
