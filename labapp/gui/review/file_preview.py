"""The top of a file, beside the loop that the settings make of it."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from PySide6.QtWidgets import QHeaderView, QWidget

from labapp.domain.faults import InputError
from labapp.files.tables.settings import ImportSettings
from labapp.gui.jobs import Report
from labapp.gui.review.axes import scaling
from labapp.gui.review.opening import Reading, read_file
from labapp.gui.traces.sampling import along_path
from labapp.gui.traces.thinning import Rows
from labapp.gui.views.parts import card, column, row
from labapp.gui.views.plot import NO_POINTS, Plot, draw
from labapp.gui.views.tables import Field, Table
from labapp.wording import _

_ROWS = 50
_MOST_SAMPLES = 200_000


@dataclass(frozen=True, eq=False)
class Trial:
    """What some settings come to: points to draw, or why there are none."""

    reading: Reading
    points: Rows
    titles: tuple[str, str] = ("", "")
    samples: int = 0
    error: InputError | None = None


def try_settings(known: Reading, settings: ImportSettings, report: Report) -> Trial:
    """Apply settings, reading another sheet or force file if they name one."""
    reading = read_file(known.file, settings, report, known)
    try:
        dataset = reading.loaded.dataset(settings)
    except InputError as error:
        return Trial(reading, NO_POINTS, error=error)
    x, y, titles = dataset.deformation, dataset.force, scaling(dataset, "force-deformation")[1]
    if y is None:
        x, y, titles = np.arange(len(x), dtype=float), x, (_("Sample"), titles[0])
    taken = along_path(x[:_MOST_SAMPLES], y[:_MOST_SAMPLES])
    return Trial(reading, np.column_stack([x[taken], y[taken]]).astype(float), titles, len(x))


class FilePreview(QWidget):
    """A table and a plot."""

    def __init__(self) -> None:
        super().__init__()
        self.table, self.plot = Table(_("First rows")), Plot(_("Preview"))
        self.line = self.plot.curve("accent")
        self.setLayout(row((card(column(self.table, edge=6)), 1), (self.plot, 1)))

    def show_file(self, reading: Reading) -> None:
        """Show the first rows of the columns of numbers."""
        table, fields = reading.loaded.table, []
        for index in table.numeric():
            found = table.columns[index]
            title = f"{index + 1}: {found.name}" + (f"\n[{found.unit}]" if found.unit else "")
            fields.append(Field(title, partial(_cell, index)))
        self.table.set_fields(fields)
        rows = table.first_rows(_ROWS)
        self.table.show_rows(rows, len(rows))
        if len(fields) > 3:
            self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
            self.table.resizeColumnsToContents()

    def show_trial(self, trial: Trial) -> None:
        """Draw the loop."""
        self.plot.say("")
        whole = trial.samples <= _MOST_SAMPLES
        count = _("{count} samples") if whole else _("the first {shown} of {count} samples")
        self.plot.key.setText(count.format(count=trial.samples, shown=_MOST_SAMPLES))
        self.plot.name_axes(*trial.titles)
        draw(self.line, trial.points)
        self.plot.start_afresh()
        self.plot.fit(trial.points)


def _cell(index: int, cells: list[float | None]) -> str:
    value = cells[index]
    return "" if value is None else f"{value:.6g}".replace("-", "−")
