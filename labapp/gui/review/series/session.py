"""The series that is open in Review: its draft, its analysed tests, and the changes under way."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from labapp.api.review.reading import load
from labapp.api.series.opening import OpenedSeries, open_series
from labapp.domain.input_errors import InputError, InputProblem
from labapp.files.record.reader import is_record
from labapp.files.series.draft import SeriesDraft
from labapp.files.tables.settings import ImportSettings, SignalSource
from labapp.gui.review.importing.remembered import remembered_columns
from labapp.gui.review.progress import JobProgress
from labapp.gui.widgets.jobs import ReportProgress
from labapp.report.figures.traces import Trace
from labapp.wording import _

Change = Callable[[SeriesDraft], SeriesDraft]


@dataclass(frozen=True)
class _Outcome:
    draft: SeriesDraft
    opened: OpenedSeries
    loops: dict[str, Trace]
    problems: Sequence[InputProblem]


class SeriesSession(QObject):
    """Applies changes to the series in the background, and emits ``changed`` once they are made.

    ``loops`` are the thinned loops of the tests that have a force, by their labels. ``saved`` is
    the draft as its file had it.
    """

    changed = Signal()

    def __init__(self, activity: JobProgress) -> None:
        super().__init__(activity)
        self.draft = self.saved = SeriesDraft()
        self.opened, self.loops = OpenedSeries(self.draft.series), dict[str, Trace]()
        self._activity = activity
        self._pending: list[Change] = []
        self._read: list[SeriesDraft] = []  # what a file that is being opened says
        self._added: set[Path] = set()
        activity.cancel_button.clicked.connect(self._drop_pending)
        activity.job.refused.connect(self._drop_pending)

    @property
    def busy(self) -> bool:
        """Whether a change is still under way."""
        return bool(self._pending)

    @property
    def is_blank(self) -> bool:
        """Whether it is a new series with no test, and none is on its way."""
        return not (self.busy or self.draft.path or self.draft.series.tests)

    @property
    def modified(self) -> bool:
        """Whether it has changes that are not in its file."""
        return self.draft != self.saved

    @property
    def file(self) -> Path:
        """Its file; before it is saved, a name in the folder of its first test."""
        first = next((test.file.absolute().parent for test in self.draft.series.tests), Path.cwd())
        return self.draft.path or first / "series.yaml"

    def change(self, change: Change = lambda draft: draft) -> None:
        """Make a change after those under way, and read the tests that it makes necessary."""
        self._pending.append(change)
        work = partial(_changed, self.draft, tuple(self._pending), frozenset(self._added))
        self._activity.start(_("Reading…"), work, self._show)

    def open(self, read: Callable[[], SeriesDraft], in_file: bool = True) -> None:
        """Replace the series. If the draft is not ``in_file``, it counts as modified."""

        def replacement(_old: SeriesDraft) -> SeriesDraft:
            draft = read()
            found[:] = [draft if in_file else SeriesDraft()]
            return draft

        self._drop_pending()
        found = self._read = []
        self.change(replacement)

    def add(self, files: Sequence[tuple[Path, ImportSettings]]) -> None:
        """Add the files that are not listed yet. One that cannot be read is only named."""
        listed = {test.file.absolute() for test in self.draft.series.tests}
        self._added |= {file.absolute() for file, _settings in files} - listed
        self.change(partial(_with_files, files))

    def save(self, path: Path) -> None:
        """Write the series' file. Raises ``InputError`` if that fails."""
        self.draft = self.saved = self.draft.saved(path)
        self.opened = replace(self.opened, series=self.draft.series)
        self.changed.emit()

    def _drop_pending(self) -> None:
        self._pending.clear()
        self._added.clear()
        self._read = []

    def _show(self, outcome: _Outcome) -> None:
        self.saved = next(iter(self._read), self.saved)
        self._drop_pending()
        self.draft, self.opened, self.loops = outcome.draft, outcome.opened, outcome.loops
        if outcome.problems:
            self._activity.refuse(InputError(*outcome.problems))
        self.changed.emit()


def _with_files(files: Sequence[tuple[Path, ImportSettings]], draft: SeriesDraft) -> SeriesDraft:
    for file, settings in files:
        if draft.index_of(file, settings.sheet) is None:
            draft = draft.with_test(file, _with_remembered_columns(file, settings))
    return draft


def _with_remembered_columns(file: Path, settings: ImportSettings) -> ImportSettings:
    """State the columns that were chosen for a file like this, which only this PC knows."""
    if is_record(file) or not settings.deformation == settings.force == SignalSource():
        return settings
    try:
        answer = remembered_columns(load(file, settings))
    except InputError:  # it is named when it is analysed
        return settings
    return (
        replace(settings, deformation=answer.deformation, force=answer.force)
        if answer
        else settings
    )


def _changed(
    draft: SeriesDraft, changes: Sequence[Change], added: frozenset[Path], report: ReportProgress
) -> _Outcome:
    for change in changes:
        report(0.0)
        draft = change(draft)
    opened = open_series(draft.series, report)
    problems, entries = list(opened.problems), draft.series.tests
    if failed := [entries.index(test) for test in opened.unread if test.file.absolute() in added]:
        draft = draft.without_tests(failed)
        opened = open_series(draft.series, report)
    loops = {}
    for test in opened.tests:
        try:
            if test.dataset.force is not None:
                loops[test.label] = test.trace("deformation", "force")
        except InputError as error:
            problems += error.faults
    return _Outcome(draft, opened, loops, problems)
