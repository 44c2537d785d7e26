"""Analyses the tests of a series, or takes their results from the cache.

No samples stay in memory. A figure asks a test for the few points that it draws, and those are
cached too.
"""

import json
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, TypeVar

from labapp.analysis.fatigue_fit import FatiguePoint
from labapp.api.review.comparison import measures
from labapp.api.review.crack_index import add_crack_index
from labapp.api.review.fatigue_curve import FatigueCurveFit, fit_results, point_of
from labapp.api.review.long_records import (
    load_main_channels,
    uses_recorded_channels,
    without_samples,
)
from labapp.api.review.reading import analyse, load, summary
from labapp.domain.dataset import Dataset
from labapp.domain.input_errors import InputError, InputProblem, Place, refusal
from labapp.files.languages import in_language
from labapp.files.record.blocks import LEADING
from labapp.files.record.reader import is_record
from labapp.files.series import cache
from labapp.files.series.series import Series, SeriesEntry
from labapp.files.tables.table import Progress, ignore_progress
from labapp.report.analysed_test import AnalysedTest
from labapp.report.channels.reversals import Reversals, at_reversals
from labapp.report.figures.traces import CycleSpan, Trace, trace_of
from labapp.wording import Message
from labapp.wording.catalogue import language

T = TypeVar("T")
_MOST_THREADS = 4  # each may hold the samples of one test
_LOOPS = ("deformation", "force", None)
_SUMMARY = "summary"


@dataclass(frozen=True, eq=False, kw_only=True)
class SeriesTest(AnalysedTest):
    """An analysed test of a series. Its dataset has no samples, and of its events only the cracks.

    ``key`` names its entries in the cache. ``measures`` are the single values of its summary, by
    their dotted names, and ``summary_warnings`` its warnings. ``own_specimen`` is the name of a
    record's specimen, if another replaced it.
    """

    entry: SeriesEntry
    key: str
    measures: dict[str, Any]
    summary_warnings: tuple[str, ...]
    own_specimen: str = ""
    uncached: dict[object, Any] = field(default_factory=dict)
    """The summary and the loops of a file that grew while it was read."""

    @property
    def channel_names(self) -> list[str]:
        """The names of its channels beside time, deformation and force."""
        if (header := self.dataset.header) is None:
            return [column.name for column in self.dataset.others]
        return [name for name, _unit in (*header.columns[LEADING:], *header.scan_columns)]

    def warnings(self, word: Callable[[Message], str] = str) -> list[str]:
        """The warnings of reading and analysing it. ``word`` words those that are messages."""
        known = {str(own): own for own in (*self.dataset.warnings, *self.result.warnings)}
        texts = [word(known[text]) if text in known else text for text in self.summary_warnings]
        if self.own_specimen and self.entry.shares_specimen:
            texts.append(word(Message("series-specimen-replaced", name=self.own_specimen)))
        return texts

    def trace(self, x: str, y: str, cycles: CycleSpan = None) -> Trace:
        def compute() -> Trace:
            others = not {x, y} <= {"time", "deformation", "force"}
            return trace_of(_read(self.entry, others)[0], self.result, x, y, cycles)

        return self._cached((x, y, cycles), compute)

    @cached_property
    def reversals(self) -> Reversals:
        return self._cached(
            "reversals", lambda: at_reversals(_read(self.entry, True)[0], self.result)
        )

    def summary_json(self) -> str:
        """The JSON object of ``labapp analyze``, after the keys ``label`` and ``file``."""
        text = self._cached(_SUMMARY, lambda: str(_analysed(self.entry, self.key)[1][_SUMMARY]))
        return json.dumps({"label": self.label, "file": self.dataset.file})[:-1] + ", " + text[1:]

    def point(self) -> FatiguePoint | Message:
        """The test's point for a fatigue curve, or the reason why it has none."""
        return point_of(replace(self.dataset, file=self.label), self.result)

    def _cached(self, part: object, compute: Callable[[], T]) -> T:
        key = cache.key_of(self.key, part)
        value: T | None = self.uncached.get(part) or cache.fetch(key)
        if value is None:
            self._check_unchanged()
            value = compute()
            self._check_unchanged()
            cache.store(key, value)
        return value

    def _check_unchanged(self) -> None:
        if _key(self.entry, _language_of(self.key)) != self.key:
            raise refusal(Message("series-test-changed"), Place(self.dataset.file))


@dataclass(frozen=True, eq=False)
class OpenedSeries:
    """A series with those of its tests that could be read, and the problems of the others."""

    series: Series
    tests: tuple[SeriesTest, ...] = ()
    problems: tuple[InputProblem, ...] = ()

    @property
    def unread(self) -> list[SeriesEntry]:
        """The tests that are left out."""
        read = {test.label for test in self.tests}
        return [entry for entry in self.series.tests if entry.label not in read]

    def warnings(self, word: Callable[[Message], str] = str) -> list[str]:
        """The warnings of every test, each after the test's label."""
        return [f"{test.label}: {text}" for test in self.tests for text in test.warnings(word)]

    def fit(self, labels: Sequence[str] = ()) -> FatigueCurveFit:
        """Fit the fatigue curve to these tests or to all, except those with ``fit: false``."""

        def counts(entry: SeriesEntry) -> bool:
            return entry.in_fit and (entry.label in labels or not labels)

        tests = [
            (replace(t.dataset, file=t.label), t.result) for t in self.tests if counts(t.entry)
        ]
        lacking = [Message("series-fit-lacks", label=e.label) for e in self.unread if counts(e)]
        return fit_results(tests, self.series.method, lacking)

    def curve(self) -> tuple[FatigueCurveFit | None, list[Message]]:
        """The series' fatigue curve with its warnings; or None, with the reasons."""
        try:
            fitted = self.fit()
        except InputError as error:
            return None, [fault.message for fault in error.faults]
        return fitted, list(fitted.warnings)


def open_series(series: Series, progress: Progress = ignore_progress) -> OpenedSeries:
    """Analyse every test that has changed since it was last analysed. ``progress`` may raise."""
    tests, problems = [], []
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS))
    try:
        for done, found in enumerate(pool.map(partial(_opened, words=language()), series.tests)):
            if isinstance(found, InputError):
                problems += [left_out(series.tests[done]), *found.faults]
            else:
                tests.append(found)
            progress((done + 1) / len(series.tests))
    finally:
        pool.shutdown(cancel_futures=True)
    cache.prune()
    return OpenedSeries(series, tuple(tests), tuple(problems))


def left_out(entry: SeriesEntry) -> InputProblem:
    """The problem that names a test which cannot be read. Its causes follow it."""
    place = entry.place if entry.place.file else None
    return InputProblem(Message("series-test-left-out", label=entry.label), place)


def _opened(entry: SeriesEntry, words: str) -> SeriesTest | InputError:
    if entry.problems:
        return InputError(*entry.problems)
    try:
        key = _key(entry, words)
        test: SeriesTest | None = cache.fetch(cache.key_of(key))
        if test is None:
            test, parts = _analysed(entry, key)
            if _key(entry, words) != key:
                return replace(test, uncached=parts)
            for part, value in parts.items():
                cache.store(cache.key_of(key, part), value)
            cache.store(cache.key_of(key), test)
    except InputError as error:
        return error.at(Place(str(entry.file)))
    dataset = replace(test.dataset, file=str(entry.file))
    return replace(test, dataset=dataset, label=entry.label, entry=entry)


def _key(entry: SeriesEntry, words: str) -> str:
    """Name all that a test's results depend on. First comes the language of its warnings."""
    settings, files = entry.settings, entry.settings.input_files(entry.file)
    contents = [(os.path.abspath(file), cache.content_hash(file)) for file in files]  # noqa: PTH100
    specimen = settings.specimen and settings.specimen.text
    return f"{words} {cache.key_of(contents, replace(settings, force_file=None), specimen)}"


def _language_of(key: str) -> str:
    return key.partition(" ")[0]


def _read(entry: SeriesEntry, others: bool) -> tuple[Dataset, Dataset | None]:
    """The test's dataset, and its record as written if it is one."""
    if not others and uses_recorded_channels(entry.settings) and is_record(entry.file):
        loaded = load_main_channels(entry.file, ignore_progress)
    else:
        loaded = load(entry.file, entry.settings)
    return loaded.dataset(entry.settings), loaded.table.record


def _analysed(entry: SeriesEntry, key: str) -> tuple[SeriesTest, dict[object, Any]]:
    """Analyse a test. Also returns its summary and its loops, which are cached apart from it."""
    dataset, record = _read(entry, others=False)
    result = analyse(dataset)
    with in_language(_language_of(key)):
        found = summary(dataset, result)
        add_crack_index(found, dataset.specimen, entry.file, entry.settings)
    finite = json.loads(json.dumps(found), parse_constant=lambda _name: None)
    parts: dict[object, Any] = {_SUMMARY: json.dumps(finite)}
    if dataset.force is not None:
        parts[_LOOPS] = trace_of(dataset, result, *_LOOPS)
    recorded = record and record.specimen
    test = SeriesTest(
        _reduced(dataset),
        replace(result),  # without the lists that the summary has made
        entry.label,
        entry=entry,
        key=key,
        measures=measures({name: value for name, value in finite.items() if name != "live"}),
        summary_warnings=tuple(found["warnings"]),
        own_specimen=recorded.name if recorded and recorded != dataset.specimen else "",
    )
    return test, parts


def _reduced(dataset: Dataset) -> Dataset:
    return replace(
        without_samples(dataset),
        events=tuple(event for event in dataset.events if event.message.code == "crack"),
        scans=(),
        header=dataset.header and replace(dataset.header, plan=None),
        changed_plan=None,
        verdict=None,
        amendments=(),
    )
