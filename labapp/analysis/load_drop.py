"""Reads the load drop from the kernel's state, words its events, and counts the fatigue life."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from typing import Literal

import numpy as np

from labapp.analysis.kernel.state import ALARMED, BROKE_AWAY, WARNED, KernelArray
from labapp.analysis.stream import Stream
from labapp.domain.dataset import Level
from labapp.domain.specimen import Specimen
from labapp.wording import Message

Direction = Literal["positive", "negative"]

# The tips of a constant-amplitude test agree within this part of the range.
_CONSTANT = 0.04


@dataclass(frozen=True)
class LoadDrop:
    """A loss of strength that ends the specimen's life, at the sample where it began.

    ``line`` is the threshold that the force fell through there, in kN and with its sign.
    """

    sample: int
    direction: Direction
    cycle: int
    deformation: float = 0.0
    line: float = 0.0


def unrecovered_drop(stream: Stream, acted: bool = False) -> LoadDrop | None:
    """Return the first load drop from which the load has not recovered.

    With ``acted``, only a drop counts that is sure enough to end a running test.
    """
    drops = standing_drops(stream, acted)
    return drops[0] if drops else None


def standing_drops(stream: Stream, acted: bool = False) -> list[LoadDrop]:
    """Return the unrecovered load drop of each direction that has one, the earlier first."""
    samples = stream["drop_sample"]
    sides = [s for s in (0, 1) if samples[s] >= 0 and (not acted or stream["drop_acted"][s])]
    return [
        LoadDrop(
            sample=samples[side],
            direction="positive" if side else "negative",
            cycle=cycle_at(stream, samples[side]),
            deformation=stream["drop_x"][side],
            line=stream["drop_line"][side] * (1 if side else -1),
        )
        for side in sorted(sides, key=samples.__getitem__)
    ]


def drop_events(stream: Stream, start: int) -> list[tuple[int, Level, Message]]:
    """Return the load-drop events from index ``start`` on, as (sample number, level, message)."""
    events: list[tuple[int, Level, Message]] = []
    for sample, kind, drop_sample, direction, loss in stream.table("events")[start:].tolist():
        side = Message("side-positive") if direction > 0 else Message("side-negative")
        cycle, percent = cycle_at(stream, drop_sample), 100 * min(loss, 1.0)
        if kind == ALARMED:
            found = Message("load-drop-found", side=side, cycle=cycle, percent=percent)
            events.append((sample, "alarm", found))
        elif kind == WARNED:
            dip = Message("load-drop-suspected", side=side, cycle=cycle, percent=percent)
            events.append((sample, "warning", dip))
        else:
            code = "load-drop-was-breakaway" if kind == BROKE_AWAY else "load-drop-withdrawn"
            events.append((sample, "info", Message(code, side=side, cycle=cycle)))
    return events


def fatigue_life(
    stream: Stream, drop: LoadDrop, specimen: Specimen | None
) -> tuple[int, float] | None:
    """Return the life Nf = round(0.25 + k + s / 2Δδ) as Usami and Sato count it, and the range Δδ.

    None unless the test kept to one amplitude after its elastic warm-up.
    """
    excursions = stream.table("excursions")
    count = int(np.sum(excursions["sample"] < drop.sample))
    return _steady_cycles(stream, count, drop.deformation, specimen)


def cycles_survived(stream: Stream, specimen: Specimen | None) -> tuple[int, float] | None:
    """Return the cycles of an unbroken test, counted as Nf is up to its last tip, and their range.

    None unless the test kept to one amplitude after its elastic warm-up.
    """
    tips, found = stream.table("excursions")["x"], []
    # Unloading and a return to zero may follow the last tip.
    for count in range(max(len(tips) - 2, 2), len(tips) + 1):
        low, high = sorted(tips[count - 2 : count])
        margin = _CONSTANT * (high - low)
        if ((tips[count:] > low - margin) & (tips[count:] < high + margin)).all():
            found.append(_steady_cycles(stream, count, tips[count - 1], specimen))
    return max(filter(None, found), default=None)


def _steady_cycles(
    stream: Stream, count: int, end: float, specimen: Specimen | None
) -> tuple[int, float] | None:
    """Count the cycles in the first ``count`` excursions and on to the deformation ``end``."""
    excursions = stream.table("excursions")
    before = excursions[:count]
    if len(before) < 2:
        return None
    tips = before["x"]
    span = abs(tips[-1] - tips[-2])
    steady = np.where(before["direction"] == before["direction"][-1], tips[-1], tips[-2])
    others = np.flatnonzero(np.abs(tips - steady) > max(_CONSTANT * span, stream["gate"]))
    elastic_count = int(others[-1]) + 1 if len(others) else 0
    travelled = abs(end - tips[-1])
    if travelled > (1 + 2 * _CONSTANT) * span or not _elastic(
        before[:elastic_count], stream, specimen
    ):
        return None
    if elastic_count and np.abs(before["x"] - before["start_x"])[:elastic_count].max() > span:
        return None
    if len(before) == elastic_count + 2 and not _is_cycle(*(tips[-2:] - stream["origin"])):
        return None
    if not _returns_to(excursions[count : count + 1], tips[-2], span):
        return None
    cycles = 0.25 + (len(before) - elastic_count - 1) / 2 + travelled / (2 * span)
    return math.floor(cycles + 0.5), float(np.median(np.abs(np.diff(tips[elastic_count:]))))


def _is_cycle(first: float, second: float) -> bool:
    """Whether two tips that were never repeated are a cycle: out, then back to zero or as far."""
    return min(abs(second), abs(first + second)) <= _CONSTANT * abs(first - second)


def _returns_to(failing: KernelArray, tip: float, span: float) -> bool:
    """Whether the failing excursion went no further than the steady tip."""
    return not (failing["direction"] * (failing["x"] - tip) > 0.25 * span).any()


def _elastic(excursions: KernelArray, stream: Stream, specimen: Specimen | None) -> bool:
    if specimen is not None and specimen.yield_deformation is not None:
        reach = np.abs(excursions["x"] - stream["origin"])
        return bool((reach <= 1.25 * specimen.yield_deformation + stream["gate"]).all())
    lengths = np.abs(excursions["x"] - excursions["start_x"])
    return bool((excursions["plastic"] <= 0.3 * lengths).all())


def cycle_at(stream: Stream, sample: int) -> int:
    """Return the number of the cycle that a sample belongs to."""
    return bisect_left(stream.table("excursions")["sample"], sample) // 2 + 1
