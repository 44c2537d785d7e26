"""Connects to a rig only to jog it."""

from functools import partial

from PySide6.QtWidgets import QWidget

from labapp.gui.connection import connecting
from labapp.gui.shell.app_context import AppContext
from labapp.gui.widgets.basic import button, captioned, label
from labapp.gui.widgets.dialogs import ModelessDialog
from labapp.gui.widgets.file_chooser import FileChooser
from labapp.gui.widgets.jobs import Job
from labapp.wording import _


class JogDialog(ModelessDialog):
    """Asks for a rig, and hands it to the Run workspace. With a ``rig``, it does so at once."""

    def __init__(self, parent: QWidget, context: AppContext, rig: str | None) -> None:
        super().__init__(parent, _("Jog without a protocol"))
        self._context, self._job = context, Job(self)
        self.rig = FileChooser("rig", _("Rig"))
        self.rig.choose(rig or context.text("jog/rig") or context.text("run/rig") or "simulated")
        self._connect = button(_("Connect"), "connect-to-jog", self._prepare, primary=True)
        advice = _(
            "Move the actuator in small steps, to mount or remove a specimen. The rig's limits "
            "and the guards apply, but no specimen's limits. Connecting moves nothing."
        )
        parts = (label(advice, wrap=True), captioned(_("&Rig"), self.rig), self.errors, None)
        self.fill(*parts, answers=[self._connect], decline=_("Cancel"))
        self._job.refused.connect(self.errors.show_error)
        self._job.busy_changed.connect(self._connect.setDisabled)
        self.finished.connect(self._job.cancel)
        if rig is not None:
            self._prepare()

    def _prepare(self) -> None:
        self.errors.clear()
        rig = self.rig.value or "simulated"
        self._job.start(lambda report: connecting.start_jog(rig), partial(self._start, rig))

    def _start(self, rig: str, connection: connecting.StationConnection) -> None:
        context = self._context
        if context.test.in_control:
            self.errors.show_lines([_("A test is running. Finish it before you set up another.")])
            return
        self.accept()
        context.settings.setValue("jog/rig", rig)
        context.workspace_wanted.emit("run")
        context.test.start(lambda: connection)
