"""Passes the devices' readings on to the latest values, the record and the scans."""

import math
import time

from labapp.control.engine_io import Input, StationFault
from labapp.control.measuring import Measurement, ReadBack, read_back_key
from labapp.domain.rig import Rig
from labapp.station.devices.device_handles import Answer
from labapp.station.devices.hardware import Hardware
from labapp.station.devices.scanner import Scanner
from labapp.station.devices.step_logger import StepLogger
from labapp.station.recording.recorder import Recorder
from labapp.wording import Message

_FIRST_READING = 5.0  # s that a device may take to give one


class Acquisition:
    """Collects the readings of every device, once in each control period.

    ``recorder`` and ``scanner`` are set once the rig has proved that it answers.
    """

    def __init__(self, rig: Rig, hardware: Hardware, measurement: Measurement) -> None:
        self.recorder: Recorder | None = None
        self.scanner: Scanner | None = None
        self._rig, self._hardware, self._measurement = rig, hardware, measurement
        self._names = {
            device.name: [channel.name for channel in rig.channels if channel.device == device.name]
            for device in rig.devices
        }
        self._troubled: set[str] = set()
        frame, stepwise = measurement.frame, rig.stepwise
        self.step_logger = StepLogger(rig, stepwise, hardware, frame) if stepwise else None

    def first_readings(self, seconds: float) -> float:
        """Read for a while, and until every vital channel has a value. Returns the time."""
        began = now = self._hardware.tick()
        while now - began < seconds:
            now = self._read_a_period()
        if self.step_logger:
            self.step_logger.ask()
        while self.step_logger and self.step_logger.is_awaited:
            now = self._read_a_period()
        while self.missing() and now - began < _FIRST_READING:
            now = self._read_a_period()
        return now

    def missing(self) -> Message | None:
        """Why a channel that the test relies on has never had a value."""
        frame = self._measurement.frame
        for channel in self._rig.channels:
            if (
                channel.device
                and channel.kind != "record"
                and math.isnan(frame.values[channel.name])
                and not self._rig.is_scanned(channel.name)
            ):
                return frame.faults.get(channel.name) or Message(
                    "device-late", device=channel.device
                )
        return None

    def implausible(self) -> Message | None:
        """The cause, if a stroke is so far outside its limits that it must be misread."""
        rig = self._rig
        limit_keys = {jack.stroke: "stroke" for jack in rig.actuators if jack.stroke}
        if rig.axial_actuator:
            limit_keys[rig.axial_actuator.stroke] = rig.axial_actuator.stroke
        for name, key in limit_keys.items():
            value, limit = self._measurement.frame.values[name], rig.limits.get(key)
            if limit and max(limit.low - value, value - limit.high) > 10 * (limit.high - limit.low):
                return Message("stroke-implausible", channel=name, value=value)
        return None

    def gather(self) -> list[Input]:
        """Take the readings since the last step. Returns the inputs for the engine."""
        news: list[Input] = []
        self._hardware.handshake.read(self._measurement.frame)
        if self.step_logger:
            self.step_logger.gather(self._take)
        for port in self._hardware.ports:
            device = port.device
            while port.answers and not (self.step_logger and self.step_logger.port is port):
                answer = port.answers.popleft()
                if not device.scanned:
                    self._take(device.name, answer)
                elif self.scanner:
                    news += self.scanner.take(device.name, answer)
            while port.read_backs:
                if isinstance(read := port.read_backs.popleft(), ReadBack):
                    self._measurement.take_read_back(device.name, read)
                else:
                    self._measurement.frame.faults[read_back_key(device.name)] = read
            if port.output_error is not None and self.recorder is not None:
                news.append(StationFault(port.output_error))
                port.output_error = None
        news += self.scanner.give_up() if self.scanner else []
        self._measurement.derive(self._measurement.frame.values, keep_scanned=True)
        return news

    def _read_a_period(self) -> float:
        if self._hardware.virtual is None:
            time.sleep(self._rig.period)
        now = self._hardware.tick()
        self.gather()
        return now

    def _take(self, device: str, answer: Answer) -> None:
        names, faults, recorder = self._names[device], self._measurement.frame.faults, self.recorder
        if answer.error is not None:
            faults.update(dict.fromkeys(names, answer.error))
            self._troubled.add(device)
            if not names and recorder:  # a trigger has no channel to go stale
                recorder.log_event("warning", answer.error)
        if answer.values is None:
            return
        if device in self._troubled:
            self._troubled.remove(device)
            for name in names:
                faults.pop(name, None)
        if answer.faults:
            faults.update({names[at]: fault for at, fault in answer.faults.items()})
            self._troubled.add(device)
        values = self._measurement.take(device, answer.stamp, answer.values)
        if recorder is not None and recorder.origin is not None:
            recorder.streams[device].add(answer.stamp - recorder.origin, values, answer.values)
