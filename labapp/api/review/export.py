"""Write a test's samples, cycles, reversals, scans and summary for other programs."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from labapp.api.review import long_records
from labapp.api.review.comparison import comparison_sheet, measures
from labapp.api.review.reading import FilePath, analyse, load, summary
from labapp.domain.dataset import Dataset, Scan
from labapp.domain.input_errors import Place, refusal
from labapp.files.exports.formats import WRITERS, check_target, write_sheets
from labapp.files.exports.sheet import Sheet, SheetColumn, plain_values
from labapp.files.positions import sample_columns
from labapp.files.protocol.acceptance import values_to_carry
from labapp.files.tables.settings import ImportSettings
from labapp.files.tables.table import Progress, ignore_progress
from labapp.report.channels.reversals import Reversals, at_reversals
from labapp.wording import Message

if TYPE_CHECKING:
    from labapp.analysis.analyzer import Result

TableName = Literal["samples", "cycles", "scans", "reversals"]
ENDINGS = tuple(WRITERS)

_SAMPLES = (None, "samples")
_CYCLE_KEYS = ["number", "deformation_max", "deformation_min", "force_max", "force_min"]
_CYCLE_KEYS += ["beta", "energy"]


def export(
    dataset: Dataset,
    out: FilePath,
    table: TableName | None = None,
    *,
    result: "Result | None" = None,
    progress: Progress | None = None,
) -> None:
    """Export one table of a dataset, in the format that the ending of ``out`` names.

    If no table is named, a workbook gets all of them and any other format the samples. Pass
    ``result`` to avoid analysing again. ``progress`` may raise to cancel.
    """
    out = Path(out)
    check_target(out, [dataset.file])
    if table == "scans":
        sheets = [_scans(dataset)]
    elif table == "reversals":
        sheets = [_reversals(at_reversals(dataset, result or analyse(dataset)))]
    elif table == "cycles":
        sheets = [_cycles(summary(dataset, result or analyse(dataset)))]
    elif table is None and out.suffix.lower() == ".xlsx":
        content = summary(dataset, result := result or analyse(dataset))
        sheets = [_samples(dataset), _cycles(content), _summary(dataset, content)]
        sheets += [_scans(dataset)] if dataset.scans else []
        sheets.append(_reversals(at_reversals(dataset, result)))
    else:
        sheets = [_samples(dataset)]
    write_sheets(out, sheets, progress or ignore_progress)


def export_file(
    path: Path,
    settings: ImportSettings,
    out: Path,
    table: TableName | None = None,
    progress: Progress | None = None,
) -> tuple[Message, ...]:
    """Read a file and export it; return the warnings. A long record is streamed in pieces."""
    check_target(out, settings.input_files(path))
    report = progress or ignore_progress
    if table in ("cycles", "scans") and long_records.is_long_record(path, settings):
        dataset, result = long_records.analyse_file(path, settings, report)
        export(dataset, out, table, result=result)
    elif table == "reversals" and long_records.is_long_record(path, settings):
        dataset, result = long_records.analyse_file(path, settings, lambda done: report(0.3 * done))
        pieces = long_records.pieces(path, settings, lambda done: report(0.3 + 0.7 * done))
        write_sheets(out, [_reversals(at_reversals(dataset, result, pieces))])
    elif out.suffix.lower() in (".csv", ".parquet") and long_records.is_long_record(path, settings):
        return _export_in_pieces(path, settings, out, report)
    else:
        dataset = load(path, settings, lambda fraction: report(0.3 * fraction)).dataset(settings)
        export(dataset, out, table, progress=lambda fraction: report(0.3 + 0.7 * fraction))
    return (*dataset.warnings, *(_criteria_left_behind(dataset) if table in _SAMPLES else ()))


def export_comparison(summaries: Sequence[Mapping[str, Any]], out: FilePath) -> None:
    """Write the comparison table: a row for each summary, which must have the key ``file``."""
    check_target(Path(out), [s["file"] for s in summaries])
    write_sheets(Path(out), [comparison_sheet(summaries)])


def _export_in_pieces(
    path: Path, settings: ImportSettings, out: Path, progress: Progress
) -> tuple[Message, ...]:
    warnings: list[Message] = []

    def stream(report: Progress) -> Iterator[Sheet]:
        for piece in long_records.pieces(path, settings, report):
            warnings.extend(piece.warnings)
            yield _samples(piece)

    empty = long_records.without_samples(next(long_records.pieces(path, settings, ignore_progress)))
    write_sheets(out, [replace(_samples(empty), stream=stream)], progress)
    return (*warnings, *_criteria_left_behind(empty))


def _criteria_left_behind(dataset: Dataset) -> Iterator[Message]:
    """Warn of what a record's verdict rests on, and a table of its samples does not keep."""
    if dataset.header is None or dataset.specimen is None:
        return
    if values := values_to_carry(dataset.specimen, dataset.acceptance):
        yield Message("export-lacks-criteria", values=values)


def _samples(dataset: Dataset) -> Sheet:
    return Sheet("samples", tuple(SheetColumn(**vars(c)) for c in sample_columns(dataset)))


def _reversals(reversals: Reversals) -> Sheet:
    """The columns of the samples; then, if the rig has a slow logger, those of its scans."""
    if not reversals.scanned:
        return Sheet("reversals", tuple(SheetColumn(**vars(c)) for c in reversals.columns))
    own, scanned = (
        [SheetColumn(c.name, c.unit, plain_values(c.values)) for c in columns]
        for columns in (reversals.columns, reversals.scanned)
    )
    numbers = SheetColumn("scan", None, [scan and scan.number for scan in reversals.scans])
    return Sheet("reversals", (*own, numbers, *scanned, *_marks(reversals.scans)))


def _marks(scans: Sequence[Scan | None]) -> list[SheetColumn]:
    """The column that says why each empty cell of a scan is empty, if there are any."""
    marks = [
        "; ".join(f"{name}: {mark}" for name in scan.values if (mark := scan.mark(name))) or None
        if scan
        else None
        for scan in scans
    ]
    return [SheetColumn("marks", None, marks)] if any(marks) else []


def _cycles(content: Mapping[str, Any]) -> Sheet:
    rows = content["cycles"]
    keys = dict.fromkeys([*_CYCLE_KEYS, *(rows[0] if rows else ())])
    fields = (SheetColumn(key, _unit(key, content), [row.get(key) for row in rows]) for key in keys)
    return Sheet("cycles", tuple(fields))


def _scans(dataset: Dataset) -> Sheet:
    if dataset.header is None:
        raise refusal(Message("export-no-scans"), Place(dataset.file))
    scans = dataset.scans
    own = {"number": None, "time": "s", "sample": None, "deformation": "mm", "force": "kN"}
    fields = [SheetColumn(key, unit, [getattr(s, key) for s in scans]) for key, unit in own.items()]
    fields += [
        SheetColumn(name, unit or None, [scan.values.get(name) for scan in scans])
        for name, unit in dataset.header.scan_columns
    ]
    return Sheet("scans", (*fields, *_marks(scans)))


def _summary(dataset: Dataset, content: Mapping[str, Any]) -> Sheet:
    about: dict[str, Any] = {
        "file": Path(dataset.file).name,
        "specimen": dataset.specimen and dataset.specimen.name,
    }
    if dataset.header is not None:
        about |= {"started": dataset.header.started, "simulated": dataset.header.simulated}
    rows: list[dict[str, Any]] = [
        {"name": key, "value": value, "unit": _unit(key, content)}
        for key, value in (about | measures(content)).items()
    ]
    rows += [{**check, "name": f"check.{check['name']}"} for check in content["checks"]]
    rows += [{"name": "warning", "value": text} for text in content["warnings"]]
    keys = ("name", "value", "unit", "limit", "passed", "source", "basis")
    return Sheet(
        "summary", tuple(SheetColumn(key, None, [row.get(key) for row in rows]) for key in keys)
    )


def _unit(key: str, content: Mapping[str, Any]) -> str | None:
    """The unit of a measure, inferred from the words in its key."""
    length, force = content["deformation"]["unit"], (content["force"] or {}).get("unit")
    words = set(re.split("[._]", key.partition("_at_")[0]))
    if words & {"ratio", "name", "unit", "strain", "sample", "ductility", "method"}:
        return None
    if words & {"energy", "stiffness"}:
        separator = "·" if "energy" in words else "/"
        return f"{force}{separator}{length}" if force and length else None
    if words & {"force", "strength"}:
        return force
    return length if words & {"deformation", "gate", "range", "amplitude"} else None
