"""Records a followed file's rows as they are: one sample for each, at the file's own time."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from labapp.analysis.analyzer import Result, analyze
from labapp.compiling import plain_unless_loaded
from labapp.control.measuring import Measurement
from labapp.domain.dataset import DOUBTS_OF_ROWS, Level
from labapp.domain.rig import Rig
from labapp.domain.specimen import Specimen
from labapp.files.record import blocks
from labapp.station.devices.aligner import Table
from labapp.station.launch import Launch
from labapp.station.recording.recorder import Recorder
from labapp.wording import Message

_BLOCK = 500  # rows at most, which a damaged block would cost


class RowRecorder(Recorder):
    """A recorder whose test time is that of the last row. Nothing is interpolated."""

    def __init__(
        self, launch: Launch, rig: Rig, specimen: Specimen | None, measurement: Measurement
    ) -> None:
        super().__init__(launch, rig, specimen, measurement)
        self._signals = bytearray()  # deformation and force of every sample, for the verdict
        self._advanced_at = 0
        self._doubts: dict[str, Message] = {}
        self.truth = None

    def begin(self, now: float, simulator: Callable[[], Sequence[float]] | None) -> None:
        """Note when the monitoring began."""
        self.origin = now

    def add(self, time: Table, values: NDArray[np.float32], raw: Table) -> None:
        """Store rows, with a value for each of the record's columns and for each input."""
        for start in range(0, len(time), _BLOCK):
            part = slice(start, start + _BLOCK)
            readings = [np.column_stack([time[part], raw[part]])]
            first = self.samples + start
            self.writer.append(blocks.samples_block(first, time[part], values[part], readings, ()))
        self._signals += values[:, :2].tobytes()
        self.analyzer.feed(values[:, 0].copy(), values[:, 1].copy())
        self.samples, self.time = self.samples + len(time), float(time[-1])

    def log_event(self, level: Level, message: Message, sample: int | None = None) -> None:
        """Record an event. One that bears on the results is kept for their warnings."""
        super().log_event(level, message, sample)
        if message.code in DOUBTS_OF_ROWS:
            self._doubts[str(message)] = message

    def advance(self, now: float, at_once: bool = False) -> bool:
        """Log what the analyser found in the rows since the last call. True if there were any."""
        for sample, level, message in self.analyzer.take_events():
            self.log_event(level, message, sample)
        before, self._advanced_at = self._advanced_at, self.samples
        return self.samples > before

    @plain_unless_loaded
    def result(self) -> Result:
        """The analysis of all rows as a finished file, whose gate is estimated from the whole."""
        deformation, force = np.frombuffer(self._signals, np.float32).reshape(-1, 2).T.copy()
        live = self.analyzer
        result = analyze(
            deformation,
            force,
            live.specimen,
            self._rig.gate,
            live.load_drop,
            acceptance=live.acceptance,
        )
        return replace(result, warnings=(*self._doubts.values(), *result.warnings))
