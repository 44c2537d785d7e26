"""Writes the record as the test goes, and feeds the analyser the very values that it stores."""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np

from labapp.analysis.analyzer import Analyzer, Result
from labapp.control.guards.freshness import stale_after
from labapp.control.measuring import Measurement
from labapp.domain.dataset import Dataset, Event, Level
from labapp.domain.rig import Rig
from labapp.domain.specimen import Specimen
from labapp.files.protocol.acceptance import recorded_acceptance, recorded_specimen
from labapp.files.record import blocks
from labapp.files.record.json_values import event_to_json
from labapp.files.record.tail_reader import RecordTail
from labapp.files.record.wide_blocks import RawReadings, wide_block
from labapp.files.record.writer import RecordWriter
from labapp.station.devices.aligner import Aligner, DeviceReadings, Rows, Table
from labapp.station.launch import Launch
from labapp.station.recording.header import new_header, recorded_channels, true_channels
from labapp.wording import Message

_BATCH = 0.239  # s of test time between two blocks
_LONGEST_BLOCK = 0.5
_WIDE_FROM = 8  # columns that follow from raw readings; with fewer, quick reading counts for more


class Recorder:
    """Writes a test's samples and events, and keeps the test's clock.

    The test's clock, samples and events. ``time`` stands at its last value until ``begin``.
    """

    def __init__(
        self, launch: Launch, rig: Rig, specimen: Specimen | None, measurement: Measurement
    ) -> None:
        self.path = Path(launch.record)
        self.time = 0.0
        self.origin: float | None = None
        self.samples = 0
        self.last_readings: dict[str, float] = {}
        """A resumed record's last row in which the channels that steer all had a value."""
        self.ended_standing = False
        self.tail = RecordTail(self.path)
        self.streams: dict[str, DeviceReadings] = {}
        for channel in rig.channels:
            if channel.device and not rig.is_scanned(channel.name):
                names = [c.name for c in rig.channels if c.device == channel.device]
                bridge = stale_after(rig.device(channel.device), rig.period)
                self.streams.setdefault(channel.device, DeviceReadings(names, bridge))
        self.truth = DeviceReadings(true_channels(rig), 1.0) if rig.simulated else None
        self._rig, self._measurement = rig, measurement
        gauges = {gauge.name for gauge in rig.measured(rig.deformation)}
        guarded = [pair for pair in rig.pairs() if launch.plan and gauges.issuperset(pair)]
        self._guarded_pairs = [both for pair in guarded for both in combinations(pair, 2)]
        self._following = _following_columns(rig)
        self._calibrations = {channel.name: channel.calibration for channel in rig.channels}
        self._aligner: Aligner | None = None
        self._due = 0.0
        self._simulator: Callable[[], Sequence[float]] = tuple
        header = new_header(launch, rig)
        specimen = specimen and recorded_specimen(specimen, header)
        acceptance = recorded_acceptance(header)
        self.analyzer = Analyzer(specimen, header.gate, header.load_drop, acceptance=acceptance)
        if launch.resume:
            self._read_back()
            self.writer = RecordWriter.reopen(self.path)
        else:
            self.writer = RecordWriter.create(self.path, header)

    def begin(self, now: float, simulator: Callable[[], Sequence[float]] | None) -> None:
        """Start the test's clock and its samples, from the readings as they stand."""
        interval, values = self._rig.sample_interval, self._measurement.frame.values
        first = round(self.time / interval) + 1 if self.samples else 0
        self.time = first * interval
        self.origin, self._due = now - self.time, self.time + _BATCH
        for stream in self.streams.values():
            stream.add(self.time, [values[name] for name in stream.names])
        streams = [*self.streams.values(), *filter(None, [self.truth])]
        channels = recorded_channels(self._rig)
        scanned = self.streams[self._rig.stepwise.logger] if self._rig.stepwise else None
        self._aligner = Aligner(streams, channels, self._derive, interval, first, scanned)
        self._simulator = simulator or tuple

    def advance(self, now: float, at_once: bool = False) -> bool:
        """Write the samples that are ready, if it is time. True if there were any."""
        if self.origin is None or self._aligner is None:
            return False
        self.time = now - self.origin
        if self.time < self._due and not at_once:
            return False
        self._due, before = self.time + _BATCH, self.samples
        while rows := self._aligner.rows(self.time, _LONGEST_BLOCK):
            self.writer.append(self._block(rows))
            self.analyzer.feed(rows.values[:, 0].copy(), rows.values[:, 1].copy())
            self.samples += len(rows.time)
        for sample, level, message in self.analyzer.take_events():
            self.log_event(level, message, sample)
        return self.samples > before

    def result(self) -> Result:
        """The analysis for the verdict."""
        return self.analyzer.result(judge_end=False)

    def log_event(self, level: Level, message: Message, sample: int | None = None) -> None:
        """Record an event, stamped with where the test stands."""
        values = self._measurement.frame.values
        event = Event(
            time=round(self.time, 4),
            sample=max(self.samples - 1, 0) if sample is None else sample,
            level=level,
            message=message,
            cycle=self.analyzer.progress().cycle if self.samples else 0,
            deformation=values[self._rig.deformation],
            force=values[self._rig.force],
            when=datetime.now().astimezone().isoformat(timespec="seconds"),
        )
        self.write(blocks.EVENT, event_to_json(event))

    def write(self, kind: int, content: Mapping[str, Any]) -> None:
        """Record a block of JSON."""
        self.writer.append(blocks.json_block(kind, content))

    def _block(self, rows: Rows) -> bytes:
        streams, simulator = self.streams.values(), self._simulator()
        taken = [stream.take_raw(rows.time) for stream in streams]
        if len(self._following) >= _WIDE_FROM:
            sources = [self._source(s, *raw) for s, raw in zip(streams, taken, strict=True)]
            if block := wide_block(self.samples, rows.time, rows.values, sources, simulator):
                return block
        raw = [readings[repeated:] for readings, repeated in taken]
        return blocks.samples_block(self.samples, rows.time, rows.values, raw, simulator)

    def _source(self, stream: DeviceReadings, readings: Table, repeated: int) -> RawReadings:
        zeros, calibrations = self._measurement.zeros, self._calibrations
        lines = [
            [calibrations[name].slope for name in stream.names],
            [calibrations[name].offset - zeros[name] for name in stream.names],
        ]
        columns = [self._following.get(name, 0) for name in stream.names]
        return RawReadings(readings, repeated, columns, np.array(lines))

    def _derive(self, channels: dict[str, Any]) -> None:
        """A pair far beyond what its guard allows gives no deformation: one has come off.

        Its wild readings would else count as damage. Each gauge's own column keeps them.
        """
        self._measurement.derive(channels)
        for one, other in self._guarded_pairs:
            apart = np.abs(channels[one] - channels[other]) - 2 * self._rig.parting
            if apart.max() > 0:
                reach = np.minimum(np.abs(channels[one]), np.abs(channels[other]))
                if (apart > 0.01 * reach).any():  # the whole block, for it fell a moment earlier
                    channels[self._rig.deformation] = np.full(len(apart), np.nan)

    def _read_back(self) -> None:
        """Bring the analyser to where the record ends, a piece at a time."""
        first = True
        while (piece := self.tail.read_new()) is not None:
            if first:
                self.analyzer, first = Analyzer.for_dataset(piece), False
            if piece.time is not None and piece.force is not None and len(piece.time):
                self.analyzer.feed(piece.deformation, piece.force)
                self.samples += len(piece.time)
                self.time = float(piece.time[-1])
                self._keep_last_readings(piece)
            if not self.tail.behind:
                self.ended_standing &= piece.verdict is not None
                break
        self.analyzer.take_events()

    def _keep_last_readings(self, piece: Dataset) -> None:
        rig, stored = self._rig, (piece.deformation_column, piece.force_column, *piece.others)
        columns = {
            name: column.values
            for name, column in zip(recorded_channels(rig), stored, strict=False)
            if column is not None
        }
        steering = filter(None, [rig.deformation, rig.control, rig.force, rig.stroke])
        sound = np.flatnonzero(np.isfinite([columns[name] for name in steering]).all(axis=0))
        if len(sound):
            self.last_readings = {name: float(rows[sound[-1]]) for name, rows in columns.items()}
        self.ended_standing = len(sound) > 0 and sound[-1] == len(piece.deformation) - 1


def _following_columns(rig: Rig) -> dict[str, int]:
    """The column of each channel that a straight line makes of a raw reading.

    Deformation, force and stroke are left out: they are always stored as they are.
    """
    vital = {rig.deformation, rig.force, rig.stroke}
    straight = {c.name for c in rig.channels if c.device and not c.calibration.table} - vital
    return {name: n for n, name in enumerate(recorded_channels(rig)) if name in straight}
