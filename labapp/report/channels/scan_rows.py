"""A record's scans as rows of samples, so that a figure can draw scanned channels like others."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from labapp.domain.dataset import Column, Dataset
from labapp.domain.formula import parse_formula
from labapp.domain.input_errors import InputError
from labapp.files.tables.importing import select_rows


def uses_scans(dataset: Dataset, *texts: str) -> bool:
    """Whether any of these names or formulas needs a scanned channel."""
    names = set(texts)
    for text in texts:
        with suppress(InputError):
            names.update(parse_formula(text).names)
    return dataset.header is not None and not names.isdisjoint(dict(dataset.header.scan_columns))


def scan_rows(dataset: Dataset, start: int, end: int) -> Dataset:
    """A row for each scan among the samples ``start`` to ``end``, with every channel as of then."""
    assert dataset.header is not None and dataset.time is not None
    times = [scan.time for scan in dataset.scans]
    rows = np.maximum(dataset.time.searchsorted(times, "right") - 1, 0)
    within = np.flatnonzero((start <= rows) & (rows < end))
    scanned = (
        Column(
            name, unit or None, np.array([dataset.scans[n].values.get(name) for n in within], float)
        )
        for name, unit in dataset.header.scan_columns
    )
    reduced = select_rows(dataset, lambda values: values[rows[within]])
    return replace(reduced, others=(*reduced.others, *scanned))
