"""Gives a rig's channels the calibrations of the sensors that they name in the lab's library."""

import difflib
from dataclasses import replace

from labapp.domain.input_errors import InputError, InputProblem
from labapp.domain.rig import Channel
from labapp.files.sensors.library import Entry, SensorLibrary
from labapp.files.yaml.edit import inline
from labapp.files.yaml.values import FORMAT, Document, Section, Value
from labapp.wording import Message

FROM_LIBRARY = ("slope", "offset", "points", "serial", "calibrated")
"""The keys that a channel with a ``sensor`` may not have."""


class RigSensors:
    """The library that a rig file names, and the sensors that its channels take from it.

    With ``kept``, an earlier ``excerpt``, no file is opened.
    """

    def __init__(self, named: Value, kept: str = "") -> None:
        self.library: SensorLibrary | None = None
        self._named = named
        self._used: dict[str, Entry] = {}
        self._channels: dict[str, str] = {}
        if (name := named.text()) is None:
            return
        try:
            if kept:
                self.library = SensorLibrary(Document(kept, named.document.file))
            else:  # a path that was typed on Windows works everywhere
                self.library = SensorLibrary.read(named.document.folder / name.replace("\\", "/"))
        except InputError as error:
            for problem in error.faults:
                named.refuse(Message("library-unusable", **_account(problem)))

    def excerpt(self) -> str:
        """A library of only the sensors in use, for a record. It is empty if none is named."""
        if self.library is None:
            return ""
        lines = "".join(f"  {inline(e.serial)}: {inline(e.written)}\n" for e in self._used.values())
        return f"type: sensors\nformat: {FORMAT}\nsensors:\n{lines}"

    def calibrated(self, channel: Channel, keys: Section) -> Channel:
        """The channel with the calibration of its sensor, or unchanged if it names none."""
        gain = keys["gain"].number(positive=True) or 1.0
        if (serial := keys["sensor"].text()) is None:
            if keys["gain"] and not keys["sensor"]:
                keys["gain"].refuse(Message("gain-without-sensor"))
            return channel
        for key in (key for key in FROM_LIBRARY if keys[key]):
            keys[key].refuse(Message("sensor-and-own-key", key=key))
        if (entry := self._entry(keys["sensor"], serial)) is None or entry.sensor is None:
            return channel
        sensor = entry.sensor
        if channel.unit and sensor.unit.replace("μ", "µ") != channel.unit.replace("μ", "µ"):
            units = {"unit": sensor.unit, "own": channel.unit}
            keys["sensor"].refuse(Message("sensor-other-unit", serial=serial, **units))
        other = self._channels.setdefault(sensor.serial, channel.name)
        if other != channel.name and sensor.kind != "strain-gauge":  # a lot shares its factor
            keys["sensor"].refuse(Message("sensor-twice", serial=serial, channel=other))
        self._used[sensor.serial] = entry
        sign = -1.0 if channel.calibration.slope < 0 else 1.0
        return replace(
            channel,
            calibration=sensor.calibration.through(gain, sign),
            serial=sensor.serial,
            calibrated=sensor.calibrated.isoformat() if sensor.calibrated else "",
            sensor=sensor,
        )

    def _entry(self, value: Value, serial: str) -> Entry | None:
        if self.library is None:
            if not self._named:
                value.refuse(Message("sensor-without-library"))
            return None
        entry, serials = self.library.entry(serial), self.library.serials
        if entry is None:
            # A spreadsheet turns 00123 into 123, and 1.10 into 1.1.
            alike = [known for known in serials if known.strip("0") == serial.strip("0")]
            nearest = alike[:1] or difflib.get_close_matches(serial[:60], serials, n=1)
            named = {"serial": serial, "file": self.library.file}
            misspelt = Message("sensor-misspelt", **named, nearest=nearest)
            value.refuse(misspelt if nearest else Message("sensor-unknown", **named))
        for problem in entry.problems if entry else ():
            value.refuse(Message("sensor-unusable", serial=serial, **_account(problem)))
        return entry


def _account(problem: InputProblem) -> dict[str, object]:
    return {"place": str(problem.place), "cause": problem.message}
