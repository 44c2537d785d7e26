"""Finds the time of each row of a followed file, and keeps the record's time from going back."""

import math
import re
from contextlib import suppress
from datetime import date
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from labapp.domain.quantities import normalised
from labapp.files.following.table_tail import Piece
from labapp.files.tables.column_choice import time_column
from labapp.files.tables.headings import measure_of, seconds_in
from labapp.files.tables.table import Table

Times = NDArray[np.float64]

_DAY = 86400.0
_YEAR = 365 * _DAY
_CLOCK = re.compile(r"(?<!\d)(\d{1,4})[:時](\d\d?)(?:[:分](\d\d?))?(?:[.,:'](\d+))?")
_DATE = re.compile(r"(\d{1,4})[-/.年](\d\d?)[-/.月](\d{1,4})")
_HALF_DAY = re.compile(r"(?<![a-z])([ap])\.?m(?![a-z])|午([前後])", re.IGNORECASE)
_FRACTIONS = {"ms": 1e-3, "msec": 1e-3, "us": 1e-6}


class FileClock:
    """Reads the times that one file gives its rows: a column of time, or dates and times of day.

    ``exists`` is False if the file has neither. Dates give seconds since the year 1, and times of
    day alone give seconds since the first row's midnight.
    """

    def __init__(self, first: Piece) -> None:
        table = first.table
        names = {column.name.lower(): index for index, column in enumerate(table.columns)}
        self._fraction = next((names[name] for name in _FRACTIONS if name in names), None)
        stamped = any(map(_CLOCK.search, first.stamps or ()))
        self._column = time_column(table)
        if self._column is None and not stamped:
            self._column = _restarting_time(table)
        self.exists = stamped or self._column is not None
        self._day, self._last = 0, math.nan
        self._date: tuple[int, ...] = ()
        self.has_dates = self._column is None and stamped

    def times(self, piece: Piece) -> Times:
        """The time of each row in s; NaN where it has none."""
        columns = piece.table.columns
        if self._column is not None:
            column = columns[self._column]
            return np.asarray(column.values * (seconds_in(column.unit) or 1.0), np.float64)
        if not self.exists or piece.stamps is None:
            return np.full(piece.table.rows, math.nan)
        times = np.array([self._seconds(normalised(stamp)) for stamp in piece.stamps])
        if self._fraction is not None:
            part = columns[self._fraction]
            times += np.nan_to_num(part.values) * _FRACTIONS[part.name.lower()]
        return times

    def _seconds(self, stamp: str) -> float:
        day = _DATE.search(stamp)
        if (clock := _time_of_day(_DATE.sub(" ", stamp, count=1))) is None:
            return math.nan
        if day is None:
            self._day += clock < self._last - _DAY / 2  # midnight has passed
        elif (readings := _readings(*day.groups())) != self._date:
            self._day = self._day_of(readings)
            self._date = readings
        self._last = clock
        return self._day * _DAY + clock

    def _day_of(self, readings: tuple[int, ...]) -> int:
        """01/02/26 can be read in three ways. The way that puts it soonest after the last wins."""
        if not self._date:
            return next(filter(None, readings), 0)
        steps = [new - old for old, new in zip(self._date, readings, strict=True) if old and new]
        return self._day + min(steps, key=lambda step: (step < 0, abs(step)), default=0)


class RecordTime:
    """The record's time: the file's own, carried on where that goes back or is missing.

    ``went_back`` counts the places where it went back.
    """

    def __init__(self) -> None:
        self.went_back = 0
        self._last = math.nan
        self._shift = self._step = 0.0

    def of_rows(self, own: Times, dates: bool) -> Times:
        """The test time of rows that have these times. ``dates`` count from the first row."""
        if math.isnan(self._last) and math.isfinite(own[0]) and (dates or own[0] > _YEAR):
            self._shift = -own[0]
        times = own + self._shift
        if not (np.diff(times, prepend=self._last) >= 0).all():
            return np.array([self._next(time) for time in own.tolist()])
        self._step = times[-1] - (times[-2] if len(times) > 1 else self._last)
        self._last = times[-1]
        return times

    def of_arrivals(self, count: int, seconds: float) -> Times:
        """The times of rows that have none, spread over the ``seconds`` since the last ones."""
        start = 0.0 if math.isnan(self._last) else self._last
        self._last = start + seconds
        return np.linspace(start, self._last, count + 1)[1:]

    def _next(self, own: float) -> float:
        time = own + self._shift
        if math.isnan(self._last):
            time = time if math.isfinite(time) else 0.0
        elif not math.isfinite(time):
            time = self._last + self._step
        elif not self._last <= time < self._last + _YEAR:
            self.went_back += 1
            time = self._last + self._step
            self._shift = time - own
        else:
            self._step = time - self._last
        self._last = time
        return time


def _restarting_time(table: Table) -> int | None:
    """A column that is named as time, although it runs backwards or has not yet advanced."""
    for index in table.numeric():
        column = table.columns[index]
        if measure_of(column.name, column.unit) == "time" and seconds_in(column.unit):
            return index
    return None


def _time_of_day(text: str) -> float | None:
    """Seconds since midnight. Two parts are hours and minutes, unless a fraction follows them."""
    if (found := _CLOCK.search(text)) is None:
        return None
    first, second, third, fraction = found.groups()
    part = float(f"0.{fraction or 0}")
    if third is None and fraction:
        return 60 * int(first) + int(second) + part
    hours = int(first)
    if half := _HALF_DAY.search(text):
        hours = hours % 12 + 12 * (half.group(half.lastindex or 0) in "pP後")
    return 3600 * hours + 60 * int(second) + int(third or 0) + part


@lru_cache(maxsize=4)
def _readings(*parts: str) -> tuple[int, ...]:
    """The day's number with the year first, the day first and the month first; 0 if impossible."""
    one, two, three = map(int, parts)
    numbers = []
    for year, month, number in ((one, two, three), (three, two, one), (three, one, two)):
        numbers.append(0)
        with suppress(ValueError):
            numbers[-1] = date(year if year > 99 else 2000 + year, month, number).toordinal()
    return tuple(numbers)
