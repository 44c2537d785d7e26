"""Read a record or another program's data file, and analyse it."""

import json
import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from labapp.domain.dataset import Column, Dataset
from labapp.domain.protocol import checked_acceptance
from labapp.domain.specimen import Specimen
from labapp.files.encoding import parse_encoding
from labapp.files.record.reader import is_record, read_record
from labapp.files.specimen.reader import load_specimen
from labapp.files.tables.column_choice import ColumnGuess, guess_column
from labapp.files.tables.import_file import load_import, parse_drop_at, parse_gate
from labapp.files.tables.importing import apply_settings, record_table
from labapp.files.tables.reader import read_table
from labapp.files.tables.settings import ImportSettings, SignalSource
from labapp.files.tables.table import Progress, Table, ignore_progress
from labapp.wording import Message

if TYPE_CHECKING:
    from labapp.analysis.analyzer import Result

FilePath = str | os.PathLike[str]


@dataclass(frozen=True)
class LoadedTest:
    """The tables of a file in memory, to which settings can be applied without reading again."""

    table: Table
    force_table: Table | None = None

    def guesses(self) -> tuple[ColumnGuess, ColumnGuess]:
        """The columns recognised as the deformation and the force, or those to pick from."""
        deformation = guess_column(self.table, "deformation")
        if self.force_table is not None:
            return deformation, guess_column(self.force_table, "force")
        taken = frozenset([] if deformation.index is None else [deformation.index])
        return deformation, guess_column(self.table, "force", taken)

    def dataset(self, settings: ImportSettings | None = None) -> Dataset:
        """Apply settings. Another sheet, encoding or force file needs another ``load``."""
        return apply_settings(self.table, settings or ImportSettings(), self.force_table)


def load(
    path: FilePath, settings: ImportSettings | None = None, progress: Progress | None = None
) -> LoadedTest:
    """Read every column of a record or a data file.

    Of the settings, only the sheet, the encoding and the force file are used here.
    """
    settings, path = settings or ImportSettings(), Path(path)
    if is_record(path):
        return LoadedTest(record_table(read_record(path, progress)))
    if settings.force_file is None:
        return LoadedTest(read_table(path, settings.sheet, progress, settings.encoding))
    report = progress or ignore_progress
    return LoadedTest(
        read_table(path, settings.sheet, lambda done: report(done / 2), settings.encoding),
        read_table(
            settings.force_file, None, lambda done: report(0.5 + done / 2), settings.encoding
        ),
    )


def import_settings(
    *,
    deformation: str | int | None = None,
    force: str | int | None = None,
    specimen: Specimen | FilePath | None = None,
    gate: float | str | None = None,
    load_drop: float | None = None,
    import_file: ImportSettings | FilePath | None = None,
    sheet: str | int | None = None,
    deformation_unit: str | None = None,
    force_unit: str | None = None,
    force_file: FilePath | None = None,
    encoding: str | None = None,
    acceptance: str | None = None,
    drop_at: int | str | None = None,
) -> ImportSettings:
    """Combine an import file with single choices, each of which overrides the file's."""
    if import_file is None or isinstance(import_file, ImportSettings):
        settings = import_file or ImportSettings()
    else:
        settings = load_import(import_file)
    if not (specimen is None or isinstance(specimen, Specimen)):
        specimen = load_specimen(specimen)
    given: dict[str, Any] = {
        "deformation": _source(settings.deformation, deformation, deformation_unit),
        "force": _source(settings.force, force, force_unit),
        "sheet": None if sheet is None else str(sheet),
        "force_file": None if force_file is None else Path(force_file),
        "specimen": specimen,
        "gate": parse_gate(gate) if isinstance(gate, str) else gate,
        "load_drop": load_drop,
        "drop_at": None if drop_at is None else parse_drop_at(str(drop_at)),
        "encoding": None if encoding is None else parse_encoding(encoding),
        "acceptance": None if acceptance is None else checked_acceptance(acceptance),
    }
    return replace(settings, **{key: value for key, value in given.items() if value is not None})


def read(
    path: FilePath,
    *,
    deformation: str | int | None = None,
    force: str | int | None = None,
    specimen: Specimen | FilePath | None = None,
    gate: float | str | None = None,
    load_drop: float | None = None,
    import_file: ImportSettings | FilePath | None = None,
    sheet: str | int | None = None,
    deformation_unit: str | None = None,
    force_unit: str | None = None,
    force_file: FilePath | None = None,
    encoding: str | None = None,
    acceptance: str | None = None,
    progress: Progress | None = None,
) -> Dataset:
    """Read the test in a record or a data file, with lengths in mm and forces in kN.

    A column is a name, a number from 1, or a formula. ``load_drop`` is a fraction. A record brings
    its own specimen, gate and load drop. ``encoding`` is that of a text file, such as ``"gbk"``; it
    is guessed if left out. ``progress`` is called with the fraction done, and may raise to cancel.
    """
    settings = import_settings(
        deformation=deformation,
        force=force,
        specimen=specimen,
        gate=gate,
        load_drop=load_drop,
        import_file=import_file,
        sheet=sheet,
        deformation_unit=deformation_unit,
        force_unit=force_unit,
        force_file=force_file,
        encoding=encoding,
        acceptance=acceptance,
    )
    return load(path, settings, progress).dataset(settings)


def analyse(dataset: Dataset) -> "Result":
    """Analyse a dataset with its own specimen, gate, load drop and acceptance criteria.

    A record goes on after a break, so a fall in its last samples is not taken for one.
    """
    from labapp.analysis.analyzer import analyze

    result = analyze(
        dataset.deformation,
        dataset.force,
        dataset.specimen,
        dataset.gate,
        dataset.load_drop,
        acceptance=dataset.acceptance,
        judge_end=dataset.header is None or dataset.header.followed,
        by_hand=dataset.drop_by_hand,
    )
    return with_units(result, dataset)


def with_units(result: "Result", dataset: Dataset) -> "Result":
    """Give the estimated gate and stiffness their units in the warnings, where those are known."""
    length = dataset.deformation_column.unit
    force = dataset.force_column and dataset.force_column.unit

    def worded(warning: Message) -> Message:
        if warning.code == "analysis-gate-estimated" and length:
            return Message("analysis-gate-with-unit", **warning.values, unit=length)
        if warning.code == "analysis-stiffness-estimated" and length and force:
            unit = f"{force}/{length}"
            return Message("analysis-stiffness-with-unit", **warning.values, unit=unit)
        return warning

    return replace(result, warnings=tuple(map(worded, result.warnings)))


def summary(dataset: Dataset, result: "Result") -> dict[str, Any]:
    """The results of a test as the JSON object of ``labapp analyze``.

    If a record's live verdict differs from ``result``, the key ``live`` has the recorded values.
    """
    content = dict(result.to_dict())
    content["deformation"] = _column_summary(content["deformation"], dataset.deformation_column)
    content["force"] = _column_summary(content["force"], dataset.force_column)
    warnings = [*map(str, dataset.warnings), *content["warnings"]]
    if live := _live_differences(dataset.verdict or {}, content):
        content["live"] = live
        code = "verdict-amended" if dataset.corrected_specimen_text else "verdict-differs"
        warnings.append(str(Message(code, keys=list(live))))
    content["warnings"] = list(dict.fromkeys(warnings))
    return content


def _source(source: SignalSource, column: str | int | None, unit: str | None) -> SignalSource:
    return replace(
        source,
        column=source.column if column is None else str(column),
        unit=source.unit if unit is None else unit,
    )


def _column_summary(
    extremes: Mapping[str, Any] | None, column: Column | None
) -> dict[str, Any] | None:
    if column is None:
        return None
    return {"min": None, "max": None, **(extremes or {}), "name": column.name, "unit": column.unit}


def _live_differences(verdict: Mapping[str, Any], content: Mapping[str, Any]) -> dict[str, Any]:
    # The verdict is in words, which follow the language. Its numbers are in ``checks``, and those
    # can be compared only under the same criteria.
    skipped = ["warnings", "verdict", "specimen_limits"]
    if verdict.get("verdict", {}).get("criteria") != content["verdict"]["criteria"]:
        skipped.append("checks")
    shared = [key for key in content if key in verdict and key not in skipped]
    current = json.loads(json.dumps({key: content[key] for key in shared}))
    return {key: verdict[key] for key in shared if not _agrees(verdict[key], current[key])}


def _agrees(live: Any, current: Any) -> bool:
    """Whether a value recorded live equals the current one.

    Keys that only one release has are ignored, and so are texts, which follow the language.
    """
    if isinstance(live, Mapping) and isinstance(current, Mapping):
        keys = [key for key in live if key in current]
        worded = [key for key in keys if isinstance(current[key], str) and key != "direction"]
        return all(_agrees(live[key], current[key]) for key in keys if key not in worded)
    if isinstance(live, list | tuple) and isinstance(current, list):
        return len(live) == len(current) and all(map(_agrees, live, current))
    if isinstance(live, float) and isinstance(current, float):
        # The last digits of a power differ between one PC's mathematics library and another's.
        return math.isclose(live, current, rel_tol=1e-9) or (live != live and current != current)
    unknown = isinstance(current, float) and not math.isfinite(current)
    return bool(live == (None if unknown else current))
