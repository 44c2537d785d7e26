"""Runs one test, from connecting the devices to writing the verdict.

A session never waits and knows no clients. ``Station`` calls ``step`` once in each control period.
"""

import math
from collections.abc import Sequence
from contextlib import ExitStack
from datetime import date
from pathlib import Path

from labapp.compiling import plain_unless_loaded
from labapp.control.engine import Engine
from labapp.control.engine_io import (
    Blocked,
    EngineOptions,
    EngineReport,
    EngineStatus,
    Input,
    LoadDropped,
    Output,
    Resumption,
    StationFault,
)
from labapp.control.measuring import SETTLING, Measurement
from labapp.control.tuning import tune
from labapp.control.waypoints import Waypoints
from labapp.domain.commands import EngineCommand
from labapp.domain.input_errors import InputError, Place, refusal
from labapp.domain.status import End
from labapp.files.record import blocks
from labapp.files.record.json_values import plan_to_json
from labapp.files.rig.reader import parse_rig
from labapp.files.specimen.reader import parse_specimen
from labapp.planning.axial_check import axial_faults
from labapp.station.devices.acquisition import Acquisition
from labapp.station.devices.hardware import Hardware
from labapp.station.devices.locks import lock_record
from labapp.station.devices.scanner import Scanner
from labapp.station.devices.virtual_rig import VirtualRig, without_idle_axial
from labapp.station.early_warnings import EarlyWarnings
from labapp.station.following.file_acquisition import FileAcquisition
from labapp.station.following.row_recorder import RowRecorder
from labapp.station.gauge_commands import GaugeCommands
from labapp.station.hybrid.service import HybridService
from labapp.station.launch import Launch
from labapp.station.link.plan_check import check_items
from labapp.station.preload import preload
from labapp.station.recording.disk_check import DiskCheck
from labapp.station.recording.photos import PhotoReader
from labapp.station.recording.recorder import Recorder
from labapp.wording import Message
from labapp_drivers.simulated.machine import AXIAL_TIME

_RECORD_LOCK_WAIT = 5.0  # s for a station whose client was killed to let go of the record
_PHOTO_WAIT = 10.0  # s that closing waits for a photo that is still being read


class Session:
    """Joins the devices, the engine and the record of one test.

    It connects on creation, and refuses with ``InputError`` before any record is made.
    ``status`` is the engine's, as of the last step.
    """

    recorder: Recorder
    scanner: Scanner
    followed: FileAcquisition | None = None
    _engine: Engine

    def __init__(self, launch: Launch) -> None:
        self.launch = launch
        text = launch.specimen_text
        self.specimen = parse_specimen(text, launch.record) if text else None
        self.rig = without_idle_axial(parse_rig(launch.rig_text, launch.rig_file), self.specimen)
        if launch.plan is not None and not launch.resume:
            check_items(launch.plan.items, launch.plan, self.rig, self.specimen)
        if launch.plan is not None and (faults := [*axial_faults(self.rig, self.specimen)]):
            raise InputError(*faults)
        self.measurement = Measurement(self.rig)
        self.early_warnings = EarlyWarnings(self.specimen)
        self.sensor_warnings = self.rig.sensor_warnings(date.today())
        self.photos = PhotoReader()
        self.status = EngineStatus()
        self.refusals: list[Message] = []
        self.closed = False
        self._tuning = tune(self.rig, self.specimen)
        self._inputs: list[Input] = []
        self._faults = sorted(launch.faults, key=lambda fault: -fault[1])
        self._acted_on: int | None = None
        self._cycles_seen = self._scans_saved = 0
        # Resuming a record only to unload its specimen does not change how its test ended.
        self._ended = launch.ended and (launch.ended[0], Message.from_json(launch.ended[1]))
        self._offset = self.specimen.earlier.deformation if self.specimen else 0.0
        self._disk_warning: Message | None = None
        self._blocker: Message | None = None
        self._resuming = False
        self._changed_rig: str | None = None
        self._waypoints = Waypoints(self.rig.scan, self._tuning)
        preload(launch, self.rig)
        with ExitStack() as held:
            self._connect(held)
            self._held = held.pop_all()

    @property
    def ending(self) -> tuple[End, Message] | None:
        """How the test would end if it were closed now; None while it is stopping or unloading."""
        return None if self.status.state in ("stopping", "unloading") else self.status.ending

    @property
    def axial_by_hand(self) -> bool:
        """Whether people hold an axial load. A simulated machine with no jack does it by itself."""
        return self.virtual is None and self.rig.axial_actuator is None

    def report(self) -> EngineReport:
        """Return the engine's details for display, which ``status`` does not hold."""
        return self._engine.report()

    @plain_unless_loaded
    def step(self, commands: Sequence[EngineCommand] = ()) -> None:
        """Run one control period: read the devices, record, step the engine, and send its moves."""
        recorder, inputs = self.recorder, self._inputs
        self.now = now = self.hardware.tick()
        inputs += [*self.acquisition.gather(), *self.hybrid.news()]
        judged = False
        if recorder.origin is not None:
            self._simulate(now - recorder.origin)
            if judged := recorder.advance(now, at_once=self.status.state == "stopping"):
                self._judge_samples()
        if judged or commands:
            self._watch_disk()
        if self.status.state == "loading":
            self._ended = None
        output = self._engine.step(now, self.measurement.frame, [*inputs, *commands])
        inputs.clear()
        self._act_on(output)
        if judged and self.hybrid.has_unsaved_steps:
            self.save_progress()
        if self._resuming and self.status.state != "tripped" and not self.report().questions:
            self._resume_recording()

    def save_progress(self) -> None:
        """Record what a resumed test starts from, after the samples that led there."""
        self.recorder.advance(self.now, at_once=True)
        self.hybrid.save()
        self._scans_saved = self.scanner.count
        place, tip_error = self._engine.saved_progress()
        progress: dict[str, object] = {
            "gauges": self.gauge_commands.state(),
            "course": place,
            "tip_error": tip_error,
            "acted_on": self._acted_on,
            "scans": self.scanner.count,
        }
        if axial := self._engine.saved_axial():
            progress["axial"] = axial
        if limits := self._engine.saved_limits():
            progress["limits"] = limits
        if self._changed_rig is not None:
            progress["rig"] = self._changed_rig
        self.recorder.write(blocks.PROGRESS, progress)

    def start_fault(self, name: str) -> None:
        """Start a simulated fault. The name ``none`` ends all of them."""
        if self.virtual and name == "none":
            self.virtual.instruments.mend()
            self.recorder.log_event("info", Message("faults-mended"))
        elif self.virtual:
            self.virtual.instruments.start_fault(name)
            self.recorder.log_event("info", Message("fault-simulated", name=name))

    def close(self, verdict: bool = True) -> None:
        """Close the record and disconnect the rig. Without a verdict, the test can be resumed."""
        if self.closed:
            return
        self.closed = True
        with self._held:
            self.photos.wait(_PHOTO_WAIT)
            self._record_photos()
            if self.followed:
                self.followed.finish()
            if self.recorder.origin is not None:
                self.save_progress()
            # A resume that was never confirmed leaves an interrupted test as it was.
            if (verdict and not self._resuming) or self._ended:
                self._write_verdict()

    @plain_unless_loaded
    def _connect(self, held: ExitStack) -> None:
        launch, rig = self.launch, self.rig
        held.enter_context(
            lock_record(Path(launch.record), _RECORD_LOCK_WAIT if launch.resume else 0.0)
        )
        self.virtual = None
        if rig.simulated:
            size = Path(launch.record).stat().st_size if launch.resume else 0
            self.virtual = VirtualRig(rig, self.specimen, launch.seed, f"{launch.seed} {size}")
        self.hardware = Hardware(rig, self.virtual, moves=launch.plan is not None)
        held.callback(self.hardware.close)
        if rig.followed:
            self.followed = FileAcquisition(rig, rig.followed, self.hardware, self.measurement)
            held.callback(self.followed.close)
        self.acquisition = self.followed or Acquisition(rig, self.hardware, self.measurement)
        self.now = self.acquisition.first_readings(SETTLING)
        if problem := self.acquisition.missing() or self.acquisition.implausible():
            raise refusal(problem, Place(rig.file))
        kind = RowRecorder if rig.followed else Recorder
        self.recorder = kind(launch, rig, self.specimen, self.measurement)
        held.callback(self.recorder.writer.close)
        self.disk = DiskCheck(self.recorder.path, self.recorder.writer)
        held.callback(self.disk.close)
        self.hybrid = HybridService(self.recorder.writer.append)
        held.callback(self.hybrid.close)
        self.scanner = Scanner(
            rig, self.hardware.ports, self.measurement, self.recorder, self._tuning.quiet_force
        )
        self.gauge_commands = GaugeCommands(
            rig, self.specimen, self.measurement, self._tuning, self.recorder, self.virtual
        )
        self.acquisition.recorder, self.acquisition.scanner = self.recorder, self.scanner
        resumption = self._resume() if launch.resume and self.recorder.tail.progress else None
        options = EngineOptions(
            pass_pauses=launch.pass_pauses,
            axial_by_hand=self.axial_by_hand,
            position_confirmed=launch.position_confirmed,
            hold_before_release=launch.linger and not launch.pass_pauses,
            hold_before_yield=launch.linger or launch.asks_at_terminal,
        )
        self._engine = Engine(rig, self.specimen, launch.plan, options, resumption)
        for warning in self.sensor_warnings:
            self.recorder.log_event("warning", warning)
        if resumption is None:
            self._open_new_test()
        self.step()

    def _open_new_test(self) -> None:
        """Warn of what a new test's set-up lacks, and start at once if it only monitors."""
        if self.virtual and self.virtual.substitute:
            self.recorder.log_event(
                "warning", Message("simulating-other", name=self.virtual.substitute)
            )
        if self.specimen and self.specimen.axial_load and not self.rig.axial_force:
            self.recorder.log_event("warning", Message("axial-unwatched"))
        if noisy := self._axial_noise():
            self.recorder.log_event("warning", noisy)
        if self.launch.plan is None:
            self.gauge_commands.zero_for_monitoring()
            self._begin()
            if self.scanner.ports:
                self.scanner.ask()
        elif self.launch.plan.jog_only:
            self.gauge_commands.zero_for_jogging()
            self._begin()

    def _axial_noise(self) -> Message | None:
        """The warning for an axial load cell that is seen to be noisier than the load's band."""
        rig, load = self.rig, self.specimen.axial_load if self.specimen else None
        if load is None or rig.axial_force is None:
            return None
        band = load.band * load.value
        if all(
            self.measurement.spread(cell.name) <= band for cell in rig.measured(rig.axial_force)
        ):
            return None
        return Message("axial-noisy", channel=rig.axial_force, band=band)

    def _resume(self) -> Resumption:
        """Go back to where an interrupted test was. Nothing moves until a person says so."""
        recorder, progress = self.recorder, self.recorder.tail.progress
        if self.virtual and (state := recorder.tail.simulator):
            self.virtual.instruments.restore(state)
        self._resuming, self._changed_rig = True, progress.get("rig")
        self.gauge_commands.restore(progress["gauges"])
        self.now = self.acquisition.first_readings(SETTLING)
        self._acted_on, self.scanner.count = progress["acted_on"], progress["scans"]
        self.early_warnings.take(recorder.analyzer.cycles())
        self._cycles_seen = len(recorder.analyzer.cycles())
        if (alarm := recorder.analyzer.alarm) and alarm.sample == self._acted_on:
            self._inputs.append(LoadDropped(Message("ended-at-load-drop", cycle=alarm.cycle)))
        return Resumption(
            progress["course"],
            progress["tip_error"],
            scanned=self.scanner.count > 0 and not self.scanner.guards,
            readings=recorder.last_readings,
            stood=recorder.ended_standing,
            differences=tuple(map(Message.from_json, self.launch.differences)),
            axial=progress.get("axial"),
            limits=progress.get("limits", ()),
        )

    def _resume_recording(self) -> None:
        """Let a resumed record take samples, now that every difference from it is confirmed.

        Until then, its last readings and its rig stay what the next resume is compared with.
        """
        self._resuming = False
        if self.launch.differences:
            self._changed_rig = self.launch.rig_text
        self._begin()

    def _begin(self) -> None:
        """Start the test's clock and its samples."""
        virtual = self.virtual
        self.recorder.begin(self.now, virtual.instruments.state if virtual else None)
        if virtual:
            virtual.machine.axial_on |= self.launch.plan is None
            self._simulate(self.recorder.time)
        self.save_progress()

    def _act_on(self, output: Output) -> None:
        if self.virtual and (stage := output.status.stage) != self.status.stage:
            self.virtual.machine.axial_on = stage in ("apply", "load", "unload")
        self.status = output.status
        for move in filter(None, [output.move, output.axial_move]):
            self.hardware.send(move)
        self.hardware.handshake.write(self.now, output.status)
        if output.trigger:
            self.hardware.pulse()
        if output.began:
            self.gauge_commands.zero_for_start()
            self._begin()
        if output.scan or (self.launch.plan is None and self._passed_waypoint()):
            self.scanner.ask()
        if output.step_scan and self.acquisition.step_logger:
            self.acquisition.step_logger.ask()
        if output.hybrid:
            self.hybrid.act_on(output.hybrid)
        if output.plan:
            self.recorder.write(blocks.PLAN, plan_to_json(output.plan))
        for level, message in output.events:
            self.recorder.log_event(level, message)
        if output.gauge_shifts:
            self.gauge_commands.shift(output.gauge_shifts)
        self.refusals += output.refusals
        self._record_photos()
        if output.progressed or output.gauge_shifts or self.scanner.count != self._scans_saved:
            self.save_progress()

    def _record_photos(self) -> None:
        while self.photos.done:
            message, block = self.photos.done.popleft()
            if block is None:
                self.refusals.append(message)
            else:
                self.recorder.writer.append(block)
                self.recorder.log_event("note", message)

    def _simulate(self, time: float) -> None:
        """Start the faults that are due, and note what the specimen really undergoes."""
        if self.virtual is None:
            return
        while self._faults and self._faults[-1][1] <= time + 1e-9:
            self.start_fault(self._faults.pop()[0])
        machine = self.virtual.machine
        truth = (machine.deformation + self._offset, machine.force, machine.axial)
        if self.recorder.truth is not None:
            self.recorder.truth.add(time, truth[: len(self.recorder.truth.names)])

    def _judge_samples(self) -> None:
        """Act on what the analyser found in the new samples."""
        recorder, alarm = self.recorder, self.recorder.analyzer.alarm
        sample = alarm.sample if alarm else None
        may_act = alarm is None or self.status.state == "loading" or self.status.tripping
        if sample != self._acted_on and may_act:
            self._acted_on = sample
            cause = Message("ended-at-load-drop", cycle=alarm.cycle) if alarm else None
            self._inputs.append(LoadDropped(cause))
        if cycles := recorder.analyzer.cycles(self._cycles_seen):
            self._cycles_seen += len(cycles)
            for warning in self.early_warnings.take(cycles):
                recorder.log_event("warning", warning)

    def _watch_disk(self) -> None:
        """Tell the engine if a disk fault, or a gauge being reseated, blocks the test."""
        if self.disk.warning is not self._disk_warning:
            self._disk_warning = self.disk.warning
            if self._disk_warning:
                self.recorder.log_event("warning", self._disk_warning)
        trouble, gauge = self.disk.write_failure(), self.gauge_commands.reseating
        if trouble and (trouble != self._blocker or self.status.state == "loading"):
            self._inputs.append(StationFault(trouble))
        self._blocker = trouble or (Message("reseat-open", channel=gauge) if gauge else None)
        self._inputs.append(Blocked(self._blocker))

    def _passed_waypoint(self) -> bool:
        values = self.measurement.frame.values
        place = values[self.rig.control], values[self.rig.force]
        return bool(self.scanner.ports) and self._waypoints.passed(*place)

    def _write_verdict(self) -> None:
        monitored, force = self.launch.plan is None, self.measurement.frame.values[self.rig.force]
        if self._resuming:
            force = self.recorder.last_readings.get(self.rig.force, math.nan)
        end, reason = self.status.ending or self._ended or ("stopped", Message("test-stopped"))
        if monitored:
            end, reason = "completed", Message("monitoring-ended")
        elif self.launch.plan and self.launch.plan.jog_only:
            end, reason = "completed", Message("jogging-ended")
        verdict = {
            **self.recorder.result().to_dict(),
            "end": end,
            "reason": str(reason),
            "reason_code": reason.to_json(),
            "simulated": self.rig.simulated,
            "tip_error": None if monitored else self._engine.saved_progress()[1],
            "force_left": force if math.isfinite(force) else None,
        }
        if axial := self._engine.saved_axial():
            left = self._axial_left(completed=end == "completed")
            verdict["axial"] = {"min": axial["min"], "max": axial["max"], "left": left}
        if hybrid := (self._engine.saved_progress()[0] or {}).get("hybrid"):
            verdict["hybrid"] = hybrid["totals"]
        self.recorder.write(blocks.VERDICT, verdict)

    def _axial_left(self, completed: bool) -> float | None:
        """The axial load at the end, in kN; None if it is not known.

        A simulated machine that applied the load by itself releases it now, after the samples.
        """
        cell, virtual = self.rig.axial_force, self.virtual
        if self.report().axial_on:
            self.recorder.log_event("info", Message("release-axial-load"))
            if not completed:
                self.recorder.log_event("warning", Message("axial-left-on"))
        if completed and virtual and virtual.machine.jack is None:
            virtual.machine.axial_on = False
            self.acquisition.first_readings(AXIAL_TIME + SETTLING)
        if cell is None or self.report().axial_in_doubt:
            return None
        value = self.measurement.frame.values[cell]
        return value if self.rig.axial_actuator else abs(value)
