"""The Devices page of the rig editor."""

from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QComboBox, QLayout, QListWidget, QWidget

from labapp.api.rig_setup import device_edits
from labapp.api.rig_setup.probe import Readings
from labapp.files.rig.devices import installed_drivers
from labapp.files.rig.keys import DEVICE
from labapp.gui.rig_setup.channels.columns import reading
from labapp.gui.rig_setup.draft import RigDraft
from labapp.gui.rig_setup.fields import Fields, FormPage, FormRow, form, heading, titled
from labapp.gui.rig_setup.setting_words import UNITS, driver_title, setting_hint, setting_words
from labapp.gui.widgets.basic import button, card, column, label, menu_button, row
from labapp.gui.widgets.error_display import ErrorDisplay
from labapp.gui.widgets.jobs import Job
from labapp.gui.widgets.theme import MARKS, Tone, theme
from labapp.planning.file_keys import by_name
from labapp.wording import _, of_keyword
from labapp_drivers.interfaces import Driver, Setting
from labapp_drivers.serial_ports import SerialPort, list_ports

_DEVICE = by_name(DEVICE)
_MOST_SHOWN = 6  # raw readings beside a device


class DevicesPage(QWidget):
    """Lists the devices, with a form for the chosen one built from its driver's settings."""

    def __init__(self, draft: RigDraft) -> None:
        super().__init__()
        self._draft = draft
        self._names: list[str] = []
        self._ports: list[SerialPort] = []
        self._port: QComboBox | None = None
        self.list = QListWidget()
        self.list.setAccessibleName(_("Devices"))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.add, menu = menu_button(_("&Add a device"), "add-device")
        for driver in sorted(installed_drivers().values(), key=lambda d: d.name == "simulated"):
            title = driver_title(driver).replace("&", "&&")
            menu.addAction(title, partial(self._add, driver.name)).setObjectName(driver.name)
        self._remove = button(_("Remove"), "remove-device", self._remove_chosen)
        self._page = FormPage(draft)
        self.state = ErrorDisplay(3)
        self.ports = label(role="muted", wrap=True)
        self._listing = Job(self)
        again = button(_("List the ports again"), "list-ports", self.look_for_ports)
        self.measure = button(_("Measure timing and noise…"), "measure-timing")
        buttons = row((self.add, 1), self._remove)
        left = card(column(buttons, (self.list, 1), self.measure, self.ports, again, edge=12))
        left.setFixedWidth(self.fontMetrics().height() * 21)
        right = card(column((self._page, 1), self.state, edge=12))
        self.setLayout(row(left, (right, 1), gap=10))
        self.list.currentRowChanged.connect(self._show_form)
        self.look_for_ports()

    @property
    def chosen(self) -> str | None:
        """The name of the device whose form is open."""
        at = self.list.currentRow()
        return self._names[at] if 0 <= at < len(self._names) else None

    def look_for_ports(self) -> None:
        """List this PC's serial ports. None is opened."""
        self._listing.start(lambda report: list_ports(), self._show_ports)

    def show_draft(self) -> None:
        """Show the devices as the text has them now."""
        names = list(self._draft.partial_rig.devices)
        if names != self._names:
            at = len(names) - 1 if self._names == names[:-1] else max(self.list.currentRow(), 0)
            self._names = names
            with QSignalBlocker(self.list):
                self.list.clear()
                self.list.addItems(names)
                self.list.setCurrentRow(min(at, len(names) - 1))
        self._show_form()

    def show_readings(self, readings: Readings) -> None:
        """Show whether each device answers, and the raw readings of the chosen one."""
        for at, name in enumerate(self._names):
            tone: Tone = "good" if name in readings.answering else "plain"
            tone = "alarm" if name in readings.errors else tone
            state = {"good": _("Answers"), "alarm": _("Cannot be read")}.get(tone, "")
            driver, item = self._driver(name), self.list.item(at)
            first = f"{name}    {MARKS[tone]} {state}".rstrip()
            item.setText(f"{first}\n{driver_title(driver)}" if driver else first)
            item.setForeground(QColor(theme().colours.of(tone)))
        name = self.chosen or ""
        if name in readings.answering:
            own = [c.name for c in self._draft.partial_rig.wired.channels if c.device == name]
            raws = [f"{n} = {reading(readings.raw.get(n))}" for n in own[:_MOST_SHOWN]]
            words = _("The device answers. Raw readings: {readings}")
            self.state.show_lines([words.format(readings=",   ".join(raws))], "good")
        else:
            self.state.show_lines(filter(None, [readings.errors.get(name)]), "alarm")

    def _driver(self, name: str) -> Driver | None:
        return installed_drivers().get(self._draft.partial_rig.word("devices", name, "driver"))

    def _add(self, driver: str) -> None:
        if self._draft.edit(lambda text: device_edits.add_device(text, driver)) and self._port:
            self._port.setFocus()

    def _remove_chosen(self) -> None:
        if (name := self.chosen) is not None:
            self._draft.edit(lambda text: device_edits.remove_device(text, name))

    def _show_form(self) -> None:
        name = self.chosen
        driver = self._driver(name or "")
        self._remove.setEnabled(name is not None)
        self._page.show_fields((name, driver), partial(self._form, name, driver))

    def _form(self, name: str | None, driver: Driver | None, fields: Fields) -> QLayout:
        self._port = None
        if name is None:
            advice = _(
                "Press “Add a device” for each instrument, and choose its port. Then tick “Read "
                "the devices” below to see whether it answers. For an instrument that is not in "
                "the list, take “Other serial instrument” or “Modbus transmitter”."
            )
            return column(heading(_("Begin with your instruments"), advice), None, edge=4)

        def rename(typed: str) -> None:
            self._draft.edit(lambda text: device_edits.rename_device(text, name, typed))

        rows: list[FormRow] = [(_("Name"), fields.line("device-name", lambda: name, rename), "")]
        if driver is None:
            kinds = [(driver_title(known), key) for key, known in installed_drivers().items()]
            choice = fields.choice(("devices", name, "driver"), lambda: kinds)
            return column(form([*rows, titled(_DEVICE["driver"], choice)]), None, edge=4)
        settings = [self._setting(name, setting, fields) for setting in driver.settings]
        everything = [*rows, *settings, *_timing(name, driver, fields)]
        half = max((len(everything) + 1) // 2, min(len(everything), 6))
        halves = [(column(form(part), None), 1) for part in (everything[:half], everything[half:])]
        title = heading(driver_title(driver), _("A grey value is the default, and may stay."))
        return column(title, row(*halves, gap=28), None, gap=12, edge=4)

    def _setting(self, name: str, setting: Setting, fields: Fields) -> FormRow:
        route, hint = ("devices", name, setting.name), setting_hint(setting)
        words, tip = setting_words(setting)
        if setting.name == "port":
            self._port = fields.suggesting(route, _("Choose or type a port"))
            self._offer_ports()
            return words, self._port, tip
        if setting.kind == "flag":
            return "", fields.flag(route, words, bool(setting.default)), tip
        if setting.choices:
            others = (word for word in setting.choices if word != setting.default)
            options = [(of_keyword(hint), ""), *((of_keyword(word), word) for word in others)]
            return words, fields.choice(route, lambda: options), tip
        return words, fields.text(route, hint, UNITS.get(setting.kind, "")), tip

    def _show_ports(self, ports: list[SerialPort]) -> None:
        self._ports = ports
        names = ", ".join(port.name for port in ports[:12]) + ("…" if ports[12:] else "")
        none = _("This PC shows no serial port. Plug the adapter in, and install its driver.")
        self.ports.setText(_("Ports of this PC: {ports}").format(ports=names) if ports else none)
        self._offer_ports()

    def _offer_ports(self) -> None:
        if (box := self._port) is None or (line := box.lineEdit()) is None:
            return
        typed, modified = line.text(), line.isModified()
        box.clear()
        for port in self._ports:
            words = (port.name, port.description, port.serial_number)
            box.addItem("   ".join(filter(None, words)), port.name)
        box.setCurrentIndex(-1)
        line.setText(typed)
        line.setModified(modified)


def _timing(name: str, driver: Driver, fields: Fields) -> list[FormRow]:
    if not driver.example_input:
        return []
    route, scanned = ("devices", name), _DEVICE["scanned"]
    return [
        fields.quantity(route, _DEVICE["poll"], driver.poll),
        fields.quantity(route, _DEVICE["latency"], driver.latency),
        ("", fields.flag((*route, "scanned"), _(scanned.title)), _(scanned.help)),
    ]
