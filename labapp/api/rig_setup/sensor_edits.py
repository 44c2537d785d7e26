"""Changes a sensor library's file.

Several PCs may share that file. So each change reads it anew, checks the sensors that it touches,
and writes it at once. A change that is refused raises ``InputError``, and writes nothing.
"""

import csv
import io
import textwrap
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from labapp.api.rig_setup.typed import with_unit
from labapp.domain.calibration import Sensor, ShuntCheck
from labapp.domain.input_errors import InputError, InputProblem, Place, refusal
from labapp.domain.quantities import normalised
from labapp.files.file_io import read_text, write_text
from labapp.files.sensors.keys import KINDS, SENSOR
from labapp.files.sensors.library import Entry, SensorLibrary, serial_key
from labapp.files.yaml import edit
from labapp.files.yaml.tree import LARGEST_FILE, compose, plain
from labapp.files.yaml.values import FORMAT, Document
from labapp.wording import N_, Message, _

TYPED_KEYS = tuple(key for key in SENSOR if key.title)
_TITLES = {"serial": N_("Serial number")} | {key.name: key.title for key in TYPED_KEYS}
_LONGEST_SERIAL = 60

Cells = Mapping[str, str]
"""What was typed under some keys of a sensor. An empty text removes its key."""


def create_library(path: Path) -> None:
    """Write an empty library. An existing file is never replaced."""
    if path.exists():
        raise refusal(Message("library-exists"), Place(str(path)))
    write_text(path, f"type: sensors\nformat: {FORMAT}\n")


def cells_of(entry: Entry) -> dict[str, str]:
    """The text of each key that a sensor has, as a form shows it."""
    written = entry.written if isinstance(entry.written, dict) else {}
    return {k: v if isinstance(v, str) else edit.inline(v) for k, v in written.items()}


def save_sensor(path: Path, old_serial: str | None, serial: str, cells: Cells) -> None:
    """Change the sensor that had ``old_serial``, or with None, add one."""
    text, library = _read(path)
    old = None if old_serial is None else _entry(library, old_serial)
    other, serial = library.entry(serial), _checked(serial)
    if other is not None and (old is None or other.serial != old.serial):
        raise refusal(Message("serial-taken", serial=serial))
    if old is None:
        text = _with_new(text, {serial: cells})
    else:
        text = _with_changes(text, old, cells)
        if serial != serial_key(old.serial):
            text = edit.rename(text, ("sensors", old.serial), serial)
    _write(path, text, [serial])


def remove_sensor(path: Path, serial: str) -> None:
    """Remove a sensor, with its shunt checks."""
    text, library = _read(path)
    _write(path, edit.remove(text, ("sensors", _entry(library, serial).serial)), [])


def paste_sensors(path: Path, pasted: str) -> None:
    """Add or update the sensors in tab-separated rows under a row of titles."""
    (text, library), rows, new = _read(path), _pasted_rows(pasted), {}
    before = text
    for serial, cells in rows.items():
        if (known := library.entry(serial)) is None:
            new[serial] = cells
        else:
            text = _with_changes(text, known, cells)
    text = _with_new(text, new) if new else text
    if read_text(path, LARGEST_FILE) != before:  # many changes take seconds
        raise refusal(Message("library-changed"), Place(str(path)))
    _write(path, text, rows)


def keep_shunt_check(path: Path, sensor: Sensor, check: ShuntCheck, rig: str, channel: str) -> None:
    """Add a shunt check to those of a sensor."""
    text, library = _read(path)
    route = ("sensors", _entry(library, sensor.serial).serial, "shunt_checks")
    sizes = {"reading": check.reading, "expected": check.expected, "zero_shift": check.zero_shift}
    keys = {
        "date": check.day.isoformat(),
        "result": "passed" if check.passed else "failed",
        **{key: f"{size:.6g} {sensor.unit}" for key, size in sizes.items()},
        "tolerance": f"{100 * check.tolerance:g} %",
        "rig": rig,
        "channel": channel,
    }
    count = len(edit.parsed(text).items(*route))
    _write(path, edit.insert(text, route, count, edit.inline(keys)), [sensor.serial])


def _read(path: Path) -> tuple[str, SensorLibrary]:
    text = read_text(path, LARGEST_FILE)
    return text, SensorLibrary(Document(text, str(path)))


def _write(path: Path, text: str, touched: Iterable[str]) -> None:
    library = SensorLibrary(Document(text, str(path)))
    problems = [
        InputProblem(Message("sensor-refused", serial=serial, cause=problem.message))
        for serial in touched
        for problem in _entry(library, serial).problems
    ]
    if problems:
        raise InputError(*problems)
    write_text(path, text)


def _entry(library: SensorLibrary, serial: str) -> Entry:
    if (entry := library.entry(serial)) is None:
        raise refusal(Message("sensor-unknown", serial=serial, file=library.file))
    return entry


def _checked(typed: str) -> str:
    serial = serial_key(typed)
    if not 0 < len(serial) <= _LONGEST_SERIAL or not serial.isprintable():
        raise refusal(Message("serial-unfit", most=_LONGEST_SERIAL))
    return serial


def _with_new(text: str, sensors: Mapping[str, Cells]) -> str:
    sources = {
        serial: edit.block({k: v for k, v in _values(cells, "").items() if v}) or "{}\n"
        for serial, cells in sensors.items()
    }
    listed = edit.parsed(text).at("sensors")
    if listed and listed.values:
        return edit.put_keys(text, ("sensors",), sources)
    blocks = (f"{edit.inline(s)}:\n{textwrap.indent(keys, '  ')}" for s, keys in sources.items())
    return edit.put(text, ("sensors",), "".join(blocks))


def _with_changes(text: str, entry: Entry, cells: Cells) -> str:
    before = cells_of(entry)
    for key, value in _values(cells, before.get("unit", "")).items():
        route = ("sensors", entry.serial, key)
        if not value:
            text = edit.remove(text, route) if key in before else text
        elif before.get(key) not in (cells[key], value):
            text = edit.put(text, route, edit.inline(value), before=["shunt_checks"])
    return text


def _values(cells: Cells, unit: str) -> dict[str, Any]:
    """The values to write. A bare shunt value is in the sensor's unit, and its tolerance in %."""
    values: dict[str, Any] = {key: typed.strip() for key, typed in cells.items()}
    for key, own in (("shunt", values.get("unit") or unit), ("shunt_tolerance", "%")):
        if values.get(key):
            values[key] = with_unit(values[key], own)
    if values.get("kind"):
        values["kind"] = _named(values["kind"], KINDS) or values["kind"]
    if values.get("points"):
        try:
            values["points"] = plain(compose(values["points"], "points"))
        except InputError:
            raise refusal(Message("calibration-points")) from None
    return values


def _pasted_rows(pasted: str) -> dict[str, Cells]:
    try:
        lines = [*filter(any, csv.reader(io.StringIO(pasted, newline=""), delimiter="\t"))]
    except csv.Error:
        lines = []
    keys = [_named(title, _TITLES) for title in lines[0]] if lines else []
    named = [key for key in keys if key]
    if "serial" not in keys or len(set(named)) < len(named) or len(lines) < 2:
        raise refusal(Message("sensor-paste-unfit"))
    for title, key in zip(lines[0], keys, strict=True):
        if key is None and title.strip():
            raise refusal(Message("setup-title-unknown", title=title, known=list(_TITLES)))
    rows: dict[str, Cells] = {}
    for line in lines[1:]:
        cells = {key: cell for key, cell in zip(keys, line, strict=False) if key and cell.strip()}
        if any(line[len(keys) :]):
            raise refusal(Message("sensor-paste-unfit"))
        if (serial := _checked(cells.pop("serial", ""))) in rows:
            raise refusal(Message("serial-taken", serial=serial))
        rows[serial] = cells
    return rows


def _named(typed: str, titles: Mapping[str, str]) -> str | None:
    """The key that is meant: by itself, or by its title in English or the user's language."""
    word = normalised(typed).lower()
    spellings = {key: (key, title, _(title)) for key, title in titles.items()}
    fitting = (k for k, each in spellings.items() if word in (normalised(w).lower() for w in each))
    return next(fitting, None)
