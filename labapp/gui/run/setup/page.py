"""The set-up page: the form for a test's files, and the button that starts it."""

import math
import os
from functools import partial
from pathlib import Path

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QProgressBar, QWidget

from labapp.api.run.start import RunRequest, new_record_path
from labapp.files.folders import records_folder
from labapp.files.record.reader import SUFFIX
from labapp.gui.connection import connecting
from labapp.gui.run.setup.earlier_test import EarlierTest
from labapp.gui.run.setup.identity import IdentityFields
from labapp.gui.run.setup.plan_preview import PlanPreview, SetupChoice, preview_choice, suited_rig
from labapp.gui.run.setup.plan_view import PlanView
from labapp.gui.shell.app_context import AppContext
from labapp.gui.shell.workspaces import kind_of
from labapp.gui.widgets import dialogs
from labapp.gui.widgets.basic import (
    ElidedLabel,
    button,
    caption,
    captioned,
    card,
    choices,
    column,
    label,
    panel,
    row,
    scrolling,
)
from labapp.gui.widgets.file_chooser import FileChooser
from labapp.gui.widgets.jobs import Job
from labapp.wording import _, of_file

_SPEEDS = (1, 2, 5, 10, 20, 50, 100, 200)


def speed_choices(name: str) -> QComboBox:
    """A drop-down list of how much faster than real time a simulated rig runs."""
    options = [(f"× {speed}", float(speed)) for speed in _SPEEDS]
    return choices(name, [*options, (_("Fastest"), math.inf)])


class SetupPage(QWidget):
    """The files of a test on the left, and the plan that they give on the right."""

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._context = context
        self.plan_preview: PlanPreview | None = None
        self.protocol = FileChooser("protocol", _("Protocol"))
        self.specimen = FileChooser("specimen", _("Specimen"), _("As in the protocol"))
        self.rig = FileChooser("rig", _("Rig"))
        self.earlier = EarlierTest()
        self.monitor_only = QCheckBox(_("&Monitor only"))
        self.monitor_only.setToolTip(_("Another controller runs the test; labapp moves nothing."))
        self.mount_first = QCheckBox(_("&Zero, jog and check first"))
        self.record = QLineEdit(placeholderText=_("Named by protocol and time"))
        self.speed = speed_choices("start-speed")
        self.start = button(_("Start the test (F5)"), "begin", self._start, True, large=True)
        key = QShortcut(QKeySequence("F5"), self.start, autoRepeat=False)
        key.activated.connect(self.start.click)
        self.plan, self.identity = PlanView(), IdentityFields(context)
        self._specimen_name, self._rig_name = ElidedLabel(role="muted"), ElidedLabel(role="muted")
        self._motion_notice = label(role="muted", wrap=True)
        self._busy = QProgressBar(maximum=0, textVisible=False)
        self._job = Job(self)
        right = column((self.plan, 1), self.identity)
        self.setLayout(row(self._form(), (right, 1), gap=12, edge=10))
        self._restore()
        self._rig_follows = False
        self.protocol.changed.connect(partial(self._let_rig_follow, True))
        self.specimen.changed.connect(partial(self._let_rig_follow, True))
        self.rig.changed.connect(partial(self._let_rig_follow, False))
        for chooser in (self.protocol, self.specimen, self.rig, self.earlier):
            chooser.changed.connect(self.read_again)
        self.monitor_only.toggled.connect(self.read_again)
        context.sensors_changed.connect(self.read_again)
        self._job.busy_changed.connect(self._enable)
        self._job.refused.connect(self.plan.errors.show_error)
        context.test.active_changed.connect(self._enable)
        context.test.refused.connect(self.plan.errors.show_error)
        self.read_again()

    def open_file(self, file: str) -> None:
        """Put a protocol, specimen or rig file into the field for its type."""
        kind = kind_of(file)
        {"specimen": self.specimen, "rig": self.rig}.get(kind, self.protocol).choose(file)
        if kind == "protocol":
            self.monitor_only.setChecked(False)
            self.specimen.choose(None)
        if Path(file).is_file():
            self._context.remember(file)

    def read_again(self) -> None:
        """Read the chosen files, and show the plan."""
        monitored = self.monitor_only.isChecked()
        self.protocol.setEnabled(not monitored)
        self.mount_first.setEnabled(not monitored)
        self.specimen.list.setItemText(0, _("None") if monitored else _("As in the protocol"))
        protocol = None if monitored else self.protocol.value
        rig = self.rig.value or "simulated"
        choice = SetupChoice(protocol, self.specimen.value, rig, self.earlier.record)
        self._context.settings.setValue("run/rig", self.rig.value)  # for the diagnostics
        self.plan_preview = None
        self._job.start(partial(preview_choice, choice), self._show_preview)

    def on_close(self) -> None:
        """Remember the choices. The rig is remembered as soon as it is chosen."""
        settings = self._context.settings
        settings.setValue("run/protocol", self.protocol.value)
        settings.setValue("run/specimen", self.specimen.value or "")
        settings.setValue("run/speed", str(self.speed.currentData()))
        settings.setValue("run/monitor", "yes" if self.monitor_only.isChecked() else "no")

    def _restore(self) -> None:
        text = self._context.text
        self.protocol.choose(text("run/protocol", "usami-fe-2") or None)
        self.specimen.choose(text("run/specimen") or None)
        self.rig.choose(text("run/rig", "simulated") or None)
        self.monitor_only.setChecked(text("run/monitor") == "yes")
        speeds = [str(self.speed.itemData(index)) for index in range(self.speed.count())]
        wanted = text("run/speed", "20.0")
        self.speed.setCurrentIndex(speeds.index(wanted) if wanted in speeds else 0)

    def _form(self) -> QWidget:
        place = row((self.record, 1), button(_("File…"), "record-file", self._browse), gap=6)
        speed = row(self.speed, (self.mount_first, 1))
        self._speed_field = panel(column(caption(_("Simulator spee&d"), self.speed), speed, gap=4))
        edit = button(_("Set up a ri&g…"), "set-up-rig", self._edit_rig)
        again = button(_("Read &again"), "read-again", self.read_again)
        again.setToolTip(_("Read the files again, after you have edited one."))
        fields = column(
            row(label(_("Set up a test"), size=1.15, bold=True), None, again),
            captioned(_("&Protocol"), self.protocol, self.monitor_only),
            captioned(_("&Specimen"), self.specimen, self._specimen_name),
            self.earlier,
            captioned(_("&Rig"), self.rig, row((self._rig_name, 1), edit)),
            column(caption(_("R&ecord"), self.record), place, gap=4),
            self._speed_field,
            None,
            gap=7,
        )
        starting = column(self._busy, self._motion_notice, self.start, gap=6, edge=(6, 0, 6, 4))
        form = card(column((scrolling(fields), 1), starting, gap=2, edge=8))
        form.setFixedWidth(self.fontMetrics().height() * 22)
        return form

    def _edit_rig(self) -> None:
        # The simulated rig is the default, and nobody's starting point for a real one.
        self._context.rig_editor_wanted.emit(
            None if self.rig.value == "simulated" else self.rig.value
        )

    def _browse(self) -> None:
        start = self.record.text() or self._context.text("run/folder") or records_folder()
        kinds = [_("Records (*.labrec)")]
        dialogs.choose_file(self, _("Record"), kinds, self.record.setText, start, saving=True)

    def _let_rig_follow(self, follows: bool) -> None:
        self._rig_follows = follows

    def _show_preview(self, preview: PlanPreview) -> None:
        if self._rig_follows and (rig := suited_rig(preview)) != preview.choice.rig:
            self._context.status_message.emit(
                _("The rig is now “{rig}”, to suit the specimen.").format(rig=rig)
            )
            self.rig.choose(rig)
            return
        self.plan_preview = preview
        self.plan.show_preview(preview)
        self.identity.suggest(preview.test)
        self._specimen_name.setText(of_file(preview.specimen.name) if preview.specimen else "")
        self.earlier.show_specimen(preview.specimen)
        self._rig_name.setText(of_file(preview.rig.name) if preview.rig else "")
        simulated = preview.rig is not None and preview.rig.simulated
        self._speed_field.setVisible(simulated)
        if preview.choice.protocol is None:
            words, notice = _("Start monitoring (F5)"), _("labapp will move nothing.")
        elif simulated:
            words, notice = _("Start the test (F5)"), _("This rig is simulated: nothing moves.")
        else:
            words, notice = _("Connect (F5)"), _("The rig moves only after you confirm.")
        self.start.setText(words)
        self._motion_notice.setText("" if preview.problems else notice)
        self._enable()

    def _enable(self) -> None:
        busy = self._job.busy or self._context.test.active
        self._busy.setVisible(busy)
        self.start.setEnabled(
            not busy and self.plan_preview is not None and not self.plan_preview.problems
        )

    def _start(self) -> None:
        preview = self.plan_preview
        if preview is None or preview.rig is None:
            return
        choice, simulated = preview.choice, preview.rig.simulated
        title = preview.preview.plan.name if preview.preview else preview.rig.name
        typed, speed = self.record.text().strip(), self.speed.currentData()
        at_once = simulated and not self.mount_first.isChecked()
        fields = self.identity.take()
        if typed:
            self._context.settings.setValue("run/folder", str(_record_path(typed).parent))

        def make_connection() -> connecting.StationConnection:
            name = Path(choice.protocol or "monitor").stem
            request = RunRequest(
                _record_path(typed) if typed else new_record_path(name),
                choice.protocol,
                choice.specimen,
                choice.rig,
                speed=speed if simulated else None,
                start=at_once and choice.protocol is not None,
                after=choice.after,
                test=fields,
            )
            return connecting.start(request, title)

        self._context.test.start(make_connection)


def _record_path(typed: str) -> Path:
    """A bare name goes into the records folder; a folder gets a record named by the time."""
    path = records_folder() / os.path.expanduser(typed)  # noqa: PTH111 - Path's raises for ~nobody
    if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises for a name that is too long
        return path / new_record_path("test").name
    return path if path.suffix == SUFFIX else path.with_name(path.name + SUFFIX)
