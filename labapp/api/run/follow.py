"""Makes the rig for following a logger's file, so that nobody has to write one."""

import hashlib
import re
from pathlib import Path

from labapp.domain.input_errors import Place, refusal
from labapp.domain.quantities import normalised
from labapp.domain.rig import FOLLOW_FILE
from labapp.files.file_io import write_text
from labapp.files.folders import state_folder
from labapp.files.following.follower import first_rows
from labapp.files.name_ranges import MOST_CHANNELS
from labapp.files.tables.column_choice import is_counter, time_column
from labapp.files.tables.headings import heading, internal_unit
from labapp.files.tables.settings import ImportSettings, SignalSource
from labapp.files.tables.signals import columns_named, read_signal
from labapp.files.tables.table import Table
from labapp.files.yaml.edit import block, inline
from labapp.wording import Message

__all__ = ["first_rows", "rig_for_file", "rig_for_table"]

ROLE_UNITS = {"deformation": "mm", "force": "kN"}
_RESERVED = {"time", "stroke", "true_deformation", "true_force", *ROLE_UNITS}


def rig_for_file(
    path: Path, settings: ImportSettings, warn_after: float | None = None
) -> tuple[Path, list[Message]]:
    """Read a file's first rows, and make its rig as ``rig_for_table`` does."""
    if (table := first_rows(path, settings.encoding)) is None:
        raise refusal(Message("follow-columns-unknown"), Place(str(path)))
    return rig_for_table(table, settings, warn_after)


def rig_for_table(
    table: Table, settings: ImportSettings, warn_after: float | None = None
) -> tuple[Path, list[Message]]:
    """Write a rig file that records every column. Returns it, and what had to be assumed.

    The deformation and the force are the columns that ``analyze`` would take with these settings.
    ``warn_after`` is the time in s without a row, after which the rig warns.
    The rig file is kept among labapp's settings, and each record holds a copy.
    """
    channels: dict[str, dict[str, object]] = {}
    warnings: list[Message] = []
    taken = columns_named(table, settings.force)
    used: set[int] = set()
    for role, source in (("deformation", settings.deformation), ("force", settings.force)):
        index = None if source.column is None else table.find(source.column)
        if (signal := read_signal(table, source, role, taken)) is None:
            raise table.column_refusal(Message("follow-no-force", columns=table.listing()))
        index = min(signal.used) if index is None else index
        if index in used:
            raise table.column_refusal(Message("column-used-twice", columns=table.listing()))
        channels[role] = _role_channel(table, index, role, source)
        assumed = Message(
            "follow-unit-assumed",
            name=table.columns[index].name,
            unit=ROLE_UNITS[role],
            option=f"--{role}-unit",
        )
        warnings += [assumed if w.code == f"{role}-no-unit" else w for w in signal.warnings]
        taken, used = signal.used, used | {index}
    time = time_column(table)
    for index in table.numeric():
        unwanted = index in used or index == time or is_counter(table, index)
        if not unwanted and len(channels) < MOST_CHANNELS:
            unit = table.columns[index].unit or "-"
            channels[_channel_name(table, index, channels)] = _channel(table, index, unit)
    path = Path(table.file).absolute()
    device = {"driver": FOLLOW_FILE, "path": str(path)}
    device |= {"encoding": settings.encoding} if settings.encoding else {}
    device |= {"warn_after": f"{warn_after:g} s"} if warn_after else {}
    text = block({"type": "rig", "format": 1, "name": path.name, "devices": {"logger": device}})
    text += "channels:\n" + "".join(f"  {inline(n)}: {inline(c)}\n" for n, c in channels.items())
    text += block({role: role for role in ROLE_UNITS})
    digest = hashlib.sha256(text.encode(errors="replace")).hexdigest()[:20]
    rig = state_folder() / "followed" / f"{digest}.yaml"
    write_text(rig, text)
    return rig, warnings


def _role_channel(table: Table, index: int, role: str, source: SignalSource) -> dict[str, object]:
    column = table.columns[index]
    inside, size = internal_unit(source.unit or column.unit or ROLE_UNITS[role])
    if inside != ROLE_UNITS[role]:
        name = heading(column.name, source.unit or column.unit)
        other = Message("follow-unit-differs", name=name, unit=ROLE_UNITS[role])
        raise refusal(other, Place(table.file))
    slope = {"slope": size} if source.unit else {}
    return _channel(table, index, inside) | slope | ({"sign": -1} if source.flip else {})


def _channel(table: Table, index: int, unit: str) -> dict[str, object]:
    """A column is given by its name, unless that would be misread."""
    name = table.columns[index].name
    plain = ".." not in name and table.matches(name) == [index]
    return {
        "device": "logger",
        "input": name if plain else index + 1,
        "unit": internal_unit(unit)[0],
    }


def _channel_name(table: Table, index: int, taken: dict[str, dict[str, object]]) -> str:
    name = re.sub(r"\.{2,}", ".", normalised(table.columns[index].name))
    while not name or name in _RESERVED or name in taken:
        name = f"{name} ({index + 1})".strip()
    return name
