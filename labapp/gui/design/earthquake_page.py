"""The Earthquake page: previews a structure's response before it becomes a protocol's step."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from labapp.api.design.earthquake import EarthquakeResponse, check_output
from labapp.api.design.preview import EarthquakePreview, preview_earthquake, response_step
from labapp.domain.input_errors import InputError
from labapp.files.saving import save_draft, with_paths_rebased
from labapp.files.yaml.edit import put
from labapp.files.yaml.spans import quoted
from labapp.gui.design.draft import Draft
from labapp.gui.design.earthquake_pane import EarthquakePane
from labapp.gui.design.editor import TYPING_DELAY
from labapp.gui.design.form import Form
from labapp.gui.design.panes import ProgressLine
from labapp.gui.design.parts import Part, named_specimen
from labapp.gui.design.saving import ask_where, last_folder
from labapp.gui.design.study_dialog import StudyDialog
from labapp.gui.shell.app_context import AppContext
from labapp.gui.widgets import dialogs
from labapp.gui.widgets.basic import button, card, column, menu_button, row, scrolling
from labapp.gui.widgets.error_display import ErrorDisplay
from labapp.gui.widgets.jobs import Job, timer
from labapp.planning.file_keys import Key
from labapp.planning.steps.general_kinds import STEPS
from labapp.wording import N_, _

_FIRST = "structure: oscillator\nmotion: artificial:1\npgv: 50 cm/s\nsimilitude: yield\n"
_DAMPING = Key("damping", N_("Damping"), default="5 %", heading=N_("Response spectrum"))
_PART = Part((), "", (*STEPS["response"].keys, _DAMPING))


class EarthquakePage(QWidget):
    """A form for the keys of a ``response`` step, beside plots of the result.

    The specimen is that of the protocol being edited. ``step_made`` carries the step's YAML.
    """

    step_made = Signal(str)

    def __init__(self, context: AppContext, protocol: Draft) -> None:
        super().__init__()
        self._context, self._protocol = context, protocol
        self.outcome: EarthquakePreview | None = None
        self.draft = Draft("protocol", self)
        self.draft.begin(context.text("design/earthquake") or _FIRST)
        self.form, self.specimen = Form(self.draft), Form(protocol)
        self.pane = EarthquakePane()
        self.problems, self.warnings = ErrorDisplay(4), ErrorDisplay(3)
        self._job = Job(self)
        self.progress = ProgressLine(self.compute, self._job)
        self._delay = timer(self, 4 * TYPING_DELAY, self.compute, once=True)
        self._add = button(_("Add to the protocol"), "add-response", self._add_step, primary=True)
        self._export, menu = menu_button(_("Export"), "export-response")
        menu.addAction(_("The peaks, as a protocol that needs no motion file…"), self.export_peaks)
        menu.addAction(_("The response, as CSV…"), self.export_history)
        self._many = button(_("Many motions and levels…"), "many-motions", self._open_study)
        self._lay_out()
        self.draft.changed.connect(self._changed)
        self.draft.refused.connect(self.problems.show_error)
        protocol.changed.connect(self._changed)
        self.progress.slow.connect(partial(self.pane.overlay.say, _("Computing…")))
        cancelled = _("The computation was cancelled. Press Compute, or edit on.")
        self.progress.cancelled.connect(partial(self.pane.overlay.say, cancelled))

    def compute(self) -> None:
        """Start computing the response, and cancel any computation under way."""
        self._invalidate()
        work = partial(preview_earthquake, self.draft.text, self._protocol.snapshot)
        self._job.start(work, self._show_earthquake)

    def take_structure(self, name: str) -> None:
        """Use a bundled structure, or the one in a file."""
        self.draft.edit(lambda text: put(text, ("structure",), quoted(name)))

    def on_close(self) -> None:
        """Remember the form."""
        self._context.settings.setValue("design/earthquake", self.draft.text)

    def showEvent(self, event: QShowEvent) -> None:
        self._changed()

    def _lay_out(self) -> None:
        buttons = column(self._many, row((self._add, 1), self._export, gap=6), gap=6, edge=6)
        left = card(
            column(scrolling(column(self.specimen, self.form, None, gap=4)), buttons, edge=4)
        )
        left.setFixedWidth(self.fontMetrics().height() * 23)
        right = column(self.problems, self.warnings, (self.pane, 1), self.progress, gap=5)
        self.setLayout(row(left, (right, 1), gap=6))

    def _changed(self) -> None:
        self._invalidate()
        if self.isVisible():
            self.form.show_part(_PART)
            self.specimen.show_part(named_specimen())
            self._delay.start()

    def _invalidate(self) -> None:
        self._delay.stop()
        self._job.cancel()
        self.outcome = None
        self._add.setEnabled(False)
        self._export.setEnabled(False)

    def _show_earthquake(self, outcome: EarthquakePreview) -> None:
        self.outcome = outcome
        self.problems.show_lines(outcome.problems, "alarm")
        self.warnings.show_lines(outcome.warnings)
        self.pane.show_earthquake(outcome)
        self.progress.words.setText(str(outcome.result.peaks.gate_note) if outcome.result else "")
        self._add.setEnabled(outcome.result is not None and self._protocol.root is not None)
        self._export.setEnabled(outcome.result is not None)

    def _open_study(self) -> None:
        StudyDialog(self, self.draft, last_folder(self._context)).show()

    def _add_step(self) -> None:
        path = self._protocol.own_path
        self.step_made.emit(response_step(self.draft.text, path and path.parent))

    def export_peaks(self) -> None:
        """Ask for a file, and write the peaks as a protocol for the same specimen."""
        self._ask(_("YAML files (*.yaml *.yml)"), "peaks.yaml", self._write_peaks)

    def export_history(self) -> None:
        """Ask for a file, and write the structure's response."""
        self._ask(_("CSV files (*.csv)"), "response.csv", EarthquakeResponse.write_history)

    def _ask(
        self, kinds: str, name: str, write: Callable[[EarthquakeResponse, Path], None]
    ) -> None:
        result, root = self.outcome.result if self.outcome else None, self.draft.root
        if result is None or root is None:
            return
        inputs = [leaf.text for leaf in root.leaves()] + [self._protocol.snapshot.file]

        def chosen(path: Path) -> None:
            try:
                check_output(path, inputs)
                write(result, path)
            except InputError as error:
                dialogs.ask(self, _("The file was not saved"), str(error))
            else:
                self._context.status_message.emit(_("Saved: {file}").format(file=path))

        start = last_folder(self._context) / name
        ask_where(self, kinds, start, (start.suffix,), chosen)

    def _write_peaks(self, result: EarthquakeResponse, path: Path) -> None:
        text, root = result.protocol_text(path.parent), self._protocol.root
        if specimen := root and root.at("specimen"):
            text = put(text, ("specimen",), specimen.one_line(), ("rate",))
        text = with_paths_rebased(text, self._protocol.snapshot.folder, path.parent, absolute=True)
        save_draft(text, "protocol", path)
