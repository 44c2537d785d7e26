"""Reads and analyses a long record in pieces, so that it need not fit in memory."""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from labapp.api.review.reading import LoadedTest, analyse, load, with_units
from labapp.domain.dataset import Dataset, Samples
from labapp.domain.input_errors import Place, refusal
from labapp.files.record.reader import (
    is_record,
    read_record,
    starts_with_header,
    with_corrected_specimen,
)
from labapp.files.record.tail_reader import RecordTail
from labapp.files.tables.importing import apply_settings, record_table, select_rows
from labapp.files.tables.settings import ImportSettings, SignalSource
from labapp.files.tables.table import Progress, ignore_progress
from labapp.wording import Message

if TYPE_CHECKING:
    from labapp.analysis.analyzer import Result

PIECE = 8_000_000  # bytes
_METADATA = (
    "warnings",
    "events",
    "scans",
    "changed_plan",
    "verdict",
    "specimen",
    "amendments",
    "responses",
)


def uses_recorded_channels(settings: ImportSettings) -> bool:
    """Whether the settings take a record's own deformation and force without any change."""
    return settings.deformation == settings.force == SignalSource()


def is_long_record(path: Path, settings: ImportSettings) -> bool:
    """Whether the file is a record that should be read in pieces.

    It must be longer than one piece, and the settings must apply to every piece alike.
    """
    numbers_samples = settings.trim is not None or settings.drop_at != "auto"
    if numbers_samples or not is_record(path) or path.stat().st_size <= PIECE:
        return False
    (tail := RecordTail(path, others=False)).read_new(most=1000)
    if tail.header is not None and tail.header.followed:
        return False  # as for a data file, the gate is judged from all the samples
    if uses_recorded_channels(settings):
        return starts_with_header(path)
    # In other units, the gate and the scale may be judged from all the samples.
    first = next(_pieces(path, settings, ignore_progress, others=True), None)
    columns = (first.deformation_column, first.force_column) if first else ()
    return [column and column.unit for column in columns] == ["mm", "kN"]


def pieces(
    path: Path, settings: ImportSettings, progress: Progress, others: bool = True
) -> Iterator[Dataset]:
    """The record's samples, events and warnings, a piece at a time.

    A corrected specimen is near the record's end. It is looked for first only if the samples may
    depend on it, as when a column of strain is taken for the deformation.
    """
    if settings.specimen is None and not uses_recorded_channels(settings):
        for last in deque(RecordTail(path, others=False).parts(PIECE), maxlen=1):
            settings = replace(settings, specimen=with_corrected_specimen(last).specimen)
    return _pieces(path, settings, progress, others)


def _pieces(
    path: Path, settings: ImportSettings, progress: Progress, others: bool
) -> Iterator[Dataset]:
    tail = RecordTail(path, others or not uses_recorded_channels(settings))
    done, size = 0, path.stat().st_size
    for piece in tail.parts(PIECE):
        applied = apply_settings(record_table(piece), settings)
        yield replace(applied, warnings=piece.warnings) if done else applied
        done += PIECE
        progress(min(done / size, 1.0))


def deformations(path: Path, settings: ImportSettings) -> Iterator[Samples]:
    """The deformation of any file: a long record's in pieces, any other's at once."""
    if is_long_record(path, settings):
        yield from (
            piece.deformation for piece in pieces(path, settings, ignore_progress, others=False)
        )
    else:
        yield load(path, settings).dataset(settings).deformation


def load_main_channels(path: Path, progress: Progress) -> LoadedTest:
    """Load only the time, deformation and force of a record, which is quicker than all of it."""
    return LoadedTest(record_table(read_record(path, progress, others=False)))


def load_other_channels(partial_test: LoadedTest, progress: Progress) -> LoadedTest:
    """Add the channels that ``load_main_channels`` left out.

    The record may have grown meanwhile; only the rows that were loaded before are returned.
    """
    known = partial_test.table
    assert known.record is not None
    whole = select_rows(read_record(known.file, progress), lambda values: values[: known.rows])
    pairs = zip(record_table(whole).columns, known.columns, strict=False)
    if not all(np.array_equal(new.values, old.values, equal_nan=True) for new, old in pairs):
        raise refusal(Message("record-changed"), Place(known.file))
    metadata = {name: getattr(known.record, name) for name in _METADATA}
    return LoadedTest(record_table(replace(whole, **metadata)))


def without_samples(dataset: Dataset) -> Dataset:
    """A copy of the dataset with empty columns. It keeps the header, events and warnings."""
    return select_rows(dataset, lambda values: values[:0].copy())


def analyse_file(
    path: Path, settings: ImportSettings, progress: Progress | None = None
) -> "tuple[Dataset, Result]":
    """Analyse any file; return its dataset without the samples, and the result.

    The dataset of a long record may also lack the columns of the other channels.
    """
    if not is_long_record(path, settings):
        dataset = load(path, settings, progress).dataset(settings)
        return without_samples(dataset), analyse(dataset)
    from labapp.analysis.analyzer import Analyzer

    analyzer, metadata = None, []
    for piece in pieces(path, settings, progress or ignore_progress, others=False):
        analyzer = analyzer or Analyzer.for_dataset(piece)
        analyzer.feed(piece.deformation, piece.force)
        metadata.append(without_samples(piece))
    if metadata[-1].corrected_specimen_text and settings.specimen is None:
        # Known only now. Reading twice here spares every other record a search beforehand.
        corrected = with_corrected_specimen(metadata[-1]).specimen
        return analyse_file(path, replace(settings, specimen=corrected), progress)
    warnings = [warning for part in metadata for warning in part.warnings]
    if metadata[-1].verdict is None:
        warnings.append(Message("record-unfinished"))
    whole = replace(
        metadata[-1],
        warnings=tuple(warnings),
        events=tuple(event for part in metadata for event in part.events),
        scans=tuple(scan for part in metadata for scan in part.scans),
        responses=tuple(piece for part in metadata for piece in part.responses),
    )
    return whole, with_units((analyzer or Analyzer()).result(judge_end=False), whole)
