"""The button in the status bar that says whether notifications and the page are on."""

from PySide6.QtWidgets import QPushButton, QWidget

from labapp.gui.connection.away_services import AwayServices
from labapp.gui.widgets.basic import bring_to_front, plain_tip
from labapp.gui.widgets.theme import MARKS
from labapp.wording import _


class AwayButton(QPushButton):
    """Opens the dialog. It shows a failure for as long as that stands, also after the test."""

    def __init__(self, away: AwayServices) -> None:
        super().__init__()
        self.setObjectName("away")
        self.setStyleSheet("QPushButton { padding: 1px 9px; margin-right: 8px; }")
        self._away = away
        self.clicked.connect(lambda: show_away_dialog(self, away))
        away.changed.connect(self._show)
        self._show()

    def _show(self) -> None:
        away = self._away
        parts = (
            (_("notifications"), away.settings.notify, away.sending),
            (_("page"), away.settings.watch, away.serving),
        )
        on = [name for name, wanted, state in parts if wanted or (state and not state.finished)]
        text = _("Away from the rig: {what}").format(what=", ".join(on) or _("off"))
        failure = f"{MARKS['warning']} {_('Away from the rig: something has failed')}"
        self.setText(failure if away.problems else text)
        self.setToolTip(plain_tip("\n".join(map(str, away.problems))))


def show_away_dialog(parent: QWidget, away: AwayServices) -> None:
    """Open the dialog, or bring it to the front."""
    from labapp.gui.away.dialog import AwayDialog

    shown = (found for found in parent.window().findChildren(AwayDialog) if found.isVisible())
    bring_to_front(next(shown, None) or AwayDialog(parent, away))
