# For practice in following a logger's file, with no logger. Monitor this rig: the simulated
# machine then cycles by itself, and an emulated logger writes a file in a temporary folder.
type: rig
format: 1
name: A logger's file, emulated
emulated: true

devices:
  logger: {driver: follow-file, path: log.csv}

channels:
  load: {device: logger, input: Load, unit: kN}
  d1: {device: logger, input: Gauge 1, unit: mm}
  d2: {device: logger, input: Gauge 2, unit: mm}
  brace: {formula: (d1 + d2) / 2}

deformation: brace
force: load
limits:
  force: [-900 kN, 900 kN]
  deformation: [-60 mm, 60 mm]
