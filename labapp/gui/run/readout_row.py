"""The row of read-outs above the plots of a running test."""

from datetime import datetime

from PySide6.QtWidgets import QWidget

from labapp.gui.observations.cracks import INDEX_TIP
from labapp.gui.results.end_readout import EndReadout
from labapp.gui.results.live_readouts import LiveReadouts
from labapp.gui.results.pier_readouts import PierRatios
from labapp.gui.shell.app_context import AppContext
from labapp.gui.widgets.basic import (
    row,
)
from labapp.gui.widgets.numbers import fixed
from labapp.gui.widgets.readout import Readout
from labapp.gui.widgets.theme import Tone
from labapp.live.end_time import estimate_end
from labapp.live.models import LiveResults
from labapp.wording import _


class ReadoutRow(QWidget):
    """Shows those read-outs that suit the test and its specimen."""

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._test = context.test
        self.numbers = numbers = LiveReadouts(context.settings, "run/readouts")
        numbers.set_rig(context.test.rig)
        self.end, self.ratios = EndReadout(), PierRatios()
        self.crack_index = Readout(_("Crack index"), _(INDEX_TIP), "0.000")
        self.ratios.hide()
        self.crack_index.hide()
        self.setLayout(
            row(
                (numbers.deformation, 24),
                (numbers.force, 24),
                (numbers.third, 20),
                (self.ratios, 19),
                (numbers.axial, 20),
                (numbers.cycle, 14),
                (numbers.target, 18),
                (numbers.row_age, 22),
                (self.end, 22),
                (numbers.beta, 18),
                (self.crack_index, 18),
                (numbers.miner, 18),
            )
        )
        numbers.deformation.setMinimumHeight(round(self.fontMetrics().height() * 6.4))
        if context.test.jog_only:
            for readout in (numbers.cycle, numbers.beta, numbers.miner):
                readout.hide()

    def show_test(self, results: LiveResults) -> None:
        """Draw one frame. A test that is only monitored or jogged has no target and no end."""
        test, numbers = self._test, self.numbers
        status, snapshot, stale = test.status, test.snapshot, test.stale
        numbers.show_status(status, snapshot, stale)
        numbers.axial.setVisible(status.axial_target is not None)
        end = estimate_end(status, results.open_steps, results.forecast)
        self.end.show_end(None if stale else end, datetime.now())
        self.end.mark_stale(stale)
        self.crack_index.mark_stale(stale)
        for readout in (numbers.target, self.end):
            readout.setVisible(not (test.monitor_only or test.jog_only))
        crack = results.crack
        if snapshot and (pier := snapshot.specimen) is not None and pier.kind == "pier":
            numbers.beta.hide()
            numbers.miner.setVisible(pier.fatigue is not None)
            self.crack_index.setVisible(pier.pier is not None or crack is not None)
            self.ratios.show()
            self.ratios.show_status(status, pier, stale)
        if crack is not None:
            self.crack_index.show()
            cracked = crack.index >= 1
            note = crack.warning or (_("crack predicted") if cracked else _("crack at 1"))
            tone: Tone = "warning" if cracked or crack.warning else "plain"
            self.crack_index.show_value(fixed(crack.index, 3), "", note, tone, crack.index)
