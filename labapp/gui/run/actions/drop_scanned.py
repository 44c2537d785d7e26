"""The button with which an operator gives up a scanned gauge that the test relies on."""

import math
from functools import partial

from PySide6.QtWidgets import QMenu, QPushButton

from labapp.domain.rig import Rig
from labapp.gui.connection.running_test import RunningTest
from labapp.gui.widgets import dialogs
from labapp.gui.widgets.basic import menu_button
from labapp.wording import _


def drop_scanned_button(test: RunningTest, rig: Rig) -> QPushButton:
    """A button with a menu of the scanned gauges of the class ``limit``. Dead ones come first."""
    push_button, menu = menu_button(_("Drop a gauge"), "drop-scanned")
    limited = (c.name for c in rig.channels if c.device and c.kind == "limit")
    names = [name for name in limited if rig.is_scanned(name)]
    menu.aboutToShow.connect(partial(_fill, menu, test, names))
    if not names:
        push_button.hide()
    return push_button


def _fill(menu: QMenu, test: RunningTest, names: list[str]) -> None:
    dead = [name for name in names if math.isnan(test.status.channels.get(name, math.nan))]
    menu.clear()
    for name in dict.fromkeys([*dead, *names]):
        text = ("✕ " if name in dead else "") + name.replace("&", "&&")
        menu.addAction(text, partial(_ask, menu, test, name))


def _ask(menu: QMenu, test: RunningTest, name: str) -> None:
    text = _(
        "It then has no value and no limit for the rest of the test, and nor have the formulas "
        "that use it. The record and the report say so."
    )
    answer = ("confirm", _("&Drop it"), lambda: test.send("drop-gauge", gauge=name))
    parent = menu.parentWidget()
    assert parent is not None
    dialogs.ask(parent, _("Drop gauge “{name}”?").format(name=name), text, [answer])
