"""The table of the readings of slow loggers, which are scanned only now and then."""

from collections.abc import Sequence
from functools import partial
from typing import get_args

from PySide6.QtWidgets import QHeaderView

from labapp.domain.dataset import Mark, Scan
from labapp.domain.specimen import Specimen
from labapp.gui.results.quantity_names import quantity_names
from labapp.gui.widgets.numbers import clock, fixed
from labapp.gui.widgets.tables import Field, Table
from labapp.wording import Message, _

_WIDEST_STAMPS = ("0000", "00:00:00", "−000.00", "−0000.0")
_WIDEST_READING = "−0.0000000"


class ScanTable(Table):
    """A row for each scan, and a column for each scanned channel. A dead gauge shows its mark."""

    def __init__(self) -> None:
        super().__init__(_("Scans"))
        self._columns: object = None

    def show_scans(
        self,
        scans: Sequence[Scan],
        columns: Sequence[tuple[str, str]],
        specimen: Specimen | None = None,
    ) -> None:
        """Show these scans. ``columns`` are the (name, unit) of ``RecordHeader.scan_columns``."""
        names = quantity_names(specimen)
        if (columns, names) != self._columns:
            self._columns = (columns, names)
            stamps = [
                Field(_("Scan"), lambda scan: str(scan.number)),
                Field(_("Time"), lambda scan: clock(scan.time)),
                Field("δ\n[mm]", lambda scan: fixed(scan.deformation, 2), _(names.deformation)),
                Field(
                    f"{names.force_symbol}\n[kN]", lambda scan: fixed(scan.force, 1), _(names.force)
                ),
            ]
            channels = [
                Field(f"{name}\n[{unit}]" if unit else name, partial(_reading, name))
                for name, unit in columns
            ]
            self.set_fields([*stamps, *channels])
            self._keep_readable()
        self.show_rows(scans)

    def _keep_readable(self) -> None:
        """Let the columns scroll instead of shrinking, since a logger may have hundreds."""
        header, advance = self.horizontalHeader(), self.fontMetrics().horizontalAdvance
        header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        marks = [marked(mark) for mark in get_args(Mark)]
        for index, field in enumerate(self.content.fields):
            widest = _WIDEST_STAMPS[index] if index < len(_WIDEST_STAMPS) else _WIDEST_READING
            texts = [*field.title.split("\n"), widest, *marks * (index >= len(_WIDEST_STAMPS))]
            header.resizeSection(index, max(map(advance, texts)) + 22)


def marked(mark: Mark | None) -> str:
    """A dead gauge's mark, in place of its reading."""
    return f"✕ {Message(f'mark-{mark}')}"


def _reading(name: str, scan: Scan) -> str:
    if (value := scan.values.get(name)) is None:
        return marked(scan.mark(name))
    return f"{value:.6g}".replace("-", "−")
