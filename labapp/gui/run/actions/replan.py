"""The dialog in which an operator changes the rest of the plan during a hold."""

import time
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QAbstractItemView, QCheckBox, QLineEdit, QWidget

from labapp.api.run.replan import (
    PlanChange,
    RemainingPlan,
    check_change,
    read_remaining_plan,
    without_pauses,
)
from labapp.domain.input_errors import InputError
from labapp.domain.rig import Rig
from labapp.domain.status import Status
from labapp.gui.connection.running_test import RunningTest
from labapp.gui.plots.protocol import ProtocolPlot
from labapp.gui.plots.traces.plan_line import PlanLine
from labapp.gui.widgets.basic import button, caption, card, column, label, panel, row
from labapp.gui.widgets.dialogs import ModelessDialog
from labapp.gui.widgets.jobs import Job, ReportProgress, timer
from labapp.gui.widgets.tables import Field, table_of
from labapp.planning.stages import Stage
from labapp.wording import _

_TYPING_MS = 400
_RECORD_LAG = 0.2  # s between two looks at a record that is behind the station


def wait_for_remaining_plan(
    record: Path, rig: Rig, status: Status, report: ReportProgress
) -> RemainingPlan:
    """Read what is left of a held test's plan, once its record has caught up with ``status``."""
    while (remaining := read_remaining_plan(record, rig, status)) is None:
        report(0.0)
        time.sleep(_RECORD_LAG)
    return remaining


def _checked(
    remaining: RemainingPlan, stages: list[Stage], report: ReportProgress
) -> tuple[PlanChange, PlanLine]:
    change = check_change(remaining, stages)
    return change, PlanLine.of(change.whole, remaining.specimen)


class ReplanDialog(ModelessDialog):
    """Edits the stages still to come, and checks each edit against the limits.

    Nothing reaches the station before Apply, which waits for that check. The dialog closes if the
    rig moves, since its rows begin where the rig stood.
    """

    def __init__(self, parent: QWidget, test: RunningTest, record: Path, rig: Rig) -> None:
        super().__init__(parent, _("Change the protocol"))
        self._test, self._items_done = test, test.status.done
        # Set by ``_begin``. Until then there are no stages, and every tool is disabled.
        self._remaining: RemainingPlan
        self._change: PlanChange | None = None
        self.stages: list[Stage] = []
        self._chosen: Stage | None = None
        self._original_texts = ["", "", ""]
        self._unreadable = False
        self._job = Job(self)
        self._typing = timer(self, _TYPING_MS, self._take_typed, once=True)
        self._lay_out()
        self._job.refused.connect(self.errors.show_error)
        self.table.selectionModel().currentRowChanged.connect(self._show_row)
        for field in (self.amplitude, self.count, self.rate):
            field.textEdited.connect(self._typed)
            field.editingFinished.connect(self._typing_ended)
        self.until_failure.clicked.connect(self._take_typed)
        self.finished.connect(self._job.cancel)
        test.changed.connect(self._show_test)
        self._show_row()
        self._job.start(partial(wait_for_remaining_plan, record, rig, test.status), self._begin)

    def _lay_out(self) -> None:
        number = Field(_("Row"), lambda line: str(line[0]))
        words = Field(_("Still to come"), self._describe_row, words=True)
        self.table = table_of(_("Steps still to come"), number, words)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.plot = ProtocolPlot("faint")
        self.amplitude, self.count, self.rate = QLineEdit(), QLineEdit(), QLineEdit()
        self.amplitude.setToolTip(_("The furthest peak, such as 40 mm, 3 % strain or 6 dy."))
        self.until_failure = QCheckBox(_("Until &failure"))
        self.summary = label(_("Reading the record…"), wrap=True, bold=True)
        self.apply = button(_("A&pply the change"), "apply", self._apply, primary=True)
        self.apply.setEnabled(False)
        fields = row(
            row(caption(_("&Amplitude"), self.amplitude), self.amplitude),
            row(caption(_("&Count"), self.count), self.count, self.until_failure),
            row(caption(_("&Rate"), self.rate), self.rate),
            gap=18,
        )
        self._skip = button(_("&Skip"), "skip", self._skip_row)
        self._no_pauses = button(_("S&kip its pauses"), "skip-pauses", self._skip_pauses)
        tools = row(
            self._skip,
            self._no_pauses,
            button(_("A&dd cycles"), "add-cycles", partial(self._add, pause=False)),
            button(_("Add a pa&use"), "add-pause", partial(self._add, pause=True)),
            button(_("Reverse &here"), "reverse-here", self._reverse),
            None,
            button(_("Start a&gain"), "start-again", self._start_again),
            gap=6,
        )
        self._tools = panel(column(fields, tools))
        self._tools.setEnabled(False)
        steps = row((card(column(self.table, edge=6)), 3), (self.plot, 2))
        parts = ((steps, 1), self._tools, self.summary, self.errors)
        self.fill(*parts, answers=[self.apply], decline=_("Cancel"))
        line = self.fontMetrics().height()
        self.resize(line * 56, line * 30)
        self.table.setFocus()

    def _describe_row(self, line: tuple[int, Stage]) -> str:
        words = str(self._remaining.describe(line[1]))
        return words[:1].upper() + words[1:]

    def _begin(self, remaining: RemainingPlan) -> None:
        self._remaining = remaining
        self._tools.setEnabled(True)
        self._start_again()

    def _start_again(self) -> None:
        self._set_stages(list(self._remaining.stages), 0)

    def _set_stages(self, stages: list[Stage], current: int) -> None:
        self._typing.stop()
        self.stages = stages
        self._check()
        self.table.selectRow(min(current, len(stages) - 1))
        self._show_row()

    def _show_row(self) -> None:
        at = self.table.currentIndex().row()
        stage = self._chosen = self.stages[at] if 0 <= at < len(self.stages) else None
        moves = stage is not None and stage.kind in ("cycles", "peaks")
        for control in (self.amplitude, self.count, self.until_failure, self.rate):
            control.setEnabled(moves)
        self._skip.setEnabled(stage is not None)
        self._no_pauses.setEnabled(stage is not None and without_pauses(stage) != stage)
        self._original_texts = ["", "", ""]
        if stage is not None and moves:
            self.amplitude.setEnabled(not stage.by_force)
            size = "" if stage.by_force else self._remaining.amplitude_text(stage.amplitude)
            self._original_texts = [
                size,
                "" if stage.repeat else str(stage.count),
                f"{stage.rate:g} mm/s",
            ]
        for field, text in zip(
            (self.amplitude, self.count, self.rate), self._original_texts, strict=True
        ):
            field.setText(text)
        self.until_failure.setChecked(_until_failure(stage))
        self.count.setEnabled(moves and not _until_failure(stage))
        if self._unreadable:
            self._check()

    def _typed(self) -> None:
        self._disable_apply()
        self._typing.start()

    def _typing_ended(self) -> None:
        if self._typing.isActive():
            self._take_typed()

    def _take_typed(self) -> None:
        self._typing.stop()
        if self._chosen is None:
            return
        endless = self.until_failure.isChecked()
        self.count.setEnabled(not endless)
        if _until_failure(self._chosen) and not endless and not self.count.text():
            self.count.setText("1")
        typed = (field.text() for field in (self.amplitude, self.count, self.rate))
        amplitude, count, rate = (
            None if text == shown else text
            for text, shown in zip(typed, self._original_texts, strict=True)
        )
        try:
            stage = self._remaining.edited(self._chosen, amplitude, count, endless, rate)
        except InputError as error:
            self._disable_apply()
            self._unreadable = True
            self.errors.show_error(error)
            return
        self.stages[self.table.currentIndex().row()] = stage
        self._check()

    def _skip_row(self) -> None:
        at = self.table.currentIndex().row()
        self._set_stages(self.stages[:at] + self.stages[at + 1 :], at)

    def _skip_pauses(self) -> None:
        at, stages = self.table.currentIndex().row(), self.stages
        self._set_stages([*stages[:at], without_pauses(stages[at]), *stages[at + 1 :]], at)

    def _add(self, pause: bool) -> None:
        """Add a stage after the chosen row, or before it if that row runs until failure."""
        remaining, at, stages = self._remaining, self.table.currentIndex().row(), self.stages
        like = stages[at] if 0 <= at < len(stages) else None
        at = at if _until_failure(like) else at + 1
        new = remaining.new_pause(stages) if pause else remaining.new_cycles(stages, like)
        self._set_stages([*stages[:at], new, *stages[at:]], at)

    def _reverse(self) -> None:
        try:
            self._set_stages(self._remaining.reversed_here(self.stages), 0)
        except InputError as error:
            self.errors.show_error(error)

    def _disable_apply(self) -> None:
        self._job.cancel()
        self._change = None
        self.apply.setEnabled(False)
        self.summary.setText("")

    def _check(self) -> None:
        self._disable_apply()
        self._unreadable = False
        self.table.show_rows(list(enumerate(self.stages, 1)))
        self._job.start(partial(_checked, self._remaining, list(self.stages)), self._show_change)

    def _show_change(self, checked: tuple[PlanChange, PlanLine]) -> None:
        change, plan_line = checked
        self._change = change
        self.plot.show_plan(plan_line)
        self.plot.show_position(
            self._remaining.place_in(self.stages), self._remaining.status.control
        )
        self.errors.show_lines(change.warnings)
        description = _("Within the limits. The change: {change}").format(change=change.description)
        self.summary.setText(
            description[:400] if change.description else _("Nothing is changed yet.")
        )
        self.apply.setEnabled(change.description is not None)

    def _show_test(self) -> None:
        if "replan" not in self._test.allowed or self._test.status.done != self._items_done:
            self.reject()

    def _apply(self) -> None:
        if self._change is not None and self.isVisible():
            self._test.send("replan", **self._change.command())
            self.accept()


def _until_failure(stage: Stage | None) -> bool:
    return stage is not None and stage.repeat is not None and stage.repeat.until == "failure"
