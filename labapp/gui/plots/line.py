"""Plots of one line that is replaced as a whole, such as a prediction."""

from labapp.domain.specimen import Specimen
from labapp.gui.plots.plot import NO_POINTS, Plot, draw
from labapp.gui.plots.traces.thinning import Rows
from labapp.gui.results.quantity_names import quantity_names
from labapp.wording import N_, _

NEEDS_YIELD = N_("Needs the specimen's yield force and deformation")


class LinePlot(Plot):
    """A plot of one line."""

    def __init__(self, title: str = "", x_title: str = "", colour: str = "accent") -> None:
        super().__init__(title, x_title)
        self.points = NO_POINTS
        self._line = self.curve(colour)

    def show_points(self, points: Rows | None, otherwise: str = "") -> None:
        """Draw (x, y) rows. If there are none, show the text ``otherwise``."""
        self.points = NO_POINTS if points is None else points
        self.say("" if len(self.points) else otherwise)
        draw(self._line, self.points)
        self.reset_view()
        self.fit(self.points)


class PredictedLoops(LinePlot):
    """The loops that a specimen's model gives for a plan."""

    def show_loops(self, loops: Rows | None, specimen: Specimen | None) -> None:
        """Draw (deformation, force) rows, with the names that suit the specimen."""
        names = quantity_names(specimen)
        self.title.setText(_(names.predicted_loops))
        self.name_axes(f"{_(names.deformation)} [mm]")
        modelled = specimen is not None and specimen.stiffness is not None
        self.show_points(loops, _("OpenSees leads") if modelled else _(NEEDS_YIELD))
