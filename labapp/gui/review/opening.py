"""Reading and analysing a file, away from the window's thread."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from labapp.api.reading import analyse, read, summary
from labapp.domain.dataset import Dataset
from labapp.gui.jobs import Report
from labapp.gui.traces.picture import Picture
from labapp.gui.traces.tracer import whole_picture

if TYPE_CHECKING:
    from labapp.analysis.analyzer import Result


@dataclass(frozen=True, eq=False)
class Opened:
    """A test as Review shows it. ``warnings`` are those of ``labapp analyze``."""

    dataset: Dataset
    result: "Result"
    picture: Picture
    warnings: tuple[str, ...]


def open_test(file: str, specimen: str | None, report: Report) -> Opened:
    """Read a record or a data file; ``specimen`` replaces its own."""
    dataset = read(file, specimen=specimen, progress=lambda fraction: report(0.5 * fraction))
    result = analyse(dataset)
    picture = whole_picture(dataset, result, lambda fraction: report(0.6 + 0.4 * fraction))
    return Opened(dataset, result, picture, tuple(summary(dataset, result)["warnings"]))
