"""Carries out commands, passes those of motion to the engine, and gives the status."""

import math
from collections.abc import Sequence

from labapp.control.states import MOVING
from labapp.domain import commands as c
from labapp.domain.status import Status
from labapp.station.session import Session
from labapp.wording import Message

_AT_REST = ("holding", "tripped", "monitoring")
_SETS_OFF = (c.Start, c.Continue, c.Unload, c.Return, c.Release, c.Jog, c.Check)


class CommandDispatcher:
    """Routes clients' commands to the session or its engine, and builds the status."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self.speed = session.launch.speed
        self.unattended = False
        self._closing = False

    def step(self, commands: Sequence[c.Command] = ()) -> None:
        """One control period, with these commands taken in order."""
        session = self.session
        for_engine: list[c.EngineCommand] = []
        for command in commands:
            if isinstance(command, c.Refused):
                session.refusals.append(command.reason)
            elif isinstance(command, c.EngineCommand):
                for_engine.append(command)
            elif not session.closed:
                setting_off = any(isinstance(earlier, _SETS_OFF) for earlier in for_engine)
                if type(command) not in self._allowed(setting_off):
                    session.refusals.append(Message("command-not-now", command=command.name))
                elif refusal := self._carry_out(command):
                    session.refusals.append(refusal)
        if session.closed or (not commands and self._waits_for_opensees()):
            return
        session.step(for_engine)
        status, duration = session.status, session.launch.duration
        # A command has nothing to do after an ending, and closing here keeps its record exact.
        ended = session.ending is not None and status.state in ("holding", "tripped")
        finished = (status.completed and not status.loaded) or not session.launch.linger
        # A followed file's time is its own, and may be hours ahead from the start.
        elapsed = session.now if session.followed else session.recorder.time
        if (ended and finished) or (duration and elapsed >= duration) or self._closing:
            self._close()

    def status(self) -> Status:
        """The test at this moment."""
        session, engine = self.session, self.session.status
        rig, frame, report = session.rig, session.measurement.frame, session.report()
        progress, ending = session.recorder.analyzer.progress(), session.ending
        reseating = session.gauge_commands.reseating
        values = dict(frame.values)
        if report.stale:  # an old number must never look live
            values |= dict.fromkeys(report.stale, math.nan)
            session.measurement.derive(values, keep_scanned=True)
        warnings = [*report.warnings, *session.early_warnings.standing.values()]
        warnings += () if engine.started else session.sensor_warnings
        warnings += session.followed.warnings() if session.followed else ()
        allowed = (*report.allowed, *(command.name for command in self._allowed()))
        end = ending[0] if ending else None
        load = session.specimen.axial_load if session.specimen else None
        axial = values[rig.axial_force] if rig.axial_force else math.nan
        return Status(
            state=engine.state,
            time=session.recorder.time,
            deformation=values[rig.deformation],
            force=values[rig.force],
            stroke=values.get(rig.stroke or "", math.nan),
            control=values[rig.control],
            started=engine.started,
            standing=engine.state not in (*MOVING, "stopping"),
            loaded=engine.loaded,
            allowed=() if session.closed else allowed,
            cause=engine.cause,
            warnings=(*warnings, *filter(None, [session.disk.warning])),
            questions=report.questions,
            end="completed" if session.closed and not session.launch.plan else end,
            closed=session.closed,
            done=report.done,
            planned=report.planned,
            target=report.target,
            target_is_force=report.target_is_force,
            time_left=report.time_left,
            cycle=progress.cycle,
            miner=progress.miner,
            tip_error=report.tip_error,
            speed=self.speed,
            override=report.override,
            hold_at=report.hold_at,
            unattended=self.unattended,
            manual=rig.manual,
            reseating=reseating,
            dropped=tuple(name for name in session.measurement.stand_ins if name != reseating),
            channels=values,
            raw={name: float(frame.raw[name]) for name in session.measurement.zeros},
            travel={
                g.name: (frame.unzeroed[g.name] - g.travel[0], g.travel[1] - frame.unzeroed[g.name])
                for g in rig.channels
                if g.travel and g.unit == "mm"
            },
            stage=engine.stage,
            axial_force=axial if rig.axial_actuator else abs(axial),
            axial_target=load.value if load else None,
            axial_band=load.band if load else 0.0,
            axial_on=report.axial_on,
            axial_by_hand=session.axial_by_hand,
            axial_note=report.axial_note,
            handshake=report.handshake,
            limits=report.limits,
            row_age=session.followed.row_age if session.followed else None,
        )

    def _close(self) -> None:
        """A followed file's backlog is recorded first, while the station goes on answering."""
        followed = self.session.followed
        self._closing = followed is not None and followed.catching_up
        if not self._closing:
            self.session.close()

    def _waits_for_opensees(self) -> bool:
        """At the greatest speed, a simulated clock stands while OpenSees computes."""
        session = self.session
        racing = math.isinf(self.speed) and session.status.state == "loading"
        return racing and not session.hybrid.wait_for_client(session.rig.period)

    def _allowed(self, setting_off: bool = False) -> list[type[c.Command]]:
        """The station's own commands that fit now; ``setting_off`` if a motion was just asked."""
        session, status = self.session, self.session.status
        allowed: list[type[c.Command]] = [c.Note, c.Departure, c.Crack, c.Photo, c.Unattended]
        if session.virtual:
            allowed += [c.Speed, c.SimulateFault]
        if status.state in _AT_REST and not setting_off:
            allowed += [c.Close, c.Scan] if session.scanner.ports and status.started else [c.Close]
            if session.followed:  # its sensors belong to the logger's own program
                return allowed
            if not status.started or status.state == "monitoring":
                allowed += [c.Zero, c.UndoZero] if session.gauge_commands.can_undo else [c.Zero]
            if status.started:
                allowed += [
                    c.ReseatDone if session.gauge_commands.reseating else c.Reseat,
                    c.DropGauge,
                ]
        return allowed

    def _carry_out(self, command: c.Command) -> Message | None:
        session, tell = self.session, self.session.recorder.log_event
        match command:
            case c.Note(text):
                tell("note", Message("note", text=text))
            case c.Departure(positive, change):
                side = Message("side-positive") if positive else Message("side-negative")
                weaker = Message("departure-weaker", side=side, change=-change)
                stronger = Message("departure-stronger", side=side, change=change)
                tell("warning", weaker if change < 0 else stronger)
            case c.Crack(place, length, width):
                half_cycle = session.recorder.analyzer.progress().half_cycles
                sizes = {"length": length, "width": width}
                tell("note", Message("crack", place=place, **sizes, half_cycle=half_cycle))
            case c.Photo():
                return session.photos.begin(command)
            case c.Scan():
                session.scanner.ask()
            case c.Speed(factor):
                self.speed = factor
            case c.SimulateFault(fault):
                session.start_fault(fault)
            case c.Unattended(on):
                self.unattended = on
                tell("command", Message("unattended-on") if on else Message("unattended-off"))
            case c.Close():
                self._close()
            case _:
                refusal = session.gauge_commands.carry_out(command)
                if refusal is None and session.recorder.origin is not None:
                    session.save_progress()
                return refusal
        return None
