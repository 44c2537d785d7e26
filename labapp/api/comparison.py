"""Analyse several files at once, and set their results side by side."""

import os
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Event
from typing import Any

from labapp.api.long_records import analyse_file
from labapp.api.reading import summary
from labapp.domain.faults import Fault, InputError, Place
from labapp.files.exports.sheet import Field, Sheet
from labapp.files.tables.settings import ImportSettings
from labapp.files.tables.table import Progress, quietly

Summary = dict[str, Any]


class _Abandoned(Exception):
    """Another file's reading was cancelled."""


def analyse_files(
    paths: Sequence[Path], settings: ImportSettings, progress: Progress | None = None
) -> tuple[list[Summary], list[Fault]]:
    """Each readable file's summary with its ``file``, in order, and the faults of the others.

    Threads use every core, since parsing and the analyser's kernels release the interpreter.
    """
    done, abandoned, report = [0.0] * len(paths), Event(), progress or quietly

    def one(index: int) -> Summary | InputError:
        def advance(fraction: float) -> None:
            if abandoned.is_set():
                raise _Abandoned
            done[index] = fraction
            report(sum(done) / len(done))

        try:
            found = summary(*analyse_file(paths[index], settings, advance))
        except InputError as error:
            return error.at(Place(str(paths[index])))
        advance(1.0)
        return {"file": str(paths[index]), **found}

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        try:
            outcomes = list(pool.map(one, range(len(paths))))
        finally:
            abandoned.set()
    faults = [fault for o in outcomes if isinstance(o, InputError) for fault in o.faults]
    return [outcome for outcome in outcomes if isinstance(outcome, dict)], faults


def measures(content: Mapping[str, Any]) -> Summary:
    """A summary's single values under dotted names, with the counts of its cycles and checks."""
    flat: Summary = {}
    for key, value in content.items():
        if key == "cycles":
            flat[key] = len(value)
        elif key == "checks":
            flat["checks_failed"] = sum(check["passed"] is False for check in value)
        elif isinstance(value, Mapping):
            flat |= {f"{key}.{name}": item for name, item in measures(value).items()}
        elif not isinstance(value, list | tuple):
            flat[key] = value
    return flat


def comparison_sheet(summaries: Sequence[Mapping[str, Any]]) -> Sheet:
    """A row for each file. Units stand in columns of their own, since files may differ in them."""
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
    fields = (Field(name, None, [row.get(name) for row in rows]) for name in [*names, "warnings"])
    return Sheet("comparison", tuple(fields))
