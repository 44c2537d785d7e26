"""The form for one sensor of a library."""

from pathlib import Path

from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from labapp.api.rig_setup.sensor_edits import TYPED_KEYS, cells_of, save_sensor
from labapp.files.sensors.keys import KINDS
from labapp.files.sensors.library import Entry
from labapp.gui.rig_setup.fields import form, offer, titled
from labapp.gui.widgets.basic import button, choices
from labapp.gui.widgets.dialogs import FormDialog
from labapp.gui.widgets.jobs import Job
from labapp.wording import _


class SensorForm(FormDialog):
    """Adds a sensor, or changes an ``entry``. If that is refused, it stays open and says why."""

    def __init__(self, parent: QWidget, path: Path, entry: Entry | None) -> None:
        super().__init__(parent, _("Change a sensor") if entry else _("Add a sensor"))
        self._path, self._old_serial = path, entry.serial if entry else None
        self._before = cells_of(entry) if entry else {}
        self.serial = QLineEdit(self._old_serial or "")
        self.kind = choices("sensor-kind")
        kinds = [("", ""), *((_(title), kind) for kind, title in KINDS.items())]
        offer(self.kind, kinds, self._before.get("kind", ""))
        self.fields: dict[str, QLineEdit | QComboBox] = {}
        for key in TYPED_KEYS:
            example = _("such as {example}").format(example=key.example) if key.example else ""
            self.fields[key.name] = (
                self.kind
                if key.name == "kind"
                else QLineEdit(
                    self._before.get(key.name, ""), placeholderText=key.default or example
                )
            )
        rows = [titled(key, self.fields[key.name]) for key in TYPED_KEYS]
        save = button(_("Save"), "save-sensor", self._save, primary=True)
        fields = form([(_("Serial number"), self.serial, ""), *rows])
        self.fill(fields, self.errors, None, answers=[save], decline=_("Cancel"))
        save.setDefault(True)
        self._saving = Job(self)
        self._saving.refused.connect(self.errors.show_error)
        self._saving.busy_changed.connect(save.setDisabled)

    def _save(self) -> None:
        """Write only what was changed here, so that changes from another PC stay."""
        typed = {
            key: field.currentData() if isinstance(field, QComboBox) else field.text()
            for key, field in self.fields.items()
        }
        cells = {key: text for key, text in typed.items() if text != self._before.get(key, "")}
        change = self._path, self._old_serial, self.serial.text(), cells
        self._saving.start(lambda report: save_sensor(*change), lambda nothing: self.accept())
