"""The operator's side of a test: which commands are offered, what they do, and the status."""

import math
import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from labapp.control.states import MOVING
from labapp.domain.faults import InputError
from labapp.domain.plan import Plan
from labapp.domain.status import Command, Status
from labapp.files import record_blocks as blocks
from labapp.files.text import MEGABYTE, read_bytes
from labapp.station.supervision import Supervision
from labapp.wording import Message
from labapp_drivers.simulated.instruments import FAULTS

LARGEST_PHOTO = 30 * MEGABYTE
_Values = Mapping[str, Any]


class Desk:
    """Takes commands by name, and passes those of motion on to the engine."""

    def __init__(self, test: Supervision) -> None:
        self.test = test
        self.speed = test.launch.speed
        self.unattended = False
        work = test.gauge_work
        self._own: dict[str, Callable[[_Values], Message | None]] = {
            "zero": lambda values: work.zero(values.get("channels")),
            "undo-zero": lambda values: work.undo_zero(),
            "reseat": lambda values: work.begin_reseat(values["gauge"]),
            "reseat-done": lambda values: work.finish_reseat(),
            "drop-gauge": lambda values: work.drop(values["gauge"]),
            "replan": self._replan,
            "note": self._note,
            "departure": self._departure,
            "crack": self._crack,
            "photo": self._photo,
            "scan": lambda values: test.scanner.ask(),
            "speed": self._speed,
            "fault": self._fault,
            "unattended": self._unattended,
            "close": lambda values: test.close(),
        }

    def step(self, commands: Sequence[Command] = ()) -> None:
        """One control period, with these commands taken in order."""
        test = self.test
        for command in commands:
            if not test.closed:
                self._take(command)
        if test.closed:
            return
        test.step()
        loading, duration = test.engine.loading, test.launch.duration
        drive = test.engine.drive
        done = loading and loading.completed and not drive.loaded
        # A command has nothing to do after an ending, and closing here keeps its record exact.
        ended = test.ending is not None and drive.state in ("holding", "tripped")
        if (ended and (done or not test.launch.linger)) or (
            duration and test.recorder.time >= duration
        ):
            test.close()

    def allowed(self) -> list[str]:
        """The commands that would be taken now."""
        test, drive = self.test, self.test.engine.drive
        if test.closed:
            return []
        names = [*test.engine.allowed(), "note", "departure", "crack", "photo", "unattended"]
        names += ["speed", "fault"] if test.virtual else []
        if drive.state in ("holding", "tripped", "monitoring"):
            names += ["close", "scan"] if test.scanner.ports and drive.zeroed else ["close"]
            if not drive.zeroed or drive.state == "monitoring":
                names += ["zero", "undo-zero"] if test.gauge_work.can_undo else ["zero"]
            if drive.zeroed:
                names += ["reseat-done" if test.gauge_work.reseating else "reseat", "drop-gauge"]
            if test.engine.loading and drive.zeroed and not test.engine.loading.completed:
                names.append("replan")
        return names

    def status(self) -> Status:
        """The test at this moment."""
        test, drive, frame = self.test, self.test.engine.drive, self.test.measurement.frame
        progress, ending = test.recorder.analyzer.progress(), test.ending
        warnings = [*drive.guards.warnings(), *test.forewarnings.standing.values()]
        warnings += filter(None, [test.disk.warning, test.engine.blocker])
        values = self._fresh_values()
        end = ending[0] if ending else None
        status = Status(
            state=drive.state,
            time=test.recorder.time,
            deformation=values[test.rig.deformation],
            force=values[test.rig.force],
            stroke=values.get(test.rig.stroke or "", math.nan),
            control=values[test.rig.control],
            started=drive.zeroed,
            standing=drive.state not in (*MOVING, "stopping"),
            loaded=drive.loaded,
            allowed=tuple(self.allowed()),
            cause=drive.cause,
            warnings=tuple(warnings),
            end="completed" if test.closed and not test.launch.plan else end,
            closed=test.closed,
            cycle=progress.cycle,
            miner=progress.miner,
            speed=self.speed,
            override=drive.override,
            unattended=self.unattended,
            manual=test.rig.manual,
            reseating=test.gauge_work.reseating,
            dropped=tuple(n for n in test.measurement.stand_ins if n != test.gauge_work.reseating),
            channels=values,
            raw={name: float(frame.raw[name]) for name in test.measurement.zeros},
            travel={
                c.name: (frame.unzeroed[c.name] - c.travel[0], c.travel[1] - frame.unzeroed[c.name])
                for c in test.rig.channels
                if c.travel and c.unit == "mm"
            },
        )
        return self._with_course(status)

    def _fresh_values(self) -> dict[str, float]:
        """Every channel; NaN for one that is stale, so that an old number never looks live."""
        test = self.test
        values = dict(test.measurement.frame.values)
        if stale := test.engine.drive.guards.freshness.stale:
            values |= dict.fromkeys(stale, math.nan)
            test.measurement.derive(values)
        return values

    def _with_course(self, status: Status) -> Status:
        loading, approach = self.test.engine.loading, self.test.engine.drive.approach
        if loading is None:
            return status
        item, target, by_force = loading.course.next_target(), None, False
        if approach is not None and approach.by != "stroke":
            target, by_force = approach.goal, approach.by == "force"
        elif item is not None:
            target, by_force = item.value, item.by_force
        return replace(
            status,
            done=loading.course.done,
            planned=loading.course.planned,
            target=target,
            target_is_force=by_force,
            time_left=loading.time_left(),
            tip_error=loading.tips.error,
            hold_at=loading.hold_at,
        )

    def _take(self, command: Command) -> None:
        test = self.test
        try:
            if command.name not in self.allowed():
                refusal: Message | None = Message("command-not-now", command=command.name)
            elif command.name in self._own:
                refusal = self._own[command.name](command.values)
                self._after_own(command.name, refusal)
            else:
                refusal = self._pass_on(command)
        except (KeyError, TypeError, ValueError):
            refusal = Message("command-malformed", command=command.name)
        if refusal is not None:
            test.refusals.append(refusal)

    def _after_own(self, name: str, refusal: Message | None) -> None:
        test = self.test
        test.update_blocker()
        changes_test = name in (
            "zero",
            "undo-zero",
            "reseat",
            "reseat-done",
            "drop-gauge",
            "replan",
        )
        if changes_test and refusal is None and test.recorder.origin is not None:
            test.save_progress()

    def _pass_on(self, command: Command) -> Message | None:
        test = self.test
        test.update_blocker()
        if command.name == "start":
            if refusal := test.engine.unfit_to_load() or test.gauge_work.zero_for_start():
                return refusal
            test.begin()
        test.engine.obey(command)
        return None

    def _replan(self, values: _Values) -> Message | None:
        """``plan`` holds the items that are to follow; the client has checked their limits."""
        test, rest = self.test, Plan.from_json(values["plan"])
        if test.engine.loading is not None:
            test.engine.loading.replace_rest(rest.items)
            test.recorder.write(blocks.PLAN, test.engine.loading.course.plan.to_json())
            change = Message.from_json(values["change"])
            test.recorder.tell("command", Message("plan-changed", change=change))
        return None

    def _note(self, values: _Values) -> None:
        self.test.recorder.tell("note", Message("note", text=str(values["text"])))

    def _departure(self, values: _Values) -> None:
        """A client's model finds one side of the loop ``change`` per cent stronger than before."""
        side = Message("side-positive") if values["positive"] else Message("side-negative")
        if not math.isfinite(change := float(values["change"])):
            raise ValueError(change)
        weaker = Message("departure-weaker", side=side, change=-change)
        stronger = Message("departure-stronger", side=side, change=change)
        self.test.recorder.tell("warning", weaker if change < 0 else stronger)

    def _crack(self, values: _Values) -> Message | None:
        length, width = float(values["length"]), float(values.get("width") or 0.0)
        if not (0 <= length < math.inf and 0 <= width < math.inf):
            raise ValueError(length, width)
        half_cycle = self.test.recorder.analyzer.progress().half_cycles
        place = str(values["place"])
        crack = Message("crack", place=place, length=length, width=width, half_cycle=half_cycle)
        self.test.recorder.tell("note", crack)
        return None

    def _photo(self, values: _Values) -> Message | None:
        path = Path(values["path"])
        try:
            content = read_bytes(path, LARGEST_PHOTO)
        except InputError as error:
            return error.faults[0].message
        key = f"{zlib.crc32(content):08x}-{len(content)}"
        self.test.recorder.attach(key, content)
        caption = str(values.get("caption") or path.name)
        self.test.recorder.tell("note", Message("photo", caption=caption, name=path.name, key=key))
        return None

    def _speed(self, values: _Values) -> None:
        if not float(values["factor"]) > 0:
            raise ValueError(values)
        self.speed = float(values["factor"])

    def _fault(self, values: _Values) -> None:
        if values["name"] not in (*FAULTS, "none"):
            raise ValueError(values)
        self.test.start_fault(values["name"])

    def _unattended(self, values: _Values) -> None:
        self.unattended = bool(values["on"])
        told = Message("unattended-on") if self.unattended else Message("unattended-off")
        self.test.recorder.tell("command", told)
