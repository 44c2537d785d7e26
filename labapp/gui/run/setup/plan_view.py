"""The right half of the set-up page, which shows the whole plan before anything moves."""

from datetime import date

from PySide6.QtWidgets import QWidget

from labapp.api.design.protocols import Preview
from labapp.gui.plots.line import PredictedLoops
from labapp.gui.plots.protocol import ProtocolPlot
from labapp.gui.plots.traces.plan_line import PlanLine
from labapp.gui.results.plan_readouts import PlanReadouts, step_table
from labapp.gui.run.setup.plan_preview import PlanPreview
from labapp.gui.widgets.basic import ElidedLabel, card, column, label, panel, row
from labapp.gui.widgets.error_display import ErrorDisplay
from labapp.gui.widgets.jobs import Job
from labapp.wording import _, of_file


class PlanView(QWidget):
    """A protocol's predicted figures, targets, loops and steps, with its problems and warnings."""

    def __init__(self) -> None:
        super().__init__()
        self.name, self.source = ElidedLabel(size=1.45, bold=True), ElidedLabel(role="muted")
        self.errors, self.warnings = ErrorDisplay(8), ErrorDisplay(3)
        self.figures = PlanReadouts(without=["plastic"])
        self._crack_job = Job(self)
        self.protocol = ProtocolPlot("accent")
        self.loops = PredictedLoops()
        self.steps = step_table()
        self._plan = panel(
            column(
                row(*((figure, 1) for figure in self.figures.values())),
                (row((self.protocol, 5), (self.loops, 4)), 5),
                (card(column(self.steps, edge=6)), 2),
            )
        )
        self._explanation = label(role="muted", size=1.1, wrap=True)
        self._no_plan = panel(column(self._explanation, None))
        heading = column(self.name, self.source, gap=1)
        self.setLayout(
            column(heading, self.errors, self.warnings, (self._plan, 1), (self._no_plan, 1))
        )
        self._plan.hide()

    def show_preview(self, preview: PlanPreview) -> None:
        """Show the plan, or why there is none."""
        found, monitored = preview.preview, preview.choice.protocol is None
        self.errors.show_lines(preview.problems, "alarm")
        sensors = preview.rig.sensor_warnings(date.today()) if preview.rig else []
        self.warnings.show_lines(found.warnings if found else sensors)
        self._plan.setVisible(found is not None)
        self._no_plan.setVisible(found is None)
        if found is not None and preview.plan_line is not None:
            self._show_plan(found, preview.plan_line, preview)
            return
        self.name.setText(_("Monitor only") if monitored else _("This test cannot start yet"))
        self.source.setText("")
        watching = _(
            "Another controller runs the test. labapp reads the rig's instruments, records, "
            "plots and warns, and moves nothing. Choose a specimen to get the Miner sum too."
        )
        correcting = _("Mend the file, then press Read again.")
        self._explanation.setText(correcting if preview.problems else watching)

    def _show_plan(self, found: Preview, plan_line: PlanLine, preview: PlanPreview) -> None:
        self.name.setText(of_file(found.plan.name))
        self.source.setText(of_file(found.definition.source))
        self.figures.show_figures(found, preview.figures, self._crack_job)
        self.protocol.show_plan(plan_line)
        self.loops.show_loops(preview.loops, found.specimen)
        self.steps.show_rows(found.steps)
