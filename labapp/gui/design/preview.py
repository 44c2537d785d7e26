"""The preview panes for a protocol, a specimen and a structure."""

from operator import itemgetter

from PySide6.QtWidgets import QGridLayout, QTabWidget

from labapp.domain.earthquake.structure import Oscillator, PierStructure, Structure
from labapp.gui.design.panes import Pane
from labapp.gui.design.preview_data import PreviewData
from labapp.gui.plots.line import NEEDS_YIELD, LinePlot, PredictedLoops
from labapp.gui.plots.plot import place_level
from labapp.gui.results.hybrid_panel import RehearsalView
from labapp.gui.results.plan_readouts import PlanReadouts, step_table
from labapp.gui.widgets.basic import card, column, panel
from labapp.gui.widgets.numbers import fixed
from labapp.gui.widgets.tables import Field, Table, table_of
from labapp.gui.widgets.theme import Tone
from labapp.planning.design_checks.checks import DesignCheck, pier_figures
from labapp.report.plan_summary import design_value, design_verdict
from labapp.wording import NC_, _


class ProtocolPane(Pane):
    """Shows a protocol's duration, demands, predicted damage, history and loops."""

    def __init__(self) -> None:
        super().__init__()
        self.readouts = PlanReadouts()
        grid = QGridLayout()
        grid.setSpacing(6)
        for index, readout in enumerate(self.readouts.values()):
            readout.setFixedHeight(readout.minimumSizeHint().height())
            grid.addWidget(readout, *divmod(index, 3))
        self.history = LinePlot(_("History [mm]"), _("Time [min]"))
        self._failure = self.history.level("alarm", upright=True)
        self.loops = PredictedLoops(_("Predicted loops: force [kN]"), _("Deformation [mm]"))
        self.steps, self.checks = step_table(), _check_table()
        self.tabs = QTabWidget()
        plots = panel(column((self.history, 1), (self.loops, 1), gap=6))
        self.tabs.addTab(plots, _("History and loops"))
        self.tabs.addTab(card(column(self.steps, edge=6)), _("Steps"))
        self.tabs.addTab(card(column(self.checks, edge=6)), _("Design checks"))
        self.rehearsal = RehearsalView()
        self.tabs.addTab(self.rehearsal, _("Hybrid"))
        self.setLayout(column(grid, (self.tabs, 1), gap=2))

    def show_preview(self, preview_data: PreviewData) -> None:
        found = preview_data.checked.preview
        if found is None:
            return
        self.readouts.show_figures(found, preview_data.figures, self.job)
        self.history.show_points(preview_data.history)
        place_level(self._failure, found.failure.time / 60 if found.failure else None)
        self.history.key.setText(_("dashed: predicted failure") if found.failure else "")
        self.loops.show_loops(preview_data.loops, found.specimen)
        self.steps.show_rows(found.steps)
        self.checks.show_rows(preview_data.checks)
        failed = any(check.passed is False for check in preview_data.checks)
        self.tabs.setTabText(2, ("✕ " if failed else "") + _("Design checks"))
        self.tabs.setTabVisible(2, bool(preview_data.checks))
        self.tabs.setTabVisible(3, bool(found.hybrids))
        self.rehearsal.show_summaries(found.hybrids)


class SpecimenPane(Pane):
    """Shows the loops of a specimen's model, and its design checks."""

    def __init__(self) -> None:
        super().__init__()
        self.loops = LinePlot(_("The model's loops to 10 δy: force [kN]"), _("Deformation [mm]"))
        self.checks = _check_table()
        self._checks = card(column(self.checks, edge=6))
        self.setLayout(column((self.loops, 1), (self._checks, 1), gap=6))

    def show_preview(self, preview_data: PreviewData) -> None:
        self.loops.show_points(preview_data.loops, _(NEEDS_YIELD))
        self.checks.show_rows(preview_data.checks)
        self._checks.setVisible(bool(preview_data.checks))


class StructurePane(Pane):
    """Shows the values that follow from a structure without a ground motion."""

    def __init__(self) -> None:
        super().__init__()
        self.figures = table_of(
            _("Figures"),
            Field(_(NC_("quantity", "Figure")), itemgetter(0), words=True),
            Field(_("Value"), itemgetter(1)),
        )
        self.figures.setColumnWidth(1, self.fontMetrics().height() * 8)
        self.setLayout(column(card(column(self.figures, edge=6))))

    def show_preview(self, preview_data: PreviewData) -> None:
        structure = preview_data.checked.structure
        self.figures.show_rows(_structure_figures(structure) if structure else [])


def _structure_figures(structure: Structure) -> list[tuple[str, str]]:
    if isinstance(structure, PierStructure):
        return [(str(check.name), design_value(check)) for check in pier_figures(structure.pier)]
    if isinstance(structure, Oscillator):
        spring = structure.yield_deformation
        return [
            (_("Period"), f"{structure.period:.4g} s"),
            (_("Yield deformation"), f"{spring:.4g} mm" if spring else _("elastic")),
        ]
    rows = []
    for number, storey in enumerate(structure.storeys, 1):
        for title, value in (
            (_("Storey {number}: stiffness ratio k"), storey.stiffness_ratio),
            (_("Storey {number}: dampers' share of strength s"), storey.damper_share),
            (_("Storey {number}: trigger level ψ"), storey.trigger_level),
        ):
            rows.append((title.format(number=number), fixed(value, 2)))
    return rows


def _check_table() -> Table:
    def tone(check: DesignCheck) -> Tone:
        return "alarm" if check.passed is False else "plain"

    table = table_of(
        _("Design checks"),
        Field(_("Design check"), lambda check: f"{check.name} ({check.source})", words=True),
        Field(_("Value"), design_value),
        Field(_("Verdict"), design_verdict),
        tone=tone,
    )
    table.setWordWrap(True)
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() * 2 + 8)
    for index, width in ((1, 7.6), (2, 6.2)):
        table.setColumnWidth(index, round(table.fontMetrics().height() * width))
    return table
