"""Reads a T7's analogue inputs, writes its command, and reads and writes its digital lines."""

from collections.abc import Sequence

from labapp_drivers.daq import OUTPUT_SETTINGS, Daq, daq
from labapp_drivers.interfaces import Bench, DeviceError, Driver, Reading, Setting, Settings
from labapp_drivers.labjack.codec import PRODUCT_ID, AnalogueInput, Wiring, wiring
from labapp_drivers.labjack.emulator import emulate
from labapp_drivers.labjack.watchdog import actions_on_output
from labapp_drivers.modbus.client import ModbusInstrument
from labapp_drivers.modbus.emulator import ModbusEmulator
from labapp_drivers.modbus.registers import Register, blocks
from labapp_drivers.settings import completed, require_distinct
from labapp_drivers.transport import reading

SETTINGS = (Setting("port"), Setting("timeout", "seconds", 0.5), *OUTPUT_SETTINGS)
_MODBUS = {
    "framing": "tcp",
    "unit_id": 1,
    # It has no serial port; these serve its emulator on a pseudo-terminal.
    **{"baud": 115200, "data_bits": 8, "parity": "none", "stop_bits": 1},
}
_SATURATED = 1.005  # of the range. An input beyond it saturates without any mark.
_READBACK_SAMPLES = 8


class T7(ModbusInstrument):
    """The driver of a LabJack T7.

    Values are in volts. With a watchdog that could change the command, it is only read.
    """

    resolution = 5 / 2**12  # V: 12 bits over 5 V, and an LJTick-DAC's 14 bits over 20 V

    def __init__(self, settings: Settings, wired: Wiring) -> None:
        super().__init__({**settings, **_MODBUS})
        self._wired = wired
        self._blocks = blocks(each.register for each in wired.inputs)
        self._watchdog_actions: list[str] = []
        self._lines_read: list[Register] = []
        self._lines_written: list[Register] = []

    def open(self) -> None:
        super().open()
        try:
            # On another model, or another maker's device, these addresses mean other things.
            if (product := self.client.read(blocks([PRODUCT_ID]))[PRODUCT_ID]) != 7:
                raise DeviceError("device-labjack-model", product=product)
            self._watchdog_actions = actions_on_output(self.client, self._wired)
            for register, value in self._wired.set_up.items():
                self._write(register, value)
        except DeviceError:
            self.close()
            raise

    def read(self) -> list[Reading]:
        volts = self.client.read(self._blocks)
        return [reading(_checked(each, volts[each.register]) for each in self._wired.inputs)]

    def held_volts(self) -> list[float]:
        return [self.newest_volts() for _ in range(_READBACK_SAMPLES)]

    def newest_volts(self) -> float:
        if self._wired.readback is None:
            raise DeviceError("device-command-incomplete", setting="readback")
        register = self._wired.readback.register
        volts = self.client.read(blocks([register]))[register]
        self._refuse_watchdog()  # after the request, which may have reconnected
        return volts

    def write_volts(self, volts: float) -> None:
        self._refuse_watchdog()
        self._write(self._wired.output, volts)

    def set_trigger(self, high: bool) -> None:
        self._write(self._wired.trigger, high)

    def use_lines(self, inputs: Sequence[str], outputs: Sequence[str]) -> None:
        lines = [self._wired.line(name) for name in (*inputs, *outputs)]
        require_distinct([*inputs, *outputs], lines)
        self._lines_read, self._lines_written = lines[: len(inputs)], lines[len(inputs) :]

    def read_lines(self) -> list[bool]:
        # No block passes over another line, which would turn an output into an input.
        levels = self.client.read(blocks(self._lines_read))
        return [bool(levels[line]) for line in self._lines_read]

    def write_lines(self, levels: Sequence[bool]) -> None:
        for line, high in zip(self._lines_written, levels, strict=True):
            self._write(line, high)

    def _refuse_watchdog(self) -> None:
        if self._watchdog_actions:
            raise DeviceError("device-labjack-watchdog", actions=self._watchdog_actions)

    def _write(self, register: Register | None, value: float) -> None:
        if register:
            self.client.write(register.address, register.encode(value))


def _checked(terminal: AnalogueInput, volts: float) -> float | DeviceError:
    saturated = abs(volts) > _SATURATED * terminal.volts
    return DeviceError("device-out-of-range") if saturated else volts


def _create(settings: Settings, inputs: Sequence[str]) -> Daq:
    settings = completed(SETTINGS, settings)
    wired = wiring(settings, inputs)
    return daq(T7(settings, wired), settings, wired.scale)


def _emulate(settings: Settings, inputs: Sequence[str], bench: Bench) -> ModbusEmulator:
    wired = wiring(completed(SETTINGS, {**settings, "port": ""}), inputs)
    return emulate(_MODBUS, wired, inputs, bench)


DRIVER = Driver(
    "labjack-t7",
    "LabJack T7 (Ethernet)",
    _create,
    SETTINGS,
    _emulate,
    example_input="AIN0",
    poll=0.02,
    latency=0.01,
    moves=True,
    example_line="FIO4",
)
