"""The panel for mounting a specimen on a connected rig: zero, jog and the elastic check."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QLineEdit, QPushButton, QSizePolicy, QWidget

from labapp.api.rig_setup.typed import with_unit
from labapp.domain.input_errors import InputError
from labapp.domain.quantities import FORCE, LENGTH, RATE, Dimension, parse_quantity
from labapp.domain.status import Status
from labapp.gui.connection.running_test import RunningTest
from labapp.gui.rig_setup.fields import form, heading
from labapp.gui.rig_setup.zeroing import ZeroingPanel
from labapp.gui.widgets.basic import (
    button,
    card,
    column,
    enable,
    label,
    panel,
    plain_tip,
    row,
    steady_size_widget,
)
from labapp.gui.widgets.error_display import ErrorDisplay
from labapp.gui.widgets.numbers import fixed
from labapp.gui.widgets.stale import marked
from labapp.gui.widgets.theme import MARKS, Tone, set_tone
from labapp.wording import Message, _


class MountingPanel(QWidget):
    """Controls that zero, jog and check a rig before a test.

    A button is enabled only if the station allows its command. A real rig moves only after the
    operator has ticked that it may.
    """

    def __init__(self, test: RunningTest) -> None:
        super().__init__()
        self._test = test
        self._verdict: Message | None = None
        self._checking = False
        self._last_state = (test.status.state, test.status.loaded)
        self.zeroing = ZeroingPanel(test)
        self.clear = QCheckBox(_("The rig may move, and its emergency stop is in reach"))
        self.clear.setObjectName("may-move")
        self.distance, self.rate = QLineEdit("1 mm"), QLineEdit("0.1 mm/s")
        self.force_limit = QLineEdit(placeholderText=_("Automatic: a small load"))
        self.stroke, self.verdict = label(bold=True), label(wrap=True)
        self.warnings, self.refusal = ErrorDisplay(5), ErrorDisplay(3)
        self._moves: dict[QPushButton, str] = {
            button(_("◄  Jog −"), "jog-back", partial(self._jog, -1)): "jog",
            button(_("Jog +  ►"), "jog-on", partial(self._jog, 1)): "jog",
            button(_("Run the check"), "check", self._check): "check",
        }
        self._motion = self._motion_cards()
        # Notices take their room from the table, so that no button moves.
        table = steady_size_widget(column(self.warnings, self.refusal, (self.zeroing, 1), gap=6))
        self.setLayout(row((table, 1), (self._motion, 1)))
        self.clear.toggled.connect(self.show_test)
        test.declined.connect(self._declined)
        for made in self.findChildren(QPushButton):
            made.pressed.connect(self.refusal.clear)

    def show_test(self) -> None:
        """Show the latest status."""
        test, status = self._test, self._test.status
        self.zeroing.show_test()
        self._motion.setVisible(not test.monitor_only and not status.manual)
        self.clear.setVisible(not test.simulated)
        if status.state in ("loading", "tripped"):
            self.clear.setChecked(False)
        if (state := (status.state, status.loaded)) != self._last_state:
            self._last_state = state
            self.refusal.clear()  # it spoke of the rig as it stood before
        may_move = test.simulated or self.clear.isChecked()
        for made, command in self._moves.items():
            enable(made, may_move and command in test.allowed, keyboard_to=self)
        self.stroke.setText(marked(f"{fixed(status.stroke, 3)} mm", status.stroke, test.stale))
        self._show_verdict(status)

    def _motion_cards(self) -> QWidget:
        back, on, check = self._moves
        limit = _("The jog stops at this force. From above it, a jog may only relieve the load.")
        sizes = [
            (_("Distance"), self.distance, ""),
            (_("Rate"), self.rate, ""),
            (_("Force limit"), self.force_limit, limit),
            (_("Stroke now"), self.stroke, ""),
        ]
        jog = column(
            heading(_("Jog"), _("Move the stroke a little, to line up the bolts.")),
            form(sizes),
            row(back, on),
            None,
            edge=12,
        )
        advice = _("A small elastic push and back, to see that signs and gauges agree.")
        check.setToolTip(plain_tip(_("It pushes to a quarter of the specimen's yield force.")))
        checking = column(heading(_("Elastic check"), advice), check, (self.verdict, 1), edge=12)
        self.stroke.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.verdict.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.verdict.setAlignment(Qt.AlignmentFlag.AlignTop)
        cards = [card(jog), card(checking)]
        made = panel(column(self.clear, (row((cards[0], 1), (cards[1], 1)), 1)))
        cards[1].setHidden(self._test.jog_only)  # with no specimen, no push is known to be elastic
        return made

    def _jog(self, sign: int) -> None:
        try:
            distance = sign * abs(_typed(self.distance, LENGTH))
            values = {"distance": distance, "rate": _typed(self.rate, RATE)}
            if self.force_limit.text().strip():
                values["force_limit"] = _typed(self.force_limit, FORCE)
        except InputError as error:
            self.refusal.show_error(error)
            return
        if min(abs(distance), *(values[key] for key in values if key != "distance")) <= 0:
            self.refusal.show_lines([_("Give a distance, a rate and a force limit above zero.")])
            return
        self._checking = False
        self._test.send("jog", **values)

    def _check(self) -> None:
        self._checking = True
        self._test.send("check")

    def _declined(self, why: Message) -> None:
        self._checking = False
        self.refusal.show_lines([why])

    def _show_verdict(self, status: Status) -> None:
        under_way = self._checking and status.state == "jogging"
        if under_way:
            self._verdict = None
        elif status.cause is not None and status.cause.code.startswith("check-"):
            self._verdict = status.cause
        tone: Tone = "plain"
        words = _("Checking…") if under_way else _("Not checked yet.")
        if self._verdict is not None:
            tone = "good" if self._verdict.code == "check-passed" else "alarm"
            words = f"{MARKS[tone]} {self._verdict}"
        self.verdict.setText(words)
        set_tone(self.verdict, tone)


def _typed(field: QLineEdit, dimension: Dimension) -> float:
    """Read a field's quantity. A bare number gets the unit mm, mm/s or kN, shown in the field."""
    field.setText(with_unit(field.text(), next(iter(dimension.units))))
    return parse_quantity(field.text(), dimension)
