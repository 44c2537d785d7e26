"""The table of cycles and the table of events, with the units and decimals that they use."""

from datetime import datetime
from operator import attrgetter

from labapp.domain.dataset import Event, Level
from labapp.domain.specimen import Specimen
from labapp.gui.plots.traces.snapshot import Snapshot
from labapp.gui.results import measure_help
from labapp.gui.results.quantity_names import quantity_names
from labapp.gui.widgets.basic import choices
from labapp.gui.widgets.numbers import UNKNOWN, clock, decimals_for, figure, fixed
from labapp.gui.widgets.tables import Field, Table
from labapp.gui.widgets.theme import Tone
from labapp.live.time_of_day import logged_at
from labapp.wording import N_, NC_, _

_LEVELS: dict[Level, tuple[str, Tone]] = {
    "info": ("", "plain"),
    "command": ("► ", "plain"),
    "note": ("✎ ", "accent"),
    "warning": ("▲ ", "warning"),
    "alarm": ("✕ ", "alarm"),
}


def event_words(event: Event) -> str:
    """An event in words. A crack's width that was not measured is recorded as zero."""
    message = event.message
    if message.code == "crack" and message.values.get("width") == 0:
        text = _("Crack at {place}: {length:g} mm long (half cycle {half_cycle})")
        return text.format(**message.values)
    return str(message)


def event_text(event: Event) -> str:
    """An event in words, after the symbol of its level."""
    return _LEVELS.get(event.level, _LEVELS["info"])[0] + event_words(event)


def energy_unit(snapshot: Snapshot) -> str:
    """The unit of energy: that of force times that of deformation. Empty if either has none."""
    length, force = (unit for name, unit in snapshot.channels[:2])
    return f"{force}·{length}" if force and length else ""


def stiffness_unit(snapshot: Snapshot) -> str:
    """The unit of stiffness: that of force over that of deformation. Empty if either has none."""
    length, force = (unit for name, unit in snapshot.channels[:2])
    return f"{force}/{length}" if force and length else ""


def decimals_of(snapshot: Snapshot) -> tuple[int, int, int]:
    """The decimals for deformation, force and energy: a rig's own, or four digits of a file's."""
    extent = (snapshot.least, snapshot.greatest) if snapshot.extent is None else snapshot.extent
    length, force = map(max, abs(extent[0]), abs(extent[1]))
    if [unit for name, unit in snapshot.channels[:2]] != ["mm", "kN"]:
        return decimals_for(length), decimals_for(force), decimals_for(length * force)
    if snapshot.extent is None:
        return 2, 1, 0
    small = [decimals_for(size, 3) for size in (length, force, length * force)]
    return max(2, small[0]), max(1, small[1]), small[2]


class CycleTable(Table):
    """A row for each finished cycle: its peaks, or the shape of its loop."""

    def __init__(self) -> None:
        super().__init__(_("Cycles"))
        self.choice = choices(
            "cycle-columns", [(_("Peaks and energy"), False), (_("Stiffness and damping"), True)]
        )
        self.choice.setAccessibleName(_("Columns"))
        self.choice.activated.connect(self._chosen)
        self._drawn: Snapshot | None = None
        self._columns: object = None

    def show_snapshot(self, snapshot: Snapshot) -> None:
        """Add the new cycles."""
        self._drawn, shape = snapshot, self.choice.currentData()
        if (columns := (snapshot.channels[:2], decimals_of(snapshot), shape)) != self._columns:
            self._columns = columns
            self.set_fields(_shape_fields(snapshot) if shape else _peak_fields(snapshot))
        self.show_rows(snapshot.cycles, snapshot.cycle_count, continued=True)

    def _chosen(self) -> None:
        if self._drawn is not None:
            self.show_snapshot(self._drawn)


def _field(title: str, unit: str | None, name: str, decimals: int | None, tip: str) -> Field:
    value = attrgetter(name)
    heading = f"{title}\n[{unit}]" if unit else title
    if decimals is None:
        return Field(heading, lambda cycle: figure(value(cycle)), _(tip))
    return Field(heading, lambda cycle: fixed(value(cycle), decimals), _(tip))


def _peak_fields(snapshot: Snapshot) -> list[Field]:
    length, force = (unit for name, unit in snapshot.channels[:2])
    for_length, for_force, for_energy = decimals_of(snapshot)
    names = quantity_names(snapshot.specimen)
    return [
        _field(_("Cycle"), None, "number", 0, measure_help.CYCLE_TIP),
        _field("δ max", length, "deformation_max", for_length, names.deformation_tip),
        _field("δ min", length, "deformation_min", for_length, names.deformation_tip),
        _field(f"{names.force_symbol} max", force, "force_max", for_force, names.force_tip),
        _field(f"{names.force_symbol} min", force, "force_min", for_force, names.force_tip),
        _field("β", None, "beta", 3, measure_help.BETA_TIP),
        _field(_("Energy"), energy_unit(snapshot), "energy", for_energy, measure_help.ENERGY_TIP),
        _field(_(NC_("narrow column", "Miner sum")), None, "miner", 3, measure_help.MINER_TIP),
    ]


def _shape_fields(snapshot: Snapshot) -> list[Field]:
    length, stiffness = snapshot.channels[0][1], stiffness_unit(snapshot)
    plastic = N_("Between the loop's two crossings of zero force.")
    return [
        _field(_("Cycle"), None, "number", 0, measure_help.CYCLE_TIP),
        _field(_("Plastic range"), length, "plastic_range", decimals_of(snapshot)[0], plastic),
        _field(_("Secant"), stiffness, "secant_stiffness", None, N_("Secant stiffness")),
        _field(
            _(NC_("stiffness", "Unloading")),
            stiffness,
            "unloading_stiffness",
            None,
            N_("Unloading stiffness"),
        ),
        _field(
            _("Post-yield"), stiffness, "post_yield_stiffness", None, N_("Post-yield stiffness")
        ),
        _field(_("Damping ξ"), None, "damping", 3, N_("Equivalent viscous damping")),
        _field("ω", None, "omega", 3, N_("Greatest tension over yield force, ω")),
    ]


class EventTable(Table):
    """Every command, note, warning and alarm, with its time, cycle, deformation and force."""

    def __init__(self) -> None:
        super().__init__(
            _("Events"), lambda event: _LEVELS.get(event.level, _LEVELS["info"])[1], wrap=True
        )
        self._set_columns(None)

    def show_snapshot(self, snapshot: Snapshot) -> None:
        """Add the new events."""
        if quantity_names(snapshot.specimen) is not self._names:
            self._set_columns(snapshot.specimen)
        self.show_rows(snapshot.events, snapshot.event_count, continued=True)

    def _set_columns(self, specimen: Specimen | None) -> None:
        self._names = quantity_names(specimen)
        time_of_day = Field(_("Time of day"), _time_of_day, widest="0000-00-00")
        self.set_fields(
            [time_of_day, *event_fields(specimen), Field(_("Event"), event_text, words=True)]
        )


def _time_of_day(event: Event) -> str:
    return logged_at(event.when, datetime.now()) or UNKNOWN


def event_fields(specimen: Specimen | None) -> list[Field]:
    """The columns that say when an event happened, and at what deformation and force."""
    names = quantity_names(specimen)
    return [
        Field(_("Time"), lambda event: clock(event.time)),
        Field(_("Cycle"), lambda event: str(event.cycle or UNKNOWN)),
        Field("δ [mm]", lambda event: fixed(event.deformation, 2), _(names.deformation)),
        Field(f"{names.force_symbol} [kN]", lambda event: fixed(event.force, 1), _(names.force)),
    ]
