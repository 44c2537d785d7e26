"""Every channel's present reading, and each gauge's remaining travel."""

from dataclasses import dataclass

from labapp.domain.rig import Rig
from labapp.domain.status import Status
from labapp.gui.theme import Tone
from labapp.gui.views.numbers import fixed
from labapp.gui.views.tables import Field, Table
from labapp.wording import _

_NEAR_THE_END = 0.05  # of a gauge's whole travel


@dataclass(frozen=True)
class Reading:
    """``travel`` is the millimetres left towards the (negative, positive) end."""

    name: str
    value: float | None
    unit: str
    travel: tuple[float, float] | None

    @property
    def near_its_end(self) -> bool:
        """Whether the gauge has little travel left."""
        return self.travel is not None and min(self.travel) < _NEAR_THE_END * sum(self.travel)


class GaugeTable(Table):
    """Gauges with a known travel come first."""

    def __init__(self) -> None:
        super().__init__(_("Gauges"), _tone)
        tip = _("How far the gauge can still move before the end of its travel.")
        self.set_fields(
            [
                Field(_("Channel"), _name, words=True),
                Field(_("Reading"), lambda reading: fixed(reading.value, 3)),
                Field(_("Unit"), lambda reading: reading.unit),
                Field(_("Travel left, − [mm]"), lambda reading: _left(reading, 0), tip),
                Field(_("Travel left, + [mm]"), lambda reading: _left(reading, 1), tip),
            ]
        )

    def show_status(self, status: Status, rig: Rig | None) -> None:
        """Show the latest readings."""
        units = {channel.name: channel.unit for channel in rig.channels} if rig else {}
        readings = [
            Reading(name, status.channels.get(name), units.get(name) or "", status.travel.get(name))
            for name in dict.fromkeys([*status.travel, *status.channels])
        ]
        self.show_rows(readings, len(readings))


def _tone(reading: Reading) -> Tone:
    return "warning" if reading.near_its_end else "plain"


def _name(reading: Reading) -> str:
    warning = _("▲ {name}: near the end of its travel")
    return warning.format(name=reading.name) if reading.near_its_end else reading.name


def _left(reading: Reading, side: int) -> str:
    return "" if reading.travel is None else fixed(reading.travel[side], 1)
