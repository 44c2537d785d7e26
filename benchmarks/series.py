"""Times opening a series of 50 analysed records, and measures its memory against a series of 5."""

import shutil
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.processes import labapp_cost, python_time
from benchmarks.rigs import long_record
from benchmarks.rows import Part, Row, Setting, no_larger, within
from labapp.api.series.opening import open_series
from labapp.files.series.reader import load_series

_TESTS, _FEW = 50, 5
_PEER = "`pandas.read_csv` of one record's export"


def rows(setting: Setting) -> Iterator[Row | Part]:
    """The rows of this benchmark. At full size it needs 4 GB of disk."""
    import pandas

    samples, folder = setting.size(1_000_000), setting.folder
    first = long_record(folder / "0.labrec", samples)
    for number in range(1, _TESTS):
        shutil.copy(first, folder / f"{number}.labrec")
    labapp_cost("export", first, "--out", export := folder / "export.csv")
    few, many = (_series(folder, count) for count in (_FEW, _TESTS))
    labapp_cost("series", few)  # this may compile the kernels, which takes memory of its own
    shutil.rmtree(folder / "home" / "cache")
    small = labapp_cost("series", few)
    shutil.rmtree(folder / "home" / "cache")
    work = f"Memory of `series`, analysing {_TESTS} records of {samples:,} samples"
    yield no_larger(work, labapp_cost("series", many).memory, f"{_FEW}", small.memory, 1.25)
    small, large = (labapp_cost("series", series, "--json") for series in (few, many))
    yield no_larger(
        "The same once analysed, with `--json`", large.memory, f"{_FEW}", small.memory, 1.25
    )
    peer = setting.best(lambda: pandas.read_csv(export))
    ours = setting.best(lambda: open_series(load_series(many)))
    yield within("Opening that series again, in Python", ours, _PEER, peer, 5)
    yield partial(_in_review, setting, many, peer)
    ours = python_time(setting, "-m", "labapp", "series", many, "--json", runs=2)
    reading = "import pandas, sys; pandas.read_csv(sys.argv[1])"
    peer = python_time(setting, "-c", reading, export, runs=2)
    work = "The whole command `labapp series --json`"
    yield within(work, ours, "starting Python and pandas, and reading", peer, 5)


def _series(folder: Path, count: int) -> Path:
    tests = "".join(f"  - {number}.labrec\n" for number in range(count))
    (path := folder / f"series-{count}.yaml").write_text(f"tests:\n{tests}", encoding="utf-8")
    return path


def _in_review(setting: Setting, series: Path, peer: float) -> Row:
    from benchmarks.windows import new_window, paint, wait

    def opening() -> None:
        window.open_file(str(series))
        wait(lambda: not review.series.session.busy, every=5)
        paint()
        if len(review.series.tests) != _TESTS:
            raise AssertionError(review.series.activity.notices.text())

    window = new_window()
    review: Any = window.show_workspace("review")
    ours = setting.best(opening)
    window.close()
    return within("Opening it in Review, to the overlaid loops", ours, _PEER, peer, 5)
