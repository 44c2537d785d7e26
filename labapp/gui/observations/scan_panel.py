"""The Scans tab of Run and of Review: plots or a table, and the gauges that are dead."""

from collections.abc import Sequence

from PySide6.QtWidgets import QStackedWidget, QWidget

from labapp.domain.dataset import Position, Scan, dead_gauge
from labapp.domain.specimen import Specimen
from labapp.gui.observations.scan_plots import ProfilePlot, ScanHistory, ScannedChannelPlot
from labapp.gui.observations.scans import ScanTable
from labapp.gui.results.quantity_names import quantity_names
from labapp.gui.widgets.basic import ElidedLabel, card, choices, column, panel, row
from labapp.gui.widgets.theme import set_tone
from labapp.report.channels.profiles import profiles_from
from labapp.report.numbers import titled
from labapp.wording import _


class ScanPanel(QWidget):
    """Shows the scans of the slow loggers. ``buttons`` stand at the right of its lowest line."""

    def __init__(self, *buttons: QWidget) -> None:
        super().__init__()
        self._history = ScanHistory()
        self._layout_for: object = None
        self._names: list[str] = []
        self.table = ScanTable()
        self.channel, self.profile = ScannedChannelPlot(self._history), ProfilePlot(self._history)
        self.dead = ElidedLabel()
        views = QStackedWidget()
        views.addWidget(panel(row((self.channel, 1), (self.profile, 1))))
        views.addWidget(card(column(self.table, edge=6)))
        view = choices("scan-view", [(_("Plots"), None), (_("Table"), None)], _("Scans"))
        view.currentIndexChanged.connect(views.setCurrentIndex)
        self.setLayout(column((views, 1), row(view, (self.dead, 1), *buttons), gap=6))

    def show_scans(
        self,
        scans: Sequence[Scan],
        columns: Sequence[tuple[str, str]],
        positions: Sequence[Position],
        specimen: Specimen | None,
        count: int | None = None,
    ) -> None:
        """Show these scans, or the first ``count``. ``columns`` are the channels' (name, unit)."""
        count, names = len(scans) if count is None else count, quantity_names(specimen)
        changed = self._history.update(scans, count)
        if (columns, positions, names) != self._layout_for:
            self._layout_for, changed, units = (columns, positions, names), True, dict(columns)
            self._names = list(units)
            self.channel.x_title = titled(_(names.deformation), "mm")
            self.channel.offer(columns)
            self.profile.offer(profiles_from([p for p in positions if p.channel in units], units))
        if changed:
            self.table.show_scans(scans[:count], columns, specimen)
            self.channel.redraw()
            self.profile.redraw()
            self._show_dead(scans[count - 1] if count else None)

    def _show_dead(self, scan: Scan | None) -> None:
        dead = [str(dead_gauge(n, mark)) for n in self._names if scan and (mark := scan.mark(n))]
        if scan is None:
            self.dead.setText(_("No scan yet"))
        elif dead:
            text = _("✕ Scan {number}: {channels}")
            self.dead.setText(text.format(number=scan.number, channels=", ".join(dead)))
        else:
            self.dead.setText(
                _("Scan {number}: every channel has a value").format(number=scan.number)
            )
        set_tone(self.dead, "warning" if dead else "plain")
