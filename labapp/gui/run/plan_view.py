"""The whole plan, before anything moves."""

from PySide6.QtWidgets import QWidget

from labapp.api.protocols import Preview
from labapp.gui.run.outlook import Outlook
from labapp.gui.traces.course import Course
from labapp.gui.views.faults import FaultDisplay
from labapp.gui.views.live_readouts import MinerReadout
from labapp.gui.views.measures import lacks_miner
from labapp.gui.views.numbers import UNKNOWN, clock, fixed
from labapp.gui.views.parts import ElidedLabel, card, column, label, row, scale_font
from labapp.gui.views.plot import NO_POINTS, Plot, draw
from labapp.gui.views.protocol_plot import ProtocolPlot
from labapp.gui.views.readout import Readout
from labapp.gui.views.tables import Field, Table
from labapp.planning.preview import Need
from labapp.wording import _, of_file


class PlanView(QWidget):
    """A protocol's figures, its history and loops, its steps, and what stands in its way."""

    def __init__(self) -> None:
        super().__init__()
        self.name, self.source = ElidedLabel(), ElidedLabel(role="muted")
        scale_font(self.name, 1.45, bold=True)
        self.faults, self.warnings = FaultDisplay(8), FaultDisplay(3)
        estimate = _("An estimate at the protocol's rates, without the waits in pauses.")
        self.duration = Readout(_("Duration"), estimate, "0:00:00")
        self.force = Readout(_("Peak force"), _("Predicted by a model of the specimen."), "000000")
        stroke_tip = _("At worst: the deformation, the frame's flex and the slack in the pins.")
        self.stroke = Readout(_("Peak stroke"), stroke_tip, "000000")
        self.miner = MinerReadout()
        failure_tip = _("The cycle in which the Miner sum reaches 1.")
        self.failure = Readout(_("Predicted failure"), failure_tip, "0000000")
        self.protocol = ProtocolPlot("accent")
        self.loops = Plot(_("Predicted loops: force [kN]"), _("Deformation [mm]"))
        self._loop_line = self.loops.curve("accent")
        self.steps = _step_table()
        figures = (self.duration, self.force, self.stroke, self.miner, self.failure)
        self._plan = QWidget()
        self._plan.setLayout(
            column(
                row(*((figure, 1) for figure in figures)),
                (row((self.protocol, 5), (self.loops, 4)), 5),
                (card(column(self.steps, edge=6)), 2),
            )
        )
        self._instead = label(role="muted", size=1.1, wrap=True)
        self._rest = QWidget()
        self._rest.setLayout(column(self._instead, None))
        heading = column(self.name, self.source, gap=1)
        self.setLayout(
            column(heading, self.faults, self.warnings, (self._plan, 1), (self._rest, 1))
        )
        self._plan.hide()

    def show_outlook(self, outlook: Outlook) -> None:
        """Show a test that may or may not be fit to run."""
        found, monitored = outlook.preview, outlook.choice.protocol is None
        self.faults.show_lines(outlook.faults, "alarm")
        self.warnings.show_lines(found.warnings if found else ())
        self._plan.setVisible(found is not None)
        self._rest.setVisible(found is None)
        if found is not None and outlook.course is not None:
            self._show_plan(found, outlook.course, outlook)
            return
        self.name.setText(_("Monitor only") if monitored else _("This test cannot start yet"))
        self.source.setText("")
        watching = _(
            "Another controller runs the test. labapp reads the rig's instruments, records, "
            "plots and warns, and moves nothing. Choose a specimen to get the Miner sum too."
        )
        mending = _("Mend the file, then press Read again.")
        self._instead.setText(mending if outlook.faults else watching)

    def _show_plan(self, found: Preview, course: Course, outlook: Outlook) -> None:
        self.name.setText(of_file(found.plan.name))
        self.source.setText(of_file(found.programme.source))
        targets = _("targets: {count}").format(count=len(found.targets))
        self.duration.show_value(clock(found.duration), note=targets)
        _show_need(self.force, found.force, "kN", 0)
        _show_need(self.stroke, found.stroke, "mm", 1)
        self.miner.show_miner(found.miner, lacks_miner(found.specimen))
        if failure := found.failure:
            after = _("after {time}").format(time=clock(failure.time))
            self.failure.show_value(_("Cycle {number}").format(number=failure.cycle), note=after)
        else:
            beyond = lacks_miner(found.specimen) or _("not within this plan")
            self.failure.show_value(UNKNOWN, note=beyond)
        self.protocol.show_course(course)
        loops = NO_POINTS if outlook.loops is None else outlook.loops
        self.loops.say("" if len(loops) else _("Needs the specimen's yield force and deformation"))
        draw(self._loop_line, loops)
        self.loops.start_afresh()
        self.loops.fit(loops)
        self.steps.show_rows(found.steps, len(found.steps))


def _show_need(readout: Readout, need: Need | None, unit: str, decimals: int) -> None:
    if need is None:
        readout.show_value(UNKNOWN)
        return
    peak = fixed(max(-need.least, need.greatest), decimals)
    sides = ((need.least, need.low), (need.greatest, need.high))
    shares = [(wanted / limit, abs(limit)) for wanted, limit in sides if limit]
    if not shares:
        readout.show_value(f"{peak} {unit}")
        return
    share, limit = max(shares)
    note = _("limit {limit:g} {unit}").format(limit=limit, unit=unit)
    readout.show_value(f"{peak} {unit}", "", note, "alarm" if share > 1 else "plain", share)


def _step_table() -> Table:
    table = Table(_("Steps"))
    table.set_fields(
        [
            Field(_("Step"), lambda step: str(step.step + 1)),
            Field(_("Kind"), lambda step: step.kind, words=True),
            Field(_("Targets"), lambda step: str(step.targets)),
            Field(_("Least [mm]"), lambda step: fixed(step.least, 2, signed=True)),
            Field(_("Greatest [mm]"), lambda step: fixed(step.greatest, 2, signed=True)),
            Field(_("Duration"), lambda step: clock(step.duration)),
        ]
    )
    return table
