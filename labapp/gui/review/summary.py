"""The read-outs of a whole test."""

from PySide6.QtWidgets import QWidget

from labapp.gui.review.opening import Opened
from labapp.gui.views import measures
from labapp.gui.views.live_readouts import BetaReadout, MinerReadout
from labapp.gui.views.logs import decimals_of, energy_unit
from labapp.gui.views.numbers import fixed
from labapp.gui.views.parts import row
from labapp.gui.views.readout import Readout
from labapp.wording import _


class Summary(QWidget):
    """The extremes, the life and the damage."""

    def __init__(self, opened: Opened) -> None:
        super().__init__()
        result, picture = opened.result, opened.picture
        decimals = decimals_of(picture)
        self.deformation = Readout(_("Greatest deformation"), _(measures.DEFORMATION_TIP), "")
        self.force = Readout(_("Greatest force"), _(measures.FORCE_TIP), "")
        for index, readout in enumerate((self.deformation, self.force)):
            ends = (picture.greatest[index], picture.least[index])
            high, low = (fixed(end, decimals[index], signed=True) for end in ends)
            unit = picture.channels[index][1] or ""
            readout.show_value(high, unit, _("least {value} {unit}").format(value=low, unit=unit))
        self.cycles = Readout(_("Finished cycles"), _(measures.CYCLE_TIP), "")
        drop = _("load drop in cycle {cycle}") if result.load_drop else _("no load drop")
        drop = drop.format(cycle=picture.drop_cycle) if picture.has_force else ""
        self.cycles.show_value(str(picture.cycle_count), note=drop)
        self.life = Readout(_("Life Nf"), _(measures.LIFE_TIP), "")
        self.life.show_value(fixed(result.cycles_to_failure, 0))
        self.energy = Readout(_("Energy"), _(measures.ENERGY_TIP), "")
        self.energy.show_value(fixed(result.energy, decimals[2]), note=energy_unit(picture))
        self.beta, self.miner = BetaReadout(_("Greatest β")), MinerReadout()
        self.beta.show_beta(result.beta_max, picture)
        self.miner.show_miner(result.miner, measures.lacks_miner(picture.specimen))
        self.setLayout(
            row(
                (self.deformation, 22),
                (self.force, 22),
                (self.cycles, 17),
                (self.life, 10),
                (self.energy, 20),
                (self.beta, 18),
                (self.miner, 18),
            )
        )
