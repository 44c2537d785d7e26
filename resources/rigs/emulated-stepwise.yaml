# Step-wise loading: the gauges and the load cell are on a TML TDS-530, with the strain gauges.
# labapp moves one step, lets the rig stand, scans the logger, and decides on the next step.
# labapp starts an emulator for each device. For a real rig, remove "emulated" and give each port.
type: rig
format: 1
name: Emulated rig for step-wise loading
emulated: true

devices:
  logger:
    driver: tml-tds530
    scanned: true
    latency: 1 s               # how long one scan takes
    timeout: 5 s
    poll: 2 s                  # between two scans while the rig holds
  positioner:
    driver: modbus-positioner
    poll: 50 ms
    latency: 0 s
    step: 0.0001 mm
    position: holding 0 int32
    setpoint: holding 2 int32
    target: holding 10 int32
    speed: holding 12 uint32

channels:
  # The logger gives whole numbers here, so `slope` is the value of one count.
  load: {device: logger, input: 0, unit: kN, slope: 0.1, resolution: 0.1 kN, noise: 0.15 kN}
  d1..d2: {device: logger, input: 1..2, unit: mm, slope: 0.01, travel: [-150 mm, 150 mm]}
  sg1..sg8: {device: logger, input: 3..10, unit: µε, position: 90..1140 mm, profile: core}
  stroke: {device: positioner, input: position, unit: mm, resolution: 0.001 mm}
  mean: {formula: (d1 + d2) / 2}

deformation: mean
force: load
actuators:
  - {name: main, device: positioner, stroke: stroke, lag: 60 ms}
stepwise:
  step: 0.5 mm                 # the most stroke between two scans
  settle: 0.3 s                # how long the rig stands before a scan

limits:
  force: [-1000 kN, 1000 kN]
  stroke: [-150 mm, 150 mm]
  deformation: [-140 mm, 140 mm]
max_rate: 5 mm/s
period: 50 ms
guards: {frame_stiffness: 120 kN/mm, slack: 0.6 mm}
machine: {frame_stiffness: 500 kN/mm, slack: 0.3 mm, lag: 50 ms, top_speed: 20 mm/s}
