# The simulated machine behind a LabJack T7 and a PLC, with a handshake. labapp starts an emulator
# for each device. For a real rig, remove "emulated" and give each port.
# Try the fault `interlock-open`.
type: rig
format: 1
name: Emulated rig with a handshake
emulated: true

devices:
  daq: {driver: labjack-t7, poll: 50 ms, output: TDAC0, readback: AIN4, full_scale: 100 mm}
  plc: {driver: modbus, framing: tcp, poll: 100 ms}

channels:
  load: {device: daq, input: AIN0, unit: kN, slope: 100, noise: 0.15 kN}
  stroke: {device: daq, input: AIN1, unit: mm, slope: 10}
  d1: {device: daq, input: AIN2, unit: mm, slope: 10}
  d2: {device: daq, input: AIN3, unit: mm, slope: 10}
  mean: {formula: (d1 + d2) / 2}

deformation: mean
force: load
actuators:
  - {name: main, device: daq, stroke: stroke, lag: 60 ms}

handshake:
  inputs:                      # all must be on for the rig to move
    # A T7's open line reads high, so the contact pulls it low while all is well.
    interlock: {device: daq, line: FIO4, active: low}
    pressure: {device: plc, line: discrete 0, active: high}
    external command: {device: plc, line: discrete 1, active: high}
    oil temperature: {device: plc, line: discrete 2, active: high, allow_unload: true}
  outputs:
    running: {device: plc, line: coil 0}
    tripped: {device: plc, line: coil 1}
    heartbeat: {device: daq, line: FIO5, every: 0.5 s}

limits:
  force: [-900 kN, 900 kN]
  stroke: [-90 mm, 90 mm]
  deformation: [-80 mm, 80 mm]
max_rate: 5 mm/s
period: 50 ms
guards: {frame_stiffness: 120 kN/mm, slack: 0.6 mm}
machine: {frame_stiffness: 500 kN/mm, slack: 0.3 mm, lag: 50 ms, top_speed: 20 mm/s}
