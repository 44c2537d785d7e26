# The simulated machine, reached through the real serial drivers. labapp starts an emulator for
# each device and fills in its port. For a real rig, remove "emulated" and give each port.
type: rig
format: 1
name: Emulated serial rig
emulated: true

devices:
  gauges: {driver: keyence-dl-rs1a, poll: 50 ms, latency: 0 s}
  indicator: {driver: and-indicator, poll: 50 ms, latency: 0 s}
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
  d1..d2: {device: gauges, input: 0..1, unit: mm, travel: [-150 mm, 150 mm]}
  load: {device: indicator, input: 1, unit: kN, resolution: 0.01 kN, noise: 0.15 kN}
  stroke: {device: positioner, input: position, unit: mm, resolution: 0.001 mm}
  mean: {formula: (d1 + d2) / 2}

deformation: mean
force: load
actuators:
  - {name: main, device: positioner, stroke: stroke, lag: 60 ms}

limits:
  force: [-1000 kN, 1000 kN]
  stroke: [-150 mm, 150 mm]
  deformation: [-140 mm, 140 mm]
max_rate: 10 mm/s
period: 50 ms
guards: {frame_stiffness: 120 kN/mm, slack: 0.6 mm}
machine: {frame_stiffness: 500 kN/mm, slack: 0.3 mm, lag: 50 ms, top_speed: 20 mm/s}
