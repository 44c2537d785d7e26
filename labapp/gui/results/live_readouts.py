"""The read-outs of a running test."""

from datetime import datetime
from typing import TYPE_CHECKING

from PySide6.QtCore import QSettings

from labapp.domain.rig import Rig
from labapp.domain.status import Status
from labapp.gui.results import measure_help
from labapp.gui.results.chosen_readout import NOTHING, ChosenReadout, quantities
from labapp.gui.results.end_readout import RowAgeReadout
from labapp.gui.results.pier_readouts import AxialReadout
from labapp.gui.results.quantity_names import quantity_names
from labapp.gui.widgets.numbers import UNKNOWN, clock, fixed
from labapp.gui.widgets.readout import Readout
from labapp.gui.widgets.stale import is_missing
from labapp.gui.widgets.theme import Tone
from labapp.wording import _

if TYPE_CHECKING:
    from labapp.gui.plots.traces.snapshot import Snapshot


class BetaReadout(Readout):
    """β against the specimen's limit."""

    def __init__(self, title: str) -> None:
        super().__init__(title, _(measure_help.BETA_TIP), "0.000")

    def show_beta(self, beta: float | None, snapshot: "Snapshot") -> None:
        """Show β. The bar runs from 1, where compression equals tension, to the limit."""
        limit = snapshot.beta_limit
        if lacking := measure_help.lacks_beta(snapshot):
            self.show_value(UNKNOWN, note=lacking)
            return
        over = beta is not None and beta > limit
        note = _("over the limit of {limit:g}") if over else _("limit {limit:g}")
        fraction = 0.0 if beta is None else (beta - 1) / (limit - 1) if limit > 1 else beta / limit
        tone: Tone = "alarm" if over else "plain"
        self.show_value(fixed(beta, 3), "", note.format(limit=limit), tone, fraction)


class MinerReadout(Readout):
    """The Miner sum against 1."""

    def __init__(self) -> None:
        super().__init__(_("Miner sum"), _(measure_help.MINER_TIP), "0.000")

    def show_miner(self, miner: float | None, lacking: str) -> None:
        """Show the sum, or what it lacks."""
        if miner is None:
            self.show_value(UNKNOWN, note=lacking)
        elif miner >= 1:
            self.show_value(fixed(miner, 3), "", _("past the predicted life"), "warning", miner)
        else:
            self.show_value(fixed(miner, 3), "", _("failure predicted at 1"), "plain", miner)


class LiveReadouts:
    """The read-outs of deformation, force, cycle, next target, β and the Miner sum.

    The operator may put other quantities in place of the first two, and add a ``third``. Those
    choices are kept in the ``settings``, for each ``place`` apart. A pier's axial load takes the
    place of β, and a followed file's last row that of the target. The page that owns them lays
    them out.
    """

    def __init__(self, settings: QSettings, place: str) -> None:
        self.deformation = ChosenReadout(settings, f"{place}/first", "deformation", "−00.00")
        self.force = ChosenReadout(settings, f"{place}/second", "force", "−000.0")
        self.third = ChosenReadout(settings, f"{place}/third", NOTHING, "−00.00")
        self.deformation.spare = self.force.spare = self.third
        self.cycle = Readout(_("Cycle"), _(measure_help.CYCLE_TIP), "000")
        target_tip = _("Where the control channel turns round next.")
        self.target = Readout(_("Next target"), target_tip, "−00.00")
        self.row_age = RowAgeReadout()
        self.beta = BetaReadout(_("Compression ratio β"))
        self.miner = MinerReadout()
        self.axial = AxialReadout()
        for readout in (self.third, self.row_age, self.axial):
            readout.hide()
        self._rig: Rig | None = None
        self._offered_for: tuple[object, ...] = ()

    def set_rig(self, rig: Rig | None) -> None:
        """Name the control channel in the target's title, if it is not the deformation."""
        named = f" ({rig.control})" if rig and rig.control != rig.deformation else ""
        self.target.title = _("Next target") + named
        self._rig = rig

    def show_status(self, status: Status, snapshot: "Snapshot | None", stale: bool = False) -> None:
        """Show the station's latest readings, and the analyser's latest measures.

        With ``stale``, they are the last that came from a station that no longer sends.
        """
        rig, large = self._rig, (self.deformation, self.force, self.third)
        for readout in (*large, self.cycle, self.target, self.row_age):
            readout.mark_stale(stale)
        for measure in (self.beta, self.miner, self.axial):
            measure.mark_stale(stale)
        self._show_readings(status, snapshot)
        elapsed = _("{time} elapsed").format(time=clock(status.time))
        self.cycle.show_value(
            str(status.cycle) if status.cycle else UNKNOWN,
            note=_load_drop_note(snapshot) or elapsed,
        )
        self._show_target(status)
        self.row_age.setVisible(bool(rig and rig.followed) and not status.closed)
        self.row_age.show_age(status.row_age, datetime.now())
        self.axial.show_status(status, bool(rig and rig.axial_force))
        if snapshot is None:
            self.beta.show_value(UNKNOWN)
            self.miner.show_value(UNKNOWN)
        else:
            self.beta.show_beta(snapshot.beta, snapshot)
            miner = snapshot.miner if status.closed or status.miner is None else status.miner
            self.miner.show_miner(miner, measure_help.lacks_miner(snapshot.specimen))

    def _show_readings(self, status: Status, snapshot: "Snapshot | None") -> None:
        rig, specimen = self._rig, snapshot.specimen if snapshot else None
        large = (self.deformation, self.force, self.third)
        if self._offered_for != (rig, specimen):
            self._offered_for, offered = (rig, specimen), quantities(rig, specimen)
            for readout in large:
                readout.offered = offered
        expected = status.state != "disconnected" or status.cause is not None
        expected &= not (rig and rig.followed and status.row_age is None)
        if not is_missing(status.stroke):
            stroke = _("stroke {stroke} mm").format(stroke=fixed(status.stroke, 2, signed=True))
        else:
            stroke = _("✕ stroke: no reading") if expected and rig and rig.stroke else ""
        names, closed = quantity_names(specimen), status.closed
        deformation = names.final_deformation if closed else names.deformation
        force = names.final_force if closed else names.force
        usual = {
            "deformation": (_(deformation), _(names.deformation_tip), stroke),
            "force": (_(force), _(names.force_tip), _peak_forces_note(snapshot)),
        }
        self.third.setVisible(self.third.choice != NOTHING)
        for readout in (readout for readout in large if readout.choice != NOTHING):
            shown = readout.offered[readout.choice]
            title, tip, note = usual.get(readout.choice, (shown.title, "", ""))
            if readout.usual not in (NOTHING, *(other.choice for other in large)):
                hidden = readout.offered[readout.usual]  # it stays in sight
                number = fixed(hidden.value(status), hidden.decimals, signed=True)
                note = f"{hidden.title} {number} {hidden.unit}"
            readout.set_title(title, tip)
            value = shown.value(status)
            if expected and (value is None or is_missing(value)):
                readout.show_value(UNKNOWN, shown.unit, _("No reading"), "alarm")
            else:
                readout.show_value(fixed(value, shown.decimals, signed=True), shown.unit, note)

    def _show_target(self, status: Status) -> None:
        if status.target is None or status.closed:
            self.target.show_value(UNKNOWN)
            return
        unit, now = ("kN", status.force) if status.target_is_force else ("mm", status.control)
        to_go = _("{distance} {unit} to go").format(
            distance=fixed(abs(status.target - now), 1), unit=unit
        )
        note = "" if is_missing(now) else to_go
        self.target.show_value(fixed(status.target, 2, signed=True), unit, note)


def _peak_forces_note(snapshot: "Snapshot | None") -> str:
    if snapshot is None or not snapshot.samples:
        return ""
    high, low = (fixed(end[1], 0, signed=True) for end in (snapshot.greatest, snapshot.least))
    return _("peaks {high} / {low} kN").format(high=high, low=low)


def _load_drop_note(snapshot: "Snapshot | None") -> str:
    if snapshot is None or snapshot.drop_cycle is None:
        return ""
    return _("drop in {cycle}").format(cycle=snapshot.drop_cycle)
