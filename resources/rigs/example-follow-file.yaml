# A file that the logger's own program is writing. labapp only reads it.
# This rig moves nothing. Use it to monitor a test.
# Copy this file, and put in your own path and columns.
type: rig
format: 1
name: "Example: a file that a logger is writing"

devices:
  logger:
    driver: follow-file
    path: log.csv              # relative to this rig file
    # warn_after: 5 min        # warn if no row comes for so long

channels:
  # The input is a column's name, or its number from 1.
  load: {device: logger, input: Load, unit: kN}
  d1: {device: logger, input: Gauge 1, unit: mm}
  d2: {device: logger, input: Gauge 2, unit: mm}
  brace: {formula: (d1 + d2) / 2}

deformation: brace
force: load
