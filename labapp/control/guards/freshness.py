"""The guard on stale data: a device that gives no reply, or a late one."""

import math

from labapp.control.measuring import ReadingFrame, handshake_key, read_back_key
from labapp.domain.rig import Device, Rig
from labapp.wording import Message

_MOST_EXCUSES = 3  # in a row, so that a PC that stalls all the time cannot hide a dead device


def stale_after(device: Device, period: float) -> float:
    """The age, in s, at which a device's reading no longer counts."""
    return max(0.25, 2 * device.poll + period) + device.latency


class Freshness:
    """Tracks which channels are stale, and reports each one once."""

    def __init__(self, rig: Rig, driven: bool) -> None:
        """Where the rig is ``driven``, the commands that are read back must be fresh too."""
        self.stale: dict[str, Message] = {}
        polled = [c for c in rig.channels if c.device and not rig.is_scanned(c.name)]
        polled = [] if rig.followed else polled  # a logger may be slow, or pause overnight
        jacks = rig.actuators if driven and not rig.manual else ()
        read_backs = {read_back_key(jack.device): jack.device for jack in jacks}
        self.for_any_motion = set(read_backs) | {
            part.name for name in (rig.force, rig.stroke) if name for part in rig.measured(name)
        }
        if driven and (axial := rig.axial_actuator):
            read_backs[read_back_key(axial.device)] = axial.device
        lines = {handshake_key(device): device for device in rig.handshake.devices}
        self._channels = [
            (name, device, stale_after(rig.device(device), rig.period))
            for name, device in ({c.name: c.device for c in polled} | read_backs | lines).items()
        ]
        self._longest = max((age for *_, age in self._channels), default=0.0)
        self._vital = {c.name for c in polled if c.kind != "record"} | {*read_backs, *lines}
        self._due = self._grace = -math.inf
        self._excuses = 0

    def excuse(self, since: float, now: float, frame: ReadingFrame) -> None:
        """Give the devices more time, because the PC itself has been stalled ``since`` then."""
        self._excuses = self._excuses + 1 if self._is_overdue(since, frame) else 0
        if self._excuses <= _MOST_EXCUSES:
            self._grace = now + self._longest

    def is_excused(self, now: float, frame: ReadingFrame) -> bool:
        """Whether the rig must wait for its first fresh readings after a stall of the PC."""
        return now < self._grace and self._is_overdue(now, frame)

    def check(self, now: float, frame: ReadingFrame) -> list[tuple[bool, Message]]:
        """What has gone stale since the last call, and whether the test relies on it."""
        if now < self._grace or (now < self._due and not self.stale):
            return []
        fresh_news: dict[Message, bool] = {}
        self._due = math.inf
        for name, device, age in self._channels:
            due = frame.stamps.get(name, -math.inf) + age
            if now <= due:
                self._due = min(self._due, due)
                self.stale.pop(name, None)
            elif name not in self.stale:
                cause = frame.faults.get(name) or Message("device-late", device=device)
                self.stale[name] = cause
                fresh_news[cause] = fresh_news.get(cause, False) or name in self._vital
        return [(vital, cause) for cause, vital in fresh_news.items()]

    def missing(self, names: set[str] | None = None) -> Message | None:
        """Why one of these measured channels, or of those that the test relies on, is stale."""
        wanted = self._vital if names is None else names
        return next((cause for name, cause in self.stale.items() if name in wanted), None)

    def _is_overdue(self, now: float, frame: ReadingFrame) -> bool:
        return any(
            now - frame.stamps.get(name, -math.inf) > age and name in self._vital
            for name, _, age in self._channels
        )
