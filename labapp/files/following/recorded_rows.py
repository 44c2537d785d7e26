"""Tells which rows of a file that was written anew are in the record already."""

import math
from array import array

import numpy as np
from numpy.typing import NDArray

from labapp.files.following.row_times import Times

Marks = NDArray[np.uint64]

_CONVINCING = 10  # equal rows, beyond which two files are of one test
_MIX = np.uint64(0x9E3779B97F4A7C15)


def marks_of(own_times: Times, values: NDArray[np.float64]) -> Marks:
    """A 64-bit hash of each row."""
    cells = np.nan_to_num(np.column_stack([own_times, values]), nan=-1e300) + 0.0
    marks = np.zeros(len(cells), np.uint64)
    for column in np.ascontiguousarray(cells.T).view(np.uint64):
        marks = (marks ^ column) * _MIX
        marks ^= marks >> np.uint64(29)
    return marks


class RecordedRows:
    """Remembers a hash of each row that was taken from the file, at 8 bytes a row.

    After ``start_again``, the file's rows are compared with those. ``comparing`` stays True until
    a row comes that is new.
    """

    def __init__(self) -> None:
        self.comparing = False
        self._marks = array("Q")
        self._last_time = -math.inf
        self._first = self._at = 0

    def start_again(self) -> None:
        """The file is read from its first row again."""
        self.comparing, self._first, self._at = bool(self._marks), 0, 0

    def forget(self) -> None:
        """The file has none of the earlier rows."""
        self.comparing, self._marks, self._last_time = False, array("Q"), -math.inf

    def first_new(self, marks: Marks, own_times: Times) -> int | None:
        """The index of the first of these rows that is new; None if this is another file.

        Another file may have begun with the same rows, so it must be read from its start again.
        """
        first = self._compare(marks, own_times) if self.comparing else 0
        if first is not None and first < len(marks):
            self.comparing = False
            self._marks.frombytes(marks[first:].tobytes())
            self._last_time = float(own_times[-1])
        return first

    def _compare(self, marks: Marks, own_times: Times) -> int | None:
        known = np.frombuffer(self._marks, np.uint64)
        timed = math.isfinite(self._last_time) and bool(np.isfinite(own_times[0]))
        if timed and self._at == 0:  # a logger may keep only its latest rows
            self._first = self._at = int(np.argmax(known == marks[0]))
        count = max(min(len(marks), len(known) - self._at), 0)
        differing = np.flatnonzero(marks[:count] != known[self._at : self._at + count])
        same = int(differing[0]) if len(differing) else count
        if not len(differing):
            self._at += same
            return same
        equal = known[self._first : self._at + same]
        if not timed:
            return same if len(np.unique(equal)) >= _CONVINCING else None
        later = own_times > self._last_time
        corrected = len(equal) >= max(_CONVINCING, (len(known) - self._first) / 2)
        if not (corrected or (later[same] and len(equal))):
            return None
        self._at += len(marks)
        return int(np.argmax(later)) if later.any() else len(marks)
