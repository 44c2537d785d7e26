"""The table of a connected rig's channels, with the buttons that zero them."""

from functools import partial

from PySide6.QtWidgets import QHeaderView

from labapp.control.axial.zeroing import erased_readings
from labapp.gui.connection.running_test import RunningTest
from labapp.gui.rig_setup.channels.columns import reading
from labapp.gui.rig_setup.fields import heading
from labapp.gui.run.gauge_table import ChannelRow, channel_rows
from labapp.gui.widgets import dialogs
from labapp.gui.widgets.basic import Card, button, column, row
from labapp.gui.widgets.numbers import fixed
from labapp.gui.widgets.tables import Field, table_of
from labapp.gui.widgets.theme import MARKS
from labapp.wording import _


class ZeroingPanel(Card):
    """Shows live values, and asks the station to zero channels or to undo a zeroing."""

    def __init__(self, test: RunningTest) -> None:
        super().__init__()
        self._test = test
        travel = _("How far the gauge can still move each way. Mount it to suit the test.")
        self.table = table_of(
            _("Channels"),
            Field(_("Channel"), _name, words=True),
            Field(_("Raw"), _raw),
            Field(_("Value"), lambda line: line.words(f"{fixed(line.value, 3)} {line.unit}")),
            Field(_("Travel left, − / + [mm]"), _travel, travel),
            tone=lambda line: line.tone,
        )
        for at in (1, 2):
            self.table.horizontalHeader().setSectionResizeMode(at, QHeaderView.ResizeMode.Stretch)
        self._all = button(_("&Zero all"), "zero-all", lambda: self._zero(None))
        self._some = button(_("Zero the selected"), "zero-selected", self._zero_selected)
        self._undo = button(_("Undo"), "undo-zero", lambda: test.send("undo-zero"))
        buttons = row(self._all, self._some, self._undo, None)
        advice = _("With no load on the specimen. Each zeroing goes on the record.")
        self.setLayout(column(heading(_("Zero"), advice), (self.table, 1), buttons, edge=12))

    def show_test(self) -> None:
        """Show the latest readings."""
        test, status = self._test, self._test.status
        self.table.show_rows(channel_rows(status.channels, status, test.rig, test.stale))
        self._all.setEnabled("zero" in test.allowed)
        self._some.setEnabled("zero" in test.allowed and self.table.selectionModel().hasSelection())
        self._undo.setEnabled("undo-zero" in test.allowed)

    def _zero_selected(self) -> None:
        """A derived channel is zeroed through the measured ones that it is made from."""
        rows, rig = self.table.content.rows, self._test.rig
        names = [rows[index.row()].name for index in self.table.selectionModel().selectedRows()]
        known = {channel.name for channel in rig.channels} if rig else set()
        if rig is not None and known.issuperset(names):
            names = list({part.name: None for name in names for part in rig.measured(name)})
        self._zero(names)

    def _zero(self, names: list[str] | None) -> None:
        test, rig = self._test, self._test.rig

        status, lines = test.status, []
        send = partial(test.send, "zero", channels=names, under_axial_load=status.axial_on)
        cells = {part.name for part in rig.measured(rig.force)} if rig else set(names or ())
        if status.loaded and (names is None or cells.intersection(names)):
            text = _(
                "The force reads {force} kN. If that load is real, zeroing hides it from the "
                "limits and from the record's values."
            )
            lines.append(text.format(force=fixed(status.force, 1)))
        if status.axial_on and rig is not None:
            zeroable = [name for name in status.raw if rig.channel(name).zero]
            zeroed = (name for name in names or zeroable if not rig.is_scanned(name))
            text = _(
                "The axial load reads {load} kN. Zeroing now erases: {erased}. If that load is "
                "real, take it off first: with its cell zeroed, the pier would get it twice."
            )
            erased = ", ".join(erased_readings(rig, status.channels, zeroed))
            lines.append(text.format(load=fixed(status.axial_force, 1), erased=erased))
        if lines:
            answers: list[dialogs.Answer] = [("confirm", _("&Zero"), send)]
            dialogs.ask(self, _("Zero under load?"), "\n\n".join(lines), answers)
        else:
            send()


def _raw(line: ChannelRow) -> str:
    return "" if line.raw is None else line.words(reading(line.raw))


def _name(line: ChannelRow) -> str:
    return f"{MARKS[line.tone]} {line.name}".strip()


def _travel(line: ChannelRow) -> str:
    return line.words(" / ".join(fixed(left, 1) for left in line.travel or ()))
