"""One test from connection to verdict. It has no clock to wait on and no link: ``step`` it."""

import math
from contextlib import ExitStack
from pathlib import Path

from labapp.analysis.analyzer import warm_up
from labapp.control.engine import Engine
from labapp.control.guards import Trip
from labapp.control.measuring import SETTLING, Measurement
from labapp.control.waypoints import Waypoints
from labapp.domain.faults import Place, refusal
from labapp.domain.status import End
from labapp.files import record_blocks as blocks
from labapp.files.rig_file import parse_rig
from labapp.files.specimen_file import parse_specimen
from labapp.station.disk_watch import DiskWatch
from labapp.station.forewarnings import Forewarnings
from labapp.station.gauge_work import GaugeWork
from labapp.station.hardware import Hardware
from labapp.station.intake import Intake
from labapp.station.launch import Launch
from labapp.station.locks import hold_record
from labapp.station.recorder import Recorder
from labapp.station.scanner import Scanner
from labapp.station.virtual import VirtualRig, without_idle_axial
from labapp.wording import Message

_PATIENCE = 5.0  # s for a station whose client was killed to let go of the record


class Supervision:
    """Connects on creation, refusing with ``InputError`` before any record is made."""

    recorder: Recorder
    scanner: Scanner

    def __init__(self, launch: Launch) -> None:
        self.launch = launch
        text = launch.specimen_text
        self.specimen = parse_specimen(text, launch.record) if text else None
        self.rig = without_idle_axial(parse_rig(launch.rig_text, launch.rig_file), self.specimen)
        self.engine = Engine(self.rig, self.specimen, launch.plan, launch.pass_pauses)
        self.measurement = Measurement(self.rig)
        self.forewarnings = Forewarnings(self.specimen)
        self.refusals: list[Message] = []
        self.closed = False
        self._faults = sorted(launch.faults, key=lambda fault: -fault[1])
        self._acted_on: int | None = None
        self._cycles_seen = self._scans_saved = 0
        # Taking a record up only to unload its specimen does not change how its test ended.
        self._ended = launch.ended and (launch.ended[0], Message.from_json(launch.ended[1]))
        self._offset = self.specimen.earlier.deformation if self.specimen else 0.0
        self._disk_warning: Message | None = None
        self._waypoints = Waypoints(self.rig.scan, self.engine.drive.tuning)
        warm_up()  # nothing may be compiled or loaded once the rig moves
        with ExitStack() as held:
            self._connect(held)
            self._held = held.pop_all()

    @property
    def ending(self) -> tuple[End, Message] | None:
        """How the test would end if it were closed now, once the rig stands."""
        drive = self.engine.drive
        return drive.ending if drive.state != "stopping" and not self._finishing() else None

    def step(self) -> None:
        """One control period."""
        recorder, drive = self.recorder, self.engine.drive
        self.now = now = self.hardware.tick()
        self.intake.gather(self.engine)
        if recorder.origin is not None:
            if self.virtual:
                self._simulate(now - recorder.origin)
            if recorder.advance(now, at_once=drive.state == "stopping"):
                self._judge()
        if drive.state == "loading":
            self._ended = None
        output = self.engine.step(now, self.measurement.frame)
        if output.move:
            self.hardware.move(output.move)
        if output.trigger:
            self.hardware.pulse()
        if output.scan or (self.engine.loading is None and self._passed_waypoint()):
            self.scanner.ask()
        for level, message in output.events:
            recorder.tell(level, message)
        self.refusals += output.refusals
        if output.progressed or self.scanner.count != self._scans_saved:
            self.save_progress()

    def begin(self) -> None:
        """Start the test's clock and its samples."""
        virtual = self.virtual
        self.recorder.begin(self.now, virtual.instruments.state if virtual else None)
        if virtual:
            virtual.machine.axial_on = True
            self._simulate(self.recorder.time)
        self.save_progress()

    def save_progress(self) -> None:
        """Record what a resumed test starts from, after the samples that led there."""
        self.recorder.advance(self.now, at_once=True)
        loading, self._scans_saved = self.engine.loading, self.scanner.count
        progress = {
            "gauges": self.gauge_work.state(),
            "course": loading and loading.course.state(),
            "tip_error": loading.tips.error if loading else 0.0,
            "acted_on": self._acted_on,
            "scans": self.scanner.count,
        }
        self.recorder.write(blocks.PROGRESS, progress)

    def close(self, verdict: bool = True) -> None:
        """Shut the record and let go of the rig. With no verdict, the test was interrupted."""
        if self.closed:
            return
        self.closed = True
        with self._held:
            if self.recorder.origin is not None:
                self.save_progress()
            if verdict or self._ended:
                self._write_verdict()

    def _connect(self, held: ExitStack) -> None:
        launch, rig = self.launch, self.rig
        held.enter_context(hold_record(Path(launch.record), _PATIENCE if launch.resume else 0.0))
        self.virtual = None
        if rig.simulated:
            size = Path(launch.record).stat().st_size if launch.resume else 0
            self.virtual = VirtualRig(rig, self.specimen, launch.seed, f"{launch.seed} {size}")
        self.hardware = Hardware(rig, self.virtual, moves=launch.plan is not None)
        held.callback(self.hardware.close)
        self.intake = Intake(rig, self.hardware, self.measurement)
        self.now = self.intake.first_readings(SETTLING)
        if missing := self.intake.missing():
            raise refusal(missing, Place(rig.file))
        self.recorder = Recorder(launch, rig, self.specimen, self.measurement)
        held.callback(self.recorder.writer.close)
        self.disk = DiskWatch(self.recorder.path, self.recorder.writer)
        held.callback(self.disk.close)
        self.scanner = Scanner(rig, self.hardware.ports, self.measurement, self.recorder)
        self.gauge_work = GaugeWork(
            rig, self.measurement, self.engine, self.recorder, self.virtual, self._offset
        )
        self.intake.recorder, self.intake.scanner = self.recorder, self.scanner
        if launch.resume and self.recorder.tail.progress:
            self._take_up()
        else:
            self._greet()

    def _greet(self) -> None:
        self.step()
        if self.virtual and self.virtual.substitute:
            self.recorder.tell("warning", Message("simulating-other", name=self.virtual.substitute))
        if self.specimen and self.specimen.axial_load and not self.rig.axial_force:
            self.recorder.tell("warning", Message("axial-unwatched"))
        if self.launch.plan is None:
            if self.gauge_work.zero_for_start():
                self.recorder.tell("warning", Message("monitor-not-zeroed"))
                self.engine.drive.guards.gauges.unzeroed = dict(self.measurement.frame.values)
            self.engine.drive.zeroed = True
            self.begin()
            if self.scanner.ports:
                self.scanner.ask()

    def _take_up(self) -> None:
        """Go back to where an interrupted test was. Nothing moves until a person says so."""
        recorder, drive, loading = self.recorder, self.engine.drive, self.engine.loading
        progress = recorder.tail.progress
        if self.virtual and (state := recorder.tail.simulator):
            self.virtual.instruments.restore(state)
        self.gauge_work.restore(progress["gauges"])
        self.now = self.intake.first_readings(SETTLING)
        self._acted_on, self.scanner.count = progress["acted_on"], progress["scans"]
        if loading is not None:
            loading.course.restore(progress["course"])
            loading.tips.error = progress["tip_error"]
            loading.take_up(scanned=self.scanner.count > 0)
        drive.zeroed = True
        self.forewarnings.take(self.recorder.analyzer.cycles())
        self._cycles_seen = len(self.recorder.analyzer.cycles())
        self.begin()
        self.step()
        if (alarm := recorder.analyzer.alarm) and alarm.sample == self._acted_on:
            self.engine.load_dropped(Message("ended-at-load-drop", cycle=alarm.cycle))
        values = self.measurement.frame.values
        drive.cause = Message(
            "resumed",
            deformation_then=recorder.last[0],
            force_then=recorder.last[1],
            deformation=values[self.rig.deformation],
            force=drive.force,
        )
        recorder.tell("info", drive.cause)

    def _simulate(self, time: float) -> None:
        """Start the faults that are due, and note what the specimen really undergoes."""
        if self.virtual is None or self.recorder.truth is None:
            return
        while self._faults and self._faults[-1][1] <= time + 1e-9:
            self.start_fault(self._faults.pop()[0])
        machine = self.virtual.machine
        self.recorder.truth.add(time, (machine.deformation + self._offset, machine.force))

    def start_fault(self, name: str) -> None:
        """Start a simulated fault; ``none`` mends them all."""
        if self.virtual and name == "none":
            self.virtual.instruments.mend()
            self.recorder.tell("info", Message("faults-mended"))
        elif self.virtual:
            self.virtual.instruments.start_fault(name)
            self.recorder.tell("info", Message("fault-simulated", name=name))

    def _judge(self) -> None:
        """Act on what the new samples showed."""
        recorder, engine = self.recorder, self.engine
        alarm = recorder.analyzer.alarm
        sample = alarm.sample if alarm else None
        heeded = alarm is None or engine.drive.state == "loading" or engine.drive.tripping
        if sample != self._acted_on and heeded:
            self._acted_on = sample
            engine.load_dropped(Message("ended-at-load-drop", cycle=alarm.cycle) if alarm else None)
        if cycles := recorder.analyzer.cycles(self._cycles_seen):
            self._cycles_seen += len(cycles)
            for warning in self.forewarnings.take(cycles):
                recorder.tell("warning", warning)
        if self.disk.warning is not self._disk_warning:
            self._disk_warning = self.disk.warning
            if self._disk_warning:
                recorder.tell("warning", self._disk_warning)
        trouble = self.disk.trouble()
        if trouble and (trouble != engine.blocker or engine.drive.state == "loading"):
            engine.drive.trip(Trip(trouble))
        self.update_blocker()

    def update_blocker(self) -> None:
        """Tell the engine of what, outside it, keeps the test from going on."""
        gauge = self.gauge_work.reseating
        reseating = Message("reseat-open", channel=gauge) if gauge else None
        self.engine.blocker = self.disk.trouble() or reseating

    def _passed_waypoint(self) -> bool:
        drive = self.engine.drive
        return bool(self.scanner.ports) and self._waypoints.passed(drive.control, drive.force)

    def _finishing(self) -> bool:
        """Whether the rig is unloading as part of its ending."""
        drive = self.engine.drive
        return drive.state == "unloading" and drive.ending is not None

    def _write_verdict(self) -> None:
        recorder, loading = self.recorder, self.engine.loading
        ending = self.engine.drive.ending or self._ended
        end, reason = ending or ("stopped", Message("test-stopped"))
        if loading is None:
            end, reason = "completed", Message("monitoring-ended")
        else:
            loading.tips.close()
        if self.specimen and self.specimen.axial_load:
            recorder.tell("info", Message("release-axial-load"))
        verdict = {
            **recorder.analyzer.result().to_dict(),
            "end": end,
            "reason": str(reason),
            "reason_code": reason.to_json(),
            "simulated": self.rig.simulated,
            "tip_error": loading.tips.error if loading else None,
            "force_left": force if math.isfinite(force := self.engine.drive.force) else None,
        }
        recorder.write(blocks.VERDICT, verdict)
