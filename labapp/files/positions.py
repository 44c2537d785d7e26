"""Declares and reads where a channel is along the specimen, for rig files and import files."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from labapp.domain.dataset import Column, Dataset, Position
from labapp.domain.quantities import LENGTH, normalised, parse_number, parse_quantity
from labapp.files.exports.sheet import unique_names
from labapp.files.name_ranges import MOST_CHANNELS, expand_range
from labapp.files.yaml.values import Value
from labapp.planning.file_keys import Key
from labapp.wording import N_, Message

POSITION = (
    Key(
        "position",
        N_("Position"),
        help=N_("How far along the specimen the sensor is. It is then drawn in a profile."),
    ),
    Key(
        "profile",
        N_("Profile"),
        help=N_("A name for the row of sensors that it is in, such as “top face”."),
    ),
)


def spaced_positions(text: str, count: int) -> list[float]:
    """The positions (mm) of ``count`` channels: all at one place, or evenly ``100..1300 mm``."""
    two_dots = re.sub(r"\.{3,}", "..", normalised(text))  # or 1...3 would end at .3
    first, dots, last = (part.strip() for part in two_dots.partition(".."))
    end = parse_quantity(last if dots else first, LENGTH)
    if dots and parse_number(first) is not None:
        first += re.sub(r"^[-+\d.,\s]*(?:[eE][-+]?\d+)?", " ", last)
    return [round(x, 9) for x in np.linspace(parse_quantity(first, LENGTH), end, count).tolist()]


def read_positions(value: Value, count: int) -> list[float | None]:
    """Read the ``position`` of a channel, or of a range of ``count`` channels."""
    positions = value.parsed(lambda text: spaced_positions(text, count))
    if positions and count == 1 and ".." in normalised(value.text() or ""):
        value.refuse(Message("position-range"))
    return [*positions] if positions else [None] * count


def read_column_positions(value: Value) -> tuple[Position, ...]:
    """Read an import file's ``positions``. Each key is a column, or a range of columns."""
    found: dict[str, Position] = {}
    for written, entry in value.entries().items():
        names, profile = expand_range(normalised(written)), ""
        if entry.is_mapping:
            keys = entry.section(POSITION, required=["position"])
            entry, profile = keys["position"], keys["profile"].text() or ""
        if not names or len(found) + len(names) > MOST_CHANNELS:
            entry.refuse(Message("position-columns", text=written, most=MOST_CHANNELS))
            break
        for name, along in zip(names, read_positions(entry, len(names)), strict=True):
            found[name] = Position(name, along or 0.0, profile)
    return tuple(found.values())


def column_position_keys(positions: Sequence[Position]) -> dict[str, object]:
    """The inverse of ``read_column_positions``."""
    keys: dict[str, object] = {}
    for name, along, profile in positions:
        text = f"{along:.12g} mm"
        keys[name] = {"position": text, "profile": profile} if profile else text
    return keys


def sample_columns(dataset: Dataset) -> list[Column]:
    """Time, deformation, force and every other channel, under the names that exports give them."""
    columns = [] if dataset.time is None else [Column("time", "s", dataset.time)]
    columns.append(replace(dataset.deformation_column, name="deformation"))
    columns += [replace(dataset.force_column, name="force")] if dataset.force_column else []
    columns += dataset.others
    names = unique_names([column.name for column in columns], " ")
    return [replace(column, name=name) for column, name in zip(columns, names, strict=True)]
