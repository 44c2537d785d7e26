"""Turns a table in memory into a dataset, by applying the import settings."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from labapp.domain.dataset import Column, Dataset, DropByHand, Position, Samples
from labapp.domain.input_errors import Place, refusal
from labapp.domain.quantities import Deformation
from labapp.domain.specimen import Specimen
from labapp.files.positions import sample_columns
from labapp.files.protocol.acceptance import recorded_specimen
from labapp.files.tables.column_choice import time_column
from labapp.files.tables.continuity import skipped_cycles
from labapp.files.tables.first_rows import doubtful_first_row
from labapp.files.tables.force_file import join_force_table
from labapp.files.tables.headings import seconds_in
from labapp.files.tables.settings import ImportSettings
from labapp.files.tables.signals import Signal, columns_named, in_internal_unit, read_signal
from labapp.files.tables.specimen_units import deformation_in_mm, force_in_kn
from labapp.files.tables.table import Table, nan_column
from labapp.wording import Message


def record_table(record: Dataset) -> Table:
    """Present a record as a table. Its columns are time, deformation, force and the rest."""
    time = nan_column(len(record.deformation)) if record.time is None else record.time
    force = record.force_column or Column("force", "kN", nan_column(len(time)))
    columns = (Column("time", "s", time), record.deformation_column, force, *record.others)
    return Table(record.file, columns, warnings=record.warnings, record=record)


def apply_settings(
    table: Table, settings: ImportSettings, force_table: Table | None = None
) -> Dataset:
    """Make a dataset from a table: choose and convert the columns, drop gaps, and trim.

    No file is read, and the table is not changed. ``force_table`` is that of the force file.
    """
    if force_table is not None:
        table, settings = join_force_table(table, force_table, settings)
    taken = columns_named(table, settings.force)
    deformation = read_signal(table, settings.deformation, "deformation", taken)
    assert deformation is not None
    force = read_signal(table, settings.force, "force", deformation.used)
    dataset = _to_dataset(table, deformation, force, settings.positions)
    if table.record is None:
        if settings.trim is None or settings.trim[0] == 0:
            doubt = doubtful_first_row(dataset, table)
            dataset = replace(dataset, warnings=dataset.warnings + doubt)
        dataset = _without_gaps(dataset, table)
    if settings.trim is not None:
        dataset = _trimmed(dataset, *settings.trim)
    dataset = _with_analysis_settings(dataset, settings)
    return replace(dataset, drop_by_hand=_drop_by_hand(dataset, settings))


def _to_dataset(
    table: Table, deformation: Signal, force: Signal | None, positions: Sequence[Position]
) -> Dataset:
    used = deformation.used | (force.used if force else frozenset())
    warnings = table.warnings + deformation.warnings + (force.warnings if force else ())
    warnings += skipped_cycles(table)
    if force is not None and force.used == deformation.used and len(used) == 1:
        raise refusal(Message("column-used-twice", columns=table.listing()), Place(table.file))
    if force is None and len(table.numeric()) > 1:
        warnings += (Message("force-absent", columns=table.listing()),)
    time_index = 0 if table.record else time_column(table)
    time = None
    if time_index is not None:
        column = table.columns[time_index]
        factor = seconds_in(column.unit) or 1.0
        time = column.values if factor == 1 else column.values * factor
    # The parts of a formula stay, so that two gauges can be compared with their mean.
    alone = {index for s in (deformation, force) if s and len(s.used) == 1 for index in s.used}
    numeric = range(len(table.columns)) if table.record else table.numeric()
    kept = [index for index in numeric if index not in alone and index != time_index]
    others = [table.columns[index] for index in kept]
    dataset = replace(
        table.record or Dataset(table.file, deformation.column, None),
        deformation_column=deformation.column,
        force_column=force.column if force else None,
        time=time,
        others=tuple(others if table.record else map(in_internal_unit, others)),
        warnings=warnings,
    )
    if not positions:
        return dataset
    sources = [time_index] if time is not None else []
    sources += [min(s.used) if len(s.used) == 1 else None for s in (deformation, force) if s]
    names = (column.name for column in sample_columns(dataset))
    return _with_positions(
        dataset, table, dict(zip([*sources, *kept], names, strict=True)), positions
    )


def _with_positions(
    dataset: Dataset, table: Table, names: Mapping[int | None, str], positions: Sequence[Position]
) -> Dataset:
    """Add an import file's positions to a record's own. ``names`` are by the table's columns."""
    header, placed = dataset.header, {position.channel: position for position in dataset.positions}
    recorded = dict([*header.columns, *header.scan_columns]) if header else {}
    for position in positions:
        name = position.channel
        name = name if name in recorded else names[table.find(name)]
        placed[name] = position._replace(channel=name)
    return replace(dataset, positions=tuple(placed.values()))


def select_rows(dataset: Dataset, select: Callable[[Samples], Samples]) -> Dataset:
    """A copy of the dataset in which ``select`` has been applied to every column."""

    def cut(column: Column) -> Column:
        return replace(column, values=select(column.values))

    return replace(
        dataset,
        deformation_column=cut(dataset.deformation_column),
        force_column=dataset.force_column and cut(dataset.force_column),
        time=None if dataset.time is None else select(dataset.time),
        others=tuple(map(cut, dataset.others)),
    )


def _without_gaps(dataset: Dataset, table: Table) -> Dataset:
    complete = np.isfinite(dataset.deformation)
    if dataset.force is not None:
        complete &= np.isfinite(dataset.force)
    if complete.all():
        return dataset
    if not complete.any():
        raise refusal(Message("rows-all-gaps", columns=table.listing()), Place(table.file))
    skipped = np.flatnonzero(~complete)
    filled = np.any([np.isfinite(column.values[skipped]) for column in table.columns], axis=0)
    warnings = dataset.warnings + tuple(
        Message(code, count=len(rows), line=table.line(int(rows[0])))
        for code, rows in (("rows-with-gaps", skipped[filled]), ("rows-not-data", skipped[~filled]))
        if len(rows)
    )
    return replace(select_rows(dataset, lambda values: values[complete]), warnings=warnings)


def _trimmed(dataset: Dataset, first: int, last: int) -> Dataset:
    count = len(dataset.deformation)
    if not 0 <= first <= last or first >= count:
        outside = Message("trim-outside", first=first, last=last, end=max(count - 1, 0))
        raise refusal(outside, Place(dataset.file))
    end = math.inf if last >= count - 1 else last  # closing events follow the last sample
    return replace(
        select_rows(dataset, lambda values: values[first : last + 1]),
        events=tuple(
            replace(e, sample=e.sample - first) for e in dataset.events if first <= e.sample <= end
        ),
        scans=tuple(
            replace(s, sample=s.sample - first) for s in dataset.scans if first <= s.sample <= end
        ),
    )


def _with_analysis_settings(dataset: Dataset, settings: ImportSettings) -> Dataset:
    specimen = settings.specimen or dataset.specimen
    if specimen is not None and dataset.header is not None:
        specimen = recorded_specimen(specimen, dataset.header)
    deformation, force = dataset.deformation_column, dataset.force_column
    warnings: list[Message] = []
    if specimen is not None:
        deformation, specimen, warnings = deformation_in_mm(deformation, specimen)
        if force is not None:
            force, specimen, more = force_in_kn(force, specimen)
            warnings += more
    provisional = dataset.header is not None and dataset.header.gate_is_provisional
    gate = dataset.gate if deformation.unit == "mm" and not provisional else None
    if settings.gate is not None:
        gate = _gate(settings.gate, deformation, specimen)
    load_drop = dataset.load_drop if settings.load_drop is None else settings.load_drop
    if not 0 < load_drop < 1:
        raise refusal(Message("load-drop-not-fraction", value=load_drop))
    return replace(
        dataset,
        deformation_column=deformation,
        force_column=force,
        specimen=specimen,
        gate=gate,
        load_drop=load_drop,
        acceptance=settings.acceptance or dataset.acceptance,
        warnings=(*dataset.warnings, *warnings),
    )


def _drop_by_hand(dataset: Dataset, settings: ImportSettings) -> DropByHand | None:
    if isinstance(sample := settings.drop_at, str):
        return None if sample == "auto" else DropByHand()
    first, count = settings.trim[0] if settings.trim else 0, len(dataset.deformation)
    if not 0 <= (index := sample - first) < count:
        outside = Message("drop-at-outside", sample=sample, first=first, last=first + count - 1)
        raise refusal(outside, Place(dataset.file))
    x, p = dataset.deformation[index], math.nan if dataset.force is None else dataset.force[index]
    if not (math.isfinite(x) and math.isfinite(p)):
        raise refusal(Message("drop-at-no-reading", sample=sample), Place(dataset.file))
    return DropByHand(index, float(x), float(p))


def _gate(gate: float | Deformation, column: Column, specimen: Specimen | None) -> float:
    if isinstance(gate, Deformation):
        if column.unit not in ("mm", None):
            raise refusal(Message("gate-not-length", text=str(gate), unit=column.unit))
        gate = (specimen or Specimen("", "generic")).millimetres(gate)
    if not 0 <= gate < math.inf:
        raise refusal(Message("gate-not-size", text=str(gate)))
    return float(gate)
