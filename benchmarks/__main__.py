"""Runs the benchmarks, each in a process of its own, and prints one Markdown table."""

import argparse
import os
import platform
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import NAMES
from benchmarks.rows import HEADING, Setting, measured

PAGE = Path(__file__).parents[1] / "docs" / "performance.md"
_BEGIN, _END = "<!-- figures -->\n", "<!-- end of figures -->"


def main() -> int:
    """The exit status is 1 if a benchmark could not be run; a missed target only shows."""
    options = _options()
    lines, failed = [_machine(options), "", HEADING], False
    print("\n".join(lines), flush=True)
    # Installed programs start from stored bytecode.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    for name in options.names or NAMES:
        began = time.perf_counter()
        with (
            TemporaryDirectory(prefix="labapp-benchmark-") as folder,
            ProcessPoolExecutor(1, get_context("spawn")) as pool,
        ):
            setting = Setting(options.quick, options.cpu, Path(folder))
            rows, fault = pool.submit(measured, name, setting).result()
        lines += rows
        print("\n".join(rows), flush=True)
        print(f"{name}: {fault or f'{time.perf_counter() - began:.0f} s'}", file=sys.stderr)
        failed |= fault is not None
    if options.write and not failed:
        before, _begin, rest = PAGE.read_text(encoding="utf-8").partition(_BEGIN)
        after = rest[rest.index(_END) :]
        PAGE.write_text(before + _BEGIN + "\n".join([*lines, "", after]), encoding="utf-8")
    return int(failed)


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of: {', '.join(NAMES)}")
    parser.add_argument("--quick", action="store_true", help="about a tenth of each size")
    parser.add_argument("--cpu", action="store_true", help="compare CPU time, on a busy machine")
    parser.add_argument("--write", action="store_true", help=f"put the table in {PAGE.name}")
    options = parser.parse_args()
    if unknown := set(options.names) - set(NAMES):
        parser.error(f"no such benchmark: {', '.join(sorted(unknown))}")
    if options.write and options.names:
        parser.error("--write replaces the whole table, so it takes no names")
    return options


def _machine(options: argparse.Namespace) -> str:
    sizes = "Quick sizes" if options.quick else "Full sizes"
    clock = "CPU time" if options.cpu else "wall time"
    system = f"{platform.system()} on {platform.machine()}, {os.cpu_count()} cores"
    return f"{sizes}, {clock}; {system}, Python {platform.python_version()}."


if __name__ == "__main__":
    sys.exit(main())
