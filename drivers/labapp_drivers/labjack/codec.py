"""The T7's registers, and the names that a rig file gives its terminals."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from labapp_drivers.daq import CommandScale, command_scale
from labapp_drivers.interfaces import DeviceError, Settings
from labapp_drivers.modbus.registers import Register

PRODUCT_ID = Register("holding", 60000, "float32")
SINGLE_ENDED = 199
_INPUT = re.compile(r"AIN([0-9]|1[0-3])( +DIFFERENTIAL)?(?: +(10|1|0\.1|0\.01))?")
_LINES = [
    f"{bank}{index}"
    for bank, count in (("FIO", 8), ("EIO", 8), ("CIO", 4), ("MIO", 3))
    for index in range(count)
]


@dataclass(frozen=True)
class AnalogueInput:
    """``volts`` is the range, each way; ``negative`` the input that it is measured against."""

    number: int
    volts: float
    negative: int

    @property
    def register(self) -> Register:
        return Register("holding", 2 * self.number, "float32")

    @property
    def set_up(self) -> dict[Register, float]:
        """What is written before it is read."""
        return {
            Register("holding", 40000 + 2 * self.number, "float32"): self.volts,
            Register("holding", 41000 + self.number, "uint16"): self.negative,
        }


@dataclass(frozen=True)
class Wiring:
    """All that is connected to a T7. ``tick_lines`` are the digital lines of an LJTick-DAC."""

    inputs: Sequence[AnalogueInput]
    readback: AnalogueInput | None
    output: Register | None
    scale: CommandScale | None
    trigger: Register | None
    tick_lines: Sequence[int]

    @property
    def set_up(self) -> dict[Register, float]:
        """What is written on opening. The only output among it is the trigger, set low."""
        every = filter(None, (*self.inputs, self.readback))
        writes = {register: value for each in every for register, value in each.set_up.items()}
        # Until it is written, a digital line is an input that is pulled up.
        return {**writes, self.trigger: 0} if self.trigger else writes

    def line(self, name: str) -> Register:
        """The register of a free digital line. Reading makes it an input, and writing an output."""
        lines = {line: _line(line) for at, line in enumerate(_LINES) if at not in self.tick_lines}
        free = {line: register for line, register in lines.items() if register != self.trigger}
        if name.upper() not in free:
            raise DeviceError("device-line-invalid", line=name, examples=list(free))
        return free[name.upper()]


def wiring(settings: Settings, names: Sequence[str]) -> Wiring:
    """The wiring that a rig file describes."""
    output, scale, readback = None, None, None
    seen: dict[int, AnalogueInput] = {}
    inputs = [_input(name, seen) for name in names]
    taken: tuple[int, ...] = ()
    if settings["output"] is not None:
        name = settings["output"].upper()
        if parts := re.fullmatch("TDAC(1?[0-9]|2[01])", name):
            number = int(parts[1])
            output, scale = _float(30000 + 2 * number), command_scale(settings)
            taken = (number, number ^ 1)  # an LJTick-DAC sits on a pair of digital lines
        elif name in ("DAC0", "DAC1"):
            output, scale = _float(1000 + 2 * int(name[3])), command_scale(settings, 0.0, 5.0)
        else:
            raise _not_one_of("output", settings, ["TDAC0", "TDAC1", "...", "DAC0", "DAC1"])
        readback = _input(settings["readback"], seen)
        if readback.volts != 10:  # a smaller range would saturate, and look steady
            raise _not_one_of("readback", settings, ["AIN0", "AIN1", "..."])
    trigger = None
    if settings["trigger"] is not None:
        free = [line for index, line in enumerate(_LINES) if index not in taken]
        if settings["trigger"].upper() not in free:
            raise _not_one_of("trigger", settings, free)
        trigger = _line(settings["trigger"].upper())
    return Wiring(inputs, readback, output, scale, trigger, taken)


def _input(name: str, seen: dict[int, AnalogueInput]) -> AnalogueInput:
    parts = _INPUT.fullmatch(name.strip().upper())
    if not parts or (parts[2] and int(parts[1]) % 2):
        examples = ["AIN0", "AIN13 1", "AIN2 differential 0.01"]
        raise DeviceError("device-input-invalid", input=name, examples=examples)
    number = int(parts[1])
    found = AnalogueInput(number, float(parts[3] or 10), number + 1 if parts[2] else SINGLE_ENDED)
    if seen.setdefault(number, found) != found:
        raise DeviceError("device-input-twice", input=name)
    return found


def _line(name: str) -> Register:
    return Register("holding", 2000 + _LINES.index(name), "uint16")


def _float(address: int) -> Register:
    return Register("holding", address, "float32")


def _not_one_of(name: str, settings: Settings, choices: list[str]) -> DeviceError:
    return DeviceError("device-setting-choice", setting=name, value=settings[name], choices=choices)
