"""Review's file choosers."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QWidget

from labapp.gui.widgets import dialogs
from labapp.wording import N_, _

TABLES = (".csv", ".xlsx", ".mat", ".parquet")
FORMATS = {
    ".csv": N_("CSV table"),
    ".xlsx": N_("Excel workbook"),
    ".mat": N_("MATLAB file"),
    ".parquet": N_("Parquet table"),
    ".png": N_("PNG picture"),
    ".svg": N_("SVG drawing"),
    ".pdf": N_("PDF document"),
    ".docx": N_("Word document"),
    ".html": N_("HTML page"),
    ".yaml": N_("YAML file"),
}


def suggested_path(file: str, what: str) -> Path:
    """The path to suggest for an export of ``file``: ``NAME-what`` beside it, with no ending."""
    return Path(file).absolute().with_name(f"{Path(file).stem}-{what}")


def ask_save_path(
    parent: QWidget, title: str, name: Path, endings: Sequence[str], save: Callable[[Path], object]
) -> None:
    """Ask where to save. A name typed without an ending gets that of the chosen format."""
    filters = {f"{_(FORMATS[ending])} (*{ending})": ending for ending in endings}
    start = f"{name}{endings[0]}"
    dialog = dialogs.choose_file(
        parent, title, list(filters), lambda out: save(Path(out)), start, True, True
    )
    dialog.setDefaultSuffix(endings[0])
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(filters.get(chosen, "")))


def ask_for_tests(
    parent: QWidget, start: Path | str, chosen: Callable[[list[str]], None], title: str = ""
) -> None:
    """Ask for any number of records and data files."""
    dialog = QFileDialog(parent.window(), title or _("Add tests"), str(start))
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
    dialog.filesSelected.connect(chosen)
    dialogs.show_chooser(dialog)
