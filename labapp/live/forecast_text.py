"""The forecast of life as one line of text, with the times of day at which failure is expected."""

import math
from datetime import datetime

from labapp.live.time_of_day import FURTHEST, later, time_of_day
from labapp.prognosis.forecast import Forecast
from labapp.wording import _


def forecast_text(forecast: Forecast, speed: float, now: datetime) -> str:
    """The headline with the times of day, if loading goes on from ``now`` at ``speed``."""

    def time_of(seconds: float) -> str:
        return time_of_day(later(now, seconds / speed), now)

    if forecast.earliest is None or math.isinf(speed) or forecast.earliest > FURTHEST:
        return str(forecast.headline)
    first = time_of(forecast.earliest)
    if forecast.latest is None or forecast.latest > FURTHEST:
        when = _("From about {time}.").format(time=first)
    elif (last := time_of(forecast.latest)) == first:
        when = _("At about {time}.").format(time=first)
    else:
        when = _("About {first} to {last}.").format(first=first, last=last)
    return f"{forecast.headline} {when}"
