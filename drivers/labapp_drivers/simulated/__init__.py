"""The simulated rig: a machine, its instruments and their faults."""

import math
from collections.abc import Sequence

from labapp_drivers.interfaces import Bench, DeviceError, Driver, Instrument, Reading, Settings


class SimulatedDevice:
    """Reads the simulated machine directly, and moves it."""

    def __init__(self, inputs: Sequence[str], bench: Bench) -> None:
        self._inputs = inputs
        self._bench = bench
        self._lines: tuple[Sequence[str], Sequence[str]] = ((), ())

    def open(self) -> None:
        """Do nothing: there is nothing to connect."""

    def read(self) -> Sequence[Reading]:
        """One reading of every input."""
        bench = self._bench
        if not bench.answering():
            raise DeviceError("simulated-silence")
        values = [bench.raw(name) for name in self._inputs]
        if not math.isnan(sum(values)):
            return (Reading(values),)
        opened = (at for at, value in enumerate(values) if math.isnan(value))
        return (Reading(values, faults=dict.fromkeys(opened, DeviceError("simulated-input-open"))),)

    def close(self) -> None:
        """Do nothing: there is nothing to disconnect."""

    def commanded(self) -> float:
        """The position that the actuator holds, in mm."""
        return self._bench.commanded()

    def move(self, position: float, speed: float) -> None:
        """Command the actuator."""
        self._bench.move(position, speed)

    def use_lines(self, inputs: Sequence[str], outputs: Sequence[str]) -> None:
        """Take the digital lines in use, which may have any names."""
        self._lines = inputs, outputs

    def read_lines(self) -> list[bool]:
        """The level of each input line."""
        if not self._bench.answering():
            raise DeviceError("simulated-silence")
        return [self._bench.lines[name] for name in self._lines[0]]

    def write_lines(self, levels: Sequence[bool]) -> None:
        """Set the output lines."""
        self._bench.lines.update(zip(self._lines[1], levels, strict=True))


def _create(settings: Settings, inputs: Sequence[str]) -> Instrument:
    raise DeviceError("simulated-among-real")


DRIVER = Driver(
    name="simulated",
    title="The simulated machine",
    create=_create,
    example_input="gauge1",
    poll=0.02,
    moves=True,
    example_line="line1",
)
