"""The limits of a running test with their present margins: a table, and a line of the nearest."""

import math
from dataclasses import dataclass

from PySide6.QtWidgets import QAbstractItemView

from labapp.domain.limits import Limit, LimitInForce
from labapp.gui.connection.running_test import RunningTest
from labapp.gui.run.actions.change_limit import COMMAND, OWNERS, LimitDialog, levels_text
from labapp.gui.widgets.basic import Card, ElidedLabel, bring_to_front, button, column, label, row
from labapp.gui.widgets.numbers import UNKNOWN, decimals_for, fixed
from labapp.gui.widgets.stale import is_missing, marked
from labapp.gui.widgets.tables import Field, table_of
from labapp.gui.widgets.theme import MARKS, Tone, set_tone
from labapp.wording import N_, _
from labapp.wording.keywords import of_keyword

_ACTIONS = {"hold": N_("Hold"), "unload": N_("Unload"), "warn": N_("Warning")}
_MOST_IN_LINE = 4  # channels


@dataclass(frozen=True)
class LimitRow:
    """A limit and its channel's reading: NaN while there is none, None before it is zeroed."""

    limit: LimitInForce
    reading: float | None
    stale: bool

    @property
    def share(self) -> float:
        """The margin as a fraction of the limit's span. A missing reading counts as the least."""
        if self.reading is None or is_missing(self.reading):
            return math.inf if self.reading is None else -math.inf
        return self.limit.margin(self.reading) / (self.limit.limit.high - self.limit.limit.low)

    @property
    def tone(self) -> Tone:
        """Alarm beyond a trip level or with no live reading; warning beyond a warning level."""
        if self.stale or self.share < 0:
            return "alarm"
        levels = self.limit.limit
        inside = self.reading is None or levels.warn_low <= self.reading <= levels.warn_high
        return "plain" if inside else "warning"

    @property
    def margin(self) -> str:
        """How far the reading is from the nearer trip level, with a mark if it is near or past."""
        if self.reading is None or is_missing(self.reading):
            return self.words(self.reading)
        margin = self.words(self.limit.margin(self.reading))
        return margin if self.tone == "plain" else f"{MARKS[self.tone]} {margin}"

    def words(self, value: float | None) -> str:
        """A value in this limit's unit, marked if the reading is not live."""
        if value is None:
            return UNKNOWN
        levels = self.limit.written
        number = fixed(value, decimals_for(levels.high - levels.low))
        return marked(f"{number} {self.limit.unit}".strip(), self.reading, self.stale)


class LimitsPanel(Card):
    """A row for each limit in force, and the button that changes one.

    ``nearest`` is a line with each channel's least margin, for a place that is always in sight.
    """

    def __init__(self, test: RunningTest) -> None:
        super().__init__()
        self._test = test
        self.nearest = ElidedLabel()
        tip = _("How far the reading is from the nearer level. Beyond that level it is negative.")
        self.table = table_of(
            _("Limits"),
            Field(_("Limit"), _name, words=True),
            Field(_("Set by"), _owner),
            Field(_("Trip levels"), lambda line: levels_text(line.limit.limit, line.limit.unit)),
            Field(_("Reading"), lambda line: line.words(line.reading)),
            Field(_("Margin"), lambda line: line.margin, tip),
            Field(_("Action"), self._action),
            tone=lambda line: line.tone,
        )
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        width = self.fontMetrics().horizontalAdvance
        owner = _("{owner}, changed").format(owner=max(map(_, OWNERS.values()), key=width))
        widest = (owner, levels_text(Limit.between(-1000, 1000), "kN"), "−000.0 mm", "✕ −000.0 mm")
        for index, text in enumerate(widest, 1):
            self.table.setColumnWidth(index, width(text) + 22)
        self._change = button(_("Change a limit…"), "task-limit", self.change_limit)
        self._hint = label(_("A limit can be changed while a started test holds."), "muted")
        self.table.doubleClicked.connect(self.change_limit)
        self.setLayout(column(self.table, row(self._hint, None, self._change), edge=6))

    def show_test(self) -> None:
        """Show the latest status."""
        rows = self._rows()
        tightest: dict[str, LimitRow] = {}
        for line in sorted(rows, key=lambda line: line.limit.margin(line.reading or 0.0)):
            tightest.setdefault(line.limit.channel, line)
        least = sorted(tightest.values(), key=lambda line: line.share)[:_MOST_IN_LINE]
        # The line may be cut short, so a margin that needs attention comes first.
        shown = sorted(
            (line for line in rows if line in least), key=lambda line: line.tone == "plain"
        )
        parts = [f"{_name(line)} {line.margin}" for line in shown]
        self.nearest.setText(_("Margins: {list}").format(list="  ·  ".join(parts)) if parts else "")
        tones = {line.tone for line in shown}
        set_tone(self.nearest, next((t for t in ("alarm", "warning") if t in tones), "plain"))
        if self.isVisible():
            self.table.show_rows(rows, continued=True)
            self._change.setEnabled(COMMAND in self._test.allowed)
            self._hint.setVisible(not (self._change.isEnabled() or self._test.monitor_only))

    def change_limit(self) -> None:
        """Open the dialog, on the chosen row's limit."""
        test, limits = self._test, self._test.status.limits
        if (record := test.record) and (rig := test.rig) and limits and COMMAND in test.allowed:
            first = limits[max(self.table.currentIndex().row(), 0)]
            shown = (
                found for found in self.window().findChildren(LimitDialog) if found.isVisible()
            )
            bring_to_front(next(shown, None) or LimitDialog(self, test, record, rig, first))

    def _rows(self) -> list[LimitRow]:
        """A gauge's limit applies only once the start has zeroed it."""
        status, stale = self._test.status, self._test.stale
        rows = []
        for limit in status.limits:
            applies = status.started or not limit.needs_zero
            reading = status.channels.get(limit.channel) if applies else None
            rows.append(LimitRow(limit, reading, stale))
        return rows

    def _action(self, line: LimitRow) -> str:
        return _(_ACTIONS["warn" if self._test.monitor_only else line.limit.limit.action])


def _name(line: LimitRow) -> str:
    """A limit on the stroke has a row for each actuator, which only its channel tells apart."""
    return of_keyword(line.limit.channel if line.limit.key == "stroke" else line.limit.key)


def _owner(line: LimitRow) -> str:
    owner = _(OWNERS[line.limit.owner])
    return _("{owner}, changed").format(owner=owner) if line.limit.changed else owner
