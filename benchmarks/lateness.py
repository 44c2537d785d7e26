"""Measures whether a busy window makes the station's control step late."""

import json
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np
import psutil

from benchmarks.rigs import long_record, request, simulated_rig
from benchmarks.rows import Row, Setting, seconds, within
from labapp.api.run.start import StationAddress, StationClient, attach, prepare
from labapp.files.record.reader import read_raw, read_record

_RATE = 200  # Hz, for enough steps in a short time
_RIG = simulated_rig(4, _RATE)
_TURN, _SETTLING = 1.0, 0.05  # s


def rows(setting: Setting) -> Iterator[Row]:
    """The rows of this benchmark."""
    other = long_record(setting.folder / "other.labrec", setting.size(1_000_000))
    with running_station(record := setting.folder / "watched.labrec") as client:
        turns = _take_turns(client, other, setting.size(80))
    alone, watched = lateness_by_turn(record, turns)
    work = "The control step's lateness, 99.9th percentile, while the window draws and exports"
    ours, theirs = (float(np.percentile(late, 99.9)) for late in (watched, alone))
    yield within(work, ours, "no window", theirs, 2)
    for name, share in (("99th percentile", 99), ("median", 50)):
        ours, theirs = (float(np.percentile(late, share)) for late in (watched, alone))
        yield Row(f"The same, {name}", seconds(ours), f"no window: {seconds(theirs)}")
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


def lateness_by_turn(record: Path, turns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """How late the steps were, in s, in the even and in the odd turns that these times part."""
    due, late = np.fromfile(record.with_suffix(".late")).reshape(-1, 2).T
    turn = np.searchsorted(turns, due) - 1
    counted = (turn >= 0) & (turn < len(turns) - 1) & (due - turns[turn] > _SETTLING)
    even, odd = (np.maximum(late[counted & (turn % 2 == side)], 0) for side in (0, 1))
    return even, odd


def _take_turns(client: StationClient, other: Path, turns: int) -> np.ndarray:
    """Stop and free a busy window in turn, so that both see the same machine. Gives the times."""
    command, times = [sys.executable, "-m", "benchmarks.busy_window", other], []
    with psutil.Popen(command, stdout=subprocess.PIPE) as window:
        try:
            with ThreadPoolExecutor(1) as pool:
                ready = pool.submit(window.stdout.readline)
                while not ready.done():
                    attend(client, _SETTLING)
            for turn in range(turns):
                (window.resume if turn % 2 else window.suspend)()
                times.append(time.perf_counter())
                attend(client, _TURN)
            if window.poll() is not None:
                raise AssertionError("the window has ended")
        finally:
            window.kill()
    return np.array([*times, time.perf_counter()])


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
        client = attach(StationAddress(**json.loads(process.stdout.readline())))
        client.send("take-control")
        try:
            while client.alive and not ((status := client.poll()) and status.state == "loading"):
                time.sleep(0.05)
            yield client
            if (status := client.poll()).state != "loading":
                raise AssertionError(f"the station is {status.state}: {status.cause}")
        finally:
            client.detach()  # at which it holds and closes


def attend(client: StationClient, length: float) -> None:
    """Send the heartbeat for this many seconds."""
    end = time.perf_counter() + length
    while time.perf_counter() < end:
        client.poll()
        time.sleep(0.05)
