"""Whether a busy window makes the station's control step late."""

import json
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.rigs import long_record, request, simulated_rig
from benchmarks.rows import Row, Setting, seconds, within
from benchmarks.windows import follow, new_window, review_of, wait
from labapp.api.exporting import export
from labapp.api.running import StationClient, StationNote, attach, prepare
from labapp.files.record_reader import read_raw, read_record
from labapp.files.rig_file import parse_rig
from labapp.gui.main_window import MainWindow

_RATE = 200  # Hz, for enough steps in a short time
_RIG = simulated_rig(4, _RATE)


def rows(setting: Setting) -> Iterator[Row]:
    """The rows of this benchmark."""
    length = 5 if setting.quick else 15
    other = long_record(setting.folder / "other.labrec", setting.size(1_000_000))
    alone = _lateness(setting.folder / "alone.labrec", lambda client: _attend(client, length))
    record, window = setting.folder / "watched.labrec", new_window()
    window.show_workspace("run")
    window.open_file(str(other))
    review_of(window)
    watched = _lateness(record, lambda client: _draw_and_export(window, client, length))
    work = "The control step's lateness, 99.9th percentile, while the window draws and exports"
    ours, theirs = (float(np.percentile(late, 99.9)) for late in (watched, alone))
    yield within(work, ours, "no window", theirs, 2)
    yield Row(
        "The same, median", seconds(np.median(watched)), f"no window: {seconds(np.median(alone))}"
    )
    dataset, times = read_record(record), read_raw(record)["load"][0]
    lost = round(dataset.time[-1] * _RATE) + 1 - int(np.isfinite(dataset.force).sum())
    lost += int((np.diff(times) > 1.5 / _RATE).sum())
    yield Row(
        "Samples lost meanwhile",
        str(lost),
        f"recorded: {len(dataset.time):,}",
        "",
        "none",
        not lost,
    )


def _lateness(record: Path, attend: Callable[[StationClient], float]) -> np.ndarray:
    """How late (s) each step was, from the moment that ``attend`` gives until it returns."""
    with running_station(record) as client:
        began, ended = attend(client), time.perf_counter()
    due, late = np.fromfile(record.with_suffix(".late")).reshape(-1, 2).T
    return np.maximum(late[(began < due) & (due < ended)], 0)


@contextmanager
def running_station(
    record: Path, environment: dict[str, str] | None = None
) -> Iterator[StationClient]:
    """A station in its own process, loading in real time. It must still be so at the end."""
    launch = replace(prepare(request(record, _RIG)), start=True, linger=False)
    command = [sys.executable, "-m", "benchmarks.timed_station", record.with_suffix(".late")]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment
    ) as process:
        process.stdin.write(launch.to_line())
        process.stdin.close()
        client = attach(StationNote(**json.loads(process.stdout.readline())))
        try:
            while client.alive and not ((status := client.poll()) and status.state == "loading"):
                time.sleep(0.05)
            yield client
            if (status := client.poll()).state != "loading":
                raise AssertionError(f"the station is {status.state}: {status.cause}")
        finally:
            client.detach()  # at which it holds and closes


def watch(window: MainWindow, client: StationClient) -> None:
    """Follow the station in the Run workspace, until the plots and the prediction are drawn."""
    live = follow(window, client, parse_rig(_RIG, "rig"))
    wait(lambda: live.panels.picture and live.lookout.sight.loop is not None)


def _attend(client: StationClient, length: float) -> float:
    began = time.perf_counter()
    while time.perf_counter() < began + length:
        client.poll()
        time.sleep(0.05)
    return began


def _draw_and_export(window: MainWindow, client: StationClient, length: float) -> float:
    def write(out: Path, report: Callable[[float], None]) -> None:
        export(opened.dataset, out, "samples", result=opened.result, progress=report)

    def keep_exporting() -> bool:
        if fault := review.exports.notices.text():
            raise AssertionError(fault)
        if not review.exports.job.busy:
            review.exports.write(table, write)
        return time.perf_counter() > began + length

    review = review_of(window)
    opened, table = review.opened, Path(review.opened.reading.file).with_suffix(".csv")
    watch(window, client)
    began = time.perf_counter()
    wait(keep_exporting)
    return began
