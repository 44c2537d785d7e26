"""The banner above a running test: its state, the reason for it, and the command buttons."""

from functools import partial

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QPushButton

from labapp.domain.status import Status
from labapp.gui.connection.running_test import RunningTest
from labapp.gui.connection.state_words import (
    axial_still_on,
    explanation,
    headline,
    needs_unloading,
    still_loaded,
)
from labapp.gui.results.verdict import summary_line
from labapp.gui.widgets import dialogs
from labapp.gui.widgets.basic import (
    Card,
    ElidedLabel,
    button,
    column,
    enable,
    fix_width,
    keep_space_when_hidden,
    label,
    panel,
    plain_tip,
    row,
    scale_font,
)
from labapp.gui.widgets.fitted_label import FittedLabel
from labapp.gui.widgets.numbers import fixed
from labapp.gui.widgets.theme import set_style_property, set_tone
from labapp.report.check_text import progress_text
from labapp.wording import N_, _

# command: its button's text, key and tooltip
_COMMANDS = {
    "clear": (N_("C&lear the trip"), "", N_("Accept the trip. Nothing moves until you say so.")),
    "start": (N_("&Start"), "F5", N_("Begin the protocol.")),
    "continue": (N_("&Continue"), "F5", N_("Go on with the protocol from where the rig stands.")),
    "unload": (N_("&Unload"), "F6", N_("Go to zero force.")),
    "return": (N_("&Return"), "F7", N_("Go to zero deformation. That may take a large force.")),
    "stop": (N_("Stop"), "F8", N_("End the test. The rig holds, and the load stays on.")),
    "close": (N_("F&inish"), "F9", N_("Close the record and let go of the rig.")),
}
_MOTIONS = {
    "start": N_("The rig will begin the protocol."),
    "continue": N_("The rig will go on with the protocol."),
    "unload": N_("The rig will move to zero force."),
    "return": N_("The rig will move to zero deformation."),
}


class Banner(Card):
    """Shows the state, and has the buttons that start, continue, unload, stop and finish a test.

    A button is enabled when the station allows its command, and by nothing else. The banner's
    height and each button's place are fixed, whatever the state and the language.
    """

    def __init__(self, test: RunningTest) -> None:
        super().__init__()
        self._test = test
        self.state = label(size=2.0, bold=True)
        self.state.setMinimumWidth(self.state.fontMetrics().height() * 6)
        self.detail, self.verdict = FittedLabel(), ElidedLabel(size=1.05, bold=True)
        scale_font(self.detail, 1.05)
        self.buttons: dict[str, QPushButton] = {}
        for name, (text, key, tip) in _COMMANDS.items():
            push_button = button(_(text), name, partial(self._press, name), large=True)
            push_button.setToolTip(plain_tip(f"{_(tip)} ({key})" if key else _(tip)))
            if key:
                QShortcut(QKeySequence(key), push_button, autoRepeat=False).activated.connect(
                    push_button.click
                )
            self.buttons[name] = push_button
        self.resume = button(_("&Resume it"), "resume", primary=True, large=True)
        self.review = button(_("O&pen in Review"), "review", primary=True, large=True)
        self.new_test = button(_("&New test"), "new-test", large=True)
        start_texts = (self.buttons["start"].text(), self.buttons["continue"].text(), _("Load on"))
        for name, push_button in self.buttons.items():
            fix_width(push_button, *(start_texts if name in ("start", "continue") else ()))
        for push_button in (self.resume, self.review, self.new_test):
            fix_width(push_button)
        keep_space_when_hidden(self.review)
        self._after_test = panel(row(self.resume, self.review, self.new_test, gap=6))
        words = column((self.detail, 1), self.verdict, gap=0)
        # Buttons that come and go stand on the left of those that stay.
        actions = row(*self.buttons.values(), self._after_test, gap=6)
        self.setLayout(row(self.state, (words, 1), actions, gap=16, edge=(14, 4, 10, 4)))
        self.setFixedHeight(self.detail.fontMetrics().lineSpacing() * 3 + 14)

    def show_test(self) -> None:
        """Show the latest status."""
        test = self._test
        words, tone = headline(test)
        self.state.setText(words)
        set_tone(self.state, tone)
        set_tone(self, tone)
        self.detail.setText(" ".join(explanation(test)))
        self.verdict.setText(self._verdict_line())
        self.verdict.setVisible(bool(self.verdict.text()))
        self._show_buttons(test.allowed)

    def _verdict_line(self) -> str:
        """What the criteria still ask for, or the results at the end. A trip needs the room."""
        snapshot, status = self._test.snapshot, self._test.status
        if snapshot is None:
            return ""
        if status.end:
            return summary_line(snapshot.result) if snapshot.result else ""
        under_way = self._test.active and not self._test.stale and status.state != "tripped"
        return progress_text(snapshot.interim.verdict) if under_way and snapshot.interim else ""

    def _show_buttons(self, allowed: tuple[str, ...]) -> None:
        test, status = self._test, self._test.status
        go = "continue" if status.started or "continue" in allowed else "start"
        motions: tuple[str, ...] = () if test.monitor_only else (go, "unload", "return")
        motions = ("unload",) if test.jog_only else (*motions, "stop")
        shown = (*motions, "close", *(("clear",) if "clear" in allowed else ()))
        order = ["clear", "start", "continue"]
        if status.end is not None:
            order = ["clear", *(["unload"] if needs_unloading(status) else [])]
            order += [] if status.axial_on and status.end != "completed" else ["close"]
        suggested = next((name for name in order if name in allowed), None)
        for name, push_button in self.buttons.items():
            push_button.setVisible(test.active and name in shown)
            enable(push_button, name in allowed, keyboard_to=self)
            _emphasise(push_button, name == suggested)
        dropped = status.end == "load-drop"
        self.buttons["continue"].setText(_("Load on") if dropped else _(_COMMANDS["continue"][0]))
        recorded = not test.active and test.snapshot is not None
        lost = test.failure is not None and test.resumable and status.end != "completed"
        self.resume.setVisible(recorded and lost)
        self.review.setVisible(recorded)
        _emphasise(self.review, not lost)
        self._after_test.setVisible(not test.active)

    def _press(self, name: str) -> None:
        test = self._test
        send = partial(test.send, name)
        check = _("Make sure that nobody is near it, and that its emergency stop is in reach.")
        driven = not test.simulated and not test.status.manual  # labapp cannot move a hand jack
        if name == "continue" and (question := _extra_question(test.status)):
            answer = ("confirm", _("&Move the rig"), send)
            lines = [question[1], _(_MOTIONS[name]), *([check] if driven else [])]
            dialogs.ask(self, question[0], "\n\n".join(lines), [answer])
        elif name in _MOTIONS and driven:
            answer = ("confirm", _("&Move the rig"), send)
            lines = [_(_MOTIONS[name]), check]
            if name in ("start", "continue") and _applies_axial_load(test.status):
                text = _("It will first apply the axial load of {load} kN.")
                lines.insert(1, text.format(load=fixed(test.status.axial_target, 1)))
            dialogs.ask(self, _("Move the real rig?"), "\n".join(lines), [answer])
        elif name in ("stop", "close") and test.monitor_only:
            text = _(
                "labapp will stop recording and warning, and this record cannot be resumed. "
                "The rig does not stop."
            )
            answer = ("confirm", _("&End the monitoring"), send)
            dialogs.ask(self, _("End the monitoring?"), text, [answer])
        elif name == "close" and test.status.loaded:
            after = _("Once the record is closed, this window cannot unload it.")
            axial = [axial_still_on(test.status)] if test.status.axial_on else []
            text = "\n".join([still_loaded(test.status), *axial, after])
            answer = ("confirm", _("&Finish under load"), send)
            dialogs.ask(self, _("Finish without unloading?"), text, [answer])
        elif name == "close" and test.status.axial_on and test.status.started:
            after = _("Once the record is closed, nothing steers or watches that load.")
            answer = ("confirm", _("&Finish under load"), send)
            text = f"{axial_still_on(test.status)}\n{after}"
            dialogs.ask(self, _("Finish without releasing?"), text, [answer])
        else:
            send()


def _applies_axial_load(status: Status) -> bool:
    """Whether going on makes the axial actuator raise the load."""
    more = status.done < status.planned
    return more and not status.axial_by_hand and status.stage not in (None, "load", "unload")


def _extra_question(status: Status) -> tuple[str, str] | None:
    """The title and text of the question to ask before continuing, even on a simulated rig."""
    if status.cause is not None and status.cause.code == "resumed":
        then = status.cause.values
        text = _(
            "The record ended at {deformation_then} mm and {force_then} kN.\n"
            "The rig is now at {deformation} mm and {force} kN.\n"
            "If that is not what you expect, a gauge may have moved or lost its zero."
        ).format(
            deformation_then=fixed(then["deformation_then"], 2, signed=True),
            force_then=fixed(then["force_then"], 1, signed=True),
            deformation=fixed(status.deformation, 2, signed=True),
            force=fixed(status.force, 1, signed=True),
        )
        return _("Go on from here?"), text
    if status.end == "load-drop":
        text = _(
            "The specimen may break suddenly. A step that runs until failure ends with the "
            "cycle under way: for more cycles, change the protocol first."
        )
        return _("Load on after the load drop?"), text
    return None


def _emphasise(push_button: QPushButton, primary: bool) -> None:
    set_style_property(push_button, "role", "primary" if primary else "")
