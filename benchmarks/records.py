"""Opening a long record, and working through one that need not fit in memory."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np

import labapp
from benchmarks.processes import Cost, labapp_cost
from benchmarks.rigs import long_record, run_for, simulated_rig, started
from benchmarks.rows import Part, Row, Setting, faster, figure, megabytes, seconds
from labapp.api.reading import analyse
from labapp.files.record_reader import RecordTail

_PEER = "`pandas.read_csv` of its export"


def rows(setting: Setting) -> Iterator[Row | Part]:
    """The rows of this benchmark."""
    yield partial(_long, setting)
    yield partial(_wide, setting)


def _long(setting: Setting) -> Iterator[Row | Part]:
    samples, folder = setting.size(10_000_000), setting.folder
    record = long_record(folder / "long.labrec", samples)
    tenth = long_record(folder / "tenth.labrec", samples // 10)
    for command, *options in (("analyze",), ("export", "--out", folder / "long.csv")):
        small, large = (labapp_cost(command, path, *options) for path in (tenth, record))
        yield _memory(f"Memory of `{command}` on a record of {_size(record)}", large, small)
    work = f"Reading and analysing a record of {samples:,} samples"
    peer = (_PEER, _pandas(setting, folder / "long.csv"), 5)
    yield faster(work, setting.best(lambda: analyse(labapp.read(record))), *peer)
    yield partial(_in_review, setting, record, peer[1])


def _in_review(setting: Setting, record: Path, pandas: float) -> Iterator[Row]:
    from benchmarks.windows import new_window, paint, review_of

    def open_record() -> None:
        window.open_file(str(record))
        review_of(window)
        paint()

    def jump(sample: int) -> None:
        slider.setValue(sample)
        paint()

    window = new_window()
    first = setting.best(open_record, 1)
    yield faster("Opening it in Review, to the first plot", first, _PEER, pandas, 5)
    yield faster("The same, once Review has been used", setting.best(open_record), _PEER, pandas, 5)
    slider = review_of(window).replay.transport.slider
    moments = np.random.default_rng(0).integers(slider.maximum(), size=30).tolist()
    times = [setting.best(partial(jump, moment), 1) for moment in moments]
    work, usual = f"The slowest of {len(times)} jumps in it", f"median: {seconds(median(times))}"
    yield Row(work, seconds(max(times)), usual, "", "within 100 ms", max(times) <= 0.1)
    window.close()


def _wide(setting: Setting) -> Iterator[Row]:
    folder = setting.folder
    desk = started(wide := folder / "wide.labrec", simulated_rig(32, 100))
    run_for(desk, setting.size(1000))
    desk.test.close()
    labapp_cost("export", wide, "--out", folder / "wide.csv")
    work = f"Reading and analysing 32 channels at 100 Hz, {desk.test.recorder.samples:,} samples"
    peer = (_PEER, _pandas(setting, folder / "wide.csv"), 5)
    yield faster(work, setting.best(lambda: analyse(labapp.read(wide))), *peer)
    ours = setting.best(lambda: analyse(RecordTail(wide, others=False).read_new(None)))
    yield faster("The same, deformation and force only", ours, *peer)
    yield record_size("Record of 32 channels at 100 Hz, simulated", wide)


def record_size(work: str, path: Path) -> Row:
    """The whole file beside its columns as 32-bit floats, time left out."""
    record = labapp.read(path)
    plain, size = 4 * (2 + len(record.others)) * len(record.deformation), path.stat().st_size
    beside, ratio = f"its columns as floats: {megabytes(plain)}", size / plain
    return Row(work, megabytes(size), beside, f"{figure(ratio)} ×", "at most 1.25 ×", ratio <= 1.25)


def _pandas(setting: Setting, export: Path) -> float:
    import pandas

    return setting.best(lambda: pandas.read_csv(export), 2)


def _memory(work: str, large: Cost, small: Cost) -> Row:
    beside, ratio = f"a tenth: {megabytes(small.memory)}", large.memory / small.memory
    return Row(
        work, megabytes(large.memory), beside, f"{figure(ratio)} ×", "at most 2 ×", ratio <= 2
    )


def _size(path: Path) -> str:
    return megabytes(path.stat().st_size)
