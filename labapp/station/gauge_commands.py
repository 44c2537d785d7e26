"""The operator's commands on sensors: zeroing, and re-seating or dropping a gauge."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from labapp.control.axial.tuning import off_level
from labapp.control.axial.zeroing import erased_readings
from labapp.control.guards.gauges import parted
from labapp.control.measuring import Measurement
from labapp.control.tuning import Tuning
from labapp.domain import commands as c
from labapp.domain.rig import Rig
from labapp.domain.specimen import Specimen
from labapp.station.devices.virtual_rig import VirtualRig
from labapp.station.recording.recorder import Recorder
from labapp.wording import Message

_MOST_ERASED = 0.2  # of the axial load. The pier would carry that much more, unseen.


class GaugeCommands:
    """Carries out the commands on sensors.

    Each method returns why it is refused, or None. Every change goes on the record.
    """

    def __init__(
        self,
        rig: Rig,
        specimen: Specimen | None,
        measurement: Measurement,
        tuning: Tuning,
        recorder: Recorder,
        virtual: VirtualRig | None,
    ) -> None:
        """Zeroing starts from the deformation that the specimen's earlier tests have left."""
        offset = specimen.earlier.deformation if specimen else 0.0
        self._axial = specimen.axial_load if specimen else None
        self._starts: dict[str, float] = {}
        sway = offset / tuning.sway_factor
        for name, start in ((rig.control, sway), (rig.deformation, offset)):
            weights = {g: w for g, w in rig.weights(name).items() if rig.channel(g).follows}
            total = sum(weight**2 for weight in weights.values())
            self._starts |= {g: start * weight / total for g, weight in weights.items() if total}
        self.reseating: str | None = None
        self._rig, self._measurement, self._recorder = rig, measurement, recorder
        self._quiet, self._virtual = tuning.quiet_force, virtual
        self._zeroable = [each.name for each in rig.channels if each.device and each.zero]
        self._zeroable = [name for name in self._zeroable if not rig.is_scanned(name)]
        self._scanned = [each for each in rig.channels if rig.is_scanned(each.name)]
        self._undone: list[dict[str, float]] = []

    @property
    def can_undo(self) -> bool:
        """Whether there is a zeroing to take back."""
        return bool(self._undone)

    def carry_out(self, command: c.Command) -> Message | None:
        """Do what one of the commands on sensors asks."""
        match command:
            case c.Zero(channels, under_axial_load):
                return self.zero(channels, under_axial_load)
            case c.UndoZero():
                self.undo_zero()
            case c.Reseat(gauge):
                return self.begin_reseat(gauge)
            case c.ReseatDone():
                return self.finish_reseat()
            case c.DropGauge(gauge):
                return self.drop(gauge)
        return None

    def zero(self, channels: Sequence[str] = (), under_axial_load: bool = False) -> Message | None:
        """Zero these channels, or all that may be zeroed, at their present readings.

        Under a pier's axial load that must be asked for, and the record says what was erased.
        """
        names = list(channels or self._zeroable)
        if unknown := [name for name in names if name not in self._zeroable]:
            return Message("zero-refused", channels=unknown)
        measurement = self._measurement
        if load := self._axial_load_on():
            erased = erased_readings(self._rig, measurement.frame.values, names)
            if not under_axial_load:
                return Message("axial-zero-refused", value=load, erased=erased)
            if self._hides_axial_load(names, load):
                return Message("axial-cell-not-zeroed", value=load)
            warning = Message("axial-zeroed-under", value=load, erased=erased)
            self._recorder.log_event("warning", warning)
        self._undone.append({name: measurement.zeros[name] for name in names})
        self._measurement.set_zeros(
            {n: measurement.settled(n) - self._starts.get(n, 0.0) for n in names}
        )
        zeros = [f"{name} = {measurement.zeros[name]:.6g}" for name in names]
        self._recorder.log_event("command", Message("zeroed", zeros=zeros))
        return None

    def undo_zero(self) -> None:
        """Take back the last zeroing."""
        earlier = self._undone.pop()
        self._measurement.set_zeros(earlier)
        self._recorder.log_event("command", Message("zero-undone", channels=list(earlier)))

    def zero_for_start(self) -> None:
        """Zero what the operator has not. A load that may be real is never zeroed away."""
        values = self._measurement.frame.values
        done = {name for earlier in self._undone for name in earlier}
        forces = (channel.name for channel in self._rig.channels if channel.unit == "kN")
        loaded = {name for name in forces if abs(values[name]) > self._quiet}
        if self._axial and (cell := self._rig.axial_force):
            cells = {part.name for part in self._rig.measured(cell)}
            loaded = loaded | cells if self._axial_load_on() else loaded - cells
        if names := [name for name in self._zeroable if name not in done | loaded]:
            self.zero(names, under_axial_load=True)

    def zero_for_monitoring(self) -> None:
        """Zero as for a start, unless the other controller has loaded the specimen already."""
        frame = self._measurement.frame
        if abs(frame.values[self._rig.force]) > self._quiet:
            self._recorder.log_event("warning", Message("monitor-not-zeroed"))
            frame.origins = dict(frame.values)
        else:
            self.zero_for_start()

    def zero_for_jogging(self) -> None:
        """Zero the gauges, so that their limits count from here. No load cell is zeroed."""
        if names := [name for name in self._zeroable if self._rig.channel(name).unit == "mm"]:
            self.zero(names, under_axial_load=True)

    def shift(self, shifts: Mapping[str, float]) -> None:
        """Add these millimetres to gauges that have lost their zero."""
        zeros = self._measurement.zeros
        self._measurement.set_zeros({name: zeros[name] - shift for name, shift in shifts.items()})
        for name, shift in shifts.items():
            self._recorder.log_event("command", Message("reseat-done", channel=name, shift=-shift))

    def begin_reseat(self, gauge: str) -> Message | None:
        """Set a gauge aside, so that it can be moved while its value stands."""
        if refusal := self._not_a_gauge(gauge):
            return refusal
        others = self._measurement.stand_ins.items()
        self._measurement.set_stand_ins({name: was for name, was in others if name != gauge})
        self._set_aside(gauge, self._partner(gauge))
        self.reseating = gauge
        if self._virtual:
            self._virtual.instruments.reseat(self._virtual.signals[gauge])
        self._recorder.log_event("command", Message("reseat-begun", channel=gauge))
        return None

    def finish_reseat(self) -> Message | None:
        """Use the gauge again, going on from the value that it was set aside with."""
        gauge, measurement = self.reseating or "", self._measurement
        channel = self._rig.channel(gauge)
        if not measurement.is_steady(gauge, 3 * channel.resolution + 8 * channel.noise):
            return Message("reseat-unsteady", channel=gauge)
        before = measurement.zeros[gauge]
        measurement.reinstate(gauge)
        self.reseating = None
        shift = measurement.zeros[gauge] - before
        self._recorder.log_event("command", Message("reseat-done", channel=gauge, shift=shift))
        return None

    def drop(self, gauge: str) -> Message | None:
        """Go on with the gauge's partner alone, or without a scanned gauge and its limits."""
        if any(c.name == gauge and c.device and c.kind != "control" for c in self._scanned):
            self._drop_scanned(gauge)
            return None
        if refusal := self._not_a_gauge(gauge):
            return refusal
        if (partner := self._partner(gauge)) is None:
            return Message("drop-refused", channel=gauge)
        self._set_aside(gauge, partner)
        self.reseating = None if self.reseating == gauge else self.reseating
        self._recorder.log_event(
            "command", Message("gauge-dropped", channel=gauge, partner=partner)
        )
        return None

    def state(self) -> dict[str, Any]:
        """The zeros and the gauges out of use, for resuming."""
        measurement = self._measurement
        return {
            "zeros": measurement.zeros,
            "aside": measurement.stand_ins,
            "moving": self.reseating,
            "without_zero": sorted(measurement.without_zero),
            "dropped_scanned": measurement.dropped_scanned,
        }

    def restore(self, state: Mapping[str, Any]) -> None:
        """The inverse of ``state``."""
        self._measurement.set_zeros(state["zeros"])
        self._measurement.set_stand_ins({name: (p, d) for name, (p, d) in state["aside"].items()})
        self.reseating = state["moving"]
        self._measurement.without_zero = set(state.get("without_zero", ()))
        self._measurement.dropped_scanned = list(state.get("dropped_scanned", ()))

    def _drop_scanned(self, gauge: str) -> None:
        rig, frame = self._rig, self._measurement.frame
        if gauge in self._measurement.dropped_scanned:
            return
        lost = [c.name for c in self._scanned if rig.channel(gauge) in rig.measured(c.name)]
        self._measurement.dropped_scanned.append(gauge)
        frame.values |= dict.fromkeys(lost, math.nan)
        frame.marks = {**frame.marks, **dict.fromkeys(lost, "dropped")}
        self._recorder.log_event("command", Message("scan-gauge-dropped", channel=gauge))
        if limited := [name for name in lost if name in rig.limits]:
            self._recorder.log_event("warning", Message("scan-limit-dropped", channels=limited))

    def _hides_axial_load(self, names: Sequence[str], load: float) -> bool:
        """Whether zeroing these channels would erase much of a pier's axial load."""
        if self._axial is None or self._rig.axial_force is None:
            return False
        cells = {part.name for part in self._rig.measured(self._rig.axial_force)}
        return load > _MOST_ERASED * self._axial.value and not cells.isdisjoint(names)

    def _axial_load_on(self) -> float:
        """A pier's axial load as it reads, in kN; zero if it counts as off."""
        if self._axial is None or self._rig.axial_force is None:
            return 0.0
        load = abs(self._measurement.frame.values[self._rig.axial_force])
        return load if load > off_level(self._rig, self._axial) else 0.0

    def _set_aside(self, gauge: str, partner: str | None) -> None:
        # A gauge that has parted from its partner has a wrong value, which must not be carried on.
        frame, rig = self._measurement.frame, self._rig
        wrong = any(gauge in pair and parted(frame, pair, rig.parting, 0.4) for pair in rig.pairs())
        self._measurement.stand_in(gauge, partner, wrong and partner is not None)

    def _partner(self, gauge: str) -> str | None:
        pair = next((pair for pair in self._rig.pairs() if gauge in pair), ())
        aside = self._measurement.stand_ins
        if any(partner == gauge for partner, _ in aside.values()):
            return None
        return next((name for name in pair if name != gauge and name not in aside), None)

    def _not_a_gauge(self, name: str) -> Message | None:
        gauges = [n for n in self._zeroable if self._rig.channel(n).unit == "mm"]
        return None if name in gauges else Message("not-a-gauge", channel=name, gauges=gauges)
