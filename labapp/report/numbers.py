"""Numbers as documents and figures show them."""

import math
from collections.abc import Iterable

from labapp.wording import _

UNKNOWN = "–"


def fixed(value: float | None, decimals: int) -> str:
    """With a true minus sign, and none on a rounded zero; a dash if unknown."""
    if value is None or not math.isfinite(value):
        return UNKNOWN
    if abs(value) >= 1e12 or decimals > 8:
        return f"{value:.3e}".replace("-", "−")
    return f"{round(value, decimals) + 0.0:.{decimals}f}".replace("-", "−")


def decimals_for(values: Iterable[float | None], digits: int = 4) -> int:
    """The decimals that give the greatest of these numbers so many digits."""
    size = max((abs(v) for v in values if v is not None and math.isfinite(v)), default=0.0)
    return max(0, digits - 1 - math.floor(math.log10(size) + 1e-5)) if size else 0


def figure(value: float | None, unit: str | None = None, digits: int = 4) -> str:
    """A measured value to so many digits, or a count, with its unit."""
    text = fixed(value, 0 if isinstance(value, int) else decimals_for([value], digits))
    return f"{text}\xa0{unit}" if unit and text != UNKNOWN else text


def given(value: float, unit: str | None = None) -> str:
    """A value that somebody wrote down: no zeros are added to it."""
    text = f"{value:.0f}" if 1e5 <= abs(value) < 1e12 else f"{value + 0.0:.5g}"
    return text.replace("-", "−") + (f"\xa0{unit}" if unit else "")


def span(low: str, high: str) -> str:
    """From one worded value to another."""
    return low if low == high else _("{low} to {high}").format(low=low, high=high)


def clock(seconds: float) -> str:
    """A time span as h:mm:ss."""
    if not math.isfinite(seconds):
        return UNKNOWN
    minutes, second = divmod(round(max(seconds, 0)), 60)
    return f"{minutes // 60}:{minutes % 60:02d}:{second:02d}"


def titled(name: str, unit: str | None) -> str:
    """The title of an axis or a column."""
    return f"{name} [{unit}]" if unit else name
