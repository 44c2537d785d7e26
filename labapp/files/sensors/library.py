"""Reads a sensor library. A fault in one sensor does not keep the others from being used."""

import unicodedata
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from labapp.domain.calibration import Sensor, ShuntCheck
from labapp.domain.input_errors import InputError, InputProblem, Place
from labapp.domain.quantities import RATIO
from labapp.files.rig.channels import in_unit, inside_unit, read_calibration
from labapp.files.sensors.dates import parse_date
from labapp.files.sensors.keys import KINDS, LIBRARY, SENSOR, SHUNT_CHECK
from labapp.files.yaml.tree import plain
from labapp.files.yaml.values import Document, Value
from labapp.wording import Message

MOST_SENSORS = 10_000


@dataclass(frozen=True)
class Entry:
    """One sensor of a library, with its serial number and keys as they are ``written``.

    ``sensor`` is None if the entry has ``problems``.
    """

    serial: str
    written: Any
    place: Place
    sensor: Sensor | None
    problems: tuple[InputProblem, ...]


def serial_key(typed: str) -> str:
    """A serial number as it is compared. It stays text, but full-width signs count as plain."""
    return unicodedata.normalize("NFKC", typed).translate(str.maketrans("‐−–", "---")).strip()


class SensorLibrary:
    """The sensors of a library file. Raises ``InputError`` if the file as a whole is at fault."""

    def __init__(self, document: Document) -> None:
        self.file = document.file
        self._document = document
        listed = document.root.top_section("sensors", LIBRARY)["sensors"]
        empty = listed.node is not None and listed.node.value == ""
        self._values: dict[str, Value] = {}
        for typed, value in ({} if empty else listed.entries()).items():
            if (first := self._values.setdefault(serial_key(typed), value)) is not value:
                value.refuse(Message("key-twice", key=typed, first=first.place.line))
        if len(self._values) > MOST_SENSORS:
            listed.refuse(Message("too-many-sensors", most=MOST_SENSORS))
        document.finish()

    @staticmethod
    def read(path: Path) -> "SensorLibrary":
        """Read the library in a file."""
        return SensorLibrary(Document.read(path))

    @property
    def serials(self) -> list[str]:
        """The serial numbers, in the order of the file."""
        return list(self._values)

    def entry(self, serial: str) -> Entry | None:
        """Read the sensor with this serial number; None if the library has none."""
        if (value := self._values.get(serial_key(serial))) is None:
            return None
        self._document.problems = []
        sensor = _sensor(value)
        problems = tuple(dict.fromkeys(self._document.problems))
        usable = None if problems else sensor
        return Entry(value.key, plain(value.node), value.place, usable, problems)

    def entries(self) -> list[Entry]:
        """Read every sensor."""
        return [entry for serial in self._values if (entry := self.entry(serial))]


def check_library(path: Path) -> list[Entry]:
    """Read every sensor of a library file, and raise ``InputError`` with all their problems."""
    entries = SensorLibrary.read(path).entries()
    if problems := [problem for entry in entries for problem in entry.problems]:
        raise InputError(*problems)
    return entries


def _sensor(value: Value) -> Sensor:
    keys = value.section(SENSOR)
    unit, size = inside_unit(keys["unit"].text() or "")
    if value.is_mapping and not (keys["slope"] or keys["points"]):
        value.refuse(Message("sensor-uncalibrated"))
    calibrated, due = keys["calibrated"].parsed(parse_date), keys["due"].parsed(parse_date)
    if calibrated and due and due <= calibrated:
        dates = {"due": due.isoformat(), "calibrated": calibrated.isoformat()}
        keys["due"].refuse(Message("sensor-due-early", **dates))
    shunt = in_unit(unit)(keys["shunt"]) if unit else None
    if shunt == 0:
        keys["shunt"].refuse(Message("shunt-value-zero"))
    checks = [_shunt_check(item, unit) for item in keys["shunt_checks"].items() if unit]
    return Sensor(
        serial=serial_key(value.key),
        unit=unit,
        calibration=read_calibration(keys, size),
        kind=keys["kind"].choice(list(KINDS)) or "other",
        model=keys["model"].text() or "",
        calibrated=calibrated,
        due=due,
        certificate=keys["certificate"].text() or "",
        shunt=abs(shunt) if shunt else None,
        shunt_tolerance=_tolerance(keys["shunt_tolerance"]) or Sensor.shunt_tolerance,
        shunt_checks=tuple(sorted(filter(None, checks), key=lambda check: check.day)),
    )


def _tolerance(value: Value) -> float | None:
    return value.within("0.001 %", "10 %", RATIO)


def _shunt_check(value: Value, unit: str) -> ShuntCheck | None:
    keys, read = value.section(SHUNT_CHECK), in_unit(unit)
    day, result = keys["date"].parsed(parse_date), keys["result"].choice(["passed", "failed"])
    reading, expected = read(keys["reading"]), read(keys["expected"])
    tolerance = _tolerance(keys["tolerance"]) or Sensor.shunt_tolerance
    zero_shift = read(keys["zero_shift"]) or 0.0
    if expected == 0:
        keys["expected"].refuse(Message("shunt-value-zero"))
    if day is None or reading is None or not expected:
        return None
    return ShuntCheck(day, result == "passed", abs(reading), abs(expected), tolerance, zero_shift)
