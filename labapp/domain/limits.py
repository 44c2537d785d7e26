"""The limits of a channel, at which the guards warn and trip."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

LimitAction = Literal["hold", "unload", "warn"]
LimitOwner = Literal["protocol", "specimen", "rig"]

DEFAULT_LOAD_DROP = 0.10
"""The fraction of its load that a specimen must lose to have failed (Usami and Sato 2010)."""


@dataclass(frozen=True)
class Limit:
    """Trip levels, warning levels inside them, and what a trip does. In the channel's unit."""

    low: float
    high: float
    warn_low: float
    warn_high: float
    action: LimitAction = "hold"

    @staticmethod
    def between(low: float, high: float, action: LimitAction = "hold") -> "Limit":
        """A limit that warns in the outer 2.5% of its span at each end."""
        margin = 0.025 * (high - low)
        return Limit(low, high, low + margin, high - margin, action)


@dataclass(frozen=True)
class LimitInForce:
    """A limit that the guards of a running test watch, on one channel.

    ``key`` is its name in the owner's file, where it stands as ``written``. ``limit`` differs from
    that once an operator has changed it. With ``needs_zero``, it applies only once the start
    has zeroed its channel.
    """

    owner: LimitOwner
    key: str
    channel: str
    unit: str
    limit: Limit
    written: Limit
    needs_zero: bool = False

    @property
    def changed(self) -> bool:
        """Whether its levels are an operator's, and not the file's."""
        return self.limit != self.written

    def margin(self, value: float) -> float:
        """How far this reading is from the nearer trip level. Beyond that level it is negative."""
        return min(value - self.limit.low, self.limit.high - value)

    def moved(self, low: float, high: float) -> "LimitInForce":
        """With other trip levels. The warning levels keep their share of the span."""
        limit = old = self.written
        if (low, high) != (old.low, old.high):
            scale = (high - low) / (old.high - old.low)
            warn = low + scale * (old.warn_low - old.low), high - scale * (old.high - old.warn_high)
            limit = Limit(low, high, *warn, old.action)
        return replace(self, limit=limit)

    @cached_property
    def as_json(self) -> list[Any]:
        """The limit as plain values. They go out with every status, so they are made once."""
        levels = ([*vars(limit).values()] for limit in (self.limit, self.written))
        return [self.owner, self.key, self.channel, self.unit, *levels, self.needs_zero]

    @staticmethod
    def from_json(sent: Sequence[Any]) -> "LimitInForce":
        """The inverse of ``as_json``."""
        owner, key, channel, unit, limit, written, needs_zero = sent
        return LimitInForce(owner, key, channel, unit, Limit(*limit), Limit(*written), needs_zero)
