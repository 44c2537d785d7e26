"""The read-outs of time: when the test should end, and how old a followed file's last row is."""

from datetime import datetime

from labapp.gui.widgets.numbers import UNKNOWN, clock
from labapp.gui.widgets.readout import Readout
from labapp.live.end_time import EndTime
from labapp.live.time_of_day import later, logged_at
from labapp.wording import _


class EndReadout(Readout):
    """The time of day at which the test should end. The date is in the title, if not today's."""

    def __init__(self) -> None:
        super().__init__(_("Should end"), widest="00:00 ")

    def show_end(self, end: EndTime | None, now: datetime) -> None:
        """Show the estimate, with what it assumes or else with the time that is left."""
        title, value, left = _("Should end"), UNKNOWN, ""
        if end is not None and end.seconds is not None:
            then = later(now, end.seconds)
            value, left = f"{then:%H:%M}", _("{time} left").format(time=clock(end.seconds))
            if then.date() != now.date():
                title = _("Ends {date}").format(date=f"{then:%Y-%m-%d}")
            elif end.remarks:
                title = _("Ends in {time}").format(time=clock(end.seconds))
        self.set_title(title, end.text(now) if end else "")
        self.show_value(value, note=(end and " · ".join(end.remarks)) or left)


class RowAgeReadout(Readout):
    """How long ago the logger wrote the last row of a followed file."""

    def __init__(self) -> None:
        tip = _("How long ago the logger wrote the row whose readings are shown.")
        super().__init__(_("Last row"), tip, "0:00:00")

    def show_age(self, age: float | None, now: datetime) -> None:
        """Show the age in s, and the time of day of that row."""
        if age is None:
            self.show_value(UNKNOWN, note=_("none yet"))
        else:
            self.show_value(clock(age), _("ago"), logged_at(later(now, -age).isoformat(), now))
