"""Compares the timing and noise of devices at rest with what their rig file declares.

Without motion, only the age of a reply can be measured, and not the delay of a filter. The true
latency may thus be longer than the measured one, and a shorter one is never offered.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from labapp.api.rig_setup.channel_edits import set_channels
from labapp.api.rig_setup.entries import set_value
from labapp.api.rig_setup.partial_rig import PartialRig
from labapp.api.rig_setup.replies import Reply
from labapp.control.guards.freshness import stale_after
from labapp.domain.rig import FOLLOW_FILE, Channel, Device, Rig, noise_band
from labapp.wording import Message

FEWEST_READINGS = 10
_TIMER = 0.005  # s of a time that may be the PC's own, and not the device's
_LEVELS = 8  # different values, with which few readings repeat by chance
Values = NDArray[np.float64]


@dataclass(frozen=True)
class Finding:
    """A key of the device or channel ``name``, as declared and as measured, in ``unit``.

    ``short`` says that the file declares less than was measured. ``note`` says what writing the
    ``offered`` value would change, or why none is offered.
    """

    name: str
    key: Literal["poll", "latency", "noise"]
    unit: str
    declared: float
    measured: float | None
    note: Message
    offered: float | None = None
    short: bool = False


def findings(found: PartialRig, replies: Mapping[str, Sequence[Reply]]) -> list[Finding]:
    """Judge the ``replies`` of each device: first its timing, and then its channels' noise."""
    rig, timing, noise = found.wired, list[Finding](), list[Finding]()
    period = found.rig.period if found.rig else Rig.period
    for device in (device for device in rig.devices if device.name in replies):
        good = [reply for reply in replies[device.name] if reply.values is not None]
        if (followed := device.driver == FOLLOW_FILE) or len(good) < FEWEST_READINGS:
            few = Message("timing-too-few", count=len(good), least=FEWEST_READINGS)
            why = Message("timing-followed") if followed else few
            timing.append(Finding(device.name, "latency", "ms", 1e3 * device.latency, None, why))
            continue
        times, raws = np.array([r.arrived for r in good]), np.array([r.values for r in good])
        renewals: list[float] = []
        for at, channel in enumerate(c for c in rig.channels if c.device == device.name):
            if channel.name in found.usable_channels:
                noise.append(_noise(rig, channel, times, channel.calibration(raws[:, at])))
                renewals += [] if noise[-1].measured is None else _renewal(times, raws[:, at])
        if not device.scanned:
            timing.append(_poll(device, period, times, len(replies[device.name]) - len(good)))
        timing.append(_latency(device, period, good, min(renewals, default=0.0)))
    return [*timing, *noise]


def with_offers(text: str, chosen: Iterable[Finding]) -> str:
    """Write the offered values into a rig's text."""
    noises = {}
    for finding in (finding for finding in chosen if finding.offered is not None):
        value = f"{finding.offered:g} {finding.unit}"
        if finding.key == "noise":
            noises[finding.name] = {"noise": value}
        else:
            text = set_value(text, ("devices", finding.name, finding.key), value)
    return set_channels(text, noises) if noises else text


def _poll(device: Device, period: float, times: Values, failed: int) -> Finding:
    interval = float(times[-1] - times[0]) / (len(times) - 1)
    found = Finding(device.name, "poll", "ms", 1e3 * device.poll, 1e3 * interval, _enough())
    if failed:  # a longer poll would hide the fault
        return replace(found, note=Message("timing-failures", count=failed), short=True)
    if interval <= 1.05 * device.poll + _TIMER:
        return found
    offered = _rounded_up(1e3 * interval)
    effect = _slower(device, replace(device, poll=offered / 1e3), period)
    return replace(found, note=Message("timing-poll", effect=effect), offered=offered, short=True)


def _latency(device: Device, period: float, replies: Sequence[Reply], renewal: float) -> Finding:
    reply = float(np.quantile([reply.age for reply in replies], 0.95))
    basis = Message("timing-reply", reply=1e3 * reply)
    if renewal:
        basis = Message("timing-reply-renewal", reply=1e3 * reply, renewal=1e3 * renewal)
    note, latency = Message("timing-latency-covered", basis=basis), reply + renewal
    found = Finding(device.name, "latency", "ms", 1e3 * device.latency, 1e3 * latency, note)
    if latency <= device.latency + _TIMER:
        return found
    offered = _rounded_up(1e3 * latency)
    effect = _slower(device, replace(device, latency=offered / 1e3), period)
    note = Message("timing-latency", basis=basis, effect=effect)
    return replace(found, note=note, offered=offered, short=True)


def _slower(old: Device, new: Device, period: float) -> Message:
    return Message("timing-effect", old=stale_after(old, period), new=stale_after(new, period))


def _renewal(times: Values, raws: Values) -> Iterator[float]:
    """The time between a device's own new values, if noise shows that it is read more often."""
    gaps = np.diff(times[1:][raws[1:] != raws[:-1]])
    if len(np.unique(raws)) >= _LEVELS:
        renewal = float(np.quantile(gaps, 0.25))
        if renewal > 1.5 * float(np.mean(np.diff(times))):
            yield max(renewal, float(np.median(gaps)))


def _noise(rig: Rig, channel: Channel, times: Values, values: Values) -> Finding:
    found = Finding(channel.name, "noise", channel.unit, channel.noise, None, _enough())
    if not np.isfinite(values).all():
        return replace(found, note=Message("noise-unreadable"))
    if _moved(times, values, channel.resolution):
        return replace(found, note=Message("noise-moved"))
    noise = float(np.std(values - values[0], ddof=1))
    # Three standard errors of a standard deviation, from the readings that are new.
    margin = 1 + 3 / math.sqrt(2 * max(int(np.count_nonzero(np.diff(values))), FEWEST_READINGS))
    found, offered = replace(found, measured=noise), _rounded_up(noise)
    alone = replace(rig, channels=(replace(channel, noise=offered),))
    old, new = noise_band(rig, channel.name), noise_band(alone, channel.name)
    bands = {"old": old, "new": new, "unit": channel.unit}
    if noise > margin * channel.noise and new > old:
        return replace(found, note=Message("noise-more", **bands), offered=offered, short=True)
    # At or below the resolution, a declared noise would switch off the guard on a frozen load.
    if noise > channel.resolution and 2 * margin * noise < channel.noise:
        return replace(found, note=Message("noise-less", **bands), offered=offered)
    return found


def _moved(times: Values, values: Values, resolution: float) -> bool:
    """Whether a channel drifted or swayed, so that its scatter is no noise."""
    if np.ptp(values) <= 2.5 * resolution:
        return False
    line = np.polynomial.Polynomial.fit(times, values, 1)(times)
    steps = np.diff(values)
    from_steps = np.sqrt(np.mean(steps[steps != 0] ** 2) / 2)
    drifts = np.ptp(line) > 4 * np.std(values - line)
    return bool(drifts or np.std(values) > 4 * from_steps)


def _enough() -> Message:
    return Message("timing-enough")


def _rounded_up(size: float) -> float:
    """The next number with two significant figures."""
    if not size:
        return 0.0
    step = 10.0 ** (math.floor(math.log10(size)) - 1)
    return float(f"{math.ceil(size / step - 1e-9) * step:.2g}")
