"""Measures whether 50 viewers of the read-only page make the station's control step late."""

import json
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection
from multiprocessing import get_context
from urllib.parse import urlsplit

import numpy as np

from benchmarks.lateness import attend, lateness_by_turn, running_station
from benchmarks.rows import Row, Setting, seconds, within
from labapp.station.priority import lower_priority
from labapp.watch.services import start_page

_VIEWERS = 50
_TURN = 1.0  # s, which is also how often a browser asks
_WARMING_UP = 8.0  # s for the page and the viewers to start


def rows(setting: Setting) -> Iterator[Row]:
    """The rows of this benchmark. The page always runs; the viewers ask in every second turn."""
    count, record = 2 * setting.size(40), setting.folder / "viewed.labrec"
    with running_station(record) as client, ProcessPoolExecutor(1, get_context("spawn")) as pool:
        page = start_page("127.0.0.1", 0, record)
        page.follow()
        while not (state := page.state()).ready and page.alive:
            attend(client, 0.1)
        turns = time.perf_counter() + _WARMING_UP + _TURN * np.arange(count + 1)
        starts = time.time() - time.perf_counter() + turns[1:-1:2]
        viewing = pool.submit(_view, state.addresses[0], starts.tolist())
        attend(client, turns[-1] - time.perf_counter())
        while not viewing.done():
            attend(client, 0.1)
        page.stop()
    alone, viewed = lateness_by_turn(record, turns)
    work = f"The control step's lateness, 99th percentile, with {_VIEWERS} viewers of the page"
    yield within(work, *_both(viewed, alone, 99), 2)
    for name, share in (("99.9th percentile", 99.9), ("median", 50)):
        ours, peer, theirs = _both(viewed, alone, share)
        yield Row(f"The same, {name}", seconds(ours), f"{peer}: {seconds(theirs)}")
    waits = viewing.result()
    work = "A viewer's wait for the state, the loops and the log, 99th percentile"
    yield Row(work, seconds(float(np.percentile(waits, 99))), f"{len(waits):,} visits")


def _both(viewed: np.ndarray, alone: np.ndarray, share: float) -> tuple[float, str, float]:
    return float(np.percentile(viewed, share)), "no viewer", float(np.percentile(alone, share))


def _view(address: str, starts: list[float]) -> list[float]:
    """Each viewer asks for everything once after each of these times. Gives their waits, in s.

    Real viewers use other PCs, so these give way to the station.
    """
    lower_priority()
    place = urlsplit(address)

    def viewer(number: int) -> list[float]:
        waits, language = [], ("en", "ja")[number % 2]
        with closing(HTTPConnection(place.hostname, place.port, timeout=30)) as connection:
            for start in starts:
                time.sleep(max(start + 0.9 * _TURN * number / _VIEWERS - time.time(), 0))
                began = time.perf_counter()
                for route in ("loops", "log", "state"):
                    connection.request("GET", f"{place.path}{route}?lang={language}")
                    answer = json.load(connection.getresponse())
                waits.append(time.perf_counter() - began)
                if answer["stale"] or not answer["live"]:
                    raise AssertionError("the page does not follow the test")
        return waits

    with ThreadPoolExecutor(_VIEWERS) as threads:
        return [wait for waits in threads.map(viewer, range(_VIEWERS)) for wait in waits]
