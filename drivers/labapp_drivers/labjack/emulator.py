"""A T7 whose output commands the bench's actuator and is wired back to its readback input."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from labapp_drivers.interfaces import Bench, Settings
from labapp_drivers.labjack import watchdog
from labapp_drivers.labjack.codec import PRODUCT_ID, Wiring
from labapp_drivers.modbus.emulator import ModbusEmulator
from labapp_drivers.modbus.registers import Register

_SERVO_SPEED = 100.0  # mm/s: a servo follows a step of its command as fast as it can


def emulate(modbus: Settings, wired: Wiring, names: Sequence[str], bench: Bench) -> ModbusEmulator:
    """Make the emulator of a T7.

    ``names`` are the bench's names for the wiring's inputs.
    """
    sources: dict[Register, Callable[[], float]] = {PRODUCT_ID: lambda: 7.0}
    for name, terminal in zip(names, wired.inputs, strict=True):
        sources[terminal.register] = partial(bench.raw, name)
    lines = {wired.line(name): name for name in bench.lines}
    sources |= {line: partial(bench.lines.__getitem__, name) for line, name in lines.items()}
    scale = wired.scale
    if scale and wired.readback:
        sources[wired.readback.register] = lambda: scale.volts(bench.commanded())

    def written(reached: set[Register], held: Mapping[Register, float]) -> None:
        bench.lines.update({lines[line]: bool(held[line]) for line in reached & lines.keys()})
        if scale and wired.output and wired.output in reached:
            bench.move(scale.position(held[wired.output]), _SERVO_SPEED)

    registers = (*wired.set_up, wired.output, *watchdog.REGISTERS, *lines)
    writable = dict.fromkeys(filter(None, registers), 0.0)
    return ModbusEmulator(modbus, bench, sources, writable, written)
