"""Benchmarks of labapp against other programs. docs/performance.md says how to run them.

Each name below is a module with a function ``rows(setting)``. It yields ``Row``s, or functions
that make rows: if one of those fails, the rest still run.
"""

NAMES = (
    "analysis",
    "growth",
    "csv_files",
    "records",
    "series",
    "dynamics",
    "station",
    "hybrid",
    "frames",
    "lateness",
    "viewers",
    "first_use",
    "commands",
    "cold_start",
)
LONG = ("week",)  # run only when named
