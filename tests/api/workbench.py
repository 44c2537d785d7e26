"""Emulated instruments on loopback, whose readings a test sets by hand."""

from labapp_drivers.registry import drivers
from labapp_drivers.serving import serve
from labapp_drivers.settings import completed


class _Dials:
    def __init__(self, values, moves):
        self.raw, self._moves = values.get, moves

    def answering(self):
        return True

    def commanded(self):
        return self.raw("position")

    def move(self, position, speed):
        self._moves.append(position)


class Workbench:
    def __init__(self):
        self.moves, self._served = [], []
        self.gauge_values, self.load_values = {"0": 0.0, "1": 0.0}, {"1": 0.0}
        self.gauges = self.serve("keyence-dl-rs1a", {}, self.gauge_values)
        self.indicator = self.serve("and-indicator", {}, self.load_values)

    def serve(self, name, settings, values):
        driver = drivers()[name]
        settings = completed(driver.settings, {**settings, "port": "unused"})
        self._served.append(
            serve(driver.emulator(settings, list(values), _Dials(values, self.moves)))
        )
        return self._served[-1]

    def close(self):
        for served in self._served:
            served.close()
