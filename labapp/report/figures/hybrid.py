"""Draws a hybrid step: its ground motion and response, and its energy balance."""

from matplotlib.figure import Figure

from labapp.domain.earthquake import hybrid_response as columns
from labapp.domain.earthquake.hybrid_response import HybridRun
from labapp.report.figures import chart
from labapp.report.figures.choice import Size
from labapp.report.figures.thinning import thin_history
from labapp.report.fonts import figure_style
from labapp.report.numbers import titled
from labapp.wording import N_, _

ENERGIES = {
    columns.INPUT: N_("Put in by the ground"),
    columns.SPECIMEN: N_("Replaced members"),
    columns.OTHERS: N_("Computed members"),
    columns.DAMPING: N_("Viscous damping"),
    columns.KINETIC: N_("Kinetic"),
}


def response_figure(run: HybridRun, size: Size) -> Figure:
    """The ground's acceleration, if it is known, above the deformation and its rehearsal."""
    time, rehearsal = run.column(columns.TIME), run.item.rehearsal
    with figure_style():
        figure, plots = chart.new_figure(size, 2 if run.shaking else 1)
        if run.shaking:
            ground = thin_history(time, run.column(columns.GROUND))
            plots[0].plot(*ground, color=chart.GREY, linewidth=0.5)
            chart.set_axis_titles(plots[0], "", titled(_("Ground"), "m/s²"))
        if rehearsal.peaks:
            expected = run.rehearsed_history()
            plots[-1].plot(*expected, **chart.line_style(1), linewidth=0.6, label=_("Rehearsal"))
        measured = thin_history(*run.response_history())
        plots[-1].plot(*measured, **chart.line_style(0), linewidth=0.6, label=_("Measured"))
        plots[-1].margins(x=0.01)
        chart.set_axis_titles(plots[-1], _time_title(), titled(_("Deformation"), "mm"))
        figure.align_ylabels()
        return chart.finish(figure)


def energy_figure(run: HybridRun, size: Size) -> Figure:
    """Each of the structure's energies through the earthquake."""
    time = run.column(columns.TIME)
    with figure_style():
        figure, (plot,) = chart.new_figure(size)
        for number, (index, name) in enumerate(energies_of(run).items()):
            points = thin_history(time, run.column(index) / 1000)
            plot.plot(*points, **chart.line_style(number), linewidth=0.8, label=_(name))
        plot.margins(x=0.01)
        chart.set_axis_titles(plot, _time_title(), titled(_("Energy"), "kJ"))
        return chart.finish(figure)


def energies_of(run: HybridRun) -> dict[int, str]:
    """``ENERGIES``, without that of computed members if the structure has none."""
    has_members = run.shaking is not None and any(s.members for s in run.shaking.storeys)
    return {key: name for key, name in ENERGIES.items() if has_members or key != columns.OTHERS}


def _time_title() -> str:
    return titled(_("Time in the earthquake"), "s")
