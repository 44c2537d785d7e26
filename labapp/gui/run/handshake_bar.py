"""The bar that shows the state of each input from the rig's controller."""

from labapp.gui.connection.running_test import RunningTest
from labapp.gui.widgets.basic import Card, ElidedLabel, label, row
from labapp.gui.widgets.theme import MARKS, Tone, set_tone
from labapp.wording import N_, _

_SHOWN: dict[bool | None, tuple[Tone, str]] = {
    True: ("good", N_("{name}: on")),
    False: ("alarm", N_("{name}: off")),
    None: ("warning", N_("{name}: unknown")),
}


class HandshakeBar(Card):
    """Each input's name, and whether it is on. Shown only for a rig that has such inputs."""

    def __init__(self, test: RunningTest) -> None:
        super().__init__()
        self._test = test
        self.inputs: dict[str, ElidedLabel] = {}
        self._row = row(label(_("Controller"), "muted"), gap=16, edge=(14, 3, 10, 3))
        self.setLayout(self._row)
        self.hide()

    def show_test(self) -> None:
        """Show the latest status. While the station is silent, no state is known."""
        test = self._test
        for name, state in test.status.handshake.items():
            if name not in self.inputs:
                self.inputs[name] = ElidedLabel()
                self._row.addWidget(self.inputs[name], 1)
            tone, words = _SHOWN[None if test.stale else state]
            self.inputs[name].setText(f"{MARKS[tone]} {_(words).format(name=name)}")
            set_tone(self.inputs[name], tone)
        self.setVisible(bool(self.inputs) and not test.status.closed)
