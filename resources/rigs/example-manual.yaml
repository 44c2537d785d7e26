# A jack that a person pumps, while labapp shows the next target and the distance to go.
# labapp cannot stop this jack: at a limit it can only warn.
# Copy this file, and put in your own ports and calibrations.
type: rig
format: 1
name: "Example: hand-pumped jack"

devices:
  pump: {driver: manual}
  gauges: {driver: keyence-dl-rs1a, port: COM3}
  indicator: {driver: and-indicator, port: COM4}

channels:
  d1: {device: gauges, input: 0, unit: mm}
  d2: {device: gauges, input: 1, unit: mm}
  mean: {formula: (d1 + d2) / 2}
  load: {device: indicator, input: 1, unit: kN}

deformation: mean
force: load
actuators:
  - {name: main, device: pump}

# Set these for your own rig before anything moves.
limits:
  force: [-300 kN, 300 kN]
  deformation: [-40 mm, 40 mm]
max_rate: 2 mm/s
