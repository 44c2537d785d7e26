"""The columns of the table of channels, and cells pasted from a spreadsheet. No Qt."""

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass

from labapp.api.rig_setup.partial_rig import PartialRig
from labapp.api.rig_setup.sensor_edits import cells_of
from labapp.domain.input_errors import refusal
from labapp.domain.quantities import normalised
from labapp.files.rig.keys import MEASURED_CHANNEL
from labapp.files.rig.sensors import FROM_LIBRARY
from labapp.gui.widgets.numbers import UNKNOWN
from labapp.planning.file_keys import by_name
from labapp.wording import N_, Message, _

Changes = dict[str, dict[str, str]]
"""For each channel, what was typed under each key."""


@dataclass(frozen=True)
class Column:
    """A column of the channel table. ``width`` is in digits; ``options`` are (text, value)."""

    key: str
    title: str
    width: int
    tip: str = ""
    options: tuple[tuple[str, str], ...] = ()


def _declared(name: str, width: int, *options: tuple[str, str]) -> Column:
    key = by_name(MEASURED_CHANNEL)[name]
    return Column(name, key.title, width, key.help, options)


_USUAL, _YES, _NO = (N_("By its role"), ""), (N_("Yes"), "true"), (N_("No"), "false")
_CLASSES = (N_("Control"), "control"), (N_("Limit"), "limit"), (N_("Record"), "record")
COLUMNS = (
    Column("name", N_("Name"), 11),
    Column("raw", N_("Raw"), 16, N_("What the device sends.")),
    Column("value", N_("Value"), 14, N_("After calibration and sign, before zeroing.")),
    _declared("device", 12),
    _declared("input", 19),
    _declared("unit", 7),
    _declared("sign", 6, ("+", ""), ("−", "-1")),
    _declared("slope", 10),
    _declared("offset", 8),
    _declared("sensor", 12),
    _declared("gain", 7),
    _declared("travel", 18),
    _declared("serial", 13),
    _declared("calibrated", 13),
    _declared("resolution", 11),
    _declared("noise", 9),
    _declared("follows", 11, _USUAL, _YES, _NO),
    _declared("zero", 8, (N_("Yes"), ""), _NO),
    _declared("class", 11, _USUAL, *_CLASSES),
    _declared("position", 11),
    _declared("profile", 11),
)
KEYS = [column.key for column in COLUMNS]
LIVE = ("raw", "value")
UNITS = ("mm", "kN", "N", "tf", "kgf", "kip", "in", "µε", "V", "mV", "°C", "MPa", "rad")
_TYPED = [key for key in KEYS if key not in LIVE]


def reading(raw: float | None) -> str:
    """Format a raw reading of any size, to seven significant figures."""
    return UNKNOWN if raw is None else f"{raw:.7g}".replace("-", "−")


def is_derived(found: PartialRig, name: str) -> bool:
    """Whether a channel is made by a formula."""
    return "formula" in found.channels.get(name, {})


def key_for(found: PartialRig, name: str, column: str) -> str | None:
    """The key that a cell stands for; None if nothing can be typed there."""
    if is_derived(found, name):
        own = {key: key for key in ("name", "unit", "position", "profile")}
        return {**own, "input": "formula"}.get(column)
    keys = found.channels.get(name, {})
    from_library = column in FROM_LIBRARY and "sensor" in keys and column not in keys
    return None if column in LIVE or from_library else column


def from_sensor(found: PartialRig, name: str, column: str) -> str:
    """What a cell shows for a key that its channel takes from the sensor library."""
    entry = found.library.entry(written(found, name, "sensor")) if found.library else None
    if entry is None or entry.sensor is None:
        return ""
    cells = cells_of(entry) | {"serial": entry.serial}
    cells |= {"calibrated": str(entry.sensor.calibrated or "")}
    if column in ("slope", "offset") and column in cells:  # the sensor's unit may be another
        return f"{cells[column]} {cells['unit']}"
    return cells.get(column) or (_("Points") if column == "slope" else "")


def written(found: PartialRig, name: str, column: str) -> str:
    """Return a cell's text, as the file has it."""
    value = found.channels[name].get(key_for(found, name, column) or "", "")
    if column == "name":
        return name
    return ", ".join(map(str, value)) if isinstance(value, list) else str(value)


def pasted(found: PartialRig, text: str, at: tuple[int, int]) -> Changes:
    """Turn tab-separated cells from the clipboard into changes of channels.

    Under a row of titles, each row is the channel of its name, which is added if it is new. Without
    one, the cells fill the table from the (row, column) ``at``.
    """
    try:
        cells = list(csv.reader(io.StringIO(text, newline=""), delimiter="\t"))
    except csv.Error:
        raise refusal(Message("setup-paste-unfit")) from None
    rows = [[cell.strip() for cell in line] for line in cells]
    filled = [line for line in rows if any(line)]
    if filled and len(filled[0]) > 1 and "name" in map(_key_titled, filled[0]):
        return _by_titles(found, filled[0], filled[1:])
    names = list(found.channels)[at[0] :]
    columns = [key for key in KEYS[at[1] :] if key not in LIVE]
    if not filled or len(rows) > len(names) or max(map(len, rows)) > len(columns) or not at[1]:
        raise refusal(Message("setup-paste-unfit"))
    return {
        name: {
            key: cell
            for c, cell in zip(columns, line, strict=False)
            if (key := key_for(found, name, c))
        }
        for name, line in zip(names, rows, strict=False)
    }


def _by_titles(found: PartialRig, titles: Sequence[str], rows: Sequence[Sequence[str]]) -> Changes:
    keys = [_key_titled(title) for title in titles]
    for title, key in zip(titles, keys, strict=True):
        if key is None and title:
            raise refusal(Message("setup-title-unknown", title=title, known=[*_TYPED, "formula"]))
    changes: Changes = {}
    for line in rows:
        cells = {k: cell for k, cell in zip(keys, line, strict=False) if k and k not in LIVE}
        name = normalised(cells.pop("name", ""))
        if not name or any(line[len(keys) :]):
            raise refusal(Message("channel-table-row"))
        if name in changes:
            raise refusal(Message("setup-name-taken", name=name))
        changes[name] = {key: cell for key, cell in cells.items() if cell}
        measured = name not in found.channels and "formula" not in changes[name]
        if measured and len(found.devices) == 1:
            changes[name] = {"device": next(iter(found.devices)), **changes[name]}
    return changes


def _key_titled(title: str) -> str | None:
    """A column may be called by its key, or by its title in English or the user's language."""
    typed = normalised(title).lower()
    for column in COLUMNS:
        if typed in (column.key, column.title.lower(), normalised(_(column.title)).lower()):
            return column.key
    return "formula" if typed == "formula" else None
