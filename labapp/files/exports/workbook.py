"""Writes tables as the sheets of an Excel workbook."""

import math
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from labapp.files.exports.sheet import FORMAT, Sheet, plain_values
from labapp.files.tables.table import Progress

SHEET_ROWS = 1_048_575  # Excel's limit, less the header


def write_workbook(path: Path, sheets: Sequence[Sheet], progress: Progress) -> None:
    """Write every sheet. Rows past Excel's limit go on in ``samples 2`` and so on."""
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        book = Workbook(path, {"constant_memory": True, "use_zip64": True, "tmpdir": folder})
        book.set_custom_property("labapp format", FORMAT)
        total, done = sum(sheet.rows for sheet in sheets) or 1, 0
        try:
            for sheet in sheets:

                def share(fraction: float, done: int = done, rows: int = sheet.rows) -> None:
                    progress(0.9 * (done + fraction * rows) / total)

                _write_sheet(book, sheet, share)
                done += sheet.rows
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None
        finally:
            for page in book.worksheets():
                page.row_data_fh.close()  # left open by a cancel


def _write_sheet(book: Any, sheet: Sheet, progress: Progress) -> None:
    page = _new_page(book, sheet, sheet.name)
    for index, row in enumerate(_rows(sheet, progress)):
        before, line = divmod(index, SHEET_ROWS)
        if before and not line:
            page = _new_page(book, sheet, f"{sheet.name} {before + 1}")
        for column, value in enumerate(row):
            if isinstance(value, str):
                page.write_string(line + 1, column, value)  # never taken for a formula or a link
            elif isinstance(value, bool):
                page.write_boolean(line + 1, column, value)
            elif value is not None and math.isfinite(value):
                page.write_number(line + 1, column, value)


def _new_page(book: Any, sheet: Sheet, name: str) -> Any:
    page, bold = book.add_worksheet(name), book.add_format({"bold": True})
    page.freeze_panes(1, 0)
    for column, (text, field) in enumerate(zip(sheet.headings(), sheet.fields, strict=True)):
        longest = max(len(v) for v in [text, *field.values[:100]] if isinstance(v, str))
        page.set_column(column, column, min(max(longest + 2, 12), 50))
        page.write_string(0, column, text, bold)
    return page


def _rows(sheet: Sheet, progress: Progress) -> Iterator[tuple[Any, ...]]:
    for piece in sheet.pieces(progress, 20_000):
        yield from zip(*map(plain_values, piece), strict=True)
