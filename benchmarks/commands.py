"""What a user waits for at the command line."""

import os
from collections.abc import Iterator
from shutil import copyfile

from benchmarks.histories import write_csv
from benchmarks.processes import Cost, labapp_cost, python_cost
from benchmarks.rows import Row, Setting, figure, seconds

_BUSY = 0.75  # of the cores, on average, start-up included


def rows(setting: Setting) -> Iterator[Row]:
    """The rows of this benchmark."""

    def least(costs: list[Cost]) -> str:
        return seconds(min(cost.cpu if setting.cpu else cost.wall for cost in costs))

    small = write_csv(setting.folder / "small.csv", 4000, 200)
    ours = least([labapp_cost("analyze", small) for _run in range(4)])
    theirs = least([python_cost("-c", "import pandas") for _run in range(3)])
    yield Row("`labapp analyze` of 4,000 rows, start to end", ours, f"`import pandas`: {theirs}")
    cores = os.cpu_count() or 1
    yield _many(setting, setting.size(20) * cores, 500_000)
    yield _many(setting, setting.size(100) * cores, 4000)
    if not setting.quick:
        os.environ["NUMBA_CACHE_DIR"] = str(setting.folder / "empty")
        yield Row("The first `analyze` after installing", least([labapp_cost("analyze", small)]))


def _many(setting: Setting, count: int, samples: int) -> Row:
    first = write_csv(setting.folder / f"{samples}.csv", samples, 200)
    files = [copyfile(first, first.with_stem(f"{samples}-{number}")) for number in range(count)]
    labapp_cost("analyze", first)  # compiles what such a file needs, if that is still to do
    cost, cores = labapp_cost("analyze", *files), os.cpu_count() or 1
    busy = cost.cpu / cost.wall
    work, shown = f"`analyze` of {count} files of {samples:,} rows", f"{figure(busy)} cores busy"
    return Row(work, seconds(cost.wall), "", shown, f"all {cores}", busy >= _BUSY * cores)
