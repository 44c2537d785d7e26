"""The scans of slow loggers."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QHeaderView

from labapp.domain.dataset import Scan
from labapp.gui.views.numbers import UNKNOWN, clock, fixed
from labapp.gui.views.tables import Field, Table
from labapp.wording import _


class ScanTable(Table):
    """A row for each scan, and a column for each scanned channel. A bad reading is a dash."""

    def __init__(self) -> None:
        super().__init__(_("Scans"))
        self._columns: Sequence[tuple[str, str]] | None = None

    def show_scans(self, scans: Sequence[Scan], columns: Sequence[tuple[str, str]]) -> None:
        """``columns`` are the (name, unit) of ``RecordHeader.scan_columns``."""
        if columns != self._columns:
            self._columns = columns
            stamps = [
                Field(_("Scan"), lambda scan: str(scan.number)),
                Field(_("Time"), lambda scan: clock(scan.time)),
                Field("δ\n[mm]", lambda scan: fixed(scan.deformation, 2)),
                Field("P\n[kN]", lambda scan: fixed(scan.force, 1)),
            ]
            channels = [
                Field(f"{name}\n[{unit}]" if unit else name, partial(_reading, name))
                for name, unit in columns
            ]
            self.set_fields([*stamps, *channels])
            # A logger may have hundreds of channels: they scroll, and are not squeezed.
            self.horizontalHeader().setMinimumSectionSize(self.fontMetrics().height() * 4)
            if len(columns) > 4:
                self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        self.show_rows(scans, len(scans))


def _reading(name: str, scan: Scan) -> str:
    value = scan.values.get(name)
    return UNKNOWN if value is None else f"{value:.6g}".replace("-", "−")
