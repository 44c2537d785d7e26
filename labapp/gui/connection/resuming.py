"""Finds and resumes unfinished tests in the window. Starting their station moves nothing."""

import os
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from labapp.api.run.resume import RECORDED_RIG, prepare_resume, read_last_part
from labapp.domain.input_errors import InputError, InputProblem, Place, refusal
from labapp.files.rig.reader import parse_rig
from labapp.gui.connection import connecting
from labapp.gui.shell.app_context import AppContext, newest_first
from labapp.gui.widgets import dialogs
from labapp.gui.widgets.jobs import Job, ReportProgress
from labapp.station.devices.locks import is_being_written
from labapp.station.launch import Launch
from labapp.station.link.address_files import StationAddress, running_stations
from labapp.wording import Message, _


@dataclass(frozen=True)
class UnfinishedRecord:
    """A record whose test can be resumed.

    It was ``interrupted`` if it has no verdict. Otherwise a limit, a fault or a stop ended it.
    """

    record: str
    interrupted: bool


def find_unfinished(
    records: list[str], report: ReportProgress
) -> tuple[UnfinishedRecord | None, list[str]]:
    """The newest record that can be resumed, and the newer records that never can be."""
    over: list[str] = []
    for record in newest_first(records):
        report(0.0)
        try:
            part = None if is_being_written(Path(record)) else read_last_part(Path(record))
        except (InputError, OSError):
            continue  # its drive may come back
        if part is None:
            continue
        end = part.verdict and part.verdict["end"]
        unused = part.verdict is not None and not part.verdict["samples"]
        plan = part.header.plan if part.header else None
        if end not in ("completed", "load-drop") and not unused and plan and not plan.jog_only:
            return UnfinishedRecord(record, interrupted=end is None), over
        over.append(record)
    return None, over


class Resumer(QObject):
    """Checks a record in a job, and then starts its station or tells the operator why not."""

    def __init__(self, window: QWidget, context: AppContext) -> None:
        super().__init__(window)
        self._window, self._context = window, context
        self._record = Path()
        self._job = Job(self)
        self._job.refused.connect(self._refused)

    def resume(self, record: Path, rig: str | None = None) -> None:
        """Begin to resume this record's test. ``rig`` is as for ``prepare_resume``."""
        self._record = record
        self._context.status_message.emit(_("Reading {record}…").format(record=record.name))
        self._job.start(partial(_station_or_launch, record, rig), self._checked)

    def _checked(self, found: Launch | StationAddress) -> None:
        self._context.status_message.emit("")
        if isinstance(found, StationAddress):
            text = _("Its station is still running. Join it to see the test.")
            answer = ("confirm", _("&Join it"), partial(self._connect, found))
            dialogs.ask(self._window, _("This test is still open"), text, [answer])
        else:
            self._connect(found)

    def _connect(self, found: Launch | StationAddress) -> None:
        self._context.workspace_wanted.emit("run")
        if isinstance(found, StationAddress):
            self._context.join(found)
        else:
            self._context.test.start(partial(_connection_for, found))

    def _refused(self, error: InputError) -> None:
        self._context.status_message.emit("")
        if all(
            problem.place and problem.place.file == str(self._record) for problem in error.faults
        ):
            dialogs.ask(self._window, _("This test cannot be resumed"), str(error))
            return
        lines = [_difference(problem) for problem in error.faults[:12]]
        lines.append(
            _(
                "If the instruments are as they were, use the rig as the record has it. If one "
                "was exchanged, start a new test, with this record as the earlier one."
            )
        )
        recorded = partial(self.resume, self._record, RECORDED_RIG)
        answer = ("recorded-rig", _("&Use the recorded rig"), recorded)
        title = _("The rig file is not as it was recorded")
        dialogs.ask(self._window, title, "\n\n".join(lines), [answer])


def _station_or_launch(
    record: Path, rig: str | None, report: ReportProgress
) -> Launch | StationAddress:
    for address in running_stations():
        if os.path.normcase(Path(address.record).resolve()) == os.path.normcase(record.resolve()):
            return address
    if is_being_written(record):
        raise refusal(Message("record-in-use"), Place(str(record)))
    return prepare_resume(record, rig)


def _connection_for(launch: Launch) -> connecting.StationConnection:
    rig = parse_rig(launch.rig_text, launch.rig_file)
    title = launch.plan.name if launch.plan else rig.name
    return connecting.StationConnection(
        connecting.with_kernels_loaded(replace(launch, start=False)), title, rig, False
    )


def _difference(problem: InputProblem) -> str:
    """A difference between two rigs, without the command line's cure."""
    values = {
        name: ", ".join(map(str, value)) if isinstance(value, list) else value
        for name, value in problem.message.values.items()
    }
    if problem.message.code == "resume-other-rig":
        return _("Channels and roles\nRecorded: {then}\nNow: {now}").format(**values)
    return str(problem)
