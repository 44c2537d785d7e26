"""The earlier excursions with which a later one's load is compared.

Each side keeps a bounded list, so that a comparison costs no more late in a test than early.
"""

from labapp.analysis.kernel.breakaway import watched_load
from labapp.analysis.kernel.state import REFERENCES, State
from labapp.compiling import compilable

# Large cycles round a steel's loops and open up a joint, so that a sound specimen no longer
# matches the small cycles that it made when new. Against those, only this loss counts.
OUTGROWN_LOSS = 0.3
# The load has kept to one side if the other side has had no more than this part of it.
ONE_SIDED = 0.2


@compilable
def tolerance(s: State) -> float:
    """Return the difference up to which two tips, or two lengths, count as equal."""
    span = s.high - s.low
    return float(min(max(s.gate, 0.005 * span), 0.03 * span))


@compilable
def reference_load(s: State, side: int, least: float) -> tuple[float, float]:
    """Return the earlier load to compare the watched excursion with, and the line below it.

    Both are −inf if no earlier excursion is comparable.
    """
    span, slack = s.high - s.low, tolerance(s)
    length = s.watch_tip - s.watch_start
    compliance = 1 / s.stiffness if s.stiffness > 0 else 0.0
    # Under a preload the range is mostly the first loading and creep, which outgrow no cycle.
    preloaded = s.best[1 - side] < ONE_SIDED * s.best[side]
    best = best_line = -float("inf")
    for index in range(s.references[side]):
        load, needed = s.ref_load[side][index], s.ref_length[side][index]
        start, loss = s.ref_start[side][index], s.drop
        largest = span
        if preloaded and 0.45 * s.longest <= needed < 0.75 * span:
            largest = s.longest
            # So short a cycle is steep: a tip a little short of the furthest carries much less.
            short = max(0.0, s.furthest[side] - s.watch_tip + s.gate / 2)
            load -= short * max(s.stiffness, (load - start) / max(needed, 1e-300))
        if needed < 0.45 * largest:
            if needed < 2.5 * (load - start) * compliance:
                continue  # outgrown, and hardly more than elastic
            loss = max(loss, OUTGROWN_LOSS)
        if compliance and not preloaded:
            # From a higher opposite load, even a wholly elastic excursion may not reach that load.
            slope = max(s.stiffness, (load - start) / max(needed, 1e-300))
            load = min(load, s.watch_start_q + slope * (length + slack))
        if length < 0.75 * largest:
            # A short excursion from a higher opposite load spends more of its length unloading.
            needed += max(0.0, start - s.watch_start_q) * compliance
        comparable = s.ref_tip[side][index] <= s.watch_tip + slack and needed <= length + slack
        if comparable and load >= least and (1 - loss) * load > best_line:
            best, best_line = load, (1 - loss) * load
    return best, best_line


@compilable
def add_reference(s: State, side: int) -> None:
    """Keep the watched excursion as a reference, if it is new and went as far as any before it."""
    slack = tolerance(s)
    if s.watch_tip < s.furthest[side] - slack:
        return
    s.furthest[side] = max(s.furthest[side], s.watch_tip)
    length, load = s.watch_tip - s.watch_start, watched_load(s)
    for index in range(s.references[side]):
        apart = max(
            abs(s.ref_tip[side][index] - s.watch_tip), abs(s.ref_length[side][index] - length)
        )
        if apart <= slack / 4:
            if load > s.ref_load[side][index]:
                s.ref_load[side][index], s.ref_start[side][index] = load, s.watch_start_q
            return
    if s.references[side] == REFERENCES:
        _thin(s, side)
    index = s.references[side]
    s.references[side] += 1
    s.ref_tip[side][index], s.ref_length[side][index] = s.watch_tip, length
    s.ref_load[side][index], s.ref_start[side][index] = load, s.watch_start_q


@compilable
def _thin(s: State, side: int) -> None:
    """Halve a full list of references, keeping the stronger of each two neighbours."""
    for to in range(REFERENCES // 2):
        kept = 2 * to + (s.ref_load[side][2 * to + 1] > s.ref_load[side][2 * to])
        s.ref_tip[side][to], s.ref_length[side][to] = (
            s.ref_tip[side][kept],
            s.ref_length[side][kept],
        )
        s.ref_load[side][to], s.ref_start[side][to] = (
            s.ref_load[side][kept],
            s.ref_start[side][kept],
        )
    s.references[side] = REFERENCES // 2
