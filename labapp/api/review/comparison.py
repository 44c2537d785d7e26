"""Analyses several files in parallel, and puts their results into one comparison table."""

import os
import signal
from collections.abc import Mapping, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import suppress
from itertools import repeat
from pathlib import Path
from threading import Event
from typing import Any

from labapp.api.review.crack_index import add_crack_index
from labapp.api.review.long_records import analyse_file
from labapp.api.review.reading import summary
from labapp.domain.input_errors import InputError, InputProblem, Place
from labapp.files.exports.sheet import Sheet, SheetColumn
from labapp.files.languages import use_language
from labapp.files.tables.settings import ImportSettings
from labapp.files.tables.table import Progress, ignore_progress
from labapp.files.tables.text.body import PYARROW_FROM_BYTES
from labapp.wording.catalogue import language

Summary = dict[str, Any]

# Bytes to be read cell by cell, from which new processes save more than their start costs.
PROCESSES_FROM = 2_000_000
_MOST_PROCESSES = 60  # Windows waits on no more


def analyse_files(
    paths: Sequence[Path], settings: ImportSettings, progress: Progress | None = None
) -> tuple[list[Summary], list[InputProblem]]:
    """Analyse files; return the summaries of the readable ones and the problems of the rest.

    The summaries are in the order of ``paths``, and each has the key ``file``.
    """
    use_processes = (
        min(len(paths), os.cpu_count() or 1) > 1 and _bytes_read_in_python(paths) >= PROCESSES_FROM
    )
    outcomes = (_in_processes if use_processes else _in_threads)(
        paths, settings, progress or ignore_progress
    )
    problems = [problem for o in outcomes if isinstance(o, InputError) for problem in o.faults]
    return [outcome for outcome in outcomes if isinstance(outcome, dict)], problems


def _outcome(path: Path, settings: ImportSettings, report: Progress) -> Summary | InputError:
    try:
        dataset, result = analyse_file(path, settings, report)
        found = {"file": str(path), **summary(dataset, result)}
        add_crack_index(found, dataset.specimen, path, settings)
        return found
    except InputError as error:
        return error.at(Place(str(path)))


def _bytes_read_in_python(paths: Sequence[Path]) -> int:
    """Estimate the bytes that are read cell by cell, where threads cannot run in parallel."""
    total = 0
    for path in paths:
        with suppress(OSError, ValueError):
            size = path.stat().st_size
            workbook = path.suffix.lower().startswith((".xls", ".ods"))
            total += size if workbook else min(size, PYARROW_FROM_BYTES)
    return total


def _in_threads(
    paths: Sequence[Path], settings: ImportSettings, report: Progress
) -> list[Summary | InputError]:
    """Analyse in threads. They use every core on long files, as compiled code frees the GIL."""
    done, cancelled = [0.0] * len(paths), Event()

    def one(index: int) -> Summary | InputError:
        def advance(fraction: float) -> None:
            if cancelled.is_set():
                raise CancelledError
            done[index] = fraction
            report(sum(done) / len(done))

        outcome = _outcome(paths[index], settings, advance)
        advance(1.0)
        return outcome

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        try:
            return list(pool.map(one, range(len(paths))))
        finally:
            cancelled.set()


def _in_processes(
    paths: Sequence[Path], settings: ImportSettings, report: Progress
) -> list[Summary | InputError]:
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    workers = min(len(paths), os.cpu_count() or 1, _MOST_PROCESSES)
    arguments = (language(), len(paths) // workers)
    pool = ProcessPoolExecutor(workers, get_context("spawn"), _prepare_worker, arguments)
    try:
        outcomes = []
        for outcome in pool.map(_outcome, paths, repeat(settings), repeat(ignore_progress)):
            outcomes.append(outcome)
            report(len(outcomes) / len(paths))
        return outcomes
    finally:
        pool.shutdown(cancel_futures=True)


def _prepare_worker(language_code: str, files: int) -> None:
    """Set a worker's language, and leave Ctrl-C to the parent, which then cancels the rest."""
    from labapp.analysis.stream import expect_samples

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    use_language(language_code)
    expect_samples(tests=files)


def measures(content: Mapping[str, Any]) -> Summary:
    """Flatten a summary to its single values under dotted names, such as ``force.max``.

    The lists of cycles and checks become the number of cycles and of failed checks.
    """
    flat: Summary = {}
    for key, value in content.items():
        if key == "cycles" and isinstance(value, list):
            flat[key] = len(value)
        elif key == "checks":
            flat["checks_failed"] = sum(check["passed"] is False for check in value)
        elif isinstance(value, Mapping):
            flat |= {f"{key}.{name}": item for name, item in measures(value).items()}
        elif not isinstance(value, list | tuple):
            flat[key] = value
    return flat


def comparison_sheet(summaries: Sequence[Mapping[str, Any]]) -> Sheet:
    """Make the table with a row for each file. Units have their own columns, as files differ."""
    rows = [
        {
            **measures({k: v for k, v in s.items() if k != "live"}),
            "warnings": " ".join(s["warnings"]),
        }
        for s in summaries
    ]
    names = list(dict.fromkeys(name for row in rows for name in row if name != "warnings"))
    groups = {name.rpartition(".")[0] for name in names}
    order = list(dict.fromkeys(name.partition(".")[0] for name in names))
    names = sorted(
        (n for n in names if n not in groups), key=lambda n: order.index(n.split(".")[0])
    )
    fields = (
        SheetColumn(name, None, [row.get(name) for row in rows]) for name in [*names, "warnings"]
    )
    return Sheet("comparison", tuple(fields))
