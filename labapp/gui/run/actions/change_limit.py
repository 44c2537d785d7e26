"""The dialog in which an operator changes a limit of a held test."""

import math
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QLineEdit, QWidget

from labapp.api.run.change_limit import LimitChange, check_limit
from labapp.domain.limits import Limit, LimitInForce
from labapp.domain.rig import Rig
from labapp.gui.connection.running_test import RunningTest
from labapp.gui.run.actions.replan import wait_for_remaining_plan
from labapp.gui.widgets import dialogs
from labapp.gui.widgets.basic import button, captioned, choices, label, row
from labapp.gui.widgets.jobs import Job, ReportProgress
from labapp.planning.limits_in_force import rig_range
from labapp.report.numbers import as_given, span
from labapp.wording import N_, Message, _
from labapp.wording.keywords import of_keyword

COMMAND = "change-limit"
OWNERS = {"protocol": N_("Protocol"), "specimen": N_("Specimen"), "rig": N_("Rig")}


def levels_text(limit: Limit, unit: str) -> str:
    """A limit's trip levels, as "−60 mm to 60 mm"."""
    return span(as_given(limit.low, unit), as_given(limit.high, unit))


class LimitDialog(dialogs.ModelessDialog):
    """Takes new trip levels, checks them, and asks before it sends them.

    It closes once the station has made the change, or if the rig no longer holds.
    """

    def __init__(
        self, parent: QWidget, test: RunningTest, record: Path, rig: Rig, first: LimitInForce
    ) -> None:
        super().__init__(parent, _("Change a limit"))
        self._test, self._record, self._rig = test, record, rig
        self._in_force = test.status.limits
        self._limits = list({(each.owner, each.key): each for each in self._in_force}.values())
        titles = [_title(each) for each in self._limits]
        self.limit = choices("limit", ((title, None) for title in titles))
        self.limit.setCurrentText(_title(first))
        self.low, self.high = QLineEdit(), QLineEdit()
        self._room = label(role="muted", wrap=True)
        self._job = Job(self)
        self._change = button(_("&Change it…"), "check-limit", self._check, primary=True)
        self.fill(
            captioned(_("&Limit"), self.limit),
            row(captioned(_("L&ower level"), self.low), captioned(_("&Upper level"), self.high)),
            self._room,
            self.errors,
            answers=[self._change],
            decline=_("Cancel"),
        )
        self.limit.currentIndexChanged.connect(self._show_limit)
        for field in (self.low, self.high):
            field.textEdited.connect(self._withdraw)
            field.returnPressed.connect(self._change.click)
        self._job.refused.connect(self.errors.show_error)
        self._job.busy_changed.connect(self._change.setDisabled)
        self.finished.connect(self._withdraw)
        test.changed.connect(self._show_test)
        test.declined.connect(self._declined)
        self._show_limit()

    @property
    def _chosen(self) -> LimitInForce:
        return self._limits[self.limit.currentIndex()]

    def _show_limit(self) -> None:
        self._withdraw()
        chosen = self._chosen
        for field, level in ((self.low, chosen.limit.low), (self.high, chosen.limit.high)):
            field.setText(f"{level:.12g} {chosen.unit}".strip())
        lines = [
            _("Its file says {levels}.").format(levels=levels_text(chosen.written, chosen.unit))
        ]
        low, high = rig_range(chosen.channel, self._in_force)
        if math.isfinite(low):
            levels = levels_text(Limit.between(low, high), chosen.unit)
            lines.append(_("The rig allows {levels}.").format(levels=levels))
        else:
            lines.append(_("The rig has no limit of its own on this channel."))
        self._room.setText(" ".join(lines))

    def _withdraw(self) -> None:
        """A check or a question that is under way is about other levels than those now typed."""
        self._job.cancel()
        self.errors.clear()
        dialogs.withdraw_questions(self)

    def _show_test(self) -> None:
        if not self.isVisible():
            return
        if self._test.status.limits != self._in_force:
            self.accept()
        elif COMMAND not in self._test.allowed:
            self.reject()

    def _check(self) -> None:
        status, typed = self._test.status, (self._chosen, self.low.text(), self.high.text())

        def checked(report: ReportProgress) -> LimitChange:
            remaining = wait_for_remaining_plan(self._record, self._rig, status, report)
            return check_limit(remaining, *typed)

        self.errors.clear()
        self._job.start(checked, self._ask)

    def _ask(self, change: LimitChange) -> None:
        old, new = change.old, change.new
        if new == old:
            self.errors.show_lines([_("These are the present levels.")])
            return
        levels = _("{limit}\nNow: {old}\nNew: {new}").format(
            limit=_title(old),
            old=levels_text(old.limit, old.unit),
            new=levels_text(new.limit, new.unit),
        )
        lines = [levels, *(f"▲ {warning}" for warning in change.warnings[:4])]
        if change.widens:
            lines.append("▲ " + _("The rig may then go further than it could before."))
        lines.append(_("Nothing moves. The record and the report will show the change."))
        answer = ("confirm", _("&Change it"), partial(self._test.send, COMMAND, **change.command()))
        dialogs.ask(self, _("Change this limit?"), "\n\n".join(lines), [answer])

    def _declined(self, why: Message) -> None:
        self.errors.show_lines([why], "alarm")


def _title(limit: LimitInForce) -> str:
    return _("{name}: {value}").format(name=_(OWNERS[limit.owner]), value=of_keyword(limit.key))
