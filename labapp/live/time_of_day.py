"""Words moments by the lab's clock."""

from datetime import datetime

FURTHEST = 90 * 86400.0  # s beyond which a time of day says nothing


def later(now: datetime, seconds: float) -> datetime:
    """What the clock will show after so long, also if summer time begins or ends meanwhile."""
    return datetime.fromtimestamp(now.timestamp() + seconds, now.tzinfo)


def time_of_day(then: datetime, now: datetime) -> str:
    """Hours and minutes, after the date if that is not today's."""
    return f"{then:%H:%M}" if then.date() == now.date() else f"{then:%Y-%m-%d %H:%M}"


def logged_at(when: str, now: datetime) -> str:
    """An event's ``when`` to the second, after its date if that is not today's. It may be empty."""
    return when[:19].replace("T", " ").removeprefix(f"{now:%Y-%m-%d} ")
