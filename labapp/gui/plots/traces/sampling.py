"""Chooses which samples of a long test to draw, without copying them all."""

import numpy as np

from labapp.analysis.cycles import Columns
from labapp.domain.dataset import Samples
from labapp.live.loops import Indices, cells
from labapp.report.figures.thinning import bucket_ends

_ALL_UP_TO = 6000  # samples
_BUCKETS = 1000
_ALONG_THE_PATH = 200  # samples for each width or height of the loop that is travelled


def along_path(*channels: Samples) -> Indices:
    """Some thousands of samples: the extremes all along, and more wherever the loop moves."""
    count = len(channels[0])
    if count <= _ALL_UP_TO:
        return np.arange(count)
    width = count // _BUCKETS
    ends = [bucket_ends(values, width) for values in channels]
    travel = np.zeros(len(ends[0]))
    for values, found in zip(channels, ends, strict=True):
        low, high = values[found].T
        if (size := np.fmax.reduce(high) - np.fmin.reduce(low)) > 0:
            travel += np.nan_to_num((high - low) / size)
    extra = np.minimum(travel * _ALONG_THE_PATH, min(width, 100)).astype(np.intp)
    bucket = np.repeat(np.arange(len(extra)), extra)
    place = np.arange(len(bucket)) - np.repeat(np.cumsum(extra) - extra, extra)
    between = np.minimum(bucket * width + place * width // extra[bucket], count - 1)
    return np.unique(np.concatenate([np.ravel(ends), between, [0, count - 1]]))


def distinct_cycles(columns: Columns, most: int) -> Indices:
    """At most ``most`` cycles, by index: the outermost, and each first of its size and strength."""
    count = len(columns["number"])
    if count <= most:
        return np.arange(count)
    names = ("deformation_max", "deformation_min", "force_max", "force_min")
    peaks = np.nan_to_num(np.array([columns[name] for name in names]))
    outermost = np.abs(peaks).argmax(axis=1)
    grid = 256
    while True:
        places = np.concatenate([cells(pair.ravel(), grid) for pair in np.split(peaks, 2)])
        kind = np.ravel_multi_index(tuple(places.reshape(4, -1)), (grid + 1,) * 4)
        kept = np.union1d(np.unique(kind, return_index=True)[1], outermost)
        if len(kept) <= most or grid == 0:
            return kept
        grid = grid * 2 // 3
