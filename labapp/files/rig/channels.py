"""Reads the channels of a rig file: single ones, ranges, and a table pasted from Excel."""

import graphlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain, pairwise
from typing import get_args

import yaml

from labapp.domain.calibration import Calibration
from labapp.domain.formula import parse_formula
from labapp.domain.quantities import FORCE, LENGTH, Dimension, normalised
from labapp.domain.rig import Channel, ChannelClass
from labapp.files.name_ranges import MOST_CHANNELS, expand_range
from labapp.files.positions import read_positions
from labapp.files.rig.keys import DERIVED_CHANNEL, MEASURED_CHANNEL
from labapp.files.yaml.values import Section, Value
from labapp.wording import Message

MOST_FORMULAS = 300
LONGEST_CHAIN = 100  # formulas that each use the one before


def in_unit(unit: str) -> Callable[[Value], float | None]:
    """Return a function that reads a quantity for a channel whose values are in ``unit``."""
    if not unit:
        return Value.number
    return lambda value: value.quantity(dimension_of(unit))


def dimension_of(unit: str) -> Dimension:
    """Return the units in which a quantity may be written for a channel in ``unit``."""
    return {"mm": LENGTH, "kN": FORCE}.get(unit) or Dimension(f"1 {unit}", {unit: 1.0})


class ChannelList:
    """The channels of a rig file. ``keys`` holds the keys that each one was read from.

    ``with_sensor`` gives a channel the calibration of the sensor that its keys name.
    """

    def __init__(
        self,
        listed: Value,
        table: Value,
        devices: list[str],
        with_sensor: Callable[[Channel, Section], Channel],
    ) -> None:
        self._devices, self._with_sensor = devices, with_sensor
        self._channels: dict[str, Channel] = {}
        self.keys: dict[str, Section] = {}
        self._added = self._formulas = 0
        for names, value in chain(listed.entries().items(), _pasted_rows(table)):
            self._add(normalised(names), value)
            if self._added > MOST_CHANNELS:
                value.refuse(Message("too-many-channels", most=MOST_CHANNELS))
                break
            if self._formulas > MOST_FORMULAS:
                value.refuse(Message("too-many-formulas", most=MOST_FORMULAS))
                break
        if not self._channels and not listed.document.problems:
            listed.refuse(Message("key-missing", key="channels"))

    def value_of(self, name: str) -> Value:
        """Return a channel's entry in the file, so that a problem can be reported there."""
        return self.keys[name].whole

    def device_of(self, name: str | None) -> str | None:
        """Return the name of the device that measures a channel, if there is one."""
        return self._channels[name].device if name in self._channels else None

    def named(self, value: Value) -> str | None:
        """Read the name of a channel. A name that no channel has is a problem."""
        name = value.parsed(normalised)
        if name is not None and name not in self._channels:
            value.refuse(Message("channel-unknown", name=name, known=self._some_names()))
            return None
        return name

    def ordered(self) -> tuple[Channel, ...]:
        """List the measured channels in file order, then each derived one after its inputs."""
        uses = {c.name: c.formula.names for c in self._channels.values() if c.formula}
        for name, used in uses.items():
            for unknown in (part for part in used if part not in self._channels):
                known = self._some_names()
                self.value_of(name).refuse(Message("channel-unknown", name=unknown, known=known))
        try:
            order = [n for n in graphlib.TopologicalSorter(uses).static_order() if n in uses]
        except graphlib.CycleError as error:
            loop = error.args[1]
            self.value_of(loop[0]).refuse(Message("formula-loop", path=" → ".join(loop)))
            order = list(uses)
        depths: dict[str, int] = {}
        for name in order:
            depths[name] = 1 + max((depths.get(part, 0) for part in uses[name]), default=0)
            if depths[name] == LONGEST_CHAIN + 1:
                self.value_of(name).refuse(Message("formula-chain", name=name, most=LONGEST_CHAIN))
        measured = [channel for channel in self._channels.values() if channel.formula is None]
        return (*measured, *(self._channels[name] for name in order))

    def _some_names(self) -> list[str]:
        return list(self._channels)[:30]

    def _add(self, written: str, value: Value) -> None:
        derived = "formula" in value.entries()
        if derived:
            keys = value.section(DERIVED_CHANNEL)
            formula = keys["formula"].parsed(parse_formula)
            channel = Channel("", keys["unit"].text() or "", formula=formula)
            if formula is not None and not formula.names:
                value.refuse(Message("formula-constant", name=written))
        else:
            keys = value.section(MEASURED_CHANNEL)
            channel = self._measured(keys)
        names, inputs = expand_range(written), expand_range(channel.input)
        if len(names) != len(inputs) and (derived or channel.input):
            value.refuse(Message("range-mismatch", names=len(names), inputs=len(inputs)))
        self._added += len(names) or 1
        self._formulas += derived
        if self._added > MOST_CHANNELS:
            return
        positions = read_positions(keys["position"], len(names))
        channel = replace(channel, profile=keys["profile"].text() or "")
        for name, source, position in zip(names, inputs * len(names), positions, strict=False):
            if name in self._channels:
                value.refuse(Message("key-twice", key=name, first=self.value_of(name).place.line))
            one = replace(channel, name=name, input=source, position=position)
            self._channels[name] = self._with_sensor(one, keys)
            self.keys[name] = keys

    def _measured(self, keys: Section) -> Channel:
        device = keys["device"].text()
        if device is not None and device not in self._devices:
            keys["device"].refuse(Message("device-not-listed", name=device, known=self._devices))
        unit, size = inside_unit(keys["unit"].text() or "")
        sign = -1 if keys["sign"].choice(["1", "+1", "-1", "+", "-"]) in ("-1", "-") else 1
        read = in_unit(unit)
        return Channel(
            name="",
            unit=unit,
            device=device,
            input=keys["input"].text() or "",
            calibration=read_calibration(keys, sign * size),
            kind=keys["class"].choice(get_args(ChannelClass)) or "record",
            follows=keys["follows"].flag(),
            zero=keys["zero"].flag(True),
            travel=keys["travel"].pair(read),
            resolution=abs(read(keys["resolution"]) or (0.01 if unit == "mm" else 0.0)),
            noise=abs(read(keys["noise"]) or 0.0),
            serial=keys["serial"].text() or "",
            calibrated=keys["calibrated"].text() or "",
            simulate=keys["simulate"].text() or "",
        )


def inside_unit(unit: str) -> tuple[str, float]:
    """Return the unit in which labapp keeps such values, and the size of ``unit`` in it."""
    for inside, dimension in (("mm", LENGTH), ("kN", FORCE)):
        if (size := dimension.factor(unit)) is not None:
            return inside, size
    return unit, 1.0


def read_calibration(keys: Section, scale: float) -> Calibration:
    """Read ``slope`` and ``offset``, or ``points``. The values are multiplied by ``scale``."""
    if not keys["points"]:
        slope = keys["slope"].number()
        if slope == 0:
            keys["slope"].refuse(Message("calibration-flat"))
        return Calibration((slope or 1.0) * scale, (keys["offset"].number() or 0.0) * scale)
    if keys["slope"] or keys["offset"]:
        keys["points"].refuse(Message("calibration-twice"))
    rows = [[cell.number() for cell in point.items()] for point in keys["points"].items()]
    points = sorted(
        (row[0], row[1] * scale)
        for row in rows
        if len(row) == 2 and row[0] is not None and row[1] is not None
    )
    rises = {(b[0] > a[0]) * ((b[1] > a[1]) - (b[1] < a[1])) for a, b in pairwise(points)}
    if len(points) != len(rows) or rises not in ({1}, {-1}):
        keys["points"].refuse(Message("calibration-points"))
        return Calibration()
    if len(points) > 2:
        return Calibration(table=tuple(points))
    (raw, value), (other_raw, other_value) = points
    slope = (other_value - value) / (other_raw - raw)
    return Calibration(slope, value - slope * raw)


def _pasted_rows(table: Value) -> Iterator[tuple[str, Value]]:
    """Read ``channel_table``: tab-separated rows under a row of keys. Each gives a mapping."""
    if table.text() is None or table.node is None:
        return
    lines = enumerate(table.node.value.split("\n"), table.node.start_mark.line + 1)
    rows = ((n, [cell.strip() for cell in line.split("\t")]) for n, line in lines if line.strip())
    titles = [normalised(title).lower() for title in next(rows)[1]]
    if "name" not in titles or len(set(titles)) < len(titles):
        table.refuse(Message("channel-table-titles"))
        return
    for line, cells in rows:
        mark = yaml.Mark("", 0, line, 0, None, 0)
        given = {title: cell for title, cell in zip(titles, cells, strict=False) if cell}
        name = given.pop("name", "")
        pairs = [tuple(yaml.ScalarNode("", t, mark, mark) for t in pair) for pair in given.items()]
        row = Value(table.document, name, yaml.MappingNode("", pairs, mark, mark), line + 1)
        if not name or any(cells[len(titles) :]):
            row.refuse(Message("channel-table-row"))
        else:
            yield name, row
