"""labapp beside its peers. Run ``python -m benchmarks``; docs/performance.md gives the method.

Each name below is a module with a function ``rows(setting)`` that yields ``Row``s.
"""

NAMES = ("analysis", "growth", "csv_files", "records", "dynamics", "station", "commands")
