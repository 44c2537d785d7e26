"""The line at the bottom of the main window, which shows short messages."""

from PySide6.QtWidgets import QStatusBar

from labapp.files.folders import window_log
from labapp.gui.away.status_button import AwayButton
from labapp.gui.shell.app_context import AppContext
from labapp.gui.widgets import dialogs
from labapp.gui.widgets.basic import label
from labapp.gui.widgets.jobs import timer
from labapp.wording import _

_SLOW_START = 4000  # ms


class StatusBar(QStatusBar):
    """Shows the latest message, why a start is slow, and a badge while the sounds are off."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(sizeGripEnabled=False)
        self._context = context
        self._error_reported = False
        badge = label(_("Sounds are off"), "badge")
        self.addPermanentWidget(badge)
        self.addPermanentWidget(AwayButton(context.away))
        self.setFixedHeight(self.sizeHint().height())
        badge.hide()
        self._slow_start = timer(self, _SLOW_START, self._explain_slow_start, once=True)
        context.status_message.connect(self.say)
        context.silenced_changed.connect(badge.setVisible)
        context.test.began.connect(self.clearMessage)
        context.test.control_changed.connect(self.clearMessage)
        context.test.active_changed.connect(lambda active: self._slow_start.start())

    def say(self, text: str) -> None:
        """Show a message for 15 s."""
        self.showMessage(text, 15_000)

    def report_unexpected_error(self) -> None:
        """Point to the log file. The dialog comes only once, since the error may repeat."""
        self.say(_("Something went wrong. The details are in Help > Show the log file."))
        if not self._error_reported:
            self._error_reported = True
            text = _(
                "The station controls and records a test apart from this window, and Hold still "
                "reaches it. Please send this file with a bug report:\n{file}"
            )
            dialogs.ask(
                self, _("Something went wrong in the window"), text.format(file=window_log())
            )

    def _explain_slow_start(self) -> None:
        if self._context.test.starting:
            text = _("Starting… The first time on a PC, labapp may have to compile first.")
            self.showMessage(text, _SLOW_START + 500)
            self._slow_start.start()
