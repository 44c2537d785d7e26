"""Declares and reads where a channel is along the specimen, for rig files and import files."""

import re

import numpy as np

from labapp.domain.quantities import LENGTH, normalised, parse_number, parse_quantity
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
    first, dots, last = (part.strip() for part in normalised(text).partition(".."))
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
