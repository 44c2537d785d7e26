"""A DAQ's outputs: the analogue command of a servo controller, and its digital lines.

On an analogue command 0 V is a position, not "off". So only ``move`` writes a voltage: opening,
closing and errors leave the output as it is.
"""

import math
import time
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Protocol

from labapp_drivers.interfaces import (
    DeviceError,
    DigitalLines,
    Instrument,
    Reading,
    Setting,
    Settings,
)
from labapp_drivers.settings import within

OUTPUT_SETTINGS = (
    Setting("output", optional=True),
    Setting("readback", optional=True),
    Setting("readback_offset", "number", 0.02),  # V: above a wired input's noise
    Setting("readback_percent", "number", 0.5),  # a T7's output of 50 ohms into 10 kilohms
    Setting("full_scale", "length", optional=True),
    Setting("centre", "length", 0.0),
    Setting("max_step", "length", 2.0),
    Setting("trigger", optional=True),
    Setting("pulse", "seconds", 0.01),
)
_LAG = 5  # writes and checks, counted together, by which a quick sample may be behind


class Card(Instrument, DigitalLines, Protocol):
    """The interface of a DAQ's outputs. ``resolution`` is the analogue output's, in V."""

    resolution: float

    def write_volts(self, volts: float) -> None:
        """Set the analogue output, once."""

    def held_volts(self) -> Sequence[float]:
        """Several fresh samples of the input that the output is wired to. This may be slow."""

    def newest_volts(self) -> float:
        """One sample of that input, quickly. It may be from just before the last write."""

    def set_trigger(self, high: bool) -> None:
        """Set the digital line."""


@dataclass(frozen=True)
class CommandScale:
    """Converts between a position and the command voltage.

    ``centre`` (mm) is the position at 0 V; +10 V adds ``full_scale`` (mm, of either sign).
    """

    full_scale: float
    centre: float
    lowest: float = -10.0
    highest: float = 10.0

    def volts(self, position: float) -> float:
        return 10 * (position - self.centre) / self.full_scale

    def position(self, volts: float) -> float:
        return self.centre + volts * self.full_scale / 10

    def length(self, volts: float) -> float:
        """The travel (mm, without sign) for a change of so many volts."""
        return abs(volts * self.full_scale / 10)


def command_scale(
    settings: Settings, lowest: float = -10.0, highest: float = 10.0
) -> CommandScale | None:
    """The scale of an output that spans these volts; None if the device has no ``output``."""
    if settings["output"] is None:
        return None
    for needed in ("readback", "full_scale"):
        if not settings[needed]:
            raise DeviceError("device-command-incomplete", setting=needed)
    return CommandScale(settings["full_scale"], settings["centre"], lowest, highest)


class Daq:
    """A card with no analogue command and no trigger."""

    def __init__(self, card: Card) -> None:
        self._card = card

    def open(self) -> None:
        self._card.open()

    def read(self) -> Sequence[Reading]:
        return self._card.read()

    def close(self) -> None:
        self._card.close()

    def use_lines(self, inputs: Sequence[str], outputs: Sequence[str]) -> None:
        self._card.use_lines(inputs, outputs)

    def read_lines(self) -> Sequence[bool]:
        return self._card.read_lines()

    def write_lines(self, levels: Sequence[bool]) -> None:
        self._card.write_lines(levels)


class TriggeringDaq(Daq):
    """A card with a trigger line."""

    def __init__(self, card: Card, settings: Settings) -> None:
        Daq.__init__(self, card)
        self._width = within(settings, "pulse", 0.001, 0.1)  # nothing is read meanwhile

    def pulse(self) -> None:
        self._card.set_trigger(True)
        time.sleep(self._width)
        self._card.set_trigger(False)


class CommandingDaq(Daq):
    """A card whose analogue output commands a position.

    While the command is known, one quick sample that agrees is enough to confirm it. Otherwise
    it is measured from several samples, and only that measurement can find a fault.
    """

    reads_back = True

    def __init__(self, card: Card, settings: Settings, scale: CommandScale) -> None:
        Daq.__init__(self, card)
        self._scale = scale
        self._max_step: float = within(settings, "max_step", 0.001, 100)
        self._offset: float = within(settings, "readback_offset", 0.001, 0.5)
        self._share: float = within(settings, "readback_percent", 0, 5) / 100
        self._written: list[float] = []  # the volts it should hold; two after a failed write
        self._confirmed: float | None = None  # the position it is known to hold
        self._recent: deque[float] = deque(maxlen=_LAG)  # the volts at each write and check

    @property
    def step(self) -> float:
        """The smallest change of the command, in mm."""
        return self._scale.length(self._card.resolution)

    @property
    def readback_tolerance(self) -> float:
        """The largest error of a sound readback over the output's whole range, in mm."""
        scale = self._scale
        return scale.length(max(self._tolerance(scale.lowest), self._tolerance(scale.highest)))

    def open(self) -> None:
        self._confirmed = None
        self._card.open()

    def commanded(self) -> float:
        position, self._confirmed = self._confirmed, None
        if position is None or not self._agrees(self._card.newest_volts()):
            self._recent.clear()
            position = self._scale.position(self._measured_volts())
        self._confirm(position)
        return position

    def move(self, position: float, speed: float) -> None:
        """Step the output. The speed comes from the run of short moves alone."""
        if not math.isfinite(position):
            raise DeviceError("device-move-invalid", position=position, speed=speed)
        low, high = sorted(map(self._scale.position, (self._scale.lowest, self._scale.highest)))
        if not low <= position <= high:
            raise DeviceError("device-command-range", position=position, low=low, high=high)
        held = self.commanded() if self._confirmed is None else self._confirmed
        if abs(position - held) > self._max_step:
            raise DeviceError("device-command-step", step=abs(position - held), most=self._max_step)
        volts = self._scale.volts(position)
        self._confirmed, self._written = None, [self._scale.volts(held), volts]
        self._card.write_volts(volts)
        self._written = [volts]
        self._confirm(position)

    def _confirm(self, position: float) -> None:
        self._confirmed = position
        self._recent.append(self._scale.volts(position))

    def _tolerance(self, volts: float) -> float:
        return self._offset + self._share * abs(volts)

    def _agrees(self, sample: float) -> bool:
        # Until the first write the command is itself a reading, and has the same gain error.
        margin = self._tolerance(self._recent[-1]) if self._written else self._offset
        return min(self._recent) - margin <= sample <= max(self._recent) + margin

    def _measured_volts(self) -> float:
        samples = self._card.held_volts()
        volts, spread = fmean(samples), max(samples) - min(samples)
        possible = min(max(volts, self._scale.lowest), self._scale.highest)
        if not (abs(volts - possible) <= self._tolerance(possible) and spread <= self._offset):
            raise DeviceError("device-readback-unsteady", low=min(samples), high=max(samples))
        if not self._written:
            return possible
        written = min(self._written, key=lambda each: abs(each - volts))
        if abs(written - volts) > self._tolerance(written):
            # Either the card was reset or the wire is off, and nothing here can tell which.
            raise DeviceError("device-readback-differs", read=volts, written=written)
        return written  # free of the input's noise


class CommandingTriggeringDaq(CommandingDaq, TriggeringDaq):
    """A card with both an analogue command and a trigger line."""

    def __init__(self, card: Card, settings: Settings, scale: CommandScale) -> None:
        CommandingDaq.__init__(self, card, settings, scale)
        TriggeringDaq.__init__(self, card, settings)

    def pulse(self) -> None:
        confirmed, self._confirmed = self._confirmed, None  # a failure may be a reset of the card
        super().pulse()
        self._confirmed = confirmed


def daq(card: Card, settings: Settings, scale: CommandScale | None) -> Daq:
    """The card as an instrument that is a Positioner or a Trigger only if it is set up as one."""
    if settings["trigger"] is None:
        return CommandingDaq(card, settings, scale) if scale else Daq(card)
    if scale:
        return CommandingTriggeringDaq(card, settings, scale)
    return TriggeringDaq(card, settings)
