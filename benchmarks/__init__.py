"""labapp beside its peers. Run ``python -m benchmarks``; docs/performance.md gives the method.

Each name below is a module with a function ``rows(setting)``. It yields ``Row``s, or functions
that make rows: if one of those fails, the rest still run.
"""

NAMES = (
    "analysis",
    "growth",
    "csv_files",
    "records",
    "dynamics",
    "station",
    "frames",
    "lateness",
    "first_use",
    "commands",
)
LONG = ("week",)  # run only when named
