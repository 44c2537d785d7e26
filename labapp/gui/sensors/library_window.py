"""The window that lists a lab's sensors, and adds, changes and removes them."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QHeaderView, QLineEdit, QWidget

from labapp.api.rig_setup import sensor_edits as editing
from labapp.domain.input_errors import InputError
from labapp.files.folders import records_folder
from labapp.files.sensors.keys import KINDS
from labapp.files.sensors.library import Entry, SensorLibrary, serial_key
from labapp.gui.sensors.sensor_form import SensorForm
from labapp.gui.shell.app_context import AppContext
from labapp.gui.shell.hold.button import hold_button
from labapp.gui.widgets import dialogs
from labapp.gui.widgets.basic import (
    ElidedLabel,
    bring_to_front,
    button,
    card,
    column,
    label,
    plain_tip,
    row,
)
from labapp.gui.widgets.error_display import ErrorDisplay
from labapp.gui.widgets.jobs import Job
from labapp.gui.widgets.tables import Field, table_of
from labapp.gui.widgets.theme import MARKS, Tone
from labapp.wording import _

_LAST_FILE = "sensors/library"
_MOST_PROBLEMS = 50


class LibraryWindow(QWidget):
    """A separate window on one library. Each change is written at once, so nothing is unsaved."""

    def __init__(self, context: AppContext, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self._context = context
        self.path: Path | None = None
        self._entries: list[Entry] = []
        self.setWindowTitle(_("Sensor library"))
        self.table = table_of(_("Sensor library"), *_fields(), tone=_tone)
        header = self.table.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        header.setStretchLastSection(True)
        self.table.setSelectionMode(self.table.SelectionMode.SingleSelection)
        self.search = QLineEdit(placeholderText=_("Find a sensor"), clearButtonEnabled=True)
        self.problems, self.refusal = ErrorDisplay(3), ErrorDisplay(3)
        self._file = ElidedLabel(role="muted")
        self._add = button(_("&Add…"), "add-sensor", partial(self._ask_sensor, None), primary=True)
        self._paste = button(_("Paste from Excel"), "paste-sensors", self._paste_rows)
        tip = _(
            "Copy cells under a row of titles, such as serial, unit, slope, calibrated and due."
        )
        self._paste.setToolTip(plain_tip(tip))
        self._change = button(_("&Change…"), "change-sensor", self._change_selected)
        self._remove = button(_("Remove"), "remove-sensor", self._ask_removal)
        top = row(
            button(_("New…"), "new-library", self._ask_new),
            button(_("Open…"), "open-library", self._browse),
            (self._file, 1),
            hold_button(context.hold_wanted.emit),
            gap=6,
        )
        buttons = row(self._add, self._paste, self._change, self._remove, None, self.search)
        advice = _(
            "Each change is saved at once, for every rig that uses this library. Tests that have "
            "begun keep their calibrations."
        )
        listed = card(column(buttons, (self.table, 1), label(advice, "muted", wrap=True), edge=12))
        self.setLayout(column(top, (listed, 1), self.refusal, self.problems, edge=10))
        self.resize((self.screen().availableSize() - QSize(120, 140)).boundedTo(QSize(1300, 700)))
        self._reading, self._writing = Job(self), Job(self)
        self._reading.refused.connect(lambda error: self._show_library([], error.faults, False))
        self._writing.refused.connect(self._show_refusal)
        self._writing.busy_changed.connect(listed.setDisabled)
        self.search.textChanged.connect(self._show_entries)
        self.table.doubleClicked.connect(self._change_selected)
        self.table.selectionModel().selectionChanged.connect(self._enable)
        context.sensors_changed.connect(self._read)

    def open_library(self, file: str | None) -> None:
        """Raise the window on this library, or with None, on the last one."""
        if file := file or self._context.text(_LAST_FILE):
            self.path = Path(file).absolute()
            self._context.settings.setValue(_LAST_FILE, str(self.path))
        self.refusal.clear()
        self._show_library([], [], False)  # no row of another library may be changed in this one
        self._read()
        bring_to_front(self)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            self._read()  # a text editor or another PC may have changed the file

    @property
    def _selected(self) -> Entry | None:
        rows = self.table.selectionModel().selectedRows()
        return self.table.content.rows[rows[0].row()] if rows else None

    def _read(self) -> None:
        """Read in the background: the file may be on a server that is slow to answer."""
        if (path := self.path) is not None:
            self._reading.start(lambda report: SensorLibrary.read(path).entries(), self._show_read)

    def _show_read(self, entries: list[Entry]) -> None:
        self._show_library(entries, [each for entry in entries for each in entry.problems], True)

    def _show_library(
        self, entries: list[Entry], problems: Sequence[object], readable: bool
    ) -> None:
        self._entries = entries
        self.problems.show_lines(problems[:_MOST_PROBLEMS], "alarm")
        none = _("Make a new library, or open the one that your lab has.")
        self._file.setText(f"  {self.path or none}")
        self._add.setEnabled(readable)
        self._paste.setEnabled(readable)
        self._show_entries()

    def _show_entries(self) -> None:
        wanted, selected = serial_key(self.search.text()).lower(), self._selected
        fields = self.table.content.fields
        rows = [
            entry
            for entry in self._entries
            if not wanted or any(wanted in serial_key(f.text(entry)).lower() for f in fields)
        ]
        self.table.clearSelection()
        self.table.show_rows(rows)
        self.table.resizeColumnsToContents()
        for at in (at for at, e in enumerate(rows) if selected and e.serial == selected.serial):
            self.table.selectRow(at)
        self._enable()

    def _enable(self) -> None:
        for made in (self._change, self._remove):
            made.setEnabled(self._selected is not None)

    def _ask_sensor(self, entry: Entry | None) -> None:
        if self.path is not None:
            self.refusal.clear()
            asking = SensorForm(self, self.path, entry)
            asking.accepted.connect(self._context.sensors_changed)
            asking.show()

    def _change_selected(self) -> None:
        if self._selected is not None:
            self._ask_sensor(self._selected)

    def _ask_removal(self) -> None:
        if (entry := self._selected) is None or self.path is None:
            return
        text = _(
            "“{serial}” and its shunt checks will be removed from the file. A rig that uses it "
            "can then start no test."
        )
        remove = partial(self._write, partial(editing.remove_sensor, self.path, entry.serial))
        answers: list[dialogs.Answer] = [("confirm", _("Remove"), remove)]
        dialogs.ask(self, _("Remove the sensor?"), text.format(serial=entry.serial), answers)

    def _paste_rows(self) -> None:
        if (path := self.path) is not None:
            self._write(partial(editing.paste_sensors, path, QGuiApplication.clipboard().text()))

    def _show_refusal(self, error: InputError) -> None:
        self.refusal.show_lines(error.faults[:_MOST_PROBLEMS], "alarm")

    def _write(self, change: Callable[[], object], then: dialogs.Then = lambda: None) -> None:
        def written(_nothing: object) -> None:
            self._context.sensors_changed.emit()
            then()

        self.refusal.clear()
        self._writing.start(lambda report: change(), written)

    def _browse(self) -> None:
        start = self.path.parent if self.path else ""
        dialogs.choose_yaml(self, _("Sensor library"), self.open_library, start)

    def _ask_new(self) -> None:
        def create(file: str) -> None:
            self._write(
                partial(editing.create_library, Path(file)), partial(self.open_library, file)
            )

        start = (self.path.parent if self.path else records_folder().parent) / "sensors.yaml"
        kinds = [_("YAML files (*.yaml *.yml)")]
        dialog = dialogs.choose_file(self, _("Sensor library"), kinds, create, start, saving=True)
        dialog.setDefaultSuffix("yaml")


def _fields() -> list[Field]:
    def typed(key: str) -> Callable[[Entry], str]:
        return lambda entry: editing.cells_of(entry).get(key, "")

    def day(key: str) -> Callable[[Entry], str]:
        return lambda e: str(getattr(e.sensor, key) or "") if e.sensor else typed(key)(e)

    columns: list[tuple[str, Callable[[Entry], str]]] = [
        (_("Serial number"), lambda entry: entry.serial),
        (_("State"), _state),
        (_("Kind"), lambda entry: _(KINDS.get(entry.sensor.kind, "")) if entry.sensor else ""),
        (_("Make and model"), typed("model")),
        (_("Unit"), typed("unit")),
        (_("Slope"), lambda e: _("Points") if typed("points")(e) else typed("slope")(e)),
        (_("Calibrated on"), day("calibrated")),
        (_("Due on"), day("due")),
        (_("Certificate"), typed("certificate")),
        (_("Shunt value"), typed("shunt")),
        (_("Last shunt check"), _last_check),
    ]
    return [Field(title, text, words=True) for title, text in columns]


def _tone(entry: Entry) -> Tone:
    if entry.sensor is None:
        return "alarm"
    return "warning" if entry.sensor.warnings(date.today()) else "plain"


def _state(entry: Entry) -> str:
    if (sensor := entry.sensor) is None:
        words = _("Cannot be used")
    elif sensor.is_overdue(date.today()):
        words = _("Overdue")
    elif sensor.last_check and not sensor.last_check.passed:
        words = _("Failed its shunt check")
    else:
        words = _("Valid") if sensor.due else _("No due date")
    return f"{MARKS[_tone(entry)]} {words}".strip()


def _last_check(entry: Entry) -> str:
    check = entry.sensor.last_check if entry.sensor else None
    return f"{check.day}   {100 * check.deviation:+.2f} %" if check else ""
