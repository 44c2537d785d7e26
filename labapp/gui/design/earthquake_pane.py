"""The plots of the Earthquake page: a ground motion, its spectrum and a structure's response."""

from itertools import count

import numpy as np

from labapp.api.design.earthquake import EarthquakeResponse
from labapp.api.design.preview import EarthquakePreview
from labapp.domain.earthquake.ground_motion import Motion
from labapp.domain.quantities import GRAVITY
from labapp.gui.design.panes import Pane
from labapp.gui.plots.line import LinePlot
from labapp.gui.plots.plot import place_level
from labapp.gui.plots.traces.thinning import thinned, thinned_loops
from labapp.gui.widgets.basic import card, choices, column, row
from labapp.gui.widgets.numbers import UNKNOWN, fixed
from labapp.gui.widgets.readout import Readout
from labapp.gui.widgets.tables import Field, Table
from labapp.wording import NC_, _

_MOST_LOOP_POINTS = 20_000


class EarthquakePane(Pane):
    """Plots and figures of an ``EarthquakePreview``, at the structure's size."""

    def __init__(self) -> None:
        super().__init__()
        self._outcome = EarthquakePreview()
        self.pga, self.pgv = Readout(_("PGA"), "", "0000000"), Readout(_("PGV"), "", "0000000")
        self.peak = Readout(_("Peak response"), _("At the structure's size."), "0000000")
        self.work = Readout("", "", "0000000")
        self.peaks = Readout(_("Peaks to load"), _("At the specimen's size."), "0000000")
        dropped = _("The share of the Miner sum that lay in the reversals behind the gate.")
        self.dropped = Readout(_("Damage dropped"), dropped, "0000000")
        self.motion = LinePlot(_("Ground acceleration [gal]"), _("Time [s]"), "second")
        self.spectrum = LinePlot(_("Response spectrum"), _("Period [s]"), "second")
        self._period = self.spectrum.level("accent", upright=True)
        ordinates = [("pSa [gal]", 0), ("pSv [cm/s]", 1), ("Sd [mm]", 2)]
        self._ordinate = choices("ordinate", ordinates, _("Response spectrum"))
        self._ordinate.currentIndexChanged.connect(self._show_spectrum)
        self.spectrum.heading.addWidget(self._ordinate)
        self.response = LinePlot(_("Response [mm]"), _("Time [s]"))
        self.loops = LinePlot("", _("Deformation [mm]"))
        self.storeys = Table(_("Storeys"))
        self._storeys = card(column(self.storeys, edge=6))
        self._lay_out()

    def show_earthquake(self, outcome: EarthquakePreview) -> None:
        """Show as much as could be computed."""
        self._outcome = outcome
        self.overlay.say("" if outcome.motion else _("Correct the problems to see the earthquake."))
        if outcome.motion:
            self._show_motion(outcome.motion)
        self._show_spectrum()
        self._storeys.setVisible(bool(outcome.result and outcome.result.storey))
        if outcome.result:
            self._show_figures(outcome.result)
            self._show_response(outcome.result)
            return
        for readout in (self.peak, self.work, self.peaks, self.dropped):
            readout.show_value(UNKNOWN)
        for plot in (self.response, self.loops):
            plot.show_points(None, _("No response") if outcome.problems else _("Needs a structure"))

    def _lay_out(self) -> None:
        readouts = (self.pga, self.pgv, self.peak, self.work, self.peaks, self.dropped)
        for readout in readouts:
            readout.setFixedHeight(readout.minimumSizeHint().height())
        self._storeys.setFixedHeight(self.fontMetrics().height() * 9 + 10)
        left = column((self.motion, 1), (self.response, 1), self._storeys, gap=6)
        right = column((self.spectrum, 1), (self.loops, 1), gap=6)
        figures = row(*((readout, 1) for readout in readouts), gap=6)
        self.setLayout(column(figures, (row((left, 3), (right, 2), gap=6), 1), gap=6))

    def _show_motion(self, motion: Motion) -> None:
        in_g = f"{motion.pga / GRAVITY:.3f} g"
        self.pga.show_value(f"{100 * motion.pga:.0f} gal", note=in_g)
        scaled = _("scaled × {scale:.3g}").format(scale=motion.scale)
        self.pgv.show_value(f"{100 * motion.pgv:.1f} cm/s", note=scaled)
        self.motion.show_points(thinned(motion.time, 100 * motion.acceleration))
        self.motion.title.setText(_("{name}: acceleration [gal]").format(name=motion.name))
        self.motion.key.setText(
            _("{samples} samples of {dt:g} s").format(samples=motion.samples, dt=motion.dt)
        )

    def _show_spectrum(self) -> None:
        spectrum, result = self._outcome.spectrum, self._outcome.result
        place_level(self._period, result.response.periods[0] if result else None)
        if spectrum is None:
            self.spectrum.show_points(None, UNKNOWN)
            return
        values = (100 * spectrum.acceleration, 100 * spectrum.velocity, spectrum.displacement)
        points = np.column_stack([spectrum.periods, values[self._ordinate.currentIndex()]])
        longest = max(5.0, 2 * result.response.periods[0]) if result else 10.0
        self.spectrum.show_points(points[spectrum.periods <= longest])
        period = f"T = {result.response.periods[0]:.3f} s" if result else ""
        self.spectrum.key.setText(period)

    def _show_figures(self, result: EarthquakeResponse) -> None:
        history, peaks, crack = result.history, result.peaks, result.response.crack_index
        ductility = f"{history.ductility:.2f} δy" if history.ductility else _("elastic")
        self.peak.show_value(f"{history.peak:.1f} mm", note=ductility)
        if crack is None:
            self.work.title = _("Cumulative η")
            energy = history.energy_eta and abs(history.energy_eta)
            self.work.show_value(fixed(history.eta, 1), note=f"Eη {fixed(energy, 1)}")
        else:
            self.work.title = _("Crack index")
            strain = 100 * (result.response.peak_base_strain or 0)
            note = _("base strain {strain:.2f} %").format(strain=strain)
            self.work.show_value(fixed(crack, 2), "", note, "warning" if crack >= 1 else "plain")
        reach = _("up to {size:.1f} mm").format(size=max(map(abs, peaks.peaks)))
        self.peaks.show_value(str(len(peaks.peaks)), note=reach)
        gate = _("gate {gate:.3g} mm").format(gate=peaks.gate)
        self.dropped.show_value(f"{100 * peaks.dropped_damage:.2f} %", note=gate)

    def _show_response(self, result: EarthquakeResponse) -> None:
        history, storeys = result.history, result.response.storeys
        time = np.arange(len(history.deformation)) * result.response.dt
        self.response.show_points(thinned(time, history.deformation))
        storey = _("storey {number}").format(number=result.storey) if result.storey else ""
        self.response.key.setText(storey)
        self.loops.title.setText(_("Force [{unit}]").format(unit=history.force_unit))
        loops = np.column_stack([history.deformation, history.force])
        self.loops.show_points(
            loops if len(loops) <= _MOST_LOOP_POINTS else thinned_loops(*loops.T)
        )
        self.storeys.set_fields(_storey_fields(any(one is not None for one in result.miner)))
        self.storeys.show_rows(list(zip(count(1), storeys, result.miner)))


def _storey_fields(has_miner: bool) -> list[Field]:
    fields = [
        Field(_("Storey"), lambda row: str(row[0])),
        Field(_("Drift [mm]"), lambda row: fixed(row[1].peak_drift, 1)),
        Field(_("Drift angle"), lambda row: f"{100 * row[1].drift_angle:.2f} %"),
        Field(_("Ductility"), lambda row: fixed(row[1].member.ductility, 2)),
        Field("η", lambda row: fixed(row[1].member.eta, 1)),
        Field("Eη", lambda row: fixed(abs(row[1].member.energy_eta or 0), 1)),
    ]
    miner = Field(_(NC_("narrow column", "Miner sum")), lambda row: fixed(row[2], 3))
    return [*fields, miner] if has_miner else fields
