"""Stale data: no reply, or a late one. The guards of motion catch a repeated one."""

import math

from labapp.control.measuring import Frame
from labapp.domain.rig import Device, Rig
from labapp.wording import Message

_MOST_EXCUSES = 3  # in a row, so that a PC that stalls all the time cannot hide a dead device


def stale_after(device: Device, period: float) -> float:
    """The age, in s, at which a device's reading no longer counts."""
    return max(0.25, 2 * device.poll + period) + device.latency


class Freshness:
    """Knows which channels are stale, and tells of each once."""

    def __init__(self, rig: Rig) -> None:
        self.stale: dict[str, Message] = {}
        self._channels = [
            (channel, stale_after(rig.device(channel.device), rig.period))
            for channel in rig.channels
            if channel.device and not rig.is_scanned(channel.name)
        ]
        self._longest = max(age for _, age in self._channels)
        self._vital = {channel.name for channel, _ in self._channels if channel.kind != "record"}
        self._due = self._grace = -math.inf
        self._excuses = 0

    def excuse(self, since: float, now: float, frame: Frame) -> None:
        """The PC itself has stood still ``since`` then, so the devices get their time again."""
        self._excuses = self._excuses + 1 if self._is_overdue(since, frame) else 0
        if self._excuses <= _MOST_EXCUSES:
            self._grace = now + self._longest

    def is_excused(self, now: float, frame: Frame) -> bool:
        """Whether the rig must wait for its first fresh readings after a stall of the PC."""
        return now < self._grace and self._is_overdue(now, frame)

    def check(self, now: float, frame: Frame) -> list[tuple[bool, Message]]:
        """What has gone stale since the last call, and whether the test relies on it."""
        if now < self._grace or (now < self._due and not self.stale):
            return []
        fresh_news: dict[Message, bool] = {}
        self._due = math.inf
        for channel, age in self._channels:
            name, due = channel.name, frame.stamps[channel.name] + age
            if now <= due:
                self._due = min(self._due, due)
                self.stale.pop(name, None)
            elif name not in self.stale:
                cause = frame.faults.get(name) or Message("device-late", device=channel.device)
                self.stale[name] = cause
                fresh_news[cause] = fresh_news.get(cause, False) or name in self._vital
        return [(vital, cause) for cause, vital in fresh_news.items()]

    def missing(self, names: set[str] | None = None) -> Message | None:
        """Why one of these measured channels, or of those that the test relies on, is stale."""
        wanted = self._vital if names is None else names
        return next((cause for name, cause in self.stale.items() if name in wanted), None)

    def _is_overdue(self, now: float, frame: Frame) -> bool:
        return any(
            now - frame.stamps[channel.name] > age and channel.name in self._vital
            for channel, age in self._channels
        )
