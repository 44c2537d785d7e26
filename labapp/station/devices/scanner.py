"""Scans of slow loggers: numbered rows, never interpolated."""

import math
from collections.abc import Sequence

import numpy as np

from labapp.control.engine_io import Input, ScanFinished, StationFault
from labapp.control.guards.freshness import stale_after
from labapp.control.measuring import Measurement
from labapp.domain.dataset import Mark, Scan, dead_gauge
from labapp.domain.rig import Channel, Device, Rig
from labapp.files.record import blocks
from labapp.files.record.json_values import finite
from labapp.station.devices.device_handles import Answer, DeviceHandle
from labapp.station.recording.recorder import Recorder
from labapp.wording import Message

_MARKS: dict[str, Mark] = {
    "simulated-input-open": "open",
    "device-out-of-range": "over-range",
    "device-gsv-overloaded": "over-range",
}
_USUAL_TIMEOUT = 15.0  # s, of a driver that has no such setting
_SAME_PLACE = 0.05  # mm within which the specimen stands where it stood


def _timeout(device: Device, otherwise: float) -> float:
    timeout = device.settings.get("timeout")
    return timeout if isinstance(timeout, int | float) else otherwise


def longest_scan(device: Device) -> float:
    """The seconds after which a scan is given up: its driver may close, open and then read."""
    return 3 * _timeout(device, _USUAL_TIMEOUT) + device.latency


class Scanner:
    """Scans all slow loggers, one scan at a time, and keeps the last scan in the reading frame.

    The first scan is the channels' zero. A gauge that it missed takes its zero from a later scan
    at the same deformation and under less than ``quiet_force``, and has no value until then.
    """

    def __init__(
        self,
        rig: Rig,
        ports: Sequence[DeviceHandle],
        measurement: Measurement,
        recorder: Recorder,
        quiet_force: float,
    ) -> None:
        self.ports = [port for port in ports if port.device.scanned]
        self.count = 0
        self._rig, self._measurement, self._recorder = rig, measurement, recorder
        self._channels = [channel for channel in rig.channels if rig.is_scanned(channel.name)]
        self.guards = any(channel.kind != "record" for channel in self._channels)
        """Whether the test relies on the scans, so that a resumed test must begin with one."""
        self._ages = {
            channel.name: stale_after(rig.device(channel.device), rig.period)
            for channel in rig.channels
            if channel.device and not rig.is_scanned(channel.name)
        }
        self._near_start = {rig.deformation: _SAME_PLACE, rig.force: quiet_force}
        self._near_start |= {rig.axial_force: quiet_force} if rig.axial_force else {}
        self._start: dict[str, float] = {}
        self._waiting: dict[str, float] = {}  # each device's deadline, in test time
        self._overdue: set[str] = set()  # devices whose next answer belongs to an earlier scan
        self._values: dict[str, float] = {}
        self._raw: dict[str, float] = {}
        self._marks: dict[str, Mark] = {}
        self._begun = (0.0, 0, 0.0, 0.0)
        self._zeroing = False

    def ask(self) -> None:
        """Start a scan, unless one is under way. Formulas use the other channels as of now."""
        if self._waiting:
            self._recorder.log_event("warning", Message("scan-skipped"))
            return
        recorder, frame = self._recorder, self._measurement.frame
        place = frame.values[self._rig.deformation], frame.values[self._rig.force]
        self._begun = (round(recorder.time, 4), max(recorder.samples - 1, 0), *place)
        if self.count == 0:
            self._start = dict(frame.values)
            self._measurement.without_zero = {c.name for c in self._channels if c.device and c.zero}
        self._zeroing = self.count == 0 or all(
            abs(frame.values[name] - self._start.get(name, math.nan)) <= band
            for name, band in self._near_start.items()
        )
        now = (recorder.origin or 0.0) + recorder.time
        stale = [name for name, age in self._ages.items() if now - frame.stamps[name] > age]
        self._values = frame.values | dict.fromkeys(stale, math.nan)
        self._raw, self._marks = {}, {}
        for port in self.ports:
            overdue = port.device.name in self._overdue
            wait = -math.inf if overdue else longest_scan(port.device)
            self._waiting[port.device.name] = recorder.time + wait
            if not overdue:
                port.scan()

    def take(self, device: str, answer: Answer) -> list[Input]:
        """Take a scanned device's answer. If that completes the scan, returns what it means."""
        if device in self._overdue:
            self._overdue.remove(device)
            return []
        if device not in self._waiting:
            return []
        if answer.values is not None and self._is_of_another_place(device):
            answer = Answer(0.0, None, None, Message("scan-too-late", device=device))
        return self._complete(device, answer)

    def give_up(self) -> list[Input]:
        """Stop waiting for each device that has neither answered nor failed in time."""
        news: list[Input] = []
        for device in [name for name, due in self._waiting.items() if self._recorder.time > due]:
            self._overdue.add(device)
            error = Message("scan-unanswered", device=device)
            news += self._complete(device, Answer(0.0, None, None, error))
        return news

    def _is_of_another_place(self, device: str) -> bool:
        """After a time-out, a driver first lets late replies pass, and only then scans."""
        asked_at, _, deformation, _ = self._begun
        moved = abs(self._measurement.frame.values[self._rig.deformation] - deformation)
        waited = self._recorder.time - asked_at
        return moved > _SAME_PLACE and waited > 2 * _timeout(self._rig.device(device), math.inf)

    def _complete(self, device: str, answer: Answer) -> list[Input]:
        del self._waiting[device]
        channels = [channel for channel in self._channels if channel.device == device]
        news: list[Input] = []
        if answer.values is None:
            self._recorder.log_event("warning", Message("scan-failed", cause=answer.error))
            self._marks |= {channel.name: "no-answer" for channel in channels}
            if self.count == 0 and any(channel.zero for channel in channels):
                news.append(StationFault(Message("scan-zero-failed", device=device)))
        else:
            self._read(device, channels, answer.values, answer)
        if not self._waiting:
            self._record()
            news.append(ScanFinished())
        return news

    def _read(
        self, device: str, channels: list[Channel], raw: Sequence[float], answer: Answer
    ) -> None:
        measurement, faults, zeros = self._measurement, answer.faults or {}, {}
        taken = measurement.take(device, answer.stamp, raw)
        for at, (channel, value) in enumerate(zip(channels, taken, strict=True)):
            name = channel.name
            self._raw[name], self._values[name] = raw[at], value
            low, high = channel.travel or (-math.inf, math.inf)
            if not math.isfinite(raw[at]):
                code = faults[at].code if at in faults else ""
                self._marks[name] = _MARKS.get(code, "no-value")
            elif not (math.isfinite(value) and low <= measurement.frame.unzeroed[name] <= high):
                self._marks[name] = "over-range"
            elif name in measurement.without_zero and self._zeroing:
                zeros[name], self._values[name] = measurement.frame.unzeroed[name], 0.0
            elif name in measurement.without_zero:
                self._marks[name] = "no-zero"
        if zeros:
            measurement.set_zeros(zeros)
            measurement.without_zero -= zeros.keys()
        # No limit may judge a dead gauge's number while another logger is still awaited.
        dead = [*self._marks, *measurement.dropped_scanned]
        measurement.frame.values |= dict.fromkeys(dead, math.nan)

    def _record(self) -> None:
        frame, values, marks = self._measurement.frame, self._values, self._marks
        marks |= dict.fromkeys(self._measurement.dropped_scanned, "dropped")
        self._warn_of_dead()
        values |= dict.fromkeys(marks, math.nan)
        with np.errstate(all="ignore"):
            self._measurement.derive(values)
        for channel in self._channels:  # a formula comes after its inputs, and takes their mark
            if channel.formula:
                inherited = [marks[used] for used in channel.formula.names if used in marks]
                if inherited or not math.isfinite(values[channel.name]):
                    marks[channel.name] = inherited[0] if inherited else "no-value"
        scanned = {c.name: math.nan if c.name in marks else values[c.name] for c in self._channels}
        frame.values |= scanned
        frame.marks = marks
        self.count += 1
        stored = {name: finite(float(value)) for name, value in scanned.items()}
        raw = {name: number for name, number in self._raw.items() if math.isfinite(number)}
        scan = Scan(self.count, *self._begun, stored, marks)
        self._recorder.write(blocks.SCAN, {**vars(scan), "raw": raw})

    def _warn_of_dead(self) -> None:
        """Log each gauge that had a value in the last scan, and has none in this one."""
        before = self._measurement.frame.marks
        dead = [
            name
            for name, mark in self._marks.items()
            if mark not in ("no-answer", "dropped") and before.get(name, "no-answer") == "no-answer"
        ]
        if dead:
            channels = [dead_gauge(name, self._marks[name]) for name in dead]
            self._recorder.log_event("warning", Message("scan-channels-bad", channels=channels))
