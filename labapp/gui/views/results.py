"""A test's totals, its acceptance checks and its verdict."""

from operator import itemgetter
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from labapp.gui.theme import MARKS, Tone
from labapp.gui.traces.picture import Picture
from labapp.gui.views.logs import decimals_of, energy_unit
from labapp.gui.views.numbers import UNKNOWN, decimals_for, fixed, with_unit
from labapp.gui.views.parts import card, column, label
from labapp.gui.views.tables import Field, Table
from labapp.wording import _

if TYPE_CHECKING:
    from labapp.analysis.checks import Check
    from labapp.analysis.result import Result


def verdict(result: "Result") -> str:
    """The figures that sum a test up, on one line."""
    parts = []
    if result.cycles_to_failure is not None:
        parts.append(_("Life Nf = {cycles}").format(cycles=result.cycles_to_failure))
    if result.miner is not None:
        parts.append(_("Miner sum {miner}").format(miner=fixed(result.miner, 3)))
    if result.beta_max is not None:
        parts.append(_("greatest β {beta}").format(beta=fixed(result.beta_max, 3)))
    return "  ·  ".join(parts)


class ResultTables(QWidget):
    """Empty until the picture has a result."""

    def __init__(self) -> None:
        super().__init__()
        self.totals, self.checks = (
            Table(_("Totals")),
            Table(_("Acceptance checks"), _tone, wrap=True),
        )
        self.totals.set_fields(
            [Field(_("Measure"), itemgetter(0), words=True), Field(_("Value"), itemgetter(1))]
        )
        self.totals.setColumnWidth(1, self.fontMetrics().height() * 8)
        self.checks.set_fields(
            [
                Field(_("Check"), lambda check: str(check.title), words=True),
                Field(_("Value"), lambda check: _figure(check.value)),
                Field(
                    _("Limit"),
                    lambda check: ("≥ " if check.at_least else "≤ ") + f"{check.limit:.4g}",
                ),
                Field(_("Verdict"), _passed),
                Field(_("Source"), lambda check: f"{check.source} ({check.mark})", words=True),
            ]
        )
        self._waiting = label(_("The results appear when the test ends."), "muted")
        totals = card(column(self._waiting, self.totals, edge=6))
        self._checks = card(column(self.checks, edge=6))
        self.setLayout(column((totals, 4), (self._checks, 5)))

    def show_picture(self, picture: Picture) -> None:
        """Show the picture's result."""
        result = picture.result
        totals, checks = (_totals(result, picture), result.checks) if result else ([], ())
        self._waiting.setVisible(result is None)
        self._checks.setVisible(bool(checks))
        self.totals.show_rows(totals, len(totals))
        self.checks.show_rows(checks, len(checks))


def _totals(result: "Result", picture: Picture) -> list[tuple[str, str]]:
    length = picture.channels[0][1]
    for_length, for_energy = decimals_of(picture)[::2]
    plastic = fixed(result.cumulative_plastic_deformation, for_length)
    return [
        (_("Cycle of the load drop"), str(result.load_drop.cycle) if result.load_drop else UNKNOWN),
        (_("Life Nf"), fixed(result.cycles_to_failure, 0)),
        (_("Miner sum"), fixed(result.miner, 3)),
        (_("Greatest β"), fixed(result.beta_max, 3)),
        (_("Greatest tension over yield force, ω"), fixed(result.omega, 3)),
        (with_unit(_("Energy"), energy_unit(picture)), fixed(result.energy, for_energy)),
        (with_unit(_("Cumulative plastic deformation"), length), plastic),
        (_("Cumulative plastic strain"), fixed(result.cumulative_plastic_strain, 3)),
        (_("Cumulative ductility η"), fixed(result.cumulative_ductility, 1)),
        (_("Energy ratio Eη"), fixed(result.energy_ratio, 1)),
        (_("Half cycles"), str(result.half_cycles)),
        (_("Samples"), str(result.samples)),
        (with_unit(_("Gate"), length), f"{result.gate:.3g}"),
    ]


def _figure(value: float) -> str:
    return fixed(value, decimals_for(abs(value)))


def _tone(check: "Check") -> Tone:
    return "plain" if check.passed else "alarm"


def _passed(check: "Check") -> str:
    return f"{MARKS['good']} {_('Pass')}" if check.passed else f"{MARKS['alarm']} {_('Fail')}"
