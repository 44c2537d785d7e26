"""A large read-out whose quantity the operator chooses."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QSettings, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QMenu, QToolButton

from labapp.domain.input_errors import InputError
from labapp.domain.quantities import Basis, Deformation
from labapp.domain.rig import Rig
from labapp.domain.specimen import Specimen
from labapp.domain.status import Status
from labapp.gui.results.quantity_names import quantity_names
from labapp.gui.widgets.readout import Readout
from labapp.wording import _

_DECIMALS = {"mm": 2, "kN": 1, "με": 0, "µε": 0, "ue": 0, "microstrain": 0, "°C": 1, "MPa": 1}
_MENU_LENGTH = 25  # channels, beyond which they are parted into submenus
NOTHING = "none"


@dataclass(frozen=True)
class Quantity:
    """Something that a read-out can show, and how it is found in a status."""

    title: str
    unit: str
    decimals: int
    value: Callable[[Status], float | None]


def quantities(rig: Rig | None, specimen: Specimen | None) -> dict[str, Quantity]:
    """All that this test can show, by the keys under which a choice is remembered."""
    names = quantity_names(specimen)
    found = {
        "deformation": Quantity(_(names.deformation), "mm", 2, lambda status: status.deformation),
        "force": Quantity(_(names.force), "kN", 1, lambda status: status.force),
    }
    ratios: list[tuple[Basis, str, str, int, float]] = [
        ("dy", "δ/δy", "", 2, 1.0),
        ("strain", _("Strain"), "%", 3, 0.01),
        ("drift", _("Drift"), "%", 2, 0.01),
    ]
    for basis, title, unit, decimals, step in ratios:
        if specimen and (basis, specimen.kind) != ("strain", "pier"):
            with suppress(InputError):  # the specimen lacks that size
                size = specimen.millimetres(Deformation(step, basis))
                found[basis] = Quantity(title, unit, decimals, partial(_deformation_over, size))
    for channel in rig.channels if rig else ():
        decimals, value = _DECIMALS.get(channel.unit, 3), partial(_channel, channel.name)
        found[f"channel:{channel.name}"] = Quantity(channel.name, channel.unit, decimals, value)
    return found


def _deformation_over(size: float, status: Status) -> float:
    return status.deformation / size


def _channel(name: str, status: Status) -> float | None:
    return status.channels.get(name)


class ChosenReadout(Readout):
    """A read-out with a button that lists the quantities. The choice is kept in the settings.

    A test that lacks the chosen quantity shows the ``usual`` one, and the choice stays for the
    next. ``spare`` is a read-out that is usually hidden, which this one's menu can bring up.
    """

    def __init__(self, settings: QSettings, key: str, usual: str, widest: str) -> None:
        super().__init__("", widest=widest)
        self.usual = usual
        self.offered: dict[str, Quantity] = {}
        self.spare: ChosenReadout | None = None
        self._settings, self._key = settings, key
        self._wanted = str(settings.value(key, usual))
        self.menu = QMenu(self)
        self.menu.aboutToShow.connect(self._fill_menu)
        self._button = QToolButton(self, autoRaise=True)
        self._button.setText("•••")
        self._button.setStyleSheet(
            "QToolButton { border: none; padding: 2px 6px; background: none; }"
            "QToolButton::menu-indicator { image: none; }"
        )
        self._button.setToolTip(_("Choose what this read-out shows"))
        self._button.setAccessibleName(_("Choose what this read-out shows"))
        self._button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self._button.setMenu(self.menu)

    @property
    def choice(self) -> str:
        """The key of the quantity that is shown."""
        return self._wanted if self._wanted in self.offered else self.usual

    def choose(self, key: str) -> None:
        """Show this quantity from the next frame on, and in later tests."""
        self._wanted = key
        self._settings.setValue(self._key, key)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._button.adjustSize()
        self._corner = self._button.width() - 10
        self._button.move(self.width() - self._button.width() - 3, 3)

    def _fill_menu(self) -> None:
        for submenu in self.menu.findChildren(QMenu):
            submenu.deleteLater()
        self.menu.clear()
        self._list(self.menu)
        self.menu.addSeparator()
        if self.usual == NOTHING:
            self.menu.addAction(_("Remove this read-out"), partial(self.choose, NOTHING))
        elif self.spare is not None and self.spare.choice == NOTHING:
            self.spare._list(self.menu.addMenu(_("Add a read-out")))

    def _list(self, menu: QMenu) -> None:
        channels = [key for key in self.offered if key.startswith("channel:")]
        self._add_choices(menu, [key for key in self.offered if not key.startswith("channel:")])
        menu.addSeparator()
        for start in range(0, len(channels), _MENU_LENGTH):
            keys = channels[start : start + _MENU_LENGTH]
            span = f"{self._entry(keys[0])} … {self._entry(keys[-1])}"
            self._add_choices(menu.addMenu(span) if len(channels) > _MENU_LENGTH else menu, keys)

    def _add_choices(self, menu: QMenu, keys: list[str]) -> None:
        for key in keys:
            action = menu.addAction(self._entry(key), partial(self.choose, key))
            action.setCheckable(True)
            action.setChecked(key == self.choice)

    def _entry(self, key: str) -> str:
        return self.offered[key].title.replace("&", "&&")
