"""Passes a followed file's rows on to the record and to the latest values."""

import math
from collections import deque
from itertools import pairwise, starmap
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from labapp.compiling import plain_unless_loaded
from labapp.control.engine_io import Input
from labapp.control.measuring import Measurement
from labapp.domain.rig import Device, Rig
from labapp.files.following.driver import follower_for
from labapp.files.following.follower import NewRows
from labapp.files.rig.devices import inputs_of
from labapp.station.devices.acquisition import Acquisition
from labapp.station.devices.aligner import Table
from labapp.station.devices.hardware import Hardware
from labapp.station.following.emulated_logger import EmulatedLogger
from labapp.station.following.file_reader import FileAnswer, FileReader, ThreadedFileReader
from labapp.station.following.row_recorder import RowRecorder
from labapp.station.recording.header import recorded_channels
from labapp.wording import Message

_AT_A_TIME = 5000  # rows in one control period
_PATIENCE = 5.0  # s for which a file may be away or locked, as while its logger replaces it


class _Rows(NamedTuple):
    time: Table
    values: NDArray[np.float32]
    raw: Table


class FileAcquisition(Acquisition):
    """Takes every row of a followed file, in place of the readings of devices.

    A file that gains no rows is no fault, since its logger may be slow or paused. ``row_age``
    tells the operator instead.
    """

    def __init__(
        self, rig: Rig, device: Device, hardware: Hardware, measurement: Measurement
    ) -> None:
        super().__init__(rig, hardware, measurement)
        settings = dict(device.settings)
        self._logger = None
        if hardware.virtual:
            self._logger = EmulatedLogger(rig, hardware.virtual)
            settings |= {"path": self._logger.path, "encoding": None}
        follower = follower_for(settings, inputs_of(rig, device.name))
        self._reader = (FileReader if hardware.virtual else ThreadedFileReader)(
            follower, device.poll
        )
        self._device, self._file = device, Path(str(device.settings["path"])).name
        self._columns = recorded_channels(rig)
        self._waiting: deque[_Rows] = deque()
        self._now = self._began = self._sound_at = 0.0
        self._row_at: float | None = None
        self._trouble: Message | None = None
        self._logged: set[str] = set()
        self._gaps = self._first_gap = 0
        self._in_gap = self._behind = False
        try:
            self._reader.open()
        except BaseException:
            self._close_logger()
            raise

    @property
    def row_age(self) -> float | None:
        """The seconds since the last row was written; None if there has been none."""
        return None if self._row_at is None else self._now - self._row_at

    @property
    def catching_up(self) -> bool:
        """Whether the file holds many rows that are not in the record yet."""
        return self._behind or sum(len(rows.time) for rows in self._waiting) > _AT_A_TIME

    def first_readings(self, seconds: float) -> float:
        """Return the time at once: no row is waited for."""
        self._now = self._began = self._sound_at = self._hardware.now
        return self._now

    def missing(self) -> Message | None:
        """Nothing: the file may get its first row at any later time."""
        return None

    def warnings(self) -> list[Message]:
        """What is wrong with the file now."""
        found, name = [], self._file
        if self._trouble and (self._row_at is None or self._now - self._sound_at > _PATIENCE):
            found.append(self._trouble)
        elif self._in_gap:
            found.append(Message("follow-gap", name=name))
        limit = self._device.settings.get("warn_after")
        silent = self._now - self._began if self.row_age is None else self.row_age
        if isinstance(limit, float) and silent > limit:
            found.append(Message("follow-silent", name=name, seconds=limit))
        return found

    def gather(self) -> list[Input]:
        """Record the next rows, and show the last of them to the guards."""
        self._now = self._hardware.now
        if self._logger:
            self._logger.advance(self._now)
        self._reader.serve(self._now)
        self._take_next()
        standing = {warning.code: warning for warning in self.warnings()}
        for code in sorted(standing.keys() - self._logged):
            # A failing gauge may give a gap in every other row.
            if code != "follow-gap":
                self._row_recorder.log_event("warning", standing[code])
        self._logged = set(standing)
        return []

    @plain_unless_loaded
    def finish(self) -> None:
        """Record all that the file holds now."""
        if self._logger:
            self._logger.stop()
        more = True
        while more:
            more = self._reader.read_rest()
            while self._waiting or self._reader.answers:
                self._take_next()
        if self._gaps:
            skipped = Message("rows-with-gaps", count=self._gaps, line=self._first_gap)
            self._row_recorder.log_event("warning", skipped)

    def close(self) -> None:
        """Stop reading."""
        self._reader.close()
        self._close_logger()

    @property
    def _row_recorder(self) -> RowRecorder:
        assert isinstance(self.recorder, RowRecorder)
        return self.recorder

    def _close_logger(self) -> None:
        if self._logger:
            self._logger.close()

    def _take_next(self) -> None:
        while self._reader.answers and not self._waiting:
            self._take_answer(self._reader.answers.popleft())
        if not self._waiting:
            return
        rows, frame = self._waiting.popleft(), self._measurement.frame
        self._row_recorder.add(*rows)
        self._measurement.take(self._device.name, self._now, rows.raw[-1].tolist())
        # A channel with a gap in this row must not show an earlier value.
        frame.values.update(zip(self._columns, rows.values[-1].tolist(), strict=True))

    def _take_answer(self, answer: FileAnswer) -> None:
        self._behind = answer.behind
        for level, message in answer.events:
            self._row_recorder.log_event(level, message)
        if answer.error is None:
            self._trouble, self._sound_at = None, self._now
        elif (cause := answer.error.faults[0].message).code == "file-missing":
            self._trouble = Message("follow-missing", path=self._device.settings["path"])
        else:
            self._trouble = Message("follow-unreadable", name=self._file, cause=cause)
        if answer.rows is not None:
            self._queue(answer.rows)

    def _queue(self, rows: NewRows) -> None:
        """Calibrate the rows, and leave out those with no deformation or force."""
        measured = [channel for channel in self._rig.channels if channel.device]
        with np.errstate(all="ignore"):
            pairs = zip(measured, rows.values.T, strict=True)
            channels: dict[str, Any] = {c.name: c.calibration(raw) for c, raw in pairs}
            self._measurement.derive(channels)
            values = np.column_stack([channels[name] for name in self._columns]).astype(np.float32)
        values[np.isinf(values)] = math.nan
        whole = np.isfinite(values[:, 0]) & np.isfinite(values[:, 1])
        if not (self._gaps or whole.all()):
            self._first_gap = int(rows.lines[~whole][0])
            self._row_recorder.log_event("warning", Message("follow-gaps", line=self._first_gap))
        self._gaps, self._in_gap = self._gaps + int((~whole).sum()), not whole[-1]
        if whole.any():
            self._row_at = self._now - (0.0 if self._logger else rows.age)
            time, values, raw = rows.time[whole], values[whole], rows.values[whole]
            for part in starmap(slice, pairwise(self._cuts(values))):
                self._waiting.append(_Rows(time[part], values[part], raw[part]))

    def _cuts(self, values: NDArray[np.float32]) -> list[int]:
        """Where to part the rows. The guards see only the last row of a part.

        So a part ends at each extreme of a channel, and a burst of rows can hide no peak.
        """
        rig, cuts = self._rig, {*range(0, len(values), _AT_A_TIME), len(values)}
        limited = {rig.deformation, rig.force, rig.stroke, rig.axial_force, *rig.limits}
        for name, column in zip(self._columns, values.T, strict=True):
            if name in limited and np.isfinite(column).any():
                cuts |= {int(np.nanargmin(column)) + 1, int(np.nanargmax(column)) + 1}
        return sorted(cuts)
