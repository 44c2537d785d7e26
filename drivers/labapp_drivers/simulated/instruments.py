"""What the simulated machine's sensors read, with their noise, resolution and faults."""

import math
import random
import re
from collections.abc import Callable

from labapp_drivers.simulated.machine import Machine

FAULTS = (
    "gauge-frozen",
    "one-gauge-frozen",
    "gauge-detached",
    "gauge-reversed",
    "gauge-drift",
    "load-lost",
    "link-lost",
    "interlock-open",
    "actuator-stalled",
    "bolt-slip",
    "fracture",
    "stroke-frozen",
    "stroke-lost",
    "load-frozen",
    "gauges-slipping",
    "positioner-reboot",
    "valve-drift",
    "pressure-lost",
    "axial-lost",
    "logger-silent",
    "strain-gauge-open",
)
PAIR = ("gauge1", "gauge2")
FRAME_GAUGES = ("top", "base", "lift1", "lift2", "lift3")
PIER_SIGNALS = ("axial_stroke", "settlement", "flange1", "flange2")
SIGNALS = (
    *(*PAIR, *FRAME_GAUGES, "load", "load1", "load2", "stroke", "axial", "strain", "core"),
    *PIER_SIGNALS,
)
GAUGE_TRAVEL = 150.0  # mm each way

# Gauges are never mounted at zero, so a controller that does not zero them is found out.
_MOUNTED_AT = {"gauge1": 1.25, "gauge2": -0.8, "top": 2.1, "base": 0.4}
_LOAD_OFFSET = 0.4  # kN
_AXIAL_OFFSET = 0.6  # kN, of the cell on an axial jack
_STRAIN_OFFSET = 35.0  # microstrain
_CONCENTRATION = 0.3  # by which a core's plastic strain exceeds its mean, at mid-length
_BENDING = 0.002  # the two sides of a real specimen never agree exactly
_DRIFT = 0.05  # mm/s
_SLIPPING = 0.15  # of further movement
_LOADS = ("load", "load1", "load2")
_FALL = 40.0  # mm/s
_MICROSTRAIN_PER_KN = 4.88  # of 1000 mm² of elastic steel


def signal_of(name: str) -> str | None:
    """The signal that an input's name means: itself, or ``strain`` for ``strain12``."""
    return name if name in SIGNALS else "strain" if re.fullmatch(r"strain\d+", name) else None


class Instruments:
    """The sensors on a machine. With ``swaying``, the frame's gauges are the ones that steer.

    With ``from_floor``, the pair of gauges also sees the specimen's base slide and rock.
    """

    def __init__(
        self, machine: Machine, seed: int | str, swaying: bool = False, from_floor: bool = False
    ) -> None:
        self.machine = machine
        self.on_interlock: Callable[[bool], None] = lambda closed: None
        """Told when the controller's interlock opens or closes."""
        self._from_floor = from_floor
        self.answering = True
        self.logger_silent = self.gauge_open = False
        self._time = 0.0
        self._noise = random.Random(seed).gauss
        self._steering = FRAME_GAUGES if swaying else PAIR
        self._mounts = {name: _MOUNTED_AT.get(name, 0.0) for name in (*PAIR, *FRAME_GAUGES)}
        self._spoilt: dict[str, Callable[[float], float]] = {}
        self._fixed: dict[str, float] = {}

    def advance(self, seconds: float) -> None:
        """Let time pass."""
        self._time += seconds
        self.machine.advance(seconds)

    def read(self, signal: str) -> float:
        """One signal, in mm, kN or microstrain."""
        machine = self.machine
        if signal in self._fixed:
            return self._fixed[signal]
        if signal in self._mounts:
            value = self._gauge(signal) + self._noise(0.0, machine.build.gauge_noise)
            if signal in self._spoilt:
                value = self._spoilt[signal](value)
            if abs(value) > GAUGE_TRAVEL:
                return GAUGE_TRAVEL if value > 0 else -GAUGE_TRAVEL
            return round(value * 100) / 100
        if signal == "stroke":
            noise = machine.build.stroke_noise and self._noise(0.0, machine.build.stroke_noise)
            return round((machine.stroke - machine.origin + noise) * 1000) / 1000
        if signal in PIER_SIGNALS:
            return self._pier_signal(signal)
        noise = self._noise(0.0, machine.build.load_noise)
        if signal == "axial":
            return machine.axial + noise + (_AXIAL_OFFSET if machine.jack else 0.0)
        if signal in ("strain", "core"):
            return (machine.force + noise) * _MICROSTRAIN_PER_KN
        share = 1.0 if signal == "load" else 0.5
        return machine.actuator_force * machine.build.cosine * share + _LOAD_OFFSET + noise

    def core_strain(self, along: float, length: float, stiffness: float) -> float:
        """The microstrain at a place along a brace's core of this length (mm) and stiffness.

        The elastic part is even. The plastic part is assumed to be greatest in the middle.
        """
        elastic = self.machine.force / stiffness
        share = 1 - _CONCENTRATION * math.cos(2 * math.pi * along / length)
        strain = (elastic + (self.machine.deformation - elastic) * share) / length
        return 1e6 * strain + _STRAIN_OFFSET

    def start_fault(self, name: str) -> None:
        """Start one of ``FAULTS`` now."""
        began, first = self._time, self._gauge(PAIR[0])
        match name:
            case "gauge-frozen" | "one-gauge-frozen":
                for gauge in self._steering if name == "gauge-frozen" else PAIR[:1]:
                    self._spoilt[gauge] = _scaled_about(self._gauge(gauge), 0.0)
            case "gauge-reversed" | "gauges-slipping":
                factor = _SLIPPING if name == "gauges-slipping" else -1.0
                for gauge in self._steering:
                    self._spoilt[gauge] = _scaled_about(self._gauge(gauge), factor)
            case "gauge-detached":
                self._spoilt[PAIR[0]] = lambda value: first + _FALL * (self._time - began)
            case "gauge-drift":
                self._spoilt[PAIR[0]] = lambda value: value + _DRIFT * (self._time - began)
            case "load-lost":
                self._fixed |= dict.fromkeys(_LOADS, 0.0)
            case "axial-lost":
                self._fixed["axial"] = 0.0
            case "load-frozen":
                self._fixed |= {cell: self.read(cell) for cell in _LOADS}
            case "stroke-frozen" | "stroke-lost":
                self._fixed["stroke"] = self.read("stroke") if name == "stroke-frozen" else 0.0
            case "positioner-reboot":
                self.machine.reboot()
            case "valve-drift":
                self.machine.drifting = True
            case "pressure-lost":
                self.machine.without_pressure = True
            case "logger-silent":
                self.logger_silent = True
            case "strain-gauge-open":
                self.gauge_open = True
            case "link-lost":
                self.answering = False
            case "interlock-open":
                self.on_interlock(False)
                self.machine.stalled = True
            case "actuator-stalled":
                self.machine.stalled = True
            case "bolt-slip":
                self.machine.slip()
            case "fracture":
                self.machine.broken = True
            case _:
                raise ValueError(name)

    def mend(self) -> None:
        """End every fault that a person could mend. A broken specimen stays broken."""
        self.on_interlock(True)
        self._spoilt.clear()
        self._fixed.clear()
        self.machine.stalled = self.machine.drifting = self.machine.without_pressure = False
        self.answering = True
        self.logger_silent = self.gauge_open = False

    def reseat(self, gauge: str) -> None:
        """Mount a gauge afresh, near the middle of its travel."""
        if gauge in self._mounts:
            self._spoilt.pop(gauge, None)
            self._mounts[gauge] += 0.37 - self._gauge(gauge)

    def state(self) -> list[float]:
        """Everything needed to go on after a restart."""
        return [*self._mounts.values(), *self.machine.state()]

    def restore(self, state: list[float]) -> None:
        """The inverse of ``state``."""
        self._mounts = dict(zip(self._mounts, state, strict=False))
        self.machine.restore(state[len(self._mounts) :])

    def _pier_signal(self, signal: str) -> float:
        if (jack := self.machine.jack) is None:
            return 0.0
        if signal == "axial_stroke":
            return round((jack.stroke - jack.origin) * 1000) / 1000
        if signal == "settlement":
            return round(jack.settlement * 100) / 100
        strain = jack.flange_strain(1 if signal == "flange1" else -1, self.machine.force)
        return round(strain + _STRAIN_OFFSET + self._noise(0.0, 1.0))

    def _gauge(self, name: str) -> float:
        machine = self.machine
        # The frame's foot slides and rocks a little; a storey formula takes both out again.
        slide, rock = machine.force / 4000, machine.force / 9000
        if name in PAIR:
            moved = machine.deformation * (1 + _BENDING if name == "gauge1" else 1 - _BENDING)
            return moved + self._mounts[name] + (slide + 2 * rock if self._from_floor else 0.0)
        sway = machine.deformation / machine.build.cosine
        moved = {"top": sway + slide + 2 * rock, "base": slide, "lift1": -rock}.get(name, rock)
        return moved + self._mounts[name]


def _scaled_about(pivot: float, factor: float) -> Callable[[float], float]:
    return lambda value: pivot + factor * (value - pivot)
