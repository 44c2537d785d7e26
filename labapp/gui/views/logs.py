"""The table of cycles and the event log."""

from operator import attrgetter

from labapp.domain.dataset import Event, Level
from labapp.gui.theme import Tone
from labapp.gui.traces.picture import Picture
from labapp.gui.views import measures
from labapp.gui.views.numbers import UNKNOWN, clock, decimals_for, fixed
from labapp.gui.views.tables import Field, Table
from labapp.wording import _

_LEVELS: dict[Level, tuple[str, Tone]] = {
    "info": ("", "plain"),
    "command": ("► ", "plain"),
    "note": ("✎ ", "accent"),
    "warning": ("▲ ", "warning"),
    "alarm": ("✕ ", "alarm"),
}


def event_text(event: Event) -> str:
    """An event behind the mark of its level."""
    return _LEVELS.get(event.level, _LEVELS["info"])[0] + str(event.message)


def energy_unit(picture: Picture) -> str:
    """Force times deformation; empty if either has no unit."""
    length, force = (unit for name, unit in picture.channels[:2])
    return f"{force}·{length}" if force and length else ""


def decimals_of(picture: Picture) -> tuple[int, int, int]:
    """The decimals for deformation, force and energy: a rig's own, or four digits of a file's."""
    if [unit for name, unit in picture.channels[:2]] == ["mm", "kN"]:
        return 2, 1, 0
    length, force = map(max, abs(picture.least), abs(picture.greatest))
    return decimals_for(length), decimals_for(force), decimals_for(length * force)


class CycleTable(Table):
    """A row for each finished cycle."""

    def __init__(self) -> None:
        super().__init__(_("Cycles"))

    def show_picture(self, picture: Picture) -> None:
        """Add the new cycles."""
        if not self.content.length or picture.cycles is not self.content.rows:
            self.set_fields(_cycle_fields(picture))
        self.show_rows(picture.cycles, picture.cycle_count)


def _cycle_fields(picture: Picture) -> list[Field]:
    def field(title: str, unit: str | None, name: str, decimals: int, tip: str) -> Field:
        value = attrgetter(name)
        heading = f"{title}\n[{unit}]" if unit else title
        return Field(heading, lambda cycle: fixed(value(cycle), decimals), _(tip))

    length, force = (unit for name, unit in picture.channels[:2])
    for_length, for_force, for_energy = decimals_of(picture)
    return [
        field(_("Cycle"), None, "number", 0, measures.CYCLE_TIP),
        field(_("δ max"), length, "deformation_max", for_length, measures.DEFORMATION_TIP),
        field(_("δ min"), length, "deformation_min", for_length, measures.DEFORMATION_TIP),
        field(_("P max"), force, "force_max", for_force, measures.FORCE_TIP),
        field(_("P min"), force, "force_min", for_force, measures.FORCE_TIP),
        field("β", None, "beta", 3, measures.BETA_TIP),
        field(_("Energy"), energy_unit(picture), "energy", for_energy, measures.ENERGY_TIP),
        field(_("Miner sum"), None, "miner", 3, measures.MINER_TIP),
    ]


class EventTable(Table):
    """Every command, note, warning and alarm, with where the test stood."""

    def __init__(self) -> None:
        super().__init__(
            _("Events"), lambda event: _LEVELS.get(event.level, _LEVELS["info"])[1], wrap=True
        )
        self.set_fields(
            [
                Field(_("Time"), lambda event: clock(event.time)),
                Field(_("Cycle"), lambda event: str(event.cycle or UNKNOWN)),
                Field("δ [mm]", lambda event: fixed(event.deformation, 2)),
                Field("P [kN]", lambda event: fixed(event.force, 1)),
                Field(_("Event"), event_text, words=True),
            ]
        )

    def show_picture(self, picture: Picture) -> None:
        """Add the new events."""
        self.show_rows(picture.events, picture.event_count)
