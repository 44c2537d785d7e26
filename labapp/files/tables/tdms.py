"""National Instruments TDMS files. Each group of channels is a table."""

import logging
from pathlib import Path
from typing import Any

import numpy as np

from labapp.domain.dataset import Column
from labapp.files.tables.headings import bare_unit, measure_of, split_heading
from labapp.files.tables.sheets import pick_sheet
from labapp.files.tables.table import Progress, Table, no_numbers
from labapp.wording import Message


def read_tdms(path: Path, sheet: str | None, progress: Progress) -> Table:
    """One group's channels, scaled as the file says. A file that is cut off gives what is whole."""
    from nptdms import TdmsFile
    from nptdms.log import log_manager

    log_manager.set_level(logging.CRITICAL)  # the cut is reported here, in the user's language
    with path.open("rb") as stream, TdmsFile.open(stream) as tdms:
        cut = (Message("tdms-cut-off"),) if _is_cut(path) else ()

        def read(name: str) -> Table | None:
            columns = _columns(tdms[name].channels(), progress)
            table = Table(str(path), tuple(columns), warnings=cut)
            return table if table.rows and table.numeric() else None

        return pick_sheet(str(path), [group.name for group in tdms.groups()], sheet, read)


def _is_cut(path: Path) -> bool:
    """Follow the segments: each lead-in of 28 bytes gives the length of what follows it."""
    position, size = 0, path.stat().st_size
    with path.open("rb") as stream:
        while position + 28 <= size:
            stream.seek(position)
            lead_in = stream.read(28)
            position += 28 + int.from_bytes(lead_in[12:20], "big" if lead_in[4] & 64 else "little")
    return position != size


def _columns(channels: list[Any], progress: Progress) -> list[Column]:
    rows = max((len(channel) for channel in channels), default=0)
    columns = []
    for done, channel in enumerate(channels):
        progress(done / len(channels))
        name, unit = split_heading(channel.name)
        unit = bare_unit(str(channel.properties.get("unit_string", ""))) or unit
        values = no_numbers(rows)
        if len(channel) and channel.dtype.kind in "fiu" and _is_in_step(channel, channels):
            values = np.full(rows, np.nan)
            read = channel[:]
            values[: len(read)] = read
        columns.append(Column(name, unit, values))
    step = _longest(channels).properties.get("wf_increment") if rows else None
    if isinstance(step, float) and all(measure_of(c.name, c.unit) != "time" for c in columns):
        columns.append(Column("time", "s", np.arange(rows) * step))
    return columns


def _longest(channels: list[Any]) -> Any:
    return max(channels, key=len)


def _is_in_step(channel: Any, channels: list[Any]) -> bool:
    """A channel sampled at another rate has no place in the same rows."""
    steps = {c.properties.get("wf_increment") for c in (channel, _longest(channels))}
    return len(steps - {None}) < 2
